"""A term of three homeworks, with everything that happens after a first grading.

The expected marks were worked out by hand, from the story in each fixture.
"""

import contextlib
import csv
import io
import json
import shutil
import zipfile

import openpyxl
import pytest

from coursekit.classroom.course import Assignment
from coursekit.classroom.store.gradebook import open_gradebook
from tests.classroom.hand_ins import Paper, coursekit, marks

PRIVATE = """
from coursekit.exercises import Number, Written
EXERCISES = [
    Number("ratio", "ratio = 19 / 7", prompt="### Ratio\\\\n\\\\n{ratio}", starter="ratio = ...",
           within={within}, points=4),
    Number("total", "total = 10", prompt="### Total\\\\n\\\\nAdd 6 and 4.", starter="total = ...",
           within=0.1, points=2),
    Written("why", 'why = "It forgets its start, as it runs."', prompt="### Why\\\\n\\\\n{why}",
            starter='why = "..."', guide=["The chain forgets where it began."], points=4),
]
""".replace("\\\\n", "\\n")
FIRST = PRIVATE.format(ratio="Find 19/7.", within=0.0001, why="Why does it mix?")
CORRECTED = PRIVATE.format(ratio="Find 19/7, roughly.", within=0.01, why="Why does it converge?")
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,hw1 (1),hw3 (3),Coursework (4)
    Points Possible,,,,,10,10,100
