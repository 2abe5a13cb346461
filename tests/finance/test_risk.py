import numpy as np
import pytest
from scipy import stats

from finance import InputError
from finance.distributions import DISTRIBUTIONS
from finance.risk import Copula, conditional_value_at_risk, worst_allowed
from finance.sensitivity import elasticities, elasticity_histogram, sobol_index

SIGMA = np.log1p(0.04) ** 0.5


@pytest.mark.parametrize(
    ("written", "reference"),
    [
        ({"distribution": "normal", "cv": "10%"}, stats.norm(50, 5)),
        ({"distribution": "normal", "mean": 10, "sd": 2, "low": 8, "high": 16}, stats.truncnorm(-1, 3, 10, 2)),
        ({"distribution": "lognormal", "sd": 10}, stats.lognorm(SIGMA, scale=50 * np.exp(-(SIGMA**2) / 2))),
        ({"distribution": "uniform", "low": 2, "high": 6}, stats.uniform(2, 4)),
        ({"distribution": "triangular", "low": 40, "high": 80}, stats.triang(0.25, 40, 40)),
        (
            {"distribution": "choice", "options": [3, 1], "weights": [1, 3]},
            stats.rv_discrete(values=([1, 3], [0.75, 0.25])),
        ),
    ],
)
def test_quantiles_agree_with_scipy(written, reference):
    shares = np.linspace(0.013, 0.987, 40)
    np.testing.assert_allclose(DISTRIBUTIONS.build(written).quantile(shares, 50.0), reference.ppf(shares))


def test_draws_have_the_asked_rank_correlations():
    copula = Copula.of(4, [(0, 1, 0.7), (1, 3, -0.4)])
    drawn = copula.probabilities(np.random.default_rng(0).standard_normal((4, 100_000)))
    found = stats.spearmanr(drawn.T).statistic
    assert (found[0, 1], found[1, 3], found[0, 2]) == pytest.approx((0.7, -0.4, 0), abs=0.01)
    assert copula.groups == [[0, 1, 3], [2]]


def test_impossible_correlations_are_refused():
    with pytest.raises(InputError, match="cannot all hold"):
        Copula.of(3, [(0, 1, 0.9), (1, 2, 0.9), (0, 2, -0.9)])


def test_tail_measures():
    values = np.arange(10.0)[::-1]
    assert conditional_value_at_risk(values, 0.25) == pytest.approx((0 + 1 + 0.5 * 2) / 2.5)
    assert worst_allowed(values, 0.2) == 2


def test_sobol_indices_of_the_ishigami_function():
    def ishigami(x):
        return np.sin(x[0]) + 7 * np.sin(x[1]) ** 2 + 0.1 * x[2] ** 4 * np.sin(x[0])

    a, b = np.random.default_rng(0).uniform(-np.pi, np.pi, (2, 3, 200_000))
    for factor, (first, total) in enumerate([(0.3139, 0.5576), (0.4424, 0.4424), (0.0, 0.2437)]):
        found = sobol_index(ishigami(a), ishigami(b), ishigami(np.where(np.arange(3)[:, None] == factor, b, a)))
        assert (found.first_order, found.total) == pytest.approx((first, total), abs=0.01)
        assert abs(found.total - total) < 2 * found.total_margin < 0.02


def test_elasticities_and_their_histogram():
    assert elasticities(np.array([10.0, -10, 0]), np.array([12.0, -5, 3]), 100, 110) == pytest.approx([2, 5])
    histogram = elasticity_histogram(np.linspace(0, 10, 10_001))
    assert (histogram.shares.sum(), histogram.shares[-1], histogram.weighted_mean) == pytest.approx(
        (1, 0.1, 4.5), abs=1e-3
    )
