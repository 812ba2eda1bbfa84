"""The interface to nbgrader: its gradebook, and the preprocessors that make a release."""

import os
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from html import escape
from importlib.util import find_spec
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from coursekit._storage import write
from coursekit.classroom.course import AssignedQuestion, Assignment, student_key
from coursekit.student.messages import CommandError

LEGACY_CONFIG = """\
# Lets nbgrader's own commands and pages work in this folder.
from pathlib import Path

c = get_config()  # noqa: F821
c.CourseDirectory.root = str(Path(__file__).resolve().parent)
"""
CONFIG = """\
# Lets nbgrader's own commands and pages work in this folder.
from pathlib import Path

from sqlalchemy import URL

c = get_config()  # noqa: F821
c.CourseDirectory.root = str(Path(__file__).resolve().parent)
gradebook = Path(c.CourseDirectory.root, "gradebook.db")
c.CourseDirectory.db_url = URL.create("sqlite", database=str(gradebook)).render_as_string()
"""


class Mark(NamedTuple):
    """One question's score, whether it was marked by hand, and the marker's comment.

    The score is None while a written answer is unmarked.
    """

    score: float | None
    by_hand: bool
    comment: str


def require_nbgrader() -> None:
    """Raise CommandError if nbgrader is not installed."""
    if not find_spec("nbgrader"):
        raise CommandError(
            'This command needs nbgrader. In your clone, run: pip install ".[instructor]"'
        )


@contextmanager
def open_gradebook(assignment: Assignment) -> Iterator[Any]:
    """Open the course's gradebook, creating it if necessary, and yield it."""
    from nbgrader.api import Gradebook
    from sqlalchemy.exc import DatabaseError

    _write_config(assignment)
    try:
        with _scripts_on_path():
            book = Gradebook(_database_url(assignment))
        with book:
            yield book
    except DatabaseError as error:
        raise CommandError(
            f"Cannot use {assignment.course / 'gradebook.db'}: {error.orig}. Close other programs "
            "that have it open, or restore it from a copy."
        ) from None


@contextmanager
def _scripts_on_path() -> Iterator[None]:
    """Temporarily put this Python's scripts on the PATH, as activating its environment would.

    nbgrader runs one of them, `alembic`, when it makes a new gradebook.
    """
    old_path = os.environ.get("PATH")
    os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), old_path or os.defpath])
    try:
        yield
    finally:
        if old_path is None:
            del os.environ["PATH"]
        else:
            os.environ["PATH"] = old_path


def _database_url(assignment: Assignment) -> str:
    """Return the gradebook's SQLAlchemy URL, with any `?` or `%` in its path escaped."""
    from sqlalchemy import URL

    return URL.create("sqlite", database=str(assignment.course / "gradebook.db")).render_as_string()


def _write_config(assignment: Assignment) -> None:
    """Write `nbgrader_config.py`, unless the instructor has their own.

    `LEGACY_CONFIG` did not escape the database URL, which could put the gradebook outside the
    course folder. Such a gradebook is copied into the folder.
    """
    from sqlalchemy import make_url

    config, database = assignment.course / "nbgrader_config.py", assignment.course / "gradebook.db"
    if config.exists():
        if config.read_text(encoding="utf-8", errors="replace") != LEGACY_CONFIG:
            return
        misplaced = Path(make_url(f"sqlite:///{database}").database or database)
        if misplaced.is_file() and not database.exists():
            write(database, misplaced.read_bytes())
    write(config, CONFIG)


def without_hidden_checks(notebook: Any) -> Any:
    """Return a copy of the notebook without its hidden checks, for the students."""
    from nbgrader.preprocessors import CheckCellMetadata, ClearHiddenTests, ComputeChecksums

    notebook = deepcopy(notebook)
    for preprocessor in (ClearHiddenTests, ComputeChecksums, CheckCellMetadata):
        notebook, _ = preprocessor().preprocess(notebook, {})
    return notebook


