"""One small market, worked by hand: every payment, every party's balance and every headline metric.

Demand is 80 MW for 18 hours of the day and 160 MW for 6. An old gas plant has 75 MW. An auction of firm energy adds a
coal plant of 60 MW, which runs in years 1 and 2. Year 3, the last, is the first of its replacement. Nothing is random.
"""

import pytest

import firmbid
from tests.support import row

COAL = {
    "plant": {"technology": "coal", "capacity_mw": 60, "fuel_cost_per_mwh": 22, "co2_t_per_mwh": 1.0},
    "capex_per_mw": 1_400_000,
    "fixed_om_share": "2%",
    "variable_om_per_mwh": 3,
    "construction_years": 0,
    "life_years": 2,
    "financing": {
        "cost_of_equity": "12%",
        "loans": [{"share": "50%", "rate": "8%", "years": 2, "repayment": "constant-amortisation"}],
    },
    "tax": {"regime": "corporate", "rate": "30%"},
}
CASE = {
    "study": "market",
    "currency": "USD",
    "years": 1,
    "run_off_years": 2,
    "social_discount_rate_real": "5%",
    "scarcity_price": 200,
    "market": {"model": "dispatch", "shortage_cost": 300, "load": {"hourly": [80] * 18 + [160] * 6}},
    "demand": {"energy_mwh": 80 * 8760, "growth": "25%"},  # a mean of 100 MW from year 1
    "fleet": {
        "old": {
            "plant": {"technology": "gas", "capacity_mw": 75, "fuel_cost_per_mwh": 60, "co2_t_per_mwh": 0.5},
            "variable_om_per_mwh": 5,
        }
    },
    "pipeline": {"cheap": {"project": COAL}, "dear": {"project": {**COAL, "capex_per_mw": 1_600_000}}},
    "policies": {
        "levy": {"kind": "levy", "level": 10},
        "carbon": {"kind": "carbon-price", "level": 20},
        "firm": {
            "kind": "firm-energy",
            "technologies": ["coal", "gas"],
            "rule": "share-of-capacity",
            "share": "80%",
            "level": "auction",
            "funded_by": "fund",
        },
    },
    "auction": {"format": "sealed", "pricing": "last-accepted", "marginal_bid": "whole", "ceiling": 100},
    "procurement": {"lead_years": 0, "every_years": 1, "reserve_margin": "5%", "existing_level": 4},
}


def present(year_0=0.0, year_1=0.0, year_2=0.0, year_3=0.0):
    """At the social discount rate."""
    return year_0 + year_1 / 1.05 + year_2 / 1.05**2 + year_3 / 1.05**3


EVERY_YEAR = present(0, 1, 1, 1)
FIRST_LIFE = present(0, 1, 1)
YEAR_3 = present(year_3=1)

# Dispatch, the same in every year. With carbon, coal offers 22 + 3 + 20 = 45 and gas 60 + 5 + 10 = 75.
# Off peak, coal gives 60 MW and gas 20, at 75. At the peak they give 60 and 75, 25 MW are short, and the price is 300.
OFF_PEAK, PEAK = 18 * 365, 6 * 365
DEMAND_MWH = 80 * OFF_PEAK + 160 * PEAK
COAL_MWH = 60 * OFF_PEAK + 60 * PEAK
GAS_MWH = 20 * OFF_PEAK + 75 * PEAK
SERVED_MWH = COAL_MWH + GAS_MWH
UNSERVED_MWH = 25 * PEAK
CO2_T = 1.0 * COAL_MWH + 0.5 * GAS_MWH
COAL_SALES = 60 * OFF_PEAK * 75 + 60 * PEAK * 300  # before the levy
GAS_SALES = 20 * OFF_PEAK * 75 + 75 * PEAK * 300

# Firm energy. With the margin, 105 MW are wanted. Gas has 80% × 75 = 60, so the auction asks for 45 and takes the
# cheaper project's 80% × 60 = 48 whole. That leaves 57 for gas.
COAL_FIRM_MWH = 48 * 8760
GAS_FIRM_MWH = 57 * 8760

