"""Find the question families: the built-in ones, and those in an instructor's files."""

import importlib
import pkgutil
from functools import cache

from coursekit.exams import families
from coursekit.exams.family import Family


@cache
def built_in() -> list[Family]:
    """Return the built-in families, in the order of their lessons."""
    modules = pkgutil.iter_modules(families.__path__, f"{families.__name__}.")
    found = [importlib.import_module(module.name).FAMILY for module in modules]
    return sorted(found, key=lambda family: (family.lesson, family.id))
