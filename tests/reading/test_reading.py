"""The file reader. Each expected sample is the one that the test itself wrote."""

import datetime
import tempfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import paretolab as pl
from paretolab.reading import _bytes

TIME, EVENT = [1.5, 12, 300.25], [True, False, True]


@pytest.fixture
def workbook(tmp_path):
    def workbook(**sheets):
        book = openpyxl.Workbook()
        for name, rows in sheets.items():
            page = book.create_sheet(name)
            for row in rows:
                page.append(row)
        book.save(tmp_path / "data.xlsx")
        return tmp_path / "data.xlsx"

    return workbook


def is_the_sample(sample):
    return sample.time.tolist() == TIME and sample.event.tolist() == EVENT


@pytest.mark.parametrize(
    "text",
    [
        "time,event\n1.5,1\n12,0\n300.25,1",
        "sep=;\r\nDURATION;Status\r\n1,5;Failed\r\n12;censored\r\n300,25;FAILED\r\n",
        "Lifetime, by unit\n\nid\tLifetime (h)\tfailed\na\t1.5\tyes\n\t\t\nb\t12\tno\nc\t300.25\tY",
        'Time,12:00\ntime,censored,note\n1.5,false,\n12,TRUE,"a, b\nc"\n300.25,false,x',
        "time\r1,5\r12+\r300,25\r",
        "1.5\n12 +\n3.0025e2\n",
        'time , event\n "1,5" , 1.0\n12+,0.0\n"300,25",1.0\n\x1a',
        "survivalTime,status\n1.5,F\n12,S\n300.25,F",
        "hours,event\n1.5,T\n12,F\n300.25,T",
        "time,status (1 = censored)\n1.5,0\n12,1\n300.25,0",
        "time,censored\n1.5,failed\n12,censored\n300.25,failed",
        "Time, days;event;time of day\n1,5;1;9:00\n12;0;9:10\n300,25;1;9:20",
        "time,censored\ndays,\n1.5,0\n12,1\n300.25,0",
        "time,event\n[h],[-]\n1.5,1\n12,0\n300.25,1",
        "time  status\n 1.5 1\n 12  0 \n300.25 1",
        ",time\n0,1.5\n1,12+\n2,300.25",
        'time,"event (1=yes, 0=no)"\n1.5,1\n12,0\n300.25,1',
        "time,status (0=failed 1=still in use)\n1.5,0\n12,1\n300.25,0",
        "time,event,withdrawn\n1.5,1,0\n12,0,1\n300.25,1,0",
        ",time,event,sex\n0,1.5,1,0\n1,12,0,1\n2,300.25,1,1",
        '"time"\t"status"\n"7"\t1.5\t1\n"2"\t12\t0\n"9"\t300.25\t1',
        '"kind" "time" "status"\n"a b" "c" 1.5 1\n"d" "e f" 12 0\n"g" "h" 300.25 1',
        "time status\n1 1.5 1\n2 12 0\n3 300.25 1",
        "     time status\n3    1.50      1\n12  12.00      0\n5  300.25      1",
        "     kind   time event\n1 old one    1.5     1\n2 new one     12     0\n"
        "3 new one 300.25     1",
        "Trial 2020\nage  time    event  x\n---  ------  -----  -\n50   1.5     1      0\n"
        "     12      0      1\n44   300.25  1      1",
        "Failure time (h)  Status\n1.5  F\n12  S\n300.25  F",
        "time\u00a0\u00a0\u00a0event\n1.5\u00a0\u00a0\u00a0\u00a01\n12     0\n300.25 1",
        "  time failure mode      status\n   1.5         seal      failed\n"
        "    12               not failed\n300.25         gear      failed",
        "  Lifetime (h) name status\n0          1.5   P0      1\n"
        "1           12   P1      0\n2       300.25   P2      1",
        "# time event\n1.5 1\n12 0\n300.25 1",
        "# time event\n1.50e+00 1.00e+00\n1.20e+01 0.00e+00\n3.0025e+02 1.00e+00",
        "time\tevent\n1.5\t\t1\n12\t\t0\n300.25\t1",
        "\ttime\ta\tevent\tb\n0\t1.5\t\t1\t7\n1\t12\t4\t0\t\n2\t300.25\t\t1\t9",
        "| time | event |\n|---|---|\n| 1.5 | 1 |\n| 12 | 0 |\n| 300.25 | 1 |",
        "T [K],hours,status\n380,1.5,1\n380,12,0\n400,300.25,1",
        "id time\na 1.5\nb 12+\nc 300.25",
        "time;failed\n1,5;WAHR\n12;FALSCH\n300,25;WAHR",
        "time,censurado\n1.5,não\n12,sim\n300.25,não",
    ],
)
@pytest.mark.filterwarnings("error")
def test_ways_to_write_one_sample(read, text):
    assert is_the_sample(read(text))


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        (e, "Durée")
        for e in "utf-8-sig utf-16 utf-16-le utf-16-be utf-32 cp1252 mac_roman".split()
    ]
    + [("cp1251", "Время"), ("cp932", "時間")],
)
def test_encodings(read, encoding, name):
    assert is_the_sample(
        read(f"{name},event\n1.5,1\n12,0\n300.25,1".encode(encoding), time=name)
    )


