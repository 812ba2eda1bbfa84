"""`coursekit term`: combine each student's marks across the assignments."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from coursekit.classroom.course import Assignment, assignments, student_key
from coursekit.classroom.execute.batch import Batch
from coursekit.classroom.grade import update_marks
from coursekit.classroom.report.marksheet import MarkStatus, StudentMarks, write_table
from coursekit.classroom.report.outputs import ClassMarks, write_outputs
from coursekit.classroom.report.upload import is_unmatched, write_upload
from coursekit.classroom.submissions.course_roster import course_roster
from coursekit.classroom.submissions.roster import Roster, read_roster
from coursekit.classroom.written_files import WrittenFiles
from coursekit.student.messages import CommandError, counted


def term_marks(
    course: Path,
    weights: Sequence[tuple[str, float]] = (),
    *,
    drop_lowest: int = 0,
    keep: Sequence[str] = (),
    roster_file: Path | None = None,
    column: str = "Term",
) -> list[str]:
    """Write the term's marks, as percentages, and return the lines to print."""
    course = course.resolve()
    weight_of = _weights(course, weights)
    kept = [Assignment(course, name).name for name in keep]
    if unknown := set(kept) - weight_of.keys():
        raise CommandError(f"--keep names {min(unknown)}. Choose from: {', '.join(weight_of)}.")
    if not 0 <= drop_lowest < len(weight_of):
        raise CommandError(f"--drop-lowest must be from 0 to {len(weight_of) - 1}.")
    roster = read_roster(roster_file)[0] if roster_file else course_roster(course)
    marks = {name: update_marks(Batch(Assignment(course, name))) for name in weight_of}
    lines = [line for each in marks.values() for line in write_outputs(each).news]

    table: list[list[float | str]] = [["student", "name", "status", "percent", "dropped"]]
    table[0] += [f"{name} (of {each.max_score:g})" for name, each in marks.items()]
    scores, unsettled = {}, []
    for student, rows in _rows_by_student(list(marks.values()), roster).items():
        percents = {
            name: 100 * rows[name].score / each.max_score if name in rows else 0
            for name, each in marks.items()
            if each.max_score and not (name in rows and rows[name].excused)
        }
        percent, dropped = weighted_mean(percents, weight_of, drop_lowest, kept)
        status = MarkStatus.GRADED if percents else MarkStatus.EXCUSED
        if any(row.graded and not (row.is_settled or row.excused) for row in rows.values()):
            status = MarkStatus.WAITING
            unsettled.append(student)
        if status == MarkStatus.GRADED:
            scores[student_key(student)] = percent
            status = status if any(row.has_mark for row in rows.values()) else MarkStatus.MISSING
        line = [student, roster.get(student, ""), status, percent if percents else ""]
        table.append([*line, " ".join(dropped), *(_entry(rows.get(name)) for name in marks)])

    files, folder = WrittenFiles(course), course / "term"
    write_table(files, folder / "marks.csv", table)
    warnings = write_upload(files, folder / "upload.csv", roster, column, scores, 100)
    shares = [f"{name} {100 * x / sum(weight_of.values()):.3g}%" for name, x in weight_of.items()]
    lines += [f"Weights: {', '.join(shares)}. Missing work counts as 0."]
    lines += [f"Marks of {counted(len(table) - 1, 'student')}: {folder / 'marks.xlsx'}"]
    if roster.export:
        lines.append(f"To upload: {folder / 'upload.csv'}")
    else:
        lines.append("For a file to upload, give your platform's gradebook export as --roster.")
    if unsettled:
        lines.append(f"Not final, since work is unmarked or disputed: {', '.join(unsettled)}.")
    if unmatched := [str(row[0]) for row in table[1:] if is_unmatched(str(row[0]), roster)]:
        lines.append(f"Not on the roster, so not in the upload: {', '.join(unmatched)}.")
    return lines + [f"{name} {reason}." for name, reason in warnings] + files.messages


def weighted_mean(
    percents: Mapping[str, float], weights: Mapping[str, float], drop: int, keep: Collection[str]
) -> tuple[float, list[str]]:
    """Return the weighted mean without the `drop` lowest, and their names. One always remains.

    Of two equal marks, the one with more weight is dropped, which favours the student.

    Examples
    --------
    >>> weighted_mean({"a": 50, "b": 50, "c": 80}, {"a": 1, "b": 2, "c": 2}, 1, [])
    (70.0, ['b'])
    """
    lowest = sorted(
        (x for x in percents if x not in keep), key=lambda x: (percents[x], -weights[x])
    )
    dropped = lowest[: min(drop, len(percents) - 1)]
    remaining = [name for name in percents if name not in dropped]
    total = sum(weights[name] for name in remaining)
    return round(sum(percents[name] * weights[name] / total for name in remaining), 2), dropped


def _weights(course: Path, weights: Sequence[tuple[str, float]]) -> dict[str, float]:
    """Return each assignment's weight. With none given, every graded one has the same."""
    graded = [each.name for each in assignments(course) if each.is_graded()]
    named = [(Assignment(course, name).name, weight) for name, weight in weights]
    if not graded:
        raise CommandError(f"{course} has no graded assignment. Check --course.")
    if unknown := [name for name, _ in named if name not in graded]:
        raise CommandError(f"{unknown[0]} has not been graded. These have: {', '.join(graded)}.")
    if len(dict(named)) < len(named):
        raise CommandError("An assignment has two weights. Give each one once.")
    return dict(named) or dict.fromkeys(graded, 1.0)


def _rows_by_student(marks: list[ClassMarks], roster: Roster) -> dict[str, dict[str, StudentMarks]]:
    """Return each student's row in each assignment, although the rosters may use different ids."""
    found: dict[str, dict[str, StudentMarks]] = defaultdict(dict, {x: {} for x in roster})
    spelling: dict[str, str] = {}
    for each in marks:
        for row in each.rows:
            listed = each.roster.students.get(row.student)
            ids = [row.student, *(listed.other_ids if listed else [])]
            match = next(filter(None, map(roster.find, ids)), None)
            student = (
                match.id if match else spelling.setdefault(student_key(row.student), row.student)
            )
            other = found[student].get(each.assignment.name)
            if other and other.has_mark and row.has_mark:
                raise CommandError(
                    f"In {each.assignment.name}, both {other.student} and {row.student} are "
                    f"{student}. Grade it again with this roster."
                )
            if row.has_mark or not other:
                found[student][each.assignment.name] = row
    return dict(sorted(found.items(), key=lambda item: student_key(item[0])))


def _entry(row: StudentMarks | None) -> float | str:
    if row is None:
        return MarkStatus.MISSING
    return row.score if row.has_mark and not row.excused else row.status
