"""Linear regression with normal errors."""

from functools import cached_property, partial
from typing import Any, Self

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from coursekit._common import Array
from coursekit.models.design import Design, PerName
from coursekit.models.inputs import number, observations, vector
from coursekit.models.quadrature import nodes, normal_mixture, tabulate
from coursekit.sampling.kernels.gibbs import Gibbs
from coursekit.sampling.state import State
from coursekit.sampling.target import Target


class Regression:
    """Linear regression, whose parameters are the coefficients, `intercept` and `sigma2`.

    y ~ N(intercept + each coefficient times its predictor, variance sigma2).

    Parameters
    ----------
    predictors
        A dict of columns, or a DataFrame. Each coefficient takes its predictor's name.
    y
        The responses.
    m, v
        The prior mean and variance of the coefficients: one number, or a dict by name.
    a, b
        sigma2 ~ InvGamma(a, b).
    intercept
        The intercept's name, or None to leave it out.
    impute
        Allow missing responses. They become one more parameter, the array `missing`.

    Examples
    --------
    >>> import coursekit as ck
    >>> model = Regression({"x": [-2, -1, 0, 1, 2]}, [1, 3, 5, 8, 9], m=0, v=100, a=3, b=1)
    >>> draws = ck.sample(model.gibbs(), start=model.start, seed=1)
    >>> round(draws["x"].mean()), round(model.exact["x"].mean())
    (2, 2)
    """

    def __init__(
        self,
        predictors: Any,
        y: ArrayLike,
        *,
        m: PerName,
        v: PerName,
        a: float,
        b: float,
        intercept: str | None = "intercept",
        impute: bool = False,
    ) -> None:
        y = observations("y", y, gaps=impute, vary=True)
        self._design = Design(predictors, len(y), intercept, m, v)
        self._a, self._b = number("a", a, above=0), number("b", b, above=0)
        self._absent = self._design.matrix[np.isnan(y)]
        self._others = ["sigma2", "missing"] if len(self._absent) else ["sigma2"]
        counts = np.where(np.isnan(y), 0.0, 1.0)  # each row is a group of one, unless it is missing
        self._summarise(counts, np.nan_to_num(y), 0.0)
        self.target = Target(self._log_posterior, self._gradient, {"sigma2": (0, None)}, True)

    @classmethod
    def from_summary(
        cls, predictors: Any, *, n: ArrayLike, mean: ArrayLike, sd: ArrayLike, **priors: Any
    ) -> Self:
        """The same model from groups that share their predictors: a size, mean and sd for each.

        Each sd has the divisor n - 1. The other arguments are those of the class.
        """
        model = cls(predictors, mean, **priors)
        n, mean, sd = observations("n", n), observations("mean", mean), observations("sd", sd)
        if not len(n) == len(mean) == len(sd) or (n < 1).any() or (n % 1).any() or (sd < 0).any():
            raise ValueError(
                "Give each group a whole n of 1 or more, a mean, and an sd of 0 or more."
            )
        model._summarise(n, mean, (n - 1) @ sd**2)
        return model

    def gibbs(self, *, block: bool = False) -> Gibbs:
        """A kernel that draws the coefficients one at a time, or with `block` all together."""
        names = self._design.names
        updates: dict[Any, Any] = {n: partial(self._update_one, k) for k, n in enumerate(names)}
        if block:
            updates = {tuple(names): self._update_all}
        updates["sigma2"] = self._update_sigma2
        if len(self._absent):
            updates["missing"] = self._update_missing
        return Gibbs(updates, vectorized=True)

    def start(self, rng: Generator) -> dict[str, Any]:
        """A random start, spread wider than the posterior. Pass it as `start=model.start`."""
        sigma2 = (self._b + self._least / 2) / (self._a + self._n / 2) * rng.uniform(0.5, 2)
        mean, covariance = self._coefficients(np.array([sigma2]), self._xx, self._xy)
        beta = mean[0] + 2 * np.linalg.cholesky(covariance[0]) @ rng.standard_normal(mean.size)
        values = self._design.named(beta) | {"sigma2": sigma2, "missing": self._absent @ beta}
        return {name: values[name] for name in self._design.names + self._others}

    @cached_property
    def exact(self) -> dict[str, Any]:
        """Every marginal. Given sigma2 all else is normal, which leaves one integral to add up."""
        design = self._design

        def of_sigma2(sigma2: Array) -> Array:
            mean, covariance = self._coefficients(sigma2, self._xx, self._xy)
            at_mean = self._log_joint(mean, sigma2, self._n, self._squares(mean))
            return at_mean + np.linalg.slogdet(covariance).logabsdet / 2

        typical = (self._b + self._least / 2) / (self._a + self._n / 2)
        variance = tabulate(of_sigma2, typical * np.exp(np.linspace(-8, 40, 2001)))
        sigma2, weights = nodes(variance)
        mean, covariance = self._coefficients(sigma2, self._xx, self._xy)
        rows = {name: (row, 0) for name, row in design.named(np.eye(len(design.names))).items()}
        rows |= {f"missing[{index}]": (row, 1) for index, row in enumerate(self._absent)}
        return {
            name: normal_mixture(
                weights, mean @ row, np.sqrt(covariance @ row @ row + own * sigma2)
            )
            for name, (row, own) in rows.items()
        } | {"sigma2": variance}

    def _summarise(self, counts: Array, y: Array, within: float) -> None:
        """Reduce the observed responses to sums, so that a step costs the same for any n."""
        x, root = self._design.matrix, np.sqrt(counts)
        self._n, self._xx, self._xy = counts.sum(), x.T * counts @ x, x.T * counts @ y
        sizes = np.abs(x).max(axis=0).clip(1e-300)  # or a small column would be taken for zeros
        self._fit = np.linalg.lstsq(root[:, None] * x / sizes, root * y)[0] / sizes
        self._least = within + counts @ (y - x @ self._fit) ** 2

    def _squares(self, beta: Array) -> Any:
        """The sum of the observed responses' squared residuals."""
        gap = beta - self._fit
        return self._least + (gap @ self._xx * gap).sum(axis=-1)

    def _coefficients(self, sigma2: Array, xx: Array, xy: Array) -> tuple[Array, Array]:
        """The mean and covariance of all the coefficients, given each sigma2."""
        design = self._design
        covariance = np.linalg.inv(xx / sigma2[:, None, None] + np.diag(1 / design.v))
        pull = xy / sigma2[:, None] + design.m / design.v
        return (covariance @ pull[:, :, None])[:, :, 0], covariance

    def _completed(self, values: State) -> tuple[Array, float, Array, Array, Any]:
        """The coefficients, and n, XᵀX, Xᵀy and the squares with the missing values filled in."""
        beta, absent = self._design.stack(values, *self._others), self._absent
        if not len(absent):
            return beta, self._n, self._xx, self._xy, self._squares(beta)
        missing = vector("missing", values["missing"], len(absent), values["sigma2"])
        xx, xy = self._xx + absent.T @ absent, self._xy + missing @ absent
        squares = self._squares(beta) + ((missing - beta @ absent.T) ** 2).sum(axis=-1)
        return beta, self._n + len(absent), xx, xy, squares

    def _update_one(self, k: int, state: State, rng: Generator) -> Array:
        (beta, _, xx, xy, _), design = self._completed(state), self._design
        variance = 1 / (xx[k, k] / state["sigma2"] + 1 / design.v[k])
        unexplained = xy[..., k] - beta @ xx[k] + beta[:, k] * xx[k, k]
        mean = variance * (unexplained / state["sigma2"] + design.m[k] / design.v[k])
        return mean + np.sqrt(variance) * rng.standard_normal(len(mean))

    def _update_all(self, state: State, rng: Generator) -> dict[str, Array]:
        mean, covariance = self._coefficients(state["sigma2"], *self._completed(state)[2:4])
        noise = np.linalg.cholesky(covariance) @ rng.standard_normal((*mean.shape, 1))
        return self._design.named(mean + noise[:, :, 0])

    def _update_sigma2(self, state: State, rng: Generator) -> Array:
        _, n, _, _, squares = self._completed(state)
        return (self._b + squares / 2) / rng.standard_gamma(self._a + n / 2, len(squares))

    def _update_missing(self, state: State, rng: Generator) -> Array:
        line = self._design.stack(state, *self._others) @ self._absent.T
        return rng.normal(line, np.sqrt(state["sigma2"])[:, None])

    def _log_joint(self, beta: Array, sigma2: Any, n: float, squares: Any) -> Any:
        of_sigma2 = -(self._a + n / 2 + 1) * np.log(sigma2) - (self._b + squares / 2) / sigma2
        return self._design.log_prior(beta) + of_sigma2

    def _log_posterior(self, /, **values: Any) -> Any:
        beta, n, _, _, squares = self._completed(values)
        return self._log_joint(beta, values["sigma2"], n, squares)

    def _gradient(self, /, **values: Any) -> dict[str, Any]:
        (beta, n, xx, xy, squares), design = self._completed(values), self._design
        sigma2 = np.asarray(values["sigma2"])
        slopes = design.named((xy - beta @ xx) / sigma2[..., None] - (beta - design.m) / design.v)
        slopes["sigma2"] = ((self._b + squares / 2) / sigma2 - (self._a + n / 2 + 1)) / sigma2
        if len(self._absent):
            slopes["missing"] = (beta @ self._absent.T - values["missing"]) / sigma2[..., None]
        return slopes
