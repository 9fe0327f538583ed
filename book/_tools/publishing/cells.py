"""The code cells of a page, as myst-nb puts them into the document."""

from typing import Literal

from docutils import nodes


def code_cells(document: nodes.Element) -> list[nodes.container]:
    boxes = document.findall(nodes.container)
    return [box for box in boxes if box.get("nb_element") == "cell_code"]


def part(
    cell: nodes.Element, name: Literal["source", "output"]
) -> nodes.Element | None:
    boxes = cell.findall(nodes.container)
    return next((b for b in boxes if b.get("nb_element") == f"cell_code_{name}"), None)


def source(cell: nodes.Element) -> str:
    code = part(cell, "source")
    return "" if code is None else next(code.findall(nodes.literal_block)).astext()


def tags(cell: nodes.Element) -> list[str]:
    return list(cell["cell_metadata"].get("tags", []))
