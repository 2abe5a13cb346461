"""With risk-neutral investors, small plants, free entry and growing demand, competition builds the least-cost fleet."""

from functools import cache

import numpy as np
import pytest
from ruamel.yaml import YAML

import firmbid
from benchmarks.pypsa_expansion import expand_elsewhere
from tests.auction.least_cost import Year, projects
from tests.support import peer, row, shared

# New MW, the mean spot price and the firm-energy price, from shared/equilibrium/README.md.
KNOWN = {
    ("energy-only", 10): ({"coal": 1291, "oil": 0}, 52.38, 0),
    ("energy-only", 20): ({"coal": 1662, "oil": 145}, 52.38, 0),
    ("sun-and-carbon", 10): ({"coal": 966, "oil": 111, "solar": 1689}, 79.73, 0),
    ("sun-and-carbon", 20): ({"coal": 1336, "oil": 471, "solar": 2059}, 79.73, 0),
    ("capacity-market", 10): ({"coal": 1362, "oil": 477}, 46.90, 5.48),
    ("capacity-market", 20): ({"coal": 1695, "oil": 879}, 46.90, 5.48),
}
SETTLED_YEARS = range(5, 21)

SUMMER = {
    "monthly": [84, 76, 86, 88, 100, 116, 130, 128, 108, 94, 84, 88],
    "hourly": [72, 68, 65, 64, 65, 69, 77, 87, 96, 104, 111, 117,
               122, 126, 129, 130, 128, 124, 119, 114, 107, 97, 87, 79],
}  # fmt: skip
TWO_PEAKS = {
    "monthly": [112, 100, 105, 96, 94, 90, 93, 95, 95, 103, 106, 114],
    "hourly": [60, 56, 54, 55, 62, 80, 108, 124, 120, 108, 100, 97,
               95, 94, 96, 103, 115, 128, 131, 122, 108, 93, 79, 67],
}  # fmt: skip
INDUSTRIAL = {
    "monthly": [101, 93, 104, 99, 102, 97, 98, 94, 100, 105, 102, 100],
    "hourly": [85, 84, 83, 84, 86, 90, 96, 102, 107, 110, 112, 113,
               111, 112, 114, 113, 110, 108, 106, 103, 99, 95, 91, 88],
}  # fmt: skip


def group(count, plant, capex_per_mw, construction_years, life_years, rate, **more):
    project = {"plant": plant, "capex_per_mw": capex_per_mw, "construction_years": construction_years}
    project |= {"life_years": life_years, "financing": {"cost_of_equity_real": rate}, **more}
    return {"count": count, "project": project}


def thermal(technology, capacity_mw, fuel_cost_per_mwh, **more):
    return {"technology": technology, "capacity_mw": capacity_mw, "fuel_cost_per_mwh": fuel_cost_per_mwh, **more}


def system(mean_mw, growth, market, old, old_growth, pipeline, **more):
    return {
        "study": "market",
        "currency": "USD",
        "seed": 1,
        "paths": 20,
        "years": 20,
        "run_off_years": max(each["project"]["life_years"] for each in pipeline),
        "market": {"model": "dispatch", **market},
        "demand": {"energy_mwh": mean_mw * 8760, "growth": growth},
        "fleet": {"old": {"plant": old, "growth": old_growth}},
        "pipeline": {each["project"]["plant"]["technology"]: each for each in pipeline},
        **more,
    }


OWN = {
    "three-thermal": system(
        600,
        "3%",
        {"shortage_cost": 600, "load": SUMMER},
        thermal("oil", 120, 95, units=20, availability="88%"),
        "-3%",
        [
            group(200, thermal("coal", 6, 18), 2_600_000, 2, 40, "6%", fixed_om_share="2%"),
            group(120, thermal("gas", 5, 52), 1_000_000, 2, 30, "6%", variable_om_per_mwh=4),
            group(160, thermal("oil", 2, 115), 450_000, 2, 25, "6%"),
        ],
    ),
    "dear-shortage": system(
        500,
        "1.5%",
        {"shortage_cost": 8000, "load": INDUSTRIAL},
        thermal("coal", 300, 70, units=30, availability="80%"),
        "-2%",
        [
            group(360, thermal("gas", 2, 40), 2_200_000, 1, 25, "10%"),
            group(100, thermal("oil", 1, 140), 500_000, 1, 25, "10%"),
        ],
        paths=60,
    ),
    "long-days": system(
        400,
        "4%",
        {
            "shortage_cost": 700,
            "load": SUMMER,
            "weather": {"solar": {"hourly": [0] * 6 + [1, 2, 3, 4, 5, 5, 5, 5, 4, 3, 2, 1] + [0] * 6, "peak_ratio": 3}},
        },
        thermal("coal", 250, 45, units=10, availability="92%", co2_t_per_mwh=1.0),
        "-5%",
        [
            group(220, thermal("gas", 5, 48, co2_t_per_mwh=0.35), 1_100_000, 0, 25, "7%"),
            group(160, thermal("oil", 2, 130, co2_t_per_mwh=0.7), 400_000, 0, 20, "7%"),
            group(160, {"technology": "solar", "capacity_mw": 15, "capacity_factor": "24%"}, 950_000, 0, 25, "5%"),
        ],
        policies={"carbon": {"kind": "carbon-price", "level": 60}},
    ),
    "reserve-margin": system(
        700,
        "2.5%",
        {"shortage_cost": 3000, "load": TWO_PEAKS},
        thermal("coal", 350, 75, units=20, availability="93%"),
        "-3%",
        [
            group(200, thermal("gas", 10, 42), 1_200_000, 2, 25, "9%"),
            group(160, thermal("oil", 8, 160), 550_000, 2, 25, "9%", fixed_om_share="1.5%"),
        ],
        policies={
            "capacity": {
                "kind": "firm-energy",
                "technologies": ["coal", "gas", "oil"],
                "rule": "share-of-capacity",
                "share": "90%",
                "level": "auction",
                "funded_by": "consumers",
            }
        },
        auction={"format": "sealed", "pricing": "last-accepted", "ceiling": 40},
        procurement={"every_years": 1, "lead_years": 2, "reserve_margin": "65%"},
    ),
}


