"""Try a fleet on a sample of weather, with the dispatch that the market itself uses."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from auction.inputs.dispatch import Dispatch
from auction.spot import loops
from auction.spot.arrays import BINS, PRICE, Hours, Rules, Traits
from auction.spot.calendar import MONTHS, Blend, sampled_hours, typical_spans, with_blends
from auction.spot.fleet import Layout
from auction.spot.weather import PERIOD_HOURS
from auction.streams import Streams
from finance.numbers import Floats
from finance.records import cached, record
from plants.steps import HOURS_PER_YEAR

# These set only how finely the hours are sampled. Pilot paths measure what the quick sample misses.
POOLED_YEARS = 8  # those of a plant's life that a pooled trial takes
_QUICK_STRATA, _CLOSE_STRATA = (6, 6, 6, 3, 2, 1), (4, 4, 4, 4, 4, 2, 1, 1)
_CLOSE_SHARE = 6  # a close trial gives each year of a path this share of the sample, since many pilots are averaged
_SCARCE_SAMPLES, _LEAST_YEARS, _MOST_YEARS, _CLOSE_YEARS = 24, 48, 1600, 2048


@record
class Fleets:
    """The plants of several years. `scale` and `offer` are shaped (years, columns)."""

    scale: Floats
    offer: Floats
    demand_mw: Floats
    first_year: int


@dataclass(frozen=True)
class Trials:
    """A quick trial is for plans, and a close one for the fleet that came about on a pilot path.

    Both give shares of time and the sums that go with them, by year, line and bin, as `survey` does. Where years are
    `pooled`, a quick trial has one year that stands for a few.
    """

    layout: Layout
    sample_years: int
    all_years: int
    pooled: bool
    seed: int

    @staticmethod
    def years_for(scarce_hours: float) -> int:
        """The size of a quick sample in which this many scarce hours a year show."""
        years = _SCARCE_SAMPLES * HOURS_PER_YEAR / (scarce_hours * 12 * len(_QUICK_STRATA))
        return int(np.clip(years, _LEAST_YEARS, _MOST_YEARS))

    @cached
    def rules(self) -> Rules:
        return Rules.of(self.layout.model)

    @cached
    def _years_each(self) -> int:
        """Of weather, for each fleet of a quick trial."""
        return _whole_turns(self.sample_years / (POOLED_YEARS if self.pooled else 2 * POOLED_YEARS), _QUICK_STRATA)

    @cached
    def _quick_hours(self) -> Hours:
        spans = (
            POOLED_YEARS * -(-_CLOSE_YEARS // (POOLED_YEARS * self._years_each)) if self.pooled else self.all_years + 1
        )
        streams = Streams(self.seed, -1, ("quick",))
        hours = sampled_hours(self.layout.model, streams, spans * self._years_each, MONTHS, _QUICK_STRATA)
        return with_blends(typical_spans(hours, spans, POOLED_YEARS) if self.pooled else hours, self.layout.blends)

    def quick(self, traits: Traits, fleets: Fleets) -> Floats:
        """Unless they are pooled, the years are consecutive, and each has weather of its own."""
        periods, arrays = 12 * self._years_each, (fleets.scale, fleets.offer, fleets.demand_mw)
        rows, first = (1, 0) if self.pooled else (len(fleets.scale), periods * fleets.first_year)
        sums = np.zeros((rows, self.layout.lines, BINS))
        loops.hours.survey(traits, *arrays, self._quick_hours, first, periods, 0, self.rules, sums)
        sums *= rows / (len(fleets.scale) * self._years_each * HOURS_PER_YEAR)
        return sums

    def close(self, traits: Traits, fleets: Fleets, number: int) -> Floats:
        """Each `number` has other weather."""
        each = _whole_turns(self.sample_years / _CLOSE_SHARE, _CLOSE_STRATA)
        model, years = self.layout.model, each * -(-_CLOSE_YEARS // each)
        hours = _close_hours(model.model_dump_json(), tuple(self.layout.blends), years, self.seed)
        sums, periods = np.zeros((len(fleets.scale), self.layout.lines, BINS)), each * len(PERIOD_HOURS)
        first = number * len(sums) * periods
        arrays = fleets.scale, fleets.offer, fleets.demand_mw
        loops.hours.survey(traits, *arrays, hours, first % len(hours.month), periods, first, self.rules, sums)
        return sums / (each * HOURS_PER_YEAR)


def _whole_turns(years: float, strata: tuple[int, ...]) -> int:
    """At least so many years, in which every hour of the day comes equally often."""
    turn = math.lcm(*strata)
    return turn * math.ceil(years / turn)


def mean_price(sums: Floats) -> Floats:
    return sums[..., PRICE, :].sum(axis=-1)


@lru_cache(maxsize=1)
def _close_hours(model: str, blends: tuple[Blend, ...], years: int, seed: int) -> Hours:
    streams = Streams(seed, -1, ("close",))
    return with_blends(
        sampled_hours(Dispatch.model_validate_json(model), streams, years, PERIOD_HOURS, _CLOSE_STRATA), blends
    )
