"""What a review says: a summary, and then the derivation with a mark on each step."""

from collections import Counter
from collections.abc import Iterator
from textwrap import indent
from typing import TYPE_CHECKING

from .blocks import Aside, Block, Headline, Piece, Words
from .prose import Paragraph, Slot, lay_out
from .render import plain

if TYPE_CHECKING:
    from .._steps import Review

# How one step of each kind is counted, and how several are.
_COUNTED = {
    "agrees": ("is proved", "are proved"),
    "given": ("is taken as given", "are taken as given"),
    "differs": ("is a slip", "are slips"),
    "follows": ("follows from a slip", "follow from a slip"),
    "undecided": ("is undecided", "are undecided"),
    "unread": ("could not be read", "could not be read"),
    "unchecked": ("is not checked", "are not checked"),
}
_OPEN = {"undecided", "unread", "unchecked"}


class ReviewView:
    def __init__(self, review: "Review") -> None:
        self.review = review
        self.steps = [step._view_ for step in review]
        self.statuses = [step.status for step in self.steps]

    def for_notebook(self) -> list[Block]:
        return [Aside((self.summary(),)), *self.derivation()]

    def for_terminal(self) -> str:
        lines = [plain([self.summary()])]
        for number, view in enumerate(self.steps, 1):
            lines.append(
                f"{number}. {view.mark().words}: {' '.join(view.step.text.split())}"
            )
            if explanation := plain(view.explanation):
                lines.append(indent(explanation, "    "))
        return "\n".join(lines)

    def summary(self) -> Headline:
        """It is a clean bill only if something was proved, and nothing was left open."""
        statuses, counts = self.statuses, self._counts()
        if len(statuses) == 1:
            mark = self.steps[0].mark()
            return Headline(mark.status, f"The one step: {mark.words}")
        if "differs" in statuses:
            position = statuses.index("differs")
            first = (
                "first slip found" if _OPEN & {*statuses[:position]} else "first slip"
            )
            return Headline(
                "differs", f"✗ The {first} is in step {position + 1}", counts
            )
        if "agrees" not in statuses:
            return Headline("undecided", "? No step was proved or refuted", counts)
        if _OPEN & {*statuses}:
            said = "? No slip was found, but not every step was decided"
            return Headline("undecided", said, counts)
        return Headline("agrees", "✓ No slip was found", counts)

    def _counts(self) -> str:
        tally = Counter(self.statuses)
        parts = [
            f"{tally[status]} {several if tally[status] > 1 else one}"
            for status, (one, several) in _COUNTED.items()
            if tally[status]
        ]
        if caveats := sum(bool(step.caveat) for step in self.steps):
            parts[0] += f" ({caveats} with a caveat)"
        listed = " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
        return f"of {len(self.steps)} steps, {listed}." if listed else ""

    def derivation(self) -> Iterator[Block]:
        spans = tuple(step.span for step in self.review)
        for part in lay_out(self.review.text, spans):
            if isinstance(part, Slot):
                yield self.steps[part.position].line(_place(part))
                yield from self._beside(part)
                continue
            yield Words(tuple(self._pieces(part)))
            for slot in part:
                if isinstance(slot, Slot):
                    yield from self._beside(slot)

    def _pieces(self, paragraph: Paragraph) -> Iterator[Piece]:
        for piece in paragraph:
            if isinstance(piece, Slot):
                step = self.steps[piece.position]
                yield from (step.inline(), " ", step.mark(_place(piece)))
            else:
                yield piece

    def _beside(self, slot: Slot) -> list[Block]:
        """What is said of a step, after its line or after the paragraph that it is in."""
        step = self.steps[slot.position]
        working = step.working if len(self.steps) == 1 else step.detail()
        said = [*step.explanation, *working]
        if slot.inline and step.explanation:
            said.insert(0, Headline(step.status, f"Step {slot.position + 1}"))
        elif step.status == "differs" and step.explanation:
            said.insert(0, Headline(step.status, "The slip"))
        return [Aside(tuple(said))] if said else []


def _place(slot: Slot) -> str:
    step = f"Step {slot.position + 1}"
    return f"{step}, eq. {slot.number}" if slot.number else step
