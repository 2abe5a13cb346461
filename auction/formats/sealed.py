"""The sealed-bid auction."""

from typing import Literal

import numpy as np

from auction.formats.base import FORMATS, AuctionFormat, Bids, Clearing
from auction.streams import Streams


@FORMATS.register
class Sealed(AuctionFormat):
    """One round. Bids are taken whole from the cheapest until demand is met; ties go to the smaller bid."""

    format: Literal["sealed"] = "sealed"
    pricing: Literal["pay-as-bid", "last-accepted"] = "last-accepted"
    """What winners are paid."""

    def clear(self, bids: Bids, demand: float, streams: Streams) -> Clearing:
        order = np.lexsort((bids.bidder, bids.quantity, bids.price))
        before = np.empty(len(order))
        before[order] = np.cumsum(bids.quantity[order]) - bids.quantity[order]
        admitted = bids.price <= self.ceiling
        won = admitted & (before < demand * (1 - 1e-9))
        paid = bids.price if self.pricing == "pay-as-bid" else bids.price[won].max(initial=0.0)
        reason = np.where(won, "accepted", np.where(admitted, "demand met by cheaper bids", "above the ceiling"))
        return Clearing(np.where(won, bids.quantity, 0.0), np.where(won, paid, np.nan), reason)
