"""The first cell that `--install-from` adds, for a Python that may not have coursekit."""

import ast
import json
import re
from typing import Any

from coursekit.student.messages import CommandError

NOWHERE = "none"
"""In place of an address, this asks for no cell."""

HEADING = "# Run this first. It installs coursekit if it is missing, and otherwise does nothing."
FUNCTION = """\
def install_coursekit(address):
    import importlib.metadata
    import subprocess
    import sys

    def installed(name):
        importlib.invalidate_caches()
        return any(importlib.metadata.distributions(name=name))

    if installed("coursekit"):  # the course's own name in pip is mcmc-coursekit
        raise RuntimeError(
            "An unrelated package called coursekit is in the way. Run `%pip uninstall -y "
            "coursekit mcmc-coursekit`, restart the kernel, and run this cell again."
        )
    if installed("mcmc-coursekit"):
        return
    print("Installing coursekit, which can take a few minutes.")
    command = [sys.executable, "-m", "pip", "install", "--quiet", "--no-input", address]
    pip = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if pip.returncode != 0:
        raise RuntimeError(f"{pip.stderr}\\npip failed. Show this message to your instructor.")
    if not installed("mcmc-coursekit"):
        raise RuntimeError(
            "pip has finished, but coursekit is not found. Restart the kernel and try again. "
            f"If that fails, ask your instructor whether {address} is right."
        )
    sys.modules.pop("coursekit", None)  # a folder of that name may have been imported
    print("Installed. If an import fails below, restart the kernel.")"""

# Stored notebooks hold the cell, so grading knows it by the function's name, whatever its body.
PARTS = re.compile(
    rf"^{re.escape(HEADING)}$"
    r"|^def install_coursekit\(.*(?:\n+[ \t].*)*"
    r"|^install_coursekit\(\s*+.*\s*+\)",
    re.MULTILINE,
)

HOST = r"(?:\w[\w.-]*|\[[0-9a-fA-F:]+\])(?::\d+)?"
PATH_AND_REF = r"/[^\s@?#]+(?:@\w[^\s@?#]*)?"
ADDRESS = re.compile(rf"(?:https://{HOST}|ssh://(?:\w[\w.-]*@)?{HOST}|file://){PATH_AND_REF}")
SHORT_SSH = re.compile(r"(\w[\w.-]*@\w[\w.-]*):/?(.+)")
SECRET = re.compile(r"^https?://[^/]*@|^\w+://[^/]*:[^/]*@|\?.*=")


def pip_address(given: str) -> str:
    """A git URL in the form that pip takes. A refusal never repeats it, as it may hold a secret.

    Examples
    --------
    >>> pip_address("git@example.org:stats/course.git@v1")
    'git+ssh://git@example.org/stats/course.git@v1'
    """
    address = given.strip().removeprefix("git+")
    if short := SHORT_SSH.fullmatch(address):
        address = f"ssh://{short[1]}/{short[2]}"
    if SECRET.search(address):
        raise CommandError(
            "The URL after --install-from seems to hold a login, password or token, which every "
            "student could read. Leave out what stands before the host or after a ?, and use a "
            "repository that students can reach. Nothing was written."
        )
    if not (ADDRESS.fullmatch(address) and address.isprintable()):
        raise CommandError(
            "--install-from needs a git URL that begins with https://, ssh:// or file:///, such "
            "as https://example.org/course.git@v1, where @v1 is an optional tag, branch or commit. "
            "It can have no ? or #, and a space is written %20. Nothing was written."
        )
    return f"git+{address}"


def install_cell(address: str) -> dict[str, Any]:
    """The cell, as a notebook's JSON holds it. The address is a string, and meets no shell."""
    return {
        "cell_type": "code",
        "execution_count": None,
        "id": "install-coursekit",
        "metadata": {},
        "outputs": [],
        "source": f"{HEADING}\n{FUNCTION}\n\n\ninstall_coursekit({address!r})",
    }


def with_install_cell(notebook: bytes, address: str | None) -> bytes:
    """A notebook's file with the cell in front. With no address, it is as it was."""
    if address is None:
        return notebook
    content = json.loads(notebook)
    if address_in(notebook):  # an instructor's edition may have the cell already
        del content["cells"][0]
    content["cells"].insert(0, install_cell(address))
    return (json.dumps(content, indent=1, ensure_ascii=False) + "\n").encode()


def address_in(notebook: bytes) -> str | None:
    """The address in a notebook's first cell, if that is an install cell."""
    try:
        last_line = "".join(json.loads(notebook)["cells"][0]["source"]).splitlines()[-1]
        call = re.fullmatch(r"install_coursekit\((['\"].*['\"])\)", last_line)
        return pip_address(str(ast.literal_eval(call[1]))) if call else None
    except (ValueError, LookupError, TypeError, SyntaxError, CommandError):
        return None


def without_installing(source: str) -> str:
    """A cell's source less the parts of the install cell. What a student added there stays."""
    rest, removed = PARTS.subn("", source)
    return rest.strip("\n") if removed else source
