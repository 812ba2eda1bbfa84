"""Random-walk Metropolis by hand, with logs; the size of its step; and the cost of thinning."""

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


def acceptance_rate(grid: Any, mass: Any, size: float) -> float:
    """Return the long-run acceptance rate of normal steps, on a target that is given on a grid."""
    lags = np.arange(len(grid))
    overlap = [np.minimum(mass[lag:], mass[: len(mass) - lag]).sum() for lag in lags]
    z = np.linspace(0, min(6, np.ptp(grid) / size), 400)
    heights = np.interp(z * size, grid - grid[0], overlap) * np.exp(-(z**2) / 2)
    return float((heights.sum() - heights[0] / 2) * z[1] * np.sqrt(2 / np.pi))


def draw(rng: Generator) -> dict[str, Any]:
    """Return a posterior, three iterations on it, three runs' acceptance rates, and a thinning."""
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
    rho, k = float(rng.choice([0.7, 0.75, 0.8, 0.85])), int(rng.choice([8, 10, 12, 15, 20]))
    cost = float(rng.choice([0.2, 0.3, 0.5, 2, 4, 9]))
    factors = [(1 + r) / (1 - r) for r in (rho, rho**k)]
    loss = k * factors[1] / factors[0]
    timed = loss * (1 + cost / k) / (1 + cost)
    require(abs(timed - 1) > 0.08)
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
        "heights": log_target(np.array([start, accepted, rejected])),
        "drops": drops,
        "log_u": np.log(u),
        "states": states,
        "sizes": sizes,
        "sorted_sizes": sorted(sizes),
        "rates": rates,
        "best": "ABC"[list(multiples).index(2.6)],
        "rho": rho,
        "k": k,
        "cost": cost,
        "thinned_rho": rho**k,
        "factors": factors,
        "loss": loss,
        "same_count": loss / k,
        "timed": timed,
        "verdict": "thinning is better" if timed < 1 else "keeping every draw is better",
    }


FAMILY = Family(
    "random-walk-steps",
    lesson=3,
    covers="random-walk Metropolis by hand; step size and acceptance rate; thinning",
    draw=draw,
    text=r"""
    Suppose that <<data>> for $<<support>>$, and is zero elsewhere. A random-walk Metropolis sampler
    for the posterior proposes the current value of $\theta$ plus a normal step with mean 0. All
    logarithms are natural.
    """,
    parts=[
        Part(
            "bookwork",
            """
            Explain why a program should add up the logarithms of the likelihood's factors, and not
            multiply the factors. What is burn-in (or warm-up), and why is it discarded?
            """,
            "To avoid underflow; the first iterations, which depend on the start.",
            [
                ("B1", "A product of many small numbers is rounded to zero (underflow)."),
                ("B1", "A ratio is then 0/0, whereas a sum of logs keeps an ordinary size."),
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
            The chain starts at $\theta^{(0)} = <<start>>$. The table gives its first three steps,
            each with a uniform number $u$. A proposal is accepted if $u$ is below its acceptance
            probability. Find $\theta^{(1)}$, $\theta^{(2)}$ and $\theta^{(3)}$. Give the reason for
            each decision, with any values of $L$ to three decimal places.

            <<table>>
            """,
            r"$<<states>>$.",
            [
                (
                    "M1",
                    r"Accept $\theta'$ if $\log u < L(\theta') - L(\theta)$, or the equivalent.",
                ),
                ("B1", r"Iteration <<times[2]>>: $<<proposals[2]>>$ has zero density: reject."),
                (
                    "A1",
                    r"""
                    Iteration <<times[0]>>: from $L(<<start>>) = <<heights[0]:.3f>>$ to
                    $L(<<proposals[0]>>) = <<heights[1]:.3f>>$ the change is $<<drops[0]:.3f>>$,
                    which is above $\log u = <<log_u[0]:.3f>>$: accept.
                    """,
                ),
                (
                    "A1",
                    r"""
                    Iteration <<times[1]>>: from $L(<<origin>>)$ to
                    $L(<<proposals[1]>>) = <<heights[2]:.3f>>$ the change is $<<drops[1]:.3f>>$,
                    which is below $\log u = <<log_u[1]:.3f>>$: reject.
                    """,
                ),
                ("B1", r"Each rejection repeats the current value: $<<states>>$. Follow through."),
            ],
            [
                WrongAnswer(r"Only $<<proposals[0]>>$", "records no value after a rejection", 4),
                WrongAnswer("No move at all", "compares $u$ with the change in $L$", 2),
            ],
        ),
        Part(
            "calculation",
            r"""
            Three long runs, A, B and C, have the acceptance rates $<<rates[0]:.2f>>$,
            $<<rates[1]:.2f>>$ and $<<rates[2]:.2f>>$. The standard deviations of their steps, in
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
                    Run <<best>>, whose rate is near the guide of 0.44 for one parameter (accept 0.2
                    to 0.5). Much shorter steps hardly move, and much longer ones are rarely taken.
                    """,
                ),
            ],
            [WrongAnswer("A correct matching, but another run", "aims at an extreme rate", 2)],
        ),
        Part(
            "unseen",
            r"""
            If $N$ draws have variance $v$ and autocorrelation $r^j$ at each lag $j$, their mean has
            variance close to $(v/N)(1 + r)/(1 - r)$. Suppose that another long run has
            $r = <<rho>>$, and is thinned by keeping one draw in <<k>>. By what factor does this
            multiply the variance of the mean? Now suppose that an iteration takes 1 ms, and that
            each draw that is kept takes a further <<cost>> ms to process. Find the factor if the
            thinned and unthinned runs have the same total time, and say which is better. Give both
            factors to two decimal places.
            """,
            r"$<<loss:.2f>>$; then $<<timed:.2f>>$, so <<verdict>>.",
            [
                (
                    "M1",
                    r"""
                    Thinning leaves $N/<<k>>$ draws, with $<<rho>>^{<<k>>} = <<thinned_rho:.4f>>$ in
                    place of $r$.
                    """,
                ),
                (
                    "A2",
                    r"""
                    $(1 + r)/(1 - r)$ falls from $<<factors[0]:.3f>>$ to $<<factors[1]:.3f>>$ (one
                    mark). The factor is $<<k>> \times <<factors[1]:.3f>>/<<factors[0]:.3f>> =
                    <<loss:.2f>>$.
                    """,
                ),
                (
                    "M1",
                    r"""
                    For equal time, multiply by the ratio of the times per iteration,
                    $(1 + <<cost>>/<<k>>)/(1 + <<cost>>)$.
                    """,
                ),
                ("A1", r"That gives $<<timed:.2f>>$, so <<verdict>>. Follow through."),
            ],
            [WrongAnswer(r"A first factor of $<<same_count:.2f>>$", "keeps $N$ unchanged", 3)],
        ),
    ],
)
