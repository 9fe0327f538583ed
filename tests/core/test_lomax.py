import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from oracles import REFERENCE, dense_lomax_search, loglik, lomax_loglik, maximum, near
from pytest import approx
from scipy import signal, stats

import paretolab as pl

pytestmark = pytest.mark.filterwarnings(
    "ignore:The Lomax likelihood", "ignore::paretolab.CoarseTimesWarning"
)
DROP = stats.chi2.ppf(0.95, 1) / 2
HEART = pl.load_sample("stanford_heart")


@pytest.mark.parametrize("name", ["stanford_heart", "strikes", "lung"])
def test_reference_fits(name):
    fit, known = pl.fit_lomax(pl.load_sample(name)), REFERENCE[name]["lomax"]
    assert fit.exists is known["exists"]
    assert fit.loglik == approx(known["loglik"], abs=1e-9)
    assert fit.shape == approx(known["shape"] or np.inf, rel=1e-9)
    assert fit.rate == approx(known["rate"] or 0, rel=1e-9)


@pytest.mark.parametrize(
    ("sample", "mean"),
    [  # the total time on test over the number of failures
        (pl.Sample([1, 2, 3, 4, 5]), 3),
        (pl.Sample([7]), 7),
        (pl.Sample([2, 2, 2]), 2),
        (
            pl.Sample.progressive(
                [0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.5, 7.35],
                [0, 0, 3, 0, 3, 0, 0, 5],
            ),
            9.08625,
        ),
    ],
)
def test_with_no_maximum_the_fit_is_the_exponential_limit(sample, mean):
    with pytest.warns(pl.NoMaximumWarning):
        fit = pl.fit_lomax(sample)
    law = stats.expon(scale=mean)
    assert (fit.exists, fit.rate, fit.shape, fit.scale) == (False, 0, np.inf, np.inf)
    assert fit.loglik == approx(loglik(law, sample))
    assert (fit.survival(2), fit.hazard(2)) == approx((law.sf(2), 1 / mean))
    assert fit.quantile(0.3) == approx(law.ppf(0.3))
    assert fit.interval("rate")[0] == 0 and fit.interval("shape")[1] == np.inf
    with pytest.raises(ValueError, match="profile"):
        fit.interval("rate", method="wald")


def test_a_profile_that_falls_at_first_and_peaks_later():
    sample = pl.Sample([1, 2, 100, 120])
    assert pl.lomax_profile(sample, 1e-4) < pl.lomax_profile(sample, 0)
    fit = pl.fit_lomax(sample)  # expected values: a dense search of the profile
    assert (fit.shape, fit.rate, fit.loglik) == approx(
        (0.445801, 0.470581, -19.219292), abs=1e-6
    )


@pytest.mark.parametrize("m", range(3, 11))
def test_never_below_a_dense_search(m, rng):
    for law in (stats.lomax(1), stats.lomax(0.25)):
        schemes = pl.draw_removals(m + 5, m, 0.5, replicates=700, rng=rng)
        for batch in (
            pl.draw_progressive(law, schemes, rng=rng),
            pl.draw_complete(law, m, replicates=400, rng=rng),
        ):
            fit = pl.fit_lomax(batch)
            assert np.all(fit.loglik >= dense_lomax_search(batch) - 1e-9)
            k = int(fit.exists.argmax())
            assert fit.loglik[k] == approx(
                lomax_loglik(batch[k], fit.shape[k], fit.rate[k])
            )


@given(
    st.lists(st.tuples(st.floats(-12, 12), st.booleans()), max_size=8),
    st.sampled_from([1e-12, 1e12]),
)
def test_any_sample_in_any_unit(units, unit):
    log_time, event = np.transpose([(0.5, True), *units])
    time = np.exp(log_time)
    fit = pl.fit_lomax(pl.Sample(time, event))
    assert fit.loglik >= dense_lomax_search(pl.Sample([time], [event]), 300)[0] - 1e-9
    other = pl.fit_lomax(
        pl.Sample([0, *time * unit], [0, *event])
    )  # censored at 0, too
    assert (other.shape, other.rate * unit) == approx((fit.shape, fit.rate), rel=1e-6)


