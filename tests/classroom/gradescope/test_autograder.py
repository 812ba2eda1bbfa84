"""The zip, unpacked and run in the folders of Gradescope's specification."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import version
from pathlib import Path

import pytest

from coursekit._storage import write
from coursekit.classroom.course import Assignment, exercises
from coursekit.classroom.gradescope.autograder import Autograder
from coursekit.classroom.gradescope.bundle import PACKAGES
from coursekit.classroom.gradescope.results_json import MAX_CHARACTERS, sanitise
from coursekit.classroom.store import notebooks
from coursekit.classroom.store.credit import credit_path
from coursekit.exercises.catalogue import find
from tests.classroom.hand_ins import Paper, coursekit

IDS = ["own-proportion", "stay-chance", "grid-posterior", "empty-island", "secret"]
PRIVATE = """
from coursekit.exercises import Number
EXERCISES = [Number("secret", "secret = 42", within=0, prompt="### Guess", starter="secret = ...")]
"""
CREDIT = """
[[group]]
exercise = "stay-chance"
diagnosis = "has a fault that the check does not know"
points = 0.5
comment = "Count the refusals too."
"""
MARKUP = "<script>alert(1)</script> **He never crosses.**"


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    assignment = Assignment(tmp_path_factory.mktemp("a course"), "hw1")
    write(assignment.private, PRIVATE)
    questions = [notebooks.make_question(exercises(assignment.private)[each]) for each in IDS]
    assignment.save_questions(questions)
    release = notebooks.build_notebook("hw1", questions)
    for cell in release.cells:
        cell.source = cell.source.partition("\n### BEGIN HIDDEN")[0]
    write(assignment.notebook("release"), notebooks.as_text(release))
    write(credit_path(assignment), CREDIT)
    assignment.write("class", {"roster": {"s009": "not for upload"}})
    assert coursekit("gradescope", "hw1", "--course", assignment.course) == 0
    return assignment.course


@pytest.fixture(scope="module")
def archive(course):
    with zipfile.ZipFile(course / "gradescope" / "hw1_autograder.zip") as opened:
        yield opened


@pytest.fixture
def root(archive, tmp_path):
    root = tmp_path / "auto grader"
    small = [name for name in archive.namelist() if not name.startswith("package/")]
    archive.extractall(root / "source", small)
    (root / "submission").mkdir()
    users = [{"id": 1, "sid": "s001", "email": "first@example.edu", "name": "s001"}]
    write(root / "submission_metadata.json", json.dumps({"users": users}))
    return root


def numbers_of(student):
    data = find("own-proportion").data_for(student)
    a, b = data["a"] + data["successes"], data["b"] + data["trials"] - data["successes"]
    return f"own_proportion = {a / (a + b)}, {(a * b / (a + b + 1)) ** 0.5 / (a + b)}"


@pytest.mark.skipif(sys.platform == "win32", reason="the scripts are for Gradescope's Linux")
def test_the_script_grades_with_the_bundled_package_and_no_nbgrader(course, archive, root):
    archive.extractall(root / "source")
    write(root / "source/package/nbgrader.py", "raise ImportError")
    shutil.copy(root / "source" / "run_autograder", root)
    python = root / "environment" / "bin" / "python"  # in place of what setup.sh installs
    write(python, f'#!/bin/sh\nexec {shlex.quote(sys.executable)} "$@"\n')
    for script in (python, root / "run_autograder"):
        script.chmod(0o755)

    paper = Paper(course, "first@example.edu", solve=False)
    paper.answer("own-proportion", numbers_of("first@example.edu"))
    paper.answer("stay-chance", "assert 'package' in ck.__file__\nstay_chance = 0.987")
    paper.answer("secret", "secret = 42")
    published = find("empty-island").build()
    paper.put("empty-island", f'{find("empty-island").name} = """{MARKUP}\n{published}"""')
    with zipfile.ZipFile(root / "submission" / "work.zip", "w") as sent:
        sent.writestr("a/<b>hw1 (1).ipynb", paper.text())
        sent.writestr("a/hw1 (2).ipynb", Paper(course, "s001", solve=False).text())
    environment = os.environ | {"AUTOGRADER_ROOT": str(root)}
    printed = subprocess.check_output(["./run_autograder"], cwd=root, env=environment, text=True)

    text = (root / "results" / "results.json").read_text()
    results = json.loads(text)
    assert [(t["score"], t["max_score"], t["visibility"]) for t in results["tests"]] == [
        (3, 3, "visible"),
        (0.5, 1, "visible"),
        (0, 2, "visible"),
        (0, 0, "visible"),
        (1, 1, "after_published"),
    ]
    assert "score" not in results
    assert "Count the refusals too." in results["tests"][1]["output"]
    assert MARKUP in results["tests"][3]["output"]
    assert results["output_format"] == results["test_output_format"] == "text"
    assert "Graded work.zip/a/<b>hw1 (1).ipynb" in results["output"]
    assert "hw1 (2).ipynb was not graded" in results["output"]
    assert "word for word" in printed and "word for word" not in text
    assert results["stdout_visibility"] == "hidden"


@pytest.mark.parametrize(
    "in_groups, score, advice",
    [(False, 0, "put STUDENT_ID = 's001'"), (True, 3, "add them to this submission's group")],
)
def test_a_classmates_id_lends_data_only_in_group_work(
    course, root, capsys, in_groups, score, advice
):
    metadata = root / "submission_metadata.json"
    groups = {"assignment": {"group_submission": in_groups, "group_size": 2}}
    write(metadata, json.dumps(json.loads(metadata.read_text()) | groups))
    paper = Paper(course, "s002", solve=False).answer("own-proportion", numbers_of("s002"))
    paper.save(root / "submission" / "hw1.ipynb")
    autograder = Autograder(root)
    autograder.settings["gigabytes"] = 8  # its own memory counts, and here that is all of pytest's
    results = autograder.grade()
    assert results["tests"][0]["score"] == score
    assert advice in results["output"] and "s002" in capsys.readouterr().out


@pytest.mark.parametrize(
    "name, said",
    [
        (None, "No notebook"),
        ("hw1.ipynb", "hw1.ipynb is a damaged notebook"),
        ("hw1.zip", "hw1.zip is not a sound zip"),
        ("hw1.pdf", "hw1.pdf is not a notebook"),
    ],
)
def test_with_no_notebook_the_student_is_told_why(root, name, said):
    if name:
        write(root / "submission" / name, '{"cells": [')
    results = Autograder(root).grade()
    assert results["score"] == 0 and said in results["output"]


def test_the_zip_has_runnable_scripts_and_pins_and_nothing_of_the_class(archive):
    for script in ("setup.sh", "run_autograder"):
        assert archive.getinfo(script).external_attr >> 16 & 0o111
        assert archive.read(script).startswith(b"#!/usr/bin/env bash\n")
    assert f"numpy=={version('numpy')}" in archive.read("requirements.txt").decode().split()
    own = {Path(name).name for name in archive.namelist() if name.startswith("course/")}
    assert own == {"assignment.json", "private.py", "hw1_credit.toml"}


def test_only_the_dependencies_of_jupyterlab_and_the_export_stay_behind():
    project = tomllib.loads((Path(__file__).parents[3] / "pyproject.toml").read_text())["project"]
    needed = {re.match(r"[\w-]+", each)[0] for each in project["dependencies"]}
    assert needed - set(PACKAGES) == {"jupyterlab", "latex2mathml", "mistune", "nbclient"}


@pytest.mark.parametrize(
    "words, said",
    [
        (["hw2"], "has no assignment 'hw2'"),
        (["hw1", "--minutes", "60"], "--minutes from 2 to 40"),
        (["hw1", "--packages", "numpy>=2"], "give its name alone"),
    ],
)
def test_bad_input_is_named(course, capsys, words, said):
    assert coursekit("gradescope", *words, "--course", course) == 1
    assert said in capsys.readouterr().err


def test_shown_text_is_bounded_and_has_no_control_codes():
    assert sanitise("a\x00\x1b[31m\ud800\n\té") == "a��[31m�\n\té"
    assert len(sanitise("x" * 10 * MAX_CHARACTERS)) < MAX_CHARACTERS + 100
