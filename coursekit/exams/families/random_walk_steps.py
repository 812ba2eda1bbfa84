"""Random-walk Metropolis by hand, with logs, and the choice of the size of its step."""

from typing import Any

import numpy as np
from numpy.random import Generator

from coursekit.exams.family import Family, Part, WrongAnswer, require
from coursekit.exams.notation import table

MODELS = {
    "Poisson": (
        r"<<n>> independent counts add up to <<x>>. Each equals $y$ with the Poisson probability "
        r"$\theta^y e^{-\theta}/y!$. The prior density is proportional to $e^{-\theta^2/<<c>>}$",
        r"<<x>> \log\theta - <<n>> \theta",
        r"\theta^2/<<c>>",
    ),
    "binomial": (
        r"<<n>> independent trials give <<x>> successes. Each succeeds with probability $\theta$. "
        r"The prior density is proportional to $e^{-<<c>>\theta}$",
        r"<<x>> \log\theta + <<failures>> \log(1 - \theta)",
        r"<<c>> \theta",
    ),
    "normal": (
        r"<<n>> independent observations are normal, with mean 0 and standard deviation $\theta$. "
        r"Their squares add up to <<squares>>. The prior density is proportional to "
        r"$e^{-\theta/<<c>>}$",
        r"-<<n>> \log\theta - <<x>>/\theta^2",
        r"\theta/<<c>>",
    ),
}
"""The wording, the log likelihood, and minus the log prior."""
STEP_SIZES = [(0.03, 0.25, 2.6), (0.2, 2.6, 25), (2.6, 18, 70)]
"""In posterior standard deviations."""
DECISIONS = [
    r"$L(<<start>>) = <<heights[0]:.3f>>$ and $L(<<proposals[0]>>) = <<heights[1]:.3f>>$. The "
    r"probability is $<<chances[0]:.3f>> \approx e^{<<drops[0]:.2f>>}$, above $u$: accept",
    r"$L(<<origin>>) = <<origin_height:.3f>>$ and $L(<<proposals[1]>>) = <<heights[2]:.3f>>$. The "
    r"probability is $<<chances[1]:.3f>> \approx e^{<<drops[1]:.2f>>}$, below $u$: reject",
    r"$<<proposals[2]>>$ has zero density: reject",
]


def acceptance_rate(grid: Any, mass: Any, size: float) -> float:
    """Return the long-run acceptance rate of normal steps, on a target that is given on a grid."""
    lags = np.arange(len(grid))
    overlap = [np.minimum(mass[lag:], mass[: len(mass) - lag]).sum() for lag in lags]
    z = np.linspace(0, min(6, np.ptp(grid) / size), 400)
    heights = np.interp(z * size, grid - grid[0], overlap) * np.exp(-(z**2) / 2)
    return float((heights.sum() - heights[0] / 2) * z[1] * np.sqrt(2 / np.pi))


def draw(rng: Generator) -> dict[str, Any]:
    """Return a posterior, three iterations on it, three runs' acceptance rates, and a width."""
    model = str(rng.choice(list(MODELS)))
    n, c = int(rng.integers(8, 15)), int(rng.integers(2, 6))
    x, top = int(rng.integers(2, 6)), 1 if model == "binomial" else 4

    def log_target(t: Any) -> Any:
        if model == "Poisson":
            return x * np.log(t) - n * t - t**2 / c
        if model == "binomial":
            return x * np.log(t) + (n - x) * np.log(1 - t) - c * t
        return -n * np.log(t) - x / t**2 - t / c

    grid = top * (np.arange(400) + 0.5) / 400
    mass = np.exp(log_target(grid)) / np.exp(log_target(grid)).sum()
    mean, sd = mass @ grid, np.sqrt(np.cov(grid, aweights=mass, ddof=0))

    # In any order, one proposal is accepted downhill, one is rejected, and one is impossible.
    times = rng.permutation(3)
    origin = int(times[0] < times[1])
    points = np.round(mean + sd * rng.uniform(-1.6, 2.2, (200, 3)), 2)
    points = points[(points.min(axis=1) > 0) & (points.max(axis=1) < top)]
    drops = log_target(points[:, 1:]) - log_target(points[:, [0, origin]])
    u = rng.integers(8, 93, points.shape) / 100
    suits = (drops[:, 0] > np.log(u[:, 0]) + 0.1) & (drops[:, 1] < np.log(u[:, 1]) - 0.1)
    suits &= (drops[:, 0] < -0.1) & (drops[:, 1] > -4) & (points[:, 1] != points[:, 2])
    require(suits.any())
    (start, accepted, rejected), drops, u = points[suits][0], drops[suits][0], u[suits][0]
    states = [start if t < times[0] else accepted for t in range(3)]
    proposals = np.array([accepted, rejected, -rng.integers(2, 12) / 100])
    steps, uniforms = proposals[times.argsort()] - [start, *states[:2]], u[times.argsort()]

    multiples = rng.permutation(STEP_SIZES[rng.integers(3)])
    sizes = [float(f"{multiple * sd:.2g}") for multiple in multiples]
    rates = [round(acceptance_rate(grid, mass, size), 2) for size in sizes]
    heights = log_target(np.array([start, accepted, rejected]))
    width = int(rng.choice([2, 3, 4, 5, 6, 7, 8, 10, 12]))
    return {
        "model": model,
        "data": MODELS[model][0],
        "likelihood": MODELS[model][1],
        "prior": MODELS[model][2],
        "support": r"0 < \theta < 1" if model == "binomial" else r"\theta > 0",
        "n": n,
        "x": x,
        "c": c,
        "failures": n - x,
        "squares": 2 * x,
        "start": start,
        "steps": steps,
        "uniforms": uniforms,
        "table": table(["Iteration", "1", "2", "3"], [["Step", *steps], ["$u$", *uniforms]]),
        "times": times + 1,
        "proposals": proposals,
        "origin": [start, accepted][origin],
        "heights": heights,
        "origin_height": heights[origin],
        "drops": drops,
        "chances": np.exp(drops),
        "decisions": [DECISIONS[kind] for kind in times.argsort()],
        "states": states,
        "sizes": sizes,
        "sorted_sizes": sorted(sizes),
        "rates": rates,
        "best": "ABC"[list(multiples).index(2.6)],
        "width": width,
        "divisor": 4 * width,
        "best_half": 8 * width / 9,
    }


