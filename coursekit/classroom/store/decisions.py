"""The instructor's decisions on an assignment, in `decisions/NAME.toml`.

coursekit writes that file once, as a template, and after that only reads it.
"""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime, tzinfo
from pathlib import Path
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from coursekit._storage import write
from coursekit.classroom.course import Assignment
from coursekit.classroom.store.toml_files import as_prose, pop_tables, read_toml
from coursekit.student.messages import CommandError

FORMAT = 1
TEMPLATE = """\
# Your decisions on this assignment. To use a line, remove its #. Then run `coursekit grade` again.
# coursekit never changes this file.
format = 1

# deadline = "2027-02-01 17:00"
# time_zone = "Europe/London"   # of every time here, and of those in the platform's download
# percent_per_day = 10          # the late penalty, for each day that has begun
# percent_of = "maximum"        # or "mark", for a share of what the student earned
# grace_minutes = 15
# refuse_after_days = 5         # 0 refuses all late work, so that an earlier file counts
# groups = true                 # one file counts for all the members of a group on the roster

# Copy any of these blocks as often as you need. They must come after the lines above.

# [[extension]]
# student = "s001"
# until = "2027-02-04 17:00"

# [[adjustment]]
# student = "s001"
# points = -0.5                 # added to the mark
# reason = "The student sees this."

# [[excused]]                   # leaves this assignment out of the student's mark for the term
# student = "s001"

# [[file]]                      # which file counts. The class report lists their names.
# student = "s001"
# name = "hw1.ipynb"
# questions = ["leapfrog"]      # optional: it counts for these questions only
# received = "2027-02-03 09:30" # optional: when it came, if the platform does not say
"""
POLICY_KEYS = ("percent_per_day", "percent_of", "grace_minutes", "refuse_after_days")


class Extension(NamedTuple):
    student: str
    until: datetime


class Adjustment(NamedTuple):
    student: str
    points: float
    reason: str


class FileChoice(NamedTuple):
    """The file that counts for a student: for these `questions`, or for all if there are none."""

    student: str
    name: str
    questions: list[str]
    received: datetime | None


@dataclass
class Decisions:
    """The content of the file. Every time is in `zone`, and each student is as it was typed."""

    deadline: datetime | None = None
    zone: tzinfo = UTC
    percent_per_day: float = 0
    percent_of: str = "maximum"
    grace_minutes: float = 0
    refuse_after_days: float = math.inf
    groups: bool = False
    extensions: list[Extension] = field(default_factory=list)
    adjustments: list[Adjustment] = field(default_factory=list)
    excused: list[str] = field(default_factory=list)
    files: list[FileChoice] = field(default_factory=list)


def decisions_path(assignment: Assignment) -> Path:
    """Return the path of the file."""
    return assignment.course / "decisions" / f"{assignment.name}.toml"


def start_decisions(assignment: Assignment, like: Assignment | None = None) -> None:
    """Write the template, if there is no file. It takes its late policy from `like`."""
    text = TEMPLATE
    if like and decisions_path(like).exists():
        with blaming_decisions(like):
            earlier = read_toml(decisions_path(like), FORMAT, "percent_per_day = 10")
        for key in {"time_zone", *POLICY_KEYS} & earlier.keys():
            text = re.sub(rf"(?m)^# {key} = \S+", f"{key} = {earlier[key]!r}", text)
    if not decisions_path(assignment).exists():
        write(decisions_path(assignment), text)


@contextmanager
def blaming_decisions(assignment: Assignment) -> Iterator[None]:
    """Turn a ValueError into a CommandError that names the file."""
    try:
        yield
    except ValueError as error:
        path = decisions_path(assignment)
        raise CommandError(f"No mark was changed, since in {path}, {error}.") from None


def read_decisions(assignment: Assignment) -> Decisions:
    """Return the decisions. Raise CommandError if the file is invalid."""
    if not decisions_path(assignment).exists():
        return Decisions()
    with blaming_decisions(assignment):
        content = read_toml(decisions_path(assignment), FORMAT, 'deadline = "2027-02-01 17:00"')
        return _decisions(content)


