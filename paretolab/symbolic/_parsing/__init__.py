"""From text to mathematics. The text is never given to ``eval`` or ``sympify``.

`passages` finds the equations in prose. For each, `markup` writes out macros, `tokens`
cuts it up, and `equation` parts the tokens into members and clauses. `statement` then has
the grammar, which `parser` puts together, read every member with the `names` in force.
Where custom allows several readings, `readings` has the grammar make each.
"""

from . import meanings
from .definitions import (
    define,
    entries_of,
    head_and_arguments,
    is_plain_name,
    letter_of,
)
from .equation import Equation, take_apart
from .names import Data, Names, key
from .readings import Reading
from .refusals import TooSlowToRead, UnknownName, Unreadable
from .statement import Member, Statement, read, statements
from .tokens import GREEK

__all__ = [
    "GREEK",
    "Data",
    "Equation",
    "Member",
    "Names",
    "Reading",
    "Statement",
    "TooSlowToRead",
    "UnknownName",
    "Unreadable",
    "define",
    "entries_of",
    "head_and_arguments",
    "is_plain_name",
    "key",
    "letter_of",
    "meanings",
    "read",
    "statements",
    "take_apart",
]
