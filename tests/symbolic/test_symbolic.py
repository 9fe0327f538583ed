"""The symbolic check. Each identity here can be verified by hand in a line or two."""

import math
import subprocess
import sys

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from paretolab.symbolic import check, compare, indicator, tidy
from paretolab.symbolic._proof.equality import proves_equal

a, b, p = sp.symbols("a b p", positive=True)
n, i, j = sp.symbols("n i j", integer=True, positive=True)
x = sp.IndexedBase("x", positive=True)
r = sp.IndexedBase("r", integer=True, nonnegative=True)
d = indicator("d")
u, v = sp.symbols("u v", real=True)
log = sp.log


def S(term, low=1, high=n, index=i):
    return sp.Sum(term, (index, low, high))


def P(term, low=1, high=n):
    return sp.Product(term, (i, low, high))


IDENTITIES = [
    (log(P(a * x[i] ** (-a - 1))), n * log(a) - (a + 1) * S(log(x[i]))),
    (S(log(x[i] / b)), S(log(x[j]), index=j) - n * log(b)),
    (S(x[i]), x[1] + S(x[i], 2)),
    (S(x[i]), S(x[i], 1, n - 1) + x[n]),
    (S(x[i + 1], 0, n - 1), S(x[i])),
    (S(x[i] - x[i - 1], 2), x[n] - x[1]),
    (S(x[i] / (1 + b * x[i])), n / b - S(1 / (1 + b * x[i])) / b),
    (n / S((1 + r[i]) * log(x[i])), n / (S(log(x[i])) + S(r[i] * log(x[i])))),
    (1 / S(x[i] / (1 + b * x[i])), b / (n - S(1 / (1 + b * x[i])))),
    (S(d[i] ** 2 * x[i]), S(d[i] * x[i])),
    (S(i), n * (n + 1) / 2),
    (S((n - i) * r[i], 1, n - 1), n * S(r[i]) - S(i * r[i])),
    (P(a ** d[i] * x[i] ** -a), a ** S(d[i]) / P(x[i] ** a)),
    (S(log(1 + x[i] / b)), S(log(b + x[i])) - n * log(b)),
    (S((x[i] / b) ** a), S(x[i] ** a) / b**a),
    (S(S(x[j], 1, i, j)), S(S(x[i], 1, j), index=j)),
    (S((x[i] + 1) ** 2), S(x[i] ** 2) + 2 * S(x[i]) + n),
    (S((x[i] - S(x[j], index=j) / n) ** 2), S(x[i] ** 2) - S(x[i]) ** 2 / n),
    (sp.gamma(n + 2) / sp.gamma(n), n * (n + 1)),
]


def spoiled(formula):
    """Flip a sign, drop a factor or shift a limit, in each place that allows it."""
    for part in sp.preorder_traversal(formula):
        if isinstance(part, sp.Sum | sp.Product):
            *inner, (index, low, high) = part.limits
            for ends in [
                (low + 1, high),
                (low, high - 1),
                (low, high + 1),
                (low + 1, high + 1),
            ]:
                yield formula.xreplace(
                    {part: part.func(part.function, *inner, (index, *ends))}
                )
        elif part.is_Add and part != n - 1:  # a limit of -n - 1 means nothing
            for term in part.args:
                yield formula.xreplace({part: part - 2 * term})
        elif part.is_Mul:
            for factor in part.args:
                yield formula.xreplace({part: part / factor})


def unrolled(expr):
    if isinstance(expr, sp.Sum | sp.Product):
        *inner, (index, low, high) = expr.limits
        term = expr.func(expr.function, *inner) if inner else expr.function
        terms = [unrolled(term.subs(index, k)) for k in range(low, high + 1)]
        return sp.Add(*terms) if isinstance(expr, sp.Sum) else sp.Mul(*terms)
    return (
        expr.func(*map(unrolled, expr.args)) if expr.has(sp.Sum, sp.Product) else expr
    )


def written_out(formula):
    """The value at n = 5, by an evaluation that shares no code with the check."""
    formula = unrolled(formula.subs(n, 5))
    values = {a: sp.Rational(13, 10), b: sp.Rational(7, 10)}
    for entry in formula.atoms(sp.Indexed):
        k = entry.indices[0]
        values[entry] = {x: 2 + sp.sqrt(k + 20), r: k * k + 1, d: int(k != 3)}[
            entry.base
        ]
    return complex(formula.xreplace(values).evalf(30))


