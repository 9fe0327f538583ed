import numpy as np
import pytest
from oracles import near
from pytest import approx
from scipy import stats

import paretolab as pl


@pytest.mark.parametrize(
    ("name", "printed"),
    [  # Seo, Kang and Kim (2018), Table 2
        ("device", [0.17350, 0.13012, 0.09001, 0.00980, 0.00657]),
        ("business", [2.16083, 1.72867, 1.79410, 1.01000, 0.97538]),
    ],
)
def test_table_2(name, printed):
    sample = pl.load_sample(name)
    fit = pl.fit_pareto(sample)
    ours = fit.shape, pl.shape_unbiased(sample), pl.shape_wl2(sample), fit.scale
    assert [*ours, pl.scale_unbiased(sample)] == approx(printed, abs=5e-6)


def test_moments_and_joint_coverage(rng):
    law, scheme = stats.pareto(2, scale=3), [3] + [0] * 10 + [2]
    batch = pl.draw_progressive(law, scheme, replicates=100_000, rng=rng)
    for estimates, truth in [
        (pl.shape_unbiased(batch), 2),
        (pl.scale_unbiased(batch), 3),
    ]:
        result = pl.summarize(estimates, truth)
        assert abs(result["bias"]) < 4 * result["bias_se"]
    shrunk = pl.summarize(pl.shape_min_mse(batch), 2)  # its bias is -shape/(m - 2)
    assert abs(shrunk["bias"] + 2 / 10) < 4 * shrunk["bias_se"]
    assert near(pl.joint_region(batch, 0.9).contains(2, 3).mean(), 0.9, 100_000)


def test_wl1_is_weighted_least_squares():
    sample = pl.Sample.progressive([1, 2, 3, 7], [1, 0, 2, 0])
    gaps, means = np.diff(np.log([1, 2, 3, 7])), 1 / np.array([5, 4, 1])
    for weights, root in [(None, 1 / means), ([1, 4, 9], np.array([1, 2, 3]))]:
        slope = np.linalg.lstsq((root * gaps)[:, None], root * means)[0][0]
        assert pl.shape_wl1(sample, weights) == approx(slope)


@pytest.mark.parametrize(
    ("estimator", "sample", "cause"),
    [
        (pl.shape_unbiased, pl.Sample([1, 2]), "3 failures"),
        (pl.shape_min_mse, pl.Sample([1, 2, 3]), "4 failures"),
        (pl.shape_wl2, pl.Sample([2, 2]), "different times"),
        (pl.joint_region, pl.Sample([1, 2, 3], [1, 0, 1]), "Type-II"),
    ],
)
def test_refusals(estimator, sample, cause):
    with pytest.raises(ValueError, match=cause):
        estimator(sample)
