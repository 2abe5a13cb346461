"""One path of a market on a SimPy timeline. Time is in years; t is the end of year t.

Events of the same year end follow the order of `Moment`. Hours are never events: the operator settles a whole
year at once.
"""

from collections.abc import Generator
from dataclasses import dataclass
from typing import Any

import numpy as np
import simpy

from auction.formats.base import Bids
from auction.ledger import Ledger
from auction.pipeline import Cohort, Prospects, draw_cohort, stationary_outlook
from auction.portfolio import Portfolio, Unit
from auction.settlement import Operator
from auction.streams import Streams
from auction.system import System
from finance.discount import growth
from finance.errors import blame
from plants.operation import operate
from plants.plant import Plant
from regulation.outlook import Outlook

Process = Generator[simpy.Event, Any, None]
Row = dict[str, Any]


class Moment:
    """The order of events at one year end, as fractions of a year."""

    SETTLE, READY, AUCTION, ENTRY, BUILD = 0.0, 0.1, 0.2, 0.6, 0.8


@dataclass(eq=False)
class Venture:
    """One project of the pipeline, and what has become of it."""

    cohort: Cohort
    index: int
    decided: simpy.Event
    unit: Unit | None = None
    prospects: Prospects | None = None  # as they were when it decided
    decision_year: int = 0
    level: float | None = None  # of its award
    route: str = ""

    @property
    def name(self) -> str:
        return f"{self.cohort.name}-{self.index + 1}"


