"""What the reader uses, what it asks about, and what it says that it read.

The files in ``files/`` are made up. Each expected sample can be read off its file.
"""

import pickle
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import paretolab as pl

FILES = Path(__file__).parents[1] / "files"
pytestmark = pytest.mark.filterwarnings("error")  # a read that should not ask, must not


COUNTED = pl.Sample([15, 15, 60] + [500] * 47, [1] * 3 + [0] * 47)
SPACED = pl.Sample([12, 300, 45], [1, 0, 1])


@pytest.mark.parametrize(
    ("name", "options", "right"),
    [
        ("entry.csv", {}, pl.Sample([5, 10, 30], [1, 1, 0], entry=[0, 8, 15])),
        ("entry.csv", {"entry": False}, pl.Sample([5, 10, 30], [1, 1, 0])),
        (
            "start-stop.csv",
            {"time": "stop"},
            pl.Sample([4, 20, 9], [0, 1, 1], entry=[0, 4, 0]),
        ),
        ("counts-qty.csv", {}, COUNTED),
        ("counts-qty.csv", {"count": False}, pl.Sample([15, 60, 500], [1, 1, 0])),
        ("counts-n-events.csv", {"count": "n_events"}, COUNTED),
        (
            "german-censored.csv",
            {"time": "Zeit", "event": "zensiert"},
            pl.Sample([12.5, 40.5, 7.5, 310.5, 95.5, 150.5], [1, 0, 1, 1, 0, 1]),
        ),
        (
            "spanish-flags.csv",
            {"time": "tiempo", "event": "fallo", "failed": "S"},
            pl.Sample([12, 40, 7, 310], [1, 0, 1, 1]),
        ),
        (
            "failure-mode.csv",
            {"event": "failure mode", "censored": "none"},
            pl.Sample([12, 40, 500, 90, 500], [1, 1, 0, 1, 0]),
        ),
        ("temperature.csv", {"time": "km"}, pl.Sample([1200, 4000, 350], [1, 0, 1])),
        (
            "german-thousands.txt",
            {"time": "Zeit", "decimal": ","},
            pl.Sample([1250, 980, 12400], [1, 1, 0]),
        ),
        ("trailing-space.txt", {}, SPACED),
        ("r-write-table.txt", {}, SPACED),
        ("aligned.txt", {}, pl.Sample([2.5, 9, 4.5], [1, 0, 1])),
    ],
)
def test_awkward_files_give_the_right_sample(name, options, right):
    assert pl.read_sample(FILES / name, **options) == right


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("spanish-flags.csv", {"time": "tiempo", "event": "fallo"}, "'fallo'.*failed="),
        ("failure-mode.csv", {}, "event='failure mode'.*censored='none'"),
        ("temperature.csv", {}, "time='km'"),
        ("german-thousands.txt", {"time": "Zeit"}, "'1.250'.*decimal="),
        ("total-row.csv", {"time": "Zeit"}, "row 6.*'Summe'.*summary"),
        ("units-in-cells.csv", {}, "row 2.*'3 days'"),
        ("durations.xlsx", {}, "row 2.*spans must be numbers"),
        ("intervals.csv", {}, "'left', 'right'.*interval censoring.*not supported"),
        ("intervals.csv", {"time": "right"}, "interval censoring.*not supported"),
        ("failure-at-zero.csv", {}, "row 2.*time 0.*half the unit.*delete the row"),
    ],
)
def test_awkward_files_are_refused_with_the_true_cause(name, options, cause):
    with pytest.raises(ValueError, match=cause):
        pl.read_sample(FILES / name, **options)


