"""Two models whose posterior is of the same family as their prior."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coursekit._common import whole_number
from coursekit.models.inputs import number, observations
from coursekit.sampling.target import Target


class BetaBinomial:
    """A proportion `theta`, with a beta prior.

    successes ~ Binomial(trials, theta), with theta ~ Beta(a, b).

    Examples
    --------
    >>> print(BetaBinomial(24, 30).exact["theta"].mean())
    0.78125
    """

    def __init__(self, successes: int, trials: int, *, a: float = 1, b: float = 1) -> None:
        successes = whole_number("successes", successes, 0)
        self._a = number("a", a, above=0) + successes
        self._b = number("b", b, above=0) + whole_number("trials", trials, successes) - successes
        self.target = Target(self._log_posterior, self._gradient, {"theta": (0, 1)}, True)

    @cached_property
    def exact(self) -> dict[str, Any]:
        """The posterior of `theta`: Beta(a + successes, b + failures)."""
        from scipy import stats

        return {"theta": stats.beta(self._a, self._b)}

    def _log_posterior(self, theta: Any) -> Any:
        from scipy.special import xlogy

        return xlogy(self._a - 1, theta) + xlogy(self._b - 1, 1 - theta)

    def _gradient(self, theta: Any) -> dict[str, Any]:
        return {"theta": (self._a - 1) / theta - (self._b - 1) / (1 - theta)}


class NormalMean:
    """The mean `mu` of normal data whose sd is known.

    y ~ N(mu, sd) with `sd` known, and mu ~ N(m, variance v).

    Examples
    --------
    >>> print(NormalMean([3, 5], sd=2, m=0, v=2).exact["mu"].mean())
    2.0
    """

    def __init__(self, y: ArrayLike, *, sd: float, m: float, v: float) -> None:
        y, sd = observations("y", y), number("sd", sd, above=0)
        self._variance = 1 / (1 / number("v", v, above=0) + len(y) / sd**2)
        self._mean = self._variance * (number("m", m) / v + y.sum() / sd**2)
        self.target = Target(self._log_posterior, self._gradient, vectorized=True)

    @cached_property
    def exact(self) -> dict[str, Any]:
        """The posterior of `mu`, in which the precisions of prior and data add up."""
        from scipy import stats

        return {"mu": stats.norm(self._mean, np.sqrt(self._variance))}

    def _log_posterior(self, mu: Any) -> Any:
        return -((mu - self._mean) ** 2) / (2 * self._variance)

    def _gradient(self, mu: Any) -> dict[str, Any]:
        return {"mu": (self._mean - mu) / self._variance}