class Simulation:
    """Builds the processes of one path. `outlook` is the price model's, shared by all paths."""

    def __init__(self, system: System, outlook: Outlook, streams: Streams) -> None:
        self.system, self.streams = system, streams
        self.env = simpy.Environment()
        self.ledger = Ledger(system.all_years)
        self.outlook_at = stationary_outlook(outlook)
        with blame(f"The price model '{system.market.model}'"):
            shape = system.market.draw(streams, system.all_years)
        net_prices = outlook.prices(shape, system.all_years)[:, :, 0] - system.expected_levy
        self.portfolio = Portfolio(system, shape.steps, streams)
        self.operator = Operator(system, self.portfolio, self.ledger, net_prices)
        for name, fleet in system.fleet.items():
            self.portfolio.add_existing(
                name, fleet, self._expected_mwh(fleet.plant, fleet.variable_om_per_mwh, outlook)
            )
        groups = {name: group for name, group in sorted(system.pipeline.items()) if group.count}
        self.cohorts = [draw_cohort(name, group, system, streams) for name, group in groups.items()]
        self.ventures = [
            Venture(cohort, index, self.env.event()) for cohort in self.cohorts for index in range(cohort.count)
        ]
        self.demand_mwh = system.demand.energy_mwh
        self.ready: list[Venture] = []
        self.events: list[Row] = []
        self.auctions: list[Row] = []
        self.bids: list[Row] = []

    def run(self) -> None:
        self.env.process(self._operate())
        self.env.process(self._hold_auctions())
        self.env.process(self._enter_freely())
        for venture in self.ventures:
            self.env.process(self._live(venture))
        self.env.run()

    def _until(self, year: int, moment: float) -> simpy.Event:
        return self.env.timeout(max(year + moment - self.env.now, 0.0))

    def _note(self, year: int, subject: str, event: str) -> None:
        self.events.append({"year": year, "subject": subject, "event": event})

    def _expected_mwh(self, plant: Plant, variable_om_per_mwh: Any, outlook: Outlook) -> float:
        offer = plant.fuel_costs(1) + variable_om_per_mwh
        for name, policy in self.system.policies.items():
            if policy.covers(plant) and policy.fixed_level is not None:
                with blame(f"The policy '{name}'"):
                    offer = offer + policy.offer_shift(policy.fixed_level, plant.emission_factor)
        shape = outlook.sample.expected
        return float(operate(plant, shape.steps, outlook.prices(shape, 1), offer, np.ones((1, 1))).energy_mwh[0, 0])

    def _operate(self) -> Process:
        demand = self.system.demand
        surprises = self.streams.rng("demand").standard_normal(self.system.years)
        for year in range(1, self.system.all_years + 1):
            yield self._until(year, Moment.SETTLE)
            if year <= self.system.years:
                self.demand_mwh *= max(1.0 + demand.growth + demand.growth_spread * surprises[year - 1], 0.1)
            self.operator.settle(year, self.demand_mwh)

    def _live(self, venture: Venture) -> Process:
        """A project's life: become ready, wait for an award or a reason to enter, build, operate, retire."""
        yield self._until(int(venture.cohort.ready_year[venture.index]), Moment.READY)
        self.ready.append(venture)
        yield venture.decided
        assert venture.unit is not None
        years, column = venture.unit.years, venture.unit.column
        close = years.start - 1 - venture.cohort.project.start_year
        yield self._until(close, Moment.BUILD)
        self._note(close, venture.name, "closes finance and starts to build")
        yield self._until(years.start - 1, Moment.BUILD)
        self.portfolio.operating[column] = True
        self._note(years.start - 1, venture.name, "starts to operate")
        yield self._until(years.stop - 1, Moment.BUILD)
        self.portfolio.operating[column] = False
        self._note(years.stop - 1, venture.name, "retires")

    def _commit(self, venture: Venture, prospects: Prospects, year: int, first_year: int, route: str) -> None:
        venture.unit = self.portfolio.add_project(venture.name, prospects, venture.index, first_year)
        venture.prospects, venture.decision_year, venture.route = prospects, year, route
        venture.decided.succeed()

    def _forecast_mwh(self, now: int, first_year: int, years: int = 1) -> Any:
        return self.demand_mwh * growth(self.system.demand.growth, years, first_year - now)[:, 0]

    def _hold_auctions(self) -> Process:
        system, procurement = self.system, self.system.procurement
        if system.auction is None or not self.portfolio.pooled:
            return
        for year in range(procurement.first_year, system.years - procurement.lead_years, procurement.every_years):
            yield self._until(year, Moment.AUCTION)
            delivery = year + procurement.lead_years + 1
            window = slice(delivery, min(delivery + procurement.every_years, system.years + 1))
            wanted = self._forecast_mwh(year, delivery, window.stop - delivery) * (1 + procurement.reserve_margin)
            shortfall = float((wanted - np.sum(self.portfolio.held_mwh(window), axis=(0, 2))).max())
            if shortfall > 0:
                self._clear(year, delivery, shortfall)

    def _clear(self, year: int, delivery: int, demand_mwh: float) -> None:
        """Projects bid their break-even. Plants that entered without an award have sunk their cost and bid zero."""
        assert self.system.auction is not None
        offers = []
        for venture in self.ready:
            cohort, unit = venture.cohort, venture.unit
            if cohort.auctioned is None or venture.level is not None:
                continue
            if unit is None and cohort.project.start_year < delivery - year:
                prospects = cohort.prospects(self.outlook_at(delivery))
                offers.append((venture, prospects.offered_mwh[venture.index], prospects.break_even[venture.index]))
            elif (
                unit is not None
                and unit.years.start <= delivery < unit.years.stop - self.system.procurement.every_years
            ):
                offers.append((venture, self.portfolio.firm_mwh[delivery + 1, unit.column], 0.0))
        offers = [offer for offer in offers if offer[1] > 0 and np.isfinite(offer[2])]
        bids = Bids(
            np.array([venture.name for venture, _, _ in offers], dtype=np.str_),
            np.array([quantity for _, quantity, _ in offers], dtype=np.float64),
            np.array([price for _, _, price in offers], dtype=np.float64),
        )
        with blame(f"The auction format '{self.system.auction.format}'"):
            result = self.system.auction.clear(bids, demand_mwh, self.streams)
        for position in np.argsort(bids.bidder):
            venture, quantity, price = offers[position]
            awarded, paid = result.awarded[position], result.price_paid[position]
            if awarded > 0:
                if venture.unit is None:
                    self._commit(
                        venture, venture.cohort.prospects(self.outlook_at(delivery)), year, delivery, "auction"
                    )
                assert venture.unit is not None and venture.cohort.auctioned is not None
                venture.level = float(paid)
                self.portfolio.award(venture.unit, venture.cohort.auctioned, paid, awarded / quantity, delivery)
                self._note(year, venture.name, "wins an award")
            self.bids.append(
                {
                    "year": year,
                    "bidder": venture.name,
                    "technology": venture.cohort.project.plant.technology,
                    "quantity": quantity,
                    "price": price,
                    "awarded": awarded,
                    "price_paid": paid,
                    "reason": str(result.reason[position]),
                }
            )
        bought = float(result.awarded[result.awarded > 0].sum())
        self.auctions.append({"year": year, "demand": demand_mwh, "awarded": bought, "price": result.mean_price})
        if bought and isinstance(self.system.procurement.existing_level, str):
            self.operator.existing_level[delivery:] = result.mean_price

    def _enter_freely(self) -> Process:
        """Projects that pay without an award enter, the best NPV per MW first, while demand has room for them."""
        for year in range(self.system.years):
            yield self._until(year, Moment.ENTRY)
            willing = []
            for venture in self.ready:
                first_year = year + venture.cohort.project.start_year + 1
                if venture.unit is None and first_year <= self.system.years:
                    prospects = venture.cohort.prospects(self.outlook_at(first_year))
                    if prospects.npv_alone[venture.index] >= 0:
                        willing.append(
                            (-prospects.npv_per_mw[venture.index], venture.name, venture, prospects, first_year)
                        )
            for _, _, venture, prospects, first_year in sorted(willing, key=lambda item: item[:2]):
                taken = self.portfolio.output_ahead_of(prospects.running_cost[venture.index], first_year)
                if taken + prospects.energy_mwh[0, venture.index] <= self._forecast_mwh(year, first_year)[0]:
                    self._commit(venture, prospects, year, first_year, "own account")
                    self._note(year, venture.name, "enters without an award")
