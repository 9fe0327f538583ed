"""Both sides of an equation count. Each verdict here can be had by hand in a line or two."""

import pickle

import pytest
import sympy as sp

from paretolab.coursework import check_formula
from paretolab.symbolic import check, compare, derive

a, z = sp.symbols("a z", positive=True)
n = sp.Symbol("n", integer=True, positive=True)
TRIANGLE = n * (n + 1) / 2


@pytest.mark.parametrize(
    ("derived", "printed", "status"),
    [
        (TRIANGLE, r"\sum_{i=1}^n i = n(n+1)/2", "agrees"),
        (TRIANGLE, r"\sum_{i=1}^n i^7 = n(n+1)/2", "differs"),
        (TRIANGLE, r"n^2 = n(n+1)/2", "differs"),
        (n / 2, "x = n/2 = n/3", "differs"),
        (n / 2, "n/2 = 0", "differs"),
        (2 * z, "z = 2z", "differs"),
        (1 / a, r"\int_0^\infty e^{-au}\,du = 1/a", "agrees"),
        (1 / a, r"\int_0^\infty u e^{-au}\,du = 1/a", "differs"),
        (1 / a, r"\frac{d}{da} \ln(2a) = 1/a", "agrees"),
        (1 / a, r"\frac{d}{da} \ln(a^2) = 1/a", "differs"),
        (sp.exp(a), r"\lim_{k \to \infty} (1 + a/k)^k = e^a", "agrees"),
        (sp.exp(a), r"\lim_{k \to \infty} (1 - a/k)^k = e^a", "differs"),
        (z / 3, r"y = z/3 \approx z/4", "undecided"),
    ],
)
def test_a_left_side_is_evaluated(derived, printed, status):
    assert compare(derived, printed).status == status


@pytest.mark.parametrize(
    "left",
    [
        r"\sum_{i=1}^n w_i",
        "w + 1",
        "2w",
        "n w",
        r"\ln(w + n)",
        "n^w",
        "n(w + 1)",
        "v/w",
    ],
)
def test_a_left_side_that_cannot_be_evaluated_is_refused(left):
    with pytest.raises(ValueError, match="not a known name"):
        compare(TRIANGLE, f"{left} = n(n+1)/2")


@pytest.mark.parametrize(
    "left",
    ["U", r"\hat\alpha_{ML}", "S(x)", "P(X > x)", r"E[X^k]", r"\text{half-width}"],
)
def test_a_plain_name_is_a_label_and_is_said_to_be(left):
    verdict = compare(TRIANGLE, f"{left} = n(n+1)/2")
    assert verdict and "taken as a label" in verdict.notes[-1]


def test_a_mark_says_what_it_does_not_cover():
    unbound = check(n / a, r"\frac{\partial\ell}{\partial a} = n/a")
    assert "left side taken as a name" in unbound._repr_markdown_()
    assert (
        "approximation is not checked"
        in check(n / a, r"V \approx n/a")._repr_markdown_()
    )
    where = {r"\ell": n * sp.log(a)}
    bound = check(n / a, r"\frac{\partial\ell}{\partial a} = n/a", where=where)
    assert "name" not in bound._repr_markdown_()
    assert not compare(n / a, r"-\frac{\partial\ell}{\partial a} = n/a", where=where)


def test_check_lets_a_notebook_run_past_unknown_names_but_gives_no_mark():
    with pytest.warns(UserWarning, match="left could not be shown"):
        assert check(z * a, r"z \sqrt{V} = z a").status == "undecided"
    with pytest.raises(ValueError, match="not a known name"):
        check(z * a, r"z \sqrt{V} = z a^2")
    with pytest.raises(AssertionError):
        check(z * a, r"z \sqrt{a} = z a")


