"""Logistic regression, for a response that is yes or no."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from coursekit._common import Array
from coursekit.models.design import Design, PerName
from coursekit.models.inputs import observations
from coursekit.models.quadrature import around_the_mode, marginals
from coursekit.sampling.target import Target

MOST_ON_A_GRID = 3


class Logistic:
    """Logistic regression, whose parameters are the coefficients and `intercept`.

    The log odds that y is 1 are the intercept plus each coefficient times its predictor.

    Parameters
    ----------
    predictors, m, v, intercept
        As in `Regression`.
    y
        The responses, as 0 and 1 or False and True.

    Examples
    --------
    >>> model = Logistic({"x": [-2, -1, 0, 0, 1, 2]}, [0, 0, 1, 0, 1, 1], m=0, v=4)
    >>> bool(model.exact["x"].sf(0) > 0.95)
    True
    """

    def __init__(
        self,
        predictors: Any,
        y: ArrayLike,
        *,
        m: PerName,
        v: PerName,
        intercept: str | None = "intercept",
    ) -> None:
        y = observations("y", y)
        if (odd := np.flatnonzero((y != 0) & (y != 1))).size:
            raise ValueError(
                f"y must hold only 0 and 1, but has {y[odd[0]]:g} at position {odd[0]}. "
                "Make it a comparison, such as y > 0."
            )
        self._design = Design(predictors, len(y), intercept, m, v)
        # Turning the rows with y = 0 round makes every observation a success.
        self._rows = (2 * y - 1)[:, None] * self._design.matrix
        self.target = Target(self._log_posterior, self._gradient, vectorized=True)

    def start(self, rng: Generator) -> dict[str, Any]:
        """A random start at which no predictor moves the log odds much."""
        sizes = np.abs(self._design.matrix).max(axis=0).clip(1e-300)
        return self._design.named(rng.uniform(-1, 1, len(sizes)) / sizes)

    @cached_property
    def exact(self) -> dict[str, Any]:
        """The marginals, from a grid. That is in reach for up to three coefficients."""
        names = self._design.names
        if len(names) > MOST_ON_A_GRID:
            raise ValueError(
                f"A grid can give the exact answer for {MOST_ON_A_GRID} coefficients, but not for "
                f"{len(names)}. Compare two different samplers instead."
            )
        axes = around_the_mode(self._of_rows, np.zeros(len(names)))
        return dict(zip(names, marginals(self._of_rows, axes), strict=True))

    def _of_rows(self, beta: Array) -> Any:
        return self._design.log_prior(beta) - np.logaddexp(0, -beta @ self._rows.T).sum(axis=-1)

    def _log_posterior(self, /, **values: Any) -> Any:
        return self._of_rows(self._design.stack(values))

    def _gradient(self, /, **values: Any) -> dict[str, Any]:
        design = self._design
        beta = design.stack(values)
        surprise = (1 - np.tanh(beta @ self._rows.T / 2)) / 2  # 1 - P(what was seen)
        return design.named(surprise @ self._rows - (beta - design.m) / design.v)
