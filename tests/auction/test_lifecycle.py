"""How plants come and go, and what the horizon's end and a shortage cost. Each answer is worked out by hand."""

import numpy as np
import numpy_financial as npf
import pytest

import firmbid
from tests.support import row

HOURS, PEAK_HOURS = 8760, 6 * 365


def run(paths=1, **keys):
    """By default, a steady 100 MW of demand, and a price of 300 in a shortage."""
    case = {
        "study": "market",
        "currency": "USD",
        "years": 4,
        "run_off_years": 10,
        "social_discount_rate_real": "5%",
        "market": {"model": "dispatch", "shortage_cost": 300},
        "demand": {"energy_mwh": 100 * HOURS},
        "expectations": {"pilot_paths": 2},  # no decision here meets any luck
        **keys,
    }
    return firmbid.run(case, paths=paths).tables


def thermal(technology, capacity_mw, fuel, **more):
    return {"plant": {"technology": technology, "capacity_mw": capacity_mw, "fuel_cost_per_mwh": fuel, **more}}


def project(plant, yearly_cost_per_mw, life_years=10):
    """It is built at once, and its capex comes to this much a year at 5%."""
    return {
        **plant,
        "capex_per_mw": float(npf.pv(0.05, life_years, -yearly_cost_per_mw)),
        "construction_years": 0,
        "life_years": life_years,
        "financing": {"cost_of_equity": "5%"},
    }


def metric(tables, name):
    return row(tables["summary"], metric=name)["mean"]


def by_year(tables, name):
    return tables["yearly"].query("metric == @name")["mean"].tolist()


def present(amounts):
    """Of amounts from year 1, at 5%."""
    return npf.npv(0.05, [0, *amounts])


# 80 MW for 18 hours of the day, and 155 MW for 6.
WITH_A_PEAK = {
    "market": {"model": "dispatch", "shortage_cost": 300, "load": {"hourly": [80] * 18 + [155] * 6}},
    "demand": {"energy_mwh": (80 * 18 + 155 * 6) * 365},
}


# Exit


@pytest.mark.parametrize(("fixed_cost", "left_mw"), [(1_000, 50), (430_000, 50), (445_000, 0)])
def test_units_close_until_the_rest_cover_their_fixed_costs(fixed_cost, left_mw):
    """With 60 MW or more, oil sets the peak's price and earns nothing. With 50, a MW earns 200 × 2,190 = 438,000."""
    oil = {**thermal("oil", 100, 100, units=10), "fixed_om_per_mw": fixed_cost}
    tables = run(**WITH_A_PEAK, fleet={"coal": thermal("coal", 100, 20), "oil": oil})
    assert metric(tables, "oil_closed_mw") == pytest.approx(100 - left_mw)
    assert by_year(tables, "unserved_mwh") == pytest.approx([(55 - left_mw) * PEAK_HOURS] * 4)
    fuel = 20 * (80 * 18 * 365 + 100 * PEAK_HOURS) + 100 * left_mw * PEAK_HOURS
    paid = row(tables["ledger"], party="suppliers")["amount"]
    assert paid == pytest.approx(present([fuel + fixed_cost * left_mw] * 14))


def test_an_idle_plant_without_fixed_costs_stays():
    fleet = {"coal": thermal("coal", 100, 20), "oil": thermal("oil", 100, 100, units=10)}
    tables = run(**WITH_A_PEAK, fleet=fleet)
    assert metric(tables, "unserved_mwh") == 0
    assert tables["events"].empty


def test_of_two_spare_plants_the_dearer_to_keep_closes():
    """Either alone leaves the peak 5 MW short, and then earns 438,000 a MW. Together they earn nothing."""
    fleet = {
        "coal": thermal("coal", 100, 20),
        "gas": {**thermal("gas", 50, 100, units=1), "fixed_om_per_mw": 20_000},
        "oil": {**thermal("oil", 50, 100, units=1), "fixed_om_per_mw": 30_000},
    }
    tables = run(**WITH_A_PEAK, fleet=fleet)
    assert (metric(tables, "gas_closed_mw"), metric(tables, "oil_closed_mw")) == (0, 50)


