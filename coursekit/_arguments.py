"""The arguments of every command."""

import argparse
from pathlib import Path
from typing import Any

from coursekit import __version__

DEFAULT_FOLDER = "mcmc-course"
MANY: dict[str, Any] = {"nargs": "+", "action": "extend", "default": []}
"""The settings of a flag that takes a list."""
INSTALL_HELP = "add a first cell that installs coursekit, where it is missing, from this git URL"
REMEMBERED = "The folder remembers it, until you give another or the word none"
SECONDS_HELP = "limit for a cell; a check gets three times this (default: 60)"


def path(text: str) -> Path:
    """Return the argument as a path, expanding ~ for shells that do not."""
    return Path(text).expanduser()


def positive(text: str) -> float:
    """Return the argument as a positive number. argparse shows this name in its error message."""
    if not 0 < float(text) < 1e9:
        raise ValueError(text)
    return float(text)


def named_number(text: str) -> tuple[str, float]:
    """Return an argument of the form NAME=NUMBER as a pair."""
    name, _, number = text.partition("=")
    try:
        return name, positive(number.removesuffix("%"))
    except ValueError:
        message = f"write a name and a number above 0, with no spaces, as in {name}=2"
        raise argparse.ArgumentTypeError(message) from None


def build_parser() -> argparse.ArgumentParser:
    """Return the parser for all the commands."""
    parser = argparse.ArgumentParser(
        prog="coursekit", description="A course in Markov chain Monte Carlo, in JupyterLab."
    )
    parser.add_argument("--version", action="version", version=f"coursekit {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for add in (_lessons, _assign, _grade, _marking, _gradescope, _term, _exam, _pages):
        add(commands)
    return parser


def _command(commands: Any, name: str, summary: str) -> Any:
    """Add a command, and return the function that adds its arguments."""
    jupyter_note = "Other flags go to JupyterLab, for example --no-browser or --port 8890."
    epilog = jupyter_note if name in ("lab", "mark") else None
    return commands.add_parser(
        name, help=summary, description=summary, epilog=epilog, allow_abbrev=False
    ).add_argument


def _course_command(
    commands: Any, name: str, summary: str, named: str = "the assignment's name, such as hw1"
) -> Any:
    """Add a command that works in a course folder. `named` describes its first argument, if any."""
    add = _command(commands, name, summary)
    if named:
        add("name", help=named)
    add("--course", type=path, required=True, metavar="DIR", help="your course folder")
    return add


def _lessons(commands: Any) -> None:
    for add in (
        _command(commands, "lab", "copy the lessons to your folder and open them"),
        _command(commands, "init", "only copy or update the lessons"),
    ):
        folder_help = f"your own folder for the lessons (default: ./{DEFAULT_FOLDER})"
        add("folder", nargs="?", default=DEFAULT_FOLDER, type=path, metavar="DIR", help=folder_help)
        edition_help = "use your instructor's own lessons, from this folder or zip"
        add("--edition", metavar="SOURCE", help=f"{edition_help}. {REMEMBERED}")
        add("--install-from", metavar="URL", help=f"{INSTALL_HELP}. {REMEMBERED}")
    _command(commands, "exercises", "list the exercises")


def _assign(commands: Any) -> None:
    add = _course_command(commands, "assign", "make an assignment from exercises, or correct one")
    add("--lessons", type=int, metavar="N", help="every exercise of these lessons", **MANY)
    add("--exercises", metavar="ID", help="ids, as `coursekit exercises` lists them", **MANY)
    add("--private", type=path, metavar="FILE", help="a Python file of your own exercises")
    add("--parts", action="store_true", help="set the parts of each problem for marks too")
    add("--replace", action="store_true", help="change an assignment; a graded one is regraded")
    add("--points", type=named_number, metavar="ID=N", help="other points for questions", **MANY)
    add("--drop", metavar="ID", help="questions that are not to count", **MANY)
    add("--install-from", metavar="URL", help=INSTALL_HELP)


def _grade(commands: Any) -> None:
    summary = "grade hand-ins, and write marks, feedback and a class report"
    add = _course_command(commands, "grade", summary)
    submissions_help = "a folder or zip; leave it out to update the marks only"
    add("submissions", nargs="?", type=path, help=submissions_help)
    roster_help = "your platform's export, or a table of ids and names"
    add("--roster", type=path, metavar="FILE", help=roster_help)
    add("--workers", type=positive, metavar="N", help="default: one for each core")
    add("--seconds", type=positive, help=SECONDS_HELP)
    add("--gigabytes", type=positive, help="limit on memory (default: 2). Both limits are kept")
    add("--again", action="store_true", help="also rerun hand-ins that have not changed")


def _marking(commands: Any) -> None:
    summary = "mark written answers in nbgrader's page, then update the marks"
    _course_command(commands, "mark", summary)

    add = _course_command(commands, "export-answers", "put the written answers in a workbook")
    add("workbook", type=path, metavar="FILE", help="a new .xlsx file")
    add("--questions", metavar="ID", help="only these questions", **MANY)
    add("--anonymous", action="store_true", help="leave out ids and names")

    add = _course_command(commands, "import-marks", "enter the marks from those workbooks")
    add("workbooks", nargs="+", type=path, metavar="FILE", help="marked workbooks")
    add("--overwrite", action="store_true", help="replace marks that were given since the export")


def _gradescope(commands: Any) -> None:
    add = _course_command(commands, "gradescope", "write an autograder zip for Gradescope")
    add("--seconds", type=positive, default=60.0, help=SECONDS_HELP)
    add("--minutes", type=positive, default=10.0, help="the timeout set there (default: 10)")
    add("--gigabytes", type=positive, default=0.75, help="the memory set there (default: 0.75)")
    packages_help = "more packages to install there, at the versions that you have"
    add("--packages", metavar="NAME", help=packages_help, **MANY)


def _term(commands: Any) -> None:
    summary = "combine the assignments' marks, and write the file to upload"
    add = _course_command(commands, "term", summary, named="")
    weights_help = "the assignments that count (default: every graded one, with equal weights)"
    add("--weights", type=named_number, metavar="NAME=N", help=weights_help, **MANY)
    add("--drop-lowest", type=int, default=0, metavar="N", help="leave out each student's N lowest")
    add("--keep", metavar="NAME", help="assignments that are never dropped", **MANY)
    add("--roster", type=path, metavar="FILE", help="your platform's gradebook export")
    add("--column", default="Term", metavar="TITLE", help="the platform's column (default: Term)")

    summary = "copy the assignments to a new course, with no students"
    add = _course_command(commands, "next-year", summary, named="")
    add("folder", type=path, metavar="NEW", help="next year's course folder")


def _exam(commands: Any) -> None:
    summary = "write exam papers and their marking schemes"
    add = _course_command(commands, "exam", summary, named="the exam's name, such as final")
    add("--lessons", type=int, metavar="N", help="the lessons to examine", **MANY)
    add("--minutes", type=int, default=120, help="the time allowed (default: 120)")
    add("--versions", type=int, default=1, help="how many papers (default: 1)")
    add("--seed", required=True, metavar="WORD", help="a secret, which decides the papers")
    add("--questions", metavar="ID", help="families that the paper must have", **MANY)
    add("--private", type=path, metavar="FILE", help="your own families: a file, or a folder")


def _pages(commands: Any) -> None:
    add = _command(commands, "export", "write the lessons and tutorial sheets as web pages")
    add("folder", type=path, metavar="DIR", help="where the pages go")
    add("--lessons", type=int, metavar="N", help="only these lessons", **MANY)

    add = _command(commands, "slides", "build the lectures: web pages, PDF handouts and figures")
    add("folder", type=path, metavar="DIR", help="where they go")
    add("--lessons", type=int, metavar="N", help="only the decks of these lessons", **MANY)
    sources_help = "build from your own copy of the decks, which is made there if need be"
    add("--sources", type=path, metavar="DIR", help=sources_help)
