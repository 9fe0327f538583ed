"""`derive`, against scipy's densities, finite differences and quadrature."""

import numpy as np
import pytest
import sympy as sp
from scipy import integrate, stats

from paretolab.symbolic import compare, derive

FAMILIES = {
    "Weibull": ("exp(-(x/a)^b)", {}, lambda a, b: stats.weibull_min(b, scale=a)),
    "Burr": (r"(1+x^a)^{-b}", {}, stats.burr12),
    "gamma": (r"\Gamma(a, x/b)/\Gamma(a)", {}, lambda a, b: stats.gamma(a, scale=b)),
    "lognormal": (
        "1-Phi((log(x)-a)/b)",
        {"real": ["a"]},
        lambda a, b: stats.lognorm(b, scale=np.exp(a)),
    ),
    "on (0, 1)": (
        "(1-x)^(a*b + b)",
        {"support": (0, 1)},
        lambda a, b: stats.beta(1, a * b + b),
    ),
}
TIMES, REMOVED, FLAGS, END = np.array([0.2, 0.5, 0.7]), [2, 0, 1], [1, 0, 1], 0.9
# For each scheme: which times are failures, the units censored at each, and at END.
SCHEMES = {
    "complete": ([1, 1, 1], [0, 0, 0], 0),
    "type I": ([1, 1, 1], [0, 0, 0], 4),
    "type II": ([1, 1, 1], [0, 0, 4], 0),
    "random": (FLAGS, [0, 1, 0], 0),
    "progressive": ([1, 1, 1], REMOVED, 0),
    "hybrid": ([1, 1, 1], REMOVED, 2),
    "late entry": (FLAGS, [0, 1, 0], 0),
}
ENTRIES = np.array([0.1, 0.4, 0.3])
A, B, STEP = 1.3, 0.8, 1e-4


@pytest.fixture(scope="module")
def weibull():
    return derive("exp(-a*x^b)", "a b", "complete")


def value(quantity, units):
    def named(expr, values):
        return expr.xreplace({s: values.get(str(s), s) for s in expr.atoms(sp.Symbol)})

    expr = named(quantity.expr, {"n": units, "m": 3, "D": 3}).doit(integrals=False)
    data = {"x": TIMES, "R": REMOVED, "d": FLAGS, "u": ENTRIES}  # as a is a parameter
    entries = {e: data[e.base.name][e.indices[0] - 1] for e in expr.atoms(sp.Indexed)}
    expr = named(expr.xreplace(entries), {"a": A, "b": B, "T": END})
    return np.array(sp.lambdify([], expr, ["scipy", "numpy"])(), dtype=float)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("family", FAMILIES)
def test_likelihood_score_and_information(family, scheme):
    survival, options, law = FAMILIES[family]
    failed, left, at_end = SCHEMES[scheme]

    def loglik(point):
        life = law(*point)
        terms = failed * life.logpdf(TIMES) + left * life.logsf(TIMES)
        terms -= life.logsf(ENTRIES) if scheme == "late entry" else 0
        return terms.sum() + at_end * life.logsf(END)

    def slope(f):
        steps = STEP * np.eye(2)
        return lambda p: np.array([(f(p + h) - f(p - h)) / (2 * STEP) for h in steps])

    model = derive(survival, ["a", "b"], scheme, **options)
    point, units = np.array([A, B]), sum(failed) + sum(left) + at_end
    assert value(model.loglik(), units) == pytest.approx(loglik(point))
    score, curvature = slope(loglik)(point), slope(slope(loglik))(point)
    assert value(model.score(), units).ravel() == pytest.approx(score, rel=1e-5)
    assert value(model.information(), units) == pytest.approx(-curvature, rel=1e-4)


