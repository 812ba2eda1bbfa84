"""Diagnose four real runs from their traces, and match them with their diagnostics."""

from math import ceil, log
from typing import Any

import numpy as np
from numpy.random import Generator

from coursekit.diagnostics.ess import ess
from coursekit.diagnostics.rhat import rhat
from coursekit.exams.family import Family, Part, WrongAnswer, require
from coursekit.exams.notation import grey_figure, table

ITERATIONS, PANELS = 600, "ABCD"
RUNS = {  # the proposal's sd, the starts, and the place of a second mode (0 for none)
    "fine": (2.4, [-2, -1, 1, 2], 0),
    "late": (2.0, [-36, -24, 24, 36], 0),
    "small": (0.1, [-2, -1, 1, 2], 0),
    "large": (45.0, [-2, -1, 1, 2], 0),
    "modes": (2.0, [-2, 0, 2, 16], 16),
}
WORDS = {  # the diagnosis, its sign in the traces, its sign in the table, and its remedy
    "fine": ("no visible fault", "one steady band", r"$\hat R$ near 1 and a large ESS", ""),
    "late": (
        "good mixing after distant starts",
        "the chains come in from far away, then mix well",
        r"a moderate acceptance rate, with $\hat R$ a little too high",
        "discard the early draws as warm-up (accept also nearer starts)",
    ),
    "small": (
        "steps too small",
        "each chain wanders slowly, by tiny moves",
        "an acceptance rate near 1",
        "increase the proposal's standard deviation (accept also HMC)",
    ),
    "large": (
        "steps too large",
        "long flat stretches between jumps",
        "an acceptance rate near 0",
        "reduce the proposal's standard deviation (accept also HMC)",
    ),
    "modes": (
        "chains trapped in separate modes",
        "two steady bands, with no crossing",
        r"a moderate acceptance rate, with a very large $\hat R$",
        "use moves that can cross between the modes, such as some long steps or tempering",
    ),
}


def sample(kinds: list[str], rng: Generator) -> Any:
    """Return random-walk Metropolis draws, with the axes (run, chain, iteration)."""
    step, x, mode = (np.array([RUNS[kind][i] for kind in kinds], float) for i in range(3))
    jumps = step[:, None] * rng.normal(size=(ITERATIONS, *x.shape))

    def log_density(x: Any) -> Any:
        return np.logaddexp(-(x**2) / 2, -((x - mode[:, None]) ** 2) / 2)

    path = [x]
    for jump, log_u in zip(jumps, np.log(rng.random(jumps.shape)), strict=True):
        x = np.where(log_u < log_density(x + jump) - log_density(x), x + jump, x)
        path.append(x)
    return np.stack(path, axis=-1)


def traces(runs: Any) -> Any:
    """Return a figure with a panel for each run."""
    figure, axes = grey_figure(2, 2, height=3.1)
    for ax, name, run in zip(axes.flat, PANELS, runs, strict=True):
        for chain, grey in zip(run, ["0.6", "0.45", "0.25", "0"], strict=True):
            ax.plot(chain, color=grey, linestyle="-", linewidth=0.6)
        ax.set_title(f"Run {name}", fontsize=9, pad=2)
        ax.set_ylabel(r"$\theta$")
        ax.tick_params(labelsize=8)
    for ax in axes[1]:
        ax.set_xlabel("Iteration", fontsize=9)
    return figure


def draw(rng: Generator) -> dict[str, Any]:
    """Return a sound run and three of the four faulty ones, and a start that fades."""
    faults = rng.choice(list(RUNS)[1:], 3, replace=False)
    kinds = [str(kind) for kind in rng.permutation(["fine", *faults])]
    runs = rng.integers(0, 20) + rng.choice([-2, -1, -0.5, 0.5, 1, 2]) * sample(kinds, rng)
    rates = np.mean(np.diff(runs) != 0, axis=(1, 2))
    rhats = [round(rhat(run[:, 1:], "split"), 3) for run in runs]
    sizes = [round(ess(run[:, 1:], "mean")) for run in runs]
    for kind, r, size in zip(kinds, rhats, sizes, strict=True):
        require(r < 1.008 and size > 430 if kind == "fine" else r > 1.02 and size < 300)
    if "small" in kinds:  # its chains must meet, or they could be taken for separate modes
        slow = runs[kinds.index("small")]
        require(np.all(np.sort(slow.max(axis=1))[:-1] > np.sort(slow.min(axis=1))[1:]))
    order = rng.permutation(4)  # the run that each row of the table describes
    rows = [
        [row + 1, f"${rates[i]:.2f}$", f"${rhats[i]:.3f}$", sizes[i]] for row, i in enumerate(order)
    ]
    start, phi = int(rng.choice([10, 20, 30, 40])), float(rng.choice([0.9, 0.95, 0.96, 0.98]))
    n = int(rng.choice([500, 1000]))
    bias = start * phi * (1 - phi**n) / (n * (1 - phi))
    bound = log(0.01 / bias) / log(phi)
    require(0.1 < bound % 1 < 0.9)
    words = [WORDS[kind] for kind in kinds]
    return {
        "kinds": kinds,
        "runs": runs,
        "figure": lambda: traces(runs),
        "table": table(["Row", "Acceptance rate", r"Split $\hat R$", "ESS"], rows),
        "diagnoses": [each[0] for each in words],
        "signs": "; ".join(f"in {PANELS[i]}, {words[i][1]}" for i in range(4)),
        "clues": "; ".join(f"{PANELS[i]} has {words[i][2]}" for i in order),
        "matches": [PANELS[i] for i in order],
        "remedies": [f"{PANELS[i]}: {words[i][3]}" for i in range(4) if words[i][3]],
        "start": start,
        "phi": phi,
        "n": n,
        "bias": bias,
        "bound": bound,
        "discard": ceil(bound),
        "single": ceil(log(0.01 / start) / log(phi)),
    }


