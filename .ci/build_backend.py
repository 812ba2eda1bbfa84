"""The package's build backend: hatchling's, after a check of Python's version.

pip runs this before it looks for any dependency. Without the check, too old a Python shows up
only as a conflict between dependencies. So this file must run on any Python 3.
"""

import sys

OLDEST_PYTHON = (3, 11)
TOO_OLD = """
This Python is too old: it is {}.{}, and coursekit needs {}.{} or later.
Install a newer one from https://www.python.org/downloads/, open a new terminal, and
repeat the whole command. If you see this again, read "Install" in docs/install.md.
"""


if sys.version_info < OLDEST_PYTHON:
    sys.exit(TOO_OLD.format(*sys.version_info[:2], *OLDEST_PYTHON))

from hatchling.build import *  # noqa: E402, F403