def test_a_batch_is_fitted_like_its_replicates(rng):
    batch = pl.draw_type1(stats.lomax(1), 6, 0.4, replicates=120, rng=rng)
    fit, empty = pl.fit_lomax(batch), batch.n_failures == 0
    assert (
        empty.any() and np.isnan(fit.shape[empty]).all() and not fit.exists[empty].any()
    )
    wanted = [("shape", None), ("rate", None), ("survival", 1)]
    ends = [np.array(fit.interval(name, at=at)) for name, at in wanted]
    assert np.isnan(np.array(ends)[..., empty]).all()
    for k in np.flatnonzero(~empty)[:8]:
        alone = pl.fit_lomax(batch[k])
        assert (alone.shape, alone.loglik) == approx((fit.shape[k], fit.loglik[k]))
        for (name, at), both in zip(wanted, ends, strict=True):
            assert alone.interval(name, at=at) == approx(both[:, k])


def test_no_failures():
    with pytest.raises(ValueError, match="no failures"):
        pl.fit_lomax(pl.Sample([1, 2], [0, 0]))
    assert not pl.fit_lomax(pl.Sample([[1, 2]], [[0, 0]])).exists.any()


def test_against_the_lambdified_derivation():
    theta, (x, d) = (
        sp.symbols("shape rate", positive=True),
        sp.symbols("x d", positive=True),
    )
    survival = (1 + theta[1] * x) ** -theta[0]
    hazard = -sp.log(survival).diff(x)
    ell = d * sp.log(hazard) + sp.log(survival)
    fit = pl.fit_lomax(HEART)

    def total(expr):
        return sp.lambdify((*theta, x, d), expr)(
            fit.shape, fit.rate, HEART.time, 1.0 * HEART.event
        ).sum()

    assert [total(ell), *(total(ell.diff(p)) for p in theta)] == approx(
        [fit.loglik, 0, 0], abs=1e-7
    )
    covariance = np.linalg.inv([[-total(ell.diff(p, q)) for p in theta] for q in theta])

    def wald(expr):
        point = {theta[0]: fit.shape, theta[1]: fit.rate, x: 100}
        gradient = np.array([float(expr.diff(p).subs(point)) for p in theta])
        error = np.sqrt(gradient @ covariance @ gradient)
        return np.array(stats.norm(float(expr.subs(point)), error).interval(0.95))

    median = (2 ** (1 / theta[0]) - 1) / theta[1]
    for name, at, expected in [
        ("shape", None, wald(theta[0])),
        ("rate", None, wald(theta[1])),
        ("scale", None, wald(1 / theta[1])),
        ("survival", 100, np.exp(-np.exp(wald(sp.log(-sp.log(survival)))))[::-1]),
        ("hazard", 100, np.exp(wald(sp.log(hazard)))),
        ("quantile", 0.5, np.exp(wald(sp.log(median)))),
    ]:
        assert fit.interval(name, method="wald", at=at) == approx(expected)


@pytest.mark.parametrize("name", ["stanford_heart", "strikes", "lung"])
def test_profile_intervals_end_where_the_likelihood_has_dropped(name):
    sample = pl.load_sample(name)
    fit = pl.fit_lomax(sample)
    shape_for = {
        ("shape", None): lambda end, rate: end,
        ("survival", 100): lambda end, rate: -np.log(end) / np.log1p(100 * rate),
        ("hazard", 100): lambda end, rate: end * (1 + 100 * rate) / rate,
        ("quantile", 0.9): lambda end, rate: np.log(10) / np.log1p(end * rate),
    }
    for (what, at), shape in shape_for.items():
        low, high = fit.interval(what, at=at)
        assert low < high
        for end in {low, high} - {np.inf}:
            best = maximum(
                lambda u, e=end, s=shape: lomax_loglik(
                    sample, s(e, np.exp(u)), np.exp(u)
                ),
                -30,
                3,
            )
            assert best == approx(fit.loglik - DROP, abs=1e-6)
    for end in set(fit.interval("rate")) - {0}:
        best = maximum(lambda u, e=end: lomax_loglik(sample, np.exp(u), e), -5, 12)
        assert best == approx(fit.loglik - DROP, abs=1e-6)
    limit_is_plausible = pl.lomax_profile(sample, 0) > fit.loglik - DROP
    assert (fit.interval("rate")[0] == 0) == limit_is_plausible
    assert (fit.interval("shape")[1] == np.inf) == limit_is_plausible
    assert fit.interval("scale")[0] == approx(1 / fit.interval("rate")[1])


