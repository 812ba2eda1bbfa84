"""A random-walk proposal that is drawn again whenever it falls outside the target's range."""

from math import exp
from typing import Any

from numpy.random import Generator

from coursekit.exams.family import Family, Part, WrongAnswer, require
from coursekit.exams.notation import linear, power

UNIFORM = r"uniform on $(-<<s>>, <<s>>)$"
HALF_LINE = {
    "support": r"\theta <<side>> 0",
    "mirror": r"replaces $w = \theta + Z$ by $-w$ if $w$ is outside the range",
    "images": r"g(\theta' - \theta) + g(\theta' + \theta)",
    "reason": "$c$ is smallest near 0, so weight moves away from 0",
}
VARIANTS = {
    "interval": {
        "support": r"0 < \theta < 1",
        "step": UNIFORM,
        "chance": r"(\min(1, \theta + <<s>>) - \max(0, \theta - <<s>>))/<<width>>",
        "mirror": r"replaces $w = \theta + Z$ by $-w$ if $w < 0$, and by $2 - w$ if $w > 1$",
        "images": r"g(\theta' - \theta) + g(\theta' + \theta) + g(2 - \theta' - \theta)",
        "reason": r"$c$ moves weight towards 0.5, and $\pi$ has more weight near <<end>>",
    },
    "uniform": HALF_LINE | {"step": UNIFORM, "chance": r"\min(1, (<<size>> + <<s>>)/<<width>>)"},
    "laplace": HALF_LINE
    | {
        "step": r"Laplace, with $P(Z > z) = P(Z < -z) = \frac{1}{2} e^{<<decay>>}$ for $z \ge 0$",
        "chance": r"1 - P(Z > <<size>>) = 1 - \frac{1}{2} e^{<<decay_theta>>}",
    },
}


def draw(rng: Generator) -> dict[str, Any]:
    """Return a target with a boundary, a symmetric step, and some moves near the boundary."""
    variant = str(rng.choice(list(VARIANTS), p=[0.45, 0.32, 0.23]))  # Equal after rejection.
    bounded = variant == "interval"
    powers = rng.permutation([1, int(rng.integers(2, 5))]) if bounded else rng.integers(1, 4, 2)
    a, b = map(int, powers)
    s = float(rng.choice([0.3, 0.4, 0.5] if bounded else [2, 2.5]))
    top = a > b if bounded else bool(rng.integers(2))  # Is the nearest boundary an upper one?
    end, size = int(top and bounded), r"\left|\theta\right|" if top and not bounded else r"\theta"
    far = rng.choice(range(2, 11), 3, replace=False)
    gaps = [*far, rng.integers(1, 3)]
    unit = (0.04 if bounded else 0.25) * (-1 if top else 1)
    start, first, second, reflected = (round(float(end + unit * x), 2) for x in gaps)
    uniforms = rng.integers(5, 96, 2) / 100
    jump = round(2 * end - reflected - start, 2)
    reach = 2.5 * s if variant == "laplace" else s - 0.01
    require(max(abs(jump), abs(first - start), abs(second - first), abs(second - start)) < reach)

    def target(x: float) -> float:
        return abs(x) ** a * ((1 - x) ** b if bounded else exp(-b * abs(x)))

    def inside(x: float) -> float:
        x = abs(x)
        if variant == "laplace":
            return 1 - exp(-x / s) / 2
        return (min(1 if bounded else x + s, x + s) - max(0, x - s)) / (2 * s)

    def run(correction: int) -> tuple[list[float], list[float]]:
        """Return the states and probabilities, with this power of the Hastings ratio."""
        states, chances = [start], []
        for new, u in zip([first, second], uniforms, strict=True):
            hastings = inside(states[-1]) / inside(new)
            chances.append(min(1, target(new) / target(states[-1]) * hastings**correction))
            require(abs(chances[-1] - u) > 0.02)
            states.append(new if u < chances[-1] else states[-1])
        return states[1:], chances

    (states, chances), (_, omitted), (_, inverted) = run(1), run(0), run(-1)
    require(all(0.15 < x < 0.98 for x in chances) and abs(chances[0] - omitted[0]) > 0.015)
    require(states != [first, second] and reflected not in (first, second))
    bounce = target(reflected) / target(start)
    corrected_bounce = min(1, bounce * inside(start) / inside(reflected))
    require(0.05 < bounce < 0.98 and corrected_bounce - bounce > 0.01)
    tail = power(r"(1 - \theta)", b) if bounded else "e^{" + linear((-b, size)) + "}"
    return VARIANTS[variant] | {
        "variant": variant,
        "a": a,
        "b": b,
        "s": s,
        "width": 2 * s,
        "decay": linear((-1 / s, "z")),
        "decay_theta": linear((-1 / s, size)),
        "side": "<" if top else ">",
        "size": size,
        "kernel": power(size, a) + " " + tail,
        "points": [start, first, second],
        "uniforms": uniforms,
        "inside": [inside(x) for x in (start, first, second)],
        "outside": [1 - inside(x) for x in (start, first, second)],
        "plain": [target(first) / target(start), target(second) / target(states[0])],
        "hastings": [inside(start) / inside(first), inside(states[0]) / inside(second)],
        "chances": chances,
        "states": states,
        "omitted": omitted,
        "inverted": inverted,
        "end": end,
        "bias": "below" if top else "above",
        "jump": jump,
        "reflected": reflected,
        "bounce": bounce,
        "corrected_bounce": corrected_bounce,
    }


