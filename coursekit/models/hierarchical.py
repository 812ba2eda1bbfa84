"""Several noisy estimates of effects that come from one population."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from coursekit._common import Array, positive
from coursekit.models.inputs import number, observations, vector
from coursekit.models.quadrature import nodes, normal_mixture, tabulate
from coursekit.sampling.target import Target


class Hierarchical:
    """Normal group means with known standard errors, as in the eight schools.

    y[j] ~ N(theta[j], sd se[j]) and theta[j] ~ N(mu, sd tau).

    Parameters
    ----------
    y, se
        Each group's estimate, and its standard error.
    mu_sd, tau_scale
        The priors: mu ~ N(0, sd `mu_sd`) and tau ~ half-Cauchy(`tau_scale`).
    centred
        If true, the parameters are `mu`, `tau` and `theta`. If false, they are `mu`, `tau` and
        standard normals `z`, with theta = mu + tau * z. The posterior is the same.

    Examples
    --------
    >>> schools = Hierarchical([28, 8, -3, 7, -1, 1, 18, 12], [15, 10, 16, 11, 9, 11, 10, 18])
    >>> print(round(schools.exact["mu"].mean(), 1))
    4.4
    """

    def __init__(
        self,
        y: ArrayLike,
        se: ArrayLike,
        *,
        mu_sd: float = 5,
        tau_scale: float = 5,
        centred: bool = True,
    ) -> None:
        self._y, self._noise = observations("y", y), positive("se", observations("se", se)) ** 2
        if len(self._y) != len(self._noise):
            raise ValueError(
                f"y has {len(self._y)} values and se {len(self._noise)}. Pair them up."
            )
        self._v = number("mu_sd", mu_sd, above=0) ** 2
        self._scale, self._centred = number("tau_scale", tau_scale, above=0), centred
        bounds = {"tau": (0, None)}
        self.target = (
            Target(self._log_centred, self._gradient_centred, bounds, True)
            if centred
            else Target(self._log_non_centred, self._gradient_non_centred, bounds, True)
        )

    def start(self, rng: Generator) -> dict[str, Any]:
        """A random start near the priors. Pass it as `start=model.start`."""
        mu, tau = rng.normal(0, np.sqrt(self._v)), self._scale * rng.uniform(0.5, 2)
        z = rng.standard_normal(len(self._y))
        return {"mu": mu, "tau": tau} | ({"theta": mu + tau * z} if self._centred else {"z": z})

    def given(self, tau: ArrayLike) -> tuple[Array, Array, Array, Array]:
        """If tau were known: the posterior mean and sd of mu, then those of each theta."""
        spread = np.asarray(tau, dtype=float)[..., None] ** 2
        precisions = 1 / (self._noise + spread)
        variance = 1 / (1 / self._v + precisions.sum(axis=-1))
        mean, pull = variance * (precisions @ self._y), self._noise * precisions
        means = pull * mean[..., None] + (1 - pull) * self._y
        return (
            mean,
            np.sqrt(variance),
            means,
            np.sqrt(pull * spread + pull**2 * variance[..., None]),
        )

    @cached_property
    def exact(self) -> dict[str, Any]:
        """The marginals of `mu`, `tau` and each `theta[j]`, by quadrature over tau alone."""

        def of_tau(tau: Array) -> Array:
            (mu, sd, _, _), total = self.given(tau), self._noise + tau[:, None] ** 2
            fit = -(np.log(total) + (self._y - mu[:, None]) ** 2 / total).sum(axis=1) / 2
            return self._log_prior(mu, tau) + fit + np.log(sd)

        least = min(self._scale, np.sqrt(self._noise.min()))
        tau = tabulate(of_tau, least * np.sinh(np.linspace(0, 30, 3001)))
        values, weights = nodes(tau)
        mean, sd, means, sds = self.given(values)
        return {"mu": normal_mixture(weights, mean, sd), "tau": tau} | {
            f"theta[{j}]": normal_mixture(weights, means[:, j], sds[:, j])
            for j in range(len(self._y))
        }

    def _log_prior(self, mu: Any, tau: Any) -> Any:
        return -(mu**2) / (2 * self._v) - np.log1p((tau / self._scale) ** 2)

    def _log_non_centred(self, mu: Any, tau: Any, z: Array) -> Any:
        z = vector("z", z, len(self._y), mu, tau)
        return self._log_joint(mu, tau, z, _column(mu) + _column(tau) * z)

    def _gradient_non_centred(self, mu: Any, tau: Any, z: Array) -> dict[str, Any]:
        z = vector("z", z, len(self._y), mu, tau)
        pull = (self._y - (_column(mu) + _column(tau) * z)) / self._noise
        return {
            "mu": pull.sum(axis=-1) - mu / self._v,
            "tau": (pull * z).sum(axis=-1) - 2 * tau / (self._scale**2 + tau**2),
            "z": _column(tau) * pull - z,
        }

    def _log_centred(self, mu: Any, tau: Any, theta: Array) -> Any:
        theta = vector("theta", theta, len(self._y), mu, tau)
        z = (theta - _column(mu)) / _column(tau)
        return self._log_joint(mu, tau, z, theta) - len(self._y) * np.log(tau)

    def _gradient_centred(self, mu: Any, tau: Any, theta: Array) -> dict[str, Any]:
        theta = vector("theta", theta, len(self._y), mu, tau)
        z = (theta - _column(mu)) / _column(tau)
        return {
            "mu": z.sum(axis=-1) / tau - mu / self._v,
            "tau": (z**2 - 1).sum(axis=-1) / tau - 2 * tau / (self._scale**2 + tau**2),
            "theta": (self._y - theta) / self._noise - z / _column(tau),
        }

    def _log_joint(self, mu: Any, tau: Any, z: Array, theta: Array) -> Any:
        squares = z**2 + (self._y - theta) ** 2 / self._noise
        return self._log_prior(mu, tau) - squares.sum(axis=-1) / 2


def _column(x: Any) -> Array:
    """Add a last axis, so that each chain's one number meets all of that chain's groups."""
    return np.asarray(x)[..., None]