def _decisions(content: dict[str, Any]) -> Decisions:
    zone = _zone(content.pop("time_zone", None))
    found = Decisions(zone=zone or UTC)
    for entry in _entries(content, "extension", ["until"], ["reason"]):
        found.extensions.append(Extension(entry["student"], _time(entry, "until", zone)))
    for entry in _entries(content, "adjustment", ["points", "reason"]):
        if not (reason := as_prose(entry["reason"], f"the reason for {entry['student']}")):
            raise ValueError(f"the adjustment for {entry['student']} needs a reason")
        points = _number(entry, "points", -math.inf)
        found.adjustments.append(Adjustment(entry["student"], points, reason))
    found.excused = [entry["student"] for entry in _entries(content, "excused", [], ["reason"])]
    for entry in _entries(content, "file", [], ["name", "questions", "received", "reason"]):
        received = _time(entry, "received", zone) if "received" in entry else None
        questions = entry.get("questions", [])
        questions = [str(x) for x in (questions if isinstance(questions, list) else [questions])]
        name = str(entry.get("name", ""))
        found.files.append(FileChoice(entry["student"], name, questions, received))

    _check_keys(content, ["deadline", "time_zone", *POLICY_KEYS, "groups"], "the top")
    if "deadline" in content:
        found.deadline = _time(content, "deadline", zone)
        if early := [each.student for each in found.extensions if each.until < found.deadline]:
            raise ValueError(f"the extension for {early[0]} ends before the deadline. Correct it")
    for key in content.keys() & {"percent_per_day", "grace_minutes", "refuse_after_days"}:
        setattr(found, key, _number(content, key, 0))
    found.percent_of, found.groups = (
        content.get("percent_of", "maximum"),
        content.get("groups", False),
    )
    if found.percent_of not in ("maximum", "mark"):
        raise ValueError('percent_of must be "maximum" or "mark"')
    if not isinstance(found.groups, bool):
        raise ValueError("groups must be true or false, with no quotes")
    return found


def _entries(
    content: dict[str, Any], name: str, needed: list[str], optional: list[str] | None = None
) -> list[dict[str, Any]]:
    """Remove and return the `[[name]]` tables, each of which names a student."""
    entries = pop_tables(content, name)
    for entry in entries:
        _check_keys(entry, ["student", *needed, *(optional or [])], f"a block of [[{name}]]")
        if missing := [key for key in ["student", *needed] if key not in entry]:
            raise ValueError(f"a block of [[{name}]] has no {missing[0]}. Add that line")
        entry["student"] = str(entry["student"])
    return entries


def _check_keys(table: dict[str, Any], known: list[str], place: str) -> None:
    if unknown := [key for key in table if key not in known]:
        raise ValueError(
            f"{unknown[0]!r} is at {place}, which takes only {', '.join(known)}. Check its "
            "spelling, and that it is under the correct heading"
        )


def _number(table: dict[str, Any], key: str, least: float) -> float:
    value = table[key]
    if type(value) not in (int, float) or not math.isfinite(value) or value < least:
        kind = "a number" if least else "0 or more"
        raise ValueError(f"{key} is {value!r}. Give {kind}, with no quotes and no %")
    return float(value)


def _zone(name: Any) -> tzinfo | None:
    if name is None:
        return None
    try:
        return ZoneInfo(str(name))
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(
            f'the time zone {name!r} is unknown. Give one like "America/New_York"'
        ) from None


def _time(table: dict[str, Any], key: str, zone: tzinfo | None) -> datetime:
    """Return a date with its time of day, in the zone. A date alone could mean either end of it."""
    value = table[key]
    if isinstance(value, str) and ":" in value:
        with suppress(ValueError):
            value = datetime.fromisoformat(value.strip())
    if not isinstance(value, datetime):
        raise ValueError(f'{key} is {value}. Give a date and a time, like "2027-02-01 17:00"')
    if zone is None:
        raise ValueError(f'{key} needs a time zone. Add a line like time_zone = "Europe/London"')
    return value.astimezone(zone) if value.tzinfo else value.replace(tzinfo=zone)
