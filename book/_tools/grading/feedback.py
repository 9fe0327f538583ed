"""What each student gets back: a page to read, and the same marks as plain text."""

from collections.abc import Mapping
from pathlib import Path

import jinja2
from tqdm import tqdm

from . import rendering
from .course import Assignment
from .exports import Report
from .results import RIGHT, Result
from .rows import Results, Row, page_name, result_of
from .submissions import Submission

_PAGES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
)


def write(
    folder: Path,
    submissions: list[Submission],
    rows: list[Row],
    results: Results,
    course: Mapping[str, Assignment],
) -> list[Report]:
    """Write each submission's page and text, from its row of the marks."""
    _drop_renamed(folder, {page_name(one) for one in submissions})
    reports = []
    pairs = list(zip(submissions, rows, strict=True))
    for one, row in tqdm(pairs, "Writing feedback", unit="page"):
        result = result_of(one.counted, results)
        text = plain_text(row, result)
        html = page(one, result, row, course.get(one.assignment))
        heading = f"{one.name}, {one.assignment}"
        (folder / f"{page_name(one)}.txt").write_text(f"{heading}\n\n{text}\n", "utf-8")
        (folder / f"{page_name(one)}.html").write_text(html, "utf-8")
        reports.append(Report(one, row, text, html))
    return reports


def _drop_renamed(folder: Path, names: set[str]) -> None:
    """A class list changes a page's name, but not the code at its end."""
    codes = {name.rpartition("-")[2] for name in names}
    for path in [*folder.glob("*.html"), *folder.glob("*.txt")]:
        if path.stem not in names and path.stem.rpartition("-")[2] in codes:
            path.unlink()


def page(
    one: Submission, result: Result, row: Row, assignment: Assignment | None
) -> str:
    """`row` is as it stands in the marks, with what the lecturer typed."""
    work = one.counted.work
    return _PAGES.get_template("feedback.html").render(
        row=_as_read(row),
        title=assignment.title if assignment else "Coursework",
        questions=assignment.questions if assignment else [],
        result=result,
        problem=one.counted.problem,
        file=one.counted.path.rpartition("/")[2],
        written=work.written if work else "",
        cells=list(zip(work.cells if work else [], result.cells, strict=False)),
        show=rendering,
        RIGHT=RIGHT,
    )


def plain_text(row: Row, result: Result) -> str:
    """The reasons, then the sums and the comment."""
    cells = _as_read(row)
    lines = cells["feedback"].splitlines()
    for name, parts in result.questions.items():
        _show_typed_mark(lines, name, cells[name], sum(part.marks for part in parts))
    sums = {name: cells.get(name) or "-" for name in _SUMS}
    return "\n".join(
        [*lines, "", _ENDING.format(**sums), "", cells.get("comment", "")]
    ).strip()


def _show_typed_mark(lines: list[str], question: str, mark: str, most: float) -> None:
    """Replace the question's line if it gives another mark.

    The lines are read back from the row, since the lecturer may have reworded them.
    """
    for place, line in enumerate(lines):
        if line.startswith(f"{question}: "):
            if mark and not line.startswith(f"{question}: {mark}/"):
                lines[place] = f"{question}: {mark}/{most:g} (set by your lecturer)"
            return


_SUMS = ("automatic", "automatic_max", "written", "written_max", "total")
_ENDING = (
    "Automatic marks: {automatic}/{automatic_max}\n"
    "Written question: {written}/{written_max}\n"
    "Total: {total}"
)


def _as_read(row: Row) -> Row:
    """Without the apostrophe that protects the name from a spreadsheet."""
    return row | {"student": row["student"].removeprefix("'")}
