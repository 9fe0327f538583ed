"""Left truncation, through everything that takes a sample.

The reference fits come from a dense search of the profile, polished. The first Wisconsin
fit and the Pareto shape 0.785 are also published, in the open text Loss Data Analytics.
"""

import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from oracles import dense_lomax_search, loglik, lomax_loglik, maximum, near
from pytest import approx
from scipy import stats

import paretolab as pl

pytestmark = pytest.mark.filterwarnings("ignore::paretolab.NoMaximumWarning")
DROP = stats.chi2.ppf(0.95, 1) / 2
SIX = pl.Sample([5, 10, 30, 4, 200, 61], [1, 1, 0, 1, 1, 1], entry=[0, 8, 15, 0, 20, 3])
TEN = pl.Sample([7, 9, 10, 10, 13, 15, 17, 20, 25, 25], [1] * 8 + [0, 0], entry=5)
STEEP = pl.Sample([1.1, 1.2, 1.3, 2, 9, 400], entry=1)


def draw(law, entry, follow_up, rng):
    """Units that have reached their entry, each then watched for a time."""
    life = law.isf(law.sf(entry) * rng.random(entry.shape))
    end = entry + follow_up
    return pl.Sample(np.minimum(life, end), life <= end, entry=entry)


def claims():
    claim = pl.load_sample("wisconsin_claims").time
    above = claim[claim > 1000]
    return claim, pl.Sample(np.minimum(above, 1e5), above < 1e5, entry=1000)


def test_wisconsin_claims():
    claim, sample = claims()
    assert (sample.n, sample.n_failures) == (921, 877)
    for data, shape, scale in [
        (pl.Sample(claim), 0.999089, 2282.10),
        (sample, 0.950632, 2218.90),
        (pl.Sample(sample.time, sample.event), 1.357463, 7646.97),
    ]:
        fit = pl.fit_lomax(data)
        assert (fit.shape, fit.scale) == approx((shape, scale), rel=3e-6)
    assert pl.fit_lomax(sample).loglik == approx(-8775.1393, abs=1e-4)


def test_a_finite_maximum():
    fit = pl.fit_lomax(SIX)
    expected = (0.799427, 4.84800, -22.794241)
    assert (fit.shape, fit.scale, fit.loglik) == approx(expected, rel=1e-6)
    law = stats.lomax(fit.shape, scale=fit.scale)
    assert fit.limit == "" and fit.loglik == approx(loglik(law, SIX))
    assert fit.survival([2, 9], given=4) == approx([1, law.sf(9) / law.sf(4)])
    assert fit.quantile(0.5, given=[0, 4]) == approx(law.isf(law.sf([0, 4]) / 2))


def test_the_exponential_limit():
    with pytest.warns(pl.NoMaximumWarning, match="exponential limit, with mean 12.625"):
        fit = pl.fit_lomax(TEN)
    assert (fit.limit, fit.loglik) == ("exponential", approx(-28.285432))


def test_the_pareto_limit():
    with pytest.warns(pl.NoMaximumWarning, match="Pareto limit"):
        fit = pl.fit_lomax(STEEP)
    assert (fit.limit, fit.exists, fit.rate, fit.scale) == ("Pareto", False, np.inf, 0)
    assert (fit.shape, fit.loglik) == approx((0.636819, -18.129453))
    assert pl.lomax_profile(STEEP, np.inf) == approx(fit.loglik)
    law = stats.pareto(fit.shape)
    assert (fit.survival(3), fit.quantile(0.5)) == approx((law.sf(3), law.median()))
    assert fit.hazard(3) == approx(fit.shape / 3)
    assert fit.survival(3, given=0.5) == approx(law.sf(6))
    assert fit.interval("rate")[1] == np.inf and fit.interval("scale")[0] == 0
    assert fit.interval("survival", at=3, given=0)[0] == 0
    assert "Pareto limit" in repr(fit) and "Pareto limit" in fit._repr_html_()
    with pytest.raises(ValueError, match="finite maximum"):
        fit.interval("shape", method="wald")
    with pytest.raises(ValueError, match="entered late"):
        pl.lomax_profile(SIX, np.inf)


