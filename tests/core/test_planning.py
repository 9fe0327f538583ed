import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import special, stats

import paretolab as pl
from paretolab import duration

LATE, EARLY = [0, 0, 0, 0, 10], [10, 0, 0, 0, 0]
LARGE = [[4] * 200, [800] + [0] * 199, [0] * 199 + [800]]


def at_risk(scheme):
    return [sum(scheme[j:]) + len(scheme) - j for j in range(len(scheme))]


def both_tails(scheme, hazards):
    """The alternating sum, with enough digits to survive its cancellation."""
    rates = at_risk(scheme)
    with mp.workdps(500):
        weights = [
            mp.fprod(mp.mpf(h) / (h - g) for h in rates if h != g) for g in rates
        ]
        above = [
            mp.fdot(weights, [mp.exp(-g * mp.mpf(h)) for g in rates]) for h in hazards
        ]
        return [float(1 - s) for s in above], [float(s) for s in above]


def pareto_mean(shape, scheme):
    """The product of the spacings' moment generating functions."""
    rates = shape * np.array(at_risk(scheme))
    return np.prod(rates / (rates - 1))


@pytest.mark.parametrize(
    "shape, scheme, mean, quantiles",
    [  # from the product formula and the alternating sum in high precision
        (1.5, LATE, 0.305486, {0.5: 0.273924, 0.95: 0.610574}),
        (1.5, EARLY, 6.265781, {0.5: 2.562673, 0.95: 18.192612}),
        (1, EARLY, np.inf, {0.5: 5.724560}),
        (1.5, [0] * 9 + [990], 0.00672159, {0.5: 0.00649601}),
    ],
)
def test_reference_values(shape, scheme, mean, quantiles):
    length = duration(stats.lomax(shape), scheme)
    assert length.mean() == approx(mean, rel=2e-6)
    assert length.ppf(list(quantiles)) == approx(list(quantiles.values()), rel=2e-6)
    assert length.median() == approx(quantiles[0.5], rel=2e-6)


@pytest.mark.parametrize(
    "scheme", [[0], [7], EARLY, [10**8, 0, 10**4, 0], [0] * 30, *LARGE[:2]]
)
def test_both_tails_keep_their_digits(scheme):
    length = duration(stats.expon(), scheme)
    q = np.array([1e-100, 1e-9, 0.3, 0.5, 0.7, 1 - 1e-9])
    times = np.append(length.ppf(q), 3 * length.ppf(1 - 1e-15))
    below, above = both_tails(scheme, times)
    assert length.cdf(times) == approx(below, rel=1e-10, abs=0)
    assert length.sf(times) == approx(above, rel=1e-10, abs=0)
    assert below[:-1] == approx(q, rel=1e-9, abs=0)
    assert above[:-1] == approx(1 - q, rel=1e-9, abs=0)


@pytest.mark.parametrize("n, m", [(1000, 200), (10**7, 3), (5000, 5000)])
def test_type2_is_an_order_statistic(n, m):
    life, q = stats.weibull_min(0.7, scale=300), [0.001, 0.5, 0.999]
    exact = life.ppf(stats.beta.ppf(q, m, n - m + 1))
    assert duration(life, [0] * (m - 1) + [n - m]).ppf(q) == approx(exact, rel=1e-8)


@settings(max_examples=15)
@given(st.lists(st.integers(0, 50), min_size=1, max_size=12), st.floats(1.001, 30))
def test_lomax_mean_is_the_product(scheme, margin):
    shape = margin / (scheme[-1] + 1)
    mean = duration(stats.lomax(shape), scheme).mean()
    assert mean == approx(pareto_mean(shape, scheme) - 1, rel=1e-7)


@pytest.mark.parametrize("scheme", LARGE)
@pytest.mark.parametrize("unit", [1e-12, 1e12])
def test_mean_of_a_large_test_in_any_unit(scheme, unit):
    mean = duration(stats.pareto(1.01, scale=unit), scheme).mean()
    assert mean / unit == approx(pareto_mean(1.01, scheme), rel=1e-8)


