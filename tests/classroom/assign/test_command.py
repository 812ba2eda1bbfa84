import json
import os
import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from coursekit.classroom.assign import mutation_warnings
from coursekit.classroom.assign.command import choose_exercises
from coursekit.classroom.course import exercises, student_key
from coursekit.classroom.submissions.roster import read_roster
from coursekit.exercises.catalogue import catalogue
from coursekit.student.messages import CommandError
from tests.classroom.hand_ins import Paper, coursekit, feedback, marks

GUIDE = (Path(__file__).parents[3] / "docs" / "writing-exercises.md").read_text(encoding="utf-8")
PRIVATE = re.search(r"(?s)```python\n(.*?)```", GUIDE)[1]


def test_the_release_stands_alone_and_hides_the_answers(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", os.defpath)  # as when the virtual environment is not activated
    assert coursekit("assign", "hw1", "--course", tmp_path, "--lessons", "1", "7") == 0
    source, release = (
        nbformat.read(tmp_path / s / "hw1" / "hw1.ipynb", 4) for s in ("source", "release")
    )
    mine, theirs = ("\n".join(cell.source for cell in each.cells) for each in (source, release))
    chosen = [e for e in catalogue().values() if e.lesson in (1, 7)]
    for exercise in chosen:
        assert exercise.solution in mine and exercise.solution not in theirs
        assert exercise.starter in theirs
    assert "Marking guide" in mine and not re.search("Marking guide|HIDDEN|assert", theirs)
    assert release.cells[1].source == 'STUDENT_ID = ""'
    NotebookClient(release, timeout=120).execute(cwd=tmp_path)
    shown = json.dumps([cell.get("outputs") for cell in release.cells])
    checked = sum(exercise.kind != "written" for exercise in chosen)
    assert shown.count("This is not attempted yet") == theirs.count("ck.check(") == checked > 0
    assert "Fill in STUDENT_ID" in shown


@pytest.mark.thorough
def test_the_guides_private_exercise_is_graded_and_never_released(tmp_path, capsys):
    (own := tmp_path / "mine.py").write_text(PRIVATE)
    course = tmp_path / "course"
    words = ["assign", "hw1", "--course", course, "--private", own, "--exercises", "stay-chance"]
    assert coursekit(*words) == 0
    assert capsys.readouterr().out.splitlines()[-1].startswith("Give this to")  # and no warning
    assert coursekit(*words) == 1 and "--replace" in capsys.readouterr().err
    assert coursekit(*words[:-1], "beta-update", "--replace") == 0
    assert "np.log(" not in (course / "release" / "hw1" / "hw1.ipynb").read_text()
    own.unlink()
    for student, body in [("a", "np.log(p) - np.log1p(-p)"), ("b", "p / (1 - p)")]:
        paper = Paper(course, student).answer("log-odds", f"def log_odds(p):\n    return {body}")
        paper.save(tmp_path / "in" / f"{student}.ipynb")
    assert coursekit("grade", "hw1", tmp_path / "in", "--course", course) == 0
    assert [row["score"] for row in marks(course).values()] == ["3", "1"]
    assert "takes no log" in feedback(course, "b")
    assert coursekit(*words[:4], "--lessons", "1", "--replace") == 1
    assert "has been graded" in capsys.readouterr().err


def test_weak_cases_are_assigned_with_the_guides_warning(tmp_path, capsys):
    (own := tmp_path / "mine.py").write_text(PRIVATE.replace("(0.2,), (0.9,)", "(0.5,)"))
    assert coursekit("assign", "hw1", "--course", tmp_path / "c", "--private", own) == 0
    assert (tmp_path / "c" / "release" / "hw1" / "hw1.ipynb").exists()
    quoted = re.search(r"(?s)```text\n(Warning.*?)```", GUIDE)[1]
    assert " ".join(quoted.split()) in " ".join(capsys.readouterr().out.split())


def test_the_search_for_weak_cases_stops_in_time_and_says_so(tmp_path, monkeypatch):
    slow = "import time; time.sleep(0.5); return np.log("
    (own := tmp_path / "mine.py").write_text(PRIVATE.replace("return np.log(", slow))
    monkeypatch.setattr(mutation_warnings, "TIME_LIMIT", 1)
    [note] = mutation_warnings.find_warnings(exercises(own).values(), own)
    assert re.match(r"Only 0 of \d+ changes to the solution of log-odds could be tried", note)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (("return ...", "return np.log(p / (1 - p))"), "starter of log-odds passes"),
        (
            ("return ...", "return ...\n        # def log_odds(p): return np.log(p / (1 - p))"),
            "would show",
        ),
        (("return ...", "return p\n        log_odds = abs"), "untouched starter"),
        (("(1 - p))", "(1 - q))"), "solution of log-odds fails its own check"),
        (("log-odds", "leapfrog"), "a new id"),
        (("EXERCISES", "QUESTIONS"), "must set EXERCISES"),
    ],
)
def test_a_faulty_assignment_is_never_released(tmp_path, capsys, change, message):
    (tmp_path / "mine.py").write_text(PRIVATE.replace(*change))
    assert (
        coursekit("assign", "hw1", "--course", tmp_path / "c", "--private", tmp_path / "mine.py")
        == 1
    )
    assert message in capsys.readouterr().err and not (tmp_path / "c").exists()


