"""The sizing study against Aquila (2019), windpowerlib and pvlib, and hybrids in markets."""

import numpy as np
import pandas as pd
import pytest

import firmbid
from auction.spot.calendar import Years, with_blends
from auction.streams import Streams
from auction.world import world_of
from finance import lcoe
from firmbid.api import prepare
from firmbid.studies.sizing.mixes import value_energy
from plants.steps import MONTH_HOURS
from plants.turbines import CATALOGUE
from plants.yields import Panels
from tests.support import QUICK, ROOT, peer, row, shared, wind_valuation

PRINTED = pd.read_csv(ROOT / "tests/published/brazil_hybrid_optimum.csv")
POINTS = pd.read_csv(ROOT / "cases/brazil-hybrid-published/design_points.csv")
SITE = {"wind_speed": [6] * 12, "irradiation": [5.5] * 12, "roughness_m": 0.05}


def one_site(site, **changes):
    return {"site_table": None, "sites.here": {**SITE, **site}, "allowed_turbines": ["enercon-3mw"], **changes}


def test_the_published_optima_and_prices():
    found = firmbid.run("brazil-hybrid-published").tables["optimum"]
    assert list(found["site"]) == list(PRINTED["site"])
    assert list(found["co2_weight"]) == pytest.approx(list(PRINTED["co2_weight"]))
    for ours, theirs, within in [
        ("lcoe", "lcoe_brl_mwh", 0.002),
        ("energy_mwh", "energy_mwh", 0.01),
        ("min_price", "min_price_hybrid", 0.012),
        ("min_price_wind", "min_price_wind", 0.012),
        ("min_price_solar", "min_price_pv", 0.012),
    ]:
        assert list(found[ours]) == pytest.approx(list(PRINTED[theirs]), rel=within), ours


def test_the_published_lcoe_cells_but_those_of_two_sites():
    bare = {"project.insurance_share": 0, "project.charges": {}, "land.lease_per_km2": 0}
    case = prepare("brazil-hybrid", bare).variants[0].case
    ours = np.array([value_energy(case, each.wind_share, each.energy_mwh)["lcoe"] for each in POINTS.itertuples()])
    close = np.abs(ours / POINTS["lcoe"] - 1) < 0.005
    assert (close.sum(), set(POINTS["site"][~close])) == (92, {"Jundiaí-SP", "Laguna-SC"})


def test_the_published_yields():
    sites = prepare("brazil-hybrid").variants[0].case._sites
    printed = POINTS.set_index(["wind_share", "site"])["energy_mwh"]
    wind, solar = (
        pd.Series({name: 30 * MONTH_HOURS @ output(site) for name, site in sites.items()}) / printed[share] - 1
        for share, output in (
            (1, lambda site: site.wind(CATALOGUE["enercon-3mw"], "published", 0.07)),
            (0, lambda site: site.solar(Panels())),
        )
    )
    assert set(wind.index[wind.abs() > 0.0025]) == {
        "Bragança Paulista-SP",
        "Jundiaí-SP",
        "Montes Claros-MG",
        "Parnaíba-PI",
        "Xique-Xique-BA",
    }
    assert solar.between(-0.0085, -0.0045).all()


def test_the_default_chooses_whole_turbines_and_adds_its_parts():
    tables = firmbid.run("brazil-hybrid", {"allowed_turbines": ["enercon-3mw"]}).tables
    best = row(tables["optimum"], site="Araripina-PE")
    wind, solar = (row(tables["mixes"], site="Araripina-PE", wind_share=share)["energy_mwh"] for share in (1, 0))
    assert len(tables["optimum"]) == 12
    assert (tables["optimum"]["turbines"] % 1 == 0).all()
    assert wind / 137_560 == pytest.approx(0.92, abs=0.005)
    assert best["energy_mwh"] == pytest.approx(best["wind_share"] * wind + (1 - best["wind_share"]) * solar)
    assert tables["monthly"].query("site == 'Araripina-PE'")["energy_mwh"].sum() == pytest.approx(best["energy_mwh"])


