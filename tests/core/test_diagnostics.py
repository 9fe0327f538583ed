from dataclasses import replace

import numpy as np
import pytest
from oracles import REFERENCE, near
from pytest import approx
from scipy import optimize, stats

import paretolab as pl
from paretolab.diagnostics.bootstrap import resample

pytestmark = pytest.mark.filterwarnings("ignore:The Lomax likelihood")


@pytest.mark.parametrize("unit", [1, 1e12])
@pytest.mark.parametrize("name", ["stanford_heart", "strikes", "lung"])
def test_aic(name, unit):
    sample = pl.load_sample(name)
    result = pl.compare_models(pl.Sample(sample.time * unit, sample.event))
    aic = result["aic"].rename(str.lower) - 2 * sample.n_failures * np.log(unit)
    assert aic.to_dict() == approx(REFERENCE[name]["aic"], abs=1e-4)


def test_pareto_test_has_uniform_p_values_and_some_power(rng):
    def pvalues(law):
        batch = pl.draw_progressive(
            law, [2, 0, 0, 1, 0, 0, 3], replicates=10_000, rng=rng
        )
        return pl.pareto_test(batch).pvalue

    assert stats.kstest(pvalues(stats.pareto(0.7, scale=3)), "uniform").pvalue > 1e-4
    assert np.mean(pvalues(stats.expon()) < 0.05) > 0.15


def test_tail_test_mixture_law_holds_in_large_samples(rng):
    result = pl.tail_test(
        pl.draw_complete(stats.expon(), 2000, replicates=1500, rng=rng),
        method="mixture",
    )
    assert near(
        np.mean(result.pvalue < 0.25), 0.23, 1500
    )  # a little cautious, even here
    assert np.all(result.pvalue[result.statistic == 0] == 1)


def test_tail_test_statistic():
    aic = REFERENCE["strikes"]["aic"]
    result = pl.tail_test(pl.load_sample("strikes"), rng=1)
    assert result.statistic == approx(aic["exponential"] - aic["lomax"] + 2)
    assert pl.tail_test(pl.load_sample("lung"), replicates=19).pvalue == 1
    assert (
        pl.tail_test(pl.load_sample("stanford_heart"), replicates=19).pvalue == 1 / 20
    )


@pytest.mark.parametrize("test", ["tail", "pareto", "lomax"])
def test_bootstrap_tests_keep_their_size(test, rng):
    law = {"tail": stats.expon(), "pareto": stats.pareto(2), "lomax": stats.lomax(1)}[
        test
    ]
    run = {
        "tail": lambda sample: pl.tail_test(sample, replicates=19, rng=rng),
        "pareto": lambda sample: pl.fit_test(
            pl.fit_pareto(sample), replicates=19, rng=rng
        ),
        "lomax": lambda sample: pl.fit_test(
            pl.fit_lomax(sample), replicates=19, rng=rng
        ),
    }[test]
    batch = pl.draw_random(law, 40, stats.uniform(0.5, 4), replicates=300, rng=rng)
    assert near(np.mean([run(sample).pvalue <= 0.2 for sample in batch]), 0.2, 300)


def test_fit_statistic_is_kolmogorovs_and_uses_kaplan_meier():
    fit = pl.fit_lomax(pl.load_sample("strikes"))
    expected = stats.kstest(
        fit.sample.time, stats.lomax(fit.shape, scale=fit.scale).cdf
    )
    assert pl.fit_test(fit, replicates=9).statistic == approx(expected.statistic)
    fit = pl.fit_lomax(pl.load_sample("lung"))
    t = np.concatenate([fit.sample.time, fit.sample.time - 1e-9])
    gaps = stats.ecdf(fit.sample.to_scipy()).sf.evaluate(t) - fit.survival(t)
    result = pl.fit_test(fit, replicates=99, rng=1)
    assert result.statistic == approx(np.abs(gaps).max()) and result.pvalue < 0.05


