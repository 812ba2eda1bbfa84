"""The No-U-Turn sampler: double a Hamiltonian path until it turns back, and pick a point on it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from coursekit._common import Array, whole_number
from coursekit.sampling.kernels.hmc import DIVERGENCE, HMC
from coursekit.sampling.records import TunableRecord
from coursekit.sampling.target import Target
from coursekit.sampling.warmup.schedule import Goal
from coursekit.sampling.warmup.tunable import ChainContext, Point, TunableKernel

FORWARDS, BACKWARDS = 1, -1


class PhasePoint(NamedTuple):
    """A point in phase space: a position with its momentum and energy."""

    time: int  # in leapfrog steps from the start; negative if it was reached backwards
    point: Point
    momentum: Array
    energy: float


class Trajectory:
    """Consecutive points of a path. Each has the weight exp(-H)."""

    def __init__(self, points: list[PhasePoint], log_weight: float) -> None:
        self.points = points  # in order of time
        self.log_weight = log_weight  # the log of their total weight

    def __len__(self) -> int:
        return len(self.points)

    def end(self, direction: int) -> PhasePoint:
        """Return the point from which the path grows in that direction."""
        return self.points[-1] if direction == FORWARDS else self.points[0]

    def joined(self, other: "Trajectory", direction: int) -> "Trajectory":
        """Return this trajectory with another added at that end."""
        points = self.points + other.points if direction == FORWARDS else other.points + self.points
        return Trajectory(points, float(np.logaddexp(self.log_weight, other.log_weight)))

    def draw(self, rng: Generator) -> PhasePoint:
        """Return one of the points, with a probability proportional to its weight."""
        remaining = rng.random()
        for phase_point in self.points:
            remaining -= math.exp(-phase_point.energy - self.log_weight)
            if remaining < 0:
                break
        return phase_point


def diverged(phase_point: PhasePoint, start: PhasePoint) -> bool:
    """Return whether the energy has risen by `DIVERGENCE` or more, or is NaN."""
    return not phase_point.energy - start.energy < DIVERGENCE


@dataclass(kw_only=True)
class NUTSRecord(TunableRecord):
    """The record of one NUTS step. `accept_probability` is the mean over the points visited."""

    diverged: Any
    energy: Any
    """H at the chosen point."""
    step_size: Any
    steps: Any
    """How many leapfrog steps were taken."""
    tree_depth: Any
    """How many doublings were begun."""
    hit_max_depth: Any
    visited: list[Any]
    """Each chain's phase points, in the order of their making, including any that were dropped."""


