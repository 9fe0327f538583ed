"""Derive a likelihood, and check a formula or a derivation. Needs sympy alone."""

from ._compare import check, compare
from ._models import Model, derive
from ._quantity import Quantity
from ._review import review
from ._steps import Review, Step
from ._sums import indicator, tidy
from ._verdict import Verdict

__all__ = [
    "Model",
    "Quantity",
    "Review",
    "Step",
    "Verdict",
    "check",
    "compare",
    "derive",
    "indicator",
    "review",
    "tidy",
]
