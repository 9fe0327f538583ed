"""The formulas in tests/symbolic/formulas, for the tests and the benchmark.

Those of notation.json and derivations.json are model-written, in the manner of lecture
notes, question sites and papers. Each equation of the derivations was confirmed or
refuted with mpmath alone.
"""

import json
import warnings
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import yaml

from paretolab.symbolic import compare, derive, review

FOLDER = Path(__file__).with_name("formulas")


@cache
def _model(survival, parameters, scheme, real="", support=None):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The support depends")
        return derive(
            survival, parameters.split(), scheme, real=real.split(), support=support
        )


@dataclass
class Case:
    model: dict
    quantity: str
    truth: str
    text: str
    where: dict | None = None

    def __str__(self):
        return f"{self.model['survival']}; {self.model['scheme']}; {self.quantity}"

    def verdict(self):
        kind, *names = self.quantity.replace("expected", "expected_information").split()
        return compare(
            getattr(_model(**self.model), kind)(*names), self.text, where=self.where
        )


def cases(name):
    for model in yaml.safe_load((FOLDER / f"{name}.yml").read_text("utf-8")):
        rows = model.pop("formulas")
        if "support" in model:
            model["support"] = tuple(model["support"])
        for quantity, truth, *texts in rows:
            yield from (Case(model, quantity, truth, text) for text in texts)


def _read(name):
    return json.loads((FOLDER / f"{name}.json").read_text("utf-8"))


def notations():
    """Formulas by kind of notation. One with an unknown macro has the truth "refused"."""
    truths = {"correct": "agrees", "misprint": "differs"}
    for row in _read("notation"):
        support = row["options"].get("support")
        model = {
            "survival": row["model"],
            "parameters": " ".join(row["parameters"]),
            "scheme": row["scheme"],
            "support": support and tuple(support),
        }
        quantity = row["quantity"].replace(":", " ").replace(",", " ")
        truth = truths.get(row["truth"], "refused")
        yield Case(model, quantity, truth, row["latex"], row["options"].get("where"))


@dataclass
class Derivation:
    id: str
    source: str
    text: str
    parameters: list
    model: str
    scheme: str | None  # None, if it starts from its own likelihood
    first_slip: str | None  # a piece of the first wrong step
    carried_into: list  # a piece of each step that follows from it
    note: str
    real: list = ()
    support: list | None = None

    def __str__(self):
        return self.id

    def review(self, text=None):
        text = text or self.text
        if self.scheme is None:
            return review(text, parameters=self.parameters, real=self.real)
        names = " ".join(self.parameters), self.scheme, " ".join(self.real)
        return review(text, _model(self.model, *names))


def derivations():
    return [Derivation(**row) for row in _read("derivations")]
