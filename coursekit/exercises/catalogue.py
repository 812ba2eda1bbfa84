"""Find exercises: the bank's definitions, joined to their prompts and starters in the lessons."""

import difflib
import json
import pkgutil
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple

from coursekit._storage import bundled
from coursekit.exercises import bank
from coursekit.exercises.exercise import Exercise

_included: dict[str, Exercise] = {}


class Notebook(NamedTuple):
    """A lesson, such as `04_name.ipynb`, or one of its workshops, such as `04a_name.ipynb`."""

    file: str
    cells: list[dict[str, Any]]

    @property
    def lesson(self) -> int:
        return int(self.file[:2])

    @property
    def prefix(self) -> str:
        """The start of its file name: "04" or "04a"."""
        return self.file.partition("_")[0]

    @property
    def is_workshop(self) -> bool:
        return not self.prefix.isdigit()

    @property
    def sources(self) -> list[str]:
        return ["".join(cell["source"]) for cell in self.cells]

    @property
    def title(self) -> str:
        return self.sources[0].partition("\n")[0].removeprefix("# ")

    @property
    def model(self) -> str:
        """The text under the heading of the cell tagged "model", which states a problem's model."""
        for cell, source in zip(self.cells, self.sources, strict=True):
            if "model" in cell["metadata"].get("tags", ()):
                return source.partition("\n")[2].strip()
        return ""


@cache
def notebooks() -> list[Notebook]:
    """Return the bundled lessons in order, each followed by its workshops."""
    paths = sorted(bundled("lessons").glob("[0-9][0-9]*_*.ipynb"), key=lambda path: path.name)
    return [Notebook(path.name, json.loads(path.read_bytes())["cells"]) for path in paths]


def _exercise_cells() -> Iterator[tuple[str, Notebook, str, str]]:
    """Yield each exercise's id, notebook, prompt and starter. The check is the third cell."""
    for notebook in notebooks():
        sources = notebook.sources
        for prompt, starter, check in zip(sources, sources[1:], sources[2:], strict=False):
            if call := re.fullmatch(r'ck\.check\("([\w-]+)", \w+\)', check):
                yield call[1], notebook, prompt, starter


@cache
def notebook_by_exercise() -> dict[str, Notebook]:
    """Return the notebook in which each exercise stands, by id."""
    return {name: notebook for name, notebook, _, _ in _exercise_cells()}


@cache
def catalogue() -> dict[str, Exercise]:
    """Return every exercise of the bank, by id, in the order of the course.

    In a lesson, an exercise is three cells in a row: prompt, starter and check. The catalogue
    holds a copy with those filled in, and leaves the bank's definition as it was written.
    """
    modules = pkgutil.walk_packages(bank.__path__, f"{bank.__name__}.")
    defined = {
        exercise.id: exercise
        for module in modules
        for exercise in getattr(import_module(module.name), "EXERCISES", ())
    }
    found = {}
    for name, notebook, prompt, starter in _exercise_cells():
        if exercise := defined.get(name):
            if exercise.part_of or exercise.kind == "problem":
                prompt = _with_model(prompt, notebook.model, folded=bool(exercise.part_of))
            found[name] = replace(exercise, prompt=prompt, starter=starter, lesson=notebook.lesson)
    for exercise in defined.values():  # those that stand in no lesson
        found.setdefault(exercise.id, exercise)
    return dict(sorted(found.items(), key=lambda item: item[1].lesson or 0))


def _with_model(prompt: str, model: str, folded: bool) -> str:
    """Return a prompt with the model under its heading, so that an assignment can set it alone."""
    heading, _, task = prompt.partition("\n")
    if model and folded:
        model = f"<details><summary>The model</summary>\n\n{model}\n\n</details>"
    return "\n\n".join(filter(None, [heading, model, task.strip()]))


def include(make: Callable[[], Exercise]) -> None:
    """Let `find` know of an instructor's own problem, for as long as this kernel runs.

    Released notebooks import this decorator from this module, so it stays here.
    """
    exercise = make()
    _included[exercise.id] = exercise


def known() -> dict[str, Exercise]:
    """Return the bank's exercises and the included ones, by id."""
    return catalogue() | _included


def find(exercise_id: str, among: dict[str, Exercise] | None = None) -> Exercise:
    """Return one exercise. For an unknown id, raise an error that suggests the one meant."""
    among = among or known()
    if not isinstance(exercise_id, str):
        raise TypeError(
            'Give the id of the exercise first, as in ck.check("king-step", king_step).'
        )
    if exercise_id not in among:
        close = difflib.get_close_matches(exercise_id, among, 1)
        guess = f"Did you mean {close[0]!r}? " if close else ""
        raise ValueError(
            f"There is no exercise {exercise_id!r}. {guess}"
            "The command `coursekit exercises` lists them all."
        )
    return among[exercise_id]


def _title(exercise: Exercise) -> str:
    return exercise.title + (f" (part of {exercise.part_of})" if exercise.part_of else "")


def listing() -> str:
    """Return the table that `coursekit exercises` prints."""
    rows = [("id", "lesson", "kind", "level", "points", "title")]
    rows += [
        (e.id, f"{e.lesson or 0:02}", e.kind, str(e.level), f"{e.points:g}", _title(e))
        for e in catalogue().values()
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
