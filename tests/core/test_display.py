"""Tables, sliders, plots and the display of fits."""

import base64
import io
import re

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from markdown_it import MarkdownIt
from oracles import REFERENCE
from PIL import Image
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


def slider_frames(draw, values):
    page = pl.slider(draw, values, "n", "A plot.")._repr_html_()
    pictures = map(base64.b64decode, re.findall(r'base64,([^"]+)', page))
    return [Image.open(io.BytesIO(picture)) for picture in pictures]


def test_slider_frames_have_a_palette_that_keeps_rare_colours():
    def draw(ax, value):
        ax.imshow(np.arange(900).reshape(30, 30), aspect="auto")
        ax.plot(9, 9, "s", color="#d55e00")

    (frame,) = slider_frames(draw, [1])
    assert frame.mode == "P"
    assert frame.info["dpi"][0] == approx(plt.rcParams["figure.dpi"], abs=0.1)
    errors = np.abs(np.array(frame.convert("RGB"), int) - [0xD5, 0x5E, 0])
    assert errors.max(axis=2).min() < 12


def test_slider_frames_make_room_for_the_longest_labels_and_stay_in_line():
    def draw(ax, lines):
        ax.set(ylim=(0, 9e5), xlabel="shape\n" * lines, ylabel="long " * 9 * lines)
        ax.set_title("title\n" * lines)
        ax.text(50, 0, "far off the page")

    frames = [np.array(frame.convert("L")) for frame in slider_frames(draw, [1, 3])]
    assert frames[0].shape == frames[1].shape
    assert frames[0].shape[1] < 1000
    for grey in frames:
        assert grey[[0, -1]].min() > 245 and grey[:, [0, -1]].min() > 245
    axis = [(grey < 128).sum(axis=1).argmax() for grey in frames]
    assert axis[0] == axis[1]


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