def test_exact_interval_misses_equally_on_both_sides(rng):
    schemes = pl.draw_removals(12, 6, 0.3, replicates=20_000, rng=rng)
    fit = pl.fit_lomax(pl.draw_progressive(stats.lomax(0.7, scale=4), schemes, rng=rng))
    low, high = fit.interval("rate", 0.8, "exact")
    assert near(np.mean(low > 0.25), 0.1, 20_000)
    assert near(np.mean(np.isnan(high) | (high < 0.25)), 0.1, 20_000)
    assert (low == 0).any()


def test_exact_interval_is_empty_for_light_tails_and_refused_where_inexact():
    light = pl.fit_lomax(pl.Sample([10, 11, 12, 13, 14]))
    assert np.isnan(light.interval("rate", method="exact")).all()
    for fit, name in [(light, "shape"), (pl.fit_lomax(HEART), "rate")]:
        with pytest.raises(ValueError, match="profile"):
            fit.interval(name, method="exact")


def test_curves_match_scipy():
    fit = pl.fit_lomax(HEART)
    law, t = stats.lomax(fit.shape, scale=fit.scale), np.array([0, 1, 50, 1e6])
    assert fit.survival(t) == approx(law.sf(t))
    assert fit.hazard(t) == approx(law.pdf(t) / law.sf(t))
    assert fit.quantile([0, 0.3, 1]) == approx(law.ppf([0, 0.3, 1]))


def test_a_likelihood_region_in_two_pieces_is_spanned():
    sample = pl.Sample([1, 2, 1000, 1200, 1500, 1700])
    fit, limit = pl.fit_lomax(sample), pl.lomax_profile(sample, 0)
    heights = pl.lomax_profile(sample, np.geomspace(1e-6, 100, 2000))
    peak = heights[signal.argrelmax(heights)[0][-1]]
    dip = heights[signal.argrelmin(heights)[0][-1]]
    floor = (min(limit, peak) + dip) / 2  # above the dip, and below both ends
    low, high = fit.interval("rate", stats.chi2.cdf(2 * (fit.loglik - floor), 1))
    assert low == 0 and pl.lomax_profile(sample, high) == approx(floor)
    assert pl.lomax_profile(sample, high * np.geomspace(1.01, 1e6)).max() < floor


@pytest.mark.parametrize(
    "law", [stats.lomax(1), stats.lomax(0.2), stats.lomax(60), stats.expon()]
)
def test_large_samples_reach_the_maximum(law, rng):
    for batch in (
        pl.draw_random(law, 2500, stats.lomax(0.43), replicates=3, rng=rng),
        pl.draw_type1(law, 20_000, law.ppf(0.01), replicates=1, rng=rng),
        pl.draw_progressive(law, [1, 0] * 1100, replicates=2, rng=rng),
    ):
        fit = pl.fit_lomax(batch)
        assert np.all(fit.loglik >= dense_lomax_search(batch, 250) - 1e-8)
        for k in np.flatnonzero(fit.exists):  # the score in the rate is 0
            y = fit.rate[k] * batch.time[k]
            pull = np.sum(batch.event[k] / (1 + y))
            assert pull == approx(fit.shape[k] * np.sum(y / (1 + y)), rel=1e-10)


@pytest.mark.parametrize("time", [[1, 2, 100, 120], [1, 2, 1000, 1200, 1500, 1700]])
def test_a_large_sample_with_two_peaks_keeps_the_higher(time, rng):
    small = pl.fit_lomax(pl.Sample(time))
    copies = np.repeat(time, 1000)
    assert pl.fit_lomax(pl.Sample(copies)).rate == approx(small.rate, rel=1e-9)
    blurred = pl.Sample([copies * rng.uniform(0.9, 1.1, copies.size)])
    assert pl.fit_lomax(blurred).loglik >= dense_lomax_search(blurred, 400) - 1e-8


@pytest.mark.parametrize("unit", [1, 0.1, 7e5])
def test_a_slope_of_zero_at_the_limit_is_not_rounded_into_a_peak(unit):
    """These times have a coefficient of variation of exactly 1, and a falling profile."""
    sample = pl.Sample(unit * np.array([1, 1, 4 + 18**0.5]))
    rates = np.geomspace(1e-2, 1e4, 200) / unit
    assert max(pl.lomax_profile(sample, r) for r in rates) < pl.lomax_profile(sample, 0)
    assert pl.fit_lomax(sample).limit == "exponential"
