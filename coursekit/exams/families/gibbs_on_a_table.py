"""The Gibbs sampler on a small table of probabilities."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.random import Generator

from coursekit.exams.family import Family, Part, WrongAnswer, require
from coursekit.exams.notation import table

SCANS = {
    "x first": ("updates $x$ and then $y$", r"\pi(x' \mid y)\, \pi(y' \mid x')"),
    "y first": ("updates $y$ and then $x$", r"\pi(y' \mid x)\, \pi(x' \mid y')"),
    "random": (
        "chooses $x$ or $y$, each with probability $1/2$, and updates only that one",
        r"\frac{1}{2} \pi(x' \mid y)\, 1(y' = y) + \frac{1}{2} \pi(y' \mid x)\, 1(x' = x)",
    ),
}
LINKED = {
    "pattern": [[1, 1, 0], [0, 1, 1], [0, 0, 1]],
    "irreducible": "Irreducible",
    "why": "Moves along rows and columns link all five states of positive probability",
    "slip": "counts only the states in the row and column of the start",
}
SPLIT = {
    "pattern": [[1, 1, 0], [1, 1, 0], [0, 0, 1]],
    "irreducible": "Not irreducible",
    "why": "The state $(<<lone>>)$ shares no row or column with another of positive probability",
    "slip": "gives the probability under the target",
}


def draw(rng: Generator) -> dict[str, Any]:
    """Return a table and a scan, two states to move between, and a second table with zeros."""
    scan, total = str(rng.choice(list(SCANS))), int(rng.choice([20, 25]))
    w = 1 + rng.multinomial(total - 6, rng.dirichlet(np.ones(6))).reshape(2, 3)
    j, rows, columns = int(rng.integers(3)), w.sum(axis=1), w.sum(axis=0)
    joint = [Fraction(int(x), total) for x in w[:, j]]
    down = [Fraction(int(x), int(columns[j])) for x in w[:, j]]
    along = [Fraction(int(w[i, j]), int(rows[i])) for i in range(2)]
    require(abs(along[0] - along[1]) > 0.15 and down[0] != down[1] and w[:, j].min() > 1)
    half = Fraction(1, 2)
    factors = {"x first": along[::-1], "y first": along, "random": [half, half]}[scan]
    moves = [factors[0] * down[1], factors[1] * down[0]]
    stay = (down[0] + along[0]) / 2 if scan == "random" else down[0] * along[0]
    margins = [Fraction(int(rows[0]), total), Fraction(int(columns[j]), total)]
    require(abs(margins[0] * margins[1] - joint[0]) > 0.01)

    split = bool(rng.integers(2))
    other: dict[str, Any] = SPLIT if split else LINKED
    sparse = np.array(other["pattern"]) * rng.integers(1, 7, (3, 3))
    reached = sparse.sum() - split * sparse[2, 2]
    counted = sparse.sum() if split else sparse[0].sum()
    new_row, new_column = rng.permutation(3), rng.permutation(3)
    shuffled = sparse[np.argsort(new_row)][:, np.argsort(new_column)]

    def shown(cells: np.ndarray) -> str:
        lines = [[f"$x = {i}$", *row] for i, row in enumerate(cells, 1)]
        return table(["", "$y = 1$", "$y = 2$", "$y = 3$"], lines)

    return other | {
        "scan": scan,
        "rule": SCANS[scan][0],
        "formula": SCANS[scan][1],
        "table": shown(w / total),
        "j": j + 1,
        "joint": joint,
        "row": w[0] / total,
        "margins": [float(x) for x in margins],
        "down": down,
        "across": [Fraction(int(x), int(rows[0])) for x in w[0]],
        "along": along,
        "staying": r"\frac{1}{2}(<<down[0]>> + <<along[0]>>)"
        if scan == "random"
        else r"<<down[0]>> \times <<along[0]>>",
        "factors": factors,
        "moves": moves,
        "stay": stay,
        "one_update": down[::-1],
        "flows": [joint[0] * moves[0], joint[1] * moves[1]],
        "balance": "holds" if scan == "random" else "fails",
        "sparse": shown(shuffled),
        "start": [new_row[0] + 1, new_column[0] + 1],
        "lone": [new_row[2] + 1, new_column[2] + 1],
        "reached": reached,
        "share": Fraction(int(sparse[0, 0]), int(reached)),
        "wrong_share": Fraction(int(sparse[0, 0]), int(counted)),
        "product": float(margins[0] * margins[1]),
    }


FAMILY = Family(
    "gibbs-on-a-table",
    lesson=5,
    covers="discrete conditionals; Gibbs as Metropolis–Hastings; irreducibility",
    draw=draw,
    text=r"""
    The table gives a target distribution $\pi(x, y)$. One iteration of a Gibbs sampler <<rule>>.
    Give probabilities as fractions, or to three decimal places.

    <<table>>
    """,
    parts=[
        Part(
            "bookwork",
            r"""
            For a general target $\pi(x, y)$, show that a Gibbs update of $x$ is a
            Metropolis–Hastings step that is always accepted. Given that such steps leave $\pi$
            invariant, explain why one iteration of the sampler does.
            """,
            "The acceptance ratio is 1, and each update leaves the target invariant.",
            [
                ("B1", r"The proposal is $(x', y)$, with probability $\pi(x' \mid y)$."),
                (
                    "M1",
                    r"The ratio is $\pi(x', y)\, \pi(x \mid y) / (\pi(x, y)\, \pi(x' \mid y))$.",
                ),
                ("A1", r"Since $\pi(x, y) = \pi(x \mid y)\, \pi(y)$, everything cancels."),
                ("B1", r"Each update keeps $\pi$, so a sequence or a random choice of them does."),
            ],
        ),
        Part(
            "calculation",
            "Find the distribution of $x$ given $y = <<j>>$, and that of $y$ given $x = 1$.",
            "$(<<down>>)$ and $(<<across>>)$.",
            [
                ("M1", "Divide a column or a row by its total."),
                ("A1", "The column's total is $<<margins[1]>>$, giving $(<<down:.3f>>)$."),
                ("A1", "The row's total is $<<margins[0]>>$, giving $(<<across:.3f>>)$."),
            ],
            [WrongAnswer("$(<<joint:g>>)$ and $(<<row>>)$", "does not normalise", 0)],
        ),
        Part(
            "calculation",
            r"""
            Let $A$ be the state $(x, y) = (1, <<j>>)$, and $B$ the state $(2, <<j>>)$. Find the
            probabilities that one iteration takes the chain from $A$ to $B$, from $B$ to $A$, and
            from $A$ to $A$. Check by calculation whether detailed balance holds between $A$ and
            $B$.
            """,
            "$<<moves>>$ and $<<stay>>$. Detailed balance <<balance>>.",
            [
                ("M1", "From $(x, y)$ to $(x', y')$ the probability is $<<formula>>$."),
                (
                    "A1",
                    r"""
                    $P(A, B) = <<factors[0]>> \times <<down[1]>> = <<moves[0]:.3f>>$ and
                    $P(B, A) = <<factors[1]>> \times <<down[0]>> = <<moves[1]:.3f>>$.
                    """,
                ),
                ("A1", "$P(A, A) = <<staying>> = <<stay:.3f>>$."),
                ("M1", r"Compare $\pi(A)\, P(A, B)$ with $\pi(B)\, P(B, A)$."),
                ("A1", "They are $<<flows[0]:.4f>>$ and $<<flows[1]:.4f>>$, so it <<balance>>."),
            ],
            [
                WrongAnswer(
                    "$<<one_update>>$ and $<<down[0]>>$",
                    "updates only $x$, then checks the balance correctly",
                    2,
                ),
                WrongAnswer("Compares $P(A, B)$ with $P(B, A)$", r"leaves out $\pi$", 3),
            ],
        ),
        Part(
            "calculation",
            r"""
            The same sampler is used on a second target, which is proportional to the table below.
            Is the chain irreducible on the states of positive probability? Give a reason. If it
            starts at $(x, y) = (<<start>>)$, what fraction of its iterations end in that state, in
            the long run?

            <<sparse>>
            """,
            "<<irreducible>>; $<<share>>$.",
            [
                ("B1", "<<irreducible>>. <<why>>."),
                ("M1", "Normalise over the states that can be reached, with total $<<reached>>$."),
                ("A1", "The fraction is $<<share:.3f>>$."),
            ],
            [WrongAnswer("$<<wrong_share>>$", "<<slip>>, after a correct reason", 1)],
        ),
        Part(
            "unseen",
            r"""
            Return to the first target. A faulty program updates both variables at once: from
            $(x, y)$, it draws $x'$ from $\pi(x' \mid y)$ and, independently, $y'$ from
            $\pi(y' \mid x)$. Suppose that before this step $x$ and $y$ are independent, each with
            its correct marginal distribution. Find a formula for the joint distribution of
            $(x', y')$. Hence find the long-run fraction of iterations that end in $(1, <<j>>)$.
            """,
            r"The product of the marginals, $\pi(x')\, \pi(y')$; $<<product:.3f>>$.",
            [
                ("M1", "$x'$ uses only $y$, and $y'$ only $x$, so they are independent."),
                ("M1", r"$P(x') = \sum_y \pi(y)\, \pi(x' \mid y)$, and likewise for $y'$."),
                ("A1", r"These sums are $\pi(x')$ and $\pi(y')$."),
                ("B1", "So the product is stationary. No proof that it is the limit is needed."),
                ("A1", r"$<<margins[0]>> \times <<margins[1]>> = <<product>>$."),
            ],
            [
                WrongAnswer(
                    "$<<joint[0]:g>>$",
                    "finds that the marginals are kept, but then uses the table",
                    2,
                )
            ],
        ),
    ],
)
