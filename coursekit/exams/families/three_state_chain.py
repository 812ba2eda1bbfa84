"""A Markov chain on three states: two steps, stationarity, reversibility, period, return time."""

from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np
from numpy.random import Generator

from coursekit.exams.family import Family, Part, WrongAnswer, require
from coursekit.exams.notation import linear, matrix

ROWS = np.array([row for row in product(range(8), repeat=3) if sum(row) == 10])
"""The rows that a matrix may have, in tenths."""
PI = [r"\pi_1", r"\pi_2", r"\pi_3"]
SECOND_CHAINS = {
    "periodic": (
        "It is irreducible: every state leads to every other, in one or two steps.",
        "A return to state 1 is possible only after an even number of steps: period 2.",
        "No. The chain alternates between state <<hub>> and the other two states.",
    ),
    "ergodic": (
        "It is irreducible: every state leads to every other, in one or two steps.",
        "A return to state 1 is possible after 2 steps and after 3 steps: period 1.",
        "Yes, because the chain is finite, irreducible and aperiodic.",
    ),
    "reducible": (
        "It is not irreducible: state <<hub>> cannot be left.",
        "A return to state 1 is possible after 1 step: period 1.",
        "No. A chain that starts in state <<hub>> stays there, and any other never gets there.",
    ),
}


def second_chain(rng: Generator) -> dict[str, Any]:
    """Return a matrix to classify, with the verdicts on it."""
    kind = str(rng.choice(list(SECOND_CHAINS)))
    p, r = map(int, rng.choice(np.arange(1, 10), 2, replace=False))
    tenths = {
        "periodic": [[0, p, 10 - p], [10, 0, 0], [10, 0, 0]],
        "ergodic": [[0, p, 10 - p], [10, 0, 0], [r, 10 - r, 0]],
        "reducible": [[10, 0, 0], [0, p, 10 - p], [0, r, 10 - r]],
    }[kind]
    order = rng.permutation(3)
    second = np.array(tenths)[np.ix_(order, order)] / 10
    return {
        "kind": kind,
        "second": second,
        "Q": matrix(second),
        "hub": order.argmin() + 1,
        "reasons": SECOND_CHAINS[kind],
        "irreducible": "Not irreducible" if kind == "reducible" else "Irreducible",
        "period": 2 if kind == "periodic" else 1,
        "limit": "one limit" if kind == "ergodic" else "no common limit",
    }


def draw(rng: Generator) -> dict[str, Any]:
    """Return a matrix, reversible or not, whose stationary distribution has small fractions."""
    reversible = bool(rng.integers(2))
    many = ROWS[rng.integers(len(ROWS), size=(3000, 3))]
    (_, a, b), (c, _, d), (e, f, _) = many.transpose(1, 2, 0)
    # The Markov chain tree theorem, and Kolmogorov's criterion.
    trees = np.column_stack([c * e + d * e + f * c, a * f + b * f + e * a, b * d + a * d + c * b])
    suits = ((a * d * e == b * f * c) == reversible) & (trees.min(axis=1) > 0)
    suits &= (trees.sum(axis=1) <= 20 * np.gcd.reduce(trees, axis=1)) & (np.ptp(trees, axis=1) > 0)
    suits &= ((many == 0).sum(axis=(1, 2)) <= 2) & (c != e)
    require(suits.any())
    tenths, weights = many[suits][0], trees[suits][0].tolist()
    p, pi = tenths / 10, [Fraction(w, sum(weights)) for w in weights]
    i, j = map(int, rng.choice(3, 2, replace=False))
    require(p[i, j] > 0)
    flows = {
        (r + 1, s + 1): (pi[r] * int(tenths[r, s]) / 10, pi[s] * int(tenths[s, r]) / 10)
        for r, s in [(0, 1), (0, 2), (1, 2)]
    }
    balance = [
        rf"$\pi_{r} P_{{{r}{s}}} = {out}$ and $\pi_{s} P_{{{s}{r}}} = {back}$"
        for (r, s), (out, back) in flows.items()
    ]
    inflows = [linear(*zip(column, PI, strict=True)) for column in p.T]
    hitting = np.linalg.solve(np.eye(2) - p[1:, 1:], np.ones(2))
    return second_chain(rng) | {
        "first": p,
        "P": matrix(p),
        "i": i + 1,
        "j": j + 1,
        "paths": " + ".join(rf"{p[i, k]:g} \times {p[k, j]:g}" for k in range(3)),
        "two_steps": p[i] @ p[:, j],
        "backwards": p[j] @ p[:, i],
        "squared": p[i, j] ** 2,
        "equations": [f"${name} = {inflow}$" for name, inflow in zip(PI, inflows, strict=True)],
        "pi": pi,
        "balance": "; ".join(balance),
        "verdict": "It does" if reversible else "It does not",
        "needed": "All three pairs are needed" if reversible else "One unequal pair is enough",
        "steps": [linear((1, ""), (row[1], "h_2"), (row[2], "h_3")) for row in p],
        "hitting": hitting,
        "back": 1 + p[0, 1:] @ hitting,
        "short": p[0, 1:] @ hitting,
    }


