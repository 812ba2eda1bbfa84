"""The `coursekit` command: parse the arguments, and call the function that does the work."""

import argparse
import io
import sys
from collections.abc import Sequence

from coursekit._arguments import build_parser, path
from coursekit.classroom.course import Assignment
from coursekit.classroom.mark import open_marking
from coursekit.exercises.catalogue import listing
from coursekit.student.folder import update_folder
from coursekit.student.lab import open_lab
from coursekit.student.messages import CommandError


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
    from coursekit.classroom.grade import grade, refresh

    if arguments.command == "mark":
        show(refresh(assignment))  # to report any error or change before the page opens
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
