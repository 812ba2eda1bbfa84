"""Write all the outputs of grading: the marks, the feedback, the uploads and the report."""

from typing import NamedTuple

from coursekit.classroom.course import AssignedQuestion, Assignment, student_key
from coursekit.classroom.platforms import PLATFORMS
from coursekit.classroom.report.changes import find_changes, past_changes, store_marks
from coursekit.classroom.report.class_report import write_report
from coursekit.classroom.report.feedback import write_feedback
from coursekit.classroom.report.marksheet import MarkStatus, StudentMarks, marks_table, write_table
from coursekit.classroom.report.upload import is_unmatched, write_feedback_zip, write_upload
from coursekit.classroom.store.credit import (
    Credit,
    MistakeGroup,
    add_missing_groups,
    credit_for,
    credit_path,
    group_by_mistake,
)
from coursekit.classroom.store.decisions import Decisions, decisions_path
from coursekit.classroom.submissions.choose_file import CountedWork
from coursekit.classroom.submissions.roster import FileNotes, Roster
from coursekit.classroom.written_files import WrittenFiles
from coursekit.student.messages import counted, some_of

MAX_NOTES_PRINTED = 20


class ClassMarks(NamedTuple):
    """An assignment's marks, with what decided them. `questions` leaves out any dropped one."""

    assignment: Assignment
    questions: list[AssignedQuestion]
    rows: list[StudentMarks]
    roster: Roster
    credits: dict[MistakeGroup, Credit]
    decisions: Decisions
    notes: FileNotes
    graded_count: int
    news: list[str]

    @property
    def max_score(self) -> float:
        return sum(each.points for each in self.questions)


class Messages(NamedTuple):
    """The lines to print: a `summary`, and `news` that the next run would not repeat."""

    summary: list[str]
    news: list[str]


def write_outputs(marks: ClassMarks) -> Messages:
    """Write every output file, and return the lines to print."""
    assignment, questions, rows, _, credits, decisions, notes, *_ = marks
    files, sheet = WrittenFiles(assignment.course), assignment.grades_file(".csv")
    write_table(files, sheet, marks_table(questions, rows, decisions.deadline is not None))
    for row in rows:
        if row.graded:
            write_feedback(assignment, questions, row, credit_for(row.graded, credits))
    uploads, warnings = _write_uploads(marks, files)
    warnings += _file_warnings(marks)
    groups = group_by_mistake((row.graded for row in rows if row.graded), questions)
    add_missing_groups(assignment, groups)
    notes = notes + [
        (
            credit_path(assignment).name,
            f"gives credit to {group.exercise} for {group.diagnosis!r}, but no answer has that "
            "diagnosis",
        )
        for group, credit in credits.items()
        if credit != Credit() and group not in groups
    ]
    changes = find_changes(assignment, rows)
    history = past_changes(assignment) + changes
    report = write_report(assignment, questions, rows, warnings + notes, credits, history)

    statuses = [row.status for row in rows]
    counts = ", ".join(f"{statuses.count(status)} {status}" for status in dict.fromkeys(statuses))
    lines = [f"{name} {reason}." for name, reason in notes[:MAX_NOTES_PRINTED]]
    if len(notes) > MAX_NOTES_PRINTED:
        lines.append(f"The report lists {len(notes) - MAX_NOTES_PRINTED} more files.")
    lines += [
        f"Ran {counted(marks.graded_count, 'hand-in')}. In all: {counts or 'nobody'}.",
        f"Marks: {sheet}",
        f"Class report: {report}",
        f"Feedback: {assignment.course / 'feedback'}",
        *(f"To upload: {path}" for path in uploads),
        *(f"{name} {reason}." for name, reason in warnings),
        f"For deadlines, adjustments and which file counts: {decisions_path(assignment)}",
    ]
    if groups:
        lines.append(f"For partial credit, fill in {credit_path(assignment)} and run this again.")
    if MarkStatus.WAITING in statuses:
        lines.append(
            f"To mark the written answers, run `coursekit mark {assignment.name}` with the same "
            "--course."
        )
    news = files.messages + marks.news
    news += [f"{assignment.name}, {x.student}: {x.summary}." for x in changes]
    store_marks(assignment, rows, changes)
    # A line break in a file's name could pass for a line of ours.
    return Messages(*([line.replace("\n", "?") for line in each] for each in (lines, news)))


def _write_uploads(marks: ClassMarks, files: WrittenFiles) -> tuple[list[str], FileNotes]:
    """Write the files for the platform, and return their paths and any warnings."""
    assignment, roster, rows = marks.assignment, marks.roster, marks.rows
    attributions = [row.work.attribution for row in rows if row.work]
    paths = [assignment.grades_file("_upload.csv"), assignment.grades_file("_feedback.zip")]
    scores = {student_key(row.student): row.score for row in rows if row.is_settled}
    warnings = write_upload(
        files, paths[0], roster, assignment.name, scores, marks.max_score, attributions
    )
    write_feedback_zip(paths[1], assignment, roster, attributions)
    uploads = [path for path in paths if path.exists()]
    unmatched = [row.student for row in rows if is_unmatched(row.student, roster)]
    if uploads and unmatched:
        warning = f"leaves out the work under {', '.join(unmatched)}. Whose is it? See the report"
        warnings.insert(0, (uploads[0].name, warning))
    return list(map(str, uploads)), warnings


def _file_warnings(marks: ClassMarks) -> FileNotes:
    """Return notes on late work, and on any file that might count in place of another."""
    decisions, name = marks.decisions, marks.assignment.name
    works = {row.student: row.work for row in marks.rows if row.work}
    notes = [(f"For {student},", line) for student, x in works.items() for line in x.warnings]
    if late := [student for student, work in works.items() if work.lateness.days]:
        notes.append((name, f"was handed in late by {', '.join(late)}"))
    guessed = [student for student, work in works.items() if work.lateness.is_guess]
    if guessed and (decisions.percent_per_day or 0 < decisions.refuse_after_days < float("inf")):
        note = (
            f"has files that are marked late, with no time to compare with a deadline, from "
            f"{', '.join(guessed)}. Each is taken as 1 day late, or as within an extension. To "
            "correct that, give the time as `received` in a [[file]] block"
        )
        notes.append((name, note))
    undated = [student for student, work in works.items() if _is_undated(work)]
    if decisions.deadline and undated:
        note = (
            f"has files with no time, which count as on time, from {some_of(undated)}. Give a "
            "newer Moodle worksheet as --roster, or `received` in a [[file]] block"
        )
        notes.append((name, note))
    return notes


def _is_undated(work: CountedWork) -> bool:
    """Return whether nothing tells if the work was late."""
    submitter = work.attribution.submitter
    would_be_marked = submitter is not None and PLATFORMS[submitter.platform].marks_late_files
    return not (work.lateness or work.lateness.received or would_be_marked)
