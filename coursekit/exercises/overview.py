"""The page that `ck.progress()` shows: what is done, lesson by lesson, and what to do next."""

import os
from html import escape
from itertools import groupby
from pathlib import Path

from coursekit.exercises import progress
from coursekit.exercises.catalogue import Notebook, catalogue, notebook_by_exercise, notebooks
from coursekit.exercises.exercise import Exercise

MARKS = {"passed": "✓", "written": "✎", "not attempted": "○"}
TRIED, TO_DO, DONE = "✗", "○", ("✓", "✎")
CORE = ("02", "04", "06", "07", "09")
OWN_DATA_LESSON = "15"

Marks = dict[Exercise, str]


def overview() -> str:
    """Return the page, as Markdown: the core lessons, and then the rest in fold-outs."""
    exercises = [each for each in catalogue().values() if each.lesson and each.kind != "data"]
    marks = {each: MARKS.get(progress.recall(each.id), TRIED) for each in exercises}
    core = {each: mark for each, mark in marks.items() if _notebook(each).prefix in CORE}
    workshops = {each: mark for each, mark in marks.items() if _notebook(each).is_workshop}
    others = {each: mark for each, mark in marks.items() if each not in core | workshops}

    head = f"**You have done {_count(core)} exercises in the five core lessons.**"
    if progress.place() is None:
        head += " Progress is kept only inside a folder that `coursekit lab` or `init` made."
    upcoming = _upcoming(marks)
    blocks = [head, _next_step(upcoming, marks), _table(core, upcoming)]
    for title, group in {"The other lessons": others, "The workshops": workshops}.items():
        begun = any(mark != TO_DO for mark in group.values())
        summary = f"<summary>{title}{f': {_count(group)} done' if begun else ''}</summary>"
        opening = "<details open>" if begun and upcoming in group else "<details>"
        blocks += [opening + summary, _table(group, upcoming), "</details>"]
    return "\n\n".join(blocks)


def _notebook(exercise: Exercise) -> Notebook:
    return notebook_by_exercise()[exercise.id]


def _count(marks: Marks) -> str:
    return f"{sum(mark in DONE for mark in marks.values())} of {len(marks)}"


def _upcoming(marks: Marks) -> Exercise | None:
    """Return the first exercise left, from the furthest notebook begun. Skipped ones come last.

    Workshops are optional, so one that has not been begun comes after all the lessons.
    """
    begun = {_notebook(each).prefix for each, mark in marks.items() if mark != TO_DO}
    furthest = max(begun, default="")

    def priority(exercise: Exercise) -> tuple[bool, bool, bool]:
        notebook = _notebook(exercise)
        optional = notebook.is_workshop and notebook.prefix not in begun
        return bool(exercise.part_of), optional, notebook.prefix < furthest

    return min((each for each in marks if marks[each] not in DONE), key=priority, default=None)


def _next_step(upcoming: Exercise | None, marks: Marks) -> str:
    if upcoming is None:
        (project,) = (each for each in notebooks() if each.prefix == OWN_DATA_LESSON)
        return f"**Next:** nothing is left here. Go on to {_link(project)}."
    verb = "go back to" if marks[upcoming] == TRIED else "try"
    return f"**Next:** {verb} “{upcoming.title}”, in {_link(_notebook(upcoming))}."


def _table(marks: Marks, upcoming: Exercise | None) -> str:
    """Return a table with a row for each notebook."""
    return marks_table(
        [
            (_link(notebook), {each: marks[each] for each in group})
            for notebook, group in groupby(marks, _notebook)
        ],
        upcoming,
    )


def marks_table(lessons: list[tuple[str, Marks]], upcoming: Exercise | None) -> str:
    """Return a table of each lesson's link and marks. All but the current lesson's are folded."""
    lines = ["| Lesson | Done | ✓ passed, ✎ written, ✗ tried, ○ to do |", "|:--|:--|:--|"]
    for link, marks in lessons:
        listed = "<br>".join(f"{mark}&nbsp;{e.id}: {as_cell(e.title)}" for e, mark in marks.items())
        opening = "<details open>" if upcoming in marks else "<details>"
        folded = f"{opening}<summary>{' '.join(marks.values())}</summary>{listed}</details>"
        lines.append(f"| {link} | {_count(marks).replace(' ', '&nbsp;')} | {folded} |")
    return "\n".join(lines)


def as_cell(words: str) -> str:
    """Return text in a form that cannot break a Markdown table."""
    return escape(words, quote=False).replace("|", "&#124;")


def _link(notebook: Notebook) -> str:
    """Return a notebook's title, linked to the student's own copy if there is one."""
    title = f"{notebook.prefix} {notebook.title}"
    folder = progress.course_folder()
    if folder is None or not (folder / notebook.file).exists():
        return title
    return f"[{title}]({Path(os.path.relpath(folder / notebook.file)).as_posix()})"
