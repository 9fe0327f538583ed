"""The path by which the marker imports ``coursework/answers.py``."""

from .coursework.answers import (
    Point,
    Unanswered,
    read_choice,
    read_formula,
    read_numbers,
    value_at,
)

__all__ = [
    "Point",
    "Unanswered",
    "read_choice",
    "read_formula",
    "read_numbers",
    "value_at",
]
