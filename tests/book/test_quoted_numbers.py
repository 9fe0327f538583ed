"""The numbers in the book's text are those that its code computes."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from publishing.quoted import faults, held_pages, numbers


@pytest.mark.parametrize(
    "page", held_pages(), ids=lambda p: f"{p.parent.name}/{p.stem}"
)
def test_the_text_has_the_computed_numbers(page):
    assert faults(page) == []


@pytest.mark.parametrize(
    ("text", "quantities"),
    [
        ("It covers 93.8% of 1,377, or $12{,}000$.", {"93.8", "1377", "12000"}),
        (r"By (2.12), $\chi^2_{24} = 36.4 \tag{2.13}$", {"36.4"}),
        ("See [Hill (1975)](#cite-hill1975), Table 12 and chapters 2 to 5.", set()),
        ("[The 34 failures](#plan-34) cost `n=40`.", {"34"}),
        (r"$\ln(1.5) = 0.405$", {"1.5", "0.405"}),
    ],
)
def test_a_quantity_is_told_from_a_reference(text, quantities):
    assert numbers(text) == quantities


def quoted(printed, code="print(f'{bias:.2f}')"):
    output = new_output("stream", text=printed)
    return new_code_cell(code, outputs=[output], metadata={"tags": ["quoted"]})


@pytest.fixture
def faults_of(tmp_path):
    def faults_of(*cells):
        cells = [new_markdown_cell(c) if isinstance(c, str) else c for c in cells]
        nbformat.write(new_notebook(cells=cells), tmp_path / "lesson.ipynb")
        return " ".join(faults(tmp_path / "lesson.ipynb"))

    return faults_of


def test_a_changed_digit_is_reported_from_both_sides(faults_of):
    assert faults_of("The bias is 0.23.", quoted("0.23")) == ""
    found = faults_of("The bias is 0.28.", quoted("0.23"))
    assert "0.28 is not computed" in found and "0.23 is computed, but" in found


def test_a_result_that_becomes_another_of_the_page_s_is_missed_in_its_place(faults_of):
    assert "0.23 is computed" in faults_of("0.54 and 0.54", quoted("0.23 0.54"))


def test_a_result_serves_its_own_passage_and_an_input_the_whole_page(faults_of):
    first = "Of 40 units, 0.23.", quoted("0.23\ngiven: 40")
    assert faults_of(*first, "Again take 40.") == ""
    assert "0.23 is not computed" in faults_of(*first, "Again 0.23.")


def test_an_input_that_has_left_the_text_is_reported(faults_of):
    assert "40 is listed as given" in faults_of("Some units.", quoted("given: 40"))


def test_a_lone_digit_is_held_once_it_is_printed(faults_of):
    assert faults_of("It expects 7.") == ""
    assert "4 is computed" in faults_of("It expects 7.", quoted("4"))


def test_a_caption_is_text(faults_of):
    figure = new_code_cell(metadata={"mystnb": {"figure": {"caption": "It is 0.28."}}})
    assert "0.28 is not computed" in faults_of(figure)


@pytest.mark.parametrize("code", ["print('0.23')", "print(f'0.23 {n}')", "print(0.23)"])
def test_a_result_may_not_be_typed(faults_of, code):
    assert "is typed" in faults_of("The bias is 0.23.", quoted("0.23", code))
