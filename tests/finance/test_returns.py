import numpy as np
import numpy_financial as npf
import pytest
from hypothesis import given
from hypothesis import strategies as st

from finance import InputError, irr, irr_batch, npv
from tests.support import peer


def test_several_roots_are_all_reported_and_flagged():
    found = irr([-100, 230, -132])
    assert found.roots == pytest.approx((0.1, 0.2))
    assert found.ambiguous
    assert "decide on NPV" in str(found)


def test_a_closing_cost_leaves_the_sensible_root_as_the_headline():
    found = irr([-100, 60, 60, -1])
    assert found.rate == pytest.approx(0.1253, abs=5e-5)
    assert found.roots[0] == pytest.approx(-0.9836, abs=5e-5)


@pytest.mark.parametrize(
    ("flows", "reason"),
    [([10, 20], "never changes sign"), ([0, 0], "never changes sign"), ([-100, 150, -60], "not zero at any")],
)
def test_no_irr_comes_with_a_reason(flows, reason):
    found = irr(flows)
    assert found.rate is None
    assert reason in str(found)
    assert irr_batch(np.array(flows, dtype=float)[:, None]).mask.all()


@pytest.mark.parametrize(
    ("flows", "rate"),
    [
        ([-100, 81], -0.19),
        ([0, 0, -100, 121], 0.21),
        ([0, 0, -100e9, 121e9], 0.21),
        ([-100, 121, 0, 0], 0.21),
        ([-100, 170], 0.7),
        ([-1, 10], 9.0),
        ([-1, 1e6], 999_999),
        ([-100, 1e-4], -0.999999),
        ([100, -110], 0.1),
        ([-100, 50, 50], 0.0),
        ([-1, 2, -1], 0.0),
    ],
)
def test_a_single_root_is_always_found(flows, rate):
    assert irr(flows).roots == pytest.approx((rate,), rel=1e-9, abs=1e-7)
    assert irr_batch(np.array(flows, dtype=float)[:, None])[0] == pytest.approx(rate, rel=1e-9, abs=1e-7)


def test_a_long_monthly_series_is_labelled_with_its_period():
    assert str(irr([-100_000] + [599.55] * 360, periods_per_year=12)) == "0.50% a month (6.17% effective a year)"


def test_flows_that_are_not_numbers_are_refused():
    with pytest.raises(InputError, match="finite"):
        irr([-100, np.nan, 50])


def test_a_batch_agrees_with_pyxirr_and_numpy_financial():
    peer("pyxirr")
    import pyxirr

    rng = np.random.default_rng(0)
    flows = np.vstack([-rng.uniform(200, 3000, 5000), rng.uniform(50, 150, (20, 5000))])
    rates = irr_batch(flows)
    np.testing.assert_allclose(rates, [pyxirr.irr(each) for each in flows.T], atol=1e-8)
    np.testing.assert_allclose(rates[:100], [npf.irr(each) for each in flows.T[:100]], atol=1e-10)


@given(st.lists(st.integers(-100, 100), min_size=2, max_size=12))
def test_every_root_zeroes_npv_and_the_batch_picks_the_same(flows):
    found = irr(flows)
    for root in found.roots:
        assert abs(npv(root, flows)) <= 1e-6 * npv(root, np.abs(flows))
    batch = irr_batch(np.array(flows, dtype=float)[:, None])
    assert batch.tolist() == [None if found.rate is None else pytest.approx(found.rate, abs=1e-5)]