INDENTED = """
from coursekit.exercises import Code, Mistake
SOLUTION = "def last(values):\\n    for x in values:\\n        pass\\n    return x"
EXERCISES = [Code(
    "last-bug", SOLUTION, bug=True, prompt="Return the last.", cases=[([1.0, 2.0],)],
    starter=SOLUTION.replace("return", "    return"),
    mistakes=[Mistake("negates", "", "n x", "n -x")],
)]
"""


def test_an_indent_fixes_a_bug_and_a_released_typo_costs_no_marks(tmp_path, monkeypatch):
    monkeypatch.setattr(mutation_warnings, "find_warnings", lambda *_: [])
    own, course = tmp_path / "mine.py", tmp_path / "c"
    own.write_text(INDENTED)
    assert coursekit("assign", "hw1", "--course", course, "--private", own) == 0
    stored = course / ".coursekit/assignments/hw1/private.py"
    stored.write_text(INDENTED.replace('"n x"', '"n  x"'))  # which 0.2.0 would have released
    Paper(course, "a").answer("last-bug", exercises(own)["last-bug"].solution).save(
        tmp_path / "in/a.ipynb"
    )
    Paper(course, "b").answer("last-bug", "last = lambda values: 0").save(tmp_path / "in/b.ipynb")
    assert coursekit("grade", "hw1", tmp_path / "in", "--course", course) == 0
    assert [row["score"] for row in marks(course).values()] == ["1", "0"]
    assert "should give 2" in feedback(course, "b")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "Say what"),
        (["--exercises", "leap-frog"], "Did you mean"),
        (["--lessons", "99"], "no exercises"),
    ],
)
def test_a_bad_choice_is_explained(tmp_path, capsys, words, message):
    assert coursekit("assign", "hw1", "--course", tmp_path, *words) == 1
    assert message in capsys.readouterr().err


def test_any_exercises_can_share_an_assignment():
    names = [exercise.name for exercise in catalogue().values()]
    assert len(set(names)) == len(names)


@pytest.mark.parametrize(
    "content",
    [
        "ID,Name\n007,Ann Lee\n",
        "First name,Last name,ID number\nAnn,Lee,007\n",
        "Username,Student ID,Name\n007,,Ann Lee\n",
        "Student,ID,SIS User ID\nAnn Lee,55,007\n",
        "Class list 2026\n\nname\tstudent_id\nAnn Lee\t007\n",
    ],
)
def test_rosters(tmp_path, content):
    (tmp_path / "roster").write_text(content)
    assert read_roster(tmp_path / "roster")[0] == {"007": "Ann Lee"}


def test_keys_are_safe_and_distinct_on_any_system():
    keys = list(map(student_key, ["con", "a.", "a", ".a", "a*", "a%2A", "é", "a b", "C:"]))
    assert len(set(keys)) == 9 and "con" not in keys
    assert all(re.fullmatch(r"[\w%]([\w%.]*[\w%])?", each, re.ASCII) for each in keys)


def test_parts_are_set_only_when_asked_for_and_come_before_their_problem():
    def chosen(ids, lessons, parts):
        return list(choose_exercises(ids, lessons, None, parts))

    parts = ["orings-log-posterior", "orings-gradient", "orings-hmc-step"]
    assert chosen(["orings-sampler"], [], parts=True) == [*parts, "orings-sampler"]
    assert set(chosen([], [9], parts=True)) - set(chosen([], [9], parts=False)) == set(parts)
    assert chosen(["orings-gradient"], [], parts=False) == ["orings-gradient"]
    with pytest.raises(CommandError, match="leave out --parts"):
        chosen(["king-step"], [], parts=True)
