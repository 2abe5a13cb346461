"""What the investors of one path expect of prices. None of it depends on the path's own weather."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

import numpy as np

from auction.investors.foresight import Foresight, with_later
from auction.investors.prospects import Forecast
from auction.registers import EXPECTED_MWH, RUNNING_COST, Asset, Registers
from auction.spot import loops
from auction.spot.arrays import FLEXIBLE, HYDRO, MARGINAL, NUDGE, PRICE, STEADY, TICK, WEATHER, Traits
from auction.spot.trials import Fleets
from auction.world import World
from finance.numbers import Floats, Ints, Number
from plants.plant import Plant
from plants.steps import HOURS_PER_YEAR, Steps
from regulation.outlook import Outlook, Shape

# Shares of a year's hours, from the cheapest to the dearest. They narrow where scarcity makes the money.
_BLOCKS = np.repeat([0.025, 0.0125, 0.005, 0.0025, 0.001, 0.0005], [36, 4, 5, 6, 8, 4])
_EDGES = np.append(0.0, np.minimum(np.cumsum(_BLOCKS).round(12), 1.0))
_STEPS = Steps.yearly(HOURS_PER_YEAR * _BLOCKS)


class Expectations:
    """Under a price model, which the fleet cannot move. The levy and the existing level are taken to last."""

    answers_back = False

    def __init__(self, world: World, registers: Registers, existing_level: Floats) -> None:
        self.world, self.system, self.registers = world, world.system, registers
        self._existing_level, self._like_years = existing_level, world.system.horizon.like_years
        self.year, self.demand_mwh = 0, np.zeros(0)
        self.begin(0, self.system.demand.energy_mwh)

    def begin(self, year: int, demand_mwh: float) -> None:
        """Start the decisions of a year whose demand was this."""
        self.year = year
        self.demand_mwh = demand_mwh * (1 + self.system.demand.growth) ** (self._like_years - year)

    def key(self, first_year: int) -> Hashable:
        """Equal only where forecasts are."""
        outlook = self.world.outlook
        return first_year if outlook.escalation or outlook.trend else 0, self._existing_level[-1]

    def _terms(self) -> Floats:
        """The levy, the existing level and the share of existing firm energy that is needed, by year."""
        ones = np.ones(len(self._existing_level))
        return np.array([self.system.expected_levy * ones, self._existing_level, ones])

    def _terms_from(self, first_year: int, years: int) -> Floats:
        return _from(self._terms().T, first_year, years).T[:, :, None]

    def forecast(self, key: str, plants: Plant, first_year: int, years: int, *, usual: bool = False) -> Forecast:
        """For the plants of the group at `key`, over so many years. The `usual` one is that of the average path."""
        outlook = replace(self.world.outlook, years_on=first_year - 1, vintage=first_year - 1)
        return Forecast(outlook, outlook.prices(outlook.expected, years), *self._terms_from(first_year, years))

    def with_supply(self, forecast: Forecast, names: list[str], first_year: int, own: slice | None) -> Forecast:
        """With the demand, and what all but each of the `own` columns supply under these policies."""
        years, others = self._years_of_supply(first_year, len(forecast.levy)), {}
        for name in names:
            supply = self.registers.supply_mwh(name)[years]
            total = supply[:, self.registers.columns].sum(axis=1) + self._later_supply(name, years)
            others[name] = total[:, None] - (supply[:, own] if own else 0.0)
        outlook = replace(forecast.outlook, supply_mwh=others, demand_mwh=self.demand_mwh[years, None])
        return replace(forecast, outlook=outlook)

    def _years_of_supply(self, first_year: int, years: int) -> Ints:
        """Not knowing who enters later, owners take the first year's balance to last."""
        return np.array([first_year])

    def _later_supply(self, name: str, years: Ints) -> Number:
        return 0.0

    def has_room(self, asset: Asset) -> bool:
        """Whether demand takes a planned plant and all that are no dearer to run. Nothing else would stop entry."""
        year, cost = asset.first_year, asset.lines[RUNNING_COST, asset.first_year]
        ahead = (
            each
            for each in self.registers.plants.values()
            if not each.plant.follows_price or each.lines[RUNNING_COST, year] <= cost
        )
        return bool(sum(each.lines[EXPECTED_MWH, year] for each in ahead) <= self.demand_mwh[year] * (1 + 1e-9))