@pytest.mark.parametrize(
    ("family", "scheme", "entry"),
    [("Weibull", "complete", (0, 1)), ("Burr", "type I", (1, 1))],
)
def test_expected_information_is_the_variance_of_the_score(family, scheme, entry):
    survival, _, law = FAMILIES[family]

    def scores(method, x):
        up, down = (np.array([A, B]) + s * STEP * np.eye(2) for s in (1, -1))
        return np.prod(
            [
                (getattr(law(*up[k]), method)(x) - getattr(law(*down[k]), method)(x))
                / (2 * STEP)
                for k in entry
            ]
        )

    life, end = law(A, B), END if scheme == "type I" else 200
    nodes, weights = np.polynomial.legendre.leggauss(40)
    x = end * ((nodes + 1) / 2) ** 6  # which tames the logarithm at 0
    slopes = np.array([scores("logpdf", each) for each in x])
    one = np.sum(weights * slopes * life.pdf(x) * 3 * end * ((nodes + 1) / 2) ** 5)
    one += scores("logsf", end) * life.sf(end)
    found = derive(survival, "a b", scheme).expected_information(
        *("ab"[k] for k in entry)
    )
    assert value(found, 7) == pytest.approx(7 * one, rel=1e-4)


# Each law in another letter, as each function that may give it; and scipy's own.
GIVEN_AS = [
    (r"f(t) = \frac{b}{a} (t/a)^{b-1} e^{-(t/a)^b}", FAMILIES["Weibull"][2]),
    (r"F(y; a, b) = 1 - \exp\{-(y/a)^b\}", FAMILIES["Weibull"][2]),
    (r"h(t) = b t^{b-1}/a^b, \quad t > 0", FAMILIES["Weibull"][2]),
    (r"H(z) = (z/a)^b", FAMILIES["Weibull"][2]),
    (r"f(x) = ab x^{a-1} (1+x^a)^{-b-1}", stats.burr12),
    (r"h(u) = \frac{ab u^{a-1}}{1+u^a}", stats.burr12),
    (r"f(t) = \frac{t^{a-1} e^{-t/b}}{\Gamma(a) b^a}", FAMILIES["gamma"][2]),
    (
        r"f(t) = \frac{1}{tb\sqrt{2\pi}} \exp\left(-\frac{(\ln t - a)^2}{2b^2}\right)",
        FAMILIES["lognormal"][2],
    ),
    (r"f(x) = \frac{x^{a-1} (1-x)^{b-1}}{B(a, b)}, 0 < x < 1", stats.beta),
    (r"F(x) = I_{x/(1+x)}(a, b)", stats.betaprime),
    (
        r"f(t) = \begin{cases} \frac{a}{b} (1 + t/b)^{-a-1} & t > 0 \\ 0 & "
        r"\text{otherwise} \end{cases}",
        lambda a, b: stats.lomax(a, scale=b),
    ),
]


@pytest.mark.parametrize(("typed", "law"), GIVEN_AS, ids=range(len(GIVEN_AS)))
def test_a_law_may_be_given_as_any_of_its_functions(typed, law):
    life, model = law(A, B), derive(typed, ["a", "b"], "type I")
    expected = life.logpdf(TIMES).sum() + 4 * life.logsf(END)
    assert not model.loglik().expr.has(sp.Integral)
    assert value(model.loglik(), 7) == pytest.approx(expected)


def test_an_integral_that_is_not_done_is_kept_and_named():
    found = derive(
        "exp(-a*x - x^b)", "a b", "complete", seconds=1
    ).expected_information("a")
    assert "No closed form" in found.notes[0]

    def integrand(x):
        return np.exp(-A * x - x**B) / (A + B * x ** (B - 1))

    kept = found.expr.xreplace(
        {s: {"a": A, "b": B, "n": 1}[s.name] for s in found.expr.free_symbols}
    )
    assert float(kept.evalf(6)) == pytest.approx(
        integrate.quad(integrand, 0, 60)[0], 1e-4
    )
    assert compare(found, "n/a^2").status == "differs"


def test_expected_information_that_the_scheme_does_not_fix_is_refused():
    with pytest.raises(ValueError, match="law of the censoring times"):
        derive("exp(-a*x)", ["a"], "random").expected_information()