def test_a_rising_carbon_price_closes_coal_in_the_year_that_it_would_first_lose():
    """Gas sets the price at 60 + c/2, and coal costs 30 + c and a fixed 10 a MWh. It loses once c passes 40.

    c is 20, 25, 31.25, 39.06 and then 48.83, so year 4 is coal's last.
    """
    fleet = {
        "coal": {**thermal("coal", 40, 30, co2_t_per_mwh=1.0), "fixed_om_per_mw": 10 * HOURS},
        "gas": thermal("gas", 150, 60, co2_t_per_mwh=0.5),
    }
    carbon = {"kind": "carbon-price", "level": 20, "escalation": "25%"}
    tables = run(years=6, run_off_years=1, fleet=fleet, policies={"carbon": carbon})
    assert by_year(tables, "co2_t") == pytest.approx([(40 + 60 / 2) * HOURS] * 4 + [100 / 2 * HOURS] * 2)
    assert metric(tables, "coal_closed_mw") == pytest.approx(40)


@pytest.mark.parametrize(("rate", "closed_mw"), [(0.0, 0), (0.2, 5)])
def test_a_patient_owner_bears_losses_for_the_gains_that_follow(rate, closed_mw):
    """Demand is 110, 121 and then 133.1 MW. Oil stands idle for two years, and earns 200 a MWh in the last two."""
    margins = [-800_000, -800_000, 200 * HOURS - 800_000, 200 * HOURS - 800_000]
    assert (npf.npv(rate, margins) < 0) == (closed_mw > 0)
    oil = {**thermal("oil", 5, 100), "fixed_om_per_mw": 800_000, "discount_rate_real": rate}
    demand = {"energy_mwh": 100 * HOURS, "growth": "10%"}
    tables = run(years=3, run_off_years=1, demand=demand, fleet={"coal": thermal("coal", 125, 20), "oil": oil})
    assert metric(tables, "oil_closed_mw") == closed_mw


@pytest.mark.parametrize(("level", "closed_mw"), [(4.9, 20), (5.1, 0)])
def test_a_payment_for_firm_energy_keeps_an_idle_plant_open_if_it_covers_the_fixed_costs(level, closed_mw):
    fleet = {"coal": thermal("coal", 120, 20), "oil": {**thermal("oil", 20, 100), "fixed_om_per_mw": 5 * HOURS}}
    firm = {
        "kind": "firm-energy",
        "technologies": ["oil"],
        "rule": "share-of-capacity",
        "share": 1,
        "level": level,
        "funded_by": "consumers",
    }
    assert metric(run(fleet=fleet, policies={"firm": firm}), "oil_closed_mw") == closed_mw


@pytest.mark.parametrize(("fixed_cost", "closed_mw"), [(87_000, 0), (88_000, 30)])
def test_exit_on_a_price_model(fixed_cost, closed_mw):
    """At a flat 60, a MW of gas earns 10 × 8,760 = 87,600 a year."""
    fleet = {
        "hydro": {"plant": {"technology": "hydro", "capacity_mw": 200, "capacity_factor": 0.5}},
        "gas": {**thermal("gas", 30, 50, units=3), "fixed_om_per_mw": fixed_cost},
    }
    tables = run(market={"model": "flat", "price": 60}, fleet=fleet)
    assert metric(tables, "gas_closed_mw") == pytest.approx(closed_mw)


# A yearly flow of projects


@pytest.mark.parametrize(
    ("supply", "decision_years"),
    [
        ({"per_year": 1}, [0, 1, 2, 3]),
        ({"per_year": 0.5}, [1, 3]),
        ({"per_year": 1.5}, [0, 1, 1, 2, 3, 3]),
        ({"per_year": 2, "ready_from_year": 2}, [2, 2, 3, 3]),
        ({"per_year": 1, "count": 2}, [0, 0, 0, 1, 2, 3]),
    ],
)
def test_projects_that_all_pay_are_built_as_they_become_ready(supply, decision_years):
    """Oil always sets the price, so a MW of gas earns 50 × 8,760 = 438,000 a year, and costs 100,000."""
    gas = {"project": project(thermal("gas", 5, 50), 100_000), **supply}
    projects = run(fleet={"oil": thermal("oil", 150, 100)}, pipeline={"gas": gas})["projects"]
    assert sorted(projects["decision_year"]) == decision_years
    assert projects["npv"].tolist() == pytest.approx([5 * present([338_000] * 10)] * len(decision_years))


