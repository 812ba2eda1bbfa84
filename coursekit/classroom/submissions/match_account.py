"""Find the platform account in each hand-in's path, and match it to students on the roster."""

from collections import defaultdict
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

from coursekit.classroom.platforms import PLATFORMS
from coursekit.classroom.platforms.interface import Download, PathMatch, Platform, Submitter
from coursekit.classroom.platforms.person_names import is_short_form_of, name_parts
from coursekit.classroom.submissions.collect import HandIn
from coursekit.classroom.submissions.match_path import folder_owner
from coursekit.classroom.submissions.roster import Roster, Student, identifier_key

Rank = tuple[int, ...]
"""A sort key for the matches that different platforms give one path. The least is the best."""


class AccountMatch(NamedTuple):
    """The submitter named in a hand-in's path, and the students whom that could be.

    Attributes
    ----------
    students
        The candidates on the roster. There are several if they share a name.
    trusted
        False if the student, and not the platform, might have chosen the file name.
    roster_is_complete
        Whether the roster lists every account, so that anyone who is not on it is not enrolled.
    """

    submitter: Submitter
    students: list[Student]
    trusted: bool
    roster_is_complete: bool

    @property
    def is_test(self) -> bool:
        """Whether the submitter is the platform's test student."""
        if self.students:
            return self.trusted and all(each.is_test for each in self.students)
        platform = PLATFORMS[self.submitter.platform]
        cells = {platform.account_column: self.submitter.account}
        return platform.is_test_student(self.submitter.name, cells)


def match_accounts(
    hand_ins: list[HandIn], roster: Roster, assignment: str
) -> list[AccountMatch | None]:
    """Return the best AccountMatch for each hand-in, or None if no platform named its file."""
    batches = defaultdict(list)
    for each in hand_ins:
        batches[each.batch].append(each.path)
    candidates: dict[tuple[str, str], list[tuple[Rank, AccountMatch]]] = defaultdict(list)
    for platform in PLATFORMS.values():
        accounts = _roster_accounts(platform, roster)
        found = {
            batch: platform.submitters(Download(assignment, PurePath(batch).name, paths, accounts))
            for batch, paths in batches.items()
        }
        submitted = {
            identifier_key(match.submitter.account)
            for each in found.values()
            for match in each.values()
        }
        roster_is_complete = _roster_has_accounts(platform, roster)
        if not submitted & accounts and (len(submitted) > 1 or platform.account_is_per_assignment):
            roster_is_complete = False  # not a real export, or that of another assignment
        for batch, named in found.items():
            count = len({each.submitter.account for each in named.values()})
            matches = _match_batch(named, len(batches[batch]), roster, roster_is_complete)
            for path, match in matches.items():
                # Prefer the outermost match: the student's part may imitate a platform's.
                depth = named[path].depth if match.trusted else 0
                rank = (not match.trusted, depth, -count, not match.students)
                candidates[batch, path].append(((*rank, len(match.submitter.label)), match))
    chosen = {file: min(ranked, key=lambda pair: pair[0])[1] for file, ranked in candidates.items()}
    return _resolve_anonymous([chosen.get((each.batch, each.path)) for each in hand_ins])


def _roster_has_accounts(platform: Platform, roster: Roster) -> bool:
    """Return whether the roster is this platform's export, and lists accounts."""
    is_its_export = roster.export is not None and roster.export.platform == platform.name
    return is_its_export and any(each.account for each in roster.all_students)


def _roster_accounts(platform: Platform, roster: Roster) -> set[str]:
    """Return the `identifier_key` of each account that the roster may have on this platform."""
    if _roster_has_accounts(platform, roster):
        return {identifier_key(each.account) for each in roster.all_students} - {""}
    return roster.identifiers() if platform.account_is_user_name else set()


