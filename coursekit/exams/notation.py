"""Tables, formulas and figures for a question's text."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from coursekit.exams.template import exact

Number = float | Fraction
LINE_STYLES = ["-", "--", ":", "-."]
FIGURE_WIDTH = 6.0
"""In inches. A figure is printed at this size, so its labels keep theirs."""


def table(headings: Sequence[str], rows: Iterable[Sequence[Number | str]]) -> str:
    """Return a Markdown table. Its numbers are shown exactly, so round them first.

    Examples
    --------
    >>> print(table(["Chain", "Mean"], [["first", -0.5]]))
    | Chain | Mean |
    |:-:|:-:|
    | first | $-0.5$ |
    """
    cells = [[x if isinstance(x, str) else f"${exact(x)}$" for x in row] for row in rows]
    lines = [f"| {' | '.join(row)} |" for row in [headings, *cells]]
    return "\n".join([lines[0], "|:-:" * len(headings) + "|", *lines[1:]])


def matrix(rows: Iterable[Iterable[Number | str]]) -> str:
    """Return a matrix as LaTeX, to go inside a formula."""
    lines = [" & ".join(x if isinstance(x, str) else exact(x) for x in row) for row in rows]
    return r"\begin{pmatrix} " + r" \\ ".join(lines) + r" \end{pmatrix}"


def power(base: str, exponent: Number) -> str:
    """Return a factor of a product as LaTeX. It is empty if the exponent is 0.

    Examples
    --------
    >>> power("x", 2), power("x", 1), power("x", 0)
    ('x^{2}', 'x', '')
    """
    if exponent in (0, 1):
        return base if exponent else ""
    return f"{base}^{{{exact(exponent)}}}"


def linear(*terms: tuple[Number, str]) -> str:
    """Return a sum of (coefficient, symbol) as LaTeX, with no "1x", "0x" or "+ -".

    Examples
    --------
    >>> linear((-1, "x"), (0, "y"), (-2.5, "z"), (1, ""))
    '-x - 2.5 z + 1'
    """
    text = ""
    for coefficient, symbol in terms:
        if coefficient:
            size = "" if abs(coefficient) == 1 and symbol else exact(max(coefficient, -coefficient))
            signs = (" - ", " + ") if text else ("-", "")
            text += signs[bool(coefficient > 0)] + f"{size} {symbol}".strip()
    return text or "0"


def grey_figure(rows: int = 1, columns: int = 1, height: float = 2.2) -> tuple[Any, Any]:
    """Return a matplotlib figure as wide as the page, and its axes, as `plt.subplots` does.

    Successive lines are black, and differ by their dashes. `height` is in inches.
    """
    from matplotlib.figure import Figure

    figure = Figure(figsize=(FIGURE_WIDTH, height), layout="constrained")
    axes = figure.subplots(rows, columns)
    for each in figure.axes:
        each.set_prop_cycle(color=["black"] * len(LINE_STYLES), linestyle=LINE_STYLES)
        each.spines[["top", "right"]].set_visible(False)
    return figure, axes
