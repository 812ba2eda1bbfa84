"""Fill the placeholders in a question's text: `<<name>>`, or `<<name:.3f>>` with a format."""

import re
import textwrap
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

PLACEHOLDER = re.compile(r"<<(?P<name>\w+)(?:\[(?P<index>-?\d+)\])?(?::(?P<format>[^<>]+))?>>")
FIGURES = "figures"
MAX_DECIMALS = 6


def fill(text: str, values: Mapping[str, Any]) -> str:
    """Return the text, dedented, with its placeholders filled.

    A value that is text may have placeholders of its own. A function stands for the figure that
    it returns.

    Examples
    --------
    >>> fill("<<x>> and <<y:.2f>>, from <<z>>", {"x": 2.0, "y": 2 / 3, "z": [1, 0.5]})
    '2 and 0.67, from 1, 0.5'
    """

    def replace(match: re.Match[str]) -> str:
        name = match["name"]
        if name not in values:
            raise ValueError(f"the text has {match[0]}, but draw returns no {name!r}")
        value = values[name] if match["index"] is None else values[name][int(match["index"])]
        if callable(value):
            return f"![]({FIGURES}/{name}.png)"
        if isinstance(value, str):
            return fill(value, values)
        return _as_text(value, match["format"], name)

    filled = PLACEHOLDER.sub(replace, textwrap.dedent(text).strip())
    if stray := re.search(r"<<\S*?>>", filled):
        raise ValueError(f"{stray[0]} is no placeholder. Write <<name>> or <<name:.3f>>")
    return filled


def names_in(text: str, values: Mapping[str, Any]) -> set[str]:
    """Return the names of the values that the text shows, directly or through other text."""
    names = {match["name"] for match in PLACEHOLDER.finditer(text)}
    nested = [values[name] for name in names if isinstance(values.get(name), str)]
    return names.union(*(names_in(each, values) for each in nested))


def _as_text(value: Any, number_format: str | None, name: str) -> str:
    if isinstance(value, str):
        return value
    if np.ndim(value):
        return ", ".join(_as_text(each, number_format, name) for each in value)
    if isinstance(value, Fraction) and not number_format:
        return exact(value)
    if not np.isfinite(float(value)):
        raise ValueError(f"{name} is {value}. Use require() to reject the numbers that give it")
    if number_format:
        shown = format(float(value) * (1 + 1e-12), number_format)  # so a half rounds up, as by hand
        return shown.removeprefix("-") if re.fullmatch(r"-[0.]+", shown) else shown
    if abs(round(float(value), MAX_DECIMALS) - value) > 1e-10:
        raise ValueError(f"{name} is {value}, which needs a format, as in <<{name}:.3f>>")
    return exact(value)


def exact(number: float | Fraction) -> str:
    r"""Return a number as LaTeX: a fraction as such, and any other with no needless zeros.

    Examples
    --------
    >>> print(exact(0.1 + 0.2), exact(40.0), exact(Fraction(-2, 6)))
    0.3 40 -\frac{1}{3}
    """
    if isinstance(number, Fraction) and number.denominator > 1:
        return rf"{'-' * (number < 0)}\frac{{{abs(number.numerator)}}}{{{number.denominator}}}"
    return np.format_float_positional(round(float(number), MAX_DECIMALS) + 0.0, trim="-")
