"""The prover alone, with no trial point to catch it out.

Each identity is elementary, and is confirmed here by putting numbers into both sides.
"""

import pytest
import sympy as sp

from paretolab.symbolic._proof.elimination import vanishes_with
from paretolab.symbolic._proof.equality import proves_equal
from paretolab.symbolic._proof.real import is_zero, plain, real_form
from paretolab.symbolic._special import GammaTail, Phi, phi
from paretolab.symbolic._sums import FLAG, is_positive

a, b, z = sp.symbols("a b z", positive=True)
u, v = sp.symbols("u v", real=True)
n, m = sp.symbols("n m", integer=True, positive=True)
i, j = sp.symbols("i j", integer=True)
t, y = sp.IndexedBase("t", positive=True), sp.IndexedBase("y", real=True)
d = FLAG
log, exp, sqrt = sp.log, sp.exp, sp.sqrt


def S(term, low=1, high=n, index=i):
    return sp.Sum(term, (index, low, high))


def P(term):
    return sp.Product(term, (i, 1, n))


def value(expr):
    """At one point, with sympy's own sums and functions."""
    expr = sp.S(expr).subs({n: 4, m: 2}).doit()
    for special in (phi, Phi, GammaTail):
        expr = expr.xreplace({f: f.standard() for f in expr.atoms(special)})
    data = {t[k]: sp.Rational(7 + 5 * k * k, 6) for k in range(30)}
    data |= {y[k]: sp.Rational(2 * k - 5, 3) for k in range(30)}
    data |= {d[k]: k % 2 for k in range(30)}
    return complex(expr.xreplace(data).subs({a: 1.3, b: 2.1, z: 0.4, u: -0.7, v: 1.9}))


IDENTITIES = {
    "linearity": (S(a * t[i] + b), a * S(t[i]) + n * b),
    "another index": (S(t[i]), S(t[j], index=j)),
    "a last term": (S(t[i]), S(t[i], high=n - 1) + t[n]),
    "a first term": (S(t[i], low=0), t[0] + S(t[i])),
    "two first terms": (S(t[i], low=3), S(t[i]) - t[1] - t[2]),
    "a term beyond": (S(t[i], high=n + 2), S(t[i]) + t[n + 1] + t[n + 2]),
    "a shifted index": (S(t[i + 1], 0, n - 1), S(t[i])),
    "a telescope": (S(t[i] - t[i - 1]), t[n] - t[0]),
    "a short sum": (S(t[i], high=3), t[1] + t[2] + t[3]),
    "a long sum": (S(2 * t[i], high=25), 2 * S(t[i], high=25)),
    "a polynomial": (S(i**2), n * (n + 1) * (2 * n + 1) / 6),
    "two ranges": (
        S(t[i] + 1) - S(t[i] + 1, high=m),
        n - m + S(t[i]) - S(t[i], high=m),
    ),
    "partial fractions": (S(t[i] / (a + t[i])), n - a * S(1 / (a + t[i]))),
    "a sum below the line": (n / S(a * t[i]), n / a / S(t[i])),
    "a sum in a sum": (
        S((y[i] - S(y[j], index=j) / n) ** 2),
        S(y[i] ** 2) - S(y[i]) ** 2 / n,
    ),
    "a flag squared": (S(d[i] ** 2 * t[i]), S(d[i] * t[i])),
    "a flag as a power": (S(a ** d[i]), n + (a - 1) * S(d[i])),
    "a product": (P(a * exp(-a * t[i])), a**n * exp(-a * S(t[i]))),
    "the log of a product": (log(P(a / t[i])), n * log(a) - S(log(t[i]))),
    "the log of a ratio": (log(1 + z / a), log(a + z) - log(a)),
    "the log of a number": (log(12 * z), 2 * log(2) + log(3) + log(z)),
    "a power": ((1 + z / a) ** (-b - 1), a ** (b + 1) / (a + z) ** b / (a + z)),
    "an exponential": (exp(2 * a + b * log(z)), exp(a) ** 2 * z**b),
    "a root": (sqrt(a**2 * z + a**2), a * sqrt(1 + z)),
    "a root squared": ((sqrt(1 + z) + 1) * (sqrt(1 + z) - 1), z),
    "the gamma function": (sp.gamma(a + 2), a * (a + 1) * sp.gamma(a)),
    "the normal tail": (Phi(-u), 1 - Phi(u)),
    "the normal density": (log(phi(u)), -(u**2) / 2 - log(2 * sp.pi) / 2),
    "an integral": (sp.Integral(exp(-a * z), (z, 0, b)), (1 - exp(-a * b)) / a),
}


