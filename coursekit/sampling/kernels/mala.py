"""The Metropolis-adjusted Langevin algorithm: a random walk that drifts along the gradient."""

from collections.abc import Callable
from typing import Any

from numpy.random import Generator

from coursekit._common import Array, positive
from coursekit.sampling.records import Decision, chance_of_accepting
from coursekit.sampling.target import Target
from coursekit.sampling.warmup.schedule import Goal, KernelTuning
from coursekit.sampling.warmup.tunable import Point, TunableKernel, fixed, move_if


class MALA(TunableKernel[Decision]):
    """The Metropolis-adjusted Langevin algorithm, of lesson 16.

    With a step size ε and standard normal noise z, propose::

        x' = x + ε² / 2 · ∇log π(x) + ε z.

    The drift along the gradient makes this asymmetric, so the accept step needs the Hastings ratio.

    Parameters
    ----------
    target
        A `Target`, or a bare log density. Bounded parameters move on a transformed scale.
    step_size
        The sd of the noise. If None, its size and covariance are tuned in warm-up.

    Notes
    -----
    The draws' `stats` are those of `Metropolis`.

    References
    ----------
    Roberts and Tweedie (1996). Exponential convergence of Langevin distributions and their discrete
    approximations. Bernoulli 2, 341-363.

    Roberts and Rosenthal (1998). Optimal scaling of discrete approximations to Langevin diffusions.
    Journal of the Royal Statistical Society B 60, 255-268. Warm-up aims for its acceptance rate,
    0.574.

    Examples
    --------
    >>> import coursekit as ck
    >>> target = ck.Target(lambda x: -(x**2) / 2, gradient=lambda x: {"x": -x})
    >>> draws = ck.sample(ck.MALA(target, 1.0), start={"x": 0}, warmup=0, seed=1)
    >>> print(draws.stats["accepted"].mean().round(1))
    0.9
    """

    uses_gradient = True

    def move(self, here: Point, rng: Generator) -> tuple[Point, Decision]:
        """Return the next point and a record. A point has `x`, `log_density` and `gradient`."""
        # With a step size of your own, the metric's three methods change nothing. After tuning,
        # `stretch` multiplies by the sd, `shrink` divides by it, and `velocity` multiplies twice.
        step_size, metric = self.tuning.step_size[:, None], self.tuning.metric

        def drift(point: Point) -> Array:
            return step_size**2 / 2 * metric.velocity(point.gradient)

        noise = rng.standard_normal(here.x.shape)
        there = self.evaluate(here.x + drift(here) + step_size * metric.stretch(noise))

        # log q(x | x') - log q(x' | x), where q ∝ exp(-noise² / 2) for the noise that a move takes.
        noise_back = metric.shrink(here.x - there.x - drift(there)) / step_size
        log_hastings = (noise**2 - noise_back**2).sum(axis=1) / 2
        chance = chance_of_accepting(there.log_density - here.log_density + log_hastings)

        uniform = rng.random(len(chance))
        accepted = uniform < chance
        record = Decision(
            accepted=accepted, accept_probability=chance, uniform=uniform, proposal=there.x
        )
        return move_if(accepted, there, here), record

    # That was the algorithm. The rest reads the settings.

    def __init__(self, target: Target | Callable[..., Any], step_size: float | None = None) -> None:
        super().__init__(target)
        self.step_size = None if step_size is None else float(positive("step_size", step_size))

    def set_up(self, x: Array) -> KernelTuning | Goal:
        if self.step_size is not None:
            return fixed(x, self.step_size)
        return Goal(first_step_size=1.5 * x.shape[1] ** (-1 / 6), acceptance_rate=0.574)
