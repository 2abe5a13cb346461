import numpy as np
import pytest
from pydantic import ValidationError

from plants import Gas, Project, Steps, Wind
from plants.air import air_density_kg_m3
from plants.operation import operate
from plants.plant import exceeded


def test_air_density_by_cipm_2007():
    assert air_density_kg_m3(1008, 293, 0.8) == pytest.approx(1.1906, abs=5e-5)
    assert air_density_kg_m3(1013.25, 288.15, 0.0) == pytest.approx(1.225, abs=1e-3)  # the standard atmosphere


def test_wind_has_jepirachis_seasons_and_a_capacity_factor_year():
    months = Wind(capacity_mw=300, capacity_factor=0.4, availability=0.98).available_mwh(Steps.monthly())[:, 0]
    assert months.sum() == pytest.approx(300 * 8760 * 0.4 * 0.98)
    assert months[2] / months[9] == pytest.approx(6414 / 2492)


def test_a_thermal_plant_runs_when_the_price_covers_its_offer():
    steps = Steps(np.zeros(4, dtype=int), np.full(4, 0.25))
    prices = np.array([20.0, 40, 60, 80])[None, :, None]
    gas = Gas(capacity_mw=100, fuel_cost_per_mwh=0)
    always, sometimes = (operate(gas, steps, prices, offer, np.ones((1, 1))) for offer in (0.0, 60.0))
    assert (always.energy_mwh.item(), always.market_revenue.item()) == (100, 5000)
    assert (sometimes.energy_mwh.item(), sometimes.market_revenue.item()) == (50, 3500)


def test_p90_is_below_the_mean_and_a_lifetime_averages_the_weather():
    assert exceeded(100, 10, 0.9) == pytest.approx(87.18, abs=0.005)
    wind = Wind(capacity_mw=1, capacity_factor=0.4, yearly_spread=0.08, yield_uncertainty=0.06)
    assert (wind.yield_deviation(), wind.yield_deviation(16)) == pytest.approx((0.1, 0.004**0.5))


@pytest.mark.parametrize(
    ("plant", "message"),
    [
        ({"capacity_factor": 35}, "35% or 0.35"),
        ({"capacty_mw": 1}, "Did you mean 'capacity_mw'"),
        ({"fuel_cost_per_mwh": 30}, "Unknown key"),
        ({"capacity_mw": True}, "not a number"),
        ({"capacity_mw": float("nan")}, "out of range"),
    ],
)
def test_implausible_plants_are_refused_with_a_hint(plant, message):
    written = {"technology": "wind", "capacity_mw": 1, "capacity_factor": 0.3, **plant}
    with pytest.raises(ValidationError, match=message):
        Project(plant=written, capex_per_mw=1, life_years=1, financing={"cost_of_equity": 0.1})
