"""What the processes of one path share. Time is in years; t is the end of year t."""

from collections import defaultdict
from collections.abc import Generator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import simpy

from auction.ledger import Ledger
from auction.pipeline import Cohort, Prospects
from auction.portfolio import Portfolio, Unit
from auction.settlement import Operator
from auction.streams import Streams
from auction.system import Existing
from auction.world import World
from plants.operation import operate
from regulation.outlook import Outlook

Process = Generator[simpy.Event, Any, None]
Row = dict[str, Any]


class Moment:
    """The order of events at one year end, as fractions of a year. Rounds of bidding follow AUCTION, a ROUND apart."""

    SETTLE, READY, ENTRY, AUCTION, SIGN, BUILD = 0.0, 0.1, 0.2, 0.3, 0.6, 0.8
    GRANTS, ROUND = 0.25, 1e-8


@dataclass(frozen=True)
class Award:
    year: int
    level: float
    quantity: float
    share: float = 1.0  # of what was offered


@dataclass(eq=False)
class Venture:
    """One project of the pipeline, and what has become of it."""

    cohort: Cohort
    index: int
    name: str
    decided: simpy.Event
    unit: Unit | None = None
    prospects: Prospects | None = None  # as they were when it decided
    decision_year: int = 0
    route: str = ""
    award: Award | None = None
    status: str = "waiting"
    may_bid: bool | None = None  # None until it has tried to qualify
    side_costs: float = 0.0  # of qualifying, bonds and penalties
    grants: dict[str, float] = field(default_factory=dict)  # shares of capex, by policy

    @property
    def owner(self) -> str:
        owners = self.cohort.group.owners
        return self.name if owners is None else f"{self.cohort.name} owner {self.index % owners + 1}"

    @property
    def financed_level(self) -> float | None:
        """The level of the award on which it decided to build, if there was one."""
        return self.award.level if self.award and self.route == "auction" else None


class State:
    def __init__(self, world: World, streams: Streams) -> None:
        self.world, self.system, self.streams = world, world.system, streams
        self.env = simpy.Environment()
        self.ledger = Ledger(self.system.all_years)
        self.portfolio = Portfolio(self.system)
        for name, fleet in self.system.fleet.items():
            self.portfolio.add_existing(name, fleet, self._expected_mwh(fleet), float(world.outlook.mean_price))
        self.spot = world.spot_market(self.portfolio, streams)
        self.operator = Operator(self.portfolio, self.spot, self.ledger)
        self.cohorts = [
            Cohort(name, group, self.system, streams)
            for name, group in sorted(self.system.pipeline.items())
            if group.count
        ]
        self.ventures = [
            Venture(cohort, index, f"{cohort.name}-{index + 1}", self.env.event())
            for cohort in self.cohorts
            for index in range(cohort.count)
        ]
        self._follows_vintage = any(policy.follows_vintage for policy in self.system.policies.values()) or any(
            plant.later(1) is not plant for plant in self.system.plants
        )
        self.ready: list[Venture] = []
        self.demand_mwh = self.system.demand.energy_mwh
        self.lost_mwh = 0.0  # awarded and not built, since the last auction
        self.records: dict[str, list[Row]] = defaultdict(list)

    def until(self, year: int, moment: float) -> simpy.Event:
        return self.env.timeout(max(year + moment - self.env.now, 0.0))

    def note(self, subject: str, event: str) -> None:
        self.records["events"].append({"year": int(self.env.now + 1e-9), "subject": subject, "event": event})

    def forecast_mwh(self, year: int) -> float:
        """Demand in a later year, as everyone expects it now."""
        return self.demand_mwh * (1 + self.system.demand.growth) ** (year - int(self.env.now + 1e-9))

    def outlook(self, first_year: int) -> Outlook:
        return self.informed(self.spot.outlook(first_year, self.forecast_mwh(first_year)), first_year)

    def informed(self, outlook: Outlook, first_year: int) -> Outlook:
        """The outlook with what some policies also depend on: the vintage, and the supply that is committed."""
        policies = self.system.policies
        supply = {
            name: self.portfolio.supply_mwh(name, first_year) for name in policies if policies[name].follows_supply
        }
        if not supply and not self._follows_vintage:
            return outlook
        return replace(outlook, vintage=first_year - 1, supply_mwh=supply, demand_mwh=self.forecast_mwh(first_year))

    def has_room(self, prospects: Prospects, index: int, first_year: int) -> bool:
        """Whether member `index` of a cohort may start in `first_year` without an award."""
        energy_mwh, running_cost = prospects.energy_mwh[0, index], prospects.running_cost[index]
        return self.spot.has_room(first_year, self.forecast_mwh(first_year), energy_mwh, running_cost)

    def commit(self, venture: Venture, prospects: Prospects, year: int, first_year: int, route: str) -> Unit:
        venture.unit = self.portfolio.add_project(venture.name, prospects, venture.index, first_year)
        venture.prospects, venture.decision_year, venture.route, venture.status = prospects, year, route, "committed"
        venture.decided.succeed()
        return venture.unit

    def charge(self, venture: Venture, payee: str, item: str, amount: float) -> None:
        """A cost that is outside the project's books."""
        if amount:
            venture.side_costs += amount
            self.ledger.pay("generators", payee, item, int(self.env.now + 1e-9), amount)

    def _expected_mwh(self, fleet: Existing) -> float:
        outlook, offer = self.world.outlook, self.system.opening_offer(fleet) + self.system.expected_levy
        shape = outlook.expected
        return operate(fleet.plant, shape.steps, outlook.prices(shape, 1), offer, np.ones((1, 1))).energy_mwh.item()