FAMILY = Family(
    "clipped-proposal",
    lesson=4,
    covers="a proposal cut at a boundary; its Hastings ratio; reflection",
    draw=draw,
    text=r"""
    A target density is $\pi(\theta) \propto <<kernel>>$ for $<<support>>$, and is zero elsewhere.
    A Metropolis–Hastings sampler proposes $\theta' = \theta + Z$, where $Z$ is <<step>>. If
    $\theta + Z$ is outside the target's range, $Z$ is drawn again until it is inside. Write $g$
    for the density of $Z$, and $c(\theta)$ for the probability that the first try is inside.
    Give numerical answers to three decimal places.
    """,
    parts=[
        Part(
            "bookwork",
            r"""
            Write down the proposal density $q(\theta' \mid \theta)$. Show that the Hastings ratio,
            which multiplies $\pi(\theta')/\pi(\theta)$ in the acceptance probability, is
            $c(\theta)/c(\theta')$. What would it be if $Z$ were drawn only once, and a proposal
            outside the range were rejected?
            """,
            r"$q(\theta' \mid \theta) = g(\theta' - \theta)/c(\theta)$ inside the range.",
            [
                ("B2", r"The density $g(\theta' - \theta)$, divided by $c(\theta)$."),
                ("M1", r"The ratio is $q(\theta \mid \theta')/q(\theta' \mid \theta)$."),
                ("A1", r"$g$ is symmetric about 0, so it cancels, leaving $c(\theta)/c(\theta')$."),
                ("B1", "With only one try, the proposal is symmetric and the ratio is 1."),
            ],
        ),
        Part(
            "calculation",
            r"Find $c(<<points[0]>>)$, $c(<<points[1]>>)$ and $c(<<points[2]>>)$.",
            "$<<inside:.3f>>$.",
            [
                ("M2", r"$c(\theta) = <<chance>>$, or the same working at each point."),
                ("A1", "All three values."),
            ],
            [WrongAnswer("$<<outside:.3f>>$", "finds the probability of falling outside", 1)],
        ),
        Part(
            "calculation",
            r"""
            The chain starts at $\theta^{(0)} = <<points[0]>>$. Its first two proposals are
            $<<points[1]>>$ and $<<points[2]>>$, with the uniform numbers $<<uniforms[0]>>$ and
            $<<uniforms[1]>>$. A proposal is accepted if its uniform number is below its acceptance
            probability. Find both acceptance probabilities, and give the states
            $\theta^{(1)}$ and $\theta^{(2)}$.
            """,
            "Probabilities $<<chances:.3f>>$; states $<<states>>$.",
            [
                ("M1", r"Multiply $\pi(\theta')/\pi(\theta)$ by $c(\theta)/c(\theta')$."),
                ("A1", r"$<<plain[0]:.4f>> \times <<hastings[0]:.4f>> = <<chances[0]:.3f>>$."),
                (
                    "A1",
                    r"""
                    From $<<states[0]>>$: $<<plain[1]:.4f>> \times <<hastings[1]:.4f>> =
                    <<chances[1]:.3f>>$. Allow for rounding in (b).
                    """,
                ),
                ("B1", "Both states, with follow-through. A rejection repeats the state."),
            ],
            [
                WrongAnswer("Probabilities $<<omitted:.3f>>$", "leaves out the Hastings ratio", 1),
                WrongAnswer("Probabilities $<<inverted:.3f>>$", "inverts the Hastings ratio", 1),
            ],
        ),
        Part(
            "calculation",
            r"""
            A programmer leaves out the Hastings ratio. Show that this chain has a stationary
            density proportional to $\pi(\theta)\, c(\theta)$. Is this density's mean above or below
            the mean of $\pi$? Give a brief reason, without integrating.
            """,
            "Its mean is <<bias>> that of the target.",
            [
                (
                    "M1",
                    r"""
                    The flow from $\theta$ to $\theta'$ is proportional to $\pi(\theta)\, c(\theta)
                    \, q(\theta' \mid \theta) \min(1, \pi(\theta')/\pi(\theta))$.
                    """,
                ),
                ("A1", r"This is $g(\theta' - \theta) \min(\pi(\theta), \pi(\theta'))$."),
                ("A1", "That is the same in both directions, so detailed balance holds."),
                ("B1", "The mean is <<bias>> the target's, because <<reason>>."),
            ],
        ),
        Part(
            "unseen",
            r"""
            Another sampler draws $Z$ only once, and reflects at the boundary: it <<mirror>>. Find
            its proposal density for every $\theta$, in terms of $g$, and hence its Hastings ratio.
            Find its acceptance probability when $\theta = <<points[0]>>$ and $Z = <<jump>>$.
            """,
            "The Hastings ratio is 1, and the probability is $<<bounce:.3f>>$.",
            [
                (
                    "B2",
                    r"""
                    $\theta'$ is reached directly or by reflection, and $g(-z) = g(z)$. So
                    $q(\theta' \mid \theta) = <<images>>$.
                    """,
                ),
                ("B1", r"Exchanging $\theta$ and $\theta'$ changes no term, so the ratio is 1."),
                (
                    "B1",
                    r"""
                    $\theta' = <<reflected>>$, and
                    $\pi(<<reflected>>)/\pi(<<points[0]>>) = <<bounce:.3f>>$.
                    """,
                ),
            ],
            [
                WrongAnswer("$<<corrected_bounce:.3f>>$", "reflects, but uses the ratio in (a)", 1),
                WrongAnswer(
                    r"$<<bounce:.3f>>$, with $q = g(\theta' - \theta)$",
                    "leaves the reflected steps out of the density",
                    2,
                ),
            ],
        ),
    ],
)
