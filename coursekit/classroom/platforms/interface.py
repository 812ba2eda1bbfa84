"""The interface that each learning platform implements, with its records and shared helpers."""

import re
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from coursekit.exercises.kinds.answers import same_student

RosterRow = dict[str, str]
"""The cells of one row of a roster, by `heading_key`."""


@dataclass(frozen=True)
class Submitter:
    """The account that uploaded a hand-in, as the platform wrote it into the file's path.

    Attributes
    ----------
    account
        The platform's own id for the submitter, which is the same in all of their attempts.
    label
        The platform's part of the file's or folder's name. The rest is the student's.
    time, serial
        The time of the upload; or a number that rises with each upload.
    is_certain
        False if a student could plausibly have chosen such a file name.
    anonymous
        Whether the account is a pseudonym, which no roster has.
    late
        Whether the platform marked the upload as late.
    group
        The roster's name for the group that sent it. `account` is then the group's.
    """

    platform: str
    account: str
    label: str
    name: str = ""
    time: float | None = None
    serial: int = 0
    is_certain: bool = True
    anonymous: bool = False
    late: bool = False
    group: str = ""


class Download(NamedTuple):
    """One folder or zip of hand-ins: its name, the paths in it, and the roster's accounts."""

    assignment: str
    name: str
    paths: list[str]
    accounts: Collection[str]


class PathMatch(NamedTuple):
    """A submitter found in a path, and the number of folders above the part that names them."""

    depth: int
    submitter: Submitter


class GradeColumn(NamedTuple):
    """A column of marks in an export: its heading, its assignment's title and its full marks."""

    heading: str
    title: str
    points: str = ""


@dataclass
class RosterExport:
    """A class list as the platform exported it, with every cell as text."""

    platform: str
    headings: list[str]
    rows: list[list[str]]
    encoding: str
    separator: str

    def row_by_heading(self, row: list[str]) -> RosterRow:
        """Return one of the rows as a dict, by `heading_key`."""
        return dict(zip(map(heading_key, self.headings), row, strict=True))


class Platform(ABC):
    """A learning platform's conventions for downloads, exports and imports.

    Attributes
    ----------
    account_column
        The export's column of accounts. Every column here is named by its `heading_key`.
    account_is_user_name, account_is_per_assignment
        Whether an account is a login name, and whether it differs between assignments.
    account_may_be_a_group
        Whether a group's upload looks like a student's, with the group's own name and number.
    marks_late_files
        Whether a file's name says if it was late.
    key_columns
        The columns by which the import finds a student.
    other_columns
        The other columns that are copied to the upload.
    separators, encodings
        Those that the import accepts. The first is the default.
    quotes_every_cell
        Whether every cell of the upload is written in quotes.
    """

    name: str
    account_column = ""
    account_is_user_name = False
    account_is_per_assignment = False
    account_may_be_a_group = False
    marks_late_files = False
    key_columns: tuple[str, ...]
    other_columns: tuple[str, ...] = ()
    separators: tuple[str, ...] = (",",)
    encodings: tuple[str, ...] = ("utf-8-sig", "utf-8")
    quotes_every_cell = False

    @abstractmethod
    def submitters(self, download: Download) -> dict[str, PathMatch]:
        """Return the submitter of each path that follows this platform's naming scheme."""

    @abstractmethod
    def is_export(self, first_row: RosterRow) -> bool:
        """Return whether a roster with this first row was exported from this platform."""

    def account(self, row: RosterRow) -> str:
        """Return the account in a roster row, in the form that a download uses."""
        return row.get(self.account_column, "")

    def last_upload(self, row: RosterRow) -> tuple[datetime | None, bool]:
        """Return the time of a student's last upload if the row has it, and whether it was late."""
        return None, False

    def is_student_row(self, row: RosterRow) -> bool:
        """Return whether a row is a student's, and not one that describes the columns."""
        return True

    def is_test_student(self, name: str, row: RosterRow) -> bool:
        """Return whether a row is the account with which an instructor previews the course."""
        return False

    @abstractmethod
    def grade_columns(self, export: RosterExport, assignment: str) -> list[GradeColumn]:
        """Return the export's columns that can take marks."""

    def new_column(self, assignment: str, points: str) -> GradeColumn:
        """Return the column to write if the export has none for the assignment."""
        return GradeColumn(assignment, assignment, points)

    def format_upload(self, table: list[list[str]], column: GradeColumn) -> list[list[str]]:
        """Return the table of headings, students and marks, in the form that the import needs."""
        return table

    def feedback_name(self, submitter: Submitter, file: str) -> str:
        """Return the path of a student's feedback file inside the feedback zip."""
        return f"{submitter.label}{file}"


def heading_key(heading: str) -> str:
    """Return a heading in lower case, without spaces or punctuation."""
    return re.sub(r"[\W_]", "", heading.casefold())


def columns_matching(pattern: re.Pattern[str], export: RosterExport) -> list[GradeColumn]:
    """Return the columns whose heading matches a pattern with groups `title` and `points`."""
    return [
        GradeColumn(heading, match["title"], match["points"] or "")
        for heading in export.headings
        if (match := pattern.fullmatch(heading))
    ]


def outermost_matches(
    pattern: re.Pattern[str], paths: list[str]
) -> list[tuple[str, int, re.Match[str]]]:
    """Return (path, depth, match) for the first part of each path that matches the pattern.

    A folder's name is matched with its trailing slash. Paths with no match are left out.
    """
    found = []
    for path in paths:
        for depth, part in enumerate(re.findall(r"[^/]+/?", path)):
            if match := pattern.match(part):
                found.append((path, depth, match))
                break
    return found


def split_user_names(
    stems: Collection[str], separator: str, known: Collection[str]
) -> dict[str, str]:
    """Return the user name in each stem of the form title + separator + user name.

    Both the title and the user name may contain the separator, so the title chosen is the one that
    yields the most `known` user names. A stem is left out if none of its possible titles yields
    any.
    """

    def splits(stem: str) -> list[tuple[str, str]]:
        return [
            (stem[:index], stem[index + 1 :])
            for index, character in enumerate(stem)
            if character == separator
        ]

    votes = Counter(
        title for stem in set(stems) for title, user in splits(stem) if same_student(user) in known
    )
    found = {}
    for stem in stems:
        if supported := [split for split in splits(stem) if votes[split[0]]]:
            found[stem] = max(supported, key=lambda split: votes[split[0]])[1]
    return found
