"""`sample`: start the chains, run them here or on several workers, and collect the draws."""

import sys
import time
from typing import Any, TextIO

import numpy as np
from numpy.random import Generator

from coursekit._common import Array, warn, whole_number
from coursekit.draws.draws import Draws
from coursekit.sampling import long_run
from coursekit.sampling.kernel import Kernel
from coursekit.sampling.memory import check_memory
from coursekit.sampling.run import ChainRun, StepBatch
from coursekit.sampling.run_id import one_run
from coursekit.sampling.starts import Start, chains_wanted, first_state
from coursekit.sampling.state import State

QUIET_SECONDS = 3.0
"""A run that ends sooner than this shows no progress bar."""
MANY_CHAINS = 1000


def sample(
    kernel: Kernel[Any],
    start: Start,
    *,
    draws: int = 1000,
    warmup: int = 1000,
    chains: int | None = None,
    thin: int = 1,
    seed: int | Generator | None = None,
    workers: int = 1,
    progress: bool = True,
) -> Draws:
    """Run Markov chains and return their draws.

    Parameters
    ----------
    kernel
        The sampler, such as `Metropolis(log_posterior)`.
    start
        One dict of values for all chains, a list with a dict for each, or a function of
        `rng` that returns one.
    draws
        How many draws to keep from each chain.
    warmup
        Steps before those. Kernels tune themselves then; the values are kept apart.
    chains
        How many chains: 4 by default, or as many as there are starts in a list.
    thin
        Keep every `thin`-th step after warm-up, so that `draws * thin` are taken.
    seed
        The same call with the same seed gives the same draws.
    workers
        Share the chains among this many processes, each with its own random stream.
    progress
        Whether a run shows a progress bar once it has lasted 3 s. One that is heading for over a
        minute also forecasts its length, and says, once, what is costly.

    Returns
    -------
    Draws
        An array for each parameter, with axes (chain, draw, ...). After Ctrl-C or Jupyter's stop
        button it holds the draws so far, with `.interrupted` set.

    Notes
    -----
    A move to where the density is NaN or +inf is rejected, and counted in `stats["nan"]`. One
    warning gives the first such point. If the density raises an error, you get its own traceback
    and the point. A density that edits its argument leaves your arrays unchanged.

    A run is refused if its start has zero density or the wrong names, if the density does not
    return one number, or if the draws would not fit in the free memory.

    Examples
    --------
    >>> import coursekit as ck
    >>> def log_density(mu):
    ...     return -((mu - 3) ** 2) / 2
    >>> draws = ck.sample(ck.Metropolis(log_density), start={"mu": 0}, seed=1)
    >>> round(draws["mu"].mean())
    3
    """
    if not isinstance(kernel, Kernel):
        raise TypeError(
            "The first argument must be a kernel. Wrap a log density as ck.Metropolis(log_density),"
            " or a step of your own as ck.Step(function)."
        )
    draws, warmup = whole_number("draws", draws, 1), whole_number("warmup", warmup, 0)
    thin, workers = whole_number("thin", thin, 1), whole_number("workers", workers, 1)
    chains = chains_wanted(start, chains)
    rng = np.random.default_rng(seed)
    if chains > MANY_CHAINS:  # before a billion starts are made
        check_memory(chains, warmup, draws, numbers=1)
    state = first_state(start, chains, rng)
    numbers = sum(x[0].size for x in state.values())
    check_memory(chains, warmup, draws, numbers + kernel.extra_stats(numbers))

    with one_run():
        # Preparing all the chains together checks every start, and numbers them in errors.
        runs = [ChainRun(kernel.prepare(state, warmup=warmup), state, rng, warmup, thin)]
        if min(workers, chains) > 1:
            groups = np.array_split(np.arange(chains), min(workers, chains))
            states = [{name: x[group] for name, x in state.items()} for group in groups]
            runs = [
                ChainRun(kernel.prepare(part, warmup=warmup), part, stream, warmup, thin)
                for part, stream in zip(states, rng.spawn(len(groups)), strict=True)
            ]

    rounds: list[list[StepBatch]] = []
    try:
        _run(runs, warmup + draws * thin, rounds, progress)
    except KeyboardInterrupt:
        runs[0].interrupted = True
    result = _collect(rounds, state, warmup, any(run.interrupted for run in runs))
    _report(runs, result)
    return result


