"""One run of the grader: which hand-ins it must run, and running them in parallel."""

import ast
import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from joblib import Parallel, cpu_count, delayed
from tqdm import tqdm

from coursekit import __version__
from coursekit._storage import write
from coursekit.classroom.course import Assignment, student_key
from coursekit.classroom.execute.supervisor import Supervisor
from coursekit.classroom.execute.verdicts import grade_hand_in
from coursekit.classroom.store import notebooks
from coursekit.classroom.store.results import GradedHandIn
from coursekit.classroom.submissions.choose_file import CountedWork

DEFAULT_SECONDS, DEFAULT_GIGABYTES = 60.0, 2.0


@dataclass
class Batch:
    """The options of one run. A limit that is None is the largest in the stored results."""

    assignment: Assignment
    submissions: Path | None = None
    workers: int | None = None
    seconds: float | None = None
    gigabytes: float | None = None
    again: bool = False

    def __post_init__(self) -> None:
        self.questions, self.version = self.assignment.questions(), self.assignment.version()

    def pending(
        self, counted: list[CountedWork], results: dict[str, GradedHandIn]
    ) -> list[CountedWork]:
        """Return the work that has no stored result that is still valid.

        A change of limits or of coursekit's version affects only the files that are given now.
        """
        given = self.submissions and str(self.submissions.resolve())
        settings = self._settings(results)[0]

        def needs_grading(work: CountedWork) -> bool:
            each = work.attribution
            if self.again or not (old := results.get(student_key(each.student))):
                return True
            inputs = (each.hand_in.fingerprint, each.data_id, self.version, _other_files(work))
            if inputs != (old.fingerprint, old.data_id, old.version, old.other_files):
                return True
            return each.hand_in.batch == given and old.settings != settings

        return list(filter(needs_grading, counted))

    def grade(
        self, pending: list[CountedWork], results: dict[str, GradedHandIn]
    ) -> Iterator[GradedHandIn]:
        """Grade the work in parallel, and yield each result when it is ready.

        Each hand-in runs in its own process, so threads are enough to wait for them.
        """
        settings, supervisor = self._settings(results)
        jobs = [delayed(self._grade_one)(work, supervisor, settings) for work in pending]
        parallel = Parallel(
            self.workers or cpu_count(), backend="threading", return_as="generator_unordered"
        )
        try:
            yield from tqdm(parallel(jobs), "Grading", len(pending), disable=not pending)
        except BaseException:
            supervisor.halt()
            raise

    def _settings(self, results: dict[str, GradedHandIn]) -> tuple[str, Supervisor]:
        """Return the settings as they are stored with a result, and a supervisor that has them."""
        stored = [ast.literal_eval(each.settings)[-2:] for each in results.values()]
        seconds = self.seconds or max((x[0] for x in stored), default=DEFAULT_SECONDS)
        gigabytes = self.gigabytes or max((x[1] for x in stored), default=DEFAULT_GIGABYTES)
        private = self.assignment.private_if_present()
        private_hash = private and hashlib.sha256(private.read_bytes()).hexdigest()
        settings = repr([__version__, private_hash, float(seconds), float(gigabytes)])
        return settings, Supervisor(private, seconds, gigabytes)

    def _grade_one(self, work: CountedWork, supervisor: Supervisor, settings: str) -> GradedHandIn:
        """Grade one student's work, and write the notebooks that nbgrader shows."""
        name, student = self.assignment.name, work.attribution.student
        by_file = {}
        for file in work.names_in_use:
            attribution = work.attribution._replace(hand_in=work.files[file][0])
            by_file[file] = grade_hand_in(attribution, name, self.questions, supervisor, settings)
        graded = by_file[work.name]
        for question, file in work.answers_from.items():
            graded.verdicts[question] = by_file[file].verdicts[question]
            graded.code[question] = by_file[file].code.get(question, [])
        graded.version, graded.other_files = self.version, _other_files(work)
        notebook = notebooks.build_notebook(name, self.questions, graded.data_id, graded.code)
        write(self.assignment.notebook("submitted", student), notebooks.as_text(notebook))
        notebook = notebooks.show_verdicts(notebook, graded.verdicts)
        write(self.assignment.notebook("autograded", student), notebooks.as_text(notebook))
        return graded


def _other_files(work: CountedWork) -> dict[str, str]:
    return {x: work.files[file][0].fingerprint for x, file in work.answers_from.items()}
