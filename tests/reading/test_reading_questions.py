"""What the reader asks, and what it need not ask, on the evidence of the data.

The files in ``files/`` are made up. Each expected sample can be read off its file.
"""

import re
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest

import paretolab as pl

FILES = Path(__file__).parents[1] / "files"
LESSON = '"Times known only to an interval" in chapter 6'
pytestmark = pytest.mark.filterwarnings("error")


def offered(question, role):
    return re.findall(f"{role}='(.*?)'", str(question))


def test_every_column_that_could_be_the_flag_is_shown_with_its_values():
    with pytest.raises(ValueError, match="event=False") as question:
        pl.read_sample(FILES / "wrong-flag.csv")
    assert str(question.value).splitlines()[1:] == [
        "  event='premium_plan': 'no' in 5 rows, 'yes' in 1 row",
        "  event='churn': 'yes' in 3 rows, 'no' in 3 rows",
    ]
    assert pl.read_sample(FILES / "wrong-flag.csv", event="churn").n_failures == 3


def test_codes_words_and_dates_are_offered_but_not_measurements(read, rng):
    table = pd.DataFrame({"days": rng.integers(1, 900, 40), "site": "north"})
    for name, values in {
        "sex": ["f", "m"],
        "height": np.arange(150.5, 200),
        "why": [3, 4, 7, 9],
        "part": ["seal", "gear", "shaft"],
        "back": ["", *pd.date_range("2020-01-01", periods=9).strftime("%F")],
    }.items():
        table[name] = np.resize(values, 40)
    with pytest.raises(ValueError, match="which units failed") as question:
        read(table.to_csv(index=False))
    assert offered(question.value, "event") == ["sex", "why", "part", "back"]


def test_numbered_causes_with_zeros_are_asked_about(read):
    with pytest.warns(UserWarning, match="'0' in 2 rows.*event='why'"):
        read("days,why\n5,0\n9,3\n12,4\n20,0\n31,3\n33,5")


def test_rival_flags_and_rival_times_are_shown_with_their_values(read):
    with pytest.raises(ValueError, match="event='dead': '1' in 2 rows"):
        read("time,status,dead\n5,a,1\n6,b,0\n9,a,1")
    with pytest.raises(ValueError, match="time='spell': numbers from 5 to 9") as asked:
        read("spell,tenure,ui,change\n5,30,1,-4\n6,12,0,8\n9,7,1,3")
    assert offered(asked.value, "time") == ["spell", "tenure"]


def test_a_t_that_is_set_to_levels_may_be_no_time_in_any_language(read):
    with pytest.warns(UserWarning, match="time='kesto'"):
        read("T,kesto,status\n80,1200,1\n80,4000,0\n120,350,1\n120,410,1")


def test_a_count_of_losses_is_asked_about():
    path = FILES / "count-suffix.csv"
    with pytest.warns(UserWarning, match="count='Loss_Count'"):
        pl.read_sample(path, time="Amount")
    assert pl.read_sample(path, time="Amount", count="Loss_Count").n == 50


@pytest.mark.parametrize(
    "text",
    [
        "time,kpl\n100,14\n250,41\n900,22\n1500,9\n2100,11\n4000,3",
        "time,status,kpl\n3,1,2\n6,1,1\n9,1,3\n12,0,40",
        "time,status,Policy_Count\n3,1,14\n6,1,22\n12,0,40",
        "time,Claim_Count\n100,14\n250,0\n900,22\n1500,19\n2100,11",
        "time,ClaimCount\n" + "\n".join(f"{t}.5,{20 + t % 7}" for t in range(300)),
    ],
    ids=["dwindling", "a crowd", "beside flags", "an empty band", "a long table"],
)
def test_other_tables_of_counts_are_asked_about(read, text):
    with pytest.warns(UserWarning, match="how many units"):
        read(text)


def test_a_count_that_is_a_fact_about_each_patient_is_not_asked_about(read, rng):
    table = pd.DataFrame({"time": rng.uniform(1, 9, 200), "event": [0, 1] * 100})
    table["cd4 count"] = rng.integers(20, 1200, 200)
    table["number of children"] = rng.poisson(1.5, 200)
    assert read(table.to_csv(index=False)).n == 200


