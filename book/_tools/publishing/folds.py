"""Cells that only assert leave the page, and each fold that remains says what it holds.

This happens after the page has run, so a false assertion still stops the build.
"""

import ast
from collections.abc import Iterator
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform

from .cells import code_cells, part, source, tags
from .pages import is_backstage


def _nodes(cell: nodes.Element) -> list[ast.AST]:
    try:
        return list(ast.walk(ast.parse(source(cell))))
    except SyntaxError:  # IPython's own syntax, such as %time
        return []


def _asserts(cell: nodes.Element) -> bool:
    return any(isinstance(node, ast.Assert) for node in _nodes(cell))


def _defined(cell: nodes.Element) -> Iterator[str]:
    for node in _nodes(cell):
        match node:
            case ast.Name(name, ast.Store()) | ast.FunctionDef(name):
                yield name
            case ast.alias(name, alias):
                yield alias or name


def _local(cell: nodes.Element) -> Iterator[str]:
    """Arguments and the variables of comprehensions, which no other cell can see."""
    for node in _nodes(cell):
        if isinstance(node, ast.arg):
            yield node.arg
        elif isinstance(node, ast.comprehension):
            yield from (n.id for n in ast.walk(node.target) if isinstance(n, ast.Name))


def only_asserting(cells: list[nodes.container]) -> list[nodes.container]:
    """The folded cells that assert, show nothing, and give the page's code no name."""
    leaving, wanted = [], set[str]()
    for cell in reversed(cells):
        local = set(_local(cell))
        defined = set(_defined(cell)) - local
        silent = "hide-cell" in tags(cell) and part(cell, "output") is None
        if silent and _asserts(cell) and not defined & wanted:
            leaving.append(cell)
        else:
            named = {node.id for node in _nodes(cell) if isinstance(node, ast.Name)}
            wanted = (wanted | (named - local)) - defined
    return leaving


def contents(cell: nodes.Element) -> str:
    """What the cell's fold holds, to follow "Show" or "Hide"."""
    output = part(cell, "output")
    if output is None:
        return _silent_contents(cell)
    shown = _shown(output)
    return {
        "input": f"the code for {shown}",
        "all": f"{shown}, with its code",
    }.get(cell["hide_mode"], shown)


def _silent_contents(cell: nodes.Element) -> str:
    if "hide-cell" in tags(cell) and _asserts(cell):
        return "the assertions behind this text"
    functions = [f"{n.name}()" for n in _nodes(cell) if isinstance(n, ast.FunctionDef)]
    if functions:
        return f"the code that defines {' and '.join(functions)}"
    return "the code that prepares what follows"


def _shown(output: nodes.Element) -> str:
    markup = "".join(raw.astext() for raw in output.findall(nodes.raw))
    if 'class="slider"' in markup:
        return "the slider"
    if output.next_node(nodes.image):
        return "the figure"
    if "verdict-differs" in markup:
        return "the check that finds a difference"
    if "verdict-" in markup:
        return "the check"
    if output.next_node(nodes.table):
        return "the table"
    return "the result"


class Folds(SphinxTransform):
    default_priority = 510  # once the cells have their anchors

    def apply(self, **kwargs: Any) -> None:
        for cell in code_cells(self.document):
            if is_backstage(tags(cell)):
                cell.parent.remove(cell)
        cells = code_cells(self.document)
        for cell in cells:
            if cell.get("hide_mode"):
                self.label(cell)
        for cell in only_asserting(cells):
            if cell["ids"]:  # book.css shows it to a reader who follows a link here
                cell["classes"].append("only-when-linked")
            else:
                cell.parent.remove(cell)

    def label(self, cell: nodes.Element) -> None:
        own_words = cell["cell_metadata"].get("mystnb", {})
        for verb in ("show", "hide"):
            words = f"{verb.capitalize()} {contents(cell)}"
            cell[f"prompt_{verb}"] = own_words.get(f"code_prompt_{verb}", words)


def connect(app: Sphinx) -> None:
    app.add_transform(Folds)
