"""`review`. The short derivations here can each be checked by hand."""

import builtins
import random
import re
from functools import cache

import pytest
from formula_cases import derivations

from paretolab.symbolic import derive, review
from paretolab.symbolic._parsing.passages import passages


@pytest.mark.parametrize("case", derivations(), ids=str)
def test_marks_each_step_of_a_whole_derivation(case):
    steps = case.review()
    wrong = [
        (step.status, step.text)
        for step in steps
        if step.status not in ("given", "agrees")
    ]
    expected = [("differs", case.first_slip)] * bool(case.first_slip)
    expected += [("follows", piece) for piece in case.carried_into]
    assert [status for status, _ in wrong] == [status for status, _ in expected], steps
    assert all(
        piece in text for (_, piece), (_, text) in zip(expected, wrong, strict=True)
    )
    assert all(case.text[slice(*step.span)] == step.text for step in steps)


@cache
def exponential(scheme="complete"):
    return derive(r"f(x) = \lambda e^{-\lambda x}", ["lambda"], scheme)


def marks(text, model=None, **options):
    model = None if "parameters" in options else model or exponential()
    return " ".join(step.status for step in review(text, model, **options))


LOGLIK = r"$\ell = n\ln\lambda - \lambda\sum x_i$"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        # A slip, what follows from it, and a second slip.
        (
            r"$\ell = \ln\lambda - \lambda\sum x_i$, "
            r"$\ell' = 1/\lambda - \sum x_i$, $\ell'' = 1/\lambda^2$",
            "differs follows differs",
        ),
        (
            r"$\ell' = n/\lambda + \sum x_i = 0$, so $\hat\lambda = -n/\sum x_i$",
            "differs follows",
        ),
        (
            r"$\ell' = 0$, so $\lambda = n\sum x_i$, and $\hat\lambda = n^2 \bar x$",
            "agrees differs follows",
        ),
        (r"$f(x) = e^{-\lambda x}$, so $L = e^{-\lambda\sum x_i}$", "differs follows"),
        (
            r"$I = 2n/\lambda^2$, so $Var(\hat\lambda) \approx \lambda^2/(2n)$",
            "differs follows",
        ),
        # A score must hold everywhere, though it is then set to zero.
        (r"$\ell' = n - \lambda\sum x_i = 0$", "differs"),
        (r"$\ell' = 0 \Rightarrow n - \lambda\sum x_i = 0$", "agrees agrees"),
        (r"$\ell''(\lambda) = -(\sum x_i)^2/n$", "differs"),
        (r"$\ell''(\hat\lambda) = -(\sum x_i)^2/n$", "agrees"),
        (r"$\ell(\hat\lambda) - \ell(\lambda) = \hat\lambda - \lambda$", "differs"),
        (r"$\ell'' = -n/\lambda^2 > 0$", "differs"),
        (r"$L \propto e^{-\lambda\sum x_i} (2\lambda)^n$", "agrees"),
        (r"$L \propto e^{-2\lambda\sum x_i} \lambda^{2n}$", "differs"),
        # Definitions, before and after their use, and a new parameter.
        (r"$\hat\lambda = n/T$, where $T = \sum x_i$", "agrees given"),
        (r"Let $S = \sum x_i$. Then $\hat\lambda = S/n$.", "given differs"),
        (
            r"With $\lambda = 1/\theta$, $\hat\theta = \bar x$ and $I(\theta) = n/\theta^2$",
            "given agrees agrees",
        ),
        (r"$\hat\lambda_{MOM} = 2/\bar x$", "given"),
        # What is not read, or not known, never passes and does not stop the rest.
        (rf"$\ell = \foo$, and {LOGLIK}", "unread agrees"),
        (r"$\ell' = \foo = n/\lambda - \sum x_i$", "unread"),
        (r"$\ell' = \foo = n/\lambda + \sum x_i$", "differs"),
        (r"$\ell' = w/\lambda - \sum x_i$", "unread"),
        (r"$E[\hat\lambda] = n\lambda/(n-1)$", "undecided"),
        (r"$Var(\hat\lambda) = \frac{n^2\lambda^2}{(n-1)^2(n-2)}$", "undecided"),
        (r"the variance of $\hat\lambda = \lambda^2/n$", "unread"),
        # Numbers for the data.
        (
            r"$n = 4$, $\bar x = 3$, $\hat\lambda = 0.333$, $\hat\lambda = 0.5$",
            "given given agrees differs",
        ),
        (r"$\hat\lambda = 1/\bar x = 0.25$", "undecided"),
        (
            r"$\ell = 4\ln\lambda - 12\lambda$, so $\hat\lambda = 1/3$",
            "undecided agrees",
        ),
        (
            r"$\ell' = n/\lambda - \sum x_i$ $$= 3/\lambda - 4.81$$ so $\hat\lambda = 0.624$",
            "agrees undecided agrees",
        ),
        (
            r"$\sum x_i = 9 \cdot 10^5$, $n = 3$, $\hat\lambda = 1/200000$",
            "given given differs",
        ),
        (r"$f(x) = 3\lambda e^{-\lambda x}$", "differs"),
        # Fonts, markup and reasons between the rows.
        (r"$\ln\mathcal{L}(\lambda) = n\ln\lambda - \lambda n\overline{x}$", "agrees"),
        (r"$\ln L'(\lambda) = \frac n{\lambda} - \sum x_i$", "agrees"),
        (r"$\hat\lambda^2 = \overline{x^2}/(\overline{x^2} \bar x^2)$", "agrees"),
        (r"$f(x) = \lambda e^{-\lambda x} I(x > 0)$", "agrees"),
        (r"$f(x) = \lambda e^{-\lambda x} I(x < 0)$", "unread"),
        (r"$H = E[\ell''] = -n/\lambda^2$", "agrees"),
        (
            r"$$\ell' = n/\lambda - n\bar x$$ as $\bar x = \sum x_i/n$, $$= U$$",
            "agrees agrees agrees",
        ),
        # What may be about something else is never called wrong.
        (r"$f_{X_{(1)}}(x) = n\lambda e^{-n\lambda x}$", "unread"),
        (r"$F(x) = 0$ for $x < 0$", "unread"),
        # One observation, and a formula with no left side.
        (
            r"$\ell = \ln\lambda - \lambda x$, $\ell'' = -1/\lambda^2$, $E[X] = 1/\lambda$",
            "agrees agrees agrees",
        ),
        (r"n/\lambda - \sum x_i", "agrees"),
        (r"n/\lambda + \sum x_i", "unread"),
    ],
)
def test_marks(text, expected):
    assert marks(text) == expected


