"""Read an instructor's edition of the lessons from a folder or a zip."""

import io
import json
import os
import posixpath
import re
import stat
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from coursekit.exercises.edition import (
    EXERCISES_FILE,
    STORED_EDITION,
    Files,
    cell_sources,
    is_left_out,
    is_notebook,
)
from coursekit.student.messages import CommandError, some_of

MAX_BYTES = 500e6
ESCAPING_PATH = re.compile(r"^/|(^|/)([A-Za-z]:|\.\.(/|$))")
NOTEBOOK_LINK = re.compile(r"""(?:\]\(<?|href=["'])([^:()<>#"\n]+\.ipynb)""")


class UnusableEdition(Exception):
    """An edition cannot be read. The message gives the reason."""


class Entry(NamedTuple):
    """A file of a folder or zip, before it is read."""

    name: str
    size: int
    is_link: bool
    read: Callable[[], bytes]


def locate_edition(given: str, folder: Path) -> str:
    """Return the path by which `folder` remembers the edition, from wherever it is opened."""
    if not given.strip() or "://" in given:
        raise CommandError(
            "--edition needs a folder or zip on this computer. Download it, and give its path."
        )
    source = os.path.abspath(Path(given).expanduser())  # noqa: PTH100 (a link may be moved later)
    if folder.resolve().is_relative_to(Path(source).resolve()):
        raise CommandError(
            f"The edition {source} cannot be copied into itself. Choose a folder outside it. To "
            f"work on the edition, give it an {EXERCISES_FILE} and open it without --edition."
        )
    return source


def fetch_edition(source: str, folder: Path, remembered: bool) -> tuple[Files, list[str]]:
    """Return an edition's files, and what to tell the student.

    If a remembered source cannot be read, the copy that is stored in `folder` stands in for it.
    """
    lost = Path(source) == (folder / STORED_EDITION).absolute()  # with a damaged manifest
    notes = ["The edition's source is not known. For updates, give --edition."] if lost else []
    try:
        return read_edition(Path(source)), notes
    except UnusableEdition as reason:
        problem = f"Cannot use the edition {source}: {reason}."
    if not remembered:
        raise CommandError(
            f"{problem} Give --edition the folder or zip from your instructor. Nothing was changed."
        )
    files: Files = {}
    with suppress(UnusableEdition):
        files = read_edition(folder / STORED_EDITION)
    return files, [f"{problem} You keep the lessons that you have. For updates, give --edition."]


def read_edition(source: Path) -> Files:
    """Return the files of a folder or zip, in order, or raise UnusableEdition."""
    try:
        if source.is_dir():
            return _read_entries(_folder_entries(source, source))
        with _open_zip(source) as archive:
            return _read_entries(_zip_entries(archive))
    except FileNotFoundError:
        raise UnusableEdition("it is not there") from None
    except (zipfile.BadZipFile, zlib.error, EOFError):
        raise UnusableEdition("it is neither a folder nor a sound zip") from None
    except (OSError, RuntimeError) as error:  # the second is for a password or a rare compression
        raise UnusableEdition(f"it cannot be read ({error})") from None


def _open_zip(file: Path) -> zipfile.ZipFile:
    """Open a zip. Many programs write its names as UTF-8, and do not say so."""
    try:
        return zipfile.ZipFile(file, metadata_encoding="utf-8")
    except UnicodeDecodeError:
        return zipfile.ZipFile(file)


def _folder_entries(root: Path, folder: Path) -> Iterator[Entry]:
    for path in folder.iterdir():
        name = path.relative_to(root).as_posix()
        if is_left_out(name):
            continue
        if path.is_symlink() or path.is_file():
            yield Entry(name, path.lstat().st_size, path.is_symlink(), path.read_bytes)
        elif path.is_dir():
            yield from _folder_entries(root, path)


def _zip_entries(archive: zipfile.ZipFile) -> Iterator[Entry]:
    for info in archive.infolist():
        path = info.filename.replace("\\", "/")
        if ESCAPING_PATH.search(path):
            raise UnusableEdition(f"{path!r} points outside the folder")
        name = posixpath.normpath(path)
        if not (path.endswith("/") or is_left_out(name)):
            is_link = stat.S_ISLNK(info.external_attr >> 16)
            yield Entry(name, info.file_size, is_link, partial(archive.read, info))


def _read_entries(found: Iterable[Entry]) -> Files:
    """Return the files, without the one folder that holds them all, if there is one."""
    entries = sorted(found, key=lambda entry: entry.name)
    if links := [entry.name for entry in entries if entry.is_link]:
        raise UnusableEdition(f"it has a link in place of a file ({some_of(links)})")
    if sum(entry.size for entry in entries) > MAX_BYTES:
        raise UnusableEdition(f"it holds more than {MAX_BYTES / 1e6:g} MB")
    counts = Counter(entry.name.casefold() for entry in entries)
    if same := [entry.name for entry in entries if counts[entry.name.casefold()] > 1]:
        raise UnusableEdition(f"{some_of(same)} would be one file on a disk that ignores case")
    tops = {entry.name[: entry.name.find("/") + 1] for entry in entries}
    top = tops.pop() if len(tops) == 1 else ""
    files = {entry.name.removeprefix(top): entry.read() for entry in entries}
    if not any(is_notebook(name) and "/" not in name for name in files):
        raise UnusableEdition("it has no notebook at its top level")
    if damaged := [name for name in files if is_notebook(name) and not _has_cells(files[name])]:
        raise UnusableEdition(f"it has a damaged notebook ({some_of(damaged)})")
    return files


def _has_cells(notebook: bytes) -> bool:
    try:
        return isinstance(json.loads(notebook)["cells"], list)
    except (ValueError, KeyError, TypeError):
        return False


def as_zip(files: Files) -> bytes:
    """Return a zip of the files. It holds no dates, so the same files give the same bytes."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data)
    return content.getvalue()


def broken_links(files: Files) -> list[str]:
    """Return a warning for each lesson that links to a notebook which is not among the files."""
    warnings = []
    for name in filter(is_notebook, files):
        links = NOTEBOOK_LINK.findall("\n".join(cell_sources(files[name], "markdown")))
        paths = (posixpath.join(posixpath.dirname(name), unquote(link)) for link in links)
        if missing := sorted(set(map(posixpath.normpath, paths)) - files.keys()):
            warnings.append(f"Warning: {name} links to {some_of(missing)}, not in this edition.")
    return warnings
