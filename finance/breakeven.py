"""Break-evens on batches: the lowest value of a price or level at which the equity's NPV is not negative."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from finance.cashflow import CashFlowModel
from finance.investment import Investment
from finance.numbers import Floats, Ints, Number, ratio
from finance.statement import Trading

_REACH = 1e7  # the search gives up at this multiple of its first guess
_FAR = 100  # a revenue limit that is not reached at this multiple of the answer is of no concern
_CHUNK = 2048  # projects solved together; the working set then stays in the processor's cache


class Status(IntEnum):
    """What kind of answer a break-even is."""

    UNIQUE = 0
    ZERO_SUFFICES = 1
    NONE = 2
    SEVERAL = 3  # NPV turns negative again somewhere above the value

    def __str__(self) -> str:
        return self.name.lower().replace("_", "-")


@dataclass(frozen=True)
class BreakEven:
    """One value and one `Status` for each member of the batch. The value is NaN where the status is NONE."""

    value: Floats
    status: Ints
    slope: Floats | None = field(default=None, repr=False, compare=False)  # of the function, on the way to the value


def lowest_root(
    function: Callable[[Floats], Floats],
    guess: Number,
    low: Number = 0.0,
    high: Number = np.inf,
    tolerance: float = 1e-12,
    slope: Floats | None = None,
) -> BreakEven:
    """The lowest x in [low, high] at which a function that does not fall is at least zero.

    Secant steps are kept inside a bracket. They end in a few steps on the piecewise-linear NPV of a taxed
    project; bisection takes over where they stall, as at a jump. `tolerance` is relative to the value at `low`.
    The `slope` that a like search found makes the first step, which is then often the last.
    """
    at_low = previous_value = function(np.array(low, dtype=np.float64, ndmin=1))
    ones = np.ones(np.broadcast(at_low, guess, high).shape)
    previous = below = low * ones
    above, small, suffices = high * ones, tolerance * np.abs(at_low), at_low * ones >= 0
    answer, done = np.where(suffices, below, np.nan), suffices.copy()
    x = np.where(np.isfinite(above), above, below + guess)
    if slope is not None:
        likely = below - at_low / slope
        x = np.where((likely > below) & (likely < above), likely, x)
    for step in range(0 if done.all() else 300):
        value = function(x)
        hit = np.abs(value) <= small
        if (done | hit).all():
            answer = np.where(done, answer, x)
            break
        below, above = np.where(value < 0, x, below), np.where(value < 0, above, x)
        pinned = np.isfinite(above) & (above - below <= 1e-14 * np.abs(above))
        answer = np.where(done, answer, np.where(hit, x, np.where(pinned & (below < high), above, np.nan)))
        done |= hit | pinned | (below > _REACH * guess + low) | np.isnan(value)
        if done.all():
            break
        secant = x - ratio(value * (x - previous), value - previous_value)
        trusted = (secant > below) & (secant < np.minimum(above, 1e3 * (x + guess))) & (step < 10 or step % 2 == 1)
        fallback = np.where(np.isfinite(above), (below + above) / 2, 8 * x)
        previous, previous_value = x, value
        x = np.where(done, x, np.where(trusted, secant, fallback))
    status = suffices * int(Status.ZERO_SUFFICES) + np.isnan(answer) * int(Status.NONE)
    return BreakEven(answer, status, at_low / np.where(suffices, np.nan, low - answer))


def break_even(
    model: CashFlowModel, trading_at: Callable[[Floats], Trading], guess: Number, slope: Floats | None = None
) -> BreakEven:
    """The lowest x >= 0 with NPV >= 0, where `trading_at(x)` earns more as x rises.

    A revenue limit in the tax regime makes NPV jump wherever a year's revenue crosses it. Those points are
    found first, and the search runs between them in rising order.
    """

    def npv_at(x: Floats) -> Floats:
        return model.npv(trading_at(x))

    found = lowest_root(npv_at, guess, slope=slope)
    if model.investment.tax.revenue_cliff is None:
        return found
    if np.max(np.asarray(model.revenue_over_cliff(trading_at(_FAR * np.fmax(found.value, guess))))) < 0:
        return found

    def crossing(year: int) -> Floats:
        return lowest_root(lambda x: np.asarray(model.revenue_over_cliff(trading_at(x)))[year], guess).value

    at_zero = npv_at(np.zeros(1))
    crossings = np.broadcast_arrays(at_zero, *(crossing(year) for year in range(model.life)))[1:]
    low, high = np.zeros(at_zero.shape), np.where(at_zero >= 0, 0.0, np.inf)
    several = np.zeros(at_zero.shape, dtype=bool)
    for cliff in np.sort(np.nan_to_num(crossings), axis=0):
        before, after = cliff * (1 - 1e-10), cliff * (1 + 1e-10)
        high = np.where(np.isinf(high) & (npv_at(before) >= 0), before, high)
        viable_after = npv_at(after) >= 0
        several |= np.isfinite(high) & ~viable_after
        high = np.where(np.isinf(high) & viable_after, after, high)
        low = np.where(np.isinf(high), after, low)
    found = lowest_root(npv_at, guess, low, high)
    return BreakEven(found.value, np.where(several, Status.SEVERAL, found.status))


def break_even_price(
    investment: Investment,
    capacity_mw: Number,
    energy_mwh: Floats,
    *,
    price_path: Number = 1.0,
    inflation: Number = 0.0,
) -> BreakEven:
    """The first-year price at which plants that sell `energy_mwh` (years, batch) break even.

    `price_path` is each year's price relative to the first year's. Large batches are solved in chunks.
    """
    size = max(
        investment.batch_size, *(np.atleast_1d(x).shape[-1] for x in (capacity_mw, energy_mwh, price_path, inflation))
    )
    parts = []
    for start in range(0, size, _CHUNK):
        index = np.arange(start, min(start + _CHUNK, size))
        model = CashFlowModel(investment.take(index), _part(capacity_mw, index), _part(inflation, index))
        parts.append(_solve_price(model, np.asarray(_part(energy_mwh, index)), _part(price_path, index)))
    return BreakEven(np.concatenate([part.value for part in parts]), np.concatenate([part.status for part in parts]))


def _part(value: Number, index: Ints) -> Number:
    if isinstance(value, np.ndarray) and value.shape[-1] > 1:
        return np.ascontiguousarray(value[..., index[0] : index[-1] + 1])
    return value


def _solve_price(model: CashFlowModel, energy_mwh: Floats, price_path: Number) -> BreakEven:
    sales = energy_mwh * price_path * np.ones((model.life, 1))
    guess = np.maximum(ratio(0.13 * model.total_capex, sales.mean(axis=0), 1.0), 1.0)  # a usual yearly charge on capex
    return break_even(model, lambda price: Trading(energy_mwh, price * sales), guess)


def break_even_capex(model_at: Callable[[Floats], CashFlowModel], trading: Trading, guess: Number) -> BreakEven:
    """The highest capex per MW with NPV >= 0. The status is NONE if even a free plant loses money."""
    found = lowest_root(lambda capex_per_mw: -model_at(capex_per_mw).npv(trading), guess)
    hopeless = found.status == Status.ZERO_SUFFICES
    return BreakEven(np.where(hopeless, np.nan, found.value), np.where(hopeless, Status.NONE, found.status))
