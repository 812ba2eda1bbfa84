"""The interface to nbgrader: its gradebook, and the preprocessors that make a release."""

import os
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from html import escape
from importlib.util import find_spec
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
WHOLE_HAND_IN = "student-id"
"""The first cell with a comment box, which serves for a comment on the whole hand-in."""


class ByHand(NamedTuple):
    """The three boxes that a marker can fill in for one answer."""

    score: float | None = None
    extra_credit: float | None = None
    comment: str | None = None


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


def read_by_hand(entry: Any) -> dict[str, ByHand]:
    """Return what a marker has entered for one student, by question id or `WHOLE_HAND_IN`."""
    (notebook,) = entry.notebooks
    scores = {each.name: (each.manual_score, each.extra_credit) for each in notebook.grades}
    found = {
        _question(each): ByHand(*scores.get(_question(each), (None, None)), each.manual_comment)
        for each in notebook.comments
    }
    return {question: mark for question, mark in found.items() if mark != ByHand()}


def write_by_hand(book: Any, entry: Any, question: str, mark: ByHand) -> None:
    """Replace what a marker has entered for one student and question."""
    (notebook,) = entry.notebooks
    for grade in notebook.grades:
        if grade.name == question:
            grade.manual_score, grade.extra_credit = mark.score, mark.extra_credit
            grade.needs_manual_grade = grade.auto_score is None and mark.score is None
    for comment in notebook.comments:
        if _question(comment) == question:
            comment.manual_comment = mark.comment
    book.db.commit()


def _question(comment: Any) -> str:
    return str(comment.name).removesuffix("_answer")


def read_marks(entry: Any, questions: list[AssignedQuestion]) -> tuple[dict[str, Mark], str]:
    """Return one student's current marks by question id, and the comment on the whole."""
    (notebook,) = entry.notebooks
    comments = {_question(c): c.manual_comment or "" for c in notebook.comments}
    grades, marks = {grade.name: grade for grade in notebook.grades}, {}
    for each in questions:
        grade = grades[each.id]
        score = grade.auto_score if grade.manual_score is None else grade.manual_score
        by_hand = grade.manual_score is not None or bool(grade.extra_credit)
        total = None if score is None else score + (grade.extra_credit or 0)
        marks[each.id] = Mark(total, by_hand, comments[each.id])
    return marks, comments[WHOLE_HAND_IN]