@pytest.mark.parametrize("surface", [None, {}])
def test_weights_and_objectives_are_the_users(surface):
    def share(**changes):
        return firmbid.run("brazil-hybrid", one_site({}, surface=surface, **changes)).tables["optimum"]["wind_share"][0]

    assert share(weights=[1, 0]) == 0
    assert share(objectives=["firm_energy_mwh", "min_price"], weights=[1, 2]) >= (1 if surface is None else 0.95)
    assert 0 < share(weights=[1, 1]) < share(weights=[1, 4]) < 1


def test_a_turbine_of_ones_own_and_the_lcoe_by_hand():
    flat = {"rating_mw": 15, "swept_area_m2": 1e4, "hub_height_m": 100, "power_kw": [15000] * 5, "cut_out_m_s": 50}
    mixes = firmbid.run("brazil-hybrid", one_site({}, turbines={"mine": flat}, allowed_turbines=["mine"])).tables[
        "mixes"
    ]
    wind, capex = row(mixes, turbines=2), 30 * 3_918_623.32
    energy_mwh = 30 * 8760 * 0.93
    yearly = 0.023 * capex + 5.316 * 30_000 + 0.07 * energy_mwh + 69.73 * 297
    assert wind["lcoe"] == pytest.approx(float(lcoe(0.0619, [capex, *[yearly] * 20], [0, *[energy_mwh] * 20])))


def test_hourly_wind_agrees_with_windpowerlib():
    peer("windpowerlib")
    from windpowerlib import power_output, wind_speed

    path, turbine = shared("data/colombia/open_meteo_uribia_wind_2023.csv"), CATALOGUE["enercon-3mw"]
    series = {"file": path, "column": "wind_speed_10m", "unit": "km/h", "timezone": "America/Bogota"}
    hub = wind_speed.logarithmic_profile(pd.read_csv(path)["wind_speed_10m"] / 3.6, 10, 135, 0.05)
    theirs = power_output.power_curve(
        hub, pd.Series([*range(21), 25]), pd.Series([*turbine.curve_mw, turbine.curve_mw[-1]])
    )
    changes = one_site({"wind_speed": series}, wind_losses=0)
    ours = prepare("brazil-hybrid", changes).variants[0].case._sites["here"].wind(turbine, "weibull", 0)
    np.testing.assert_allclose(3 * ours.values, theirs, atol=1e-9)
    assert row(firmbid.run("brazil-hybrid", changes).tables["mixes"], turbines=10)["energy_mwh"] == pytest.approx(
        10 * theirs.sum()
    )


def recife(**more):
    path = shared("data/brazil/inmet_recife_A301_hourly_2019.csv")
    return {
        "file": path,
        "column": "RADIACAO",
        "unit": "kJ/m2",
        "gaps": "zero",
        "stamped_at": "end",
        "timezone": "America/Recife",
        **more,
    }


def test_tilt_and_tracking_on_a_real_station():
    peer("pvlib")

    def kwh_m2(**mount):
        site = {"irradiation": recife(), "mount": {"latitude": -8.06, "longitude": -34.96, **mount} if mount else None}
        return prepare("brazil-hybrid", one_site(site)).variants[0].case._sites["here"].irradiance_kw_m2.values.sum()

    assert kwh_m2() == pytest.approx(2011, abs=1)  # the file's check value
    assert kwh_m2(tilt=0) == pytest.approx(2011, rel=0.005)
    assert kwh_m2(tilt=60) < 0.85 * 2011
    assert 1.12 < kwh_m2(tracking=True) / 2011 < 1.3  # the usual gain of one axis
    with pytest.raises(firmbid.InputError, match="shines at night"):
        kwh_m2(longitude=100)


def hours_file(folder, **columns):
    pd.DataFrame(columns, index=pd.date_range("2023-01-01", periods=8760, freq="h", name="time")).to_csv(
        path := folder / "hours.csv"
    )
    return {"file": path, "timezone": "UTC"}


def test_hourly_records_are_curtailed_hour_by_hour(tmp_path):
    """Every other hour has 15 MW of wind and 11.25 of sun behind 20 MW, and the rest have nothing."""
    source = hours_file(tmp_path, wind=[15, 0] * 4380, sun=[750, 0] * 4380)
    site = {
        "wind_speed": {**source, "column": "wind", "unit": "m/s"},
        "irradiation": {**source, "column": "sun", "unit": "W/m2"},
        "height_m": 100,
    }
    turbine = {"rating_mw": 15, "swept_area_m2": 1e4, "hub_height_m": 100, "power_kw": [0, 0, 0, 0, 15000]}
    panels = {"rating_w": 200, "area_m2": 1, "efficiency": 0.2, "performance_ratio": 1}
    changes = one_site(
        site, turbines={"t": turbine}, allowed_turbines=["t"], wind_losses=0, panels=panels, connection_mw=20
    )
    mix = row(firmbid.run("brazil-hybrid", changes).tables["mixes"], turbines=1)
    assert (mix["energy_mwh"], mix["curtailed_mwh"]) == pytest.approx((20 * 4380, 6.25 * 4380))