@pytest.mark.parametrize(
    ("text", "asks_for", "option"),
    [
        ("time,status\n1.5,2\n12,1\n300.25,2", "failed=2", {"failed": 2}),
        ("time,cens\n1.5,1\n12,0\n300.25,1", "failed=", {"failed": 1}),
        (
            "time,status\n1.5,A\n12,B\n300.25,C",
            "failed=",
            {"failed": ["a", "c"], "censored": "b"},
        ),
        ("time,duration,event\n1.5,1,1\n12,2,0\n300.25,3,1", "time=", {"time": "Time"}),
        ("age time\n61 1.5\n48 12+\n55 300.25", "time=", {"time": "time"}),
        ("age,event\n1.5,1\n12,0\n300.25,1", "time=", {"time": "age"}),
        ("time,x\n1.5,1\n12,0\n300.25,1", "event='x'", {"event": "x"}),
        (
            "time,event,failed\n1.5,1,0\n12,0,0\n300.25,1,0",
            "event=",
            {"event": "event"},
        ),
        (
            "time,x\n1.5,ja\n12,nein\n300.25,ja",
            "event='x'",
            {"event": "x", "failed": "ja"},
        ),
        (
            "time,cause\n1.5,seal\n12,censored\n300.25,bearing",
            "event='cause'",
            {"event": "cause", "failed": ["seal", "bearing"]},
        ),
        (
            "time,Still in service\n1.5,no\n12,yes\n300.25,no",
            "event='Still in service'.*censored=",
            {"event": "Still in service", "censored": "yes"},
        ),
        ("time,censored\n1.5,\n12,x\n300.25,", "''", {"failed": "", "censored": "x"}),
        ("time,event,R\n1.5,1,2\n12,0,0\n300.25,1,3", "removals=", {"removals": False}),
        ("time;event\n1,500;1\n12;0\n300,250;1", "decimal=", {"decimal": ","}),
        ("time;event\n1.500;1\n12;0\n300.250;1", "decimal=", {"decimal": "."}),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(
    read, text, asks_for, option
):
    with pytest.raises(ValueError, match=asks_for):
        read(text)
    assert is_the_sample(read(text, **option))


@pytest.mark.filterwarnings("error")
def test_thousands_separators(read):
    assert read("time\n6.100E+03\n7.000E+03").time.tolist() == [6100, 7000]
    assert read('time\n"1,234.5"\n"2,000"').time.tolist() == [1234.5, 2000]
    assert read("survival time\n1 234\n2 000").time.tolist() == [1234, 2000]
    assert read("time;event\n1.234,5;1\n2 000;1").time.tolist() == [1234.5, 2000]


@pytest.mark.parametrize(
    "name",
    [
        *["alive", "Still in service", "event-free", "non-failure", "suspension"],
        *["status (1=event-free)", "event (1=failure free)", "event (0=yes)", "dead=0"],
    ],
)
def test_a_named_column_of_survivors_is_not_taken_for_failures(read, name):
    with pytest.raises(ValueError, match="failed="):
        read(f"time,{name}\n1,1\n2,0", event=name)


def test_a_rating_of_average_is_no_summary_row(read):
    assert read("time,event,grade\n1,1,good\n2,1,good\n3,0,average").n == 3


def test_event_false_says_that_all_failed(read):
    assert read("time,sex\n1,0\n2,1\n3,1", event=False).event.all()


def test_removals_make_a_progressive_sample(read):
    assert read("time,Removals\n1,2\n3,0\n4,1").removals.tolist() == [2, 0, 1]
    with pytest.raises(ValueError, match="removals='R'"):
        read("time,R\n1,2\n3,0\n4,5")
    assert read("time,R\n1,2\n3,0\n4,5", removals="R").n == 10


def test_a_column_of_counts_is_not_ignored_in_silence(read):
    assert read("time,event,quantity\n1,1,5\n2,0,7").n == 12
    with pytest.warns(UserWarning, match="each row is one unit"):
        read("time,removals,quantity\n1,1,5\n2,0,7")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("title\n\ntime,event\n,1\n2,1", "row 4.*empty"),
        ("time,event\n1,1\n2,", "row 3.*'event'.*empty"),
        ("time,event\n1,1\n2", "row 3.*empty"),
        ("time,event\nabc,1\n2,1", "row 2.*'abc'"),
        ("time,event\n1,1\nnan,1", "row 3"),
        ("time,event\n1,1\n1e999,1", "row 3.*finite"),
        ("time,event\n1e999,1\n2,0\n3,1", "row 2.*finite"),
        ("time,event\n1,1\n−2,1", "row 3.*negative"),
        ("time,event\n1,1\n0,1", "row 3.*time 0"),
        ("time,event\n1,1\n2,0\n3,2", "row 4"),
        ("time,event\n1,1\n2+,1", "row 3.*calls it a failure"),
        ("time,event\n1,1\n1,5,1", "row 3.*more cells"),
        ("time;event\n1.5;1\n2.5;1\n3,5;1", "row 4"),
        ('time,event,note\n1,1,"6 in\n2,0,x\n3,1,y"', "row 2.*quote"),
        ("time,event\n1,1\nTotal,1", "row 3"),
        ("5,1\ntime,event\n1,1", "row 1.*above the header"),
        ("time,event,note\n1,1,\n,,lost", "row 3"),
        ("time,removals\n2,0\n1,0", "row 3.*order"),
        ("time,removals\n1,0.5", "row 2.*whole"),
        ("time,status\n1,F\n2,F", "row 2"),
        ("time\n5,1\n6,0", "decimal="),
        ("5,1\n6,0", "header"),
        ("5 100\n6 200", "header"),
        ("Survival times\n12 30\n45 50", "row 2"),
        ("Relay times\n12 30\n45 50\n7 9", "time="),
        ("id,time\n1,5\n2,6\n3,7\nTotal,18", "row 5.*summary"),
        (",time\n,5\n,6\n,7\n\nAverage:,6", "row 6"),
        ("Failure times (hours),,\n12,30,45\n50,100,130\n150,500,700", "no heading"),
        ("time,number removed\n1,4\n2,0\n3,7", "removals="),
        ("time,censored units\n1,4\n2,0\n3,7", "removals="),
        ("time,time\n5,1\n6,0", "rename"),
        ("time,event\n", "no rows"),
        ("time\n~3 days\n40", "row 2"),
        ("time\n12 h\n40", "row 2.*unit to the heading"),
        ("time\n$150\n$40", "row 2.*currency sign"),
        ("3 days\n4 days\n5", "no header"),
        ("time,event\n2020-01-05,1", "row 2.*a date.*subtract"),
        ("time,event\n5 Jan 2020,1", "row 2.*a date.*subtract"),
        ("bought,broke\n05.01.2020,07.03.2021\n06.01.2020,", "hold dates.*subtract"),
        ("time,event\n0 days 05:30:00,1", "row 2.*time span.*numbers"),
        ('time,event\n"(2,5]",1', "row 2.*interval censoring"),
        ("time,event\n<5,1", "row 2.*left censoring"),
        ("time,status\n4,failed\n5,left censored", "row 3.*left censoring"),
        ("l,u,group\n0,381,a\n477,Inf,b", "interval censoring"),
        ("time\n4\n>5", r"row 3.*12\+"),
        ("days,failed\n186,5\n606,16", "row 2.*a flag and a count"),
        ("time;status\n5;C\n6;S", "row 2.*failed="),
        ("time;event\n1;5;1\n2;5;0\n3;5;1", "row 2.*more cells"),
        ("id,time\nA,12\nB,40\nC,8\nYhteensä,60", "row 5.*sum of the other"),
        ("id,time\nAll,122\nA,12\nB,40\nC,70", "row 2.*sum of the other"),
        ("time\n12.5\n40.5\n70\n9\n132", "row 6.*sum of the other"),
        ("time,event\n12,1\n40,0\n71,0\n123,1", "row 5.*sum of the other"),
        ("lot,time\nA,12\nA,40\nTotal A,52\nB,7\nB,9", "row 4.*summary"),
        ("lot,time\nA,12\nA,40\nB,8\nMean,20", "row 5.*summary"),
        ("time,count\n5,2\n6,-3", "row 3.*negative"),
        ("time,count\n5,2.5\n6,3", "row 2.*whole.*count=False"),
        ("time,count\n5,2\n6,", "row 3.*empty"),
        ("time,count\n5,2\n6,3e9", "count.*million"),
        ("entry,time\n0,5\n9,6\n1,7", "row 3.*after its exit.*entry=False"),
        ("entry,time\n-1,5\n2,6", "row 2.*negative"),
        ("", "empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" * 3, "encoding="),
        (b"\xd0\xcf\x11\xe0", "xlsx"),
        (b"PK\x03\x04 and no more", "damaged"),
    ],
)
def test_refusals_name_the_row_or_the_cause(read, text, cause):
    with pytest.raises(ValueError, match=f"data.csv.*{cause}"):
        read(text)


