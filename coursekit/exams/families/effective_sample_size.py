"""What a run is worth, from its autocorrelations: error, run length, Geweke's z and thinning."""

from math import sqrt
from typing import Any

from numpy.random import Generator

from coursekit.exams.family import Family, Part, WrongAnswer, require

SHAPES: list[tuple[list[float], str]] = [  # the choices of a second rate, and rho at lag k
    ([0], r"<<w>> \times <<a>>^k"),
    ([0.2, 0.5], r"<<w>> \times <<a>>^k + <<rest>> \times <<b>>^k"),
    ([-0.25, -0.6], r"<<w>> \times <<a>>^k + <<rest>> \times (<<b>>)^k"),
]


def draw(rng: Generator) -> dict[str, Any]:
    """Return autocorrelations of one of three shapes, a run's summaries, and a cost."""
    rates, formula = SHAPES[rng.integers(len(SHAPES))]
    w = int(rng.integers(3, 9)) / 10
    a, b = float(rng.choice([0.75, 0.8, 0.9, 0.92])), float(rng.choice(rates))
    N, sd = int(rng.choice([5000, 8000, 10_000, 20_000])), float(rng.choice([2, 2.5, 3, 4, 5]))
    goal, m = float(rng.choice([0.01, 0.02])), int(rng.integers(3, 6))
    total, thin_total = (w * a**k / (1 - a**k) + (1 - w) * b**k / (1 - b**k) for k in (1, m))
    tau, thin_tau = 1 + 2 * total, 1 + 2 * thin_total
    errors = [sd * sqrt(tau / (share * N)) for share in (0.1, 0.5)]
    error = sqrt(errors[0] ** 2 + errors[1] ** 2)
    size = rng.uniform(0.6, 1.6) if rng.integers(2) else rng.uniform(2.6, 4.5)
    last = round(rng.uniform(10, 40), 2)
    first = round(last + rng.choice([-1, 1]) * size * error, 2)
    z = (first - last) / error
    cost = float(rng.choice([0.05, 0.1, 0.2, 1, 2]))
    prices = [tau * (1 + cost), thin_tau * (m + cost)]
    mcse = sd * sqrt(tau / N)
    require(mcse > 1.5 * goal)
    require(not 0.97 < prices[0] / prices[1] < 1.03)
    return {
        "formula": formula,
        "w": w,
        "rest": 1 - w,
        "a": a,
        "b": b,
        "N": N,
        "sd": sd,
        "total": total,
        "tau": tau,
        "ess": N / tau,
        "one_sided": 1 + total,
        "from_zero": tau + 2 * (1 if b else w),
        "mcse": mcse,
        "naive_mcse": sd / sqrt(N),
        "goal": goal,
        "needed": tau * (sd / goal) ** 2,
        "needed_ess": (sd / goal) ** 2,
        "unsquared": N * mcse / goal,
        "first": first,
        "last": last,
        "lengths": [N // 10, N // 2],
        "errors": errors,
        "z": z,
        "naive_z": z * sqrt(tau),
        "verdict": "is evidence" if abs(z) > 2 else "is no evidence",
        "m": m,
        "cost": cost,
        "thin_tau": thin_tau,
        "thin_ess": N / m / thin_tau,
        "same_tau_ess": N / m / tau,
        "times": [N * (1 + cost), N * (1 + cost / m)],
        "prices": prices,
        "better": "Thinning" if prices[1] < prices[0] else "Keeping every draw",
    }


FAMILY = Family(
    "effective-sample-size",
    lesson=8,
    covers="autocorrelation time; run length; Geweke's z; thinning",
    draw=draw,
    text=r"""
    A stationary Markov chain gives $N$ draws of a parameter $\theta$, whose average is
    $\bar\theta$. Each draw has variance $\sigma^2$, and draws that are $k$ iterations apart have
    correlation $\rho_k$. Write $\tau = 1 + 2 \sum_{k=1}^\infty \rho_k$. From part (b) onwards,
    suppose that $N = <<N>>$, $\sigma = <<sd>>$ and

    $$\rho_k = <<formula>> \qquad (k \ge 1).$$
    """,
    parts=[
        Part(
            "bookwork",
            r"""
            Show that $\mathrm{Var}(\bar\theta) \approx \sigma^2 \tau / N$ for large $N$, saying
            where you approximate. Define the effective sample size (ESS), in words and by a
            formula.
            """,
            r"$\mathrm{ESS} = N/\tau$.",
            [
                ("M1", r"The variance is $N^{-2}$ times the sum of all $N^2$ covariances."),
                ("A1", r"That is $(\sigma^2/N^2)(N + 2 \sum_{k=1}^{N-1} (N - k) \rho_k)$."),
                ("M1", r"$N - k \approx N$ at every lag at which $\rho_k$ is not negligible."),
                ("B1", r"$N/\tau$: the number of independent draws that give the same variance."),
            ],
        ),
        Part(
            "calculation",
            r"Find $\tau$, to two decimal places, and the ESS, to the nearest whole number.",
            r"$\tau = <<tau:.2f>>$; ESS $<<ess:.0f>>$.",
            [
                ("M1", r"Sums a geometric series from $k = 1$: $r + r^2 + \dots = r/(1 - r)$."),
                ("A1", r"$\sum \rho_k = <<total>>$, so $\tau = <<tau>>$."),
                (
                    "A1",
                    r"$<<N>>/<<tau>> \approx <<ess:.0f>>$. Follow $\tau$ through, from here on.",
                ),
            ],
            [
                WrongAnswer(r"$\tau = <<one_sided:.2f>>$", "leaves out the factor 2", 2),
                WrongAnswer(r"$\tau = <<from_zero:.2f>>$", "starts the sum at $k = 0$", 1),
            ],
        ),
        Part(
            "calculation",
            r"""
            Find the Monte Carlo standard error of $\bar\theta$, to three decimal places. About how
            many draws in all would bring it down to $<<goal>>$?
            """,
            "$<<mcse:.3f>>$; about $<<needed:.0f>>$ draws.",
            [
                ("M1", r"The error is $\sigma/\sqrt{\mathrm{ESS}}$."),
                ("A1", r"$<<sd>>/\sqrt{<<ess:.0f>>} = <<mcse:.3f>>$."),
                (
                    "M1",
                    "The ESS must be $(<<sd>>/<<goal>>)^2 = <<needed_ess:.0f>>$. Or multiply $N$ "
                    "by the squared ratio of the errors.",
                ),
                ("A1", "That needs $<<needed:.0f>>$ draws. Allow 5% for rounding."),
            ],
            [
                WrongAnswer("$<<needed_ess:.0f>>$ draws", "stops at the ESS", 3),
                WrongAnswer("$<<unsquared:.0f>>$ draws", "does not square the ratio", 2),
                WrongAnswer(
                    "$<<naive_mcse:.3f>>$ and $<<needed_ess:.0f>>$ draws",
                    "takes the draws as independent",
                    1,
                ),
            ],
        ),
        Part(
            "calculation",
            r"""
            A second run of $<<N>>$ draws from this sampler may not have been stationary at its
            start. Its first 10% has mean $<<first:.2f>>$, and its last 50% has mean
            $<<last:.2f>>$. Geweke's $z$ is the first mean minus the second, divided by the standard
            error of that difference. Find $z$ to one decimal place, using the same $\sigma$ and
            $\tau$ and taking the two means as independent. What do you conclude?
            """,
            "$z = <<z:.1f>>$, which <<verdict>> that the start was not stationary.",
            [
                ("M1", r"Uses $\sigma\sqrt{\tau/n}$ with $n = <<lengths[0]>>$, $<<lengths[1]>>$."),
                ("M1", r"Divides by $\sqrt{<<errors[0]:.3f>>^2 + <<errors[1]:.3f>>^2}$."),
                ("A1", "$z = <<z:.1f>>$."),
                (
                    "B1",
                    r"""
                    Compared with $\pm 2$ (or $\pm 1.96$), this <<verdict>> that the start was not
                    stationary. Follow through. A claim that convergence is proved loses this mark.
                    """,
                ),
            ],
            [WrongAnswer("$z = <<naive_z:.1f>>$", r"leaves out $\tau$, then follows through", 2)],
        ),
        Part(
            "unseen",
            """
            The first run is *thinned*: only the draws at iterations that are multiples of $<<m>>$
            are kept. Find the ESS of the kept draws, to the nearest whole number. Suppose that an
            iteration takes 1 ms, and that processing each kept draw takes a further $<<cost>>$ ms.
            Find the time per effective draw with and without thinning, in ms to two decimal
            places. Which is better?
            """,
            """
            ESS $<<thin_ess:.0f>>$. <<better>> is better: the times per effective draw are
            $<<prices[1]:.2f>>$ ms with thinning and $<<prices[0]:.2f>>$ ms without.
            """,
            [
                ("M1", r"The kept draws have the autocorrelation $\rho_{<<m>>k}$ at lag $k$."),
                (
                    "A1",
                    r"In the series, $r$ becomes $r^{<<m>>}$, so $\tau = <<thin_tau:.3f>>$. "
                    "Follow through a wrong formula for the sum in (b).",
                ),
                ("A1", r"The ESS is $(<<N>>/<<m>>)/<<thin_tau:.3f>>$: $<<thin_ess:.0f>>$, to 1%."),
                ("M1", "In all: $<<times[1]:.0f>>$ ms with thinning, $<<times[0]:.0f>>$ without."),
                (
                    "A1",
                    """
                    Divided by each ESS, they give $<<prices[1]:.2f>>$ and $<<prices[0]:.2f>>$.
                    <<better>> is better. Follow through.
                    """,
                ),
            ],
            [WrongAnswer("ESS $<<same_tau_ess:.0f>>$", r"keeps $\tau$, then follows through", 3)],
        ),
    ],
)
