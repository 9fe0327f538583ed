import multiprocessing
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx

import paretolab as pl


def trial(size, rng):
    return {"x": rng.random((size, 500))[:, 0]}


def test_results_do_not_depend_on_the_workers():
    alone = pl.simulate(trial, 250, rng=1, chunk=40)
    assert alone["x"].nunique() == 250
    spawn = multiprocessing.get_context("spawn")
    for pool in (ThreadPoolExecutor(3), ProcessPoolExecutor(2, spawn)):
        with pool:
            assert pl.simulate(trial, 250, rng=1, chunk=40, executor=pool).equals(alone)
    assert not pl.simulate(trial, 250, rng=2, chunk=40).equals(alone)


def test_only_a_few_chunks_are_in_memory():
    pl.simulate(trial, 1)
    tracemalloc.start()
    pl.simulate(trial, 20_000, chunk=200)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20_000 * 500 * 8 / 10


def test_a_trial_that_drops_replicates_is_refused():
    with pytest.raises(ValueError, match="length size"):
        pl.simulate(lambda size, rng: {"x": np.ones(size - 1)}, 10)


def test_summary_of_four_numbers():
    result = pl.summarize([1, 2, 6, np.nan, np.inf], truth=2)
    expected = {
        "mean": 3,
        "bias": 1,
        "sd": 7**0.5,
        "mse": 17 / 3,
        "used": 3,
        "missing": 2,
    }
    assert result[list(expected)].to_dict() == approx(expected)
    both = pl.summarize({"a": [1, 3], "b": [1, 3]}, {"a": 2, "b": 0})
    assert both["bias"].tolist() == [0, 2]


def test_standard_errors_match_the_spread_of_repeated_studies(rng):
    studies = pl.summarize(dict(enumerate(rng.gamma(5, size=(800, 500)))), truth=4)
    for name in ("mean", "bias", "sd", "mse", "rmse"):
        assert studies[f"{name}_se"].mean() == approx(studies[name].std(), rel=0.12)


def test_coverage_counts_a_missing_interval_as_a_miss():
    result = pl.coverage(([0, 0, 3, np.nan], [1, np.inf, 4, np.nan]), 2)
    assert result.to_dict() == approx(
        {"share": 0.25, "share_se": 3**0.5 / 8, "missing": 1}
    )
