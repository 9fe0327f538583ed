"""What a text has given so far: its likelihood, if there is no model, and its numbers."""

import re
from dataclasses import replace
from typing import Any

import sympy as sp

from .._calculus import solve_by_undoing
from .._judging.claims import is_product
from .._models.antiderivatives import antiderivatives
from .._models.facts import Facts, numeric_size
from .._models.likelihood import Likelihood
from .._models.means import substitute_model
from .._models.source import Source, Undetermined
from .._models.text_source import OneObservation, TextSource
from .._parsing import Data, Statement
from .._placeholders import (
    Constant,
    Density,
    Estimate,
    LogLikelihood,
    Mean,
    Placeholder,
    Survival,
    Time,
    likelihood_orders,
    without_hats,
)
from .._sums import is_flag

_REMOVALS = re.compile(r"(?<![A-Za-z])[Rr]\s*(?:_|\[|\^\{?\\?(?:\*|ast))")
_NUMBER = r"\$?-?\d+(?:\.\d+)?\$?"
_DATA_LIST = re.compile(
    rf"""(?<![\d\[_^.])(?<![ijk]=)(?<![ijk]\ =\ )      # no citation, and no i = 1, 2, 3
    {_NUMBER}(?:,(?:\s|\\[,;\ ])*{_NUMBER}){{2,}}(?:,?\s+and\s+{_NUMBER})?
    (?![\d+]|\.\d|,?\s*(?:\\[lc]?dots|\.\.|…)|,\s*\d)  # and it is whole""",
    re.VERBOSE,
)


