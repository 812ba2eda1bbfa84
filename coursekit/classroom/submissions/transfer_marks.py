"""Move marks given by hand when a graded hand-in is matched to a different student."""

import shutil
from dataclasses import replace
from typing import Any

from coursekit.classroom.course import Assignment, student_key
from coursekit.classroom.store import gradebook
from coursekit.classroom.store.results import GradedHandIn, delete_result, save_result
from coursekit.classroom.submissions.identify import UNKNOWN_PREFIX, Attribution


def set_aside_displaced_work(
    book: Any,
    assignment: Assignment,
    results: dict[str, GradedHandIn],
    attributions: list[Attribution],
) -> None:
    """Before grading, empty each gradebook entry that holds another student's work.

    This applies only if the entry is about to get a new hand-in. The old work and its marks move to
    a temporary entry, until `transfer_reassigned_marks` moves them to their owner.
    """
    owners, entered = _owner_keys(attributions), gradebook.entries_by_student(book, assignment)
    for each in attributions:
        key = student_key(each.student)
        old = results.get(key)
        if key not in entered or not old or old.fingerprint == each.hand_in.fingerprint:
            continue
        if old.fingerprint in [file.fingerprint for file in each.replaced if file.path == old.file]:
            continue  # it is an earlier file of their own, or of their group's
        new_key = owners.get((old.file, old.fingerprint), key)
        if new_key == key or (
            new_key in results and results[new_key].fingerprint == old.fingerprint
        ):
            continue
        temporary = replace(old, student=f"{UNKNOWN_PREFIX}from-{key[:60]}-{old.fingerprint[:8]}")
        gradebook.enter_scores(book, assignment, temporary.student, "", dict.fromkeys(old.verdicts))
        save_result(assignment, temporary)
        results[student_key(temporary.student)] = temporary
        _transfer(book, assignment, results, key, student_key(temporary.student))


def transfer_reassigned_marks(
    book: Any,
    assignment: Assignment,
    results: dict[str, GradedHandIn],
    attributions: list[Attribution],
) -> None:
    """After grading, merge each entry whose work now belongs to another student into theirs."""
    owners = _owner_keys(attributions)
    key_by_fingerprint = {
        each.hand_in.fingerprint: student_key(each.student) for each in attributions
    }
    for key in results.keys() - {student_key(each.student) for each in attributions}:
        file, fingerprint = results[key].file, results[key].fingerprint
        if new_key := owners.get((file, fingerprint)) or key_by_fingerprint.get(fingerprint):
            _transfer(book, assignment, results, key, new_key)


def _owner_keys(attributions: list[Attribution]) -> dict[tuple[str, str], str]:
    """Return the `student_key` of each file's owner, by the file's path and fingerprint."""
    return {
        (file.path, file.fingerprint): student_key(each.student)
        for each in attributions
        for file in (*each.replaced, each.hand_in)
    }


def _transfer(
    book: Any, assignment: Assignment, results: dict[str, GradedHandIn], key: str, new_key: str
) -> None:
    """Move the marks by hand from `key` to `new_key`, and delete the results of `key`."""
    gradebook.transfer_manual_marks(book, assignment, key, new_key)
    moved = results.pop(key)
    for stage in ("submitted", "autograded", "feedback"):
        shutil.rmtree(assignment.notebook(stage, moved.student).parent, ignore_errors=True)
    delete_result(assignment, moved)
