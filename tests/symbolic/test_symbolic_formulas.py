"""Whole formulas, as papers print them. Each file says where its verdicts came from."""

import pytest
from formula_cases import cases, notations


@pytest.mark.parametrize(
    "case", [*cases("corpus"), *cases("other-styles"), *cases("sources")], ids=str
)
def test_gets_the_true_verdict(case):
    verdict = case.verdict()
    assert verdict.status == case.truth, verdict
    assert len(verdict._repr_markdown_()) < 2500


# These two get a question: one has a macro with no definition, and the other names an
# entry of the information that is not the one asked about.
ASKED = {r"\nobs": "newcommand", r"{\partial c^2}": "second derivative in c"}


@pytest.mark.parametrize("case", list(notations()), ids=lambda case: case.text[:40])
def test_reads_each_kind_of_notation(case):
    questions = [question for piece, question in ASKED.items() if piece in case.text]
    if questions:
        with pytest.raises(ValueError, match=questions[0]):
            case.verdict()
    else:
        assert case.verdict().status == case.truth
