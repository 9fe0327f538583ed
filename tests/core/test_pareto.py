import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from oracles import REFERENCE, loglik, maximum, near
from pytest import approx
from scipy import stats

import paretolab as pl

pytestmark = pytest.mark.filterwarnings("ignore::paretolab.CoarseTimesWarning")

EARLY = pl.Sample([1.2, 2, 2.5, 3.1, 4, 6.5, 9, 15], [0, 1, 1, 0, 1, 1, 0, 1])
FLUID = pl.Sample.progressive(
    [0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.5, 7.35], [0, 0, 3, 0, 3, 0, 0, 5]
)
DROP = stats.chi2.ppf(0.95, 1) / 2


@pytest.mark.parametrize(
    ("sample", "given_scale", "scale", "shape"),
    [  # failures over total log time above the scale, worked on a calculator
        (pl.Sample([1.5, 2, 3.1, 1.8, 2.5]), None, 1.5, 2.929517),
        (pl.Sample([1, 2, 3, 5, 8], [0, 1, 1, 1, 0]), None, 2, 1.107808),
        (pl.Sample([0, 2, 3, 5, 8], [0, 1, 1, 1, 0]), None, 2, 1.107808),
        (pl.Sample([3, 6, 14, 25, 25], [1, 1, 1, 0, 0]), 1, 1, 0.250686),
        (FLUID, None, 0.19, 0.162403),
    ],
)
def test_hard_inputs(sample, given_scale, scale, shape):
    fit = pl.fit_pareto(sample, scale=given_scale)
    assert (fit.scale, fit.shape) == (scale, approx(shape, abs=5e-7))
    assert fit.loglik == approx(loglik(stats.pareto(fit.shape, scale=scale), sample))


def test_blackouts():
    fit, known = (
        pl.fit_pareto(pl.load_sample("blackouts_tail")),
        REFERENCE["blackouts_tail"],
    )
    for name in ("shape", "scale", "loglik"):
        assert getattr(fit, name) == approx(known["pareto"][name], rel=1e-12)


@pytest.mark.parametrize(
    ("sample", "scale", "cause"),
    [
        (pl.Sample([1, 2], [0, 0]), None, "no failures"),
        (pl.Sample([1, 2]), 1.5, "below scale"),
        (pl.Sample([2, 2, 1], [1, 1, 0]), None, "no later time"),
        (pl.Sample([1, 2]), 0, "scale must"),
        ([1, 2], None, "must be a Sample"),
    ],
)
def test_refusals(sample, scale, cause):
    with pytest.raises(ValueError, match=cause):
        pl.fit_pareto(sample, scale=scale)


@given(
    st.lists(st.tuples(st.floats(0.1, 100), st.booleans()), max_size=10),
    st.floats(0.5, 2),
    st.floats(0.5, 2),
    st.sampled_from([1e-12, 1e12]),
)
def test_nothing_beats_the_fit_in_any_unit(units, by_shape, by_scale, unit):
    time, event = np.transpose([(3, True), (7, True), *units])
    sample = pl.Sample(time, event)
    fit = pl.fit_pareto(sample)
    rival = stats.pareto(fit.shape * by_shape, scale=fit.scale * by_scale)
    assert loglik(rival, sample) <= fit.loglik + 1e-9
    assert pl.fit_pareto(pl.Sample(time * unit, event)).shape == approx(fit.shape)


def test_against_the_lambdified_derivation():
    shape, scale, x = sp.symbols("shape scale x", positive=True)
    survival = (scale / x) ** shape
    terms = [-survival.diff(x) if e else survival for e in FLUID.event]
    ell = sum(
        sp.log(term.subs(x, t)) for term, t in zip(terms, FLUID.time, strict=True)
    )
    fit = pl.fit_pareto(FLUID)
    derived = sp.lambdify((shape, scale), [ell, ell.diff(shape), -ell.diff(shape, 2)])
    value, score, information = derived(fit.shape, fit.scale)
    assert (value, score) == approx((fit.loglik, 0), abs=1e-9)
    wald = stats.norm(fit.shape, information**-0.5).interval(0.9)
    assert fit.interval("shape", 0.9, "wald") == approx(wald)


def test_curves_match_scipy():
    fit = pl.fit_pareto(EARLY)
    law, t = stats.pareto(fit.shape, scale=fit.scale), np.array([0, 1, 2, 5, 1e6])
    assert fit.survival(t) == approx(law.sf(t))
    assert fit.hazard(t) == approx(law.pdf(t) / law.sf(t))
    assert fit.quantile([0, 0.3, 1]) == approx(law.ppf([0, 0.3, 1]))


def test_a_batch_marks_replicates_with_no_estimate():
    batch = pl.Sample(
        [[1, 2, 4], [1, 2, 4], [3, 3, 3]], [[1, 1, 0], [0, 0, 0], [1, 1, 1]]
    )
    fit, alone = pl.fit_pareto(batch), pl.fit_pareto(batch[0])
    assert fit.exists.tolist() == [True, False, False] and "2 of them" in repr(fit)
    for name, at in [("shape", None), ("scale", None), ("survival", 3)]:
        ends = np.array(fit.interval(name, at=at))
        assert ends[:, 0] == approx(alone.interval(name, at=at))
        assert np.isnan(ends[:, 1:]).all()
    assert np.isnan(pl.fit_pareto(batch, scale=1).survival(3)[1])


