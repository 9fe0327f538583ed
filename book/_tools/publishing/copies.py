"""A page's notebook as it leaves the book: to be downloaded, or for the browser's lab."""

import posixpath
from collections.abc import Callable
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from .addresses import Addresses
from .install_cell import is_install_cell, with_install_cell
from .notebook_solutions import solutions_last
from .pages import ROOT, is_backstage
from .places import Places
from .plain_markdown import plain_markdown

_WELCOME = (
    "> This copy runs in your browser. Choose **Run → Run All Cells**; the first start "
    "takes about half a minute. Then change a formula and run its cell again with "
    "Shift+Enter. Your changes stay in this browser. Simulations and figures need "
    "[a full Python](#book/index.html#install)."
)
_LEFT_OUT = "*A cell that needs more than sympy is left out here.*"


def for_download(page: Path, places: Places, addresses: Addresses) -> NotebookNode:
    """The whole notebook, with its outputs, able to install what it needs."""
    name = _name(page)

    def address(link: str) -> str | None:
        target, anchor = places.find(link, name)
        if addresses.site:
            return addresses.site + _on_site(target, anchor)
        if target != name and (ROOT / f"{target}.ipynb").exists():
            return posixpath.relpath(f"{target}.ipynb", posixpath.dirname(name))
        return None

    notebook, cells = _read_plain(page, places, address), []
    for cell in notebook.cells:
        cells.append(cell)
        if {"hide-input", "hide-cell"} & set(cell.metadata.get("tags", [])):
            cell.metadata["jupyter"] = {"source_hidden": True}
        if caption := _caption(cell, places, address):
            cells.append(new_markdown_cell(caption, id=f"caption-{len(cells)}"))
    notebook.cells = cells
    return with_install_cell(notebook, addresses)


def for_browser(page: Path, places: Places) -> NotebookNode:
    """The cells that need sympy alone, not yet run, and the figures as pictures."""

    def address(link: str) -> str:
        return "#" + _on_site(*places.find(link, _name(page)))  # see lab_links.js

    notebook, cells = _read_plain(page, places, address), [new_markdown_cell(_WELCOME)]
    for cell in notebook.cells:
        tags = cell.metadata.get("tags", [])
        if cell.cell_type == "markdown":
            cells.append(cell)
        elif is_install_cell(cell):
            continue
        elif "numeric" not in tags:
            fold = {"jupyter": {"source_hidden": True}} if "hide-cell" in tags else {}
            cell.update(outputs=[], execution_count=None, metadata=fold)
            cells.append(cell)
        elif "hide-cell" not in tags:
            stored = _stored_outputs(cell, _caption(cell, places, address))
            if not stored.source == cells[-1].source == _LEFT_OUT:
                cells.append(stored)
    notebook.cells = cells
    notebook.metadata.kernelspec = {
        "name": "python",
        "display_name": "Python",
        "language": "python",
    }
    return notebook


def _name(page: Path) -> str:
    return page.relative_to(ROOT).with_suffix("").as_posix()


def _on_site(page: str, anchor: str) -> str:
    return f"{page}.html#{anchor}".removesuffix("#")


def _read_plain(
    page: Path, places: Places, address: Callable[[str], str | None]
) -> NotebookNode:
    notebook = nbformat.read(page, as_version=4)
    shown = [c for c in notebook.cells if not is_backstage(c.metadata.get("tags", []))]
    notebook.cells = solutions_last(shown, places.numbers)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = plain_markdown(cell.source, places.numbers, address)
    notebook.cells = [cell for cell in notebook.cells if cell.source]
    return notebook


def _caption(
    cell: NotebookNode, places: Places, address: Callable[[str], str | None]
) -> str:
    figure = cell.metadata.get("mystnb", {}).get("figure")
    if not figure:
        return ""
    words = plain_markdown(figure.caption, places.numbers, address)
    number = places.numbers.get(figure.get("name"))
    return f"**Fig. {number}.** {words}" if number else words


def _stored_outputs(cell: NotebookNode, caption: str) -> NotebookNode:
    """What a cell showed in the book, since the text around it speaks of that."""
    parts: list[str] = []
    pictures: dict[str, dict[str, str]] = {}
    for output in cell.outputs:
        data = output.get("data", {})
        if "image/png" in data:
            name = f"figure{len(pictures)}.png"
            pictures[name] = {"image/png": data["image/png"]}
            alt = cell.metadata.get("mystnb", {}).get("image", {}).get("alt", "")
            parts.append(f"![{alt}](attachment:{name})")
        elif "text/markdown" in data or "text/latex" in data:
            parts.append(data.get("text/markdown") or data["text/latex"])
        elif "text" in output:
            parts.append(f"```text\n{output.text.rstrip()}\n```")
    text = "\n\n".join([*parts, caption]).strip() or _LEFT_OUT
    return new_markdown_cell(text, attachments=pictures)