# The coal plant's books. The levy comes in with the price and goes out again, so it is left out.
CAPEX = 60 * 1_400_000
FIXED_COSTS = 0.02 * CAPEX
MARGIN = COAL_SALES - (22 + 3 + 20) * COAL_MWH - FIXED_COSTS
DEPRECIATION = CAPEX / 2
LOAN = CAPEX / 2
INTEREST_1, INTEREST_2 = 0.08 * LOAN, 0.08 * LOAN / 2
SERVICE_1, SERVICE_2 = INTEREST_1 + LOAN / 2, INTEREST_2 + LOAN / 2


def tax(award, interest):
    return 0.30 * (MARGIN + award - DEPRECIATION - interest)


def owners_npv(award):
    """At the cost of equity, with this much a year for firm energy."""
    year_1 = MARGIN + award - SERVICE_1 - tax(award, INTEREST_1)
    year_2 = MARGIN + award - SERVICE_2 - tax(award, INTEREST_2)
    return LOAN - CAPEX + year_1 / 1.12 + year_2 / 1.12**2


# The bid brings the owner's NPV to zero. The owner keeps 70% of the award in each of two years.
AWARD = -owners_npv(0) / (0.70 / 1.12 + 0.70 / 1.12**2)
BID = AWARD / COAL_FIRM_MWH

# The levy raises what the fund pays, from the energy that is served.
FUND = AWARD + 4 * GAS_FIRM_MWH
LEVY = FUND / SERVED_MWH

# Present values. The replacement has the same output and the same contract, so these are the same in all three years.
SPOT_ENERGY = (COAL_SALES + GAS_SALES + LEVY * SERVED_MWH) * EVERY_YEAR
FIRM_ENERGY = FUND * EVERY_YEAR
CARBON = 20 * CO2_T * EVERY_YEAR
GAS_RUNNING = (60 + 5) * GAS_MWH * EVERY_YEAR
SHORTAGE = 300 * UNSERVED_MWH * EVERY_YEAR
DEMAND = DEMAND_MWH * EVERY_YEAR

# The coal plant's first life.
COAL_RUNNING = ((22 + 3) * COAL_MWH + FIXED_COSTS) * FIRST_LIFE
TAXES = present(0, tax(AWARD, INTEREST_1), tax(AWARD, INTEREST_2))
DEBT = present(-LOAN, SERVICE_1, SERVICE_2)

# The replacement pays for fuel and variable costs as they fall. Of the rest it pays one year of the level amount that
# has, over two years, the present value of the first life's.
REPLACEMENT_RUNNING = (22 + 3) * COAL_MWH * YEAR_3
REPLACEMENT_PLANT = (CAPEX / FIRST_LIFE + FIXED_COSTS) * YEAR_3
REPLACEMENT_TAXES = TAXES / FIRST_LIFE * YEAR_3
REPLACEMENT_DEBT = DEBT / FIRST_LIFE * YEAR_3

PAYMENTS = {
    ("consumers", "pool", "spot energy"): SPOT_ENERGY,
    ("pool", "generators", "spot energy"): SPOT_ENERGY,
    ("generators", "fund", "levy"): FIRM_ENERGY,
    ("fund", "generators", "firm energy"): FIRM_ENERGY,
    ("generators", "government", "carbon price"): CARBON,
    ("generators", "government", "taxes"): TAXES,
    ("generators", "government", "replacements"): REPLACEMENT_TAXES,
    ("generators", "lenders", "debt service less loans"): DEBT,
    ("generators", "lenders", "replacements"): REPLACEMENT_DEBT,
    ("generators", "suppliers", "investment"): CAPEX,
    ("generators", "suppliers", "running costs"): GAS_RUNNING + COAL_RUNNING + REPLACEMENT_RUNNING,
    ("generators", "suppliers", "replacements"): REPLACEMENT_PLANT,
}

