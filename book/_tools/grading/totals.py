"""Add up a row of the marks, counting whatever the lecturer typed over."""

from .rows import Row, questions_in
from .tables import as_number

UNUSABLE = "check the mark that you entered"


def with_totals(row: Row, typed: Row) -> Row:
    """The grader's row with its sums. A missing or impossible mark leaves no total."""
    cells = row | typed
    marks = [as_number(cells[question]) for question in questions_in(row)]
    known = [mark for mark in marks if mark is not None]
    unusable = _unusable(row, typed)

    if "automatic" in typed:
        automatic = as_number(typed["automatic"])
    elif marks and None not in marks:
        automatic = sum(known)
    else:
        automatic = None
    written = as_number(cells.get("written", ""))

    sums = {"automatic": "", "total": "", "_unusable": " ".join(unusable)}
    if known:
        sums["automatic"] = f"{sum(known):g}"
    if unusable:
        sums["status"] = f"{row['status']}; {UNUSABLE} under {', '.join(unusable)}"
    elif automatic is not None and written is not None:
        sums["total"] = f"{automatic + written:g}"
    return row | sums


def _unusable(row: Row, typed: Row) -> list[str]:
    """The columns whose typed mark is not a number between 0 and their maximum."""
    return [
        column
        for column, maximum in _maxima(row, typed).items()
        if column in typed and not _is_within(as_number(typed[column]), maximum)
    ]


def _maxima(row: Row, typed: Row) -> dict[str, float | None]:
    """For each column of marks. A file of no known assignment has none, unless typed."""
    cells = row | typed
    maxima = {name: as_number(row[f"_{name}_max"]) for name in questions_in(row)}
    automatic = as_number(cells.get("automatic_max", ""))
    written = as_number(cells.get("written_max", ""))
    total = (automatic or 0) + (written or 0)
    return maxima | {"automatic": automatic, "written": written, "total": total or None}


def _is_within(mark: float | None, maximum: float | None) -> bool:
    if mark is None or mark < 0:
        return False
    return maximum is None or mark <= maximum
