"""Canvas.

Checked against its source, instructure/canvas-lms: `lib/content_zipper.rb` for the names in a
download, `infer_comment_context_from_filename` in `app/models/abstract_assignment.rb` for feedback,
and `lib/gradebook_exporter.rb` and `lib/gradebook_importer.rb` for the tables.
"""

import re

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
from coursekit.classroom.platforms.person_names import is_same_name

# leeann_501_7001_hw1.ipynb, leeann_LATE_501_7001_hw1.ipynb, or LATE_anon_Xk3fA_7001_hw1.ipynb
PATH_PATTERN = re.compile(
    r"(?:(?:LATE_)?anon_(?P<pseudonym>[A-Za-z0-9]{5})"
    r"|(?P<name>[^\s_]*(?:_[^\s\d_]+)*?)_(?:LATE_|late_)?(?P<user>\d+))"
    r"_(?P<attachment>\d+)_"
)
LATE_MARKER = re.compile(r"^LATE_anon_|_(LATE|late)_\d+_\d+_$")
POINTS_ROW = "Points Possible"
NAME_COLUMNS = ("student", "lastname", "firstname")
ID_COLUMNS = ("id", "sisuserid", "sisloginid", "integrationid", "rootaccount")
COLUMN_ORDER = (*NAME_COLUMNS, *ID_COLUMNS, "section")


class Canvas(Platform):
    """Canvas's file names and gradebook tables.

    A download has no times, but the number of an attachment rises with each upload.
    """

    name = "Canvas"
    account_column = "id"
    marks_late_files = True
    key_columns = ID_COLUMNS
    other_columns = (*NAME_COLUMNS, "section")
    separators = (",", ";")

    def submitters(self, download: Download) -> dict[str, PathMatch]:
        found = {}
        for path, depth, match in outermost_matches(PATH_PATTERN, download.paths):
            name, anonymous = match["name"] or "", bool(match["pseudonym"])
            if heading_key(name) == heading_key(download.assignment):
                continue  # a student's own hw1_2_3_final.ipynb
            submitter = Submitter(
                self.name,
                match["pseudonym"] or match["user"],
                match[0],
                name,
                serial=int(match["attachment"]),
                is_certain=anonymous,
                anonymous=anonymous,
                late=bool(LATE_MARKER.search(match[0])),
            )
            found[path] = PathMatch(depth, submitter)
        return found

    def is_export(self, first_row: RosterRow) -> bool:
        if first_row.keys() & {"sisuserid", "sisloginid"}:
            return "id" in first_row and bool(first_row.keys() & {"student", "lastname"})
        return list(first_row)[:3] == ["student", "id", "section"]

    def is_student_row(self, row: RosterRow) -> bool:
        return bool(row["id"]) or _name_cell(row) not in ("", POINTS_ROW)

    def is_test_student(self, name: str, row: RosterRow) -> bool:
        return is_same_name(name, "Test Student") and not row.get("sisuserid")

    def grade_columns(self, export: RosterExport, assignment: str) -> list[GradeColumn]:
        blank = [""] * len(export.headings)
        points = next(
            (row for row in export.rows if _name_cell(export.row_by_heading(row)) == POINTS_ROW),
            blank,
        )
        return [
            GradeColumn(heading, match[1], full_marks)
            for heading, full_marks in zip(export.headings, points, strict=True)
            if (match := re.fullmatch(r"(.*) \(\d+\)", heading)) and "read only" not in full_marks
        ]

    def format_upload(self, table: list[list[str]], column: GradeColumn) -> list[list[str]]:
        """Return the table in Canvas's order of columns, with a second row of full marks."""
        if "section" not in map(heading_key, table[0]):
            table = [[*row[:-1], "", row[-1]] for row in table]
            table[0][-2] = "Section"
        keys = list(map(heading_key, table[0][:-1]))
        indices = [keys.index(key) for key in COLUMN_ORDER if key in keys]
        table = [[*(row[index] for index in indices), row[-1]] for row in table]
        blanks = [""] * (len(table[0]) - 2)
        return [table[0], [f"    {POINTS_ROW}", *blanks, column.points], *table[1:]]

    def feedback_name(self, submitter: Submitter, file: str) -> str:
        """Return a name with the download's two numbers, by which Canvas finds the student."""
        return f"{submitter.label}feedback.html"


def _name_cell(row: RosterRow) -> str:
    """Return the cell that holds a student's name, or the label of the row of full marks."""
    return row.get("student") or row.get("lastname", "")
