"""The projects of one path, and what each would bid."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from auction.streams import Streams
from auction.system import Candidates, System
from finance.errors import InputError
from finance.numbers import Floats, Ints, Number
from plants.project import Project
from regulation.appraisal import Appraisal, Settlement
from regulation.outlook import Outlook


class Prospects:
    """What the projects of one cohort expect under one outlook. Arrays have one column for each project."""

    def __init__(self, appraisal: Appraisal, auctioned: str | None, count: int) -> None:
        self.appraisal, self.auctioned, self.count = appraisal, auctioned, count

    def each(self, value: Number, years: int | None = None) -> Floats:
        return np.broadcast_to(value, (self.count,) if years is None else (years, self.count))

    @cached_property
    def npv_alone(self) -> Floats:
        """NPV without an award."""
        return self.each(self.appraisal.npv())

    @cached_property
    def npv_per_mw(self) -> Floats:
        return self.npv_alone / self.appraisal.project.plant.capacity_mw

    @cached_property
    def running_cost(self) -> Floats:
        """Per MWh in the first operating year."""
        return self.each(np.atleast_2d(self.appraisal.project.running_costs_per_mwh())[0])

    @cached_property
    def break_even(self) -> Floats:
        """The lowest level of the auctioned policy at which each project pays; NaN if there is none."""
        assert self.auctioned is not None
        return self.each(self.appraisal.break_even_level(self.auctioned).value)

    @cached_property
    def settlement(self) -> Settlement:
        """Expected operation, with the firm energy that an award would credit."""
        return self.appraisal.settlement({self.auctioned: 0.0} if self.auctioned else {})

    @cached_property
    def energy_mwh(self) -> Floats:
        return self.each(self.settlement.operation.energy_mwh, self.appraisal.project.life_years)

    @cached_property
    def firm_mwh(self) -> Floats:
        """By operating year, under whichever policy credits firm energy."""
        return self.each(sum(self.settlement.firm_mwh.values(), 0.0), self.appraisal.project.life_years)

    @property
    def offered_mwh(self) -> Floats:
        """What each offers in an auction: the firm energy of its second year, when a new unit has settled in."""
        return self.firm_mwh[min(1, len(self.firm_mwh) - 1)]


@dataclass(eq=False)
class Cohort:
    """The projects of one pipeline group on one path, as a batch."""

    name: str
    project: Project
    ready_year: Ints
    system: System
    _prospects: dict[object, Prospects] = field(default_factory=dict)

    @property
    def count(self) -> int:
        return len(self.ready_year)

    @cached_property
    def auctioned(self) -> str | None:
        return self.system.auctioned_policy(self.project.plant)

    def prospects(self, outlook: Outlook) -> Prospects:
        """Appraisals are kept for as long as the outlook stays the same."""
        key = (id(outlook.sample), outlook.mean_price, outlook.years_on)
        if key not in self._prospects:
            appraisal = Appraisal(self.project, self.system.policies, outlook, self.system.inflation, indexed=True)
            self._prospects[key] = Prospects(appraisal, self.auctioned, self.count)
        return self._prospects[key]


def draw_cohort(name: str, group: Candidates, system: System, streams: Streams) -> Cohort:
    """Draw one group. Project i has the same values however many others there are."""
    values = {}
    for key, distribution in group.spread.items():
        base, allowed = group.project.lookup(key)
        values[key] = distribution.values(streams.rng("pipeline", name, key).random(group.count), base, allowed)
        if not allowed.holds(values[key]).all():
            raise InputError(
                f"A drawn value is out of range: it must be {allowed}. Truncate the distribution with low and high.",
                f"pipeline.{name}.spread.{key}",
            )
    first = group.ready_from_year
    span = (first if group.ready_until_year is None else group.ready_until_year) - first + 1
    at_once, when = streams.rng("pipeline", name, "ready").random((group.count, 2)).T
    ready_year = first + np.where(at_once < group.ready_at_once, 0, when * span).astype(np.int64)
    return Cohort(name, group.project.with_values(values), ready_year, system)


OutlookAt = Callable[[int], Outlook]


def stationary_outlook(outlook: Outlook) -> OutlookAt:
    """The outlook of a plant by its first operating year, where nothing but the trend changes over time."""
    return lambda first_year: replace(outlook, years_on=first_year - 1) if outlook.escalation else outlook
