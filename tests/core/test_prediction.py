import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import paretolab as pl
from paretolab import predict_failure

pytestmark = pytest.mark.filterwarnings("ignore::paretolab.CoarseTimesWarning")

BUSINESS = pl.load_sample("business")


def chance_beyond(ratio, k, left, spacings):
    """The closed form, with enough digits to survive its cancellation."""
    with mp.workdps(400):
        return (
            k
            * mp.binomial(left, k)
            * mp.fsum(
                (-1) ** j
                * mp.binomial(k - 1, j)
                / g
                / (1 + g * mp.mpf(ratio)) ** spacings
                for j, g in enumerate(range(left - k + 1, left + 1))
            )
        )


@pytest.mark.parametrize(
    "k, interval",  # from the closed form above
    [(1, (1.624229, 2.589195)), (3, (1.747998, 6.022980)), (5, (2.188507, 61.97806))],
)
def test_the_business_data(k, interval):
    assert predict_failure(BUSINESS, k) == approx(interval, rel=1e-6)


@pytest.mark.parametrize("level", [0.1, 0.95, 1 - 1e-6])
@pytest.mark.parametrize(
    "m, left, k",
    [
        (2, 1, 1),
        (2, 500, 250),
        (200, 800, 1),
        (200, 800, 800),
        (3000, 9, 4),
        (5, 10**6, 30),
    ],
)
def test_each_tail_is_exact(m, left, k, level):
    failures = np.exp(
        np.linspace(0, 1e-5 * m**2 / left, m)
    )  # ends that floats can hold
    sample = pl.Sample.progressive(failures, [0] * (m - 1) + [left])
    on_test = np.log(sample.time).sum()
    ends = np.log(np.array(predict_failure(sample, k, level)) / failures[-1])
    low, high = (chance_beyond(end / on_test, k, left, m - 1) for end in ends)
    assert float(high) == approx((1 - level) / 2, rel=1e-6)
    assert float(1 - low) == approx((1 - level) / 2, rel=1e-6, abs=1e-9)


@given(
    st.integers(1, 9), st.integers(1, 40), st.floats(0.01, 0.99), st.integers(-12, 12)
)
def test_the_next_failure_has_a_closed_form_in_any_unit(m, left, level, power):
    unit, times = 10.0**power, 1 + np.arange(1, m + 1) / 100
    sample = pl.Sample.progressive(unit * times, [2] * (m - 1) + [left])
    on_test = np.log(sample.time / unit).sum()
    beyond = np.array([1 + level, 1 - level]) / 2
    exact = times[-1] * np.exp(on_test / left * (beyond ** (-1 / m) - 1))
    found = predict_failure(sample, level=level, scale=unit)
    assert np.array(found) / unit == approx(exact, rel=1e-8)


@pytest.mark.parametrize("scale", [None, 2])
@pytest.mark.parametrize("k", [1, 15])
def test_coverage_on_lives_drawn_in_full(k, scale, rng):
    lives = np.sort(stats.pareto(1.5, scale=2).rvs((20_000, 20), random_state=rng))
    seen = pl.Sample(np.minimum(lives, lives[:, [4]]), lives <= lives[:, [4]])
    low, high = predict_failure(seen, k, 0.9, scale)
    for missed in lives[:, 4 + k] < low, lives[:, 4 + k] > high:
        assert stats.binomtest(missed.sum(), 20_000, 0.05).pvalue > 1e-5


def test_a_batch_marks_what_one_sample_refuses():
    failures = [[1, 2, 3], [1, 2, 4], [1, 2, 5], [2, 2, 2]]
    schemes = [[0, 0, 4], [1, 1, 2], [3, 0, 1], [0, 0, 4]]
    batch = pl.Sample.progressive(failures, schemes)
    found = np.transpose(predict_failure(batch, 2))
    assert found[:2] == approx(np.array([predict_failure(batch[i], 2) for i in (0, 1)]))
    assert np.isnan(found[2:]).all()


@pytest.mark.parametrize(
    "sample, options, cause",
    [
        (BUSINESS, {"k": 6}, "still on test at the last failure, which is 5"),
        (pl.Sample([1, 2, 3]), {}, "which is 0"),
        (pl.Sample.progressive([1, 2], [4, 1]), {"k": 2}, "which is 1"),
        (BUSINESS, {"k": 0}, "k must be a whole number"),
        (BUSINESS, {"k": 1.5}, "k must be a whole number"),
        (BUSINESS, {"level": 95}, "level must lie between"),
        (BUSINESS, {"scale": 1.2}, "below scale"),
        (pl.Sample([3, 6, 25, 25], [1, 1, 0, 0]), {}, "stopped at a set failure"),
        (pl.Sample([3, 3], [1, 0]), {}, "two failures or more, unless scale"),
        (pl.Sample([3, 3], [0, 0]), {}, "no failures"),
        (pl.Sample([2, 3, 3], [1, 1, 0], entry=[0, 1, 0]), {}, "entered late"),
        ([1, 2, 3], {}, "must be a Sample"),
    ],
)
def test_refusals_name_the_cause(sample, options, cause):
    with pytest.raises(ValueError, match=cause):
        predict_failure(sample, **options)
