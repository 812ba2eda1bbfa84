"""`coursekit assign`: choose exercises, verify the assignment, and write its two notebooks."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from coursekit._storage import write
from coursekit.authoring.validation import validate
from coursekit.classroom.assign import correct, mutation_warnings, self_check
from coursekit.classroom.assign.validate_problem import validate_problem
from coursekit.classroom.course import INSTRUCTOR_ID, AssignedQuestion, Assignment, exercises
from coursekit.classroom.execute.supervisor import Supervisor
from coursekit.classroom.execute.verdicts import grade_work
from coursekit.classroom.store import gradebook, notebooks
from coursekit.classroom.store.decisions import start_decisions
from coursekit.classroom.submissions.repair import read_cells, repair
from coursekit.exercises.catalogue import catalogue, find
from coursekit.exercises.exercise import Exercise, InvalidExercise
from coursekit.exercises.kinds.answers import Written
from coursekit.exercises.kinds.problem.exercise import Problem
from coursekit.student.install_cell import NOWHERE, pip_address
from coursekit.student.messages import CommandError, counted


def assign(
    assignment: Assignment,
    ids: Sequence[str] = (),
    lessons: Sequence[int] = (),
    private: Path | None = None,
    replace: bool = False,
    install_from: str | None = None,
    parts: bool = False,
    points: Mapping[str, float] | None = None,
    drop: Sequence[str] = (),
) -> list[str]:
    """Write an assignment, or correct one that exists, and return the lines to print.

    A correction keeps the same questions. It is made if the assignment has been graded, or if no
    exercises are chosen.
    """
    gradebook.require_nbgrader()
    install_address = None
    if install_from is not None and install_from != NOWHERE:
        install_address = pip_address(install_from)
    name = assignment.name
    source, release = assignment.notebook("source"), assignment.notebook("release")
    exists = assignment.read("assignment") is not None
    if (exists or source.exists() or release.exists()) and not replace:
        raise CommandError(f"{name} already exists. Use a new name, or add --replace.")
    is_correction = exists and (assignment.is_graded() or not (ids or lessons or private))
    if is_correction:
        chosen = _assigned_exercises(assignment, ids, lessons, private, parts)
        private = private or assignment.private_if_present()
    else:
        chosen = choose_exercises(ids, lessons, private, parts)
    definitions, problem_notes = _private_problems(chosen, private) if private else ({}, [])
    warnings = _validate_private(chosen)
    questions = [
        notebooks.make_question(each, definitions.get(each.id, "")) for each in chosen.values()
    ]
    questions = correct.as_assigned(assignment, questions) if is_correction else questions
    questions = correct.set_points(questions, points or {}, drop)
    questions = correct.with_corrections(assignment, questions) if exists else questions
    warnings += correct.check_marks_fit(assignment, questions) if assignment.is_graded() else []

    work = {each.id: [notebooks.solution_cell(each)] for each in chosen.values()}
    solutions = notebooks.build_notebook(name, questions, INSTRUCTOR_ID, work, guides=chosen)
    master = notebooks.build_notebook(name, questions)
    blank = gradebook.without_hidden_checks(master)
    if install_address:  # the gradebook's master has no such cell, since grading never needs one
        notebooks.add_install_cell(solutions, install_address)
        notebooks.add_install_cell(blank, install_address)
    elif is_correction and install_from is None:
        notebooks.copy_install_cell(release, solutions, blank)
    _verify(name, questions, chosen, solutions, blank, private)
    warnings += mutation_warnings.find_warnings(chosen.values(), private) if private else []

    gradebook.register_assignment(assignment, master)
    write(source, notebooks.as_text(solutions))
    _store(assignment, questions, private)
    start_decisions(assignment)
    write(release, notebooks.as_text(blank))
    return [
        _verification_summary(name, questions, chosen),
        f"Your copy, with solutions: {source}",
        f"Give this to the students: {release}",
        *problem_notes,
        *warnings,
    ]


def _assigned_exercises(
    assignment: Assignment,
    ids: Sequence[str],
    lessons: Sequence[int],
    private: Path | None,
    parts: bool,
) -> dict[str, Exercise]:
    """Return the exercises that were assigned, with the private ones as `private` now has them."""
    file = private or assignment.private_if_present()
    known = exercises(file, strict=private is not None)
    if ids or lessons:
        correct.check_same_questions(assignment, choose_exercises(ids, lessons, file, parts))
    elif new := known.keys() - exercises(assignment.private_if_present()).keys():
        correct.check_same_questions(assignment, new)
    if missing := [each.id for each in assignment.questions() if each.id not in known]:
        raise CommandError(
            f"{file} no longer has {missing[0]}, which students have been given. Put it back. To "
            f"give it no marks, add --drop {missing[0]}."
        )
    return {each.id: known[each.id] for each in assignment.questions()}


def _store(assignment: Assignment, questions: list[AssignedQuestion], private: Path | None) -> None:
    """Store the questions and the private file. If that has changed, everyone must be regraded."""
    version, stored = assignment.version(), assignment.private_if_present()
    content = private.read_bytes() if private else None
    if stored and assignment.is_graded() and content != stored.read_bytes():
        write(stored.with_stem(f"private_{version}"), stored.read_bytes())
        version += 1
    assignment.save_questions(questions, version)  # first, so that no result outlives its check
    if content is not None:
        write(assignment.private, content)


def _validate_private(chosen: dict[str, Exercise]) -> list[str]:
    """Return the warnings on the private exercises. Raise CommandError if any is invalid."""
    warnings, errors = [], []
    for each in chosen.values():
        try:
            warnings += [] if each.id in catalogue() else validate(each)
        except InvalidExercise as error:
            errors.append(str(error))
    if errors:
        raise CommandError("\n".join(["Nothing was written.", *errors]))
    return warnings


def _private_problems(
    chosen: dict[str, Exercise], private: Path
) -> tuple[dict[str, str], list[str]]:
    """Return the cell that defines each private problem, by id, and a line to print on each.

    Raise CommandError if a problem does not work.
    """
    problems = [
        each for each in chosen.values() if isinstance(each, Problem) and each.id not in catalogue()
    ]
    if not problems:
        return {}, []
    private_exercises = [
        each for each in (exercises(private) | chosen).values() if each.id not in catalogue()
    ]
    cells = {
        each.id: self_check.definition_cell(each, private, private_exercises) for each in problems
    }
    return cells, [validate_problem(each, cells[each.id]) for each in problems]


def _verification_summary(
    name: str, questions: list[AssignedQuestion], chosen: dict[str, Exercise]
) -> str:
    """Return a line that says what `_verify` established."""
    unsolved = [each.id for each in chosen.values() if not each.solution]
    points = sum(each.points for each in questions if chosen[each.id].solution)
    summary = "the blank earns nothing, and nothing hidden is released."
    if points:
        summary = (
            f"the solutions earn all {counted(points, 'point')} (a reader marks any written "
            "ones), the blank earns none, and nothing hidden is released."
        )
    if unsolved:
        summary += (
            f" With no solution, nothing shows that {', '.join(unsolved)} can be passed: try a "
            "sampler of your own in your copy."
        )
    return f"Checked {name}: {summary}"


def choose_exercises(
    ids: Sequence[str], lessons: Sequence[int], private: Path | None, parts: bool
) -> dict[str, Exercise]:
    """Return the exercises that the command's arguments select, by id."""
    known, chosen = exercises(private, strict=True), []
    for lesson in lessons:
        chosen += [each for each in known.values() if each.lesson == lesson and not each.part_of]
        if not chosen or chosen[-1].lesson != lesson:
            raise CommandError(f"Lesson {lesson} has no exercises. See `coursekit exercises`.")
    try:
        chosen += [find(each, known) for each in ids]
    except ValueError as error:
        raise CommandError(str(error)) from None
    private_exercises = [known[each] for each in known if each not in exercises()]
    # If none of the private exercises was named, assign them all.
    if not any(each in chosen for each in private_exercises):
        chosen += private_exercises
    if not chosen:
        raise CommandError("Say what to assign, with --exercises, --lessons or --private.")
    if parts:
        chosen = _with_parts(chosen, list(known.values()))
    names: dict[str, Exercise] = {}
    for each in chosen:
        if (other := names.setdefault(each.name, each)) is not each:
            raise CommandError(
                f"{other.id} and {each.id} both call their answer {each.name}. Rename one."
            )
    return {each.id: each for each in chosen}