FAMILY = Family(
    "three-state-chain",
    lesson=2,
    covers="transition matrices; stationarity; reversibility; irreducibility and period",
    draw=draw,
    text=r"""
    Two Markov chains on the states 1, 2 and 3 have the transition matrices below. The entry in row
    $i$ and column $j$ is the probability of a step from $i$ to $j$. The first chain is
    $X_0, X_1, \dots$, with the matrix $P$. Only part (e) is about $Q$.

    $$P = <<P>>, \qquad Q = <<Q>>.$$

    Give numerical answers as fractions, or to three decimal places.
    """,
    parts=[
        Part(
            "bookwork",
            r"""
            For any finite Markov chain, say what it means that a distribution $\pi$ is stationary,
            and that the chain satisfies detailed balance with respect to $\pi$. Prove that the
            second property implies the first.
            """,
            r"Sum the equations of detailed balance over $i$.",
            [
                ("B1", r"Stationary: $\sum_i \pi_i P_{ij} = \pi_j$ for all $j$, or $\pi P = \pi$."),
                ("B1", r"Detailed balance: $\pi_i P_{ij} = \pi_j P_{ji}$ for all $i$ and $j$."),
                ("M1", r"So $\sum_i \pi_i P_{ij} = \pi_j \sum_i P_{ji}$."),
                ("A1", r"This is $\pi_j$, because each row of $P$ adds up to 1."),
            ],
        ),
        Part(
            "calculation",
            r"Find $\Pr(X_2 = <<j>> \mid X_0 = <<i>>)$.",
            r"$<<two_steps:.2f>>$.",
            [
                ("M1", r"Sum over the value of $X_1$: $<<paths>>$."),
                ("A1", r"That is $<<two_steps:.2f>>$."),
            ],
            [
                WrongAnswer(r"$<<backwards:.2f>>$", "exchanges rows and columns", 1),
                WrongAnswer(r"$<<squared:.2f>>$", "squares one entry", 0),
            ],
        ),
        Part(
            "calculation",
            r"""
            Show that the stationary distribution of $P$ has $\pi_1 = <<pi[0]>>$, and find $\pi_2$
            and $\pi_3$.
            """,
            r"$\pi = (<<pi>>)$.",
            [
                ("M1", "Any two of <<equations>>."),
                ("M1", r"Solve them with $\pi_1 + \pi_2 + \pi_3 = 1$."),
                (
                    "A2",
                    r"$\pi = (<<pi>>)$. The given $\pi_1$ may be used: A1 if it is not checked.",
                ),
            ],
            [WrongAnswer("Equal probabilities", r"solves $P\pi = \pi$ for a column $\pi$", 1)],
        ),
        Part(
            "calculation",
            r"Does $P$ satisfy detailed balance with respect to $\pi$? Show your calculation.",
            "<<verdict>>.",
            [
                ("M1", "Compare the two directions: <<balance>>."),
                ("A1", r"<<verdict>>. <<needed>>. Follow through the $\pi$ from (c)."),
            ],
            [WrongAnswer(r"Yes, because $\pi$ is stationary", "assumes the converse of (a)", 0)],
        ),
        Part(
            "calculation",
            r"""
            Is $Q$ irreducible? Find the period of state 1 under $Q$: the greatest common divisor of
            the numbers of steps after which a return to it is possible. Does this chain's
            distribution after $t$ steps tend to a limit that is the same for every start? Give a
            reason for each answer.
            """,
            "<<irreducible>>; period <<period>>; <<limit>>.",
            [("B1", "<<reasons[0]>>"), ("B1", "<<reasons[1]>>"), ("B1", "<<reasons[2]>>")],
        ),
        Part(
            "unseen",
            r"""
            For $P$, let $h_i$ be the expected number of steps to reach state 1 from state $i$, for
            $i = 2, 3$. By considering the first step, find $h_2$ and $h_3$. Hence find the expected
            value of the first time $t \ge 1$ at which $X_t = 1$, given that $X_0 = 1$. How is it
            related to $\pi$?
            """,
            r"$(h_2, h_3) = (<<hitting:.3f>>)$. The time is $<<back:.3f>>$, which is $1/\pi_1$.",
            [
                ("M2", r"$h_2 = <<steps[1]>>$ and $h_3 = <<steps[2]>>$."),
                ("A1", r"So $h_2 = <<hitting[0]:.3f>>$ and $h_3 = <<hitting[1]:.3f>>$."),
                ("M1", r"The expected time of return is $<<steps[0]>>$."),
                ("B1", r"It equals $1/\pi_1 = <<back:.3f>>$."),
            ],
            [
                WrongAnswer(r"A time of $<<short:.3f>>$", "finds each $h_i$, then omits the 1", 3),
                WrongAnswer(r"$1/\pi_1$ alone", "quotes the result, with no $h_2$ or $h_3$", 1),
            ],
        ),
    ],
)
