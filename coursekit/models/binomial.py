"""A proportion with a normal prior cut to [0, 1]."""

from functools import cached_property
from typing import Any

import numpy as np

from coursekit._common import whole_number
from coursekit.models.inputs import number
from coursekit.models.quadrature import tabulate
from coursekit.sampling.target import Target


class TruncatedNormalBinomial:
    """A proportion `theta`, with a truncated normal prior.

    successes ~ Binomial(trials, theta), with theta ~ N(mean, sd) cut to [0, 1].

    Examples
    --------
    >>> model = TruncatedNormalBinomial(24, 30, mean=0.75, sd=0.25)
    >>> print(round(model.exact["theta"].mean(), 3))
    0.78
    """

    def __init__(self, successes: int, trials: int, *, mean: float, sd: float) -> None:
        self.successes = whole_number("successes", successes, 0)
        self.trials = whole_number("trials", trials, self.successes)
        self.mean, self.sd = number("mean", mean), number("sd", sd, above=0)
        self.target = Target(self._log_posterior, self._gradient, {"theta": (0, 1)}, True)

    def log_prior(self, theta: Any) -> Any:
        """Return the log prior density, up to a constant, for theta in [0, 1]."""
        return -((theta - self.mean) ** 2) / (2 * self.sd**2)

    def log_likelihood(self, theta: Any) -> Any:
        """Return the log likelihood, up to a constant."""
        from scipy.special import xlogy

        return xlogy(self.successes, theta) + xlogy(self.trials - self.successes, 1 - theta)

    @cached_property
    def exact(self) -> dict[str, Any]:
        """The posterior of `theta`, by quadrature."""
        return {"theta": tabulate(self._log_posterior, np.linspace(0, 1, 2001))}

    def _log_posterior(self, theta: Any) -> Any:
        return self.log_likelihood(theta) + self.log_prior(theta)

    def _gradient(self, theta: Any) -> dict[str, Any]:
        data = self.successes / theta - (self.trials - self.successes) / (1 - theta)
        return {"theta": data - (theta - self.mean) / self.sd**2}
