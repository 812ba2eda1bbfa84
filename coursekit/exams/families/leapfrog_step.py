"""One leapfrog step by hand, its acceptance probability, and the properties that HMC needs."""

from math import exp, log
from typing import Any

from numpy.random import Generator

from coursekit.exams.family import Family, Part, WrongAnswer, require
from coursekit.exams.notation import matrix

TARGETS = {  # the density, U, U' and U'' in print, and the last three as a function of (x, a)
    "quartic": (
        [
            r"\exp(<<a>>\theta - \theta^4/4)",
            r"\theta^4/4 - <<a>>\theta",
            r"\theta^3 - <<a>>",
            r"3\theta^2",
        ],
        lambda x, a: (x**4 / 4 - a * x, x**3 - a, 3 * x**2),
    ),
    "log-gamma": (
        [
            r"\exp(<<a>>\theta - e^\theta)",
            r"e^\theta - <<a>>\theta",
            r"e^\theta - <<a>>",
            r"e^\theta",
        ],
        lambda x, a: (exp(x) - a * x, exp(x) - a, exp(x)),
    ),
    "student": (
        [
            r"(1 + \theta^2)^{-<<a>>}",
            r"<<a>> \log(1 + \theta^2)",
            r"<<twice_a>>\theta/(1 + \theta^2)",
            r"<<twice_a>>(1 - \theta^2)/(1 + \theta^2)^2",
        ],
        lambda x, a: (
            a * log(1 + x**2),
            2 * a * x / (1 + x**2),
            2 * a * (1 - x**2) / (1 + x**2) ** 2,
        ),
    ),
}
OTHER_STEPS = {  # by the share of the momentum's change that reaches the new position
    0.0: r"\theta + \varepsilon p",
    0.5: r"\theta + \varepsilon p - \frac{1}{2} \varepsilon^2 U'(\theta)",
    1.0: r"\theta + \varepsilon p - \varepsilon^2 U'(\theta)",
}
EVERYWHERE = "The terms in $U''$ cancel at *every* point (no mark for one point alone)"


def draw(rng: Generator) -> dict[str, Any]:
    """Return a target, a step that gains energy, and another integrator."""
    target, a = str(rng.choice(list(TARGETS))), int(rng.integers(2, 6))
    formulas, at = TARGETS[target]
    share = float(rng.choice(list(OTHER_STEPS)))
    while True:  # a loop, since `require` would favour the target that passes most often
        x = float(rng.choice([-1.5, -0.5, 0.4, 0.5, 0.6, 0.8, 1.2, 1.5, 2]))
        p = float(rng.choice([-2, -1.5, -1.2, -1, -0.5, 0.5, 1, 1.2, 1.5, 2]))
        step = float(rng.choice([0.4, 0.5, 0.6, 0.8]))
        U, slope, curve = at(x, a)
        half = p - step / 2 * slope
        new_x = x + step * half
        new_U, new_slope, _ = at(new_x, a)
        new_p = half - step / 2 * new_slope
        energies = [U + p**2 / 2, new_U + new_p**2 / 2]
        rise = energies[1] - energies[0]
        if 0.08 < rise < 1.2 and min(map(abs, [slope, half, new_p, new_U - U])) > 0.2:
            break
    u = int(rng.integers(35, 99)) / 100
    require(abs(u - exp(-rise)) > 0.03 and abs(exp(U - new_U) - exp(-rise)) > 0.03)
    jacobian = [[1 - share * step**2 * curve, step], [-step * curve, 1]]
    return {
        **dict(zip(["density", "U", "dU", "ddU"], formulas, strict=True)),
        "target": target,
        "a": a,
        "twice_a": 2 * a,
        "start": [x, p],
        "step": step,
        "slopes": [slope, new_slope],
        "half": half,
        "end": [new_x, new_p],
        "stale": [new_x, p - step * slope],
        "unfinished": [new_x, half],
        "potentials": [U, new_U],
        "energies": energies,
        "rise": rise,
        "alpha": exp(-rise),
        "no_kinetic": min(1, exp(U - new_U)),
        "u": u,
        "decision": "accepted" if u < exp(-rise) else "rejected",
        "next": new_x if u < exp(-rise) else x,
        "back": [x, -p],
        "share": share,
        "other": OTHER_STEPS[share],
        "curve": curve,
        "entries": jacobian,
        "jacobian": matrix([[f"{entry:.3f}" for entry in row] for row in jacobian]),
        "determinant": 1 + (1 - share) * step**2 * curve,
        "area": "preserves area" if share == 1 else "does not preserve area",
        "why": EVERYWHERE if share == 1 else "That is not 1",
    }


