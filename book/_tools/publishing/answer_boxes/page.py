"""Take the answers from each solution, and put their boxes under its exercise."""

import os
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform
from sphinx.util import logging
from sphinx_exercise.nodes import is_exercise_node, solution_node

from ..cells import code_cells, part, tags
from .lines import NumberAnswer, read_answers
from .markup import box

logger = logging.getLogger(__name__)


def _printed(cell: nodes.Element) -> str:
    output = part(cell, "output")
    blocks = () if output is None else output.findall(nodes.literal_block)
    return "".join(block.astext() for block in blocks if "stream" in block["classes"])


def _exercise_of(cell: nodes.Element, document: nodes.document) -> nodes.Element:
    solution = cell.parent
    while solution is not None and not isinstance(solution, solution_node):
        solution = solution.parent
    if solution is None:
        raise ValueError("An answer cell must be inside a solution.")
    exercise: nodes.Element
    for exercise in document.findall(is_exercise_node):
        if exercise["label"] == solution["target_label"]:
            return exercise
    raise ValueError("An answer cell must be on the same page as its exercise.")


class CollectAnswers(SphinxTransform):
    default_priority = 505  # before Folds removes the cells

    def apply(self, **kwargs: Any) -> None:
        for cell in code_cells(self.document):
            if "answer" not in tags(cell):
                continue
            try:
                exercise = _exercise_of(cell, self.document)
                exercise.setdefault("answers", []).extend(read_answers(_printed(cell)))
            except ValueError as error:  # every build is run with -W, so this fails it
                logger.error(f"Cell {cell['cell_index'] + 1}: {error}", location=cell)


def _place_boxes(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format != "html":
        return
    has_checker = bool(os.environ.get("PARETO_LAB_BUTTONS"))
    checker = "../" * docname.count("/") + "lab/form/"
    exercise: nodes.Element
    for exercise in doctree.findall(is_exercise_node):
        for k, answer in enumerate(exercise.get("answers", []), 1):
            if has_checker or isinstance(answer, NumberAnswer):
                markup = box(answer, f"{exercise['label']}-answer-{k}", checker)
                exercise[-1].append(nodes.raw("", markup, format="html"))


def _add_scripts(
    app: Sphinx, page: str, template: str, context: Any, tree: Any
) -> None:
    if 'class="answer-box"' in context.get("body", ""):
        app.add_css_file("answer_boxes.css")
        app.add_js_file("answer_numbers.js", loading_method="defer")
        app.add_js_file("answer_boxes.js", loading_method="defer")


def connect(app: Sphinx) -> None:
    app.add_transform(CollectAnswers)
    app.connect("doctree-resolved", _place_boxes)
    app.connect("html-page-context", _add_scripts)
