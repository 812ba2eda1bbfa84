"""The public questions: a tutorial sheet for each week of the term, and a mock exam."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from coursekit.exams.catalogue import built_in
from coursekit.exams.documents import KEY_TO_MARKS, Document, document
from coursekit.exams.family import Family, Question
from coursekit.exams.paper import (
    CORE_LESSONS,
    choose_families,
    draw_questions,
    exam_paper,
    marking_scheme,
    minutes_for,
)

PUBLIC_SEED = "public"
WEEKS = [(1, 17), (2, 3), (4, 5), (6, 7), (8, 18), (9,), (10, 11), (12,), (13,), (), (14,)]
"""The lessons of each week in docs/teaching-plan.md. The mock exam is the twelfth week's sheet."""
MOCK_MINUTES = 120
MIN_QUESTIONS = 3
ADVICE = """\
Use only a calculator, and allow about {minutes} minutes for each question. Logarithms are natural.
Unless a question says otherwise, give numbers to three significant figures."""


class Sheet(NamedTuple):
    """A tutorial sheet or the mock exam. `name` is the stem of its files' names."""

    name: str
    title: str
    families: Sequence[Family]
    is_exam: bool = False

    def questions(self) -> list[Question]:
        """Return the sheet's versions of its families."""
        return draw_questions(self.families, f"{PUBLIC_SEED} {self.name}", set())

    def documents(self) -> tuple[Document, Document]:
        """Return the questions, and their solutions."""
        title, questions = self.title, self.questions()
        if self.is_exam:
            paper = exam_paper(title, MOCK_MINUTES, questions, self.name)
            return paper, marking_scheme(title, questions, self.name)
        advice = ADVICE.format(minutes=minutes_for(self.families[:1]))
        laid_out = partial(document, questions=questions, stem=self.name, name_lessons=True)
        solutions = laid_out(f"{title}: solutions", KEY_TO_MARKS, scheme=True)
        return laid_out(title, advice, scheme=False), solutions


def sheets() -> list[Sheet]:
    """Return the sheets in order. A week with few questions also revises earlier lessons."""
    found = []
    revision = sorted(built_in(), key=lambda family: family.lesson not in CORE_LESSONS)
    for week, lessons in enumerate(WEEKS, 1):
        families = [family for family in built_in() if family.lesson in lessons]
        while len(families) < MIN_QUESTIONS:
            families.append(revision.pop(0))
        found.append(Sheet(f"sheet_{week:02}", f"Tutorial sheet {week}", families))
    mock = choose_families(CORE_LESSONS, [], MOCK_MINUTES, PUBLIC_SEED)
    return [*found, Sheet("mock_exam", "Mock exam", mock, is_exam=True)]


def published(families: Sequence[Family]) -> set[str]:
    """Return the wording of every public question of these families, for an exam to avoid."""
    shared = [x._replace(families=[f for f in x.families if f in families]) for x in sheets()]
    return {question.wording for sheet in shared for question in sheet.questions()}
