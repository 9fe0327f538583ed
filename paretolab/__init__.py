"""Pareto and Lomax lifetimes from right-censored data.

The small helper behind the book's simulations is these files. Data pass down the list:

=======================  ==========================================================
``censoring``            draws lifetimes and censors them; ``removals`` draws schemes
``sample``               holds them: one sample, or a batch with a row a replicate
``clock``                the change of time that makes either model exponential
``pareto/``, ``lomax/``  fit a sample on that clock; ``intervals`` serves both
``study``                repeats all that, and reports Monte Carlo errors
=======================  ==========================================================

They rest on ``_core/``, and on ``ties`` and ``display`` to warn and to show a fit. They
import nothing of the rest:

- More statistics: ``estimators``, ``nonparametric``, ``diagnostics/``, ``planning/``.
- Data in, and pictures out: ``reading/``, ``datasets``, ``plots``.
- The formula checker, ``symbolic/``, and the assignments' checks, ``coursework/``.

The public names are listed once, in ``__init__.pyi``, where editors find them. Each is
loaded when first used, so that :mod:`paretolab.symbolic` runs with sympy alone. A work
that is cited in the code is in ``book/references.bib``, which says how we know it.
"""

import ast
from importlib import import_module, resources
from typing import Any

__version__ = "0.1.0"

_STUB = ast.parse(resources.files(__name__).joinpath("__init__.pyi").read_text("utf-8"))
_HOME = {
    alias.name: line.module
    for line in _STUB.body
    if isinstance(line, ast.ImportFrom) and line.module
    for alias in line.names
}
__all__ = list(_HOME)


def __getattr__(name: str) -> Any:
    if name == "symbolic":
        return import_module(".symbolic", __name__)
    if name not in _HOME:
        raise AttributeError(f"module 'paretolab' has no attribute {name!r}")
    return getattr(import_module(f".{_HOME[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "symbolic"]
