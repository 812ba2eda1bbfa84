"""The class list: read from a table, searched by any identifier, and stored in `class.json`."""

import codecs
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from coursekit.classroom.course import student_key
from coursekit.classroom.platforms import PLATFORMS
from coursekit.classroom.platforms.interface import Platform, RosterExport, RosterRow, heading_key
from coursekit.classroom.platforms.person_names import is_same_name
from coursekit.data.table.decoding import decode
from coursekit.data.table.read import load, parse
from coursekit.exercises.kinds.answers import same_student
from coursekit.student.messages import CommandError

# The first of these columns that is not empty gives the ids under which marks are stored, so add
# new headings at the end. Canvas has its own numbers under "id", and names under "student".
ID_COLUMNS = [
    *["studentid", "sisuserid", "idnumber", "studentnumber", "id", "username", "login", "student"],
    *["学号", "學號", "学籍番号", "学生番号", "학번"],
    *["orgdefinedid", "sisloginid", "emailaddress", "email", "identifier", "rosteridentifier"],
    *["githubusername", "githubid", "integrationid"],
]
NAME_COLUMNS = [
    *["name", "fullname", "studentname", "student"],
    *["姓名", "氏名", "名前", "이름", "성명"],
]
NAME_PART_COLUMNS = ["firstname", "lastname", "surname"]
GROUP_COLUMNS = ["group", "team", "groupname"]
MAX_KEY_LENGTH = 120

FileNotes = list[tuple[str, str]]
"""Pairs of a file's name and a note on it for the instructor."""


@dataclass
class Student:
    """One student on the roster.

    `account` is their account in the platform's downloads, and `row` is their index in its export.
    """

    id: str
    name: str = ""
    other_ids: list[str] = field(default_factory=list)
    account: str = ""
    is_test: bool = False
    row: int = 0
    group: str = ""


class Roster(Mapping[str, str]):
    """A mapping from each student's id to their name.

    A platform's test students appear only in `all_students`.
    """

    def __init__(
        self, all_students: Sequence[Student] = (), export: RosterExport | None = None
    ) -> None:
        self.all_students, self.export = list(all_students), export
        self.students = {each.id: each for each in all_students if not each.is_test}
        self._by_id = {same_student(each.id): each for each in self.students.values()}
        self._by_any_id: dict[str, list[Student]] = defaultdict(list)
        for each in self.students.values():
            for text in set(map(identifier_key, [each.id, *each.other_ids, each.account])) - {""}:
                self._by_any_id[text].append(each)

    def __getitem__(self, student: str) -> str:
        return self.students[student].name

    def __iter__(self) -> Iterator[str]:
        return iter(self.students)

    def __len__(self) -> int:
        return len(self.students)

    def identifiers(self) -> set[str]:
        """Return the `identifier_key` of every student number, user name, account and email."""
        return set(self._by_any_id)

    def find_by_identifier(self, text: str) -> list[Student]:
        """Return the students who have `text` as their number, user name, account or email."""
        return self._by_any_id.get(identifier_key(text), [])

    def find_by_identifier_or_name(self, text: str) -> list[Student]:
        """Return the students with this identifier or, if there are none, with this name."""
        return self.find_by_identifier(text) or [
            each for each in self.students.values() if is_same_name(text, each.name)
        ]

    def find(self, text: str) -> Student | None:
        """Return the student with this id, or else the only one with this identifier or name."""
        if student := self._by_id.get(same_student(text)):
            return student
        found = self.find_by_identifier_or_name(text)
        return found[0] if len(found) == 1 else None

    def members(self, group: str) -> list[Student]:
        """Return the students in a group. Its name may have lost its case and punctuation."""
        grouped = [each for each in self.students.values() if each.group]
        exact = [each for each in grouped if each.group == group]
        return exact or [each for each in grouped if heading_key(each.group) == heading_key(group)]

    def as_record(self) -> dict[str, Any]:
        """Return the roster in format 3. Format 2 has no groups, and format 1 only `roster`."""
        return {
            "format": 3,
            "roster": dict(self),
            "students": list(map(asdict, self.all_students)),
            "export": asdict(self.export) if self.export else None,
        }

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Roster":
        """Return the roster stored in `class.json`, in any format."""
        if record["format"] == 1:
            return cls([Student(student, name) for student, name in record["roster"].items()])
        export = RosterExport(**record["export"]) if record["export"] else None
        students = [Student(**each) for each in record["students"]]
        if export and record["format"] == 2:
            for each in students:
                each.group = _group(export.row_by_heading(export.rows[each.row]))
        return cls(students, export)