def at(shape, scale):
    z = np.log(np.maximum(EARLY.time / scale, 1))
    return np.sum(EARLY.event * np.log(shape / EARLY.time) - shape * z)


def test_profile_intervals_end_where_the_likelihood_has_dropped():
    fit = pl.fit_pareto(EARLY)
    for end in fit.interval("shape"):
        assert at(end, fit.scale) == approx(fit.loglik - DROP)
    for level in (0.95, 0.9999):  # the second passes the unit censored at 1.2
        low, high = fit.interval(
            "scale", level
        )  # 5 failures, so the cut is 5/4 as deep
        best = maximum(lambda shape, low=low: at(shape, low), 0.01, 3)
        assert (best, high) == approx((fit.loglik + np.log(1 - level) * 5 / 4, 2))
    for end in fit.interval("survival", at=3):
        best = maximum(lambda s, end=end: at(np.log(end) / np.log(s / 3), s), 0.5, 2)
        assert best == approx(fit.loglik - DROP, abs=1e-6)


@pytest.mark.parametrize("scale", [None, 3])
def test_exact_intervals_miss_equally_on_both_sides(scale, rng):
    law = stats.pareto(1.5, scale=3)
    batch = pl.draw_progressive(law, [2, 0, 0, 3], replicates=40_000, rng=rng)
    fit = pl.fit_pareto(batch, scale=scale)
    second = ("scale", None, 3) if scale is None else ("quantile", 0.5, law.median())
    for name, where, truth in [("shape", None, 1.5), second]:
        low, high = fit.interval(name, 0.8, "exact", at=where)
        assert near(np.mean(low > truth), 0.1, 40_000)
        assert near(np.mean(high < truth), 0.1, 40_000)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"name": "shape", "method": "exact"}, "profile"),
        ({"name": "scale", "method": "wald"}, "boundary"),
        ({"name": "survival", "method": "exact", "at": 3}, "given scale"),
        ({"name": "rate"}, "name must"),
        ({"name": "shape", "level": 95}, "level"),
        ({"name": "shape", "method": "bayes"}, "method must"),
        ({"name": "survival"}, "at must"),
        ({"name": "quantile", "at": 50}, "between 0 and 1"),
    ],
)
def test_interval_refusals(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        pl.fit_pareto(EARLY).interval(**arguments)


def test_wald_interval_for_survival_is_made_on_the_log_shape():
    fit = pl.fit_pareto(EARLY)  # 5 failures, so the log shape has variance 1/5
    shapes = fit.shape * np.exp(stats.norm(0, 5**-0.5).interval(0.95))
    expected = stats.pareto(shapes[::-1], scale=2).sf(6)
    assert fit.interval("survival", method="wald", at=6) == approx(expected)


@pytest.mark.parametrize("m", [2, 3, 8])
def test_default_and_scale_intervals_cover_in_small_samples(m, rng):
    law = stats.pareto(1.5, scale=3)
    fit = pl.fit_pareto(pl.draw_type2(law, m + 4, m, replicates=20_000, rng=rng))
    for ends, truth in [
        (fit.interval("shape"), 1.5),
        (fit.interval("scale"), 3),
        (fit.interval("scale", method="profile"), 3),
    ]:
        assert near(pl.coverage(ends, truth)["share"], 0.95, 20_000)


def test_the_default_is_exact_where_it_can_be_and_says_so():
    fit = pl.fit_pareto(FLUID)
    for name in ("shape", "scale"):
        assert fit.interval(name).method == "exact"
        assert fit.interval(name) == fit.interval(name, method="exact")
        assert tuple(fit.summary().loc[name, "low":]) == fit.interval(name)
    methods = {"shape": "exact", "scale": "exact", "median": "profile"}
    assert fit.summary().attrs["methods"] == methods
    assert "95% exact intervals (median: profile)" in repr(fit.summary())
    for shown in (fit._repr_html_(), fit._repr_markdown_()):
        assert "exact for the shape and scale" in shown
    assert pl.fit_pareto(EARLY).interval("shape").method == "profile"
    known = pl.fit_pareto(pl.Sample([2, 3], [1, 0]), scale=1)
    assert known.interval("shape").method == "profile"  # 3+ is after the last failure
    # With a known scale, one lifetime is enough: shape * log(x) is exponential.
    ends = pl.fit_pareto(pl.Sample([np.e]), scale=1).interval("shape")
    assert ends.method == "exact" and ends == approx(stats.expon.interval(0.95))
    one_failure = pl.fit_pareto(pl.Sample([2, 3], [1, 0])).interval("scale")
    assert (one_failure, one_failure.method) == ((0, 2), "profile")
