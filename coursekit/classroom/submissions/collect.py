"""Find the hand-ins in a folder or a zip, without unpacking to disk or changing anything."""

import hashlib
import io
import json
import re
import time
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from coursekit._storage import PRIVATE
from coursekit.classroom.course import AssignedQuestion, Assignment
from coursekit.classroom.store.notebooks import NAME_IN_INTRODUCTION, SETUP
from coursekit.classroom.submissions.repair import ID_LINE, NotebookCell, read_cells, read_typed_id
from coursekit.classroom.submissions.roster import FileNotes
from coursekit.student.messages import CommandError

MAX_FILE_BYTES = 50e6
MAX_UNPACKED_BYTES = 2e9
MAX_ZIP_DEPTH = 3
OUTPUT_FOLDERS = {PRIVATE, "source", "release", "submitted", "autograded", "feedback", "grades"}
BACKUP = re.compile(r"(^|/)(\.ipynb_checkpoints/|__MACOSX/|\._|\.DS_Store$)")
GIT_FILE = re.compile(r"(^|/)\.git/")
UTF8_FLAG = 0x800
ESCAPING_PATH = re.compile(r"^/|^[A-Za-z]:|(^|/)\.\.(/|$)")


class Completeness(NamedTuple):
    """Whether a notebook was made from the release, and whether it has any work in it.

    Of two notebooks from one student, the one with the greater tuple is graded.
    """

    from_release: bool
    has_work: bool


@dataclass
class HandIn:
    """A student's notebook for this assignment.

    `batch` is the folder or zip that it came in, `path` its path in that, and `saved` its
    modification time. `fingerprint` is a hash of its cells without the student's id.

    `number` gives the order in which the files were first collected. `received` is the platform's
    local time, in ISO form, if it gave one. `earlier` has other versions from the same path.
    """

    batch: str
    path: str
    saved: float
    completeness: Completeness
    cells: list[NotebookCell]
    number: int = 0
    received: str = ""
    marked_late: bool = False
    earlier: list["HandIn"] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.typed_id = read_typed_id(self.cells)
        work = [ID_LINE.sub("", cell.source) for cell in self.cells]
        self.fingerprint = hashlib.sha256(repr(work).encode()).hexdigest()

    def numbers_in_path(self) -> list[int]:
        """Return the numbers in the path, by which `hw1 (2).ipynb` sorts after `hw1 (1).ipynb`."""
        return list(map(int, re.findall(r"\d+", self.path)))

    def as_record(self) -> dict[str, Any]:
        """Return the hand-in as it is stored in `hand-ins.json`."""
        return {
            "batch": self.batch,
            "path": self.path,
            "saved": self.saved,
            "standing": self.completeness,
            "cells": self.cells,
            "number": self.number,
            "received": self.received,
            "marked_late": self.marked_late,
            "earlier": [each.as_record() for each in self.earlier],
        }

    @classmethod
    def from_record(cls, record: dict[str, Any], place: int = 0) -> "HandIn":
        """Return the hand-in that `as_record` stored. In format 1, its number is its `place`."""
        completeness = Completeness(*record["standing"])
        cells = [NotebookCell(*cell) for cell in record["cells"]]
        return cls(
            *(record["batch"], record["path"], record["saved"], completeness, cells),
            number=record.get("number", place),
            received=record.get("received", ""),
            marked_late=record.get("marked_late", False),
            earlier=[cls.from_record(each) for each in record.get("earlier", [])],
        )

    def succeed(self, old: "HandIn") -> None:
        """Take the place of a stored file, and keep each version of it that differs from this."""
        for version in [*old.earlier, replace(old, earlier=[])]:
            if version.fingerprint == self.fingerprint:
                self.number, self.received = version.number, version.received
                self.marked_late = version.marked_late
            else:
                self.earlier.append(version)


