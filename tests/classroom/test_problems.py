"""A private problem, from the guide's example to the marks."""

import re
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient

import coursekit as ck
from coursekit.classroom.assign import self_check
from coursekit.classroom.course import Assignment, exercises
from coursekit.classroom.execute.answer_checker import as_verdict, check_answer
from coursekit.classroom.execute.steps import CheckAnswer
from coursekit.classroom.execute.supervisor import Supervisor
from coursekit.classroom.execute.verdicts import plan_steps
from coursekit.classroom.store import notebooks
from coursekit.classroom.store.results import load_results
from coursekit.classroom.submissions.repair import read_cells, repair
from coursekit.exercises import Problem
from tests.classroom.hand_ins import Paper, coursekit, feedback, marks, report

GUIDE = (Path(__file__).parents[2] / "docs" / "writing-exercises.md").read_text(encoding="utf-8")
LOG_ODDS, *_, WAITS = re.findall(r"(?s)```python\n(.*?)```", GUIDE)
RIGHT = """\
def sample_waits(waits, m, s, draws, rng):
    def log_posterior(u):
        return len(waits) * u - np.exp(u) * waits.sum() - (u - m) ** 2 / (2 * s**2)

    u, chain = m, []
    for _ in range(draws + 200):
        proposal = u + 0.8 * rng.normal()
        if np.log(rng.random()) < log_posterior(proposal) - log_posterior(u):
            u = proposal
        chain.append(np.exp(u))
    return {"rate": chain[200:]}"""
NO_JACOBIAN = RIGHT.replace("len(waits) * u", "(len(waits) - 1) * u")
SOLVED = f"SOLUTION = '''{RIGHT}'''\n" + WAITS.replace('"waits", ', '"waits", SOLUTION, ')


def private(folder, text):
    (folder / "mine.py").write_text(text, encoding="utf-8")
    return folder / "mine.py"


def assign(folder, text, *words):
    return coursekit(
        "assign", "hw1", "--course", folder / "c", "--private", private(folder, text), *words
    )


def test_the_guides_problem_is_self_checked_and_graded_alike(tmp_path, capsys):
    course = tmp_path / "c"
    assert assign(tmp_path, WAITS) == 0
    told = capsys.readouterr().out
    assert "nothing shows that waits can be passed" in told and "draws of rate" in told
    (tmp_path / "mine.py").unlink()

    clashing = "simulate = log_posterior = None\nprint(ck.my_data('waits', STUDENT_ID))\n"
    Paper(course, "s001").answer("waits", clashing + RIGHT).save(tmp_path / "in" / "a.ipynb")
    wrong = Paper(course, "s002").put("waits_answer", clashing + NO_JACOBIAN)
    notebook = nbformat.reads(wrong.text(), 4)
    eased = "".join(wrong.cells[wrong.index("waits_definition")]["source"]).replace("- 1)", "- 2)")
    wrong.put("waits_definition", eased).save(tmp_path / "in" / "b.ipynb")
    Paper(course, "s003").strip().save(tmp_path / "in" / "c.ipynb")
    assert coursekit("grade", "hw1", tmp_path / "in", "--course", course) == 0
    assert [row["waits"] for row in marks(course).values()] == ["5", "0", "not attempted"]
    assert "did not finish" not in feedback(course, "s001")
    assert "your own data" in feedback(course, "s002") and "<img" in feedback(course, "s002")
    assert re.search("gets .*rate.* wrong", report(course))

    NotebookClient(notebook, timeout=120).execute(cwd=tmp_path / "in")
    assignment = Assignment(course, "hw1")
    message = load_results(assignment)["s002"].verdicts["waits"].message
    assert notebook.cells[-1].outputs[0].data["text/plain"] == f"✗ Not yet. {message}"
    assert assignment.read("assignment")["format"] == 2


def test_the_release_holds_nothing_else_of_the_file(tmp_path):
    text = LOG_ODDS.replace("EXERCISES", "OTHERS") + "ANSWERS = 'secret'\n" + SOLVED
    text = text.replace("m, s):\n", 'm, s):\n    """A secret."""\n    # Another secret.\n')
    text = text.replace("points=5", "worked='secret algebra'") + "EXERCISES += OTHERS"
    assert assign(tmp_path, text, "--exercises", "waits") == 0
    release = (tmp_path / "c" / "release" / "hw1" / "hw1.ipynb").read_text()
    assert "def simulate" in release and "ck.my_data" in release
    assert not re.search("secret|odds|proposal|SOLUTION", release)
    assert "proposal" in (tmp_path / "c" / "source" / "hw1" / "hw1.ipynb").read_text()


