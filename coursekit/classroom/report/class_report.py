"""Write the instructor's report on the class."""

from base64 import b64encode
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from coursekit._box import html_box
from coursekit._storage import write
from coursekit.classroom.course import AssignedQuestion, Assignment
from coursekit.classroom.report.changes import Change
from coursekit.classroom.report.flags import find_flags
from coursekit.classroom.report.marksheet import MarkStatus, StudentMarks
from coursekit.classroom.report.webpage import image, page, table, tag
from coursekit.classroom.store.credit import Credit, MistakeGroup, credit_path, group_by_mistake
from coursekit.classroom.store.results import GradedHandIn
from coursekit.classroom.submissions.roster import FileNotes
from coursekit.plot.figures import histogram
from coursekit.plot.style import BLUE, GREEN, GREY, ORANGE, SKY, WIDTH, dress, legend, whole_ticks

FULL_MARKS, LESS = "full marks", "less"
OUTCOME_STYLES = {
    FULL_MARKS: (GREEN, ""),
    LESS: (ORANGE, "//"),
    MarkStatus.WAITING: (SKY, ".."),
    MarkStatus.NOT_ATTEMPTED: (GREY, ""),
}
MAX_MISTAKES_PLOTTED = 10
MAX_CODE_CHARACTERS = 4000


def write_report(
    assignment: Assignment,
    questions: list[AssignedQuestion],
    rows: list[StudentMarks],
    notes: FileNotes,
    credits: dict[MistakeGroup, Credit],
    changes: list[Change],
) -> Path:
    """Write the report of scores, common mistakes, flags and notes, and return its path."""
    handed_in = [row for row in rows if row.graded]
    title = f"{assignment.name}: class report"
    parts = [
        tag("h1", title),
        tag("p", f"{len(handed_in)} handed in, and {len(rows) - len(handed_in)} did not."),
    ]
    if handed_in:
        parts += [
            tag("h2", "Scores"),
            _outcomes_chart(questions, handed_in),
            _totals_chart(handed_in),
        ]

    groups = group_by_mistake((row.graded for row in rows if row.graded), questions)
    group_credit = {group: credits.get(group, Credit()) for group in groups}
    mistakes = [(group, len(members)) for group, members in groups.items()]
    parts.append(tag("h2", "The most common mistakes"))
    if mistakes:
        advice = f"To give a group points or a comment, edit {credit_path(assignment).name}."
        parts += [_mistakes_chart(mistakes), tag("p", advice)]
    repairs = [(row.student, each) for row in rows if row.graded for each in row.graded.repairs]
    parts += [
        table(
            ["Students", "Exercise", "The answer", "Points"],
            (
                (count, group.exercise, group.diagnosis, f"{group_credit[group].points:g}")
                for group, count in mistakes
            ),
        ),
        *([tag("h3", "An example of each")] if groups else []),
        *(_example_html(group, members, group_credit[group]) for group, members in groups.items()),
        tag("h2", "Answers to look at"),
        table(
            ["Student", "Exercise", "Why"],
            ((row.student, *flag) for row in rows for flag in find_flags(row)),
        ),
        tag("h2", "Files that were not used, or needed a rule"),
        table(["File", "What happened"], notes),
        tag("h2", "Students with several files, or a late one"),
        table(["Student", "File", "Received", "Late", "Counts"], _file_rows(rows)),
        tag("h2", "Marks that have changed"),
        table(["Date", "Student", "Change"], ((x.day, x.student, x.summary) for x in changes)),
        tag("h2", "Repairs"),
        table(["Student", "Repair"], repairs),
        tag("h2", "Students"),
        table(["Student", "Name", "Status", "Score", "File"], map(_student_row, rows)),
    ]
    path = assignment.grades_file("_report.html")
    write(path, page(title, parts))
    return path


def _example_html(group: MistakeGroup, members: list[GradedHandIn], credit: Credit) -> str:
    """Return a collapsed section with a group's shortest answer and its diagnosis."""
    code = {each.student: "\n\n".join(each.code.get(group.exercise, [])) for each in members}
    shown = min(members, key=lambda each: len(code[each.student]))
    verdict = shown.verdicts[group.exercise]
    parts = [
        tag("summary", f"{group.exercise}: {group.diagnosis}"),
        tag("p", f"Given to: {', '.join(code)}. This is the answer of {shown.student}.", "aside"),
        tag("pre", code[shown.student][:MAX_CODE_CHARACTERS]),
        html_box(verdict.status, verdict.message),
    ]
    if credit.comment:
        parts.append(tag("p", f"Your comment: {credit.comment}"))
    return f"<details>{''.join(parts)}</details>"


def _file_rows(rows: list[StudentMarks]) -> Iterator[list[str]]:
    for row in rows:
        if (work := row.work) and (len(work.files) > 1 or work.lateness):
            for name, (file, late) in work.files.items():
                questions = ", ".join(
                    x for x, source in work.answers_from.items() if source == name
                )
                counts = "yes" if name == work.name else questions or "no"
                yield [row.student, name, file.received.replace("T", " "), late.summary, counts]


def _student_row(row: StudentMarks) -> list[str]:
    if row.graded is None:
        return [row.student, row.name, row.status, "", ""]
    return [
        row.student,
        row.name,
        row.status,
        f"{row.score:g}",
        row.work.name if row.work else row.graded.file,
    ]


def _axes(height: float, xlabel: str) -> Any:
    return dress(Figure((WIDTH, height), layout="constrained").add_subplot(), xlabel)


def _figure_html(ax: Any, description: str) -> str:
    ax.figure.savefig(file := BytesIO(), format="png", dpi=130)
    return image(b64encode(file.getvalue()).decode(), description, 800)


def _outcomes_chart(questions: list[AssignedQuestion], rows: list[StudentMarks]) -> str:
    """Return a stacked bar chart of the students' outcomes on each question."""

    def outcome(entry: float | str, points: float) -> str:
        return entry if isinstance(entry, str) else FULL_MARKS if entry >= points else LESS

    ax, left = _axes(1 + 0.3 * len(questions), "students"), np.zeros(len(questions))
    for name, (colour, hatch) in OUTCOME_STYLES.items():
        counts = [
            sum(outcome(row.entry(q.id), q.points) == name for row in rows) for q in questions
        ]
        ax.barh(
            [q.id for q in questions],
            counts,
            left=left,
            color=colour,
            hatch=hatch,
            ec="white",
            label=name,
        )
        left += counts
    ax.invert_yaxis()
    whole_ticks(ax.xaxis)
    legend(ax)
    return _figure_html(ax, "How the class did on each exercise")


def _totals_chart(rows: list[StudentMarks]) -> str:
    """Return a histogram of the total scores."""
    ax = histogram([row.score for row in rows], xlabel="total so far", ax=_axes(2.2, ""))
    return _figure_html(ax, "The distribution of total scores")


def _mistakes_chart(mistakes: list[tuple[MistakeGroup, int]]) -> str:
    """Return a bar chart of the most common mistakes."""
    shown = mistakes[:MAX_MISTAKES_PLOTTED]
    ax = _axes(0.8 + 0.4 * len(shown), "students")
    ax.barh(range(len(shown)), [count for _, count in shown], color=BLUE)
    labels = [fill(f"{group.exercise}: {group.diagnosis}", 48) for group, _ in shown]
    ax.set_yticks(range(len(shown)), labels, parse_math=False)
    ax.invert_yaxis()
    whole_ticks(ax.xaxis)
    return _figure_html(ax, "The most common mistakes")
