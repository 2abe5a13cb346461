"""The best set of bids where some are indivisible, exclude each other or come as packages: a mixed-integer program."""

from collections.abc import Iterator, Mapping

import numpy as np

from auction.formats.bids import TOLERANCE, Bids, Names, Reason
from auction.formats.demand import Budget, Curve, Volume, Wanted
from auction.formats.merit import Selection
from auction.formats.rounding import for_solver, levelled
from finance.errors import FirmbidError
from finance.numbers import Bools, Floats, Ints, Number


class Program:
    """A minimisation whose variables are added in blocks and whose constraints are added by row."""

    def __init__(self) -> None:
        self._columns: list[tuple[float, float, float, bool]] = []
        self._rows: list[tuple[Ints, Floats, float, float]] = []

    def variables(self, cost: Number, low: float = 0.0, high: float = 1.0, whole: Bools | bool = False) -> Ints:
        first, costs = len(self._columns), np.atleast_1d(cost)
        self._columns += [
            (each, low, high, flag) for each, flag in zip(costs, np.broadcast_to(whole, costs.shape), strict=True)
        ]
        return np.arange(first, len(self._columns))

    def require(self, *terms: tuple[Ints, Number], low: float = -np.inf, high: float = np.inf) -> None:
        """low <= the sum of each term's variables × coefficients <= high."""
        coefficients = [np.broadcast_to(factor, columns.shape) for columns, factor in terms]
        self._rows.append((np.concatenate([columns for columns, _ in terms]), np.concatenate(coefficients), low, high))

    def solve(self) -> Floats:
        """An optimum at zero gap. Values within the solver's tolerance of 0 or 1 are made exact."""
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import csr_array

        cost, low, high, whole = np.array(self._columns, dtype=float).T
        columns, values, lows, highs = zip(*self._rows, strict=True)
        starts = np.cumsum([0, *map(len, columns)])
        matrix = csr_array((np.concatenate(values), np.concatenate(columns), starts), shape=(len(lows), len(cost)))
        matrix.sum_duplicates()
        found = milp(
            cost * 1e4 / (np.abs(cost).max() or 1.0),  # the solver's absolute gap then means nothing in any currency
            constraints=LinearConstraint(matrix, lows, highs),
            integrality=whole.astype(int),
            bounds=Bounds(low, high),
            options={"mip_rel_gap": 0.0, "time_limit": 600.0, "presolve": False},
        )
        if not found.success or found.x is None:
            raise FirmbidError(f"The best set of bids was not found ({found.message}). Use selection: merit-order.")
        return np.where(np.abs(found.x - found.x.round()) < np.where(whole, 1e-4, 1e-8), found.x.round(), found.x) + 0.0


def sets_of(names: Names | None) -> Iterator[Ints]:
    """The positions of the bids that share each name."""
    for name in () if names is None else np.unique(names):
        if name:
            yield np.flatnonzero(names == name)


def solver_quantities(bids: Bids) -> Floats:
    """The quantities that a solver sees: equal where they differ only by rounding."""
    return for_solver(levelled(bids.quantity, least=0.0))


def add_bids(program: Program, bids: Bids, cost: Floats, indivisible: Bools, quotas: Mapping[str, float]) -> Ints:
    """A variable for the accepted share of each bid, bound by packages, groups and quotas."""
    shares = program.variables(cost, whole=indivisible)
    leads = np.ones(len(bids), dtype=bool)  # a package counts once in its group
    for members in sets_of(bids.package):
        leads[members[1:]] = False
        for member in members[1:]:
            program.require((shares[members[:1]], 1.0), (shares[member : member + 1], -1.0), low=0, high=0)
    for members in sets_of(bids.group):
        chosen = program.variables(np.zeros(leads[members].sum()), whole=True)
        program.require((chosen, 1.0), high=1)
        for position, member in enumerate(members[leads[members]]):
            program.require((shares[member : member + 1], 1.0), (chosen[position : position + 1], -1.0), high=0)
    for technology, quota in quotas.items():
        members = np.flatnonzero(bids.technology == technology)
        quantity = solver_quantities(bids)
        most = float(for_solver(quota)) / quantity.max()
        program.require((shares[members], quantity[members] / quantity.max()), high=most * (1 + TOLERANCE))
    return shares


