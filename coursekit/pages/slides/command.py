"""`coursekit slides`: write each deck's web page, handout and figures."""

import glob
from collections.abc import Sequence
from pathlib import Path

from joblib import Parallel, delayed
from tqdm import tqdm

from coursekit._storage import bundled, write
from coursekit._typeset import INSTALL, can_print
from coursekit.classroom.report.webpage import SIGNATURE
from coursekit.pages.files import earlier_files, replace_files
from coursekit.pages.hooks import SVG
from coursekit.pages.player import FOLDER, Recordings
from coursekit.pages.slides.deck import Deck, run_deck
from coursekit.pages.slides.handout import handout
from coursekit.pages.slides.page import deck_page
from coursekit.student.messages import CommandError, counted

FIGURES = "figures"
NO_HANDOUTS = f"No PDF handouts were written. For those, run: {INSTALL}"


def build_slides(folder: Path, numbers: Sequence[int], sources: Path | None) -> list[str]:
    """Build the decks of these lessons, or all, and return the lines to print."""
    decks, messages = _choose(numbers, sources)
    earlier = {deck: earlier_files(folder, _patterns(deck.stem)) for deck in decks}
    built = Parallel(2, backend="threading", return_as="generator")(
        delayed(_files_or_error)(deck, sources) for deck in decks
    )
    errors = []
    for deck, files in zip(decks, tqdm(built, "Running the decks", len(decks)), strict=True):
        if isinstance(files, CommandError):
            errors.append(str(files))
        else:
            replace_files(folder, files, earlier[deck])
    if written := len(decks) - len(errors):
        messages.append(f"Wrote {counted(written, 'deck')} to {folder}. Open a page in a browser.")
    if not can_print():
        messages.append(NO_HANDOUTS)
    if errors:
        raise CommandError("\n".join([*errors, "Correct that, and build again.", *messages]))
    return messages


def _choose(numbers: Sequence[int], sources: Path | None) -> tuple[list[Path], list[str]]:
    """Return the notebooks to build, after copying to `sources` any that it needs."""
    if sources and sources.exists() and not sources.is_dir():
        raise CommandError(f"{sources} is a file. Give --sources the folder that holds your decks.")
    ours = sorted((bundled("lessons") / "slides").glob("*.ipynb"))
    theirs = sorted(sources.glob("*.ipynb")) if sources else []
    decks = theirs or ours
    if numbers:
        decks = []
        for number in dict.fromkeys(numbers):
            if not (found := _of_lesson(theirs, number) or _of_lesson(ours, number)):
                raise CommandError(
                    f"Lesson {number} has no deck. There are decks for lessons "
                    f"{int(ours[0].name[:2])} to {int(ours[-1].name[:2])}."
                )
            decks += found
    if sources is None:
        return decks, []
    missing = [deck for deck in decks if deck not in theirs]
    for deck in missing:
        write(sources / deck.name, deck.read_bytes())
    copied = f"Copied {counted(len(missing), 'deck')} to {sources}, for you to edit in JupyterLab."
    return [sources / deck.name for deck in decks], [copied] if missing else []


def _of_lesson(decks: list[Path], number: int) -> list[Path]:
    return [deck for deck in decks if deck.name.startswith(f"{number:02}")]


def _patterns(stem: str) -> list[str]:
    """Return the patterns of the files that a deck makes."""
    name = glob.escape(stem)
    patterns = [
        f"{name}.html",
        f"{FOLDER}/{name}-[0-9]*-[0-9]*.js",
        f"{FIGURES}/{name}/slide-*.svg",
    ]
    return patterns + [f"{name}.pdf"] * can_print()


def _files_or_error(path: Path, sources: Path | None) -> dict[str, str | bytes] | CommandError:
    """Return a deck's files by their paths, or its error, so that the others are still built."""
    try:
        deck, recordings = run_deck(path, sources), Recordings(path.stem)
        page = deck_page(deck, recordings)
        files: dict[str, str | bytes] = {**recordings.files, **_figures(deck)}
        if can_print():
            files[f"{path.stem}.pdf"] = handout(deck)
    except CommandError as error:
        return error
    return files | {f"{path.stem}.html": page}


def _figures(deck: Deck) -> dict[str, str]:
    files = {}
    for slide in deck.slides:
        outputs = [output for cell in slide.cells for output in cell.get("outputs", [])]
        figures = [output.data[SVG] for output in outputs if SVG in output.get("data", {})]
        for count, figure in enumerate(figures, 1):
            name = f"slide-{slide.number:02}" + (f"-{count}" if len(figures) > 1 else "")
            files[f"{FIGURES}/{deck.path.stem}/{name}.svg"] = f"{figure}<!-- {SIGNATURE} -->\n"
    return files