@pytest.mark.parametrize(("failed", "odd"), [(2, "NA"), ("Failed", "Faild")])
def test_a_missing_or_mistyped_flag_is_not_the_other_value(read, failed, odd):
    with pytest.raises(ValueError, match="row 3"):
        read(f"time,status\n1,{failed}\n2,{odd}\n3,{failed}", failed=failed)


def test_workbooks(workbook):
    rows = [
        ["Pump trial"],
        [],
        [None, "Time", "Failed"],
        [None, 1.5, True],
        [],
        [None, "12", False],
    ]
    rows.append([None, 300.25, 1, "a note"])
    assert is_the_sample(pl.read_sample(workbook(notes=[["by the lab"]], data=rows)))
    path = workbook(a=rows, b=[["time"], [1]])
    with pytest.raises(ValueError, match="sheet="):
        pl.read_sample(path)
    assert is_the_sample(pl.read_sample(path, sheet="A"))
    with pytest.raises(ValueError, match="no sheet 'c'"):
        pl.read_sample(path, sheet="c")


@pytest.mark.parametrize("cell", [datetime.date(2020, 1, 5), "=A2*2", "#DIV/0!", True])
def test_a_workbook_cell_that_is_no_time_is_reported(workbook, cell):
    with pytest.raises(ValueError, match="row 3"):
        pl.read_sample(workbook(data=[["time"], [1], [cell], [3]]))


