"""One class, in which everything that can go wrong with a hand-in does."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from textwrap import indent

import openpyxl
import pytest
from playwright.sync_api import expect

import coursekit as ck
from coursekit.classroom.course import Assignment
from coursekit.classroom.store.gradebook import open_gradebook
from coursekit.classroom.submissions import collect
from coursekit.exercises.catalogue import catalogue
from tests.browser import find_chromium, open_page, running_lab
from tests.classroom.hand_ins import PROSE, Paper, coursekit, feedback, marks, report

IDS = ["leapfrog", "split-rhat", "own-proportion", "empty-island"]
LEAPFROG = catalogue()["leapfrog"].solution
NO_SPLIT = catalogue()["split-rhat"].mistakes[0].source(catalogue()["split-rhat"].solution, "")
HEAD, TAIL = LEAPFROG.split("\n        x = x", 1)
FRIENDS = catalogue()["own-proportion"].build(data=ck.my_data("own-proportion", "007"))
BODY = "def leapfrog(x, v, g, e, n):\n    "
OWN = catalogue()["own-proportion"]
ANSWER = "leapfrog_answer"

# What each student did to a perfect paper, and the marks that they should get for the first three.
# Its check outlasts the limit for a cell.
NAPS = """
import time
quick, naps = leapfrog, [2, 2, 2]
def leapfrog(*given):
    time.sleep(naps.pop() if naps else 0)
    return quick(*given)