class Understanding:
    def __init__(self, text: str, source: Source, data: Data) -> None:
        self.data, self.parameters = data, source.parameters
        # There are several where the text can be read in several ways.
        self.sources: list[Source] = [source]
        self.size: int | None = None
        self._general = {source: Likelihood(source)}
        has_model = not isinstance(source, TextSource)
        self._one_observation = (
            Likelihood(OneObservation(source)) if has_model else None
        )
        self._is_about_one = (
            False  # the last likelihood that was right was for one time
        )
        self._before_special_case: Facts | None = None
        self._supposed: list[Likelihood] = []
        self._with_facts: dict[tuple[Likelihood, str], Likelihood] = {}
        lists = _DATA_LIST.findall(text)
        self.facts = Facts(has_numbers=bool(lists))
        if source.optional is not None and not _REMOVALS.search(text):
            self.facts = replace(self.facts, values={source.optional: sp.S.Zero})
        if len(lists) == 1:
            self._take_as_data(re.findall(r"-?\d+(?:\.\d+)?", lists[0]))

    def _take_as_data(self, numbers: list[str]) -> None:
        """The one list in a text is its sample, unless some of that may be censored."""
        data = self.data
        if data.times is not None and data.rows == data.units and data.flags is None:
            self.add_fact(data.rows, sp.Integer(len(numbers)))
            for k, value in enumerate(sorted(map(sp.Rational, numbers)), 1):
                self.add_fact(data.times[k], value)

    @property
    def lacks_likelihood(self) -> bool:
        source = self.sources[0]
        return isinstance(source, TextSource) and source.log_likelihood is None

    def likelihoods(self, readings: list[Statement]) -> list[Likelihood]:
        """Those that a step may rightly be about, the likeliest first."""
        for source in self.sources:
            self._general.setdefault(source, Likelihood(source))
        found = [*self._supposed, *(self._general[source] for source in self.sources)]
        if self._one_observation and (
            self._is_about_one or any(map(_has_bare_time, readings))
        ):
            found.append(self._one_observation)
        return [self.with_facts(likelihood) for likelihood in found]

    def confirm(self, statement: Statement, likelihood: Likelihood) -> None:
        """A step that is proved shows which likelihood the text is working with."""
        if any(member.value.has(sp.Indexed) for member in statement.members):
            self._is_about_one = False
        if isinstance(likelihood.source, OneObservation):
            self._is_about_one = True
        else:
            self.sources.sort(key=lambda source: source is not likelihood.source)

    def with_facts(self, likelihood: Likelihood) -> Likelihood:
        if self.facts == Facts():
            return likelihood
        key = (likelihood, repr(self.facts))
        if key not in self._with_facts:
            self._with_facts[key] = replace(
                likelihood, facts=self.facts, size=self.size
            )
        return self._with_facts[key]

    def add_fact(self, what: sp.Expr, value: sp.Expr) -> None:
        if what == self.data.rows and value.is_Integer:
            if self.size is not None and self.size != value:  # these are other data
                self.facts = Facts(has_numbers=True)
            self.size = int(value)
        self.facts = self.facts.with_fact(what, value)

    def is_special_case(self, values: list[Any]) -> bool:
        """Whether it is like α = 1, R_i = 0 or m = n, and gives no data."""
        return values[0] in self.parameters or values[-1] == 0 or values[-1].is_Symbol

    def begin_special_case(self) -> None:
        """What follows "if α = 1" holds only to the end of its sentence."""
        if self._before_special_case is None:
            self._before_special_case = self.facts

    def forget_special_case(self) -> None:
        if self._before_special_case is not None:
            self.facts, self._before_special_case = self._before_special_case, None

    def notice_numbers(self, statement: Statement) -> None:
        """See whether the text has begun to work with data of its own."""
        values = [member.value for member in statement.members]
        everything = sp.Tuple(*values)
        has_sums = everything.has(sp.Sum, sp.Product)
        if has_sums and self.size is None and self.data.times is not None:
            if size := numeric_size(
                values, self.data.rows
            ):  # as a sum that runs to 6 gives
                self.add_fact(self.data.rows, sp.Integer(size))
        if any(
            self._is_from_data(value, everything, statement) for value in values[1:]
        ):
            self.facts = replace(self.facts, has_numbers=True)

    def _is_from_data(
        self, value: Any, equation: sp.Tuple, statement: Statement
    ) -> bool:
        """Whether a member with no data in it must have had numbers put in for them."""
        exact = without_hats(statement.reading.exactly(value))
        if value.has(Placeholder) or exact.free_symbols - exact.atoms(Constant) - set(
            self.parameters
        ):
            return False
        is_estimate = (
            exact.is_number and exact != 0 and equation.has(Estimate, *self.parameters)
        )
        has_decimal = value.has(*statement.reading.decimals)
        return bool(is_estimate or has_decimal or likelihood_orders(equation) == {0})

    def suppose(self, likelihoods: list[Likelihood]) -> None:
        """Go on from a line whose numbers could not be checked."""
        self._supposed = likelihoods

    def adopt(self, readings: list[Statement]) -> int | None:
        """With no model, take the text's likelihood, or its f, F, S or h, as given.

        Gives the position of the member that was taken; or None.
        """
        source = self.sources[0]
        if not isinstance(source, TextSource):
            return None
        adopted: dict[Any, tuple[TextSource, int]] = {}
        for statement in readings:
            if found := self._stated_source(statement, source):
                adopted.setdefault(
                    (found[0].log_likelihood, *found[0].curves.items()), found
                )
        if not adopted:
            return None
        self.sources = [found for found, _ in list(adopted.values())[:4]]
        return next(iter(adopted.values()))[1]

    def _stated_source(
        self, statement: Statement, source: TextSource
    ) -> tuple[TextSource, int] | None:
        left = statement.members[0].value
        for place, member in enumerate(statement.members[1:], 1):
            try:
                value = substitute_model(
                    Likelihood(source), statement.reading.exactly(member.value)
                )
            except Undetermined:
                continue
            if (
                left.is_Matrix
                or value.is_Matrix
                or value.has(Mean)
                or not value.has(*self.parameters)
            ):
                return None
            value = value.xreplace(dict.fromkeys(value.atoms(Constant), sp.S.One))
            found = (
                self._with_likelihood(left, value, source)
                if left.has(LogLikelihood)
                else self._with_curve(left, value, source)
            )
            return (found, place) if found else None
        return None

    def _with_likelihood(
        self, left: sp.Expr, value: sp.Expr, source: TextSource
    ) -> TextSource | None:
        whole, known = LogLikelihood.at(*self.parameters), source.log_likelihood
        # One observation's likelihood may have come first.
        is_new = (
            known is None
            or not known.has(sp.Indexed)
            and known.has(source.time)
            and value.has(sp.Indexed)
        )
        if not is_new or left.atoms(Placeholder) != {whole}:
            return None
        # L may be the likelihood or its logarithm, and so may ℓ. The formula's shape tells.
        if left.has(sp.exp) != is_product(value) and left in (whole, sp.exp(whole)):
            if not (left.has(sp.exp) and value.has(sp.Product)) and (
                left.has(sp.exp) or value.has(sp.Product)
            ):
                return None
        solved = solve_by_undoing(left, whole, value)
        return None if solved is None else replace(source, log_likelihood=solved)

    def _with_curve(
        self, left: sp.Expr, value: sp.Expr, source: TextSource
    ) -> TextSource | None:
        for entry in left.atoms(sp.Indexed):
            left, value = (
                side.xreplace({entry: source.time}) for side in (left, value)
            )
        density, survival = (
            kind.at(source.time, *self.parameters) for kind in (Density, Survival)
        )
        if (
            not value.has(source.time)
            or value.has(sp.Indexed)
            or Survival in source.curves
        ):
            return None
        if left == density / survival:
            for cumulative in antiderivatives(value, source.time, 1):
                curve = sp.exp(cumulative.subs(source.time, 0) - cumulative)
                return (
                    None
                    if curve.has(sp.nan, sp.zoo, sp.oo)
                    else replace(source, curves=source.curves | {Survival: curve})
                )
        for placeholder in (density, survival):
            if (
                left.atoms(Placeholder) == {placeholder}
                and placeholder.func not in source.curves
            ):
                if (curve := solve_by_undoing(left, placeholder, value)) is not None:
                    return replace(
                        source, curves=source.curves | {placeholder.func: curve}
                    )
        return None

    def fact_in(self, statement: Statement, is_supposed: bool) -> int | None:
        """The position of a member that gives a value to data, as the 6 of n = 6 does."""
        what, *others = (
            statement.reading.exactly(member.value) for member in statement.members
        )
        for place, value in enumerate(others, 1):
            if statement.members[place].relation in ("=", "≈") and self._is_fact(
                what, value, is_supposed
            ):
                if (
                    not is_flag(what)
                    and not value.is_Matrix
                    and what != self.sources[0].time
                ):
                    self.add_fact(what, value)
                return place
        return None

    def _is_fact(self, what: Any, value: Any, is_supposed: bool) -> bool:
        if (
            what.is_Matrix
            or what.has(Placeholder, Mean, Estimate)
            or not what.free_symbols
        ):
            return False
        is_name = what.is_Symbol or isinstance(what, sp.Indexed)
        if what.has(*self.parameters):  # as in "if α = 2"
            return bool(is_supposed and is_name and value.is_number)
        if not value.free_symbols:
            return is_name or self._is_new_statistic(what, value)
        # Such as "if m = n"; or, with no model, "n = m + ∑ R_i", which nothing could refute.
        is_free_count = isinstance(self.sources[0], TextSource) and what.is_integer
        is_solved = what.is_Symbol and not value.has(what, *self.parameters)
        return bool(is_solved and (is_supposed or is_free_count))

    def _is_new_statistic(self, what: Any, value: Any) -> bool:
        """One that the data so far do not fix. To equal zero is a claim, as of ∑ (x_i - x̄)."""
        return (
            what.has(sp.Indexed)
            and value != 0
            and not self.facts.applied(what).is_number
        )


def _has_bare_time(statement: Statement) -> bool:
    values = sp.Tuple(*(member.value for member in statement.members))
    return values.has(LogLikelihood) and values.has(Time)