GOVERNMENT = CARBON + TAXES + REPLACEMENT_TAXES
LENDERS = DEBT + REPLACEMENT_DEBT
SUPPLIERS = CAPEX + GAS_RUNNING + COAL_RUNNING + REPLACEMENT_RUNNING + REPLACEMENT_PLANT
BALANCES = {
    "consumers": -SPOT_ENERGY,
    "generators": SPOT_ENERGY - GOVERNMENT - LENDERS - SUPPLIERS,
    "government": GOVERNMENT,
    "lenders": LENDERS,
    "suppliers": SUPPLIERS,
}

METRICS = {
    "consumer_cost_per_mwh": SPOT_ENERGY / DEMAND,
    "government_cost_per_mwh": -GOVERNMENT / DEMAND,
    "system_cost_per_mwh": (SUPPLIERS + SHORTAGE) / DEMAND,
    "spot_price": (75 * OFF_PEAK + 300 * PEAK) / 8760 + LEVY,
    "levy": LEVY,
    "co2_t": CO2_T,
    "scarcity_hours": PEAK,
    "unserved_mwh": UNSERVED_MWH,
    "firm_shortfall_mwh": 0,
    "auction_price": BID,
    "built_price": BID,
    "realisation": 1,
    "coal_built_mw": 60,
    "coal_energy_mwh": COAL_MWH,
    "coal_capture_price": COAL_SALES / COAL_MWH + LEVY,
    "coal_support_cost_per_mwh": AWARD / COAL_MWH,
    "gas_energy_mwh": GAS_MWH,
    "gas_capture_price": GAS_SALES / GAS_MWH + LEVY,
}


def close_to(value):
    return pytest.approx(value, rel=1e-6, abs=1e-6)


def metric(tables, name):
    return row(tables["summary"], metric=name)["mean"]


def payments(tables):
    """Those of a dollar or more."""
    found = tables["payments"].set_index(["payer", "payee", "item"])["amount"]
    return found[found.abs() >= 1].to_dict()


@pytest.fixture(scope="module")
def tables():
    return firmbid.run(CASE, paths=2).tables


def test_the_plant_needs_its_award_and_pays_tax_in_both_years():
    assert 0 < BID < CASE["auction"]["ceiling"]
    assert owners_npv(AWARD) == close_to(0)
    assert 0 < tax(AWARD, INTEREST_1) < tax(AWARD, INTEREST_2)


@pytest.mark.parametrize("payment", PAYMENTS, ids=", ".join)
def test_each_payment(tables, payment):
    assert payments(tables)[payment] == close_to(PAYMENTS[payment])


def test_nothing_else_is_paid(tables):
    assert set(payments(tables)) <= set(PAYMENTS)


@pytest.mark.parametrize("party", BALANCES)
def test_each_balance(tables, party):
    assert row(tables["ledger"], party=party)["amount"] == close_to(BALANCES[party])


@pytest.mark.parametrize("name", METRICS)
def test_each_metric(tables, name):
    assert metric(tables, name) == close_to(METRICS[name])


@pytest.mark.parametrize("name", ["coal_npv_per_mw", "winners_curse_per_mw"])
def test_the_winner_breaks_even_as_it_expected(tables, name):
    assert metric(tables, name) == pytest.approx(0, abs=1)


def test_a_margin_that_the_only_project_cannot_fill_leaves_a_shortfall():
    """120 MW are wanted. Coal has 48, gas is paid for all its 60, and 12 are missing."""
    procurement = {**CASE["procurement"], "reserve_margin": "20%"}
    tables = firmbid.run({**CASE, "pipeline": {"cheap": {"project": COAL}}, "procurement": procurement}, paths=2).tables
    fund = AWARD + 4 * 60 * 8760
    assert metric(tables, "firm_shortfall_mwh") == close_to(12 * 8760)
    assert metric(tables, "levy") == close_to(fund / SERVED_MWH)
    assert payments(tables)["fund", "generators", "firm energy"] == close_to(fund * EVERY_YEAR)
