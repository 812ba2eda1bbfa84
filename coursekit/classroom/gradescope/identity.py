"""Choose the id whose data a submission is checked on. Gradescope decides who gets the marks."""

import json
import math
from pathlib import Path
from typing import NamedTuple

from coursekit.classroom.course import INSTRUCTOR_ID
from coursekit.exercises.kinds.answers import same_student


class GradescopeUser(NamedTuple):
    """One owner of a submission. `sid` is empty if Gradescope's roster has no student id."""

    sid: str
    email: str

    def has_identifier(self, typed: str) -> bool:
        """Return whether `typed` is the sid, the email or its local part.

        Case and leading zeros are ignored.
        """
        identifiers = [self.sid, self.email, self.email.partition("@")[0]]
        return _normalised(typed) in [_normalised(each) for each in identifiers if each]


class DataIdChoice(NamedTuple):
    """The id that generates the data, with any notes on it for the student and the instructor."""

    data_id: str
    student_note: str = ""
    instructor_note: str = ""


class Submitters(NamedTuple):
    """A submission's owners in a fixed order: several for a group, or none in a test run.

    `can_add_partner` is true if the assignment allows groups, and this one is not full.
    """

    users: list[GradescopeUser]
    can_add_partner: bool = False


def read_submitters(path: Path) -> Submitters:
    """Return the owners that Gradescope's submission_metadata.json lists."""
    metadata = json.loads(path.read_bytes()) if path.exists() else {}
    listed, assignment = metadata.get("users") or [], metadata.get("assignment") or {}
    users = [
        GradescopeUser(str(user.get("sid") or "").strip(), str(user.get("email") or ""))
        for user in listed
    ]
    users = sorted(filter(any, users), key=lambda user: (not user.sid, user))
    has_room = len(listed) < (assignment.get("group_size") or math.inf)
    return Submitters(users, bool(assignment.get("group_submission")) and has_room)


def choose_data_id(typed: str, submitters: Submitters) -> DataIdChoice:
    """Return the typed id, which generated the student's data, unless it cannot be theirs."""
    users = submitters.users
    if not users:
        data_id = typed or INSTRUCTOR_ID
        return DataIdChoice(
            data_id, f"Gradescope named no student, so the id {data_id!r} made the data."
        )
    if typed and any(user.has_identifier(typed) for user in users):
        return DataIdChoice(typed)
    if typed and submitters.can_add_partner:  # partners are added after the upload is graded
        return DataIdChoice(
            typed,
            f"Your notebook was judged on the data of {typed!r:.80}. If that is your partner, add "
            "them to this submission's group. If not, use your own id and submit again.",
            f"The id {typed!r:.80} made the data, but matched nobody in the group at this run. "
            "Check that its owner has been added.",
        )
    if typed and "@" not in typed and not all(user.sid for user in users):
        warning = f"The id {typed!r:.80} made the data. With no sid on the roster, it is unchecked."
        return DataIdChoice(typed, instructor_note=warning)
    own_id = users[0].sid or users[0].email
    id_note = f"gives the id {typed!r:.80}, which is not yours" if typed else "gives no id"
    return DataIdChoice(
        own_id,
        f"Your notebook {id_note}, so it was judged on the data of {own_id!r}. If that cost you "
        f"marks, put STUDENT_ID = {own_id!r} at the top, work with the data that it gives, and "
        "submit again.",
        f"The notebook gives the id {typed!r:.80}, but was judged as {own_id!r}." if typed else "",
    )


def _normalised(student: str) -> str:
    return same_student(student).lstrip("0")
