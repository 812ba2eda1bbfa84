"""Run one hand-in's steps in a scratch folder, within limits of time and memory.

A step that exceeds a limit is killed, not interrupted, since code can ignore an interrupt. The
hand-in then starts again without that step, so that the other answers still score.
"""

import itertools
import json
import math
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

import psutil

from coursekit.classroom.execute.memory import exceeds_memory
from coursekit.classroom.execute.steps import (
    EVENTS_FILE,
    JOB_FILE,
    AllDone,
    CheckAnswer,
    GradingStep,
    RunCell,
    StepOutcome,
    Stopped,
    decode,
    encode,
)
from coursekit.student.messages import CommandError

MAX_RESTARTS = 10
START_SECONDS = 60
MIN_SECONDS_TO_START = 5
# A student's code sees no other environment variables, which might hold the instructor's keys.
INHERITED_VARIABLES = re.compile(
    r"PATH|HOME|LANG|LC_\w+|PYTHON\w+|MPLCONFIGDIR|SYSTEM\w+|WINDIR|USERPROFILE|\w*APPDATA"
)
FIXED_VARIABLES = {
    "MPLBACKEND": "Agg",
    "PIP_NO_INDEX": "1",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
}


class EventLog:
    """A reader of the runner's event file, which the runner may still be writing."""

    def __init__(self, file: BinaryIO) -> None:
        self.outcomes: dict[GradingStep, StepOutcome] = {}
        self.latest_step: GradingStep | None = None
        self.all_done = False
        self._file = file
        self._unfinished_line = b""

    def read_new_events(self) -> bool:
        """Read the complete lines added since the last call, and return whether there were any."""
        *lines, self._unfinished_line = (self._unfinished_line + self._file.read()).split(b"\n")
        for event in map(decode, lines):
            if isinstance(event, GradingStep):
                self.latest_step = event
            elif isinstance(event, AllDone):
                self.all_done = True
            elif self.latest_step is not None:
                self.outcomes[self.latest_step] = event
        return bool(lines)


@dataclass
class Supervisor:
    """Runs hand-ins in child processes, and enforces their limits.

    `seconds` is the limit for each cell, `gigabytes` for a process with its children, and
    `total_seconds` for one hand-in. No step may take over half of the time that is left, so an
    endless loop leaves time for the other answers. `private` is the file of private exercises.
    """

    private: Path | None = None
    seconds: float = 60
    gigabytes: float = 2
    total_seconds: float = math.inf
    _stop: threading.Event = field(default_factory=threading.Event)
    _running: set[Any] = field(default_factory=set)

    def halt(self) -> None:
        """Stop every running hand-in, on any thread, and wait until they have ended."""
        self._stop.set()
        while self._running:
            time.sleep(0.01)

    def run(self, steps: list[GradingStep], student: str) -> dict[GradingStep, StepOutcome]:
        """Run the steps, and return their outcomes.

        Every question gets an outcome, but a step that was not needed has none.
        """
        outcomes: dict[GradingStep, StepOutcome] = {}
        deadline = time.monotonic() + self.total_seconds
        unreached = Stopped(f"the notebook had already overrun {MAX_RESTARTS} times")
        for _ in range(MAX_RESTARTS):
            remaining = [step for step in steps if _is_needed(step, outcomes)]
            if not any(isinstance(step, CheckAnswer) for step in remaining):
                break
            if deadline - time.monotonic() < MIN_SECONDS_TO_START:
                unreached = Stopped(f"the notebook had used its {self.total_seconds:g} seconds")
                break
            outcomes |= self._run_process(remaining, student, deadline)
        for step in steps:
            if isinstance(step, CheckAnswer) and _is_needed(step, outcomes):
                outcomes[step] = unreached
        return outcomes

    def _run_process(
        self, steps: list[GradingStep], student: str, deadline: float
    ) -> dict[GradingStep, StepOutcome]:
        """Run the steps in a new process, and return the outcomes of those that it reached."""
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            private = self.private and str(self.private.resolve())
            job: dict[str, Any] = {
                "steps": list(map(encode, steps)),
                "student": student,
                "private": private,
            }
            job |= {"supervisor": os.getpid(), "seconds": self.seconds}
            Path(scratch, JOB_FILE).write_text(json.dumps(job), encoding="utf-8")
            (events := Path(scratch, EVENTS_FILE)).touch()
            environment = {
                name: value
                for name, value in os.environ.items()
                if INHERITED_VARIABLES.fullmatch(name.upper())
            }
            environment |= FIXED_VARIABLES | dict.fromkeys(["TMPDIR", "TEMP", "TMP"], scratch)
            with events.open("rb") as file:
                log = EventLog(file)
                process = psutil.Popen(
                    [sys.executable, "-P", "-m", "coursekit.classroom.execute.runner"],
                    cwd=scratch,
                    env=environment,
                    start_new_session=True,  # so Ctrl-C is not recorded as a crash
                    **dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.DEVNULL),
                )
                reason = self._watch(process, log, deadline)
                log.read_new_events()
        if log.latest_step is None:
            raise CommandError(
                f"The grading process would not start: {reason}. If that is a limit, raise it. "
                "Otherwise check the installation."
            )
        if not log.all_done:
            log.outcomes[log.latest_step] = Stopped(reason)
        return log.outcomes

    def _time_limit(self, step: GradingStep | None, seconds_left: float = math.inf) -> float:
        """Return a step's time limit in seconds, at most half of the time left."""
        wanted = self.seconds * step.time_factor if step else self.seconds
        return min(wanted, max(round(seconds_left / 2, 1), 0.1))

    def _watch(self, process: Any, log: EventLog, deadline: float) -> str:
        """Wait for the process, then kill it and its children.

        Return the reason to give if it did not finish its steps.
        """
        limit, step_started, processes = float(START_SECONDS), time.monotonic(), {process}
        self._running.add(process)
        try:
            for tick in itertools.count():
                if self._stop.wait(0.03):
                    raise KeyboardInterrupt
                if process.poll() is not None:
                    break
                if log.read_new_events():
                    step_started = time.monotonic()
                    limit = self._time_limit(log.latest_step, deadline - step_started)
                if log.all_done:  # there is no need to wait while Python tidies up
                    break
                if time.monotonic() - step_started > limit:
                    return f"it had not ended after the limit of {limit:g} seconds"
                with suppress(psutil.Error):
                    processes |= set(process.children(recursive=True) if tick % 10 == 0 else ())
                if exceeds_memory(processes, 1e9 * self.gigabytes):
                    return f"it passed the limit of {self.gigabytes:g} GB of memory"
            return "it made Python itself exit or crash"
        finally:
            for each in processes:
                with suppress(psutil.Error):
                    each.kill()
            process.wait()
            self._running.discard(process)


def _is_needed(step: GradingStep, outcomes: dict[GradingStep, StepOutcome]) -> bool:
    """Return whether a restarted process must run this step.

    It runs every cell again, except one that was stopped. It repeats no check, and does not check
    again an answer whose check was stopped.
    """
    if isinstance(step, RunCell):
        return not isinstance(outcomes.get(step), Stopped)
    return step not in outcomes and not any(
        isinstance(earlier, CheckAnswer)
        and (earlier.question, earlier.definition) == (step.question, step.definition)
        and isinstance(outcome, Stopped)
        for earlier, outcome in outcomes.items()
    )