@pytest.mark.parametrize("scale", [5, 2, 1e-3])
def test_every_pareto_scale_below_the_entries_gives_one_shape(scale):
    fit = pl.fit_pareto(TEN, scale=scale)
    assert fit.shape == approx(0.7848, abs=5e-5)
    assert fit.loglik == approx(loglik(stats.pareto(fit.shape, scale=scale), TEN))


def test_pareto_intervals_end_where_the_likelihood_has_dropped():
    entry = [0, 2.9, 0, 2.5, 5, 1, 0]
    sample = pl.Sample([2.8, 3, 4, 6, 9, 12, 20], [0, 1, 1, 1, 1, 0, 1], entry=entry)
    fit = pl.fit_pareto(sample)

    def height(shape, scale):
        return loglik(stats.pareto(shape, scale=scale), sample)

    assert (fit.scale, fit.loglik) == (3, approx(height(fit.shape, 3)))
    low = fit.interval("scale")[0]
    best = maximum(lambda shape: height(shape, low), 0.05, 3, 12)
    assert best == approx(fit.loglik + np.log(0.05) * 5 / 4)
    for end in fit.interval("survival", at=8):
        best = maximum(lambda s, e=end: height(np.log(e) / np.log(s / 8), s), 1, 3, 12)
        assert best == approx(fit.loglik - DROP, abs=1e-5)


def test_a_pareto_scale_below_a_plausible_first_entry_is_unbounded():
    fit = pl.fit_pareto(pl.Sample([5.1, 7, 9, 30], entry=5))
    assert fit.interval("scale") == (0, 5.1)
    assert fit.interval("survival", at=9)[0] == 0
    assert fit.interval("survival", at=9, given=5)[0] > 0


@pytest.mark.parametrize("n", [2, 3, 5, 9])
@pytest.mark.parametrize("from_birth", [0, 0.3])
def test_never_below_a_dense_search(n, from_birth, rng):
    size = (900, n)
    entry = rng.lognormal(0, rng.uniform(0, 4, (900, 1)), size)
    entry[rng.random(size) < from_birth] = 0
    batch = draw(stats.lomax(0.6), entry, rng.lognormal(3, 3, size), rng)
    batch = batch[batch.n_failures > 0]
    fit = pl.fit_lomax(batch)
    assert np.all(fit.loglik >= dense_lomax_search(batch) - 1e-7)
    assert set(fit.limit) == {"", "exponential", "Pareto"}
    assert np.all(batch.first_entry[fit.limit == "Pareto"] > 0)
    for k in np.flatnonzero(fit.exists)[:20]:
        assert fit.loglik[k] == approx(
            lomax_loglik(batch[k], fit.shape[k], fit.rate[k])
        )


@pytest.mark.parametrize("follow_up", [1e-7, 0.3, 30])
def test_large_samples_reach_the_maximum(follow_up, rng):
    # Each unit is watched across a round age, where the search's bins meet.
    entry = rng.integers(1, 65, (6, 2200)) / 8 / (1 + follow_up / 2)
    law = stats.lomax(1 / min(follow_up, 1))
    life = entry + (1 + entry) * law.rvs(entry.shape, random_state=rng)
    end = entry * (1 + follow_up)
    batch = pl.Sample(np.minimum(life, end), life <= end, entry=entry)
    fit = pl.fit_lomax(batch)
    assert np.all(
        fit.loglik >= dense_lomax_search(batch, 200) - 1e-7 - 1e-12 / follow_up
    )
    for k in np.flatnonzero(fit.exists):  # the score in the rate is 0
        y, span = fit.rate[k] * batch.time[k], fit.rate[k] * (batch.time - entry)[k]
        growth = np.sum(span / (1 + y) / (1 + y - span))
        assert np.sum(batch.event[k] / (1 + y)) == approx(
            fit.shape[k] * growth, rel=1e-9
        )


