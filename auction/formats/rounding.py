"""Comparisons that rounding cannot decide."""

import numpy as np

from auction.formats.bids import TOLERANCE
from finance.numbers import Bools, Floats, Number

_LARGEST = 1e300  # keeps the slack of an infinite price finite


def slack(value: Number, least: float = 1.0) -> Number:
    """How far rounding may move a value. Near zero, what is left of a difference has the error of size `least`."""
    if isinstance(value, float):
        return TOLERANCE * min(max(abs(value), least), _LARGEST)
    return TOLERANCE * np.minimum(np.maximum(np.abs(value), least), _LARGEST)


def exceeds(price: Floats, limit: Number) -> Bools:
    """Whether each price is above the limit by more than rounding."""
    return price > limit + slack(limit)


def snapped(price: Floats, marks: Floats) -> Floats:
    """Each price, or the mark that it equals but for rounding."""
    for mark in marks.tolist():
        price = np.where(np.abs(price - mark) <= slack(mark), mark, price)
    return price


def levelled(values: Floats, least: float = 1.0) -> Floats:
    """Each value as the lowest of those that it ties with. A tie runs on for as long as neighbours are equal."""
    order = values.argsort()
    rising = values[order]
    starts = np.arange(len(values))
    starts[1:][rising[1:] <= rising[:-1] + slack(rising[:-1], least)] = 0
    level = np.empty_like(values)
    level[order] = rising[np.maximum.accumulate(starts)]
    return level


def for_solver(values: Number) -> Floats:
    """Values to ten significant digits. A solver's choice among equally good sets follows even the last bit."""
    return np.reshape([float(f"{each:.10g}") for each in np.ravel(values)], np.shape(values))


def tie_around(rising: Floats, position: int) -> tuple[int, int]:
    """The start and end of the tie that `levelled` would find at one position of sorted prices."""
    first = last = position
    while (lower := int(rising.searchsorted(rising[first] - slack(rising[first])))) < first:
        first = lower
    while (higher := int(rising.searchsorted(rising[last] + slack(rising[last]), "right")) - 1) > last:
        last = higher
    return first, last + 1
