"""King Markov's islands, after the parable in Richard McElreath's Statistical Rethinking."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coursekit._common import Array
from coursekit.models.inputs import observations
from coursekit.sampling.kernels.metropolis import Metropolis
from coursekit.sampling.proposals import Neighbour
from coursekit.sampling.target import Target


class Islands:
    """King Markov's islands of lesson 02, numbered from 0, and visited in proportion to population.

    Parameters
    ----------
    populations
        By default 1 to 10. Only their ratios matter.
    ring
        Whether the last island neighbours the first. If not, they lie in a line, and a
        proposal to sail off either end is refused.

    Examples
    --------
    >>> Islands([1, 3]).shares
    array([0.25, 0.75])
    """

    def __init__(self, populations: ArrayLike = range(1, 11), *, ring: bool = True) -> None:
        self.populations = observations("populations", populations)
        if self.populations.min() < 0 or np.count_nonzero(self.populations) < 2:
            raise ValueError("Populations cannot be negative, and at least two must be above 0.")
        self.ring = ring
        self.shares = self.populations / self.populations.sum()
        with np.errstate(divide="ignore"):
            logs = np.log(self.populations)
        self.target = Target(
            lambda island: logs[island], bounds={"island": (0, len(logs) - 1)}, vectorized=True
        )

    def metropolis(self) -> Metropolis:
        """The king's rule as a kernel. Its one parameter is called `island`."""
        coin = Neighbour(ring=len(self.populations) if self.ring else None)
        return Metropolis(self.target, proposal=coin)

    def transition_matrix(self) -> Array:
        """The chance that a king on island i (the row) is on island j (the column) a week later."""
        count = len(self.populations)
        matrix = np.zeros((count, count))
        for here, people in enumerate(self.populations):
            for there in (here - 1, here + 1):
                if self.ring or 0 <= there < count:
                    others = self.populations[there % count]
                    matrix[here, there % count] += min(1, others / people) / 2 if people else 0.5
            matrix[here, here] += 1 - matrix[here].sum()
        return matrix

    @cached_property
    def exact(self) -> dict[str, Any]:
        """The distribution of `island`."""
        from scipy import stats

        return {"island": stats.rv_discrete(values=(np.arange(len(self.shares)), self.shares))}