def _with_parts(chosen: list[Exercise], known: list[Exercise]) -> list[Exercise]:
    """Return the chosen exercises, with the parts of each problem before it."""
    parts = {each.id: [part for part in known if part.part_of == each.id] for each in chosen}
    if not any(parts.values()):
        raise CommandError(
            "None of these exercises is a problem with parts. Add one, or leave out --parts. "
            "`coursekit exercises` lists the parts."
        )
    return [x for each in chosen for x in [*parts[each.id], each]]


def _verify(
    name: str,
    questions: list[AssignedQuestion],
    chosen: dict[str, Exercise],
    solutions: Any,
    blank: Any,
    private: Path | None,
) -> None:
    """Raise CommandError unless the solutions pass, and the release is blank and has no secrets.

    Both notebooks are graded in the same way as a student's hand-in.
    """
    failures = []
    for notebook, expected, subject, advice in [
        (solutions, ("passed", "written"), "The solution", ""),
        (blank, ("not attempted",), "The untouched starter", " Put `...` in place of the answer."),
    ]:
        work = repair(read_cells(notebook), name, questions)
        verdicts = grade_work(work, questions, INSTRUCTOR_ID, Supervisor(private))
        failures += [
            f"{subject} of {each} comes out as {verdict.status}.{advice} {verdict.message}"
            for each, verdict in verdicts.items()
            if verdict.status not in expected and (chosen[each].solution or notebook is blank)
        ]
    for each in chosen.values():
        # A bug hunt's starter is nearly its solution, and has just been seen to earn nothing.
        cells = [c.source for c in blank.cells if each.kind != "bug" or c.source != each.starter]
        secrets = [each.solution, notebooks.HIDDEN_MARK]
        secrets += [each.build(), *each.guide] if isinstance(each, Written) else []
        if any(self_check.contains("\n".join(cells), secret) for secret in secrets):
            failures.append(
                f"The release would show the solution, guide or hidden check of {each.id}."
            )
    if failures:
        raise CommandError(
            "\n".join(["Nothing was written, because the assignment failed its checks.", *failures])
        )
