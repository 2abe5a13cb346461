"""The simulator: auction formats, bidders, spot prices, the timeline and the ledger."""

from auction.bidding import STRATEGIES, Strategy
from auction.dispatch.inputs import Dispatch
from auction.formats.base import FORMATS, AuctionFormat
from auction.formats.bids import Bids, Call, Clearing, Reason, Round
from auction.formats.dynamic import Clock, ClockThenSealed, SealedThenContinuous
from auction.formats.sealed import Sealed
from auction.formats.two_sided import TwoSided
from auction.spot.model import PRICE_MODELS, Flat, PriceModel
from auction.spot.seasonal import Seasonal
from auction.streams import Streams

__all__ = [
    "FORMATS",
    "PRICE_MODELS",
    "STRATEGIES",
    "AuctionFormat",
    "Bids",
    "Call",
    "Clearing",
    "Clock",
    "ClockThenSealed",
    "Dispatch",
    "Flat",
    "PriceModel",
    "Reason",
    "Round",
    "Sealed",
    "SealedThenContinuous",
    "Seasonal",
    "Strategy",
    "Streams",
    "TwoSided",
]
