"""What a printed left-hand side says that the formula is.

Beside a model's quantity, a name is more than a label. "-ln L" is minus the
log-likelihood, "ℓ_11" is minus an information, and a variance is no information at all.
"""

import re
from dataclasses import replace

import sympy as sp

from ._parsing import Statement, key, unbraced
from ._quantity import Quantity

# Each pattern is matched against the name's tokens, with a space after each.
_MULTIPLE = re.compile(r"(?:- )?(\d+) (?!/ )")
_DERIVATIVE = re.compile(
    r"(?:(?:E(?: _ \w+)?|frac(?: ell)?|[-(\[]|\\\{) )*(?:partial|d\w*) "
)
_SECOND = re.compile(
    r"(partial|d) (\^ |\*\* )?2 |' ' |^(- )?(H |(ell|l|L) _ \w+ \w|(ell|l|L) _ \w\w )"
)
_INVERSE = re.compile(r"\^ (\( )?- 1 |^(hat )?([Vv]ar|[Cc]ov|V|Sigma|se|SE) ")


def as_claimed(quantity: Quantity, statement: Statement) -> Quantity:
    """The quantity that the statement is about. Its members may be rewritten to suit."""
    if not quantity._kind:
        return quantity
    if quantity._root_of and statement.left_error:
        raise statement.left_error
    if statement.name and statement.left is None:
        _check_variables(quantity, statement)
        if quantity._kind not in ("equation", "estimator"):
            quantity = _multiplied(quantity, statement)
    elif statement.name and not quantity._root_of:
        statement.members.insert(0, statement.left)
    if quantity._kind == "loglik":
        _take_logs(statement)
    return _as_equation(quantity, statement) if quantity._root_of else quantity


def _spelt(statement: Statement) -> str:
    return "".join(f"{text} " for text in unbraced(statement.name))


def _check_variables(quantity: Quantity, statement: Statement) -> None:
    named = {key(word) for word in re.findall(r"partial (\w+) ", _spelt(statement))}
    symbols = {name for name, v in quantity._names.values.items() if v.is_Symbol}
    wanted = {key(p.name).partition("_")[0] for p in quantity._by}
    if wanted and (others := named & symbols - wanted - {"l", "L"}):
        raise statement.refuse(
            f"This is a derivative in {others.pop()}, and the quantity that it is "
            "compared with is not.",
            statement.name,
        )


def _multiplied(quantity: Quantity, statement: Statement) -> Quantity:
    name, factor = _spelt(statement), sp.S.One
    if number := _MULTIPLE.match(name):
        factor, name = factor * int(number[1]), name.replace(f"{number[1]} ", "", 1)
    if quantity._kind == "information" and _INVERSE.search(name):
        why = "This is a variance or an inverse. Give the information itself."
        raise statement.refuse(why, statement.name)
    if re.search(r"(partial|frac|[/*+]) ", name) and not _DERIVATIVE.match(name):
        why = "This left-hand side is not just a name. Give the quantity by itself."
        raise statement.refuse(why, statement.name)
    factor *= (-1) ** name.split().count("-")
    if quantity._kind == "information" and _SECOND.search(name):
        factor = -factor
    if factor == 1:
        return quantity
    what = {"loglik": "log-likelihood"}.get(quantity._kind, quantity._kind)
    times = "minus" if factor == -1 else f"{factor} times"
    statement.notes.append(f"Its left-hand side was read as {times} the {what}.")
    return replace(quantity, _formula=factor * quantity._formula, name="")


def _take_logs(statement: Statement) -> None:
    """L names the likelihood in some papers and its log in others; a product tells."""
    products = all(m.is_Mul or isinstance(m, sp.Product) for m in statement.members)
    logs = any(isinstance(f, sp.log | sp.Sum) for f in statement.members[0].args)
    if _spelt(statement).startswith("L ") and products and not logs:
        statement.members = list(map(sp.log, statement.members))
        statement.notes.append("It is a likelihood, so its logarithm was compared.")


def _as_equation(quantity: Quantity, statement: Statement) -> Quantity:
    """A formula on the left, or an "= 0", claims only the roots of the score."""
    assert quantity._root_of
    parameter, score = quantity._root_of
    left = statement.left
    if left is None and statement.named_after == parameter:
        left = None if quantity._kind == "estimator" else parameter
    elif left is None and quantity._kind != "score":
        left = statement.named_after  # as in "n = ...", which is no name
    if left is not None:
        statement.members = [left - member for member in statement.members]
    # "∂ℓ/∂α = ... = 0" still claims to be the score.
    claims_score = quantity._kind == "score" and statement.name
    if left is not None or statement.set_to_zero and not claims_score:
        return replace(quantity, _formula=score, _kind="equation")
    return quantity
