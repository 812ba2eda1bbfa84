"""The classic and the split R-hat from a table, and the fault that the table shows."""

from math import ceil, sqrt
from typing import Any

import numpy as np
from numpy.random import Generator

from coursekit.exams.family import Family, Part, WrongAnswer, require
from coursekit.exams.notation import table

HEADINGS = ["Chain", "Mean", "Variance", "Means of halves", "Variances of halves"]
FAULTS = {  # which statistics give a warning, what the table shows, and why
    "drift": (
        "Only the split value is above 1.01",
        "All the chains are still drifting in the same direction",
        "A shared drift leaves the chains' means close together, but not those of the halves",
    ),
    "apart": (
        "Both values are above 1.01",
        "Chain <<odd>> stays in a different region from the others",
        "Its mean, and those of both its halves, are far from the rest, so each $B$ is large",
    ),
    "narrow": (
        "Neither value is above 1.01",
        "Chain <<odd>> has a far smaller variance than the others",
        "Both statistics respond only to differences between means, and the means agree",
    ),
}


def steps(means: Any, variances: Any, n: int) -> dict[str, float]:
    """Return R-hat, the numbers on the way to it, and what the usual mistakes give."""
    squares, W = np.sum((means - means.mean()) ** 2), variances.mean()
    B = n * squares / (len(means) - 1)
    plus = (n - 1) / n * W + B / n
    found = {"squares": squares, "W": W, "B": B, "plus": plus, "R": sqrt(plus / W)}
    return found | {"low_B": n * squares / len(means), "no_n": B / n, "double_B": 2 * B}


