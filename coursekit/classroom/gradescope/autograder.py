"""Grade one submission on Gradescope. Only instructors see what is printed."""

import argparse
import json
from pathlib import Path
from typing import Any

import psutil

from coursekit._storage import write
from coursekit.classroom.course import INSTRUCTOR_ID, KINDS_WITH_OWN_DATA, Assignment, exercises
from coursekit.classroom.execute.supervisor import Supervisor
from coursekit.classroom.execute.verdicts import grade_hand_in, grade_work
from coursekit.classroom.gradescope.identity import (
    DataIdChoice,
    GradescopeUser,
    choose_data_id,
    read_submitters,
)
from coursekit.classroom.gradescope.results_json import graded_results, sanitise, ungraded_results
from coursekit.classroom.report.flags import find_flags
from coursekit.classroom.report.marksheet import StudentMarks
from coursekit.classroom.store.credit import credit_for, read_credit
from coursekit.classroom.submissions.collect import HandIn, HandInCollector
from coursekit.classroom.submissions.identify import Attribution
from coursekit.classroom.submissions.repair import NotebookCell, repair

# Gradescope kills a run that exceeds its limits, and every mark is lost, so ours are a bit lower.
MARGIN_SECONDS = 45
MARGIN_GIGABYTES = 0.1
MAX_FILES_LISTED = 20


class Autograder:
    """The grader of the submission in `root`, which is /autograder on Gradescope.

    The zip from `bundle.py` is unpacked in its subfolder `source`.
    """

    def __init__(self, root: Path) -> None:
        self.root = root
        self.settings = json.loads((root / "source" / "settings.json").read_bytes())
        self.assignment = Assignment(root / "source" / "course", self.settings["assignment"])
        self.questions = self.assignment.questions()
        self.private = self.assignment.private_if_present()

    def grade(self) -> dict[str, Any]:
        """Grade the submission, and return the content of results.json."""
        submitters = read_submitters(self.root / "submission_metadata.json")
        files = HandInCollector(self.assignment.name, "submission", self.questions)
        files.search(self.root / "submission")
        unused = [f"{name} {reason}." for name, reason in files.unused]
        if not files.found:
            advice = f"Save {self.assignment.name}.ipynb in JupyterLab, and submit that file."
            opening = f"No notebook of this assignment was found, so nothing was graded. {advice}"
            return ungraded_results([opening, *unused[:MAX_FILES_LISTED]])

        hand_in = max(files.found, key=lambda each: _preference(each, submitters.users))
        others = [
            f"{each.path} was not graded. If it is the one that you meant, submit it alone."
            for each in files.found
            if each is not hand_in
        ]
        choice = choose_data_id(hand_in.typed_id, submitters)
        if not any(each.kind in KINDS_WITH_OWN_DATA for each in self.questions):
            choice = DataIdChoice(choice.data_id)
        attribution = Attribution(choice.data_id, choice.data_id, hand_in)
        graded = grade_hand_in(
            attribution,
            self.assignment.name,
            self.questions,
            self._supervisor(),
            repr(self.settings),
        )

        flags = find_flags(StudentMarks(graded.student, "", graded, {}))
        notes = [f"Flag on {question}: {reason}" for question, reason in flags]
        for note in filter(None, [choice.instructor_note, *notes]):
            print(sanitise(note))
        lines = [f"Graded {hand_in.path}.", choice.student_note, *graded.repairs]
        lines += (others + unused)[:MAX_FILES_LISTED]
        credits = credit_for(graded, read_credit(self.assignment, self.questions))
        return graded_results(self.questions, graded.verdicts, credits, list(filter(None, lines)))

    def smoke_run(self) -> None:
        """Grade the untouched starters, to raise an error if a package or a file is missing."""
        exercises(self.private)
        starters = [NotebookCell(each.starter, True, "") for each in self.questions]
        work = repair(starters, self.assignment.name, self.questions)
        verdicts = grade_work(work, self.questions, INSTRUCTOR_ID, self._supervisor())
        for question, verdict in verdicts.items():
            if verdict.status != "not attempted":
                raise SystemExit(
                    f"The starter of {question} is {verdict.status}: {verdict.message}"
                )
        print(f"The autograder of {self.assignment.name} is ready.")

    def _supervisor(self) -> Supervisor:
        """Return a Supervisor whose limits keep the whole run within Gradescope's."""
        own_gigabytes = psutil.Process().memory_info().rss / 1e9
        return Supervisor(
            self.private,
            self.settings["seconds"],
            gigabytes=round(self.settings["gigabytes"] - own_gigabytes - MARGIN_GIGABYTES, 2),
            total_seconds=60 * self.settings["minutes"] - MARGIN_SECONDS,
        )


def _preference(hand_in: HandIn, users: list[GradescopeUser]) -> tuple[Any, ...]:
    """Return a sort key by which the greatest of several notebooks is the one to grade.

    An upload keeps no file times, so ties go to the higher copy number.
    """
    is_own = any(user.has_identifier(hand_in.typed_id) for user in users)
    return hand_in.completeness, is_own, hand_in.numbers_in_path()


def main() -> None:
    """Grade the submission, or with --smoke-run only test the installation."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("root", type=Path)
    parser.add_argument("--smoke-run", action="store_true")
    arguments = parser.parse_args()
    autograder = Autograder(arguments.root)
    if arguments.smoke_run:
        autograder.smoke_run()
    else:
        write(arguments.root / "results" / "results.json", json.dumps(autograder.grade(), indent=1))


if __name__ == "__main__":
    main()