class NUTS(TunableKernel[NUTSRecord]):
    """The No-U-Turn sampler of lesson 11: Hamiltonian Monte Carlo that chooses its path length.

    A path from x₋ to x₊, with the momenta v₋ and v₊ at its ends, has made a U-turn when::

        (x₊ - x₋) · v₊ < 0   or   (x₊ - x₋) · v₋ < 0.

    1. Draw a momentum. The path is the single point where we stand.
    2. Toss a coin for a direction in time, and double the path with leapfrog steps at that end.
    3. Repeat until the path has made a U-turn. If the new half has one inside it, or
       diverges, throw that half away and stop.
    4. Choose the next draw from all the points of the path, by their weights exp(-H), leaning
       towards the newer half.

    The step size and the mass are learnt in warm-up. `ck.HMC??` shows the leapfrog step and H.

    Parameters
    ----------
    target
        A `Target`, or a bare log density.
    target_accept
        Warm-up aims for this average chance that a path's points would pass an accept step.
        A higher one gives smaller steps, and so fewer divergences.
    max_depth
        A path stops after this many doublings even if it has not turned.

    Notes
    -----
    The draws' `stats` are those of `HMC` except "uniform", with "steps", "tree_depth" and
    "hit_max_depth".

    References
    ----------
    Hoffman and Gelman (2014). The No-U-Turn sampler: adaptively setting path lengths in Hamiltonian
    Monte Carlo. Journal of Machine Learning Research 15.

    Betancourt (2017). A conceptual introduction to Hamiltonian Monte Carlo. arXiv:1701.02434. Step
    4 is its multinomial choice of point.

    Examples
    --------
    >>> import coursekit as ck
    >>> target = ck.Target(lambda x: -(x**2) / 2, gradient=lambda x: {"x": -x})
    >>> draws = ck.sample(ck.NUTS(target), start={"x": 0}, warmup=100, draws=100, seed=1)
    >>> int(draws.stats["diverged"].sum())
    0
    """

    uses_gradient = True

    @staticmethod
    def u_turn(earlier: PhasePoint, later: PhasePoint) -> bool:
        """Return whether going further, at either end, would bring these points closer together.

        Distance is measured in sds. That cancels the mass, so the rule uses v and not v / m.
        """
        displacement = later.point.x - earlier.point.x  # x₊ - x₋
        return bool(displacement.dot(later.momentum) < 0 or displacement.dot(earlier.momentum) < 0)

    def has_turned(self, path: Trajectory) -> bool:
        """Return whether a path has made a U-turn."""
        first, last, middle = path.points[0], path.points[-1], len(path) // 2
        if self.u_turn(first, last):
            return True
        if len(path) == 2:
            return False
        # After a whole orbit the two ends move apart again, and pass that test. So also test each
        # half, extended by one point into the other.
        return self.u_turn(first, path.points[middle]) or self.u_turn(path.points[middle - 1], last)

    def move_one(
        self, here: Point, chain: ChainContext, rng: Generator
    ) -> tuple[Point, NUTSRecord]:
        """Return one chain's next point, and a record of the path."""
        # 1. Draw a momentum. The path is the single point where we stand.
        momentum = chain.metric.draw_momentum(here.x.shape, rng)
        start = PhasePoint(0, here, momentum, float(HMC.energy(here, momentum, chain.metric)))
        path = Trajectory([start], log_weight=-start.energy)
        pieces, visited = [path], [start]

        depth, stopped = 0, False
        while depth < self.max_depth and not stopped:
            # 2. Toss a coin for a direction, and double the path at that end.
            depth += 1
            direction = FORWARDS if rng.random() < 0.5 else BACKWARDS
            new_half = self.grow(path.end(direction), direction, len(path), chain, visited)

            # 3. Stop if the new half had to be thrown away, or if the whole path has turned.
            if new_half is None:
                stopped = True
            else:
                pieces.append(new_half)
                path = path.joined(new_half, direction)
                stopped = self.has_turned(path)

        # 4. Choose the next draw from among all the points of the path.
        chosen = self.choose(pieces, rng)
        return chosen.point, self.report(chosen, visited, chain, depth, stopped)

    def grow(
        self,
        end: PhasePoint,
        direction: int,
        steps: int,
        chain: ChainContext,
        visited: list[PhasePoint],
    ) -> Trajectory | None:
        """Return `steps` leapfrog steps from `end`, or None if they diverge or make a U-turn.

        The steps are made as two halves, and each of those as two halves, down to single steps.
        So every subtree is tested that would have been tested had we started inside it. That
        makes the path equally likely from each of its points, as detailed balance needs.
        """
        if steps == 1:
            point, momentum = HMC.leapfrog(
                end.point, end.momentum, direction * chain.step_size, chain.metric, chain.evaluate
            )
            energy = float(HMC.energy(point, momentum, chain.metric))
            phase_point = PhasePoint(end.time + direction, point, momentum, energy)
            visited.append(phase_point)
            if diverged(phase_point, start=visited[0]):
                return None
            return Trajectory([phase_point], log_weight=-energy)

        near = self.grow(end, direction, steps // 2, chain, visited)
        if near is None:
            return None
        far = self.grow(near.end(direction), direction, steps // 2, chain, visited)
        if far is None:
            return None
        both = near.joined(far, direction)
        return None if self.has_turned(both) else both

    def choose(self, pieces: list[Trajectory], rng: Generator) -> PhasePoint:
        """Return the next draw: pick a piece of the path, then a point of it by its exp(-H).

        The pieces are the start, and then each new half. Each takes over the choice with the
        chance min(1, its weight / the weight of all before it). That is a Metropolis step between
        the old half and the new, so it keeps detailed balance while it favours the far points.
        """
        chosen, log_weight_before = pieces[0], pieces[0].log_weight
        for new_half in pieces[1:]:
            if rng.random() < math.exp(min(0, new_half.log_weight - log_weight_before)):
                chosen = new_half
            log_weight_before = float(np.logaddexp(log_weight_before, new_half.log_weight))
        return chosen.draw(rng)

    # That was the algorithm. The rest makes the records and reads the settings.

    def move(self, here: Point, rng: Generator) -> tuple[Point, NUTSRecord]:
        return self.each_chain(self.move_one, here, rng)

    def report(
        self,
        chosen: PhasePoint,
        visited: list[PhasePoint],
        chain: ChainContext,
        depth: int,
        stopped: bool,
    ) -> NUTSRecord:
        """Return the record of one step."""
        start = visited[0]
        # Warm-up tunes the step size by the points' mean probability of passing an accept step.
        stable = [each for each in visited[1:] if not diverged(each, start)]
        chances = [math.exp(min(0, start.energy - each.energy)) for each in stable]
        steps = len(visited) - 1
        return NUTSRecord(
            accepted=np.array(chosen is not start),
            accept_probability=np.array(sum(chances) / steps),
            diverged=len(stable) < steps,
            energy=chosen.energy,
            step_size=chain.step_size,
            steps=steps,
            tree_depth=depth,
            hit_max_depth=not stopped,
            visited=visited,
        )

    def __init__(
        self,
        target: Target | Callable[..., Any],
        target_accept: float = 0.8,
        *,
        max_depth: int = 10,
    ) -> None:
        super().__init__(target)
        if not 0 < target_accept < 1:
            raise ValueError(f"target_accept must lie between 0 and 1, not {target_accept!r}.")
        self.target_accept, self.max_depth = target_accept, whole_number("max_depth", max_depth, 1)

    def set_up(self, x: Array) -> Goal:
        return Goal(first_step_size=x.shape[1] ** -0.25, acceptance_rate=self.target_accept)