@pytest.mark.parametrize(("left", "right"), IDENTITIES.values(), ids=IDENTITIES)
@pytest.mark.parametrize("real", [False, True])
def test_proves_an_identity(left, right, real):
    assert value(left) == pytest.approx(value(right))
    assert proves_equal(left, right, [], real)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (sp.loggamma(a + 1), log(a) + sp.loggamma(a)),
        (sp.digamma(a + 1), sp.digamma(a) + 1 / a),
        (log(u * (z - 1)), log(u**2) / 2 + log((1 - z) ** 2) / 2),
    ],
    ids=str,
)
def test_proves_more_where_both_sides_are_real(left, right):
    assert value(left) == pytest.approx(value(right))
    assert proves_equal(left, right, [], real=True)


@pytest.mark.parametrize(
    "formula",
    [
        *(side for pair in IDENTITIES.values() for side in pair),
        (a * z**2 / (1 + z)) ** sp.Rational(3, 2),
        (2 + 2 * z) ** (a + sp.Rational(1, 2)),
        (u - 1) ** n * (-a) ** (n + 1),
        exp((a**2 - b**2) / (a - b) ** 2 + 2 * log(z)),
        exp((a + z) ** 2 / (a + z) ** 3 - z / (a * z + a)),
        exp(log(S(y[i], high=m) ** 2) / 2),
        log(sp.Rational(18, 5) * u**2) * sp.E,
        GammaTail(0, 3, z) + GammaTail(0, a, z),
        sp.loggamma(a + 1) - sp.trigamma(a + 2),
    ],
    ids=str,
)
def test_the_real_form_has_the_formula_s_value(formula):
    """The prover has several methods, so a wrong step in one could hide behind another."""
    assert value(plain(real_form(formula))) == pytest.approx(value(formula))


NEAR_MISSES = {
    "a last term": (S(t[i]), S(t[i], high=n - 1) - t[n]),
    "a first term": (S(t[i], low=3), S(t[i]) + t[1] + t[2]),
    "a shifted index": (S(t[i + 1]), S(t[i])),
    "a short sum": (S(t[i], high=3), t[1] + t[2]),
    "a constant": (S(t[i] + 1), S(t[i]) + n - 1),
    "two ranges": (S(t[i]), S(t[i], high=m)),
    "a weight that varies": (S(i * t[i]), n * S(t[i])),
    "two inner sums": (S(t[i] * S(y[j], high=i, index=j)), S(t[i]) * S(y[i])),
    "no flag": (S(t[i] ** 2), S(t[i])),
    "a flag's other value": (S(a ** d[i]), a * S(d[i])),
    "a product of sums": (P(t[i] + a), P(t[i]) + a**n),
    "the sign of a product": (P(-t[i]) * -1, P(t[i])),
    "the sign of a root": (sqrt(u**2 * z), u * sqrt(z)),
    "the sign of a power": (exp(log(u**2) / 2), u),
    "a power of a negative": (u**3, exp(3 * log(u**2) / 2)),
    "the normal tail": (Phi(-u), -Phi(u)),
    "the number e": (sp.E, sp.S(1)),
}


@pytest.mark.parametrize(("left", "right"), NEAR_MISSES.values(), ids=NEAR_MISSES)
@pytest.mark.parametrize("real", [False, True])
def test_proves_no_near_miss(left, right, real):
    assert value(left) != pytest.approx(value(right))
    assert not proves_equal(left, right, [], real)