FAMILY = Family(
    "read-the-traces",
    lesson=7,
    covers="trace plots; diagnostics and remedies; bias from the start",
    draw=draw,
    text=r"""
    Each panel shows a run of random-walk Metropolis, with four chains of 600 iterations. The
    targets may differ. The table describes the same runs, not necessarily in the same order. Each
    row uses all 2,400 draws of its run, and ESS is the effective sample size.

    <<figure>>

    <<table>>
    """,
    parts=[
        Part(
            "bookwork",
            """
            Say what it means for a chain to have *converged*, and to *mix well*. Give two
            different reasons why good traces do not prove that the draws follow the target.
            """,
            "Convergence is about the distribution of a draw, and mixing about speed.",
            [
                ("B1", "Converged: a draw's distribution is near the target, whatever the start."),
                ("B1", "Mixes well: it moves quickly over the target, with low autocorrelation."),
                (
                    "B2",
                    """
                    One each for any two: all chains may miss a region, such as a mode or a tail
                    (count this once); faulty code may converge to another distribution; other
                    parameters may not have converged.
                    """,
                ),
            ],
        ),
        Part(
            "calculation",
            """
            Give each run a different one of these five descriptions, and say what in its traces
            shows it: *steps too small*; *steps too large*; *good mixing after distant starts*;
            *chains trapped in separate modes*; *no visible fault*.
            """,
            "A: <<diagnoses[0]>>. B: <<diagnoses[1]>>. C: <<diagnoses[2]>>. D: <<diagnoses[3]>>.",
            [
                ("B2", "All four descriptions. Give one mark for two or three."),
                ("B2", "The evidence, marked in the same way: <<signs>>."),
            ],
            [WrongAnswer("Four correct descriptions alone", "gives no evidence", 2)],
        ),
        Part(
            "calculation",
            "Match each row of the table with its run, giving reasons.",
            "Rows 1 to 4 are the runs <<matches>>.",
            [
                ("B2", "All four matches. Give one mark for two or three."),
                ("B2", "The reasons, marked in the same way: <<clues>>."),
            ],
            [WrongAnswer("Two runs exchanged", "with valid reasons for the other two", 2)],
        ),
        Part(
            "calculation",
            """
            For each run except the one with no visible fault, give a remedy other than a longer
            run or thinning.
            """,
            "Three remedies, which follow through from (b).",
            [("B1", f"<<remedies[{i}]>>.") for i in range(3)],
            [WrongAnswer("Deleting a chain, as one of the three", "only hides the fault", 2)],
        ),
        Part(
            "unseen",
            r"""
            In another chain, draw $t$ has expectation $\mu + <<start>> \times <<phi>>^t$, where
            $\mu$ is the target's mean. Find the bias of the average of draws $1$ to $<<n>>$, to
            three decimal places. Find the least $b$ for which the average of draws $b + 1$ to
            $b + <<n>>$ has a bias below 0.01.
            """,
            "The bias is $<<bias:.3f>>$; $b = <<discard>>$.",
            [
                ("M1", r"The bias is $(<<start>>/<<n>>) \sum_{t=1}^{<<n>>} <<phi>>^t$."),
                ("M1", r"The geometric series is $<<phi>>\,(1 - <<phi>>^{<<n>>})/(1 - <<phi>>)$."),
                ("A1", "So the bias is $<<bias:.3f>>$."),
                ("M1", "Discarding $b$ draws multiplies the bias by $<<phi>>^b$."),
                (
                    "A1",
                    r"""
                    $b > \log(0.01/<<bias:.3f>>)/\log <<phi>> = <<bound:.1f>>$, so
                    $b = <<discard>>$.
                    """,
                ),
            ],
            [WrongAnswer("$b = <<single>>$", "bounds the bias of draw $b$, not of the average", 3)],
        ),
    ],
)