def test_a_step_that_follows_names_its_slip():
    steps = review(
        rf"{LOGLIK}, $\ell' = 1/\lambda - \sum x_i$, $\ell'' = -1/\lambda^2$",
        exponential(),
    )
    assert steps.first_slip is steps[1] and steps[2].follows_from == 1
    assert "factor n is missing" in str(steps[1].verdict.slip)


def test_a_derivative_holds_the_new_parameter_fixed():
    weibull = derive("exp(-(x/s)^k)", "s k", "complete")
    start = r"Put $a = s^{-k}$. Then $\ell(a, k) = n\ln(ak) + (k-1)\sum\ln x_i - a\sum x_i^k$, "
    score = r"$\partial\ell/\partial k = n/k + \sum\ln x_i - a\sum x_i^k"
    assert marks(rf"{start}{score}\ln x_i$", weibull) == "given agrees agrees"
    assert marks(rf"{start}{score}$", weibull) == "given agrees differs"


def test_an_estimate_on_the_boundary_is_the_nearest_time():
    with pytest.warns(UserWarning):
        pareto = derive("(c/x)^a", "a c", "complete")
    text = r"$\hat c = \min_i x_i$, $\hat a = n/\sum\ln(x_i/\hat c)$, $\hat c = \bar x$"
    assert marks(text, pareto) == "agrees agrees differs"


def test_prose_or_where_says_what_a_letter_means():
    text, model = r"$\hat\lambda = k/\sum x_i$", exponential("random")
    (step,) = review(text, model)
    assert (
        step.refusal.name == "k" and "the number of failures" in step.refusal.meanings
    )
    assert marks(text, model, where={"k": "the number of failures"}) == "agrees"
    assert marks(f"Let $k$ be the number of deaths. Then {text}", model) == "agrees"
    assert (
        marks(f"Let $k$ be the number of censored units. Then {text}", model)
        == "differs"
    )


@pytest.mark.parametrize(
    ("prose", "count"),
    [
        ("There are $r$ failures and $m$ censored times.", "(n - m)"),
        (r"Let $\delta_i = 1$ if unit i is censored.", r"\sum(1 - \delta_i)"),
        (r"Let $\delta_i = 1$ if it is not censored.", r"\sum\delta_i"),
        (r"Here $\delta_i$ is 1 for a death and 0 if censored.", r"\sum\delta_i"),
    ],
)
def test_prose_overrides_a_letter_s_usual_meaning(prose, count):
    text = rf"{prose} So $\hat\lambda = \frac{{{count}}}{{\sum x_i}}$."
    assert review(text, exponential("random"))[-1].status == "agrees"


def test_one_observation_does_not_excuse_a_lost_n():
    text = rf"$\ell = \ln\lambda - \lambda x$, {LOGLIK}, $\ell'' = -1/\lambda^2$"
    assert marks(text) == "agrees agrees differs"


def test_a_special_case_ends_with_its_sentence():
    weibull, estimator = (
        derive("exp(-a x^k)", "a k", "complete"),
        r"$\hat a = n/\sum x_i$",
    )
    text = f"If $k = 1$ then {estimator}. In general {estimator}."
    assert marks(text, weibull) == "given agrees differs"


def test_a_ratio_of_two_multiples_of_the_score_is_not_zero():
    ratio = r"\frac{n/\lambda - \sum x_i}{n - \lambda\sum x_i}"  # it is 1/λ
    assert marks(r"$n - \lambda\sum x_i = 0$") == "agrees"
    assert marks(f"${ratio} = 0$") == "undecided"


