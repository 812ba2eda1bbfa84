"""Correct an assignment that exists, while its students' notebooks and marks stay valid."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from coursekit.classroom.course import AssignedQuestion, Assignment, exercises
from coursekit.classroom.store import gradebook
from coursekit.classroom.store.credit import read_credit
from coursekit.classroom.store.notebooks import with_points
from coursekit.classroom.store.results import load_results
from coursekit.exercises.catalogue import catalogue
from coursekit.student.messages import CommandError, counted

MAX_STUDENTS_NAMED = 10


def check_same_questions(assignment: Assignment, chosen: Collection[str]) -> None:
    """Raise CommandError if the choice adds a question, or omits one."""
    assigned = {each.id: each for each in assignment.questions()}
    if added := [each for each in chosen if each not in assigned]:
        raise CommandError(
            f"{assignment.name} has been graded, so {added[0]} cannot be added to it. Set that in "
            "a new assignment."
        )
    if omitted := [x for x in assigned if x not in chosen and not assigned[x].dropped]:
        raise CommandError(
            f"{assignment.name} has been graded, and {omitted[0]} is not among what you chose. "
            f"To drop it, leave out --exercises and --lessons, and add --drop {omitted[0]}."
        )


def as_assigned(assignment: Assignment, made: list[AssignedQuestion]) -> list[AssignedQuestion]:
    """Return the assigned questions, with the private ones as they have been `made` again.

    Points that were set by --points or --drop stand, unless the private file has changed them.
    """
    earlier, questions = exercises(assignment.private_if_present()), []
    for old, new in zip(assignment.questions(), made, strict=True):
        if old.id in catalogue():
            new = old
        elif new.name != old.name or (new.kind == "written") != (old.kind == "written"):
            raise CommandError(
                f"Students have answered {old.id} as {old.name}, of the kind {old.kind}. Keep "
                f"those, or add --drop {old.id} and restore the exercise."
            )
        elif old.dropped or new.points == earlier[old.id].points:
            new = with_points(new, old.points, old.dropped)
        questions.append(new)
    return questions


def set_points(
    questions: list[AssignedQuestion], points: Mapping[str, float], drop: Collection[str]
) -> list[AssignedQuestion]:
    """Return the questions with these points, and with those in `drop` worth nothing."""
    ids = [each.id for each in questions]
    if unknown := [each for each in [*points, *drop] if each not in ids]:
        raise CommandError(f"There is no question {unknown[0]}. Choose from: {', '.join(ids)}.")
    questions = [with_points(x, points[x.id]) if x.id in points else x for x in questions]
    questions = [with_points(x, 0, dropped=True) if x.id in drop else x for x in questions]
    if all(each.dropped for each in questions):
        raise CommandError("That would drop every question. Keep at least one.")
    return questions


def with_corrections(
    assignment: Assignment, questions: list[AssignedQuestion]
) -> list[AssignedQuestion]:
    """Return the questions with each earlier wording noted, since students' notebooks have it."""
    earlier, found = {each.id: each for each in assignment.questions()}, []
    for new in questions:
        old = earlier.get(new.id, new)
        pairs = [[old.prompt, new.prompt], [old.starter, new.starter]]
        pairs.append([old.definition, new.definition])
        changed = [pair for pair in pairs if pair[0] and pair[0] != pair[1]]
        found.append(replace(new, corrections=[*old.corrections, *changed]))
    return found


def check_marks_fit(assignment: Assignment, questions: list[AssignedQuestion]) -> list[str]:
    """Return a line on each question whose points change. Raise CommandError if a mark is over."""
    credits, results, lines = read_credit(assignment, questions), load_results(assignment), []
    with gradebook.open_gradebook(assignment) as book:
        is_registered = assignment.name in [each.name for each in book.assignments]
        entries = gradebook.entries_by_student(book, assignment) if is_registered else {}
        marks = {key: gradebook.read_marks(entry, questions)[0] for key, entry in entries.items()}
    for old, new in zip(assignment.questions(), questions, strict=True):
        if new.dropped or old.points == new.points:
            continue
        by_hand = {key: x[new.id].score or 0 for key, x in marks.items() if x[new.id].by_hand}
        if over := [
            results[x].student for x in by_hand if by_hand[x] > new.points and x in results
        ]:
            raise CommandError(
                f"Nothing was written, since {new.id} has marks by hand of over {new.points:g}, "
                f"for {', '.join(over[:MAX_STUDENTS_NAMED])}. Lower those first."
            )
        has_credit = any(x.exercise == new.id and credit.points for x, credit in credits.items())
        if (by_hand or has_credit) and not old.dropped:
            lines.append(
                f"{new.id} is now out of {new.points:g}, not {old.points:g}. Its partial credit "
                f"and its {counted(len(by_hand), 'mark')} by hand keep their numbers: review them."
            )
    return lines
