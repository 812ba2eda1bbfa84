"""A question family: one text and marking scheme, with the function that draws their values."""

import hashlib
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from coursekit.exams.template import fill

LEVELS = ("bookwork", "calculation", "unseen")
MARK = re.compile(r"[MAB][1-9]")
MAX_DRAWS = 2000
MAX_REPEATS = 50
"""After so many repeats of questions that are in use, a family is taken to have no others."""


class Rejected(Exception):
    """The values that were drawn do not make a good question."""


def require(condition: object) -> None:
    """Reject the values drawn so far unless the condition holds, so that others are drawn.

    Call it in a family's `draw`, to rule out awkward arithmetic, ties and near ties.
    """
    if not condition:
        raise Rejected


class WrongAnswer(NamedTuple):
    """The answer that a usual mistake gives, its cause, and the marks that the part then earns."""

    answer: str
    cause: str
    marks: int


@dataclass(frozen=True)
class Part:
    """One lettered part of a question, with its marking scheme.

    Parameters
    ----------
    level
        "bookwork", "calculation" or "unseen".
    prompt
        What the student is asked. Only this is printed on the paper.
    answer
        The final answer, in a line.
    working
        Pairs such as `("M2", "text")`. The letter is M for a method, A for an accurate result or
        B for a statement, and the digit is the marks. They add up to the part's marks.
    wrong
        A `WrongAnswer` for each usual mistake.
    """

    level: str
    prompt: str
    answer: str
    working: Sequence[tuple[str, str]]
    wrong: Sequence[WrongAnswer] = ()

    def __post_init__(self) -> None:
        if self.level not in LEVELS:
            raise ValueError(f"A part's level is {self.level!r}. Use one of {', '.join(LEVELS)}")
        pairs = [each for each in self.working if len(each) == 2 and MARK.fullmatch(str(each[0]))]
        if not pairs or len(pairs) < len(self.working):
            raise ValueError('A part\'s working must be a list of pairs, such as ("M2", "text")')
        for each in self.wrong:
            if not isinstance(each, WrongAnswer) or each.marks not in range(self.marks):
                raise ValueError(
                    "Each of a part's wrong answers must be a WrongAnswer that earns from 0 to "
                    f"{self.marks - 1} marks"
                )

    @property
    def marks(self) -> int:
        """The marks of the whole part."""
        return sum(int(mark[1]) for mark, _ in self.working)

    def filled(self, values: dict[str, Any]) -> "Part":
        """Return the part with its placeholders filled."""
        return Part(
            self.level,
            fill(self.prompt, values),
            fill(self.answer, values),
            [(mark, fill(text, values)) for mark, text in self.working],
            [
                WrongAnswer(fill(x.answer, values), fill(x.cause, values), x.marks)
                for x in self.wrong
            ],
        )


@dataclass(frozen=True)
class Family:
    """A question whose model and numbers differ from one version of a paper to the next.

    All its text is Markdown with LaTeX maths, in which `<<name>>` or `<<name:.3f>>` stands for
    a value.

    Parameters
    ----------
    id
        Lower-case words joined by hyphens.
    lesson
        The number of the lesson that it examines.
    covers
        Its topics, in a few words, for the examiner's table. The paper does not show them.
    draw
        A function from a NumPy `Generator` to a dict of values: numbers, lists, text, and
        functions that return a figure. It may call `require`.
    text
        What comes before the parts.
    parts
        A list of `Part`.
    """

    id: str
    lesson: int
    covers: str
    draw: Callable[[np.random.Generator], dict[str, Any]]
    text: str
    parts: Sequence[Part]

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", str(self.id)):
            raise ValueError(f"The id {self.id!r} must be lower-case words joined by hyphens")
        if not isinstance(self.lesson, int):
            raise ValueError(f"The lesson of {self.id} must be a whole number, such as 4")
        if not 0 < len(self.parts) <= 26 or not all(isinstance(x, Part) for x in self.parts):
            raise ValueError(f"The parts of {self.id} must be a list of 1 to 26 Part(...)")

    @property
    def marks(self) -> int:
        """The marks of the whole question, which are the same in every version."""
        return sum(part.marks for part in self.parts)

    def question(self, seed: str, avoid: Collection[str] = ()) -> "Question":
        """Return the version for a seed. Its `wording` is not in `avoid`, if that can be helped.

        Values are drawn again if `draw` rejects them, or if two of a part's listed answers agree.
        """
        rng, repeats = generator(f"{self.id} {seed}"), []
        for _ in range(MAX_DRAWS):
            try:
                question = self._fill(self.draw(rng))
            except Rejected:
                continue
            if question.wording not in avoid:
                return question
            repeats.append(question)
            if len(repeats) == MAX_REPEATS:
                break
        if not repeats:
            raise ValueError(
                f"all {MAX_DRAWS} draws were rejected. Loosen a require(), and see that each wrong "
                "answer can differ from the correct one"
            )
        return repeats[0]

    def _fill(self, values: dict[str, Any]) -> "Question":
        if not isinstance(values, dict):
            raise ValueError(f"draw must return a dict of values, not {type(values).__name__}")
        parts = [part.filled(values) for part in self.parts]
        for part in parts:
            answers = [part.answer, *(each.answer for each in part.wrong)]
            require(len(set(answers)) == len(answers))
        return Question(self, values, fill(self.text, values), parts)


class Question(NamedTuple):
    """One version of a family: the values that were drawn, and the text with them filled in."""

    family: Family
    values: dict[str, Any]
    text: str
    parts: list[Part]

    @property
    def wording(self) -> str:
        """The prompts and answers, by which two versions are told apart."""
        return "\n".join([self.text, *(f"{part.prompt}\n{part.answer}" for part in self.parts)])


def generator(seed: str) -> np.random.Generator:
    """Return the random numbers for a seed that is text. They are the same in every process."""
    return np.random.default_rng(list(hashlib.sha256(seed.encode(errors="replace")).digest()))
