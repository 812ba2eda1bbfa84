"""`coursekit export-answers` and `import-marks`: written answers, to mark in a spreadsheet.

Each row has a random code. `workbooks.json` says whose answer a code stands for, so a marker may
sort, filter and delete rows, and need never see a name.
"""

import secrets
import textwrap
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from openpyxl import Workbook, load_workbook
from openpyxl.styles import Alignment, Font
from openpyxl.worksheet.datavalidation import DataValidation

from coursekit._storage import write
from coursekit.classroom.course import AssignedQuestion, Assignment, exercises, student_key
from coursekit.classroom.execute.batch import Batch
from coursekit.classroom.grade import grade, update_marks
from coursekit.classroom.report.marksheet import StudentMarks
from coursekit.classroom.report.outputs import write_outputs
from coursekit.classroom.report.tables import fill_sheet, workbook_bytes
from coursekit.classroom.store import gradebook
from coursekit.exercises.kinds.answers import Written
from coursekit.student.messages import CommandError, counted

WIDTHS = {"code": 12, "answer": 90, "mark": 8, "comment": 40, "student": 14, "name": 24}
HEADING_ROW = 4
MAX_CELL_CHARACTERS = 32_000
LINE_HEIGHT, MAX_ROW_HEIGHT = 15, 409


class ExportedRow(NamedTuple):
    """What a code stands for: a student's answer, with its mark and comment at the time."""

    student: str
    question: str
    answer_hash: str
    mark: float | None
    comment: str


class MarkedRow(NamedTuple):
    """A row that a marker has changed. `place` names its file, sheet and row."""

    place: str
    exported: ExportedRow
    mark: float | None
    comment: str


def export_answers(
    assignment: Assignment, path: Path, ids: Sequence[str] = (), anonymous: bool = False
) -> list[str]:
    """Write a workbook with a sheet for each written question, and return the lines to print."""
    if path.suffix.lower() != ".xlsx" or path.exists():
        raise CommandError(f"Give a new file whose name ends in .xlsx, not {path}.")
    written = {x.id: x for x in assignment.questions() if x.kind == "written" and not x.dropped}
    if not written or set(ids) - written.keys():
        raise CommandError(
            f"The written questions of {assignment.name} are: {', '.join(written) or 'none'}. "
            "Only those can be marked in a workbook."
        )
    marks = update_marks(Batch(assignment))
    known = exercises(assignment.private_if_present())
    book, codes, count = Workbook(), _exported_rows(assignment), 0
    book.remove(book.active)
    for question in [written[each] for each in dict.fromkeys(ids or written)]:
        table = []
        for row, answer, answer_hash in _answers(marks.rows, question.id):
            code, (score, _, comment) = f"r{secrets.token_hex(5)}", row.marks[question.id]
            key = student_key(row.student)
            codes[code] = ExportedRow(key, question.id, answer_hash, score, comment)
            if len(answer) > MAX_CELL_CHARACTERS:
                answer = f"{answer[:MAX_CELL_CHARACTERS]} [Cut here: a cell can hold no more.]"
            line = [code, answer, "" if score is None else score, comment]
            table.append(line if anonymous else [*line, row.student, row.name])
        exercise = known[question.id]
        guide = exercise.guide if isinstance(exercise, Written) else ()
        _add_sheet(book, question, guide, sorted(table) if anonymous else table)
        count += len(table)
    if not count:
        raise CommandError("Nobody has answered those questions. Run `coursekit grade` first.")
    assignment.write("workbooks", {"rows": codes})
    write(path, workbook_bytes(book))
    return [
        *write_outputs(marks).news,
        f"Wrote {counted(count, 'answer')} to {path}. When they are marked, run "
        f"`coursekit import-marks {assignment.name}` on it.",
    ]


def _answers(rows: list[StudentMarks], question: str) -> Iterator[tuple[StudentMarks, str, str]]:
    """Yield each row with an answer, its text and its hash. A group's is yielded once."""
    groups = set()
    for row in rows:
        group = row.work.group if row.work else ""
        if row.graded and row.graded.verdicts[question].status == "written" and group not in groups:
            groups |= {group} - {""}
            yield row, row.graded.verdicts[question].message, row.graded.answer_hash(question)


def _add_sheet(
    book: Any, question: AssignedQuestion, guide: Sequence[str], table: list[list[Any]]
) -> None:
    """Add a sheet with the question, its guide and the answers."""
    sheet = book.create_sheet(question.id[:28])
    headings = list(WIDTHS)[: len(table[0]) if table else 4]
    top: list[list[Any]] = [
        ["Question", question.prompt],
        ["Guide", "\n".join(["A full answer says that:", *(f"• {point}" for point in guide)])],
        ["To mark", f"Give each answer 0 to {question.points:g}. Leave its code as it is."],
    ]
    fill_sheet(sheet, [*top, headings, *table], WIDTHS.values())
    marks = DataValidation(
        "decimal",
        "0",
        f"{question.points:g}",
        showErrorMessage=True,
        allow_blank=True,
        operator="between",
    )
    sheet.add_data_validation(marks)
    for cells in sheet.iter_rows():
        text = str(cells[1].value).splitlines()
        lines = sum(len(textwrap.wrap(line, WIDTHS["answer"] - 10)) or 1 for line in text)
        sheet.row_dimensions[cells[0].row].height = min(LINE_HEIGHT * (lines + 1), MAX_ROW_HEIGHT)
        for cell in cells:
            cell.alignment = Alignment(vertical="top", wrap_text=True)
            cell.font = Font(name="Calibri", size=11, bold=cell.row == HEADING_ROW)
        if cells[0].row > HEADING_ROW:
            marks.add(cells[2])
            cells[3].number_format = "@"  # so that a comment may begin with - or =
    sheet.auto_filter.ref = f"A{HEADING_ROW}:{sheet.cell(sheet.max_row, len(headings)).coordinate}"


