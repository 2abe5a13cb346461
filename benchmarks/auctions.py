"""A large sealed auction beside sorting its bids."""

import numpy as np

from auction import Bids, Sealed
from benchmarks.timing import best_seconds, report

COUNT = 100_000


def sealed_auction():
    rng = np.random.default_rng(0)
    bids = Bids(np.arange(COUNT).astype(str), rng.uniform(1, 100, COUNT), rng.uniform(20, 100, COUNT))
    sorting = best_seconds(lambda: np.argsort(bids.price), 30)
    ratios = []
    for pricing in ("pay-as-bid", "last-accepted", "first-rejected", "average", "vcg"):
        rules = Sealed(demand=bids.quantity.sum() / 2, ceiling=90, pricing=pricing)
        ratios.append(f"{pricing} {best_seconds(lambda rules=rules: rules.clear(bids), 30) / sorting:.1f}")
    report(
        f"A sealed auction of {COUNT:,} divisible bids, in sorts of {1000 * sorting:.1f} ms",
        "; ".join(ratios),
        "10 or less",
    )


BENCHMARKS = [sealed_auction]
