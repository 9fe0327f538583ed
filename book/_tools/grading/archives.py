"""Every file in a folder or a zip, and in the zips inside it. Nothing is unpacked to disk."""

import io
import time
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from .systems import identify

MAX_BYTES = 50_000_000  # for one file, a student's zip included
MAX_DEPTH = 3  # the download, a student's zip, and a zip in that
MAX_UNPACKED = 200_000_000  # for all that lies in one student's zip
MAX_FILES = 500  # likewise
_ENCRYPTED, _NAME_IN_UTF8 = 0x1, 0x800  # flags of a file in a zip


@dataclass(frozen=True)
class File:
    path: str  # from the top, through any zips
    content: bytes = b""
    problem: str = ""  # why there is no content
    saved: tuple[float, ...] = ()  # the times of its zips, and then its own


@dataclass
class _Allowance:
    """What one student's zip may still unpack."""

    size: int = MAX_UNPACKED
    files: int = MAX_FILES

    def spend_on(self, item: zipfile.ZipInfo) -> bool:
        """Whether there was enough. A file that is too large to be read costs no bytes."""
        self.files -= 1
        self.size -= item.file_size if item.file_size <= MAX_BYTES else 0
        return self.files >= 0 and self.size >= 0


def files_in(place: Path) -> Iterator[File]:
    """A zip that is named directly stands for the folder."""
    if place.is_file():
        if not zipfile.is_zipfile(place):
            raise ValueError(f"{place} is not a folder, nor a zip that can be opened.")
        yield from _unzip(place, "", (), depth=1, allowance=None)
        return
    names = _names_in(place)
    students_own = _students_zips(names)
    for path, name in names.items():
        try:
            yield from _open(path, name, name in students_own)
        except OSError as error:
            yield File(name, problem=str(error))


def _names_in(folder: Path) -> dict[Path, str]:
    names = {}
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder).as_posix().encode(errors="replace").decode()
        if not path.is_dir() and not _is_clutter(name):
            names[path] = name
    return names


def _open(path: Path, name: str, is_a_students_zip: bool) -> Iterator[File]:
    """A student's zip has the same limits as it would inside the download."""
    status = path.stat()
    saved = (status.st_mtime,)
    if is_a_students_zip:
        yield from _unzip(path, name, saved, depth=2, allowance=_Allowance())
    elif _is_zip(name):
        yield from _unzip(path, name, saved, depth=1, allowance=None)
    elif status.st_size > MAX_BYTES:
        yield _too_large(name)
    else:
        yield File(name, path.read_bytes(), saved=saved)


def _students_zips(names: dict[Path, str]) -> set[str]:
    """The zips in an unpacked download, as against those that hold a class."""
    holder: dict[str, str] = {}
    for path, name in names.items():
        if _is_zip(name):
            with (
                suppress(Exception),
                zipfile.ZipFile(path) as archive,
            ):  # `_unzip` says why
                holder |= {f"{name}/{_name_of(i)}": name for i in archive.infolist()}
    senders = identify([*(n for n in names.values() if not _is_zip(n)), *holder], {})
    return {
        name
        for inner, name in holder.items()
        if senders[inner].system and len(senders[inner].download) < len(name)
    }


def _unzip(
    source: Path | io.BytesIO,
    name: str,
    saved: tuple[float, ...],
    depth: int,
    allowance: _Allowance | None,
) -> Iterator[File]:
    try:
        archive = zipfile.ZipFile(source)
    except Exception as error:  # each way of packing fails in its own way
        yield File(name, problem=str(error))
        return
    with archive:
        items = _contents(archive)
        if not items and name:
            yield File(name, problem="an empty zip")
        for item in items:
            if allowance and not allowance.spend_on(item):
                yield File(name, problem="the zip holds too much to open all of it")
                return
            file = _member(archive, item, name, saved)
            if file.problem or not _is_zip(file.path):
                yield file
            elif depth == MAX_DEPTH:
                yield File(file.path, problem=f"zips more than {MAX_DEPTH} deep")
            else:
                inner, share = io.BytesIO(file.content), allowance or _Allowance()
                yield from _unzip(inner, file.path, file.saved, depth + 1, share)


def _contents(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """Notebooks first, so that a student's other files cannot use up the allowance."""
    items = [
        item
        for item in archive.infolist()
        if not item.is_dir() and not _is_clutter(_name_of(item))
    ]
    return sorted(items, key=lambda item: not item.filename.endswith(".ipynb"))


def _member(
    archive: zipfile.ZipFile, item: zipfile.ZipInfo, name: str, saved: tuple[float, ...]
) -> File:
    path = f"{name}/{_name_of(item)}".lstrip("/")
    if item.file_size > MAX_BYTES:
        return _too_large(path)
    try:
        with archive.open(item) as member:
            content = member.read(MAX_BYTES)
        # A zip's dates are local. The -1 leaves daylight saving to be worked out.
        own_time = time.mktime((*item.date_time, 0, 0, -1))
    except Exception as error:
        return File(
            path,
            problem="it needs a password"
            if item.flag_bits & _ENCRYPTED
            else str(error),
        )
    return File(path, content, saved=(*saved, own_time))


def _name_of(item: zipfile.ZipInfo) -> str:
    """Many programs write names in UTF-8 without saying so."""
    name = item.filename.replace("\\", "/")
    try:
        return name if item.flag_bits & _NAME_IN_UTF8 else name.encode("cp437").decode()
    except UnicodeError:
        return name


def _too_large(path: str) -> File:
    return File(path, problem=f"larger than {MAX_BYTES:,} bytes")


def _is_zip(name: str) -> bool:
    return name.lower().endswith(".zip")


def _is_clutter(name: str) -> bool:
    return any(
        (part.startswith(".") and part != "..") or part in ("__MACOSX", "Thumbs.db")
        for part in PurePosixPath(name).parts
    )
