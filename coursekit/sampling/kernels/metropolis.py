"""Metropolis-Hastings: propose a move, and accept it with probability min(1, ratio)."""

from collections.abc import Callable
from typing import Any

from numpy.random import Generator

from coursekit._common import Array
from coursekit.sampling.proposals import Normal, Proposal
from coursekit.sampling.records import Decision, chance_of_accepting
from coursekit.sampling.target import Target
from coursekit.sampling.warmup.schedule import Goal, KernelTuning
from coursekit.sampling.warmup.tunable import Point, TunableKernel, fixed, move_if


class Metropolis(TunableKernel[Decision]):
    """The Metropolis-Hastings sampler, of lessons 03 and 04.

    From x, propose x' with the density q(x' | x). Accept it with the chance::

        α = min(1, π(x') / π(x) · q(x | x') / q(x' | x)),

    and otherwise stay at x, which then counts again. The second factor is the Hastings ratio.
    It is 1 for a symmetric proposal, such as a random walk.

    Parameters
    ----------
    target
        A `Target`, or a bare log density.
    scale
        The sd of a normal random walk: one number, or a dict by name.
    proposal
        Any other proposal, from `ck.proposals`. With neither `scale` nor `proposal`, the
        random walk learns its size and covariance in warm-up, and then keeps them fixed.

    Notes
    -----
    The draws' `stats` have "accepted", "accept_probability", the "uniform" random number that it
    was compared with, and "nan", for moves to where the density was NaN or +inf.

    References
    ----------
    Metropolis, Rosenbluth, Rosenbluth, Teller and Teller (1953). Equation of state calculations by
    fast computing machines. Journal of Chemical Physics 21, 1087-1092.

    Hastings (1970). Monte Carlo sampling methods using Markov chains and their applications.
    Biometrika 57, 97-109.

    Examples
    --------
    >>> import coursekit as ck
    >>> kernel = ck.Metropolis(lambda x: -(x**2) / 2, scale=2.4)
    >>> draws = ck.sample(kernel, start={"x": 0}, seed=1)
    >>> print(draws.stats["accepted"].mean().round(1))
    0.4
    """

    def move(self, here: Point, rng: Generator) -> tuple[Point, Decision]:
        """Return the next point and a record. A point has `x` and `log_density` for each chain."""
        # Propose, from your proposal or a tuned normal random walk, and evaluate the density.
        proposal = self.chosen_proposal or TunedWalk(self.tuning)
        there = self.evaluate(proposal.draw(here.x, rng))

        # Work out α. Densities can be too small for a computer, so ratios are differences of logs.
        log_hastings = proposal.log_hastings(here.x, there.x)
        log_ratio = there.log_density - here.log_density + log_hastings
        chance = chance_of_accepting(log_ratio)  # min(1, exp(log_ratio))

        # Accept, or stay. This is the same test as lesson 03's log(u) < log_ratio.
        uniform = rng.random(len(chance))
        accepted = uniform < chance
        record = Decision(
            accepted=accepted, accept_probability=chance, uniform=uniform, proposal=there.x
        )
        return move_if(accepted, there, here), record  # there if accepted, else here

    # That was the algorithm. The rest reads the settings.

    def __init__(
        self,
        target: Target | Callable[..., Any],
        scale: Any = None,
        proposal: Proposal | None = None,
    ) -> None:
        super().__init__(target)
        if scale is not None and proposal is not None:
            raise ValueError("Give scale or proposal, not both: scale is a normal proposal's sd.")
        if proposal is not None and not isinstance(proposal, Proposal):
            raise TypeError(
                "proposal must come from ck.proposals, as in ck.proposals.Uniform(0.5), "
                "or be built on ck.proposals.Proposal."
            )
        self.chosen_proposal = proposal if scale is None else Normal(sd=scale)
        # A step that the user chose is in the parameter's own units.
        self.transforms_bounds = self.chosen_proposal is None
        self.whole_numbers = proposal is not None and proposal.whole_numbers

    def set_up(self, x: Array) -> KernelTuning | Goal:
        if self.chosen_proposal is not None:
            self.chosen_proposal = self.chosen_proposal.fit(self.density.free_layout, x)
            return fixed(x)
        # On a normal target the best step is about 2.38 / √dimension sds. The acceptance rate
        # that it gives falls from 0.44 in one dimension to 0.234 in many.
        dimension = x.shape[1]
        return Goal(
            first_step_size=2.38 / dimension**0.5, acceptance_rate=0.234 + 0.206 / dimension
        )


class TunedWalk(Proposal):
    """A normal random walk, with the size and covariance that warm-up has learnt."""

    def __init__(self, tuning: KernelTuning) -> None:
        self.tuning = tuning

    def draw(self, x: Array, rng: Generator) -> Array:
        noise = rng.standard_normal(x.shape)
        return x + self.tuning.step_size[:, None] * self.tuning.metric.stretch(noise)

    def log_hastings(self, x: Array, proposed: Array) -> float:
        return 0.0
