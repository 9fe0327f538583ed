"""Functions that the lognormal, gamma and beta families need, in the form papers print."""

from typing import Any

import mpmath
import sympy as sp


class phi(sp.Function):
    """The standard normal density."""

    def _eval_is_positive(self) -> bool | None:
        return self.args[0].is_real or None

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return -self.args[0] * self

    def standard(self) -> sp.Expr:
        return sp.exp(-(self.args[0] ** 2) / 2) / sp.sqrt(2 * sp.pi)


class Phi(sp.Function):
    """The standard normal distribution function."""

    def _eval_is_positive(self) -> bool | None:
        return self.args[0].is_real or None

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        return phi(self.args[0])

    def standard(self) -> sp.Expr:
        return (1 + sp.erf(self.args[0] / sp.sqrt(2))) / 2


class GammaTail(sp.Function):
    """``GammaTail(j, a, z)``: the j-th derivative in a of the upper gamma function.

    sympy writes the first as a Meijer G function, and cannot take the second.
    """

    def _eval_is_real(self) -> bool | None:
        return self.args[2].is_positive or None

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        j, a, z = self.args
        if argindex == 2:
            return GammaTail(j + 1, a, z)
        return -(z ** (a - 1)) * sp.log(z) ** j * sp.exp(-z)

    def standard(self) -> sp.Expr:
        j, a, z = self.args
        if j == 0:
            return sp.uppergamma(a, z)
        u = sp.Symbol("v" if "u" in map(str, self.free_symbols) else "u", positive=True)
        return sp.Integral(u ** (a - 1) * sp.log(u) ** j * sp.exp(-u), (u, z, sp.oo))

    @staticmethod
    def value(j: Any, a: Any, z: Any) -> Any:
        return mpmath.diff(lambda shape: mpmath.gammainc(shape, z), a, int(j))


def beta_function(a: sp.Expr, b: sp.Expr) -> sp.Expr:
    return sp.gamma(a) * sp.gamma(b) / sp.gamma(a + b)


class IncompleteBeta(sp.Function):
    """``IncompleteBeta(j, k, a, b, z)``: B(z; a, b), differentiated j times in a, k in b."""

    is_real = True

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        j, k, a, b, z = self.args
        if argindex == 5:
            return self._integrand(z)
        return IncompleteBeta(j + int(argindex == 3), k + int(argindex == 4), a, b, z)

    def _integrand(self, u: sp.Expr) -> sp.Expr:
        j, k, a, b, _ = self.args
        return u ** (a - 1) * (1 - u) ** (b - 1) * sp.log(u) ** j * sp.log(1 - u) ** k

    def standard(self) -> sp.Expr:
        j, k, a, b, z = self.args
        if j == k == 0:
            return sp.betainc(a, b, 0, z)
        u = sp.Symbol("v" if "u" in map(str, self.free_symbols) else "u", positive=True)
        return sp.Integral(self._integrand(u), (u, 0, z))

    def _latex(self, printer: Any, exp: Any = None) -> str:
        j, k, a, b, z = map(printer.doprint, self.args)
        if j == k == "0":
            return rf"B\left({z}; {a}, {b}\right)"
        return rf"\left({printer.doprint(self.standard())}\right)"

    def _sympystr(self, printer: Any) -> str:
        j, k, a, b, z = self.args
        return f"B({z}, {a}, {b})" if j == k == 0 else str(self.standard())

    @staticmethod
    def value(j: Any, k: Any, a: Any, b: Any, z: Any) -> Any:
        return mpmath.diff(
            lambda a, b: mpmath.betainc(a, b, 0, z), (a, b), (int(j), int(k))
        )


def standard(formula: Any) -> Any:
    """The formula in sympy's own functions, which ``lambdify`` knows."""
    return formula.replace(
        lambda part: isinstance(part, phi | Phi | GammaTail | IncompleteBeta),
        lambda f: f.standard(),
    )


def plain_text(formula: Any) -> str:
    """The formula as sympy prints it, in names that can be read back."""
    return str(formula.replace(GammaTail, lambda *args: GammaTail(*args).standard()))


def special(formula: Any) -> Any:
    """The formula with each error, gamma or beta function in one spelling."""
    root = sp.sqrt(2)
    return (
        formula.replace(sp.erfc, lambda z: 2 - 2 * Phi(root * z))
        .replace(sp.erf, lambda z: 2 * Phi(root * z) - 1)
        .replace(sp.beta, beta_function)
        .replace(
            sp.betainc_regularized,
            lambda a, b, *z: sp.betainc(a, b, *z) / beta_function(a, b),
        )
        .replace(sp.betainc, _incomplete_beta)
        .replace(sp.lowergamma, lambda a, z: sp.gamma(a) - GammaTail(0, a, z))
        .replace(sp.uppergamma, lambda a, z: GammaTail(0, a, z))
        .replace(lambda part: isinstance(part, sp.Integral), _as_gamma_tail)
    )


def _incomplete_beta(a: sp.Expr, b: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    below = 0 if low == 0 else IncompleteBeta(0, 0, a, b, low)
    return IncompleteBeta(0, 0, a, b, high) - below


def _as_gamma_tail(integral: sp.Integral) -> sp.Expr:
    if len(integral.limits) > 1 or len(integral.limits[0]) < 3:
        return integral
    u, low, high = integral.limits[0]
    rest, power = sp.powsimp(integral.function * sp.exp(u)).as_independent(u)
    powers = power.as_powers_dict()
    j, a = powers.pop(sp.log(u), sp.S.Zero), powers.pop(u, sp.S.Zero) + 1
    if powers or not (j.is_Integer and j >= 0) or a.has(u) or not a.is_positive:
        return integral
    if integral.function.is_Add or high == 0 or low == sp.oo:
        return integral
    shape = sp.Dummy(positive=True)
    whole = sp.gamma(shape).diff(shape, j).subs(shape, a)
    start = whole if low == 0 else GammaTail(j, a, low)
    return rest * (start - (0 if high == sp.oo else GammaTail(j, a, high)))
