"""Data from two normals, with no record of which gave which."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from coursekit._common import Array
from coursekit.models.inputs import number, observations, vector
from coursekit.models.quadrature import around_the_mode, marginals
from coursekit.sampling.kernels.gibbs import Gibbs
from coursekit.sampling.state import State
from coursekit.sampling.target import Target


class Mixture:
    """A mixture of two normals, whose parameters are `weight`, the pair `mu`, and `sigma2`.

    y ~ N(mu[0], variance sigma2) with probability `weight`, and otherwise N(mu[1], sigma2).

    The priors are uniform for the weight, N(m, variance v) for each mean, and InvGamma(a, b).

    Examples
    --------
    >>> import coursekit as ck
    >>> model = Mixture(ck.datasets.load("faithful")["waiting"], m=70, v=400, a=2, b=50)
    >>> draws = ck.sample(model.gibbs(), {"weight": 0.5, "mu": [50, 90], "sigma2": 50}, seed=1)
    >>> draws["mu"].mean(axis=(0, 1)).round()
    array([55., 80.])
    """

    def __init__(self, y: ArrayLike, *, m: float, v: float, a: float, b: float) -> None:
        self._y, self._counts = np.unique(observations("y", y, vary=True), return_counts=True)
        self._m, self._v = number("m", m), number("v", v, above=0)
        self._a, self._b = number("a", a, above=0), number("b", b, above=0)
        bounds = {"weight": (0, 1), "sigma2": (0, None)}
        self.target = Target(self._log_posterior, bounds=bounds, vectorized=True)

    def gibbs(self) -> Gibbs:
        """A kernel that deals the observations between the two normals, then draws the rest."""
        return Gibbs({("weight", "mu", "sigma2"): self._sweep}, vectorized=True)

    @cached_property
    def exact(self) -> dict[str, Any]:
        """The marginals when mu[0] is the lower mean. The data must show two clear humps."""
        from scipy.special import expit

        def free(x: Array) -> Array:
            weight, sigma2 = expit(x[:, 0]), np.exp(x[:, 3])
            jacobian = np.log(weight * (1 - weight) * sigma2)
            return self._log_posterior(weight, x[:, 1:3], sigma2) + jacobian

        y = self._y.repeat(self._counts)
        guess = np.array([0, *np.quantile(y, [0.15, 0.85]), np.log(y.var() / 4)])
        axes = around_the_mode(free, guess)
        if axes[1][-1] > axes[2][0]:
            raise ValueError("The two means overlap, so a grid round one mode is no exact answer.")
        found = marginals(free, axes, {0: expit, 3: np.exp})
        return dict(zip(["weight", "mu[0]", "mu[1]", "sigma2"], found, strict=True))

    def _log_terms(self, weight: Any, mu: Array, sigma2: Any) -> Array:
        """Axes (chain, component, distinct value), leaving out a factor common to both."""
        shares = np.log(np.stack([weight, 1 - weight], axis=-1))
        squares = (self._y - vector("mu", mu, 2, weight, sigma2)[..., None]) ** 2
        return shares[..., None] - squares / (2 * np.asarray(sigma2)[..., None, None])

    def _log_posterior(self, weight: Any, mu: Array, sigma2: Any) -> Any:
        fit = np.logaddexp.reduce(self._log_terms(weight, mu, sigma2), axis=-2) @ self._counts
        of_mu = -((np.asarray(mu) - self._m) ** 2).sum(axis=-1) / (2 * self._v)
        power = self._a + 1 + self._counts.sum() / 2
        return fit + of_mu - power * np.log(sigma2) - self._b / sigma2

    def _sweep(self, state: State, rng: Generator) -> tuple[Array, Array, Array]:
        terms = self._log_terms(state["weight"], state["mu"], state["sigma2"])
        first = rng.binomial(self._counts, (1 + np.tanh((terms[:, 0] - terms[:, 1]) / 2)) / 2)
        dealt = np.stack([first, self._counts - first], axis=1)
        sizes, sigma2 = dealt.sum(axis=2), state["sigma2"][:, None]
        variance = 1 / (1 / self._v + sizes / sigma2)
        mu = rng.normal(variance * (self._m / self._v + dealt @ self._y / sigma2), variance**0.5)
        rate = self._b + (dealt * (self._y - mu[:, :, None]) ** 2).sum(axis=(1, 2)) / 2
        sigma2 = rate / rng.standard_gamma(self._a + self._counts.sum() / 2, len(rate))
        return rng.beta(1 + sizes[:, 0], 1 + sizes[:, 1]), mu, sigma2
