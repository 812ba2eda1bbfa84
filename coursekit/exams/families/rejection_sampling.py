"""Rejection sampling from a proposal that is drawn by inversion, with its best envelope."""

from math import factorial
from typing import Any

import numpy as np
from numpy.random import Generator

from coursekit.exams.family import Family, Part, WrongAnswer, require
from coursekit.exams.notation import linear, power

EXPONENTIAL = {
    "support": "x > 0",
    "proposal": r"\lambda e^{-\lambda x}",
    "cdf": r"1 - e^{-\lambda x}",
    "inverse": r"-\log(1 - u)/\lambda",
}
POWER = {
    "support": "0 < x < 1",
    "proposal": r"\lambda x^{\lambda - 1}",
    "cdf": r"x^\lambda",
    "inverse": r"u^{1/\lambda}",
}
SHAPED = {
    "allowed": r"0 < \lambda < <<b>>",
    "why": r"For $\lambda \ge <<b>>$ the ratio is unbounded",
    "log_c": r"-\log\lambda - <<a_times>> \log(<<b>> - \lambda)",
    "log_c_slope": r"-1/\lambda + <<a>>/(<<b>> - \lambda)",
}
VARIANTS = {
    "gamma": EXPONENTIAL | SHAPED | {"slope": "<<a>>/x - <<gap>>"},
    "logarithmic": POWER | SHAPED | {"slope": r"<<a>>/(x \log x) + <<gap>>/x"},
    "half-normal": EXPONENTIAL
    | {
        "slope": "<<rate>> - 2x/<<b>>",
        "allowed": r"\lambda > 0",
        "why": "The target's tail falls faster than any exponential",
        "log_c": r"-\log\lambda + <<b>>\lambda^2/4",
        "log_c_slope": r"-1/\lambda + <<b>>\lambda/2",
    },
}


def draw(rng: Generator) -> dict[str, Any]:
    """Return a target and a proposal, their best envelope, and three proposals to decide on."""
    kind = str(rng.choice(list(VARIANTS), p=[0.27, 0.54, 0.19]))  # Equal shares after rejection.
    a = int(rng.integers(1, 3))
    u, uniforms = rng.integers(10, 91) / 100, rng.integers(5, 96, 3) / 100
    if kind == "half-normal":
        b, rate = int(rng.choice([3, 5, 6, 7, 8, 10])), rng.integers(2, 13) / 10
        formula, area, best = f"e^{{-x^2/{b}}}", np.sqrt(np.pi * b) / 2, np.sqrt(2 / b)
        peak, c = rate * b / 2, np.exp(rate**2 * b / 4) / rate
    else:
        b = int(rng.integers(1, 4) if kind == "gamma" else rng.integers(2, 5))
        rate = rng.integers(2, 7 * b + 1) / 10
        formula = power("x", a) + f" e^{{{linear((-b, 'x'))}}}"
        area, best = factorial(a) / b ** (a + 1), b / (a + 1)
        peak, c = a / (b - rate), (a / (b - rate) / np.e) ** a / rate
    if kind == "logarithmic":  # This is the gamma case, as a density for exp(-x).
        formula, peak = power("x", b - 1) + r"\, " + power(r"(-\log x)", a), np.exp(-peak)
        x = rng.choice(np.arange(1, 10) / 10, 3, replace=False)
        heights, q = x ** (b - 1) * (-np.log(x)) ** a, rate * x ** (rate - 1)
        inverted = np.array([u, 1 - u]) ** (1 / rate)
    else:
        x = rng.choice(np.arange(1, 10), 3, replace=False) * round(0.3 / best, 1)
        heights = x**a * np.exp(-b * x) if kind == "gamma" else np.exp(-(x**2) / b)
        q, inverted = rate * np.exp(-rate * x), -np.log([1 - u, u]) / rate
    c, area = round(c, 4), round(area, 4)
    chances = heights / (c * q)
    accepted = uniforms < chances
    require(1 not in (rate, best) and abs(rate / best - 1) > 0.15 and area / c > 0.25 and c > 0.1)
    require(all(chances > 0.05) and all(chances < 0.98) and all(abs(chances - uniforms) > 0.04))
    require(0 < accepted.sum() < 3 and min(inverted) > 0.02 and np.ptp(inverted) > 0.05)
    require(abs(c - 1) > 0.15 and abs(heights / c - chances).max() > 0.05)
    return VARIANTS[kind] | {
        "kind": kind,
        "target": formula,
        "a": a,
        "a_times": "" if a == 1 else str(a),
        "b": b,
        "rate": rate,
        "gap": b - rate,
        "area": area,
        "u": u,
        "inverted": inverted[0],
        "from_above": inverted[1],
        "peak": peak,
        "c": c,
        "acceptance": area / c,
        "one_over_c": 1 / c,
        "x": x,
        "uniforms": uniforms,
        "heights": heights,
        "envelope": c * q,
        "chances": chances,
        "without_q": heights / c,
        "without_c": heights / q,
        "decisions": ["accept" if each else "reject" for each in accepted],
        "best": best,
    }


