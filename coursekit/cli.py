"""The `coursekit` command: parse the arguments, and call the function that does the work."""

import argparse
import io
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from coursekit import __version__
from coursekit.classroom.course import Assignment
from coursekit.classroom.mark import open_marking
from coursekit.exercises.catalogue import listing
from coursekit.student.folder import update_folder
from coursekit.student.lab import open_lab
from coursekit.student.messages import CommandError

DEFAULT_FOLDER = "mcmc-course"
MANY: dict[str, Any] = {"nargs": "+", "action": "extend", "default": []}
"""The settings of a flag that takes a list."""


def path(text: str) -> Path:
    """Return the argument as a path, expanding ~ for shells that do not."""
    return Path(text).expanduser()


def positive(text: str) -> float:
    """Return the argument as a positive number. argparse shows this name in its error message."""
    if not 0 < float(text) < 1e9:
        raise ValueError(text)
    return float(text)


def named_number(text: str) -> tuple[str, float]:
    """Return NAME=NUMBER as a pair. A name alone has the number 1."""
    name, _, number = text.partition("=")
    return name, positive(number.removesuffix("%")) if number else 1.0


def build_parser() -> argparse.ArgumentParser:
    """Return the parser for all the commands."""
    parser = argparse.ArgumentParser(
        prog="coursekit", description="A course in Markov chain Monte Carlo, in JupyterLab."
    )
    parser.add_argument("--version", action="version", version=f"coursekit {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    def add_command(name: str, summary: str) -> argparse.ArgumentParser:
        jupyter_note = "Other flags go to JupyterLab, for example --no-browser or --port 8890."
        epilog = jupyter_note if name in ("lab", "mark") else None
        return commands.add_parser(
            name, help=summary, description=summary, epilog=epilog, allow_abbrev=False
        )

    lab = add_command("lab", "copy the lessons to your folder and open them")
    init = add_command("init", "only copy or update the lessons")
    for each in (lab, init):
        help_text = f"your own folder for the lessons (default: ./{DEFAULT_FOLDER})"
        each.add_argument(
            "folder", nargs="?", default=DEFAULT_FOLDER, type=path, metavar="DIR", help=help_text
        )
        each.add_argument(
            "--edition",
            metavar="SOURCE",
            help="use your instructor's own lessons, from this folder or zip. Your folder "
            "remembers it, until you give another or the word none",
        )
    add_command("exercises", "list the exercises")

    assign = add_command("assign", "make an assignment from exercises")
    grade = add_command("grade", "grade hand-ins, and write marks, feedback and a class report")
    mark = add_command("mark", "mark written answers in nbgrader's page, then update the marks")
    gradescope = add_command("gradescope", "write an autograder zip for Gradescope")
    exam = add_command("exam", "write exam papers and their marking schemes")
    exam.add_argument("name", help="the exam's name, such as final")
    answers = add_command("export-answers", "write the written answers to a workbook, to mark")
    marks = add_command("import-marks", "enter the marks from those workbooks")
    term = add_command("term", "combine the assignments' marks, and write the file to upload")
    next_year = add_command("next-year", "copy the assignments to a new course, with no students")
    for each in (assign, grade, mark, gradescope, answers, marks):
        each.add_argument("name", help="the assignment's name, such as hw1")
    for each in (assign, grade, mark, gradescope, answers, marks, term, next_year, exam):
        each.add_argument(
            "--course", type=path, required=True, metavar="DIR", help="your course folder"
        )
    assign.add_argument(
        "--exercises",
        metavar="ID",
        help="ids, as `coursekit exercises` lists them",
        **MANY,
    )
    assign.add_argument(
        "--private", type=path, metavar="FILE", help="a Python file of your own exercises"
    )
    assign.add_argument(
        "--parts", action="store_true", help="set the parts of each problem for marks too"
    )
    assign.add_argument(
        "--replace", action="store_true", help="change an assignment; a graded one is regraded"
    )
    assign.add_argument(
        "--points", type=named_number, metavar="ID=N", help="other points for questions", **MANY
    )
    assign.add_argument("--drop", metavar="ID", help="questions that are not to count", **MANY)
    answers.add_argument("workbook", type=path, metavar="FILE", help="a new .xlsx file")
    answers.add_argument("--questions", metavar="ID", help="only these questions", **MANY)
    answers.add_argument("--anonymous", action="store_true", help="leave out ids and names")
    marks.add_argument("workbooks", nargs="+", type=path, metavar="FILE", help="marked workbooks")
    marks.add_argument(
        "--overwrite", action="store_true", help="replace marks that were given since the export"
    )
    term.add_argument(
        "--weights",
        type=named_number,
        metavar="NAME=N",
        help="the assignments that count (default: every graded one, with equal weights)",
        **MANY,
    )
    term.add_argument(
        "--drop-lowest", type=int, default=0, metavar="N", help="leave out each student's N lowest"
    )
    term.add_argument("--keep", metavar="NAME", help="assignments that are never dropped", **MANY)
    term.add_argument(
        "--roster", type=path, metavar="FILE", help="your platform's gradebook export"
    )
    term.add_argument(
        "--column", default="Term", metavar="TITLE", help="the platform's column (default: Term)"
    )
    next_year.add_argument("folder", type=path, metavar="NEW", help="next year's course folder")
    for each in (lab, init, assign):
        help_text = (
            "add a first cell that installs coursekit, where it is missing, from this git URL"
        )
        if each is not assign:
            help_text += ". The folder remembers it, until you give another or the word none"
        each.add_argument("--install-from", metavar="URL", help=help_text)
    grade.add_argument(
        "submissions",
        nargs="?",
        type=path,
        help="a folder or zip; leave it out to update the marks only",
    )
    grade.add_argument(
        "--roster",
        type=path,
        metavar="FILE",
        help="your platform's export, or a table of ids and names",
    )
    grade.add_argument("--workers", type=positive, metavar="N", help="default: one for each core")
    for each in (grade, gradescope):
        each.add_argument(
            "--seconds",
            type=positive,
            default=60.0 if each is gradescope else None,
            help="limit for a cell; a check gets three times this (default: 60)",
        )
    grade.add_argument(
        "--gigabytes",
        type=positive,
        help="limit on memory (default: 2). Both limits are remembered",
    )
    grade.add_argument(
        "--again", action="store_true", help="also rerun hand-ins that have not changed"
    )
    gradescope.add_argument(
        "--minutes", type=positive, default=10.0, help="the timeout set on Gradescope (default: 10)"
    )
    gradescope.add_argument(
        "--gigabytes", type=positive, default=0.75, help="the memory set there (default: 0.75)"
    )
    gradescope.add_argument(
        "--packages",
        metavar="NAME",
        help="more packages to install there, at the versions that you have",
        **MANY,
    )

    exam.add_argument("--minutes", type=int, default=120, help="the time allowed (default: 120)")
    exam.add_argument("--versions", type=int, default=1, help="how many papers (default: 1)")
    exam.add_argument(
        "--seed", required=True, metavar="WORD", help="a secret, which decides the papers"
    )
    exam.add_argument(
        "--questions",
        metavar="ID",
        help="families that the paper must have",
        **MANY,
    )
    exam.add_argument(
        "--private", type=path, metavar="FILE", help="your own families: a Python file, or a folder"
    )

    export = add_command("export", "run the lessons and write them as web pages")
    export.add_argument("folder", type=path, metavar="DIR", help="where the pages go")
    slides = add_command("slides", "build the lectures: web pages, PDF handouts and figures")
    slides.add_argument("folder", type=path, metavar="DIR", help="where they go")
    slides.add_argument(
        "--sources",
        type=path,
        metavar="DIR",
        help="build from your own copy of the decks, which is made there if need be",
    )
    for each, help_text in [
        (assign, "every exercise of these lessons"),
        (exam, "the lessons to examine"),
        (export, "only these lessons"),
        (slides, "only the decks of these lessons"),
    ]:
        each.add_argument(
            "--lessons",
            type=int,
            metavar="N",
            help=help_text,
            **MANY,
        )
    return parser


def split_jupyter_flags(words: Sequence[str]) -> tuple[list[str], list[str]]:
    """Return coursekit's arguments and JupyterLab's flags, as two lists.

    A flag's value stays with the flag, so the 8890 in `--port 8890` is not taken for a folder.
    """
    own_arguments: list[str] = []
    jupyter_flags: list[str] = []
    for previous, word in zip(["", *words], words, strict=False):
        if word == "--":
            continue
        if _is_jupyter_flag(word) or (not word.startswith("-") and _takes_value(previous)):
            jupyter_flags.append(word)
        else:
            own_arguments.append(word)
    return own_arguments, jupyter_flags


def _is_jupyter_flag(word: str) -> bool:
    own_flags = ("--", "-h", "--help", "--course", "--install-from", "--edition")
    return word.startswith("-") and word.split("=")[0] not in own_flags


def _takes_value(word: str) -> bool:
    """Return whether `word` is a JupyterLab flag whose value is the next argument."""
    if not _is_jupyter_flag(word) or "=" in word:
        return False
    from jupyterlab.labapp import LabApp

    return word.lstrip("-") not in LabApp.flags


def run(arguments: argparse.Namespace, flags: list[str]) -> list[str]:
    """Run a command, and return the lines to print.

    Slow imports are made only by the commands that need them.
    """
    if arguments.command == "exercises":
        return [listing()]
    if arguments.command in ("lab", "init"):
        return update_folder(arguments.folder, None, arguments.install_from, arguments.edition)
    if arguments.command == "slides":
        from coursekit.pages.slides.command import build_slides

        return build_slides(arguments.folder, arguments.lessons, arguments.sources)
    if arguments.command == "export":
        from coursekit.pages.export import export

        return export(arguments.folder, arguments.lessons)
    if arguments.command == "exam":
        from coursekit.exams.command import write_exam

        return write_exam(
            arguments.course,
            arguments.name,
            lessons=arguments.lessons,
            minutes=arguments.minutes,
            versions=arguments.versions,
            seed=arguments.seed,
            ids=arguments.questions,
            private=arguments.private,
        )
    if arguments.command == "term":
        from coursekit.classroom.term import term_marks

        return term_marks(
            arguments.course,
            arguments.weights,
            drop_lowest=arguments.drop_lowest,
            keep=arguments.keep,
            roster_file=arguments.roster,
            column=arguments.column,
        )
    if arguments.command == "next-year":
        from coursekit.classroom.next_year import next_year

        return next_year(arguments.course, arguments.folder)
    return run_on_assignment(arguments, flags)


def run_on_assignment(arguments: argparse.Namespace, flags: list[str]) -> list[str]:
    """Run one of the commands that name an assignment, and return the lines to print."""
    assignment = Assignment(arguments.course, arguments.name)
    if arguments.command == "assign":
        from coursekit.classroom.assign.command import assign

        chosen = (arguments.exercises, arguments.lessons, arguments.private)
        options = (arguments.replace, arguments.install_from, arguments.parts)
        lines = assign(assignment, *chosen, *options, dict(arguments.points), arguments.drop)
        if not assignment.is_graded():
            return lines
        from coursekit.classroom.grade import grade

        return lines + grade(assignment)
    if arguments.command in ("export-answers", "import-marks"):
        from coursekit.classroom.marking_workbook import export_answers, import_marks

        if arguments.command == "import-marks":
            return import_marks(assignment, arguments.workbooks, arguments.overwrite)
        return export_answers(
            assignment, arguments.workbook, arguments.questions, arguments.anonymous
        )
    if arguments.command == "gradescope":
        from coursekit.classroom.gradescope.bundle import write_autograder

        limits = {
            "minutes": arguments.minutes,
            "gigabytes": arguments.gigabytes,
            "seconds": arguments.seconds,
        }
        return write_autograder(assignment, packages=arguments.packages, **limits)
    from coursekit.classroom.grade import grade

    if arguments.command == "mark":
        show(grade(assignment))  # to report any error or change before the page opens
        open_marking(assignment, flags)
        return grade(assignment)
    limits = {
        "seconds": arguments.seconds,
        "gigabytes": arguments.gigabytes,
        "again": arguments.again,
    }
    workers = arguments.workers and max(1, round(arguments.workers))
    return grade(assignment, arguments.submissions, arguments.roster, workers=workers, **limits)


def show(lines: list[str]) -> None:
    """Print the lines."""
    print(*map(printable, lines), sep="\n")


def printable(text: str) -> str:
    """Return the text without control characters, which a student could put in a file's name."""
    return "".join(each if each.isprintable() or each == "\n" else "?" for each in text)


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name may not fit a Windows code page
        sys.stdout.reconfigure(errors="replace")
    words = list(sys.argv[1:] if argv is None else argv)
    words, flags = split_jupyter_flags(words) if words[:1] in (["lab"], ["mark"]) else (words, [])
    parser = build_parser()
    arguments, unparsed = parser.parse_known_args(words)
    if (
        arguments.command == "grade"
        and not arguments.submissions
        and unparsed
        and unparsed[0][:1] != "-"
    ):
        # argparse misses an optional positional argument that follows a flag.
        arguments.submissions = path(unparsed.pop(0))
    if unparsed:
        parser.error(f"unrecognized arguments: {' '.join(unparsed)}")
    try:
        show(run(arguments, flags))
        return open_lab(arguments.folder, flags) if arguments.command == "lab" else 0
    except CommandError as error:
        print(printable(f"coursekit: {error}"), file=sys.stderr)
    except OSError as error:
        advice = "Close the file if it is open, or choose a folder that you can write to."
        print(f"coursekit: {error}. {advice}", file=sys.stderr)
    except KeyboardInterrupt:
        print("coursekit: interrupted. Run the same command again to go on.", file=sys.stderr)
        return 130
    return 1
