"""A series of prices, reduced to whole months and years."""

import calendar
from dataclasses import dataclass

import numpy as np

from finance.errors import InputError
from finance.numbers import Floats, Ints, sums_by
from plants.steps import HOURS_PER_YEAR
from regulation.outlook import duration_curve

_COMPLETE = 0.95  # of a period's hours


@dataclass(frozen=True)
class PricePeriods:
    """Periods in order of time, each with the year and month (1 to 12) in which it starts."""

    year: Ints
    month: Ints
    hours: Floats
    prices: Floats


def whole_months(periods: PricePeriods, block_shares: Floats) -> dict[tuple[int, int], Floats]:
    """The duration curve of each year and month that is covered. No period may straddle a month."""
    edges = np.flatnonzero(np.diff(12 * periods.year + periods.month)) + 1
    curves = {}
    for own in np.split(np.arange(len(periods.hours)), edges):
        year, month, hours = int(periods.year[own[0]]), int(periods.month[own[0]]), periods.hours[own]
        if hours.sum() >= _COMPLETE * 24 * calendar.monthrange(year, month)[1]:
            curves[year, month] = duration_curve(periods.prices[own], hours, block_shares)
    return curves


def yearly_means(periods: PricePeriods, *, interpolate: bool) -> tuple[float, ...]:
    """The mean of each year. Years must be whole, or wholly missing if they are to be interpolated."""
    first = periods.year[0]
    year = periods.year - first
    hours = sums_by(year, periods.hours)
    if (short := np.flatnonzero((hours < _COMPLETE * HOURS_PER_YEAR) & ((hours > 0) | (not interpolate)))).size:
        remedy = "set first_year and last_year" if hours[short[0]] else "set gaps to linear"
        raise InputError(f"{first + short[0]} is not whole. Complete it, or {remedy}.")
    known = np.flatnonzero(hours)
    means = np.interp(np.arange(len(hours)), known, sums_by(year, periods.prices * periods.hours)[known] / hours[known])
    if means.min() <= 0:
        raise InputError(f"The mean price of {first + means.argmin()} is not positive. Correct it.")
    return tuple(means.tolist())
