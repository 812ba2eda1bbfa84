"""Partial credit by diagnosis, in a course whose path means something else in an address."""

import shutil
import subprocess
import sys

import pytest

from coursekit.classroom.course import Assignment
from coursekit.classroom.store import gradebook
from coursekit.exercises.catalogue import find
from tests.classroom.hand_ins import Paper, coursekit, feedback, marks, report

RHAT = find("split-rhat")
NO_SPLIT = RHAT.mistakes[0].source(RHAT.solution, "")
FOLDER = "why MCMC? top 10%20é"


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    top = tmp_path_factory.mktemp("credit")
    course = top / FOLDER
    assert coursekit("assign", "hw1", "--course", course, "--exercises", "split-rhat") == 0
    for student, code in [("a", NO_SPLIT), ("b", f"# <i>\n{NO_SPLIT}"), ("c", RHAT.solution)]:
        Paper(course, student).answer("split-rhat", code).save(top / "in" / f"{student}.ipynb")
    assert coursekit("grade", "hw1", top / "in", "--course", course) == 0
    assert {path.name for path in top.iterdir()} == {FOLDER, "in"}
    return course


@pytest.fixture
def course(graded, tmp_path):
    return shutil.copytree(graded, tmp_path / FOLDER)


def edit(course, old, new, encoding="utf-8"):
    path = course / "grades" / "hw1_credit.toml"
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_bytes(text.replace(old, new).encode(encoding))
    return path


def scores(course):
    return [row["score"] for row in marks(course).values()]


def test_a_group_gets_its_points_and_comment_and_a_mark_by_hand_wins(course):
    assert scores(course) == ["0", "0", "3"] and "This is the answer of a." in report(course)
    edit(course, "points = 0", "points = 1.5")
    edit(course, 'comment = ""', 'comment = "Split <b>first</b>, Zoë."')
    path = edit(course, "\n", "\r\n", "utf-8-sig")
    typed = path.read_bytes()
    assert coursekit("grade", "hw1", "--course", course) == 0
    assert scores(course) == ["1.5", "1.5", "3"] and path.read_bytes() == typed
    assert "Split &lt;b&gt;first&lt;/b&gt;, Zoë." in feedback(course, "a")
    assert "Zoë" not in feedback(course, "c")

    with gradebook.open_gradebook(Assignment(course, "hw1")) as book:
        book.find_grade("split-rhat", "hw1", "hw1", "b").manual_score = 0.5
        book.db.commit()
    late = Paper(course, "d").answer("split-rhat", "split_rhat = 1").save(course.parent / "d.ipynb")
    assert coursekit("grade", "hw1", late, "--course", course) == 0
    assert scores(course) == ["1.5", "0.5", "3", "0"] and "Zoë" not in feedback(course, "b")
    assert path.read_bytes().startswith(typed) and path.read_bytes().count(b"[[group]]") == 2

    path.unlink()
    assert coursekit("grade", "hw1", "--course", course) == 0
    assert scores(course) == ["0", "0.5", "3", "0"]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("points = 0", "points = 4", "from 0 to 3"),
        ("points = 0", "points = nan", "from 0 to 3"),
        ("points = 0", 'points = "1"', "with no quotes"),
        ("points = 0", "points = 1,5", "line 10"),
        ("points = 0", "point = 1", "has 'point'"),
        ('comment = ""', "comment = “Good”", "straight quotes"),
        ('comment = ""', 'comment = "See $\\sigma$"', "three single quotes"),
        ('comment = ""', 'comment = "See $\\theta$"', "three single quotes"),
        ('"split-rhat"', '"split"', "no exercise of this assignment"),
        ("[[group]]", "[group]", "[[group]]"),
        ("format = 2", "format = 3", "newer coursekit"),
    ],
)
def test_a_faulty_file_changes_nothing_and_is_explained(course, capsys, old, new, words):
    path = edit(course, old, new)
    typed = path.read_bytes()
    assert coursekit("grade", "hw1", "--course", course) == 1
    assert words in capsys.readouterr().err and path.read_bytes() == typed


def test_credit_goes_by_the_code_however_the_diagnosis_is_worded(course):
    edit(course, "points = 0", "points = 1")
    edit(course, "does not split the chains", "keeps each chain whole")
    assert coursekit("grade", "hw1", "--course", course) == 0
    assert scores(course) == ["1", "1", "3"]


def test_a_file_of_format_1_outlives_a_rewording_and_gains_codes(course):
    edit(course, "points = 0", "points = 1")
    edit(course, 'code = "not-split"\n', "")
    path = edit(course, "format = 2", "format = 1")
    for result in course.glob(".coursekit/assignments/hw1/results/*.json"):
        result.write_text(result.read_text().replace("does not split the chains", "is reworded"))
    typed = path.read_text(encoding="utf-8")
    late = Paper(course, "d").answer("split-rhat", "split_rhat = 1").save(course.parent / "d.ipynb")
    assert coursekit("grade", "hw1", late, "--course", course) == 0
    assert scores(course) == ["1", "1", "3", "0"]
    kept, added = path.read_text(encoding="utf-8").rsplit("\n[[group]]", 1)
    assert kept == typed.replace("format = 1", "format = 2") and 'code = "not-checked"' in added


def test_credit_that_reaches_nobody_is_reported(course, capsys):
    edit(course, "points = 0", "points = 1")
    edit(course, "not-split", "not-splat")
    assert coursekit("grade", "hw1", "--course", course) == 0
    assert "no answer has that diagnosis" in capsys.readouterr().out


def test_a_gradebook_that_landed_outside_its_course_is_brought_in(course):
    with gradebook.open_gradebook(Assignment(course, "hw1")) as book:
        book.find_grade("split-rhat", "hw1", "hw1", "a").manual_score = 2
        book.db.commit()
    (course / "gradebook.db").rename(course.with_name("why MCMC"))
    (course / "nbgrader_config.py").write_text(gradebook.LEGACY_CONFIG)
    assert coursekit("grade", "hw1", "--course", course) == 0
    assert scores(course) == ["2", "0", "3"] and course.with_name("why MCMC").exists()


@pytest.mark.thorough
def test_nbgraders_own_commands_find_the_same_gradebook(course):
    command = [sys.executable, "-m", "nbgrader", "db", "student", "list"]
    done = subprocess.run(command, cwd=course, check=True, capture_output=True, text=True)
    assert "3 students" in done.stdout