def test_the_self_check_takes_along_the_helpers_that_it_needs(tmp_path):
    helpers = (
        "from functools import partial, reduce\n"
        "SIZES = {}\nSIZES['waits'] = 4\nSIZES.update(spare=2)\nrate = 'unused'\n"
        "def size(): return sum(SIZES[name] for name in SIZES)\n"
    )
    text = helpers + WAITS.replace("random(5)", "random(size())")
    file = private(tmp_path, text.replace("data=simulate", "data=partial(simulate)"))
    problem = exercises(file)["waits"]
    cell = self_check.definition_cell(problem, file, [problem])
    assert not re.search("unused|reduce", cell)
    exec(cell.replace("@include", ""), names := {})
    assert len(names["_problem"]().data_for("s001")["waits"]) == 6


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (WAITS.replace("waits.sum()", "waits"), "forget to sum"),
        (
            WAITS.replace("points=5", "vectorized=True").replace(
                "rate * waits.sum()", "rate * waits"
            ),
            "ValueError",
        ),
        (WAITS.replace('{"rate": (0', '{"rates": (0'), "bounds for 'rates'"),
        (WAITS.replace("rng.random(5)", "np.random.random(5)"), "the same data"),
        (WAITS.replace("(rng):\n", "(rng):\n    rng = np.random.default_rng(1)\n"), "two students"),
        (WAITS.replace('"waits", prompt', '"wai" + "ts", prompt'), "Write it out"),
        ("from math import *\n" + WAITS.replace("round(0.4", "round(e"), "import *"),
        (SOLVED.replace("random(5)", "random(5 + 0 * len(SOLUTION))"), "would give away"),
        (SOLVED.replace("len(waits) * u", "0"), "solution of waits comes out as wrong"),
    ],
    ids=range(9),
)
def test_a_faulty_problem_is_never_released(tmp_path, capsys, text, message):
    assert assign(tmp_path, text) == 1
    assert message in capsys.readouterr().err and not (tmp_path / "c").exists()


def test_an_assignment_with_no_problem_keeps_the_first_format(tmp_path):
    assignment = Assignment(tmp_path, "hw1")
    questions = [notebooks.make_question(exercises()["leapfrog"])]
    assignment.save_questions(questions)
    record = assignment.read("assignment")
    assert record["format"] == 1 and "definition" not in record["questions"][0]
    assert assignment.questions() == questions


def test_grading_outwaits_a_sampler_that_was_in_time_for_its_self_check(tmp_path):
    questions = [notebooks.make_question(exercises(private(tmp_path, WAITS))["waits"])]
    work = repair(read_cells(notebooks.build_notebook("hw1", questions)), "hw1", questions)
    limits = {type(step): Supervisor()._time_limit(step) for step in plan_steps(work, questions)}
    runs = 4 * Problem.run_seconds
    assert limits.pop(CheckAnswer) > 2 * runs and min(limits.values()) > runs


def test_building_on_the_librarys_samplers_is_not_flagged(tmp_path):
    problem = exercises(private(tmp_path, WAITS.replace("points=5", "draws=2000, ess=100")))[
        "waits"
    ]

    def sample_waits(waits, m, s, draws, rng):
        kernel = ck.Metropolis(problem.target({"waits": waits, "m": m, "s": s}))
        return ck.sample(kernel, {"rate": 1.0}, draws=draws, warmup=300, chains=1, seed=rng)

    verdict = as_verdict(check_answer(problem, sample_waits, "s001"), problem, sample_waits)
    assert verdict.status == "passed" and not verdict.borrowed


def test_a_problem_of_the_bank_shows_and_checks_a_students_own_data(capsys):
    problem = exercises()["ozone-sampler"]
    question = notebooks.make_question(problem)
    names = {"ck": ck, "np": np, "STUDENT_ID": "s001"}
    exec(question.starter, names)
    assert str(problem.data_for("s001")) in capsys.readouterr().out
    assert eval(question.check, names).status == "not attempted"

    def all_but_their_own(*arguments):
        if str(arguments[:-2]) != str(tuple(names["own_data"].values())):
            return problem.build()(*arguments)

    names[problem.name] = all_but_their_own
    assert "On your own data" in eval(question.check, names).message