FAMILY = Family(
    "leapfrog-step",
    lesson=9,
    covers="a leapfrog step; energy error; reversibility and volume",
    draw=draw,
    text=r"""
    Hamiltonian Monte Carlo is used for the target $\pi(\theta) \propto <<density>>$ on the real
    line. The momentum is $p$, and the Hamiltonian is $H(\theta, p) = U(\theta) + p^2/2$, where
    $U = -\log \pi$ up to a constant. The equations of motion are $d\theta/dt = p$ and
    $dp/dt = -U'(\theta)$. A leapfrog step of size $\varepsilon$ is a half step for $p$, then a
    whole step for $\theta$, then a half step for $p$. Give numerical answers to three decimal
    places, but keep more in your working.
    """,
    parts=[
        Part(
            "bookwork",
            """
            Show that, for any $U$, the exact motion keeps $H$ constant. Why does the sampler still
            need an accept–reject step? Why does it draw a new momentum in each iteration?
            """,
            "$dH/dt = 0$. The accept step corrects leapfrog, and a new momentum changes $H$.",
            [
                ("M1", r"By the chain rule, $dH/dt = U'(\theta)\, d\theta/dt + p\, dp/dt$."),
                ("A1", r"That is $U'(\theta)\, p - p\, U'(\theta) = 0$."),
                ("B1", "Leapfrog is approximate and changes $H$, which would bias the draws."),
                ("B1", "With no new momentum, the chain would stay near one level of $H$."),
            ],
        ),
        Part(
            "calculation",
            r"""
            Find $U'(\theta)$. Take one leapfrog step with $\varepsilon = <<step>>$ from
            $(\theta_0, p_0) = (<<start>>)$, and give its end point $(\theta_1, p_1)$.
            """,
            r"$U'(\theta) = <<dU>>$; $(\theta_1, p_1) = (<<end:.3f>>)$.",
            [
                ("B1", r"$U = <<U>>$, so $U' = <<dU>>$."),
                (
                    "M1",
                    r"""
                    $U'(\theta_0) = <<slopes[0]:.4f>>$, so
                    $p_{1/2} = p_0 - (\varepsilon/2) U'(\theta_0) = <<half:.4f>>$.
                    """,
                ),
                ("A1", r"$\theta_1 = \theta_0 + \varepsilon p_{1/2} = <<end[0]:.4f>>$."),
                ("M1", r"Subtract $\varepsilon/2$ times $U'(\theta_1) = <<slopes[1]:.4f>>$."),
                ("A1", "$p_1 = <<end[1]:.4f>>$. Allow 0.005 for rounding, here and below."),
            ],
            [
                WrongAnswer("$(<<stale:.3f>>)$", r"uses $U'(\theta_0)$ in both half steps", 3),
                WrongAnswer("$(<<unfinished:.3f>>)$", "leaves out the second half step", 3),
            ],
        ),
        Part(
            "calculation",
            r"""
            This end point is the proposal. Find the change in $H$, and the acceptance
            probability. The proposal is accepted if a uniform number is below that probability.
            If the number is $<<u>>$, what is the chain's next value of $\theta$?
            """,
            r"""
            $H$ rises by $<<rise:.3f>>$; probability $<<alpha:.3f>>$; <<decision>>, so
            $\theta = <<next:.3f>>$.
            """,
            [
                ("M1", "Add $p^2/2$ to $U$ at both ends, where $U$ is $<<potentials:.4f>>$."),
                ("A1", "$H$ goes from $<<energies[0]:.4f>>$ to $<<energies[1]:.4f>>$."),
                ("M1", r"$\min(1, e^{-<<rise:.3f>>}) = <<alpha:.3f>>$."),
                ("B1", r"It is <<decision>>: $\theta = <<next:.3f>>$. Follow through."),
            ],
            [
                WrongAnswer("Probability $<<no_kinetic:.3f>>$", "leaves out the kinetic energy", 2),
                WrongAnswer("Probability 1, from the correct $H$", "has the wrong sign", 3),
            ],
        ),
        Part(
            "calculation",
            r"""
            Suppose that a leapfrog step of the same size starts at $(\theta_1, -p_1)$. Without
            repeating the arithmetic, give its end point, and the probability of accepting that
            point as a proposal. Give reasons.
            """,
            "$(<<back>>)$, with acceptance probability 1.",
            [
                ("B1", r"Leapfrog is reversible, so it ends at $(\theta_0, -p_0) = (<<back>>)$."),
                ("M1", "$H$ is even in $p$, so its change is minus that in (c)."),
                ("A1", "$H$ falls, so the probability is 1. Follow through from (c)."),
            ],
            [WrongAnswer("$(<<start>>)$, with probability 1", "loses the momentum's sign", 2)],
        ),
        Part(
            "unseen",
            r"""
            A programmer replaces the leapfrog step by the map from $(\theta, p)$ to

            $$\theta^* = <<other>>, \qquad p^* = p - \varepsilon U'(\theta).$$

            Find its Jacobian matrix (of partial derivatives) and the determinant, at
            $(\theta_0, p_0)$ with $\varepsilon = <<step>>$. Does the map preserve area everywhere
            in the $(\theta, p)$ plane, as leapfrog does? Give a reason.
            """,
            "The determinant is $<<determinant:.3f>>$. The map <<area>>.",
            [
                ("M1", r"$U'' = <<ddU>>$, which is $<<curve:.4f>>$ at $\theta_0$."),
                ("A1", "The matrix is $<<jacobian>>$, or its transpose."),
                ("A1", "Its determinant is $<<determinant:.3f>>$."),
                ("B1", "<<why>>, so the map <<area>>."),
            ],
        ),
    ],
)
