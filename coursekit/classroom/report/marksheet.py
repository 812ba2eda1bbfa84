"""The table of marks: a student's row, and the whole as a CSV and a workbook."""

from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from coursekit.classroom.course import AssignedQuestion
from coursekit.classroom.report.tables import Table, as_csv, as_xlsx
from coursekit.classroom.store.decisions import Adjustment
from coursekit.classroom.store.gradebook import Mark
from coursekit.classroom.store.results import GradedHandIn
from coursekit.classroom.submissions.choose_file import CountedWork
from coursekit.classroom.submissions.lateness import Lateness
from coursekit.classroom.written_files import WrittenFiles


class MarkStatus(StrEnum):
    """The state of a hand-in or of one answer. The values are written in the table of marks."""

    GRADED = "graded"
    WAITING = "waiting for marks"
    NOT_ATTEMPTED = "not attempted"
    MISSING = "missing"
    EXCUSED = "excused"


class StudentMarks(NamedTuple):
    """One student's row in the table of marks. `graded` is None if they handed nothing in.

    `comment` is the marker's, on the whole hand-in. `penalty` is for lateness, by `penalty_rule`.
    """

    student: str
    name: str
    graded: GradedHandIn | None
    marks: dict[str, Mark]
    comment: str = ""
    work: CountedWork | None = None
    penalty: float = 0
    penalty_rule: str = ""
    adjustments: Sequence[Adjustment] = ()
    excused: bool = False

    def entry(self, question: str) -> float | MarkStatus:
        """Return the score for a question, or the status that explains why there is none."""
        if self.graded is None:
            return MarkStatus.MISSING
        score, by_hand, _ = self.marks[question]
        if score is None:
            return MarkStatus.WAITING
        untouched = self.graded.verdicts[question].status == "not attempted"
        return MarkStatus.NOT_ATTEMPTED if untouched and not by_hand else score

    @property
    def status(self) -> MarkStatus:
        """The status of the whole hand-in."""
        entries = set(map(self.entry, self.marks))
        if self.excused:
            return MarkStatus.EXCUSED
        if not self.has_mark:
            return MarkStatus.MISSING
        if MarkStatus.WAITING in entries:
            return MarkStatus.WAITING
        if entries == {MarkStatus.NOT_ATTEMPTED}:
            return MarkStatus.NOT_ATTEMPTED
        return MarkStatus.GRADED

    @property
    def has_mark(self) -> bool:
        return bool(self.graded or self.adjustments)

    @property
    def is_settled(self) -> bool:
        """Whether the mark is complete, and is known to be this student's."""
        is_contested = self.work is not None and self.work.attribution.contested
        return self.status in (MarkStatus.GRADED, MarkStatus.NOT_ATTEMPTED) and not is_contested

    @property
    def lateness(self) -> Lateness:
        return self.work.lateness if self.work else Lateness()

    @property
    def raw_score(self) -> float:
        """The total of the marks given so far."""
        return round(sum(mark.score or 0 for mark in self.marks.values()), 6)

    @property
    def adjustment(self) -> float:
        return round(sum(each.points for each in self.adjustments), 6)

    @property
    def score(self) -> float:
        """The final mark, which is never below 0."""
        return max(0, round(self.raw_score - self.penalty + self.adjustment, 6))


def marks_table(
    questions: list[AssignedQuestion], rows: list[StudentMarks], has_deadline: bool
) -> Table:
    """Return the table. The columns of names and of penalties are there only if they are needed."""
    has_names, max_score = any(row.name for row in rows), sum(q.points for q in questions)
    has_penalties = has_deadline or any(row.lateness or row.adjustments for row in rows)
    headings = ["student", "status", "score", "max_score", *(q.id for q in questions)]
    headings += ["name"] * has_names + [
        "raw_score",
        "penalty",
        "adjustment",
        "late",
    ] * has_penalties
    table: list[Sequence[float | str]] = [headings]
    for row in rows:
        line: list[float | str] = [row.student, row.status, row.score if row.has_mark else ""]
        line += [max_score, *(row.entry(q.id) for q in questions), *[row.name] * has_names]
        if has_penalties and row.has_mark:
            line += [row.raw_score, row.penalty, row.adjustment, row.lateness.summary]
        table.append(line + [""] * (len(headings) - len(line)))
    return table


def write_table(files: WrittenFiles, path: Path, table: Table) -> None:
    """Write a table to `path` as CSV, and beside it as xlsx."""
    files.write(path, as_csv(table))
    files.write(path.with_suffix(".xlsx"), as_xlsx(table))
