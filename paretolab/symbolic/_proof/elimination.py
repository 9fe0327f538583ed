"""Prove that a formula is zero wherever some others are, as at the roots of the scores.

With the sums taken as unknowns, a score is nearly always linear in one of them. Solving
for that one and substituting is pseudo-division, the step of Wu's method of proof.
"""

from collections.abc import Callable, Sequence

import sympy as sp
from sympy.polys.rings import PolyElement

from .._sums import own_indices, tidy
from .equality import fewest_sums, with_assumptions
from .real import Algebra, is_zero, plain, real_form


def vanishes_with(
    gap: sp.Expr,
    equations: Sequence[sp.Expr],
    assuming: Sequence[sp.Basic],
    is_nonzero: Callable[[sp.Expr], bool],
) -> bool:
    """True if a proof was found. Each divisor that it uses must pass `is_nonzero`."""
    sides = with_assumptions(assuming, *map(own_indices, (gap, *equations)))
    try:
        real = sp.Tuple(*(real_form(own_indices(side)) for side in sides))
        forms = [real_form(form) for form in fewest_sums(tidy(real))]
        algebra = Algebra(*forms)
        if not all(is_nonzero(plain(algebra.written(part))) for part in algebra.bottom):
            return False  # the gap may be 0/0 there
        left, *rest = algebra.numerators
        while rest and left:
            equation = rest.pop(0)
            for unknown in _linear_unknowns(equation, algebra):
                divisor = equation.coeff_wrt(unknown, 1)
                if is_nonzero(plain(algebra.written(divisor))):
                    left, *rest = (p.prem(equation, unknown) for p in (left, *rest))
                    break
        return not left or is_zero(algebra.written(left))
    except ArithmeticError:
        return False


def _linear_unknowns(equation: PolyElement, algebra: Algebra) -> list[PolyElement]:
    """Those in which the equation is linear, the sums first."""
    atoms = sorted(algebra.atoms, key=lambda atom: not isinstance(atom, sp.Sum))
    return [
        algebra.unknown[a] for a in atoms if equation.degree(algebra.unknown[a]) == 1
    ]
