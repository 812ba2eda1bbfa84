"""What the README's command does with too old a Python, for which a false version stands in."""

import os
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
BUILD = PROJECT["build-system"]


def load_backend(python, then="", version="sys.version_info"):
    """Import the backend that pyproject.toml names, as pip does."""
    script = (
        f"import sys; sys.path[:0] = {BUILD['backend-path']}; sys.version_info = {version}\n"
        f"import {BUILD['build-backend']} as backend; {then}"
    )
    return subprocess.run([python, "-c", script], cwd=ROOT, capture_output=True, text=True)


@pytest.mark.skipif(os.name == "nt", reason="on Windows, venv copies its programs every time")
@pytest.mark.parametrize(
    "name, in_clone, is_kept",
    [(".venv", True, False), (".venv", False, True), ("env", True, True)],
)
def test_an_old_python_is_named_and_leaves_only_the_clones_venv(tmp_path, name, in_clone, is_kept):
    if in_clone:
        (tmp_path / "coursekit").symlink_to(ROOT / "coursekit")
    venv.create(tmp_path / name, symlinks=True)
    programs = tmp_path / name / "bin"
    ended = load_backend(programs / "python", version=(3, 9, 6))
    oldest = PROJECT["project"]["requires-python"].removeprefix(">=")
    assert ended.returncode == 1
    assert f"too old: it is 3.9, and coursekit needs {oldest} or later" in ended.stderr
    assert bool(list(programs.glob("python*"))) == is_kept
    assert (programs / "activate").exists()


def test_a_new_python_gets_hatchlings_hooks():
    then = "print(backend.build_wheel.__module__, backend.build_editable.__module__)"
    assert load_backend(sys.executable, then).stdout.split() == 2 * ["hatchling.build"]
