"""A hierarchical regression: each group has a line of its own, from one population of lines."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from coursekit._common import Array, positive
from coursekit.models.inputs import number, observations, vector
from coursekit.models.quadrature import around_the_mode, marginals, normal_mixture, on_grid
from coursekit.sampling.kernels.gibbs import Gibbs
from coursekit.sampling.state import State
from coursekit.sampling.target import Target


class VaryingSlopes:
    """A line for each group, with the parameters `theta`, `mu`, `tau2` and `sigma2`.

    y ~ N(theta[j, 0] + theta[j, 1] * x, variance sigma2) in group j, as in lesson 19.

    Row j of `theta` is that group's intercept and slope. Those of all the groups are independent
    draws from a population: theta[j, k] ~ N(mu[k], variance tau2[k]).

    Parameters
    ----------
    x, y, group
        The predictor, the response and the group's label, for each observation. The rows of
        `theta` follow the sorted labels. Groups may differ in size.
    m, v
        Pairs, for the intercepts and then the slopes: mu[k] ~ N(m[k], variance v[k]).
    a, b, c
        tau2[k] ~ InvGamma(a, b[k]), where `b` is a pair, and sigma2 ~ InvGamma(a, c).

    Examples
    --------
    >>> import coursekit as ck
    >>> x, y, group = [0, 1, 2, 0, 1, 2], [1, 3, 5, 2, 6, 10], list("AAABBB")
    >>> model = VaryingSlopes(x, y, group, m=[0, 0], v=[100, 100], a=3, b=[2, 2], c=1)
    >>> draws = ck.sample(model.gibbs(block=True), start=model.start, seed=1)
    >>> round(draws["mu"][..., 1].mean()), round(model.exact["mu[1]"].mean())
    (3, 3)
    """

    def __init__(
        self,
        x: ArrayLike,
        y: ArrayLike,
        group: ArrayLike,
        *,
        m: ArrayLike,
        v: ArrayLike,
        a: float,
        b: ArrayLike,
        c: float,
    ) -> None:
        x, y, members = observations("x", x), observations("y", y), _members(group)
        if not len(x) == len(y) == members.shape[1]:
            raise ValueError(
                f"x has {len(x)} values, y {len(y)} and group {members.shape[1]}. "
                "Give one of each for every observation."
            )
        self._m, self._v = _pair("m", m), positive("v", _pair("v", v))
        self._a, self._c = number("a", a, above=0), number("c", c, above=0)
        self._b = positive("b", _pair("b", b))

        # Reduce each group to sums, so that a step costs the same for any number of observations.
        design = np.column_stack([np.ones(len(x)), x])
        self._n, self._groups = len(y), len(members)
        self._xx = np.array([design[own].T @ design[own] for own in members])
        self._xy = np.array([design[own].T @ y[own] for own in members])
        self._fits = np.array([np.linalg.lstsq(design[own], y[own])[0] for own in members])
        self._least = np.sum((y - np.sum(design * (members.T @ self._fits), axis=1)) ** 2)
        bounds = {"tau2": (0, None), "sigma2": (0, None)}
        self.target = Target(self._log_posterior, self._gradient, bounds, True)

    def gibbs(self, *, block: bool = False) -> Gibbs:
        """A kernel that draws the intercepts and then the slopes, or with `block` both together."""
        updates = {
            "theta": self._update_lines if block else self._update_in_turn,
            "mu": self._update_mu,
            "tau2": self._update_tau2,
            "sigma2": self._update_sigma2,
        }
        return Gibbs(updates, vectorized=True)

    def start(self, rng: Generator) -> dict[str, Any]:
        """A random start, spread wider than the posterior. Pass it as `start=model.start`."""
        variances = self._typical_variances() * np.exp(rng.uniform(-1, 1, 3))
        tau2, sigma2 = variances[:2], variances[2]
        mu, mu_covariance, _, _ = self._given_variances(tau2, sigma2)
        mu = mu + 2 * np.sqrt(np.diag(mu_covariance)) * rng.standard_normal(2)
        mean, covariance = self._lines(mu, tau2, sigma2)
        theta = mean + 2 * _noise(covariance, rng)
        return {"theta": theta, "mu": mu, "tau2": tau2, "sigma2": sigma2}

    @cached_property
    def exact(self) -> dict[str, Any]:
        """Every marginal. Given the variances all else is normal, which leaves a grid of three."""
        guess = np.log(self._typical_variances())
        axes = around_the_mode(self._of_log_variances, guess, spacing=1.0)
        variances = marginals(self._of_log_variances, axes, dict.fromkeys(range(3), np.exp))
        found = dict(zip(["tau2[0]", "tau2[1]", "sigma2"], variances, strict=True))

        heights = on_grid(self._of_log_variances, axes)
        heavy = heights > heights.max() - 13
        points = np.exp(np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)[heavy])
        weights = np.exp(heights[heavy] - heights.max())
        weights /= weights.sum()
        mu, mu_covariance, theta, covariance = self._given_variances(points[:, :2], points[:, 2])
        for k in range(2):
            found[f"mu[{k}]"] = normal_mixture(weights, mu[:, k], np.sqrt(mu_covariance[:, k, k]))
        for j, k in np.ndindex(self._groups, 2):
            sds = np.sqrt(covariance[:, j, k, k])
            found[f"theta[{j}, {k}]"] = normal_mixture(weights, theta[:, j, k], sds)
        return found

    # The full conditionals. Every array has the chains as its first axis.

    def _conditional(self, mu: Array, tau2: Array, sigma2: Any) -> tuple[Array, Array]:
        """P and h of each group's line, whose log density is -thetaᵀ P theta / 2 + hᵀ theta."""
        sigma2 = np.asarray(sigma2)[..., None, None]
        precision = self._xx / sigma2[..., None] + np.eye(2) / tau2[..., None, None, :]
        return precision, self._xy / sigma2 + (mu / tau2)[..., None, :]

    def _lines(self, mu: Array, tau2: Array, sigma2: Any) -> tuple[Array, Array]:
        """The mean and covariance of each group's line, given everything else."""
        precision, pull = self._conditional(mu, tau2, sigma2)
        covariance = np.linalg.inv(precision)
        return _times(covariance, pull), covariance

    def _update_lines(self, state: State, rng: Generator) -> Array:
        _, mu, tau2, sigma2 = self._arrays(**state)
        mean, covariance = self._lines(mu, tau2, sigma2)
        return mean + _noise(covariance, rng)

    def _update_in_turn(self, state: State, rng: Generator) -> Array:
        theta, mu, tau2, sigma2 = self._arrays(**state)
        precision, pull = self._conditional(mu, tau2, sigma2)
        theta = theta.copy()
        for k, other in [(0, 1), (1, 0)]:
            variance = 1 / precision[..., k, k]
            mean = variance * (pull[..., k] - precision[..., k, other] * theta[..., other])
            theta[..., k] = rng.normal(mean, np.sqrt(variance))
        return theta

    def _update_mu(self, state: State, rng: Generator) -> Array:
        variance = 1 / (self._groups / state["tau2"] + 1 / self._v)
        pull = state["theta"].sum(axis=1) / state["tau2"] + self._m / self._v
        return rng.normal(variance * pull, np.sqrt(variance))

    def _update_tau2(self, state: State, rng: Generator) -> Array:
        squares = np.sum((state["theta"] - state["mu"][:, None]) ** 2, axis=1)
        gamma = rng.standard_gamma(self._a + self._groups / 2, squares.shape)
        return (self._b + squares / 2) / gamma

    def _update_sigma2(self, state: State, rng: Generator) -> Array:
        squares = self._squares(state["theta"])
        return (self._c + squares / 2) / rng.standard_gamma(self._a + self._n / 2, len(squares))

    # The joint density.

    def _squares(self, theta: Array) -> Any:
        """The sum of the squared residuals."""
        gap = theta - self._fits
        return self._least + np.sum(gap * _times(self._xx, gap), axis=(-2, -1))

    def _arrays(self, theta: Any, mu: Any, tau2: Any, sigma2: Any) -> tuple[Array, ...]:
        """The parameters as arrays, once their shapes have been checked."""
        mu, tau2 = vector("mu", mu, 2, sigma2), vector("tau2", tau2, 2, sigma2)
        if np.shape(theta)[-2:] != (self._groups, 2) or np.ndim(theta) <= mu.ndim:
            raise ValueError(
                "theta must be an intercept and a slope for each group, in each chain. "
                f"Start it at an array, such as np.zeros(({self._groups}, 2))."
            )
        return np.asarray(theta), mu, tau2, np.asarray(sigma2)

    def _log_posterior(self, theta: Any, mu: Any, tau2: Any, sigma2: Any) -> Any:
        theta, mu, tau2, sigma2 = self._arrays(theta, mu, tau2, sigma2)
        spread = np.sum((theta - mu[..., None, :]) ** 2, axis=-2)
        of_sigma2 = _inverse_gamma(
            sigma2, self._a + self._n / 2, self._c + self._squares(theta) / 2
        )
        of_tau2 = _inverse_gamma(tau2, self._a + self._groups / 2, self._b + spread / 2)
        return of_sigma2 + np.sum(of_tau2 - (mu - self._m) ** 2 / (2 * self._v), axis=-1)

    def _gradient(self, theta: Any, mu: Any, tau2: Any, sigma2: Any) -> dict[str, Any]:
        theta, mu, tau2, sigma2 = self._arrays(theta, mu, tau2, sigma2)
        precision, pull = self._conditional(mu, tau2, sigma2)
        gaps = theta - mu[..., None, :]
        tau2_scale = self._b + np.sum(gaps**2, axis=-2) / 2
        sigma2_scale = self._c + self._squares(theta) / 2
        return {
            "theta": pull - _times(precision, theta),
            "mu": gaps.sum(axis=-2) / tau2 - (mu - self._m) / self._v,
            "tau2": (tau2_scale / tau2 - (self._a + self._groups / 2 + 1)) / tau2,
            "sigma2": (sigma2_scale / sigma2 - (self._a + self._n / 2 + 1)) / sigma2,
        }

    # The exact answer.

    def _typical_variances(self) -> Array:
        """Rough values of tau2[0], tau2[1] and sigma2, from each group's least-squares line."""
        spread = self._groups * self._fits.var(axis=0)
        tau2 = (self._b + spread / 2) / (self._a + self._groups / 2)
        return np.append(tau2, (self._c + self._least / 2) / (self._a + self._n / 2))

    def _given_variances(self, tau2: Array, sigma2: Any) -> tuple[Array, Array, Array, Array]:
        """If the variances were known: the mean and covariance of mu, then those of each line."""
        # Given mu too, a line has the mean `own + shrinkage @ mu` and the covariance `within`.
        own, within = self._lines(np.zeros(2), tau2, sigma2)
        shrinkage = within / tau2[..., None, None, :]
        from_data = np.sum(self._xx @ shrinkage, axis=-3) / np.asarray(sigma2)[..., None, None]
        covariance = np.linalg.inv(from_data + np.diag(1 / self._v))
        mu = _times(covariance, own.sum(axis=-2) / tau2 + self._m / self._v)
        between = shrinkage @ covariance[..., None, :, :] @ np.swapaxes(shrinkage, -1, -2)
        return mu, covariance, own + _times(shrinkage, mu[..., None, :]), within + between

    def _of_log_variances(self, points: Array) -> Array:
        """A normal hill's volume is its height times the root of its covariance's determinant."""
        tau2, sigma2 = np.exp(points[:, :2]), np.exp(points[:, 2])
        mu, covariance, theta, _ = self._given_variances(tau2, sigma2)
        precisions, _ = self._conditional(mu, tau2, sigma2)
        of_lines = -np.linalg.slogdet(precisions).logabsdet.sum(axis=1)
        log_determinant = np.linalg.slogdet(covariance).logabsdet + of_lines
        log_jacobian = points.sum(axis=1)
        return self._log_posterior(theta, mu, tau2, sigma2) + log_determinant / 2 + log_jacobian


