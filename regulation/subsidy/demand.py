"""The customers of isolated grids."""

from dataclasses import dataclass

import numpy as np

from finance.discount import growth
from finance.numbers import Bools, Floats, Ints


@dataclass(frozen=True)
class Customers:
    """One value for each kind of customer of each project. `count_in_year_1` is NaN where it is `count`."""

    project: Ints
    is_industry: Bools
    count: Floats
    count_in_year_1: Floats
    count_growth: Floats
    consumption_growth: Floats
    mwh_per_year: Floats
    access: Floats

    def by_year(self, years: int, projects: int) -> tuple[Floats, Floats, Floats]:
        """Connections, all sales and sales to industry in MWh, each shaped (years, projects)."""
        connected = self.access * self.count * growth(self.count_growth, years)
        connected[0] = np.where(np.isnan(self.count_in_year_1), connected[0], self.access * self.count_in_year_1)
        sales = (
            connected * self.mwh_per_year * growth(self.consumption_growth, years) / growth(self.count_growth, years)
        )
        owner = np.eye(projects)[self.project]
        return connected @ owner, sales @ owner, (sales * self.is_industry) @ owner
