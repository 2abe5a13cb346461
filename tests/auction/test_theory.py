"""n risk-neutral bidders with one unit each, k winners, costs uniform on [0, 1], and a reserve price r."""

import numpy as np
import pytest
from scipy.stats import binom

from auction import Bids, Clock, Sealed
from auction.investors.strategies import Beliefs, BestResponse, Markup, RiskAverse, Stake, WalkAway, option_value

CASES = [  # n, k, r, b(0), b(0.25), expected payment, its deviation under pay-as-bid and under a uniform price
    (2, 1, 1.0, 0.5, 0.625, 0.666667, 0.118, 0.236),
    (5, 2, 1.0, 0.4, 0.485714, 1.0, 0.160, 0.378),
    (10, 3, 1.0, 0.3, 0.3875, 1.090909, 0.164, 0.417),
    (5, 2, 0.5, 0.35625, 0.426455, 0.734375, 0.206, 0.267),
]


def equilibrium(cost, n, k, r):
    win = binom.cdf(k - 1, n - 1, cost)
    return np.where(
        cost < r, (k / n * (binom.cdf(k, n, cost) - binom.cdf(k, n, r)) + r * binom.cdf(k - 1, n - 1, r)) / win, 2.0
    )


def cleared(rules, prices):
    return rules.clear(Bids(np.arange(len(prices)).astype(str), np.ones(len(prices)), prices))


def payment(clearing):
    return np.nansum(clearing.awarded * clearing.price_paid)


def sure(costs):
    return Stake(np.asarray(costs, dtype=float), np.zeros(len(costs)), np.zeros(len(costs)))


@pytest.mark.parametrize("case", CASES)
def test_the_equilibrium_is_its_own_best_response(case):
    n, k, r, *published = case

    class Exact(Beliefs):
        def chance_of_winning(self, bids):
            costs = np.linspace(0, r * (1 - 1e-6), 4000)
            return binom.cdf(k - 1, n - 1, np.interp(bids, equilibrium(costs, n, k, r), costs))

    assert equilibrium(np.array([0, 0.25]), n, k, r) == pytest.approx(published[:2], abs=1e-6)
    assert BestResponse().sealed_bid(sure([0, 0.25]), Exact(r), r) == pytest.approx(published[:2], abs=0.005)


@pytest.mark.parametrize("case", CASES)
def test_revenue_equivalence(case):
    n, k, r, _, _, expected, spread_as_bid, spread_uniform = case
    costs = np.random.default_rng(n).random((3000, n))
    as_bid, uniform, vcg = (
        Sealed(demand=k, ceiling=r, pricing=each) for each in ("pay-as-bid", "first-rejected", "vcg")
    )
    shaded = np.array([payment(cleared(as_bid, bids)) for bids in equilibrium(costs, n, k, r)])
    truthful = np.array([payment(cleared(uniform, bids)) for bids in costs])
    for paid, spread in ((shaded, spread_as_bid), (truthful, spread_uniform)):
        assert paid.mean() == pytest.approx(expected, abs=3.5 * spread / len(costs) ** 0.5)
        assert paid.std() == pytest.approx(spread, rel=0.06)
    assert [payment(cleared(vcg, bids)) for bids in costs[:300]] == pytest.approx(truthful[:300])
    clock = Clock(demand=k, ceiling=r, decrement=0.02, exit_bids=False)
    above = np.array([payment(cleared(clock, bids)) for bids in costs[:300]]) - truthful[:300]
    assert ((above > -1e-9) & (above < k * 0.02 + 1e-9)).all()


@pytest.mark.parametrize("case", CASES)
def test_learning_bidders_reach_the_equilibriums_mean_payment(case):
    n, k, r, _, _, expected, _, _ = case
    rules, beliefs, paid = Sealed(demand=k, ceiling=r, pricing="pay-as-bid"), Beliefs(r), []
    for costs in np.random.default_rng(0).random((5000, n)):
        clearing = cleared(rules, BestResponse().sealed_bid(sure(costs), beliefs, r))
        beliefs.learn(clearing)
        paid.append(payment(clearing))
    assert np.mean(paid[1000:]) == pytest.approx(expected, rel=0.03)


def test_the_option_to_default():
    stake = Stake(np.array([50.0, 50, 50]), np.array([10.0, 10, 0]), np.array([2.5, 15, 2.5]))
    assert WalkAway().floor(stake) == pytest.approx([47.5, 50, 50])
    costs = np.linspace(40, 60, 100_001)
    assert (costs <= 47.5 + 2.5).mean() == pytest.approx(0.5, abs=1e-4)
    for price in (30.0, 47.5, 55.0, 70.0):
        value = option_value(np.array(price - 50), np.array(10.0), np.array(2.5))
        assert value == pytest.approx(np.maximum(price - costs, -2.5).mean(), abs=1e-3)


def test_risk_aversion_raises_the_floor_and_lessens_shading():
    risky = Stake(np.array([50.0]), np.array([10.0]), np.zeros(1))
    certainty_equivalent = 5 * np.log(np.exp(np.linspace(40, 60, 100_001) / 5).mean())
    assert RiskAverse().floor(risky) == pytest.approx(certainty_equivalent, abs=1e-3)
    neutral, averse = (each.sealed_bid(sure([50]), Beliefs(100), 100)[0] for each in (BestResponse(), RiskAverse()))
    assert (neutral, 50 < averse < 65) == (pytest.approx(75), True)
    assert Markup(markup=0.1).sealed_bid(sure([50]), Beliefs(100), 100) == pytest.approx(55)
