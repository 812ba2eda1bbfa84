import json
import os

import nbformat
import pytest

from coursekit.student.folder import update_folder
from coursekit.student.install_cell import address_in
from coursekit.student.messages import CommandError


def write(path, text):
    nbformat.write(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(text)]), path)


def read(path):
    return nbformat.read(path, 4).cells[-1].source


def contents(folder):
    return {path.name: read(path) for path in folder.glob("*.ipynb")}


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "mes leçons" / "mcmc course"


@pytest.fixture
def release(tmp_path, folder):
    """Install a version of two lessons, and update the student's folder from it."""
    source = tmp_path / "source"
    source.mkdir()

    def install(version, install_from=None):
        for name in "ab":
            write(source / f"{name}.ipynb", version)
        return "\n".join(update_folder(folder, source, install_from))

    assert "Copied 2 lessons" in install("v1")
    return install


def test_running_again_changes_nothing(release, folder):
    write(folder / "a.ipynb", "mine")
    assert "up to date" in release("v1")
    assert contents(folder) == {"a.ipynb": "mine", "b.ipynb": "v1"}


def test_an_upgrade_updates_the_untouched_and_lands_beside_the_edited(release, folder):
    write(folder / "a.ipynb", "mine")
    said = release("v2")
    assert contents(folder) == {"a.ipynb": "mine", "a.new.ipynb": "v2", "b.ipynb": "v2"}
    assert "Kept your a.ipynb. Its new version is a.new.ipynb" in said
    assert "Updated b.ipynb" in said
    assert "up to date" in release("v2")
    release("v3")
    assert contents(folder) == {"a.ipynb": "mine", "a.new.ipynb": "v3", "b.ipynb": "v3"}


def test_an_edited_new_version_is_safe_too(release, folder):
    write(folder / "a.ipynb", "mine")
    release("v2")
    write(folder / "a.new.ipynb", "also mine")
    release("v3")
    found = contents(folder)
    assert [found[f"a{s}.ipynb"] for s in ("", ".new", ".new2")] == ["mine", "also mine", "v3"]


def test_a_save_is_no_edit_but_outputs_are_work(release, folder):
    saved, ran = (nbformat.read(folder / name, 4) for name in ("a.ipynb", "b.ipynb"))
    saved.metadata.language_info = {"name": "python", "version": "3.13.0"}
    (folder / "a.ipynb").write_bytes(json.dumps(saved, indent=2).replace("\n", "\r\n").encode())
    ran.cells[0].outputs = [nbformat.v4.new_output("stream", text="my result")]
    nbformat.write(ran, folder / "b.ipynb")
    release("v2")
    assert contents(folder) == {"a.ipynb": "v2", "b.ipynb": "v1", "b.new.ipynb": "v2"}


def test_a_deleted_lesson_comes_back(release, folder):
    (folder / "a.ipynb").rename(folder / "my a.ipynb")
    assert "Copied 1 lesson " in release("v1")
    assert set(contents(folder)) == {"a.ipynb", "my a.ipynb", "b.ipynb"}


@pytest.mark.parametrize("content", [b"", b"\xff\xfe{", b"[]", b'{"cells": [1]}'])
def test_a_file_that_is_no_notebook_is_kept(release, folder, content):
    (folder / "a.ipynb").write_bytes(content)
    release("v2")
    assert (folder / "a.ipynb").read_bytes() == content
    assert read(folder / "a.new.ipynb") == "v2"


@pytest.mark.parametrize("damage", [None, b"", b"[]", b'{"format": 1, "files": 3}'])
def test_without_a_sound_manifest_every_file_is_the_students(release, folder, damage):
    manifest = folder / ".coursekit" / "manifest.json"
    manifest.unlink() if damage is None else manifest.write_bytes(damage)
    assert ("damaged" in release("v2")) == (damage is not None)
    assert (read(folder / "a.ipynb"), read(folder / "a.new.ipynb")) == ("v1", "v2")


def test_a_format_1_manifest_is_understood(release, folder):
    # Stored folders depend on this exact fingerprint of a notebook with one cell, "v1".
    v1 = "dbe4105872a295f25958eb7026b830af0a1de9b2810962397144ad7f9f3aba82"
    stored = {"format": 1, "files": {"a.ipynb": v1}}
    (folder / ".coursekit" / "manifest.json").write_text(json.dumps(stored))
    assert "Updated a.ipynb" in release("v2")


def test_a_folder_from_a_newer_release_is_refused(release, folder):
    (folder / ".coursekit" / "manifest.json").write_text('{"format": 4}')
    with pytest.raises(CommandError, match="newer coursekit"):
        release("v2")
    assert contents(folder) == {"a.ipynb": "v1", "b.ipynb": "v1"}


def test_a_failed_write_leaves_the_old_lesson_whole(release, folder, monkeypatch):
    def full(*_):
        raise OSError("No space left on device")

    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(os, "replace", full)
        release("v2")
    assert sorted(path.name for path in folder.iterdir()) == [".coursekit", "a.ipynb", "b.ipynb"]
    release("v2")
    assert contents(folder) == {"a.ipynb": "v2", "b.ipynb": "v2"}


FIRST, SECOND = "git+https://example.org/first.git", "git+https://example.org/second.git@v2"


def addresses(folder):
    return {path.name: address_in(path.read_bytes()) for path in folder.glob("*.ipynb")}


def manifest_of(folder):
    return folder / ".coursekit" / "manifest.json"


def test_the_install_cell_is_remembered_and_is_no_edit(release, folder):
    assert FIRST in release("v1", FIRST)
    saved = nbformat.read(folder / "a.ipynb", 4)
    nbformat.validate(saved)
    nbformat.write(saved, folder / "a.ipynb")
    assert "up to date" in release("v1") and "up to date" in release("v1", FIRST)
    release("v2")
    assert contents(folder) == {"a.ipynb": "v2", "b.ipynb": "v2"}
    assert addresses(folder) == {"a.ipynb": FIRST, "b.ipynb": FIRST}
    assert json.loads(manifest_of(folder).read_text())["format"] == 2
    release("v2", "none")
    release("v3")
    assert addresses(folder) == {"a.ipynb": None, "b.ipynb": None}
    assert json.loads(manifest_of(folder).read_text())["format"] == 1


@pytest.mark.parametrize("edit", [("v1", "mine"), ("first.git", "fork.git")])
@pytest.mark.parametrize("choice", [None, FIRST, SECOND, "none"])
def test_no_choice_of_address_overwrites_an_edit(release, folder, edit, choice):
    release("v1", FIRST)
    mine = (folder / "a.ipynb").read_text().replace(*edit)
    (folder / "a.ipynb").write_text(mine)
    release("v1", choice)
    assert (folder / "a.ipynb").read_text() == mine
    assert (folder / "a.new.ipynb").exists() == (choice in (SECOND, "none"))
    assert addresses(folder)["b.ipynb"] == {SECOND: SECOND, "none": None}.get(choice, FIRST)


@pytest.mark.parametrize("choice", [None, SECOND])
def test_notebooks_passed_on_without_their_manifest_keep_the_cell(release, folder, choice):
    release("v1", FIRST)
    manifest_of(folder).unlink()
    release("v1", choice)
    release("v2")
    assert addresses(folder) == dict.fromkeys(["a.ipynb", "b.ipynb"], choice or FIRST)
    assert contents(folder) == {"a.ipynb": "v2", "b.ipynb": "v2"}
