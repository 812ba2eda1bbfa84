"""Gibbs sampling: draw each parameter in turn, given the latest values of all the others."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.random import Generator

from coursekit._common import Array, one_of, spelling
from coursekit.sampling.blocks import Block, Conditional, InnerKernel, VectorizedConditional
from coursekit.sampling.caller import Update, UpdateCaller
from coursekit.sampling.kernel import Kernel, Usage
from coursekit.sampling.records import Record
from coursekit.sampling.state import State, count_chains


@dataclass(kw_only=True)
class GibbsRecord(Record):
    """The record of one Gibbs step. It is `accepted` if every update that the chain ran was."""

    block: Array | None
    """In a random scan, which update each chain ran."""
    inner: dict[str, Array]
    """What the kernels among the updates report, under the names that `Draws.stats` uses."""

    def stats(self) -> dict[str, Array]:
        return super().stats() | self.inner


class Gibbs(Kernel[GibbsRecord]):
    """The Gibbs sampler, of lessons 05 and 06.

    Draw each parameter in turn from its full conditional, given the latest values of the others::

        x' ~ π(x | y),   and then   y' ~ π(y | x').

    Such an update is a Metropolis-Hastings step whose ratio is exactly 1, so it is never rejected.

    Parameters
    ----------
    updates
        For each name, `update(state, rng)`, which returns a draw from that parameter's full
        conditional. For a block, use a tuple of names and return a tuple or a dict. A kernel
        such as `Metropolis(log_posterior)` may stand for an update.
    scan
        "fixed" runs all the updates in order at each step. "random" runs one, which each
        chain picks for itself, so that a recorded draw is then a single update.
    vectorized
        If true, an update is called once for all chains, on arrays with axes (chain, ...).

    Notes
    -----
    An update that is a kernel tunes itself as it would alone, and the draws' `stats` have an
    "accepted_NAME" for it. In a random scan, "block" says which update ran.

    References
    ----------
    Geman and Geman (1984). Stochastic relaxation, Gibbs distributions, and the Bayesian restoration
    of images. IEEE Transactions on Pattern Analysis and Machine Intelligence 6, 721-741.

    Gelfand and Smith (1990). Sampling-based approaches to calculating marginal densities. Journal
    of the American Statistical Association 85, 398-409.

    Examples
    --------
    >>> import coursekit as ck
    >>> kernel = ck.Gibbs({
    ...     "x": lambda state, rng: rng.normal(0.8 * state["y"], 0.6),
    ...     "y": lambda state, rng: rng.normal(0.8 * state["x"], 0.6),
    ... })
    >>> list(ck.sample(kernel, start={"x": 0, "y": 0}, seed=1))
    ['x', 'y']
    """

    def sweep(self, state: State, rng: Generator) -> State:
        """Return the state after a fixed scan. A block is one parameter, or several at once."""
        for block in self.blocks:
            new_values = block.draw(state, rng)  # calls your update(state, rng)
            state = state | new_values  # a copy with those put in, for the next block to see
        return state

    def random_scan(self, state: State, picks: Array, rng: Generator) -> State:
        """Return the state after each chain has updated the one block that it has picked."""
        for number, block in enumerate(self.blocks):
            state = state | block.draw_for(picks == number, state, rng)
        return state

    def step(self, state: State, rng: Generator) -> tuple[State, GibbsRecord]:
        if self.scan == "fixed":
            picks = None
            state = self.sweep(state, rng)
        else:
            picks = rng.integers(len(self.blocks), size=count_chains(state))
            state = self.random_scan(state, picks, rng)
        return state, self.report(count_chains(state), picks)

    # That was the algorithm. The rest makes the records and reads the settings.

    blocks: list[Block]

    def report(self, chains: int, picks: Array | None) -> GibbsRecord:
        """Return the record of one step, with the statistics of any inner kernels."""
        record = GibbsRecord(accepted=np.ones(chains, dtype=bool), block=picks, inner={})
        for number, block in enumerate(self.blocks):
            if not isinstance(block, InnerKernel):
                continue  # a draw from a full conditional has no statistics
            ran = np.ones(chains, dtype=bool) if picks is None else picks == number
            stats = block.record.stats()
            record.accepted &= block.record.accepted | ~ran
            record.inner["accepted_" + "_".join(block.names)] = block.record.accepted
            for flag in ("nan", "diverged", "hit_max_depth"):
                if flag in stats:
                    record.inner[flag] = record.inner.get(flag, False) | (stats[flag] & ran)
        record.nan = record.inner.pop("nan", None)
        return record

    def __init__(
        self,
        updates: Mapping[Any, Update | Kernel[Any]],
        scan: str = "fixed",
        *,
        vectorized: bool = False,
    ) -> None:
        one_of("scan", scan, ["fixed", "random"])
        if not isinstance(updates, Mapping) or not updates:
            raise TypeError('Give the updates by name, as in ck.Gibbs({"mu": update_mu, ...}).')
        for key, update in updates.items():
            if not (callable(update) or isinstance(update, Kernel)):
                raise TypeError(
                    f"The update of {key!r} must be a function(state, rng) or a kernel."
                )
        self.updates, self.scan, self.vectorized = dict(updates), scan, vectorized

    def prepare(self, state: State, *, warmup: int = 0, names: Sequence[str] | None = None) -> Self:
        updates = {}
        for key, update in self.updates.items():
            block = key if isinstance(key, tuple) else (key,)
            updates[tuple(spelling(name, state) for name in block)] = update
        updated = [name for block in updates for name in block]
        faults = [f"has no value for {name!r}" for name in updated if name not in state]
        faults += [f"has {n!r}, which has no update" for n in names or state if n not in updated]
        if faults:
            raise ValueError(
                f"The start of chain 0 (like every other) {', and '.join(faults)}. "
                f"Make the keys of `start` match the updates, {updated}."
            )
        kernel, caller = copy.copy(self), UpdateCaller(state)
        kernel.blocks = []
        for block, update in updates.items():
            if isinstance(update, Kernel):
                prepared = update.prepare(state, warmup=warmup, names=block)
                kernel.blocks.append(InnerKernel(block, prepared))
            elif self.vectorized:
                kernel.blocks.append(VectorizedConditional(block, update, caller))
            else:
                kernel.blocks.append(Conditional(block, update, caller))
        return kernel

    def usage(self) -> list[Usage]:
        inner = [block.kernel for block in self.blocks if isinstance(block, InnerKernel)]
        return [usage for kernel in inner for usage in kernel.usage()]