@pytest.mark.filterwarnings("ignore::paretolab.CoarseTimesWarning")
def test_a_peak_beyond_the_bound_that_holds_without_late_entry():
    sample = pl.Sample([1.1, 1.2, 2, 9, 400, 1e-3], [1] * 5 + [0], entry=[1] * 5 + [0])
    fit, batch = (
        pl.fit_lomax(sample),
        pl.Sample([sample.time], [sample.event], entry=sample.entry),
    )
    assert fit.exists and fit.rate * 1.1 > np.log1p(400 * fit.rate)
    assert fit.loglik >= dense_lomax_search(batch)[0] - 1e-9
    many = pl.Sample(sample.time, sample.event, entry=sample.entry, count=[400] * 6)
    assert pl.fit_lomax(many).rate == approx(fit.rate)


@pytest.mark.parametrize("sample", [SIX, TEN, STEEP, claims()[1]], ids=repr)
def test_lomax_profile_intervals_end_where_the_likelihood_has_dropped(sample):
    fit, age = pl.fit_lomax(sample), sample.time[1]

    def reading(t, rate):
        return np.log1p(rate * t) - np.log1p(rate * age)

    shape_for = {
        ("shape", None): lambda end, rate: end,
        ("survival", 2 * age): lambda end, rate: -np.log(end) / reading(2 * age, rate),
        ("quantile", 0.5): lambda end, rate: np.log(2) / reading(end, rate),
    }
    for (name, at), shape in shape_for.items():
        for end in set(fit.interval(name, at=at, given=at and age)) - {np.inf}:

            def height(u, end=end, shape=shape):
                return lomax_loglik(sample, shape(end, np.exp(u)), np.exp(u))

            assert maximum(height, -30, 25) == approx(fit.loglik - DROP, abs=1e-5)
    for end in set(fit.interval("rate")) - {0, np.inf}:
        best = maximum(lambda u, e=end: lomax_loglik(sample, np.exp(u), e), -5, 12)
        assert best == approx(fit.loglik - DROP, abs=1e-6)
    limit_is_plausible = pl.lomax_profile(sample, 0) > fit.loglik - DROP
    assert (fit.interval("shape")[1] == np.inf) == limit_is_plausible


def test_wald_intervals_against_a_numerical_hessian():
    fit = pl.fit_lomax(SIX)
    point, steps = np.array([fit.shape, fit.rate]), 1e-4 * np.eye(2)

    def second(a, b):
        signs = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
        return sum(
            i * j * lomax_loglik(SIX, *(point + i * a + j * b)) for i, j in signs
        )

    information = -np.array([[second(a, b) for a in steps] for b in steps]) / 4e-8
    errors = np.sqrt(np.diag(np.linalg.inv(information)))
    for name, estimate, error in zip(["shape", "rate"], point, errors, strict=True):
        expected = stats.norm(estimate, error).interval(0.95)
        assert fit.interval(name, method="wald") == approx(expected, rel=1e-4)


@pytest.mark.parametrize("fitter", [pl.fit_pareto, pl.fit_lomax])
def test_start_and_stop_rows_give_the_fit_of_whole_units(fitter, rng):
    whole = pl.load_sample("stanford_heart")
    cut = whole.time * rng.random(whole.n)
    pieces = pl.Sample(
        [*cut, *whole.time], [*0 * cut, *whole.event], entry=[*0 * cut, *cut]
    )
    a, b = fitter(whole), fitter(pieces)
    assert (b.shape, b.scale, b.loglik) == approx((a.shape, a.scale, a.loglik))
    for name, method, at in [
        ("shape", "profile", None),
        ("scale", "profile", None),
        ("hazard", "profile", 50),
        ("quantile", "wald", 0.5),
    ]:
        assert b.interval(name, 0.9, method, at=at) == approx(
            a.interval(name, 0.9, method, at=at)
        )
    pd.testing.assert_frame_equal(pl.kaplan_meier(pieces), pl.kaplan_meier(whole))
    pd.testing.assert_frame_equal(pl.compare_models(pieces), pl.compare_models(whole))
    assert pl.fit_test(b, replicates=1).statistic == approx(
        pl.fit_test(a, replicates=1).statistic
    )


