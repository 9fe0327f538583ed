"""Follow a whole derivation, a step at a time.

`_parsing.passages` finds the steps. `notation` keeps the names that the text defines, and
`understanding` the likelihood and the numbers that it gives. `reviewer` judges each step
against these, and a wrong step again against the `beliefs` that earlier slips have left.
"""

from .api import review

__all__ = ["review"]
