"""The simulator: auction formats, bidders, spot prices, the timeline and the ledger."""

from auction.formats.base import FORMATS, AuctionFormat
from auction.formats.bids import Bids, Call, Clearing, Reason, Round
from auction.formats.dynamic import Clock, ClockThenSealed, SealedThenContinuous
from auction.formats.sealed import Sealed
from auction.formats.two_sided import TwoSided
from auction.inputs import dispatch as _dispatch  # noqa: F401  (importing a part registers it)
from auction.investors.strategies import STRATEGIES, Beliefs, Stake, Strategy
from auction.spot import seasonal as _seasonal  # noqa: F401
from auction.spot.model import PRICE_MODELS, PriceModel
from auction.streams import Streams

__all__ = [
    "FORMATS",
    "PRICE_MODELS",
    "STRATEGIES",
    "AuctionFormat",
    "Beliefs",
    "Bids",
    "Call",
    "Clearing",
    "Clock",
    "ClockThenSealed",
    "PriceModel",
    "Reason",
    "Round",
    "Sealed",
    "SealedThenContinuous",
    "Stake",
    "Strategy",
    "Streams",
    "TwoSided",
]
