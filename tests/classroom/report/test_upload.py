"""From a platform's download to what it imports. Running the hand-ins is stubbed."""

import csv
import json
import shutil
import zipfile

import pytest

from coursekit.classroom.course import Assignment
from coursekit.classroom.report import outputs
from coursekit.classroom.store import gradebook
from coursekit.classroom.store.results import Verdict
from tests.classroom.hand_ins import Paper, coursekit, marks
from tests.classroom.platforms.downloads import LAYOUTS, Person, save_export

RIGHT = Person("0071", "s1", 501, "José", "García")
WRONG = Person("0072", "s2", 502, "Bo", "Ek")
WAITS = Person("0073", "s3", 503, "Cy", "Wu")
ABSENT = Person("0074", "s4", 504, "=1+1", "@A")
PEOPLE = [RIGHT, WRONG, WAITS, ABSENT]
UPLOADS = {
    "Canvas": [
        "Student,ID,SIS User ID,SIS Login ID,Section,HW 1 (77)",
        "    Points Possible,,,,,1.00",
        '"García, José",501,0071,s1,A,1',
        '"Ek, Bo",502,0072,s2,A,0',
        '"Wu, Cy",503,0073,s3,A,',
        '"\'@A, =1+1",504,0074,s4,A,',
    ],
    "Moodle": [
        "Identifier,Full name,ID number,Email address,Maximum Grade,Last modified (grade),Grade",
        "Participant 501,José García,0071,s1@example.edu,1.00,-,1",
        "Participant 502,Bo Ek,0072,s2@example.edu,1.00,-,0",
        "Participant 503,Cy Wu,0073,s3@example.edu,1.00,-,",
        "Participant 504,'=1+1 @A,0074,s4@example.edu,1.00,-,",
    ],
    "Blackboard": [
        '"Last Name"\t"First Name"\t"Username"\t"Student ID"\t"Availability"\t'
        '"hw1 [Total Pts: 1 Score] |12"',
        '"García"\t"José"\t"s1"\t"0071"\t"Yes"\t"1"',
        '"Ek"\t"Bo"\t"s2"\t"0072"\t"Yes"\t"0"',
        '"Wu"\t"Cy"\t"s3"\t"0073"\t"Yes"\t""',
        '"\'@A"\t"\'=1+1"\t"s4"\t"0074"\t"Yes"\t""',
    ],
    "Brightspace": [
        "OrgDefinedId,Username,Homework 1 Points Grade <Numeric MaxPoints:1>,End-of-Line Indicator",
        *["#0071,#s1,1,#", "#0072,#s2,0,#", "#0073,#s3,,#", "#0074,#s4,,#"],
    ],
    "GitHub Classroom": [
        "identifier,github_username,github_id,name,hw1",
        *["0071,s1,501,José García,1", "0072,s2,502,Bo Ek,0"],
        *["0073,s3,503,Cy Wu,", "0074,s4,504,'=1+1 @A,"],
    ],
}
FEEDBACK = {
    "Canvas": "garcíajosé_501_5101_feedback.html",
    "Moodle": "José García_501_assignsubmission_file_/hw1_feedback.html",
    "Blackboard": "HW_1_s1_attempt_2026-10-01-09-00-00_hw1_feedback.html",
    "Brightspace": "501-555 - José García - Sep 30, 2026 1259 AM/hw1_feedback.html",
    "GitHub Classroom": "problem-set-s1/hw1_feedback.html",
}


class Unflagged(zipfile.ZipInfo):
    def _encodeFilenameFlags(self):
        return self.filename.encode(), self.flag_bits


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    course = tmp_path_factory.mktemp("released") / "course"
    assert coursekit("assign", "hw1", "--course", course, "--exercises", "beta-update") == 0
    return course


@pytest.fixture
def course(released, tmp_path, monkeypatch):
    """Each answer is the status that it is to get."""

    def verdicts(work, questions, student, supervisor):
        return {"beta-update": Verdict(work.by_question()["beta-update"][0].split('"')[1], "")}

    monkeypatch.setattr("coursekit.classroom.execute.verdicts.grade_work", verdicts)
    monkeypatch.setattr(outputs, "write_report", lambda *given: "")
    return shutil.copytree(released, tmp_path / "course")


def paper(course, typed, status):
    name = Assignment(course, "hw1").questions()[0].name
    return Paper(course, typed).answer("beta-update", f'{name} = "{status}"').text()


def run(course, files=None, roster=None, batch="download.zip"):
    words = ["--roster", roster] if roster else []
    if files:
        with zipfile.ZipFile(course.parent / batch, "w") as archive:
            for name, (typed, status) in files.items():
                archive.writestr(Unflagged(name), paper(course, typed, status))
        words.insert(0, course.parent / batch)
    assert coursekit("grade", "hw1", *words, "--course", course, "--workers", 1) == 0


