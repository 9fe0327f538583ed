"""Each question against right and wrong answers, marked in this process."""

import json
import math
import re
from functools import cache
from pathlib import Path

import pytest
import sympy as sp
from grading.attempts import Attempt
from grading.course import HIDDEN, read_assignment, read_course
from grading.examiner import Examiner
from grading.marker import Marker
from grading.notebooks import Work
from grading.results import RIGHT, STOPPED, UNANSWERED, WRONG, Part, Result
from grading.rows import make_row
from grading.submissions import Submission

from paretolab.coursework import check_choice, check_formula, check_result
from paretolab.coursework.answers import value_at
from paretolab.symbolic._parsing import TooSlowToRead

COURSE = read_course()
FIXTURES = Path(__file__).with_name("fixtures")
ANSWERS = re.findall(
    r"(?ms)^=== (\d) Q(\d) (\d) (.*?)\n(.*?)(?=^===|\Z)",
    (FIXTURES / "answers.txt").read_text("utf-8"),
)
QUESTIONS = [(name, k) for name, a in COURSE.items() for k in range(len(a.questions))]


@cache
def model_answer(name, number):
    cells = json.loads(COURSE[name].source.read_text("utf-8"))["cells"]
    key = COURSE[name].questions[number].cells[-2]
    return "".join(next(cell["source"] for cell in cells if cell["id"] == key))


def marked(name, number, code, edition=2):
    """The parts of that question, and the namespace of its answer."""
    answers, news = {}, []
    examiner = Examiner(COURSE[name], edition, answers, news.append)
    exec(code, answers)
    examiner.examine(number)
    return [Part(**part) for part in news[-1]["parts"]], answers


@pytest.mark.parametrize(
    ("assignment", "question", "deserved", "words", "code"),
    ANSWERS,
    ids=[f"{a}-Q{q}-{words}" for a, q, _, words, _ in ANSWERS],
)
def test_answer(assignment, question, deserved, words, code, capsys):
    name, number = f"assignment{assignment}", int(question) - 1
    parts, answers = marked(name, number, f"{model_answer(name, number)}\n{code}")
    assert sum(part.earned for part in parts) == int(deserved), parts
    for part in parts:
        assert part.outcome != WRONG or part.expected != part.gave

    # The student's check must not fail a right answer, nor pass a wrong one unforeseen.
    check = COURSE[name].questions[number]
    exec(HIDDEN.sub("", check.check), answers)
    said = capsys.readouterr().out
    passed = all(re.match("The check passed|You chose", s) for s in said.splitlines())
    assert passed == (int(deserved) == check.marks or "(passes the check)" in words), (
        said
    )


@pytest.mark.parametrize(("name", "number"), QUESTIONS)
def test_every_question_meets_several_answers_of_each_kind(name, number):
    most = COURSE[name].questions[number].marks
    marks = [int(a[2]) for a in ANSWERS if a[:2] == (name[-1], str(number + 1))]
    assert marks.count(most) >= 3 and sum(mark < most for mark in marks) >= 3


@pytest.mark.parametrize(("name", "number"), QUESTIONS)
def test_no_answer_is_unanswered_and_the_parts_add_up(name, number):
    parts, _ = marked(name, number, "")
    assert {part.outcome for part in parts} == {UNANSWERED}
    stated = re.findall(r"marks=(\d)", COURSE[name].questions[number].check)
    assert [part.marks for part in parts] == list(map(int, stated))


@pytest.mark.parametrize(
    ("estimate", "outcome"),
    [(0.240, RIGHT), (0.160, RIGHT), (0.241, WRONG), (0.159, WRONG), (math.nan, WRONG)],
)
def test_a_simulation_has_four_and_a_half_standard_errors_in_every_setting(
    estimate, outcome
):
    """At 0.2, with 2,000 replicates, that is 4.5 * sqrt(0.00008) = 0.04025."""
    news = []
    mark = Marker({"guess": lambda said, replicates, rng: said}, news.append)
    cases = [({"said": 0.5}, 0.5), ({"said": estimate}, 0.2)]
    mark.simulation("guess", cases, marks=3)
    assert news[-1].outcome == outcome


def test_the_first_edition_is_not_marked_on_what_it_did_not_ask():
    code = "index_variance = 1 / (lam**2 * (m - 1))"
    (part,), _ = marked("assignment3", 1, code, edition=1)
    assert (part.outcome, part.marks) == (RIGHT, 3)
    assert [part.earned for part in marked("assignment3", 1, code)[0]] == [0, 2]