@pytest.mark.parametrize(
    ("answer", "passes"),
    [
        ("x = n/2 = 2n/4", True),
        (r"x = n/2 \approx 3.5", True),
        ("x = n/2 = n/3", False),
        ("x = n/3 = n/2", False),
        ("n/3 = n/2", False),
        ("x = n/2 = 0", False),
        (sp.Eq(sp.Symbol("x"), n / 2), True),
        (sp.Eq(n / 3, n / 2, evaluate=False), False),
    ],
    ids=str,
)
def test_every_member_of_a_student_s_answer_counts(answer, passes, capsys):
    check_formula(answer, at={"n": 7}, gives=3.5)
    assert ("The check passed" in capsys.readouterr().out) == passes


# With v = s², the log-likelihood is -n ln v - ∑x²/(2v), and E[x²] = 2v.
@pytest.mark.parametrize(
    ("printed", "status"),
    [
        ("I(s) = 4n/s^2", "agrees"),
        ("I(s^2) = n/s^4", "agrees"),
        ("I(s^2) = 4n/s^2", "differs"),
        (r"I(\ln s) = 4n", "agrees"),
        ("I_1(s) = 4/s^2", "agrees"),
        ("I(s) = 4/s^2", "differs"),
        (r"\operatorname{Var}(\hat s^2) \approx s^4/n", "agrees"),
        (r"\operatorname{Var}(\hat s) \approx s^4/n", "differs"),
        (r"E\left[\frac{\partial^2\ell}{\partial s^2}\right] = 4n/s^2", "differs"),
    ],
)
def test_an_information_is_for_the_parameter_that_is_named(printed, status):
    rayleigh = derive("exp(-x^2/(2 s^2))", ["s"], "complete")
    assert compare(rayleigh.expected_information("s"), printed).status == status


@pytest.fixture(scope="module")
def score():
    return derive("exp(-a x)", ["a"], "random").score("a")


def test_an_unknown_letter_gets_a_question_that_where_answers(score):
    with pytest.raises(ValueError, match="Is k the number of failures") as asked:
        compare(score, r"k/a - \sum x_i")
    question = pickle.loads(pickle.dumps(asked.value))
    answers = {
        meaning: compare(
            score, r"k/a - \sum x_i", where={question.name: meaning}
        ).status
        for meaning in question.meanings
    }
    assert answers.pop("the number of failures") == "agrees"
    assert set(answers.values()) == {"differs"}
    assert compare(score, r"k/a - \sum x_i, where k is the number of deaths")


def test_an_obvious_reading_is_stated_and_never_refutes(score):
    verdict = compare(score, r"\sum (\delta_i/a - z_i)")
    assert verdict and "z_i was read as the times." in verdict.notes
    with pytest.raises(ValueError, match="Is z_i the times"):
        compare(score, r"\sum (\delta_i/a + z_i)")


def test_print_with_two_readings_differs_only_if_both_fail():
    score = derive("exp(-a x^2/2)", ["a"], "complete").score("a")
    verdict = compare(score, r"n/a - 1/2 \sum x_i^2")
    assert verdict and any("above the line" in note for note in verdict.notes)
    assert compare(score, r"n/a - 1/3 \sum x_i^2").status == "differs"


def test_t_0_may_be_the_end_of_the_test_and_is_never_zero_in_silence():
    estimator = derive("exp(-a x)", ["a"], "type I").estimator("a")
    assert compare(estimator, r"m/(t_1 + \dots + t_m + (n - m) t_0)")
    with pytest.raises(ValueError, match="Is t_0"):
        compare(estimator, r"m/(t_1 + \dots + t_m + n t_0)")


def test_a_constant_in_one_member_does_not_excuse_a_slip_in_the_next():
    loglik = derive("exp(-a x^2)", ["a"], "complete").loglik()
    kernel = r"\ell = n \ln a - a \sum x_i^2"
    assert compare(loglik, kernel).up_to_constant
    assert not compare(loglik, rf"{kernel} = \ln a - a \sum x_i^2").up_to_constant
    assert compare(loglik, r"L = n! (2a)^n e^{-a \sum x_i^2} \prod x_i")


def test_another_parameter_s_equation_is_not_this_one_s():
    model = derive("exp(-a x^b)", "a b", "complete")
    assert compare(model.equation("b"), r"n = a \sum x_i^b").status == "differs"
