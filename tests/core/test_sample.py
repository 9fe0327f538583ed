import numpy as np
import pandas as pd
import pytest
from scipy import stats

import paretolab as pl


@pytest.mark.parametrize(
    ("time", "event", "cause"),
    [
        ([], None, "empty"),
        ([1, -2], None, r"negative.*time\[1\]"),
        ([1, np.inf], None, "finite"),
        ([1, np.nan], None, "missing"),
        ([1, None], None, "missing"),
        (pd.Series([1, None], dtype="Int64"), None, "missing"),
        (np.ma.array([1, 2], mask=[0, 1]), None, "missing"),
        ([1, 2], pd.Series([True, None], dtype="boolean"), "missing"),
        (["1", "2"], None, "numbers"),
        ([1, 2j], None, "real"),
        (pd.to_timedelta([1, 2], "D"), None, "time spans"),
        (pd.DataFrame({"time": [1, 2], "event": [1, 1]}), None, "one column"),
        (pd.Series([1, 2]), pd.Series([1, 0], index=[1, 0]), "same index"),
        ([[1, 2], [3]], None, "equal length"),
        (5, None, "shape"),
        ([1, 2], [1], "same length"),
        ([1, 2], [1, 2], "R's coding"),
        ([1, 2], [1, 0.5], "1 .failed. or 0"),
        ([0, 2], [1, 1], "above zero"),
    ],
)
def test_refusals(time, event, cause):
    with pytest.raises(ValueError, match=cause):
        pl.Sample(time, event)


@pytest.mark.parametrize(
    ("failures", "removals", "cause"),
    [
        ([1, 2], [0, -1], "negative"),
        ([1, 2], [0, 0.5], "whole"),
        ([2, 1], [0, 0], "order"),
        ([0, 1], [0, 0], "above zero"),
        ([1, 2], [0], "same length"),
        ([1, 2], [0, 1e30], "at most"),
        ([[1, 2], [1, 2]], [[0, 1], [0, 2]], "same total"),
    ],
)
def test_progressive_refusals(failures, removals, cause):
    with pytest.raises(ValueError, match=cause):
        pl.Sample.progressive(failures, removals)


def test_the_data_are_a_frozen_copy():
    time, event = np.array([1.0, 2.0]), np.array([True, False])
    sample = pl.Sample(time, event)
    time[0], event[0] = 9, False
    assert sample.time[0] == 1 and sample.event[0]
    with pytest.raises(ValueError, match="read-only"):
        sample.time[0] = 9


def test_equality():
    assert (
        pl.Sample([1, 2]) == pl.Sample([1.0, 2.0], [1, 1]) != pl.Sample([1, 2], [1, 0])
    )
    assert pl.Sample.progressive([1], [1]) != pl.Sample([1, 1], [1, 0])


def test_pandas_columns():
    frame = pd.DataFrame(
        {"t": [3, 1], "e": [True, False]}, index=[7, 2]
    ).convert_dtypes()
    assert repr(pl.Sample(frame.t, frame.e)).endswith("3, 1+")


def test_scipy_round_trip():
    data = pl.Sample([1, 2, 3], [1, 0, 1]).to_scipy()
    assert (len(data), data.num_censored()) == (3, 1)
    assert repr(pl.Sample.from_scipy(data)).endswith("1, 3, 2+")
    with pytest.raises(ValueError, match="right-censored"):
        pl.Sample.from_scipy(stats.CensoredData([1], left=[2]))


def test_each_replicate_keeps_its_own_removals():
    batch = pl.Sample.progressive([[1, 2], [3, 4]], [[2, 0], [0, 2]])
    assert batch.time.tolist() == [[1, 1, 1, 2], [3, 4, 4, 4]]
    assert batch[1].stages()[1].tolist() == [4, 3]


def test_stages_only_where_the_design_fixes_the_failures():
    failures, at_risk = pl.Sample([5, 0, 2, 5, 1], [1, 0, 1, 0, 1]).stages()
    assert (failures.tolist(), at_risk.tolist()) == ([1, 2, 5], [4, 3, 2])
    with pytest.raises(ValueError, match="profile"):
        pl.Sample([1, 2, 6], [1, 1, 0]).stages()


def test_a_column_vector_is_not_taken_for_a_batch_in_silence():
    with pytest.warns(UserWarning, match="ravel"):
        pl.Sample([[1.0], [2.0], [3.0]])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"entry": [0, 3]}, r"after the unit's time, but entry\[1\] is 3"),
        ({"entry": [-1, 0]}, "negative"),
        ({"entry": [0, np.nan]}, "missing"),
        ({"entry": [0, np.inf]}, "after the unit's time"),
        ({"entry": [0]}, "same length"),
        ({"entry": pd.Series([0, 0], index=[1, 0])}, "same index"),
        ({"count": [1, -1]}, r"negative, but count\[1\]"),
        ({"count": [1, 1.5]}, "whole"),
        ({"count": [1, None]}, "missing"),
        ({"count": [0, 0]}, "between 1 and"),
        ({"count": [6e6, 6e6]}, "10,000,000"),
        ({"count": [1, 1e30]}, "at most"),
        ({"count": [1, 2, 3]}, "same length"),
        ({"count": pd.Series([1, 2], index=[1, 0])}, "same index"),
    ],
)
def test_entry_and_count_refusals(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        pl.Sample(pd.Series([1, 2]), **arguments)


def test_a_row_with_a_count_becomes_that_many_units():
    sample = pl.Sample([3, 4, 5], [1, 1, 0], entry=[1, 0, 2], count=[1, 0, 2])
    assert sample == pl.Sample([3, 5, 5], [1, 0, 0], entry=[1, 2, 2])
    assert sample != pl.Sample([3, 5, 5], [1, 0, 0])
    assert sample.first_entry == 1 and not sample.entry.flags.writeable
    batch = pl.Sample([[1, 2], [3, 4]], entry=[0, 1], count=[2, 1])
    assert batch[1] == pl.Sample([3, 3, 4], entry=[0, 0, 1])


def test_a_type2_test_has_stages_whenever_it_ended():
    for end in (0.5, 1, 2):
        failures, at_risk = pl.Sample([0.25, end, end], [1, 1, 0]).stages()
        assert (failures.tolist(), at_risk.tolist()) == ([0.25, end], [3, 2])
