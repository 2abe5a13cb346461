from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from auction import Streams
from auction.inputs.dispatch import Dispatch
from auction.outcome import simulate
from auction.spot.arrays import FIRST_SHAPE, PRICE, TIME, Rules
from auction.spot.calendar import Years
from auction.spot.dispatching import Dispatcher
from auction.spot.weather import HOUR_MONTH, Weather
from benchmarks import pypsa_peer
from benchmarks.pypsa_peer import OneYear
from firmbid.api import prepare
from plants import Gas, Hydro, Wind
from plants.steps import MONTH_HOURS
from regulation.drought import DroughtRecord
from tests.auction.small import WIND, informed, run, system
from tests.support import QUICK, peer

RIVERS = {
    "monthly": [3, 2, 3, 4, 6, 6, 6, 5, 5, 5, 5, 4],
    "spread": 0.3,
    "persistence": 0.6,
    "el_nino": {"start_probability": 0.04, "end_probability": 0.12, "factor": 0.6},
}
MARKET = {
    "model": "dispatch",
    "shortage_cost": 1000,
    "load": {"hourly": [8] * 8 + [12] * 16},
    "inflows": RIVERS,
    "weather": {
        "wind": {
            "peak_ratio": 2,
            "spread": 0.1,
            "drought_correlation": 0.5,
            "monthly": [5, 5, 6, 5, 4, 4, 6, 5, 4, 3, 3, 4],
        }
    },
    "water_value": {"lowest": 5},
}
FLEET = {
    "hydro": {"plant": {"technology": "hydro", "capacity_mw": 120, "capacity_factor": 0.5, "storage_hours": 800}},
    "coal": {
        "plant": {"technology": "coal", "capacity_mw": 25, "units": 2, "availability": 0.9, "fuel_cost_per_mwh": 30}
    },
    "oil": {"plant": {"technology": "oil", "capacity_mw": 30, "fuel_cost_per_mwh": 150}},
}


def dispatched(**changes):
    written = {"market": MARKET, "fleet": FLEET, "years": 6, "demand": {"energy_mwh": 876_000, "growth": 0.04}}
    return system(**{**written, "expectations": QUICK, **changes})


def gas(capacity_mw):
    return Gas(capacity_mw=capacity_mw, fuel_cost_per_mwh=0)


def merit_order(offers, available_mw, demand_mw, shortage_price):
    """The price in each hour and the output (plants, hours) of plants with no storage and no equal offers."""
    price, output, left = np.full(len(demand_mw), np.nan), np.zeros_like(available_mw), demand_mw
    for plant in np.argsort(offers):
        output[plant] = np.minimum(available_mw[plant], left)
        price[left > 1e-9] = offers[plant]
        left = left - output[plant]
    return np.where(left > 1e-9, shortage_price, price), output


def test_prices_equal_pypsas_in_every_hour():
    peer("pypsa")
    year, available, demand = pypsa_peer.system()
    theirs, their_output, _ = pypsa_peer.solve_elsewhere()
    prices, output = merit_order(year.offers, available, demand, pypsa_peer.SHORTAGE_COST)
    assert (theirs < 0).any() and (theirs == pypsa_peer.SHORTAGE_COST).any() and len(np.unique(theirs)) > 35
    np.testing.assert_allclose(prices, theirs, atol=1e-6)
    np.testing.assert_allclose(output, their_output, atol=1e-4)
    np.testing.assert_allclose(year.marginal_offers(), theirs, atol=1e-6)

    # The simulator sums the hours of a period that share a price. It must give the same hours and the same revenue.
    cleared = year.cleared()
    for month in range(12):
        own = cleared.steps.month == month
        ours = np.repeat(cleared.price[own], cleared.steps.hours[own].astype(int))
        np.testing.assert_allclose(np.sort(ours), np.sort(theirs[month == HOUR_MONTH]), atol=1e-6)
    np.testing.assert_allclose(cleared.price @ cleared.output_mwh, their_output @ theirs, rtol=1e-7)
    np.testing.assert_allclose(cleared.energy_mwh, their_output.sum(axis=1), rtol=1e-7)