def explain(bids: Bids, shares: Floats, loser: Reason) -> Selection:
    reason = np.where(shares >= 1, Reason.ACCEPTED, np.where(shares > 0, Reason.MARGINAL, loser)).astype(np.int8)
    for members in sets_of(bids.group):
        if shares[members].any():
            reason[members[shares[members] == 0]] = Reason.ALTERNATIVE_WON
    return Selection(shares * bids.quantity, reason)


def share_ties(bids: Bids, rank: Floats, divisible: Bools, solved: Selection) -> Selection:
    """Give the same share to unlinked divisible bids that agree in rank, technology and block."""
    free, rank = divisible.copy(), levelled(rank)
    for names in (bids.group, bids.package):
        free &= names is None or names == ""
    alike: dict[tuple[object, ...], list[int]] = {}
    for each in map(int, np.flatnonzero(free)):
        key = (rank[each], *(names[each] for names in (bids.technology, bids.block) if names is not None))
        alike.setdefault(key, []).append(each)
    awarded, reason = solved.awarded.copy(), solved.reason.copy()
    for tied in alike.values():
        if len(tied) > 1 and 0 < (share := awarded[tied].sum() / bids.quantity[tied].sum()) < 1 - TOLERANCE:
            awarded[tied], reason[tied] = share * bids.quantity[tied], Reason.MARGINAL
    return Selection(awarded, reason)


def least_cost(
    bids: Bids,
    rank: Floats,
    wanted: Wanted,
    indivisible: Bools,
    quotas: Mapping[str, float],
    ceiling: float,
    *,
    overshoot: bool,
) -> Selection:
    """Maximise the worth of what is bought less its cost.

    A volume is worth the ceiling for each unit, so demand stays unmet where a lump costs more than the
    shortage. A curve is worth the area under it. A budget buys the largest quantity.
    """
    if not len(bids):
        return Selection(np.zeros(0), np.zeros(0, dtype=np.int8))
    program, quantity = Program(), solver_quantities(bids)
    unit = quantity.max()
    size, top = quantity / unit, np.abs(rank).max() + 1.0
    if isinstance(wanted, Budget):
        shares = add_bids(program, bids, size * (rank / top * 1e-6 - 1.0), indivisible, quotas)
        program.require((shares, size * wanted.support(rank)), high=wanted.budget / unit)
        return explain(bids, program.solve()[shares], Reason.NOT_IN_LEAST_COST_SET)

    shares = add_bids(program, bids, size * rank, indivisible, quotas)
    most = max(float(for_solver(wanted.volume if isinstance(wanted, Volume) else wanted.quantities[-1])), 0.0) / unit
    if not overshoot:
        program.require((shares, size), high=most * (1 + TOLERANCE))
    if isinstance(wanted, Volume):  # a bid at the ceiling is better than a shortage
        met = program.variables(-(ceiling + 1e-6 * top if np.isfinite(ceiling) else 1e4 * top), high=most)
        program.require((met, 1.0), (shares, -size), high=0)
        return explain(bids, program.solve()[shares], Reason.NOT_IN_LEAST_COST_SET)
    return explain(bids, _against_curve(program, shares, size, wanted, unit, most), Reason.NOT_IN_LEAST_COST_SET)


def _against_curve(program: Program, shares: Ints, size: Floats, curve: Curve, unit: float, most: float) -> Floats:
    """The area is concave, so tangents bound it from above. One is added at each solution until the bound is tight."""
    counted, worth = program.variables(0.0, high=most), program.variables(-1.0, -np.inf, np.inf)
    program.require((counted, 1.0), (shares, -size), high=0)
    points = list(np.linspace(0.0, most, 9))
    for _ in range(100):
        for point in points:
            slope = curve.value(point * unit)
            program.require((worth, 1.0), (counted, -slope), high=curve.worth(point * unit) / unit - slope * point)
        solution = program.solve()
        points = [solution[counted[0]]]
        if solution[worth[0]] - curve.worth(points[0] * unit) / unit <= 1e-6 + 1e-10 * abs(solution[worth[0]]):
            break
    return solution[shares]
