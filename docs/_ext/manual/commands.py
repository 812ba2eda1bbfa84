"""Write the reference to the commands, from their parser."""

import argparse
import re
import textwrap

from sphinx.application import Sphinx

from coursekit.cli import build_parser


def commands(app: Sphinx, page: str) -> str:
    """Return a section for each command."""
    actions = build_parser()._actions  # argparse has no public way to list them
    (choice,) = [each for each in actions if isinstance(each, argparse._SubParsersAction)]
    return "\n\n".join(_section(name, parser) for name, parser in choice.choices.items())


def _section(name: str, parser: argparse.ArgumentParser) -> str:
    arguments = [each for each in parser._actions if each.dest != "help"]
    arguments.sort(key=lambda each: bool(each.option_strings))
    # argparse's own usage line ends in the name, which a flag that takes a list would swallow.
    words = [_written(x) if x.required else f"[{_written(x)}]" for x in arguments]
    usage = " ".join([f"coursekit {name}", *(word.replace(" ", "\0") for word in words)])
    usage = textwrap.fill(usage, 70, subsequent_indent="    ", break_on_hyphens=False)
    rows = [f"| `{_written(each)}` | {_sentence(each.help)} |" for each in arguments]
    table = "\n".join(["| Argument | Meaning |", "|---|---|", *rows]) if rows else ""
    usage_block = f"```text\n{usage}\n```".replace("\0", " ")  # no argument is split between lines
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
