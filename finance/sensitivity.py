"""Which inputs a result depends on: Sobol indices and elasticities, from the results of prepared samples."""

from dataclasses import dataclass

import numpy as np

from finance.numbers import Floats, ratio


@dataclass(frozen=True)
class SobolIndex:
    """Shares of the variance that a factor explains alone and with all its interactions, ± their 95% margins."""

    first_order: float
    first_order_margin: float
    total: float
    total_margin: float


def sobol_index(result_a: Floats, result_b: Floats, result_mixed: Floats) -> SobolIndex:
    """From independent samples A and B, and A with the factor taken from B (Saltelli et al. 2010; Jansen 1999)."""
    kept = np.isfinite(result_a + result_b + result_mixed)
    a, b, mixed = result_a[kept], result_b[kept], result_mixed[kept]
    both = np.concatenate([a, b])
    if len(a) < 2 or both.min() == both.max():
        return SobolIndex(*[np.nan] * 4)
    variance = ((a - both.mean()) ** 2 + (b - both.mean()) ** 2) / 2

    def share(terms: Floats) -> tuple[float, float]:
        index = terms.mean() / variance.mean()
        return index, 1.96 * (terms - index * variance).std(ddof=1) / np.sqrt(len(terms)) / variance.mean()

    return SobolIndex(*share((b - both.mean()) * (mixed - a)), *share((a - mixed) ** 2 / 2))


def elasticities(result_from: Floats, result_to: Floats, input_from: float, input_to: float) -> Floats:
    """|relative change of the result / relative change of the input| in each draw where it is defined."""
    values = np.abs(ratio(ratio(result_to - result_from, result_from), ratio(input_to - input_from, input_from)))
    return values[np.isfinite(values)]


@dataclass(frozen=True)
class Histogram:
    """Shares of the draws by bin. The last bin is open, and is left out of the weighted mean."""

    edges: Floats
    shares: Floats
    weighted_mean: float


def elasticity_histogram(values: Floats, bins: int = 20) -> Histogram:
    """Frequencies and their weighted mean of bin midpoints, as in Moreira et al. (2018).

    An elasticity is unbounded where the result crosses zero, so the closed bins end at the 90th percentile.
    """
    edges = np.linspace(0.0, float(np.quantile(values, 0.9)) * (1 + 1e-9) or 1.0, bins + 1)
    counts = np.histogram(values, np.append(edges, np.inf))[0]
    return Histogram(edges, counts / len(values), float(np.average((edges[1:] + edges[:-1]) / 2, weights=counts[:-1])))
