"""Markets whose prices move in steps, each with an answer that is plain by hand."""

import numpy as np
import pytest

import firmbid
from tests.support import row

GAS = {"technology": "gas", "capacity_mw": 1500, "fuel_cost_per_mwh": 90}
FLAT = {
    "study": "market",
    "currency": "USD",
    "paths": 2,
    "years": 2,
    "run_off_years": 10,
    "market": {"model": "dispatch", "shortage_cost": 1000},
    "demand": {"energy_mwh": 1000 * 8760},
    "fleet": {"gas": {"plant": GAS}},
}


def project(plant, capex_per_mw):
    return {"plant": plant, "capex_per_mw": capex_per_mw, "life_years": 10, "financing": {"cost_of_equity": 0}}


@pytest.mark.parametrize("storage_hours", [0, 24, 100])
def test_a_river_with_little_storage_displaces_gas_and_does_not_spill(storage_hours):
    river = {"technology": "hydro", "capacity_mw": 400, "capacity_factor": 0.5, "storage_hours": storage_hours}
    summary = firmbid.run(FLAT, {"fleet.river": {"plant": river}}).tables["summary"]
    assert row(summary, metric="spill_mwh")["mean"] == pytest.approx(0, abs=1e-3)
    # The reservoir may end fuller or emptier than it began, by no more than it holds.
    assert row(summary, metric="hydro_energy_mwh")["mean"] == pytest.approx(200 * 8760, abs=200 * storage_hours + 1)
    assert row(summary, metric="spot_price")["mean"] == pytest.approx(90)


def test_a_profit_that_only_the_size_of_plants_protects_is_pointed_out():
    """Three plants of 300 MW leave gas at the margin. A fourth would bring the price down to their own cost."""
    coal = project({"technology": "coal", "capacity_mw": 300, "fuel_cost_per_mwh": 30}, 60 * 8760 * 10 / 2)
    result = firmbid.run(FLAT, {"pipeline.coal": {"count": 6, "project": coal}})
    assert row(result.tables["summary"], metric="coal_built_mw")["mean"] == 900
    assert any("coal plants expect an NPV of 100% of capex while" in each for each in result.findings)


def test_owners_foresee_that_demand_will_outgrow_the_certificates():
    """The one farm makes a surplus of a tenth in year 1, at half the buy-out. Demand then grows by a tenth a year."""
    wind = project({"technology": "wind", "capacity_mw": 242, "capacity_factor": 0.5}, 1e6)
    changes = {
        "demand.growth": 0.1,
        "market.weather.wind": {"peak_ratio": 1},
        "pipeline.wind": {"project": wind},
        "policies.quota": {"kind": "certificates", "level": 40, "obligation": 0.1, "technologies": ["wind"]},
    }
    built = row(firmbid.run(FLAT, changes).tables["projects"], path=0)
    revenue = 121 * 8760 * (90 + np.array([20, *[40] * 9]))
    assert built["expected_npv"] == pytest.approx(revenue.sum() - 242e6)
    assert built["npv"] == pytest.approx(built["expected_npv"])


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"market.sites.coast": {"peak_ratio": 2}}, "No plant is at market.sites.coast"),
        ({"pipeline.gas": {"per_year": 0, "project": project(GAS, 1)}}, "pipeline.gas has no project"),
        ({"pipeline.gas": {"ready_from_year": 2, "project": project(GAS, 1)}}, "No project of pipeline.gas could"),
    ],
)
def test_a_key_with_no_effect_is_a_warning(changes, warning):
    assert any(warning in each for each in firmbid.run(FLAT, changes).warnings)


def test_nothing_is_built_under_a_price_cap_of_zero():
    result = firmbid.run(FLAT, {"market.cap": 0, "pipeline.gas": {"project": project(GAS, 1000)}})
    assert row(result.tables["summary"], metric="gas_built_mw")["mean"] == 0


def test_others_take_the_place_of_entrants_whose_cost_proves_too_high():
    """Nine plants of 110 MW leave gas at the margin, and a tenth would not. At that price, a third of them abandon."""
    capex = 60 * 8760 * 10 / 1.1
    coal = project({"technology": "coal", "capacity_mw": 110, "fuel_cost_per_mwh": 30}, capex)
    changes = {"years": 1, "paths": 3, "pipeline.coal": {"count": 40, "cost_risk": 0.3, "project": coal}}
    projects = firmbid.run(FLAT, changes).tables["projects"]
    built = projects[projects["status"] == "built"]
    assert list(built.groupby("path").size()) == [9, 9, 9]
    assert (built["npv"] >= 0).all()
    assert (projects["status"] == "abandoned").any()


@pytest.mark.parametrize(("steps", "closed_mw"), [(None, 600), (2, 1000)])
def test_a_fleet_without_units_closes_in_parts(steps, closed_mw):
    """Wind earns nothing while it covers the 1,000 MW of demand. At 70% it makes 980 MW once 600 MW have closed."""
    plant = {"technology": "wind", "capacity_mw": 2000, "capacity_factor": 0.7}
    wind = {"plant": plant, "fixed_om_per_mw": 50_000, "closing_steps": steps}
    result = firmbid.run(FLAT, {"market.weather.wind": {"peak_ratio": 1}, "fleet.wind": wind})
    assert row(result.tables["summary"], metric="wind_closed_mw")["mean"] == pytest.approx(closed_mw)
    assert f"closes {closed_mw:,} MW of wind" in result.findings[0]


def test_a_plant_that_an_auction_counts_on_leaves_only_when_the_next_delivers():
    """Old gas earns nothing towards its fixed costs. New gas can replace it from year 3, and not before."""
    firm = {
        "kind": "firm-energy",
        "rule": "share-of-capacity",
        "share": 1,
        "level": "auction",
        "funded_by": "consumers",
    }
    changes = {
        "years": 4,
        "fleet.gas.fixed_om_per_mw": 50_000,
        "pipeline.new": {"count": 5, "project": project({**GAS, "capacity_mw": 250}, 876_000)},
        "policies.firm": firm,
        "auction": {"format": "sealed", "ceiling": 40},
        "procurement": {"lead_years": 2, "existing_level": 0, "reserve_margin": 0.2},
    }
    summary = firmbid.run(FLAT, changes).tables["summary"]
    assert row(summary, metric="gas_closed_mw")["mean"] == pytest.approx(1500)
    assert row(summary, metric="gas_built_mw")["mean"] == 1250
    assert row(summary, metric="firm_shortfall_mwh")["mean"] == 0


def test_a_cost_that_the_run_off_drives_is_pointed_out():
    """Gas sets the price, and its fuel rises by a tenth a year from 90."""
    result = firmbid.run(FLAT, {"fleet.gas.plant.fuel_escalation": 0.1, "social_discount_rate_real": 0})
    whole = 90 * np.mean(1.1 ** np.arange(12))
    assert any(f"94.50 USD/MWh within the horizon, and {whole:.2f} with" in each for each in result.findings)
