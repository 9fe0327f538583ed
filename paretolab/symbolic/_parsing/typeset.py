"""Show a formula as it was typed, if that is safe."""

import re

from .tokens import KNOWN_COMMANDS, LAYOUTS, Token, is_latex

# Plain text that LaTeX would misprint. E[X] is no subscript.
_PLAIN = re.compile(r"[A-Za-z]{3}|\*|(?!E)\w\[|[_^][(-]|\^\d\d")
# Commands that may be typeset in a name, though they cannot be computed.
_HARMLESS = {*"approx sim to pm ne neq forall nabla dot vec cap cup circ | %".split()}


def typeset(text: str, tokens: list[Token], number: list[Token]) -> str:
    """The text as display maths, or "" if it is not LaTeX that is safe to show."""
    if not is_latex(text) and _PLAIN.search(text):
        return ""
    for token in sorted(number, key=lambda token: -token.start):
        text = text[: token.start] + text[token.end :]
    layouts = "|".join(name for name in LAYOUTS if name not in ("array", "aligned"))
    for pattern, replacement in [
        (r"\\label\s*\{[^{}]*\}|\\(nonumber|notag|eqno|hfill)\b|\\left\s*\\right", ""),
        (r"\$+|(?<!\\)\\[][()]", " "),
        (r"\\(begin|end)\s*\{(equation|displaymath)\*?\}", ""),
        (rf"\\(begin|end)\s*\{{({layouts})\*?\}}", r"\\\1{aligned}"),
        (r"(?<!\\)<", r"\\lt "),
        (r"(\s|\\q?quad\b)+$", ""),
    ]:
        text = re.sub(pattern, replacement, text)
    commands = set(re.findall(r"\\([A-Za-z]+|.)", text, re.DOTALL))
    spaces = {"hspace", "phantom", "hphantom", "vphantom"}
    if commands - KNOWN_COMMANDS - _HARMLESS - spaces or re.search(
        r"[`#%〖]|\*\*", text
    ):
        return ""
    if "\\begin" not in text and re.search(r"&|\\\\", text):
        text = rf"\begin{{aligned}} {text} \end{{aligned}}"
    return " ".join(text.split())
