"""Match one hand-in to a student, by its submitter, the id typed in it, and its path."""

from collections import Counter
from dataclasses import dataclass, field
from enum import IntEnum

from coursekit.classroom.platforms import PLATFORMS
from coursekit.classroom.platforms.interface import Submitter
from coursekit.classroom.platforms.person_names import is_same_name
from coursekit.classroom.submissions.collect import HandIn
from coursekit.classroom.submissions.match_account import (
    AccountMatch,
    may_be_named,
    name_matches_roster,
)
from coursekit.classroom.submissions.match_path import (
    folder_owner,
    student_mentioned_in,
    student_named_by,
)
from coursekit.classroom.submissions.roster import Roster, Student


class MatchEvidence(IntEnum):
    """The strength of the evidence for a match. A stronger match always beats a weaker one."""

    FILE_NAME = 1
    TYPED_ID = 2
    SUBMITTER = 3  # the platform's account, or a folder named after the student


@dataclass(eq=False)
class StudentMatch:
    """A hand-in, and the student whom it appears to belong to.

    If `student` is empty, `unmatched_reason` says why. `replaced` lists the matches that this one
    supersedes, such as earlier attempts.
    """

    hand_in: HandIn
    account: AccountMatch | None
    typed_id: str
    student: str = ""
    evidence: MatchEvidence = MatchEvidence.TYPED_ID
    unmatched_reason: str = ""
    replaced: list["StudentMatch"] = field(default_factory=list)

    @property
    def submitter(self) -> Submitter | None:
        """The submitter named in the path, or None unless that name is trusted."""
        return self.account.submitter if self.account and self.account.trusted else None

    def has_other_submitter(self, other: "StudentMatch") -> bool:
        """Return whether the two hand-ins may come from different accounts on one platform."""
        if not (self.account and other.account):
            return False
        mine, theirs = self.account.submitter, other.account.submitter
        return mine.platform == theirs.platform and mine.account != theirs.account


def match_students(matches: list[StudentMatch], roster: Roster, assignment: str) -> None:
    """Set each match's `student` and `evidence`, or its `unmatched_reason`."""
    typed_students = [roster.find(each.typed_id) for each in matches]
    times_typed = Counter(each.id for each in typed_students if each)
    known_platforms = {
        each.submitter.platform
        for each in matches
        if each.submitter and each.account and each.account.students
    }
    for match, typed_student in zip(matches, typed_students, strict=True):
        match.student = typed_student.id if typed_student else match.typed_id
        if match.account and match.account.trusted:
            others_on_roster = match.account.submitter.platform in known_platforms
            _match_by_submitter(match, match.account, typed_student, roster, others_on_roster)
        else:
            _match_by_path(match, typed_student, roster, assignment, times_typed)
        if not match.student and not match.unmatched_reason:
            match.unmatched_reason = "gives no id, and its path names nobody on the roster"


def _match_by_submitter(
    match: StudentMatch,
    account: AccountMatch,
    typed_student: Student | None,
    roster: Roster,
    others_on_roster: bool,
) -> None:
    """Match a hand-in by its trusted submitter, ignoring the student's part of the path."""
    submitter = account.submitter
    students = [each for each in account.students if not each.is_test]
    if submitter.group:  # the work is shared later
        students = [typed_student if typed_student and typed_student in students else students[0]]
    exact = [each for each in students if is_same_name(submitter.name, each.name)]
    # An export spells names as the download does. Another roster may have middle names too.
    if exact and (roster.export or typed_student not in students):
        students = exact
    submitter_name = submitter.name or submitter.account
    if len(students) == 1:
        if (
            typed_student in (None, students[0])
            or submitter.is_certain
            or name_matches_roster(account)
        ):
            match.student, match.evidence = students[0].id, MatchEvidence.SUBMITTER
            return
        match.unmatched_reason = (
            f"gives the id {match.typed_id}, but has the number of {students[0].id}"
        )
    elif students:
        is_on_roster = typed_student or roster.find_by_identifier_or_name(match.typed_id)
        if typed_student in students or (match.typed_id and not is_on_roster):
            return
        ids = " or ".join(each.id for each in students)
        match.unmatched_reason = f"was sent by {submitter_name}, who could be {ids}"
    elif typed_student and (
        account.roster_is_complete
        or (others_on_roster and _is_someone_else(submitter, typed_student))
    ):
        match.unmatched_reason = (
            f"gives the id {match.typed_id}, but its sender {submitter_name} is not on the roster"
        )
    if match.unmatched_reason:
        match.student = ""


def _is_someone_else(submitter: Submitter, student: Student) -> bool:
    """Return whether a submitter who is not on the roster is clearly not this student."""
    if submitter.anonymous:
        return False
    if PLATFORMS[submitter.platform].account_is_user_name:
        return bool(student.other_ids)
    return not may_be_named(submitter.name, student)


def _match_by_path(
    match: StudentMatch,
    typed_student: Student | None,
    roster: Roster,
    assignment: str,
    times_typed: Counter[str],
) -> None:
    """Match a hand-in with no trusted submitter by its folder or file name.

    A student's folder always decides. A file name overrides a valid typed id only if several
    hand-ins give that id.
    """
    path = match.hand_in.path
    if student := folder_owner(path.split("/")[:-1], roster):
        match.student, match.evidence = student.id, MatchEvidence.SUBMITTER
        return
    candidates = (
        [each for each in match.account.students if not each.is_test] if match.account else []
    )
    named = candidates[0] if len(candidates) == 1 else student_named_by(path, roster, assignment)
    hinted = named or student_mentioned_in(path, roster)
    if not hinted or hinted is typed_student:
        return
    if not typed_student:
        match.student, match.evidence = hinted.id, MatchEvidence.FILE_NAME
    elif times_typed[typed_student.id] > 1 and not times_typed[hinted.id]:
        match.evidence = MatchEvidence.FILE_NAME
        if named and not candidates:
            match.student = named.id