def test_hydro_without_storage_limits_is_one_more_offer_in_the_merit_order():
    model = Dispatch(**{**MARKET, "water_value": {"lowest": 50, "rationing_margin": 5}, "inflows": {}})
    plants = [Wind(capacity_mw=80, capacity_factor=0.5), gas(20), gas(100), Hydro(capacity_mw=40, capacity_factor=1)]
    year = OneYear.of(model, plants, [0, 30, 150, 0], 100.0)
    year.traits.mean_mw[-1], year.traits.storage_mwh[-1] = 1000.0, 1e9  # more water than a case could state
    cleared = year.cleared()
    available = np.array([40 * Weather(model, Streams(0), 1).hourly(0)[0], *np.outer([20, 100, 40], np.ones(8760))])
    prices, output = merit_order(
        np.array([0.0, 30, 150, 50]), available, np.tile(np.array(MARKET["load"]["hourly"]) * 100 / (32 / 3), 365), 1000
    )
    assert cleared.price @ cleared.output_mwh == pytest.approx(output @ prices)


def test_the_floor_the_cap_curtailment_and_shortage():
    model = Dispatch(shortage_cost=1000, cap=500, floor=-10, weather={"wind": {"peak_ratio": 3}})
    year = OneYear.of(model, [Wind(capacity_mw=400, capacity_factor=0.25), gas(50)], [-30, 40], 100.0).cleared()
    assert set(year.price) == {-10, 40, 500}
    assert ((year.served_mwh < 100 * year.steps.hours - 1e-6) == (year.price == 500)).all()
    assert ((year.output_mwh[:, 0] < year.available_mwh[:, 0] - 1e-6) == (year.price == -10)).all()


def test_weather_has_the_stated_means_seasons_and_tie_to_drought():
    model = Dispatch(**MARKET)
    weather = Weather(model, Streams(0), 3000)
    assert weather.inflow.mean(axis=0) * MONTH_HOURS / 8760 == pytest.approx(np.array(RIVERS["monthly"]) / 54, rel=0.04)
    assert weather.wetness[weather.dry].mean() / weather.wetness[~weather.dry].mean() == pytest.approx(0.6, rel=0.03)
    windiness = weather.monthly["wind"] / weather.monthly["wind"].mean(axis=0)
    assert np.corrcoef(windiness.ravel(), -np.log(weather.wetness).ravel())[0, 1] == pytest.approx(0.5, abs=0.03)
    hours = weather.hourly(7)[0]
    assert np.bincount(HOUR_MONTH, hours) / MONTH_HOURS == pytest.approx(weather.monthly["wind"][7], rel=1e-3)
    assert hours.max() <= 2


@cache
def with_a_premium(storage_hours, growth):
    hydro = {"plant": {**FLEET["hydro"]["plant"], "storage_hours": storage_hours}}
    premium = {"kind": "fixed-premium", "technologies": ["wind"], "level": 20, "funded_by": "fund", "term_years": 3}
    return informed(
        dispatched(
            fleet={**FLEET, "hydro": hydro},
            demand={"energy_mwh": 876_000, "growth": growth},
            pipeline={"wind": {"project": WIND, "count": 6}},
            policies={"premium": premium},
        )
    )


@settings(max_examples=30)
@given(st.integers(0, 10_000), st.sampled_from([0, 100, 3000]), st.sampled_from([-0.05, 0.04, 0.3]))
def test_energy_water_and_money_balance_on_every_path(path, storage_hours, growth):
    state, outcome = simulate(with_a_premium(storage_hours, growth), Streams(0, path))
    yearly, output = state.operator.yearly, state.operator.books["energy_mwh"]
    np.testing.assert_allclose(output.sum(axis=1) + yearly["unserved_mwh"], yearly["demand_mwh"], rtol=1e-8)
    np.testing.assert_allclose(
        yearly["inflow_mwh"], yearly["hydro_mwh"] + yearly["spill_mwh"] + yearly["storage_change_mwh"], rtol=1e-8
    )
    assert (
        output.min() >= -1e-6
        and yearly["lowest_reservoir_level"].min() >= 0
        and yearly["reservoir_level"].max() <= 1 + 1e-12
    )
    assert sum(outcome.balances.values()) == pytest.approx(0, abs=1e-3)
    np.testing.assert_allclose(yearly["levy"] * output.sum(axis=1), yearly["fund_payments"], rtol=1e-9)


