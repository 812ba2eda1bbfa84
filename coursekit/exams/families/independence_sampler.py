"""The independence sampler: a ratio of weights, three iterations, and tails that are too thin."""

from collections.abc import Callable
from fractions import Fraction
from math import exp, pi, sqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from coursekit.exams.family import Family, Part, WrongAnswer, require
from coursekit.exams.notation import linear, power, table


class Model(NamedTuple):
    """A target (parameter a), proposals (parameter b), and values in the bulk and the tail."""

    wording: str
    target: Callable[[float, int], float]
    proposal: Callable[[float, int], float]
    weight: Callable[[int, int], str]
    points: list[float]
    far: list[int]


MODELS = {
    "gamma": Model(
        r"$\pi(x) = <<a_squared>> x e^{-<<a>> x}$ and $q(x) = b e^{-bx}$, both for $x > 0$",
        lambda x, a: a**2 * x * exp(-a * x),
        lambda x, b: b * exp(-b * x),
        lambda a, b: f"x e^{{{linear((b - a, 'x'))}}}",
        [k / 10 for k in range(1, 13)],
        [2, 3, 4, 5],
    ),
    "normal": Model(
        r"$\pi$ is the normal density with mean 0 and variance $1/<<a>>$, and $q$ is the normal "
        r"density with mean 0 and variance $1/b$",
        lambda x, a: sqrt(a / (2 * pi)) * exp(-a * x**2 / 2),
        lambda x, b: sqrt(b / (2 * pi)) * exp(-b * x**2 / 2),
        lambda a, b: f"e^{{{linear(((b - a) / 2, 'x^2'))}}}",
        [k / 10 for k in range(-14, 15)],
        [2, 3, 4],
    ),
    "Pareto": Model(
        r"$\pi(x) = <<a>>/x^{<<a_plus_one>>}$ and $q(x) = b/x^{b+1}$, both for $x > 1$",
        lambda x, a: a / x ** (a + 1),
        lambda x, b: b / x ** (b + 1),
        lambda a, b: power("x", b - a),
        [k / 10 for k in range(11, 26)],
        [5, 10, 20, 40, 50],
    ),
}


def draw(rng: Generator) -> dict[str, Any]:
    """Return a target, a wide and a narrow proposal, and three iterations with one of them."""
    name = str(rng.choice(list(MODELS)))
    model, a = MODELS[name], int(rng.integers(3, 6))
    wide, narrow = a - int(rng.integers(1, 3)), a + int(rng.integers(1, 4))
    wide_first = bool(rng.integers(2))
    b = [wide, narrow] if wide_first else [narrow, wide]

    def weight(x: float, b: int) -> float:
        return model.target(x, a) / model.proposal(x, b)

    def run(points: list[float], u: Any, height: Callable[[float], float]) -> tuple[Any, Any]:
        states, chances = points[:1], []
        for new, uniform in zip(points[1:], u, strict=True):
            chances.append(min(1, height(new) / height(states[-1])))
            states.append(new if uniform < chances[-1] else states[-1])
        return states[1:], np.array(chances)

    # Search here, so that no model is drawn less often because its numbers are harder to find.
    for _ in range(300):
        points = rng.choice(model.points, 4, replace=False).tolist()
        u = rng.integers(5, 96, 3) / 100
        states, chances = run(points, u, lambda x: weight(x, b[0]))
        clear = np.all((abs(chances - u) > 0.03) & (chances > 0.1)) and (chances < 0.95).sum() == 2
        if suits := clear and (u > chances).sum() == 1 and len(set(np.abs(points))) == 4:
            break
    require(suits)
    plain_states, plain_chances = run(points, u, lambda x: model.target(x, a))
    require(abs(plain_chances - chances).max() > 0.03)
    far = int(rng.choice([x for x in model.far if 20 < weight(x, narrow) < 20_000]))
    constants = [Fraction(a**2 if name == "gamma" else a, each) for each in (b[0], narrow)]
    scales = [float(each) ** (0.5 if name == "normal" else 1) for each in constants]
    require(abs(scales[1] - 1) > 0.05)
    return {
        "model": name,
        "wording": model.wording,
        "a": a,
        "a_squared": a**2,
        "a_plus_one": a + 1,
        "b": b,
        "shape": model.weight(a, b[0]),
        "wide_shape": model.weight(a, wide),
        "narrow_shape": model.weight(a, narrow),
        "start": points[0],
        "proposals": points[1:],
        "uniforms": u,
        "table": table(["Iteration", "1", "2", "3"], [["Proposal", *points[1:]], ["$u$", *u]]),
        "heights": [weight(x, b[0]) / scales[0] for x in points],
        "origins": [points[0], *states[:2]],
        "chances": chances,
        "states": states,
        "plain_chances": plain_chances,
        "plain_states": plain_states,
        "wide": wide,
        "narrow": narrow,
        "good": "A" if wide_first else "B",
        "bad": "B" if wide_first else "A",
        "far": far,
        "constant": rf"\sqrt{{{constants[1]}}}" if name == "normal" else constants[1],
        "wait": weight(far, narrow),
        "unscaled": weight(far, narrow) / scales[1],
    }


