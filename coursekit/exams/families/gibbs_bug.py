"""A Gibbs sweep for the normal model, in ten lines of Python of which one is wrong."""

from math import sqrt
from typing import Any

from numpy.random import Generator

from coursekit.exams.family import Family, Part, WrongAnswer, require

CODE = """\
def sweep({name}, y, m, v, a, b, rng):
    n = len(y)
    v_star = 1 / (n {by} {name} + 1 / v)
    m_star = v_star * (np.sum(y) {by} {name} + m / v)
    mu = rng.normal(m_star, np.sqrt(v_star))
    squares = np.sum((y - mu) ** 2)
    shape = a + n / 2
    rate = b + squares / 2
    {name} = {invert}rng.gamma(shape, 1 / rate)
    return mu, {name}"""
VARIANCE = {
    "name": "sigma2",
    "p": r"\sigma^2",
    "variance": r"\sigma^2",
    "weight": r"n/\sigma^2",
    "law": "InvGamma",
    "fact": r"is proportional to $x^{-a-1} e^{-b/x}$, and has mean $b/(a-1)$. It is the density of "
    r"$1/G$, where $G$ is gamma with shape $a$ and rate $b$",
    "likelihood": r"(\sigma^2)^{-n/2} e^{-S(\mu)/(2\sigma^2)}",
    "product": r"(\sigma^2)^{-(a + n/2) - 1} e^{-(b + S(\mu)/2)/\sigma^2}",
    "scaling": "multiplied",
}
PRECISION = {
    "name": "tau",
    "p": r"\tau",
    "variance": r"1/\tau",
    "weight": r"n\tau",
    "law": "Gamma",
    "fact": r"has rate $b$, is proportional to $x^{a-1} e^{-bx}$, and has mean $a/b$",
    "likelihood": r"\tau^{n/2} e^{-\tau S(\mu)/2}",
    "product": r"\tau^{a + n/2 - 1} e^{-(b + S(\mu)/2)\tau}",
    "scaling": "divided",
}
# For each line that may be wrong: the correct text, what replaces it, and what that does.
BUGS = {
    5: ("np.sqrt(v_star)", "v_star", "gives NumPy a variance where it takes a standard deviation"),
    6: ("y - mu", "y - np.mean(y)", r"takes the squares around $\bar y$, not the new $\mu$"),
    7: ("n / 2", "n", "adds $n$ to the shape, not $n/2$"),
    9: ("1 / rate", "rate", "gives NumPy a rate where it takes a scale"),
}
UNITS = {
    5: r"the standard deviation of the draw of $\mu$ is multiplied by $<<k2>>$, not by $<<k>>$",
    6: "the wrong sum of squares is multiplied by $<<k2>>$, just as the correct one is",
    7: "the wrong shape does not depend on the units",
    9: "the gamma draw is multiplied by $<<k2>>$, where it should be divided by it",
}


def draw(rng: Generator) -> dict[str, Any]:
    """Return the code with one bug, and one sweep's moments with and without the bug."""
    inverse, line = bool(rng.integers(2)), int(rng.choice(list(BUGS)))
    words = VARIANCE if inverse else PRECISION
    n, ybar = int(rng.choice([6, 8, 10, 12])), int(rng.integers(4, 8))
    m, v = ybar + int(rng.choice([-3, -2, 2, 3])), int(rng.choice([2, 4, 5]))
    a, b, spread = int(rng.integers(2, 5)), int(rng.integers(2, 9)), 2 * int(rng.integers(10, 25))
    sigma2, k = int(rng.choice([2, 4, 5])), int(rng.choice([5, 10, 20]))
    mu = ybar + (1 if m > ybar else -1) * float(rng.choice([0.5, 1]))
    v_star = 1 / (n / sigma2 + 1 / v)
    m_star = v_star * (n * ybar / sigma2 + m / v)
    squares = spread + n * (mu - ybar) ** 2
    shape, rate = a + n / 2, b + squares / 2
    require(v_star < 0.7)

    def mean(shape: float, rate: float) -> float:
        return rate / (shape - 1) if inverse else shape / rate

    used = {6: (shape, b + spread / 2), 7: (a + n, rate), 9: (shape, 1 / rate)}
    correct = [m_star, sqrt(v_star), mean(shape, rate)]
    faulty = [m_star, v_star if line == 5 else sqrt(v_star), mean(*used.get(line, (shape, rate)))]
    require(all(f"{x - 1e-9:.3g}" == f"{x + 1e-9:.3g}" for x in correct + faulty))  # no ties
    lines = CODE.format(name=words["name"], by="/" if inverse else "*", invert="1 / " * inverse)
    code, (good, bad, fault) = lines.splitlines(), BUGS[line]
    repair, code[line - 1] = code[line - 1].strip(), code[line - 1].replace(good, bad)
    effect = rf"$\mu$ is drawn with standard deviation $v_* = {v_star:.4f}$"
    if line in used:
        second = f"1/{rate:g}" if line == 9 else f"{used[line][1]:g}"
        effect = rf"$<<p>>$ is drawn from $\mathrm{{<<law>>}}({used[line][0]:g}, {second})$"
    return words | {
        "code": "\n".join(["```", *(f"{i:2}  {x}" for i, x in enumerate(code, 1)), "```"]),
        "n": n,
        "ybar": ybar,
        "spread": spread,
        "prior": [m, v, a, b],
        "current": sigma2 if inverse else 1 / sigma2,
        "mu": mu,
        "v_star": v_star,
        "squares": squares,
        "shape": shape,
        "rate": rate,
        "correct": correct,
        "uncentred": mean(shape, b + spread / 2),
        "line": line,
        "fault": fault,
        "repair": repair,
        "effect": effect,
        "faulty": faulty,
        "changed": faulty[1 if line == 5 else 2],
        "k": k,
        "k2": k**2,
        "rescaled": [k * m, k**2 * v, a, k**2 * b],
        "unsquared": [k * m, k * v, a, k * b],
        "verdict": "reveals" if line in (5, 9) else "does not reveal",
        "units": UNITS[line],
    }