"One, Student",501,s1,u1,A,,,
"Two, Student",502,s2,u2,A,,,
"Three, Student",503,s3,u3,A,,,
"Four, Student",504,s4,u4,A,,,
"""
WORKSHEET = """\
Identifier,Full name,ID number,Status,Group,Grade,Maximum Grade,Last modified (submission)
Participant 11,Student One,s1,Submitted for grading,Red,,6,"Monday, 8 February 2027, 4:59 PM"
Participant 12,Student Two,s2,No submission,Green,,6,-
Participant 13,Student Three,s3,Submitted - 1 day late,Blue_1,,6,"Tuesday, 9 February 2027, 5:30 PM"
Participant 14,Student Four,s4,Submitted for grading,Red,,6,"Monday, 8 February 2027, 4:59 PM"
"""
EXACT, ROUNDED = "19 / 7", "2.71"


class Term:
    """A folder with a course in it, and what each command printed."""

    def __init__(self, top):
        self.top, self.course, self.said = top, top / "course", {}

    def run(self, step, *words, status=0):
        with (
            contextlib.chdir(self.top),
            contextlib.redirect_stdout(printed := io.StringIO()),
            contextlib.redirect_stderr(printed),
        ):
            assert coursekit(*words, "--course", self.course) == status, printed.getvalue()
        self.said[step] = printed.getvalue()
        return self.said[step]

    def save(self, name, text):
        (self.top / name).write_text(text, encoding="utf-8")
        return name

    def paper(self, name, student, why=None, **answers):
        paper = Paper(self.course, student, name)
        for question, answer in answers.items():
            paper.answer(question, f"{question} = {answer}")
        return (paper.put("why", f'why = """{why}"""') if why else paper).text()

    def download(self, files, name="submissions.zip"):
        with zipfile.ZipFile(self.top / name, "w") as archive:
            for path, text in files.items():
                archive.writestr(path, text)
        return name

    def decide(self, name, text):
        with (self.course / "decisions" / f"{name}.toml").open("a", encoding="utf-8") as file:
            file.write(text)

    def mark(self, source, target, given):
        """Fill in a copy of a workbook, finding each row by how its answer begins."""
        book = openpyxl.load_workbook(self.top / source)
        for _, answer, mark, comment, *_ in book["why"].iter_rows(min_row=5):
            mark.value, comment.value = given.get(answer.value[:5], (mark.value, comment.value))
        book.save(self.top / target)
        return target

    def scores(self, name, *columns):
        rows = marks(self.course, name).items()
        return {student: [row[each] for each in columns or ["score"]] for student, row in rows}

    def feedback(self, student, name):
        return (self.course / "feedback" / student / name / f"{name}.html").read_text("utf-8")


def first_homework(term):
    """On Canvas. A tight tolerance, two markers, a late file, and a partial resubmission."""
    term.run("assign", "assign", "hw1", "--private", term.save("mine.py", FIRST))
    early = {
        "onestudent_501_71_hw1.ipynb": term.paper("hw1", "s1", "alpha", ratio=EXACT, total=10),
        "twostudent_502_72_hw1.ipynb": term.paper("hw1", "s2", "=SUM(A1)", ratio=ROUNDED, total=9),
        "threestudent_503_73_hw1.ipynb": term.paper("hw1", "s3", "gamma", ratio=3, total=10),
    }
    late = {
        "threestudent_LATE_503_74_hw1.ipynb": term.paper("hw1", "s3", ratio=EXACT),
        "fourstudent_LATE_504_75_hw1.ipynb": term.paper("hw1", "s4", ratio=ROUNDED, total=10),
    }
    term.run("first", "grade", "hw1", term.download(early), "--roster", term.save("c.csv", CANVAS))
    term.run("export", "export-answers", "hw1", "blank.xlsx", "--anonymous")
    one = term.mark("blank.xlsx", "one.xlsx", {"alpha": (4, "-1 next time"), "gamma": (2, None)})
    two = term.mark("blank.xlsx", "two.xlsx", {"=SUM(": (5, None), "gamma": (3, None)})
    term.run("conflict", "import-marks", "hw1", one, two, status=1)
    two = term.mark("blank.xlsx", "two.xlsx", {"=SUM(": ("1,5", None), "gamma": (2, "Thin.")})
    term.run("agreed", "import-marks", "hw1", one, two)

    credit = term.course / "grades" / "hw1_credit.toml"
    credit.write_text(credit.read_text("utf-8").replace("0  # of 2", "0.5"), encoding="utf-8")
    with open_gradebook(Assignment(term.course, "hw1")) as book:
        book.find_comment("student-id", "hw1", "hw1", "s1").manual_comment = "Well <done>."
        book.db.commit()
    sheet = openpyxl.load_workbook(term.course / "grades" / "hw1.xlsx")
    sheet.active["M1"] = "my note"
    sheet.save(term.course / "grades" / "hw1.xlsx")
    term.run(
        "corrected", "assign", "HW1", "--replace", "--private", term.save("mine.py", CORRECTED)
    )

    term.run("late", "grade", "hw1", term.download(late))
    term.decide(
        "hw1",
        """
        percent_per_day = 10
        [[file]]
        student = "u3"
        name = "threestudent_503_73_hw1.ipynb"
        [[file]]
        student = "s3"
        name = "threestudent_LATE_503_74_hw1.ipynb"
        questions = ["ratio"]
        [[adjustment]]
        student = "s2"
        points = 0.25
        reason = "Found a <typo>."
        """,
    )
    term.run("decided", "grade", "hw1")


def second_homework(term):
    """On Moodle, in groups. Red's number is that of s2, who sends nothing. One question goes."""
    term.run("assign 2", "assign", "hw2", "--private", "mine.py")
    term.decide(
        "hw2",
        """
        deadline = "2027-02-08 17:00"
        time_zone = "America/New_York"
        percent_per_day = 25
        percent_of = "mark"
        """,
    )
    files = {
        "Red_12_assignsubmission_file/a.ipynb": term.paper("hw2", "s4", "delta", ratio=EXACT),
        "Blue 1_11_assignsubmission_file/a.ipynb": term.paper("hw2", "s3", ratio=EXACT, total=10),
    }
    roster = term.save("worksheet.csv", WORKSHEET)
    term.run("groups", "grade", "hw2", term.download(files), "--roster", roster)
    term.run("export 2", "export-answers", "hw2", "hw2.xlsx")
    term.run(
        "import 2", "import-marks", "hw2", term.mark("hw2.xlsx", "hw2.xlsx", {"delta": (3, None)})
    )
    term.run("dropped", "assign", "hw2", "--replace", "--drop", "total", "--points", "ratio=6")


