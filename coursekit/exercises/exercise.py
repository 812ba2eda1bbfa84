"""The base class of all kinds of exercise."""

import ast
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import KW_ONLY, dataclass
from importlib import import_module
from numbers import Real
from textwrap import dedent
from typing import Any, ClassVar

import numpy as np

from coursekit._box import NOT_ATTEMPTED
from coursekit.exercises.feedback import Result
from coursekit.exercises.mistakes import Mistake

SOLUTION_FILE = "<coursekit solution>"
_skips_invalid_mistakes = ContextVar("skips_invalid_mistakes", default=False)


class InvalidExercise(ValueError):
    """An exercise is written wrongly. The message is for its author."""


@contextmanager
def skipping_invalid_mistakes() -> Iterator[None]:
    """Let exercises be made without the mistakes that cannot be made in their solutions.

    An assignment that is already released must still be graded, and 0.2.0 let such mistakes in.
    """
    token = _skips_invalid_mistakes.set(True)
    try:
        yield
    finally:
        _skips_invalid_mistakes.reset(token)


def notebook_imports() -> dict[str, Any]:
    """Return the names that every lesson and assignment imports in its first cell."""
    return {"np": np, "ck": import_module("coursekit")}


@dataclass(eq=False)
class Exercise(ABC):
    """One question. The last thing that `solution` defines is the answer.

    An exercise of a lesson leaves out `prompt` and `starter`, which are that lesson's cells.

    Parameters
    ----------
    id
        Lower-case words joined by hyphens.
    solution
        Python source, as text. It is run alone, with only `np` and `ck`.
    level, points
        The difficulty, from 1 to 3, and the marks.
    hints
        Texts, which are shown one at a time.
    mistakes
        A `Mistake` for each known wrong answer.
    prompt
        The question, in Markdown. A heading on its first line is the title.
    starter
        The cell that students edit, with `...` in place of the answer.
    lesson, part_of
        For the bank: the lesson's number, and the id of a problem of which this is an optional
        part, such as its gradient.
    """

    id: str
    solution: str
    _: KW_ONLY
    level: int = 1
    points: float = 1
    hints: Sequence[str] = ()
    mistakes: Sequence[Mistake] = ()
    prompt: str = ""
    starter: str = ""
    lesson: int | None = None
    part_of: str = ""

    KIND: ClassVar[str]

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[a-z][a-z0-9]*(-[a-z0-9]+)*", self.id):
            raise InvalidExercise(f"The id {self.id!r} must be lower-case words joined by hyphens.")
        if not (isinstance(self.points, Real) and 0 < float(self.points) < np.inf):
            raise InvalidExercise(f"The points of {self.id} must be a number above 0.")
        for part in ("solution", "prompt", "starter"):
            if not isinstance(text := getattr(self, part), str):
                raise InvalidExercise(
                    f"The {part} of {self.id} must be text, in quotes. For code, that is Python "
                    'source such as "answer = 0.25" or "def f(x): ...".'
                )
            setattr(self, part, dedent(text).strip())
        self.name: str = self.answer_name()
        self.hints = as_list(self.hints)
        self.mistakes = list(self._valid_mistakes())

    def _valid_mistakes(self) -> Iterator[Mistake]:
        for mistake in [self.mistakes] if isinstance(self.mistakes, Mistake) else self.mistakes:
            try:
                if not isinstance(mistake, Mistake):
                    raise ValueError("Write it as Mistake(label, advice, old, new).")
                mistake.validate(self.reference, self.name)
            except ValueError as error:
                if not _skips_invalid_mistakes.get():
                    label = getattr(mistake, "label", mistake)
                    message = f"The mistake {label!r} of {self.id} cannot be made. {error}"
                    if self.reference != self.solution:
                        message += " Where there is an `exact`, mistakes edit that."
                    raise InvalidExercise(message) from None
            else:
                yield mistake

    def answer_name(self) -> str:
        """Return the name that a student must give their answer."""
        return defined_last(self.solution, f"The solution of {self.id}")

    @property
    def kind(self) -> str:
        """The kind of exercise, as `coursekit exercises` lists it."""
        return self.KIND

    @property
    def title(self) -> str:
        """The heading of the prompt, or else the id."""
        heading = re.match(r"#+ (?:Exercise: )?(.+)", self.prompt)
        return heading[1] if heading else self.id

    @property
    def reference(self) -> str:
        """The code that answers are compared with, and that the known mistakes edit."""
        return self.solution

    def build(self, mistake: Mistake | None = None, **names: Any) -> Any:
        """Return the right answer, or the one with a given mistake."""
        source = mistake.source(self.reference, self.name) if mistake else self.reference
        names |= notebook_imports()
        exec(compile(source, SOLUTION_FILE, "exec"), names)
        return names[self.name]

    def check(self, answer: Any, student: str | None = None, seed: int = 0) -> Result:
        """Return the verdict on an answer. Tests vary `seed`, and students always get the same."""
        if self.is_starter(answer):
            step = "Change the cell above, and run both again."
            return Result("not attempted", NOT_ATTEMPTED + step)
        return self.judge(answer, student, seed)

    def is_starter(self, answer: Any) -> bool:
        """Return whether the answer is still what the starter defined."""
        parts = answer if isinstance(answer, tuple | list) and answer else [answer]
        return all(part is ... for part in parts)

    @abstractmethod
    def judge(self, answer: Any, student: str | None, seed: int) -> Result:
        """Return the verdict on an answer that has been attempted."""


def as_list(texts: Sequence[str]) -> list[str]:
    """Return some texts as a list. A single text is one entry, and not one for each letter."""
    return [texts] if isinstance(texts, str) else list(texts)


def defined_last(source: str, subject: str) -> str:
    """Return the name that the last statement of some code defines."""
    try:
        last = ast.parse(source).body[-1:]
    except SyntaxError as error:
        line = (error.text or "").strip()
        raise InvalidExercise(f"{subject} is not Python, at `{line}`: {error.msg}.") from None
    match last:
        case [ast.FunctionDef(name=name)] | [ast.Assign(targets=[ast.Name(id=name)])]:
            return name
    raise InvalidExercise(
        f"{subject} must end by defining the answer, with `def name(...):` or `name = ...`."
    )
