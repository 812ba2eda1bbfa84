"""Apply the instructor's decisions: share a group's work, and choose the file that counts."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from urllib.parse import unquote

from coursekit.classroom.course import AssignedQuestion, student_key
from coursekit.classroom.store.decisions import Decisions, FileChoice
from coursekit.classroom.submissions.collect import HandIn
from coursekit.classroom.submissions.identify import Attribution
from coursekit.classroom.submissions.lateness import Lateness, lateness
from coursekit.classroom.submissions.repair import repair
from coursekit.classroom.submissions.roster import Roster


@dataclass
class CountedWork:
    """What counts for one student.

    Attributes
    ----------
    attribution
        The student, and the file that counts.
    files
        Every file of theirs or of their group's, with its lateness, by a name that is unique.
    name
        The name of the file that counts.
    answers_from
        For any question that is taken from another file, that file's name.
    group
        The name of the group that shares the work, if one does.
    warnings
        What the instructor may want to decide otherwise.
    """

    attribution: Attribution
    files: dict[str, tuple[HandIn, Lateness]]
    name: str
    answers_from: dict[str, str] = field(default_factory=dict)
    group: str = ""
    warnings: list[str] = field(default_factory=list)

    @property
    def lateness(self) -> Lateness:
        return self.files[self.name][1]

    @property
    def names_in_use(self) -> set[str]:
        """The names of the files that count for at least one question."""
        return {self.name, *self.answers_from.values()}


def resolve_students(decisions: Decisions, roster: Roster, handed_in: Collection[str]) -> Decisions:
    """Return the decisions with each student as their `student_key`, or raise ValueError.

    With no roster, an extension may be for someone who has yet to hand in.
    """

    def key(text: str, may_be_absent: bool = False) -> str:
        if student := roster.find(text):
            return student_key(student.id)
        if student_key(text) in map(student_key, handed_in) or (may_be_absent and not roster):
            return student_key(text)
        raise ValueError(
            f"there is no student {text!r}. Give an id from the table of marks. For someone who "
            "joined later, grade this assignment with a newer --roster"
        )

    extensions = [x._replace(student=key(x.student, True)) for x in decisions.extensions]
    return replace(
        decisions,
        extensions=extensions,
        adjustments=[x._replace(student=key(x.student)) for x in decisions.adjustments],
        excused=[key(student, True) for student in decisions.excused],
        files=[x._replace(student=key(x.student)) for x in decisions.files],
    )


def choose_files(
    attributions: list[Attribution],
    roster: Roster,
    decisions: Decisions,
    questions: list[AssignedQuestion],
) -> list[CountedWork]:
    """Return the work of each student. Raise ValueError if a decision cannot be applied."""
    if decisions.groups and not any(each.group for each in roster.students.values()):
        raise ValueError("groups is true, but the roster has no column called group. Add one")
    groups = {each.submitter.group for each in attributions if each.submitter} - {""}
    found, by_group = [], defaultdict(list)
    for each in attributions:
        group = roster.students[each.student].group if each.student in roster else ""
        if group and (decisions.groups or group in groups):
            by_group[group].append(each)
        else:
            found.append(_choose([each], [each.student], decisions, questions))
    for group, sent in by_group.items():
        members = roster.members(group)
        work = _choose(sent, [each.id for each in members], decisions, questions)
        for member in members:
            submitter = next((x.submitter for x in sent if x.student == member.id), None)
            if (sender := work.attribution.submitter) and sender.group:
                own = replace(sender, account=member.account, name=member.name)
                submitter = own if member.account else None
            attribution = work.attribution._replace(student=member.id, submitter=submitter)
            found.append(replace(work, attribution=attribution, group=group))
    with_work = {student_key(each.attribution.student) for each in found}
    if absent := [each.student for each in decisions.files if each.student not in with_work]:
        raise ValueError(
            f"a [[file]] is for {unquote(absent[0])}, who has none. Grade their file first"
        )
    return found


def _choose(
    sent: list[Attribution],
    students: list[str],
    decisions: Decisions,
    questions: list[AssignedQuestion],
) -> CountedWork:
    """Return the work of one student, or of one group. A decision on any member holds for all."""
    keys = set(map(student_key, students))
    choices = [each for each in decisions.files if each.student in keys]
    extension = max((x.until for x in decisions.extensions if x.student in keys), default=None)
    senders = _files_by_name(sent)
    files = {name: file for name, (file, _) in senders.items()}
    latest = max((each.hand_in for each in sent), key=_recency)
    name = next(name for name, file in files.items() if file is latest)

    named = [(_find(each, files) if each.name else name, each) for each in choices]
    received = {file_name: each.received for file_name, each in named if each.received}
    late = {x: lateness(file, decisions, extension, received.get(x)) for x, file in files.items()}
    whole = {file_name for file_name, each in named if each.name and not each.questions}
    if len(whole) > 1:
        raise ValueError(f"two files count for {students[0]}. Delete one, or give it questions")
    accepted = [x for x in files if not late[x].is_refused(decisions)]
    if whole:
        (name,) = whole
    elif accepted and name not in accepted:
        name = max(accepted, key=lambda x: _recency(files[x]))
    answers_from = {question: file_name for file_name, x in named for question in x.questions}
    if unknown := answers_from.keys() - {question.id for question in questions}:
        raise ValueError(f"{min(unknown)!r} is no question of this assignment. Correct its id")

    others = tuple(file for each, file in files.items() if each != name)
    attribution = senders[name][1]._replace(hand_in=files[name], replaced=others)
    work = CountedWork(attribution, {x: (files[x], late[x]) for x in files}, name, answers_from)
    if not whole:
        refused = [x for x in files if x not in accepted and x not in work.names_in_use]
        work.warnings = [f'"{x}" is too late to count' for x in refused]
        work.warnings += _warnings(work, questions)
    return work


def _recency(file: HandIn) -> tuple[object, ...]:
    """Return a key by which the latest of the most complete files is the greatest."""
    return file.completeness, file.received, file.marked_late, file.number


def _files_by_name(sent: list[Attribution]) -> dict[str, tuple[HandIn, Attribution]]:
    """Return each file with its sender, in the order of arrival. A repeated path gets a number."""
    files = [
        (version, each)
        for each in sent
        for file in (each.hand_in, *each.replaced)
        for version in (file, *file.earlier)
    ]
    named, seen = {}, Counter[str]()
    for file, sender in sorted(files, key=lambda pair: pair[0].number):
        seen[file.path] += 1
        named[file.path + (f" #{seen[file.path]}" if seen[file.path] > 1 else "")] = file, sender
    return named


def _find(choice: FileChoice, names: Collection[str]) -> str:
    """Return the name that a choice gives, in full or without its folders."""
    typed = choice.name.replace("\\", "/")
    found = [typed] if typed in names else [x for x in names if x.endswith(f"/{typed}")]
    if len(found) != 1:
        listed = ", ".join(f'"{name}"' for name in names)
        student = unquote(choice.student)
        raise ValueError(f"{student} has no one file {typed!r}. Choose from {listed}")
    return found[0]


def _warnings(work: CountedWork, questions: list[AssignedQuestion]) -> list[str]:
    """Return a line for each way in which another file might serve the student better."""
    lines, file = [], work.attribution.hand_in
    others = {x: pair for x, pair in reversed(work.files.items()) if pair[0] is not file}
    on_time = [
        x for x, (other, late) in others.items() if all(other.completeness) and not late.days
    ]
    if work.lateness.days and on_time:
        lines.append(f'"{work.name}" counts and is late, but "{on_time[0]}" was on time')
    answered = _answered(file, questions) | work.answers_from.keys() if others else set()
    for name, (other, _) in others.items():
        if other.number < file.number and (lost := _answered(other, questions) - answered):
            lines.append(
                f'"{work.name}" counts, but only "{name}" answers {", ".join(sorted(lost))}'
            )
            break
    return lines


def _answered(file: HandIn, questions: list[AssignedQuestion]) -> set[str]:
    """Return the ids of the questions under which a file has more than the starter."""
    work = repair(file.cells, "", questions)
    code = work.by_question()
    return {
        each.id
        for each in questions
        if work.prose.get(each.id) or {x.strip() for x in code.get(each.id, [])} - {each.starter}
        if not each.dropped
    }
