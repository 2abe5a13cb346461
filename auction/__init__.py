"""The simulator: auction formats, spot prices, the timeline and the ledger."""

from auction.formats.base import FORMATS, AuctionFormat, Bids, Clearing
from auction.formats.sealed import Sealed
from auction.spot.model import PRICE_MODELS, Flat, PriceModel
from auction.spot.seasonal import Seasonal
from auction.streams import Streams

__all__ = [
    "FORMATS",
    "PRICE_MODELS",
    "AuctionFormat",
    "Bids",
    "Clearing",
    "Flat",
    "PriceModel",
    "Sealed",
    "Seasonal",
    "Streams",
]
