"""Make the rows of the table of marks, from the gradebook and the instructor's decisions."""

from collections import defaultdict
from typing import Any

from coursekit.classroom.course import AssignedQuestion, student_key
from coursekit.classroom.report.marksheet import StudentMarks
from coursekit.classroom.store import gradebook
from coursekit.classroom.store.decisions import Decisions
from coursekit.classroom.store.results import GradedHandIn
from coursekit.classroom.submissions.choose_file import CountedWork
from coursekit.classroom.submissions.roster import Roster


def read_rows(
    entries: dict[str, Any], results: dict[str, GradedHandIn], questions: list[AssignedQuestion]
) -> dict[str, StudentMarks]:
    """Return the raw marks of each student who has a gradebook entry, by `student_key`."""
    return {
        key: StudentMarks(
            graded.student, "", graded, *gradebook.read_marks(entries[key], questions)
        )
        for key, graded in results.items()
        if key in entries
    }


def apply_decisions(
    raw: dict[str, StudentMarks],
    counted: list[CountedWork],
    roster: Roster,
    decisions: Decisions,
    maximum: float,
) -> list[StudentMarks]:
    """Return a final row for everyone who handed in or is on the roster, in order."""
    names = {student_key(student): name for student, name in roster.items()}
    rows = {student_key(student): StudentMarks(student, "", None, {}) for student in roster} | raw
    groups = defaultdict(list)
    for work in counted:
        key = student_key(work.attribution.student)
        rows[key] = rows[key]._replace(work=work)
        groups[work.group].append(rows[key])
    final = []
    for key, row in sorted(rows.items()):
        if row.work and row.work.group:
            row = _with_groups_marks(row, groups[row.work.group])
        penalty, rule = row.lateness.penalty(decisions, row.raw_score, maximum)
        adjustments = [each for each in decisions.adjustments if each.student == key]
        row = row._replace(name=names.get(key, ""), penalty=penalty, penalty_rule=rule)
        final.append(row._replace(adjustments=adjustments, excused=key in decisions.excused))
    return final


def _with_groups_marks(row: StudentMarks, group: list[StudentMarks]) -> StudentMarks:
    """Return the row with any mark by hand or comment that it lacks, and another member has."""
    members, marks = [row, *group], {}
    for question, own in row.marks.items():
        given = [member.marks[question] for member in members]
        comment = next(filter(None, (mark.comment for mark in given)), "")
        marks[question] = next((x for x in given if x.by_hand), own)._replace(comment=comment)
    comment = next(filter(None, (member.comment for member in members)), "")
    return row._replace(marks=marks, comment=comment)
