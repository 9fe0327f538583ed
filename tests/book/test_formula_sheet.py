"""Every formula on the formula sheet, read from the page and checked.

The references share nothing with the sheet: sympy's derivation from a survival function,
scipy's distributions, and life tests acted out unit by unit.
"""

import re
from functools import cache

import numpy as np
import pytest
import sympy as sp
from publishing.pages import BOOK
from scipy import integrate, stats

from paretolab.symbolic import compare, derive

pytestmark = pytest.mark.filterwarnings("ignore:.*support")

SHEET = (BOOK / "appendices/formula-sheet.md").read_text("utf-8")
LINK = r"\[([^\]]+)\]\(#[\w-]+\)"
ROW = re.compile(rf"(?m)^\| {LINK}.* \| \$(.+)\$ \|$")
# A displayed formula is named by the last link before it.
DISPLAY = re.compile(rf"{LINK}(?:(?!\]\(#).)*\n\n\$\$\n(.+?)[.,]?\n\$\$")
FORMULAS = {
    section.partition("\n")[0]: dict(ROW.findall(section) + DISPLAY.findall(section))
    for section in re.split(r"(?m)^#+ ", SHEET)
}
UNKNOWN_SCALE = "Pareto I, when the scale is unknown"
UNKNOWN_RATE = "Lomax, when the rate is unknown"

LETTERS = "alpha beta theta kappa sigma rho nu A B C N T a b d p q t u w x z"
S = {name: sp.Symbol(name, positive=True) for name in LETTERS.split()}
S |= {name: sp.Symbol(name, positive=True, integer=True) for name in "nmkij"}
alpha, beta, theta, x, i, j, m, n = map(S.get, "alpha beta theta x i j m n".split())
SEQUENCES = {
    f"{name}_i": sp.IndexedBase(name, positive=True)[i]
    for name in "x R a d n T omega".split()
}
# `derive` writes m and x[i] for the sheet's failures and observed times.
AS_DERIVED = {"r": m, "t_i": SEQUENCES["x_i"]}
SURVIVAL = {"Pareto I": (theta / x) ** alpha, "Lomax": (1 + beta * x) ** -alpha}

TRUTH = {"alpha": 2.5, "theta": 1.5, "beta": 0.4}
LAWS = {"Pareto I": stats.pareto(2.5, scale=1.5), "Lomax": stats.lomax(2.5, scale=2.5)}
DESIGN = {"n": 12, "m": 6, "R": [2, 0, 1, 0, 0, 3]}
AT_RISK = [12, 9, 8, 6, 5, 4]
REPLICATES = 20_000

CHECKED = set()


def covers(sections, *names):
    """Declare the entries that a test checks, so that none can be added unchecked."""
    CHECKED.update((section, name) for section in sections for name in names)
    return pytest.mark.parametrize("section", sections)


@cache
def read(text, **where):
    """LaTeX as sympy, by way of a comparison whose verdict we do not need."""
    anything = sp.zeros(2) if "pmatrix" in text else sp.S.Zero
    return compare(anything, text, where=S | SEQUENCES | AS_DERIVED | where).printed


def formula(section, name, **where):
    """The right-hand side of an entry."""
    return read(re.split(r" = | \\approx ", FORMULAS[section][name])[-1], **where)


@cache
def on_clock(model):
    return {"c(x)": formula(model, "Clock")}


def time_on_test(section, model="Pareto I"):
    return formula(section, "the time on test", **on_clock(model))


def value(expression, **data):
    """Put numbers in. A sequence is a list, or an array with a row for each entry."""
    sizes = {S[name]: data[name] for name in "nmkij" if np.isscalar(data.get(name))}
    written_out = expression.subs(sizes).doit()
    entries = {entry: sp.Dummy() for entry in written_out.atoms(sp.Indexed)}
    written_out, data = written_out.xreplace(entries), TRUTH | data
    numbers = {s: data[e.base.name][e.indices[0] - 1] for e, s in entries.items()}
    numbers |= {s: data[s.name] for s in written_out.free_symbols - set(numbers)}
    return sp.lambdify(list(numbers), written_out, "numpy")(*numbers.values())


