"""The samplers, against literal life tests and closed-form probabilities."""

import numpy as np
import pytest
from scipy import stats

import paretolab as pl

ALPHA = 1e-4  # the size of each test, small enough to hold under any seed


def life_test(lifetime, removals, rng):
    """Put every unit on test, and pull survivors out one by one."""
    working = list(lifetime(rng, len(removals) + sum(removals)))
    failures = []
    for leaving in removals:
        failures.append(min(working))
        working.remove(failures[-1])
        for _ in range(leaving):
            working.pop(rng.integers(len(working)))
    return failures


@pytest.mark.parametrize(
    ("law", "lifetime"),
    [
        (stats.pareto(1.5, scale=2), lambda rng, n: 2 + 2 * rng.pareto(1.5, n)),
        (stats.weibull_min(2), lambda rng, n: rng.weibull(2, n)),
        (
            stats.make_distribution(stats.gamma)(a=3),
            lambda rng, n: rng.gamma(3, size=n),
        ),
    ],
)
def test_progressive_sampler_matches_a_literal_life_test(law, lifetime, rng):
    removals = [4, 0, 3, 0, 1]
    literal = np.array([life_test(lifetime, removals, rng) for _ in range(3000)])
    drawn = pl.draw_progressive(law, removals, replicates=20_000, rng=rng).stages()[0]
    for view in (lambda x: x, np.diff):
        assert stats.ks_2samp(view(literal), view(drawn)).pvalue.min() > ALPHA / 10


def test_type1_fails_a_binomial_number(rng):
    batch = pl.draw_type1(stats.pareto(2), 10, 2, replicates=5000, rng=rng)
    assert stats.binomtest(int(batch.event.sum()), 50_000, 3 / 4).pvalue > ALPHA
    assert np.all(batch.time[~batch.event] == 2) and batch.time.max() == 2


def test_type2_stops_at_an_order_statistic(rng):
    law = stats.lomax(1.5)
    batch = pl.draw_type2(law, 10, 4, replicates=5000, rng=rng)
    assert batch.n == 10 and np.all(batch.n_failures == 4)
    assert (
        stats.kstest(law.cdf(batch.time.max(axis=1)), stats.beta(4, 7).cdf).pvalue
        > ALPHA
    )


def test_random_censoring_keeps_the_earlier_time(rng):
    # An integer seed must not give lifetimes and censoring times the same stream.
    sample = pl.draw_random(
        stats.pareto(2), 20_000, stats.pareto(6), rng=int(rng.integers(99))
    )
    assert stats.binomtest(sample.n_failures, sample.n, 2 / 8).pvalue > ALPHA
    assert stats.kstest(sample.time, stats.pareto(8).cdf).pvalue > ALPHA


def test_complete_samples_follow_the_seed():
    a, b, c = (pl.draw_complete(stats.Uniform(a=1, b=2), 5, rng=s) for s in (1, 1, 2))
    assert a.event.all() and np.all(a.time == b.time) and np.all(a.time != c.time)


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda: pl.draw_complete(stats.pareto, 5), "parameters"),
        (lambda: pl.draw_complete(stats.pareto(-1), 5), "valid"),
        (lambda: pl.draw_complete(stats.poisson(2), 5), "continuous"),
        (lambda: pl.draw_complete(stats.norm(), 5), "negative"),
        (lambda: pl.draw_complete(stats.expon(), 2.5), "n must"),
        (lambda: pl.draw_type1(stats.expon(), 5, -1), "cutoff"),
        (lambda: pl.draw_type2(stats.expon(), 5, 6), "at most"),
        (lambda: pl.draw_progressive(stats.expon(), [[1, 0]], replicates=2), "rows"),
    ],
)
def test_refusals(draw, cause):
    with pytest.raises(ValueError, match=cause):
        draw()