def register_assignment(assignment: Assignment, master: Any) -> None:
    """Enter the assignment, with its starters and hidden checks, in the gradebook."""
    from nbgrader.preprocessors import ComputeChecksums, SaveCells

    with open_gradebook(assignment) as book:
        book.update_or_create_assignment(assignment.name)
    names = {"notebook": assignment.name, "assignment": assignment.name}
    for preprocessor in (ComputeChecksums, SaveCells):
        master, _ = preprocessor().preprocess(
            master, {"nbgrader": names | {"db_url": _database_url(assignment)}}
        )


def entries_by_student(book: Any, assignment: Assignment) -> dict[str, Any]:
    """Return nbgrader's `SubmittedAssignment` for each student, by `student_key`."""
    return {each.student_id: each for each in book.assignment_submissions(assignment.name)}


def enter_scores(
    book: Any, assignment: Assignment, student: str, name: str, scores: dict[str, float | None]
) -> None:
    """Store a student's automatic scores. Marks and comments given by hand are unchanged."""
    # nbgrader's pages do not escape a name in their HTML.
    book.update_or_create_student(student_key(student), last_name=escape(name or student))
    with book.db.no_autoflush:  # or SQLAlchemy warns about nbgrader's half-built objects
        entry = book.update_or_create_submission(assignment.name, student_key(student))
    for grade in entry.notebooks[0].grades:
        grade.auto_score = scores[grade.name]
        grade.needs_manual_grade = grade.auto_score is None and grade.manual_score is None
    book.db.commit()


def update_automatic_scores(book: Any, entry: Any, scores: dict[str, float | None]) -> None:
    """Change the automatic scores in an existing gradebook entry."""
    for grade in entry.notebooks[0].grades:
        if grade.auto_score != scores[grade.name]:
            grade.auto_score = scores[grade.name]
            grade.needs_manual_grade = grade.auto_score is None and grade.manual_score is None
            book.db.commit()


def enter_by_hand(
    book: Any, assignment: Assignment, key: str, question: str, score: float | None, comment: str
) -> None:
    """Store a marker's score and comment on a written answer, where there is one."""
    place = (question, assignment.name, assignment.name, key)
    if score is not None:
        grade = book.find_grade(*place)
        grade.manual_score, grade.extra_credit, grade.needs_manual_grade = score, None, False
    if comment:
        book.find_comment(*place).manual_comment = comment
    book.db.commit()


def transfer_manual_marks(book: Any, assignment: Assignment, old: str, new: str) -> None:
    """Move the marks and comments given by hand from one student to another.

    Any that `new` already has are kept. The gradebook entry of `old` is then removed.
    """
    source, target = (
        book.find_submission(assignment.name, each).notebooks[0] for each in (old, new)
    )
    for part, fields in [
        ("grades", ["manual_score", "extra_credit"]),
        ("comments", ["manual_comment"]),
    ]:
        source_entries = {each.name: each for each in getattr(source, part)}
        for item, name in product(getattr(target, part), fields):
            if getattr(item, name) is None:
                setattr(item, name, getattr(source_entries[item.name], name))
    for grade in target.grades:
        grade.needs_manual_grade &= grade.manual_score is None
    book.remove_submission(assignment.name, old)


def read_marks(entry: Any, questions: list[AssignedQuestion]) -> tuple[dict[str, Mark], str]:
    """Return one student's current marks by question id, and the comment on the whole."""
    (notebook,) = entry.notebooks
    comments = {c.name.removesuffix("_answer"): c.manual_comment or "" for c in notebook.comments}
    grades, marks = {grade.name: grade for grade in notebook.grades}, {}
    for each in questions:
        grade = grades[each.id]
        score = grade.auto_score if grade.manual_score is None else grade.manual_score
        by_hand = grade.manual_score is not None or bool(grade.extra_credit)
        total = None if score is None else score + (grade.extra_credit or 0)
        marks[each.id] = Mark(total, by_hand, comments[each.id])
    return marks, comments["student-id"]
