"""Wind farms."""

from functools import lru_cache
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from finance.numbers import Floats, OnePositive, PositiveShare
from plants.plant import TECHNOLOGIES, Plant
from plants.steps import HOURS_PER_YEAR, MONTH_HOURS, Steps

# Mean output of the 19.5 MW Jepírachi farm in La Guajira, MWh (World Bank 2010, in Rosero Zúñiga 2015, table 10).
JEPIRACHI_MONTHLY_MWH = (5098.0, 5338.0, 6414.0, 4839.0, 4515.0, 4531.0, 6392.0, 5123.0, 4046.0, 2492.0, 2830.0, 3722.0)

ByMonth = Annotated[tuple[OnePositive, ...], Field(min_length=12, max_length=12)]


@lru_cache(maxsize=64)
def monthly_power(monthly_energy: tuple[float, ...]) -> Floats:
    """Each month's mean power relative to the year's, from its energy in any unit. Do not change the array."""
    return np.divide(monthly_energy, MONTH_HOURS) * HOURS_PER_YEAR / sum(monthly_energy)


@TECHNOLOGIES.register
class Wind(Plant):
    """A wind farm. Yearly output is capacity × 8,760 × availability × capacity factor."""

    shares_weather: ClassVar[bool] = True

    technology: Literal["wind"] = "wind"
    capacity_factor: PositiveShare
    """Mean output while available, as a share of capacity."""
    monthly_output: ByMonth = JEPIRACHI_MONTHLY_MWH
    """Energy from January to December, in any unit; only the shape counts. By default, Jepírachi's."""

    def profile(self, steps: Steps) -> Floats:
        return self.capacity_factor * monthly_power(self.monthly_output)[steps.month, None]
