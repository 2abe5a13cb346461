import itertools
from typing import Literal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from auction import (
    AuctionFormat,
    Bids,
    Call,
    Clearing,
    Clock,
    ClockThenSealed,
    Reason,
    Sealed,
    SealedThenContinuous,
    Streams,
    TwoSided,
)
from auction.formats.statistics import statistics
from finance import PluginError

PRICINGS = ["pay-as-bid", "last-accepted", "first-rejected", "average", "vcg"]


def bids_of(*offers, **more):
    quantity, price = np.array(offers, dtype=float).reshape(-1, 2).T
    arrays = {name: value if name == "attributes" else np.array(value) for name, value in more.items()}
    return Bids(np.array([chr(65 + n) for n in range(len(offers))], dtype=str), quantity, price, **arrays)


ABCD = bids_of((60, 40), (60, 50), (20, 50), (50, 70))
small_bids = st.lists(st.tuples(st.integers(1, 9), st.integers(1, 12)), min_size=1, max_size=7)


@pytest.mark.parametrize(
    ("pricing", "paid"),
    [
        ("pay-as-bid", [40, 50, 50]),
        ("last-accepted", [50] * 3),
        ("first-rejected", [70] * 3),
        ("average", [44] * 3),
        ("vcg", [(40 * 50 + 20 * 70) / 60, (10 * 50 + 20 * 70) / 30, 50]),
    ],
)
def test_pricing_rules_with_a_tie_at_the_margin(pricing, paid):
    found = Sealed(pricing=pricing, demand=100, ceiling=80).clear(ABCD)
    assert found.awarded == pytest.approx([60, 30, 10, 0])
    assert found.price_paid == pytest.approx([*paid, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("marginal", "ties", "awarded"),
    [
        ("partial", "smallest-first", [60, 20, 20, 0]),
        ("whole", "smallest-first", [60, 60, 20, 0]),
        ("reject", "smallest-first", [60, 0, 20, 0]),
        ("whole", "pro-rata", [60, 60, 20, 0]),
        ("reject", "pro-rata", [60, 0, 0, 0]),
    ],
)
def test_marginal_and_tie_rules(marginal, ties, awarded):
    assert Sealed(demand=100, marginal_bid=marginal, ties=ties).clear(ABCD).awarded.tolist() == awarded


def test_a_lottery_follows_the_seed_and_is_fair():
    rules = Sealed(demand=100, ties="lottery")
    draws = [rules.clear(ABCD, Call(Streams(seed))).awarded[2] for seed in [0, *range(400)]]
    assert draws[0] == draws[1]
    assert np.mean(draws) == pytest.approx(10, abs=1.5)


@pytest.mark.parametrize("marginal", ["partial", "whole", "reject"])
def test_rounding_does_not_set_the_price(marginal):
    found = Sealed(demand=0.8, marginal_bid=marginal).clear(bids_of((0.1, 10), (0.7, 20), (1, 1000)))
    assert (found.mean_price, found.awarded.tolist()) == (pytest.approx(20), [0.1, 0.7, 0])


FORMATS = [
    *(Sealed(demand=12, ceiling=10, pricing=pricing) for pricing in PRICINGS),
    Sealed(demand=12, ties="lottery", marginal_bid="whole"),
    Sealed(demand=12, ceiling=10, selection="least-cost", marginal_bid="reject", pricing="vcg"),
    Sealed(demand={"curve": [[4, 11], [20, 2]]}, pricing="vcg"),
    Sealed(demand={"budget": 50}, pricing="first-rejected"),
    Clock(demand=12, ceiling=10, decrement=0.7, exit_bids=False),
    ClockThenSealed(demand=12, ceiling=10, decrement=0.7),
    SealedThenContinuous(demand={"volume": 12, "competition_ratio": 1.5}, ceiling=10, decrement=0.7),
    TwoSided(demand=12, ceiling=10, marginal_bid="reject"),
]


@pytest.mark.parametrize("rules", FORMATS, ids=lambda rules: rules.format)
@given(small_bids, st.randoms())
def test_input_order_does_not_matter_and_no_bid_is_lost(rules, offers, random):
    bids = bids_of(*offers, floor=[0.8 * price for _, price in offers])
    order = np.array(random.sample(range(len(bids)), len(bids)))
    found, shuffled = rules.clear(bids), rules.clear(bids.take(order))
    assert shuffled.awarded == pytest.approx(found.awarded[order])
    assert shuffled.price_paid == pytest.approx(found.price_paid[order], nan_ok=True)
    assert ((found.awarded >= 0) & (found.awarded <= bids.quantity)).all()
    assert ((found.awarded > 0) == (found.reason <= Reason.MARGINAL)).all()
    if getattr(rules, "pricing", "") != "average":
        assert not (found.price_paid < bids.floor - 1e-9).any()


@pytest.mark.parametrize("rules", FORMATS, ids=lambda rules: rules.format)
def test_an_auction_with_no_bids_is_a_result(rules):
    none = bids_of()
    figures = statistics(rules, none, rules.clear(none), none.price, none.bidder)
    assert (figures["awarded"], figures["price"]) == pytest.approx((0, np.nan), nan_ok=True)


TIED_FORMATS = [
    *FORMATS,
    *(Sealed(demand=12, ceiling=10, marginal_bid=rule) for rule in ("whole", "reject")),
    *(Sealed(demand=12, ceiling=10, selection="least-cost", ties=rule) for rule in ("pro-rata", "smallest-first")),
    Sealed(demand=12, ceiling=10, selection="least-cost", marginal_bid="whole"),
    Sealed(demand=12, ceilings={"wind": 5}, quotas={"wind": 4}, min_size=2, max_size=6, pricing="first-rejected"),
    Sealed(demand=12, quota_shares={"wind": 0.25}, marginal_bid="whole"),
    Sealed(demand={"curve": [[4, 10], [8, 5], [16, 5], [20, 0]]}),
    Sealed(demand={"budget": 0, "reference_price": 5}, pricing="pay-as-bid"),
    Sealed(demand={"budget": 20, "reference_price": 4}, pricing="pay-as-bid", marginal_bid="whole"),
    *(kind(demand=12, ceiling=10, decrement=1) for kind in (Clock, ClockThenSealed, SealedThenContinuous)),
    Clock(demand=12, ceiling=10, decrement=0.5, exit_bids=False, quotas={"wind": 4}),
    SealedThenContinuous(demand=12, ceiling=10, decrement=1, marginal_bid="whole"),
    TwoSided(demand=12, ceiling=10),
    TwoSided(buyers={"a": {"quantity": 8, "price": 5}, "b": {"quantity": 8, "price": 4}}, average_ceiling=4),
]


@pytest.mark.parametrize("rules", TIED_FORMATS, ids=lambda rules: rules.format)
def test_rounding_changes_no_award(rules):
    for seed in range(15):
        rng = np.random.default_rng(seed)
        quantity, price = rng.choice([2.0, 3.0, 5.0, 6.0], 14), rng.choice([0.0, 4, 5, 5, 5, 7, 10, 10], 14)
        exact = np.array([quantity, price, price - rng.choice([0, 0, 2], 14)])
        noisy = exact * (1 + 1e-13 * rng.normal(size=exact.shape)) + 3e-15 * rng.normal(size=exact.shape)
        names, technology = np.array(list("ABCDEFGHIJKLMN")), rng.choice(["wind", "gas"], 14)
        one, other = (rules.clear(Bids(names, *each, technology)) for each in (exact, noisy))
        assert other.awarded == pytest.approx(one.awarded, abs=1e-6), seed
        assert other.price_paid == pytest.approx(one.price_paid, abs=1e-6, nan_ok=True), seed
        assert other.reasons == one.reasons, seed
        assert [each.offered for each in other.rounds] == pytest.approx([each.offered for each in one.rounds]), seed


@pytest.mark.parametrize("selection", ["merit-order", "least-cost"])
@pytest.mark.parametrize(
    ("prices", "awarded"),
    [
        ((50, 50 + 5e-11, 60), [5, 5, 0]),
        ((3e-15, 0, -3e-15), [10 / 3] * 3),
        ((0.1234567895 - 1e-15, 0.1234567895 + 1e-15, 60), [5, 5, 0]),  # on either side of a ninth decimal's edge
        ((100, 100 + 8e-8, 100 + 16e-8), [10 / 3] * 3),  # only neighbours are within a billionth
        ((50.001, 50, 60), [0, 10, 0]),
    ],
)
def test_prices_that_differ_by_rounding_are_tied(selection, prices, awarded):
    found = Sealed(demand=10, ceiling=200, selection=selection).clear(bids_of(*((10, price) for price in prices)))
    assert found.awarded == pytest.approx(awarded)


def test_an_outlier_does_not_tie_the_other_bids():
    assert Sealed(demand=10).clear(bids_of((10, 50.01), (10, 50), (10, 1e15))).awarded.tolist() == [0, 10, 0]


def test_quantities_that_differ_by_rounding_go_by_name():
    found = Sealed(demand=0.3, marginal_bid="whole").clear(bids_of((0.1 + 0.2, 5), (0.3, 5)))
    assert found.awarded == pytest.approx([0.3, 0])


class TakesAll(AuctionFormat):
    format: Literal["takes-all"] = "takes-all"

    def play(self, bids, call):
        return Clearing(bids.quantity, bids.price, np.zeros(len(bids), dtype=np.int8), bids.price, 0.0)


@pytest.mark.parametrize(
    "rules",
    [
        *(kind(demand=9, ceiling=80) for kind in (Sealed, TwoSided, TakesAll)),
        *(kind(demand=9, ceiling=80, decrement=0.01) for kind in (Clock, ClockThenSealed, SealedThenContinuous)),
    ],
    ids=lambda rules: rules.format,
)
def test_a_bid_at_the_ceiling_but_for_rounding_is_paid_the_ceiling(rules):
    found = rules.clear(bids_of((1, 80 + 8e-11), (1, 80.0001), (1, np.inf)))
    assert (found.awarded.tolist(), found.price_paid[0]) == (pytest.approx([1, 0, 0]), 80)
    assert found.reasons[1:] == ["above the ceiling"] * 2


def brute_force(offers, groups, worth, most):
    """The best surplus over every set of whole bids."""
    best = 0.0
    for chosen in itertools.product([0, 1], repeat=len(offers)):
        names = [group for group, taken in zip(groups, chosen, strict=True) if taken and group]
        volume = sum(quantity * taken for (quantity, _), taken in zip(offers, chosen, strict=True))
        if len(names) == len(set(names)) and volume <= most:
            best = max(best, worth(volume) - sum(q * p * taken for (q, p), taken in zip(offers, chosen, strict=True)))
    return best


@given(small_bids, st.data(), st.sampled_from(["whole", "reject"]), st.booleans())
def test_indivisible_and_exclusive_bids_agree_with_brute_force(offers, data, marginal, sloped):
    groups = [data.draw(st.sampled_from(["", "", "x", "y"])) for _ in offers]
    demand = {"curve": [[0, 15], [15, 0]]} if sloped else 15
    most = 15 if marginal == "reject" else np.inf

    def worth(volume):
        return 15 * min(volume, 15) - min(volume, 15) ** 2 / 2 if sloped else 13 * min(volume, 15)

    found = Sealed(demand=demand, ceiling=13, marginal_bid=marginal, selection="least-cost", pricing="vcg").clear(
        bids := bids_of(*offers, group=groups)
    )
    best = brute_force(offers, groups, worth, most)
    assert worth(found.awarded.sum()) - found.awarded @ bids.price == pytest.approx(best, abs=1e-4)
    for winner in np.flatnonzero(found.awarded):
        others = [n for n in range(len(offers)) if n != winner and not (groups[n] and groups[n] == groups[winner])]
        saved = best - brute_force([offers[n] for n in others], [groups[n] for n in others], worth, most)
        assert found.price_paid[winner] == pytest.approx(
            min(offers[winner][1] + saved / offers[winner][0], 13), abs=1e-4
        )


@given(small_bids)
def test_vcg_of_divisible_bids_agrees_with_buying_unit_by_unit(offers):
    def cost(these):
        return sum(sorted([price for quantity, price in these for _ in range(quantity)] + [13] * 15)[:15])

    found = Sealed(demand=15, ceiling=13, pricing="vcg").clear(bids_of(*offers))
    for n in np.flatnonzero(found.awarded):
        extra = (found.price_paid[n] - offers[n][1]) * found.awarded[n]
        assert extra == pytest.approx(cost(offers[:n] + offers[n + 1 :]) - cost(offers), abs=1e-9)


def test_a_sloped_curve_a_budget_and_a_cut_for_competition():
    def bought(demand, pricing="last-accepted"):
        return Sealed(demand=demand, pricing=pricing).clear(ABCD).awarded.sum()

    assert bought({"curve": [[50, 80], [150, 30]]}) == pytest.approx(110)
    assert bought({"budget": 2000, "reference_price": 30}) == pytest.approx(100)
    assert bought({"budget": 2000, "reference_price": 30}, "pay-as-bid") == pytest.approx(60 + 1400 / 20)
    assert bought({"volume": 150, "competition_ratio": 2}) == pytest.approx(95)
    around = Sealed(demand={"curve": [["96%", 80], ["104%", 20]], "around_target": True}, marginal_bid="partial")
    assert around.clear(ABCD, Call(target=1000, covered=900)).awarded.sum() == pytest.approx(100)


def test_quotas_ceilings_and_size_limits_give_their_reasons():
    bids = bids_of((30, 10), (30, 20), (30, 25), (30, 45), (30, 50), (1, 1), (30, 60), technology=[*"wwwsg", "g", "g"])
    found = Sealed(demand=90, quota_shares={"w": 2 / 3}, ceilings={"s": 40}, min_size=5).clear(bids)
    assert found.price_paid == pytest.approx([20, 20, np.nan, np.nan, 50, np.nan, np.nan], nan_ok=True)
    assert found.reason[[2, 3, 5, 6]].tolist() == [Reason.QUOTA, Reason.ABOVE_CEILING, Reason.SIZE, Reason.DEMAND_MET]


def test_the_cost_benefit_index():
    # The gas plant runs half the time: (0.5 × 200 × 100 − 0.5 × 400 × 100) / 80 = −125 on its fixed revenue of 260.
    attributes = {
        "variable_cost": np.array([200, np.nan]),
        "capacity_mw": np.array([100, np.nan]),
        "guarantee_mw": np.array([80, np.nan]),
    }
    ranking = {"by": "cost-benefit", "marginal_costs": [50, 900], "spot_cap": 400}
    found = Sealed(demand=10, ceiling=150, pricing="first-rejected", ranking=ranking).clear(
        bids_of((10, 260), (10, 140), attributes=attributes)
    )
    assert found.price_paid == pytest.approx([140 + 125, np.nan], nan_ok=True)


def test_a_weighted_score():
    # Scores: 0.8 × 0.5 = 0.40 and 0.8 × 0.4 + 0.2 × 0.5 = 0.42. The winner could have bid 62.5 and tied.
    ranking = {"by": "score", "weights": {"price": 0.8, "local": 0.2}}
    bids = bids_of((10, 50), (10, 60), attributes={"local": np.array([0, 0.5])})
    assert Sealed(demand=10, ceiling=100, pricing="first-rejected", ranking=ranking).clear(bids).price_paid[
        1
    ] == pytest.approx(62.5)


def test_the_clock_records_its_rounds_and_stops_when_excess_supply_is_gone():
    found = Clock(demand=140, ceiling=80, decrement=4).clear(ABCD)
    assert [(each.price, each.offered) for each in found.rounds] == [(80, 190), (76, 190), (72, 190), (68, 140)]
    assert found.mean_price == 70
    assert Clock(demand=140, ceiling=80, decrement=4, exit_bids=False).clear(ABCD).mean_price == 72
    assert Clock(demand=100, ceiling=80, decrement=4).clear(ABCD).mean_price == 50


def test_the_continuous_phase_drives_the_price_to_the_best_losers_floor():
    found = SealedThenContinuous(demand=10, ceiling=100, decrement=1).clear(
        bids_of((10, 100), (10, 90), floor=[60, 85.5])
    )
    assert (found.awarded.tolist(), found.final_bid.tolist()) == ([10, 0], [85, 86])
    assert [each.phase for each in found.rounds] == ["sealed"] + ["continuous"] * 5


def test_the_clock_caps_the_sealed_round_that_follows_it():
    found = ClockThenSealed(demand=10, ceiling=100, decrement=10, reference_ratio=1.5).clear(
        bids_of((10, 95), (10, 75), (10, 99), floor=[50, 65, 85])
    )
    assert found.final_bid[:2].tolist() == [70, 70]
    assert [each.price for each in found.rounds] == [100, 90, 80, 70, 60, 70]


def test_the_two_sided_auction():
    bids = bids_of((50, 60), (50, 100), (40, 150), block=["07-17", "07-17", "17-24"])
    buyers = {"retailer": {"quantity": 70, "price": 120}, "evening": {"quantity": 20, "price": 170, "block": "17-24"}}
    found = TwoSided(buyers=buyers).clear(bids)
    assert (found.awarded.tolist(), found.buyers) == (
        pytest.approx([50, 20, 20]),
        pytest.approx({"retailer": 70, "evening": 20}),
    )
    assert found.price_paid == pytest.approx([60, 100, 150])
    assert TwoSided(buyers=buyers, average_ceiling=70).clear(bids).mean_price == pytest.approx(70)
    assert TwoSided(buyers=buyers, blocks={"07-17": 0.6, "17-24": 1}).clear(bids).awarded == pytest.approx([50, 4, 36])


def test_a_package_wins_together_or_not_at_all():
    bids = bids_of((10, 10), (10, 90), (20, 45), package=["p", "p", ""])
    assert Sealed(demand=20, ceiling=100).clear(bids).awarded == pytest.approx([0, 0, 20])


def test_statistics():
    rules = Sealed(demand=100, ceiling=80)
    figures = statistics(rules, ABCD, rules.clear(ABCD), ABCD.price, np.array([*"XYXZ"]))
    expected = {
        "price": 50,
        "discount_to_ceiling": 0.375,
        "cover": 1.9,
        "concentration": 0.58,
        "rent": 600,
        "payment": 5000,
    }
    assert {name: figures[name] for name in expected} == pytest.approx(expected)


def test_a_failing_format_is_named():
    class Broken(AuctionFormat):
        format: Literal["broken"] = "broken"

        def play(self, bids, call):
            yield 1 / 0

    with pytest.raises(PluginError, match="The auction format 'broken' failed"):
        Broken().clear(ABCD)


def test_a_package_with_a_bid_above_the_ceiling_loses_whole():
    bids = bids_of((50, 10), (50, 90), (100, 60), package=["P", "P", ""])
    assert Sealed(demand=100, ceiling=80).clear(bids).awarded.tolist() == [0, 0, 100]


def test_a_whole_marginal_bid_does_not_break_a_quota():
    bids = bids_of((20, 10), (70, 20), (100, 50), technology=["wind", "wind", "solar"])
    clearing = Sealed(demand=100, quotas={"wind": 30}, marginal_bid="whole").clear(bids)
    assert (clearing.awarded.tolist(), clearing.reason[1]) == ([20, 0, 100], Reason.QUOTA)


@pytest.mark.parametrize("rules", [TwoSided(demand=100, ceiling=80), Sealed(demand=100, selection="least-cost")])
def test_solved_sets_share_ties_pro_rata(rules):
    assert rules.clear(ABCD).awarded == pytest.approx([60, 30, 10, 0])


def test_buyers_get_the_block_that_they_asked_for():
    buyers = {"any": {"quantity": 20, "price": 90}, "night": {"quantity": 40, "price": 90, "block": "00-07"}}
    taken = TwoSided(buyers=buyers).contracts(
        np.array(["00-07", "07-17"]), np.array([50.0, 10]), {"any": 20, "night": 40}
    )
    assert {name: each.tolist() for name, each in taken.items()} == {"night": [40, 0], "any": [10, 10]}


def test_the_winner_of_a_sliver_bids_again():
    clearing = SealedThenContinuous(demand=100, ceiling=80, decrement=1).clear(
        bids_of((100, 79), (95, 80), floor=[10.0, 70])
    )
    assert (clearing.awarded.tolist(), clearing.price_paid[0]) == ([100, 0], 69)


def test_an_average_price_stops_at_a_technologys_ceiling():
    rules = Sealed(demand=100, pricing="average", ceilings={"wind": 20})
    assert rules.clear(bids_of((50, 10), (50, 70), technology=["wind", "gas"])).price_paid.tolist() == [20, 40]


def test_a_budget_wants_what_it_would_buy_at_the_mean_support():
    rules = Sealed(demand={"budget": 1000, "reference_price": 55}, pricing="pay-as-bid")
    assert rules.clear(ABCD).demand == pytest.approx(1000 / (50 * 15 / 190))
