"""Answer the form's requests. This runs in the browser, beside sympy and paretolab.

An answer holds the blocks of ``paretolab.symbolic._printing``, as JSON. The page sets
their text as text, so nothing that the user typed is ever taken as markup.
"""

import json
import re
import warnings
from functools import lru_cache
from itertools import combinations_with_replacement
from typing import Any

from paretolab.symbolic import Model, compare, derive
from paretolab.symbolic._printing.blocks import words
from paretolab.symbolic._printing.render import as_json

Answer = dict[str, Any]


def answer(request: str) -> str:
    """JSON to JSON. A request with a formula gets a verdict; one without, a derivation."""
    asked = json.loads(request)
    try:
        model = _model(**asked["model"])
    except ValueError as error:
        return json.dumps(_refusal("The model", error))
    try:
        if "formula" in asked:
            return json.dumps(_verdict(model, asked["quantity"], asked["formula"]))
        return json.dumps(_derivation(model, _words(asked["model"]["parameters"])))
    except ValueError as error:
        return json.dumps(_refusal("The formula", error))


def _words(text: str) -> list[str]:
    return re.findall(r"[^,\s]+", text)


@lru_cache(maxsize=8)
def _model(
    survival: str, parameters: str, scheme: str, real: str, low: str, high: str
) -> Model:
    low, high = low.strip(), high.strip()
    support = (low or "0", high or "inf") if low or high else None
    with warnings.catch_warnings(action="ignore"):  # the model shows them as notes
        return derive(
            survival, _words(parameters), scheme, support=support, real=_words(real)
        )


def _derivation(model: Model, names: list[str]) -> Answer:
    pairs = combinations_with_replacement(names, 2)
    groups = {
        "Log-likelihood": [model.loglik()],
        "Score": [model.score(name) for name in names],
        "Observed information": [model.information(*pair) for pair in pairs],
    }
    return {
        "blocks": as_json(model._blocks_()),
        "groups": {name: [q.latex for q in group] for name, group in groups.items()},
    }


def _verdict(model: Model, quantity: list[str], formula: str) -> Answer:
    method, *names = quantity
    derived = getattr(model, method)(*names)
    verdict = compare(derived, formula)
    notes = [words(note) for note in derived.notes if not verdict]
    return {"blocks": as_json([*verdict._view_().for_form(), *notes])}


def _refusal(what: str, error: Any) -> Answer:
    if not hasattr(error, "why"):
        return {"refused": f"{what} cannot be used", "why": str(error)}
    text, start, end = error.text, error.start, error.end
    return {
        "refused": f"{what} cannot be read",
        "why": error.why,
        "place": [text[:start][-300:], text[start:end][:300], text[end:][:300]],
    }