@pytest.mark.parametrize(("left", "right"), IDENTITIES, ids=range(len(IDENTITIES)))
def test_identities_agree_both_ways(left, right):
    assert written_out(left) == pytest.approx(written_out(right))
    assert compare(left, right).status == compare(right, left).status == "agrees"


@pytest.mark.parametrize(("left", "right"), IDENTITIES, ids=range(len(IDENTITIES)))
def test_spoiled_formulas_never_agree(left, right):
    wrong = [
        w
        for w in [-right, *spoiled(right)]
        if written_out(w) != pytest.approx(written_out(left))
    ]
    assert wrong
    for formula in wrong:
        assert compare(left, formula).status == "differs", formula


@pytest.mark.parametrize(("left", "right"), IDENTITIES, ids=range(len(IDENTITIES)))
def test_the_prover_alone_proves_no_spoiled_formula(left, right):
    # compare() looks for a counterexample first, which would hide an unsound prover.
    for formula in spoiled(right):
        if written_out(formula) != pytest.approx(written_out(left)):
            assert not proves_equal(left, formula, []), formula


terms = st.sampled_from(
    [x[i], log(x[i] / b), a, i, r[i] * x[i], 1 / (1 + b * x[i]), d[i]]
)


@given(terms, terms, terms, st.integers(1, 3), st.integers(-1, 1))
def test_tidy_keeps_the_value(first, second, third, low, shift):
    formula = S((first + 2) * second - a * third, low, n + shift)
    assert written_out(tidy(formula)) == pytest.approx(written_out(formula))


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (log(u**2), 2 * log(u)),
        (log(u * v), log(u) + log(v)),
        (sp.sqrt(u**2), u),
        (log((1 - sp.exp(u)) ** 2), 2 * log(1 - sp.exp(u))),
        (log((1 - sp.exp(a)) ** 2), 2 * log(1 - sp.exp(a))),
        (log((1 - a**-b) ** 2), 2 * log(1 - a**-b)),
        (log((1 / a - 1) ** 2), 2 * log(1 / a - 1)),
        (log(((1 + a) ** -b - 1) ** 2), 2 * log((1 + a) ** -b - 1)),
        (S(r[i] ** 2), S(r[i])),
        (S(x[i] * r[i]), S(x[i]) * S(r[i])),
        (S(x[i], 1, sp.oo) - S(x[j], 1, sp.oo, j), sp.S.Zero),
        (a, a + sp.Rational(1, 10**120)),
        (S(S(x[j], 1, i, j)), S(S(r[j], 1, i, j))),
        (S(sp.Abs(u) * x[i]), u * S(x[i])),
    ],
)
def test_steps_that_need_a_condition_are_not_taken_without_it(left, right):
    assert not proves_equal(left, right, [])


def test_a_distribution_function_is_known_to_be_positive():
    cdf = 1 - sp.exp(-b * x[i])
    for formula in (log(P(cdf**a)), log(P((cdf**a - 1) / -b))):
        assert not tidy(formula).has(sp.Product)
        assert written_out(tidy(formula)) == pytest.approx(written_out(formula))


def test_the_log_of_a_square_stays_real():
    below = sp.Symbol("below", negative=True)
    assert tidy(log(below**2)).subs(below, -3).expand() == log(9).expand()


def test_a_counterexample_is_one():
    left, right = S(log(1 + b * x[i]) * r[i]), S(log(1 + b * x[i]))
    verdict = compare(left, right)
    point = verdict.counterexample
    sides = [
        e.subs(n, point[n]).doit().subs(point)
        for e in (left, right, verdict.difference)
    ]
    assert [float(s) for s in sides[:2]] == pytest.approx(
        [float(s) for s in verdict.values]
    )
    assert float(sides[2]) == pytest.approx(float(sides[0] - sides[1]))
    assert sides[2] != 0 and not verdict


def test_matrices_name_the_entry_that_differs():
    good = sp.Matrix([[n / a**2, S(x[i])], [S(x[i]), 1 / b]])
    bad = good.copy()
    bad[1, 0] = S(x[i], 2)
    assert compare(good, good.T)
    verdict = compare(good, bad)
    assert verdict.entry == (1, 0)
    assert compare(verdict.difference, [[0, 0], [x[1], 0]])


