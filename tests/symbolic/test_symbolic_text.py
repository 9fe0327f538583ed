"""Reading LaTeX and plain text. Each expected reading is written out in sympy."""

import builtins
import random

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from paretolab.symbolic import compare
from paretolab.symbolic._parsing import Names, Unreadable, read
from paretolab.symbolic._printing.latex import latex
from paretolab.symbolic._special import standard

alpha, beta, gamma, k, z = sp.symbols("alpha beta gamma k z", positive=True)
n, m = sp.symbols("n m", integer=True, positive=True)
i = sp.Symbol("i", integer=True)
x, R = sp.IndexedBase("x", positive=True), sp.IndexedBase("R", integer=True)
log, exp = sp.log, sp.exp
KNOWN = sp.Tuple(alpha, beta, gamma, k, z, n, m, x[1], R[1])


def S(term):
    return sp.Sum(term, (i, 1, m))


def reading(text):
    names = Names()
    names.learn([KNOWN])
    statement = read(text, names)
    return standard(statement.reading.exactly(statement.members[-1].value))


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        (r"\alpha(1+z)", alpha * (1 + z)),
        (r"\gamma z", gamma * z),
        (r"\log z", log(z)),
        (r"\log_{10} z", log(z) / log(10)),
        (r"\ln^2 z", log(z) ** 2),
        (r"\ln z^2", log(z**2)),
        (r"\ln z \ln k", log(z) * log(k)),
        (r"\exp\{-kz\}", exp(-k * z)),
        (r"\mathrm{e}^{-z}", exp(-z)),
        (r"\Bigl[ z + 1 \Bigr]^{2}", (z + 1) ** 2),
        (r"-z^2", -(z**2)),
        (r"z - k - 1", z - k - 1),
        (r"z/k/2", z / (2 * k)),
        (r"z**k**2", z ** (k**2)),
        (r"\dfrac12 z", z / 2),
        (r"{z \over k+1}", z / (k + 1)),
        (r"\sqrt[3]{z}", sp.cbrt(z)),
        (r"\sum\limits_{i=1}^{m} x_{i:m:n} + k", S(x[i]) + k),
        (r"\sum_{i=1}^m x_{(i)}^k (R_i+1)", S(x[i] ** k * (R[i] + 1))),
        (r"\sum_{i=1}^m x^{k}_{i}", S(x[i] ** k)),
        (r"\prod_{i=1}^m x_i", sp.Product(x[i], (i, 1, m))),
        (r"x_{m-1}", x[m - 1]),
        (r"\Gamma(k) \psi(k) \psi'(z)", sp.gamma(k) * sp.digamma(k) * sp.trigamma(z)),
        (r"\phi(z)", exp(-(z**2) / 2) / sp.sqrt(2 * sp.pi)),
        (r"$$U(\alpha) = z\,k \qquad (3.2)$$", z * k),
        (r"\begin{equation} z + k \tag{4} \label{eq:a} \end{equation}", z + k),
        ("αβ − z²", alpha * beta - z**2),
        ("∑_(i=1)^m▒〖x_i〗^k", S(x[i] ** k)),
        (r"\ln{(1+z)}^{k}", log((1 + z) ** k)),
        (r"\log\operatorname{erfc}\left(z\right) \text{.}", log(sp.erfc(z))),
        (r"z + k \ldots(3)", z + k),
        (r"\begin{split} U ={}& z \\ &- k \end{split}", z - k),
        (r"z \bar{k}, \quad \bar k = 1 - k", z * (1 - k)),
        (
            r"\left( {\begin{array}{*{20}{c}} z & k \end{array}} \right)",
            sp.Matrix([[z, k]]),
        ),
        ("ln(z)^2", log(z) ** 2),
        ("1e-3*z", z / 1000),
        ("log1p(z) + k log10[z]", log(1 + z) + k * log(z) / log(10)),
        (r"k\operatorname{log2}\left(z\right)", k * log(z) / log(2)),
        ("kexpm1(z)", k * (exp(z) - 1)),
        (r"\begin{pmatrix} z & k \\ 1 & 2 \end{pmatrix}", sp.Matrix([[z, k], [1, 2]])),
        ("[[z, k], [1, 2]]", sp.Matrix([[z, k], [1, 2]])),
    ],
)
def test_reads_what_was_meant(text, meant):
    assert reading(text) == meant


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("z + w", "w", "not a known name"),
        (r"z + \foo", r"\foo", "cannot be read"),
        ("1/2z", "z", "above the line or below"),
        (r"\ln kz", "z", "inside the ln or not"),
        (r"\ln z/k", "/", "inside the ln or not"),
        (r"\ln(1+z)^2", r"\ln(1+z)^2", "power of the logarithm"),
        (r"\ln{(z)}^2", r"\ln{(z)}^2", "power of the logarithm"),
        ("ln(z)^k", "ln(z)^k", "power of the logarithm"),
        (r"\frac{z}{k}(2.1)", "(", "equation's number"),
        ("z -\n- x_{1}", "-", "repeated"),
        ("e^-kz", "-k", "exponent end"),
        (r"\sum_{i=1}^m x_i + R_i", "i", "outside any sum"),
        (r"\sum_{j=1}^m x_i", "i", "outside any sum"),
        (r"\sum_{i=1}^m (1+R)_i", "R", "needs a subscript"),
        (r"\prod_{i=1}^m x_i k", r"\prod_{i=1}^m x_i k", "inside the product or after"),
        (r"\sum x_i", r"\sum", "Give the limits"),
        (r"k{z+1}\,", "{", "Braces do not print"),
        ("(z + 1", "(", "never closed"),
        ("(z + 1]", "]", "closes no bracket"),
        ("z2", "2", "factor, a power or a subscript"),
        ("\frac{1}{z}", "\f", "control character"),
        (r"\log10(z)", "10", "the base"),
        ("log3(z)", "log3", "not a known name.*If it is a function"),
        (r"w\bigl(z\bigr)", "w", "not a known name.*If it is a function"),
        ("z, k", "k", "one formula at a time"),
        ("z + const", "const", "not a known name"),
        ("9^(9^9)", "9^(9^9)", "too large"),
        ("1/(z-z)", "1/(z-z)", "divides by zero"),
    ],
)
def test_refuses_and_points_at_the_place(text, place, cause):
    with pytest.raises(Unreadable, match=cause) as refusal:
        reading(text)
    assert text[refusal.value.start : refusal.value.end] == place


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("z+" * 2500 + "z", "limit is 5,000"),
        ("(" * 41 + "z" + ")" * 41, "40 deep"),
        (r"\ln " * 200 + "z", "40 deep"),
        ("z**" * 200 + "z", "40 deep"),
    ],
    ids=["long", "brackets", "functions", "powers"],
)
def test_refuses_past_the_stated_size(text, limit):
    with pytest.raises(ValueError, match=limit):
        compare(z, text)


