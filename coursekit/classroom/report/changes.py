"""Find the marks that have changed since the last run, so that none changes unannounced.

`marks.json` holds each student's marks as they were last written, and every change so far.
"""

from datetime import date
from typing import Any, NamedTuple

from coursekit.classroom.course import Assignment, student_key
from coursekit.classroom.report.marksheet import StudentMarks
from coursekit.classroom.submissions.identify import UNKNOWN_PREFIX


class Change(NamedTuple):
    """A change to one student's mark. `after` is None if they no longer have one."""

    day: str
    student: str
    before: float
    after: float | None
    causes: str

    @property
    def is_lower(self) -> bool:
        return self.after is None or self.after < self.before

    @property
    def summary(self) -> str:
        after = "no mark" if self.after is None else f"{self.after:g}"
        return f"{'LOWER, ' * self.is_lower}from {self.before:g} to {after} ({self.causes})"


def store_marks(assignment: Assignment, rows: list[StudentMarks], changes: list[Change]) -> None:
    """Store the marks as the ones to compare with next time, and add to the list of changes."""
    marks = {student_key(row.student): _record(row) for row in rows if row.has_mark}
    assignment.write("marks", {"marks": marks, "changes": past_changes(assignment) + changes})


def past_changes(assignment: Assignment) -> list[Change]:
    """Return the changes of the earlier runs."""
    return [Change(*each) for each in (assignment.read("marks") or {}).get("changes", [])]


def find_changes(assignment: Assignment, rows: list[StudentMarks]) -> list[Change]:
    """Return the changes, with the lowered marks last. A first mark for an answer is no change."""
    now = {student_key(row.student): _record(row) for row in rows if row.has_mark}
    changes, today = [], date.today().isoformat()
    for key, old in (assignment.read("marks") or {}).get("marks", {}).items():
        if new := now.get(key):
            causes = [
                _cause(part, points, new["parts"].get(part, "dropped"))
                for part, points in old["parts"].items()
                if points is not None and new["parts"].get(part) != points
            ]
            causes += [
                f"{part} counts again, and is {points:g}"
                for part, points in new["parts"].items()
                if points and part not in old["parts"]
            ]
            if causes:
                causes += [f"now from {new['file']}"] * (new["file"] != old["file"])
                changes.append(
                    Change(today, new["id"], old["score"], new["score"], "; ".join(causes))
                )
        elif not key.startswith(UNKNOWN_PREFIX):
            changes.append(Change(today, old["id"], old["score"], None, "no work counts for them"))
    return sorted(changes, key=lambda change: change.is_lower)


def _record(row: StudentMarks) -> dict[str, Any]:
    parts = {question: mark.score for question, mark in row.marks.items()}
    parts |= {"late penalty": row.penalty, "the adjustment": row.adjustment}
    file = row.work.name if row.work else row.graded and row.graded.file
    return {"id": row.student, "score": row.score, "parts": parts, "file": file}


def _cause(part: str, before: float, after: float | str | None) -> str:
    if after is None:
        return f"{part} was {before:g}, and is waiting for marks"
    return f"{part} was {before:g}, and is {after if isinstance(after, str) else f'{after:g}'}"