def test_more_wind_lowers_winds_capture_price():
    def captured(capacity_mw):
        wind = {"old-wind": {"plant": {**WIND["plant"], "capacity_mw": capacity_mw}}}
        metrics = run(dispatched(fleet={**FLEET, **wind}))[1].metrics
        return metrics["wind_capture_price"], metrics["wind_capture_price"] / metrics["spot_price"]

    prices, shares = np.transpose([captured(size) for size in (10, 50, 120)])
    assert (np.diff(prices) < 0).all()
    assert shares[-1] < shares[0]


def test_entry_stops_when_it_no_longer_pays():
    wind = {**WIND, "capex_per_mw": 1.2e6, "plant": {**WIND["plant"], "capacity_mw": 4}}
    some, plenty = (
        run(dispatched(pipeline={"wind": {"project": wind, "count": count}}, expectations={}))[1] for count in (60, 200)
    )
    assert 0 < some.metrics["wind_built_mw"] == plenty.metrics["wind_built_mw"] < 240


def test_bidders_outlook_is_close_to_a_dispatch_of_the_same_fleet():
    """They try a fleet on a few hours of each period. Here it also meets every hour of 300 other years."""
    world = informed(prepare("colombia-firm-energy", {"expectations": QUICK}).variants[-1].case)
    model, layout = world.system.market, world.opening.layout
    wind, weather = layout.resources.index("wind"), Years(model, Streams(2), 300)
    for path, year in [(0, 6), (0, 15), (1, 15), (1, 25), (2, 10), (2, 25)]:
        state, _ = simulate(world, Streams(1, path))
        traits, fleets = state.expectations.traits, state.expectations.fleets(np.full(50, year), state.demand_mwh)
        bins = world.trials.close(traits, fleets, 0).mean(axis=0).T
        bins = bins[bins[:, TIME] > 0]
        columns = state.registers.columns
        fleet = columns, fleets.scale[0, columns], fleets.offer[0, columns], fleets.demand_mw[0]
        dispatcher, direct = Dispatcher(Rules.of(model)), []
        for each in range(300):
            cleared, shapes = dispatcher.run(traits, *fleet, weather.hours(each))
            worth = cleared.price * cleared.steps.hours / 8760
            direct.append((worth.sum(), worth @ shapes[wind]))
        outlook = bins[:, PRICE].sum(), bins[:, PRICE] / bins[:, TIME] @ bins[:, FIRST_SHAPE + wind]
        assert outlook == pytest.approx(np.mean(direct, axis=0), rel=0.1)


@pytest.mark.parametrize("size_mw", [1.0, 30.0, 300.0])
def test_the_joint_rule_agrees_with_a_linear_program(size_mw):
    rng, months = np.random.default_rng(1), 60
    hours, inflow, wind = np.full(months, 730.0), rng.lognormal(0, 0.6, months) * 73_000, rng.uniform(0.2, 1.8, months)

    def guarantee(supply):
        """Variables: the steady output, then the store at each month's end. Water may be spilled."""
        balance = np.column_stack([hours, np.eye(months) - np.eye(months, k=-1)])
        bounds = [(0, None)] + [(0, 1e5)] * months
        return -linprog(-np.eye(months + 1)[0], balance, supply + 1e5 * np.eye(months)[0], bounds=bounds).fun

    record = DroughtRecord(hours[None], inflow[None], 1e5, {"wind": wind[None]})
    assert record.added_mw("wind", np.array([size_mw]))[0] == pytest.approx(
        guarantee(inflow + size_mw * wind * hours) - guarantee(inflow)
    )
