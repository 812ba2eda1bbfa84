"""Build an assignment's notebooks, with the cell metadata that nbgrader reads."""

import re
import textwrap
from dataclasses import replace
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from coursekit._storage import PRIVATE
from coursekit.classroom.course import KINDS_WITH_OWN_DATA, AssignedQuestion
from coursekit.classroom.store.results import Verdict
from coursekit.exercises.catalogue import catalogue
from coursekit.exercises.exercise import Exercise
from coursekit.exercises.kinds.answers import Written
from coursekit.student.install_cell import install_cell, without_installing
from coursekit.student.messages import counted

# Grading recognises the cells of released notebooks by these texts, so they are a stored format.
HIDDEN_MARK = "HIDDEN TESTS"
BEGIN_HIDDEN, END_HIDDEN = f"### BEGIN {HIDDEN_MARK}", f"### END {HIDDEN_MARK}"
GUIDE_HEADING = "**Marking guide.**"
NAME_IN_INTRODUCTION = re.compile(r"\A# (\S+)\n\nThere (?:is|are) ")
SETUP = "import numpy as np\n\nimport coursekit as ck"
INTRODUCTION = """\
# {name}

There {are} {count}, worth {points:g} points in all. Put your id between the quotes below, and run
that cell first. Write each answer in the cell under its question. You may add cells of your own.
Where a check follows, it gives the verdict that grading will give. Before you hand in this file,
choose **Kernel ▸ Restart Kernel and Run All Cells**, and save."""

OWN_DATA_NOTE = """\
The answer cell shows simulated data and priors that are yours alone. The check runs your function
on those and on other data sets, so it must work from its arguments."""


def make_question(exercise: Exercise, definition: str = "") -> AssignedQuestion:
    """Return the question that is released for an exercise.

    A private problem needs `definition`, the source of the cell that defines it.
    """
    student = ", student=STUDENT_ID" if exercise.kind in KINDS_WITH_OWN_DATA else ""
    check = f'ck.check("{exercise.id}", {exercise.name}{student})'
    if exercise.id not in catalogue() and not definition:  # a self-check needs the solution
        check = "# This answer is checked after you hand it in."
    prompt, starter = exercise.prompt, exercise.starter
    if exercise.kind == "problem":
        prompt, starter = f"{prompt}\n\n{OWN_DATA_NOTE}", _with_own_data(exercise, starter)
    return AssignedQuestion(
        id=exercise.id,
        name=exercise.name,
        kind=exercise.kind,
        points=exercise.points,
        title=exercise.title,
        prompt=f"{prompt}\n\n{_points_line(exercise.points)}",
        starter=starter,
        check="" if exercise.kind == "written" else check,
        definition=definition,
    )


def with_points(
    question: AssignedQuestion, points: float, dropped: bool = False
) -> AssignedQuestion:
    """Return the question with other points, which the last line of its prompt states."""
    prompt = question.prompt.rpartition("\n\n")[0]
    line = (
        "*This question has been dropped, and is not marked.*" if dropped else _points_line(points)
    )
    return replace(question, points=points, dropped=dropped, prompt=f"{prompt}\n\n{line}")


def _points_line(points: float) -> str:
    return f"*{counted(points, 'point')}*"


def solution_cell(exercise: Exercise) -> str:
    """Return the source of the answer cell in the instructor's copy."""
    if exercise.kind == "data":
        return f'data = ck.my_data("{exercise.id}", STUDENT_ID)\n{exercise.solution}'
    if exercise.kind == "problem":
        return _with_own_data(exercise, exercise.solution or exercise.starter)
    return exercise.solution


def _with_own_data(problem: Exercise, code: str) -> str:
    """Return `code`, preceded by lines that load and print the student's data."""
    return f'own_data = ck.my_data("{problem.id}", STUDENT_ID)\nprint(own_data)\n\n\n{code}'


def introduction(name: str, questions: list[AssignedQuestion]) -> str:
    """Return the text of the notebook's first cell."""
    return INTRODUCTION.format(
        name=name,
        are="is" if len(questions) == 1 else "are",
        count=counted(len(questions), "question"),
        points=sum(each.points for each in questions),
    )


