"""The tests of a model, on rounded times. The files are made up."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracles import near
from pytest import approx
from scipy import stats

import paretolab as pl
from paretolab.diagnostics.rounding import unround

pytestmark = pytest.mark.filterwarnings(
    "ignore:The Lomax likelihood", "ignore:The times are coarse", "ignore:The first"
)
FILES = Path(__file__).parents[1] / "files"
LOMAX = stats.lomax(1.5, scale=10)


def quantiles(law, n):
    """A sample with no noise, which a test of its own model must not reject."""
    return law.ppf((np.arange(n) + 0.5) / n)


def lomax_test(time, **options):
    fit = pl.fit_lomax(pl.Sample(time))
    return pl.fit_test(fit, replicates=39, rng=1, **options)


def nearest(time):
    return np.maximum(np.round(time), 1)


@pytest.mark.parametrize("rounding", [np.ceil, nearest])
def test_a_lomax_in_whole_days_is_not_rejected_but_a_wrong_model_is(rounding, rng):
    def pvalue(law, **options):
        days = rounding(law.ppf((np.arange(200) + 0.5) / 200))
        fit = pl.fit_lomax(pl.Sample(days))
        return pl.fit_test(fit, replicates=99, rng=rng, **options).pvalue

    law = stats.lomax(1.5, scale=10)
    assert pvalue(law) > 0.5 and pvalue(law, rounded=False) == 0.01
    assert pvalue(stats.gamma(3, scale=3)) == 0.01


@pytest.mark.parametrize("failures", [100, 60])
@pytest.mark.parametrize("test", ["tail", "pareto", "lomax", "spacings"])
def test_size_in_whole_days(test, failures, rng):
    pareto, few = stats.pareto(2, scale=10.3), {"replicates": 9, "rng": rng}
    law, run = {
        "tail": (stats.expon(scale=8), lambda s: pl.tail_test(s, **few)),
        "pareto": (pareto, lambda s: pl.fit_test(pl.fit_pareto(s), **few)),
        "lomax": (
            stats.lomax(1.5, scale=10),
            lambda s: pl.fit_test(pl.fit_lomax(s), **few),
        ),
        "spacings": (pareto, pl.pareto_test),
    }[test]
    batch = pl.draw_type2(law, 100, failures, replicates=120, rng=rng)
    days = pl.Sample(np.ceil(batch.time), batch.event)
    assert near(np.mean([run(sample).pvalue <= 0.3 for sample in days]), 0.25, 120)


def test_a_tie_is_not_spread_over_an_empty_stretch():
    sample = pl.Sample([1, 2, 3, 40, 41], count=[6, 5, 4, 3, 1])
    fit, cells = unround(sample, pl.fit_lomax, 0, "up", skip_first_cell=True)
    assert np.transpose(cells).tolist() == [[0, 1], [1, 2], [2, 3], [39, 40]]
    assert np.ceil(fit.sample.time).tolist() == sample.time[6:].tolist()


def test_rounded_replicates_of_a_batch_are_tested_as_they_would_be_alone(rng):
    time = stats.pareto(1.5, scale=8).rvs((4, 60), random_state=rng)
    time[::2] = np.ceil(time[::2])
    for test in (pl.pareto_test, lambda s: pl.tail_test(s, method="mixture")):
        alone = [test(pl.Sample(row)).statistic for row in time]
        assert test(pl.Sample(time)).statistic == approx(alone)


def two_figures(time):
    step = np.maximum(10 ** np.floor(np.log10(time) - 1), 1)
    return np.maximum(np.round(time / step) * step, 1)


RECORDINGS = {
    "up": np.ceil,
    "nearest, 0 as 1": nearest,
    "nearest, 0 as a half": lambda time: np.maximum(np.round(time), 0.5),
    "down, 0 as 1": lambda time: np.maximum(np.floor(time), 1),
    "down, 0 as a trifle": lambda time: np.maximum(np.floor(time), 0.01),
    "midpoints": lambda time: np.floor(time) + 0.5,
    "two figures": two_figures,
}


@pytest.mark.parametrize("unit", [1, 1 / 365.25])
@pytest.mark.parametrize("record", RECORDINGS.values(), ids=RECORDINGS)
def test_no_way_of_recording_is_taken_for_misfit(record, unit):
    result = lomax_test(unit * record(quantiles(LOMAX, 2000)))
    assert result.pvalue > 0.5 and (result.rounded, result.set_aside) == (True, 0)
    days = pl.Sample(unit * record(quantiles(stats.expon(scale=8), 2000)))
    assert pl.tail_test(days, method="mixture").pvalue > 0.3


def test_a_lomax_is_rejected_for_claims_that_start_at_a_threshold():
    fit = pl.fit_lomax(pl.read_sample(FILES / "claims-above-1000.csv"))
    below = stats.lomax(fit.shape, scale=fit.scale).cdf(1000)
    result = pl.fit_test(fit, replicates=99, rng=1)
    assert below == approx(0.34, abs=0.005)
    assert result.pvalue == 0.01 and result.statistic > 0.3 and result.set_aside == 0


@pytest.mark.parametrize("threshold", [2, 5, 100])
def test_a_threshold_is_misfit_unless_it_is_the_entry(threshold):
    time = threshold + np.ceil(quantiles(stats.lomax(1.5, scale=10 + threshold), 300))
    entered = pl.fit_lomax(pl.Sample(time, entry=threshold))
    assert lomax_test(time).pvalue == 1 / 40
    assert pl.fit_test(entered, replicates=39, rng=1).pvalue > 0.5


def test_a_given_pareto_scale_is_tested_too():
    sample = pl.Sample(np.round(quantiles(stats.pareto(2, scale=20), 300)))
    right, wrong = (
        pl.fit_test(pl.fit_pareto(sample, scale=scale), replicates=39, rng=1)
        for scale in (20, 15)
    )
    assert right.pvalue > 0.5 and right.set_aside == np.sum(sample.time == 20)
    assert wrong.pvalue == 1 / 40 and wrong.set_aside == 0


def test_a_burst_on_the_first_day_is_found_and_sooner_if_the_rule_is_known():
    days = np.ceil(quantiles(LOMAX, 600))
    mild, severe = (np.append(days, np.ones(extra)) for extra in (100, 400))
    assert lomax_test(severe).pvalue == 1 / 40
    assert lomax_test(mild, rounded="up").pvalue < 0.1 < lomax_test(mild).pvalue
    assert "'down' suits the model best" in repr(lomax_test(mild))
    assert lomax_test(days).assumed_rule == "up"
    assert lomax_test(days, rounded="up").assumed_rule == ""


def test_differences_of_ages_are_tested_as_if_rounded():
    ages = pd.read_csv(FILES / "ages.csv")
    time = ages["age_out"] - ages["age_in"]
    raw, tidy = lomax_test(time), lomax_test(time.round(6))
    assert time.nunique() > time.round(6).nunique()
    assert raw.statistic == approx(tidy.statistic) and raw.pvalue == tidy.pvalue > 0.5
    for test in (pl.pareto_test, lambda s: pl.tail_test(s, method="mixture")):
        raw, tidy = (test(pl.Sample(t)) for t in (time, time.round(6)))
        assert (raw.statistic, raw.set_aside) == approx(
            (tidy.statistic, tidy.set_aside)
        )


def test_a_result_counts_the_failures_that_it_set_aside():
    sample = pl.read_sample(
        FILES / "whole-months.csv"
    )  # 83 in month 1, and 1 in the last
    result = pl.tail_test(sample, replicates=9)
    assert "allowing for rounding, with 84 failures set aside" in repr(result)
    assert pl.tail_test(sample, method="mixture").set_aside == 84
    assert pl.tail_test(sample, method="mixture", rounded="up").set_aside == 1
    assert pl.pareto_test(pl.Sample([2, 2, 3, 5, 9, 20])).set_aside == 2
    exact = pl.tail_test(pl.load_sample("strikes"), replicates=9)
    assert (exact.rounded, exact.set_aside) == (False, 0) and "round" not in repr(exact)


def test_too_little_left_after_the_first_time_is_refused():
    with pytest.raises(ValueError, match="two units or more after its first time"):
        pl.tail_test(pl.Sample([1, 1, 1, 2]))


def test_a_heap_is_named_because_no_test_allows_for_it():
    fit = pl.fit_lomax(pl.load_sample("wisconsin_claims"))
    assert np.sum(fit.sample.time == 500) == 74
    with pytest.warns(pl.CoarseTimesWarning, match="heaped: 74 failures are at 500"):
        pl.fit_test(fit, replicates=1)
    with pytest.warns(pl.CoarseTimesWarning, match="heaped"):
        pl.tail_test(fit.sample, method="mixture")
    with pytest.warns(pl.CoarseTimesWarning, match="heaped"):
        pl.fit_test(fit, replicates=1, rounded=True)
    with warnings.catch_warnings(action="error"):  # the user has vouched for the times
        pl.fit_test(fit, replicates=1, rounded=False)


@pytest.mark.filterwarnings("ignore:Every unit", "ignore:Few units")
@settings(max_examples=20)
@given(
    st.lists(
        st.tuples(st.integers(1, 8), st.booleans(), st.integers(0, 3)),
        min_size=8,
        max_size=30,
    ),
    st.sampled_from([pl.fit_lomax, pl.fit_pareto]),
    st.sampled_from(["up", "nearest", "down"]),
)
def test_the_unit_of_time_changes_no_test(rows, fitter, rule):
    watched, event, entry = np.transpose(rows)
    assume(len(set((entry + watched)[event == 1])) > 3)
    whole, tenths = (
        pl.fit_test(fitter(sample), replicates=1, rounded=rule)
        for sample in (
            pl.Sample(entry + watched, event, entry=entry),
            pl.Sample(0.1 * entry + 0.1 * watched, event, entry=entry / 10),
        )
    )
    assert whole.statistic == approx(tenths.statistic, abs=1e-6)
    assert whole.set_aside == tenths.set_aside
