"""The subsidy knapsack beside a loop over SciPy's integer solver."""

import time
import tracemalloc

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from benchmarks.timing import report
from firmbid.api import prepare
from firmbid.studies.subsidy.options import Options
from regulation.subsidy.selection import best_selections


def by_milp(groups, budget):
    """The best benefit, at zero gap."""
    if not groups:
        return 0.0
    cost, benefit = (np.concatenate(part) for part in zip(*groups, strict=True))
    member = np.repeat(np.eye(len(groups)), [len(each) for each, _ in groups], axis=1)
    limits = LinearConstraint(np.vstack([cost, member]), ub=[budget, *[1] * len(groups)])
    found = milp(
        -benefit, constraints=limits, integrality=np.ones(len(cost)), bounds=Bounds(0, 1), options={"mip_rel_gap": 0}
    )
    return benefit @ found.x.round()


def benefit_of(groups, choices):
    return sum(benefit[each] for (_, benefit), each in zip(groups, choices, strict=True) if each >= 0)


def random_groups(count, seed, sizes=11):
    """Projects like Nicaragua's: a large benefit for building, and a small one for each size."""
    rng = np.random.default_rng(seed)
    step = np.linspace(0, 1, sizes)
    return [
        (rng.uniform(5e4, 9e5) * np.exp(rng.uniform(0.1, 1) * step), rng.uniform(10, 110) + rng.uniform(0.2, 4) * step)
        for _ in range(count)
    ]


def allocations():
    variants = prepare("nicaragua-hydro-subsidy").variants
    budgets, problems = np.unique([each.case.budget for each in variants]), []
    for case in (each.case for each in variants if each.case.budget == budgets[0]):
        options = Options(case, case._candidates)
        problems += [options.groups(options.allowed(*options.needs(factor)))[0] for factor in options.cost_factors()]
    start = time.perf_counter()
    ours = [best_selections(groups, budgets) for groups in problems]
    middle = time.perf_counter()
    theirs = [[by_milp(groups, budget) for budget in budgets] for groups in problems]
    seconds = middle - start, time.perf_counter() - middle
    gap = np.subtract(
        theirs, [[benefit_of(groups, each) for each in own] for groups, own in zip(problems, ours, strict=True)]
    )
    measured = (
        f"{seconds[0]:.1f} s; milp {seconds[1]:.0f} s; ratio {seconds[1] / seconds[0]:.0f}; largest difference "
        f"{np.abs(gap).max():.1g}"
    )
    report(f"{gap.size:,} allocations", measured, "10 or more")


def many_projects():
    groups = random_groups(500, 0)
    tracemalloc.start()
    start = time.perf_counter()
    best_selections(groups, np.array([2e7, 1e8, 2e8, 3e8]))
    seconds, peak = time.perf_counter() - start, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    report(
        "500 projects of 11 sizes, under four budgets",
        f"{seconds:.1f} s, {peak / 1e6:.0f} MB allocated at peak",
        "1 GB or less",
    )


BENCHMARKS = [many_projects, allocations]
