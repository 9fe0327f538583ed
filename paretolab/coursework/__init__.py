"""The checks under the assignments' questions.

Each tries one case and prints what it found. It holds no solution, and gives no mark.

``answers`` reads whatever the student gave as a formula, some numbers or a choice, and
finds a formula's value at a point. ``checks`` compares that with the right value, and
prints. The marker, in ``book/_tools/grading``, reads with ``answers`` too.
"""

from .checks import check_choice, check_formula, check_result

__all__ = ["check_choice", "check_formula", "check_result"]