def test_a_missing_speed_stops_the_run_unless_it_is_filled(tmp_path):
    speeds = {**hours_file(tmp_path, wind=[8, np.nan, *[9] * 8758]), "unit": "m/s"}
    with pytest.raises(firmbid.InputError, match=r"hours.csv.*column 'wind'.*2023-01-01 01:00"):
        prepare("brazil-hybrid", one_site({"wind_speed": speeds}))
    filled = prepare("brazil-hybrid", one_site({"wind_speed": {**speeds, "gaps": "linear"}}))
    assert filled.variants[0].case._sites["here"].speed_m_s.values[1] == 8.5
    assert "filled linearly" in filled.inputs.warnings[0]


@pytest.mark.parametrize(
    ("case", "changes", "message"),
    [
        ("brazil-hybrid", one_site({"pressure_hpa": 101_000}), "sites.here.pressure_hpa: .* 1 hPa is 100 Pa"),
        ("brazil-hybrid", one_site({"temperature_c": [298] * 12}), "sites.here.temperature_c.0: 298 is out of range"),
        ("brazil-hybrid", one_site({"shear_exponent": 0.14}), "exactly one of roughness_m and shear_exponent"),
        ("brazil-hybrid", {"allowed_turbines": ["enercon-3m"]}, "Did you mean 'enercon-3mw'"),
        ("brazil-hybrid", {"capacity_mw": 1}, "capacity_mw: No allowed turbine"),
        ("brazil-hybrid-published", {"connection_mw": 20}, "connection_mw: surface.points holds"),
        ("brazil-auction", {"pipeline.hybrid.project.plant.wind.capacity_factor": 35}, "write 35% or 0.35"),
    ],
)
def test_bad_input_names_its_place(case, changes, message):
    with pytest.raises(firmbid.InputError, match=message):
        prepare(case, changes)


def test_hybrids_win_in_brazil_and_keep_to_their_connection():
    case = prepare("brazil-auction").variants[0].case
    plant = case.pipeline["hybrid"].project.plant
    world, years = world_of(case), Years(case.market, Streams(1), 60)
    blends, own = world.opening.layout.blends, world.profile("pipeline.hybrid").shape
    output_mw = plant.mean_mw * np.array([with_blends(years.hours(year), blends).shapes[own] for year in range(60)])
    assert output_mw.max() <= 240 + 1e-9
    assert output_mw.mean() == pytest.approx(plant.mean_mw.item(), rel=0.03)
    projects = firmbid.run("brazil-auction", {"scenarios": {}, "expectations": QUICK}, paths=2).tables["projects"]
    assert len(projects.query("technology == 'hybrid' and status == 'built'")) > 0


def test_a_hybrid_is_valued_as_its_parts_are(tmp_path):
    market = {
        "model": "seasonal",
        "season": [70] * 12,
        "persistence": 0.5,
        "spread": 0.3,
        "within_month": list(range(1, 9)),
    }
    market["output_within_month"] = {"solar": list(range(8, 0, -1))}
    wind, solar = ({"capacity_factor": factor, "monthly_output": list(range(1, 13))} for factor in (0.4, 0.2))
    plants = [
        {"technology": "hybrid", "capacity_mw": 100, "wind_share": 0.7, "wind": wind, "solar": solar},
        {"technology": "wind", "capacity_mw": 70, **wind},
        {"technology": "solar", "capacity_mw": 30, **solar},
    ]
    changes = {"market": market, "risk": {"analyses": []}, "paths": 20}
    both, *apart = (
        firmbid.run(wind_valuation(), {**changes, "project.plant": each}, out=tmp_path / "out").tables["metrics"][
            "npv"
        ][0]
        for each in plants
    )
    assert both == pytest.approx(sum(apart))
