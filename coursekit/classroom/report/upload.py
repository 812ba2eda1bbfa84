"""Write the files to upload to the platform: the marks, and a zip of feedback."""

import csv
import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from coursekit._storage import write
from coursekit.classroom.course import Assignment, student_key
from coursekit.classroom.platforms import PLATFORMS
from coursekit.classroom.platforms.interface import GradeColumn, RosterExport, heading_key
from coursekit.classroom.submissions.identify import UNKNOWN_PREFIX, Attribution
from coursekit.classroom.submissions.roster import FileNotes, Roster
from coursekit.classroom.written_files import WrittenFiles

# A lone dash means no value, and ="text" is Canvas's own way to keep a name from being run.
FORMULA = re.compile(r'(?!-$|="[^"]*"$)\s*[-=+@]')


def write_upload(
    files: WrittenFiles,
    path: Path,
    roster: Roster,
    title: str,
    scores: Mapping[str, float],
    max_score: float,
    attributions: Sequence[Attribution] = (),
) -> FileNotes:
    """Write the marks in the platform's format, and return warnings to read before the import.

    `scores` is by `student_key`, and `title` names the platform's column.
    """
    if (export := roster.export) is None:
        files.remove(path)  # a file made from an earlier roster would be out of date
        return []
    platform = PLATFORMS[export.platform]
    column, warnings = _choose_column(export, title, max_score)
    contested = [each.student for each in attributions if each.contested and each.student in roster]
    marks = {student: _format_score(score) for student, score in scores.items()}
    upload_columns = platform.key_columns + platform.other_columns
    headings = [heading for heading in export.headings if heading_key(heading) in upload_columns]
    table, cleared, formulas = [[*headings, column.heading]], [], []
    for student in roster.students.values():
        cells, line = export.row_by_heading(export.rows[student.row]), []
        for key in map(heading_key, headings):
            text = cells[key]
            if FORMULA.match(text) and key in platform.key_columns:
                formulas.append(text)
            elif FORMULA.match(text):
                text = f"'{text}"
            line.append(text)
        mark = marks.get(student_key(student.id), "")
        if not mark and cells.get(heading_key(column.heading), "") not in ("", "-", "N/A"):
            cleared.append(student.id)
        table.append([*line, mark])

    file = io.StringIO()
    writer = csv.writer(
        file,
        delimiter=export.separator,
        quoting=csv.QUOTE_ALL if platform.quotes_every_cell else csv.QUOTE_MINIMAL,
    )
    writer.writerows(platform.format_upload(table, column))
    files.write(path, file.getvalue().encode(export.encoding))

    if contested:
        warnings.append(f"is blank for {', '.join(contested)}, whose id two senders gave")
    if cleared:
        warnings.append(
            f"is blank for {', '.join(cleared)}, where the export has an entry that the import may "
            "clear. To keep it, delete the row"
        )
    if platform.account_is_per_assignment and _is_for_another_assignment(roster, attributions):
        warnings.append(
            "has none of the download's participant numbers. Give this assignment's own worksheet "
            "as the roster"
        )
    if formulas:
        warnings.append(f"has the id {formulas[0]!r}, which a spreadsheet would run as a formula")
    return [(path.name, line) for line in warnings]


def _is_for_another_assignment(roster: Roster, attributions: Sequence[Attribution]) -> bool:
    """Return whether the roster and the hand-ins both have accounts, but none in common."""
    listed = {each.account for each in roster.all_students} - {""}
    submitted = {each.submitter.account for each in attributions if each.submitter}
    return bool(listed and submitted) and not listed & submitted


def _choose_column(
    export: RosterExport, assignment: str, max_score: float
) -> tuple[GradeColumn, list[str]]:
    """Return the export's column for the assignment, or a new one, and any warnings."""
    platform = PLATFORMS[export.platform]
    columns, wanted = platform.grade_columns(export, assignment), _title_words(assignment)
    matching = [each for each in columns if _title_words(each.title) == wanted]
    matching = matching or [  # as in "Homework 1: Metropolis"
        each for each in columns if _title_words(re.split(r":| [-–—(]", each.title)[0]) == wanted
    ]
    if len(matching) != 1:
        new = platform.new_column(assignment, _format_score(max_score))
        if not columns:
            return new, []
        titles = ", ".join(repr(each.heading) for each in matching or columns)
        return new, [
            f"makes a new column, {new.heading!r}, since no one column of the export is called "
            f"{assignment}. To fill another, give the marks its heading: {titles}"
        ]
    (column,) = matching
    warnings = []
    if _title_words(column.title) != wanted:
        warnings.append(f"fills the column {column.heading!r}. Check that it is the right one")
    points = column.points.replace(",", ".")
    if re.fullmatch(r"\d+(\.\d+)?", points) and abs(float(points) - max_score) > 0.005:
        warnings.append(
            f"has marks out of {max_score:g}, but {platform.name}'s column is out of "
            f"{float(points):g}. They are not rescaled, so change it there, and export it again"
        )
    return column, warnings


def _title_words(title: str) -> list[str]:
    """Return a title's words, normalised so that hw1, HW 01 and Homework 1 are equal."""
    words = re.findall(r"[^\W\d_]+|\d+", title.casefold().replace("homework", "hw"))
    return [word.lstrip("0") for word in words]


def _format_score(score: float) -> str:
    return f"{score:f}".rstrip("0").rstrip(".")


def write_feedback_zip(
    path: Path, assignment: Assignment, roster: Roster, attributions: list[Attribution]
) -> None:
    """Zip the feedback pages, if the roster or the hand-ins came from a platform."""
    if not roster.export and not any(each.submitter for each in attributions):
        path.unlink(missing_ok=True)
        return
    content, file = io.BytesIO(), f"{assignment.name}_feedback.html"
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for each in attributions:
            if each.contested or is_unmatched(each.student, roster):
                continue
            name = f"{student_key(each.student)}-{file}"
            if each.submitter:
                name = PLATFORMS[each.submitter.platform].feedback_name(each.submitter, file)
            archive.writestr(name, assignment.feedback_page(each.student).read_bytes())
    write(path, content.getvalue())


def is_unmatched(student: str, roster: Roster) -> bool:
    """Return whether an id belongs to nobody on the platform, and so is left out of uploads."""
    if roster:
        return student_key(student) not in map(student_key, roster)
    return student.startswith(UNKNOWN_PREFIX)