@cache
def derived(model, scheme):
    second = "theta" if model == "Pareto I" else "beta"
    return derive(SURVIVAL[model], ["alpha", second], scheme)


def assert_proved(quantity, expression):
    # The sheet's stopping time C is the T of `derive`.
    verdict = compare(quantity, expression.subs(S["C"], S["T"]))
    assert verdict.status == "agrees", verdict


def assert_mean(values, expected):
    assert abs(np.mean(values) - expected) < 4.5 * stats.sem(values)


def assert_law(section, name, data, **where):
    pivot, law = FORMULAS[section][name].split(r" \sim ")
    family, freedom = re.fullmatch(r"(\\chi\^2|F)_\{(.+)\}", law).groups()
    freedom = [value(read(part), **data) for part in freedom.split(r",\,")]
    claimed = (stats.f if family == "F" else stats.chi2)(*freedom)
    assert stats.kstest(value(read(pivot, **where), **data), claimed.cdf).pvalue > 1e-5


def act_out(law, removals, rng):
    """The failure times of many tests, a row for each failure, and those left at the end."""
    running = law.rvs((len(removals) + sum(removals), REPLICATES), random_state=rng)
    failures = []
    for withdrawn in [0, *removals[:-1]]:
        running = np.sort(rng.permuted(running, axis=0)[withdrawn:], axis=0)
        failures.append(running[0])
        running = running[1:]
    return np.array(failures), running


@covers(LAWS, "Survival", "Hazard", "Clock", "Quantile", "Mean")
def test_the_models_are_scipys(section):
    law, ages, shares = LAWS[section], np.array([2, 7.0]), np.array([0.2, 0.9])
    for name, expected in {
        "Survival": law.sf(ages),
        "Hazard": law.pdf(ages) / law.sf(ages),
        "Clock": -law.logsf(ages) / TRUTH["alpha"],
        "Quantile": law.ppf(shares),
        "Mean": law.mean(),
    }.items():
        assert value(formula(section, name), x=ages, q=shares) == pytest.approx(
            expected
        )


@pytest.mark.parametrize("model", LAWS)
@covers(
    ["Type I", "Type II", "Progressive"],
    "the time on test",
    "Estimator",
    "Expected information",
)
def test_estimator_and_information_on_a_known_clock(section, model):
    found, total = derived(model, section.lower()), time_on_test(section, model)
    assert_proved(found.estimator("alpha"), formula(section, "Estimator", T=total))
    information = formula(section, "Expected information", **on_clock(model))
    assert_proved(found.expected_information("alpha"), information)


@pytest.mark.parametrize("model", LAWS)
@covers(["Type II", "Progressive"], "Exact law")
def test_the_pivot_on_a_known_clock(section, model, rng):
    removals = DESIGN["R"] if section == "Progressive" else [0] * 5 + [6]
    data = DESIGN | {"R": removals, "x": act_out(LAWS[model], removals, rng)[0]}
    assert_law(section, "Exact law", data, T=time_on_test(section, model))


@covers(["Progressive"], "At risk before failure $j$")
def test_numbers_at_risk(section):
    count = formula(section, "At risk before failure $j$")
    assert [value(count, j=stage, **DESIGN) for stage in range(1, 7)] == AT_RISK


@pytest.mark.parametrize("model", LAWS)
@covers(
    ["Random", "Late entry"], "the time on test", "Estimator", "Observed information"
)
def test_units_with_times_of_their_own(section, model):
    ages, failed = [2, 3, 5, 8, 13], [1, 0, 1, 1, 0]
    entries = [1.6, 2, 1.5, 7, 4] if section == "Late entry" else None
    log_survival = sp.expand_log(sp.log(SURVIVAL[model]), force=True)
    log_hazard = sp.log(-log_survival.diff(x))
    loglik = sum(
        (flag * log_hazard + log_survival).subs(x, age)
        for age, flag in zip(ages, failed, strict=True)
    ) - sum(log_survival.subs(x, age) for age in entries or [])
    data = {"n": 5, "m": 3, "x": ages, "a": entries}
    estimator = formula(section, "Estimator", T=time_on_test(section, model))
    score = value(loglik.diff(alpha), alpha=value(estimator, **data))
    assert score == pytest.approx(0, abs=1e-12)
    information = value(formula(section, "Observed information"), **data)
    assert information == pytest.approx(-value(loglik.diff(alpha, 2)))