def _group(row: RosterRow) -> str:
    """Return the student's group, or "". Moodle puts those who have none in a default group."""
    group = next((row[key].strip() for key in GROUP_COLUMNS if key in row), "")
    return "" if heading_key(group) in ("", "defaultgroup") else group


def identifier_key(text: str) -> str:
    """Return an identifier normalised for comparison, without the # that Brightspace adds."""
    return same_student(text).removeprefix("#")


def is_unusable_id(student: str) -> bool:
    """Return whether an id looks like a path out of a folder, or is too long to name one."""
    outside = r"^([/\\]|[a-z]:[/\\])|(^|[/\\])\.+([/\\]|$)|[\x00-\x1f]"
    return (
        bool(re.search(outside, same_student(student)))
        or len(student_key(student)) > MAX_KEY_LENGTH
    )


def read_roster(path: Path) -> tuple[Roster, FileNotes]:
    """Return the roster in a table file, and notes on it.

    Headings are matched regardless of case and spacing.
    """
    headings, lines, note = _read_table(path)
    notes = [f"is the roster. {note}".strip(".")] if note else []
    rows = [dict(zip(map(heading_key, headings), line, strict=True)) for line in lines]
    platform = next((each for each in PLATFORMS.values() if each.is_export(rows[0])), None)
    id_columns = [key for key in ID_COLUMNS if any(row.get(key) for row in rows)]
    all_students, seen = [], set()
    for number, row in enumerate(rows):
        if platform and not platform.is_student_row(row):
            continue
        student = _student_from_row(row, id_columns, platform)
        student.row, student.group = number, _group(row)
        if student.is_test:
            notes.append(f"has a test student ({student.name or student.id}), who is left out")
        elif not student.id:
            notes.append(
                f"has a row with no id ({student.name or 'and no name'}), which is left out"
            )
            continue
        elif is_unusable_id(student.id) or student_key(student.id) in seen:
            raise CommandError(
                f"In {path}, the id {student.id!r} is repeated or unusable. Correct it."
            )
        seen.add(student_key(student.id))
        all_students.append(student)
    export = None
    if platform:
        export = RosterExport(
            platform.name, headings, lines, *_encoding_and_separator(load(path)[1], platform)
        )
    return Roster(all_students, export), [(path.name, line) for line in notes]


def _read_table(path: Path) -> tuple[list[str], list[list[str]], str]:
    """Return the headings, the rows as text, and a note on how the file was read."""
    for header in (True, None):  # try the first row as the header, then search for one
        try:
            table, note = parse(*load(path), text=True, sheet=0, header=header)
        except (OSError, ValueError) as error:
            message = f"{error} For a roster, CSV UTF-8 always works."
            continue
        table = table.astype(object).fillna("")
        if any(heading_key(name) in ID_COLUMNS and table[name].any() for name in table):
            return list(table), table.to_numpy().tolist(), note
        message = f"{path} has no column called id or student_id. It has {list(table)}."
    raise CommandError(message)


def _student_from_row(row: RosterRow, id_columns: list[str], platform: Platform | None) -> Student:
    """Return the student in one row.

    Everyone in a platform's export is enrolled, so a student who lacks the main id is given another
    of their identifiers.
    """
    main, *others = id_columns
    full_name = [row[key] for key in NAME_COLUMNS if key in row and key != main][:1]
    name = " ".join(filter(None, full_name or [row.get(key, "") for key in NAME_PART_COLUMNS]))
    other_ids = [row[key] for key in others if row[key] and key != "student"]
    if not platform:
        return Student(row[main], name, other_ids)
    student = row[main] or next(iter(other_ids), "")
    if main == "orgdefinedid":
        student = student.removeprefix("#")
    is_test = platform.is_test_student(name, row)
    return Student(student, name, other_ids, platform.account(row), is_test)


def _encoding_and_separator(content: bytes, platform: Platform) -> tuple[str, str]:
    """Return the export's encoding and separator, or defaults if the import rejects those."""
    if content.startswith(b"PK\3\4"):
        return platform.encodings[0], platform.separators[0]
    text = decode(content, None, [])
    encoding = platform.encodings[0]
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16" if "utf-16" in platform.encodings else encoding
    elif not content.startswith(codecs.BOM_UTF8):
        encoding = "utf-8"
    return encoding, max(platform.separators, key=text.partition("\n")[0].count)
