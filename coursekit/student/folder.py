"""Copy the lessons into a student's folder, and keep them current without losing any work.

`.coursekit/manifest.json` holds a fingerprint of each file as we last wrote it. A file that
still matches is ours to update. Any other file is the student's, and is never written to.
The manifest also remembers the address for the install cell, which is part of what we wrote,
and where the instructor's edition comes from, if the folder follows one.
"""

import hashlib
import itertools
import json
import statistics
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from coursekit._storage import bundled, write
from coursekit.exercises.edition import (
    EXERCISES_FILE,
    MANIFEST,
    NEW_VERSION,
    STORED_EDITION,
    Files,
    is_notebook,
    is_own_edition,
    own_lessons,
)
from coursekit.student.edition import as_zip, broken_links, fetch_edition, locate_edition
from coursekit.student.install_cell import NOWHERE, address_in, pip_address, with_install_cell
from coursekit.student.messages import CommandError, counted, some_of

FORMAT = 3
"""The newest that can be read. Only install cells make a folder 2, and only an edition 3."""


class Manifest(NamedTuple):
    """Each file's fingerprint by its name, the install cell's address, and the edition's source."""

    files: dict[str, str]
    install_from: str | None
    edition: str | None = None


def fingerprint(name: str, content: bytes) -> str:
    """Hash a file. Of a notebook, hash the cells and outputs, but not what any save rewrites."""
    if is_notebook(name):
        with suppress(ValueError, KeyError, TypeError, AttributeError):  # or its bytes stand for it
            cells = json.loads(content)["cells"]
            for cell in cells:
                cell.pop("id", None)
                cell["metadata"].pop("trusted", None)
                cell["source"] = "".join(cell["source"])
            content = json.dumps(cells, sort_keys=True).encode()
    return hashlib.sha256(content).hexdigest()


def update_folder(
    folder: Path,
    source: Path | None = None,
    install_from: str | None = None,
    edition: str | None = None,
) -> list[str]:
    """Create or update a lesson folder. Returns what the student should be told.

    `install_from` is a git URL for the install cell, and `edition` is an instructor's folder or
    zip. Either may be "none". Without it, the last choice holds.
    """
    lessons = sorted((source or bundled("lessons")).glob("*.ipynb"))
    if not lessons:
        raise CommandError("This installation has no lessons. Install coursekit again.")
    if folder.exists() and not folder.is_dir():
        raise CommandError(f"{folder} is a file, not a folder. Choose another name.")
    before, messages = _read_manifest(folder / MANIFEST, lessons)
    after = before._replace(files=dict(before.files))
    if install_from is not None:
        address = None if install_from == NOWHERE else pip_address(install_from)
        after = after._replace(install_from=address)
    if edition is not None:
        chosen = None if edition == NOWHERE else locate_edition(edition, folder)
        after = after._replace(edition=chosen)

    files = {lesson.name: lesson.read_bytes() for lesson in lessons}
    if after.edition:
        files, notes = fetch_edition(after.edition, folder, after.edition == before.edition)
        messages += notes
    elif edition is None and is_own_edition(folder):
        files = {n: files[n] for n in files if n in before.files and (folder / n).exists()}
        messages.append(
            f"{folder} has its own {EXERCISES_FILE}, so it is an edition and no lesson is added. "
            "To get the missing lessons, give --edition none."
        )
        messages += broken_links(own_lessons(folder))
    elif after.edition == before.edition:
        messages += _advice_on_dropping(folder, [name for name in files if name in before.files])

    (folder / MANIFEST).parent.mkdir(parents=True, exist_ok=True)
    try:
        if files:
            messages += _follow_edition(folder, files, after)
        messages += _deliver(folder, files, after)
    finally:
        if after != before or messages or not (folder / MANIFEST).exists():
            _write_manifest(folder / MANIFEST, after)
    if after.install_from and after.install_from != before.install_from:
        messages.append(
            f"Where coursekit is missing, a first cell installs it from {after.install_from}"
        )
    return messages or [f"The lessons in {folder} are up to date."]


def _advice_on_dropping(folder: Path, delivered: list[str]) -> list[str]:
    """Return advice for someone who deleted several lessons, and may have meant to drop them."""
    if sum(not (folder / name).exists() for name in delivered) < 2:
        return []
    return [
        "Missing lessons come back. To drop some from an edition of your own, first save the "
        f"line EXERCISES = [] as {folder / EXERCISES_FILE}."
    ]


def _follow_edition(folder: Path, files: Files, manifest: Manifest) -> list[str]:
    """If the edition has changed, remove what it dropped and store a copy. Returns what to say."""
    stored = folder / STORED_EDITION
    archive = as_zip(files) if manifest.edition else None
    if archive == (stored.read_bytes() if stored.exists() else None):
        return []
    messages = _remove_dropped(folder, files, manifest.files)
    if archive is None:
        stored.unlink()
        return ["This folder now follows coursekit's own lessons.", *messages]
    write(stored, archive)
    return [f"This folder follows the edition {manifest.edition}.", *messages, *broken_links(files)]


