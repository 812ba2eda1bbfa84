"""What a student calls: check an answer, ask for a hint or the solution, see their progress."""

from collections import Counter
from dataclasses import replace
from typing import Any

from coursekit._box import NOT_ATTEMPTED
from coursekit.exercises import progress as kept
from coursekit.exercises.edition import current_edition, find
from coursekit.exercises.edition_overview import edition_overview
from coursekit.exercises.feedback import Result
from coursekit.exercises.kinds.answers import Choice, Number, Written
from coursekit.exercises.kinds.function import Function
from coursekit.exercises.kinds.problem.exercise import Problem
from coursekit.exercises.overview import overview

_hints_seen: Counter[str] = Counter()


class Markdown(str):
    """Text in Markdown that shows itself in a notebook."""

    def __repr__(self) -> str:
        return str(self)

    def _repr_markdown_(self) -> str:
        return str(self)


def check(exercise: str, answer: Any, *, student: str | None = None, record: bool = True) -> Result:
    """Check your answer to an exercise. If it is wrong, the result says how.

    Parameters
    ----------
    exercise
        The exercise's id.
    answer
        Your function, number, letter or text.
    student
        Your id, for an assignment's question on your own data.
    record
        Whether the attempt counts towards your progress.

    Returns
    -------
    Result
        It shows itself in a notebook, and has `.passed`, `.status`, `.message`, `.mistake`,
        `.code` and `.notes`.

    Examples
    --------
    >>> check("king-step", lambda island, populations, rng: island).mistake
    'never moves'
    """
    found = find(exercise)
    result = found.check(answer, student)
    untouched = result.status == "not attempted" and callable(answer)
    if untouched and isinstance(found, Function) and found.bug:
        result = _symptom(found, answer)
    if result.status not in ("passed", "written"):
        result.hints = found.hints
    try:
        if record:
            kept.record(exercise, result.status)
    except OSError as error:
        result.notes.append(f"Your progress could not be saved: {error}.")
    return result


def _symptom(exercise: Function, starter: Any) -> Result:
    """Return the result for an untouched bug hunt: what goes wrong, with no word of the cause."""
    seen = replace(exercise, mistakes=()).judge(starter, None, 0)
    evidence = (
        f"{NOT_ATTEMPTED}Here is what goes wrong with the code as it stands.\n"
        f"{seen.evidence}\nFind the cause, change the cell above, and run both again."
    )
    return Result("not attempted", evidence, picture=seen.picture)


def hint(exercise: str) -> Markdown:
    """Show one more hint than the last time that you asked.

    Examples
    --------
    >>> "Hint 1 of" in hint("king-step")
    True
    """
    found = find(exercise)
    hints = found.hints
    _hints_seen[exercise] += 1
    shown = hints[: _hints_seen[exercise]]
    lines = [f"**Hint {number} of {len(hints)}.** {text}" for number, text in enumerate(shown, 1)]
    more = "Run this again for the next."
    last = "There are no more hints."
    if found.solution:
        last += f' `ck.solution("{exercise}")` shows a worked solution.'
    return Markdown("\n\n".join([*lines, more if len(shown) < len(hints) else last]))


def solution(exercise: str) -> Markdown:
    """Show a worked solution.

    Examples
    --------
    >>> "def king_step" in solution("king-step")
    True
    """
    found = find(exercise)
    if not found.solution:
        return Markdown("Your instructor has not published a solution to this problem.")
    if isinstance(found, Written):
        return Markdown(found.build().strip())
    if isinstance(found, Choice):
        return Markdown(f"**{found.right_option}.** {found.reasons[found.right_option]}")
    working = " ".join(found.hints)
    if isinstance(found, Problem) and found.worked:
        working = found.worked
    return Markdown(f"{working}\n\n```python\n{found.solution}\n```")


def my_data(exercise: str, student: str) -> dict[str, Any]:
    """Return your own simulated data and prior values for a question in an assignment.

    Examples
    --------
    >>> sorted(my_data("own-proportion", "s1234"))
    ['a', 'b', 'successes', 'trials']
    """
    found = find(exercise)
    if not isinstance(found, Number | Problem):
        raise ValueError(f"{exercise} has no data of its own. All that it needs is in the prompt.")
    try:
        return found.data_for(student)
    except ValueError as reason:
        if found.data is None:
            raise
        print(reason)  # and no error, so that the rest of the notebook still runs
        return {}


def progress() -> Markdown:
    """Show what you have done, lesson by lesson, and what to do next.

    Examples
    --------
    >>> "king-step" in progress()
    True
    """
    edition = current_edition()
    return Markdown(edition_overview(edition) if edition else overview())
