"""Load an instructor's own file of exercises."""

import runpy
import traceback
from pathlib import Path
from typing import Any

from coursekit.exercises.catalogue import catalogue
from coursekit.exercises.exercise import Exercise, InvalidExercise


def with_private(file: Path) -> dict[str, Exercise]:
    """Return the built-in exercises and those that the file lists in `EXERCISES`, by id.

    Any fault is raised as an InvalidExercise that names the file.
    """
    found = dict(catalogue())
    try:
        for each in _as_exercises(runpy.run_path(str(file)).get("EXERCISES")):
            _check_private(each, found)
            found[each.id] = each
    except (Exception, SystemExit) as error:
        raise InvalidExercise(
            f"Cannot use {file}{line_in(file, error)}. {_describe(error)}"
        ) from None
    return found


def _as_exercises(listed: Any) -> list[Exercise]:
    found = [listed] if isinstance(listed, Exercise) else list(listed or [])
    if listed is None or not all(isinstance(each, Exercise) for each in found):
        raise InvalidExercise("It must set EXERCISES to a list of exercises, such as [Code(...)].")
    return found


def _check_private(exercise: Exercise, others: dict[str, Exercise]) -> None:
    """Raise InvalidExercise unless a private exercise can be assigned beside the others."""
    if others.get(exercise.id, exercise) is not exercise:
        owner = "a built-in exercise" if exercise.id in catalogue() else "another in the file"
        raise InvalidExercise(f"The id {exercise.id} is that of {owner}. Give it a new id.")
    if not (exercise.prompt and exercise.starter):
        raise InvalidExercise(f"{exercise.id} needs a prompt and a starter.")
    if exercise.kind == "data":
        raise InvalidExercise(
            f"{exercise.id} cannot have data=, since the students' notebook would then hold its "
            "solution. Put the numbers in its prompt, or write it as a Problem."
        )


def line_in(file: Path, error: BaseException) -> str:
    """Return the words that say which line of a file raised an error, if one did."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == str(file)]
    return f", at line {lines[-1]}" if lines else ""


def _describe(error: BaseException) -> str:
    if isinstance(error, InvalidExercise):
        return str(error)
    return f"{type(error).__name__}: {str(error).replace('.__init__()', '()').rstrip('.')}."
