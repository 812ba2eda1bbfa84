"""The Metropolis transition matrix on four states, a record of its moves, and Barker's rule."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.random import Generator

from coursekit.exams.family import Family, Part, WrongAnswer, require
from coursekit.exams.notation import matrix

GRAPHS = {
    "ring": (
        (1, 3),
        "The states lie in a ring, so that 4 is next to 1. The sampler proposes each of the two "
        "neighbours of the current state with probability 1/2.",
    ),
    "line": (
        (1,),
        "The states lie in a line. From state $i$, the sampler proposes $i - 1$ or $i + 1$, each "
        "with probability 1/2. A proposal of 0 or 5 has weight zero, and is always rejected.",
    ),
    "complete": (
        (1, 2, 3),
        "The sampler proposes each of the three states other than the current one with "
        "probability 1/3.",
    ),
}
"""The distances |i - j| at which j can be proposed from i, and the wording."""


def draw(rng: Generator) -> dict[str, Any]:
    """Return four weights, a graph, and the Metropolis chain on it."""
    graph = str(rng.choice(list(GRAPHS)))
    distances, wording = GRAPHS[graph]
    q = Fraction(1, max(2, len(distances)))
    w = rng.choice([1, 2, 3, 4, 5, 6, 8, 9, 10, 12], 4, replace=False).tolist()
    near = [[j for j in range(4) if abs(i - j) in distances] for i in range(4)]
    rows = [
        [q * Fraction(min(w[i], w[j]), w[i]) if j in near[i] else Fraction(0) for j in range(4)]
        for i in range(4)
    ]
    leave = [sum(row, Fraction(0)) for row in rows]
    for i in range(4):
        rows[i][i] = 1 - leave[i]
    flows = np.array(leave, float) * w / sum(w)
    top = w.index(max(w))
    moves, unweighted = flows / flows.sum(), np.array(leave, float) / float(sum(leave))
    barker = 1 - sum(q * Fraction(w[j], w[top] + w[j]) for j in near[top])
    require(abs(flows.sum() - sum(leave) / 4) > 0.01 and w[top] / sum(w) - moves[top] > 0.02)
    require(abs(flows.sum() - 0.5) > 0.01)
    return {
        "graph": graph,
        "proposal": wording,
        "q": q,
        "w": w,
        "total": sum(w),
        "top": top + 1,
        "rows": rows,
        "P": matrix([[str(entry) for entry in row] for row in rows]),
        "stay": rows[top][top],
        "exits": " - ".join(str(rows[top][j]) for j in near[top]),
        "leave": leave,
        "pi": np.array(w) / sum(w),
        "flows": flows,
        "rate": flows.sum(),
        "plain_rate": sum(leave) / 4,
        "stay_rate": 1 - flows.sum(),
        "moves": moves,
        "unweighted": unweighted,
        "barker_terms": " + ".join(rf"\frac{{{w[j]}}}{{{w[top] + w[j]}}}" for j in near[top]),
        "barker": barker,
        "barker_leave": 1 - barker,
    }


FAMILY = Family(
    "metropolis-on-a-graph",
    lesson=2,
    covers="the Metropolis transition matrix; why rejections are recorded; Barker's rule",
    draw=draw,
    text=r"""
    A distribution $\pi$ on the states 1, 2, 3 and 4 is proportional to the weights
    $(w_1, w_2, w_3, w_4) = (<<w>>)$. It is the target of a Metropolis sampler. <<proposal>>

    Give numerical answers as fractions, or to three decimal places.
    """,
    parts=[
        Part(
            "bookwork",
            r"""
            The Metropolis algorithm needs a symmetric proposal. Say what that means. State the
            probability of accepting a proposed move from $i$ to $j$, and say what the next state is
            after a rejection. Why can the algorithm be used when the sum of the weights is unknown?
            """,
            r"Accept with probability $\min(1, w_j/w_i)$, and otherwise stay at $i$.",
            [
                ("B1", "Proposing $j$ from $i$ is as likely as proposing $i$ from $j$."),
                ("B1", r"The probability is $\min(1, \pi_j/\pi_i) = \min(1, w_j/w_i)$."),
                ("B1", "After a rejection the next state is $i$ again."),
                ("B1", r"The sum cancels in the ratio $\pi_j/\pi_i$."),
            ],
        ),
        Part(
            "calculation",
            r"""
            Let $P_{ij}$ be the probability that one iteration takes the chain from $i$ to $j$. Show
            that $P_{<<top>><<top>>} = <<stay>>$, and find the whole transition matrix $P$.
            """,
            r"$P = <<P>>$.",
            [
                (
                    "M1",
                    r"""
                    $P_{ij} = <<q>> \min(1, w_j/w_i)$ if $j$ can be proposed from $i$. Any other
                    entry off the diagonal is 0.
                    """,
                ),
                (
                    "M1",
                    r"Each row adds up to 1, so $P_{<<top>><<top>>} = 1 - <<exits>> = <<stay>>$.",
                ),
                ("A3", "One mark for each of the other three rows."),
            ],
            [
                WrongAnswer("Zeros on the diagonal, with the rest correct", "omits rejections", 2),
                WrongAnswer("The transpose of $P$", "exchanges rows and columns", 4),
            ],
        ),
        Part(
            "calculation",
            "In the long run, in what proportion of iterations does the chain change its state?",
            r"$<<rate:.3f>>$.",
            [
                ("B1", r"The long-run proportions in the states are $\pi_i = w_i/<<total>>$."),
                ("M1", r"Find $\sum_i \pi_i (1 - P_{ii})$, where $1 - P_{ii}$ is $<<leave>>$."),
                ("A1", r"The terms $<<flows:.4f>>$ add up to $<<rate:.3f>>$. Follow through $P$."),
            ],
            [
                WrongAnswer(r"$<<plain_rate:.3f>>$", "gives the four states equal weight", 0),
                WrongAnswer(r"$<<stay_rate:.3f>>$", "finds the proportion of rejections", 2),
            ],
        ),
        Part(
            "calculation",
            r"""
            A programmer records the new state only when the chain moves. Find the long-run
            proportion of each state in this record, and explain your method.
            """,
            r"$<<moves:.3f>>$.",
            [
                (
                    "M2",
                    r"""
                    Each visit gives one entry and ends in one departure. So state $i$ is recorded
                    at the rate $\pi_i (1 - P_{ii})$. One mark is for the reason.
                    """,
                ),
                ("A1", r"Divide each term in (c) by their sum: $<<moves:.3f>>$. Follow through."),
            ],
            [
                WrongAnswer(r"$<<pi:.3f>>$", "assumes that the repeats do not matter", 0),
                WrongAnswer(r"$<<unweighted:.3f>>$", r"leaves out the factor $\pi_i$", 0),
                WrongAnswer(r"$<<flows:.3f>>$", "does not normalise", 2),
            ],
        ),
        Part(
            "unseen",
            r"""
            A second sampler has the same proposal. It accepts a proposed move from $i$ to $j$ with
            probability $w_j/(w_i + w_j)$. Find its probability of staying in state <<top>> for one
            iteration. Then show that, for *any* positive weights, $\pi$ is stationary for it, and
            it is less likely to leave each state than the Metropolis sampler is.
            """,
            r"It stays with probability $<<barker:.3f>>$, and satisfies detailed balance.",
            [
                ("M1", r"The probability of staying is $1 - <<q>> \left(<<barker_terms>>\right)$."),
                ("A1", r"That is $<<barker:.3f>>$."),
                (
                    "M1",
                    r"""
                    If $j$ can be proposed from $i$, then $\pi_i$ times the probability of that move
                    is $<<q>> w_i w_j / (W (w_i + w_j))$, where $W$ is the sum of the weights.
                    """,
                ),
                ("A1", r"This is symmetric in $i$ and $j$, so detailed balance holds for $\pi$."),
                ("B1", r"$w_j/(w_i + w_j)$ is below both 1 and $w_j/w_i$, so below their minimum."),
            ],
            [
                WrongAnswer(r"$<<barker_leave:.3f>>$", "finds the probability of leaving", 4),
                WrongAnswer("A numerical check of either claim", "uses only the given weights", 4),
            ],
        ),
    ],
)
