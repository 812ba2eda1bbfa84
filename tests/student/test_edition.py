"""An instructor's edition reaches a student's folder, and no update loses the student's work."""

import json
import re
import shlex
import shutil
import zipfile
from pathlib import Path

import nbformat
import pytest

import coursekit as ck
from coursekit import cli
from coursekit.classroom.course import exercises
from coursekit.student.folder import update_folder
from coursekit.student.lab import first_page
from coursekit.student.messages import CommandError

PAGE = (Path(__file__).parents[2] / "docs" / "edition.md").read_text(encoding="utf-8")
EXERCISES, LESSON = re.findall(r"(?ms)^```py\n(.*?)^```$", PAGE)
MINE, THEIRS = Path("student"), Path("edition")


def notebook(code, text=""):
    cells = [nbformat.v4.new_markdown_cell(text), nbformat.v4.new_code_cell(code)]
    return nbformat.writes(nbformat.v4.new_notebook(cells=cells))


def put(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


def names(folder=MINE):
    found = (path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    return {name for name in found if not name.startswith(".coursekit")}


def manifest():
    return json.loads((MINE / ".coursekit/manifest.json").read_text())


def update(edition=None, folder=MINE, install_from=None):
    return "\n".join(update_folder(folder, Path("ours"), install_from, edition))


DELIVERED = {"a.ipynb", "my waits.ipynb", "data/é.json", "exercises.py"}


@pytest.fixture(autouse=True)
def small_edition(tmp_path, monkeypatch):
    """Our lessons are a, b and c. The edition drops two of them, and adds one with its data."""
    monkeypatch.chdir(tmp_path)
    put(Path("ours"), {f"{name}.ipynb": notebook("ours") for name in "abc"})
    files = {
        "a.ipynb": notebook('ck.check("stay-chance", x)', "[b](b.ipynb#top) [w](my%20waits.ipynb)"),
        "my waits.ipynb": notebook(LESSON, "# Waits | queues"),
        "data/é.json": '{"cells": [], "n": 1}',
        "exercises.py": EXERCISES,
    }
    records = [".git/HEAD", ".coursekit/progress/x.json", "__pycache__/x.pyc", "a.new.ipynb"]
    put(THEIRS, files | dict.fromkeys([*records, "data/.ipynb_checkpoints/x.ipynb"], "{}"))


def test_the_manuals_example(monkeypatch, capsys):
    monkeypatch.setattr(cli, "open_lab", lambda *_: 0)
    commands = re.findall(r"coursekit ((?:init|lab|assign) (?:my|--ed|hw)[^`\n]*)", PAGE)
    start, edit, receive, assign = map(shlex.split, commands)
    own = Path("my-edition")
    assert cli.main(start) == 0
    added = {"data/waits.csv": "1\n2\n3\n", "21_waits.ipynb": notebook(LESSON)}
    put(own, added | {"exercises.py": EXERCISES})
    (own / "16_playground.ipynb").unlink()
    assert cli.main(edit) == 0
    assert "links to 16_playground.ipynb" in capsys.readouterr().out
    shutil.make_archive("my-edition", "zip", ".", "my-edition")
    assert cli.main(receive) == cli.main(["lab"]) == 0
    assert "mean-wait" in exercises(cli.build_parser().parse_args(assign).private, strict=True)
    assert names(Path("mcmc-course")) == names(own) and "16_playground.ipynb" not in names(own)

    for folder in (own.resolve(), Path("mcmc-course").resolve()):
        monkeypatch.chdir(folder)
        assert "○&nbsp;mean-wait" in ck.progress()
        exec(LESSON.replace("...", "(4 + waits.sum()) / (1 + len(waits))"), {})
        assert "✓&nbsp;mean-wait: The mean wait" in ck.progress()
        assert "king-step" in ck.progress() and "tune-mala" not in ck.progress()
    assert "Gamma(5" in ck.hint("mean-wait") and "(4 + 6)" in ck.solution("mean-wait")


@pytest.mark.parametrize("top", [None, ".", "edition"])
def test_a_folder_or_zip_is_copied_without_its_records(top):
    root = "edition" if top == "." else "."
    said = update(shutil.make_archive("e", "zip", root, top) if top else "edition")
    assert names() == DELIVERED and not (MINE / ".coursekit/progress").exists()
    assert "Copied 2 lessons and 2 other files" in said
    assert re.findall("Warning: (.*),", said) == ["a.ipynb links to b.ipynb"]
    assert "up to date" in update() and names() == DELIVERED


def test_an_update_keeps_every_edit():
    update("edition")
    edits = {"data/é.json": '{"cells": [], "n": 2}', "my waits.ipynb": notebook("mine")}
    put(MINE, edits)
    put(THEIRS, {"data/é.json": '{"cells": [], "n": 3}', "a.ipynb": notebook("second")})
    (THEIRS / "my waits.ipynb").unlink()
    assert "Kept your my waits.ipynb" in update()
    assert {name: (MINE / name).read_text("utf-8") for name in edits} == edits
    assert "3" in (MINE / "data/é.new.json").read_text()
    assert "second" in (MINE / "a.ipynb").read_text() and "up to date" in update()


def test_switching_to_an_edition_and_back():
    update()
    put(MINE, {"c.ipynb": notebook("mine")})
    assert "Removed b.ipynb" in update("edition")
    assert names() == DELIVERED | {"c.ipynb"} and manifest()["format"] == 3
    put(MINE, {"exercises.py": EXERCISES + "# mine"})
    update("none")
    (MINE / "b.ipynb").unlink()
    update()  # the exercises.py that stayed does not make this an instructor's folder
    assert names() == {"a.ipynb", "b.ipynb", "c.ipynb", "data/é.json", "exercises.py"}
    assert "mine" in (MINE / "c.ipynb").read_text() and "ours" in (MINE / "a.ipynb").read_text()
    assert manifest().keys() == {"format", "files"} and manifest()["format"] == 1


@pytest.mark.parametrize("again", [None, "edition"])
def test_a_fresh_copy_arrives_after_the_source_has_gone(again):
    update("edition")
    shutil.rmtree(THEIRS)
    (MINE / "a.ipynb").unlink()
    assert "it is not there" in update(again) and names() == DELIVERED
    (MINE / ".coursekit/edition.zip").unlink()
    assert "it is not there" in update(again) and names() == DELIVERED


def test_a_damaged_manifest_does_not_bring_our_lessons_back():
    update("edition")
    put(MINE, {".coursekit/manifest.json": "{"})
    assert "damaged" in update() and names() == DELIVERED
    assert "For updates, give --edition" in update() and names() == DELIVERED


def test_an_edition_takes_one_install_cell():
    update(folder=THEIRS, edition="none", install_from="https://example.org/first.git")
    update("edition", install_from="https://example.org/second.git")
    assert "up to date" in update()
    assert re.findall(r"\w+\.git", (MINE / "b.ipynb").read_text()) == ["second.git"]


def test_a_students_file_in_a_folders_place_is_kept():
    put(MINE, {"data": "mine"})
    assert "Left out data/é.json" in update("edition") and (MINE / "data").read_text() == "mine"


@pytest.mark.parametrize(("script", "returns"), [("EXERCISES = []", False), ("x = 1", True)])
def test_only_a_file_of_exercises_keeps_deleted_lessons_away(script, returns):
    update()
    put(MINE, {"exercises.py": script})
    for name in ("a.ipynb", "b.ipynb"):
        (MINE / name).unlink()
    assert "exercises.py" in update()
    assert ("a.ipynb" in names()) == returns


@pytest.mark.parametrize(
    ("name", "mode", "reason"),
    [
        ("../x.csv", 0, "points outside"),
        ("data\\..\\..\\x.csv", 0, "points outside"),
        ("/x.csv", 0, "points outside"),
        ("top/C:/x.csv", 0, "points outside"),
        ("x.csv", 0o120777, "a link"),
        ("A.ipynb", 0, "ignores case"),
        ("b.ipynb", 0, "damaged notebook"),
    ],
)
def test_a_bad_zip_writes_nothing(name, mode, reason):
    with zipfile.ZipFile("e.zip", "w") as archive:
        archive.writestr("a.ipynb", notebook(""))
        entry = zipfile.ZipInfo(name)
        entry.external_attr = mode << 16
        archive.writestr(entry, "x")
    with pytest.raises(CommandError, match=reason):
        update("e.zip")
    assert not MINE.exists()


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("missing", "not there"),
        ("ours/a.ipynb", "sound zip"),
        ("edition/data", "no notebook"),
        ("edition", "a link"),
        (".", "into itself"),
        ("https://example.org/e.zip", "Download it"),
    ],
)
def test_a_bad_source_writes_nothing(source, reason):
    (THEIRS / "link").symlink_to(Path("ours").resolve())
    with pytest.raises(CommandError, match=reason):
        update(source)
    assert not MINE.exists()