def third_homework(term):
    """On Blackboard, with no roster given. Late work is refused, but for an extension."""
    term.run("assign 3", "assign", "hw3", "--private", "mine.py", "--drop", "why")
    term.decide(
        "hw3",
        """
        deadline = 2027-02-15T17:00:00
        time_zone = "Europe/London"
        grace_minutes = 10
        refuse_after_days = 0
        [[extension]]
        student = "s2"
        until = "2027-02-17 17:00"
        [[excused]]
        student = "s4"
        """,
    )
    files = {
        "hw3_s1_attempt_2027-02-15-17-09-00_a.ipynb": term.paper("hw3", "s1", total=10),
        "hw3_s1_attempt_2027-02-15-17-11-00_a.ipynb": term.paper(
            "hw3", "s1", ratio=EXACT, total=10
        ),
        "hw3_s2_attempt_2027-02-17-09-00-00_a.ipynb": term.paper(
            "hw3", "s2", ratio=EXACT, total=10
        ),
        "hw3_s3_attempt_2027-02-16-09-00-00_a.ipynb": term.paper("hw3", "s3", ratio=EXACT),
    }
    term.run("refused", "grade", "hw3", term.download(files))


@pytest.fixture(scope="module")
def term(tmp_path_factory):
    term = Term(tmp_path_factory.mktemp("term"))
    for homework in (first_homework, second_homework, third_homework):
        homework(term)
    options = ["--drop-lowest", 1, "--keep", "hw3", "--roster", "c.csv", "--column", "Coursework"]
    term.run("term", "term", "--weights", "hw1=30", "hw2=20", "hw3=50", *options)
    return term


@pytest.fixture
def copy(term, tmp_path):
    return Term(shutil.copytree(term.top, tmp_path / "term"))


def test_every_final_mark(term):
    columns = ["raw_score", "penalty", "adjustment", "score"]
    assert term.scores("hw1", *columns) == {
        "s1": ["10", "0", "0", "10"],  # 4 + 2 + 4
        "s2": ["6", "0", "0.25", "6.25"],  # 4 once corrected + 0.5 of credit + 1.5
        "s3": ["8", "0", "0", "8"],  # 4 from the second file + 2 + 2 from the first
        "s4": ["6", "1", "0", "5"],  # 4 + 2 on the old wording, less a tenth of 10
    }
    assert term.scores("hw2", *columns) == {
        "s1": ["9", "0", "0", "9"],  # 6 + 3, with s4
        "s2": ["", "", "", ""],
        "s3": ["6", "3", "0", "3"],  # two days have begun, at a quarter each
        "s4": ["9", "0", "0", "9"],
    }
    assert term.scores("hw3", "status", *columns) == {
        "s1": ["graded", "2", "0", "0", "2"],  # the earlier file
        "s2": ["graded", "6", "0", "0", "6"],
        "s3": ["graded", "4", "4", "0", "0"],
        "s4": ["excused", "", "", "", ""],
    }
    with (term.course / "term" / "upload.csv").open(encoding="utf-8") as file:
        uploaded = {row["SIS User ID"]: row["Coursework (4)"] for row in csv.DictReader(file)}
    assert uploaded == {
        "": "100",
        "s1": "58.33",  # (30 * 100 + 50 * 100 / 3) / 80
        "s2": "85.94",  # (30 * 62.5 + 50 * 100) / 80
        "s3": "30",  # (30 * 80 + 50 * 0) / 80
        "s4": "90",  # hw2 alone
    }


