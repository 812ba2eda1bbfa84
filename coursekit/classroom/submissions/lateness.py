"""When each file was received, and what the late policy makes of that."""

from collections import defaultdict
from datetime import datetime, timedelta
from math import ceil
from typing import NamedTuple

from coursekit.classroom.platforms import PLATFORMS
from coursekit.classroom.store.decisions import Decisions
from coursekit.classroom.submissions.collect import HandIn
from coursekit.classroom.submissions.match_account import match_accounts
from coursekit.classroom.submissions.roster import Roster
from coursekit.student.messages import counted

TIME_FORMAT = "%Y-%m-%d %H:%M"


class Lateness(NamedTuple):
    """How late a file is. It is false, as a condition, if there is nothing to say.

    Attributes
    ----------
    days
        The days that have begun since the student's deadline, by the local clock.
    summary, explanation
        A few words for the table of marks, and a sentence for the feedback.
    is_guess
        Whether the platform marked the file as late without saying when it came.
    received
        The time that was compared with the deadline, if there was one.
    """

    days: int = 0
    summary: str = ""
    explanation: str = ""
    is_guess: bool = False
    received: datetime | None = None

    def __bool__(self) -> bool:
        return bool(self.summary)

    def is_refused(self, decisions: Decisions) -> bool:
        """Return whether the file is too late to count."""
        return self.days > decisions.refuse_after_days

    def penalty(self, decisions: Decisions, mark: float, maximum: float) -> tuple[float, str]:
        """Return the points that are taken off a mark, and the rule that takes them."""
        if self.is_refused(decisions):
            limit = decisions.refuse_after_days
            over = f"more than {counted(limit, 'day')} late" if limit else "late"
            return mark, f"Work that is {over} earns nothing."
        if not (self.days and decisions.percent_per_day):
            return 0, ""
        whole = mark if decisions.percent_of == "mark" else maximum
        points = round(whole * self.days * decisions.percent_per_day / 100, 6)
        rule = f"Each day costs {decisions.percent_per_day:g}% of the {decisions.percent_of}."
        return min(mark, points), rule


def lateness(
    file: HandIn, decisions: Decisions, extension: datetime | None, received: datetime | None
) -> Lateness:
    """Return how late a file is: by its time if that and a deadline are known, else by its marker.

    `received` is the instructor's own record of the time, which overrides the platform's.
    """
    deadline = extension or decisions.deadline
    if file.received and not received:
        received = datetime.fromisoformat(file.received).replace(tzinfo=decisions.zone)
    if received and deadline:
        days = ceil((received - deadline) / timedelta(days=1))
        times = (
            f"It was received at {received:{TIME_FORMAT}}, and was due at {deadline:{TIME_FORMAT}} "
            f"({decisions.zone}){', with your extension' if extension else ''}."
        )
        if received > deadline + timedelta(minutes=decisions.grace_minutes):
            return Lateness(days, f"{counted(days, 'day')} late", times, received=received)
        return Lateness(0, "extension" if extension else "", times, received=received)
    if not file.marked_late:
        return Lateness()
    if extension:
        return Lateness(0, "extension", "It is taken to be within your extension.", is_guess=True)
    return Lateness(1, "late", "The platform marked it as late.", is_guess=True)


def record_receipt(hand_ins: list[HandIn], roster: Roster, assignment: str) -> None:
    """Note on each file the platform's time and late marker, from its name or from the roster.

    A roster describes only a sender's last upload. So its time goes to their newest file, unless
    that has a time already, or an older file has this one.
    """
    accounts = match_accounts(hand_ins, roster, assignment)
    files_by_row: dict[int, list[HandIn]] = defaultdict(list)
    for file, account in zip(hand_ins, accounts, strict=True):
        if account is None:
            continue
        file.marked_late |= account.submitter.late
        if account.submitter.time:
            file.received = datetime.fromtimestamp(account.submitter.time).isoformat()
        elif account.students and roster.export:
            files_by_row[account.students[0].row] += [file, *file.earlier]
    for row, files in files_by_row.items():
        assert roster.export
        cells = roster.export.row_by_heading(roster.export.rows[row])
        time, late = PLATFORMS[roster.export.platform].last_upload(cells)
        newest, received = (
            max(files, key=lambda file: file.number),
            time.isoformat() if time else "",
        )
        if not newest.received and not (received and received in [x.received for x in files]):
            newest.received, newest.marked_late = received, newest.marked_late or late
