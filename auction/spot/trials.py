"""Try a fleet on a sample of weather, with the dispatch that the market itself uses."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from auction.inputs.dispatch import Dispatch
from auction.spot import loops
from auction.spot.arrays import BINS, PRICE, TIME, Hours, Rules, Traits
from auction.spot.calendar import GOLDEN, MONTHS, Blend, sampled_hours, typical_spans, with_blends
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
_QUICK_SHARE = 16  # and a quick trial this share, since it has a dozen years or more
_LEAST_RUNS, _FIRST_YEARS = 16, 12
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
        years = self.sample_years / _QUICK_SHARE
        return math.ceil(years) if self.pooled else _whole_turns(years, _QUICK_STRATA)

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

    @property
    def close_samples(self) -> int:
        """How many numbers of a close trial it takes to use all of its weather."""
        return math.ceil(_CLOSE_YEARS / self._close_years_each)

    @property
    def _close_years_each(self) -> int:
        return _whole_turns(self.sample_years / _CLOSE_SHARE, _CLOSE_STRATA)

    @cached
    def _model_text(self) -> str:
        return self.layout.model.model_dump_json()

    def close(self, traits: Traits, fleets: Fleets, number: int) -> Floats:
        """Consecutive years from year 1. Each `number` has other weather.

        Without a reservoir, a year takes all its weather at once. With one, the years are run in their order, many
        times. The first get more runs: they weigh most, and a market that opens short has its rare, dear years there.
        """
        each, count, periods = self._close_years_each, len(fleets.scale), len(PERIOD_HOURS)
        years, turn = each * self.close_samples, math.lcm(*_CLOSE_STRATA)
        hours = _close_hours(self._model_text, tuple(self.layout.blends), years, self.seed)
        span, stride, lengths = each, each * count, [count]
        if traits.storage_mwh.any():
            runs, span = max(each, _LEAST_RUNS), 1
            stride = turn * int(GOLDEN * years / turn) + 1  # it spreads the runs evenly over the weather and the turns
            lengths = [count] * runs + [min(_FIRST_YEARS, count)] * 2 * runs
        sums = np.zeros((count, self.layout.lines, BINS))
        for run, length in enumerate(lengths, start=number * len(lengths)):
            first, arrays = run * stride * periods, (fleets.scale[:length], fleets.offer, fleets.demand_mw)
            loops.hours.survey(
                traits, *arrays, hours, first % len(hours.month), span * periods, first, self.rules, sums
            )
        return sums / sums[:, TIME].sum(axis=1)[:, None, None]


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