@covers(["Random"], "Expected information", "Exact law", "Mean")
def test_censoring_on_the_same_clock(section, rng):
    lives = LAWS["Pareto I"].rvs((8, REPLICATES), random_state=rng)
    exits = stats.pareto(1.2, scale=1.5).rvs((8, REPLICATES), random_state=rng)
    data = {"n": 8, "kappa": 1.2, "x": np.minimum(lives, exits)}
    assert_law(section, "Exact law", data, T=time_on_test(section))
    failures, total = (
        np.sum(lives < exits, axis=0),
        value(time_on_test(section), **data),
    )
    assert_mean(failures / total, value(formula(section, "Mean"), **data))
    information = value(formula(section, "Expected information"), **data)
    assert_mean(failures / TRUTH["alpha"] ** 2, information)


@covers(
    [UNKNOWN_SCALE],
    *("the time on test", "Estimator", "Exact law", "the pivot"),
    *("Unbiased shape", "Its variance", "Least-MSE shape", "an unbiased estimator"),
)
def test_pareto_with_an_unknown_scale(section, rng):
    total, first = time_on_test(section), SEQUENCES["x_i"].subs(i, 1)
    root = derived("Pareto I", "progressive").score("alpha")
    estimator = formula(section, "Estimator", T=total)
    data = DESIGN | {"x": act_out(LAWS["Pareto I"], DESIGN["R"], rng)[0]}
    score = sp.sympify(root).subs(theta, first)
    assert np.allclose(value(score, **data, alpha=value(estimator, **data)), 0)
    assert_law(section, "Exact law", data, T=total)
    assert_law(section, "the pivot", data, T=total)
    # With many degrees of freedom, one F law is much like the next.
    tiny = {"n": 5, "m": 2, "R": [1, 2], "x": act_out(LAWS["Pareto I"], [1, 2], rng)[0]}
    assert_law(section, "the pivot", tiny, T=total)
    scale = value(formula(section, "an unbiased estimator", T=total), **data)
    assert_mean(scale, TRUTH["theta"])

    # Moments of 1/T, by scipy, from the law just confirmed.
    one, two = map(stats.invgamma(5, scale=TRUTH["alpha"]).moment, [1, 2])
    unbiased = value(formula(section, "Unbiased shape"), m=6, T=1)
    assert unbiased * one == pytest.approx(TRUTH["alpha"])
    variance = value(formula(section, "Its variance"), m=6)
    assert variance == pytest.approx(unbiased**2 * (two - one**2))
    best = value(formula(section, "Least-MSE shape"), m=6, T=1)
    assert best == pytest.approx(TRUTH["alpha"] * one / two)


@covers([UNKNOWN_RATE], "the profile")
@pytest.mark.parametrize("scheme", ["Type I", "Type II", "Progressive"])
def test_the_lomax_profile(section, scheme):
    data = DESIGN | {"x": [0.2, 0.5, 1, 2, 4, 9], "C": 11}
    loglik = sp.sympify(derived("Lomax", scheme.lower()).loglik())
    shapes = np.linspace(0.1, 2, 20_000)
    top = value(loglik, alpha=shapes, T=11, **data).max()
    profile = formula(section, "the profile", T=time_on_test(scheme, "Lomax"))
    assert value(profile, **data) == pytest.approx(top)


@covers([UNKNOWN_RATE], "for the shape", "for the two together", "for the rate")
def test_the_lomax_information(section):
    found = derived("Lomax", "progressive")
    slope = read(re.search(r"\$v_i = (.+?)\$", SHEET)[1])
    for name, parameters in {
        "for the shape": ["alpha"],
        "for the two together": ["alpha", "beta"],
        "for the rate": ["beta"],
    }.items():
        assert_proved(found.information(*parameters), formula(section, name, v_i=slope))


@covers([UNKNOWN_RATE], "the pivot")
def test_the_pivot_for_the_rate(section, rng):
    failures, _ = act_out(LAWS["Lomax"], DESIGN["R"], rng)
    waits = np.diff(np.log1p(TRUTH["beta"] * failures), axis=0, prepend=0)
    totals = np.cumsum(np.array(AT_RISK)[:, None] * waits, axis=0)
    assert_law(section, "the pivot", DESIGN | {"T": totals})