def build_notebook(
    name: str,
    questions: list[AssignedQuestion],
    student: str = "",
    work: dict[str, list[str]] | None = None,
    guides: dict[str, Exercise] | None = None,
) -> Any:
    """Return a notebook of the questions, including their hidden checks.

    `work` has the code cells for each question id, and under "" those above the first question. A
    question with no work gets its starter. With `guides`, the marking guides are included.
    """
    work = work or {}
    student_literal = repr(student) if student else '""'
    cells = [
        _nbgrader_cell("introduction", introduction(name, questions), markdown=True),
        _nbgrader_cell("student-id", f"STUDENT_ID = {student_literal}", solution=True),
        _nbgrader_cell("setup", SETUP),
        *(
            _collapsed_cell(f"{each.id}_definition", each.definition)
            for each in questions
            if each.definition
        ),
        *map(new_code_cell, work.get("", [])),
    ]
    for each in questions:
        *before, last = work.get(each.id) or [each.starter]
        cells.append(_nbgrader_cell(f"{each.id}_prompt", each.prompt, markdown=True))
        cells += map(new_code_cell, before)
        if each.kind != "written":
            cells.append(_nbgrader_cell(f"{each.id}_answer", last, solution=True))
            cells.append(
                _nbgrader_cell(each.id, _with_hidden_check(name, each), points=each.points)
            )
            continue
        cells.append(_nbgrader_cell(each.id, last, solution=True, points=each.points))
        if guides and isinstance(exercise := guides[each.id], Written):
            points = "".join(f"\n- {point}" for point in exercise.guide)
            cells.append(new_markdown_cell(f"{GUIDE_HEADING} A full answer says that:\n{points}"))
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    metadata = {"kernelspec": kernel, "language_info": {"name": "python"}}
    return new_notebook(
        cells=cells, metadata=metadata | {"coursekit": {"format": 1, "assignment": name}}
    )


def add_install_cell(notebook: Any, pip_address: str) -> None:
    """Insert, as the first cell, one that installs coursekit if it is missing."""
    notebook.cells.insert(0, nbformat.from_dict(install_cell(pip_address)))


def copy_install_cell(earlier: Path, *notebooks: Any) -> None:
    """Give the notebooks the install cell of an earlier release, if that has one."""
    cells = nbformat.read(earlier, 4).cells if earlier.exists() else []
    if cells and without_installing(cells[0].source) != cells[0].source:
        for notebook in notebooks:
            notebook.cells.insert(0, cells[0])


def show_verdicts(notebook: Any, verdicts: dict[str, Verdict]) -> Any:
    """Return the notebook with each verdict added as its cell's output, for nbgrader's page."""
    for cell in notebook.cells:
        if verdict := verdicts.get(cell.metadata.get("nbgrader", {}).get("grade_id")):
            lines = [textwrap.fill(line, 100) for line in verdict.message.splitlines()]
            text = "\n".join([f"{verdict.status.upper()}:", *lines])
            cell.outputs = [new_output("stream", name="stdout", text=text)]
    return notebook


def as_text(notebook: Any) -> str:
    """Return the content of the notebook's .ipynb file."""
    return str(nbformat.writes(notebook)) + "\n"


def _with_hidden_check(assignment: str, question: AssignedQuestion) -> str:
    """Return the source of a question's test cell: the self-check, then the hidden check.

    The hidden check is an assert, because nbgrader gives full marks to any cell that raises no
    error.
    """
    lines = [f'assert ck.check("{question.id}", {question.name}, student=STUDENT_ID).passed']
    if question.id not in catalogue():
        # Relative to the course folder, since copies of this cell are at different depths.
        path = f"{PRIVATE}/assignments/{assignment}/private.py"
        student = ", STUDENT_ID" if question.kind == "problem" else ""
        lines = [
            "from coursekit.classroom.course import exercises",
            f'assert exercises("{path}")["{question.id}"].check({question.name}{student}).passed',
        ]
    return "\n".join([question.check, BEGIN_HIDDEN, *lines, END_HIDDEN])


def _collapsed_cell(name: str, source: str) -> Any:
    """Return a locked cell of which JupyterLab shows only the first line."""
    cell = _nbgrader_cell(name, source)
    cell.metadata["jupyter"] = {"source_hidden": True}
    return cell


def _nbgrader_cell(
    name: str,
    source: str,
    *,
    markdown: bool = False,
    solution: bool = False,
    points: float | None = None,
) -> Any:
    """Return a cell with nbgrader's metadata. Only a `solution` cell can be edited."""
    fields: dict[str, Any] = {"grade_id": name, "grade": points is not None, "solution": solution}
    fields |= {"locked": not solution, "task": False, "schema_version": 3}
    fields |= {} if points is None else {"points": points}
    metadata = {"nbgrader": fields, "deletable": False} | ({} if solution else {"editable": False})
    return (new_markdown_cell if markdown else new_code_cell)(
        source, id=name[-64:], metadata=metadata
    )