def test_right_truncation_is_refused():
    for options in {}, {"entry": False}, {"entry": "TrunTime"}:
        with pytest.raises(ValueError, match="right truncation.*not supported"):
            pl.read_sample(FILES / "right-truncated.txt", time="Hours", **options)


@pytest.mark.parametrize(
    "text",
    [
        "time,right_trunc\n1,5\n2,7\n3,",
        "time,rtrunc\n1,5\n2,7\n3,4",
        "time,Truncation (upper)\n1,5\n2,7\n3,4",
        "time,truncation\n1,5\n2,7",
        "time,tl,tr\n5,0,10\n7,0,12\n9,0,inf",
        "time,event,kind\n1,1,none\n2,1,Right-truncated",
        "time,event,truncated\n1,1,no\n2,1,R",
    ],
)
def test_right_truncation_is_known_by_its_name_or_by_lying_above_the_times(read, text):
    with pytest.raises(ValueError, match="right truncation.*not supported"):
        read(text)


def test_left_truncation_is_an_entry(read):
    text = "Hours,TrunTime,TrunType\n5,1.5,Left\n7,3,Left\n9,4,Left"
    with pytest.warns(UserWarning, match="entry='TrunTime'"):
        read(text)
    assert read(text, entry="TrunTime").entry.tolist() == [1.5, 3, 4]


@pytest.mark.parametrize(
    "column",
    ["right_trunc,,", "left_censored,0,0", "upper trunk,70,90"]
    + ["census interval,70,90", "censoring interval,70,90", "side,left,right"],
)
def test_a_column_that_only_sounds_unsupported_is_left_alone(read, column):
    heading, first, second = column.split(",")
    assert read(f"time,event,{heading}\n5,1,{first}\n7,0,{second}").n == 2


@pytest.mark.parametrize(
    "text",
    [
        "lower,upper\n0,4\n4,8",
        'time,event\n"(2,5]",1',
        "time,event\n<5,1",
        "Years,Event,Count\n1,Right,105\n2,Right,164\n8.5,Left,1",
        "time,event,IsLeftCensored\n5,1,0\n6,1,1",
        "time,event,kind\n5,1,exact\n6,1,interval-censored",
        "hours,inspected,failed\n4,39,0\n10,53,4\n14,33,2",
        "time,event\n0,1\n3,1",
    ],
)
def test_times_known_only_to_an_interval_are_sent_to_their_lesson(read, text):
    with pytest.raises(ValueError, match=LESSON):
        read(text)


def test_a_kind_of_censoring_called_left_is_a_warning(read):
    with pytest.warns(UserWarning, match=LESSON):
        read("time,event,censoring type\n5,1,none\n6,0,left")


def test_r_s_row_numbers_are_no_entries():
    assert not pl.read_sample(FILES / "rownames-entry.csv").has_late_entry


def test_an_unused_column_may_have_the_other_decimal_mark(read):
    assert read("time;dose\n2,5;1.5\n9;2.5\n7;0.5", decimal=",").n == 3


def test_a_short_index_is_no_flag(read):
    assert read(",time\n0,5\n1,9\n2,7").n_failures == 3


@pytest.mark.parametrize("kind", ["dropped rows", "groups", "logarithm", "ids"])
def test_nor_is_anything_else_that_only_follows_the_order_of_the_times(read, kind):
    time = np.arange(1, 61) ** 1.3 + 4
    column = {
        "dropped rows": np.delete(np.arange(1, 67), [3, 9, 10, 30, 41, 50]),
        "groups": np.tile(np.arange(1, 31), 2),
        "logarithm": np.log(time) ** 2,
        "ids": np.floor(time * 0.9) - 2,
    }[kind]
    if kind == "groups":
        time = np.tile(time[:30], 2) + np.repeat([0, 2.5], 30)
    table = pd.DataFrame({"x": column, "time": time, "event": [0, 1] * 30})
    assert np.all(table["x"] < table["time"])
    assert read(table.to_csv(index=False)).n == 60