PIECES = r"""z k n m x R i \alpha β 1 2 0 0.5 10 + - * / ^ _ ** ( ) ( ) { } { } [ ] , = ! |
\frac \sqrt \ln log exp e \sum \prod \sum_{i=1}^m x_i R_i \left( \right) \hat \bar ' $ &
\\ \begin{pmatrix} \end{pmatrix} \Gamma \psi \Phi \int d \partial \infty where < \quad ²
Sum Matrix . : ; \{ \} \over \tag{1} \text""".split()


def test_any_text_is_read_or_refused():
    draws, outcomes = random.Random(1), set()
    for _ in range(4000):
        text = draws.choice(["", " "]).join(
            draws.choices(PIECES, k=draws.randint(1, 7))
        )
        try:
            outcomes.add(isinstance(reading(text), sp.Basic))
        except Unreadable as refusal:
            assert 0 <= refusal.start <= refusal.end <= len(text), text
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


def _grown(parts):
    pairs = st.tuples(parts, parts)
    return st.one_of(
        pairs.map(lambda p: p[0] + p[1]),
        pairs.map(lambda p: p[0] - 2 * p[1]),
        pairs.map(lambda p: p[0] * p[1]),
        pairs.map(lambda p: p[0] / (1 + p[1] ** 2)),
        pairs.map(lambda p: (1 + p[0] ** 2) ** (p[1] / (1 + p[1] ** 2))),
        parts.map(lambda p: log(2 + p**2) ** 2),
        parts.map(lambda p: exp(-(p**2) / k)),
        parts.map(lambda p: sp.sqrt(1 + p**2)),
    )


