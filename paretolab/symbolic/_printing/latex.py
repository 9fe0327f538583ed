"""Write a formula as a person would print it, and so that it reads back the same."""

import re
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter

from .._parsing import GREEK, key
from .._special import GammaTail

_SPECIAL = re.compile(
    # JupyterLab looks for maths in the finished page, everywhere but in code.
    r"""(?P<delimiter>(?:\$|\\(?=[([]|begin|ref|eqref))+)
    |[^\w\s,.'()✓✗]|_
    |(?<=www)\.|(?<=\S)\.(?=[^\W\d_]{2})  # it would make a link
    |(?:(?<=^\d)|(?<=^\d\d))[.)](?=\s|$)  # it would begin a list""",
    re.VERBOSE,
)


def latex(formula: Any) -> str:
    printer = _Printer()
    printer.symbols = {key(str(s)) for s in formula.atoms(sp.Symbol)}
    return printer.doprint(formula)


def display(body: str, name: str = "", number: str = "") -> str:
    """Display maths in Markdown. Outside equation*, jupyterlab-myst would number it."""
    body = f"{name} = {body}" if name else body
    body += rf" \tag{{{number}}}" if number else ""
    return f"$$\n\\begin{{equation*}}\n{body}\n\\end{{equation*}}\n$$"


def as_text(words: str) -> str:
    """Escape punctuation, so that Markdown shows the words as they were typed."""
    return _SPECIAL.sub(_harmless, " ".join(words.split()))


def _harmless(special: re.Match[str]) -> str:
    return f"`{special[0]}`" if special["delimiter"] else f"&#{ord(special[0])};"


def _letters(word: str) -> str:
    if word in GREEK:
        return f"\\{word}"
    word = re.sub(r"[^A-Za-z0-9]", "", word)
    return word if len(word) == 1 or word.isdigit() else rf"\mathrm{{{word}}}"


def _name(name: str) -> str:
    *accents, rest = key(name).split(" ")
    base, _, subscript = rest.removesuffix("*").partition("_")
    written = _letters(base)
    for accent in accents:
        written = (
            rf"\{accent}{{{written}}}" if accent in ("hat", "bar", "tilde") else written
        )
    written += f"_{{{_letters(subscript)}}}" if subscript else ""
    return written + "^*" * rest.endswith("*")


def _as_fraction(product: sp.Expr) -> tuple[str, list[sp.Expr], list[sp.Expr]]:
    """Its sign, and the factors above and below the line."""
    number, rest = product.as_coeff_Mul(rational=True)
    top, bottom = [sp.Integer(abs(number.p))], [sp.Integer(number.q)]
    for factor in sp.Mul.make_args(rest):
        if factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
            bottom.append(1 / factor)
        else:
            top.append(factor)
    sign = "- " if number < 0 else ""
    return sign, [f for f in top if f != 1], [f for f in bottom if f != 1]


def _is_big_operator(factor: sp.Expr) -> bool:
    return isinstance(factor, sp.Sum | sp.Product | sp.Integral)


def _place(factor: sp.Expr) -> tuple[int, bool]:
    """Where a factor stands: constants first, then data, logarithms and sums."""
    base = factor.as_base_exp()[0]
    if _is_big_operator(factor):
        return 9, False
    if isinstance(base, sp.log):
        return 8, False
    if isinstance(base, sp.Function) or base == sp.E:
        return 7, False
    if factor.is_Add:
        return (3 if factor.has(sp.Indexed) else 2), False
    return (0 if factor.is_number else 1 if base.is_Symbol else 4), base.is_Add


