"""Choose the families for a paper, and draw the questions of each version."""

from collections import Counter
from collections.abc import Collection, Sequence
from math import ceil

from coursekit.exams.catalogue import blaming, built_in
from coursekit.exams.documents import KEY_TO_MARKS, Document, document
from coursekit.exams.family import LEVELS, Family, Question, generator
from coursekit.exams.notation import table
from coursekit.student.messages import CommandError, counted

MARKS_PER_HOUR = 50
CORE_LESSONS = (2, 4, 6, 7, 9)
INSTRUCTIONS = """\
**Markov chain Monte Carlo.** Time allowed: **{minutes} minutes**.

Answer every question. The paper has {questions} and {marks}. The marks for each part are shown in
square brackets.

You may use a calculator. Show your working, since marks are given for method. Logarithms are
natural. Unless a question says otherwise, give numbers to three significant figures."""


def minutes_for(families: Collection[Family]) -> int:
    """Return the time that these questions are meant to take."""
    return ceil(sum(family.marks for family in families) * 60 / MARKS_PER_HOUR)


def choose_families(
    lessons: Collection[int], required: Sequence[Family], minutes: int, seed: str
) -> list[Family]:
    """Return the `required` families, with as many of those lessons' as fit the time.

    Every lesson has a question before any has two, and the core lessons have theirs first.
    """
    examined = sorted({family.lesson for family in built_in()})
    if unknown := set(lessons) - {*examined, *(family.lesson for family in required)}:
        raise CommandError(
            f"Lesson {min(unknown)} has no exam questions. Leave it out, or add your own with "
            f"--private. These lessons have some: {' '.join(map(str, examined))}."
        )
    candidates = [x for x in built_in() if x.lesson in lessons and x not in required]
    if not (candidates or required):
        raise CommandError("Say what to examine, with --lessons, --questions or --private.")
    if (least := minutes_for(required or [min(candidates, key=lambda x: x.marks)])) > minutes:
        what = ", ".join(family.id for family in required) or "one question"
        raise CommandError(f"{minutes} minutes is too short for {what}. Allow at least {least}.")
    available = minutes_for([*required, *candidates])
    if minutes >= available + minutes_for(built_in()[:1]):
        raise CommandError(
            f"There are only {available} minutes of questions on what you chose. Ask for "
            f"--minutes {available}, or add lessons, or your own questions with --private."
        )
    chosen = list(required)
    candidates = [candidates[index] for index in generator(seed).permutation(len(candidates))]
    while fitting := [
        x for x in candidates if x not in chosen and minutes_for([*chosen, x]) <= minutes
    ]:
        asked = Counter(family.lesson for family in chosen)
        chosen.append(min(fitting, key=lambda x: (asked[x.lesson], x.lesson not in CORE_LESSONS)))
    return sorted(chosen, key=lambda family: family.lesson)


def draw_questions(families: Sequence[Family], seed: str, used: set[str]) -> list[Question]:
    """Return a question of each family. They avoid the wordings in `used`, and are added to it."""
    questions = []
    for family in families:
        with blaming(f"the family {family.id}"):
            questions.append(family.question(seed, avoid=used))
        used.add(questions[-1].wording)
    return questions


def coverage(families: Sequence[Family]) -> list[list[float | str]]:
    """Return the table of what each question covers, and its marks at each level."""
    rows: list[list[float | str]] = [["Question", "Family", "Lesson", "Covers"]]
    rows[0] += [*map(str.capitalize, LEVELS), "Marks"]
    for number, family in enumerate(families, 1):
        marks = [sum(x.marks for x in family.parts if x.level == level) for level in LEVELS]
        rows.append([number, family.id, family.lesson, family.covers, *marks, family.marks])
    return rows


def exam_paper(title: str, minutes: int, questions: Sequence[Question], stem: str) -> Document:
    """Return the paper that a student is given."""
    instructions = INSTRUCTIONS.format(
        minutes=minutes,
        questions=counted(len(questions), "question"),
        marks=counted(sum(question.family.marks for question in questions), "mark"),
    )
    return document(title, instructions, questions, scheme=False, stem=stem)


def marking_scheme(title: str, questions: Sequence[Question], stem: str) -> Document:
    """Return a paper's marking scheme, which opens with what each question covers."""
    headings, *rows = coverage([question.family for question in questions])
    topics = "\n".join(f"{row[0]}. Lesson {row[2]:02}: {row[3]}." for row in rows)
    marks = table([str(x) for x in [headings[0], *headings[4:]]], [[x[0], *x[4:]] for x in rows])
    opening = "\n\n".join([KEY_TO_MARKS, "The questions cover:", topics, marks])
    return document(f"{title}: marking scheme", opening, questions, scheme=True, stem=stem)
