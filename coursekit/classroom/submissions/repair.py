"""Sort a hand-in's cells by question, and repair any damage to the notebook's structure.

Cells are recognised mainly by their content, since their metadata may be lost. All of the student's
code is kept, in its order. The checks always come from the stored questions.
"""

import re
from dataclasses import dataclass, field
from textwrap import dedent
from typing import Any, NamedTuple

from coursekit.classroom.course import AssignedQuestion
from coursekit.classroom.store.notebooks import GUIDE_HEADING, SETUP, introduction
from coursekit.classroom.submissions.cell_source import (
    defined_names,
    ends_in_return,
    parse,
    string_assignment,
    without_magics,
)
from coursekit.student.install_cell import without_installing

ID_LINE = re.compile(r"(?m)^[ \t]*STUDENT_ID[ \t]*=(?!=)(.*)$")


class NotebookCell(NamedTuple):
    """A cell as it was handed in. `label` is nbgrader's `grade_id`, or "" if it has none."""

    source: str
    is_code: bool
    label: str


class StudentCell(NamedTuple):
    """A cell of the student's code, with its question's id, or "" above the first question.

    With `is_check`, it has no source and only marks the position of that question's self-check.
    """

    question: str
    source: str
    is_answer: bool
    is_check: bool = False


@dataclass
class StudentWork:
    """A repaired hand-in: its code cells, each question's prose, and the repairs made."""

    cells: list[StudentCell] = field(default_factory=list)
    prose: dict[str, str] = field(default_factory=dict)
    repairs: list[str] = field(default_factory=list)

    def add_prose(self, question: str, text: str) -> None:
        """Append text that the student wrote under a question."""
        self.prose[question] = f"{self.prose.get(question, '')}\n{text}".strip()

    def by_question(self) -> dict[str, list[str]]:
        """Return the source of the code cells, by question id."""
        found: dict[str, list[str]] = {}
        for cell in self.cells:
            if not cell.is_check:
                found.setdefault(cell.question, []).append(cell.source)
        return found


def read_cells(notebook: Any) -> list[NotebookCell]:
    """Return the cells of a notebook's JSON, without outputs and without the install cell."""
    cells = []
    for cell in notebook["cells"]:
        whole = "".join(cell["source"]).replace("\r\n", "\n").encode(errors="replace").decode()
        source = without_installing(whole)
        label = str((cell.get("metadata") or {}).get("nbgrader", {}).get("grade_id", ""))
        if source == whole or source.strip():
            cells.append(NotebookCell(source, cell["cell_type"] == "code", label))
    return cells


def read_typed_id(cells: list[NotebookCell]) -> str:
    """Return the last non-empty value typed for STUDENT_ID, however it was quoted."""
    typed = [text for cell in cells for text in ID_LINE.findall(cell.source)]
    quoted = r"""(?:str\()?(?:["'“‘]+(.*?)["'”’]|([^\s#;)"']*))"""
    found = ["".join(re.findall(quoted, text.strip())[0]).strip("\"' ") for text in typed]
    return next(filter(None, reversed(found)), "")


def repair(
    cells: list[NotebookCell], assignment: str, questions: list[AssignedQuestion]
) -> StudentWork:
    """Return the student's cells sorted by question, with notes on what had to be repaired."""
    cells = [_corrected(cell, questions) for cell in cells]
    work, current, intact_checks = StudentWork(), "", set()
    released_text = {
        SETUP,
        introduction(assignment, questions),
        "",
        *(q.definition for q in questions),
    }
    starters = {q.starter for q in questions}
    edited_code = [c.source for c in cells if c.is_code and c.source.strip() not in starters]
    answered = set().union(*(defined_names(dedent(source)) for source in edited_code))
    for source, is_code, label in cells:
        text = source.strip()
        labelled = next((q for q in questions if label in (q.id, f"{q.id}_answer")), None)
        if not is_code and (prompted := [q for q in questions if _is_prompt(text, label, q)]):
            current = prompted[0].id
            added = [line for line in text.splitlines() if line not in prompted[0].prompt]
            work.add_prose(current, "\n".join(added))
        elif text in released_text or text.startswith(GUIDE_HEADING):
            continue
        elif checked := [q.id for q in questions if text.split("\n### BEGIN")[0] == q.check]:
            intact_checks |= set(checked)
            if is_code and text.startswith("ck.check("):  # a private answer has only a comment
                work.cells.append(StudentCell(checked[0], "", is_answer=False, is_check=True))
        else:
            code = _remove_magics(ID_LINE.sub("", source), work) if is_code else source
            # Jupyter never runs a Markdown or raw cell, so it counts only as a last resort.
            names = defined_names(dedent(code)) - (set() if is_code else answered)
            current = labelled.id if labelled else current
            answers = _answer_cells(
                dedent(code), [q for q in questions if q.name in names], current
            )
            current = answers[0].question if answers else current
            if is_code or answers:
                _add_cell(work, StudentCell(current, code, bool(answers)))
                work.cells += answers[1:]
            else:
                work.add_prose(current, text)
    if not any(cell.label for cell in cells):
        work.repairs.append("The cell metadata was lost, so the answers were found by their names.")
    for each in questions:
        _finish_question(work, each, cells, each.id in intact_checks)
    return work


