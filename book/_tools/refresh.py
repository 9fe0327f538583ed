"""Run notebooks again and store their outputs: the ones named, or all in the book."""

import argparse
from pathlib import Path

import nbformat
from publishing.addresses import Addresses
from publishing.install_cell import with_install_cell
from publishing.pages import BOOK, is_backstage, notebooks, run
from publishing.quoted import faults, held_pages

__all__ = ["BOOK", "notebooks", "run"]


def prepare(page: Path) -> None:
    """Give a notebook what it needs outside the book."""
    from publishing.equations import starred  # slow, as it brings Sphinx with it

    notebook = nbformat.read(page, as_version=4)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = starred(cell.source)
        elif is_backstage(cell.metadata.get("tags", [])):
            cell.metadata["jupyter"] = {"source_hidden": True, "outputs_hidden": True}
    if (
        "coursework" not in page.resolve().parts[-4:]
    ):  # only the students' copies get it
        with_install_cell(notebook, Addresses.configured())
    nbformat.write(notebook, page)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", type=Path)
    parser.add_argument(
        "--prepare",
        action="store_true",
        help="first add or renew the install cell, and put displayed formulas in equation*",
    )
    options = parser.parse_args()
    for page in options.pages or notebooks():
        if options.prepare:
            prepare(page)
        executed, seconds = run(page)
        nbformat.write(executed, page)
        print(f"{seconds:5.1f} s  {page}")
    _report_numbers(options.pages or notebooks())


def _report_numbers(refreshed: list[Path]) -> None:
    """Say where the text no longer has the numbers that these pages compute."""
    pages = {page.resolve() for page in refreshed}
    overviews = {page.with_name("overview.md") for page in pages}
    for page in held_pages():
        if page in pages | overviews:
            for fault in faults(page):
                print(f"{page.relative_to(BOOK)}: {fault}")


if __name__ == "__main__":
    main()
