"""Publishers' files, read unedited, give the check values that come with them."""

import re

import numpy as np
import pandas as pd
import pytest

from firmbid.reading.records import RecordSource, read_records
from firmbid.reading.series import SeriesSource, read_series
from firmbid.reading.source import Inputs
from tests.support import shared

BERLIN = {"timezone": "Europe/Berlin"}


def series(name, **options):
    found = read_series(SeriesSource(file=str(shared(f"data/{name}")), **options), Inputs())
    return pd.Series(found.values, found.start)


def table(name, texts=(), **numbers):
    columns = {**dict(texts), **numbers}
    records = read_records(
        RecordSource(file=str(shared(f"data/{name}")), columns=columns), dict.fromkeys(columns, ()), [], Inputs()
    )
    return pd.DataFrame({key: records.numbers(key) if key in numbers else records.texts(key) for key in columns})


def figures(values):
    return [len(values), values.mean(), values.min(), values.max()]


def near(*expected, within=0.005):
    return pytest.approx(list(expected), abs=within + 1e-9)


@pytest.mark.parametrize("year", range(2000, 2023))
def test_colombias_hourly_prices(year):
    days, _, _, *checks = re.search(rf"\n\| {year} \| (.*?) \| 0 \| 0 \|", shared("data/SOURCES.md").read_text())[
        1
    ].split(" | ")
    prices = series(f"colombia/xm_precio_bolsa_nacional_{year}.xlsx", timezone="America/Bogota")
    assert figures(prices) == near(24 * int(days), *map(float, checks), within=0.0005)


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("brazil/ccee_pld_weekly_2001_2025.xls", {"column": "SUDESTE", "gaps": "skip"}, (1253, 163.67, 4, 822.83)),
        ("brazil/ccee_pld_monthly_2001_2025.xls", {"column": "SUDESTE"}, (293, 166.29, 4, 822.83)),
        ("colombia/trm_cop_per_usd_daily.xlsx", {}, (8247, 2542.69, 1652.41, 4627.46)),
        (
            "germany/smard_day_ahead_prices_2023_2024.csv",
            {"column": "Deutschland/Luxemburg", **BERLIN},
            (17544, 86.83, -500, 936.28),
        ),
    ],
)
def test_series_of_prices(name, options, expected):
    assert figures(series(name, **options)) == near(*expected)


def test_years_of_prices():
    german = series("germany/smard_day_ahead_prices_2023_2024.csv", column="Deutschland/Luxemburg", **BERLIN)
    assert [*german.groupby(german.index.year).mean(), *(german < 0).groupby(german.index.year).sum()] == near(
        95.18, 78.51, 301, 457
    )
    monthly = series("brazil/ccee_pld_monthly_2001_2025.xls", column="SUDESTE")
    assert list(monthly.groupby(monthly.index.year).mean()[[2009, 2014, 2015, 2021]]) == near(
        38.74, 690, 288.11, 279.61
    )
    weekly = table("brazil/ccee_pld_weekly_2001_2025.xls", year="ANO", price="SUDESTE", north_east="NORDESTE")
    assert [*weekly.groupby("year")["price"].mean()[[2009, 2014, 2019]], weekly["north_east"].mean()] == near(
        38.5, 690.86, 227.14, 163.78
    )


def test_fuel_costs():
    means = [
        series("colombia/xm_costo_suministro_combustible_2021.xlsx", column=each, gaps="skip").mean()
        for each in ("CARBON", "GAS", "GAS NI", "COMBUSTOLEO")
    ]
    assert means == near(80.40, 242.74, 373.78, 582.35)


@pytest.mark.parametrize(("year", "gwh"), [(2009, 43_139.0), (2010, 52_304.6), (2015, 47_953.2), (2016, 53_012.4)])
def test_inflows(year, gwh):
    assert [series(f"colombia/xm_aportes_diarios_{year}.xlsx", column="Energía", duplicates="sum").sum() / 1e6] == near(
        gwh, within=0.05
    )