def test_reused_names_cannot_harm_the_marker():
    reuse = "n = m = p = sp = np = mark = points = right = stats = None"
    parts, _ = marked("assignment4", 2, f"{model_answer('assignment4', 2)}\n{reuse}")
    assert [part.outcome for part in parts] == [RIGHT]


def test_the_input_in_the_feedback_can_be_pasted():
    code = f"{model_answer('assignment3', 3)}\nmodel = ratio_interval"
    parts, answers = marked(
        "assignment3", 3, f"{code}\nratio_interval = lambda *a: (1, 2)"
    )
    low, _ = eval(parts[0].given.replace("ratio_interval", "model"), answers)
    assert float(parts[0].expected) == pytest.approx(low, rel=1e-5)
    assert parts[0].gave == "1"


def test_a_function_that_raises_or_exits_is_reported_with_its_input():
    for body, error in {
        "1 / 0": "ZeroDivision",
        "__import__('sys').exit()": "SystemExit",
    }.items():
        (part,), _ = marked("assignment2", 3, f"standardised = lambda *a: {body}")
        assert error in part.why and "printed=2.1" in part.given
        assert part.earned == 0 and part.outcome != STOPPED
        # (2.1 - 16/7) / (16/7) * sqrt(6 * 200), by hand
        assert float(part.expected) == pytest.approx(-2.81458, abs=1e-5)


def test_text_that_cannot_be_read_is_shown_to_the_lecturer():
    parts, _ = marked("assignment2", 0, 'p_fail = "1 - exp(-alpha * c"')
    work = Work(COURSE["assignment2"], [], edition=2)
    one = Submission("assignment2", [Attempt("a.ipynb", (), work)])
    row = make_row(one, {work.digest: Result({"Q1": parts})}, work.assignment)
    assert row["Q1"] == "0" and "a formula in Q1 could not be read" in row["status"]


def test_text_that_the_reader_has_no_time_for_is_undecided(monkeypatch):
    def out_of_time(*_):
        raise TooSlowToRead("The formula could not be read in time.")

    monkeypatch.setattr("paretolab.coursework.answers.members_of", out_of_time)
    (part,), _ = marked("assignment2", 0, 'p_fail = "1 - exp(-alpha * c / 7)"')
    assert part.outcome == STOPPED


def test_a_check_of_plain_assertions_is_all_or_nothing(tmp_path):
    notebook = json.loads(COURSE["assignment2"].source.read_text("utf-8"))
    check = next(cell for cell in notebook["cells"] if cell["id"] == "a2-q1-check")
    check["source"] = (
        "### BEGIN HIDDEN TESTS\nassert p_fail == 1, 'No.'\n### END HIDDEN TESTS"
    )
    (tmp_path / "own.ipynb").write_text(json.dumps(notebook))
    answers, news = {}, []
    examiner = Examiner(
        read_assignment(tmp_path / "own.ipynb"), 2, answers, news.append
    )
    for answers["p_fail"] in (1, 2):
        examiner.examine(0)
    assert [Part(**one["parts"][0]).earned for one in news] == [3, 0]


def test_values_agree_with_sympy_s_own_substitution(rng):
    x, (i, j, m) = sp.IndexedBase("x"), sp.symbols("i j m", integer=True)
    formula = sp.Sum(sp.Product(1 + sp.log(x[j]), (j, 1, i)) / x[i], (i, 1, m))
    for size in range(1, 5):
        values = rng.uniform(1, 5, size).tolist()
        entries = {x[k]: value for k, value in enumerate(values, 1)}
        direct = formula.subs(m, size).doit().doit().subs(entries)
        assert value_at(formula, {"m": size, "x": values}) == pytest.approx(
            float(direct)
        )
    assert math.isnan(value_at(sp.log(m - 3), {"m": 2}))


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        (..., "no answer here yet"),
        ("", "no answer here yet"),
        ([], "holds 0"),
        ("n / (2", "cannot be checked"),
        (lambda n: n, "not this function"),
        (sp.Symbol("q"), "This has no value: q"),
        ("n + 1", "you have 5, and it should be 2. Halve it."),
    ],
)
def test_the_check_says_what_is_amiss(answer, said, capsys):
    check_formula(answer, at={"n": 4}, gives=2, hint="Halve it.")
    assert said in capsys.readouterr().out


def test_the_other_checks_say_what_is_amiss(capsys):
    check_result((1, 2, 3), gives=(1, 2))
    check_result("many", gives=1)
    check_choice(4, among=[1, 2, 3])
    said = capsys.readouterr().out
    assert "2 numbers are wanted, not 3" in said and "not 'many'" in said
    assert "Choose one of 1, 2, 3" in said