@covers(["Binomial removals"], "Estimator", "Observed information")
def test_binomial_removals(section):
    p = S["p"]
    loglik = sp.log(p ** S["A"] * (1 - p) ** S["B"])
    assert_proved(sp.solve(loglik.diff(p), p)[0], formula(section, "Estimator"))
    assert_proved(-loglik.diff(p, 2), formula(section, "Observed information"))


@covers(["With no model"], "the Kaplan–Meier estimate", "Greenwood's formula")
def test_kaplan_meier_is_scipys(section):
    sample = stats.CensoredData([1, 2, 2, 5, 12], right=[3, 5, 8, 20, 20])
    curve = stats.ecdf(sample).sf
    survival = float(curve.evaluate(5))
    low = curve.confidence_interval().low.evaluate(5)
    error = (survival - low) / stats.norm.ppf(0.975)
    data = {"k": 3, "n": [10, 9, 6], "d": [1, 2, 1]}
    estimate = value(formula(section, "the Kaplan–Meier estimate"), **data)
    variance = value(formula(section, "Greenwood's formula"), **data)
    assert [estimate, variance] == pytest.approx([survival, (error / survival) ** 2])


@covers(["Late entry"], "the excess", "the price of a layer")
def test_losses_above_a_threshold(section):
    law, data = LAWS["Lomax"], {"sigma": 2.5, "d": 1, "u": 3, "w": 7}
    excess = value(formula(section, "the excess"), **data)
    assert excess == pytest.approx(law.sf(3 + 7) / law.sf(3))
    paid = law.expect(lambda loss: loss - 3, lb=3, ub=7) + 4 * law.sf(7)
    price = value(formula(section, "the price of a layer"), **data)
    assert price == pytest.approx(paid / law.sf(1))


@covers(
    ["Above a threshold"],
    "Hill's estimator",
    "Exact law",
    "Value passed with chance $p$",
)
def test_hill(section, rng):
    values = np.sort(LAWS["Pareto I"].rvs((20, REPLICATES), random_state=rng), axis=0)
    data = {"n": 20, "k": 5, "x": values[-5:], "u": values[-6]}
    hill = formula(section, "Hill's estimator")
    fitted, *_ = stats.pareto.fit(values[-5:, 0], floc=0, fscale=values[-6, 0])
    assert value(hill, **data)[0] == pytest.approx(fitted)
    assert_law(section, "Exact law", data, alpha_hat=hill)
    far = value(
        formula(section, "Value passed with chance $p$"), n=20, k=5, u=3, p=0.01
    )
    assert 5 / 20 * stats.pareto(TRUTH["alpha"], scale=3).sf(far) == pytest.approx(0.01)


@covers(["Planning"], "the failures needed")
@pytest.mark.parametrize("failures", [15, 95, 464])
def test_the_rule_for_failures_is_within_one(section, failures):
    low, high = stats.chi2(2 * failures - 2).interval(0.95)
    rule = value(formula(section, "the failures needed"), z=1.96, rho=high / low)
    assert 0 < failures - rule < 1


def weights(at_risk):
    """The checker wants limits on a product, so this one is read a factor at a time."""
    text = FORMULAS["Planning"]["the weights"]
    factor = read(text.removeprefix(r"\omega_j = \prod_{i \ne j} "))
    stages = set(range(1, len(at_risk) + 1))
    return [
        np.prod([value(factor, i=i, j=j, n=at_risk) for i in stages - {j}])
        for j in sorted(stages)
    ]


@covers(["Planning"], "the chance of overrunning", "the weights", "the mean duration")
def test_the_duration(section, rng):
    ends = act_out(LAWS["Lomax"], DESIGN["R"], rng)[0][-1]
    data = {"m": 6, "n": AT_RISK, "omega": weights(AT_RISK)}
    chance = formula(
        section, "the chance of overrunning", **{"S(x)": SURVIVAL["Lomax"]}
    )
    for deadline in [0.5, 1, 2]:
        assert_mean(ends > deadline, value(chance, t=deadline, **data))
    mean = value(formula(section, "the mean duration"), **data)
    assert_mean(1 + TRUTH["beta"] * ends, mean)


