import numpy as np
import pytest

from benchmarks.subsidy import benefit_of, by_milp, random_groups
from regulation.subsidy.priority import Criterion, priorities
from regulation.subsidy.selection import _best_of_many, best_selections, in_order
from regulation.subsidy.viability import Builds, Terms
from tests.auction.small import WIND, run, system


def cost_of(groups, choices):
    return benefit_of([(benefit, cost) for cost, benefit in groups], choices)


@pytest.mark.parametrize("seed", range(12))
def test_both_solvers_match_milp(seed):
    groups, budgets = random_groups(3 + 2 * seed, seed, sizes=1 + seed), np.array([1e4, 7e5, 3e6, 1e9])
    for budget, choices in zip(budgets, best_selections(groups, budgets), strict=True):
        best = by_milp(groups, budget)
        for found in (choices, _best_of_many(groups, budget)):
            assert benefit_of(groups, found) == pytest.approx(best, abs=1e-5)
            assert cost_of(groups, found) <= budget


def test_five_hundred_projects_match_milp():
    groups = random_groups(500, 1)
    (found,) = best_selections(groups, np.array([6e7]))
    assert benefit_of(groups, found) == pytest.approx(by_milp(groups, 6e7), abs=1e-4)
    assert cost_of(groups, found) <= 6e7


def test_free_options_and_no_options():
    assert best_selections([(np.zeros(2), np.array([1.0, 2]))], np.zeros(1)).tolist() == [[1]]
    assert best_selections([], np.ones(1)).shape == (1, 0)


def test_a_ranking_skips_what_does_not_fit_or_is_excluded():
    assert in_order(np.arange(5), np.array([6, 5, np.nan, 1, 3]), np.array([0, 1, 2, 0, 4]), 10) == [0, 4]


@pytest.mark.parametrize(("p", "distances"), [(1, [2, 1.5, 1]), (2, [2, 1.25**0.5, 1]), (np.inf, [2, 1, 1])])
def test_distances_to_the_ideal(p, distances):
    criteria = {"a": Criterion(more={"x": 1}, weight=2), "b": Criterion(less={"x": 1})}
    assert priorities(criteria, {"x": np.array([0.0, 5, 10])}, p)[0] == pytest.approx(distances)


def test_the_least_subsidy_by_equity_npv():
    one = np.ones(1)
    builds = Builds(
        1000 * one, 0 * one, 0 * one, 0 * one, 0.02 * one, 100 * one, np.full((20, 1), 100.0), np.zeros((20, 1))
    )
    terms = Terms(viability="equity-npv", discount_rate=0.1, loan_rate=0.1)
    residual = 240 * 5 / 25 + 760 * 30 / 50
    assert terms.least_subsidy(builds) == pytest.approx(1000 - 80 * (1 - 1.1**-20) / 0.1 - residual / 1.1**20)


def test_a_yearly_budget_builds_plants_through_the_ledger():
    """A plant earns 5 × 4,380 × 60 per MW, so each needs 4 million, and one fits in a year."""
    plant = {
        "technology": "small-hydro",
        "capacity_mw": 20,
        "head_m": 100,
        "efficiency": 1,
        "duration_curve": [[0, 10 / 0.981], [1, 10 / 0.981]],
    }
    project = {**WIND, "plant": plant, "capex_per_mw": 1_314_000 + 200_000}
    built = system(
        years=2,
        market={"model": "flat", "price": 60},
        fleet={"hydro": {"plant": {"technology": "hydro", "capacity_mw": 20, "capacity_factor": 0.5}}},
    ).replace(
        auction=None,
        pipeline={name: {"project": project} for name in "abc"}
        | {"hopeless": {"project": {**project, "capex_per_mw": 6e6}}},
        policies={"fund": {"kind": "subsidy-budget", "budget": 7e6, "priorities": {"a": 0.5, "c": 2}}},
    )
    state, outcome = run(built)
    projects = outcome.records["projects"]
    assert [(each["project"], each["decision_year"], each["route"]) for each in projects] == [
        ("b-1", 1, "grant"),
        ("c-1", 0, "grant"),
    ]
    assert [each[name] for each in projects for name in ("npv", "expected_npv")] == pytest.approx([0] * 4, abs=0.01)
    assert state.ledger.entries["generators", "government", "grants received"][:3] == pytest.approx([-4e6, -4e6, 0])


def test_a_small_hydro_plant_bids_in_an_auction():
    plant = {
        "technology": "small-hydro",
        "capacity_mw": 9.81,
        "head_m": 100,
        "efficiency": 1,
        "duration_curve": [[0, 20], [0.5, 10], [1, 0]],
    }
    built = system().replace(
        market={"model": "flat", "price": 60},
        pipeline={"river": {"project": {**WIND, "plant": plant, "capex_per_mw": 3_285_000}}},
        policies={"contract": {"kind": "two-way-cfd", "level": "auction", "technologies": ["small-hydro"]}},
        auction={"format": "sealed", "demand": 1000, "ceiling": 200},
    )
    (project,) = run(built)[1].records["projects"]
    assert project["awarded_level"] == pytest.approx(3_285_000 / (5 * 0.75 * 8760))
