"""A project: a plant together with its costs, financing and tax."""

from typing import Self

from finance.discount import growth
from finance.investment import Investment
from finance.numbers import Number, is_zero
from plants.plant import AnyPlant


class Project(Investment):
    """A plant and its investment. Any numeric input may be an array, which makes a batch of projects."""

    plant: AnyPlant
    """The technology and what it produces."""

    def later(self, years: int) -> Self:
        """The project if it starts to operate this many years after year 1 of a market."""
        plant = self.plant.later(years)
        return self if plant is self.plant else self.model_copy(update={"plant": plant})

    def running_costs_per_mwh(self) -> Number:
        """What one more MWh costs in each operating year, before policies."""
        variable = self.variable_om_per_mwh + self.charges.per_mwh
        if not is_zero(variable) and not is_zero(self.om_escalation):
            variable = variable * growth(self.om_escalation, self.life_years)
        return self.plant.fuel_costs(self.life_years) + variable