@covers(["The precision of a Lomax test"], "the moments", "the expected information")
def test_the_expected_information_of_a_lomax_test(section, rng):
    failures, _ = act_out(LAWS["Lomax"], DESIGN["R"], rng)
    moment, means = formula(section, "the moments"), {}
    for k, name in [(1, "A"), (2, "B")]:
        moments = [value(moment, i=i, k=k, n=AT_RISK) for i in range(1, 7)]
        for ages, expected in zip(failures, moments, strict=True):
            assert_mean((1 + TRUTH["beta"] * ages) ** -k, expected)
        means[name] = np.mean(moments)
    expected = value(formula(section, "the expected information"), m=6, **means)
    observed = sp.sympify(derived("Lomax", "progressive").information())
    on_logs = sp.diag(alpha, beta) * observed * sp.diag(alpha, beta)
    assert value(on_logs[0, 0], **DESIGN) == pytest.approx(expected[0, 0])
    for entry in [(0, 1), (1, 0), (1, 1)]:
        assert_mean(value(on_logs[entry], x=failures, **DESIGN), expected[entry])


@covers(
    ["The precision of a Lomax test"],
    "the variance for the shape",
    "the variance for a quantile",
)
def test_variances_by_the_delta_method(section):
    covariance = formula(section, "the expected information").inv()
    assert_proved(covariance[0, 0], formula(section, "the variance for the shape"))
    c, w = re.search(r"Put \$c = (.+?)\$ and \$w = (.+?)\$", SHEET).groups()
    variance = formula(section, "the variance for a quantile", w=read(w, c=read(c)))
    log_quantile = sp.log(formula("Lomax", "Quantile"))
    slopes = sp.Matrix([p * log_quantile.diff(p) for p in (alpha, beta)])
    data = {"m": 6, "A": 0.6, "B": 0.45, "q": np.array([0.3, 0.9])}
    expected = value((slopes.T * covariance * slopes)[0], **data)
    assert value(variance, **data) == pytest.approx(expected)


@covers(
    ["Prediction"], "the next failure", "the time that it exceeds", "a later failure"
)
def test_predictions_come_true(section, rng):
    failures, future = act_out(LAWS["Pareto I"], DESIGN["R"], rng)
    total = value(time_on_test(UNKNOWN_SCALE), x=failures, **DESIGN)
    pivots, data = np.log(future / failures[-1]) / total, {"N": 3, "nu": 5, "m": 6}
    for w in [0.05, 0.3]:
        chance = value(formula(section, "the next failure"), w=w, **data)
        assert_mean(pivots[0] > w, chance)
        third = {"k": 3, "n": [3, 2, 1], "omega": weights([3, 2, 1]), "w": w}
        chance = value(formula(section, "a later failure"), **third, **data)
        assert_mean(pivots[2] > w, chance)
    bound = formula(section, "the time that it exceeds")
    assert_mean(future[0] > value(bound, x=failures, T=total, p=0.2, **data), 0.2)


@covers(["Prediction"], "the predictive law")
def test_the_predictive_law_by_quadrature(section):
    def posterior(shape):  # prior times likelihood, for 5 spacings that add up to 4
        return stats.gamma.pdf(shape, 2, scale=1 / 1.5) * shape**5 * np.exp(-4 * shape)

    def mass(wait):  # three units must all outlast the wait
        return integrate.quad(lambda s: posterior(s) * np.exp(-3 * s * wait), 0, 40)[0]

    data = {"a": 2, "b": 1.5, "nu": 5, "T": 4, "N": 3, "d": 0.7}
    chance = value(formula(section, "the predictive law"), **data)
    assert chance == pytest.approx(mass(0.7) / mass(0))


def test_no_formula_goes_unchecked():
    listed = [(section, name) for section in FORMULAS for name in FORMULAS[section]]
    assert set(listed) == CHECKED
    rows = re.findall(r"(?m)^\|.*\$ \|$", SHEET)
    assert len(listed) == len(rows) + SHEET.count("$$") / 2
