"""Random-walk Metropolis in eleven lines of Python, one of which is wrong."""

from math import exp
from typing import Any, NamedTuple

from numpy.random import Generator

from coursekit.exams.family import Family, Part, WrongAnswer, require
from coursekit.exams.notation import linear

CODE = """\
def log_target(x):
    return {target}
def sample(x, n, s, rng):
    draws = []
    for t in range(n):
        y = x + rng.normal(0, s)
        d = log_target(y) - log_target(x)
        if np.log(rng.random()) < d:
            x = y
        draws.append(x)
    return draws"""
TARGETS = {
    "normal": (
        r"\exp\left(-\frac{(<<gap>>)^2}{2 \times <<v>>}\right)",
        "-({gap})**2 / (2 * {v})",
        "-({gap})**2 / 2 * {v}",
    ),
    "Laplace": (
        r"\exp\left(-\frac{\left|<<gap>>\right|}{<<v>>}\right)",
        "-abs({gap}) / {v}",
        "-abs({gap}) * {v}",
    ),
}
"""The density, the code for its log, and that code with a bug."""


class Bug(NamedTuple):
    """A faulty line, what is wrong with it, how the code then accepts, and what its draws do."""

    line: int
    code: str
    fault: str
    rule: str
    effect: str


BUGS = {
    "no log": Bug(
        8,
        "if rng.random() < d:",
        "It compares the uniform number itself with the log of the ratio.",
        "The probability is $d$, cut off at 0 and 1, where $d$ is the log of the ratio in (b).",
        "No move to a lower density is accepted. So the draws approach the mode, $<<m>>$, and "
        "their spread shrinks to zero.",
    ),
    "inverted": Bug(
        7,
        "d = log_target(x) - log_target(y)",
        "The ratio is upside down.",
        r"The probability is $\min(1, \pi(x)/\pi(y))$.",
        "Moves to a lower density are always accepted, and the others only sometimes. So the draws "
        "drift away from $<<m>>$ without limit.",
    ),
    "divided": Bug(
        7,
        "d = log_target(y) / log_target(x)",
        "It divides the logs, but the log of a ratio is their difference.",
        "Both logs are negative, so `d` is positive, and is above the log of any uniform number.",
        "Every proposal is accepted. So the draws are a plain random walk, which ignores the "
        "target and spreads without limit.",
    ),
    "scale": Bug(
        2,
        "return {target}",
        "It multiplies by <<v>> where it should divide.",
        r"The code multiplies the log of each ratio in (b) by $<<v>>^2$.",
        "It is a correct sampler for the density with $1/<<v>>$ in place of $<<v>>$. So the draws "
        "have the correct centre, but too small a spread.",
    ),
}


def draw(rng: Generator) -> dict[str, Any]:
    """Return a target, code with a bug, and two proposals: one uphill and one downhill."""
    name, target = str(rng.choice(list(BUGS))), str(rng.choice(list(TARGETS)))
    m, v = int(rng.choice([-4, -3, -2, -1, 1, 2, 3, 4, 5, 6])), int(rng.integers(3, 6))
    bug, gap = BUGS[name], linear((1, "x"), (-m, ""))
    correct, faulty = (each.format(gap=gap, v=v) for each in TARGETS[target][1:])
    lines = CODE.format(target=correct).splitlines()
    repair = lines[bug.line - 1].strip()
    lines[bug.line - 1] = lines[bug.line - 1].replace(repair, bug.code.format(target=faulty))
    listing = "\n".join(f"{number:>2}  {line}" for number, line in enumerate(lines, 1))

    def log_target(x: float) -> float:
        return -((x - m) ** 2) / (2 * v) if target == "normal" else -abs(x - m) / v

    far = int(rng.integers(8, 21))
    tenths = [far, int(rng.integers(1, far - 2)), far + int(rng.integers(2, 9))]
    x, up, down = (round(m + int(rng.choice([-1, 1])) * each / 10, 1) for each in tenths)
    rise, fall = log_target(up) - log_target(x), log_target(down) - log_target(x)
    require(abs(m) != v and 0.08 < rise < 0.9 and fall < -0.06 and v**2 * fall > -4)
    accepts: dict[str, list[float]] = {
        "no log": [rise, 0],
        "inverted": [exp(-rise), 1],
        "divided": [1, 1],
        "scale": [1, exp(v**2 * fall)],
    }
    order = int(rng.choice([-1, 1]))
    start = m + int(rng.choice([-4, -3, -2, 2, 3, 4]))
    return bug._asdict() | {
        "bug": name,
        "target": target,
        "density": TARGETS[target][0],
        "gap": gap,
        "m": m,
        "v": v,
        "code": f"```\n{listing}\n```",
        "repair": repair,
        "x": x,
        "proposals": [up, down][::order],
        "changes": [rise, fall][::order],
        "chances": [1, exp(fall)][::order],
        "ratios": [exp(rise), exp(fall)][::order],
        "upside_down": [exp(-rise), 1][::order],
        "accepts": accepts[name][::order],
        "start": start,
        "flat": sorted([start, 2 * m - start]),
    }