@dataclass
class HandInCollector:
    """The search of one batch: the hand-ins `found`, and the `unused` files with reasons."""

    assignment: str
    batch: str
    questions: list[AssignedQuestion]
    found: list[HandIn] = field(default_factory=list)
    unused: FileNotes = field(default_factory=list)
    unpacked_bytes: int = 0

    def search(self, location: Path, skip: Callable[[Path], bool] = lambda path: False) -> None:
        """Add the files in a folder or a zip, or a single file."""
        if not location.exists():
            raise CommandError(f"{location} does not exist. Give the folder or zip of hand-ins.")
        if location.suffix.lower() == ".zip" and location.is_file():
            if reason := self._add_zip(location, "", 1):
                raise CommandError(f"{location} {reason}.")
            return
        for path in sorted(location.rglob("*")) if location.is_dir() else [location]:
            name = path.relative_to(location if location.is_dir() else location.parent).as_posix()
            if path.is_symlink():
                self.unused.append((name, "is a link, which could point outside the folder"))
            elif path.is_file() and not skip(path):
                self._add_file(name, path.stat().st_size, path.stat().st_mtime, path.read_bytes, 0)

    def _add_file(
        self, name: str, size: int, saved: float, read: Callable[[], bytes], depth: int
    ) -> None:
        """Add a file to `found`, or to `unused` with the reason."""
        if GIT_FILE.search(name):  # a cloned repository has hundreds
            return
        try:
            if BACKUP.search(name):
                reason = "is a backup or a system file"
            elif size > MAX_FILE_BYTES:
                reason = f"is over the limit of {MAX_FILE_BYTES / 1e6:g} MB for one file"
            elif name.lower().endswith(".zip"):
                reason = self._add_zip(io.BytesIO(read()), f"{name}/", depth + 1)
            else:
                reason = self._add_notebook(name, saved, read())
        except Exception as error:  # a locked file, a password, a bad checksum and so on
            reason = f"cannot be read ({error})"
        if reason:
            self.unused.append((name, reason))

    def _add_zip(self, file: Path | io.BytesIO, prefix: str, depth: int) -> str:
        """Add the files in a zip. Return the reason if it is refused, or else ""."""
        if depth > MAX_ZIP_DEPTH:
            return f"is a zip more than {MAX_ZIP_DEPTH} deep"
        try:
            archive = zipfile.ZipFile(file)
        except zipfile.BadZipFile:
            return "is not a sound zip: download it again"
        with archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
            size = sum(entry.file_size for entry in entries)
            if self.unpacked_bytes + size > MAX_UNPACKED_BYTES:
                return (
                    f"unpacks past the limit of {MAX_UNPACKED_BYTES / 1e9:g} GB, so it was refused"
                )
            self.unpacked_bytes += size
            for entry in entries:
                name = entry.filename if entry.flag_bits & UTF8_FLAG else _as_utf8(entry.filename)
                name = name.replace("\\", "/")
                is_link = entry.external_attr >> 28 == 0o12
                if ESCAPING_PATH.search(name) or is_link:
                    self.unused.append(
                        (prefix + name, "points outside the folder, so it was refused")
                    )
                else:
                    saved = time.mktime((*entry.date_time, 0, 0, -1))
                    read = partial(_read_entry, archive, entry)
                    self._add_file(prefix + name, entry.file_size, saved, read, depth)
        return ""

    def _add_notebook(self, name: str, saved: float, content: bytes) -> str:
        """Add a notebook to `found`. Return the reason if it is not a hand-in, or else ""."""
        try:
            notebook = json.loads(content)
            cells = read_cells(notebook)
            assignment_name = notebook.get("metadata", {}).get("coursekit", {}).get("assignment")
        except (ValueError, KeyError, TypeError, AttributeError):
            return (
                "is a damaged notebook" if name.lower().endswith(".ipynb") else "is not a notebook"
            )
        text = "\n".join(cell.source for cell in cells)
        assignment_name = assignment_name or next(iter(NAME_IN_INTRODUCTION.findall(text)), None)
        if assignment_name not in (None, self.assignment):
            return f"belongs to the assignment {assignment_name}"
        if not assignment_name and not any(
            re.search(rf"\b{q.name} *[(=]", text) for q in self.questions
        ):
            return f"is a notebook with none of the answers of {self.assignment}"
        released_code = {SETUP, *(q.starter for q in self.questions)}
        released_code |= {q.check for q in self.questions}
        released_code |= {old for q in self.questions for old, _ in q.corrections}
        code = [ID_LINE.sub("", cell.source).strip() for cell in cells if cell.is_code]
        has_work = any(source and source not in released_code for source in code)
        completeness = Completeness(
            from_release=bool(assignment_name or ID_LINE.search(text)), has_work=has_work
        )
        self.found.append(HandIn(self.batch, name, saved, completeness, cells))
        return ""


def _as_utf8(name: str) -> str:
    """Return a zip entry's name decoded as UTF-8, if that is possible.

    `zipfile` reads a name as code page 437 unless it is flagged as UTF-8, and many programs omit
    the flag.
    """
    try:
        return name.encode("cp437").decode("utf-8")
    except UnicodeError:
        return name


def _read_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    with archive.open(entry) as file:
        return file.read(entry.file_size + 1)  # bounded, in case the stated size is false


def collect_hand_ins(
    assignment: Assignment, location: Path | None
) -> tuple[list[HandIn], dict[str, FileNotes]]:
    """Return all the hand-ins so far, with those in `location`, and each batch's unused files.

    Earlier batches are stored in `hand-ins.json`, because choosing between one student's files
    needs all of them.
    """

    def is_output(path: Path) -> bool:
        return any(path.is_relative_to(assignment.course / folder) for folder in OUTPUT_FOLDERS)

    record = assignment.read("hand-ins") or {"found": [], "unused": {}}
    found = [HandIn.from_record(each, place) for place, each in enumerate(record["found"])]
    if location:
        if is_output(location := location.resolve()):
            raise CommandError(
                f"coursekit writes to {location}. Keep the hand-ins in another folder."
            )
        new = HandInCollector(assignment.name, str(location), assignment.questions())
        new.search(location, skip=is_output)
        last = max((x.number for each in found for x in [each, *each.earlier]), default=0)
        for number, each in enumerate(new.found, last + 1):
            each.number = number
        new_by_path = {(each.batch, each.path): each for each in new.found}
        new_by_content = {(each.path, each.typed_id, each.fingerprint): each for each in new.found}

        def successor(old: HandIn) -> HandIn | None:
            """Return the new batch's edited version of a stored hand-in, or its copy of it."""
            current = new_by_path.get((old.batch, old.path))
            if current and (
                old.typed_id in ("", current.typed_id) or old.fingerprint == current.fingerprint
            ):
                return current
            paths = [old.path, _as_utf8(old.path)]  # a stored name may have been misread
            copies = (new_by_content.get((path, old.typed_id, old.fingerprint)) for path in paths)
            return next(filter(None, copies), None)

        for old in found:
            if current := successor(old):
                current.succeed(old)
        found = [each for each in found if not successor(each)] + new.found
        record["unused"][new.batch] = new.unused
    return found, record["unused"]


def store_hand_ins(
    assignment: Assignment, hand_ins: list[HandIn], unused: dict[str, FileNotes]
) -> None:
    """Store what has been collected. Format 1 had no numbers, times or earlier versions."""
    found = [each.as_record() for each in hand_ins]
    assignment.write("hand-ins", {"format": 2, "found": found, "unused": unused})
