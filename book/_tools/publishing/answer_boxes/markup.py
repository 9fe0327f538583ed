"""The HTML of one box. It is hidden until its script finds that it can work."""

import re
from html import escape

from .lines import Answer, FormulaAnswer, NumberAnswer

_BOX = """<form class="answer-box" {data} hidden>
<label id="{name}-label" for="{name}">{label}</label>
<div class="answer-entry">
<input id="{name}" type="text" aria-label="{spoken}" aria-describedby="{name}-hint"
 maxlength="1000" autocomplete="off" autocapitalize="off" autocorrect="off"
 spellcheck="false">
<button aria-describedby="{name}-label">Check</button>
</div>
<p id="{name}-hint" class="answer-hint">{hint}</p>
<div class="answer-result" role="status"></div>
</form>
"""


def box(answer: Answer, name: str, checker: str) -> str:
    """`name` is unique on the page, and `checker` is the address of the form's folder."""
    data: dict[str, object]
    if isinstance(answer, FormulaAnswer):
        hint = _formula_hint(answer)
        data = {"formula": answer.srepr, "checker": checker}
    else:
        hint = _number_hint(answer)
        data = {
            "value": answer.value,
            "step": answer.step,
            "tolerance": answer.tolerance,
            "unit": "%" if answer.is_percentage else "",
        }
    return _BOX.format(
        data=" ".join(f'data-{k}="{escape(str(v))}"' for k, v in data.items()),
        name=escape(name),
        label=_with_maths(answer.label),
        spoken=escape(_spoken(answer.label)),
        hint=hint,
    )


def _maths(latex: str) -> str:
    return rf'<span class="math notranslate nohighlight">\({escape(latex)}\)</span>'


def _with_maths(label: str) -> str:
    pieces = enumerate(label.split("$"))
    return "".join(_maths(piece) if k % 2 else escape(piece) for k, piece in pieces)


def _spoken(label: str) -> str:
    """The label in plain words: one that is all mathematics gives its field no name."""
    return " ".join(re.sub(r"[$\\{}]", " ", label).split())


def _number_hint(answer: NumberAnswer) -> str:
    if not answer.step:
        return "A whole number."
    kind = "A percentage" if answer.is_percentage else "A number"
    if answer.tolerance:
        return f"{kind}. It need only be close."
    return f"{kind}, to two or more significant figures."


def _formula_hint(answer: FormulaAnswer) -> str:
    if not answer.letters:
        return "An exact value, as plain text or LaTeX."
    *others, last = (
        _maths(latex) + (f" (<code>{escape(typed)}</code>)" if typed != latex else "")
        for typed, latex in answer.letters
    )
    letters = f"{', '.join(others)} and {last}" if others else last
    return f"A formula in {letters}, as plain text or LaTeX."