@pytest.mark.parametrize("fitter", [pl.fit_pareto, pl.fit_lomax])
def test_a_batch_is_fitted_like_its_replicates(fitter, rng):
    batch = draw(stats.lomax(1), rng.uniform(1, 3, (12, 5)), 3, rng)
    batch = pl.Sample(
        [*batch.time, [9] * 5], [*batch.event, [0] * 5], entry=[*batch.entry, [1] * 5]
    )
    fit = fitter(batch)
    for name, at in [("shape", None), ("scale", None), ("survival", 4)]:
        asked = {"at": at, "given": at and 3}
        ends = np.array(fit.interval(name, **asked))
        assert np.isnan(ends[:, -1]).all()
        for k in np.flatnonzero(~np.isnan(fit.shape)):
            assert fitter(batch[k]).interval(name, **asked) == approx(ends[:, k])


def test_every_row_of_a_batch_answers_the_same_question(rng):
    law, entry = stats.lomax(0.95, scale=2200), np.full((400, 126), 25_000)
    fit = pl.fit_lomax(draw(law, entry, 75_000, rng))
    at_limit = fit.limit == "Pareto"
    with pytest.warns(UserWarning, match=f"{at_limit.sum()} of the 400 fits.*given="):
        survival, ends = fit.survival(1e5), fit.interval("survival", at=1e5)
    assert at_limit.mean() > 0.3 and np.all(survival[at_limit] == 0)
    assert pl.coverage(ends, law.sf(1e5))["share"] > 0.92
    with warnings.catch_warnings(action="error", category=UserWarning):
        assert np.array_equal(survival, fit.survival(1e5, given=0))
        ends = fit.interval("survival", at=1e5, given=25_000)
    assert near(pl.coverage(ends, law.sf(1e5) / law.sf(25_000))["share"], 0.95, 400)


def test_a_summary_says_from_which_age_its_median_is_counted():
    assert "alive at 0" in pl.fit_lomax(SIX).summary().columns.name
    assert "alive at 1" in pl.fit_lomax(STEEP).summary().columns.name
    assert "fail before entry" in pl.fit_lomax(SIX)._repr_markdown_()


def test_the_test_of_fit_warns_when_an_early_unit_takes_its_power():
    sample = pl.read_sample(
        Path(__file__).parents[1] / "files" / "one-early-failure.csv"
    )
    first = np.arange(sample.n) == 0

    def pvalue(time, event, entry):
        fit = pl.fit_lomax(pl.Sample(time, event, entry=entry))
        return pl.fit_test(fit, replicates=399, rng=1).pvalue

    with pytest.warns(UserWarning, match="Every unit at risk failed at 1"):
        assert pvalue(sample.time, sample.event, sample.entry) > 0.1
    with pytest.warns(UserWarning, match="Few units are at risk"):
        assert pvalue(sample.time, ~first, sample.entry) > 0.1
    with warnings.catch_warnings(action="error"):
        warnings.simplefilter("ignore", pl.NoMaximumWarning)
        assert pvalue(sample.time[1:], None, sample.entry[1:]) < 0.05


def test_a_unit_that_leaves_as_it_enters_adds_nothing():
    with pytest.warns(UserWarning, match="In 2 of the 9 rows.*adds nothing"):
        sample = pl.Sample(
            [*STEEP.time, 0.5, 900, 0], [1] * 7 + [0, 0], entry=[1] * 6 + [0.5, 900, 0]
        )
    assert (sample.n_failures, sample.first_entry) == (6, 1)
    for fitter in (pl.fit_lomax, pl.fit_pareto):
        assert fitter(sample).summary().to_numpy() == approx(
            fitter(STEEP).summary().to_numpy()
        )
    pd.testing.assert_frame_equal(pl.kaplan_meier(sample), pl.kaplan_meier(STEEP))


