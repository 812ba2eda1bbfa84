"""Which column gives the ids, and which platform a table is from."""

import json

import pytest

from coursekit.classroom.submissions.roster import Roster, read_roster


@pytest.mark.parametrize(
    ("text", "platform", "ids"),
    [
        # Release 0.1.0 gave these ids, and marks are stored under them.
        ("学号,id,name\n1,a,A\n", None, ["a"]),
        ("id,email,name\n007,a@x.edu,A\n,b@x.edu,B\n", None, ["007"]),
        ("Student,ID,SIS Login ID,Section\nPoints Possible,,,\nA,51,a,S\n", "Canvas", ["51"]),
        ("SIS User ID,ID,Student\n,,Points Possible\n007,51,A\n", "Canvas", ["007"]),
        ("OrgDefinedId,Username,End-of-Line Indicator\n#01,#a,#\n", "Brightspace", ["#a"]),
        ("Identifier,Full name,ID number\nParticipant 5,A,007\n", "Moodle", ["007"]),
        # It refused these, or left someone out.
        ("Student,ID,SIS User ID,Section\nA,51,007,S\nB,52,,S\n", "Canvas", ["007", "52"]),
        ("OrgDefinedId,Last Name\n#01,A\n#02,B\n", "Brightspace", ["01", "02"]),
        ("Identifier,Status,Grade\nParticipant 5,,\n", "Moodle", ["Participant 5"]),
        ("First name,Last name,ID number,Email address\nA,B,,a@x.edu\n", "Moodle", ["a@x.edu"]),
        (
            "github_username,roster_identifier\na,007\nb,\nc,008\n",
            "GitHub Classroom",
            ["007", "b", "008"],
        ),
    ],
)
def test_ids_and_their_stored_form(tmp_path, text, platform, ids):
    (tmp_path / "roster.csv").write_text(text, encoding="utf-8")
    roster, _ = read_roster(tmp_path / "roster.csv")
    assert list(roster) == ids
    assert (roster.export and roster.export.platform) == platform
    stored = Roster.from_record(json.loads(json.dumps(roster.as_record())))
    assert (stored.all_students, stored.export) == (roster.all_students, roster.export)


def test_an_identifier_that_two_share_finds_neither(tmp_path):
    (tmp_path / "roster.csv").write_text("id,login,email\n1,2,x@x.edu\n2,b,X@x.edu\n")
    roster, _ = read_roster(tmp_path / "roster.csv")
    assert roster.find("x@x.edu") is None
    assert roster.find("2").id == roster.find("B").id == "2"
