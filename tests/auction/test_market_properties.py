"""What must hold in any market, tried on small systems that are drawn from a seed."""

from functools import cache

import numpy as np
import numpy_financial as npf
import pandas as pd
import pytest
from scipy import stats

import firmbid

SUN = [0, 0, 0, 0, 0, 0, 20, 55, 80, 93, 99, 100, 100, 99, 93, 80, 55, 20, 0, 0, 0, 0, 0, 0]
RULES = ["none", "carbon", "tariff", "two-way-cfd", "sliding-premium", "firm-energy"]
SEEDS = range(len(RULES))  # each has the next of the rules
PATHS = 8


def load_shape(rng):
    swing, peak_hour = rng.uniform(0.1, 0.3), rng.integers(11, 20)
    return (1 + swing * np.cos((np.arange(24) - peak_hour) * np.pi / 12)).tolist()


def thermal(technology, capacity_mw, fuel, **more):
    return {"technology": technology, "capacity_mw": capacity_mw, "fuel_cost_per_mwh": fuel, **more}


def renewable(technology, capacity_mw, capacity_factor, **more):
    return {"technology": technology, "capacity_mw": capacity_mw, "capacity_factor": capacity_factor, **more}


def random_group(rng, plant, capex):
    """A stock or a flow of projects, with or without debt and tax."""
    loans = [
        [],
        [{"share": 0.6, "rate_real": 0.04, "years": 8}],
        [{"dscr": 1.4, "rate_real": 0.04, "years": 8, "repayment": "sculpted"}],
    ][rng.integers(3)]
    project = {
        "plant": plant,
        "capex_per_mw": capex,
        "fixed_om_share": 0.02,
        "construction_years": int(rng.integers(3)),
        "life_years": int(rng.integers(8, 13)),
        "financing": {"cost_of_equity_real": rng.uniform(0.06, 0.1), "loans": loans, "max_gearing": 0.8},
    }
    if rng.random() < 0.5:
        project["tax"] = {"regime": "corporate", "rate": 0.3}
    supply = {"count": 8, "ready_until_year": 3} if rng.random() < 0.5 else {"per_year": 2}
    spread = {"capex_per_mw": {"distribution": "uniform", "low": 0.8 * capex, "high": 1.2 * capex}}
    return {"project": project, "spread": spread, **supply}


def random_rules(rng, kind, has_hydro):
    if kind == "none":
        return {"policies": {}}
    if kind == "carbon":
        return {"policies": {"carbon": {"kind": "carbon-price", "level": rng.uniform(10, 40), "escalation": 0.05}}}
    if kind == "tariff":
        tariff = {"kind": "feed-in-tariff", "technologies": ["solar"], "level": rng.uniform(50, 90)}
        return {"policies": {"tariff": tariff}}
    auction = {"format": "sealed", "pricing": "last-accepted", "ceiling": 150}
    procurement = {"every_years": int(rng.integers(1, 3)), "lead_years": 2}
    if kind != "firm-energy":
        contract = {"kind": kind, "technologies": ["wind", "solar"], "level": "auction", "term_years": 8}
        auction["demand"] = rng.uniform(200_000, 500_000)
        return {"policies": {"contract": contract}, "auction": auction, "procurement": procurement}
    firm = {"kind": kind, "rule": "share-of-capacity", "level": "auction", "settlement": "reliability-option"}
    policies = {
        "levy": {"kind": "levy", "level": 5},
        "thermal": {**firm, "technologies": ["coal", "gas"], "share": 0.8, "scarcity_price": 200},
    }
    if has_hydro:
        policies["hydro"] = {**firm, "technologies": ["hydro"], "share": 0.35, "scarcity_price": 200}
    procurement |= {"reserve_margin": 0.1, "existing_level": 5}
    return {"policies": policies, "auction": auction, "procurement": procurement}


