"""Answer the form's requests. This runs in the browser, beside sympy and paretolab.

An answer holds the blocks of ``paretolab.symbolic._printing``, as JSON. The page sets
their text as text, so nothing that the user typed is ever taken as markup.
"""

import json
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import combinations_with_replacement
from typing import Any

from paretolab.symbolic import Model, Review, compare, derive, review
from paretolab.symbolic._parsing import Unreadable
from paretolab.symbolic._printing.blocks import Block, Caption, Headline, words
from paretolab.symbolic._printing.render import as_json
from paretolab.symbolic._printing.step import refusal

Answer = dict[str, Any]
Report = Callable[[str], object]
OWN_LIKELIHOOD = "own"  # the scheme that needs no model


@dataclass(frozen=True)
class Request:
    """The form's fields, under the names that they have in a link."""

    text: str | None = None
    model: str = ""
    parameters: str = ""
    scheme: str = OWN_LIKELIHOOD
    real: str = ""
    low: str = ""
    high: str = ""
    claim: str = ""  # a method of the model and its parameters, such as "score alpha"
    where: dict[str, str] = field(default_factory=dict)


def answer(request: str, report: Report = lambda answer: None) -> str:
    """JSON to JSON. A request with a text gets it marked; one without, the model's formulas.

    While a derivation is being checked, `report` is given each answer so far.
    """
    asked = Request(**json.loads(request))
    try:
        model = _model(
            asked.model,
            asked.parameters,
            asked.scheme,
            asked.real,
            asked.low,
            asked.high,
        )
    except ValueError as error:
        return json.dumps(_refused("model", error))
    try:
        if model and asked.text is None:
            return json.dumps(_formulas(model, _names(asked.parameters)))
        if model and asked.claim:
            return json.dumps(_verdict(model, asked))
        return json.dumps(_review(model, asked, report))
    except ValueError as error:
        return json.dumps(_refused("text", error))


def _names(text: str) -> list[str]:
    return re.findall(r"[^,\s]+", text)


@lru_cache(maxsize=8)
def _model(
    function: str, parameters: str, scheme: str, real: str, low: str, high: str
) -> Model | None:
    if scheme == OWN_LIKELIHOOD:
        return None
    low, high = low.strip(), high.strip()
    support = (low or "0", high or "inf") if low or high else None
    with warnings.catch_warnings(action="ignore"):  # the model shows them as notes
        return derive(
            function, _names(parameters), scheme, support=support, real=_names(real)
        )


def _formulas(model: Model, names: list[str]) -> Answer:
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


def _verdict(model: Model, asked: Request) -> Answer:
    method, *names = asked.claim.split()
    derived = getattr(model, method)(*names)
    verdict = compare(derived, asked.text, where=asked.where)
    notes = [words(note) for note in derived.notes if not verdict]
    return {"blocks": as_json([*verdict._view_.for_form(), *notes, *_against(model)])}


def _review(model: Model | None, asked: Request, report: Report) -> Answer:
    def so_far(steps: Review) -> None:
        done = sum(step.checked for step in steps)
        headline = Headline("unchecked", f"Checked {done} of {len(steps)} steps…")
        blocks = as_json([headline, *steps._view_.derivation()])
        report(json.dumps({"blocks": blocks, "done": done / len(steps)}))

    view = review(
        asked.text or "",
        model,
        parameters=() if model else _names(asked.parameters),
        real=() if model else _names(asked.real),
        where=asked.where,
        report=so_far,
    )._view_
    return {"blocks": as_json([view.summary(), *view.derivation(), *_against(model)])}


def _against(model: Model | None) -> list[Block]:
    """How the model was read, since every mark rests on that."""
    if not model:
        return [
            words(Caption("With no model, the text’s own likelihood goes unchecked."))
        ]
    return [words(Caption("Checked against this model:")), *model._blocks_()]


def _refused(what: str, error: ValueError) -> Answer:
    failure = "cannot be read" if isinstance(error, Unreadable) else "cannot be used"
    headline = Headline("refused", f"The {what} {failure}")
    # An answer gives a meaning to a letter of the text, and never to one of the model.
    reasons = refusal(error) if what == "text" else refusal(error)[:2]
    return {"blocks": as_json([headline, *reasons]), "refused": what}