def test_a_workbook_s_text_may_group_its_digits_with_points(workbook):
    path = workbook(data=[["time"], [1.387], ["1.387"]])
    with pytest.raises(ValueError, match="row 3.*decimal="):
        pl.read_sample(path)
    assert pl.read_sample(path, decimal=",").time.tolist() == [1.387, 1387]


def test_size_limits(tmp_path, read, workbook, monkeypatch):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(_bytes.MAX_BYTES + 1)
    with pytest.raises(ValueError, match="200,000,000 bytes"):
        pl.read_sample(tmp_path / "big.csv")
    path = workbook(data=[["time"]] + [[1]] * 2000)
    monkeypatch.setattr(_bytes, "MAX_BYTES", 2 * path.stat().st_size)
    with pytest.raises(ValueError, match="unpacked"):
        pl.read_sample(path)
    monkeypatch.setattr(_bytes, "MAX_ROWS", 10)
    with pytest.raises(ValueError, match="10 rows"):
        read("time\n" + "1\n" * 11)


@given(
    st.lists(st.tuples(st.floats(1e-9, 1e9), st.booleans()), min_size=1, max_size=20),
    st.sampled_from([(",", "."), (";", ","), ("\t", ","), ("\t", ".")]),
    st.sampled_from(["utf-8", "utf-16", "cp1252"]),
)
def test_any_sample_survives_a_round_trip(units, marks, encoding):
    delimiter, decimal = marks
    lines = [f"{t!r}".replace(".", decimal) + f"{delimiter}{int(e)}" for t, e in units]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data.txt")
        path.write_text("\n".join([f"time{delimiter}event", *lines]), encoding=encoding)
        sample = pl.read_sample(path, decimal=decimal)
    np.testing.assert_array_equal(np.c_[sample.time, sample.event], units)
