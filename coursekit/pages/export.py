"""`coursekit export`: write the lessons, their decks and the tutorial sheets as web pages."""

from collections.abc import Sequence
from pathlib import Path

import nbformat
from joblib import Parallel, delayed
from tqdm import tqdm

from coursekit._storage import bundled, write
from coursekit._typeset import INSTALL, can_print
from coursekit.exercises.catalogue import notebooks
from coursekit.pages import sheets
from coursekit.pages.execute import execute
from coursekit.pages.files import earlier_files, replace_files
from coursekit.pages.player import FOLDER, Recordings
from coursekit.pages.render import render
from coursekit.pages.slides.deck import run_deck
from coursekit.pages.slides.page import deck_page
from coursekit.student.messages import CommandError, counted


def export(folder: Path, numbers: Sequence[int] = ()) -> list[str]:
    """Write a page for each notebook, or for the lessons of those `numbers`, and index.html."""
    lessons = [bundled("lessons") / notebook.file for notebook in notebooks()]
    if unknown := set(numbers) - {int(path.name[:2]) for path in lessons}:
        raise CommandError(
            f"There is no lesson {min(unknown)}. They run from 0 to {notebooks()[-1].lesson}."
        )
    if numbers:
        lessons = [path for path in lessons if int(path.name[:2]) in numbers]
    else:
        lessons.append(bundled("lessons") / "reference.ipynb")
    names = [f"{path.stem}.html" for path in lessons]
    earlier_files(folder, ["index.html"])
    earlier = [
        earlier_files(
            folder, [f"{x.stem}.html", f"{x.stem}.slides.html", f"{FOLDER}/{x.stem}-*.js"]
        )
        for x in lessons
    ]
    earlier_sheets = earlier_files(folder, sheets.PATTERNS)
    sheet_files = sheets.sheet_files(numbers) if can_print() else {}
    replace_files(folder, sheet_files, set() if numbers or not can_print() else earlier_sheets)
    folder.mkdir(parents=True, exist_ok=True)
    built = Parallel(2, backend="threading", return_as="generator")(
        delayed(_files_of)(path, names, index, bool(sheet_files))
        for index, path in enumerate(lessons)
    )
    for index, files in enumerate(tqdm(built, "Running the lessons", len(lessons))):
        replace_files(folder, files, earlier[index])
        if index == 0:
            write(folder / "index.html", files[names[0]])
    lines = [f"Wrote {counted(len(names), 'page')}. Open {folder / 'index.html'}"]
    return lines if can_print() else [*lines, f"For the tutorial sheets too, run: {INSTALL}"]


def _files_of(lesson: Path, names: list[str], index: int, has_sheets: bool) -> dict[str, str]:
    """Return a lesson's page, that of its deck if it has one, and the frames that they share."""
    recordings, deck = Recordings(lesson.stem), lesson.parent / "slides" / lesson.name
    slides = f"{lesson.stem}.slides.html"
    links = {slides: "The slides of this lecture"} if deck.exists() else {}
    if has_sheets and index == 0:
        links[sheets.INDEX] = sheets.TITLE
    notebook = execute(nbformat.read(lesson, 4), lesson.name)
    pages = {names[index]: render(notebook, names, index, recordings, links)}
    if deck.exists():
        pages[slides] = deck_page(run_deck(deck), recordings)
    return recordings.files | pages