def test_a_doubtful_count_is_asked_about_at_the_caller_s_line():
    with pytest.warns(UserWarning, match="count='n_events'") as caught:
        assert pl.read_sample(FILES / "counts-n-events.csv").n == 3
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("text", "options", "asks", "answer"),
    [
        ("time,weight\n5,70\n6,82\n9,64", {}, "count='weight'", {"count": False}),
        (
            "time,event,bolts\n5,1,1\n6,1,2\n9,0,300",
            {},
            "count='bolts'",
            {"count": False},
        ),
        ("start,time\n1,5\n2.5,6\n3,9", {}, "entry='start'", {"entry": False}),
        (
            "age at entry,time\n3,5\n4,6\n5,9",
            {},
            "entry='age at entry'",
            {"entry": False},
        ),
        ("entry (days),time (years)\n3,5\n4,6\n5,9", {}, "entry=", {"entry": False}),
        ("entry,time\n1995,5\n1996,6\n1999,9", {}, "entry='entry'", {"entry": False}),
        (
            "entry,exit,time\n3,8,5\n4,10,6\n5,14,9",
            {"time": "time"},
            "entry='entry'",
            {"entry": False},
        ),
        ("t0,t1\n3,5\n4,6\n5,9", {"time": "t1"}, "entry='t0'", {"entry": False}),
        (
            "loss,deductible\n5,3\n6,4\n9,5",
            {"time": "loss"},
            "entry=",
            {"entry": False},
        ),
        (
            "hours at purchase,hours\n3,5\n0,6\n7,9",
            {"time": "hours"},
            "entry='hours at purchase'",
            {"entry": False},
        ),
        ("time,no. of pumps\n5,3\n6,1\n9,4", {}, "count='no. of", {"count": False}),
        (
            "time,event,frequency\n5,1,50\n6,1,60\n9,0,50",
            {},
            "count='frequency'",
            {"count": False},
        ),
        ("time,remarks\n5,a\n6,b\n9,c", {}, "event='remarks'", {"event": False}),
        (
            "time,Zensur\n5,ja\n6,nein\n9,ja",
            {"event": "Zensur"},
            "'Zensur' is 'ja'.*censored=",
            {"censored": "nein"},
        ),
        ("T,km\n5,1200\n6,4000\n9,350", {}, "time='km'", {"time": "T"}),
        (
            "years,survtime\n5,120\n6,400\n9,35",
            {},
            "time='survtime'",
            {"time": "years"},
        ),
        ("time,seen\n5,1/2/20\n6,open\n9,1/4/20", {}, "event='seen'", {"event": False}),
        ("time,mode\n5,seal\n6,gear\n9,shaft", {}, "event='mode'", {"event": False}),
        (
            "time,back\n5,2020-01-01\n6,\n9,2020-03-01",
            {},
            "event='back'.*censored=''",
            {"event": False},
        ),
        (
            "time,C\n5,1\n6,0\n9,1",
            {"event": "C"},
            "'C' is '1'.*censored=",
            {"failed": 1},
        ),
        ("time\tevent\n5.000\t1\n6.000\t0\n9.000\t1", {}, "decimal=", {"decimal": "."}),
    ],
)
def test_a_reading_that_may_be_right_stands_with_a_warning(
    read, text, options, asks, answer
):
    with pytest.warns(UserWarning, match=asks):
        sample = read(text, **options)
    assert sample.time.tolist() == [5, 6, 9] and not sample.has_late_entry
    assert read(text, **options | answer) == sample


@pytest.mark.parametrize(
    ("text", "options", "asks"),
    [
        (
            "time,Bemerkung\n1,Lager\n4,Welle\n50,weiter\n50,weiter",
            {},
            "event='Bemerkung'",
        ),
        (
            "aika,toimii\n5,0\n9,1\n9,1",
            {"time": "aika", "event": "toimii"},
            "survivors",
        ),
        ("time\n10\n20\n30\n60", {}, "row 5.*sum of the other rows"),
        ("time\n125\n250\n375", {}, "row 4.*sum of the other rows"),
        ("id,time\n1,12\n2,40\n3,7\nMedia,19.67", {}, "row 5.*summary"),
        ("id,time\npump a,12\npump b,40\npump c,7\nMaximum:,40", {}, "row 5.*summary"),
        ("hours,cost\n12,300\n40,750\n500,\n90,420\n470,", {}, "event='cost'"),
        ("time,event\n1.250,1\n980,1\n12.400,0", {}, "read as 1.25.*decimal="),
        ("time\n1.250\n2.125\n15", {}, "read as 1.25.*decimal="),
        ("time,event\n20200105,1\n20210711,0", {}, "row 2.*like a date"),
        (
            "start,end,count\n0,10,3\n10,20,5\n20,30,2",
            {"time": "end"},
            "life table.*interval censoring",
        ),
        ("id age time event x\n1 50 12 1 0\n2 30 1 1", {}, "row 3.*fewer cells"),
    ],
)
def test_the_numbers_can_raise_a_doubt_in_any_language(read, text, options, asks):
    with pytest.warns(UserWarning, match=asks):
        read(text, **options)


@pytest.mark.parametrize(
    "covariate",
    [
        *["age", "sex", "diagtime", "start_year", "weight (kg)", "Frequency (Hz)"],
        *["cd4 count", "number of children", "unit no", "wt.loss", "distance", "year"],
    ],
)
def test_ordinary_covariates_are_no_fuss(read, covariate):
    text = f"time,status,{covariate}\n12,1,50\n300,0,61\n45,1,47"
    assert read(text) == SPACED


