"""Self-normalised importance sampling by hand, the variance of its weights, and a safe mixture."""

from typing import Any

import numpy as np
from numpy.random import Generator

from coursekit.exams.family import Family, Part, WrongAnswer, require
from coursekit.exams.notation import linear, power

VARIANTS = {
    "gamma": {
        "support": "$x > 0$",
        "proposal": r"e^{-\lambda x}",
        "least": 0,
        "integrand": r"x^{<<twice_a>>} e^{(\lambda - <<limit>>) x}",
        "condition": "the coefficient of $x$ in the exponent is negative",
    },
    "normal": {
        "support": "the real line",
        "proposal": r"e^{-\lambda x^2}",
        "least": 0,
        "integrand": r"\exp(\lambda x^2 - <<doubled>>)",
        "condition": "the coefficient of $x^2$ in the exponent is negative",
    },
    "Pareto": {
        "support": "$x > 1$",
        "proposal": r"x^{-\lambda}",
        "least": 1,
        "integrand": r"x^{\lambda - <<twice_b>>}",
        "condition": "the power of $x$ is below $-1$",
    },
}


def draw(rng: Generator) -> dict[str, Any]:
    """Return a target, four draws from a proposal with their weights, and a mixture's constants."""
    kind = str(rng.choice(list(VARIANTS)))
    a = int(rng.integers(1, 3))
    b = float(rng.choice([4, 5] if kind == "Pareto" else [0.4, 0.6, 0.8, 1]))
    rate = b * float(rng.choice([0.5, 1.5, 2.5, 3]))
    limit, square = 2 * b, f"(x - {a / 2:g})^2"
    if kind == "gamma":
        x = np.round(rng.exponential(1 / rate, 4), 1)
        target = power("x", a) + f" e^{{{linear((-b, 'x'))}}}"
        heights, q = x**a * np.exp(-b * x), np.exp(-rate * x)
    elif kind == "normal":
        x = np.round(rng.normal(0, (2 * rate) ** -0.5, 4), 1)
        target = rf"\exp({linear((-b, square))})"
        heights, q = np.exp(-b * (x - a / 2) ** 2), np.exp(-rate * x**2)
    else:
        limit = 2 * b - 1
        rate = limit + float(rng.choice([-5, -1, 1, 2]))
        x, target = np.round(1 + rng.pareto(rate - 1, 4), 2), power("x", -b)
        heights, q = x**-b, x**-rate
        require(x.min() > 1)
    weights = heights / q
    require(len(set(x)) == 4 and rate != b and weights.min() > 0.02 and weights.max() < 100)
    shares, without_q = weights / weights.sum(), heights @ x / heights.sum()
    estimate, ess = shares @ x, 1 / (shares @ shares)
    wrong = [x.mean(), without_q, np.mean(weights * x)]
    require(1.5 < ess < 3.7 and np.diff(np.sort([estimate, *wrong])).min() > 0.02)
    bound, part = int(rng.integers(2, 7)), float(rng.choice([0.1, 0.2, 0.25]))
    wanted = int(rng.choice([200, 400, 500, 1000]))
    return VARIANTS[kind] | {
        "kind": kind,
        "target": target,
        "a": a,
        "b": b,
        "twice_a": 2 * a,
        "twice_b": 2 * b,
        "doubled": linear((2 * b, square)),
        "rate": rate,
        "x": x,
        "weights": weights,
        "total": weights.sum(),
        "shares": shares,
        "estimate": estimate,
        "without_q": without_q,
        "not_normalised": wrong[2],
        "squares": shares @ shares,
        "ess": ess,
        "limit": limit,
        "verdict": "finite" if rate < limit else "infinite",
        "bound": bound,
        "part": part,
        "rest": 1 - part,
        "largest": bound / part,
        "wanted": wanted,
        "needed": wanted * bound / part,
    }


