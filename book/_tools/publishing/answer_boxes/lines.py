"""Read the ``label: value`` lines that an ``answer`` cell prints."""

import re
from dataclasses import dataclass
from decimal import Decimal

_NUMBER = r"(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?(?:e[-+]?\d+)?"
_VALUE = re.compile(
    rf"(?P<number>[-+]?{_NUMBER})(?P<percent>%?)"
    rf"(?: ?± ?(?P<tolerance>{_NUMBER})(?P=percent))?"
)


@dataclass(frozen=True)
class NumberAnswer:
    """For a percentage, all three numbers are fractions of one."""

    label: str
    printed: str
    value: float
    step: float  # the place of the last printed digit; 0 for a whole number
    tolerance: float
    is_percentage: bool


@dataclass(frozen=True)
class FormulaAnswer:
    label: str
    srepr: str
    letters: tuple[tuple[str, str], ...]  # each as it is typed, and as LaTeX


Answer = NumberAnswer | FormulaAnswer


def read_answers(output: str) -> list[Answer]:
    """Raises ValueError, with the line at fault and what is wrong with it."""
    answers = []
    for line in filter(str.strip, output.splitlines()):
        try:
            answers.append(_answer(line))
        except ValueError as error:
            raise ValueError(
                f"The answer line {line!r} is malformed. {error}"
            ) from None
    if not answers:
        raise ValueError(
            "An answer cell must print a line 'label: value' for each box."
        )
    return answers


def _answer(line: str) -> Answer:
    label, _, value = (part.strip() for part in line.rpartition(": "))
    if not label:
        raise ValueError("Write it as 'label: value'.")
    if label.count("$") % 2:
        raise ValueError("Its label has an unpaired $. For money, write 'dollars'.")
    if number := _VALUE.fullmatch(value.replace("−", "-")):
        return _number(label, number)
    return _formula(label, value)


def _number(label: str, found: re.Match[str]) -> NumberAnswer:
    scale = 100 if found["percent"] else 1
    number = Decimal(found["number"].replace(",", ""))
    tolerance = Decimal((found["tolerance"] or "0").replace(",", ""))
    if found["tolerance"] and not tolerance:
        raise ValueError("Its tolerance is printed as zero.")
    is_whole = not re.search("[.e%±]", found[0])
    step = 0 if is_whole else Decimal(10) ** int(number.as_tuple().exponent)
    return NumberAnswer(
        label,
        printed=found[0],
        value=float(number / scale),
        step=float(step / scale),
        tolerance=float(tolerance / scale),
        is_percentage=bool(found["percent"]),
    )


def _formula(label: str, srepr: str) -> FormulaAnswer:
    from ..form.exercise import from_srepr, letters  # sympy is slow to import

    try:
        formula = from_srepr(srepr).formula
    except ValueError:
        raise ValueError(
            "Its value must be a number with no unit, such as 34, 0.826, 0.83 ± 0.02 "
            "or 95.1% ± 1.5%, or the sp.srepr of one formula."
        ) from None
    return FormulaAnswer(label, srepr, letters(formula))