def test_an_entry_under_any_name_is_noticed_by_keeping_below_the_times(read, rng):
    entry = rng.uniform(0, 10, 60).round(2)
    table = pd.DataFrame({"V": entry, "time": (entry + rng.uniform(1, 5, 60)).round(2)})
    with pytest.warns(UserWarning, match="entry='V'"):
        read(table.to_csv(index=False))
    for covariate in (rng.permutation(entry), entry / 20):
        read(table.assign(V=covariate).to_csv(index=False))


def test_a_unit_whose_time_is_a_sum_by_chance_is_known_by_its_flag(read):
    assert read("time,event\n12,1\n40,1\n71,0\n123,0").n == 4


def test_start_and_stop_rows_are_no_life_table(read):
    periods = "start,stop,event\n0,1,0\n1,2,0\n2,3,1\n0,1,0\n1,2,1"
    assert read(periods, time="stop").n_failures == 2
    assert read("entry,time\n0,5\n8,10\n15,30").has_late_entry


def test_a_unit_called_max_is_a_unit(read):
    assert read("dog,time\nRex,12\nBella,40\nLuna,7\nMax,33").n == 4


def test_covariates_are_no_fuss_when_every_unit_failed(read):
    text = "time,group,age,kind\n12,A,30,total\n40,B,,half\n50,C,44,total\n7,A,9,half\n8,B,9,x"
    assert read(text).n_failures == 5


@pytest.mark.parametrize(
    ("entry", "time"),
    [
        ("Entry", "duration"),
        ("entry_time", "time"),
        ("left truncation", "hours"),
        ("ageentry", "age"),
        ("age at entry", "age at exit"),
        ("tstart", "tstop"),
    ],
)
def test_a_plainly_named_entry_is_used_unaided(read, entry, time):
    sample = read(f"{entry},{time},event\n2,5,1\n0,7,0", time=time)
    assert sample.entry.tolist() == [2, 0]


@pytest.mark.parametrize(
    "count", ["count", "Freq", "Number in State", "Anzahl", "Quantité"]
)
def test_a_plainly_named_count_is_used_unaided(read, count):
    sample = read(f"time,event,entry,{count}\n0,1,0,0\n5,1,1,2\n7,0,3,1")
    assert sample == pl.Sample([5, 5, 7], [1, 1, 0], entry=[1, 1, 3])


def test_a_unit_that_leaves_as_it_enters_is_reported_by_row(read):
    with pytest.warns(UserWarning, match="row 3.*adds nothing") as caught:
        read("entry,time,event\n0,5,1\n6,6,1\n1,7,0")
    assert len(caught) == 1


def test_a_progressive_sample_takes_no_entries(read):
    with pytest.raises(ValueError, match="removals=False"):
        read("time,removals,age\n5,1,2\n6,0,3", entry="age")


def test_naming_the_survivors_settles_dates_and_modes_but_not_lookalikes(read):
    dates = "time,back\n12,2020-01-01\n300,\n45,2020-03-01"
    assert read(dates, event="back", censored="") == SPACED
    with pytest.raises(ValueError, match="row 4"):
        read("time,status\n1,seal\n2,none\n3,still in use", censored="none")


def test_a_sample_says_what_was_read(read):
    text = "id,hours,censored,entry,qty,site\na,5,no,1,2,x\nb,7,yes,0,1,y"
    sample = pickle.loads(pickle.dumps(read(text)))
    assert [line.strip() for line in repr(sample).splitlines()[1:]] == [
        "times are from 'hours'",
        "a unit failed if 'censored' is 'no'",
        "entries are from 'entry'",
        "counts are from 'qty'",
        "unused columns: 'id', 'site'",
    ]
    assert "every row is a failure" in repr(read("time\n1\n2"))
    assert "unless its time ends in +" in repr(read("time\n1\n2+"))


@given(
    st.lists(
        st.tuples(
            st.integers(0, 99), st.integers(1, 999), st.booleans(), st.integers(1, 4)
        ),
        min_size=1,
        max_size=12,
    ),
    st.sampled_from(["to_csv", "to_string"]),
    st.booleans(),
)
@pytest.mark.filterwarnings("ignore:.*sum of the other rows")
def test_what_pandas_writes_is_read_back(units, writer, index):
    table = pd.DataFrame(units, columns=["start", "stop", "event", "count"])
    table["stop"] += table["start"] + np.sqrt(np.arange(len(table)) + 0.3).round(2)
    table["stop"] = table["stop"].round(2)
    table["site"] = "old mill"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data.txt")
        path.write_text(getattr(table, writer)(index=index))
        sample = pl.read_sample(path, time="stop", entry="start")
    units = table.loc[table.index.repeat(table["count"])]
    assert sample == pl.Sample(units["stop"], units["event"], entry=units["start"])
