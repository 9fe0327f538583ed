"""The judgement of coarse times, and ties that floating-point error would break."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import paretolab as pl

pytestmark = pytest.mark.filterwarnings(
    "error::paretolab.CoarseTimesWarning", "ignore::paretolab.NoMaximumWarning"
)
MONTHS = pl.read_sample(Path(__file__).parents[1] / "files" / "whole-months.csv")
LOMAX = stats.lomax(1, scale=5)


def warns(work, sample):
    with warnings.catch_warnings(record=True, action="always") as said:
        work(sample)
    return any(each.category is pl.CoarseTimesWarning for each in said)


@pytest.mark.parametrize(
    "work",
    [
        pl.fit_lomax,
        pl.fit_pareto,
        pl.compare_models,
        pl.shape_unbiased,
        pl.shape_min_mse,
        pl.scale_unbiased,
        pl.shape_wl1,
        pl.shape_wl2,
        pl.joint_region,
        pl.predict_failure,
    ],
)
def test_whatever_takes_whole_months_as_exact_says_so_once(work):
    with pytest.warns(pl.CoarseTimesWarning, match="only to an interval") as said:
        work(MONTHS)
    assert [each.filename for each in said] == [__file__]


def test_a_fit_to_coarse_times_says_so_wherever_it_is_shown():
    with pytest.warns(pl.CoarseTimesWarning):
        coarse, fine = map(pl.fit_lomax, [MONTHS, pl.load_sample("strikes")])
    assert "coarse" in coarse._repr_html_() and "coarse" not in fine._repr_html_()


def test_the_remedy_recovers_the_law_of_the_whole_months():
    """The file holds the expected counts of a Lomax with shape 1 and scale 5."""
    month = MONTHS.time
    data = stats.CensoredData.interval_censored(
        month - MONTHS.event, np.where(MONTHS.event, month, np.inf)
    )
    assert stats.lomax.fit(data, floc=0) == approx((1, 0, 5), rel=0.01)


@pytest.mark.parametrize(
    "name",
    [
        "stanford_heart",
        "strikes",
        "lung",
        "blackouts_tail",
        "wisconsin_claims",
        "device",
    ],
)
def test_the_books_data_are_fine(name):
    sample = pl.load_sample(name)
    assert not warns(pl.fit_lomax, sample) and not warns(pl.compare_models, sample)


@pytest.mark.parametrize("n", [10, 300, 100_000])
def test_fine_times_get_no_warning_however_many_tie(n, rng):
    step = 0.2 / np.sqrt(n)  # about 0.04 √n failures in the first step
    batch = pl.draw_type2(LOMAX, n, n // 2, replicates=5, rng=rng)
    rounded = pl.Sample(step * np.ceil(batch.time / step), batch.event)
    assert not warns(pl.fit_lomax, batch) and not warns(pl.fit_lomax, rounded)


def test_censored_times_may_tie_freely():
    assert not warns(
        pl.fit_lomax, pl.Sample.progressive([1, 2, 7, 30], [50, 0, 50, 99])
    )
    assert not warns(
        pl.fit_lomax, pl.Sample([15, 60, 500], [1, 1, 0], count=[2, 1, 47])
    )


def test_a_batch_is_judged_by_its_replicates(rng):
    time = LOMAX.rvs((500, 200), random_state=rng)
    assert not warns(pl.fit_lomax, pl.Sample(np.tile(time[0], (50, 1))))
    time[300:] = np.ceil(time[300:])
    with pytest.warns(pl.CoarseTimesWarning, match="in some replicates"):
        pl.fit_lomax(pl.Sample(time))


def test_times_of_which_only_some_were_rounded_can_be_coarse(rng):
    time = LOMAX.rvs(3000, random_state=rng)
    time[::2] = np.ceil(time[::2])
    assert warns(pl.fit_lomax, pl.Sample(time))


def test_an_estimated_pareto_scale_is_spoiled_by_finer_rounding():
    time = stats.pareto(2, scale=200).ppf((np.arange(500) + 0.5) / 500)
    sample = pl.Sample(np.ceil(time))
    with pytest.warns(pl.CoarseTimesWarning, match="first 5 failures tie"):
        assert pl.fit_pareto(sample).interval("scale", 0.95)[0] > 200
    assert not warns(lambda s: pl.fit_pareto(s, scale=200), sample)


@given(st.lists(st.integers(1, 30), min_size=2, max_size=29), st.floats(1e-6, 1e6))
def test_the_judgement_against_counting_pairs(days, unit):
    days = np.array(days)
    assume(np.bincount(days).max() < 12)  # a smaller tie is never a heap
    others = np.mean(np.sum(days == days[:, None], axis=1) - 1)
    age = np.linspace(20, 90, len(days))
    sample = pl.Sample(unit * ((age + days / 10) - age))
    assert warns(pl.fit_lomax, sample) == (others >= max(1, len(days) ** 0.5 / 4))


def test_kaplan_meier_ties_times_that_differ_by_floating_point_error():
    time = np.subtract([0.4, 0.5, 1, 0.7, 2.1, 1.3], [0.1, 0.2, 0.7, 0.4, 1.1, 0.3])
    steps = pl.kaplan_meier(pl.Sample(time, [1, 0, 0, 1, 1, 0]))
    assert steps["survival"].tolist() == approx([4 / 6, 2 / 6])  # by hand
    assert steps["time"][0] <= 0.3


def test_an_entry_ties_with_a_failure_despite_floating_point_error():
    blurred = pl.Sample([0.4 - 0.1, 1, 2], entry=[0, 0, 0.7 - 0.4])
    exact = pl.Sample([0.3, 1, 2], entry=[0, 0, 0.3])
    pd.testing.assert_frame_equal(pl.kaplan_meier(blurred), pl.kaplan_meier(exact))


def test_floating_point_error_spoils_neither_a_design_nor_a_scale():
    sample = pl.Sample([0.3 - 0.2, 0.2, 0.4 - 0.1, 0.7 - 0.4], [1, 1, 1, 0])
    assert sample.stages()[1].tolist() == [4, 3, 2]
    assert pl.fit_pareto(sample, scale=0.1).shape == approx(3 / np.log(18))
