"""The calls of `check` on the book's pages, with their arguments worked out.

Only the statements that those arguments depend on are run, so no simulation is.
"""

import ast
import json
from dataclasses import dataclass


@dataclass
class Call:
    derived: object
    printed: object
    options: dict


def calls_on(page):
    cells = json.loads(page.read_text("utf-8"))["cells"]
    statements = [
        statement
        for cell in cells
        if cell["cell_type"] == "code"
        and "install" not in cell["metadata"].get("tags", [])
        for statement in ast.parse("".join(cell["source"])).body
    ]
    calls = []

    def record(derived, printed, label="", **options):
        calls.append(Call(derived, printed, options))
        return True

    scope = {"display": lambda *shown: None}
    for statement in _needed(statements):
        if found := _checks_in(statement):
            scope["check"] = record
            if isinstance(statement, ast.Assert):
                statement = ast.copy_location(
                    ast.Expr(ast.Tuple(found, ast.Load())), statement
                )
        module = ast.fix_missing_locations(ast.Module([statement], []))
        exec(compile(module, str(page), "exec"), scope)
    return calls


def _checks_in(statement):
    return [
        node
        for node in ast.walk(statement)
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "check"
    ]


def _needed(statements):
    """Working backwards: the checks, and whatever sets a name that they use."""
    kept, wanted = [], set()
    for statement in reversed(statements):
        if _checks_in(statement) or _set_by(statement) & wanted:
            kept.append(statement)
            wanted -= (
                _names(statement, ast.Store)
                if isinstance(statement, ast.Assign)
                else set()
            )
            wanted |= _names(statement, ast.Load)
    return kept[::-1]


def _set_by(statement):
    if isinstance(statement, ast.Import | ast.ImportFrom):
        return {
            (name.asname or name.name).partition(".")[0] for name in statement.names
        }
    if isinstance(statement, ast.FunctionDef):
        return {statement.name}
    # An assignment such as names["T"] = ... changes what it loads.
    targets = getattr(statement, "targets", [])
    return _names(statement, ast.Store).union(*(_names(t, ast.Load) for t in targets))


def _names(tree, use):
    nodes = ast.walk(tree)
    return {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, use)}