FAMILY = Family(
    "gibbs-bug",
    lesson=6,
    covers="the normal model's conditionals; finding a bug in Gibbs code; testing a sampler",
    draw=draw,
    text=r"""
    Observations $y_1, \dots, y_n$ are independent $N(\mu, <<variance>>)$, with the independent
    priors $\mu \sim N(m, v)$ and $<<p>> \sim \mathrm{<<law>>}(a, b)$. The second argument of $N$
    is the variance. The $\mathrm{<<law>>}(a, b)$ density <<fact>>. The full conditional of $\mu$ is
    normal, with precision $<<weight>> + 1/v$. Its mean is a weighted average of $\bar y$ and $m$,
    with weights proportional to $<<weight>>$ and $1/v$.

    This Python function should make one Gibbs sweep, but exactly one line is wrong. In NumPy,
    `rng.normal` takes a mean and a standard deviation, and `rng.gamma` takes a shape and a scale,
    whose product is the mean.

    <<code>>
    """,
    parts=[
        Part(
            "bookwork",
            r"""
            Let $S(\mu) = \sum_i (y_i - \mu)^2$. Show that
            $S(\mu) = S(\bar y) + n(\mu - \bar y)^2$, and that the full conditional of $<<p>>$ is
            $\mathrm{<<law>>}(a + n/2,\, b + S(\mu)/2)$.
            """,
            "Expand the square; multiply the likelihood by the prior.",
            [
                ("M1", r"Write $y_i - \mu = (y_i - \bar y) + (\bar y - \mu)$, and square."),
                ("A1", r"The cross term is 0, because $\sum_i (y_i - \bar y) = 0$."),
                ("B1", "The likelihood is proportional to $<<likelihood>>$."),
                ("M1", r"Multiply by the prior of $<<p>>$. The prior of $\mu$ is a constant here."),
                ("A1", "The product is $<<product>>$, which has the given form."),
            ],
        ),
        Part(
            "calculation",
            r"""
            Suppose that $n = <<n>>$, $\bar y = <<ybar>>$, $S(\bar y) = <<spread>>$ and
            $(m, v, a, b) = (<<prior>>)$. For a correct sampler, find the mean and the standard
            deviation of the draw of $\mu$ when $<<p>> = <<current>>$. Find the mean of the next
            draw of $<<p>>$, if the new $\mu$ is $<<mu>>$. Give three significant figures.
            """,
            "$<<correct:.3g>>$.",
            [
                ("M1", r"The variance of $\mu$ is $1/(<<weight>> + 1/v) = <<v_star:.4f>>$."),
                ("A1", "Its standard deviation is $<<correct[1]:.3g>>$."),
                ("A1", "The weighted mean is $<<correct[0]:.3g>>$."),
                (
                    "M1",
                    r"$S(<<mu>>) = <<squares>>$, giving $\mathrm{<<law>>}(<<shape>>, <<rate>>)$.",
                ),
                ("A1", "Its mean is $<<correct[2]:.3g>>$."),
            ],
            [
                WrongAnswer("A standard deviation of $<<v_star:.3g>>$", "gives the variance", 4),
                WrongAnswer(
                    "A mean of $<<uncentred:.3g>>$ for $<<p>>$", r"uses $S(\bar y)$ for $S(\mu)$", 3
                ),
            ],
        ),
        Part(
            "calculation",
            "Which line is wrong? Say what the mistake is, and write a correct line.",
            "Line <<line>> should be `<<repair>>`.",
            [
                ("B1", "Line <<line>> <<fault>>."),
                ("B1", "`<<repair>>`, or any change with the same effect. Ignore syntax."),
            ],
        ),
        Part(
            "calculation",
            "Repeat (b) for the function as it is printed.",
            "$<<faulty:.3g>>$.",
            [
                ("M1", "In the printed code, <<effect>>."),
                ("A1", "So one answer changes, to $<<changed:.3g>>$."),
                ("B1", "The other two are the same as in (b)."),
            ],
            [WrongAnswer("$<<correct:.3g>>$", "follows the formulas and not the code", 1)],
        ),
        Part(
            "unseen",
            r"""
            To test the function, a programmer changes the units, so that each $y_i$ and $\mu$ is
            multiplied by $<<k>>$. Find the values of $(m, v, a, b)$ that express the prior of (b)
            in the new units. The function is run in both units, with matching starts and the
            same random seed, to check that the draws agree after conversion. Does this test
            reveal the bug? Give a reason.
            """,
            "$(<<rescaled>>)$. The test <<verdict>> the bug.",
            [
                (
                    "M1",
                    r"Variances are multiplied by $<<k2>>$, so $<<p>>$ is <<scaling>> by it.",
                ),
                ("A1", "So $m = <<rescaled[0]>>$ and $v = <<rescaled[1]>>$."),
                ("A1", "The shape $a$ stays, and $b$ is multiplied by $<<k2>>$."),
                ("B2", "It <<verdict>> the bug: <<units>>. No marks without a reason."),
            ],
            [WrongAnswer("$(<<unsquared>>)$", "does not square the factor; correct verdict", 2)],
        ),
    ],
)
