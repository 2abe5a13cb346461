"""Every scheme in the simulator. Nothing is random, so books must come out as the bids foresaw."""

import pytest

from auction.inputs.system import System
from tests.auction.small import WIND, run, system

QUANTITY = {"rule": "share-of-capacity", "share": 0.42}
SCHEMES = {
    "feed-in-tariff": (90, {"indexation": 0.5, "steps": [{"after_years": 3, "share": 0.8}]}),
    "fixed-premium": (
        30,
        {"term_years": 4, "site_quality": {"reference_capacity_factor": 0.4, "factors": [[1, 1], [2, 0.5]]}},
    ),
    "percentage-premium": (0.5, {}),
    "cap-and-floor-premium": (30, {"floor": 55, "cap": 200, "escalation": 0.02}),
    "sliding-premium": (90, {"period": "month"}),
    "two-way-cfd": (90, {"negative_prices": "suspended"}),
    "certificates": (30, {"obligation": 0.5}),
    "carbon-credits": (60, {"grid_co2_t_per_mwh": 0.5}),
    "net-metering": (120, {"load_mwh_per_mw": 3000, "period": "month"}),
    "net-billing": (90, {"load_mwh_per_mw": 1000, "retail_price": 100, "escalation": 0.01}),
    "quantity-contract": (90, QUANTITY),
    "availability-contract": (110, QUANTITY),
    "reserve-contract": (100, {**QUANTITY, "cycle_years": 3}),
    "investment-grant": (0.5, {}),
    "production-credit": (20, {"refundable": True, "term_years": 3}),
    "soft-loan": (1, {}),
    "tax-holiday": (1, {}),
    "accelerated-depreciation": (1, {"years": 1}),
    "investment-deduction": (1, {"years": 5}),
    "duty-exemption": (1, {}),
}
PROJECT = {
    **WIND,
    "capex_per_mw": 830_000,
    "construction_years": 1,
    "financing": {"cost_of_equity": 0.12, "loans": [{"share": 0.5, "rate": 0.1, "years": 4}]},
    "tax": {"regime": "corporate", "rate": 0.3, "vat": 0.1, "losses": "refund"},
}


def market(policy, ceiling=None, project=PROJECT, **changes):
    written = {
        "years": 2,
        "inflation": 0.03,
        "market": {"model": "flat", "price": 60},
        "demand": {"energy_mwh": 876_000},
        "fleet": {"hydro": {"plant": {"technology": "hydro", "capacity_mw": 20, "capacity_factor": 0.5}}},
        "policies": {"p": {**policy, "technologies": ["wind"]}},
        "pipeline": {"wind": {"project": project}},
        "auction": ceiling and {"format": "sealed", "pricing": "pay-as-bid", "demand": 50_000, "ceiling": ceiling},
        "procurement": {"lead_years": 1},
    }
    return System(**{**dict(system()), **written, **changes})


def test_the_project_needs_support():
    assert run(market({"kind": "fixed-premium", "level": 0}))[1].records["projects"] == []


@pytest.mark.parametrize("kind", SCHEMES)
def test_a_fixed_level_brings_the_plant_in_and_pays_what_it_expected(kind):
    level, keys = SCHEMES[kind]
    outcome = run(market({"kind": kind, "level": level, **keys}))[1]
    (project,) = outcome.records["projects"]
    assert project["npv"] > 0
    assert project["npv"] == pytest.approx(project["expected_npv"])
    assert sum(outcome.balances.values()) == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize("kind", SCHEMES)
def test_a_truthful_winner_paid_its_bid_breaks_even(kind):
    level, keys = SCHEMES[kind]
    (project,) = run(market({"kind": kind, "level": "auction", **keys}, level))[1].records["projects"]
    assert (project["route"], project["awarded_level"] < level) == ("auction", True)
    assert project["npv"] == pytest.approx(0, abs=1)


def test_the_government_pays_grants_and_interest():
    plain = {"inflation": 0}
    granted = run(market({"kind": "investment-grant", "level": 0.5}, **plain))[1]
    capex = 20 * PROJECT["capex_per_mw"] * 1.1
    assert granted.payments["generators", "government", "grants received"] == pytest.approx(-capex / 2)
    assert granted.metrics["wind_support_cost_per_mwh"] == pytest.approx(capex / 2 / (5 * 87_600))
    soft = run(market({"kind": "soft-loan", "level": 1}, **plain))[1]
    owed = (
        capex / 2 * (1 + 1 + 0.75 + 0.5 + 0.25)
    )  # free of interest, through a year of construction and four of repayment
    assert soft.payments["government", "lenders", "interest subsidy"] == pytest.approx(0.1 * owed)


@pytest.mark.parametrize("recycling", [False, True])
def test_entry_stops_when_certificates_are_in_surplus(recycling):
    """Each farm makes 10% of demand. The fifth fills the obligation, and a sixth would make certificates worthless."""
    policy = {"kind": "certificates", "level": 30, "obligation": 0.5, "recycling": recycling}
    outcome = run(market(policy, pipeline={"wind": {"project": PROJECT, "count": 8}}))[1]
    assert len(outcome.records["projects"]) == 5


@pytest.mark.parametrize(("recycling", "to_plant", "to_government"), [(False, 0.1, 0.4), (True, 0.5, 0.0)])
def test_consumers_pay_the_whole_obligation(recycling, to_plant, to_government):
    entries = run(market({"kind": "certificates", "level": 30, "obligation": 0.5, "recycling": recycling}))[
        0
    ].ledger.entries
    assert entries["consumers", "generators", "certificates"][2] == pytest.approx(30 * 876_000 * to_plant)
    assert entries["consumers", "government", "buy-outs"][2] == pytest.approx(30 * 876_000 * to_government)


def test_a_later_vintage_gets_a_lower_tariff():
    policy = {"kind": "feed-in-tariff", "level": 150, "degression": 0.1}
    pipeline = {name: {"project": PROJECT, "ready_from_year": year} for name, year in (("early", 0), ("late", 2))}
    state, outcome = run(market(policy, years=4, pipeline=pipeline))
    levels = {each.asset.name: each.level[4] for each in state.registers.holdings()}
    assert levels == pytest.approx({"early-1": 150 * 0.9, "late-1": 150 * 0.9**3})
    assert [each["npv"] for each in outcome.records["projects"]] == pytest.approx(
        [each["expected_npv"] for each in outcome.records["projects"]]
    )


def test_a_ceiling_on_a_share_is_a_fraction():
    with pytest.raises(ValueError, match="share of capex"):
        market({"kind": "investment-grant", "level": "auction"}, 60)


def test_a_market_takes_the_market_value_of_what_could_be_produced():
    """The cheapest tenth of hours is negative and the plant stops in it. The mean price is 40 all the same."""
    prices = {
        "model": "seasonal",
        "floor": -20,
        "season": [60] * 12,
        "persistence": 0,
        "spread": 0,
        "within_month": [0, *[1] * 7],
    }
    state, outcome = run(
        market({"kind": "sliding-premium", "level": 90, "negative_prices": "suspended"}, market=prices)
    )
    assert state.ledger.entries["consumers", "generators", "sliding premium"][2] == pytest.approx(50 * 0.9 * 87_600)
    assert outcome.records["projects"][0]["npv"] == pytest.approx(outcome.records["projects"][0]["expected_npv"])