def import_marks(assignment: Assignment, paths: Sequence[Path], overwrite: bool) -> list[str]:
    """Enter the marks in these workbooks, and return the lines to print.

    A row with a fault is not entered. After entering the others, raise CommandError to list them.
    """
    points = {each.id: each.points for each in assignment.questions() if not each.dropped}
    codes, faults = _exported_rows(assignment), list[str]()
    by_answer: dict[tuple[str, str], list[MarkedRow]] = defaultdict(list)
    for row in [row for path in paths for row in _marked_rows(path, codes, points, faults)]:
        by_answer[row.exported.student, row.exported.question].append(row)
    before = update_marks(Batch(assignment))
    students = {student_key(row.student): row for row in before.rows}
    entered = 0
    with gradebook.open_gradebook(assignment) as book:
        for (student, question), rows in by_answer.items():
            if fault := _conflict(rows, students.get(student), overwrite):
                faults.append(f"{' and '.join(row.place for row in rows)}: {fault}.")
                continue
            entry = book.find_submission(assignment.name, student)
            mark = gradebook.read_by_hand(entry).get(question, gradebook.ByHand())
            if scores := [row.mark for row in rows if row.mark is not None]:
                mark = mark._replace(score=scores[0], extra_credit=None)
            if comments := dict.fromkeys(row.comment for row in rows if row.comment):
                mark = mark._replace(comment=" ".join(comments))
            gradebook.write_by_hand(book, entry, question, mark)
            entered += 1
    lines = [*grade(assignment), *before.news]
    lines.append(f"Entered the marks for {counted(entered, 'answer')}.")
    if faults:
        raise CommandError("\n".join([*lines, "These were not entered:", *faults]))
    return lines


def _conflict(rows: list[MarkedRow], student: StudentMarks | None, overwrite: bool) -> str:
    """Return the reason why the rows for one answer cannot be entered, or else ""."""
    question = rows[0].exported.question
    if not (student and student.graded):
        return "the work is now another student's. Export it again"
    if any(row.exported.answer_hash != student.graded.answer_hash(question) for row in rows):
        return f"{student.student}'s answer has changed since it was exported. Export it again"
    given = sorted({row.mark for row in rows if row.mark is not None})
    if len(given) > 1:
        marks = " and ".join(f"{mark:g}" for mark in given)
        return f"these conflict, giving {student.student} {marks}. Make them agree, or clear one"
    present = student.marks[question].score
    was_seen = any(row.exported.mark == present for row in rows)
    if given and present not in (None, given[0]) and not (was_seen or overwrite):
        return (
            f"{given[0]:g} conflicts with the {present:g} that {student.student} has been given "
            "since the export. To replace that, add --overwrite"
        )
    return ""


def _marked_rows(
    path: Path, codes: dict[str, ExportedRow], points: dict[str, float], faults: list[str]
) -> Iterator[MarkedRow]:
    """Yield the rows that have a new mark or comment. Those with a fault are added to `faults`."""
    is_ours = False
    for place, cells in _read_rows(path):
        exported = codes.get(str(cells["code"] or "").strip())
        is_ours |= exported is not None
        comment = str(cells["comment"] or "").strip()
        typed = "" if cells["mark"] is None else str(cells["mark"]).strip()
        if not (typed or comment):
            continue
        if exported is None:
            faults.append(f"{place}: its code is missing or was changed. Restore it.")
        elif exported.question not in points:
            continue  # it has been dropped
        elif typed and not 0 <= _number(typed) <= points[exported.question]:
            limit = points[exported.question]
            faults.append(f"{place}: the mark {typed} is out of range. Give 0 to {limit:g}.")
        else:
            mark = _number(typed) if typed and _number(typed) != exported.mark else None
            comment = "" if comment == exported.comment.strip() else comment
            if mark is not None or comment:
                yield MarkedRow(place, exported, mark, comment)
    if not is_ours:
        raise CommandError(
            f"No mark was entered, since {path} has no row that was exported from this assignment, "
            "under the headings code, mark and comment. Check the file and the assignment's name."
        )


def _read_rows(path: Path) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield the place and the cells, by heading, of each row below a sheet's headings."""
    try:
        values, formulas = (load_workbook(path, data_only=each) for each in (True, False))
    except Exception as error:  # openpyxl raises many kinds
        raise CommandError(
            f"No mark was entered, since {path} cannot be read ({error}). Save it as an .xlsx file."
        ) from None
    for sheet in values.worksheets:
        headings: list[str] = []
        for number, row in enumerate(sheet.values, 1):
            if not {"code", "mark", "comment"} <= set(headings):
                headings = [str(cell).strip().lower() for cell in row]
                continue
            # A formula that was never worked out is kept as text, to be reported and not skipped.
            typed = [cell.value for cell in formulas[sheet.title][number]]
            cells = [
                text if value is None else value for value, text in zip(row, typed, strict=True)
            ]
            yield (
                f"{path}, sheet {sheet.title}, row {number}",
                dict(zip(headings, cells, strict=True)),
            )


def _number(text: str) -> float:
    """Return the number in a cell, which may have a decimal comma, or NaN if there is none."""
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return float("nan")


def _exported_rows(assignment: Assignment) -> dict[str, ExportedRow]:
    rows = (assignment.read("workbooks") or {}).get("rows", {})
    return {code: ExportedRow(*row) for code, row in rows.items()}
