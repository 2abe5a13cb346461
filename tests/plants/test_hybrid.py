"""Yields, the hybrid plant, mixtures and fronts."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from plants import Hybrid, Project, Steps
from plants.hybrid import delivered_mw
from plants.mixtures import fit_scheffe, simplex_lattice
from plants.pareto import entropy_over_error, nearest_to_normals, normal_boundary
from plants.turbines import CATALOGUE
from plants.yields import log_law, power_law, weibull_output
from regulation import Appraisal, Outlook

SOURCES = {"wind": {"capacity_factor": 0.5}, "solar": {"capacity_factor": 0.25}}


def test_the_limit_applies_in_each_step():
    wind, solar = np.array([80, 20]), np.array([50, 30])
    assert ((wind + solar).sum(), delivered_mw(wind, solar, 100).sum()) == (180, 150)


def test_revenue_and_lcoe_are_of_delivered_energy():
    plant = Hybrid(capacity_mw=120, wind_share=0.5, curtailed=(30 / 180,) * 12, **SOURCES)
    project = Project(plant=plant, capex_per_mw=1e6, life_years=1, financing={"cost_of_equity": 0})
    appraisal, delivered = Appraisal(project, {}, Outlook(10.0)), 120 * 0.375 * 8760 * 150 / 180
    assert plant.available_mwh(Steps.monthly()).sum() == pytest.approx(delivered)
    assert appraisal.trading().revenue.item() == pytest.approx(10 * delivered)
    assert appraisal.break_even_price().value.item() == pytest.approx(120e6 / delivered)


def test_curtailment_agrees_with_an_integral():
    """At a mean of 50% the wind is uniform. With 0.3 of steady sun, the excess over 0.6 has a mean of 0.04."""
    steady = {"capacity_factor": 0.6, "hourly_output": (1,) * 24}
    plant = Hybrid(capacity_mw=1, wind_share=0.5, connection_share=0.6, wind=SOURCES["wind"], solar=steady)
    assert plant.mean_mw.item() == pytest.approx(0.55 - 0.2**2 / 2 / 0.5, abs=1e-4)


def test_night_wind_shares_a_connection_better_than_day_wind():
    night, day = (
        Hybrid(
            capacity_mw=1,
            wind_share=0.6,
            connection_share=0.6,
            solar=SOURCES["solar"],
            wind={"capacity_factor": 0.4, "hourly_output": hours},
        )
        for hours in ((2,) * 6 + (1,) * 12 + (2,) * 6, (1,) * 6 + (2,) * 12 + (1,) * 6)
    )
    assert day.mean_mw < night.mean_mw < 0.6 * 0.4 + 0.4 * 0.25


def test_each_part_has_its_own_costs_and_loan():
    parts = {
        "wind": {"capex_per_mw": 200, "fixed_om_share": 0.02, "loans": [{"share": 0.7, "rate": 0.1, "years": 2}]},
        "solar": {"capex_per_mw": 100, "fixed_om_per_mw": 3, "loans": [{"share": 0.8, "rate": 0.05, "years": 3}]},
    }
    plant = Hybrid(capacity_mw=10, wind_share=np.array([0.6, 0.0]), **SOURCES)
    project = Project(plant=plant, parts=parts, capex_per_mw=10, life_years=3, financing={"cost_of_equity": 0.1})
    books = Appraisal(project, {}, Outlook(1.0)).statement()
    assert books.capex[0] == pytest.approx([100 + 1200 + 400, 100 + 1000])
    assert books.fixed_om[1] == pytest.approx([24 + 12, 30])
    assert books.interest[1] == pytest.approx([84 + 16, 40])


def test_shear():
    assert log_law(np.array(5.0), 10, 100, 0.1) == pytest.approx(7.5)
    assert power_law(np.array(5.0), 10, 160, 0.25) == pytest.approx(10)


@pytest.mark.parametrize("shape", [2, 3.5])
def test_weibull_yield_agrees_with_quadrature(shape):
    turbine = CATALOGUE["enercon-3mw"]
    wind = stats.weibull_min(shape, scale=8 / math.gamma(1 + 1 / shape))
    by_hand = integrate.quad(
        lambda v: np.interp(v, range(21), turbine.curve_mw) * wind.pdf(v), 0, 25, points=range(21)
    )[0]
    assert weibull_output(turbine, np.array([8.0]), shape).item() == pytest.approx(by_hand / 3, rel=1e-5)


def test_a_scheffe_fit_and_its_adjusted_r2():
    x = simplex_lattice(5)
    exact = fit_scheffe(x, 3 * x + 7 * (1 - x) + x * (1 - x) * (-4 + 2 * (2 * x - 1)), 4)
    assert [*exact.coefficients, exact.adjusted_r2] == pytest.approx([3, 7, -4, 2, 1])
    line = stats.linregress(x, x**3)
    assert fit_scheffe(x, x**3, 2).adjusted_r2 == pytest.approx(1 - (1 - line.rvalue**2) * 8 / 7)


def test_normal_boundary_spaces_a_non_convex_front_evenly():
    """Fonseca and Fleming's problem. Its front is concave, so weighted sums find only the ends. On it x1 = x2."""

    def objectives(x):
        return 1 - np.exp([-np.sum((x - 0.5**0.5) ** 2), -np.sum((x + 0.5**0.5) ** 2)])

    weights = np.linspace(0, 1, 11)
    found = normal_boundary(objectives, [(-2, 2)] * 2, weights)
    scaled = np.array([objectives(x) for x in found]) / (1 - np.exp(-4))
    assert found[:, 0] == pytest.approx(found[:, 1], abs=1e-4)
    assert scaled[:, 0] - scaled[:, 1] == pytest.approx(1 - 2 * weights, abs=1e-5)
    assert objectives(found[5]) == pytest.approx([1 - np.exp(-1)] * 2, abs=1e-6)


def test_objectives_that_agree_have_one_solution():
    assert normal_boundary(lambda x: np.array([1 + x[0], 2 + x[0]]), [(0, 1)], np.array([0, 0.5, 1])) == pytest.approx(
        0
    )


def test_dominated_points_are_never_picked():
    values = np.array([[0, 10], [4, 4], [5, 5], [10, 0.0]])
    assert nearest_to_normals(values, np.array([0, 0.5, 1]))[0].tolist() == [3, 1, 0]
    assert entropy_over_error(np.array([0, 0.5]), np.array([[1, 4], [2, 2.0]])) == pytest.approx([0, math.log(2)])
