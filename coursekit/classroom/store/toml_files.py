"""Read the TOML files that an instructor edits. An error is a ValueError that says what to do."""

import re
import tomllib
from pathlib import Path
from typing import Any


def read_toml(path: Path, newest_format: int, example: str) -> dict[str, Any]:
    """Return a file's content, without its format number. `example` shows how to write a line."""
    try:
        content = tomllib.loads(path.read_bytes().decode("utf-8-sig"))
    except UnicodeDecodeError:
        raise ValueError("the text is not UTF-8. Save it again with that encoding") from None
    except tomllib.TOMLDecodeError as error:
        raise ValueError(
            f'a line cannot be read: {error}. Write {example}, and text "in straight quotes". '
            "For text with a \\ or a \" in it, use '''three single quotes'''"
        ) from None
    if content.pop("format", newest_format) not in range(1, newest_format + 1):
        raise ValueError("the format is that of a newer coursekit. Upgrade to use it")
    return content


def pop_tables(content: dict[str, Any], name: str) -> list[dict[str, Any]]:
    """Remove the `[[name]]` tables from a file's content, and return them."""
    tables = content.pop(name, [])
    if not isinstance(tables, list) or not all(isinstance(each, dict) for each in tables):
        raise ValueError(f"each {name} must begin with the line [[{name}]]")
    return tables


def as_prose(value: Any, what: str) -> str:
    """Return a value that should be text for a student to read. `what` names it in an error."""
    if not isinstance(value, str):
        raise ValueError(f"{what} must be in quotes")
    if re.search(r"[\t\b\f\r]", value):  # such as LaTeX's \theta, read as a tab and "heta"
        raise ValueError(
            f"{what} has a tab, or a \\ that was read as a code. To keep a \\, put the text in "
            "'''three single quotes'''"
        )
    return value.strip()