def test_the_lab_opens_the_editions_first_lesson():
    put(MINE, {"00_start_here.ipynb": notebook("mine")})
    assert first_page(MINE) == "/lab/tree/00_start_here.ipynb"
    (THEIRS / "a.ipynb").unlink()
    update("edition")
    assert first_page(MINE) == "/lab/tree/my%20waits.ipynb"


def test_checks_follow_the_file_of_exercises_and_survive_its_faults(tmp_path, monkeypatch):
    update("edition")
    monkeypatch.chdir(MINE / "data")
    assert ck.check("mean-wait", 2.5).passed
    assert "[Waits &#124; queues](../my%20waits.ipynb) | 1&nbsp;of&nbsp;1" in ck.progress()
    with pytest.raises(ValueError, match="Did you mean 'mean-wait'"):
        ck.hint("mean_wait")
    put(tmp_path / MINE, {"exercises.py": EXERCISES.replace("4 + 6", "4 + 8")})
    assert ck.check("mean-wait", 3).passed

    put(tmp_path / MINE, {"exercises.py": "\n1 / 0"})
    with pytest.raises(ValueError, match=r"exercises\.py, at line 2\. ZeroDivisionError"):
        ck.check("mean-wait", 3)
    assert ck.check("stay-chance", 0.5625).passed
    assert "exercises.py, at line 2" in ck.progress() and "✓&nbsp;stay-chance" in ck.progress()
