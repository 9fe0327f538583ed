"""Read a formula as a paper prints it: name, members, conditions and number.

Text goes through `tokens`, then the grammar that `parser` puts together. It is never
given to ``eval`` or ``sympify``.
"""

from .names import Names, key, substitute
from .statement import Statement, define, read
from .tokens import GREEK, Unreadable, unbraced

__all__ = [
    "GREEK",
    "Names",
    "Statement",
    "Unreadable",
    "define",
    "substitute",
    "key",
    "read",
    "unbraced",
]
