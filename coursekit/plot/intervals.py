"""Equal-tailed intervals: chain by chain, or many parameters on one scale."""

from collections.abc import Iterable, Mapping
from numbers import Real
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from coursekit._common import Array
from coursekit.diagnostics.chains import scalars
from coursekit.plot.describe import shows
from coursekit.plot.each import Names, Undrawable, choose, each_parameter, finite, left_out, whole
from coursekit.plot.style import (
    BAND,
    BLUE,
    INK,
    NOTE,
    axes_for,
    colour,
    dress,
    legend,
    whole_ticks,
)

MOST_ROWS = 100
LABEL_WIDTH = 36
"""Characters on a line of a label. A longer one is wrapped, to leave room for the intervals."""


@shows("Credible intervals")
def intervals(
    draws: Any,
    names: Names = None,
    *,
    prob: float = 0.95,
    by_chain: bool = True,
    labels: Iterable[Any] | None = None,
    ax: Any = None,
) -> Array:
    """A line along each equal-tailed interval, with a dot at the median.

    Parameters
    ----------
    prob
        The share of the draws that an interval holds.
    by_chain
        Give each parameter a panel, with a row for each chain: the rows should agree. If False,
        pool the chains and give each parameter a row of a single panel (a forest plot).
    labels
        Text to show in place of theta[0], theta[1] and so on, such as the groups' own names. Give
        one for each parameter or entry that is drawn, in order. They are shown as plain text, and
        long ones are wrapped.

    Examples
    --------
    >>> theta = np.random.default_rng(1).normal(np.arange(8), size=(4, 200, 8))
    >>> axes = intervals({"theta": theta}, "theta[0]")
    >>> (ax,) = intervals({"theta": theta}, prob=0.9, by_chain=False)
    >>> (ax,) = intervals({"theta": theta}, by_chain=False, labels=list("ABCDEFGH"))
    """
    if not isinstance(prob, Real) or not 0 < prob < 1:
        raise ValueError(f"prob must lie between 0 and 1, such as 0.95, but it is {prob!r}.")
    shown: dict[str, str] = {}
    if labels is not None:
        names = list(scalars(draws, names))
        shown = _labels_by_name(labels, names)
    if not by_chain:
        return _forest(choose(draws, names), shown, prob, ax)

    def draw(ax: Axes, label: str, chains: Array) -> None:
        low, _, high = _ends(chains, prob)
        for row, chain in enumerate(chains):
            try:
                _row(ax, row, _ends(chain, prob), colour(row))
            except Undrawable as reason:
                _note(ax, row, str(reason))
        ax.axvspan(low, high, label="all chains", **BAND)
        ax.use_sticky_edges = False
        rows = range(0, len(chains), -(-len(chains) // 8))
        ax.set_yticks(rows, [f"chain {row}" for row in rows])
        ax.set_ylim(len(chains) - 0.4, -0.6)
        if whole(chains):
            whole_ticks(ax.xaxis)
        _key(dress(ax, shown.get(label, label)), prob, INK)

    return each_parameter(draw, draws, names, ax, height=2.2 + _extra_height(shown))


def _labels_by_name(labels: Any, names: list[str]) -> dict[str, str]:
    """The user's label for each scalar, as wrapped text."""
    if isinstance(labels, str | Mapping | set) or not np.iterable(labels):
        raise TypeError(
            "labels must be a list, in the order of the parameters, such as "
            f'["north", "south"], but it is {labels!r:.80}.'
        )
    texts = [fill(str(label), LABEL_WIDTH) for label in labels]
    if len(texts) != len(names):
        listed = ", ".join(names if len(names) <= 5 else [*names[:3], "...", names[-1]])
        raise ValueError(
            f"labels has length {len(texts)}, but the plot needs {len(names)}: one each for "
            f"{listed}. Give a label for each, or use names to pick which are drawn."
        )
    return dict(zip(names, texts, strict=True))


def _extra_height(shown: dict[str, str]) -> float:
    """The inches that the tallest label needs beyond its first line."""
    return 0.16 * max((text.count("\n") for text in shown.values()), default=0)


def _forest(chosen: dict[str, Array], shown: dict[str, str], prob: float, given: Any) -> Array:
    if len(chosen) > MOST_ROWS:
        raise ValueError(
            f"That would be {len(chosen)} rows, and the limit is {MOST_ROWS}. Pick some names."
        )
    axes = axes_for(1, given, height=0.7 + (0.26 + _extra_height(shown)) * len(chosen))
    ax, found = dress(axes[0], "value"), {}
    for row, chains in enumerate(chosen.values()):
        try:
            found[row] = _ends(chains, prob)
        except Undrawable as reason:
            _note(ax, row, str(reason))
    sizes = sorted(np.abs(ends).max() for ends in found.values() if ends.any())
    for row, ends in found.items():
        if sizes and np.abs(ends).max() / 1000 > sizes[(len(sizes) - 1) // 2]:
            _note(ax, row, f"off this scale: {ends[0]:.4g} to {ends[2]:.4g}")
        else:
            _row(ax, row, ends, BLUE)
    labels = [shown.get(name, name) + left_out(chains) for name, chains in chosen.items()]
    ax.set_yticks(range(len(chosen)), labels, parse_math=False)
    ax.set_ylim(len(chosen) - 0.4, -0.6)
    ax.grid(axis="x", color=BAND["color"])
    _key(ax, prob, BLUE)
    return axes


def _ends(draws: Array, prob: float) -> Array:
    """Low end, median and high end. Those of whole numbers are whole numbers."""
    levels = [(1 - prob) / 2, 0.5, (1 + prob) / 2]
    return np.quantile(finite(draws), levels, method="inverted_cdf" if whole(draws) else "linear")


def _row(ax: Axes, row: int, ends: Array, shade: str) -> None:
    ax.plot(ends, [row] * 3, "o-", color=shade, linewidth=2, markevery=[1], markersize=6)


def _note(ax: Axes, row: int, words: str) -> None:
    ax.text(0.02, row, words, size=9, transform=ax.get_yaxis_transform(), **NOTE)


def _key(ax: Axes, prob: float, shade: str) -> None:
    ax.plot([], [], "o-", color=shade, label=f"median and {100 * prob:g}% interval")
    legend(ax, 2, ax.get_legend_handles_labels()[0][::-1])
