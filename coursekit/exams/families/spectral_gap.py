"""The eigenvalues of a reversible chain on three states, and what they say about its speed."""

from fractions import Fraction
from math import ceil, gcd, isqrt, log, sqrt
from typing import Any

import numpy as np
from numpy.random import Generator

from coursekit.exams.family import Family, Part, WrongAnswer, require
from coursekit.exams.notation import linear, matrix


def reversible_chain(rng: Generator, negative: bool) -> tuple[Any, list[Fraction], float, float]:
    """Return P, its stationary distribution, and its other two eigenvalues, largest first.

    The entries and eigenvalues are in twentieths. If `negative`, the slowest error alternates.
    """
    while True:
        weights = rng.integers(1, 6, 3)
        # The flows between the pairs (0, 1), (0, 2) and (1, 2), for many chains at once.
        flows = np.zeros((200, 3, 3), int)
        for i, j in [(0, 1), (0, 2), (1, 2)]:
            unit = np.lcm(weights[i], weights[j])
            most = (19 if negative else 8) * min(weights[i], weights[j]) // unit
            flows[:, i, j] = flows[:, j, i] = unit * rng.integers(0, most + 1, len(flows))
        moves = flows // weights[:, None]
        for P in moves[np.all(moves.sum(axis=2) <= 20, axis=1)]:
            P += np.diag(20 - P.sum(axis=1))
            total = int(np.trace(P)) - 20
            square = 2 * (int(np.trace(P @ P)) - 400) - total**2  # of the eigenvalues' difference
            high, low = (total + isqrt(square)) / 40, (total - isqrt(square)) / 40
            slow, other = (-low, high) if negative else (high, low)
            clear = 0.55 <= slow <= 0.9 and 0.1 <= abs(other) <= slow - 0.1 and slow != 1 - other
            if isqrt(square) ** 2 == square and clear and gcd(*weights) == 1 < weights.max():
                if negative and (1 - high) / 2 < 1.05 + low:
                    continue
                return P / 20, [Fraction(int(x), int(weights.sum())) for x in weights], high, low


def draw(rng: Generator) -> dict[str, Any]:
    """Return a chain whose slowest eigenvalue is positive or negative, a start and a level."""
    negative = bool(rng.integers(2))
    P, shares, high, low = reversible_chain(rng, negative)
    slow, other = (-low, abs(high)) if negative else (high, abs(low))
    start, level = int(rng.integers(3)), float(rng.choice([0.01, 0.005, 0.002, 0.001]))
    after = (P @ P)[start]
    distance = np.abs(after - np.array(shares, float)).sum() / 2
    factor, middle, best = (sqrt((1 - x) / x) / 2 for x in sorted(shares))
    bound = log(level / factor) / log(slow)
    require(0.1 < bound % 1 < 0.9 and distance > 0.02)
    # Only a worst start may give the correct time.
    require(middle == factor or middle * slow ** int(bound) < level)
    tau = (1 + high) / (1 - high)
    return {
        "P": P,
        "matrix": matrix(P),
        "shares": shares,
        "determinant": high * low,
        "total": high + low,
        "quadratic": linear((1, r"\lambda^2"), (-high - low, r"\lambda"), (high * low, "")),
        "values": [high, low],
        "slow": slow,
        "gap": 1 - slow,
        "other_gap": 1 - other,
        "start": start + 1,
        "first": P[start],
        "after": after,
        "distance": distance,
        "doubled": 2 * distance,
        "level": level,
        "least_share": min(shares),
        "factor": factor,
        "bound": bound,
        "time": ceil(bound),
        "best_time": ceil(log(level / best) / log(slow)),
        "lazy_values": [(1 + high) / 2, (1 + low) / 2],
        "lazy_gap": (1 - high) / 2,
        "speed": "faster" if negative else "more slowly",
        "tau": tau,
        "lazy_tau": 2 * tau + 1,
    }


