"""Slice sampling: pick a level under the density, then a point where the density is above it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from coursekit._common import Array, positive
from coursekit.sampling.records import TunableRecord
from coursekit.sampling.target import Target
from coursekit.sampling.warmup.schedule import Goal, KernelTuning
from coursekit.sampling.warmup.tunable import ChainContext, Point, TunableKernel, fixed

MAX_WIDTHS = 50
MAX_SHRINKS = 200


@dataclass(kw_only=True)
class SliceRecord(TunableRecord):
    """The record of one sweep. Nothing is ever rejected, so `accept_probability` is 1."""

    trajectory: Array
    """The position before the sweep and after each update, with axes (chain, point, dimension)."""


class Slice(TunableKernel[SliceRecord]):
    """The slice sampler of lesson 16, along one direction at a time.

    1. Given x, draw a height h uniformly between 0 and π(x).
    2. Given h, draw x' uniformly from the slice, which is the points where π(x') > h.

    We do not know where the slice ends. So put an interval of some width at random around x, and
    step out by that width until both ends are off the slice. Then try uniform points in the
    interval. Each miss becomes a new end, so the interval shrinks towards x until a point hits.

    Parameters
    ----------
    target
        A `Target`, or a bare log density.
    width
        The first guess at the slice's width: one number, or a dict by name. The sampler then
        moves one parameter at a time. If None, it learns widths and directions in warm-up.

    Notes
    -----
    The draws' `stats` have "accepted", "nan" and "accept_probability", which is always 1.

    References
    ----------
    Neal (2003). Slice sampling. Annals of Statistics 31, 705-767. These are its stepping-out and
    shrinkage procedures.

    Examples
    --------
    >>> import coursekit as ck
    >>> draws = ck.sample(ck.Slice(lambda x: -abs(x), 2), start={"x": 0}, warmup=0, seed=1)
    >>> round(abs(draws["x"]).mean())
    1
    """

    def along(self, here: Point, direction: Array, chain: ChainContext, rng: Generator) -> Point:
        """Return one chain's next point on the line x + t * direction. The width is 1 in t."""

        def point_at(t: float) -> Point:
            return chain.evaluate(here.x + t * direction)

        # 1. Draw a height. This is its log.
        level = here.log_density + np.log(rng.random())

        # 2. Put an interval around t = 0, and step out. That could go on for ever, so there is a
        # limit. Sharing it at random between the sides keeps the way back as likely as the way out.
        left = -rng.random()
        right = left + 1
        left_budget = rng.integers(MAX_WIDTHS)
        right_budget = MAX_WIDTHS - 1 - left_budget
        while left_budget > 0 and point_at(left).log_density > level:
            left -= 1
            left_budget -= 1
        while right_budget > 0 and point_at(right).log_density > level:
            right += 1
            right_budget -= 1

        # Try points in the interval, and shrink it after each miss.
        for _ in range(MAX_SHRINKS):
            t = rng.uniform(left, right)
            there = point_at(t)
            if there.log_density > level:
                return there
            if t < 0:
                left = t
            else:
                right = t
        return here  # the interval has shrunk to nothing

    def move_one(
        self, here: Point, chain: ChainContext, rng: Generator
    ) -> tuple[Point, SliceRecord]:
        """Return one chain's point after a sweep of the parameters, or of tuned directions."""
        there, path = here, [here.x]
        for axis in chain.metric.axes:
            one_width = chain.step_size * axis
            there = self.along(there, one_width, chain, rng)
            path.append(there.x)
        moved = np.array((there.x != here.x).any())
        return there, SliceRecord(
            accepted=moved, accept_probability=np.array(1.0), trajectory=np.array(path)
        )

    # That was the algorithm. The rest runs it for each chain, and reads the settings.

    def move(self, here: Point, rng: Generator) -> tuple[Point, SliceRecord]:
        return self.each_chain(self.move_one, here, rng)

    def __init__(self, target: Target | Callable[..., Any], width: Any = None) -> None:
        super().__init__(target)
        self.width = width
        self.transforms_bounds = width is None  # a chosen width is in the parameter's units

    def set_up(self, x: Array) -> KernelTuning | Goal:
        if self.width is None:  # nothing is rejected, so the width stays at 4 sd
            return Goal(first_step_size=4.0, acceptance_rate=1.0)
        return fixed(x, sds=positive("width", self.density.free_layout.spread("width", self.width)))
