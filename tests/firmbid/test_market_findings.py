"""How a market's differences are put into words."""

import pytest

import firmbid
from firmbid.studies.market.metrics import Shown
from tests.support import row

CASE = {
    "study": "market",
    "currency": "EUR",
    "paths": 3,
    "years": 1,
    "run_off_years": 1,
    "market": {"model": "dispatch", "shortage_cost": 1000},
    "demand": {"energy_mwh": 876_000},
    "fleet": {
        "gas": {"plant": {"technology": "gas", "capacity_mw": 200, "fuel_cost_per_mwh": 100, "co2_t_per_mwh": 1}}
    },
}


def with_carbon_at(level):
    """Gas sets the price in every hour, so consumers pay 100 + level, and the government gets the level."""
    return firmbid.run(CASE, {"scenarios": {"tax": {"policies.carbon": {"kind": "carbon-price", "level": level}}}})


def test_an_effect_that_is_negligible_beside_the_baseline_is_no_change():
    result = with_carbon_at(0.001)
    for metric, change in (("consumer_cost_per_mwh", 0.001), ("government_cost_per_mwh", -0.001)):
        found = row(result.tables["differences"], metric=metric)
        assert (found["mean"], found["detectable"], found["negligible"]) == (pytest.approx(change), True, True)
    assert result.findings[1].startswith("tax: no change in the main results")
    assert "transfer" not in " ".join(result.findings)
    assert result._repr_html_().count("no change") > 1  # in the headline table too


def test_a_small_effect_that_is_not_negligible_is_told():
    result = with_carbon_at(0.05)
    assert not row(result.tables["differences"], metric="consumer_cost_per_mwh")["negligible"]
    assert "consumers' cost rises by 0.05 EUR/MWh" in result.findings[1]
    assert "is a transfer, mostly to government" in result.findings[2]


@pytest.mark.parametrize(
    ("decimals", "value", "text"),
    [(2, 1.234, "1.23"), (2, 0.004, "0.004"), (2, 0.0004, "0.0004"), (2, 1e-12, "0.00"), (0, 0.3, "0.3"), (0, 0, "0")],
)
def test_a_small_number_does_not_read_as_zero(decimals, value, text):
    assert Shown("", "", decimals=decimals).number(value) == text
