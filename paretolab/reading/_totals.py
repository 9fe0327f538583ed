"""Step 5, continued: ask about rows that sum up the others, and so are no units."""

import re
from collections.abc import Iterator

import numpy as np

from .._core.arguments import Floats
from ._cells import Column, code, is_number
from ._roles import Roles

_MEAN = r"average|avg|mean|median|std\.? ?dev|sd|mittelwert|moyenne|promedio"
_SUM = (
    "(grand |sub-?)?totals?|sum|summe|gesamt|insgesamt|somme|suma|totale|totaal|soma"
    "|summa|razem|итого|всего|合計|合计|总计|σ"
)
_SUMMARY = re.compile(rf"\b({_SUM}|{_MEAN})\b\.?:?")


def about_totals(roles: Roles) -> Iterator[str]:
    """Ask about rows that sum up the others, by their labels and by their arithmetic."""
    for column in roles.unused:
        if not column.numeric or np.isnan(column.values).any():
            yield from _labelled_totals(column, roles.time.values)
    last = len(roles.time.cells) - 1
    for place in (0, last):
        if last > 1 and _is_sum_of_the_rest(roles, place):
            yield from _unlabelled_total(roles, place)
    if roles.unused and last > 2:
        yield from _other_statistics(roles.unused[0], roles.time.values)


def _is_sum_of_the_rest(roles: Roles, place: int) -> bool:
    time = roles.time.values
    adds_up = np.isclose(2 * time[place], time.sum(), rtol=1e-9, atol=0)
    if not (adds_up and 0 < time[place] < np.inf):
        return False
    # A row of totals would have summed the flags too.
    flags = roles.event.values if roles.event else np.zeros(len(time))
    return flags[place] not in (0, 1) or bool(2 * flags[place] == flags.sum())


def _unlabelled_total(roles: Roles, place: int) -> Iterator[str]:
    """A few round numbers can add up by chance; many, or long ones, hardly can."""
    time = roles.time
    problem = "which is the sum of the other rows; delete the row if it is a total"
    many_rows = len(time.cells) > 3
    many_digits = len(f"{time.values[place]:.9g}".replace(".", "").strip("0")) > 2
    if many_rows and (many_digits or any(_stands_out(c, place) for c in roles.unused)):
        time.refuse(place, f"{problem}, or move it if it is a unit")
    if many_rows or many_digits:
        yield time.report(place, problem)


def _labelled_totals(column: Column, time: Floats) -> Iterator[str]:
    labels = set(filter(_SUMMARY.search, column.codes.values()))
    if not labels:
        return
    places = np.flatnonzero(column.among(labels)).tolist()
    others = column.only(~column.among({*labels, ""})).cells
    bare = any(map(_SUMMARY.fullmatch, labels))
    problem = "so the row looks like a summary; delete it, or reword that cell"

    def sums_up(start: int, place: int) -> bool:
        above = time[start:place]
        if len(above) < 2:
            return start > 0  # a grand total, beneath a subtotal
        averaged = re.search(_MEAN, column.codes[column.cells[place]])
        summary = above.mean() if averaged else above.sum()
        return bool(np.isclose(summary, time[place], rtol=5e-3, atol=0))

    # "Total" among the units' own names is no unit, but it can be a kind of operation.
    starts = [0, *(place + 1 for place in places)]
    among_names = bare and len(set(others)) == len(others)
    if among_names or all(map(sums_up, starts, places)):
        column.refuse(places[0], problem)
    if bare and places == [len(time) - 1] and time[-1] > time[:-1].sum():
        yield column.report(places[0], problem)


def _other_statistics(labels: Column, time: Floats) -> Iterator[str]:
    """A last row with an odd label may give the mean, an extreme or the count."""
    above, last = time[:-1], len(time) - 1
    by_label = {"min": above.min(), "max": above.max(), "count": last}
    if np.isclose(time[last], above.mean(), rtol=5e-4, atol=0):
        is_summary = _stands_out(labels, last)
    else:
        label = code(labels.cells[last]).rstrip(".:").removesuffix("imum")
        is_summary = by_label.get(label) == time[last]
    if is_summary:
        yield (
            f"row {labels.rows[last]} was read as a unit, but its time sums up the "
            "other rows; delete the row if it is a summary."
        )


def _stands_out(column: Column, place: int) -> bool:
    """Whether one cell is of a kind that none of the others is."""
    kinds = [(len(str(c)) > 2, c == "", is_number(c)) for c in column.cells]
    return kinds.count(kinds[place]) == 1
