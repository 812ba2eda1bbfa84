"""Normal data with unknown mean and variance."""

from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from coursekit._common import Array, whole_number
from coursekit.models.inputs import number, observations
from coursekit.models.quadrature import tabulate
from coursekit.sampling.kernels.gibbs import Gibbs
from coursekit.sampling.state import State
from coursekit.sampling.target import Target


class Normal:
    """The mean `mu` and the variance `sigma2` of normal data.

    y ~ N(mu, variance sigma2), with mu ~ N(m, variance v) and sigma2 ~ InvGamma(a, b).

    The inverse gamma has density proportional to sigma2^(-a-1) exp(-b / sigma2).

    Examples
    --------
    >>> import coursekit as ck
    >>> model = ck.models.Normal([-1, 2, 3, 6, 10], m=0, v=100, a=3, b=20)
    >>> draws = ck.sample(model.gibbs(), start={"mu": 4, "sigma2": 17.5}, seed=1)
    >>> round(draws["mu"].mean()), round(model.exact["mu"].mean())
    (4, 4)
    """

    def _update_mu(self, state: State, rng: Generator) -> Array:
        precision = 1 / self.v + self.n / state["sigma2"]
        mean = self.mean + (self.m - self.mean) / self.v / precision  # pulled by the prior's share
        return mean + rng.standard_normal(mean.shape) / np.sqrt(precision)

    def _update_sigma2(self, state: State, rng: Generator) -> Array:
        rate = (self.b + self._spread / 2) + self.n / 2 * np.square(state["mu"] - self.mean)
        return rate / rng.standard_gamma(self.a + self.n / 2, rate.shape)

    def __init__(self, y: ArrayLike, *, m: float, v: float, a: float, b: float) -> None:
        y = observations("y", y, vary=True)
        self.n, self.mean, self._spread = len(y), float(y.mean()), float(len(y) * y.var())
        self.m, self.v = number("m", m), number("v", v, above=0)
        self.a, self.b = number("a", a, above=0), number("b", b, above=0)
        self.target = Target(self._log_posterior, self._gradient, {"sigma2": (0, None)}, True)

    @classmethod
    def from_summary(cls, *, n: int, mean: float, sd: float, **priors: float) -> Self:
        """The same model from the data's size, mean and sd (with the divisor n - 1)."""
        model = cls([number("mean", mean)], **priors)
        model.n = whole_number("n", n, 2)
        model._spread = (model.n - 1) * number("sd", sd, above=0) ** 2
        return model

    def gibbs(self) -> Gibbs:
        """A kernel that draws `mu`, then `sigma2`, from their full conditionals."""
        return Gibbs({"mu": self._update_mu, "sigma2": self._update_sigma2}, vectorized=True)

    def log_prior(self, mu: Any, sigma2: Any) -> Any:
        """Return the log prior density, up to a constant."""
        of_mu = -((mu - self.m) ** 2) / (2 * self.v)
        return of_mu - (self.a + 1) * np.log(sigma2) - self.b / sigma2

    def log_likelihood(self, mu: Any, sigma2: Any) -> Any:
        """Return the log likelihood of all the data together."""
        return -self.n / 2 * np.log(2 * np.pi * sigma2) - self._squares(mu) / (2 * sigma2)

    @cached_property
    def exact(self) -> dict[str, Any]:
        """The two marginal posteriors. One integral is done on paper, the other by quadrature."""
        shape, rate = self.a + self.n / 2, self.b + self._spread / 2

        def of_mu(mu: Array) -> Array:
            prior = -((mu - self.m) ** 2) / (2 * self.v)
            return prior - shape * np.log(self.b + self._squares(mu) / 2)

        def of_sigma2(sigma2: Array) -> Array:
            total = self.v + sigma2 / self.n  # the variance of the sample mean, given sigma2 alone
            of_mean = -np.log(total) / 2 - (self.mean - self.m) ** 2 / (2 * total)
            return of_mean - (shape + 0.5) * np.log(sigma2) - rate / sigma2

        near_data = self.mean + np.sqrt(rate / shape / self.n) * np.sinh(np.linspace(-20, 20, 2001))
        near_prior = self.m + np.sqrt(self.v) * np.linspace(-12, 12, 1001)
        return {
            "mu": tabulate(of_mu, np.concatenate([near_data, near_prior])),
            "sigma2": tabulate(of_sigma2, rate / shape * np.exp(np.linspace(-8, 60, 4001))),
        }

    def _squares(self, mu: Any) -> Any:
        """The sum of (y - mu)^2, at a cost that does not grow with the data."""
        return self._spread + self.n * (self.mean - mu) ** 2

    def _log_posterior(self, mu: Any, sigma2: Any) -> Any:
        return self.log_likelihood(mu, sigma2) + self.log_prior(mu, sigma2)

    def _gradient(self, mu: Any, sigma2: Any) -> dict[str, Any]:
        rate = self.b + self._squares(mu) / 2
        return {
            "mu": self.n * (self.mean - mu) / sigma2 - (mu - self.m) / self.v,
            "sigma2": (rate / sigma2 - (self.a + self.n / 2 + 1)) / sigma2,
        }
