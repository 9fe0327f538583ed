"""Chapter 6's analysis, run as readers are told to run it: on a file of their own.

What it prints is compared with counting, and with scipy's laws at the fitted parameters.
"""

import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
import pytest
from publishing.pages import BOOK
from pytest import approx
from scipy import stats

import paretolab as pl

FILES = Path(__file__).with_name("files")
SHARES = (np.arange(120) + 0.5) / 120
LIFE = stats.lomax(1.5, scale=10).ppf(SHARES)
ENTRY = np.tile([2.0, 3, 5], 40)
TABLES = {
    "several entries": {"time": ENTRY + LIFE * (1 + ENTRY / 10), "entry": ENTRY},
    "counts": {
        "time": [*LIFE[:40], 4],
        "event": [1] * 40 + [0],
        "count": [1] * 40 + [80],
    },
    "heavy censoring": {"time": np.minimum(LIFE, 0.5), "event": 1 * (LIFE < 0.5)},
    "exponential limit": {"time": stats.gamma(3).ppf(SHARES)},
    "Pareto limit": {"time": 1 + stats.weibull_min(0.4).ppf(SHARES), "entry": 1},
    "last two tie": {"time": [1, 2, 4, 9, 30, 200, 200]},
}


def analyse(path):
    """The names that the first section leaves, with what it showed and warned of."""
    cells = nbformat.read(BOOK / "6-your-data/analysis.ipynb", 4).cells[1:]
    page, shown = {}, []
    with (
        warnings.catch_warnings(record=True, action="always") as said,
        plt.rc_context(),
    ):
        warnings.filterwarnings("ignore", ".*non-interactive")
        for cell in cells:
            if cell.source.startswith("## When the exponential"):
                break
            if cell.cell_type == "code" and "check(" not in cell.source:
                exec(cell.source.replace("path = ", f"path = {str(path)!r}  # "), page)
                if (last := cell.source.splitlines()[-1]).startswith("pl.table"):
                    shown.append(repr(eval(last, page)))
    plt.close("all")
    return page | {"shown": "\n".join(shown), "said": {w.category for w in said}}


def fitted_law(fit):
    sample = fit.sample
    if fit.limit == "exponential":
        return stats.expon(scale=np.sum(sample.time - sample.entry) / sample.n_failures)
    if fit.limit == "Pareto":
        return stats.pareto(fit.shape, scale=sample.entry.min())
    return stats.lomax(fit.shape, scale=fit.scale)


def product_limit(sample, age):
    survival = 1
    for time in np.unique(sample.time[sample.event & (sample.time <= age)]):
        at_risk = np.sum((sample.entry < time) & (time <= sample.time))
        survival *= 1 - np.sum(sample.event & (sample.time == time)) / at_risk
    return survival


@pytest.mark.parametrize("kind", TABLES)
def test_both_tables_describe_the_units_that_reach_the_first_entry(kind, tmp_path):
    pd.DataFrame(TABLES[kind]).to_csv(tmp_path / "own.csv", index=False)
    page = analyse(tmp_path / "own.csv")
    sample, report, quantiles = page["sample"], page["report"], page["quantiles"]
    law, start = fitted_law(page["fit"]), sample.entry.min()

    assert report["time"].nunique() == 3
    assert report["Kaplan–Meier"].tolist() == approx(
        [product_limit(sample, age) for age in report["time"]]
    )
    assert report["Lomax"].tolist() == approx(law.sf(report["time"]) / law.sf(start))
    assert report["Lomax"].between(report["low"], report["high"]).all()
    survivors = law.sf(quantiles["time"]) / law.sf(start)
    assert (1 - survivors).tolist() == approx(quantiles["share failed"].tolist())
    assert (quantiles["low"] > start).all()
    assert ("for units that reach" in page["shown"]) == (start > 0)
    assert page["said"] == ({pl.NoMaximumWarning} if page["fit"].limit else set())
    if "limit" in kind:
        assert f"| {kind} |" in page["shown"]


def test_a_deductible():
    page = analyse(FILES / "deductible.csv")
    middle = page["report"].iloc[1][["time", "Kaplan–Meier", "Lomax"]]
    assert middle.tolist() == approx([1882, 0.5, 0.502], abs=5e-4)
    assert page["quantiles"]["low"].min() > 1000 and not page["said"]


def test_coarse_times_are_warned_of_and_allowed_for_in_the_tests():
    page = analyse(FILES / "whole-months.csv")
    assert page["said"] == {pl.CoarseTimesWarning}
    assert page["goodness"].rounded and page["goodness"].pvalue > 0.5
    assert page["tail"].set_aside == 84 and page["tail"].pvalue < 0.001