def _match_batch(
    named: dict[str, PathMatch], file_count: int, roster: Roster, roster_is_complete: bool
) -> dict[str, AccountMatch]:
    """Return an AccountMatch for each path of one batch that has one platform's naming.

    A file name that a student might have chosen is trusted in two cases: the roster confirms both
    its account and its name; or most of the batch is named that way, and the roster confirms some
    of it.
    """
    found = {}
    for path, (depth, submitter) in named.items():
        if folder_owner(path.split("/")[:depth], roster):
            continue  # the student chose every name inside their own folder
        has_account = roster_is_complete and not submitter.anonymous
        students = _candidate_students(submitter, roster, has_account)
        found[path] = AccountMatch(submitter, students, submitter.is_certain, has_account)
        if PLATFORMS[submitter.platform].account_may_be_a_group:
            found[path] = _as_group_or_student(found[path], named, roster)
    untrusted = {path: each for path, each in found.items() if not each.trusted}
    recognised = {each.submitter.account for each in untrusted.values() if each.students}
    is_confirmed = len(recognised) > 1 or any(map(name_matches_roster, untrusted.values()))
    is_download = is_confirmed and len(found) > file_count / 2
    has_names = any(roster.values())
    for path, each in untrusted.items():
        if is_download or (each.roster_is_complete and name_matches_roster(each)):
            found[path] = each._replace(trusted=True)
        elif has_names and each.submitter.name and not name_matches_roster(each):
            # The numbers in draft_1_2_a and draft_3_4_b are not accounts.
            found[path] = AccountMatch(
                replace(each.submitter, account=each.submitter.name), [], False, False
            )
    return found


def _as_group_or_student(
    match: AccountMatch, named: dict[str, PathMatch], roster: Roster
) -> AccountMatch:
    """Return the match as a group's, if its name is a group's, or else by its name and number.

    A group's number may equal a stranger's, so a number under another name matches nobody. Under
    anonymous marking everyone has the same name, and the number is all that there is.
    """
    submitter = match.submitter
    if members := roster.members(submitter.name):
        return AccountMatch(replace(submitter, group=members[0].group), members, True, True)
    namesakes = {x.submitter.account for x in named.values() if x.submitter.name == submitter.name}
    if len(namesakes) > 1 or submitter.name == "Participant" or not match.roster_is_complete:
        return match
    if match.students and not any(may_be_named(submitter.name, each) for each in match.students):
        return AccountMatch(submitter, [], False, False)
    return match


def may_be_named(name: str, student: Student) -> bool:
    """Return False if a name clearly is not this student's, since they share no word."""
    letters, parts = "".join(name_parts(name)), name_parts(student.name)
    shares_a_word = any(part in letters for part in parts if len(part) > 1)
    return not (letters and parts) or shares_a_word or is_short_form_of(name, student.name)


def name_matches_roster(match: AccountMatch) -> bool:
    """Return whether the submitter is on the roster, under any name that the path gives."""
    name = match.submitter.name
    return any(not name or is_short_form_of(name, each.name or each.id) for each in match.students)


def _candidate_students(submitter: Submitter, roster: Roster, by_account: bool) -> list[Student]:
    """Return the students whom a submitter could be, by account or else by name."""
    if by_account:
        account = identifier_key(submitter.account)
        return [each for each in roster.all_students if identifier_key(each.account) == account]
    if PLATFORMS[submitter.platform].account_is_user_name:
        return roster.find_by_identifier(submitter.account)
    # Some sites put a user name or a number before the name.
    first, _, rest = submitter.name.partition(" ")
    with_prefix = roster.find_by_identifier(first)
    if confirmed := [each for each in with_prefix if not rest or is_short_form_of(rest, each.name)]:
        return confirmed
    by_name = [each for each in roster.all_students if is_short_form_of(submitter.name, each.name)]
    # A roster of the instructor's own may have the platform's numbers as its ids.
    by_number = [each for each in roster.find_by_identifier(submitter.account) if each in by_name]
    return by_number or by_name


def _resolve_anonymous(found: list[AccountMatch | None]) -> list[AccountMatch | None]:
    """Replace each anonymous match by the named match for the same upload, if there is one."""
    named = {
        (each.submitter.platform, each.submitter.serial): each
        for each in found
        if each and each.trusted and not each.submitter.anonymous
    }
    return [
        named.get((each.submitter.platform, each.submitter.serial), each)
        if each and each.submitter.anonymous
        else each
        for each in found
    ]
