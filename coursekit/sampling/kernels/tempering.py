"""Parallel tempering: hot copies of a chain move between modes, and swap with colder ones."""

import copy
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from coursekit._common import Array
from coursekit.sampling.density.density import Density
from coursekit.sampling.density.start_check import checked_start
from coursekit.sampling.kernel import Kernel, Usage
from coursekit.sampling.records import Record, chance_of_accepting
from coursekit.sampling.state import State
from coursekit.sampling.target import Target, as_target
from coursekit.sampling.walkers import Walkers
from coursekit.sampling.warmup.ladder import Ladder, first_ladder, read_temperatures

MAX_ROUNDS = 8


@dataclass(kw_only=True)
class TemperingRecord(Record):
    """The record of one step. It is `accepted` if a walk or a swap changed the coldest rung."""

    temperature: Array
    """The ladder, with axes (chain, rung)."""
    swap_rate: Array
    """The share of this step's swaps that each pair of neighbours accepted: (chain, pair)."""
    rung: Array
    """Where each walker is, with axes (chain, walker). Walker k began on rung k."""
    round_trips: Array
    """Journeys from the coldest rung to the hottest and back. Warm-up has a count of its own."""

    def stats(self) -> dict[str, Array]:
        ladder = {"temperature": self.temperature, "swap_rate": self.swap_rate, "rung": self.rung}
        return super().stats() | ladder


