import numpy_financial as npf
import pytest

import firmbid
from tests.support import row, shared

HEADER = "round,year,technology,capacity_mw,guarantee_mw,price,investment\n"


def backtest(path, **overrides):
    return firmbid.run("brazil-auction-backtest", {"results.file": path, **overrides}).tables


def rounds_of(folder, prices):
    rows = [
        f"{number}/{2015 + number},{2015 + number},Vento,30,15,{price},120000000\n" * 5
        for number, price in enumerate(prices, 1)
    ]
    (folder / "winners.csv").write_text(HEADER + "".join(rows))
    return backtest(folder / "winners.csv")["rounds"]


def test_the_fixed_terms_give_the_break_even_worked_out_by_hand(tmp_path):
    def annuity(years):
        return npf.pv(0.1129, years, -1)

    capex, energy = 120e6, 15 * 8760
    costs = (
        0.3 * capex
        - npf.pmt(0.0641, 16, 0.7 * capex) * annuity(16)
        + (0.023 * capex + 5316 * 30 + 0.07 * energy) * annuity(20)
    )
    kept = 1 - 0.0365 - 0.25 * 0.08 - 0.09 * 0.12
    assert rounds_of(tmp_path, [150])["fixed_terms"][0] == pytest.approx(costs / (kept * energy * annuity(20)))


def test_a_prediction_uses_neither_its_own_price_nor_later_ones(tmp_path):
    first, second = rounds_of(tmp_path, [90, 80, 70]), rounds_of(tmp_path, [90, 40, 500])
    assert first["predicted_price"][:2].tolist() == second["predicted_price"][:2].tolist()
    assert first["predicted_price"][2] > second["predicted_price"][2]
    assert first["last_round_price"][1:].tolist() == [90, 80]


def test_the_published_errors_of_the_fixed_terms():
    errors = backtest(shared("data/brazil/aneel_auction_winners_2005_2019_edited.csv"))["errors"]
    early, late = (row(errors, period=period, method="fixed_terms") for period in ("2009-2013", "2014-2019"))
    assert (early["rounds"], late["rounds"]) == (10, 14)
    assert (early["mean_absolute_error"], late["mean_absolute_error"]) == pytest.approx((0.21, 0.46), abs=0.006)
    assert (
        row(errors, period="2014-2019", method="learned_overstatement")["mean_absolute_error"]
        < late["mean_absolute_error"]
    )


def test_the_regulators_own_layout_and_the_solar_file_are_read():
    rounds = backtest(shared("data/brazil/aneel_resultado_leiloes_geracao_2022_A4_excerpt.csv"))["rounds"]
    assert rounds[["technology", "year", "projects"]].to_numpy().tolist() == [["solar", 2022, 5], ["wind", 2022, 4]]
    solar = backtest(shared("data/brazil/solar_auction_winners_2014_2022.csv"), technology="solar")["rounds"]
    assert solar["projects"].sum() == 195
    assert rounds["fixed_terms"][0] == pytest.approx(row(solar, round="36ºLEN")["fixed_terms"])
