"""`audit`: test any sampler against any density, with no exact answer."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator

from coursekit._common import whole_number
from coursekit.auditing.burn_in import burn_in
from coursekit.auditing.draw_matrix import as_matrix
from coursekit.auditing.inputs import read_draws, with_data
from coursekit.auditing.of_draws import DrawsPlan
from coursekit.auditing.of_kernel import KernelPlan
from coursekit.auditing.plan import AuditPlan
from coursekit.auditing.progress import AddTask, progress_bar
from coursekit.auditing.result import Audit, to_audit
from coursekit.auditing.scores import pit_scores
from coursekit.auditing.z_tests import z_tests
from coursekit.diagnostics.chains import stats_of
from coursekit.sampling.density.calls import arguments
from coursekit.sampling.kernel import Kernel
from coursekit.sampling.memory import check_memory
from coursekit.sampling.starts import Start, chains_wanted, first_state
from coursekit.sampling.target import Target, as_target

FALSE_ALARM = 5e-4
"""The probability that a correct sampler fails, over all the tests of one audit."""


def audit(
    sampler: Any,
    target: Target | Callable[..., Any],
    *,
    args: Any = (),
    start: Start | None = None,
    draws: int = 2000,
    warmup: int = 500,
    calls: int | None = None,
    seed: int | Generator | None = 0,
    progress: bool = True,
) -> Audit:
    """Test whether some draws, or a kernel, fit a density. No exact answer is needed.

    If draws come from a density π, then each coordinate x follows its full conditional, given the
    other coordinates y. So its probability integral transform (PIT) is uniform::

        u = P(X ≤ x | y) ~ Uniform(0, 1)

    The audit finds u with no integral. It lays an evenly spaced grid x_1, ..., x_64 through the
    draw, with the draw at a point chosen at random. Given that grid, a correct draw has::

        P(x = x_k) = π(x_k, y) / Σ_j π(x_j, y)

    exactly, whatever the spacing. Draws that are too large give too many u near 1, and draws that
    are too spread out give too many near both 0 and 1. The audit tests for such patterns.

    Parameters
    ----------
    sampler
        Draws from anywhere: a `Draws`, a dict of (chain, draw, ...) arrays, or one chain as an
        array, a list, a table or a dict of traces. Any burn-in is found and dropped. Or a kernel,
        which is then run. Each update of a `Gibbs` kernel is judged straight after it draws.
    target
        A `Target`, or a bare log density. It takes the parameters by name, or as one vector.
    args
        The data, if the density takes them as further arguments: a tuple, or a dict by name.
    start, draws, warmup
        For a kernel, as in `sample`. The run is extended if it is borderline or mixes slowly.
    calls
        About how many times each stage calls the density. More calls find smaller faults. By
        default a costly density gets fewer.
    seed
        The audit draws random numbers too. The same seed gives the same verdict.
    progress
        Whether a long audit shows a progress bar.

    Returns
    -------
    Audit
        It shows itself in a notebook, and has `.status`, `.passed`, `.suspects` and `.message`.

    See Also
    --------
    rhat : Whether chains agree with one another, which those of a wrong sampler can.
    compare : Estimates beside exact answers, when those are known.

    References
    ----------
    Rosenblatt (1952). Remarks on a multivariate transformation. Annals of Mathematical
    Statistics 23, 470-472. Conditional CDFs are uniform.

    Besag and Clifford (1989). Generalized Monte Carlo significance tests. Biometrika 76, 633-642.
    Exact tests that put the observed value at a random place in a sequence.

    Neyman (1937). Smooth test for goodness of fit. Skandinavisk Aktuarietidskrift 20, 149-199.
    Testing uniformity by the means of polynomials.

    Gandy and Scott (2020). Unit testing for MCMC and other Monte Carlo methods. arXiv:2001.06465.
    Related sequential tests of a sampler, which need draws from the prior.

    Examples
    --------
    >>> x = np.random.default_rng(1).normal(size=(4, 500))
    >>> audit({"x": x}, lambda x: -(x**2) / 2).status
    'passed'
    >>> audit({"x": 1.2 * x}, lambda x: -(x**2) / 2).suspects
    ['x']
    """
    target, rng = as_target(target), np.random.default_rng(seed)
    with progress_bar(progress) as add_task, np.errstate(all="ignore"):
        plan = _plan(sampler, target, args, start, draws, warmup, calls, rng, add_task)

        # 1. Take the draws, or run the kernel. Stop if they leave the support or have not mixed.
        #    Otherwise state the hypotheses: that each coordinate follows its full conditional.
        while stage := plan.next_stage():
            # 2. Lay a grid through each draw, and find its u. Score u for centre, spread and
            #    shape. Subtract each score's mean on the grid, so a correct sampler averages 0.
            scores = pit_scores(stage.hypotheses, stage.calls, rng, add_task())

            # 3. Find z = mean score / its Monte Carlo error. Reject a hypothesis if |z| is above
            #    a critical value, which is corrected for the number of tests.
            results = z_tests(stage.hypotheses, scores, stage.false_alarm)

            # 4. Fail, pass, or go round again: with more draws, or within the range of the draws
            #    if the density has weight where none of them goes.
            plan.decide(results)
    return to_audit(plan.report, plan.input_notes)


def _plan(
    sampler: Any,
    target: Target,
    args: Any,
    start: Start | None,
    draws: int,
    warmup: int,
    calls: int | None,
    rng: Generator,
    add_task: AddTask,
) -> AuditPlan:
    """Check the arguments, and return the plan for finished draws or for a kernel."""
    if isinstance(sampler, Kernel) and start is None:
        raise TypeError('To audit a kernel, say where it starts, as in start={"mu": 70}.')
    if callable(sampler):
        raise TypeError(
            "The first argument must be draws or a kernel, and the second the log density. Wrap "
            "a step of your own as ck.Step(function)."
        )
    if not isinstance(sampler, Kernel) and start is not None:
        raise TypeError("These draws have been made already, so leave out start=.")
    calls = None if calls is None else whole_number("calls", calls, 1)
    if start is None:
        return _plan_for_draws(sampler, target, args, calls, rng)
    draws, warmup = whole_number("draws", draws, 1), whole_number("warmup", warmup, 0)
    chains = chains_wanted(start, None)
    state = first_state(start, chains, rng)
    check_memory(chains, warmup, draws, numbers=sum(x[0].size for x in state.values()))
    target = with_data(target, args, state)
    arguments(target, state, [])
    return KernelPlan(sampler, target, state, warmup, draws, rng, FALSE_ALARM, calls, add_task)


def _plan_for_draws(
    draws: Any, target: Target, args: Any, calls: int | None, rng: Generator
) -> DrawsPlan:
    """Read finished draws, drop their burn-in, and return the plan for the rest."""
    reading = read_draws(draws, target, args)
    arrays, target = reading.arrays, reading.target
    notes = [f"The draws were read as {reading.description}."] if reading.description else []
    matrix = as_matrix(arrays, target)
    if dropped := burn_in(matrix):
        chains, length = matrix.values.shape[:2]
        each = " of each chain" if chains > 1 else ""
        notes.append(
            f"The first {dropped:,} of the {length:,} draws{each} were dropped as burn-in."
        )
        matrix = as_matrix({name: x[:, dropped:] for name, x in arrays.items()}, target)
    diverged = bool(np.any(stats_of(draws).get("diverged", False)))
    plan = DrawsPlan(
        matrix, rng, FALSE_ALARM, calls, diverged=diverged, is_joined=reading.is_joined
    )
    plan.input_notes = notes
    return plan