def random_market(seed):
    """About 1,000 MW of demand, with thermal plants that fail, wind, sun and, in two markets of three, hydro."""
    rng = np.random.default_rng(seed)
    hydro_mw = rng.uniform(200, 700) if rng.random() < 2 / 3 else 0
    fleet = {
        "coal": {"plant": thermal("coal", rng.uniform(300, 500), rng.uniform(25, 45), units=5, availability=0.92)},
        "gas": {"plant": thermal("gas", 900 - 0.7 * hydro_mw, rng.uniform(60, 110), units=8, availability=0.95)},
        "wind": {"plant": renewable("wind", rng.uniform(50, 700), 0.3)},
        "solar": {"plant": renewable("solar", rng.uniform(50, 500), 0.2)},
    }
    if hydro_mw:
        fleet["hydro"] = {"plant": renewable("hydro", hydro_mw, 0.5, storage_hours=rng.uniform(50, 1500))}
    if rng.random() < 0.5:
        fleet["gas"]["fixed_om_per_mw"] = rng.uniform(10_000, 40_000)
    gas = thermal("gas", 50, rng.uniform(50, 110), availability=0.95)
    return {
        "study": "market",
        "currency": "USD",
        "seed": seed,
        "years": 6,
        "run_off_years": 12,
        "expectations": {"pilot_paths": 8},
        "inflation": float(rng.choice([0, 0.03])),
        "market": {
            "model": "dispatch",
            "shortage_cost": rng.uniform(400, 1500),
            "load": {"hourly": load_shape(rng)},
            "inflows": {"spread": 0.2, "persistence": 0.5},
            "weather": {"wind": {"peak_ratio": 2.5, "spread": 0.1}, "solar": {"hourly": SUN, "peak_ratio": 3.8}},
        },
        "demand": {
            "energy_mwh": 1000 * 8760,
            "growth": rng.uniform(0, 0.04),
            "growth_spread": float(rng.choice([0, 0.01])),
        },
        "fleet": fleet,
        "pipeline": {
            "gas": random_group(rng, gas, rng.uniform(400_000, 700_000)),
            "wind": random_group(rng, renewable("wind", 80, 0.35), rng.uniform(900_000, 1_500_000)),
            "solar": random_group(rng, renewable("solar", 60, 0.22), rng.uniform(500_000, 900_000)),
        },
        **random_rules(rng, RULES[seed % len(RULES)], hydro_mw > 0),
    }


def run(case, paths=PATHS):
    return firmbid.run({**case, "detail_paths": paths}, paths=paths).tables


@cache
def tables_of(seed):
    return run(random_market(seed))


def reversed_keys(value):
    if isinstance(value, dict):
        return {key: reversed_keys(value[key]) for key in reversed(value)}
    return value


def in_order(table):
    """Of rows and of columns, such that no case can change it."""
    table = table.sort_index(axis=1)
    return table.sort_values([name for name in ("path", "project") if name in table], ignore_index=True)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_order_of_keys_changes_nothing(seed):
    case = {**random_market(seed), "expectations": {"rounds": 2, "pilot_paths": 2}}
    before, after = run(case, paths=2), run(reversed_keys(case), paths=2)
    for name in ("paths", "projects"):
        # NPVs of zero are what is left of sums of millions.
        slack = {"rtol": 1e-9, "atol": 1e-3 if name == "projects" else 1e-6}
        pd.testing.assert_frame_equal(in_order(before[name]), in_order(after[name]), **slack)


