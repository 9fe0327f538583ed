"""Times that are cut off at a limit. Each expected sample can be read off its file."""

import tempfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import paretolab as pl

CLAIMS = Path(__file__).parents[1] / "files" / "limit.csv"
pytestmark = pytest.mark.filterwarnings("error")


def test_payments_at_their_limits_are_asked_about_and_then_censored():
    with pytest.raises(ValueError, match="4 of 8 rows; set limit='policy_limit'"):
        pl.read_sample(CLAIMS, time="paid")
    sample = pl.read_sample(CLAIMS, time="paid", limit="policy_limit")
    assert sample.time[sample.event].tolist() == [400, 1500, 7300, 900]
    assert sample.n == 8
    assert "a time at its limit in 'policy_limit' is censored" in sample.source
    assert "every row" not in sample.source and "unused columns: none" in sample.source
    assert pl.read_sample(CLAIMS, time="paid", limit=False).n_failures == 8


@pytest.mark.parametrize(
    ("text", "asks", "limit"),
    [
        ("time;Deckung\n4,5;50\n50;50\n9;100\n100;100", "'Deckung'", "Deckung"),
        ("weeks,follow\n4,52\n52,52\n40,40\n13,45", "'follow'", "follow"),
        ("time,x\n4,80\n80,80\n80,80\n13,80", "'x'", "x"),
        ("time,event,x\n4,1,80\n80,1,80\n80,1,80\n13,1,80", "'x'", "x"),
        ("time\n4\n1234567.5\n1234567.5\n13\n1234567.5", "1234567.5 ", 1234567.5),
    ],
)
def test_the_numbers_show_a_limit_under_any_heading_or_none(read, text, asks, limit):
    with pytest.warns(UserWarning, match=f"limit={asks}"):
        assert read(text).event.all()
    assert read(text, limit=limit).n_failures == 2
    assert read(text, limit=False).event.all()


@pytest.mark.parametrize(
    "text",
    [
        "time,event,follow\n4,1,52\n52,0,52\n40,0,40\n13,1,45",  # the flags know
        "time,event,os\n4,1,57\n52,1,52\n40,1,40\n13,1,45",  # a later time
        "time,copy\n4,4\n52,52\n40,40\n13,13",
        "time,age\n40,40\n52,52\n70,33\n13,45",  # a time passes it
        "time,limit\n4,50\n52,100\n40,70\n13,45",  # no time reaches it
        "time\n3\n3\n4\n4\n5\n5\n5",  # the longest is no more tied than the rest
    ],
)
def test_other_columns_and_ties_are_no_limit(read, text):
    assert read(text).n == text.count("\n")


def test_a_limit_goes_with_flags_entries_and_counts(read):
    text = "time,event,entry,qty,cap\n40,1,10,2,50\n50,1,10,1,50\n30,0,20,1,90"
    right = pl.Sample([40, 40, 50, 30], [1, 1, 0, 0], entry=[10, 10, 10, 20])
    assert read(text, limit="CAP") == right


def test_beside_a_limit_possible_flags_are_a_warning(read):
    with pytest.warns(UserWarning, match="event='settled'"):
        assert read("time,settled\n4,yes\n9,no\n7,yes", limit=9).n_failures == 2


def test_a_row_may_have_no_limit(read):
    assert read("time,cap\n4,Unlimited\n9,9\n70,inf", limit="cap").n_failures == 2
    for gap in ("", "NA", "0"):
        with pytest.warns(UserWarning, match="row 4.*states no limit"):
            assert read(f"time,cap\n4,9\n9,9\n70,{gap}", limit="cap").n_failures == 2


def test_a_spreadsheet_s_rounding_error_does_not_hide_a_limit(tmp_path):
    book = openpyxl.Workbook()
    for row in ["time", "cap"], [0.30000000000000104, 0.3], [0.2999, 0.3], [5, "none"]:
        book.active.append(row)
    book.save(tmp_path / "claims.xlsx")
    sample = pl.read_sample(tmp_path / "claims.xlsx", limit="cap")
    assert sample.event.tolist() == [False, True, True]


@pytest.mark.parametrize(
    ("text", "limit", "cause"),
    [
        ("time\n4\n501", 500, "row 3.*above the limit of 500"),
        ("time,cap\n4,9\n10,9", "cap", "row 3.*above its limit in 'cap'"),
        ("time,cap\n4,inf\n5,high", "cap", "row 3.*'high'"),
        ("time,cap\n4,9\n5,-9", "cap", "row 3.*negative"),
        ("time;cap\n4;20.000\n5;9.000", "cap", "row 2.*decimal="),
        ("time,removals\n4,1\n9,0", 9, "progressive.*limits"),
        ("time\n4", "cap", "limit='cap' is not among"),
        *[("time\n4", bad, "limit must be") for bad in (True, 0, -1, np.nan, [9])],
    ],
)
def test_a_bad_limit_is_refused(read, text, limit, cause):
    with pytest.raises(ValueError, match=cause):
        read(text, limit=limit)


@given(st.lists(st.tuples(st.integers(1, 60), st.sampled_from([20, 50])), min_size=1))
@pytest.mark.filterwarnings("ignore:.*sum of the other rows")
def test_a_loss_is_seen_whole_only_below_its_limit(claims):
    loss, limit = np.array(claims).T
    table = pd.DataFrame({"paid": np.minimum(loss, limit), "cover": limit})
    with tempfile.TemporaryDirectory() as folder:
        table.to_csv(Path(folder, "claims.csv"), index=False)
        sample = pl.read_sample(Path(folder, "claims.csv"), time="paid", limit="cover")
    assert sample == pl.Sample(table["paid"], loss < limit)