FAMILY = Family(
    "rejection-sampling",
    lesson=17,
    covers="inversion; rejection sampling; the best envelope",
    draw=draw,
    text=r"""
    A target density on $<<support>>$ is $\pi(x) = g(x)/Z$, where $g(x) = <<target>>$ and, to four
    decimal places, $Z = <<area:.4f>>$. A rejection sampler has the proposal density
    $q(x) = <<proposal>>$ on the same range, and a constant $c$ such that $g(x) \le c\, q(x)$ for
    all $x$. Take $\lambda = <<rate>>$, except in the last part. Logarithms are natural. Give
    answers to three decimal places.
    """,
    parts=[
        Part(
            "bookwork",
            r"""
            State the rejection sampling algorithm, for general $g$, $q$ and $c$. Find the overall
            probability of acceptance, and prove that an accepted proposal has the density $\pi$.
            """,
            "A proposal is accepted with probability $Z/c$.",
            [
                (
                    "B2",
                    r"Draw $x$ from $q$, and accept it with probability $g(x)/(c\, q(x))$. If it "
                    "is rejected, discard it and try again.",
                ),
                (
                    "M1",
                    r"$P(X \in A \text{ and accepted}) = \int_A q(x)\, g(x)/(c\, "
                    r"q(x))\, dx = \int_A g(x)\, dx/c$.",
                ),
                ("A1", "With $A$ the whole range, this is $Z/c$."),
                ("A1", r"Dividing, $P(X \in A \mid \text{accepted}) = \int_A \pi(x)\, dx$."),
            ],
        ),
        Part(
            "calculation",
            """
            Find the distribution function $F$ of the proposal, and its inverse. Which proposal
            $F^{-1}(u)$ does the uniform number $u = <<u>>$ give?
            """,
            "$<<inverted:.3f>>$.",
            [
                ("M1", "Integrating $q$ gives $F(x) = <<cdf>>$."),
                ("A1", "So $F^{-1}(u) = <<inverse>>$."),
                ("A1", "At $u = <<u>>$, this is $<<inverted:.3f>>$."),
            ],
            [WrongAnswer("$<<from_above:.3f>>$", "has $F$, but solves $1 - F(x) = u$", 2)],
        ),
        Part(
            "calculation",
            """
            Show that the smallest valid $c$ is $<<c:.4f>>$, to four decimal places. With this $c$,
            what proportion of the proposals is accepted in the long run?
            """,
            "$<<acceptance:.3f>>$.",
            [
                ("M1", "The smallest $c$ is the maximum of $g/q$."),
                ("M1", r"The derivative of $\log(g/q)$ is $<<slope>>$."),
                (
                    "A1",
                    "It changes from positive to negative at "
                    "$x = <<peak:.4f>>$, where $g/q = <<c:.4f>>$.",
                ),
                ("B1", "$Z/c = <<area>>/<<c:.4f>> = <<acceptance:.3f>>$. Follow through from (a)."),
            ],
            [WrongAnswer("$<<one_over_c:.3f>>$", "uses $1/c$, though (a) has $Z/c$", 3)],
        ),
        Part(
            "calculation",
            """
            Three later proposals are $<<x:.1f>>$. Their uniform numbers, in the same order, are
            $<<uniforms:.2f>>$. A proposal is accepted if its uniform number is below its
            acceptance probability. With the $c$ from (c), find each probability and each decision.
            """,
            "$<<chances:.3f>>$; <<decisions>>.",
            [
                ("M1", "The values of $g$ are $<<heights:.4f>>$."),
                ("M1", r"Divide them by the values of $c\, q$, which are $<<envelope:.4f>>$."),
                ("A1", "This gives $<<chances:.3f>>$. Allow 0.002 either way."),
                ("B1", "Compare with the uniform numbers: <<decisions>>."),
            ],
            [
                WrongAnswer("$<<without_q:.3f>>$", "leaves out $q$", 2),
                WrongAnswer("$<<without_c:.3f>>$", "leaves out $c$", 2),
            ],
        ),
        Part(
            "unseen",
            r"""
            Now let $\lambda$ be any positive number. Explain for which values there is a finite
            valid $c$. Find the $\lambda$ that gives the highest proportion of accepted proposals.
            """,
            r"All $<<allowed>>$; the best is $\lambda = <<best:.3f>>$.",
            [
                ("B1", "<<why>>. There is a finite $c$ for $<<allowed>>$."),
                ("M1", r"Maximise $g/q$ as in (c). Up to a constant, $\log c = <<log_c>>$."),
                ("M1", r"$Z$ is fixed, so minimise this: set $<<log_c_slope>> = 0$."),
                ("A1", r"$\lambda = <<best:.3f>>$."),
            ],
        ),
    ],
)
