"""Flag answers that the instructor should review. A flag is not proof, and changes no mark."""

import ast
import re
from collections.abc import Iterator
from difflib import SequenceMatcher
from functools import cache

from coursekit.classroom.report.marksheet import StudentMarks
from coursekit.classroom.submissions.cell_source import names_bound_by, parse
from coursekit.exercises.catalogue import catalogue
from coursekit.exercises.exercise import Exercise
from coursekit.exercises.kinds.answers import Number, Written

# Two people who work from one formula often write the same short function. They seldom write the
# same long one, and also invent the same names for its variables.
MIN_TOKENS = 35
MIN_INVENTED_NAMES = 2
MIN_QUOTED_WORDS = 20


def find_flags(row: StudentMarks) -> Iterator[tuple[str, str]]:
    """Yield the question id and the reason for each flag on one student's answers."""
    if (graded := row.graded) is None:
        return
    cells = [source for sources in graded.code.values() for source in sources]
    statements = [each for tree in filter(None, map(parse, cells)) for each in tree.body]
    for question, verdict in graded.verdicts.items():
        exercise = catalogue().get(question)
        if verdict.borrowed:
            yield question, "It calls coursekit's own solution or sampler."
        if isinstance(exercise, Written) and quotes_solution(exercise, verdict.message):
            yield question, "It repeats the published answer word for word."
        if exercise and verdict.status == "passed":
            if copies_solution(exercise, statements):
                yield question, "It is the published solution word for word."
            if _requires_sampling(exercise) and depends_on_exact(exercise.name, statements):
                yield question, "It takes its numbers from a model's .exact, and was to sample."
        if question in graded.rewritten and question in row.marks and row.marks[question].by_hand:
            yield question, "Its mark by hand may be for an earlier answer."


def quotes_solution(exercise: Written, text: str) -> bool:
    """Return whether the text shares a long run of words with the published answer."""
    published, written = (re.findall(r"\w+", each.casefold()) for each in (exercise.build(), text))
    return (
        SequenceMatcher(None, published, written, False).find_longest_match().size
        >= MIN_QUOTED_WORDS
    )


def copies_solution(exercise: Exercise, statements: list[ast.stmt]) -> bool:
    """Return whether the code has every statement of a long solution, ignoring layout."""
    solution = _distinctive_statements(exercise)
    return bool(solution) and solution <= set(map(_normalised, statements))


@cache
def _distinctive_statements(exercise: Exercise) -> set[str]:
    """Return the solution's statements, or none if a student might well write the same alone."""
    solution = ast.parse(exercise.solution)
    starter = re.sub(r'(?s)""".*?"""', '""', exercise.starter)  # a docstring gives no code
    given = " ".join([starter, *re.findall(r"`([^`]*)`", exercise.prompt)])
    name_nodes = [node for node in ast.walk(solution) if isinstance(node, ast.Name)]
    invented = (
        set().union(*map(names_bound_by, name_nodes)) - set(re.findall(r"\w+", given)) - {"_"}
    )
    length = _count_tokens(solution) - _count_tokens(ast.parse(starter))
    if exercise.kind == "bug" or length < MIN_TOKENS or len(invented) < MIN_INVENTED_NAMES:
        return set()
    return set(map(_normalised, solution.body))


def _count_tokens(tree: ast.AST) -> int:
    return len(re.findall(r"\w+|\S", ast.unparse(tree)))


def _normalised(statement: ast.stmt) -> str:
    """Return a statement in a standard layout. For a function, return its body's code alone."""
    parts: list[ast.stmt] = [statement]
    if isinstance(statement, ast.FunctionDef):
        parts = statement.body[1:] if ast.get_docstring(statement) else statement.body
    try:
        return "\n".join(map(ast.unparse, parts))
    except RecursionError:
        return ""


def _requires_sampling(exercise: Exercise) -> bool:
    """Return whether the exercise asks for an estimate from draws, and not an exact value."""
    return exercise.kind == "problem" or (isinstance(exercise, Number) and bool(exercise.exact))


def depends_on_exact(answer: str, statements: list[ast.stmt]) -> bool:
    """Return whether the variable `answer` is computed from an `.exact`, directly or not.

    Comparing an answer with `.exact`, as the lessons do, does not count.
    """
    exact_names: set[str] = set()
    for statement in statements:
        reads_exact = any(_reads_exact(node, exact_names) for node in ast.walk(statement))
        if reads_exact:
            exact_names |= names_bound_by(statement)
        else:
            exact_names -= names_bound_by(statement)
    return answer in exact_names


def _reads_exact(node: ast.AST, exact_names: set[str]) -> bool:
    """Return whether a node reads an `.exact`, or a variable that was computed from one."""
    match node:
        case ast.Attribute(attr="exact"):
            return True
        case ast.Call(func=ast.Name(id="getattr"), args=[_, ast.Constant(value="exact"), *_]):
            return True
        case ast.Name(id=name, ctx=ast.Load()):
            return name in exact_names
    return False