@pytest.mark.parametrize(
    "life",
    [
        stats.lognorm(4),
        stats.lognorm(1e-4),
        stats.weibull_min(0.1),
        stats.weibull_min(40),
        stats.gamma(0.05),
        stats.lomax(1 + 1e-6),
        stats.fisk(1.05),
        stats.invgamma(1.02),
        stats.burr12(0.5, 2.2),
        stats.uniform(2, 3),
        stats.triang(0.3),
        stats.beta(0.5, 0.5),
        stats.truncpareto(0.5, 1e30),
        stats.Uniform(a=1, b=4),
    ],
)
def test_a_test_of_one_unit_lasts_one_life(life):
    length = duration(life, [0])
    assert length.mean() == approx(life.mean(), rel=1e-7)
    assert length.median() == approx(life.median(), rel=1e-9)


def test_both_kinds_of_scipy_distribution_give_the_late_quantiles():
    q = np.array([0.1, 0.9, 0.999])
    exact = 1 + 3 * q ** (1 / 4)  # the largest of four uniform lives
    for life in stats.uniform(1, 3), stats.Uniform(a=1, b=4):
        assert duration(life, [0] * 4).ppf(q) == approx(exact, rel=1e-9)


def test_a_log_logistic_order_statistic_has_a_beta_mean():
    exact = special.beta(4 + 1 / 0.35, 3 - 1 / 0.35) / special.beta(4, 3)
    assert duration(stats.fisk(0.35), [0, 0, 0, 2]).mean() == approx(exact, rel=1e-6)


@pytest.mark.parametrize(
    "life, last",
    [
        (stats.lomax(1 / 3, scale=1e9), 2),
        (stats.pareto(0.1), 9),
        (stats.lomax(0.9), 0),
        (stats.genpareto(2), 1),
        (stats.halfcauchy(), 0),
        (stats.levy(), 1),
        (stats.fisk(0.5), 1),
    ],
)
def test_one_more_unit_at_the_end_makes_an_infinite_mean_finite(life, last):
    assert duration(life, [5, 0, last]).mean() == np.inf
    assert 0 < duration(life, [5, 0, last + 1]).mean() < np.inf


def test_against_tests_run_unit_by_unit(rng):
    life, scheme = stats.lognorm(0.8), [2, 0, 3, 1]
    running = life.rvs((4000, 10), random_state=rng)
    for leaving in scheme:
        running = np.sort(running)
        end = running[:, 0]
        running = rng.permuted(running[:, 1:], axis=1)[:, leaving:]
    length = duration(life, scheme)
    assert stats.kstest(end, length.cdf).pvalue > 1e-4
    assert end.mean() == approx(length.mean(), abs=4 * stats.sem(end))


def test_edges_and_shapes():
    length = duration(stats.pareto(2, scale=3), LATE)
    assert length.cdf([[-1, 3], [1e300, np.inf]]).tolist() == [[0, 0], [1, 1]]
    assert length.ppf([0, 1]).tolist() == [3, np.inf]
    assert length.ppf([]).shape == (0,)
    assert type(length.sf(4)) is type(length.ppf(0.2)) is float
    assert repr(length) == "Duration of a test of 15 units, to failure 5"


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: duration(stats.expon(), []), "empty"),
        (lambda: duration(stats.expon(), 3), "one count for each failure"),
        (lambda: duration(stats.expon(), [1, -1]), "negative"),
        (lambda: duration(stats.expon(), [0.5]), "whole"),
        (
            lambda: duration(stats.expon(), pl.draw_removals(9, 3, 0.5, replicates=2)),
            "one scheme",
        ),
        (lambda: duration(stats.norm(), LATE), "negative values"),
        (lambda: duration(stats.poisson(2), LATE), "continuous"),
        (lambda: duration(stats.lomax(-1), LATE), "valid parameters"),
        (lambda: duration(stats.expon(), LATE).ppf(95), "between 0 and 1"),
        (lambda: duration(stats.expon(), LATE).cdf([1, np.nan]), "missing"),
    ],
)
def test_refusals_name_the_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
