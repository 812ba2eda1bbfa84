"""Partial credit: the points and comment that the instructor gives each group of wrong answers.

They are stored in `grades/NAME_credit.toml`. The instructor edits that file, so coursekit only
appends to it, and updates its format number. Format 1 had no codes, and named each group by its
diagnosis alone.
"""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from coursekit._storage import write
from coursekit.classroom.course import AssignedQuestion, Assignment
from coursekit.classroom.store.results import GradedHandIn, Verdict
from coursekit.classroom.store.toml_files import as_prose, pop_tables, read_toml
from coursekit.exercises.legacy import code_from_label
from coursekit.student.messages import CommandError

FORMAT = 2
KEYS = ("exercise", "code", "diagnosis", "points", "comment")
FILE_HEADER = f"""\
# Partial credit. Each group holds the wrong answers that got one diagnosis, and the class report
# shows an example of it. Fill in its points, and a comment for those students if you like.
# Then run `coursekit grade` again. A mark given by hand still wins. Leave each code as it is.
format = {FORMAT}
"""
DEFAULT_DIAGNOSIS = {
    "wrong": ("undiagnosed", "has a fault that the check does not know"),
    "error": ("not-checked", "could not be checked: its feedback page says why"),
}


@dataclass(frozen=True)
class MistakeGroup:
    """A group of wrong answers, identified by an exercise's id and the codes of their findings."""

    exercise: str
    codes: frozenset[str]
    diagnosis: str = field(compare=False)


class Credit(NamedTuple):
    """The points and comment that each answer in a group gets."""

    points: float = 0
    comment: str = ""


def mistake_group(question: str, verdict: Verdict) -> MistakeGroup | None:
    """Return the group of an answer that was attempted and failed, or None for any other."""
    if verdict.status not in DEFAULT_DIAGNOSIS:
        return None
    code, diagnosis = DEFAULT_DIAGNOSIS[verdict.status]
    codes = frozenset((verdict.code or code).split())
    return MistakeGroup(question, codes, verdict.mistake or diagnosis)


def group_by_mistake(
    results: Iterable[GradedHandIn], questions: list[AssignedQuestion]
) -> dict[MistakeGroup, list[GradedHandIn]]:
    """Return the hand-ins in each group of these questions, with the largest group first."""
    groups: dict[MistakeGroup, list[GradedHandIn]] = {}
    for graded in sorted(results, key=lambda graded: graded.student):
        for question in questions:
            if group := mistake_group(question.id, graded.verdicts[question.id]):
                groups.setdefault(group, []).append(graded)
    return dict(sorted(groups.items(), key=lambda item: -len(item[1])))


def credit_for(graded: GradedHandIn, credits: dict[MistakeGroup, Credit]) -> dict[str, Credit]:
    """Return the credit for each of one student's wrong answers, by question id."""
    groups = filter(None, (mistake_group(*each) for each in graded.verdicts.items()))
    return {group.exercise: credits.get(group, Credit()) for group in groups}


def credit_path(assignment: Assignment) -> Path:
    """Return the path of the credit file."""
    return assignment.grades_file("_credit.toml")


def read_credit(
    assignment: Assignment, questions: list[AssignedQuestion]
) -> dict[MistakeGroup, Credit]:
    """Return the credit for each group in the file, or raise CommandError if the file is invalid.

    The groups of a dropped question are left out.
    """
    dropped = [each.id for each in questions if each.dropped]
    path, max_points = credit_path(assignment), {each.id: each.points for each in questions}
    if not path.exists():
        return {}
    credits: dict[MistakeGroup, Credit] = {}
    try:
        content = read_toml(path, FORMAT, "points = 1.5")
        entries = pop_tables(content, "group")
        if content:
            raise ValueError("each group must begin with the line [[group]]")
        for entry in [each for each in entries if each.get("exercise") not in dropped]:
            group, credit = _read_entry(entry, max_points)
            if credits.setdefault(group, credit) != credit:
                raise ValueError(f"{_describe(group)} is there twice. Delete one")
    except ValueError as error:
        raise CommandError(f"No mark was changed, since in {path}, {error}.") from None
    return credits


def _read_entry(entry: dict[str, Any], max_points: dict[str, float]) -> tuple[MistakeGroup, Credit]:
    """Return the group and credit in one table. Raise ValueError if either is invalid."""
    diagnosis = str(entry.get("diagnosis", ""))
    code = str(entry.get("code") or code_from_label(diagnosis))
    group = MistakeGroup(str(entry.get("exercise", "")), frozenset(code.split()), diagnosis)
    points, comment = entry.get("points", 0), entry.get("comment", "")
    if unknown_keys := [key for key in entry if key not in KEYS]:
        raise ValueError(f"{_describe(group)} has {unknown_keys[0]!r}. Use only {', '.join(KEYS)}")
    if group.exercise not in max_points:
        raise ValueError(f"{group.exercise!r} is no exercise of this assignment. Correct its id")
    if type(points) not in (int, float) or not 0 <= points <= max_points[group.exercise]:
        raise ValueError(
            f"{_describe(group)} has points = {points!r}. Give a number from 0 to "
            f"{max_points[group.exercise]:g}, with no quotes"
        )
    return group, Credit(points, as_prose(comment, f"the comment of {_describe(group)}"))


def _describe(group: MistakeGroup) -> str:
    return f"the group of {group.exercise} that {group.diagnosis!r}"


def add_missing_groups(assignment: Assignment, groups: Iterable[MistakeGroup]) -> None:
    """Append to the credit file each group that it lacks, with no points."""
    questions = assignment.questions()
    known, groups, added = read_credit(assignment, questions), list(groups), ""
    for question in questions:
        for group in groups:
            if group.exercise == question.id and group not in known:
                added += (
                    f'\n[[group]]\nexercise = "{group.exercise}"\n'
                    f"code = {json.dumps(' '.join(sorted(group.codes)), ensure_ascii=False)}\n"
                    f"diagnosis = {json.dumps(group.diagnosis, ensure_ascii=False)}\n"
                    f'points = 0  # of {question.points:g}\ncomment = ""\n'
                )
    if added:
        path = credit_path(assignment)
        old = path.read_bytes() if path.exists() else FILE_HEADER.encode()
        old = re.sub(rb"(?m)^format *= *1\b", b"format = %d" % FORMAT, old, count=1)
        write(path, old + added.encode())
