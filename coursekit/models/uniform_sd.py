"""Normal data with a flat prior on the standard deviation, as BUGS and JAGS users often write."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coursekit._common import Array
from coursekit.models.inputs import number, observations
from coursekit.models.quadrature import nodes, normal_mixture, tabulate
from coursekit.sampling.target import Target


class NormalUniformSd:
    """The mean `mu` and the sd `sigma` of normal data, with a uniform prior on the sd.

    y ~ N(mu, sd sigma), with mu ~ N(m, variance v) and sigma ~ Uniform(low, high).

    Examples
    --------
    >>> model = NormalUniformSd([-1, 2, 3, 6, 10], m=4, v=100, low=0.1, high=20)
    >>> round(model.exact["mu"].mean())
    4
    """

    def __init__(self, y: ArrayLike, *, m: float, v: float, low: float, high: float) -> None:
        y = observations("y", y, vary=True)
        self._n, self._mean, self._spread = len(y), y.mean(), len(y) * y.var()
        self._m, self._v = number("m", m), number("v", v, above=0)
        if number("low", low) < 0:
            raise ValueError(f"low is {low}, but an sd cannot be negative. Use 0 or more.")
        self._ends = low, number("high", high, above=low)
        self.target = Target(self._log_posterior, self._gradient, {"sigma": self._ends}, True)

    def log_likelihood(self, mu: Any, sigma: Any) -> Any:
        """Return the log likelihood of all the data together, with its constant."""
        squares = self._spread + self._n * (self._mean - mu) ** 2
        return -self._n / 2 * np.log(2 * np.pi * sigma**2) - squares / (2 * sigma**2)

    @cached_property
    def exact(self) -> dict[str, Any]:
        """The two marginals. Given sigma, mu is normal, which leaves one integral to add up."""

        def given(sigma: Array) -> tuple[Array, Array]:
            variance = 1 / (1 / self._v + self._n / sigma**2)
            return variance * (self._m / self._v + self._n * self._mean / sigma**2), variance**0.5

        def of_sigma(sigma: Array) -> Array:
            mean, sd = given(sigma)
            return self._log_posterior(mean, sigma) + np.log(sd)

        low, high = self._ends
        sigma = tabulate(of_sigma, np.geomspace(low or 1e-15 * high, high, 4001))
        values, weights = nodes(sigma)
        return {"mu": normal_mixture(weights, *given(values)), "sigma": sigma}

    def _log_posterior(self, mu: Any, sigma: Any) -> Any:
        return self.log_likelihood(mu, sigma) - (mu - self._m) ** 2 / (2 * self._v)

    def _gradient(self, mu: Any, sigma: Any) -> dict[str, Any]:
        squares = self._spread + self._n * (self._mean - mu) ** 2
        return {
            "mu": self._n * (self._mean - mu) / sigma**2 - (mu - self._m) / self._v,
            "sigma": (squares / sigma**2 - self._n) / sigma,
        }
