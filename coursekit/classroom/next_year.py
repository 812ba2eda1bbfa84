"""`coursekit next-year`: start a course folder from another's assignments, with no students."""

import tempfile
from pathlib import Path

from coursekit._storage import write
from coursekit.classroom.course import Assignment, assignments
from coursekit.classroom.store import gradebook, notebooks
from coursekit.classroom.store.credit import credit_path
from coursekit.classroom.store.decisions import start_decisions
from coursekit.student.messages import CommandError, counted


def next_year(course: Path, folder: Path) -> list[str]:
    """Copy the questions, partial credit and late policies, and return the lines to print."""
    gradebook.require_nbgrader()
    if not (found := assignments(course)):
        raise CommandError(f"{course} has no assignments. Check --course.")
    if folder.exists() and (folder.is_file() or any(folder.iterdir())):
        raise CommandError(f"{folder} is in use. Give a new folder for next year's course.")
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:  # so an error leaves no half
        for old in found:
            _copy(old, Assignment(Path(scratch, "course"), old.name))
        if folder.exists():
            folder.rmdir()
        Path(scratch, "course").rename(folder)
    dropped = [f"{x.id} in {old.name}" for old in found for x in old.questions() if x.dropped]
    return [
        f"Copied {counted(len(found), 'assignment')} to {folder}: "
        f"{', '.join(each.name for each in found)}.",
        f"Set the new deadlines in {folder / 'decisions'}.",
        *([f"These questions are still dropped: {', '.join(dropped)}."] if dropped else []),
    ]


def _copy(old: Assignment, new: Assignment) -> None:
    def files(each: Assignment) -> list[Path]:
        return [each.private, each.notebook("source"), each.notebook("release"), credit_path(each)]

    for source, target in zip(files(old), files(new), strict=True):
        if source.exists():
            write(target, source.read_bytes())
    new.save_questions(old.questions())
    start_decisions(new, like=old)
    gradebook.register_assignment(new, notebooks.build_notebook(new.name, new.questions()))
