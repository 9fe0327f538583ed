"""The ways in which a text is refused. Each points at the place."""

import re
from typing import Any


class Unreadable(ValueError):
    """Text that cannot be read, or that can be read in two ways."""

    def __init__(self, why: str, text: str, start: int, end: int) -> None:
        first = max(start - 40, 0)
        line = re.sub(r"\s", " ", text[first : min(end, start + 40) + 30])
        pointer = " " * (start - first) + "^" * min(max(end - start, 1), 40)
        super().__init__(f"{why}\n    {line}\n    {pointer}")
        self.why, self.text, self.start, self.end = why, text, start, end

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.why, self.text, self.start, self.end), vars(self)


class UnknownName(Unreadable):
    """A letter with no meaning. To give it one, pass ``where={name: meaning}``."""

    name: str = ""  # such as "k", or "w_i" for a sequence
    meanings: tuple[str, ...] = ()  # what it might well be, in words that `where` takes
    counts: bool = False  # it stands where a whole number must, as in a sum's limit
    is_time: bool = False  # it is the z of "f(z) = ..."


class TooSlowToRead(ValueError):
    """Time ran out before the text was read."""