"""
CLASS = {
    "007": (
        lambda p: p.put("empty-island", f'explanation = """{PROSE} <script>x</script>"""'),
        "333",
    ),
    "copied": (lambda p: p.add(ANSWER, catalogue()["leapfrog"].starter, copy=True), "333"),
    "split": (lambda p: p.put(ANSWER, HEAD).add(ANSWER, "        x = x" + TAIL, copy=True), "333"),
    "retyped": (lambda p: p.add(ANSWER, LEAPFROG).drop(ANSWER).drop("split-rhat"), "333"),
    "stripped": (lambda p: p.add("empty-island", PROSE, "markdown").strip(), "333"),
    "helper": (
        lambda p: p.put(ANSWER, BODY + "return mine(x, v, g, e, n)").add(
            "empty-island", LEAPFROG.replace("leapfrog", "mine")
        ),
        "333",
    ),
    "magics": (
        lambda p: p.put(ANSWER, f"%%time\n%pip install nothing\n!touch ~/x\nnp.log(0)\n{LEAPFROG}"),
        "333",
    ),
    "below": (
        lambda p: (
            p.put("own-proportion_answer", OWN.starter)
            .add("own-proportion_answer", OWN.solution)
            .add(ANSWER, "def leapfrog(*old): pass", "raw")
        ),
        "333",
    ),
    "ipython": (
        lambda p: p.put(
            ANSWER,
            indent(
                f"! pip install x\nfiles = !ls\n?np.var\nget_ipython().system('ls')\n{LEAPFROG}",
                "    ",
            ),
        ),
        "333",
    ),
    "edited": (lambda p: p.answer("split-rhat", NO_SPLIT).put("split-rhat", "True"), "303"),
    "friend": (
        lambda p: p.answer(
            "own-proportion", f"own_proportion = {list(map(float, FRIENDS))}"
        ).answer("split-rhat", NO_SPLIT),
        "300",
    ),
    "nan": (
        lambda p: p.answer("split-rhat", "def split_rhat(chains):\n    return float('nan')"),
        "303",
    ),
    "typo": (lambda p: p.put(ANSWER, LEAPFROG.replace("steps):", "steps)")), "033"),
    "loop": (
        lambda p: p.put(
            ANSWER, "while True:\n    try:\n        sum(range(9**9))\n    except:\n        pass"
        ),
        "033",
    ),
    "slow": (lambda p: p.put(ANSWER, LEAPFROG + NAPS), "333"),
    "dead": (lambda p: p.put(ANSWER, BODY + "import os; os._exit(1)"), "033"),
    "asks": (lambda p: p.put(ANSWER, f"size = input()\n{LEAPFROG}"), "033"),
    "flood": (lambda p: p.put(ANSWER, f"{LEAPFROG}\nwhile True:\n    print('x' * 999)"), "033"),
    "memory": (
        lambda p: p.put(ANSWER, "leapfrog = np.ones(10**8)\nimport time; time.sleep(9)"),
        "033",
    ),
    "borrows": (
        lambda p: p.answer("split-rhat", "def split_rhat(c):\n    return ck.rhat(c, 'split')"),
        "333",
    ),
    "peeks": (lambda p: p.put(ANSWER, "exec(ck.solution('leapfrog').split('```')[1][6:])"), "333"),
}
ROSTER = {
    "007": "Díaz, Jr.",
    "blank": "=1+1",
    "absent": "<b>Bo</b>",
    "s-41": "Ann Lee",
    "s-42": "Cy Ek",
    "nameless": "",
}
LIMITS = ["--seconds", "5", "--gigabytes", "0.6"]


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    course = tmp_path_factory.mktemp("released") / "cours d'été"
    assert coursekit("assign", "hw1", "--course", course, "--exercises", *IDS) == 0
    return course


@pytest.fixture(scope="module")
def graded(released, tmp_path_factory):
    top = tmp_path_factory.mktemp("class")
    course = shutil.copytree(released, top / "course")
    files = {
        f"in/{s}/x_hw1 (2).ipynb": edit(Paper(course, s)).text() for s, (edit, _) in CLASS.items()
    }
    blank = Paper(course, "blank", solve=False).text()
    files |= {
        "blank.ipynb.txt": blank,
        "leeann_LATE_77_901_hw1.ipynb": Paper(course, "s-41", solve=False).text(),
        "leeann_77_902_hw1-1.ipynb": Paper(course, "S-41").text(),
        "Cy Ek_5_assignsubmission_file_/hw1.ipynb": Paper(course, "").text(),
        "one_11_1_hw1.ipynb": Paper(course, "twin", solve=False).text(),
        "two_12_1_hw1.ipynb": Paper(course, "twin").text(),
        "whose.ipynb": Paper(course, "", solve=False).text(),
        "climber.ipynb": Paper(course, "../../x").text(),
        "../escape.ipynb": blank,
        "other.ipynb": blank.replace('"assignment": "hw1"', '"assignment": "hw2"'),
        "cut.ipynb": blank[:500],
        "<i>notes.pdf": "%PDF",
        ".ipynb_checkpoints/hw1-checkpoint.ipynb": blank,
    }
    with zipfile.ZipFile(top / "inner.zip", "w") as inner:
        inner.writestr("deep/hw1.ipynb", Paper(course, "", solve=False).text())
    with zipfile.ZipFile(top / "all.zip", "w") as archive:
        archive.write(top / "inner.zip", "nameless.zip")
        for name, content in files.items():
            archive.writestr(name, content)
    lines = ["Student ID;NAME", *(f"{student};{name}" for student, name in ROSTER.items())]
    (top / "roster.csv").write_bytes("\r\n".join(lines).encode("cp1252"))
    before = (top / "all.zip").read_bytes()
    words = ["--course", course, "--roster", top / "roster.csv", *LIMITS]
    assert coursekit("grade", "hw1", top / "all.zip", *words) == 0
    assert (top / "all.zip").read_bytes() == before
    assert {path.name for path in top.iterdir()} == {"course", "all.zip", "inner.zip", "roster.csv"}
    return course


@pytest.mark.parametrize("student", CLASS)
def test_each_hand_in_gets_its_marks(graded, student):
    row = marks(graded)[student]
    assert list(row)[:8] == ["student", "status", "score", "max_score", *IDS]
    assert "".join(row[each] for each in IDS[:3]) == CLASS[student][1]
    assert (int(row["score"]), row["max_score"]) == (sum(map(int, CLASS[student][1])), "11")


@pytest.mark.parametrize(
    ("student", "words"),
    [
        ("copied", "copied or split"),
        ("split", "joined again"),
        ("retyped", "sought by name"),
        ("stripped", "metadata was lost"),
        ("magics", "switched off"),
        ("edited", "was put back"),
        ("edited", "does not split the chains"),
        ("typo", "SyntaxError"),
        ("loop", "limit of 5 seconds"),
        ("dead", "exit or crash"),
        ("asks", "input() cannot be answered"),
        ("flood", "5 MB of output"),
        ("memory", "0.6 GB of memory"),
    ],
)
def test_feedback_gives_the_reason_and_no_secret(graded, student, words):
    assert words in feedback(graded, student)
    assert not re.search("HIDDEN|assert |irreducibility", feedback(graded, student))


def test_waiting_not_attempted_and_missing_are_not_zero(graded):
    rows = marks(graded)
    for student, word in [
        ("007", "waiting for marks"),
        ("stripped", "waiting for marks"),
        ("blank", "not attempted"),
        ("absent", "missing"),
    ]:
        assert rows[student]["status"] == rows[student]["empty-island"] == word
    assert (rows["absent"]["score"], rows["blank"]["score"]) == ("", "0")


def test_whose_file_is_whose(graded):
    rows = marks(graded)
    assert rows["s-41"]["score"] == rows["twin"]["score"] == "9"
    assert rows["s-42"]["score"] == "9" and rows["nameless"]["status"] == "not attempted"
    assert [s for s in rows if s.startswith("unknown")] == ["unknown-one-11-1-hw1", "unknown-whose"]


@pytest.mark.parametrize(
    ("file", "reason"),
    [
        ("leeann_LATE_77_901_hw1.ipynb", "is a later or fuller file"),
        ("one_11_1_hw1.ipynb", "from another sender"),
        ("whose.ipynb", "gives no id"),
        ("climber.ipynb", "refused"),
        ("../escape.ipynb", "refused"),
        ("other.ipynb", "assignment hw2"),
        ("cut.ipynb", "damaged"),
        ("&lt;i&gt;notes.pdf", "not a notebook"),
        (".ipynb_checkpoints/hw1-checkpoint.ipynb", "backup"),
        ("borrows", "own solution or sampler"),
        ("peeks", "own solution or sampler"),
    ],
)
def test_the_report_names_each_odd_file(graded, file, reason):
    assert re.search(f"<tr><td>{re.escape(file)}</td>.*{reason}", report(graded))


def test_the_report_counts_mistakes_and_flags_no_honest_answer(graded):
    assert "<td>2</td><td>split-rhat</td><td>does not split the chains</td>" in report(graded)
    assert report(graded).count("<img") == 3 and report(graded).count("own solution") == 2


def test_text_stays_text(graded):
    rows = marks(graded)
    assert (rows["007"]["name"], rows["blank"]["name"]) == ("Díaz, Jr.", "'=1+1")
    sheet = openpyxl.load_workbook(graded / "grades" / "hw1.xlsx").active
    texts = {cell.value for row in sheet for cell in row if cell.data_type == "s"}
    assert {"007", "Díaz, Jr.", "=1+1"} <= texts
    assert "&lt;script&gt;" in feedback(graded, "007") and "<script" not in feedback(graded, "007")
    assert "&lt;b&gt;Bo" in report(graded)


@pytest.mark.thorough
def test_plain_nbgrader_agrees_on_the_repaired_notebooks(graded, tmp_path):
    from nbgrader.api import Gradebook

    course = shutil.copytree(graded, tmp_path / "course")
    command = [sys.executable, "-m", "nbgrader", "autograde", "hw1", "--student=edited", "--force"]
    subprocess.run(command, cwd=course, check=True, capture_output=True)
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as book:
        grades = book.find_submission_notebook("hw1", "hw1", "edited").grades
        assert {g.name: g.auto_score for g in grades} == dict(zip(IDS, [3, 0, 3, 0], strict=True))


@pytest.mark.thorough
def test_a_mark_given_in_nbgraders_page_reaches_the_csv_and_survives(released, tmp_path):
    chromium, course = find_chromium(), shutil.copytree(released, tmp_path / "course")
    paper = Paper(course, "ann").put("empty-island", f'explanation = "{PROSE} <b>bold</b>"')
    coursekit("grade", "hw1", paper.save(tmp_path / "in" / "a.ipynb").parent, "--course", course)
    with (
        running_lab(tmp_path, "mark", "hw1", "--course", "course") as address,
        open_page(chromium, address) as page,
    ):
        page.goto(page.get_by_role("link", name="Submission #1").evaluate("link => link.href"))
        expect(page.locator("body")).to_contain_text("Start at both ends. <b>bold</b>")
        page.wait_for_load_state("networkidle")
        with page.expect_response(lambda reply: reply.request.method == "PUT"):
            page.locator("input#empty-island").fill("1.5")
            page.locator("input#empty-island").blur()
    assert [marks(course)["ann"][c] for c in ("status", "score", "empty-island")] == [
        "graded",
        "10.5",
        "1.5",
    ]

    paper.put(ANSWER, "leapfrog = 1").put("empty-island", 'explanation = "New."').save(
        tmp_path / "in" / "a.ipynb"
    )
    coursekit("grade", "hw1", "--course", course, tmp_path / "in", "--again")
    assert [marks(course)["ann"][c] for c in ("score", "empty-island")] == ["7.5", "1.5"]
    assert "may be for an earlier answer" in report(course)


@pytest.mark.thorough
@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_an_interrupted_run_resumes_and_late_work_is_added(released, tmp_path, capsys):
    course = shutil.copytree(released, tmp_path / "course")
    for number in range(4):
        Paper(course, f"s{number}").add("setup", "import time; time.sleep(0.5)").save(
            tmp_path / "in" / f"{number}.ipynb"
        )
    with open_gradebook(Assignment(course, "hw1")):  # here, where conftest.py makes it quick
        pass
    words = ["grade", "hw1", str(tmp_path / "in"), "--course", str(course), "--workers", "1"]
    start = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
    start += "from coursekit.cli import main; raise SystemExit(main())"
    with subprocess.Popen([sys.executable, "-c", start, *words], stderr=subprocess.PIPE) as run:
        while not list(course.glob(".coursekit/*/hw1/results/*.json")) and run.poll() is None:
            time.sleep(0.05)
        run.send_signal(signal.SIGINT)
        assert b"same command again" in run.communicate(timeout=60)[1] and run.returncode == 130
    done = len(list(course.glob(".coursekit/*/hw1/results/*.json")))
    assert coursekit(*words) == 0 and f"Ran {4 - done} hand-in" in capsys.readouterr().out
    coursekit(
        "grade", "hw1", Paper(course, "late").save(tmp_path / "late.ipynb"), "--course", course
    )
    assert [row["score"] for row in marks(course).values()] == ["9"] * 5


def test_a_mended_id_takes_its_marks_along_and_batches_add_up(released, tmp_path):
    from nbgrader.api import Gradebook

    course = shutil.copytree(released, tmp_path / "course")

    def grade(batch):
        assert coursekit("grade", "hw1", tmp_path / batch, "--course", course) == 0
        return {student: row["score"] for student, row in marks(course).items()}

    nameless = Paper(course, "").put(
        "empty-island", r'explanation = """So $\frac{a}{b} \neq 1$."""'
    )
    nameless.save(tmp_path / "on" / "hw1.ipynb")
    os.utime(
        Paper(course, "ann").answer("split-rhat", NO_SPLIT).save(tmp_path / "on" / "a.ipynb"),
        (9, 9),
    )
    (tmp_path / "on" / "carl.pdf").touch()
    assert grade("on") == {"ann": "6", "unknown-hw1": "6"}
    assert r"$\frac{a}{b} \neq 1$" in feedback(course, "unknown-hw1")
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as book:
        book.find_grade("empty-island", "hw1", "hw1", "unknown-hw1").manual_score = 2
        book.db.commit()
    Paper(course, "ann").save(tmp_path / "late" / "hw1.ipynb")
    assert grade("late") == grade("on") == {"ann": "9", "unknown-hw1": "8"}
    nameless.put("student-id", 'STUDENT_ID = "CS/21";').save(tmp_path / "mended" / "copy.ipynb")
    assert grade("mended") == {"ann": "9", "CS/21": "11"} and "carl.pdf" in report(course)


def test_refusals_name_their_cause(released, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(collect, "MAX_UNPACKED_BYTES", 1e6)
    with zipfile.ZipFile(tmp_path / "big.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.ipynb", bytes(2_000_000))
    (tmp_path / "roster.csv").write_text("who,mail\na,b\n")
    for words, message in [
        (["hw1", tmp_path / "big.zip"], "big.zip unpacks past the limit"),
        (["hw1", tmp_path / "absent"], "does not exist"),
        (["hw1", released / "submitted"], "another folder"),
        (["hw2", tmp_path], "no assignment 'hw2'. It has: hw1"),
        (["../hw1", tmp_path], "letters, digits"),
        (["hw1", tmp_path, "--roster", tmp_path / "roster.csv"], "no column called id"),
    ]:
        assert coursekit("grade", *words, "--course", released) == 1
        assert message in capsys.readouterr().err
    assert not (released / "grades").exists()