FAMILY = Family(
    "random-walk-steps",
    lesson=3,
    covers="random-walk Metropolis by hand; acceptance rate; step size and mean squared move",
    draw=draw,
    text=r"""
    Suppose that <<data>> for $<<support>>$, and is zero elsewhere. A random-walk Metropolis sampler
    for the posterior proposes the current value of $\theta$ plus a normal step with mean 0.
    """,
    parts=[
        Part(
            "bookwork",
            """
            What can go wrong if a program multiplies the many factors of a likelihood? Why does
            adding their logarithms avoid this? What is burn-in (or warm-up), and why is it
            discarded?
            """,
            "Underflow; the first iterations, which depend on the start.",
            [
                ("B1", "A product of many small numbers is rounded to zero (underflow)."),
                ("B1", "A sum of their logs has an ordinary size, which can be stored."),
                ("B1", "Burn-in is the first part of a run, before the chain has settled."),
                ("B1", "Those draws reflect the starting value, and would bias the estimates."),
            ],
        ),
        Part(
            "calculation",
            r"""
            Show that, for $<<support>>$, the log posterior density is a constant plus
            $L(\theta) = <<likelihood>> - <<prior>>$.
            """,
            "Add the log likelihood and the log prior.",
            [
                ("M1", "The likelihood is a product over the observations, so its log is a sum."),
                ("A1", r"Without terms that are free of $\theta$, that sum is $<<likelihood>>$."),
                (
                    "A1",
                    r"By Bayes' rule, add the log prior, which is a constant plus $-<<prior>>$.",
                ),
            ],
        ),
        Part(
            "calculation",
            r"""
            The chain starts at $\theta^{(0)} = <<start>>$. The table gives its first three proposed
            steps, each with a uniform number $u$. A proposal is accepted if $u$ is below its
            acceptance probability. Find $\theta^{(1)}$, $\theta^{(2)}$ and $\theta^{(3)}$. Give the
            reason for each decision, with any values of $L$ to three decimal places.

            <<table>>
            """,
            r"$<<states>>$.",
            [
                ("M1", r"Compares $u$ with $e^{L(\theta') - L(\theta)}$, or compares their logs."),
                ("B1", "Iteration 1: <<decisions[0]>>."),
                ("B1", "Iteration 2: <<decisions[1]>>."),
                ("B1", "Iteration 3: <<decisions[2]>>."),
                ("B1", r"Each rejection repeats the current value: $<<states>>$. Follow through."),
            ],
            [
                WrongAnswer(r"Only $<<proposals[0]>>$", "records no value after a rejection", 4),
                WrongAnswer("No move at all", "compares $u$ with the change in $L$", 3),
            ],
        ),
        Part(
            "calculation",
            r"""
            Three long runs have the acceptance rates $<<rates[0]:.2f>>$ (run A), $<<rates[1]:.2f>>$
            (run B) and $<<rates[2]:.2f>>$ (run C). The standard deviations of their steps, in
            increasing order, are $<<sorted_sizes>>$. Match each run to its standard deviation,
            with a reason. Which run should explore the posterior fastest, and why?
            """,
            r"A: $<<sizes[0]>>$; B: $<<sizes[1]>>$; C: $<<sizes[2]>>$. Run <<best>> is fastest.",
            [
                ("M1", "Longer steps reach low densities more often, so fewer are accepted."),
                ("A1", r"A, B and C have $<<sizes>>$."),
                (
                    "B1",
                    """
                    Run <<best>>, with either reason: a rate of about 0.2 to 0.5 is best; or much
                    shorter steps hardly move, and much longer ones are rarely accepted.
                    """,
                ),
            ],
            [WrongAnswer("A correct matching, but another run", "aims at an extreme rate", 2)],
        ),
        Part(
            "unseen",
            r"""
            Another random-walk Metropolis chain is stationary, and its target is uniform on
            $(0, <<width>>)$. Its proposed step $S$ is uniform on $(-h, h)$, where
            $h \le <<width>>$. Find the probability of acceptance given only that $S = s$. Hence
            find the expected square of the distance moved in one iteration. Which $h$ makes this
            largest? Give it to two decimal places.
            """,
            r"$1 - \left|s\right|/<<width>>$; $h^2/3 - h^3/<<divisor>>$; $h = <<best_half:.2f>>$.",
            [
                ("M1", "The state is uniform, and a proposal is accepted if it is in the range."),
                ("A1", r"That has the probability $1 - \left|s\right|/<<width>>$."),
                ("M1", "A rejection moves 0, so average $s^2$ times that probability, over $s$."),
                ("A1", r"$h^{-1} \int_0^h (s^2 - s^3/<<width>>)\, ds = h^2/3 - h^3/<<divisor>>$."),
                ("A1", "The derivative changes from positive to negative at $<<best_half:.2f>>$."),
            ],
            [WrongAnswer("$h^2/3$, and $h = <<width>>$", "counts rejected steps as moves", 3)],
        ),
    ],
)
