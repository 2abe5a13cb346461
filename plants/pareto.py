"""Trade two objectives off by Normal Boundary Intersection (Das and Dennis, 1998). Both are minimised.

Each objective is scaled to run from 0 at its own optimum to 1 at the other's. Weight w of the first objective
stands for the point (1 − w, w) between the two optima, and its solution is where the front crosses the normal there.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.special import entr

from finance.numbers import Bools, Floats, Ints, ratio


def undominated(values: Floats) -> Bools:
    """For points shaped (points, objectives), whether no other is as good in all and better in one."""
    beats = (values[:, None] <= values).all(axis=2) & (values[:, None] < values).any(axis=2)
    return np.asarray(~beats.any(axis=0))


def normal_boundary(
    objectives: Callable[[Floats], Floats], bounds: Sequence[tuple[float, float]], weights: Floats
) -> Floats:
    """The solution for each weight, shaped (weights, variables). Searches start from the best of a spread of points."""
    from scipy.optimize import minimize
    from scipy.stats import qmc

    low, high = np.array(bounds, dtype=np.float64).T
    starts = np.vstack([low, high, low + (high - low) * qmc.Halton(len(bounds), scramble=False).random(256)])
    sampled = np.array([objectives(each) for each in starts])

    def search(cost: Callable[[Floats], float], start: Floats, on: Callable[[Floats], float] | None = None) -> Floats:
        constraints = [{"type": "eq", "fun": on}] if on else []
        found = minimize(cost, start, method="SLSQP", bounds=bounds, constraints=constraints, tol=1e-13)  # type: ignore[call-overload]
        return np.clip(found.x, low, high)

    def optimum(which: int) -> Floats:
        size = np.ptp(sampled[:, which]) or 1.0
        return search(lambda x: objectives(x)[which] / size, starts[sampled[:, which].argmin()])

    anchors = [optimum(0), optimum(1)]
    payoff = np.array([objectives(each) for each in anchors])
    best, span = payoff.diagonal(), payoff[::-1].diagonal() - payoff.diagonal()
    if (span <= 1e-9 * np.abs(best)).any():  # the objectives do not conflict
        return np.tile(anchors[int(span.argmin() == 0)], (len(weights), 1))

    def solve(weight: float) -> Floats:
        def off_normal(scaled: Floats) -> Floats:
            return scaled[..., 0] - scaled[..., 1] + 2 * weight - 1

        if weight in (0.0, 1.0):
            return anchors[int(weight == 0)]
        scaled = (sampled - best) / span
        start = starts[(scaled.sum(axis=1) + 4 * np.abs(off_normal(scaled))).argmin()]
        return search(
            lambda x: float(((objectives(x) - best) / span).sum()),
            start,
            lambda x: float(off_normal((objectives(x) - best) / span)),
        )

    return np.array([solve(weight) for weight in weights])


def nearest_to_normals(values: Floats, weights: Floats) -> tuple[Ints, Floats]:
    """Among separate points: the undominated one nearest to each weight's normal, and each point's own weight."""
    front = undominated(values)
    scaled = ratio(values - values[front].min(axis=0), np.ptp(values[front], axis=0), 0.0)
    own = (1.0 - scaled[:, 0] + scaled[:, 1]) / 2
    return np.where(front, np.abs(own - weights[:, None]), np.inf).argmin(axis=1), own


def entropy_over_error(shares: Floats, values: Floats) -> Floats:
    """The Shannon entropy of each mix over its summed relative distance from the ideals. The highest is chosen."""
    ideal = values.min(axis=0)
    error = np.abs(ratio(values - ideal, ideal, 0.0)).sum(axis=1)
    return ratio(entr(shares) + entr(1.0 - shares), error, np.inf)
