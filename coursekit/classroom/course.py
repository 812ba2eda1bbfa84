"""An instructor's course folder: nbgrader's layout, plus coursekit's records in `.coursekit`."""

import json
import re
from contextlib import nullcontext
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote

from coursekit._storage import PRIVATE, write
from coursekit.exercises.catalogue import catalogue
from coursekit.exercises.exercise import Exercise, InvalidExercise, skipping_invalid_mistakes
from coursekit.exercises.kinds.answers import same_student
from coursekit.exercises.private import with_private
from coursekit.student.messages import CommandError

NEWEST_FORMAT = 4
"""The newest format of the JSON records that this version can read."""
ASSIGNMENTS = Path(PRIVATE, "assignments")
INSTRUCTOR_ID = "instructor"
"""The id that generates the data when there is no student."""
KINDS_WITH_OWN_DATA = ("data", "problem")
# A stored hidden check may have "../" at the start of its path.
PRIVATE_FILE_PATTERN = re.compile(
    rf"(?:\.\./)*({re.escape(PRIVATE)}/assignments/[\w-]+/private\.py)"
)


@dataclass
class AssignedQuestion:
    """An exercise as it was released, stored in `assignment.json`.

    It is a copy, so later changes to the exercise's wording do not affect the assignment.
    """

    id: str
    name: str
    kind: str
    points: float
    title: str
    prompt: str
    starter: str
    check: str
    definition: str = ""  # the cell that defines a private problem, for its self-check
    dropped: bool = False  # it stays in the notebooks, with no points
    corrections: list[list[str]] = field(default_factory=list)  # a cell's old text and its new


class Assignment:
    """One assignment of a course: the paths of its files, and access to its JSON records."""

    def __init__(self, course: Path, name: str) -> None:
        self.course = course.resolve()
        self.name = stored_name(name, self.course / ASSIGNMENTS)
        self.records = self.course / ASSIGNMENTS / self.name
        self.private = self.records / "private.py"

    def notebook(self, stage: str, student: str = "") -> Path:
        """Return the notebook's path in one of nbgrader's folders, such as "release".

        In the folders other than "source" and "release", each student has a subfolder.
        """
        folder = self.course / stage
        if student:
            folder /= student_key(student)
        return folder / self.name / f"{self.name}.ipynb"

    def feedback_page(self, student: str) -> Path:
        """Return the path of a student's page of feedback."""
        return self.notebook("feedback", student).with_suffix(".html")

    def grades_file(self, ending: str) -> Path:
        """Return the path in `grades/` whose name is the assignment's, followed by `ending`."""
        return self.course / "grades" / f"{self.name}{ending}"

    def private_if_present(self) -> Path | None:
        """Return the stored copy of the instructor's private exercises, or None."""
        return self.private if self.private.exists() else None

    def questions(self) -> list[AssignedQuestion]:
        """Return the assigned questions. Raise CommandError if the assignment does not exist."""
        if (record := self.read("assignment")) is None:
            known = [each.name for each in assignments(self.course)]
            raise CommandError(
                f"{self.course} has no assignment {self.name!r}. It has: "
                f"{', '.join(known) or 'none'}. Check --course, or run `coursekit assign` first."
            )
        return [AssignedQuestion(**each) for each in record["questions"]]

    def version(self) -> int:
        """Return a number that rises whenever a correction requires everyone to be regraded."""
        return int((self.read("assignment") or {}).get("version", 1))

    def is_graded(self) -> bool:
        """Return whether any hand-in has been graded."""
        return any(self.records.glob("results/*.json"))

    def save_questions(self, questions: list[AssignedQuestion], version: int = 1) -> None:
        """Store the questions, in the oldest format that can hold them."""
        content: dict[str, Any] = {"format": 3, "version": version}
        unused = []
        if version == 1 and not any(each.dropped or each.corrections for each in questions):
            has_problem = any(each.kind == "problem" for each in questions)
            content = {"format": 2 if has_problem else 1}
            unused = ["dropped", "corrections"] + ["definition"] * (not has_problem)
        records = [{k: v for k, v in asdict(x).items() if k not in unused} for x in questions]
        self.write("assignment", content | {"questions": records})

    def read(self, record: str) -> dict[str, Any] | None:
        """Return the JSON record with this name, or None if there is none."""
        return read_record(self.records / f"{record}.json")

    def write(self, record: str, content: dict[str, Any]) -> None:
        """Store a JSON record under this name."""
        write_record(self.records / f"{record}.json", content)


def assignments(course: Path) -> list[Assignment]:
    """Return the course's assignments, with hw2 before hw10."""
    names = [path.parent.name for path in (course / ASSIGNMENTS).glob("*/assignment.json")]
    names.sort(key=lambda name: re.sub(r"\d+", lambda digits: digits[0].zfill(9), name))
    return [Assignment(course, name) for name in names]


def stored_name(name: str, folder: Path) -> str:
    """Return an assignment's or an exam's name, as it is spelt in `folder` if it is there.

    Some disks ignore case, so names that differ only by case are the same name everywhere.
    """
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,59}", name):
        raise CommandError(f"Give a name of letters, digits, - and _ only, not {name!r}.")
    stored = [path.name for path in sorted(folder.glob("*")) if not path.is_symlink()]
    same = [each for each in stored if each.lower() == name.lower()]
    return name if name in same or not same else same[0]


def read_record(path: Path) -> dict[str, Any] | None:
    """Return the content of one of coursekit's JSON files, or None if there is no such file."""
    try:
        found = json.loads(path.read_bytes())
        if found["format"] <= NEWEST_FORMAT:
            return dict(found)
    except FileNotFoundError:
        return None
    except (ValueError, KeyError, TypeError):
        raise CommandError(f"{path} is damaged. Restore it, or delete it and run again.") from None
    raise CommandError(f"{path} was written by a newer coursekit. Upgrade to use this course.")


def write_record(path: Path, content: dict[str, Any]) -> None:
    """Write one of coursekit's JSON files, in format 1 unless `content` gives another."""
    write(path, json.dumps({"format": 1} | content, indent=1))


def student_key(student: str) -> str:
    """Return a student's id in a form that is a valid folder name on any system.

    It is also the student's id in nbgrader's gradebook.
    """
    safe = quote(same_student(student), safe="@+").replace("~", "%7E")
    if re.match(r"\.|(con|prn|aux|nul|com\d|lpt\d)(\.|$)", safe):
        safe = f"%{ord(safe[0]):02X}{safe[1:]}"
    return re.sub(r"\.$", "%2E", safe)


def exercises(private: str | Path | None = None, strict: bool = False) -> dict[str, Exercise]:
    """Return the built-in exercises and those in the file `private`, by id.

    The file lists them in `EXERCISES`. The hidden checks in stored notebooks import this function
    from this module, so it must stay here. Unless `strict`, a mistake that cannot be made is left
    out, so that it stops no grading.
    """
    if private is None:
        return dict(catalogue())
    if isinstance(private, str):
        private = _find_in_course(private)
    try:
        with nullcontext() if strict else skipping_invalid_mistakes():
            return with_private(private)
    except InvalidExercise as error:
        raise CommandError(str(error)) from None


def _find_in_course(path: str) -> Path:
    """Return the private file that a hidden check names, searching up from the current folder."""
    if match := PRIVATE_FILE_PATTERN.fullmatch(path):
        for folder in [Path.cwd(), *Path.cwd().parents]:
            if (folder / match[1]).is_file():
                return folder / match[1]
    return Path(path)
