"""The lessons and exercises of a folder that holds an instructor's edition of the course.

A student's folder has a copy of the edition as it was delivered. The instructor's own folder is
known by its file of exercises.
"""

import json
import re
import zipfile
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from coursekit._storage import PRIVATE
from coursekit.exercises import catalogue
from coursekit.exercises.exercise import Exercise
from coursekit.exercises.private import with_private
from coursekit.exercises.progress import course_folder

EXERCISES_FILE = "exercises.py"
MANIFEST = Path(PRIVATE, "manifest.json")
STORED_EDITION = Path(PRIVATE, "edition.zip")
NEW_VERSION = re.compile(r"\.new\d*(?=\.\w+$)")
"""The mark in the name of a file that an update put beside an edited one."""
HIDDEN = re.compile(r"(^|/)(\.|~\$|(__pycache__|__MACOSX|Thumbs\.db|desktop\.ini)(/|$))")

Files = dict[str, bytes]
"""The contents of files, by their paths inside a folder, written with forward slashes."""


class Edition(NamedTuple):
    """An edition's folder and lessons, and whether it has a file of exercises."""

    folder: Path
    lessons: Files
    has_exercises: bool

    def exercises(self) -> dict[str, Exercise]:
        """Return our exercises and the edition's, by id. A faulty file raises InvalidExercise."""
        file = self.folder / EXERCISES_FILE
        if not self.has_exercises:
            return catalogue.catalogue()
        return _load(file, file.read_bytes() if file.is_file() else b"")


@lru_cache(maxsize=1)
def _load(file: Path, content: bytes) -> dict[str, Exercise]:
    """Return the exercises. `content` is an argument so that a changed file is run again."""
    return with_private(file)


def is_notebook(name: str) -> bool:
    return name.endswith(".ipynb")


def is_left_out(name: str) -> bool:
    """Return whether a path is no part of an edition: a record, a cache or our new version."""
    return bool(HIDDEN.search(name) or (is_notebook(name) and NEW_VERSION.search(name)))


def is_own_edition(folder: Path) -> bool:
    """Return whether a folder has a file of exercises that no update put there.

    A student's own script may have the same name, so the file's text counts too.
    """
    file = folder / EXERCISES_FILE
    if not (
        file.is_file() and re.search(rb"\bEXERCISES\b|coursekit\.exercises", file.read_bytes())
    ):
        return False
    with suppress(OSError, ValueError, KeyError, TypeError):
        return EXERCISES_FILE not in json.loads((folder / MANIFEST).read_bytes())["files"]
    return True


def own_lessons(folder: Path) -> Files:
    """Return the notebooks in an instructor's own folder."""
    paths = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*.ipynb")}
    names = sorted(name for name in paths if paths[name].is_file() and not is_left_out(name))
    return {name: paths[name].read_bytes() for name in names}


def edition_in(folder: Path) -> Edition | None:
    """Return the edition that a folder holds, or None if its lessons are ours."""
    with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(folder / STORED_EDITION) as stored:
        names = stored.namelist()
        lessons = {name: stored.read(name) for name in names if is_notebook(name)}
        return Edition(folder, lessons, EXERCISES_FILE in names)
    return Edition(folder, own_lessons(folder), True) if is_own_edition(folder) else None


def current_edition() -> Edition | None:
    """Return the edition that holds the current folder, if there is one."""
    folder = course_folder()
    return edition_in(folder) if folder else None


def find(exercise_id: str) -> Exercise:
    """Return one exercise. Ours are tried first, so a faulty edition cannot stop them."""
    among = catalogue.known()
    if isinstance(exercise_id, str) and exercise_id not in among and (edition := current_edition()):
        among |= edition.exercises()
    return catalogue.find(exercise_id, among)


def cell_sources(notebook: bytes, kind: str) -> list[str]:
    """Return the text of a notebook's "code" or "markdown" cells. A damaged one has none."""
    with suppress(ValueError, KeyError, TypeError):
        cells = json.loads(notebook)["cells"]
        return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == kind]
    return []
