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
from publishing.addresses import Addresses
from publishing.copies import for_download
from publishing.install_cell import is_install_cell
from publishing.pages import BOOK, is_backstage
from publishing.places import Places
from pytest import approx
from scipy import stats

import paretolab as pl

PAGE = BOOK / "6-your-data/analysis.ipynb"
FILES = Path(__file__).parents[1] / "files"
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


def run(cells, path, page):
    """Run the cells' code in `page`, with the path changed. Returns the tables shown."""
    shown = []
    with plt.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*non-interactive")
        for cell in cells:
            if cell.cell_type == "code" and not is_install_cell(cell):
                exec(cell.source.replace("path = ", f"path = {str(path)!r}  # "), page)
                if (last := cell.source.splitlines()[-1]).startswith("pl.table"):
                    shown.append(repr(eval(last, page)))
    plt.close("all")
    assert page["path"] == str(path)
    return "\n".join(shown)


def first_section(notebook):
    headings = [cell.source.partition("\n")[0] for cell in notebook.cells]
    return notebook.cells[: headings.index("## When the exponential does as well")]


def analyse(path):
    """The names that the download's first section leaves, with its tables and warnings."""
    download, page = for_download(PAGE, Places({}, {}), Addresses()), {}
    with warnings.catch_warnings(record=True, action="always") as said:
        shown = run(first_section(download), path, page)
        # The source has these cells too, and some readers will open that.
        source = first_section(nbformat.read(PAGE, 4))
        backstage = [c for c in source if is_backstage(c.metadata.get("tags", []))]
        run(backstage, path, dict(page))
    # A ResourceWarning comes whenever the collector finds what earlier tests left open.
    categories = {warning.category for warning in said} - {ResourceWarning}
    return page | {"shown": shown, "said": categories}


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


def assert_the_curves_drawn_are_the_models_compared(page):
    sample = page["sample"]
    for name, law in page["laws"].items():
        loglik = law.logpdf(sample.time[sample.event]).sum()
        loglik += law.logsf(sample.time[~sample.event]).sum()
        loglik -= law.logsf(sample.entry).sum()
        if page["fit"].limit == "Pareto" and name != "exponential":
            # It has no maximum either, and can only approach the same limit.
            assert page["fitted"][name] == approx(page["fitted"]["Lomax"], abs=0.01)
        else:
            assert loglik == approx(page["models"].loc[name, "loglik"], abs=1e-3)
    for curve in page["fitted"].values():
        assert np.all(np.diff(curve) <= 0) and 0 <= curve[-1] < curve[0] <= 1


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
    assert_the_curves_drawn_are_the_models_compared(page)


def test_a_deductible():
    page = analyse(FILES / "deductible.csv")
    middle = page["report"].iloc[1][["time", "Kaplan–Meier", "Lomax"]]
    assert middle.tolist() == approx([1882, 0.5, 0.502], abs=5e-4)
    assert page["quantiles"]["low"].min() > 1000 and not page["said"]
    assert_the_curves_drawn_are_the_models_compared(page)


def test_coarse_times_are_warned_of_and_allowed_for_in_the_tests():
    page = analyse(FILES / "whole-months.csv")
    assert page["said"] == {pl.CoarseTimesWarning}
    assert page["goodness"].rounded and page["goodness"].pvalue > 0.5
    assert page["tail"].set_aside == 84 and page["tail"].pvalue < 0.001


def test_the_rest_of_the_source_is_untouched_by_another_file():
    page, source = {}, nbformat.read(PAGE, 4)
    run(source.cells, FILES / "deductible.csv", page)
    assert page["sample"].first_entry == 1000
    text = " ".join(cell.source for cell in source.cells)
    assert f"a p-value of {page['strike_pvalue']:.2f} ±" in text
