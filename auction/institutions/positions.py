"""One year of the plants under a policy, as that policy sees it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from auction.registers import Asset, Holding
from finance.numbers import Floats, Ints, Number
from regulation.position import Position


@dataclass(frozen=True, kw_only=True)
class MarketPosition(Position):
    """The batch has one member for each of `holdings`. `available_mwh` is that of all the `assets` that run."""

    holdings: Sequence[Holding]
    year: int
    assets: Sequence[Asset]
    available_mwh: Floats
    past_mwh: Floats  # the output of every year so far, by column

    @property
    def age(self) -> Ints:
        return np.array(
            [[(self.year - each.asset.first_year) % each.asset.life_years - each.start for each in self.holdings]]
        )

    def contract_years(self) -> Number:
        return np.array([np.count_nonzero(each.share[each.asset.years]) for each in self.holdings], dtype=np.float64)

    def contract_mwh(self) -> Floats:
        age = self.age[0]
        years = np.minimum(self.year - age + np.arange(age.max() + 1)[:, None], self.year)
        return self.past_mwh[years, [each.asset.column for each in self.holdings]]

    def technology_mwh(self) -> Floats:
        running = np.array([each.plant.technology for each in self.assets])
        own = np.array([each.asset.plant.technology for each in self.holdings])
        return self.available_mwh[None] @ (running[:, None] == own)