@pytest.mark.parametrize(("per_year", "new_mw"), [(2, [20, 40, 50, 50]), (6, [50] * 4), (40, [50] * 4)])
def test_an_ample_flow_does_not_decide_what_is_built(per_year, new_mw):
    """Five plants leave the peak 5 MW short and earn 438,000 a MW. A sixth would end the shortage, and earn nothing."""
    gas = {"project": project(thermal("gas", 10, 100), 300_000), "per_year": per_year}
    tables = run(**WITH_A_PEAK, fleet={"coal": thermal("coal", 100, 20)}, pipeline={"gas": gas})
    assert by_year(tables, "gas_new_mw") == new_mw


# Sites

# The wind of one site blows only in the peak's six hours, and that of the other only outside them.
SITES = {
    "evening": {"hourly": [0] * 18 + [1] * 6, "peak_ratio": 4},
    "day": {"hourly": [1] * 18 + [0] * 6, "peak_ratio": 4 / 3},
}
WIND = {"plant": {"technology": "wind", "capacity_mw": 10, "capacity_factor": 0.2}}


def test_each_project_expects_and_earns_the_prices_of_its_own_site():
    """The price is 100 at the peak and 20 outside it. The technology's own wind is steady, and so earns 40."""
    market = {**WITH_A_PEAK["market"], "sites": SITES, "weather": {"wind": {"peak_ratio": 1}}}
    wind = project(WIND, 10_000)
    projects = run(
        market=market,
        demand=WITH_A_PEAK["demand"],
        fleet={"coal": thermal("coal", 100, 20), "oil": thermal("oil", 100, 100)},
        pipeline={
            "a": {"project": wind, "site": "evening"},
            "b": {"project": wind, "site": "day"},
            "c": {"project": wind},
        },
    )["projects"].sort_values("project")
    npvs = [10 * present([0.2 * HOURS * price - 10_000] * 10) for price in (100, 20, 40)]
    assert projects["npv"].tolist() == pytest.approx(npvs, rel=1e-6)
    assert projects["expected_npv"].tolist() == pytest.approx(npvs, rel=0.01)  # a forecast samples the hours


@pytest.mark.parametrize(("site", "short_mw"), [("evening", 55 - 8), ("day", 55)])
def test_an_existing_plant_runs_on_its_site(site, short_mw):
    """A mean of 2 MW is 8 MW if it all comes in a quarter of the day."""
    tables = run(
        market={**WITH_A_PEAK["market"], "sites": SITES},
        demand=WITH_A_PEAK["demand"],
        fleet={"coal": thermal("coal", 100, 20), "wind": {**WIND, "site": site}},
    )
    assert metric(tables, "unserved_mwh") == pytest.approx(short_mw * PEAK_HOURS)


@pytest.mark.parametrize(("second_site", "surplus_mw"), [("north", 100 / 4), ("south", 100 / 6)])
def test_plants_share_the_luck_of_one_site_and_not_that_of_two(second_site, surplus_mw):
    """Each farm's output is uniform from 0 to 100 MW. The sum of two is uniform at one site and triangular at two."""
    farm = {"plant": {"technology": "wind", "capacity_mw": 100, "capacity_factor": 0.5}}
    sites = {"north": {"peak_ratio": 2}, "south": {"peak_ratio": 2}}
    tables = run(
        years=30,
        run_off_years=1,
        market={"model": "dispatch", "shortage_cost": 300, "sites": sites},
        fleet={"gas": thermal("gas", 100, 50), "a": {**farm, "site": "north"}, "b": {**farm, "site": second_site}},
    )
    assert metric(tables, "curtailed_mwh") == pytest.approx(surplus_mw * HOURS, rel=0.03)


# The horizon's end


@pytest.mark.parametrize("run_off_years", [12, 31])
@pytest.mark.parametrize("life_years", [7, 8, 9, 12])
def test_system_cost_depends_neither_on_the_run_off_nor_on_when_a_plant_retires(life_years, run_off_years):
    """90 MW of gas save 100 a MWh, or 876,000 a MW, and cost 850,000. So there is always one such plant, and never two.

    The horizon is 8 years. A plant that retires before then is followed by the next project, and any other by its like.
    """
    gas = {"project": project(thermal("gas", 90, 50), 850_000, life_years), "count": 2}
    tables = run(years=8, run_off_years=run_off_years, fleet={"oil": thermal("oil", 150, 150)}, pipeline={"gas": gas})
    yearly_cost = 90 * 850_000 + (90 * 50 + 10 * 150) * HOURS
    assert by_year(tables, "gas_new_mw") == [90] * 8
    assert metric(tables, "system_cost_per_mwh") == pytest.approx(yearly_cost / (100 * HOURS))


