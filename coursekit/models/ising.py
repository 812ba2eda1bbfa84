"""A magnet as a grid of spins, each of which likes to agree with its neighbours."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from coursekit._common import Array, whole_number
from coursekit.models.inputs import number
from coursekit.sampling.kernels.gibbs import Gibbs
from coursekit.sampling.target import Target

LARGEST_SUMMED = 4
"""This grid has 65,536 states. The next even size has 69 billion."""


class Ising:
    """The Ising model of a magnet.

    `spins` is a square grid of +1 and -1, with a chance in proportion to exp(agreement / T).

    The grid wraps round at its edges, so that every spin has four neighbours.

    Parameters
    ----------
    size
        The spins along one side: an even number, 4 or more.
    temperature
        T. Below about 2.27, most of the spins in a large grid take the same sign.

    Examples
    --------
    >>> print(round(Ising(4, temperature=2).exact["up"].pmf(16), 3))
    0.331
    """

    def __init__(self, size: int, *, temperature: float) -> None:
        self._size = whole_number("size", size, 4)
        if self._size % 2:
            raise ValueError(
                f"size must be even, not {size}, so that the grid can be coloured like a "
                "chessboard where its edges join."
            )
        self._temperature = number("temperature", temperature, above=0)
        self._black = np.indices((self._size, self._size)).sum(axis=0) % 2 == 0
        self._before = np.arange(self._size) - 1
        self._after = (np.arange(self._size) + 1) % self._size
        self.target = Target(self._log_density, vectorized=True)

    def agreement(self, spins: ArrayLike) -> Any:
        """The pairs of neighbours that agree, less those that differ, for one grid or a stack."""
        grid = self._grid(spins)
        return (grid * self._neighbours(grid)).sum(axis=(-2, -1)) / 2  # each pair is met twice

    def sweep(self, spins: ArrayLike, rng: Generator) -> Array:
        """A new grid, in which every spin has been drawn from its full conditional.

        No two squares of one colour on a chessboard are neighbours. So all the black squares can
        be drawn at once, and then all the white.
        """
        grid = self._grid(spins)
        if not (np.abs(grid) == 1).all():
            raise ValueError("Every spin must be 1 or -1. Start from np.ones((size, size)).")
        for colour in (self._black, ~self._black):
            # This is 1 / (1 + exp(-2 S / T)), in a form that cannot overflow.
            chance_up = (1 + np.tanh(self._neighbours(grid) / self._temperature)) / 2
            drawn = np.where(rng.random(grid.shape) < chance_up, 1, -1)
            grid = np.where(colour, drawn, grid)
        return grid

    def gibbs(self) -> Gibbs:
        """A kernel whose step is one sweep. Its one parameter is called `spins`."""
        return Gibbs({"spins": lambda state, rng: self.sweep(state["spins"], rng)}, vectorized=True)

    @cached_property
    def exact(self) -> dict[str, Any]:
        """The distributions of the count of spins `up` and of the `agreement`, by a full sum."""
        from scipy import special, stats

        if self._size > LARGEST_SUMMED:
            raise ValueError(
                f"This grid has 2^{self._size**2} states, which are too many to add up. "
                f"For an exact answer, use size={LARGEST_SUMMED}."
            )
        count = self._size**2
        binary_digits = np.arange(2**count)[:, None] // 2 ** np.arange(count) % 2
        grids = (2 * binary_digits - 1).reshape(-1, self._size, self._size)
        quantities = {"up": binary_digits.sum(axis=1), "agreement": self.agreement(grids)}
        chances = special.softmax(quantities["agreement"] / self._temperature)
        found = {}
        for name, of_each_grid in quantities.items():
            values, which = np.unique(of_each_grid.astype(int), return_inverse=True)
            found[name] = stats.rv_discrete(values=(values, np.bincount(which, chances)))
        return found

    def _log_density(self, spins: Array) -> Any:
        possible = (np.abs(self._grid(spins)) == 1).all(axis=(-2, -1))
        return np.where(possible, self.agreement(spins) / self._temperature, -np.inf)

    def _neighbours(self, grid: Array) -> Array:
        """The sum S of each spin's four neighbours."""
        above_and_below = grid[..., self._before, :] + grid[..., self._after, :]
        return above_and_below + grid[..., self._before] + grid[..., self._after]

    def _grid(self, spins: ArrayLike) -> Array:
        grid, shape = np.asarray(spins), (self._size, self._size)
        if grid.shape[-2:] != shape:
            raise ValueError(
                f"spins must be a grid of shape {shape}, but has the shape {grid.shape}. "
                f"Start from np.ones({shape})."
            )
        return grid
