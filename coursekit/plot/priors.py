"""What the data changed: each parameter's prior against its posterior."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from coursekit._common import Array, spelling
from coursekit.diagnostics.chains import labels
from coursekit.diagnostics.labelled import by_name
from coursekit.plot.density import MOST_BARS, marginal
from coursekit.plot.describe import shows
from coursekit.plot.each import Names, Undrawable, choose, each_parameter, entry_for, finite, whole
from coursekit.plot.smooth import inside, reach, smooth, span
from coursekit.plot.style import BLUE, INK, RED, dress, legend

MIDDLE = [0.025, 0.975]
FEWEST_ROWS = 10


@shows("Prior and posterior")
def prior_posterior(
    draws: Any, prior: Mapping[str, Any], names: Names = None, *, ax: Any = None
) -> Array:
    """Each parameter's posterior, with its prior on top.

    If the two do not fit one scale, the panel stays on the posterior, and a box above the curves
    zooms out to both 95% intervals. A prior too low to see is magnified, and the key says by how
    much: a level line means that it hardly favours one of these values over another.

    Parameters
    ----------
    prior
        By name, a SciPy distribution or an array of draws from the prior. An entry for `theta`
        serves `theta[0]`, `theta[1]` and so on. For a prior of each entry's own, give a
        distribution such as `stats.norm([0, 5], 1)`, or draws whose last axes have the parameter's
        shape. Draws that could be read both ways are refused.
    names
        By default, every parameter that is in `prior`.

    Examples
    --------
    >>> from scipy import stats
    >>> mu = np.random.default_rng(1).normal(70, 1, size=(4, 200))
    >>> axes = prior_posterior({"mu": mu}, {"mu": stats.norm(80, scale=3)})
    """
    prior = by_name(prior)
    if not isinstance(prior, Mapping) or not prior:
        raise ValueError('prior must be a dict by name, such as {"mu": stats.norm(0, scale=5)}.')
    chosen = choose(draws, list(prior) if names is None else names)
    priors = _by_label(prior, by_name(draws))
    if missing := [label for label in chosen if entry_for(label, priors) is None]:
        raise ValueError(f"prior has no {missing[0]!r}. Add it, or leave it out of names.")

    def draw(ax: Axes, label: str, chains: Array) -> None:
        _panel(dress(ax, label), finite(chains), entry_for(label, priors))

    return each_parameter(draw, draws, list(chosen), ax, height=3.1)


def _by_label(prior: Mapping[str, Any], draws: Any) -> dict[str, Any]:
    """A distribution or an array of draws for each scalar."""
    named = draws if hasattr(draws, "items") else {"x": draws}
    found = {}
    for key, entry in prior.items():
        name = spelling(key, named.keys())
        axes = np.shape(named[name]) if name in named else ()
        shape = axes[2:]
        if hasattr(entry, "ppf"):
            parts = _distributions(name, entry, shape)
        else:
            parts = _samples(name, np.asarray(entry), axes)
        for label, part in zip(labels(name, shape), parts, strict=True):
            if label == name or entry_for(label, prior) is None:
                found[label] = part
    return found


def _distributions(name: str, prior: Any, shape: tuple[int, ...]) -> list[Any]:
    """One distribution for each scalar, also from the likes of stats.norm([0, 5], 1)."""
    given = np.shape(prior.ppf(0.5))
    if not given:
        return [prior] * math.prod(shape)
    if given != shape or not hasattr(prior, "dist"):
        raise ValueError(
            f"The prior of {name} holds distributions in the shape {given}, and {name} has the "
            f"shape {shape}. Give one distribution for all of it, or one under each entry's name."
        )
    return [
        prior.dist(
            *(np.broadcast_to(value, shape)[index] for value in prior.args),
            **{key: np.broadcast_to(value, shape)[index] for key, value in prior.kwds.items()},
        )
        for index in np.ndindex(shape)
    ]


def _samples(name: str, prior: Array, axes: tuple[int, ...]) -> list[Array]:
    """Each scalar's draws from the prior. `axes` is the shape of the posterior's draws."""
    if prior.dtype.kind not in "biuf" or prior.size < 2:
        raise ValueError(
            f"The prior of {name} must be a SciPy distribution, such as "
            "stats.norm(0, scale=5), or an array of many draws."
        )
    prior, shape = prior.astype(float), axes[2:]
    own = bool(shape) and prior.ndim > len(shape) and prior.shape[-len(shape) :] == shape
    # Two axes could be (chain, draw) of one prior for all, or (draw, entry) of a vector.
    unclear = own and prior.ndim == 2 and (len(prior) == axes[0] or len(prior) < FEWEST_ROWS)
    if unclear or (shape and not own and prior.ndim > 2):
        raise ValueError(
            f"The prior of {name} has the shape {prior.shape}, which leaves unclear what its axes "
            f"are. Pass a flat array to serve every entry, or one with axes (chain, draw) and "
            f"then {shape}; for one chain, x[None]."
        )
    return [prior[..., *index] if own else prior for index in np.ndindex(shape)]


def _panel(ax: Axes, values: Array, prior: Any) -> None:
    if isinstance(prior, np.ndarray):
        prior = prior[~np.isnan(prior)].clip(-1e299, 1e299)
        if not prior.size:
            raise Undrawable("every draw from its prior is NaN")
        ends, extent = np.quantile(prior, MIDDLE), span(prior)
    else:
        with np.errstate(all="ignore"):
            ends, extent = np.clip(prior.ppf(MIDDLE), -1e299, 1e299), reach(prior)
        if np.isnan(ends).any():
            raise Undrawable("its prior has no quantiles; check the prior's arguments")
    marginal(ax, [values])
    bars = whole(values)
    (ax.containers if bars else ax.lines)[-1].set_label("posterior")
    peak = ax.dataLim.y1

    low, high = span(values)
    middle = np.quantile(values, MIDDLE)
    spread = np.ptp(middle)
    if bars:
        spread += 1  # half a bar at each end
    room = 10 * spread or 10 * (high - low)
    together = np.ptp([*ends, *middle]) <= room
    if together:
        low = min(low, max(extent[0], ends[0] - 0.25 * np.ptp(ends)))
        high = max(high, min(extent[1], ends[1] + 0.25 * np.ptp(ends)))
    else:
        low, high = low - 0.25 * (high - low), high + 0.25 * (high - low)
    grid, height, dots = _heights(prior, low, high, bars)

    name, top = "prior", height.max(initial=0)
    if top <= peak / 1e300:
        name = "prior (about 0 here)"
    elif top < peak / 10:
        factor = float(f"{0.4 * peak / top:.0e}")
        name, height = f"prior, magnified {_number(factor)} times", factor * height
    style: dict[str, Any] = {"marker": "D", "ms": 4, "ls": ""} if dots else {"ls": "--", "lw": 1.8}
    ax.plot(grid, height, color=RED, label=name, **style)
    top = 1.08 * np.clip(height.max(initial=0), peak, 4 * peak)
    ax.set_ylim(0, top)
    if not together:
        ax.set_yticks([tick for tick in ax.get_yticks() if tick <= top])
        ax.set_ylim(0, 1.75 * top)
        ax.spines["left"].set_bounds(0, top)
        ax.yaxis.label.set_y(0.5 / 1.75)
        _zoom_out(ax, ends, middle)
    legend(ax, 2)


def _heights(prior: Any, low: float, high: float, bars: bool) -> tuple[Array, Array, bool]:
    """The prior between two values, and whether it lives on whole numbers."""
    sampled = isinstance(prior, np.ndarray)
    if bars and whole(prior) if sampled else hasattr(prior, "pmf"):
        first, last = (prior.min(), prior.max()) if sampled else prior.support()
        grid = np.unique(np.linspace(low, high, MOST_BARS).round())
        grid = grid[(grid >= first) & (grid <= last)]
        if not sampled:
            return grid, prior.pmf(grid), True
        return grid, np.array([np.mean(prior == place) for place in grid]), True
    if not sampled:
        grid = inside(prior, low, high)
        with np.errstate(all="ignore"):
            return grid, np.nan_to_num(prior.pdf(grid)), False
    grid = np.linspace(low, high, 400)
    grid = grid[(grid > prior.min()) & (grid < prior.max())]
    if not grid.size:
        return grid, grid, False
    median, far = np.quantile(prior, [0.5, 0.975])
    if prior.min() >= 0 and far / 100 > median > 0:  # spread over many powers of ten
        (logs,), height = smooth(np.log(prior[prior > 0]))
        return grid, np.interp(np.log(grid), logs, height) / grid * np.mean(prior > 0), False
    (places,), height = smooth(prior)
    first, last = span(prior)
    return (
        grid,
        np.where((grid >= first) & (grid <= last), np.interp(grid, places, height), 0.0),
        False,
    )


def _zoom_out(ax: Axes, prior: Array, posterior: Array) -> None:
    """A box with both 95% intervals on a scale of its own."""
    ends = np.array([prior, posterior])
    log = ends.min() > 0 and ends.max() / 100 > ends.min()
    places = np.log(ends) if log else ends
    places = (places - places.min()) / np.ptp(places)
    box = ax.inset_axes((0, 0.6, 1, 0.39), xlim=(-0.04, 1.04), ylim=(0, 5.1), facecolor="#F3F3F3")
    box.set(xticks=[], yticks=[])
    box.spines[:].set_visible(False)
    text: dict[str, Any] = {"size": 8.5, "color": INK, "va": "center"}
    heading = "Zoomed out: 95% intervals"
    if log:
        heading += ", log scale"
    box.text(0.5, 4.45, heading, ha="center", style="italic", **text)
    for row, (name, shade, dash) in enumerate([("prior", RED, "--"), ("posterior", BLUE, "-")]):
        (low, high), level = ends[row], 2.55 - 2 * row
        box.plot(places[row], [level] * 2, color=shade, ls=dash, marker="|", lw=2, mew=2, ms=7)
        # Enough digits to tell the two ends apart.
        digits = (
            3 + int(np.clip(np.log10(abs(high) / (high - low) / 3), 0, 9)) if low < high != 0 else 3
        )
        side = round(2 * places[row].mean())
        words = f"{name}: {_number(low, digits)} to {_number(high, digits)}"
        box.text(side / 2, level + 0.85, words, ha=("left", "center", "right")[side], **text)


def _number(value: float, digits: int = 3) -> str:
    if abs(value) >= 1e299:
        return "over 1e299" if value > 0 else "under -1e299"
    rounded = float(f"{value:.{digits}g}")
    words = f"{rounded:,.0f}" if 10**digits <= abs(rounded) < 1e7 else f"{rounded:.{digits}g}"
    return words.replace("e+0", "e").replace("e+", "e")