@pytest.mark.parametrize(
    ("step", "words"),
    [
        ("conflict", "these conflict, giving s3 2 and 3"),
        ("conflict", "the mark 5 is out of range. Give 0 to 4"),
        ("conflict", "Entered the marks for 1 answer."),
        ("corrected", "Ran 3 hand-ins"),
        ("corrected", "hw1, s2: from 1.5 to 6 (ratio was 0, and is 4; total was 0, and is 0.5)"),
        ("corrected", "hw1.xlsx was edited, so it is kept as hw1_edited_1.xlsx"),
        ("late", 'but only "threestudent_503_73_hw1.ipynb" answers total, why'),
        ("late", "s3: the answer to why has changed, but keeps its mark by hand of 2"),
        ("late", "hw1 was handed in late by s3, s4"),
        ("decided", "hw1, s4: LOWER, from 6 to 5 (late penalty was 0, and is 1)"),
        ("decided", "Each is taken as 1 day late"),
        ("export 2", "Wrote 1 answer "),
        ("dropped", "Ran 0 hand-ins"),
        ("dropped", "total was 2, and is dropped"),
        ("refused", "uses the last roster"),
        ("refused", '17-11-00_a.ipynb" is too late to count'),
    ],
)
def test_the_commands_say_what_happened(term, step, words):
    assert words in term.said[step]


@pytest.mark.parametrize(
    ("student", "name", "words"),
    [
        ("s1", "hw1", "Comment: Well &lt;done&gt;."),
        ("s1", "hw1", "Comment: -1 next time"),
        ("s2", "hw1", "Adjustment of +0.25: Found a &lt;typo&gt;."),
        ("s4", "hw1", "Raw mark: 6. Late penalty: 1. Final mark: 5."),
        ("s3", "hw2", "received at 2027-02-09 17:30, and was due at 2027-02-08 17:00"),
        ("s1", "hw2", "the work of the group Red"),
        ("s1", "hw3", "is 1 day late, and does not count"),
        ("s2", "hw3", "with your extension"),
    ],
)
def test_the_feedback_explains_the_mark(term, student, name, words):
    assert words in term.feedback(student, name)


def test_nothing_typed_is_lost_and_text_stays_text(term):
    edited = openpyxl.load_workbook(term.course / "grades" / "hw1_edited_1.xlsx")
    assert edited.active["M1"].value == "my note"
    assert len(list(term.course.rglob("*_edited_*"))) == 1
    cells = [cell for row in openpyxl.load_workbook(term.top / "blank.xlsx")["why"] for cell in row]
    assert [cell.data_type for cell in cells if cell.value == "=SUM(A1)"] == ["s"]
    assert not any("s1" in str(cell.value) or "Student" in str(cell.value) for cell in cells)
    assert "Why does it mix" not in term.feedback("s1", "hw1")
    with zipfile.ZipFile(term.course / "grades" / "hw2_feedback.zip") as archive:
        assert [name.split("_")[1] for name in sorted(archive.namelist())] == ["14", "11", "13"]


def test_a_file_that_is_sent_again_under_one_name_can_be_undone(copy):
    path = "Blue 1_11_assignsubmission_file/a.ipynb"
    copy.download({path: copy.paper("hw2", "s3", ratio=1)})
    (copy.top / "submissions.zip").replace(copy.top / "again.zip")
    stored = copy.course / ".coursekit" / "assignments" / "hw2" / "hand-ins.json"
    record = json.loads(stored.read_bytes())
    for each in record["found"]:  # as if the first download had had this name
        each["batch"] = str((copy.top / "again.zip").resolve())
    stored.write_text(json.dumps(record))
    said = copy.run("", "grade", "hw2", "again.zip")
    assert "s3: LOWER, from 3 to 0" in said and "no time, which count as on time, from s3" in said
    copy.decide("hw2", '[[file]]\nstudent = "s3"\nname = "a.ipynb"\n')
    assert "s3: from 0 to 3" in copy.run("", "grade", "hw2")


