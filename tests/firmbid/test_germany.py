"""The sliding premium on the real German prices and forecasts of 2024."""

import numpy as np
import pandas as pd
import pytest

import firmbid
from firmbid.reading.series import SeriesSource, read_series
from firmbid.reading.source import Inputs
from regulation.market_value import market_value, negative_run_hours
from tests.support import shared

COLUMNS = {"wind": "Wind Onshore", "solar": "Photovoltaik [MWh]"}
PRICES, FORECAST = (
    "data/germany/smard_day_ahead_prices_2023_2024.csv",
    "data/germany/smard_generation_forecast_2023_2024.csv",
)


def source(name, column):
    return {"file": str(shared(name)), "column": column, "timezone": "Europe/Berlin", "first_year": 2024}


def by_pandas(name, column):
    table = pd.read_csv(shared(name), sep=";", decimal=",", thousands=".", na_values="-", dtype={"Datum von": str})
    table = table[table["Datum von"].str[6:10] == "2024"]
    return table[next(each for each in table if each.startswith(column))].to_numpy(), table["Datum von"].str[
        3:5
    ].to_numpy()


def test_negative_hours_and_market_values():
    prices = read_series(SeriesSource(**source(PRICES, "Deutschland/Luxemburg")), Inputs())
    runs = negative_run_hours(prices.values, prices.hours)
    assert [(runs >= least).sum() for least in (1, 4, 6)] == [457, 389, 280]
    for technology, published in (("wind", 63.9), ("solar", 46.6)):
        output = read_series(SeriesSource(**source(FORECAST, COLUMNS[technology])), Inputs()).values
        found = market_value(prices.values[None, :, None], output[None, :, None], np.zeros(8784, dtype=int))
        assert found.item() == pytest.approx(published, abs=0.05)


def case(technology, **policy):
    return {
        "study": "valuation",
        "currency": "EUR",
        "project": {
            "plant": {"technology": technology, "capacity_mw": 1, "capacity_factor": 0.1},
            "capex_per_mw": 1e5,
            "life_years": 2,
            "financing": {"cost_of_equity": 0.1},
        },
        "market": {
            "model": "history",
            "series": source(PRICES, "Deutschland/Luxemburg"),
            "weather": {technology: source(FORECAST, COLUMNS[technology])},
        },
        "policies": {"eeg": {"kind": "sliding-premium", "level": 73.5, **policy}},
    }


@pytest.mark.parametrize("technology", COLUMNS)
@pytest.mark.parametrize(("hours", "period"), [(None, "year"), (1, "year"), (4, "year"), (6, "year"), (4, "month")])
def test_the_premium_settles_as_an_hourly_calculation_does(technology, hours, period):
    (price, month), (output, _) = by_pandas(PRICES, "Deutschland"), by_pandas(FORECAST, COLUMNS[technology])
    hourly = pd.DataFrame(
        {"price": price, "mwh": 876 * output / output.sum(), "period": month if period == "month" else 0}
    )
    hourly["sales"] = hourly["price"] * hourly["mwh"]
    totals = hourly.groupby("period").transform("sum")
    premium = (73.5 - totals["sales"] / totals["mwh"]).clip(lower=0)
    negative = hourly["price"] < 0
    run = negative.groupby((negative != negative.shift()).cumsum()).transform("sum")
    running = ~(negative & (run >= (hours or np.inf))) & (price >= hourly["sales"].sum() / 876 - 73.5)

    rule = {"negative_prices": "suspended", "negative_run_hours": hours} if hours else {}
    year = firmbid.run(case(technology, period=period, **rule)).tables["cash_flow"].iloc[1]
    expected = [hourly["mwh"] @ running, hourly["sales"] @ running, (premium * hourly["mwh"]) @ running]
    assert list(year[["energy_mwh", "market_revenue", "policy_revenue"]]) == pytest.approx(expected, rel=0.001)


def test_risk_draws_centre_on_the_expected_year():
    written = case("solar", negative_prices="suspended", negative_run_hours=4)
    tables = firmbid.run({**written, "risk": {"analyses": []}, "paths": 10}).tables
    assert tables["risk"]["npv_mean"][0] + 1e5 == pytest.approx(tables["metrics"]["npv"][0] + 1e5, rel=0.02)
