"""Find each student's row in the last marks, though their file has a new path."""

from collections import Counter
from collections.abc import Container, Mapping
from itertools import product

from .rows import Row, Rows
from .systems import Sender, identify
from .tables import as_text


def earlier_rows(
    graded: Rows, earlier: Rows, receipts: Mapping[str, str]
) -> dict[str, list[str]]:
    """For each new row, the keys of the earlier rows of that student and assignment.

    An earlier row is matched by its path, or else by its student's identifier, or else
    by its zip's contents. None is given twice. The first edition of the marks had a row
    for each file and no identifiers, so there a student may have several.
    """
    successors = _by_path(earlier, graded)
    senders = _senders(earlier, receipts)
    for key, row in _without(earlier, successors).items():
        if successor := _by_identifier(row, senders[key], graded):
            successors[key] = successor
    unmatched = _without(graded, set(successors.values()))
    successors |= _in_renamed_zips(_without(earlier, successors), unmatched)

    found: dict[str, list[str]] = {key: [] for key in graded}
    for old, new in successors.items():
        found[new].append(old)
    return found


def _without(rows: Rows, keys: Container[str]) -> Rows:
    return {key: row for key, row in rows.items() if key not in keys}


def _by_path(earlier: Rows, graded: Rows) -> dict[str, str]:
    return {
        key: key
        for key, row in earlier.items()
        if key in graded and _may_share_assignment(row, graded[key])
    }


def _senders(earlier: Rows, receipts: Mapping[str, str]) -> dict[str, Sender]:
    """What each earlier path says, for the first edition's rows, which record no more."""
    paths = {key: key.removeprefix("'") for key in earlier}
    senders = identify([*paths.values(), *receipts], receipts)
    return {key: senders[path] for key, path in paths.items()}


def _by_identifier(old: Row, sender: Sender, graded: Rows) -> str | None:
    """The key of this student's new row for the same assignment."""
    system = old.get("system") or sender.system
    identifier = old.get("identifier") or as_text(sender.identifier)
    if not system:
        return None
    theirs = [
        key
        for key, new in graded.items()
        if (new["system"], new["identifier"]) == (system, identifier)
    ]
    for key in theirs:
        if graded[key]["assignment"] == old.get("assignment", ""):
            return key
    # A file that could not be read has no assignment, and goes with the only one.
    if len(theirs) == 1 and _may_share_assignment(old, graded[theirs[0]]):
        return theirs[0]
    return None


def _may_share_assignment(old: Row, new: Row) -> bool:
    """Unless they name two different ones. A path may be used again for the next."""
    named = {old.get("assignment", ""), new["assignment"]} - {""}
    return len(named) < 2


def _in_renamed_zips(gone: Rows, fresh: Rows) -> dict[str, str]:
    """Without identifiers, a zip is known again by a file that it still holds.

    The file must have the same name and the same written answer, so that one
    student's zip is never taken for another's. The zip's other files follow it.
    """
    namesakes = [
        (old, new)
        for old, new in product(gone, fresh)
        if _is_same_inside(old, new) and _may_share_assignment(gone[old], fresh[new])
    ]
    renamed = {
        (_zip(old), _zip(new))
        for old, new in namesakes
        if _has_same_writing(gone[old], fresh[new])
    }
    return _one_to_one(
        [(old, new) for old, new in namesakes if (_zip(old), _zip(new)) in renamed]
    )


def _one_to_one(pairs: list[tuple[str, str]]) -> dict[str, str]:
    """A row that could go with two others goes with neither."""
    olds = Counter(old for old, _ in pairs)
    news = Counter(new for _, new in pairs)
    return {old: new for old, new in pairs if olds[old] == 1 and news[new] == 1}


def _has_same_writing(old: Row, new: Row) -> bool:
    writing = new["written_answer"]
    return bool(writing) and writing == old.get("written_answer")


def _is_same_inside(old: str, new: str) -> bool:
    """Whether both paths lead into zips, and to the same place there."""
    inside = old.partition(".zip/")[2]
    return bool(inside) and inside == new.partition(".zip/")[2]


def _zip(path: str) -> str:
    return path.partition(".zip/")[0]