def test_bootstrap_samples_keep_the_design(rng):
    type1 = resample(pl.fit_lomax(pl.Sample([1, 1.5, 2, 2], [1, 1, 0, 0])), 500, rng)
    assert set(type1.time[~type1.event]) == {2} and type1.time.max() == 2
    fit = pl.fit_lomax(pl.Sample.progressive([1, 2, 3], [2, 0, 1]))
    assert np.all(resample(fit, 5, rng).removals == [2, 0, 1])
    # Half of the units still there after time 1 leave at 2, and the rest at 4.
    fit = replace(pl.fit_pareto(pl.Sample([1, 2, 4], [1, 0, 0])), scale=3.99999)
    late = resample(fit, 4000, rng)
    assert near(np.mean(late.time[:, 0] == 2), 0.5, 4000)
    assert np.all(late.time[:, 1] == 2)


def best_loglik(name, sample):
    """scipy's own density, searched from the best point of a wide grid."""
    family = {"Weibull": stats.weibull_min, "lognormal": stats.lognorm}[name]

    def loss(logs):
        shape, scale = np.exp(logs)[..., None]
        seen = np.where(
            sample.event,
            family.logpdf(sample.time, shape, scale=scale),
            family.logsf(sample.time, shape, scale=scale),
        )
        return -np.sum(seen - family.logsf(sample.entry, shape, scale=scale), axis=-1)

    grid = np.reshape(np.meshgrid(np.arange(-3, 3, 0.5), np.arange(-4, 60, 2)), (2, -1))
    with np.errstate(all="ignore"):
        start = grid[:, np.nanargmin(loss(grid))]
        return -optimize.minimize(loss, start, method="Nelder-Mead", tol=1e-6).fun


def test_compare_models_with_three_failures_among_many():
    sample = pl.Sample([0.01, 0.02, 0.5, 1000], [1, 1, 1, 0], count=[1, 1, 1, 300])
    result = pl.compare_models(sample)["loglik"]  # expected values: a dense search
    assert list(result.index[1:3]) == ["lognormal", "Weibull"]
    assert result.iloc[1:3].tolist() == approx([-17.357, -17.517], abs=5e-4)


@pytest.mark.parametrize("late", [False, True])
@pytest.mark.parametrize("shape", [0.2, 1, 4])
def test_compare_models_reaches_the_maxima_under_heavy_censoring(shape, late, rng):
    life = stats.weibull_min(shape).rvs(200, random_state=rng)
    end = 1.05 * np.sort(life)[7]
    entry = late * np.minimum(life, end) * rng.random(200) * (np.arange(200) % 2)
    sample = pl.Sample(np.minimum(life, end), life <= end, entry=entry)
    result = pl.compare_models(sample)["loglik"]
    for name in ("Weibull", "lognormal"):
        assert result[name] == approx(best_loglik(name, sample), abs=1e-6)


def test_compare_models_says_when_it_has_no_maximum(monkeypatch):
    with pytest.warns(pl.NoMaximumWarning, match="Pareto limit") as said:
        result = pl.compare_models(pl.Sample([1.1, 1.2, 1.3, 2, 9, 400], entry=1))
    assert len(said) == 2 and result["loglik"].iloc[:3].tolist() == approx(
        [-18.129453] * 3
    )
    search = optimize.minimize
    monkeypatch.setattr(
        optimize,
        "minimize",
        lambda *a, options, **k: search(*a, options=options | {"maxiter": 2}, **k),
    )
    with pytest.warns(UserWarning, match="lognormal fit stopped short"):
        pl.compare_models(pl.load_sample("strikes"))


@pytest.mark.parametrize(
    ("time", "options", "cause"),
    [
        ([1, 2], {}, "three failures"),
        ([1, 1, 2, 3], {"rounded": False}, "not tied"),
        ([1, 1, 2], {}, "after its first time"),
        ([2, 2, 2], {}, "different times"),
        ([1, 2, 3], {"rounded": "days"}, "rounded must"),
    ],
)
def test_pareto_test_refusals(time, options, cause):
    with pytest.raises(ValueError, match=cause):
        pl.pareto_test(pl.Sample(time), **options)