def uploaded(course):
    with (course / "grades/hw1_upload.csv").open(encoding="utf-8-sig", newline="") as file:
        return [row[-1] for row in csv.reader(file)]


def mark_by_hand(course, student, score):
    with gradebook.open_gradebook(Assignment(course, "hw1")) as book:
        book.find_grade("beta-update", "hw1", "hw1", student).manual_score = score
        book.db.commit()


@pytest.mark.parametrize("platform", LAYOUTS)
def test_marks_and_feedback_go_back_as_the_platform_takes_them(course, platform, capsys):
    name_file = LAYOUTS[platform][1]
    files = {
        name_file(RIGHT, 0, "hw1.ipynb"): ("", "passed"),
        name_file(WRONG, 0, "0071.ipynb"): ("0071", "wrong"),
        name_file(WAITS, 0, "hw1.ipynb"): ("0073", "written"),
        "whose.ipynb": ("", "error"),
    }
    run(course, files, save_export(course.parent / "export.csv", platform, PEOPLE))
    encoding = "utf-16" if platform == "Blackboard" else "utf-8-sig"
    expected = "".join(f"{line}\r\n" for line in UPLOADS[platform]).encode(encoding)
    assert (course / "grades/hw1_upload.csv").read_bytes() == expected
    with zipfile.ZipFile(course / "grades/hw1_feedback.zip") as archive:
        assert len(archive.namelist()) == 3
        assert "1 of 1 points" in archive.read(FEEDBACK[platform]).decode()
    assert "leaves out the work under unknown-whose." in capsys.readouterr().out


def test_a_contested_row_is_blank_until_settled_and_marks_by_hand_follow_the_work(course, capsys):
    first, second = "anon_aaaaa_71_hw1.ipynb", "anon_bbbbb_72_hw1.ipynb"
    files = {first: ("0071", "written"), second: ("0071", "passed")}
    run(course, files, save_export(course.parent / "export.csv", "Canvas", PEOPLE))
    mark_by_hand(course, "0071", 0.25)
    run(course)
    assert uploaded(course)[2:] == ["", "", "", ""]
    assert "blank for 0071, whose id two senders gave" in capsys.readouterr().out

    run(course, {f"0072/{first}": files[first]}, batch="mended.zip")
    assert uploaded(course)[2:] == ["1", "0.25", "", ""]
    assert list(marks(course)) == [each.number for each in PEOPLE]
    with zipfile.ZipFile(course / "grades/hw1_feedback.zip") as archive:
        assert "Student 0072" in archive.read("anon_aaaaa_71_feedback.html").decode()
        assert "Student 0071" in archive.read("anon_bbbbb_72_feedback.html").decode()


def test_what_an_import_would_get_wrong_is_said(course, capsys):
    roster = course.parent / "export.csv"
    for title, heading, points, warnings in [
        ("hw10", "hw1", "1", ["makes a new column"]),
        ("HW1: Priors", "HW1: Priors (7)", "100", ["right one", "out of 100", "may clear"]),
    ]:
        lines = [f"Student,ID,Section,{title} (7)", "Points Possible,,,100", "A,501,S,EX"]
        roster.write_text("\n".join(lines))
        run(course, roster=roster)
        said = capsys.readouterr().out
        assert uploaded(course) == [heading, points, ""]
        assert all(warning in said for warning in warnings)
    last_weeks = save_export(roster, "Moodle", [RIGHT._replace(account=1)])
    run(course, {LAYOUTS["Moodle"][1](RIGHT, 0, "a.ipynb"): ("", "passed")}, last_weeks)
    assert "this assignment's own worksheet" in capsys.readouterr().out
    roster.write_text("id\n501\n")
    run(course, roster=roster)
    assert not list(course.glob("grades/hw1_upload*"))


def test_a_course_of_format_1_keeps_its_rows_until_it_is_given_something_new(course, capsys):
    run(course, {"hw1.ipynb": ("s1", "written")})
    mark_by_hand(course, "s1", 0.5)
    record = Assignment(course, "hw1").records / "class.json"
    record.write_text(json.dumps({"format": 1, "roster": {"#s1": "José García"}, "lines": []}))
    run(course)
    assert {row: each["score"] for row, each in marks(course).items()} == {"#s1": "", "s1": "0.5"}
    assert "It would be graded as #s1." in capsys.readouterr().out
    run(course, roster=save_export(course.parent / "export.csv", "Brightspace", [RIGHT]))
    assert {row: each["score"] for row, each in marks(course).items()} == {"#s1": "0.5"}
    assert json.loads(record.read_bytes())["format"] == 3