def test_a_counterexample_shows_no_other_data_than_the_text_s():
    slip = review(
        r"The times are 1, 2, 5. $\ell' = 3/\lambda - 9$", exponential()
    ).first_slip
    assert list(map(str, slip.verdict.counterexample)) == ["lambda"]


@pytest.mark.parametrize(
    ("power", "status"),
    [("(k - 1)", "agrees"), ("k", "agrees"), ("(k + 1)", "differs")],
)
def test_a_constant_may_be_dropped_but_not_changed(power, status):
    text = rf"$\ell = n\ln(ak) + {power}\sum\ln x_i - a\sum x_i^k$"
    assert marks(text, derive("exp(-a x^k)", "a k", "complete")) == status


def test_with_no_model_the_text_s_own_functions_serve():
    text = r"$S(t) = e^{-at}$, so $L = \prod f(t_i) = a^n e^{-a\sum t_i}$ and $\hat a = \bar t$"
    assert marks(text, parameters=["a"]) == "given agrees differs"


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        (["x = 1"], {}, "either a model"),
        (["Only words."], {"parameters": ["a"]}, "no equation"),
        (["a = 1 " * 4000], {"parameters": ["a"]}, "limit is 20,000"),
        (["$a = 1$, " * 201], {"parameters": ["a"]}, "limit is 200"),
        (["$\frac{1}{a} = 1$"], {"parameters": ["a"]}, "control character"),
        ([None], {"parameters": ["a"]}, "must be a string"),
    ],
)
def test_refusals(arguments, options, cause):
    with pytest.raises(ValueError, match=cause):
        review(*arguments, **options)


def test_a_step_that_time_does_not_reach_is_undecided():
    steps = review(f"{LOGLIK}, " * 30, exponential(), seconds=1e-4)
    assert steps[-1].status == "undecided" and "Time ran out" in steps[-1].notes[0]


def test_progress_is_reported_step_by_step():
    seen = []
    review(f"{LOGLIK}, {LOGLIK}", exponential(), report=seen.append)
    assert [sum(step.checked for step in so_far) for so_far in seen] == [0, 1, 2]


def test_a_macro_cannot_grow_without_bound():
    text = r"\newcommand{\grow}{\grow\grow} $\ell = \grow$ " + LOGLIK
    assert marks(text) == "unread agrees"


def test_text_is_never_run(monkeypatch):
    text = LOGLIK + "\nl = __import__('os').getcwd()\nU = lambda.func"
    assert marks(text) == "agrees unread unread"  # which does the lazy imports
    run = []
    for name in ("eval", "exec", "compile"):
        monkeypatch.setattr(builtins, name, lambda *given, **_: run.append(given))
    marks(text)
    monkeypatch.undo()
    assert not run


PIECES = r"""$ $ $$ \[ \] \( \) \\ & = = = + - ( ) { } [ ] , . ; where and so \quad \Rightarrow
\begin{align} \end{align} \begin{pmatrix} \end{pmatrix} \begin{cases} \end{cases} \text{ \ell
L I U f(x) \hat\lambda \lambda n x_i \sum \prod \ln \frac \partial d/d ' ^ _ 0 1 2.5 T E Var
\dots < \propto \approx % ` ** \newcommand{\a} #1 \a \tag{1} (1) | \nabla \boxed""".split()
PIECES += ["\n", "\n\n"]


def scrambled(draws):
    """Random pieces, or a real derivation with some of it cut out or put in."""
    if draws.random() < 0.5:
        return draws.choice(["", " "]).join(
            draws.choices(PIECES, k=draws.randint(1, 40))
        )
    text = draws.choice(derivations()).text
    for _ in range(draws.randint(1, 5)):
        place = draws.randrange(len(text))
        text = text[:place] + draws.choice(PIECES) + text[place + draws.randint(0, 8) :]
    return text


def test_any_text_is_cut_into_steps_in_order():
    draws, count = random.Random(0), 0
    for _ in range(1500):
        text = scrambled(draws)
        ends = [
            end for passage in passages(text) for end in (passage.start, passage.end)
        ]
        assert ends == sorted(ends) and all(0 <= end <= len(text) for end in ends), text
        count += len(ends)
    assert count > 3000


def test_any_short_text_gets_marks_or_is_refused():
    draws, seen = random.Random(1), set()
    for _ in range(300):
        text = " ".join(draws.choices(PIECES, k=draws.randint(3, 9)))
        if passages(text):
            seen |= {step.status for step in review(text, exponential())}
    assert {"unread", "given"} <= seen


@pytest.mark.parametrize("case", derivations()[:3], ids=str)
def test_the_layout_of_the_source_does_not_change_the_steps(case):
    def steps(text):
        return ["".join(passage.text.split()) for passage in passages(text)]

    assert steps(case.text.replace("\n", "\r\n")) == steps(case.text)
    assert steps(re.sub(r"([=+]|\\\\)", r" \1 ", case.text)) == steps(case.text)
