import firmbid
from tests.support import QUICK, row

BOND = "procurement.performance_bond.share"


def test_a_larger_bond_raises_both_price_and_realisation():
    summary = firmbid.run("auction-design", {"sweep": {BOND: [0, 0.15]}}, paths=4).tables["summary"]
    for scenario in set(summary["scenario"]):
        for metric in ("auction_price", "realisation"):
            low, high = (row(summary, scenario=scenario, metric=metric, **{BOND: bond})["mean"] for bond in (0, 0.15))
            assert low < high, (scenario, metric)


def test_wind_solar_and_gas_all_win_in_brazil_and_gas_is_ranked_by_its_index():
    bids = firmbid.run("brazil-auction", {"expectations": QUICK}, paths=1).tables["bids"]
    for scenario in ("baseline", "older-format"):
        assert set(bids[(bids["scenario"] == scenario) & (bids["awarded"] > 0)]["technology"]) == {
            "wind",
            "solar",
            "gas",
            "hybrid",
        }
    assert ((bids["rank"] > bids["price"]) == (bids["technology"] == "gas")).all()