def _remove_dropped(folder: Path, files: Files, written: dict[str, str]) -> list[str]:
    """Remove the untouched lessons and exercises that are not among `files`.

    Data files stay, since a student's own notebook may read them.
    """
    removed, kept = [], []
    for name in list(written):
        wanted = name in files or NEW_VERSION.sub("", name) in files
        if wanted or not (is_notebook(name) or name == EXERCISES_FILE):
            continue
        found = _fingerprint_at(folder / name)
        if found == written[name]:
            (folder / name).unlink()
            del written[name]
            removed.append(name)
        elif found:
            kept.append(name)
    messages = []
    if removed:
        messages.append(f"Removed {some_of(removed)}: not in this edition, and not changed by you.")
    if kept:
        messages.append(f"Kept your {some_of(kept)}: not in this edition, but changed by you.")
    return messages


def _deliver(folder: Path, files: Files, manifest: Manifest) -> list[str]:
    """Write each file that is missing or out of date, and note it in the manifest."""
    written, messages, copied = manifest.files, [], []
    for name, content in files.items():
        path = folder / name
        if any((folder / parent).is_file() for parent in Path(name).parents):
            messages.append(f"Left out {name}. Rename your file that has its folder's name.")
            continue
        if is_notebook(name):
            content = with_install_cell(content, manifest.install_from)
        latest, found = fingerprint(name, content), _fingerprint_at(path)
        if found is None:
            write(path, content)
            copied.append(name)
        elif latest in (found, written.get(name)):
            pass  # nothing has changed on our side
        elif found == written.get(name):
            write(path, content)
            messages.append(f"Updated {name}, which you had not changed.")
        else:
            beside = _free_name(folder, name, written, latest)
            write(folder / beside, content)
            written[beside] = latest
            messages.append(f"Kept your {name}. Its new version is {beside}.")
            if name == EXERCISES_FILE:
                messages.append(f"Checks read {name}. To use the new one, give it that name.")
        written[name] = latest
    lessons = sum(map(is_notebook, copied))
    counts = {"lesson": lessons, "other file": len(copied) - lessons}
    if copied:
        what = " and ".join(counted(count, noun) for noun, count in counts.items() if count)
        messages.append(f"Copied {what} to {folder}.")
    return messages


def _fingerprint_at(path: Path) -> str | None:
    """A file's fingerprint, or None if the name is free. Links and folders never match one."""
    if path.is_symlink() or path.is_dir():
        return "not a plain file"
    return fingerprint(path.name, path.read_bytes()) if path.exists() else None


def _free_name(folder: Path, name: str, written: dict[str, str], latest: str) -> str:
    """The first of NAME.new, NAME.new2, ... that holds nothing of the student's."""
    path = Path(name)
    suffixes = (f".new{count if count > 1 else ''}{path.suffix}" for count in itertools.count(1))
    names = (path.with_suffix(suffix).as_posix() for suffix in suffixes)
    return next(
        new for new in names if _fingerprint_at(folder / new) in (None, latest, written.get(new))
    )


def _read_manifest(path: Path, lessons: list[Path]) -> tuple[Manifest, list[str]]:
    folder = path.parent.parent
    if not path.exists():
        return _recover_manifest(folder, lessons), []
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] > FORMAT:
            raise CommandError(
                f"{folder} was last used with a newer coursekit. "
                "Upgrade coursekit, or choose another folder. Nothing was changed."
            )
        address = stored["install_from"] if stored["format"] >= 2 else None
        edition = str(stored["edition"]) if stored["format"] == 3 else None
        return Manifest(dict(stored["files"]), address and str(address), edition), []
    except (ValueError, KeyError, TypeError):
        message = f"{path} was damaged, so every lesson that differs from ours counts as yours."
        return _recover_manifest(folder, lessons), [message]


def _recover_manifest(folder: Path, lessons: list[Path]) -> Manifest:
    """What the notebooks alone tell: the address that most of their install cells hold.

    A folder that followed an edition goes on with its stored copy.
    """
    stored = (folder / STORED_EDITION).absolute()
    edition = str(stored) if stored.exists() else None
    copies = [folder / lesson.name for lesson in lessons]
    addresses = [address_in(copy.read_bytes()) for copy in copies if copy.is_file()]
    address = statistics.mode(addresses) if addresses else None
    if address is None:
        return Manifest({}, None, edition)
    files = {}
    for lesson, copy in zip(lessons, copies, strict=True):
        untouched = fingerprint(lesson.name, with_install_cell(lesson.read_bytes(), address))
        if _fingerprint_at(copy) == untouched:
            files[copy.name] = untouched
    return Manifest(files, address, edition)


def _write_manifest(path: Path, manifest: Manifest) -> None:
    stored: dict[str, object] = {"format": 1, "files": manifest.files}
    if manifest.edition:
        stored |= {"format": 3, "install_from": manifest.install_from, "edition": manifest.edition}
    elif manifest.install_from:
        stored |= {"format": 2, "install_from": manifest.install_from}
    write(path, json.dumps(stored, indent=1))