def progress_stream() -> TextIO:
    """Where a progress bar goes: stderr, except in Jupyter, which paints that red."""
    return sys.stdout if "ipykernel" in sys.modules else sys.stderr


def _run(runs: list[ChainRun], total: int, rounds: list[list[StepBatch]], progress: bool) -> None:
    """Advance every run a little at a time, so that the bar moves and Ctrl-C loses little."""
    from tqdm import tqdm

    file = progress_stream()
    steps, seconds = 1, 0.2 if len(runs) == 1 else 1.0
    forecast = long_run.Forecast(total, runs[0].warmup, len(runs))
    with tqdm(
        total=total, unit=" steps", delay=QUIET_SECONDS, disable=not progress, file=file
    ) as bar:
        while runs[0].done < total and not any(run.interrupted for run in runs):
            steps, began = min(steps, total - runs[0].done), time.perf_counter()
            results = _advance_all(runs, steps)
            runs[:] = [run for run, _ in results]
            rounds.append([stretch for _, stretch in results])
            bar.update(steps)
            pace = steps / max(time.perf_counter() - began, 1e-6)
            steps = max(1, min(int(pace * seconds), 10 * steps, 10_000))
            elapsed = max(run.seconds for run in runs)
            if message := forecast.update(runs[0].done, elapsed, runs[0].kernel.usage()):
                bar.write(message, file=file)


def _advance_all(runs: list[ChainRun], steps: int) -> list[tuple[ChainRun, StepBatch]]:
    if len(runs) == 1:
        return [_advance(runs[0], steps)]
    from joblib import Parallel, delayed

    results = Parallel(len(runs), max_nbytes=None)(delayed(_advance)(run, steps) for run in runs)
    if any(run.interrupted for run, _ in results):  # the workers stopped at different steps
        raise KeyboardInterrupt
    return list(results)


def _advance(run: ChainRun, steps: int) -> tuple[ChainRun, StepBatch]:
    return run, run.advance(steps)


def _collect(rounds: list[list[StepBatch]], start: State, warmup: int, interrupted: bool) -> Draws:
    def join(parts: list[list[dict[str, Array]]]) -> dict[str, Array]:
        parts = [part for part in parts if part[0]]
        return {
            key: np.concatenate([np.concatenate([g[key] for g in part]) for part in parts], axis=1)
            for key in (parts[0][0] if parts else ())
        }

    values = join([[stretch.values for stretch in part] for part in rounds])
    values = values or {name: x[:, None][:, :0] for name, x in start.items()}
    stats = join([[stretch.stats for stretch in part] for part in rounds])

    def cut(arrays: dict[str, Array], part: slice) -> dict[str, Array]:
        return {key: np.ascontiguousarray(x[:, part]) for key, x in arrays.items()}

    early, late = slice(warmup), slice(warmup, None)
    return Draws(
        cut(values, late),
        stats=cut(stats, late),
        warmup=Draws(cut(values, early), stats=cut(stats, early)),
        interrupted=interrupted,
    )


def _report(runs: list[ChainRun], result: Draws) -> None:
    if count := sum(run.nan_steps for run in runs):
        usages = [usage for run in runs for usage in run.kernel.usage()]
        point = next(usage.first_nan for usage in usages if usage.first_nan)
        warn(
            f"The log density was NaN or +inf in {count} steps, first at {point}. Those moves "
            "were rejected. If such values are impossible, give ck.Target(..., bounds=) or "
            "constraints=, or return -np.inf there; otherwise check the formula."
        )
    if result.interrupted:
        warn(f"Interrupted: returning the draws so far, {result!r}.")
