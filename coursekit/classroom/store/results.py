"""The results of grading, stored as `results/STUDENT.json` in the assignment's records."""

import hashlib
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from coursekit.classroom.course import Assignment, student_key
from coursekit.exercises.legacy import code_from_label

FORMAT = 4
"""Format 3 had no `version` or `other_files`, and format 1 no codes either. There was no 2."""


@dataclass(frozen=True)
class Verdict:
    """The stored result of checking one answer.

    Attributes
    ----------
    status, message, mistake
        As in the result of `ck.check`. The message of a written answer is the student's text.
    picture
        The checker's figure, as a PNG in base 64.
    borrowed
        Whether the answer passed while calling coursekit's own solution, samplers or diagnostics.
    code
        The codes of all the findings, with spaces between. Partial credit goes by this.
    """

    status: str
    message: str
    mistake: str | None = None
    picture: str | None = None
    borrowed: bool = False
    code: str | None = None


@dataclass
class GradedHandIn:
    """One student's verdicts, with the inputs that produced them.

    Attributes
    ----------
    fingerprint, data_id, settings
        A hash of the hand-in's cells, the id that generated its data, and the limits and version
        used to grade it. The hand-in is run again only if one of these changes.
    code, verdicts
        The student's cells, and the verdict, for each question's id.
    rewritten
        The questions whose answer has changed since it was first graded.
    version
        That of the assignment, which rises when it is corrected.
    other_files
        For each answer that was taken from another of the student's files, that file's hash.
    """

    student: str
    file: str
    fingerprint: str
    data_id: str
    settings: str
    repairs: list[str]
    code: dict[str, list[str]]
    verdicts: dict[str, Verdict]
    rewritten: list[str] = field(default_factory=list)
    version: int = 1
    other_files: dict[str, str] = field(default_factory=dict)

    def answer_hash(self, question: str) -> str:
        """Return a hash of the answer to a question. Any other name stands for the whole file."""
        if (verdict := self.verdicts.get(question)) is None:
            return self.fingerprint
        # A written answer's text is stored as its message.
        answer = verdict.message if verdict.status == "written" else self.code.get(question)
        return hashlib.sha256(ascii(answer).encode()).hexdigest()


def save_result(assignment: Assignment, graded: GradedHandIn) -> None:
    """Store one student's result, replacing any earlier one."""
    record = {
        "format": FORMAT,
        "student": graded.student,
        "file": graded.file,
        "content": graded.fingerprint,
        "data_id": graded.data_id,
        "settings": graded.settings,
        "repairs": graded.repairs,
        "code": graded.code,
        "results": {question: asdict(verdict) for question, verdict in graded.verdicts.items()},
        "rewritten": graded.rewritten,
        "version": graded.version,
        "other_files": graded.other_files,
    }
    assignment.write(f"results/{student_key(graded.student)}", record)


def load_results(assignment: Assignment) -> dict[str, GradedHandIn]:
    """Return every stored result, by `student_key`."""
    results = {}
    for path in _results_folder(assignment).glob("*.json"):
        if record := assignment.read(f"results/{path.stem}"):
            results[path.stem] = _from_record(record)
    return results


def delete_result(assignment: Assignment, graded: GradedHandIn) -> None:
    """Remove one student's stored result."""
    (_results_folder(assignment) / f"{student_key(graded.student)}.json").unlink()


def _results_folder(assignment: Assignment) -> Path:
    return assignment.records / "results"


def _verdict(fields: dict[str, Any]) -> Verdict:
    if "code" not in fields and fields.get("mistake"):
        return Verdict(**fields, code=code_from_label(fields["mistake"]))
    return Verdict(**fields)


def _from_record(record: dict[str, Any]) -> GradedHandIn:
    return GradedHandIn(
        student=record["student"],
        file=record["file"],
        fingerprint=record["content"],
        data_id=record["data_id"],
        settings=record["settings"],
        repairs=record["repairs"],
        code=record["code"],
        verdicts={question: _verdict(fields) for question, fields in record["results"].items()},
        rewritten=record["rewritten"],
        version=record.get("version", 1),
        other_files=record.get("other_files", {}),
    )
