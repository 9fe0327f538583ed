"""Derive a likelihood, and check a formula or a derivation. Needs sympy alone.

`derive` builds a model, in ``_models``. `compare` and `check`, in ``_compare``, take one
formula through these steps, and `review`, in ``_review``, takes each line of a text:

1. ``_parsing`` reads the text as equations, or refuses it at the place that is unclear.
2. ``_judging`` fills in both sides from the model, and reaches a `Verdict`. For that it
   asks ``_numeric`` for a counterexample, and ``_proof`` for a proof.
3. ``_printing`` shows the verdict.
"""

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