def _corrected(cell: NotebookCell, questions: list[AssignedQuestion]) -> NotebookCell:
    """Return a cell with the present wording of any prompt or starter that it has in an old one."""
    source = cell.source
    for question in questions:
        if cell.label and cell.label.rpartition("_")[0] != question.id != cell.label:
            continue
        for old, new in question.corrections:
            if source.strip() == old.strip():
                source = new
            elif not cell.is_code and old in source and new not in source:
                source = source.replace(old, new)
    return cell._replace(source=source)


def _is_prompt(text: str, label: str, question: AssignedQuestion) -> bool:
    """Return whether a cell is a question's prompt, by its label or by its first characters."""
    return label == f"{question.id}_prompt" or text.startswith(question.prompt[:120])


def _remove_magics(source: str, work: StudentWork) -> str:
    """Return the source as plain Python, and record a repair if that changed it."""
    plain = without_magics(source)
    if plain not in (source, source.lstrip("\n")):
        work.repairs.append("Lines for IPython, such as %pip or %%time, were switched off.")
    return plain


def _answer_cells(
    code: str, named: list[AssignedQuestion], current_question: str
) -> list[StudentCell]:
    """Return a StudentCell for each question in `named` that the code answers.

    The caller files the code under the first, which is the current question if possible. Outside
    its own question, the name of a written answer counts only if it is assigned a string.
    """
    answers = []
    for question in sorted(named, key=lambda q: (q.kind == "written", q.id != current_question)):
        if question.kind != "written":
            answers.append(StudentCell(question.id, "# Answered in a cell above.", True))
        elif (text := string_assignment(question.name, code)) or question.id == current_question:
            answers.append(StudentCell(question.id, text or code, True))
    return answers


def _add_cell(work: StudentWork, cell: StudentCell) -> None:
    """Append a cell to the work. An indented cell is joined to the one above, or dedented."""
    if not cell.source.strip():
        return
    if not re.match(r"\n*[ \t]+\S", cell.source):
        work.cells.append(cell)
        return
    above = [number for number, each in enumerate(work.cells) if not each.is_check]
    if above and not cell.is_answer:
        last = work.cells[above[-1]]
        joined = f"{last.source.rstrip()}\n{cell.source}"
        if last.question == cell.question and parse(joined) and not ends_in_return(last.source):
            work.cells[above[-1]] = last._replace(source=joined)
            work.repairs.append(f"{last.question or 'The top'}: a split cell was joined again.")
            return
    work.cells.append(cell._replace(source=dedent(cell.source)))


def _finish_question(
    work: StudentWork, question: AssignedQuestion, cells: list[NotebookCell], has_check: bool
) -> None:
    """Drop any starter that would overwrite the answer, record repairs, and gather the prose."""
    question_cells = [
        cell for cell in work.cells if cell.question == question.id and not cell.is_check
    ]
    starters = [cell for cell in question_cells if cell.source.strip() == question.starter]
    answers = [cell for cell in question_cells if cell.is_answer and cell not in starters]
    if answers:  # a starter above the answer stays, since it may fetch the student's data
        first = work.cells.index(answers[0])
        work.cells[first:] = [cell for cell in work.cells[first:] if cell not in starters]
    label = question.id if question.kind == "written" else f"{question.id}_answer"
    copies = [cell for cell in cells if cell.label == label]
    if len(copies) > 1 or len(answers) + len(starters) > 1:
        what = "the answer cell was copied or split. All was run, and the last real answer counts"
        work.repairs.append(f"{question.id}: {what}.")
    elif any(cell.label for cell in cells) and not any(cell.is_code for cell in copies):
        work.repairs.append(f"{question.id}: the answer cell was gone, so it was sought by name.")
    if question.check and not has_check:
        work.repairs.append(f"{question.id}: the check was deleted or edited, and was put back.")
    if question.kind == "written":
        texts = [_written_text(cell.source) for cell in question_cells if cell not in starters]
        work.prose[question.id] = "\n".join([*texts, work.prose.get(question.id, "")]).strip()


def _written_text(source: str) -> str:
    """Return the string that a cell assigns, or the whole cell if it does anything else."""
    # The text is taken as it was typed. Python would read LaTeX's \frac as an escape.
    literal = re.fullmatch(r"""(?s)\s*\w+ *= *r?("{3}|'{3}|"|')(.*)\1\s*""", source)
    lines = (literal[2] if literal else source).strip().splitlines()
    return "\n".join(map(str.strip, lines))
