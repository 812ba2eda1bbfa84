"""Keep each mark by hand with the answer that it was given for, when the file that counts changes.

The gradebook has one mark for each student and question. Before a student's work is replaced, its
marks are copied to `earlier-marks.json`, under each student who now owns that work. They come back
whenever that answer counts for one of those students.
"""

import shutil
from collections.abc import Collection
from typing import Any

from coursekit.classroom.course import Assignment, student_key
from coursekit.classroom.store import gradebook
from coursekit.classroom.store.results import GradedHandIn, delete_result
from coursekit.classroom.submissions.identify import Attribution


class EarlierMarks:
    """The stored marks by hand, by `student_key`, then by question and the hash of its answer."""

    def __init__(self, book: Any, assignment: Assignment) -> None:
        self.book, self.assignment = book, assignment
        self.marks: dict[str, Any] = (assignment.read("earlier-marks") or {}).get("marks", {})

    def set_aside(
        self,
        results: dict[str, GradedHandIn],
        attributions: list[Attribution],
        pending: Collection[str],
    ) -> None:
        """Store the marks of the `pending` students, and remove work that is now another's."""
        entered = gradebook.entries_by_student(self.book, self.assignment)
        moved = {key: _new_owners(key, results, attributions) for key in results}
        moved = {key: owners for key, owners in moved.items() if owners}
        keys = sorted(entered.keys() & results.keys() & {*pending, *moved})
        pairs = [(key, owner) for key in keys for owner in moved.get(key, [key])]
        for key, owner in sorted(pairs, key=lambda pair: pair[0] == pair[1]):  # their own mark wins
            for question, mark in gradebook.read_by_hand(entered[key]).items():
                answers = self.marks.setdefault(owner, {}).setdefault(question, {})
                answers[results[key].answer_hash(question)] = mark
        if self.marks:
            self.assignment.write("earlier-marks", {"marks": self.marks})
        receivers = {owner for owners in moved.values() for owner in owners}
        for key in receivers & entered.keys() & results.keys() - moved.keys():
            self.restore(results[key], keep=gradebook.read_by_hand(entered[key]))
        for key in moved:
            if key in entered:
                self.book.remove_submission(self.assignment.name, key)
            for stage in ("submitted", "autograded", "feedback"):
                folder = self.assignment.notebook(stage, results[key].student).parent
                shutil.rmtree(folder, ignore_errors=True)
            delete_result(self.assignment, results.pop(key))

    def restore(self, graded: GradedHandIn, keep: Collection[str] = ()) -> set[str]:
        """Enter the stored marks for these very answers, and return their questions' ids."""
        key, restored = student_key(graded.student), set()
        for question, answers in self.marks.get(key, {}).items():
            if question not in keep and (mark := answers.get(graded.answer_hash(question))):
                entry = self.book.find_submission(self.assignment.name, key)
                gradebook.write_by_hand(self.book, entry, question, gradebook.ByHand(*mark))
                restored.add(question)
        return restored


def _new_owners(
    key: str, results: dict[str, GradedHandIn], attributions: list[Attribution]
) -> list[str]:
    """Return the students to whom a student's graded work has passed, or none if it is theirs.

    A group's earlier file passes to all its members, so a new answer inherits no mark from it.
    """
    old, listed, copied = results[key], [], []
    for each in attributions:
        other, is_same = student_key(each.student), each.hand_in.fingerprint == old.fingerprint
        if is_same and other == key:
            return []
        files = [(file.path, file.fingerprint) for file in (each.hand_in, *each.replaced)]
        if (old.file, old.fingerprint) in files:
            listed.append(other)
        elif is_same and (other not in results or results[other].fingerprint != old.fingerprint):
            copied.append(each)  # as when the instructor has just put it under another id
    if listed == [key]:  # it is an earlier file of theirs, and blank files are all alike
        return [student_key(x.student) for x in copied if x.hand_in.completeness.has_work]
    return listed or [student_key(each.student) for each in copied]