def read(name):
    return YAML(typ="safe").load(shared(f"equilibrium/{name}.yaml"))


@cache
def own_tables(name):
    return firmbid.run(OWN[name]).tables


def yearly(tables, metric, year):
    return row(tables["yearly"], metric=metric, year=year)["mean"]


def simulated_fleet(case, tables, year):
    return {name: yearly(tables, f"{name}_new_mw", year) for name in projects(case)}


def departures(case, tables, standard_errors=0):
    """Each way in which a run of the case misses the least-cost outcome. NPV may miss by `standard_errors`."""
    least = {year: Year(case, year).least() for year in SETTLED_YEARS}
    summary = tables["summary"].set_index("metric")["mean"]
    checks = {}  # a share, and its limits
    for year in (10, 20):
        cost = Year(case, year).cost(simulated_fleet(case, tables, year))
        checks[f"cost in year {year}"] = cost / least[year].cost - 1, -0.01, 0.01
    price = np.mean([yearly(tables, "spot_price", year) for year in SETTLED_YEARS])
    checks["spot price"] = price / np.mean([each.mean_price for each in least.values()]) - 1, -0.07, 0.07
    if "auction" in case:
        firm_price = np.mean([each.firm_price for each in least.values()])
        checks["firm-energy price"] = summary["auction_price"] / firm_price - 1, -0.10, 0.10
    for name, project in projects(case).items():
        if summary[f"{name}_built_mw"] > 0:
            npv = tables["paths"][f"{name}_npv_per_mw"] / project["capex_per_mw"]
            luck = standard_errors * npv.sem()
            checks[f"NPV of {name} over capex"] = npv.mean(), -0.05 - luck, 0.15 + luck
    return [f"{name}: {share:+.1%}" for name, (share, low, high) in checks.items() if not low <= share <= high]


@pytest.mark.parametrize(("name", "year"), KNOWN)
def test_the_linear_programme_gives_the_known_answers(name, year):
    new_mw, mean_price, firm_price = KNOWN[name, year]
    problem = Year(read(name), year)
    least = problem.least()
    assert least.new_mw == pytest.approx(new_mw, abs=0.51)
    assert (least.mean_price, least.firm_price) == pytest.approx((mean_price, firm_price), abs=0.0051)
    assert problem.cost(least.new_mw) == pytest.approx(least.cost, rel=1e-7)


@pytest.mark.parametrize("name", OWN)
def test_our_own_systems_can_reach_each_years_optimum(name):
    """A year's optimum is the market's only if it never needs a plant to close, nor runs out of projects."""
    case = OWN[name]
    first_year = 1 + max(project["construction_years"] for project in projects(case).values())
    fleets = [Year(case, year).least().new_mw for year in range(first_year, 21)]
    for technology, candidates in case["pipeline"].items():
        new_mw = np.array([fleet[technology] for fleet in fleets])
        assert np.diff(new_mw).min() > -1e-6
        assert 0 < new_mw[-1] < 0.9 * candidates["count"] * candidates["project"]["plant"]["capacity_mw"]


@pytest.mark.parametrize("name", ["energy-only", "sun-and-carbon", "capacity-market"])
def test_the_shared_markets_reach_the_least_cost(name):
    assert departures(read(name), firmbid.run(shared(f"equilibrium/{name}.yaml")).tables) == []


@pytest.mark.parametrize("name", OWN)
def test_our_own_markets_reach_the_least_cost(name):
    """Where shortage is dear, a peaking plant lives on a few outages, and its mean NPV is known to 5% of capex."""
    assert departures(OWN[name], own_tables(name), standard_errors=2) == []


def test_the_market_builds_what_pypsa_would():
    peer("pypsa")
    case = OWN["long-days"]
    problem = Year(case, 20)
    keys = ("hours", "load_mw", "old_mw", "old_offer", "shortage_cost", "offers", "cost_per_mw", "output_per_mw")
    capacities, cost, mean_price = expand_elsewhere(**{key: getattr(problem, key) for key in keys})
    new_mw = dict(zip(problem.technologies, capacities, strict=True))

    least = problem.least()
    assert least.new_mw == pytest.approx(new_mw, abs=0.1)
    assert (least.cost, least.mean_price) == pytest.approx((cost, mean_price), rel=1e-5)

    tables = own_tables("long-days")
    built = simulated_fleet(case, tables, 20)
    assert problem.cost(built) == pytest.approx(cost, rel=0.01)
    assert built == pytest.approx(new_mw, abs=0.05 * sum(capacities))
    assert yearly(tables, "spot_price", 20) == pytest.approx(mean_price, rel=0.07)