PUMPS = pl.Sample([12, 300, 45], [1, 0, 1])


def test_columns_that_are_lined_up_with_tabs():
    right = pl.Sample([6100, 7000, 9200, 9900], [1, 0, 1, 0])
    assert pl.read_sample(FILES / "aligned-tabs.txt", time="Miles") == right


@pytest.mark.parametrize(
    "text",
    [
        "time\t\tevent\n12\t1\n300\t0\n45\t1",
        "\tHours\tMode\t\tEvent\n\t12\tA\t\tF\n\t300\tNo fault\tS\n\t45\tB\t\tF",
        "Field trial, May\nUnit name\t\tHours\tStatus\nA\t\t\t12\tF\n"
        "The old pump, no. 2\t300\tS\nSpare pump\t\t45\tF",
        "Hours\tMode\t\tEvent\n12\t\t\tF\n300\tCensored\tS\n45\tSeal\t\tF",  # a gap
    ],
)
def test_other_ways_to_pad_with_tabs(read, text):
    assert read(text) == PUMPS


def test_a_gap_between_tabs_that_are_no_padding_stays_a_gap(read):
    with pytest.raises(ValueError, match="row 3.*'event'.*empty"):
        read("time\tevent\tdose\t\n12\t1\t5\tnew\n300\t\t1\told")


def test_two_headings_above_words_are_no_title():
    with pytest.raises(ValueError, match="event='Mode'"):
        pl.read_sample(FILES / "mode-title.txt")
    assert pl.read_sample(FILES / "mode-title.txt", event=False).n_failures == 4


@pytest.mark.parametrize(
    "text",
    [
        "Days Supplier\n12 Acme\n40 Bolt\n7 Cog\n9 Dyne",
        "Unit Hours\n1 12\n2 40\n3 7\n4 9",
        "Cycles Stress\n12 60\n40 50\n7 60\n9 60",
    ],
)
def test_nor_are_they_above_row_numbers_or_levels(read, text):
    assert read(text, event=False).time.tolist() == [12, 40, 7, 9]


@pytest.mark.parametrize(
    "units",
    ["h,-,-", "days,-,°C", "km,–,K", "EUR,,%", "-,-,K", "(km),(-),(K)", "h,0/1,1/s"]
    + ["[1000 km],[-],[-]"],
)
@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
def test_a_row_of_units_is_passed_over_and_reported(read, units, delimiter):
    text = f"time,event,temp\n{units}\n12,1,4\n300,0,9\n45,1,6"
    sample = read(text.replace(",", delimiter))
    assert sample == PUMPS and "row 2 gives the units" in sample.source


def test_a_row_of_units_is_not_taken_for_the_header(read):
    assert read("Time Outcome\nhours -\n12 F\n300 S\n45 F", event="Outcome") == PUMPS
    assert read("|time|event|\n|---|---|\n|h|-|\n|12|1|\n|300|0|\n|45|1|") == PUMPS


@pytest.mark.parametrize("row", ["-,-,1", "a,-,-", "-,NA,-", "-,lost,failed", "-,l2,-"])
def test_a_first_unit_with_a_bad_time_is_no_row_of_units(read, row):
    with pytest.raises(ValueError, match="row 2"):
        read(f"id,time,status\n{row}\nb,12,failed\nc,300,censored")


def test_the_book_s_recipe_for_dates_stops_at_the_closing_date(tmp_path):
    """From 1 January 2024, 1 March is 60 days and the close on 30 June is 181."""
    page = nbformat.read(FILES.parents[1] / "book/6-your-data/files.ipynb", 4)
    (recipe,) = [cell.source for cell in page.cells if "closing = " in cell.source]
    path = tmp_path / "fleet.csv"
    path.write_text(
        "installed,failed\n2024-01-01,2024-03-01\n2024-01-01,\n2024-01-01,2024-09-15\n"
        "2024-01-01,2024-06-30\n2024-08-01,2024-09-01"
    )
    names = {"pd": pd, "pl": pl, "path": path}
    exec(recipe, names)
    assert names["fleet"] == pl.Sample([60, 181, 181, 181], [1, 0, 0, 1])