@pytest.mark.parametrize(
    ("survival", "parameters", "scheme", "cause"),
    [
        ("a*exp(-a*x)", "a", "complete", "density"),
        ("1 - exp(-a*x)", "a", "complete", "distribution function"),
        ("(1 + b*x)^a", "a b", "complete", "not a survival function"),
        ("b + (1-b)*exp(-a*x)", "a b", "complete", "does not fall to 0"),
        ("exp(-a*t)", "a", "complete", "does not hold x"),
        ("exp(-a*x)", "a b", "complete", "does not hold the parameter b"),
        ("exp(-a*b*x)", "a", "complete", "“b” is not a known name"),
        ("exp(-n*x)", "n", "complete", "number of units"),
        ("exp(-a*x^m)", "a m", "complete", "number of failures"),
        ("f(x) = exp(-a*x)", "a", "complete", "integrate to 1"),
        ("F(x) = exp(-a*x)", "a", "complete", "rise from 0 to 1"),
        ("h(x) = exp(-a*x)", "a", "complete", "no bound"),
        ("2 S(x) = exp(-a*x)", "a", "complete", "must name the function"),
        ("S(x) = exp(-2a*x) = exp(-a*x)", "a", "complete", "not equal"),
        ("exp(-a*x)", "a a", "complete", "twice"),
        ("exp(-a*x)", "a", "type III", "scheme must be one of"),
    ],
)
def test_refusals(survival, parameters, scheme, cause):
    with pytest.raises(ValueError, match=cause):
        derive(survival, parameters.split(), scheme)


@pytest.mark.parametrize(
    ("survival", "options"),
    [("(b/x)^a", {}), ("1 - (x/b)^a", {}), ("(1 + b*x/a)^(-1/b)", {"real": ["b"]})],
)
def test_warns_where_a_parameter_bounds_the_support(survival, options):
    with pytest.warns(UserWarning, match="support depends on b"):
        derive(survival, ["a", "b"], "complete", **options)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_counterexample_could_be_real_data(scheme):
    model = derive("(1-x^a)^b", "a b", scheme, support=(0, 1))
    printed = model.loglik().expr + sp.Symbol("a") * sp.Symbol("n")
    found = {
        str(k): v for k, v in compare(model.loglik(), printed).counterexample.items()
    }
    times = [v for k, v in found.items() if k.startswith("x[")]
    removed = sum(v for k, v in found.items() if k.startswith("R["))
    assert (
        0 < times[0] and times == sorted(times) and times[-1] < found.get("T", 1) <= 1
    )
    if scheme in ("complete", "random", "progressive", "late entry"):
        assert found["n"] == len(times) + removed
    else:
        assert found["n"] > len(times) + removed


def test_the_count_of_units_binds_a_progressive_test_alone():
    printed = r"m/a - \sum_{i=1}^m (1+R_i)(x_i - 1) - n"
    assert compare(derive("exp(-a*x)", "a", "progressive").score("a"), printed)
    hybrid = derive("exp(-a*x)", "a", "hybrid")
    assert compare(hybrid.score("a"), printed).status == "differs"


def test_log_likelihoods_that_differ_by_a_constant_are_told_so():
    loglik = derive("exp(-a*x^2)", "a", "complete").loglik()
    verdict = compare(loglik, r"n \ln a - a \sum x_i^2")
    assert verdict.status == "differs" and verdict.up_to_constant
    assert not compare(loglik, r"\ln a - a \sum x_i^2").up_to_constant


def test_an_estimator_or_equation_is_judged_by_the_score():
    model = derive("exp(-a*x^b)", "a b", "complete")
    assert compare(model.estimator("a"), r"n / \sum x_i^b")
    assert compare(model.estimator("a"), r"n / \sum x_i").status == "differs"
    assert compare(model.equation("a"), r"n = a \sum x_i^b")
    assert compare(model.score("a"), r"n - a \sum x_i^b").status == "differs"
    # This holds at the root of the score, but it has a second root.
    assert not compare(model.equation("a"), r"(a - 2)(n - a \sum x_i^b) = 0")
    assert not compare(model.equation("a"), r"n \ln(a)/a - \ln(a) \sum x_i^b = 0")


