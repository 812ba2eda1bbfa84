"""Remember what coursekit wrote in a course folder, so that an instructor's edit is never lost."""

import hashlib
from itertools import count
from pathlib import Path

from coursekit._storage import PRIVATE, write
from coursekit.classroom.course import read_record, write_record


class WrittenFiles:
    """The hash of each file as it was last written, stored in `written.json`.

    `messages` has a line for each edited file that `write` has set aside.
    """

    def __init__(self, course: Path) -> None:
        self.course, self.record = course, course / PRIVATE / "written.json"
        self.hashes: dict[str, str] = (read_record(self.record) or {}).get("files", {})
        self.messages: list[str] = []

    def within(self, folder: Path) -> list[Path]:
        """Return the recorded files in a folder that still exist."""
        paths = [self.course / name for name in self.hashes]
        return [path for path in paths if path.is_relative_to(folder) and path.is_file()]

    def was_written_as(self, path: Path, content: bytes) -> bool:
        """Return whether this is the content that the file was last given."""
        return self.hashes.get(self._name(path)) == hashlib.sha256(content).hexdigest()

    def is_edited(self, path: Path) -> bool:
        """Return whether a file exists, and is not as coursekit is known to have left it."""
        return path.exists() and not self.was_written_as(path, path.read_bytes())

    def write(self, path: Path, content: bytes) -> None:
        """Write a file. If it has been edited, it is first renamed."""
        if self.is_edited(path) and path.read_bytes() != content:
            self._set_aside(path)
        write(path, content)
        self.hashes[self._name(path)] = hashlib.sha256(content).hexdigest()
        write_record(self.record, {"files": self.hashes})

    def remove(self, path: Path) -> None:
        """Delete a file that is out of date. If it has been edited, it is renamed instead."""
        if self.is_edited(path):
            self._set_aside(path)
        path.unlink(missing_ok=True)

    def _name(self, path: Path) -> str:
        return path.relative_to(self.course).as_posix()

    def _set_aside(self, path: Path) -> None:
        names = (path.with_stem(f"{path.stem}_edited_{number}") for number in count(1))
        copy = path.rename(next(each for each in names if not each.exists()))
        state = "was edited" if self._name(path) in self.hashes else "may have been edited"
        self.messages.append(f"{path.name} {state}, so it is kept as {copy.name}.")
