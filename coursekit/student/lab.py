"""Start JupyterLab on a student's folder, with a kernel that has coursekit."""

import json
import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from coursekit._storage import FIRST_LESSON, PRIVATE, write
from coursekit.exercises.edition import edition_in


def first_page(folder: Path) -> str:
    """Return the address of the lesson to open. An edition may lack our first one."""
    edition = edition_in(folder)
    names = [name for name in edition.lessons if "/" not in name] if edition else [FIRST_LESSON]
    first = FIRST_LESSON if FIRST_LESSON in names else min(names, default="")
    return f"/lab/tree/{quote(first)}"


def lab_command(folder: Path, flags: Sequence[str], first: str | None = None) -> list[str]:
    """Jupyter's token and loopback defaults are left alone, and the user's flags win over ours."""
    given = " ".join(flags).replace("-", "_")
    ours = {
        "default_url": f"--LabApp.default_url={first or first_page(folder)}",
        "root_dir": f"--ServerApp.root_dir={folder}",
    }
    if "notebook_dir" in given:
        del ours["root_dir"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # the usual user in a container
        ours["allow_root"] = "--allow-root"
    # -P keeps a student's own random.py or numpy.py from being imported by the server.
    start = [sys.executable, "-P", "-m", "jupyterlab"]
    return [*start, *(flag for name, flag in ours.items() if name not in given), *flags]


def lab_environment(folder: Path) -> dict[str, str]:
    """Return an environment in which this Python is the `python3` kernel, ahead of any other.

    It also turns off the plugin that opens JupyterLab with a question about news.
    """
    data = folder / PRIVATE / "jupyter"
    spec = data / "kernels" / "python3" / "kernel.json"
    kernel = {
        "argv": [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"],
        "display_name": "Python 3 (coursekit)",
        "language": "python",
        "metadata": {"debugger": True},
    }
    write(spec, json.dumps(kernel, indent=1))
    disabled = {"disabledExtensions": {"@jupyterlab/apputils-extension:announcements": True}}
    write(data / "labconfig" / "page_config.json", json.dumps(disabled, indent=1))
    environment = dict(os.environ)
    paths = {"JUPYTER_PATH": data, "JUPYTER_CONFIG_PATH": data, "PATH": Path(sys.executable).parent}
    for name, first in paths.items():
        environment[name] = os.pathsep.join(filter(None, [str(first), environment.get(name)]))
    return environment


def open_lab(folder: Path, flags: Sequence[str]) -> int:
    """Run JupyterLab until the user stops it."""
    folder = folder.resolve()
    command, environment = lab_command(folder, flags), lab_environment(folder)
    print("Starting JupyterLab. If no browser opens, copy the address below into one.", flush=True)
    if os.name == "posix":  # become Jupyter, so that Ctrl-C and `kill` reach it directly
        os.execve(command[0], command, environment)
    return run_jupyter(command, environment, folder)


def run_jupyter(command: list[str], environment: dict[str, str], folder: Path) -> int:
    """Run Jupyter as a child process, and return its exit status."""
    with subprocess.Popen(command, env=environment, cwd=folder) as jupyter:
        # Jupyter gets a Ctrl-C too, and deals with it. A `kill` must be passed on.
        handlers = {signal.SIGINT: lambda *_: None, signal.SIGTERM: lambda *_: jupyter.terminate()}
        before = {number: signal.signal(number, handler) for number, handler in handlers.items()}
        status = jupyter.wait()
    for number, handler in before.items():
        signal.signal(number, handler)
    return status
