"""Every market run sets expected beside realised NPV, and says first if they part."""

import json
import re

import numpy as np
import pytest
from scipy import stats

import firmbid
from tests.support import row

PATHS = 16
DISTRUST = "not to be trusted"


def group(plant, capex, **more):
    project = {
        "plant": plant,
        "capex_per_mw": capex,
        "construction_years": 0,
        "life_years": 10,
        "financing": {"cost_of_equity": "8%"},
    }
    return {"project": project, "per_year": 2, **more}


def market(wind, **more):
    """Coal sets a price of 40 by night and gas one of 90 by day, until there is much wind."""
    return {
        "study": "market",
        "currency": "USD",
        "paths": PATHS,
        "detail_paths": PATHS,
        "years": 8,
        "run_off_years": 10,
        "market": {
            "model": "dispatch",
            "shortage_cost": 500,
            "load": {"hourly": [80] * 12 + [120] * 12},
            "weather": {"wind": {"peak_ratio": 2, "spread": "20%"}, "solar": {"peak_ratio": 2, "spread": "20%"}},
        },
        "demand": {"energy_mwh": 1000 * 8760},
        "fleet": {
            "coal": {"plant": {"technology": "coal", "capacity_mw": 850, "fuel_cost_per_mwh": 40}},
            "gas": {"plant": {"technology": "gas", "capacity_mw": 600, "fuel_cost_per_mwh": 90}},
        },
        "pipeline": {"wind": wind},
        **more,
    }


def wind_plant(capacity_mw):
    return {"technology": "wind", "capacity_mw": capacity_mw, "capacity_factor": 0.4}


@pytest.fixture(scope="module")
def sound():
    """Two technologies in two cohorts, of which each path builds a different amount."""
    dearer = {"capex_per_mw": {"distribution": "uniform", "low": 1_000_000, "high": 2_000_000}}
    solar = group({"technology": "solar", "capacity_mw": 20, "capacity_factor": 0.2}, 600_000)
    case = market(group(wind_plant(20), 1_200_000, spread=dearer))
    return firmbid.run(case, {"pipeline.solar": solar})


# Demand shrinks fast. The first pilot paths take it to last, and build too much. Owners who learn only from those
# expect rivals who never come. Without a little luck in demand, the rounds would go on until they repeat.
SHRINKING = {"energy_mwh": 1000 * 8760, "growth": "-10%", "growth_spread": "0.1%"}
CHANGING = market(group(wind_plant(150), 500_000), demand=SHRINKING)


@pytest.fixture(scope="module")
def wrong():
    return firmbid.run(CHANGING, {"expectations.rounds": 1}, paths=6)


def built(result):
    projects = result.tables["projects"].query("status == 'built'")
    return projects.assign(from_year=projects["decision_year"] // 5 * 5)


def gap_of(projects):
    return (projects["npv"].sum() - projects["expected_npv"].sum()) / projects["capex"].sum()


def test_the_table_follows_from_the_projects(sound):
    table, cohorts = sound.tables["self_check"], built(sound).groupby(["technology", "from_year"])
    assert len(table) == len(cohorts) == 4
    for (technology, from_year), own in cohorts:
        wanted = {
            "to_year": from_year + 4,
            "paths": own["path"].nunique(),
            "built_mw": own["capacity_mw"].sum() / PATHS,
            "expected": own["expected_npv"].sum() / own["capex"].sum(),
            "misjudged": 0,
            "realised": own["npv"].sum() / own["capex"].sum(),
            "gap": gap_of(own),
        }
        found = row(table, technology=technology, from_year=from_year)
        assert {name: found[name] for name in wanted} == pytest.approx(wanted)


def test_the_interval_is_that_of_a_jackknife_over_paths(sound):
    """Plants of one path share their weather, so they count as one draw. The two methods agree to first order."""
    for (technology, from_year), own in built(sound).groupby(["technology", "from_year"]):
        without_one = [gap_of(own[own["path"] != path]) for path in own["path"].unique()]
        count = len(without_one)
        half = stats.t.ppf(0.975, count - 1) * np.sqrt((count - 1) * np.var(without_one))
        found = row(sound.tables["self_check"], technology=technology, from_year=from_year)
        assert (gap_of(own) - found["low"], found["high"] - gap_of(own)) == pytest.approx((half, half), rel=0.05)


def test_owners_who_are_right_raise_no_alarm(sound):
    assert all(abs(gap_of(own)) < 0.05 for _, own in built(sound).groupby(["technology", "from_year"]))
    assert set(sound.tables["self_check"]["verdict"]) == {"agrees"}
    assert not any(DISTRUST in each for each in sound.findings)


def test_the_first_finding_says_when_owners_are_wrong(wrong):
    first = built(wrong).query("from_year == 0")
    assert all(abs(gap_of(own)) > 0.05 for _, own in first.groupby("path"))
    assert row(wrong.tables["self_check"], from_year=0)["verdict"] == "parts"
    assert DISTRUST in wrong.findings[0]
    assert not any("owners make what they expected" in each for each in wrong.findings)


def test_the_remedy_that_the_finding_names_works(wrong):
    assert "expectations.rounds" in wrong.findings[0]
    result = firmbid.run(CHANGING, paths=6)
    assert all(abs(gap_of(own)) < 0.05 for _, own in built(result).groupby("from_year"))
    assert DISTRUST not in result.findings[0]


@pytest.mark.parametrize("error", ["capex_error", "yield_error"])
def test_stated_misjudgements_raise_no_alarm(error):
    """A project barely pays, so it is the optimists who build, and they make far less than they expect."""
    result = firmbid.run(market(group(wind_plant(5), 1_450_000, **{error: "20%"})))
    for from_year, own in built(result).groupby("from_year"):
        found = row(result.tables["self_check"], from_year=from_year)
        assert gap_of(own) < -0.05
        assert found["misjudged"] + found["gap"] == pytest.approx(gap_of(own))
        assert found["verdict"] == "agrees"
    assert not any(DISTRUST in each for each in result.findings)


def test_the_report_leads_with_the_warning_and_has_the_chart(wrong, tmp_path):
    page = (wrong.save(tmp_path) / "report.html").read_text(encoding="utf-8")
    assert DISTRUST in re.search(r"<li>(.*?)</li>", page, re.DOTALL)[1]
    figures = map(json.loads, re.findall(r'<script type="application/json">(.*?)</script>', page))
    (chart,) = (each for each in figures if each["layout"]["title"]["text"].startswith("Expected and realised NPV"))
    bars = {trace["name"]: dict(zip(trace["x"], trace["y"], strict=True)) for trace in chart["data"]}
    sums = built(wrong).groupby("from_year")[["expected_npv", "npv", "capex"]].sum()
    for name, column in (("expected", "expected_npv"), ("realised", "npv")):
        wanted = {f"wind {year}-{year + 4}": 100 * share for year, share in (sums[column] / sums["capex"]).items()}
        assert bars[name] == pytest.approx(wanted, rel=1e-5)