FAMILY = Family(
    "independence-sampler",
    lesson=4,
    covers="the independence sampler; its weights; the tails of its proposal",
    draw=draw,
    text=r"""
    An independence sampler is a Metropolis–Hastings sampler whose proposal density $q$ does not
    depend on the current value. Write $w(x) = \pi(x)/q(x)$, where $\pi$ is the target density.

    Here <<wording>>. The value of $b$ is <<b[0]>> for sampler A, and <<b[1]>> for sampler B.
    """,
    parts=[
        Part(
            "bookwork",
            r"""
            Show that any independence sampler accepts a proposal $y$, from the current value $x$,
            with probability $\min(1, w(y)/w(x))$. Explain why its draws are not independent in
            general. What happens if $q = \pi$?
            """,
            "The acceptance ratio is $w(y)/w(x)$. Only the proposals are independent.",
            [
                ("M1", r"The ratio is $\pi(y)\, q(x \mid y) / (\pi(x)\, q(y \mid x))$."),
                (
                    "A1",
                    r"Here $q(y \mid x) = q(y)$ and $q(x \mid y) = q(x)$, so it is $w(y)/w(x)$.",
                ),
                ("B1", "Acceptance depends on the current value, which a rejection repeats."),
                ("B1", r"If $q = \pi$, every proposal is accepted, and the draws are independent."),
            ],
        ),
        Part(
            "calculation",
            r"Show that, for sampler A, $w(x)$ is proportional to $<<shape>>$.",
            r"Divide $\pi(x)$ by $q(x)$, with $b = <<b[0]>>$.",
            [
                ("M1", r"Form $\pi(x)/q(x)$ with $b = <<b[0]>>$, and subtract the exponents."),
                ("A1", r"What remains is $<<shape>>$, times a factor that is free of $x$."),
            ],
        ),
        Part(
            "calculation",
            r"""
            Sampler A starts at $x^{(0)} = <<start>>$. The table gives its first three proposals,
            each with a uniform number $u$. A proposal is accepted if $u$ is below its acceptance
            probability. Find the three acceptance probabilities, to three decimal places, and give
            $x^{(1)}$, $x^{(2)}$ and $x^{(3)}$.

            <<table>>
            """,
            r"Probabilities $<<chances:.3f>>$; states $<<states>>$.",
            [
                (
                    "M1",
                    "Uses ratios of $<<shape>>$, which is $<<heights:.4f>>$ at the four points.",
                ),
                *(
                    (
                        "A1",
                        rf"$\min(1, w(<<proposals[{t}]>>)/w(<<origins[{t}]>>)) = "
                        rf"<<chances[{t}]:.3f>>$.",
                    )
                    for t in range(3)
                ),
                ("B1", "States $<<states>>$, or those that the student's probabilities give."),
            ],
            [
                WrongAnswer(
                    r"Probabilities $<<plain_chances:.3f>>$; states $<<plain_states>>$",
                    r"uses $\pi$ in place of $w$",
                    1,
                )
            ],
        ),
        Part(
            "calculation",
            r"""
            For each of A and B, say whether $w$ is bounded, with a reason. Which sampler would you
            use? Explain your choice by comparing the tails of $q$ and $\pi$.
            """,
            r"$w$ is bounded for <<good>> and unbounded for <<bad>>. Use <<good>>.",
            [
                ("M1", r"For <<good>>, $w \propto <<wide_shape>>$, which is bounded."),
                ("M1", r"For <<bad>>, $w \propto <<narrow_shape>>$, which is unbounded."),
                ("A1", "Use <<good>>."),
                ("B1", r"Because its $q$ has heavier tails than $\pi$, or <<bad>>'s has lighter."),
            ],
            [WrongAnswer("Correct bounds, but use <<bad>>", "prefers the narrower proposal", 2)],
        ),
        Part(
            "unseen",
            r"""
            Show that, for any independence sampler at $x$, the probability that the next iteration
            accepts its proposal is at most $1/w(x)$. Deduce a lower bound for the expected number
            of iterations up to and including the next acceptance. Evaluate it at $x = <<far>>$, to
            the nearest whole number, for the sampler that you did not choose in (d).
            """,
            "The bound is $w(x)$: about $<<wait:.0f>>$ iterations.",
            [
                ("M1", r"The probability is $p = \int q(y) \min(1, w(y)/w(x))\, dy$."),
                ("M1", r"It is at most $\int q(y)\, w(y)\, dy / w(x)$."),
                ("A1", r"$q(y)\, w(y) = \pi(y)$, whose integral is 1."),
                ("M1", r"The number of iterations is geometric, with mean $1/p \ge w(x)$."),
                (
                    "A1",
                    r"""
                    For <<bad>>, $w(x) = <<constant>>\, <<narrow_shape>>$, which gives
                    $w(<<far>>) = <<wait:.1f>>$. Follow through the choice in (d).
                    """,
                ),
            ],
            [WrongAnswer(r"$<<unscaled:.0f>>$", "leaves out the constant factor of $w$", 4)],
        ),
    ],
)