FAMILY = Family(
    "metropolis-bug",
    lesson=3,
    covers="reading Metropolis code; finding a bug, and working out its effect",
    draw=draw,
    text=r"""
    The Python code below should make `n` iterations of random-walk Metropolis, from the start `x`,
    for this target density on the real line:

    $$\pi(x) \propto <<density>>.$$

    Exactly one line is wrong. `rng.normal(0, s)` gives a normal number with mean 0 and standard
    deviation `s`, `rng.random()` gives a uniform number between 0 and 1, and `np.log` is the
    natural logarithm. Give probabilities to three decimal places.

    <<code>>
    """,
    parts=[
        Part(
            "bookwork",
            r"""
            Metropolis accepts with probability $\min(1, r)$, where $r$ is a ratio of densities.
            Why can a program leave out the minimum? Suppose that a target density is zero at a
            proposal. What should `log_target` return, and what does a correct program then record?
            """,
            "A uniform number is below 1 anyway. Minus infinity; the current value again.",
            [
                ("B2", "The uniform number is below 1, so any ratio of 1 or more passes the test."),
                ("B1", "It should return minus infinity, the log of zero."),
                ("B1", "The proposal is rejected, and the current value is recorded again."),
            ],
            [WrongAnswer("It proposes again until the density is positive", "loses symmetry", 3)],
        ),
        Part(
            "calculation",
            r"""
            Two possible proposals from $x = <<x>>$ are $y = <<proposals[0]>>$ and
            $y = <<proposals[1]>>$. Find the probability that a correct sampler accepts each.
            """,
            r"$<<chances:.3f>>$.",
            [
                ("M1", r"The probability is $\min(1, e^d)$, where $d = \log\pi(y) - \log\pi(x)$."),
                ("A1", r"First, $d = <<changes[0]:.4f>>$, which gives $<<chances[0]:.3f>>$."),
                ("A1", r"Second, $d = <<changes[1]:.4f>>$, which gives $<<chances[1]:.3f>>$."),
            ],
            [
                WrongAnswer(r"$<<ratios:.3f>>$", "does not cut off the ratio at 1", 2),
                WrongAnswer(r"$<<upside_down:.3f>>$", "has the ratio upside down", 0),
            ],
        ),
        Part(
            "calculation",
            "Give the number of the wrong line, say what is wrong with it, and correct it.",
            "Line <<line>> should be `<<repair>>`",
            [
                ("B1", "Line <<line>>."),
                ("B1", "<<fault>>"),
                (
                    "A1",
                    """
                    `<<repair>>` or the equivalent, in code or in symbols. A change to one other
                    line that makes the sampler correct, with its reason, earns all three marks.
                    """,
                ),
            ],
        ),
        Part(
            "calculation",
            """
            Find the probability that the code, as it is printed, accepts each of the two proposals
            in (b). Say in words what happens to the position and spread of its draws in a long run,
            and why.
            """,
            r"$<<accepts:.3f>>$, and a description as below.",
            [
                ("M1", "<<rule>>"),
                ("A2", "One mark each for $<<accepts[0]:.3f>>$ and $<<accepts[1]:.3f>>$."),
                ("B2", "<<effect>> (One mark for the reason, and one for the behaviour.)"),
            ],
            [WrongAnswer("Correct probabilities, and only that the draws are wrong", "vague", 3)],
        ),
        Part(
            "unseen",
            r"""
            Another program has the same target and proposal, but a different bug. It computes the
            density at the start, $c = \pi(x_0)$, and never updates it: it accepts a proposal $y$
            with probability $\min(1, \pi(y)/c)$. Show that this chain satisfies detailed balance
            with respect to a density proportional to $g(x) = \min(\pi(x), c)$. For
            $x_0 = <<start>>$, give the interval on which $g$ is constant. For which start are the
            draws from $\pi$ in the long run?
            """,
            r"From $<<flat[0]>>$ to $<<flat[1]>>$; only for the start $<<m>>$.",
            [
                ("M1", r"The acceptance probability equals $g(y)/c$."),
                (
                    "M1",
                    r"""
                    With the proposal density $q$, the flow from $x$ to $y$ is proportional to
                    $g(x)\, q(y \mid x)\, g(y)/c$.
                    """,
                ),
                ("A1", "The proposal is symmetric, so this equals the flow from $y$ to $x$."),
                (
                    "A1",
                    r"$g$ is constant where $\pi(x) \ge c$: from $<<flat[0]>>$ to $<<flat[1]>>$.",
                ),
                ("B1", r"$g = \pi$ only if $c$ is the largest value of $\pi$: $x_0 = <<m>>$."),
            ],
            [WrongAnswer("The outside of that interval", "takes the maximum for the minimum", 4)],
        ),
    ],
)
