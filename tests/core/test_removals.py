import numpy as np
import pytest
from pytest import approx
from scipy import stats

import paretolab as pl


def loglik(scheme, p):
    spare = np.cumsum(scheme[::-1])[::-1]
    return stats.binom.logpmf(scheme[:-1], spare[:-1], p).sum()


def test_a_spare_unit_leaves_at_a_geometric_stage(rng):
    schemes = pl.draw_removals(10, 4, 0.3, replicates=5000, rng=rng)
    chances = np.append(stats.geom(0.3).pmf([1, 2, 3]), 0.7**3)
    assert np.all(schemes.sum(axis=1) == 6)
    assert stats.chisquare(schemes.sum(axis=0), 30_000 * chances).pvalue > 1e-4


@pytest.mark.parametrize("scheme", [[6, 4, 2], [0, 2, 0, 0], [5, 0, 0], [0, 0, 4]])
def test_estimate_and_interval_against_scipys_binomial(scheme):
    fit, grid = pl.fit_removals(scheme), np.linspace(0, 1, 901)
    assert fit.p == approx(grid[np.argmax([loglik(scheme, p) for p in grid])], abs=1e-3)
    low, high = fit.interval()
    assert low <= fit.p <= high and low < high
    for end in {low, high} - {fit.p}:
        assert 2 * (loglik(scheme, fit.p) - loglik(scheme, end)) == approx(
            stats.chi2.ppf(0.95, 1)
        )


def test_wald_uses_the_curvature():
    fit, h = pl.fit_removals([6, 4, 2]), 1e-4
    curvature = (
        -np.diff([loglik([6, 4, 2], fit.p + k * h) for k in (-1, 0, 1)], 2)[0] / h**2
    )
    assert fit.interval(method="wald") == approx(
        stats.norm(fit.p, curvature**-0.5).interval(0.95)
    )


def test_a_batch_marks_what_a_single_fit_refuses():
    fit = pl.fit_removals([[0, 0], [3, 0], [1, 2]])
    assert np.isnan(fit.interval()[0]).tolist() == [True, False, False]
    assert np.isnan(fit.interval(method="wald")[0]).tolist() == [True, True, False]
    with pytest.raises(ValueError, match="nothing about p"):
        pl.fit_removals([0, 0])
    with pytest.raises(ValueError, match="profile"):
        pl.fit_removals([3, 0]).interval(method="wald")