class Tempering(Kernel[TemperingRecord]):
    """Parallel tempering, of lesson 20, for a target with separated modes.

    Each chain is a ladder of walkers. The one on the rung with temperature T = 1 / β takes
    random-walk Metropolis steps on π(x)^β · g(x)^(1 - β). The power β makes π's valleys shallow.
    The reference density g keeps the area finite, which a small power of a heavy tail would not.
    It is normal, centred on a mode and some 200 times as wide. Neighbours on rungs i and j then
    swap places with the chance::

        α = min(1, exp((β_i - β_j) · (V(x_j) - V(x_i)))),   where V = log π - log g.

    The draws come from the rung with β = 1, where g drops out, so they are those of π itself.

    Parameters
    ----------
    target
        A `Target`, or a bare log density, of continuous parameters.
    temperatures
        A ladder to keep, rising from 1. If None, warm-up spaces 4 + 4√d rungs, for d numbers,
        between 1 and 1,000, so that all pairs swap about equally often. Step sizes are learnt in
        either case.

    Notes
    -----
    The default ladder reaches modes that are up to about 200 of their own sds apart. **A mode
    that is further off can be missed with no warning.** For modes D sds apart, give a ladder that
    rises to about D², such as `np.geomspace(1, 1e6, 14)` for 1,000, with more rungs if there are
    more parameters. The reference density widens to suit, except for a bounded parameter: that
    moves on the scale of logs or log odds, where g's sd is 5 at most. A mode that is far narrower
    than the rest can be missed too. Chains that start far apart may expose either fault.

    A step is 4 to 8 rounds, and a round evaluates the density once for each rung. `stats` has each
    rung's "temperature", each pair's "swap_rate", each walker's "rung", and the "round_trips" so
    far. `summary` reports a gap in the ladder, and too few round trips. This kernel cannot be an
    update of `Gibbs`.

    References
    ----------
    Geyer (1991). Markov chain Monte Carlo maximum likelihood. Computing Science and Statistics,
    156-163.

    Syed, Bouchard-Côté, Deligiannidis and Doucet (2022). Non-reversible parallel tempering: a
    scalable highly parallel MCMC scheme. Journal of the Royal Statistical Society B 84, 321-350. It
    is the source of the alternating even and odd swaps, and of the spacing of the rungs.

    Examples
    --------
    >>> import numpy as np
    >>> import coursekit as ck
    >>> def two_modes(x):
    ...     return np.logaddexp(-(x**2) / 2, -((x - 30) ** 2) / 2)
    >>> kernel = ck.Tempering(ck.Target(two_modes, vectorized=True))
    >>> draws = ck.sample(kernel, start={"x": 0}, seed=1, progress=False)
    >>> print((draws["x"] > 15).mean().round(1))
    0.5
    """

    def walk(self, walkers: Walkers, rng: Generator) -> tuple[Walkers, Array]:
        """Take a Metropolis step on every rung. `walkers.x` has axes (chain, rung, dimension)."""
        beta, log_reference = 1 / self.ladder.temperatures, self.ladder.log_reference
        proposal = walkers.x + self.ladder.random_steps(rng)
        log_density = self.evaluate(proposal)
        log_ratio = beta * (log_density - walkers.log_density)
        log_ratio += (1 - beta) * (log_reference(proposal) - log_reference(walkers.x))
        chance = chance_of_accepting(log_ratio)
        accepted = rng.random(chance.shape) < chance
        return walkers.moved(accepted, proposal, log_density), chance

    def log_swap_ratio(self, walkers: Walkers, i: Array, j: Array) -> Array:
        """Return the log of the ratio in α, for rungs i and j."""
        beta = 1 / self.ladder.temperatures
        v = walkers.log_density - self.ladder.log_reference(walkers.x)
        return (beta[:, i] - beta[:, j]) * (v[:, j] - v[:, i])

    def swap(self, walkers: Walkers, lower: Array, rng: Generator) -> tuple[Walkers, Array]:
        """Offer each of the `lower` rungs a swap with the rung above it."""
        chance = chance_of_accepting(self.log_swap_ratio(walkers, lower, lower + 1))
        accepted = rng.random(chance.shape) < chance
        return walkers.swapped(accepted, lower), accepted

    def move(self, walkers: Walkers, rng: Generator) -> tuple[Walkers, Array, Array]:
        """Walk and swap by turns. Return the walkers, and the acceptance rates of both moves."""
        chains, rungs, dimension = walkers.x.shape
        rounds = min(2 + 2 * dimension, MAX_ROUNDS)  # a walk needs longer in more dimensions
        chances, swaps = [], np.zeros((chains, rungs - 1))
        for turn in range(rounds):
            lower = np.arange(turn % 2, rungs - 1, 2)  # even and odd pairs take turns
            walkers, chance = self.walk(walkers, rng)
            walkers, accepted = self.swap(walkers, lower, rng)
            chances.append(chance)
            swaps[:, lower] += accepted
        offers = rounds // 2  # to each pair
        return walkers, np.mean(chances, axis=0), swaps / offers

    # That was the algorithm. The rest makes the records and reads the settings.

    density: Density
    ladder: Ladder
    _last: tuple[State, Walkers] | None  # a state holds only the coldest rung, so keep the rest

    def step(self, state: State, rng: Generator) -> tuple[State, TemperingRecord]:
        if self._last and self._last[0] is state:
            before = self._last[1]
        else:  # a new start, for the whole ladder
            before = self.line_up(self.density.enter(state))
        walkers, walk_rate, swap_rate = self.move(before, rng)
        record = TemperingRecord(
            accepted=(walkers.x[:, 0] != before.x[:, 0]).any(axis=1),
            nan=self.density.take_nans(),
            temperature=self.ladder.temperatures,
            swap_rate=swap_rate,
            rung=walkers.number.argsort(axis=1),
            round_trips=walkers.round_trips,
        )
        if not self.ladder.finished:
            walkers = self.ladder.learn(walkers, walk_rate, swap_rate)
        coldest = self.density.values(walkers.x[:, 0].copy())
        state = state | self.density.layout.unflatten(coldest)
        self._last = state, walkers
        return state, record

    def line_up(self, x: Array) -> Walkers:
        """Put a walker on every rung, at its chain's start."""
        everywhere = x[:, None].repeat(self.ladder.temperatures.shape[1], axis=1)
        return Walkers.at(everywhere, self.evaluate(everywhere))

    def evaluate(self, x: Array) -> Array:
        """Return log π on every rung. Only the coldest reports a NaN, as hot ones may overflow."""
        log_density = self.density.probe(x.reshape(-1, x.shape[2])).reshape(x.shape[:2])
        for chain in np.flatnonzero(log_density[:, 0] == -np.inf).tolist():
            self.density.log_density(x[chain, :1], chain)  # this call reports a NaN
        return log_density

    def __init__(
        self, target: Target | Callable[..., Any], temperatures: ArrayLike | None = None
    ) -> None:
        self.target = as_target(target)
        self.temperatures = None if temperatures is None else read_temperatures(temperatures)

    def prepare(self, state: State, *, warmup: int = 0, names: Sequence[str] | None = None) -> Self:
        if names is not None:
            raise TypeError(
                "Tempering cannot be an update in Gibbs: its hot rungs would be out of date "
                "whenever another update moved. Give ck.Tempering the log density of all the "
                "parameters, and pass it straight to ck.sample."
            )
        kernel = copy.copy(self)
        kernel.density = Density(self.target, state, list(state), transform=True)
        kernel._last = None
        with np.errstate(all="ignore"):
            x = checked_start(kernel.density, state)
            kernel.ladder = Ladder(kernel.density, x, self.temperatures, warmup)
        return kernel

    def extra_stats(self, numbers: int) -> int:
        ladder = first_ladder(numbers) if self.temperatures is None else self.temperatures
        return 3 * len(ladder)  # a temperature, a swap rate and a walker for each rung

    def usage(self) -> list[Usage]:
        return [self.density.calls.usage]
