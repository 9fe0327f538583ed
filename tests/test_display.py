"""Tables, sliders, plots and the display of fits."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from markdown_it import MarkdownIt
from oracles import REFERENCE
from pytest import approx

import paretolab as pl

pytestmark = pytest.mark.filterwarnings("ignore:The Lomax likelihood")


@pytest.fixture
def ax():
    yield plt.subplots()[1]
    plt.close("all")


def test_table_text_stays_text():
    shown = pl.table({"name": ["<b>a|b</b> *c* $5"]})._repr_markdown_()
    assert "&lt;b&gt;a|b&lt;/b&gt; *c* $5<" in MarkdownIt().enable("table").render(
        shown
    )


def test_table_numbers():
    frame = pd.DataFrame({"$x$": [-1e-9, np.nan, np.inf, -2]}, index=list("abcd"))
    rows = repr(pl.table(frame, ".1f")).splitlines()
    assert rows[2:] == ["| a | 0.0 |", "| b | – |", "| c | ∞ |", "| d | −2.0 |"]


def test_numbers_held_as_objects_are_aligned_as_numbers():
    frame = pd.DataFrame({"name": ["a", "b"], "x": [0.5, np.nan]}, dtype=object)
    assert repr(pl.table(frame)).splitlines()[1] == "| :-- | --: |"


def test_slider_has_a_frame_for_each_value_and_escapes_its_words():
    page = pl.slider(
        lambda ax, v: ax.plot([0, v]), [1, 2, 3], "<n>", '"x"'
    )._repr_html_()
    assert page.count("<img") == 3 and "<n>" not in page and '"x"' not in page


def test_a_fit_shows_its_summary():
    fit = pl.fit_lomax(pl.load_sample("lung"))
    assert fit.summary().loc["rate"].tolist() == [0, *fit.interval("rate")]
    for shown in (fit._repr_html_(), fit._repr_markdown_()):
        assert "no finite maximum" in shown and "median" in shown
    assert list(pl.fit_pareto(fit.sample, scale=1).summary().index) == [
        "shape",
        "median",
    ]


@pytest.mark.parametrize("name", ["stanford_heart", "strikes", "lung"])
def test_the_kaplan_meier_curve_is_rs(name, ax):
    assert pl.plot_survival(pl.load_sample(name), ax=ax) is ax
    curve = dict(ax.lines[0].get_xydata())
    for point in REFERENCE[name]["kaplan_meier"]:
        assert curve[max(t for t in curve if t <= point["time"])] == approx(
            point["surv"]
        )


@pytest.mark.parametrize("fitter", [pl.fit_pareto, pl.fit_lomax])
def test_the_fitted_curve_is_drawn(fitter, ax):
    fit = fitter(pl.load_sample("business"))
    t, survival = pl.plot_survival(fit, ax=ax).lines[-1].get_data()
    assert survival == approx(fit.survival(t))


def test_probability_plot_of_three_failures(ax):
    fit = pl.fit_pareto(pl.Sample([2, 4, 8]), scale=1)
    x, y = pl.plot_probability(fit, ax=ax).lines[-1].get_data()
    assert x == approx([0.5, 1, 1.5]) and np.exp(-y) == approx([5 / 6, 1 / 2, 1 / 6])


def test_profile_and_units(ax):
    fit = pl.fit_lomax(pl.load_sample("stanford_heart"))
    rate, height = pl.plot_profile(fit, ax=ax).lines[0].get_data()
    assert rate[height.argmax()] == approx(fit.rate, rel=0.03)
    failed, censored = pl.plot_units(pl.Sample([1, 2], [0, 1])).lines
    assert (failed.get_xdata(), censored.get_xdata()) == ([2], [1])
