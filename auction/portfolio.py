"""Every plant that exists or is committed on one path, as tables by calendar year (row) and plant (column)."""

from dataclasses import dataclass

import numpy as np

from auction.pipeline import Prospects
from auction.streams import Streams
from auction.system import Existing, System
from finance.discount import growth
from finance.errors import blame
from finance.numbers import Floats, Number
from plants.hydro import Hydro
from plants.plant import Plant
from plants.steps import Steps
from regulation.policy import Policy


@dataclass(frozen=True)
class Unit:
    """One column of the portfolio."""

    name: str
    plant: Plant
    column: int
    years: slice
    existing: bool


class Portfolio:
    """Plans and books. The tables of expectations are open to everyone; `luck` only to the operator."""

    def __init__(self, system: System, steps: Steps, streams: Streams) -> None:
        self.system, self.steps, self.streams = system, steps, streams
        self.units: list[Unit] = []
        size = len(system.fleet) + sum(group.count for group in system.pipeline.values())
        rows = system.all_years + 1

        def table() -> Floats:
            return np.zeros((rows, size))

        self.available_mwh = np.zeros((len(steps.hours), size))
        self.co2_t_per_mwh = np.zeros(size)
        self.follows_price, self.balances, self.existing, self.operating = np.zeros((4, size), dtype=bool)
        self.scale, self.luck, self.running_cost, self.fuel_cost = table(), table(), table(), table()
        self.expected_mwh, self.firm_mwh = table(), table()
        # By policy: the level, the share of the plant that is under contract, and who is paid as an existing plant.
        self.level = {name: table() for name in system.policies}
        self.contracted = {name: table() for name in system.policies}
        self.pooled = {name: table() for name, policy in system.policies.items() if policy.auctioned}
        lines = ("energy_mwh", "market_revenue", "policy_revenue", "policy_charges", "support")
        self.books = {line: table() for line in lines}

    def add_existing(self, name: str, fleet: Existing, expected_mwh: float) -> None:
        """Add plants that are there from the start. They are past their first year, and no term runs out."""
        plant, system = fleet.plant, self.system
        years = system.all_years
        unit = self._add(name, plant, 1, years, existing=True)
        scale = growth(fleet.growth, years, first=1) * plant.ageing(years)
        scale[system.years :] = scale[system.years - 1]
        self._set(self.scale, unit, scale)
        self._set(self.expected_mwh, unit, scale * expected_mwh)
        self._set(self.fuel_cost, unit, plant.fuel_costs(years))
        self._set(self.running_cost, unit, plant.fuel_costs(years) + fleet.variable_om_per_mwh)
        self.balances[unit.column] = isinstance(plant, Hydro)
        self.operating[unit.column] = True
        for policy_name, policy in self._covering(plant):
            with blame(f"The policy '{policy_name}'"):
                credit = np.atleast_2d(policy.firm_mwh(plant, np.full((years, 1), expected_mwh)))[-1]
            self.firm_mwh[unit.years, unit.column] += credit * scale[:, 0]
            if policy.fixed_level is None:
                self._set(self.pooled[policy_name], unit, 1.0)
            else:
                self._set(self.level[policy_name], unit, policy.levels(policy.fixed_level, years))
                self._set(self.contracted[policy_name], unit, 1.0)

    def add_project(self, name: str, prospects: Prospects, index: int, first_year: int) -> Unit:
        """Commit member `index` of a cohort to operate from `first_year`, under the policies with a fixed level."""
        project = prospects.appraisal.project.take(np.array([index]))
        plant, life = project.plant, project.life_years
        unit = self._add(name, plant, first_year, life, existing=False)
        self._set(self.scale, unit, plant.ageing(life))
        self._set(self.expected_mwh, unit, prospects.energy_mwh[:, index, None])
        self._set(self.firm_mwh, unit, prospects.firm_mwh[:, index, None])
        self._set(self.fuel_cost, unit, plant.fuel_costs(life))
        self._set(self.running_cost, unit, project.running_costs_per_mwh())
        for policy_name, policy in self._covering(plant):
            if policy.fixed_level is not None:
                self._set(self.level[policy_name], unit, policy.levels(policy.fixed_level, life))
                self._set(self.contracted[policy_name], unit, policy.in_term(life))
        return unit

    def award(self, unit: Unit, policy_name: str, level: float, share: float, first_year: int) -> None:
        """Give a unit a contract from `first_year`. When its term ends the unit counts as an existing plant."""
        policy = self.system.policies[policy_name]
        years = slice(first_year, unit.years.stop)
        count = years.stop - years.start
        self.level[policy_name][years, unit.column] = policy.levels(level, count)[:, 0]
        self.contracted[policy_name][years, unit.column] = share * policy.in_term(count)[:, 0]
        self.pooled[policy_name][years, unit.column] = 1.0 - policy.in_term(count)[:, 0]

    def update_firm_energy(self, year: int) -> None:
        """Redo the credits that follow output, from what was produced up to `year` and what is expected after."""
        for name, policy in self.system.policies.items():
            for unit in self.units if policy.follows_output else ():
                if not unit.existing and self.operating[unit.column] and policy.covers(unit.plant):
                    energy_mwh = self.expected_mwh[:, unit.column].copy()
                    energy_mwh[: year + 1] = self.books["energy_mwh"][: year + 1, unit.column]
                    with blame(f"The policy '{name}'"):
                        self._set(self.firm_mwh, unit, policy.firm_mwh(unit.plant, energy_mwh[unit.years, None]))

    def held_mwh(self, years: slice | int) -> tuple[Floats, Floats]:
        """Firm energy under contract, and that of the plants paid as existing, for each plant."""
        columns = slice(len(self.units))
        firm_mwh = self.firm_mwh[years, columns]
        names = [name for name, policy in self.system.policies.items() if policy.credits_firm_energy]
        contracted = sum((self.contracted[name][years, columns] for name in names), 0.0)
        pooled = sum((self.pooled[name][years, columns] for name in names if name in self.pooled), 0.0)
        return firm_mwh * contracted, firm_mwh * pooled

    def output_ahead_of(self, running_cost: float, year: int) -> float:
        """The expected output in `year` of the plants that are no dearer to run than this."""
        columns = slice(len(self.units))
        ahead = (self.running_cost[year, columns] <= running_cost) | ~self.follows_price[columns]
        return float(self.expected_mwh[year, columns] @ ahead)

    def _covering(self, plant: Plant) -> list[tuple[str, Policy]]:
        return [(name, policy) for name, policy in self.system.policies.items() if policy.covers(plant)]

    def _add(self, name: str, plant: Plant, first_year: int, years: int, *, existing: bool) -> Unit:
        unit = Unit(name, plant, len(self.units), slice(first_year, first_year + years), existing)
        self.units.append(unit)
        with blame(f"The technology '{plant.technology}'"):
            self.available_mwh[:, unit.column] = plant.available_mwh(self.steps)[:, 0]
        self.co2_t_per_mwh[unit.column] = np.asarray(plant.emission_factor).item()
        self.follows_price[unit.column], self.existing[unit.column] = plant.follows_price, existing
        whose = plant.technology if plant.shares_weather else name
        yearly = self.streams.rng("yearly output", whose).standard_normal(len(self.luck))
        lasting = self.streams.rng("long-run output", name).standard_normal()
        self.luck[:, unit.column] = plant.yield_factor(plant.yearly_spread * yearly + plant.yield_uncertainty * lasting)
        return unit

    @staticmethod
    def _set(table: Floats, unit: Unit, values: Number) -> None:
        table[unit.years, unit.column, None] = values
