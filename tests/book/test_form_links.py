"""The links by which the lessons open the form, with a model and a text filled in."""

import json
import re
from urllib.parse import unquote

import nbformat
import pytest
from publishing.form.answers import answer
from publishing.pages import notebooks

DERIVATIONS = [page for page in notebooks() if page.stem.endswith("derivation")]


@pytest.mark.parametrize("page", DERIVATIONS, ids=lambda p: f"{p.parent.name}/{p.stem}")
def test_a_derivation_opens_the_form_on_steps_that_are_proved(page):
    text = "\n".join(cell.source for cell in nbformat.read(page, 4).cells)
    fragments = re.findall(r"check-a-formula\.md#([^)]*=[^)]*)\)", text)
    assert fragments
    for fragment in fragments:
        pairs = (pair.split("=", 1) for pair in fragment.split("&"))
        fields = {name: unquote(value) for name, value in pairs}
        headline = json.loads(answer(json.dumps(fields)))["blocks"][0]
        assert headline["status"] == "agrees", headline