def with_a_tiny_plant(case, place):
    """1 kW, or a millionth of demand, on terms unlike any other plant's."""
    if place == "fleet":
        return {**case, "fleet": {**case["fleet"], "tiny": {"plant": thermal("oil", 0.001, 15)}}}
    project = {
        "plant": thermal("oil", 0.001, 15),
        "capex_per_mw": 100_000,
        "construction_years": 1,
        "life_years": 12,
        "financing": {"cost_of_equity_real": 0.2},
    }
    premium = {"kind": "fixed-premium", "technologies": ["oil"], "level": 200}
    return {
        **case,
        "pipeline": {**case["pipeline"], "tiny": {"project": project}},
        "policies": {**case["policies"], "tiny": premium},
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_a_tiny_plant_changes_little(seed):
    """It may tip a decision on the odd path, so means may move by 1%, and by half a project of each kind."""
    place = "fleet" if seed % 2 else "pipeline"
    before, after = tables_of(seed)["paths"], run(with_a_tiny_plant(random_market(seed), place))["paths"]
    assert after["oil_energy_mwh"].min() > 0
    for name in ("spot_price", "consumer_cost_per_mwh", "system_cost_per_mwh"):
        assert after[name].mean() == pytest.approx(before[name].mean(), rel=0.01), name
    for name, project_mw in (("gas_built_mw", 50), ("wind_built_mw", 80), ("solar_built_mw", 60)):
        assert after[name].mean() == pytest.approx(before[name].mean(), abs=project_mw / 2), name


@pytest.mark.parametrize("seed", SEEDS)
def test_no_years_entrants_lose_on_average(seed):
    """By technology, they lose no more than 5% of capex, but for luck that would show once in a thousand times."""
    built = tables_of(seed)["projects"].query("status == 'built'")
    sums = built.groupby(["technology", "decision_year", "path"])[["npv", "capex"]].sum()
    cohorts = (sums["npv"] / sums["capex"]).groupby(["technology", "decision_year"]).agg(["mean", "sem", "count"])
    cohorts = cohorts[cohorts["count"] > 1]
    best_case = cohorts["mean"] + stats.t.ppf(0.999, cohorts["count"] - 1) * cohorts["sem"]
    assert best_case.min() > -0.05, cohorts


def market_without_luck(seed):
    """Plants that never fail, and sun that is the same every day. Projects have no debt or tax."""
    rng = np.random.default_rng(seed)

    def group(plant, capex):
        project = {
            "plant": plant,
            "capex_per_mw": capex,
            "construction_years": 0,
            "life_years": int(rng.integers(5, 13)),
            "financing": {"cost_of_equity": rng.uniform(0.05, 0.1)},
        }
        return {"project": project, **({"count": 20} if rng.random() < 0.5 else {"per_year": 4})}

    return {
        "study": "market",
        "currency": "USD",
        "years": 8,
        "run_off_years": 12,
        "market": {
            "model": "dispatch",
            "shortage_cost": rng.uniform(400, 1500),
            "load": {"hourly": load_shape(rng)},
            "weather": {"solar": {"hourly": SUN, "peak_ratio": max(SUN) / np.mean(SUN)}},
        },
        "demand": {"energy_mwh": 1000 * 8760, "growth": rng.uniform(0, 0.04)},
        "fleet": {
            "coal": {"plant": thermal("coal", rng.uniform(200, 500), rng.uniform(25, 45))},
            "oil": {"plant": thermal("oil", rng.uniform(400, 700), rng.uniform(120, 160))},
        },
        "pipeline": {
            "coal": group(thermal("coal", 50, rng.uniform(20, 40)), rng.uniform(1_500_000, 3_000_000)),
            "gas": group(thermal("gas", 30, rng.uniform(60, 110)), rng.uniform(400_000, 700_000)),
            "solar": group(renewable("solar", 60, 0.22), rng.uniform(500_000, 900_000)),
        },
    }


def available_mw(plant):
    """In each hour of the day."""
    shape = plant["capacity_factor"] * np.divide(SUN, np.mean(SUN)) if plant["technology"] == "solar" else np.ones(24)
    return plant["capacity_mw"] * shape


def hourly_prices(case, built, year):
    """From the merit order. After the horizon, demand and the fleet stay as they were in its last year."""
    year, market, demand = min(year, case["years"]), case["market"], case["demand"]
    plants = [each["plant"] for each in case["fleet"].values()]
    running = built[(built["first_year"] <= year) & (year <= built["last_year"])]
    plants += [case["pipeline"][technology]["project"]["plant"] for technology in running["technology"]]
    load = np.divide(market["load"]["hourly"], np.mean(market["load"]["hourly"]))
    left_mw = demand["energy_mwh"] / 8760 * (1 + demand["growth"]) ** year * load
    prices = np.zeros(24)
    for plant in sorted(plants, key=lambda each: each.get("fuel_cost_per_mwh", 0)):
        prices[left_mw > 0] = plant.get("fuel_cost_per_mwh", 0)
        left_mw = left_mw - available_mw(plant)
    prices[left_mw > 0] = market["shortage_cost"]
    return prices


def worked_npvs(case, built):
    """Of each plant that was built, as a share of its capex."""
    prices = {year: hourly_prices(case, built, year) for year in range(1, int(built["last_year"].max()) + 1)}
    shares = []
    for each in built.itertuples():
        project = case["pipeline"][each.technology]["project"]
        plant = project["plant"]
        margins = [
            365 * available_mw(plant) @ np.maximum(prices[year] - plant.get("fuel_cost_per_mwh", 0), 0)
            for year in range(int(each.first_year), int(each.last_year) + 1)
        ]
        capex = project["capex_per_mw"] * plant["capacity_mw"]
        shares.append(npf.npv(project["financing"]["cost_of_equity"], [-capex, *margins]) / capex)
    return np.array(shares)


@pytest.mark.parametrize("seed", range(10))
def test_without_luck_nobody_builds_at_a_loss(seed):
    """There is nothing to be surprised by, so no single plant may lose more than 5% of its capex."""
    case = market_without_luck(seed)
    built = run(case, paths=1)["projects"]
    npvs = worked_npvs(case, built)
    assert (built["npv"] / built["capex"]).tolist() == pytest.approx(npvs, abs=1e-6)
    assert npvs.min() > -0.05
