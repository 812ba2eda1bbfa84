"""What the README's command does with too old a Python, for which a false version stands in."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
BUILD = PROJECT["build-system"]


def load_backend(then="", version="sys.version_info"):
    """Import the backend that pyproject.toml names, as pip does."""
    script = (
        f"import sys; sys.path[:0] = {BUILD['backend-path']}; sys.version_info = {version}\n"
        f"import {BUILD['build-backend']} as backend; {then}"
    )
    return subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)


def test_an_old_python_is_named():
    ended = load_backend(version=(3, 9, 6))
    oldest = PROJECT["project"]["requires-python"].removeprefix(">=")
    assert ended.returncode == 1
    assert f"too old: it is 3.9, and coursekit needs {oldest} or later" in ended.stderr


@pytest.mark.skipif(os.name == "nt", reason="on Windows, venv copies its programs every time")
def test_a_second_try_replaces_the_python_of_the_first(tmp_path):
    link = tmp_path / ".venv" / "bin" / "python3"
    link.parent.mkdir(parents=True)
    link.symlink_to(ROOT / "LICENSE")
    words = re.search(r"(?m)^python3 (-m venv .*?) &&", (ROOT / "README.md").read_text("utf-8"))[1]
    subprocess.run([sys.executable, *words.split(), "--without-pip"], cwd=tmp_path, check=True)
    assert link.resolve() == Path(sys.executable).resolve()


def test_a_new_python_gets_hatchlings_hooks():
    then = "print(backend.build_wheel.__module__, backend.build_editable.__module__)"
    assert load_backend(then).stdout.split() == 2 * ["hatchling.build"]