class FromDispatch(Expectations):
    """Prices come from dispatching the plants that are planned, with those that usually enter later.

    Before any pilot path has shown who those are, a plant expects the fleet and demand of its first year to last.
    """

    answers_back = True

    def __init__(self, world: World, registers: Registers, existing_level: Floats, traits: Traits) -> None:
        self.traits, self._foresight, self._trials = traits, world.foresight, world.trials
        self._windows = world.windows
        self._changes: dict[Hashable, Floats] = {}
        self._lines: dict[str, tuple[Ints, Floats]] = {}
        super().__init__(world, registers, existing_level)

    def begin(self, year: int, demand_mwh: float) -> None:
        super().begin(year, demand_mwh)
        self._changes.clear()

    def key(self, first_year: int) -> Hashable:
        return self.year, first_year, self.registers.signature

    def _terms(self) -> Floats:
        return super()._terms() if self._foresight is None else self._foresight.terms

    def _years_of_supply(self, first_year: int, years: int) -> Ints:
        return np.minimum(first_year + np.arange(years if self._foresight else 1), len(self.demand_mwh) - 1)

    def _later_supply(self, name: str, years: Ints) -> Number:
        policy = self.system.following_supply.index(name)
        return self._foresight.later.supply_mwh[self.year, years, policy] if self._foresight else 0.0

    def has_room(self, asset: Asset) -> bool:
        return True  # entry stops when the price no longer pays for it

    def fleets(self, years: Ints, demand_mwh: Floats) -> Fleets:
        """The plants of the register in these years."""
        scale, offer = self.registers.scale.take(years, 0), self.registers.offer.take(years, 0)
        return Fleets(scale, offer, demand_mwh[years] / HOURS_PER_YEAR, int(years[0]))

    def planned(self, first_year: int) -> Fleets:
        """The plans for the years of a trial."""
        return self.fleets(self._windows.years[first_year], self.demand_mwh)

    def _first_years_fleet(self, first_year: int) -> Floats:
        """A trial in which the fleet and demand of `first_year` last, though offers move."""
        if (tried := self._changes.get(key := self.key(first_year))) is None:
            fleets = self.planned(first_year)
            first = self.fleets(np.full(len(fleets.scale), first_year), self.demand_mwh)
            offer = np.where(fleets.scale > 0, fleets.offer, first.offer)
            tried = self._changes[key] = self._trials.quick(self.traits, replace(first, offer=offer))
        return tried

    def _change(self, foresight: Foresight, first_year: int) -> Floats:
        """What the path's own plans add to the usual prices of each year from `first_year`. The last row lasts."""
        decision = self._windows.decision(self.year, first_year)
        if (change := self._changes.get(key := self.key(decision[1]))) is None:
            change = self._trials.quick(self.traits, with_later(self.planned(decision[1]), foresight.added[decision]))
            change -= foresight.usual[decision]
            change *= foresight.lasting[decision]
            self._changes[key] = change
        return change if len(change) == 1 else change[min(first_year - decision[1], len(change) - 1) :]

    def _surveys(self, key: str, first_year: int, years: int, usual: bool = False) -> tuple[Floats, Floats]:
        """The usual survey of each year, and what the group at `key` adds to it."""
        if (foresight := self._foresight) is None:
            change = self._first_years_fleet(first_year)
            return np.zeros((years, *change.shape[1:])), change
        base = _from(foresight.prices, first_year, years)
        if usual:
            return base, np.zeros_like(base[:1])
        change, offer = self._change(foresight, first_year), self.world.thermal_offers.get(key)
        if offer is not None:
            change = change * foresight.discount(self._windows.decision(self.year, first_year), offer, self._windows)
        return base, change

    def lines(self, key: str, plants: Plant) -> tuple[Ints, Floats]:
        """The lines of a survey that make up what these plants could produce, and their weights for each plant."""
        if key not in self._lines:
            weights = self._trials.layout.output_lines(self.world.profile(key), plants)
            self._lines[key] = (lines := np.flatnonzero(weights.any(axis=1))), weights[lines]
        return self._lines[key]

    def runs_by_price(self, key: str) -> bool:
        """Whether these plants run just where the price covers their offer."""
        rules = self._trials.rules
        is_free = rules.floor <= 0 and rules.cap >= rules.shortage_cost
        return is_free and self.world.profile(key).kind in (FLEXIBLE, WEATHER)

    def margins(self, first_year: int, key: str, line: int, cost: float, years: int) -> Floats:
        """By year, what a MW of mean output earns in a mean hour, before the levy and over this running cost."""
        return loops.blocks.margins(*self._surveys(key, first_year, years), line, cost)

    def forecast(self, key: str, plants: Plant, first_year: int, years: int, *, usual: bool = False) -> Forecast:
        kind, (lines, weights) = self.world.profile(key).kind, self.lines(key, plants)
        shortage_cost, surveys = self._trials.rules.shortage_cost, self._surveys(key, first_year, years, usual)
        blocks = loops.blocks.in_blocks(*surveys, lines, _EDGES, TICK * shortage_cost, kind in (WEATHER, HYDRO))
        outputs = blocks[-len(lines) :].transpose(1, 2, 0)
        terms = self._terms_from(first_year, years)
        prices = (blocks[PRICE] + terms[0])[:, :, None]
        shape = Shape(
            _STEPS,
            prices,
            weather={plants.technology: outputs if len(lines) == 1 else outputs @ weights},
            taken=partial(_taken, blocks[MARGINAL], kind, shortage_cost),
            nudge=NUDGE * shortage_cost,
        )
        outlook = Outlook(1.0, sample=self.world.outlook_at(key).sample, shape=shape)
        return Forecast(outlook, prices, terms[0], terms[1], terms[2])


def _from(by_year: Floats, first_year: int, years: int) -> Floats:
    """Only a user's own project can outlive the simulation. For it the last year lasts."""
    if first_year + years <= len(by_year):
        return by_year[first_year : first_year + years]
    return by_year.take(np.arange(first_year, first_year + years), axis=0, mode="clip")


def _taken(marginal: Floats, kind: int, shortage_cost: float, offer: Number) -> Number:
    if kind == HYDRO:
        return 1.0
    offers, highest = np.array(offer, np.float64, order="C", ndmin=2), 0.0 if kind == STEADY else shortage_cost
    return loops.blocks.taken(marginal, offers, highest, TICK * shortage_cost)
