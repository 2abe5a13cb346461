"""What every auction format takes and gives. The auctioneer buys; the lowest bids win."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from auction.streams import Streams
from finance.numbers import Floats, OneAmount
from finance.registry import Registry
from finance.spec import Spec


@dataclass(frozen=True)
class Bids:
    """One offer for each bidder."""

    bidder: NDArray[np.str_]
    quantity: Floats
    price: Floats


@dataclass(frozen=True)
class Clearing:
    """The result for each bid, in the order given. `price_paid` is NaN for a bid that wins nothing."""

    awarded: Floats
    price_paid: Floats
    reason: NDArray[np.str_]

    @property
    def mean_price(self) -> float:
        won = self.awarded > 0
        return float(np.average(self.price_paid[won], weights=self.awarded[won])) if won.any() else np.nan


class AuctionFormat(Spec):
    """The base of every format."""

    format: str
    ceiling: OneAmount
    """Highest bid that is admitted."""

    @abstractmethod
    def clear(self, bids: Bids, demand: float, streams: Streams) -> Clearing:
        """Buy `demand` from the bids."""


FORMATS = Registry(AuctionFormat, "format", "auction_formats")  # type: ignore[type-abstract]
AnyFormat = Annotated[AuctionFormat, FORMATS]