FAMILY = Family(
    "importance-sampling",
    lesson=17,
    covers="self-normalised weights; their effective sample size; infinite variance",
    draw=draw,
    text=r"""
    A target density on <<support>> is $\pi(x) = g(x)/Z$, where $g(x) = <<target>>$ and $Z$ is
    treated as unknown. An importance sampler makes $N$ independent draws from a proposal density
    $q(x) \propto <<proposal>>$ on the same range, where $\lambda > <<least>>$.
    """,
    parts=[
        Part(
            "bookwork",
            r"""
            For general $g$ and $q$, define the self-normalised importance sampling estimate of a
            finite expectation $E_\pi[h(X)]$. Show that it converges to this value as $N$ grows,
            and state the condition on $q$ that your proof needs.
            """,
            r"$\sum_i w_i h(x_i) / \sum_i w_i$, where $w_i = g(x_i)/q(x_i)$.",
            [
                ("B1", r"The estimate is $\sum_i w_i h(x_i) / \sum_i w_i$, with $w = g/q$."),
                ("B1", "It needs $q(x) > 0$ wherever $g(x) > 0$."),
                ("M2", r"$E_q[wh] = \int g h\, dx = Z\, E_\pi[h]$, and $E_q[w] = Z$."),
                (
                    "A1",
                    "By the law of large numbers, the averages of $wh$ and $w$ tend to "
                    "these. In their ratio, $Z$ cancels.",
                ),
            ],
        ),
        Part(
            "calculation",
            r"""
            Suppose that a very short run with $\lambda = <<rate>>$ draws $<<x:.2f>>$. Find the
            normalised weights $\bar w_i$, which add up to 1, and the run's estimate of $E_\pi[X]$.
            Give three decimal places.
            """,
            "Weights $<<shares:.3f>>$; estimate $<<estimate:.3f>>$.",
            [
                (
                    "M1",
                    "Divide $g(x)$ by $<<proposal>>$, to get "
                    "$<<weights:.4f>>$, or any multiple of these.",
                ),
                ("M1", "Divide by their sum, $<<total:.4f>>$."),
                ("A1", "This gives $<<shares:.3f>>$."),
                (
                    "B1",
                    r"$\sum_i \bar w_i x_i = <<estimate:.3f>>$, within 0.005. Follow through any "
                    "weights that add up to 1.",
                ),
            ],
            [
                WrongAnswer("$<<without_q:.3f>>$", "weights by $g$ alone", 2),
                WrongAnswer(
                    "$<<not_normalised:.3f>>$", "divides by 4, not by the sum of the weights", 1
                ),
            ],
        ),
        Part(
            "calculation",
            r"""
            Find the effective sample size, $\mathrm{ESS} = 1/\sum_i \bar w_i^2$, to two decimal
            places. Explain why, in a longer run, a large ESS would not prove that the proposal is
            good.
            """,
            "$<<ess:.2f>>$; it uses only the weights that were seen.",
            [
                ("B1", "$1/<<squares:.4f>> = <<ess:.2f>>$. Allow 0.02 either way."),
                (
                    "B1",
                    "The ESS uses only the draws that were made. A run can miss a region where "
                    "$q$ is small and the weights are very large.",
                ),
            ],
        ),
        Part(
            "calculation",
            r"""
            Find all the values of $\lambda$ for which the weight $g(X)/q(X)$ has a finite variance
            when $X$ is drawn from $q$. Is $\lambda = <<rate>>$ one of them? In general, what harm
            does an infinite variance do to the estimate?
            """,
            r"$<<least>> < \lambda < <<limit>>$; for $\lambda = <<rate>>$ it is <<verdict>>.",
            [
                (
                    "M1",
                    "The mean is $Z$, so the variance is finite exactly "
                    r"when $\int g^2/q\, dx$ is.",
                ),
                ("M1", "Simplify the integrand, to a multiple of $<<integrand>>$."),
                (
                    "A1",
                    r"The integral is finite exactly when <<condition>>: $\lambda < <<limit>>$.",
                ),
                ("B1", r"So for $\lambda = <<rate>>$ the variance is <<verdict>>."),
                (
                    "B1",
                    "Any one of: rare large weights make it jump; it converges slowly; its usual "
                    "standard error, or the central limit theorem, fails.",
                ),
            ],
            [
                WrongAnswer("A limit of $<<b>>$, from bounded weights", "more than is needed", 2),
                WrongAnswer(r"A limit from $\int (g/q)^2\, dx$", "leaves out the density $q$", 3),
            ],
        ),
        Part(
            "unseen",
            r"""
            A probability density $r$ has $\pi(x) \le <<bound>>\, r(x)$ for all $x$. The proposal is
            changed to the mixture $m = <<rest>>\, q + <<part>>\, r$, with weights $w = \pi/m$. Show
            that $E_m[w^2] \le <<largest>>$, whatever $q$ is. For large $N$, the ESS is close to
            $N/E_m[w^2]$. Using this, find the smallest $N$ for which the bound ensures an ESS
            of at least $<<wanted>>$.
            """,
            "$<<needed>>$ draws.",
            [
                ("M1", r"$m \ge <<part>>\, r$, so $w \le <<bound>>/<<part>> = <<largest>>$."),
                (
                    "M1",
                    r"$E_m[w^2] = \int w\, \pi\, dx$; or use "
                    r"$w^2 \le <<largest>>\, w$ and $E_m[w] = 1$.",
                ),
                ("A1", r"As $\pi$ integrates to 1, this is at most $<<largest>>$."),
                ("B1", r"$N = <<wanted>> \times <<largest>> = <<needed>>$."),
            ],
            [WrongAnswer("A bound of $<<largest>>^2$", "only squares the bound on $w$", 2)],
        ),
    ],
)
