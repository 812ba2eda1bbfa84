"""Moodle, with an assignment's grading worksheet or the gradebook's export as the roster.

Checked against its source, moodle/moodle: `mod/assign/classes/downloader.php` for the names in a
download, `mod/assign/feedback/file/importziplib.php` for feedback, `importgradeslib.php` and
`locallib.php` in `mod/assign/feedback/offline/` for the worksheet's import, and
`grade/import/csv/classes/load_data.php` for the gradebook's.
"""

import re
from contextlib import suppress
from datetime import datetime

from coursekit.classroom.platforms.interface import (
    Download,
    GradeColumn,
    PathMatch,
    Platform,
    RosterExport,
    RosterRow,
    Submitter,
    heading_key,
    outermost_matches,
)

# Ann Lee_11_assignsubmission_file/hw1.ipynb, or Ann Lee_11_assignsubmission_file_hw1.ipynb
PATH_PATTERN = re.compile(r"(?P<name>.+?)_(?P<participant>\d+)_assignsubmission")
PARTICIPANT = re.compile(r"Participant ?(\d+)")
# Wednesday, 10 June 2026, 2:14 PM, or as American English and a 24-hour clock would write that
TIME_FORMATS = [
    f"%A, {day}, {time}" for day in ("%d %B %Y", "%B %d, %Y") for time in ("%I:%M %p", "%H:%M")
]
MODIFIED_HEADING = "Last modified (grade)"


class Moodle(Platform):
    """Moodle's file names, grading worksheets and gradebook tables.

    A download holds only each student's latest attempt, and its names have no times. The worksheet
    has the time of that attempt, and a status that says whether it was late.
    """

    name = "Moodle"
    account_is_per_assignment = True
    account_may_be_a_group = True
    key_columns = ("identifier", "idnumber", "username", "emailaddress", "lastmodifiedgrade")
    # Feedback comments are left out, since the import would overwrite those in Moodle.
    other_columns = (
        *("fullname", "firstname", "lastname", "surname", "institution", "department", "group"),
        *("status", "maximumgrade", "gradecanbechanged", "lastmodifiedsubmission"),
    )

    def submitters(self, download: Download) -> dict[str, PathMatch]:
        return {
            path: PathMatch(
                depth, Submitter(self.name, match["participant"], match[0], match["name"])
            )
            for path, depth, match in outermost_matches(PATH_PATTERN, download.paths)
        }

    def is_export(self, first_row: RosterRow) -> bool:
        distinctive = {"idnumber", "institution", "lastdownloadedfromthiscourse"}
        headings = first_row.keys()
        is_gradebook = {"firstname", "emailaddress"} <= headings and headings & distinctive
        return bool(is_gradebook or self.account(first_row))

    def account(self, row: RosterRow) -> str:
        match = PARTICIPANT.fullmatch(row.get("identifier", ""))
        return match[1] if match else ""

    def last_upload(self, row: RosterRow) -> tuple[datetime | None, bool]:
        late = bool(re.search(r"\blate\b", row.get("status", "")))
        for time_format in TIME_FORMATS:
            with suppress(ValueError):
                return datetime.strptime(row.get("lastmodifiedsubmission", ""), time_format), late
        return None, late

    def grade_columns(self, export: RosterExport, assignment: str) -> list[GradeColumn]:
        first_row = export.row_by_heading(export.rows[0])
        if self.account(first_row):  # a worksheet is of one assignment
            return [GradeColumn("Grade", assignment, first_row.get("maximumgrade", ""))]
        return [
            GradeColumn(heading, match[1])
            for heading in export.headings
            if (match := re.fullmatch(r"(?:Assignment: )?(.*) \(Real\)", heading))
        ]

    def format_upload(self, table: list[list[str]], column: GradeColumn) -> list[list[str]]:
        """Return the table, adding the "Last modified" column that a worksheet must have."""
        keys = list(map(heading_key, table[0]))
        if "identifier" in keys and heading_key(MODIFIED_HEADING) not in keys:
            table = [[*row[:-1], "-", row[-1]] for row in table]
            table[0][-2] = MODIFIED_HEADING
        return table

    def feedback_name(self, submitter: Submitter, file: str) -> str:
        """Return a path whose first underscore precedes the participant number, as Moodle needs."""
        return (
            f"{submitter.name.replace('_', ' ')}_{submitter.account}_assignsubmission_file_/{file}"
        )
