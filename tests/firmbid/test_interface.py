"""The reference cases run unchanged and give the tables that they name."""

import json

import numpy_financial as npf
import openpyxl
import pandas as pd
import pytest

from tests.support import cli, row, shared


def tables_of(name, *more):
    done = cli("run", shared(f"interface/{name}.yaml"), "--json", *more)
    assert done.returncode == 0, done.stderr
    return {table: pd.DataFrame(rows) for table, rows in json.loads(done.stdout).items()}


def test_wind_grid():
    metrics = tables_of("wind-grid")["metrics"]
    assert len(metrics) == 8
    assert (metrics["lcoe"][0], metrics["npv"][0]) == pytest.approx((66.0984, -13_107_836), rel=1e-6)
    paid = row(
        metrics, scenario="firm-energy", **{"project.capex_per_mw": 1_400_000, "project.plant.capacity_factor": 0.4}
    )
    assert paid["npv"] == pytest.approx(7.2e6, abs=5e4)
    assert paid["min_dscr"] is None


def test_valuation(tmp_path):
    tables = tables_of("valuation", "--out", tmp_path)
    payment, balance, flows = -npf.pmt(0.07, 15, 31.5e6), 31.5e6, [-13.5e6]
    for age in range(20):
        profit = 105_120 * 0.995**age * 65 * 1.02**age - 1.2e6 * 1.025**age
        interest, due, written_off = (0.07 * balance, payment, 3e6) if age < 15 else (0, 0, 0)
        balance += interest - due
        flows.append(profit - due - 0.3 * (profit - interest - written_off))
    assert tables["cash_flow"]["equity_cash_flow"].tolist() == pytest.approx(flows)
    metrics = row(tables["metrics"])
    assert (metrics["npv"], metrics["irr"]) == pytest.approx((npf.npv(0.1, flows), npf.irr(flows)))
    assert metrics["min_dscr"] == pytest.approx((105_120 * 65 - 1.2e6) / payment)
    assert {"price", "npv"} <= set(openpyxl.load_workbook(tmp_path / "model.xlsx").defined_names)


def test_prices():
    yearly = tables_of("prices")["yearly"].set_index("year")
    assert (yearly["hours"][2015], yearly["hours"][2016], yearly["hours"][2022]) == (8760, 8784, 209 * 24)
    assert yearly.loc[2015, ["mean", "min", "max", "negative_hours"]].tolist() == pytest.approx(
        [378_107, 46_792, 2_821_521, 0], abs=1
    )
    assert (100 * yearly["volatility"].loc[2009:2014]).tolist() == pytest.approx(
        [8.79, 11.86, 15.68, 11.56, 12.04, 12.32], abs=0.005
    )


def test_market():
    tables = tables_of("market")
    assert {"wind_built_mw", "spot_price", "consumer_cost_per_mwh", "co2_t"} <= set(tables["summary"]["metric"])
    unchanged = tables["differences"].query("scenario == 'unchanged'")
    assert (unchanged[["mean", "low", "high"]] == 0).all(axis=None)
    assert row(tables["differences"], scenario="carbon-price", metric="co2_t")["high"] < 0
    ledger = tables["ledger"].groupby("scenario")["amount"]
    assert (ledger.sum().abs() < 1e-12 * ledger.max()).all()


def test_clearing():
    awards = tables_of("clearing")["awards"]
    assert dict(zip(awards["bidder"], awards["awarded"], strict=True)) == {"A": 60, "B": 30, "C": 10, "D": 0}
    assert awards["price_paid"][:3].tolist() == [50] * 3


def test_backtest():
    rounds = tables_of("backtest")["rounds"]
    assert set(rounds["technology"]) == {"wind", "solar"}
    assert row(rounds, round="Leilão 3/2009")["projects"] == 71
    assert rounds[["year", "observed_price", "predicted_price"]].notna().all(axis=None)
