"""Judge the formula in an exercise's answer box. Like ``answers``, this runs in the browser.

A verdict's own words name the slip and show the right formula, so none of them is used.
"""

import ast
import json
import re
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.piecewise import ExprCondPair

from paretolab.symbolic import Verdict, compare
from paretolab.symbolic._parsing import UnknownName, key, take_apart
from paretolab.symbolic._parsing.tokens import outside_brackets
from paretolab.symbolic._printing.blocks import (
    Block,
    Formula,
    Headline,
    Question,
    Verbatim,
    words,
)
from paretolab.symbolic._printing.latex import latex
from paretolab.symbolic._printing.render import as_json
from paretolab.symbolic._printing.step import refusal

_SYMPY = vars(sp) | {"ExprCondPair": ExprCondPair}
_ARITHMETIC = {"+", "-", "*", "/", "^", "frac"}
_HEADLINES = {"agrees": "✓ Right", "differs": "✗ Not right", "undecided": "? Undecided"}


class Solution(NamedTuple):
    formula: sp.Expr
    assuming: tuple[sp.Basic, ...] = ()


def from_srepr(srepr: str) -> Solution:
    """A Piecewise of one piece says where it holds. The reader's text never comes here."""
    try:
        formula = _built(ast.parse(srepr, mode="eval").body)
    except (SyntaxError, TypeError) as error:
        raise ValueError(f"{srepr!r} is not an srepr.") from error
    if not isinstance(formula, sp.Expr) or formula.is_Matrix or formula.has(sp.nan):
        raise ValueError(f"{srepr!r} is not one formula.")
    if not isinstance(formula, sp.Piecewise) or len(formula.args) > 1:
        return Solution(formula)
    formula, condition = formula.args[0]
    return Solution(formula, tuple(sp.And.make_args(condition)))


def _built(node: ast.expr) -> Any:
    match node:
        case ast.Name(name) if isinstance(_SYMPY.get(name), sp.Basic | type):
            return _SYMPY[name]
        case ast.Call(head, arguments, keywords):
            options = {str(k.arg): _built(k.value) for k in keywords}
            return _built(head)(*map(_built, arguments), **options)
        case ast.UnaryOp(ast.USub(), operand):
            return -_built(operand)
    return ast.literal_eval(node)


def letters(formula: sp.Expr) -> tuple[tuple[str, str], ...]:
    """Each of the formula's symbols, as it is typed and as LaTeX."""
    if formula.atoms(sp.Indexed, AppliedUndef):
        raise ValueError("Use plain symbols, with no sequence or unknown function.")
    found = {typed_name(symbol): latex(symbol) for symbol in formula.free_symbols}
    if len(found) < len(formula.free_symbols):
        raise ValueError("Two of its symbols are typed alike.")
    return tuple(sorted(found.items(), key=lambda pair: (pair[0].lower(), pair)))


def typed_name(symbol: sp.Symbol) -> str:
    """Such as "lambda" for the symbol lam, and "alpha_hat" for a hatted alpha."""
    *accents, name = key(symbol.name).split(" ")
    if accents and "_" in name:
        return f"{accents[0]}({name})"
    return "_".join([name, *accents])


def judge(request: str) -> str:
    """JSON to JSON: from the solution's `formula` and the reader's `text`, to blocks."""
    asked = json.loads(request)
    formula, assuming = from_srepr(asked["formula"])
    try:
        name, text = _name_and_formula(asked["text"])
        blocks = _said(compare(formula, text, assuming=assuming), name, text)
    except ValueError as error:
        blocks = _unread(error)
    return json.dumps({"blocks": as_json(blocks)})


def _name_and_formula(text: str) -> tuple[str, str]:
    """Set aside a name on the left, even "the mean" or one of the formula's own letters."""
    equation = take_apart(text)
    if equation.relations[:2] != ["", "="]:
        return "", text
    left, right, *_ = equation.members
    has_arithmetic = any(t.text in _ARITHMETIC for _, t in outside_brackets(left))
    if has_arithmetic or equation.typed(right) == "0":
        return "", text
    sign = equation.text.index("=", left[-1].end)
    return equation.text[:sign].strip(), equation.text[sign + 1 :]


def _said(verdict: Verdict, name: str, text: str) -> list[Block]:
    reading = Formula(rf"\displaystyle {latex(verdict.printed)}", str(verdict.printed))
    named = (", with ", Verbatim(name), " as its name") if name else ()
    blocks: list[Block] = [
        Headline(verdict.status, _HEADLINES[verdict.status]),
        words("Read as ", reading, *named, "."),
    ]
    if verdict.status == "undecided":
        why = (
            "It matched wherever it was tried, but that is no proof. "
            "If you rounded a number, give it exactly."
            if verdict.matches
            else "The checker could neither prove it nor refute it. Try a simpler form."
        )
        blocks.append(words(why))
    elif verdict.status == "differs" and re.search(r"\.\d", text):
        blocks.append(words("If a decimal stands for a constant, give that exactly."))
    return blocks


def _unread(error: ValueError) -> list[Block]:
    reasons = [block for block in refusal(error) if not isinstance(block, Question)]
    if isinstance(error, UnknownName):
        reasons[0] = words(
            "Use only the letters listed above. This is not one of them:"
        )
    return [Headline("unread", "? Not read"), *reasons]
