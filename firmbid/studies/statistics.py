"""Summaries of a sample that may be small or empty."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from finance.numbers import Floats


def mean_interval(values: Floats) -> tuple[float, float, float]:
    """The mean and its 95% interval by Student's t. One value has no interval, unless it is exactly zero."""
    if len(values) < 2:
        only = float(values[0]) if len(values) else math.nan
        return (0.0, 0.0, 0.0) if only == 0 else (only, math.nan, math.nan)
    mean = float(values.mean())
    half = float(stdtrit(len(values) - 1, 0.975) * values.std(ddof=1) / math.sqrt(len(values)))
    return mean, mean - half, mean + half


def quantiles(values: Floats, shares: Sequence[float]) -> list[float]:
    return list(map(float, np.quantile(values, shares))) if len(values) else [math.nan] * len(shares)
