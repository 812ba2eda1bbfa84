"""Find the question families: the built-in ones, and those in an instructor's file."""

import importlib
import pkgutil
import runpy
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from coursekit.exams import families
from coursekit.exams.documents import document
from coursekit.exams.family import Family
from coursekit.exercises.private import line_in
from coursekit.student.messages import CommandError

TRIAL_VERSIONS = 20


@cache
def built_in() -> list[Family]:
    """Return the built-in families, in the order of their lessons."""
    modules = pkgutil.iter_modules(families.__path__, f"{families.__name__}.")
    found = [importlib.import_module(module.name).FAMILY for module in modules]
    return sorted(found, key=lambda family: (family.lesson, family.id))


def private_families(path: Path) -> list[Family]:
    """Return the families in an instructor's file, or in each Python file of a folder.

    A file sets `FAMILY`, as a built-in one does, or a list called `FAMILIES`. Each is tried first.
    """
    files = sorted(path.glob("*.py")) if path.is_dir() else [path]
    if not (files and path.exists()):
        raise CommandError(f"There is no Python file at {path}. Check --private.")
    found: dict[str, Family] = {}
    for file in files:
        with blaming(str(file), file):
            names = runpy.run_path(str(file))
            listed = names.get("FAMILIES", [names.get("FAMILY")])
            if not (isinstance(listed, list) and all(isinstance(x, Family) for x in listed)):
                raise ValueError("It must set FAMILY = Family(...), or FAMILIES to a list of them")
        for family in listed:
            with blaming(f"the family {family.id} in {file}", file):
                if family.id in [*found, *(each.id for each in built_in())]:
                    raise ValueError("Another family has that id. Give it a new one")
                _try(family)
            found[family.id] = family
    return list(found.values())


def _try(family: Family) -> None:
    """Raise an error unless a family gives the same question for a seed, and can be typeset."""
    first, *_ = [family.question(f"trial {number}") for number in range(TRIAL_VERSIONS)]
    if family.question("trial 0").wording != first.wording:
        raise ValueError("One seed gave two questions. Take every random number from draw's rng")
    document("Trial", "", [first], scheme=True, stem="trial").as_pdf()


@contextmanager
def blaming(culprit: str, file: Path | None = None) -> Iterator[None]:
    """Turn any error into a CommandError that names the culprit, and its line in `file`."""
    try:
        yield
    except Exception as error:
        place = line_in(file, error) if file else ""
        kind = "" if type(error) is ValueError else f"{type(error).__name__}: "
        reason = str(error).replace(".__init__()", "()").rstrip(".")
        raise CommandError(f"Cannot use {culprit}{place}: {kind}{reason}.") from None
