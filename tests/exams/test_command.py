"""`coursekit exam`, and the manual's example of a private family."""

import csv
import re
import shutil
import zipfile
from pathlib import Path

import pytest

from coursekit.exams.catalogue import built_in
from coursekit.exams.paper import CORE_LESSONS, choose_families
from coursekit.exams.sheets import WEEKS, sheets
from coursekit.pages.sheets import sheet_files
from tests.classroom.hand_ins import coursekit

DOCS = Path(__file__).parents[2] / "docs"
SEED = "quince-lantern"


def example():
    return re.search(r"(?s)```py\n(.*?)```", (DOCS / "exams.md").read_text("utf-8"))[1]


def exam(course, *words, seed=SEED):
    private = course.parent / "mine.py"
    options = ["--questions", "read-the-traces", "--private", private, "--minutes", 35]
    return coursekit("exam", "final", "--course", course, "--seed", seed, *(words or options))


def contents(course):
    folder = course / "exams" / "final"
    files = [path for path in folder.rglob("*") if path.is_file()]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    top = tmp_path_factory.mktemp("exam")
    (top / "mine.py").write_text(example(), encoding="utf-8")
    assert exam(top / "course") == 0
    return top / "course"


@pytest.fixture
def course(written, tmp_path):
    return shutil.copytree(written.parent, tmp_path / "top") / "course"


def test_it_writes_each_format_and_the_table(written):
    files = contents(written)
    stems = ["papers/final_01", "schemes/final_01_scheme"]
    assert {f"{x}.{suffix}" for x in stems for suffix in ("pdf", "tex", "docx")} < files.keys()
    (image,) = re.findall(r"\{(figures/.*?)\}", files["papers/final_01.tex"].decode())
    assert files[f"papers/{image}"].startswith(b"\x89PNG")
    rows = list(csv.DictReader(files["coverage.csv"].decode().splitlines()))
    assert [(row["Lesson"], row["Marks"]) for row in rows] == [("3", "5"), ("7", "20")]


def test_a_paper_shows_no_answer_and_nothing_shows_the_seed(written):
    files = contents(written)
    for stem, has_answers in [("papers/final_01", False), ("schemes/final_01_scheme", True)]:
        with zipfile.ZipFile(written / "exams" / "final" / f"{stem}.docx") as word:
            unpacked = b"".join(map(word.read, word.namelist()))
        for text in (files[f"{stem}.tex"], unpacked):
            assert (b"Answer." in text) == (b"Usual mistakes" in text) == has_answers
            assert SEED.encode() not in text
    assert not any(SEED.encode() in x.read_bytes() for x in written.rglob("*") if x.is_file())


def test_the_same_seed_gives_the_same_files_and_an_edit_is_never_overwritten(course, capsys):
    before = contents(course)
    (course / "exams/final/papers/final_01.tex").write_text("mine")
    (course / "exams/final/papers/final_01.docx").unlink()
    expected = before | {"papers/final_01.tex": b"mine"}
    assert exam(course) == 0 and contents(course) == expected
    assert "final_01.tex has been edited" in capsys.readouterr().out
    assert exam(course, "--lessons", 4, "--minutes", 24, seed="other") == 1
    assert contents(course) == expected and "Nothing was written" in capsys.readouterr().err


def test_new_papers_leave_no_old_file_and_versions_differ(course):
    assert exam(course, "--lessons", 4, "--minutes", 24, "--versions", 2) == 0
    files = contents(course)
    assert not any("figures" in name for name in files)
    first, second = (files[f"papers/final_0{x}.tex"].partition(b"Question 1")[2] for x in (1, 2))
    assert first != second


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--lessons", 15], "Lesson 15 has no exam questions"),
        (["--lessons", 8, "--minutes", 120], "only 24 minutes of questions"),
        (["--lessons", 8, "--minutes", 10], "Allow at least 24"),
        (["--minutes", 60], "Say what to examine"),
        (["--questions", "leapfrog"], "no family 'leapfrog'. Choose from: conjugate-update"),
        (["--lessons", 2, 4, "--versions", 0], "1 to 1000 versions"),
        (["--private", "absent.py"], "no Python file"),
    ],
)
def test_refusals_name_their_cause(tmp_path, capsys, words, message):
    assert exam(tmp_path / "course", *words) == 1
    assert message in capsys.readouterr().err and not (tmp_path / "course").exists()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("FAMILY =", "family =", "must set FAMILY"),
        ("<<ratio:.3f>>", "<<rato:.3f>>", "draw returns no 'rato'"),
        ("<<ratio:.3f>>", "<<ratio>>", "needs a format"),
        ("require(", "require(False and ", "draws were rejected"),
        ("rng.choice", "rng.chose", "at line 7: AttributeError"),
        (
            "def draw(rng):",
            "def draw(_, rng=__import__('numpy').random.default_rng()):",
            "One seed gave two",
        ),
        (r"\propto", r"\proptoo", "proptoo"),
        ('("M2"', "(2", "list of pairs"),
        ('"one-step"', '"shrinkage"', "Another family has that id"),
    ],
)
def test_a_faulty_family_is_named(tmp_path, capsys, old, new, message):
    assert old in example()
    (tmp_path / "mine.py").write_text(example().replace(old, new), encoding="utf-8")
    assert exam(tmp_path / "course") == 1
    error = capsys.readouterr().err
    assert message in error and "mine.py" in error and not (tmp_path / "course").exists()


def test_the_sites_sheets_keep_their_solutions_apart():
    files = sheet_files([2, 3])
    names = [f"sheet_02{kind}.{x}" for kind in ("", "_solutions") for x in ("html", "pdf")]
    assert set(files) == {f"sheets/{name}" for name in [*names, "index.html"]}
    assert (
        "<math" in files["sheets/sheet_02.html"] and "Answer." not in files["sheets/sheet_02.html"]
    )
    assert "Answer." in files["sheets/sheet_02_solutions.html"]
    assert all(f'href="{name}"' in files["sheets/index.html"] for name in names)


def test_the_families_cover_the_lessons_and_the_manual_lists_them():
    lessons = [family.lesson for family in built_in()]
    assert set(lessons) == {*range(1, 15), 17, 18} and len(lessons) >= 24
    assert all(lessons.count(lesson) >= 2 for lesson in CORE_LESSONS)
    assert all(f"`{family.id}`" in (DOCS / "exams.md").read_text("utf-8") for family in built_in())


def test_a_paper_spreads_over_the_lessons_and_fits_the_time():
    for seed in "abc":
        chosen = [family.lesson for family in choose_families(range(1, 10), [], 170, seed)]
        assert len(chosen) == len(set(chosen)) == 7 and set(chosen) > set(CORE_LESSONS)


def test_the_sheets_have_every_family_and_follow_the_teaching_plan():
    *weekly, mock = sheets()
    assert {family.id for sheet in weekly for family in sheet.families} == {
        x.id for x in built_in()
    }
    assert all(len(sheet.families) >= 3 for sheet in weekly) and len(mock.families) == 5
    plan = (DOCS / "teaching-plan.md").read_text("utf-8").partition("## A term")[2]
    for week, (lessons, sheet) in enumerate(zip(WEEKS, weekly, strict=True), 1):
        assert all(any(x.lesson in taught for taught in WEEKS[:week]) for x in sheet.families)
        (row,) = re.findall(rf"(?m)^\| {week} \|.*", plan)
        assert f"sheet_{week:02}" in row and all(f"{lesson:02}" in row for lesson in lessons)
