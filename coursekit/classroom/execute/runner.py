"""The process that runs one student's code. `supervisor.py` starts it in a scratch folder.

It writes an event before and after each step, as `steps.py` describes.
"""

import builtins
import io
import json
import linecache
import sys
import traceback
import warnings
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from types import ModuleType
from typing import Any

from joblib import parallel_config

from coursekit._quiet import no_input
from coursekit.classroom.course import exercises
from coursekit.classroom.execute import watchdog
from coursekit.classroom.execute.answer_checker import AnswerChecker
from coursekit.classroom.execute.steps import (
    EVENTS_FILE,
    JOB_FILE,
    AllDone,
    CheckAnswer,
    Event,
    Finished,
    GradingStep,
    Raised,
    RunCell,
    Stopped,
    decode,
    encode,
)
from coursekit.exercises.exercise import notebook_imports

MAX_OUTPUT_CHARACTERS = 5_000_000


class TooMuchOutput(BaseException):
    """Raised when a cell prints more than `MAX_OUTPUT_CHARACTERS`."""


class OutputSink(io.TextIOBase):
    """A stream that discards what a cell prints, and raises TooMuchOutput past the limit."""

    size = 0

    def write(self, text: str) -> int:
        self.size += len(text)
        if self.size > MAX_OUTPUT_CHARACTERS:
            raise TooMuchOutput
        return len(text)


class NotebookStub:
    """A stub for `display` and `get_ipython`, on which every call and attribute does nothing."""

    def __call__(self, *arguments: Any, **options: Any) -> "NotebookStub":
        return self

    def __getattr__(self, name: str) -> "NotebookStub":
        return self


def run_cell(cell: RunCell, namespace: dict[str, Any]) -> Finished | Raised | Stopped:
    """Run a cell in the namespace, and return its outcome."""
    source, file = cell.source, f"<cell {cell.number}>"
    linecache.cache[file] = (len(source), None, source.splitlines(True), file)
    try:
        with redirect_stdout(sink := OutputSink()), redirect_stderr(sink):
            exec(compile(source, file, "exec"), namespace)
    except TooMuchOutput:
        return Stopped(f"it printed over {MAX_OUTPUT_CHARACTERS / 1e6:g} MB of output")
    except MemoryError:
        return Stopped("it asked for more memory than there is")
    except (Exception, SystemExit) as error:
        return Raised(traceback.format_exception_only(error)[-1].strip()[:300])
    return Finished()


def main() -> None:
    """Run the steps in `JOB_FILE`, and append their events to `EVENTS_FILE`."""
    job = json.loads(Path(JOB_FILE).read_bytes())
    watchdog.exit_with_supervisor(job["supervisor"], Path.cwd())
    all_exercises, events = exercises(job["private"]), Path(EVENTS_FILE).resolve()
    # As in a kernel, the cells run in `__main__`, where multiprocessing looks for their functions.
    sys.modules["__main__"] = ModuleType("__main__")
    namespace = vars(sys.modules["__main__"])
    namespace |= {"STUDENT_ID": job["student"]} | notebook_imports()
    namespace |= dict.fromkeys(["display", "get_ipython"], NotebookStub())
    builtins.input = no_input
    warnings.simplefilter("ignore")
    # Each of `ck.sample`'s workers would load its own NumPy and SciPy, and a hand-in can count on
    # only one core. So they take turns in this process, which gives the same draws.
    parallel_config(backend="sequential")

    def report(event: Event) -> None:
        with events.open("a", encoding="utf-8") as file:
            file.write(encode(event) + "\n")

    steps = list(map(decode, job["steps"]))
    assigned = {
        step.question: all_exercises[step.question]
        for step in steps
        if isinstance(step, CheckAnswer)
    }
    checker = AnswerChecker(assigned, namespace, job["student"])
    namespace["ck"].check = checker.self_check
    sys.path.append(str(Path.cwd()))  # as in a notebook, for a module that a cell has written
    for step in steps:
        report(step)
        if isinstance(step, GradingStep):
            watchdog.set_timeout(job["seconds"] * step.time_factor)
        if isinstance(step, RunCell):
            report(run_cell(step, namespace))
            checker.cells_run += 1
        elif isinstance(step, CheckAnswer):
            report(checker.check(step))
    report(AllDone())


if __name__ == "__main__":
    main()
