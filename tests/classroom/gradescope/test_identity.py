import json

import pytest

from coursekit.classroom.gradescope.identity import (
    GradescopeUser,
    Submitters,
    choose_data_id,
    read_submitters,
)

FIRST, SECOND = (
    GradescopeUser("00417", "s001@example.edu"),
    GradescopeUser("00418", "s002@example.edu"),
)
NO_SID = GradescopeUser("", "s003@example.edu")


@pytest.mark.parametrize(
    "typed, users, data_id, student_is_told, instructor_is_told",
    [
        ("00417", [FIRST], "00417", False, False),
        ("417", [FIRST], "417", False, False),
        ("S001@Example.edu", [FIRST], "S001@Example.edu", False, False),
        ("s001", [FIRST], "s001", False, False),
        ("", [FIRST], "00417", True, False),
        ("00418", [FIRST], "00417", True, True),
        ("s002@example.edu", [FIRST], "00417", True, True),
        ("00418", [FIRST, SECOND], "00418", False, False),
        ("00419", [FIRST, SECOND], "00417", True, True),
        ("00419", [NO_SID], "00419", False, True),
        ("s001@example.edu", [NO_SID], "s003@example.edu", True, True),
        ("", [NO_SID], "s003@example.edu", True, False),
        ("00417", [], "00417", True, False),
        ("", [], "instructor", True, False),
    ],
)
def test_whose_data(typed, users, data_id, student_is_told, instructor_is_told):
    choice = choose_data_id(typed, Submitters(users))
    assert choice.data_id == data_id
    assert bool(choice.student_note) == student_is_told
    assert bool(choice.instructor_note) == instructor_is_told


def test_users_are_read_in_a_fixed_order_whatever_is_missing(tmp_path):
    path = tmp_path / "submission_metadata.json"
    assert read_submitters(path) == Submitters([])
    users = [{"sid": None, "email": "a@x"}, {"email": "b@x"}, {"sid": 7, "email": "c@x"}, {}]
    for order in (users, users[::-1]):
        path.write_text(json.dumps({"users": order}))
        assert read_submitters(path).users == [
            GradescopeUser("7", "c@x"),
            GradescopeUser("", "a@x"),
            GradescopeUser("", "b@x"),
        ]


@pytest.mark.parametrize(
    "assignment, users, typed, data_id",
    [
        ({"group_submission": True, "group_size": 2}, [FIRST], "00419", "00419"),
        ({"group_submission": True, "group_size": None}, [FIRST, SECOND], "00419", "00419"),
        ({"group_submission": True, "group_size": 2}, [FIRST], "", "00417"),
        ({"group_submission": True, "group_size": 2}, [FIRST, SECOND], "00419", "00417"),
        ({"group_submission": False, "group_size": 2}, [FIRST], "00419", "00417"),
        ({"group_submission": False, "group_size": None}, [FIRST], "00419", "00417"),
        (None, [FIRST], "00419", "00417"),
    ],
)
def test_another_id_stands_only_while_a_group_has_room(tmp_path, assignment, users, typed, data_id):
    path = tmp_path / "submission_metadata.json"
    listed = [user._asdict() for user in users]
    path.write_text(json.dumps({"assignment": assignment, "users": listed}))
    choice = choose_data_id(typed, read_submitters(path))
    assert choice.data_id == data_id
    assert choice.student_note and typed in choice.instructor_note
