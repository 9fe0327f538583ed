"""Fill in the two sides of a link, and pass it on to whatever can decide it."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import sympy as sp

from .._models.likelihood import Likelihood
from .._models.means import substitute_model
from .._models.source import Undetermined
from .._numeric.counterexample import Trials, rounding
from .._numeric.evaluate import Unusable
from .._numeric.stationary import DIGITS
from .._parsing import Reading
from .._parsing.tokens import INEQUALITIES
from .._placeholders import Estimate, Mean, without_hats
from .._proof.equality import proves_equal
from .._verdict import Verdict
from .attempts import Attempt, undecided, unless_refuted, with_sides
from .constants import slopes
from .decide import entry_pairs
from .inequalities import decide_inequality
from .links import Link
from .senses import Senses

LOGS_COMPARED = "It is a likelihood, so its logarithm was compared."


class Misfit(Exception):
    """Under this reading, the two sides are not the same kind of thing."""


@dataclass(frozen=True)
class Judge:
    """One reading of a statement, against one likelihood."""

    likelihood: Likelihood
    reading: Reading
    rules: tuple[sp.Basic, ...] = ()
    drops_constants: bool = False  # a log-likelihood may lose a constant without a word

    @property
    def trials(self) -> Trials:
        base = self.likelihood.trials
        rounded = {name: rounding(text) for name, text in self.reading.decimals.items()}
        return Trials([*base.rules, *self.rules], base.draw, rounded)

    def attempt(self, link: Link) -> Attempt:
        """Raises `Misfit`, or the refusal of a letter that turns out to be no constant."""
        self._check_expected_information(link)
        self._check_indicators()
        notes = tuple(self.reading.notes)
        if link.is_about_likelihood_itself:
            link, notes = link.on_log_scale(), (*notes, LOGS_COMPARED)
        try:
            left, right = (
                substitute_model(self.likelihood, link.left),
                substitute_model(self.likelihood, link.right),
            )
        except Undetermined as unknown:
            blank = Verdict("undecided", sp.S.Zero, sp.S.Zero, notes=notes)
            return undecided(blank, str(unknown))
        left, right = _same_shape(left, right)
        start = Verdict("undecided", left, right, notes=notes, timed_out=True)
        self._check_constants(link, start)
        if sp.Tuple(left, right).has(Mean):
            return _with_unknown_means(start)
        if link.relation in INEQUALITIES:
            return decide_inequality(link, start, self.likelihood, self.trials)
        senses = Senses(link, self.likelihood, self.trials, self.drops_constants)
        attempt = senses.attempt(start)
        if why := self._why_not_refutable(link, right):
            return unless_refuted(attempt, with_sides(start, without_hats), why)
        return attempt

    def _why_not_refutable(self, link: Link, right: Any) -> str:
        if self.reading.asymptotic:
            if link.relation == "=" and _is_for_small_samples(right):
                return "It is not the large-sample variance. The exact one is not worked out."
        elif link.relation == "≈" and not self.trials.as_typed(right).is_number:
            return "An approximation can be neither proved nor refuted."
        return ""

    def _check_expected_information(self, link: Link) -> None:
        """An expected information holds no data, so a formula that does is not one."""
        is_expected = self.reading.expected and link.left.has(Mean)
        holds_data = link.right.has(sp.Indexed, *self.likelihood.source.random_counts)
        if is_expected and holds_data and not link.right.has(Mean, Estimate):
            raise Misfit("An expected information cannot hold the data.")

    def _check_indicators(self) -> None:
        for condition in map(without_hats, self.reading.indicators):
            with suppress(Unusable):
                points = islice(self.trials.points(), 4)
                if all(point.evaluate(condition, DIGITS) for point in points):
                    continue
            raise Misfit("An indicator in it is not 1 for all the data that can occur.")

    def _check_constants(self, link: Link, start: Verdict) -> None:
        """A letter such as C is a constant only where its value makes no difference."""
        sides = [start.derived, start.printed]
        if link.is_about_log_likelihood:
            sides = slopes(start.derived - start.printed, self.likelihood.parameters)
        for constant, refusal in self.reading.constants.items():
            if sp.Tuple(*sides).has(constant):
                raise refusal


def _with_unknown_means(start: Verdict) -> Attempt:
    """With E[d] on both sides, say, it may be proved without knowing what E[d] is."""
    means = sp.Tuple(start.derived, start.printed).atoms(Mean)
    names = {mean: sp.Symbol(f"mean {k}", real=True) for k, mean in enumerate(means)}
    pairs = entry_pairs(
        with_sides(start, lambda side: without_hats(side.xreplace(names)))
    )
    blank = replace(start, derived=sp.S.Zero, printed=sp.S.Zero)
    yield blank
    if all(proves_equal(left, right, [], real=True) for left, right in pairs):
        yield replace(blank, status="agrees", timed_out=False)
    else:
        yield from undecided(blank, "An expectation in it could not be worked out.")


def _same_shape(left: Any, right: Any) -> tuple[Any, Any]:
    """A vector may be written as a row or as a column, and a zero vector as 0."""
    left, right = _scalar_if_single(left), _scalar_if_single(right)
    if not left.is_Matrix and not right.is_Matrix:
        return left, right
    if right == 0:
        return left, 0 * left
    if left.is_Matrix and right.is_Matrix:
        if left.shape == right.shape:
            return left, right
        if 1 in left.shape and left.shape == right.T.shape:
            return left, right.T
    raise Misfit("The two sides are not of one shape.")


def _scalar_if_single(side: Any) -> Any:
    return side[0, 0] if side.is_Matrix and len(side) == 1 else side


def _is_for_small_samples(variance: Any) -> bool:
    """Whether it holds n - 1 or the like, as an exact variance does."""
    sums = variance.atoms(sp.Add)
    return any(part.is_integer and part.as_coeff_Add()[0] != 0 for part in sums)
