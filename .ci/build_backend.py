"""The package's build backend: hatchling's, after a check of Python's version.

pip runs this before it looks for any dependency. Without the check, too old a Python shows up
only as a conflict between dependencies. So this file must run on any Python 3.
"""

import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
TOO_OLD = """
This Python is too old: it is {}.{}, and coursekit needs {}.{} or later.
Install a newer one from https://www.python.org/downloads/, open a new terminal, and
repeat the whole command. If you see this again, read "Install" in docs/install.md.
"""


def unlink_python(environment: Path) -> None:
    """Remove an environment's links to its Python, if it is the `.venv` of a clone of coursekit.

    `python3 -m venv` keeps any links that it finds, so a second try would use the old Python too.
    """
    if environment.name == ".venv" and (environment.parent / "coursekit" / "cli.py").exists():
        for program in environment.glob("bin/python*"):
            if program.is_symlink():
                program.unlink()


if sys.version_info < OLDEST_PYTHON:
    unlink_python(Path(sys.prefix))
    sys.exit(TOO_OLD.format(*sys.version_info[:2], *OLDEST_PYTHON))

from hatchling.build import *  # noqa: E402, F403
