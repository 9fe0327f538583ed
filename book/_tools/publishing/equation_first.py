"""An equation that `check` proves follows its sentence at once, and its code comes after.

The code would spell the same equation out in LaTeX, so the page shows a placeholder
there. The notebooks, and so the downloads and the lab, are not touched.
"""

import ast
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform

from .cells import code_cells, part, source, tags
from .equations import is_equation

# Not valid Python, so that nobody takes it for what was run.
PLACEHOLDER = "<equation above>"
LINE_LENGTH = 88


def closing_check(code: str) -> ast.Call | None:
    """The call of `check` whose verdict is the cell's output, if there is one."""
    try:
        statements = ast.parse(code).body
    except SyntaxError:  # IPython's own syntax, such as %time
        return None
    match statements:
        case [*_, ast.Expr(ast.Call(ast.Name("check")) as call)]:
            return call
    return None


def _typed_formula(code: str, call: ast.Call) -> ast.expr | None:
    """The second argument, or what the cell assigns to it if nothing else uses that."""
    if len(call.args) < 2:
        return None
    if not isinstance(typed := call.args[1], ast.Name):
        return typed
    tree = ast.parse(code)
    uses = [n for n in ast.walk(tree) if isinstance(n, ast.Name) and n.id == typed.id]
    for statement in tree.body:
        match statement:
            case ast.Assign([ast.Name(typed.id)], value) if len(uses) == 2:
                return value
    return None


def _replace(code: str, node: ast.expr, text: str) -> str:
    lines = code.encode().splitlines(keepends=True)  # ast counts columns in bytes
    assert node.end_lineno
    before = (
        b"".join(lines[: node.lineno - 1]) + lines[node.lineno - 1][: node.col_offset]
    )
    after = lines[node.end_lineno - 1][node.end_col_offset :]
    return (
        before.decode() + text + (after + b"".join(lines[node.end_lineno :])).decode()
    )


def _closed_up(code: str) -> str:
    """Without its long formula, the call may fit on fewer lines."""
    call = closing_check(code)
    assert call
    arguments = [ast.get_source_segment(code, a) for a in [*call.args, *call.keywords]]
    listed = ", ".join(map(str, arguments))
    if "\n" in listed or "#" in str(ast.get_source_segment(code, call)):
        return code
    for layout in (f"check({listed})", f"check(\n    {listed}\n)"):
        if max(map(len, layout.splitlines())) <= LINE_LENGTH:
            return _replace(code, call, layout)
    return code


def without_latex(code: str, equation: str) -> str:
    """`code` with the placeholder for its formula, provided that `equation` shows it."""
    call = closing_check(code)
    typed = call and _typed_formula(code, call)
    if not (isinstance(typed, ast.Constant) and isinstance(typed.value, str)):
        return code
    if "".join(typed.value.split()) not in "".join(equation.split()):
        return code
    stand_in = "_" * len(PLACEHOLDER)  # as wide, and still Python
    shorter = _closed_up(_replace(code, typed, stand_in))
    in_brackets = f"= (\n    {stand_in}\n)"
    return shorter.replace(in_brackets, f"= {stand_in}").replace(stand_in, PLACEHOLDER)


def _lone_equation(output: nodes.Element) -> nodes.Element | None:
    """The cell's one output, if it is an equation and not a verdict in its box."""
    equations = [box for box in output.findall(nodes.container) if is_equation(box)]
    if len(output) == len(equations) == 1 and len(equations[0].parent) == 1:
        return None if output.next_node(nodes.block_quote) else equations[0]
    return None


class EquationFirst(SphinxTransform):
    default_priority = 510  # once the equations are framed

    def apply(self, **kwargs: Any) -> None:
        for cell in code_cells(self.document):
            code, output = part(cell, "source"), part(cell, "output")
            if code is None or output is None or cell.get("hide_mode"):
                continue
            if "teaches-check" in tags(cell) or not closing_check(source(cell)):
                continue
            if (equation := _lone_equation(output)) is not None:
                self.shorten(code, equation[0].astext())
                cell[:] = [output, code]
                cell["classes"].append("equation-first")

    def shorten(self, code: nodes.Element, equation: str) -> None:
        block = next(code.findall(nodes.literal_block))
        shorter = without_latex(block.astext(), equation)
        if shorter != block.astext():
            block.rawsource = shorter  # Sphinx highlights only if the two agree
            block[:] = [nodes.Text(shorter)]
            code["classes"].append("shortened")


def connect(app: Sphinx) -> None:
    app.add_transform(EquationFirst)
