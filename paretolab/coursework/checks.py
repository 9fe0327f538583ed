"""Compare an answer with the right value, and tell the student how it went."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from .answers import (
    Point,
    Unanswered,
    read_choice,
    read_formula,
    read_numbers,
    value_at,
)


def check_formula(
    answer: Any, *, at: Point, gives: float, hint: str = "", less: Point | None = None
) -> None:
    """Say whether a formula has the right value at one point, to five digits.

    Parameters
    ----------
    answer : sympy expression or str
        Text may be LaTeX. An equation's members must all be equal, but for a name on
        the left. A list from ``sympy.solve`` stands for its one root.
    at : dict
        A value for each symbol, by name. A list gives x[1], x[2] and so on.
    gives : float
        The right value.
    hint : str, optional
        Printed if the value is wrong.
    less : dict, optional
        Other values for some symbols. The formula's value with those is subtracted,
        so that any term free of them drops out.

    Examples
    --------
    >>> check_formula("n / lambda^2", at={"n": 8, "lambda": 2}, gives=2)
    The check passed.
    """
    with _explained():
        formula = read_formula(answer, at, less or ())
        value = value_at(formula, at)
        if less:
            value -= value_at(formula, {**at, **less})
        _judge([value], [gives], 0, 1e-5, hint)


def check_result(
    answer: Any, *, gives: float | Sequence[float], hint: str = "", within: float = 0
) -> None:
    """Say whether a function's result is right, to four digits.

    Parameters
    ----------
    answer : number, or sequence of numbers
        What the function returned.
    gives : number, or sequence of numbers
        The right result.
    hint : str, optional
        Printed if the result is wrong.
    within : float, optional
        How far off a simulated result may be.

    Examples
    --------
    >>> check_result(0.61, gives=0.444, within=0.05, hint="Mind numpy's pareto.")
    Not yet: you have 0.61, and it should be 0.444. Mind numpy's pareto.
    """
    right = list(gives) if isinstance(gives, Sequence) else [gives]
    with _explained():
        _judge(read_numbers(answer, len(right)), right, within, 1e-4, hint)


def check_choice(answer: Any, *, among: Sequence[int]) -> None:
    """Say whether an answer is one of the numbered options, but not if it is right.

    >>> check_choice("step 2", among=[1, 2, 3])
    You chose 2. This check does not say whether that is right.
    """
    with _explained():
        chosen = read_choice(answer)
        if chosen not in among:
            raise ValueError(f"Choose one of {', '.join(map(str, among))}.")
        print(f"You chose {chosen}. This check does not say whether that is right.")


def _judge(
    found: list[float], right: list[float], within: float, relative: float, hint: str
) -> None:
    pairs = zip(found, right, strict=True)
    if all(math.isclose(a, b, rel_tol=relative, abs_tol=within) for a, b in pairs):
        print("The check passed.")
    else:
        have, want = (", ".join(f"{x:.6g}" for x in side) for side in (found, right))
        print(f"Not yet: you have {have}, and it should be {want}. {hint}".strip())


@contextmanager
def _explained() -> Iterator[None]:
    """Print, and do not raise, so that the rest of the notebook still runs."""
    try:
        yield
    except Unanswered:
        print("There is no answer here yet.")
    except ValueError as error:
        print(f"This cannot be checked. {error}")
