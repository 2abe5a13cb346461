"""The base of every auction format."""

from abc import abstractmethod
from collections.abc import Generator
from dataclasses import replace
from typing import Annotated

import numpy as np

from auction.formats.bids import Bids, Call, Clearing, Round
from auction.formats.demand import Purchase
from finance.errors import blame
from finance.numbers import Floats, OneAmount, OneSigned
from finance.registry import Registry
from finance.spec import Spec

Play = Generator[Round, None, Clearing]


class AuctionFormat(Spec):
    """A subclass gives `format` a default and implements `play`."""

    format: str
    demand: Purchase = Purchase()
    """How much is bought."""
    ceiling: OneSigned | None = None
    """The highest bid that is admitted."""
    ceilings: dict[str, OneSigned] = {}  # noqa: RUF012
    """Ceilings by technology. They also cap what that technology is paid."""
    min_size: OneAmount = 0.0
    """The smallest quantity that is admitted."""
    max_size: OneAmount | None = None
    """The largest."""

    @abstractmethod
    def play(self, bids: Bids, call: Call) -> Play:
        """Yield each round of bidding, and return the result."""

    @property
    def states_demand(self) -> bool:
        """Whether the rules say how much is bought, so that a market's shortfall does not."""
        return self.demand.is_stated

    @property
    def pays_as_bid(self) -> bool:
        """Whether a winner's own sealed bid sets its price, so that bidding above cost can pay."""
        return False

    @property
    def opens_high(self) -> bool:
        """Whether a bid can be lowered later, so that it costs nothing to open at the ceiling."""
        return False

    def handicaps(self, bids: Bids, call: Call) -> Floats:
        """What is added to each price to rank it."""
        return np.zeros(len(bids))

    def ceiling_for(self, technology: str) -> float:
        return min(self.ceilings.get(technology, np.inf), np.inf if self.ceiling is None else self.ceiling)

    def ceilings_of(self, bids: Bids) -> Floats:
        ceilings = np.full(len(bids), self.ceiling_for(""))
        for technology in self.ceilings:
            ceilings[bids.technology == technology] = self.ceiling_for(technology)
        return ceilings

    def rounds(self, bids: Bids, call: Call) -> Play:
        """`play`, with the format named in any failure and the rounds kept in the result."""
        played = []
        with blame(f"The auction format '{self.format}'"):
            game = self.play(bids, call)
            try:
                while True:
                    played.append(next(game))
                    yield played[-1]
            except StopIteration as end:
                return replace(end.value, rounds=tuple(played))

    def clear(self, bids: Bids, call: Call | None = None) -> Clearing:
        """Play all rounds at once."""
        game = self.rounds(bids, call or Call())
        try:
            while True:
                next(game)
        except StopIteration as end:
            return end.value


FORMATS = Registry(AuctionFormat, "format", "auction_formats")  # type: ignore[type-abstract]
AnyFormat = Annotated[AuctionFormat, FORMATS]
