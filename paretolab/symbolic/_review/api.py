"""`review`."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from .._limit import allowance, clock
from .._models import Model, setting_of
from .._models.family import make_parameters
from .._models.source import Source
from .._parsing.passages import passages
from .._steps import Review
from .notation import Notation
from .open_setting import open_setting
from .reviewer import Reviewer

LONGEST_TEXT = 20_000
MOST_STEPS = 200
_SECONDS_A_STEP = 10


def review(
    text: str,
    model: Model | None = None,
    *,
    parameters: Sequence[Any] = (),
    real: Sequence[Any] = (),
    where: Mapping[str, Any] | None = None,
    seconds: float = 60,
    report: Callable[[Review], Any] | None = None,
) -> Review:
    r"""Check a whole derivation, prose and all, and mark each step.

    Each equation's left side says what it claims to be. A step that is wrong, but is
    rightly derived from an earlier slip, is told apart from a new slip. Dropping a
    constant from a likelihood or from its logarithm is no slip.

    Parameters
    ----------
    text : str
        LaTeX, Markdown or plain text, of at most 20,000 characters and 200 steps. It is
        never run.
    model : Model, optional
        From :func:`derive`. Without one, the text's first likelihood is taken as given,
        so that any censoring scheme can be checked.
    parameters : sequence of str, optional
        Their names, if there is no model. They are positive, unless listed in `real`.
    real : sequence of str, optional
        The parameters that may be negative.
    where : dict, optional
        Names that the text does not define, such as ``{"k": "the number of failures"}``
        or ``{"z_i": "x_i/s"}``.
    seconds : float, optional
        The processor time for the whole text; one step may take 10 of them. A step that
        is not settled in time is *undecided*. A browser gets three times as long.
    report : function, optional
        Called with the review so far: once the steps are found, and after each.

    Examples
    --------
    >>> from paretolab.symbolic import derive
    >>> model = derive(r"f(t) = \lambda e^{-\lambda t}", ["lambda"], "complete")
    >>> text = r'''The score is $\ell'(\lambda) = 1/\lambda - \sum t_i$,
    ... and so $\hat\lambda = 1/\sum t_i$.'''
    >>> [step.status for step in review(text, model)]
    ['differs', 'follows']
    """
    seconds = allowance(seconds)
    found = _steps_of(text)
    if (model is None) == (not parameters) or model is not None and real:
        raise ValueError(
            "Give either a model, or the parameters of the text's own likelihood."
        )
    source: Source
    if model is None:
        names, source = open_setting(
            text, make_parameters(parameters, real, taken=("i",))
        )
    elif isinstance(model, Model):
        names, source = setting_of(model)
    else:
        raise ValueError(f"model must come from derive, and not be {model!r:.60}.")
    notation = Notation(
        text, found, names, source.time, where or {}, is_open=model is None
    )
    reviewer = Reviewer(text, notation, source)
    result = Review(text, tuple(reviewer.unchecked(k) for k in range(len(found))))
    tell, deadline = report or (lambda _: None), clock() + seconds
    tell(result)
    for position in range(len(found)):
        left = min(deadline - clock(), allowance(_SECONDS_A_STEP))
        steps = list(result.steps)
        steps[position] = reviewer.step(position, left)
        tell(result := replace(result, steps=tuple(steps)))
    return result


def _steps_of(text: Any) -> list[Any]:
    if not isinstance(text, str):
        raise ValueError(f"text must be a string, not {type(text).__name__}.")
    if len(text) > LONGEST_TEXT:
        raise ValueError(
            f"The text has {len(text):,} characters, and the limit is {LONGEST_TEXT:,}. "
            "Give one derivation at a time."
        )
    if control := re.search(r"[\a\b\f\v]", text):
        raise ValueError(
            f"The text holds a control character at {control.start()}. "
            'In Python, type LaTeX as r"...".'
        )
    found = passages(text)
    if not found:
        raise ValueError("There is no equation in this text.")
    if len(found) > MOST_STEPS:
        raise ValueError(
            f"The text has {len(found)} steps, and the limit is {MOST_STEPS}."
        )
    return found