class _Printer(LatexPrinter):
    symbols: set[str]

    def _print_Symbol(self, symbol: sp.Symbol, style: str = "plain") -> str:
        return _name(symbol.name)

    _print_Dummy = _print_Symbol

    def _print_Indexed(self, entry: sp.Indexed) -> str:
        base, index = entry.base.name, ",".join(map(self._print, entry.indices))
        if key(f"{base}_{index}") in self.symbols:  # such as Pareto's scale x_m
            index = f"({index})"
        return f"{_name(base)}_{{{index}}}"

    def _as_ordered_terms(self, expr: sp.Expr, order: Any = None) -> list[sp.Expr]:
        """1 + βx and α + 1; n - m; and in a long formula, the sums last."""
        terms = super()._as_ordered_terms(expr, order)
        terms.sort(key=lambda t: (t.has(sp.Sum), t.could_extract_minus_sign()))
        if not any(term.is_Symbol for term in terms):
            terms.sort(key=lambda term: not (term.is_Number and term > 0))
        if len(terms) == 2:
            terms.sort(key=lambda term: term.could_extract_minus_sign())
        return terms

    def _bracket(self, expr: sp.Expr) -> str:
        return rf"\left({self._print(expr)}\right)"

    def _product(self, factors: list[sp.Expr], alone: bool = False) -> str:
        if len(factors) == 1 and alone:
            return self._print(factors[0])
        factors, written = sorted(factors, key=_place), []
        for k, factor in enumerate(factors):
            runs_on = _is_big_operator(factor) and k < len(factors) - 1
            bracket = factor.is_Add or runs_on or factor.is_Mul
            text = self._bracket(factor) if bracket else self._print(factor)
            written += [r"\cdot", text] if k and text[0].isdigit() else [text]
        return " ".join(written)

    def _print_Mul(self, expr: sp.Expr) -> str:
        sign, top, bottom = _as_fraction(expr)
        if not bottom:
            return sign + self._product(top)
        # A sum follows the fraction, unless it is one sum over another.
        after = [
            f for f in top if _is_big_operator(f) and not sp.Mul(*bottom).has(sp.Sum)
        ]
        above = self._product([f for f in top if f not in after], alone=True) or "1"
        fraction = rf"\frac{{{above}}}{{{self._product(bottom, alone=True)}}}"
        return f"{sign}{fraction} {self._product(after)}".rstrip()

    def _print_Pow(self, power: sp.Pow) -> str:
        base, exponent = power.args
        if exponent.is_Rational and exponent < 0:
            return rf"\frac{{1}}{{{self._print(base**-exponent)}}}"
        if exponent == sp.S.Half:
            return rf"\sqrt{{{self._print(base)}}}"
        simple = base.is_Symbol or isinstance(base, sp.Indexed) or base.is_NumberSymbol
        simple = simple or base.is_Integer and base > 0
        written = self._print(base) if simple else self._bracket(base)
        return f"{written}^{{{self._exponent(exponent)}}}"

    def _exponent(self, exponent: sp.Expr) -> str:
        """-x/σ, where a stacked fraction would be too small to read."""
        top, bottom = sp.fraction(exponent)
        if bottom == 1 or exponent.has(sp.Add, sp.Sum, sp.Function):
            return self._print(exponent)
        below = self._bracket(bottom) if bottom.is_Mul else self._print(bottom)
        return f"{self._print(top)}/{below}"

    def _print_ExpBase(self, power: sp.exp, exp: Any = None) -> str:
        if power.exp.has(sp.Sum, sp.exp):
            return rf"\exp{self._bracket(power.exp)}"
        return f"e^{{{self._exponent(power.exp)}}}"

    def _print_log(self, log: sp.log, exp: Any = None) -> str:
        (inside,) = log.args
        simple = inside.is_Symbol or inside.is_Integer or inside.is_NumberSymbol
        if simple or isinstance(inside, sp.Indexed):
            return rf"\ln {self._print(inside)}"
        return rf"\ln{self._bracket(inside)}"

    def _print_polygamma(self, psi: sp.polygamma, exp: Any = None) -> str:
        order, inside = psi.args
        primes = "'" * order if order in (0, 1, 2) else f"^{{({self._print(order)})}}"
        return rf"\psi{primes}{self._bracket(inside)}"

    def _print_Phi(self, value: sp.Function) -> str:
        return rf"\{value.func.__name__}{self._bracket(value.args[0])}"

    _print_phi = _print_Phi

    def _print_GammaTail(self, tail: GammaTail) -> str:
        written = self._print(tail.standard())
        return written if tail.args[0] == 0 else rf"\left({written}\right)"

    def _print_Function(self, expr: sp.Function, exp: Any = None) -> str:
        own = getattr(self, f"_print_{expr.func.__name__}", None)
        return own(expr) if own else super()._print_Function(expr, exp)

    def _print_Sum(self, whole: sp.Sum | sp.Product) -> str:
        sign = r"\sum" if isinstance(whole, sp.Sum) else r"\prod"
        limits = (
            f"{sign}_{{{self._print(i)}={self._print(low)}}}^{{{self._print(high)}}} "
            for i, low, high in reversed(whole.limits)
        )
        body = whole.function
        several = body.is_Mul and isinstance(whole, sp.Product)
        bracket = body.is_Add or body.could_extract_minus_sign() or several
        return "".join(limits) + (self._bracket(body) if bracket else self._print(body))

    _print_Product = _print_Sum

    def _print_MatrixBase(self, matrix: sp.MatrixBase) -> str:
        rows = (
            " & ".join(rf"\displaystyle {self._print(entry)}" for entry in row)
            for row in matrix.tolist()
        )
        return r"\begin{bmatrix} " + r" \\[2ex] ".join(rows) + r" \end{bmatrix}"
