import pytest

import firmbid
from tests.support import row


def clear(folder, text, auction=None, **more):
    (folder / "bids.csv").write_text(text, encoding="utf-8")
    rules = {"format": "sealed", "demand": 100, **(auction or {})}
    return firmbid.run({"study": "clearing", "currency": "USD", "bids": folder / "bids.csv", "auction": rules, **more})


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,1,2\nB,1,2\nA,3,4\n", "row 4, column 'bidder': This name was used"),
        ("A,1,2\nB,-1,2\n", "row 3, column 'quantity': The quantity is negative"),
        ("A,1,2\nB,1,\nC,1,3\n", "row 3, column 'price': The cell is empty"),
        ("A,1,2\nB,,\n", "row 3, column 'quantity': The cell is empty"),
        ("A,,\nB,1,2\n", "row 2, column 'quantity': The cell is empty"),
        ("A,many,cheap\nB,1,2\nC,1,2\n", "row 2, column 'quantity': 'many' is not a number"),
        (",1,2\nB,1,2\n", "row 2, column 'bidder': The bid has no name"),
    ],
)
def test_bad_bids_are_refused_with_their_row(tmp_path, rows, message):
    with pytest.raises(firmbid.InputError, match=message):
        clear(tmp_path, "bidder,quantity,price\n" + rows)


def test_no_bids_is_a_result(tmp_path):
    result = clear(tmp_path, "bidder,quantity,price\n")
    result.save(tmp_path / "out")
    assert result.tables["awards"].empty
    assert "buys nothing" in result.findings[0]


def test_bidders_whose_names_look_like_totals_or_notes_are_kept(tmp_path):
    awards = clear(tmp_path, "bidder,quantity,price\nSource Power,60,40\nTotal,60,50\nMedia,20,55\n").tables["awards"]
    assert awards["bidder"].tolist() == ["Source Power", "Total", "Media"]


def test_a_real_total_is_left_out_and_said(tmp_path):
    result = clear(tmp_path, "bidder,quantity,price\nA,60,40\nB,60,50\nTotal,120,45\n")
    assert (len(result.tables["awards"]), len(result.warnings)) == (2, 1)


def test_products_clear_apart_and_a_loser_sees_its_own_price(tmp_path):
    text = "Oferente;Cantidad (MWh);Precio;Producto\nA;10;30,0;day\nB;10;70,0;night\nC;10;40,5;day\nD;10;90;night\n"
    awards = clear(tmp_path, text, products={"day": {"demand": 10}, "night": {"demand": 5}}).tables["awards"]
    assert awards[["bidder", "awarded", "clearing_price"]].to_numpy().tolist() == [
        ["A", 10, 30],
        ["B", 5, 70],
        ["C", 0, 30],
        ["D", 0, 70],
    ]


def test_groups_and_indivisible_bids_are_solved_exactly(tmp_path):
    text = "bidder,quantity,price,group,divisible\nbig,90,30,site,no\nsmall,50,10,site,no\nother,50,35,,no\n"
    awards = clear(tmp_path, text, {"ceiling": 80}).tables["awards"]
    assert awards["awarded"].tolist() == [0, 50, 50]
    assert awards["reason"][0] == "an alternative in its group won"


def test_sellers_of_a_two_sided_auction_are_shared_among_the_buyers(tmp_path):
    buyers = {"x": {"quantity": 30, "price": 90}, "y": {"quantity": 10, "price": 90}}
    contracts = clear(
        tmp_path,
        "bidder,quantity,price,block\nA,20,50,00-07\nA,20,60,07-17\n",
        {"format": "two-sided", "buyers": buyers},
    ).tables["contracts"]
    assert row(contracts, buyer="x", block="07-17")["quantity"] == pytest.approx(15)


def test_a_ranking_reads_its_own_columns(tmp_path):
    thermal = "bidder,quantity,price,variable cost,capacity_mw,guarantee_mw\ngas,100,260,200,100,80\nwind,100,140,,,\n"
    awards = clear(tmp_path, thermal, {"ranking": {"by": "cost-benefit", "marginal_costs": [50, 400]}}).tables["awards"]
    assert awards["rank"].tolist() == [135, 140]
    with pytest.raises(firmbid.InputError, match="from 0 to 1"):
        clear(
            tmp_path,
            "bidder,quantity,price,jobs\nA,1,1,80\n",
            {"ceiling": 9, "ranking": {"by": "score", "weights": {"price": 0.5, "jobs": 0.5}}},
        )
