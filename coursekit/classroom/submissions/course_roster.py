"""The roster that a course was last given, which serves any assignment that is given none."""

from dataclasses import replace
from pathlib import Path

from coursekit._storage import PRIVATE
from coursekit.classroom.course import assignments, read_record, write_record
from coursekit.classroom.platforms import PLATFORMS
from coursekit.classroom.submissions.roster import Roster

RECORD = Path(PRIVATE, "roster.json")


def remember_roster(course: Path, roster: Roster) -> None:
    """Store the roster as the course's."""
    write_record(course / RECORD, roster.as_record())


def course_roster(course: Path) -> Roster:
    """Return the course's roster, without anything that holds for one assignment only.

    Earlier releases stored none, so the roster of their last assignment is used.
    """
    earlier = (each.read("class") for each in reversed(assignments(course)))
    record = read_record(course / RECORD) or next((x for x in earlier if x and x["roster"]), None)
    roster = Roster.from_record(record) if record else Roster()
    per_assignment = roster.export and PLATFORMS[roster.export.platform].account_is_per_assignment
    if per_assignment and any(each.account for each in roster.all_students):
        return Roster([replace(each, account="") for each in roster.all_students])
    return roster
