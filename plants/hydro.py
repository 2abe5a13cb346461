"""Hydro plants with a reservoir."""

from typing import ClassVar, Literal

import numpy as np

from finance.numbers import Amount, Floats, PositiveShare
from plants.plant import TECHNOLOGIES, Plant
from plants.steps import Steps


@TECHNOLOGIES.register
class Hydro(Plant):
    """A hydro plant whose reservoir evens out the seasons."""

    shares_weather: ClassVar[bool] = True

    technology: Literal["hydro"] = "hydro"
    capacity_factor: PositiveShare
    """Mean output while available, as a share of capacity. Under dispatch, this is its mean usable inflow."""
    storage_hours: Amount = 0.0
    """Under dispatch, the energy in the full reservoir, in hours at capacity."""

    def profile(self, steps: Steps) -> Floats:
        return np.ones((len(steps.hours), 1)) * self.capacity_factor
