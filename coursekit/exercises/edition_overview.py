"""The page that `ck.progress()` shows in an edition, which has no core lessons or workshops."""

import os
import re
from pathlib import Path
from urllib.parse import quote

from coursekit.exercises import progress
from coursekit.exercises.catalogue import catalogue
from coursekit.exercises.edition import Edition, cell_sources
from coursekit.exercises.exercise import Exercise, InvalidExercise
from coursekit.exercises.overview import DONE, MARKS, TO_DO, TRIED, as_cell, marks_table

RECORDED_CHECK = re.compile(r"""(?m)^[^#\n]*\bck\.check\(\s*["']([\w-]+)["'](?!.*record=False)""")


def edition_overview(edition: Edition) -> str:
    """Return the page, as Markdown: a row for each lesson that checks an exercise."""
    try:
        known, faults = edition.exercises(), []
    except InvalidExercise as error:
        known, faults = catalogue(), [f"**Some exercises are missing.** {as_cell(str(error))}"]
    lesson_of = _lesson_by_exercise(edition, known)
    marks = {each: MARKS.get(progress.recall(each.id), TRIED) for each in lesson_of}
    links = {name: _link(edition, name) for name in lesson_of.values()}

    left = [each for each in marks if marks[each] not in DONE]
    furthest = max((lesson_of[each] for each in marks if marks[each] != TO_DO), default="")
    upcoming = min(left, key=lambda e: (bool(e.part_of), lesson_of[e] < furthest), default=None)
    step = "nothing is left here"
    if upcoming:
        verb = "go back to" if marks[upcoming] == TRIED else "try"
        step = f"{verb} “{as_cell(upcoming.title)}”, in {links[lesson_of[upcoming]]}"

    lessons = [
        (link, {each: mark for each, mark in marks.items() if lesson_of[each] == name})
        for name, link in links.items()
    ]
    head = f"**You have done {len(marks) - len(left)} of {len(marks)} exercises.**"
    return "\n\n".join([head, *faults, f"**Next:** {step}.", marks_table(lessons, upcoming)])


def _lesson_by_exercise(edition: Edition, known: dict[str, Exercise]) -> dict[Exercise, str]:
    """Return the first lesson that checks each exercise, in the order of the lessons."""
    found: dict[Exercise, str] = {}
    for name, notebook in edition.lessons.items():
        for exercise_id in RECORDED_CHECK.findall("\n".join(cell_sources(notebook, "code"))):
            if exercise_id in known:
                found.setdefault(known[exercise_id], name)
    return found


def _link(edition: Edition, name: str) -> str:
    """Return a lesson's number and first heading, or else its name, linked to the file."""
    heading = re.search(r"(?m)^# (.+)", "\n".join(cell_sources(edition.lessons[name], "markdown")))
    number = re.match(r"\d+[a-z]?(?=_)", Path(name).name)
    title = f"{number[0] if number else ''} {heading[1]}".strip() if heading else Path(name).stem
    return f"[{as_cell(title)}]({quote(Path(os.path.relpath(edition.folder / name)).as_posix())})"
