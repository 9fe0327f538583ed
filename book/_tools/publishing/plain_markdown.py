"""Turn the book's MyST into Markdown that any notebook viewer can show."""

import re
from collections.abc import Callable, Mapping

_DIRECTIVE = re.compile(r"(?ms)^(`{3,}|:{3,})\{([\w:-]+)\}([^\n]*)\n(.*?)^\1$")
_OPTION = re.compile(r"(?m)^:([\w-]+):(.*)\n")
_LINK = re.compile(r"\[([^\[\]]+)\]\((#[\w.-]+|[\w./-]+\.(?:md|ipynb)(?:#[^\s()]+)?)\)")
_TARGET = re.compile(r"(?m)^\([\w.-]+\)=(\n|\Z)")
_DEFINITION = re.compile(r"(?m)^(.+)\n: ")


def plain_markdown(
    text: str, numbers: Mapping[str, str], address: Callable[[str], str | None]
) -> str:
    """`address` says where a link is to lead; with None, only its words are kept."""

    def link(match: re.Match[str]) -> str:
        words, target = match.groups()
        if target.startswith("#fig-") and target[1:] in numbers:
            words = f"Fig. {numbers[target[1:]]}"
        return f"[{words}]({found})" if (found := address(target)) else words

    text = _unbox(_TARGET.sub("", text), numbers)
    return _DEFINITION.sub(r"**\1**: ", _LINK.sub(link, text)).strip()


def _unbox(text: str, numbers: Mapping[str, str]) -> str:
    def box(match: re.Match[str]) -> str:
        kind, title = match[2].removeprefix("prf:"), match[3].strip()
        options = {name: value.strip() for name, value in _OPTION.findall(match[4])}
        body = _OPTION.sub("", _unbox(match[4], numbers)).strip()
        if kind in ("exercise", "exercise-start"):
            name = f"Exercise {numbers.get(options.get('label', ''), '')}".strip()
            return f"### {name}. {title}\n\n{body}"
        if kind.endswith("-end"):
            return ""
        heading = (title or kind.capitalize()).removesuffix(".")
        stop = "" if heading.endswith(("?", "!")) else "."
        return re.sub(r"(?m)^", "> ", f"**{heading}{stop}** {body}")

    return _DIRECTIVE.sub(box, text)
