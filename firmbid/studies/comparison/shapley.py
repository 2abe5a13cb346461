"""Split a difference among its causes."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from math import comb


def coalitions(factors: Sequence[str]) -> Iterator[frozenset[str]]:
    """Every subset of the factors."""
    return (frozenset(each) for size in range(len(factors) + 1) for each in combinations(factors, size))


def shapley_shares(factors: Sequence[str], value: Callable[[frozenset[str]], float]) -> dict[str, float]:
    """Each factor's mean effect over all orders of changing them. `value` is the result with those changed.

    >>> shapley_shares("ab", lambda changed: 6.0 * ("a" in changed) * (1 + ("b" in changed)))
    {'a': 9.0, 'b': 3.0}
    """
    count = len(factors)
    return {
        factor: sum(
            (value(others | {factor}) - value(others)) / (count * comb(count - 1, len(others)))
            for others in coalitions([each for each in factors if each != factor])
        )
        for factor in factors
    }