def test_assumptions_help_the_proof_and_bind_the_counterexample():
    assert compare(sp.Abs(1 - p), 1 - p).status == "differs"
    assert compare(sp.Abs(1 - p), 1 - p, assuming=[p < 1])
    assert compare(log((1 - p) ** a), a * log(1 - p), assuming=[p < 1])
    assert compare(p, p**2, assuming=[p < 1]).counterexample[p] < 1


def test_an_assumption_about_an_entry_holds_for_every_entry():
    above = [x[i] > a]
    assert compare(S(sp.Max(x[i], a)), S(x[i]), assuming=above).status != "differs"
    point = compare(S(sp.Max(x[i], a)), n * a, assuming=above).counterexample
    assert all(point[x[k + 1]] > point[a] for k in range(point[n]))
    assert not proves_equal(S(x[i] / a) ** 2, n * S((x[i] / a) ** 2), above)


def test_an_assumed_equation_is_used():
    total = sp.Symbol("total", integer=True, positive=True)
    sides = S(a * (1 + r[i])), a * total
    assert compare(*sides).status == "differs"
    assert compare(*sides, assuming=[sp.Eq(total, n + S(r[i]))])


def test_a_huge_power_is_not_multiplied_out():
    assert compare(a**10**6, (a + 1) ** 10**6).status == "undecided"


def test_namesakes_are_one_symbol_and_the_verdict_says_so():
    verdict = compare(a * S(x[i]), sp.Symbol("a") * S(sp.IndexedBase("x")[i]))
    assert verdict and len(verdict.notes) == 2
    assert compare(sp.Abs(u), sp.Symbol("u", positive=True)).status == "differs"


def test_floats_are_read_as_the_fractions_they_stand_for():
    assert "1/3" in compare(a / 3, (1 / 3) * a).notes[0]
    assert compare(a / 3, (1 / 3) * a) and compare(sp.sqrt(a), a**0.5)
    assert compare(sp.exp(a) * sp.pi**b, math.e**a * math.pi**b)
    assert compare(a / 3, 0.3333333 * a).status == "differs"


def test_true_but_unproved_is_undecided():
    verdict = compare(S(x[i]), S(x[n + 1 - i]))
    assert (verdict.status, verdict.matches) == ("undecided", 8)
    assert compare(a, sp.Function("f")(a)).matches == 0


def test_a_hard_check_gives_up():
    hard = (a + b + p + u + v + 1) ** 60 * (sp.sin(a) ** 2 + sp.cos(a) ** 2 - 1)
    before = sys.gettrace()
    verdict = compare(hard, 0, seconds=0.3)
    assert verdict.status == "undecided" and "0.3 seconds" in repr(verdict)
    assert sys.gettrace() is before


def test_a_tower_of_exponentials_does_not_hang():
    tower = sp.exp(sp.exp(sp.exp(sp.exp(a + 9))))
    assert compare(tower, 2 * tower, seconds=2).status != "agrees"


def test_check_raises_unless_the_verdict_is_the_expected_one():
    assert check(a, b, expect="differs").status == "differs"
    with pytest.raises(AssertionError, match="differs"):
        check(a, b)
    with pytest.raises(AssertionError, match="agrees"):
        check(a, a, expect="differs")


@pytest.mark.parametrize(
    ("left", "right", "cause"),
    [
        ("a", a, "text"),
        (["a"], [a], "text"),
        (a, None, "expression"),
        (a, sp.Eq(a, b), "expression"),
        (a, sp.nan, "defined"),
        (sp.eye(2), a, "shape"),
        ([], [], "empty"),
    ],
)
def test_refusals(left, right, cause):
    with pytest.raises(ValueError, match=cause):
        compare(left, right)


def test_a_label_stays_text():
    html = MarkdownIt().render(
        compare(a, a, "<b>*x*</b>\n\n# [y](z)")._repr_markdown_()
    )
    assert "&lt;b&gt;*x*&lt;/b&gt; # [y](z)" in html


def test_needs_no_numpy():
    code = (
        "import sys; sys.modules['numpy'] = None; import paretolab.symbolic as s;"
        "assert s.compare(1, 2).status == 'differs'"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