def _members(group: ArrayLike) -> Array:
    """True where an observation is in a group, with axes (group, observation)."""
    import pandas as pd

    labels = np.asarray(group, dtype=object)
    if labels.ndim != 1 or pd.isna(labels).any():
        raise ValueError(
            "group must be one column of labels, with none missing. Pass a list, or one column of "
            'a table, as in table["Subject"], and drop any rows that have no label.'
        )
    codes, distinct = pd.factorize(labels, sort=True)
    return np.arange(len(distinct))[:, None] == codes


def _pair(name: str, values: ArrayLike) -> Array:
    if np.shape(values) != (2,):
        raise ValueError(
            f"{name} must be two numbers, for the intercepts and then the slopes, not {values!r}."
        )
    return observations(name, values)


def _times(matrices: Array, vectors: Array) -> Array:
    """Each matrix times its own vector."""
    return (matrices @ vectors[..., None])[..., 0]


def _noise(covariances: Array, rng: Generator) -> Array:
    """A normal draw with mean 0, for each covariance matrix."""
    return _times(np.linalg.cholesky(covariances), rng.standard_normal(covariances.shape[:-1]))


def _inverse_gamma(variance: Array, shape: float, scale: Any) -> Any:
    return -(shape + 1) * np.log(variance) - scale / variance