@pytest.mark.parametrize(
    "method",
    [
        pl.Sample.stages,
        pl.Sample.to_scipy,
        pl.pareto_test,
        pl.shape_unbiased,
        pl.shape_min_mse,
        pl.scale_unbiased,
        pl.shape_wl1,
        pl.shape_wl2,
        pl.joint_region,
        lambda sample: pl.fit_pareto(sample).interval("shape", method="exact"),
        lambda sample: pl.fit_lomax(sample).interval("rate", method="exact"),
    ],
)
def test_what_cannot_respect_late_entry_refuses(method):
    with pytest.raises(ValueError, match="late entry"):
        method(STEEP)
    method(pl.Sample(STEEP.time, entry=0))


def test_kaplan_meier_against_counting(rng):
    entry = rng.integers(0, 6, 80)
    sample = pl.Sample(
        entry + rng.integers(1, 9, 80), rng.random(80) < 0.7, entry=entry
    )
    survival = 1
    for row in pl.kaplan_meier(sample).itertuples():
        at_risk = np.sum((entry < row.time) & (row.time <= sample.time))
        survival *= 1 - np.sum(sample.event & (sample.time == row.time)) / at_risk
        assert (row.at_risk, row.survival) == approx((at_risk, survival))
    with pytest.warns(UserWarning, match="Every unit at risk failed at 1"):
        pl.kaplan_meier(pl.Sample([1, 5], entry=[0, 2]))


@pytest.mark.filterwarnings("error")
def test_kaplan_meier_may_end_at_zero_without_a_warning():
    assert pl.kaplan_meier(SIX)["survival"].iloc[-1] == 0


def test_rounded_start_and_stop_rows_are_tested_like_whole_units(rng):
    days = np.ceil(stats.lomax(1.5, scale=10).rvs(200, random_state=rng))
    cut = np.floor(days / 2)
    pieces = pl.Sample([*cut, *days], [0] * 200 + [1] * 200, entry=[*0 * cut, *cut])
    a, b = (pl.tail_test(s, method="mixture") for s in (pl.Sample(days), pieces))
    assert a.statistic > 1 and b.statistic == approx(a.statistic)


def test_plots_start_at_the_entries():
    fit = pl.fit_lomax(claims()[1])
    law = stats.lomax(fit.shape, scale=fit.scale)
    steps, _, curve = pl.plot_survival(fit).lines
    assert steps.get_xydata()[0].tolist() == [1000, 1]
    assert curve.get_ydata() == approx(law.sf(curve.get_xdata()) / law.sf(1000))
    x, y = pl.plot_probability(fit).lines[-1].get_data()
    assert np.abs(x - y).max() < 0.3 and x[0] < 0.01
    lines = pl.plot_units(SIX).collections[0].get_segments()
    assert [line[0, 0] for line in lines] == SIX.entry.tolist()
    assert (
        "Pareto limit"
        in pl.plot_profile(pl.fit_lomax(STEEP)).get_legend_handles_labels()[1]
    )
    plt.close("all")


def test_the_tail_test_counts_the_pareto_limit_as_evidence():
    gain = -18.129453 - loglik(stats.expon(scale=np.mean(STEEP.time - 1)), STEEP)
    assert pl.tail_test(STEEP, method="mixture").statistic == approx(2 * gain)


@pytest.mark.parametrize("law", [stats.expon(), stats.pareto(1), stats.lomax(1)])
def test_bootstrap_tests_keep_their_size(law, rng):
    def pvalue(sample):
        if law.dist.name == "expon":
            return pl.tail_test(sample, replicates=9, rng=rng).pvalue
        fitter = pl.fit_pareto if law.dist.name == "pareto" else pl.fit_lomax
        return pl.fit_test(fitter(sample), replicates=9, rng=rng).pvalue

    entry = np.maximum(rng.uniform(-1, 2, (250, 40)), 0)
    batch = draw(law, entry, rng.uniform(1, 6, entry.shape), rng)
    assert near(np.mean([pvalue(sample) <= 0.2 for sample in batch]), 0.2, 250)