@pytest.mark.parametrize("years", [8, 9, 10, 11])
def test_the_last_auction_clears_like_the_others(years):
    """Every third year, an auction buys the growth of the three years that begin two years after it.

    The old plants just cover the opening demand and its margin. They always set the price, so a new MW earns 10 a MWh,
    costs 25, and asks for 15. If the market were left to run short after the horizon, the last bids would be lower.
    """
    firm = {
        "kind": "firm-energy",
        "technologies": ["gas", "oil"],
        "rule": "share-of-capacity",
        "share": 1,
        "level": "auction",
        "funded_by": "consumers",
    }
    gas = {"project": project(thermal("gas", 1, 90), 25 * HOURS, life_years=15), "per_year": 20, "count": 20}
    auctions = run(
        years=years,
        run_off_years=15,
        demand={"energy_mwh": 100 * HOURS, "growth": "3%"},
        fleet={"oil": thermal("oil", 110, 100)},
        pipeline={"gas": gas},
        policies={"firm": firm},
        auction={"format": "sealed", "pricing": "last-accepted", "marginal_bid": "whole", "ceiling": 50},
        procurement={"every_years": 3, "lead_years": 1, "reserve_margin": "10%"},
    )["auctions"]
    held_in = np.arange(0, years - 1, 3)
    new_mw = np.ceil(110 * 1.03 ** (held_in + 4) - 110)
    assert auctions["year"].tolist() == held_in.tolist()
    assert auctions["awarded"].cumsum().tolist() == pytest.approx(new_mw * HOURS)
    assert auctions["price"].tolist() == pytest.approx([15] * len(held_in))


# Unserved energy


@pytest.mark.parametrize("cap", [300, 120])
def test_unserved_energy_where_demand_outgrows_the_fleet(cap):
    """125 MW face 110, 121, 133.1 and 146.41. A cap on the price does not make a shortage cheaper."""
    tables = run(
        run_off_years=2,
        market={"model": "dispatch", "shortage_cost": 300, "cap": cap},
        demand={"energy_mwh": 100 * HOURS, "growth": "10%"},
        fleet={"coal": thermal("coal", 125, 20)},
    )
    demand_mw = np.array([110, 121, 133.1, 146.41, 146.41, 146.41])
    short_mw = np.array([0, 0, 8.1, 21.41, 21.41, 21.41])
    shortage_cost = 300 * present(short_mw) / present(demand_mw)
    wanted = {
        "unserved_mwh": (8.1 + 21.41) / 4 * HOURS,
        "shortage_hours": HOURS / 2,
        "shortage_year_share": 0.5,
        "worst_year_unserved_share": 21.41 / 146.41,
        "shortage_cost_per_mwh": shortage_cost,
        "system_cost_per_mwh": shortage_cost + 20 * present(demand_mw - short_mw) / present(demand_mw),
    }
    assert {name: metric(tables, name) for name in wanted} == pytest.approx(wanted)


def test_the_risk_of_a_shortage_from_outages():
    """Either of two units covers demand, and each is out a tenth of the time. Outages are drawn 48 times a year.

    So a year has a binomial number of blackouts, of 182.5 hours on average. Each bound is three standard errors.
    """
    paths, years, chance = 40, 25, 0.1**2
    fleet = {"coal": thermal("coal", 240, 20, units=2, availability=0.9)}
    tables = run(paths, years=years, run_off_years=1, fleet=fleet)

    error = 3 * np.sqrt((1 - chance) / (chance * 48 * years * paths))
    assert metric(tables, "shortage_hours") == pytest.approx(chance * HOURS, rel=error)
    assert metric(tables, "unserved_mwh") == pytest.approx(100 * chance * HOURS, rel=error)

    in_a_year = 1 - (1 - chance) ** 48
    error = 3 * np.sqrt(in_a_year * (1 - in_a_year) / (years * paths))
    assert metric(tables, "shortage_year_share") == pytest.approx(in_a_year, abs=error)
