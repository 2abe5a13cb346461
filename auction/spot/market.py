"""What the timeline asks of a spot market."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from finance.numbers import Floats, Ints
from plants.plant import Plant
from plants.steps import Steps
from regulation.outlook import Outlook


@dataclass(frozen=True)
class Cleared:
    """One year: the price before the levy and the demand served in each step, and output (steps, plants)."""

    steps: Steps
    price: Floats
    served_mwh: Floats
    output_mwh: Floats
    available_mwh: Floats  # before any plant was stopped or curtailed
    figures: dict[str, float]  # further yearly results of this kind of market


@dataclass(frozen=True)
class Arrival:
    """A plant that is not committed, but likely."""

    plant: Plant
    offer: float
    firm_mwh: float


class SpotMarket(Protocol):
    """It alone sees the path's prices and weather."""

    answers_back: bool  # whether prices depend on the fleet

    def clear(self, year: int, columns: Ints, demand_mwh: float) -> Cleared:
        """Run these columns of the portfolio for one year."""

    def outlook(self, first_year: int, demand_mwh: float) -> Outlook:
        """What a plant that starts in `first_year` can expect, at that year's forecast demand."""

    def outlook_with(self, first_year: int, demand_mwh: float, arrivals: Sequence[Arrival]) -> Outlook:
        """The same, if these plants are built too."""

    def has_room(self, first_year: int, demand_mwh: float, energy_mwh: float, running_cost: float) -> bool:
        """Whether a plant that pays may enter."""
