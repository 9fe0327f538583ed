"""The mathematics of a family under a scheme: derivatives, curves and expectations."""

from functools import partial

import sympy as sp

from .._limit import time_limit
from .._numeric.counterexample import Trials
from .._placeholders import Density
from .._proof.real import is_zero, real_form
from .._sums import is_positive, tidy
from .expected import integral
from .schemes import D, R, Scheme, i, m, n
from .source import Source


class SchemeSource(Source):
    is_normalised = True

    def __init__(self, scheme: Scheme, seconds: float) -> None:
        self.scheme, self.family, self.seconds = scheme, scheme.family, seconds
        self.parameters, self.time = self.family.parameters, self.family.x
        self.random_counts = {"type I": (m,), "hybrid": (D,)}.get(scheme.name, ())
        self.optional = R[i] if scheme.name == "hybrid" else None
        self._expected: dict[frozenset[sp.Symbol], sp.Expr] = {}

    def trials(self, size: int | None = None) -> Trials:
        return Trials(self.scheme.rules, partial(self.scheme.draw, size=size))

    def derivative(self, *parameters: sp.Symbol, sign: int = 1) -> sp.Expr:
        failed = self.family.log_density
        is_complete = self.scheme.name == "complete"
        censored = sp.S.Zero if is_complete else self.family.log_survival
        for parameter in parameters:
            failed, censored = failed.diff(parameter), censored.diff(parameter)
        return self.scheme.total(sign * failed, sign * censored)

    def observed_information(self, p: sp.Symbol, q: sp.Symbol) -> sp.Expr:
        return self.derivative(p, q, sign=-1)

    def log_likelihood_of(self, log_density: sp.Expr, log_survival: sp.Expr) -> sp.Expr:
        is_complete = self.scheme.name == "complete"
        return self.scheme.total(
            log_density, sp.S.Zero if is_complete else log_survival
        )

    def curve(self, kind: type) -> sp.Expr:
        return self.family.density if kind is Density else self.family.survival

    def boundary_estimates(self) -> dict[sp.Symbol, sp.Expr | None]:
        """It is the nearest time, if the likelihood is seen to rise all the way there."""
        low, high = self.family.support
        times = self.scheme.x
        estimates: dict[sp.Symbol, sp.Expr | None] = {}
        for p in sp.Tuple(low, high).free_symbols:
            score, estimates[p] = tidy(self.derivative(p)), None
            if p == low and not self.scheme.has_flags and is_positive(score):
                estimates[p] = times[1]
            if p == high and self.scheme.name == "complete" and is_positive(-score):
                estimates[p] = times[n]
        return estimates

    def mean(self, term: sp.Expr, end: sp.Expr | None = None) -> sp.Expr:
        high = self.family.support[1] if end is None else end
        limits = (self.time, self.family.support[0], high)
        found = sp.Integral(term * self.family.density, limits)
        with time_limit(self.seconds):
            found = integral(term, self.family, end)
        return found

    def unit_term(self, random: sp.Expr) -> tuple[sp.Expr, sp.Expr] | None:
        x, times = self.time, self.scheme.x
        entries = random.atoms(sp.Indexed)
        if not entries and not random.has(*self.random_counts):
            return sp.S.One, random
        if self.scheme.name != "complete" or len(entries) != 1 or random.has(x):
            return None
        (entry,) = entries
        count, index = sp.S.One, entry.indices[0]
        if isinstance(random, sp.Sum) and tuple(random.limits[0]) == (index, 1, n):
            count, random = n, random.function
        term = random.xreplace({entry: x})
        # x_1 and x_n may be the least and the greatest time, whose laws are different.
        is_any_unit = entry.base == times and index.is_Symbol and index != n
        return (count, term) if is_any_unit and not term.has(index, sp.Sum) else None

    def mean_of_total(self, random: sp.Expr) -> sp.Expr | None:
        if self.scheme.name != "type I":
            return None
        if random == m:
            return n * self.mean(sp.S.One, self.scheme.T)
        if isinstance(random, sp.Sum) and random.limits[0][1:] == (1, m):
            index = random.variables[0]
            term = random.function.xreplace({self.scheme.x[index]: self.time})
            if not term.has(sp.Indexed, index, m):
                return n * self.mean(term, self.scheme.T)
        return None

    def expected_information(self, p: sp.Symbol, q: sp.Symbol) -> sp.Expr:
        """Raises ValueError where the scheme does not determine it."""
        key = frozenset([p, q])
        if key not in self._expected:
            self._expected[key] = self._worked_out(p, q)
        return self._expected[key]

    def _worked_out(self, p: sp.Symbol, q: sp.Symbol) -> sp.Expr:
        self._require_expected_information(p, q)
        family, scheme = self.family, self.scheme
        curvature = -family.log_density.diff(p, q)
        if scheme.name == "complete" and family.law.kind == "density":
            # This needs no survival function, which may have no closed form.
            value = self.mean(curvature)
            if not value.has(sp.Integral) or family.survival.has(sp.Integral):
                return n * value
        # Each failure adds the product of the two derivatives of the log hazard.
        log_hazard = family.log_density - family.log_survival
        per_failure = log_hazard.diff(p) * log_hazard.diff(q)
        if is_zero(real_form(per_failure.diff(family.x))):
            per_failure = sp.factor(sp.cancel(per_failure))
        if scheme.name not in ("type II", "progressive"):
            return n * self._of_one_unit(p, q, per_failure)
        if per_failure.has(family.x):
            return self._until_mth(per_failure)
        return m * per_failure

    def _require_expected_information(self, p: sp.Symbol, q: sp.Symbol) -> None:
        for bound in {p, q} & sp.Tuple(*self.family.support).free_symbols:
            raise ValueError(
                f"{bound} bounds the support, so it has no Fisher information."
            )
        if self.scheme.has_flags:
            cause = "the law of the censoring times"
        elif self.scheme.name == "hybrid":
            cause = "the removals planned"
        else:
            return
        raise ValueError(
            f"The expected information cannot be given: it depends on {cause}, "
            "which the model does not hold. The observed information is available."
        )

    def _of_one_unit(self, p: sp.Symbol, q: sp.Symbol, per_failure: sp.Expr) -> sp.Expr:
        """In a complete or a Type I test. It has two forms, and either may integrate."""
        family = self.family
        x, S, (low, high) = family.x, family.survival, family.support
        end, survivor = None, sp.S.Zero
        if self.scheme.name == "type I":
            end = high = self.scheme.T
            survivor = (-S * family.log_survival.diff(p, q)).subs(x, end)
        forms = [(per_failure, sp.S.Zero), (-family.log_density.diff(p, q), survivor)]
        if end is None and per_failure.has(x):
            forms.reverse()
        with time_limit(self.seconds):
            for term, rest in forms:
                if not (value := integral(term, family, end)).has(sp.Integral):
                    return value + rest
        return sp.Integral(per_failure * -S.diff(x), (x, low, high))

    def _until_mth(self, per_failure: sp.Expr) -> sp.Expr:
        if self.scheme.name == "progressive":
            raise ValueError(
                "The expected information cannot be given: it needs the law of each "
                "progressive order statistic, and those integrals are not done here. "
                "The observed information is available."
            )
        x, S, j = self.family.x, self.family.survival, sp.Symbol("j", integer=True)
        earlier = sp.binomial(n - 1, j) * (1 - S) ** j * S ** (n - 1 - j)
        seen = sp.Sum(earlier, (j, 0, m - 1))  # fewer than m others have failed by x
        return n * sp.Integral(
            per_failure * -S.diff(x) * seen, (x, *self.family.support)
        )