def test_a_bound_of_the_support_has_no_estimator_by_its_score():
    with pytest.warns(UserWarning), pytest.raises(ValueError, match="smallest"):
        derive("(b/x)^a", "a b", "complete").estimator("b")


SCORE, LOGLIK = r"n/a - \sum x_i^b", r"n \ln(ab) + (b-1) \sum \ln x_i - a \sum x_i^b"


@pytest.mark.parametrize(
    ("quantity", "printed", "status"),
    [
        ("loglik", rf"-\ln L = {LOGLIK}", "differs"),
        ("loglik", rf"-2 \ln L = -2[{LOGLIK}]", "agrees"),
        ("loglik", rf"L(a, b) = {LOGLIK}", "agrees"),
        ("loglik", r"L(a, b) = (ab)^n \prod x_i^{b-1} e^{-a x_i^b}", "agrees"),
        ("loglik", r"L = a^n \prod x_i^{b-1} e^{-a x_i^b}", "differs"),
        ("loglik", rf"\frac1n \ell = {LOGLIK}", "differs"),
        ("score a", rf"-\frac{{\partial\ell}}{{\partial a}} = {SCORE}", "differs"),
        ("score a", rf"d\ell/da = {SCORE}", "agrees"),
        ("score a", rf"0 = {SCORE}", "agrees"),
        ("loglik", r"n/w - \sum x_i = 0", "not a known name"),
        ("score a", rf"U_a(a, b) = {SCORE}", "agrees"),
        ("score a", rf"\partial\ell/\partial b = {SCORE}", "derivative in b"),
        ("score a", rf"a \partial\ell/\partial a = {SCORE}", "differs"),
        ("information a", r"\ell_{aa} = -n/a^2", "agrees"),
        ("information a", r"H_{11} = n/a^2", "differs"),
        ("information a", r"J_{11} = -\partial^2\ell/\partial a^2 = n/a^2", "agrees"),
        ("information a", r"E[-\frac{\partial^2 L}{\partial a^2}] = n/a^2", "agrees"),
        ("information a", r"I^{-1}(a) = n/a^2", "differs"),
        ("information a", r"\mathrm{Var}(\hat a) = n/a^2", "differs"),
        ("estimator a", r"\hat{a}(b) = n / \sum x_i^b", "agrees"),
    ],
)
def test_the_left_hand_side_is_part_of_the_claim(weibull, quantity, printed, status):
    method, *names = quantity.split()
    try:
        found = compare(getattr(weibull, method)(*names), printed).status
    except ValueError as refusal:
        found = str(refusal)
    assert status in found


def test_a_convention_of_reading_is_stated():
    def verdict(scheme, printed):
        return compare(derive("exp(-a*x^b)", "a b", scheme).score("b"), printed)

    tail = r"- a \sum_{i=1}^n x_i^b \ln x_i"
    listed = verdict("random", rf"r/b + \sum_{{i=1}}^r \ln x_i {tail}")
    assert listed and "listed first" in listed.notes[0]
    filled = verdict("type II", rf"r/b + \sum_{{i=1}}^r \ln x_i {tail}")
    assert filled.status != "differs" and "end of the test" in filled.notes[0]
    assert "m was read as D" in verdict("hybrid", "m/b").notes[0]


def test_a_bare_formula_is_shown_with_the_name_of_its_quantity():
    estimator = derive("exp(-a*x)", "a", "complete").estimator("a")
    bare = r"n / \sum_{i=1}^n x_i"
    assert rf"\hat{{a}} = {bare}" in compare(estimator, bare)._repr_markdown_()
    assert r"\hat{a}" not in compare(estimator, f"a = {bare}")._repr_markdown_()


def test_a_negative_root_is_no_estimator():
    model = derive("exp(-(x/a)^2)", "a", "complete")
    assert compare(model.estimator("a"), r"\sqrt{\frac1n \sum x_i^2}")
    wrong = compare(model.estimator("a"), r"-\sqrt{\frac1n \sum x_i^2}")
    assert wrong.status == "differs" and "negative" in str(wrong.slip)