@pytest.mark.parametrize(
    ("left", "right", "condition"),
    [
        (sp.Abs(a - b), a - b, a > b),
        (sp.Abs(a - b), b - a, a <= b),
        (sp.Abs(1 - z), 1 - z, z < 1),
        (sp.Abs(u - 2), 2 - u, u < 2),
        (sp.Abs(n - m - 1), n - m - 1, n > m),
        (a * z, 2 * b * z, sp.Eq(a, 2 * b)),
        (a * z, 2 * b * z, sp.Eq(2 * b, a)),
    ],
    ids=str,
)
def test_an_assumption_is_used_and_needed(left, right, condition):
    assert proves_equal(left, right, [condition])
    assert not proves_equal(left, right, [])


@pytest.mark.parametrize(
    ("left", "right", "condition"),
    [
        (sp.Abs(n - m - 1), n - m - 1, n >= m),
        (sp.Abs(a - b - 1), a - b - 1, a > b),
        (sp.Abs(n - b - 1), n - b - 1, n > b),
        (sp.sign(a - b), 1, a >= b),
        (sp.Abs(u), u, u < 2),
    ],
    ids=str,
)
def test_an_assumption_is_not_strengthened(left, right, condition):
    assert not proves_equal(left, sp.S(right), [condition])


def test_equality_is_for_all_values_unless_the_real_ones_are_asked_for():
    sides = log(u**2), 2 * log(u)  # the second is complex if u is negative
    assert proves_equal(*sides, [], real=True)
    assert not proves_equal(*sides, [])


def test_a_huge_power_is_left_unproved():
    assert not proves_equal((a + b) ** 2000, (a - b) ** 2000, [])


def test_a_divergent_sum_does_not_cancel():
    endless = S(t[i], high=sp.oo)
    assert not proves_equal(S(2 * t[i], high=sp.oo) - endless, endless, [], real=True)


# The scores of a Lomax, with S(x) = (1 + bx)^-a, from a complete sample.
TOTAL, SLOPE = S(log(1 + b * t[i])), S(t[i] / (1 + b * t[i]))
SCORES = [n / a - TOTAL, n / b - (a + 1) * SLOPE]


def vanishes(gap, equations=SCORES):
    return vanishes_with(
        gap, equations, [], lambda q: is_positive(q) or is_positive(-q)
    )


@pytest.mark.parametrize(
    "gap",
    [a - n / TOTAL, n / b - (n / TOTAL + 1) * SLOPE, a + 1 - n / (b * SLOPE)],
    ids=["the shape", "the profile", "the other shape"],
)
def test_proves_what_follows_from_the_scores(gap):
    assert vanishes(gap)
    assert not vanishes(gap + 1 / n)
    assert not vanishes(gap, [])


def test_a_root_is_squared_after_the_elimination():
    assert vanishes((sqrt(z) - 1) * (sqrt(z) + 1) - a, [z - 1 - a])


def test_the_other_score_is_needed():
    assert not vanishes(a + 1 - n / (b * SLOPE), SCORES[:1])


def test_nothing_that_may_be_zero_is_divided_by():
    assert not vanishes(u - 1, [(u - 1) * (v - 2)])
    assert not vanishes((u - 1) ** 2 / (u**2 - 1), [u - 1])
    assert vanishes((u - 1) ** 2 / a, [u - 1])


@pytest.mark.parametrize("w", [sp.Symbol("w"), sp.IndexedBase("w")[1]], ids=str)
def test_rules_for_real_numbers_are_not_used_on_a_complex_one(w):
    assert log(exp(w)).subs(w, 2 * sp.pi * sp.I) == 0
    assert not proves_equal(log(exp(w)), w, [], real=True)


def test_a_squared_root_cancels_against_its_inside():
    root = sqrt(a + b)
    assert is_zero((root + z) * (root - z) - (a + b - z**2))
    assert not is_zero((root + z) * (root - z) - (a + b + z**2))