def test_marks_by_hand_stay_with_their_answers_when_a_roster_is_corrected(copy):
    copy.save("course/decisions/hw1.toml", "groups = true")
    roster = "id,group\ns1,Red\ns2,{}\ns3,Blue\ns4,\n"
    copy.run("", "grade", "hw1", "--roster", copy.save("r.csv", roster.format("Red")))
    assert copy.scores("hw1", "why")["s1"] == ["1.5"]  # s2's file is the later
    copy.run("", "grade", "hw1", "--roster", copy.save("r.csv", roster.format("")))
    assert [copy.scores("hw1", "why")[each] for each in ("s1", "s2")] == [["4"], ["1.5"]]
    assert "Well &lt;done&gt;" in copy.feedback("s1", "hw1")
    assert "Well" not in copy.feedback("s2", "hw1")


def test_a_second_marker_does_not_replace_the_first_unasked(copy):
    other = copy.mark("blank.xlsx", "three.xlsx", {"alpha": (1, None)})
    assert "conflicts with the 4" in copy.run("", "import-marks", "hw1", other, status=1)
    assert "LOWER, from 10 to 7" in copy.run("", "import-marks", "hw1", other, "--overwrite")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('deadline = "2027-02-01 17:00"', "needs a time zone"),
        ('deadline = 2027-02-01\ntime_zone = "UTC"', "a date and a time"),
        ('time_zone = "London"', "'London' is unknown"),
        ('percent_per_day = "10%"', "no quotes and no %"),
        ("dead_line = 1", "'dead_line' is at the top"),
        ("deadline = 1 Feb", "a line cannot be read"),
        ("groups = true", "no column called group"),
        ('[[adjustment]]\nstudent = "s1"\npoints = 1', "has no reason"),
        ('[[adjustment]]\nstudent = "s9"\npoints = 1\nreason = "x"', "no student 's9'"),
        ('[[file]]\nstudent = "s1"\nname = "b.ipynb"', 'Choose from "onestudent_501'),
        ("format = 2", "newer coursekit"),
    ],
)
def test_a_faulty_decision_is_named_and_changes_nothing(copy, text, words):
    before = marks(copy.course)
    copy.save("course/decisions/hw1.toml", text)
    said = copy.run("", "grade", "hw1", status=1)
    assert words in said and "hw1.toml" in said and marks(copy.course) == before


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["assign", "hw1", "--replace", "--exercises", "leapfrog"], "leapfrog cannot be added"),
        (["assign", "hw1", "--replace", "--exercises", "ratio"], "add --drop total"),
        (["assign", "hw1", "--replace", "--points", "why=3"], "by hand of over 3, for s1"),
        (["assign", "hw1", "--replace", "--drop", "how"], "no question how"),
        (["export-answers", "hw1", "one.xlsx"], "Give a new file"),
        (["import-marks", "hw1", "hw2.xlsx"], "no row that was exported from this assignment"),
        (["import-marks", "hw1", "c.csv"], "Save it as an .xlsx"),
        (["term", "--weights", "hw9=1"], "hw9 has not been graded"),
        (["term", "--drop-lowest", 3], "from 0 to 2"),
        (["next-year", "course"], "is in use"),
    ],
)
def test_refusals_name_their_cause(term, words, message):
    assert message in term.run("", *words, status=1)


def test_next_year_has_the_assignments_and_no_student(copy):
    copy.run("", "next-year", "next/course")
    new = Term(copy.top / "next")
    files = b"".join(path.read_bytes() for path in new.course.rglob("*") if path.is_file())
    assert not any(word in files for word in [b"Student One", b"threestudent", b"typo", b"alpha"])
    paper = new.paper("hw1", "n1", ratio=ROUNDED, total=9)
    new.run("", "grade", "hw1", new.download({"new_LATE_1_2_hw1.ipynb": paper}))
    assert new.scores("hw1") == {"n1": ["3.5"]}  # the correction, the credit and the late policy
