"""A place in a list of tokens, and the ways to move on from it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from .refusals import Unreadable
from .tokens import Token, closes, opens, outside_brackets


class Cursor:
    def __init__(self, text: str, tokens: list[Token]) -> None:
        stop = tokens[-1].end if tokens else len(text)
        self.text, self.place = text, 0
        self.tokens = [*tokens, Token("stop", "", stop, stop)]

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[min(self.place + ahead, len(self.tokens) - 1)]

    def take(self) -> Token:
        token = self.peek()
        self.place += token.kind != "stop"
        return token

    def at(self, *texts: str) -> bool:
        return self.peek().text in texts

    def skip(self, *texts: str) -> bool:
        """Move past the next token if it is one of these."""
        return self.at(*texts) and bool(self.take())

    def need(self, text: str) -> None:
        if not self.skip(text):
            raise self.refuse(f"“{text}” was expected here.")

    def refuse(self, why: str, first: Token | None = None) -> Unreadable:
        """A refusal that points at the next token, or back to `first`."""
        last = self.tokens[max(self.place - 1, 0)] if first else self.peek()
        first = first or last
        return Unreadable(why, self.text, first.start, max(first.end, last.end))

    def typed(self, first: Token) -> str:
        """The text from `first` up to here."""
        return self.text[first.start : max(first.end, self.tokens[self.place - 1].end)]

    def group(self, ahead: int = 0) -> list[Token]:
        """The next token, or if it opens a bracket, all up to the closing one."""
        rest = self.tokens[min(self.place + ahead, len(self.tokens) - 1) :]
        outer = outside_brackets(rest)
        next(outer, None)
        place, token = next(outer, (0, rest[0]))
        return rest[: place + 1] if rest[0].text in ("(", "[", "{", r"\{") else rest[:1]

    def take_group(self) -> list[Token]:
        group = self.group()
        self.place += len(group) * (group[0].kind != "stop")
        return group

    def rest(self) -> list[Token]:
        """The tokens from here to the end of the bracket, list item or matrix entry."""
        tokens = self.tokens[self.place : -1]
        depth = 0
        for count, token in enumerate(tokens):
            depth += opens(token) - closes(token)
            if depth < 0 or depth == 0 and token.text in (",", "&", "\\\\", "over"):
                return tokens[:count]
        return tokens

    def touches_last(self) -> bool:
        """Whether no space parts the next token from the one before."""
        return self.tokens[self.place - 1].end == self.peek().start

    @contextmanager
    def within(self, tokens: list[Token]) -> Iterator[None]:
        """Read these tokens for a while, as if they were all the text."""
        outer = self.tokens, self.place
        stop = tokens[-1].end if tokens else self.peek().start
        self.tokens, self.place = [*tokens, Token("stop", "", stop, stop)], 0
        try:
            yield
        finally:
            self.tokens, self.place = outer

    def unwrap(self) -> None:
        """Remove the next bracket and its partner."""
        last = self.place + len(self.group()) - 1
        del self.tokens[last], self.tokens[self.place]

    def cut(self, pieces: list[str]) -> None:
        """Replace the next token by these pieces of it."""
        token, start, parts = self.peek(), self.peek().start, []
        for piece in filter(None, pieces):
            parts.append(
                replace(token, text=piece, start=start, end=start + len(piece))
            )
            start += len(piece)
        self.tokens[self.place : self.place + 1] = parts