@pytest.mark.parametrize(
    ("column", "twh"),
    [("Wind Offshore", (23.21, 26.07)), ("Wind Onshore", (118.56, 112.36)), ("Photovoltaik [MWh]", (55.48, 64.02))],
)
def test_german_forecasts(column, twh):
    output = series("germany/smard_generation_forecast_2023_2024.csv", column=column, **BERLIN)
    assert list(output.groupby(output.index.year).sum() / 1e6) == near(*twh)


def test_weather():
    station = {"name": "brazil/inmet_recife_A301_hourly_2019.csv", "timezone": "UTC", "gaps": "skip"}
    assert [series(column="RADIACAO", **station).sum() / 3600] == near(2011, within=0.5)
    assert figures(series(column="VELOCIDADE", **station))[:2] == near(8760 - 3644, 1.33)
    assert figures(series("colombia/open_meteo_uribia_wind_2023.csv", column="wind_speed", timezone="America/Bogota"))[
        :2
    ] == near(8760, 15.81)


@pytest.mark.parametrize(
    ("name", "options", "first", "last"),
    [
        ("brazil/ana_hidroweb_vazoes_64625000.txt", {"date_order": "dmy", "gaps": "skip"}, "1956-08", "2014-12"),
        ("brazil/ipca_index_monthly.csv", {}, "1979-12", "2026-02"),
        ("brazil/solar_cost_of_capital_monthly.csv", {"column": "cost_of_equity"}, "2014-01", "2024-06"),
        ("colombia/ipc_consumer_prices_monthly.csv", {}, "1954-07", "2018-06"),
        ("global/noaa_oni.txt", {"column": "ANOM"}, "1950-01", "2025-03"),
    ],
)
def test_periods(name, options, first, last):
    assert list(series(name, **options).index[[0, -1]].strftime("%Y-%m")) == [first, last]


def test_brazils_auctions():
    winners = table(
        "brazil/aneel_auction_winners_2005_2019_edited.csv", {"round": "Leilao"}, price="Preço (R$/MW)", mw="Potencia"
    )
    wind = winners[winners["round"] == "Leilão 3/2009"]
    assert [*figures(winners["price"]), len(wind), wind["mw"].sum(), wind["price"].mean()] == near(
        1287, 142.76, 0, 305.51, 71, 1805.7, 148.33
    )
    solar = table("brazil/solar_auction_winners_2014_2022.csv", {"date": "date"}, price="sale_price_auction")
    assert [*figures(solar["price"]), solar.groupby("date")["price"].mean()["14/10/2022"]] == near(
        195, 199.41, 64.99, 305.51, 171.51
    )
    late = table(
        "brazil/aneel_resultado_leiloes_geracao_2022_A4_excerpt.csv",
        price="VlrPrecoLeilao",
        mw="MdaPotenciaInstaladaMW",
        sold="VlrEnergiaVendida",
    )
    sums = [late["mw"].sum(), late["sold"].sum(), np.average(late["price"], weights=late["sold"])]
    assert [*figures(late["price"]), *sums] == near(29, 252.93, 177.99, 315, 947.86, 237.5, 250.49)


def test_europes_auctions():
    german = table(
        "germany/bnetza_onshore_wind_auction_rounds.csv",
        price="avg_award_ct_kwh",
        offered="volume_offered_mw",
        won="volume_awarded_mw",
    )
    assert figures(german["price"]) == near(41, 6.169, 3.82, 7.34)
    assert list(german[["offered", "won"]].sum()) == near(64_136, 53_966, within=0.5)
    british = table(
        "uk/lccc_cfd_auction_outcomes_AR1_AR3_excerpt.csv",
        {"round": "Auction"},
        price="Strike_Price_GBP_Per_MWh",
        mw="Capacity_MW",
    )
    assert [*figures(british["price"])[2:], *british.groupby("round")["mw"].sum()] == near(
        39.65, 119.89, 2138.85, 3345.95, 5774.82
    )
    assert figures(table("uk/lccc_cfd_indexed_strike_prices.csv", price="strike_price")["price"]) == near(
        126, 124.18, 83.42, 176.57
    )
    assert len(table("uk/lccc_cfd_portfolio_status_2021.csv", mw="Maximum_Contract_Capacity_MW")) == 80
    assert list(table("germany/onshore_wind_costs_by_year.csv", year="vintage_year")["year"]) == list(range(2015, 2027))
