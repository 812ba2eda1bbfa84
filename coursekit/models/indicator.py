"""A choice between two models, as one more parameter."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from coursekit._common import Array
from coursekit.models.inputs import observations
from coursekit.models.normal import Normal
from coursekit.models.quadrature import around_the_mode, marginals, on_grid
from coursekit.sampling.kernels.gibbs import Gibbs
from coursekit.sampling.kernels.metropolis import Metropolis
from coursekit.sampling.state import State
from coursekit.sampling.target import Target


class NormalOrLaplace:
    """A choice between normal and Laplace errors, with the parameters `laplace`, `mu` and `sigma2`.

    y has mean mu and variance sigma2. It is normal if `laplace` is 0, and Laplace if it is 1.

    The two are equally likely before the data. The other priors are those of `Normal`.

    Examples
    --------
    One far value speaks for the heavier tails:

    >>> model = NormalOrLaplace([-1, 0, 0, 0, 1, 1, 12], m=0, v=100, a=3, b=20)
    >>> bool(model.exact["laplace"].mean() > 0.5)
    True
    """

    def __init__(self, y: ArrayLike, *, m: float, v: float, a: float, b: float) -> None:
        self._y, self._normal = observations("y", y), Normal(y, m=m, v=v, a=a, b=b)
        self.target = Target(self._log_posterior, bounds={"sigma2": (0, None)}, vectorized=True)

    def gibbs(self) -> Gibbs:
        """A kernel that draws `laplace` from its conditional, and moves the rest by Metropolis."""
        walk = Metropolis(self.target)
        return Gibbs({"laplace": self._update_laplace, ("mu", "sigma2"): walk}, vectorized=True)

    @cached_property
    def exact(self) -> dict[str, Any]:
        """The three marginals, from a grid over mu and log sigma2."""
        from scipy import special, stats

        def given(laplace: int) -> Any:
            return lambda x: self._log_posterior(laplace, x[:, 0], np.exp(x[:, 1])) + x[:, 1]

        def either(x: Array) -> Array:
            return np.logaddexp(given(0)(x), given(1)(x))

        guess = np.array([self._y.mean(), np.log(self._normal.exact["sigma2"].median())])
        axes = around_the_mode(either, guess, spacing=0.1)
        evidence = [special.logsumexp(on_grid(given(laplace), axes)) for laplace in (0, 1)]
        mu, sigma2 = marginals(either, axes, {1: np.exp})
        laplace = stats.bernoulli(special.expit(evidence[1] - evidence[0]))
        return {"laplace": laplace, "mu": mu, "sigma2": sigma2}

    def _log_posterior(self, laplace: Any, mu: Any, sigma2: Any) -> Any:
        scale = np.sqrt(sigma2 / 2)
        distance = np.abs(np.subtract.outer(mu, self._y)).sum(axis=-1)
        heavy = -len(self._y) * np.log(2 * scale) - distance / scale
        fit = np.where(laplace, heavy, self._normal.log_likelihood(mu, sigma2))
        return fit + self._normal.log_prior(mu, sigma2)

    def _update_laplace(self, state: State, rng: Generator) -> Array:
        light, heavy = (self._log_posterior(k, state["mu"], state["sigma2"]) for k in (0, 1))
        return (rng.logistic(size=len(light)) < heavy - light).astype(int)
