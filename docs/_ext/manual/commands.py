"""Write the reference to the commands, from their parser."""

import argparse
import re

from sphinx.application import Sphinx

from coursekit.cli import build_parser


def commands(app: Sphinx, page: str) -> str:
    """Return a section for each command."""
    actions = build_parser()._actions  # argparse has no public way to list them
    (choice,) = [each for each in actions if isinstance(each, argparse._SubParsersAction)]
    return "\n\n".join(_section(name, parser) for name, parser in choice.choices.items())


def _section(name: str, parser: argparse.ArgumentParser) -> str:
    parser.color = False  # from Python 3.14, a terminal's usage line is coloured
    usage = " ".join(parser.format_usage().split()[1:]).replace(" [-h]", "")
    arguments = [each for each in parser._actions if each.dest != "help"]
    arguments.sort(key=lambda each: bool(each.option_strings))
    rows = [f"| `{_written(each)}` | {_sentence(each.help)} |" for each in arguments]
    table = "\n".join(["| Argument | Meaning |", "|---|---|", *rows]) if rows else ""
    usage_block = f"```{{code-block}} text\n:class: usage\n{usage}\n```"
    parts = [_sentence(parser.description), usage_block, table, _sentence(parser.epilog)]
    return "\n\n".join([f"## coursekit {name}", *parts])


def _written(argument: argparse.Action) -> str:
    """Return an argument as it is typed, such as `--lessons N ...`."""
    if not argument.option_strings:
        return str(argument.metavar or argument.dest)
    value = "" if argument.nargs == 0 else argument.metavar or argument.dest.upper()
    more = "..." if argument.nargs in ("+", "*") else ""
    return f"{argument.option_strings[-1]} {value} {more}".strip()


def _sentence(text: str | None) -> str:
    """Return a piece of help as a sentence, with any flags in it as code."""
    if not text:
        return ""
    text = re.sub(r"`[^`]*`|(--[a-z-]+)", lambda x: f"`{x[1]}`" if x[1] else x[0], text)
    return f"{text[0].upper()}{text[1:].removesuffix('.')}.".replace("|", r"\|")
