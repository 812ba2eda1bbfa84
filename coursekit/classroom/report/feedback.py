"""Write a page of feedback for each student."""

from coursekit._box import html_box
from coursekit._storage import write
from coursekit.classroom.course import AssignedQuestion, Assignment
from coursekit.classroom.report.marksheet import MarkStatus, StudentMarks
from coursekit.classroom.report.webpage import page, tag
from coursekit.classroom.store.credit import Credit

MAX_CODE_CHARACTERS = 20_000


def write_feedback(
    assignment: Assignment,
    questions: list[AssignedQuestion],
    row: StudentMarks,
    credits: dict[str, Credit],
) -> None:
    """Write one student's answers, verdicts and marks. No solution or hidden check is shown."""
    assert row.graded
    title = f"{assignment.name}: {row.name or row.student}"
    total = f"{row.score:g} of {sum(q.points for q in questions):g} points"
    if row.status == MarkStatus.WAITING:
        total += " so far, with written answers waiting for marks"
    parts = [tag("h1", title), tag("p", f"Student {row.student}: {total}.")]
    parts += [tag("p", line) for line in _explanations(row)]
    parts += [tag("p", repair, "aside") for repair in row.graded.repairs]
    for each in questions:
        verdict, entry, mark = row.graded.verdicts[each.id], row.entry(each.id), row.marks[each.id]
        score = entry if isinstance(entry, str) else f"{entry:g} of {each.points:g}"
        parts.append(tag("h2", f"{each.title[:1].upper()}{each.title[1:]} ({score})"))
        if verdict.status == "written":
            parts.append(tag("pre", verdict.message, "prose"))
        else:
            if verdict.status != "not attempted":
                code = "\n\n".join(row.graded.code.get(each.id, []))
                parts.append(tag("pre", code[:MAX_CODE_CHARACTERS]))
            parts.append(html_box(verdict.status, verdict.message, verdict.picture))
        if mark.by_hand:
            parts.append(tag("p", "This mark was given by hand.", "aside"))
        elif each.id in credits and credits[each.id].comment:
            parts.append(tag("p", f"Comment: {credits[each.id].comment}"))
        if mark.comment:
            parts.append(tag("p", f"Comment: {mark.comment}"))
    write(assignment.feedback_page(row.student), page(title, parts))


def _explanations(row: StudentMarks) -> list[str]:
    """Return lines on which work was marked, and on how its raw mark became the final one."""
    lines = [f"Comment: {row.comment}"] if row.comment else []
    if work := row.work:
        if work.group:
            lines.append(f"This is the work of the group {work.group}.")
        if len(work.files) > 1:
            lines.append(f"Of {len(work.files)} files, the one that counts is {work.name}.")
        lines += [f"The answer to {x} is from {file}." for x, file in work.answers_from.items()]
        lines += [
            f"{name} is {late.summary}, and does not count."
            for name, (_, late) in work.files.items()
            if late.days and name not in work.names_in_use
        ]
    if row.lateness:
        opening = f"This work is {row.lateness.summary}. " if row.lateness.days else ""
        lines.append(f"{opening}{row.lateness.explanation} {row.penalty_rule}".strip())
    lines += [f"Adjustment of {each.points:+g}: {each.reason}" for each in row.adjustments]
    if row.penalty or row.adjustments:
        steps = [f"Raw mark: {row.raw_score:g}.", f"Late penalty: {row.penalty:g}."]
        steps += [f"Adjustment: {row.adjustment:+g}."] if row.adjustments else []
        lines.append(" ".join([*steps, f"Final mark: {row.score:g}."]))
    if row.excused:
        lines.append("You are excused, so this assignment is left out of your mark for the term.")
    return lines