def draw(rng: Generator) -> dict[str, Any]:
    """Return the summaries of three chains that have one fault, and a limit to work out."""
    fault, odd = str(rng.choice(list(FAULTS))), int(rng.integers(3))
    n, sign = int(rng.choice([100, 200])), rng.choice([-1, 1])
    tenths = rng.permutation([[-1, 0, 1], [-1, -1, 2], [-2, 0, 2], [-2, 1, 1]][rng.integers(4)])
    changes = sign * rng.integers(8, 16, 3) if fault == "drift" else rng.choice([-1, 1], 3)
    half_variances = rng.integers(50, 90, (3, 2)) / 10
    if fault == "apart":
        tenths[odd] += sign * 3 * rng.integers(18, 28)
    if fault == "narrow":
        half_variances[odd] = rng.integers(3, 7, 2) / 10
    require(np.diff(half_variances).min() < 0 < np.diff(half_variances).max())  # No second fault.
    means = rng.integers(10, 30) + tenths / 10
    half_means = means[:, None] + np.outer(changes, [-0.1, 0.1])
    squares = (n / 2 - 1) * half_variances.sum(axis=1) + n * (changes / 10) ** 2
    variances = np.round(squares / (n - 1), 2)
    whole, split = steps(means, variances, n), steps(half_means.ravel(), half_variances, n // 2)
    require(all(not 1.006 < each["R"] < 1.05 for each in (whole, split)))
    rows = [
        [f"${j + 1}$", f"${means[j]:.1f}$", f"${variances[j]:.2f}$"]
        + [f"${a:.1f}$ and ${b:.1f}$" for a, b in (half_means[j], half_variances[j])]
        for j in range(3)
    ]
    sd = float(rng.choice([0.5, 1, 2]))
    ratio = int(rng.integers(6, 11))  # 5 would put the bound on J at 119.05.
    return {
        **whole,
        **{f"split_{name}": value for name, value in split.items()},
        **dict(zip(["warning", "finding", "reason"], FAULTS[fault], strict=True)),
        "fault": fault,
        "odd": odd + 1,
        "n": n,
        "half": n // 2,
        "table": table(HEADINGS, rows),
        "grand": means.mean(),
        "sd": sd,
        "distance": ratio * sd,
        "ratio_squared": ratio**2,
        "bound": ratio**2 / 0.21,
        "least": ceil(ratio**2 / 0.21),
        "unsquared": 10 * ratio**2 + 1,
    }


FAMILY = Family(
    "r-hat-by-hand",
    lesson=7,
    covers="classic and split R-hat; what they miss",
    draw=draw,
    text=r"""
    For $J$ chains of $n$ draws each, let $\bar\theta_j$ and $s_j^2$ be the mean and the sample
    variance (with divisor $n - 1$) of chain $j$, and let $\bar\theta$ be the overall mean. Define

    $$W = \frac{1}{J} \sum_j s_j^2, \quad B = \frac{n}{J-1} \sum_j (\bar\theta_j - \bar\theta)^2,
    \quad V = \frac{n-1}{n} W + \frac{B}{n}, \quad \hat R = \sqrt{V/W}.$$

    Suppose that three chains have $<<n>>$ draws each, after warm-up. The table describes each
    whole chain, and then its first and second halves.

    <<table>>
    """,
    parts=[
        Part(
            "bookwork",
            r"""
            Why should the chains start from points that are spread more widely than the target?
            Explain how $W$ and $V$ then tend to compare with the target's variance, both early
            in the run and after convergence.
            """,
            "Early on, $W$ is too small and $V$ too large. Both tend to the target's variance.",
            [
                ("B1", "Chains that start together can agree without having explored the target."),
                (
                    "B1",
                    "Early on, each chain has covered only part of it, so $W$ is too small. "
                    "Accept that travel from a distant start makes $W$ too large.",
                ),
                ("B1", "$V$ includes the spread between the starts, so it is too large."),
                ("B1", "After convergence, both are close to the target's variance."),
            ],
        ),
        Part(
            "calculation",
            r"Find $W$, $B$ and $\hat R$ for the three whole chains, to three decimal places.",
            r"$W = <<W:.3f>>$, $B = <<B:.3f>>$, $\hat R = <<R:.3f>>$.",
            [
                ("B1", "The mean of the three variances is $W = <<W:.3f>>$."),
                ("M1", r"$\bar\theta = <<grand>>$; the squared deviations sum to $<<squares>>$."),
                ("A1", r"$B = <<n>> \times <<squares>>/2 = <<B>>$."),
                ("A1", r"$V = <<plus:.3f>>$, so $\hat R = <<R:.3f>>$. Follow through from $B$."),
            ],
            [
                WrongAnswer("$B = <<low_B:.3f>>$", "divides by $J$, then follows through", 3),
                WrongAnswer("$B = <<no_n:.3f>>$", "leaves out $n$, then follows through", 3),
            ],
        ),
        Part(
            "calculation",
            r"""
            The split $\hat R$ treats each half as a separate chain. Find $W$, $B$ and $\hat R$ for
            the halves, to three decimal places.
            """,
            r"$W = <<split_W:.3f>>$, $B = <<split_B:.3f>>$, $\hat R = <<split_R:.3f>>$.",
            [
                ("M1", "Now $J = 6$ and $n = <<half>>$."),
                ("B1", "The mean of the six variances is $W = <<split_W:.3f>>$."),
                ("A1", r"$B = <<half>> \times <<split_squares>>/5 = <<split_B>>$."),
                ("A1", r"$V = <<split_plus:.3f>>$, so $\hat R = <<split_R:.3f>>$. Follow through."),
            ],
            [WrongAnswer("$B = <<split_double_B:.3f>>$", "keeps $n = <<n>>$ throughout", 2)],
        ),
        Part(
            "calculation",
            """
            Which of your two values, if any, are above the usual limit of 1.01? Use the table to
            say what is wrong with the run, and why each statistic does or does not detect it.
            """,
            "<<warning>>. <<finding>>.",
            [
                ("B1", "<<warning>>. Follow through from (b) and (c)."),
                ("B1", "<<finding>>."),
                ("B1", "<<reason>>."),
            ],
            [WrongAnswer("A correct comparison with 1.01 alone", "does not use the table", 1)],
        ),
        Part(
            "unseen",
            r"""
            In another run, as $n \to \infty$, every $s_j^2 \to \sigma^2$, $\bar\theta_1 \to d$,
            and $\bar\theta_j \to 0$ for $j = 2, \dots, J$. Show that, without splitting,
            $\hat R^2 \to 1 + d^2/(J\sigma^2)$. For $d = <<distance>>$ and $\sigma = <<sd>>$, find
            the least $J$ for which the limit of $\hat R$ is below the older threshold of 1.1.
            What weakness of $\hat R$ does this show?
            """,
            r"$J = <<least>>$. Many chains that agree can hide one that does not.",
            [
                ("M1", "In the limit the means deviate by $d(J-1)/J$ once, and $-d/J$ otherwise."),
                ("A1", r"The squares sum to $d^2 (J-1)/J$, so $B/n \to d^2/J$."),
                ("A1", r"$W \to \sigma^2$ and $(n-1)/n \to 1$, which gives the result."),
                ("A1", "$<<ratio_squared>>/J < 0.21$ needs $J > <<bound:.1f>>$: $J = <<least>>$."),
                ("B1", r"With many chains, $\hat R$ can miss one that disagrees with the rest."),
            ],
            [WrongAnswer("$J = <<unsquared>>$", r"compares $\hat R^2$ with 1.1", 4)],
        ),
    ],
)