LEAVES = [alpha, z, k, x[1], sp.Rational(2, 3), S(x[i] ** k), S(log(x[i]) * (1 + R[i]))]


@pytest.mark.parametrize("printer", [latex, sp.latex, str])
@given(formula=st.recursive(st.sampled_from(LEAVES), _grown, max_leaves=6))
def test_a_printed_formula_reads_back_equal(printer, formula):
    def value(expr):
        expr = expr.subs(m, 2).doit()
        data = {x[1]: 0.7, x[2]: 1.9, R[1]: 2, R[2]: 0}
        return float(expr.xreplace({alpha: 1.3, z: 0.4, k: 1.7, **data}))

    assert value(reading(printer(formula))) == pytest.approx(value(formula))


@pytest.fixture
def code_that_was_run(monkeypatch):
    assert compare(z + k, "k + z")  # which does the lazy imports
    run = []
    for name in ("eval", "exec", "compile"):
        real = getattr(builtins, name)
        monkeypatch.setattr(
            builtins,
            name,
            lambda *a, _real=real, **kw: run.append(a[0]) or _real(*a, **kw),
        )
    return run


def test_a_formula_is_read_without_being_run(code_that_was_run):
    assert compare(z + k, "z + k")
    assert not code_that_was_run


@pytest.mark.parametrize(
    "text", ["__import__('os').getcwd()", "z.func", "lambda: 1", "Symbol('z')"]
)
def test_python_is_refused_without_being_run(text, code_that_was_run):
    with pytest.raises(Unreadable):
        compare(z + k, text)
    assert not code_that_was_run


@pytest.mark.parametrize(
    "name",
    [
        "<img src=x onerror=alert(1)>",
        r"\href{javascript:alert(1)}{U}",
        r"U$$ <b>bold</b> $$",
        "[link](javascript:alert(1))",
        r"\style{color:red}{U}",
    ],
)
def test_markup_is_no_name(name):
    with pytest.raises(Unreadable):
        compare(z, f"{name} = z")


def test_markup_in_a_name_s_label_stays_text():
    verdict = compare(z, r"U_{\text{<img src=x>}} = z")
    html = MarkdownIt().render(verdict._repr_markdown_())
    assert verdict and "img src" in html and "<img" not in html


def test_the_verdict_shows_the_equation_as_typed_and_as_read():
    shown = compare(n / alpha, r"U = n\alpha^{-1} \quad (7)")._repr_markdown_()
    assert r"U = n\alpha^{-1} \tag{7}" in shown
    assert r"\frac{n}{\alpha}" in shown.partition("Read as:")[2]


def test_each_member_of_a_chain_is_checked():
    assert compare(2 * z, "U = z + z = 2z")
    for chain in ("U = z + z = 3z", "U = 3z = 2z"):
        assert compare(2 * z, chain).status == "differs"


def test_a_constant_is_left_out_of_a_log_likelihood_alone():
    for constant in ("const", r"\ln C(R)", "K"):
        verdict = compare(n * log(k), rf"{constant} + n \ln k", parameters=[k])
        assert verdict and "left out" in verdict.notes[0]
    with pytest.raises(Unreadable, match="“C” is not a known name"):
        compare(n * log(k), r"n \ln k + C k", parameters=[k])
    with pytest.raises(Unreadable, match="“K” is not a known name"):
        compare(n * log(k), r"K + n \ln k")
