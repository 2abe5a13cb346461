"""A river's flows, and the small hydro plant that runs on them."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from finance.errors import InputError
from finance.numbers import Floats, Ints, Number, OneAmount, OneShare, Positive, PositiveShare
from plants.patterns import NO_SEASONS, ByMonth, monthly_power
from plants.plant import TECHNOLOGIES, Plant
from plants.steps import Steps

GRAVITY = 9.81


def power_kw(flow_m3s: Number, head_m: Number, efficiency: Number) -> Number:
    return GRAVITY * efficiency * head_m * flow_m3s


def _falls(points: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    if (points[0][0], points[-1][0]) != (0, 1) or any(one[0] >= other[0] for one, other in pairwise(points)):
        raise InputError("The shares of time must rise from 0% to 100%. Sort the points, and give both ends.")
    for position, (one, other) in enumerate(pairwise(points), start=1):
        if other[1] > one[1]:
            raise InputError(
                f"The flow rises from {one[1]:g} to {other[1]:g}. A flow that is exceeded more often cannot be larger. "
                "Correct it, or reverse the shares of time.",
                str(position),
            )
    if not points[0][1]:
        raise InputError("The river is always dry. Give its flows.")
    return points


CurvePoints = Annotated[tuple[tuple[OneShare, OneAmount], ...], Field(min_length=2), AfterValidator(_falls)]


@dataclass(frozen=True)
class DurationCurve:
    """The flows that are exceeded for these shares of the time."""

    exceedance: Floats
    flow_m3s: Floats

    @classmethod
    def of_days(cls, flow_m3s: Floats) -> "DurationCurve":
        exceedance = np.linspace(0.0, 1.0, 201)
        return cls(exceedance, np.quantile(flow_m3s, 1.0 - exceedance))

    def less(self, flow_m3s: float) -> "DurationCurve":
        """What is left when this much stays in the river. It gains a point where that runs out."""
        exceedance = np.union1d(self.exceedance, np.interp(flow_m3s, self.flow_m3s[::-1], self.exceedance[::-1]))
        return DurationCurve(exceedance, np.maximum(self.exceeded(exceedance) - flow_m3s, 0.0))

    def exceeded(self, share: Number) -> Floats:
        return np.asarray(np.interp(share, self.exceedance, self.flow_m3s))

    def turbined_m3s(self, design_m3s: Number) -> Floats:
        """The mean of min(flow, design flow): the area under the curve's straight lines, up to that flow."""
        flows, shares = np.append(0.0, self.flow_m3s[::-1]), np.append(1.0, self.exceedance[::-1])
        areas = np.append(0.0, np.cumsum(np.diff(flows) * (shares[1:] + shares[:-1]) / 2))
        design = np.minimum(design_m3s, flows[-1])
        below = np.searchsorted(flows, design, side="right") - 1
        return np.asarray(
            areas[below] + (design - flows[below]) * (shares[below] + np.interp(design, flows, shares)) / 2
        )


@dataclass(frozen=True)
class Flows:
    """A site's flows, and what of them must stay in the river."""

    natural: DurationCurve
    q7_10_m3s: float
    ecological_m3s: float

    @property
    def usable(self) -> DurationCurve:
        return self.natural.less(self.ecological_m3s)


def fill_by_regression(flow_m3s: Floats, neighbour_m3s: Floats) -> tuple[Floats, float]:
    """Fill missing days from a neighbouring gauge by a straight line. Also returns its R²."""
    both = ~np.isnan(flow_m3s + neighbour_m3s)
    if both.sum() < 30 or not np.ptp(neighbour_m3s[both]) or not np.ptp(flow_m3s[both]):
        raise InputError("It shares fewer than 30 days of varying flow with the gauge. Choose another neighbour.")
    line = np.polyval(np.polyfit(neighbour_m3s[both], flow_m3s[both], 1), neighbour_m3s)
    fit = float(np.corrcoef(neighbour_m3s[both], flow_m3s[both])[0, 1] ** 2)
    return np.where(np.isnan(flow_m3s), np.maximum(line, 0.0), flow_m3s), fit


def yearly_low_flows(daily_m3s: Floats, year: Ints) -> Floats:
    """The lowest mean of seven days in each year that lacks at most a tenth of its days. Missing days are NaN."""
    weekly = np.lib.stride_tricks.sliding_window_view(daily_m3s, min(7, len(daily_m3s))).mean(axis=1)
    known = [each for each in np.unique(year) if np.count_nonzero(~np.isnan(daily_m3s[year == each])) >= 329]
    return np.array([np.fmin.reduce(weekly[year[: len(weekly)] == each]) for each in known])


def q7_10(low_flows_m3s: Floats) -> float:
    """The yearly low flow that is undercut once in ten years, by a Weibull distribution. Dry years count apart."""
    from scipy.stats import weibull_min

    wet, dry_share = low_flows_m3s[low_flows_m3s > 0], float(np.mean(low_flows_m3s <= 0))
    if dry_share >= 0.1 or not np.ptp(wet):
        return float(low_flows_m3s.min())
    shape, _, scale = weibull_min.fit(wet, floc=0)
    return float(weibull_min.ppf((0.1 - dry_share) / (1 - dry_share), shape, scale=scale))


@TECHNOLOGIES.register
class SmallHydro(Plant):
    """A run-of-river plant. Its design flow follows from its capacity and head."""

    technology: Literal["small-hydro"] = "small-hydro"
    head_m: Positive
    """The gross head."""
    efficiency: PositiveShare = 0.7
    """From water to wire."""
    duration_curve: CurvePoints
    """Pairs of a share of time and the usable flow in m³/s that is exceeded for it."""
    monthly_output: ByMonth = NO_SEASONS
    """Energy from January to December, in any unit. By default, no seasons."""

    @model_validator(mode="after")
    def _within_capacity(self) -> Self:
        if (most := self.profile(Steps.monthly()).max()) > 1 + 1e-9:
            raise InputError(
                f"The best month would run at {most:.0%} of capacity. Give the plant's output, not the river's flow.",
                "monthly_output",
            )
        return self

    def profile(self, steps: Steps) -> Floats:
        design_m3s = 1000 * self.capacity_mw / power_kw(1.0, self.head_m, self.efficiency)
        used = DurationCurve(*np.array(self.duration_curve).T).turbined_m3s(design_m3s) / design_m3s
        return used * monthly_power(self.monthly_output)[steps.month, None]
