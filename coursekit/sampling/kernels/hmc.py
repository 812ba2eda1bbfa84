"""Hamiltonian Monte Carlo: propose the end of a simulated path, and correct for its error."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from coursekit._common import Array, positive, whole_number
from coursekit.sampling.records import Decision, chance_of_accepting
from coursekit.sampling.target import Target
from coursekit.sampling.warmup.metric import Metric
from coursekit.sampling.warmup.schedule import Goal, KernelTuning
from coursekit.sampling.warmup.tunable import Point, TunableKernel, fixed, move_if

DIVERGENCE = 1000
"""A rise in energy above this is a divergence: the leapfrog integrator has become unstable."""


@dataclass(kw_only=True)
class HMCRecord(Decision):
    """The record of one HMC step: its path, and whether the end was accepted."""

    diverged: Array
    energy: Array
    """H at the point where the chain ended up."""
    step_size: Array
    trajectory: Array
    """The path's positions, with axes (chain, point, dimension)."""
    energies: Array
    """H at each of them."""


class HMC(TunableKernel[HMCRecord]):
    """Hamiltonian Monte Carlo with a fixed number of leapfrog steps, as in lesson 09.

    A particle at x, with the momentum v and the mass m, has the energy (the Hamiltonian)::

        H(x, v) = U(x) + K(v),   where U(x) = -log π(x) and K(v) = Σ v² / (2m).

    1. Refresh the momentum: draw v, normal with the variance m.
    2. Follow a trajectory: take leapfrog steps of size ε, each of which is::

           v ← v + ε/2 ∇log π(x),    x ← x + ε v / m,    v ← v + ε/2 ∇log π(x).

    3. Correct: accept its end with the probability min(1, exp(H_start - H_end)).

    Parameters
    ----------
    target
        A `Target`, or a bare log density. A bounded parameter moves on an unbounded scale, such
        as its log, to which `step_size` and `mass` refer. Its draws come back in its own units.
    step_size
        The length in time of one leapfrog step. If None, it and the mass are tuned in warm-up.
    steps
        Leapfrog steps per draw.
    mass
        With a given `step_size`: one number, or a dict by name. The best mass for a
        parameter is about 1 / its variance.
    jitter
        Each path's step size is scaled by a uniform draw within 1 ± jitter, so that paths
        cannot keep returning to their start. By default 0, or 0.3 when tuning.

    Notes
    -----
    The draws' `stats` are those of `Metropolis`, with "diverged", "energy" and "step_size".

    References
    ----------
    Duane, Kennedy, Pendleton and Roweth (1987). Hybrid Monte Carlo. Physics Letters B 195, 216-222.

    Neal (2011). MCMC using Hamiltonian dynamics. Handbook of Markov Chain Monte Carlo, chapter 5.

    Examples
    --------
    >>> import coursekit as ck
    >>> target = ck.Target(lambda x: -(x**2) / 2, gradient=lambda x: {"x": -x})
    >>> draws = ck.sample(ck.HMC(target, 0.3, steps=5), start={"x": 0}, warmup=50, seed=1)
    >>> bool(draws.stats["accepted"].mean() > 0.95)
    True
    """

    uses_gradient = True

    def move(self, here: Point, rng: Generator) -> tuple[Point, HMCRecord]:
        """Return the next point and a record. A point has `x`, `log_density` and `gradient`."""
        metric = self.tuning.metric  # it holds the mass m
        chains = len(here.x)  # every array has a row for each chain
        step_size = self.tuning.step_size * rng.uniform(1 - self.jitter, 1 + self.jitter, chains)

        # 1. Refresh the momentum.
        momentum = metric.draw_momentum(here.x.shape, rng)

        # 2. Follow the trajectory, noting each position and its energy.
        there, path, energies = here, [here.x], [self.energy(here, momentum, metric)]
        for _ in range(self.steps):
            there, momentum = self.leapfrog(
                there, momentum, step_size[:, None], metric, self.evaluate
            )
            path.append(there.x)
            energies.append(self.energy(there, momentum, metric))
        # Flipping the momentum here makes the move its own reverse. The flip changes no
        # energy and the momentum is about to be thrown away, so it needs no code.

        # 3. Correct. A path that went through a place of zero density is rejected.
        start_energy, end_energy = energies[0], energies[-1]
        stayed_finite = np.isfinite(energies).all(axis=0)
        rise = np.where(stayed_finite, end_energy - start_energy, np.inf)
        chance = chance_of_accepting(-rise)  # min(1, exp(-rise))
        uniform = rng.random(chains)
        accepted = uniform < chance

        record = HMCRecord(
            accepted=accepted,
            accept_probability=chance,
            uniform=uniform,
            proposal=there.x,
            diverged=rise > DIVERGENCE,
            energy=np.where(accepted, end_energy, start_energy),
            step_size=step_size,
            trajectory=np.stack(path, axis=1),
            energies=np.stack(energies, axis=1),
        )
        return move_if(accepted, there, here), record

    @staticmethod
    def leapfrog(
        here: Point,
        momentum: Array,
        step_size: Array | float,
        metric: Metric,
        evaluate: Callable[[Array], Point],
    ) -> tuple[Point, Array]:
        """Return the point and the momentum after one leapfrog step."""
        momentum = momentum + step_size / 2 * here.gradient
        x = here.x + step_size * metric.velocity(momentum)  # the velocity is v / m
        there = evaluate(x)  # finds the log density and its gradient at x
        momentum = momentum + step_size / 2 * there.gradient
        return there, momentum

    @staticmethod
    def energy(point: Point, momentum: Array, metric: Metric) -> Array:
        """Return H, the potential energy plus the kinetic energy."""
        return -point.log_density + metric.kinetic_energy(momentum)

    # That was the algorithm. The rest reads the settings.

    def __init__(
        self,
        target: Target | Callable[..., Any],
        step_size: float | None = None,
        steps: int = 10,
        *,
        mass: float | Mapping[str, Any] | None = None,
        jitter: float | None = None,
    ) -> None:
        super().__init__(target)
        self.step_size = None if step_size is None else float(positive("step_size", step_size))
        self.steps = whole_number("steps", steps, 1)
        if jitter is None:
            jitter = 0.3 if step_size is None else 0.0
        self.jitter = jitter
        if not 0 <= self.jitter <= 1:
            raise ValueError(f"jitter must lie between 0 and 1, but it is {jitter!r}.")
        if mass is not None and step_size is None:
            raise ValueError("Give a step_size with mass, or leave both out to have them tuned.")
        self.mass = 1.0 if mass is None else mass

    def set_up(self, x: Array) -> KernelTuning | Goal:
        if self.step_size is None:
            return Goal(first_step_size=x.shape[1] ** -0.25, acceptance_rate=0.8)
        mass = positive("mass", self.density.free_layout.spread("mass", self.mass))
        return fixed(x, self.step_size, sds=1 / np.sqrt(mass))