FAMILY = Family(
    "spectral-gap",
    lesson=18,
    covers="eigenvalues; total variation; mixing time; lazy chains",
    draw=draw,
    text=r"""
    A reversible Markov chain on the states 1, 2, 3 has the transition matrix and stationary
    distribution

    $$P = <<matrix>>, \qquad \pi = \left(<<shares>>\right).$$

    Row $i$ of $P$ is the distribution of the next state, from state $i$. The eigenvalues are
    $1 = \lambda_1 \ge \lambda_2 \ge \lambda_3$, and the absolute spectral gap is
    $\gamma_* = 1 - \max(\left|\lambda_2\right|, \left|\lambda_3\right|)$. After $t$ steps from
    state $i$, the total variation distance from $\pi$ is
    $d_i(t) = \frac{1}{2} \sum_j \left|(P^t)_{ij} - \pi_j\right|$.
    """,
    parts=[
        Part(
            "bookwork",
            r"""
            Any reversible chain on three states has a basis of left eigenvectors. Use this to
            explain why the distribution after $t$ steps tends to $\pi$ if $\gamma_* > 0$. What
            kind of chain has $\lambda_2 = 1$, and what kind has an eigenvalue of $-1$?
            """,
            "Each part of the error is multiplied by its eigenvalue. Reducible; periodic.",
            [
                (
                    "M1",
                    r"The start is $\pi + \psi_2 + \psi_3$, with $\psi_k P = \lambda_k \psi_k$. "
                    r"The coefficient of $\pi$ needs no proof.",
                ),
                (
                    "A1",
                    r"It becomes $\pi + \sum \lambda_k^t \psi_k$, and each $\lambda_k^t \to 0$.",
                ),
                ("B1", r"$\lambda_2 = 1$: the chain is reducible (not irreducible)."),
                ("B1", "An eigenvalue of $-1$: the chain is periodic."),
            ],
        ),
        Part(
            "calculation",
            r"""
            The sum of a matrix's eigenvalues is the sum of its diagonal, and their product is its
            determinant. Given that $\det P = <<determinant>>$, find $\lambda_2$, $\lambda_3$ and
            $\gamma_*$ exactly.
            """,
            r"$\lambda_2 = <<values[0]>>$, $\lambda_3 = <<values[1]>>$; $\gamma_* = <<gap>>$.",
            [
                (
                    "M1",
                    r"""
                    With $\lambda_1 = 1$ taken out,
                    $\lambda_2 + \lambda_3 = <<total>>$ and $\lambda_2 \lambda_3 = <<determinant>>$.
                    """,
                ),
                ("A1", "The roots of $<<quadratic>>$ are $<<values[0]>>$ and $<<values[1]>>$."),
                ("A1", r"$\gamma_* = 1 - <<slow>> = <<gap>>$."),
            ],
            [WrongAnswer(r"$\gamma_* = <<other_gap>>$", "uses the root of smaller size", 2)],
        ),
        Part(
            "calculation",
            "Find $d_{<<start>>}(2)$, to three decimal places.",
            "$<<distance:.3f>>$.",
            [
                ("M1", "After two steps the distribution is $(<<first>>) P = (<<after>>)$."),
                ("M1", r"Halves the sum of the absolute differences from $\pi$."),
                ("A1", "The distance is $<<distance:.4f>>$."),
            ],
            [WrongAnswer("$<<doubled:.3f>>$", "leaves out the half", 1)],
        ),
        Part(
            "calculation",
            r"""
            You may use that $d_i(t) \le \frac{1}{2} (1 - \gamma_*)^t \sqrt{(1 - \pi_i)/\pi_i}$.
            Find the least $t$ for which this bound is below $<<level>>$ for every starting state.
            """,
            "$t = <<time>>$.",
            [
                ("M1", r"The worst start has the smallest $\pi_i$, which is $<<least_share>>$."),
                ("A1", r"Its bound is $<<factor:.4f>> \times <<slow>>^t$."),
                ("M1", r"Takes logarithms: $t > \log(<<level>>/<<factor:.4f>>)/\log <<slow>>$."),
                ("A1", "That is $<<bound:.2f>>$, so $t = <<time>>$."),
            ],
            [WrongAnswer("$t = <<best_time>>$", r"uses the largest $\pi_i$", 2)],
        ),
        Part(
            "unseen",
            r"""
            A *lazy* version of the chain tosses a fair coin at each step. On heads it stays where
            it is, and on tails it moves according to $P$. Find its eigenvalues, giving a reason,
            and its absolute spectral gap. Does its bound in (d) fall faster or more slowly?

            Over all functions of the state, the largest integrated autocorrelation time of a
            reversible chain is $(1 + \lambda_2)/(1 - \lambda_2)$. Find this for both chains, to
            two decimal places. By this measure, which is better for estimating a mean?
            """,
            """
            Eigenvalues $1, <<lazy_values>>$; gap $<<lazy_gap>>$, so the bound falls <<speed>>.
            The times are $<<tau:.2f>>$ and, if lazy, $<<lazy_tau:.2f>>$: the original is better.
            """,
            [
                (
                    "M1",
                    r"""
                    Its matrix is $(I + P)/2$, with the same eigenvectors, so each $\lambda$
                    becomes $(1 + \lambda)/2$.
                    """,
                ),
                ("A1", "The eigenvalues are $1, <<lazy_values>>$."),
                ("A1", "The gap is $<<lazy_gap>>$."),
                ("B1", "The original's gap is $<<gap>>$, so the lazy bound falls <<speed>>."),
                ("A1", "The time rises from $<<tau:.2f>>$ to $<<lazy_tau:.2f>>$."),
                ("B1", "The original, which has the smaller time."),
            ],
        ),
    ],
)
