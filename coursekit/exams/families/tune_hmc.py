"""Tune HMC for a normal target with one narrow direction and one wide."""

from math import ceil, cos, pi
from typing import Any

from numpy.random import Generator

from coursekit.exams.family import Family, Part, WrongAnswer, require
from coursekit.exams.notation import linear, matrix

TARGETS = {  # the target, and how the standard deviations follow from it
    "density": (
        r"The target for two parameters has the density $\pi(x, y) \propto \exp(<<exponent>>)$.",
        "The coefficient of each square is $-1/(2s^2)$, where $s$ is the standard deviation.",
    ),
    "groups": (
        """
        Suppose that $x$ and $y$ are the means of two normal populations, whose standard deviations
        are known to be $<<sigmas[0]>>$ and $<<sigmas[1]>>$. Independent samples from them have
        sizes $<<sizes[0]>>$ and $<<sizes[1]>>$. The prior is flat, and the target is the posterior
        of $(x, y)$.
        """,
        r"With a flat prior, a mean's posterior standard deviation is $\sigma/\sqrt{n}$.",
    ),
    "rotated": (
        r"""
        The target for $(\theta_1, \theta_2)$ is normal, with covariance matrix $<<covariance>>$.
        The sampler works with $x = (\theta_1 + \theta_2)/\sqrt{2}$ and
        $y = (\theta_1 - \theta_2)/\sqrt{2}$.
        """,
        r"The variances are $\mathrm{Var}(\theta_1) \pm \mathrm{Cov}(\theta_1, \theta_2)$.",
    ),
}


def draw(rng: Generator) -> dict[str, Any]:
    """Return a normal target in one of three forms, and the settings to be judged."""
    target = str(rng.choice(list(TARGETS)))
    narrow, wide = float(rng.choice([0.1, 0.2, 0.4, 0.5])), float(rng.choice([2, 2.5, 4, 5, 10]))
    sds = [narrow, wide] if rng.integers(2) else [wide, narrow]
    roots = [int(rng.choice([10, 20] if sd < 1 else [2, 3, 4])) for sd in sds]
    mean, half_gap = (sds[0] ** 2 + sds[1] ** 2) / 2, (sds[0] ** 2 - sds[1] ** 2) / 2
    trial = narrow * float(rng.choice([1.2, 1.5, 1.8, 2.5, 3, 3.5]))
    fraction = float(rng.choice([0.1, 0.2, 0.25]))
    step, angle = 2 * narrow * fraction, float(rng.choice([0.4, 0.6, 0.8, 1.2, 2, 2.2, 2.4, 2.6]))
    count, new_count = pi * wide / 2 / step, pi / 4 / fraction
    require(0.1 < count % 1 < 0.9 and wide > 5 * narrow - 0.1 and narrow * wide != 1)
    return {
        **dict(zip(["model", "method"], TARGETS[target], strict=True)),
        "target": target,
        "exponent": linear((-0.5 / sds[0] ** 2, "x^2"), (-0.5 / sds[1] ** 2, "y^2")),
        "sigmas": [sd * root for sd, root in zip(sds, roots, strict=True)],
        "sizes": [root**2 for root in roots],
        "covariance": matrix([[mean, half_gap], [half_gap, mean]]),
        "sds": sds,
        "narrow": narrow,
        "wide": wide,
        "limit": 2 * narrow,
        "wide_limit": 2 * wide,
        "variance_limit": 2 * narrow**2,
        "trial": trial,
        "verdict": "stable" if trial < 2 * narrow else "unstable",
        "fraction": fraction,
        "step": step,
        "lap": 2 * pi * narrow,
        "quarter": pi * wide / 2,
        "count": count,
        "steps": ceil(count),
        "lap_steps": ceil(4 * count),
        "masses": [1 / sd**2 for sd in sds],
        "variances": [sd**2 for sd in sds],
        "new_step": 2 * fraction,
        "new_count": new_count,
        "new_steps": ceil(new_count),
        "time": angle * wide,
        "angle": angle,
        "rho": cos(angle),
        "rho_squares": cos(angle) ** 2,
    }


FAMILY = Family(
    "tune-hmc",
    lesson=9,
    covers="the stability limit; path length; masses",
    draw=draw,
    text=r"""
    <<model>> Under the target, $x$ and $y$ are independent and normal.

    Hamiltonian Monte Carlo takes $L$ leapfrog steps of size $\varepsilon$ in each iteration. A
    coordinate with mass $M$ has a momentum $p$ that is drawn afresh from a normal with mean 0 and
    variance $M$, and has kinetic energy $p^2/(2M)$. Both masses are 1, except in part (d).

    Take a normal coordinate $q$ with standard deviation $s$ and mass 1, measured from its mean.
    You may use that leapfrog is stable for it if and only if $\varepsilon < 2s$, and that its
    exact motion from $(q_0, p_0)$ is

    $$q(t) = q_0 \cos(t/s) + s\, p_0 \sin(t/s).$$
    """,
    parts=[
        Part(
            "bookwork",
            r"""
            What is a *divergent* trajectory, and why should even a few of them not be ignored in
            a general model? State one disadvantage of a very small $L$, and one of a very large
            $L$, when $\varepsilon$ is fixed.
            """,
            "A divergence is a very large error in the energy.",
            [
                ("B1", "The simulation becomes unstable, and the error in the energy is huge."),
                ("B1", "They mark a narrow region that the chain may miss, which biases results."),
                ("B1", "Small $L$: the moves are short, and the chain acts like a random walk."),
                ("B1", "Large $L$: the path turns back on itself, so gradients are wasted."),
            ],
        ),
        Part(
            "calculation",
            r"""
            Find the standard deviations of $x$ and $y$, and the stability limit on $\varepsilon$
            for this target. Is leapfrog stable with $\varepsilon = <<trial>>$?
            """,
            "$<<sds[0]>>$ and $<<sds[1]>>$; the limit is $<<limit>>$; it is <<verdict>>.",
            [
                ("M1", "<<method>>"),
                ("A1", "They are $<<sds[0]>>$ and $<<sds[1]>>$. Follow these through below."),
                ("M1", r"The smaller one sets the limit: $2 \times <<narrow>> = <<limit>>$."),
                ("A1", "So a step of $<<trial>>$ is <<verdict>>."),
            ],
            [
                WrongAnswer("A limit of $<<wide_limit>>$", "uses the wider coordinate", 2),
                WrongAnswer("A limit of $<<variance_limit>>$", "uses the variance for $s$", 2),
            ],
        ),
        Part(
            "calculation",
            r"""
            For the exact motion, find the least positive time at which the narrower coordinate
            is back at its start, whatever the momentum. Find also the least time at which the
            wider coordinate does not depend on its starting position. Give both to two decimal
            places. If $\varepsilon$ is $<<fraction>>$ times the stability limit, what is the least
            $L$ for which $L\varepsilon$ reaches the second time?
            """,
            "$<<lap:.2f>>$ and $<<quarter:.2f>>$; $L = <<steps>>$.",
            [
                ("B1", r"One period is $2\pi \times <<narrow>> = <<lap:.2f>>$."),
                ("M1", "The start has no effect when the cosine is zero."),
                ("A1", r"That is at $(\pi/2) \times <<wide>> = <<quarter:.2f>>$."),
                (
                    "A1",
                    r"""
                    Over $\varepsilon = <<step>>$ this is $<<count:.1f>>$, so $L = <<steps>>$.
                    Allow 1 either way for rounding.
                    """,
                ),
            ],
            [WrongAnswer("$L = <<lap_steps>>$", "uses a whole period for the second time", 1)],
        ),
        Part(
            "calculation",
            r"""
            Give the masses with which each coordinate, divided by its standard deviation, moves
            as a standard normal does with mass 1. Find the new $L$ for the last question in (c),
            if $\varepsilon$ is $<<fraction>>$ times the new stability limit.
            """,
            "Masses $<<masses[0]>>$ for $x$ and $<<masses[1]>>$ for $y$; $L = <<new_steps>>$.",
            [
                ("B1", "Each mass is $1/s^2$: $<<masses[0]>>$ and $<<masses[1]>>$."),
                (
                    "M1",
                    r"The limit is now 2, so $\varepsilon = <<new_step>>$. The time is $\pi/2$.",
                ),
                ("A1", "Their ratio is $<<new_count:.2f>>$, so $L = <<new_steps>>$."),
            ],
            [
                WrongAnswer(
                    "Masses $<<variances[0]>>$ and $<<variances[1]>>$",
                    "uses the variances, with $L$ correct",
                    2,
                )
            ],
        ),
        Part(
            "unseen",
            r"""
            Suppose that the chain is stationary, and that each iteration follows the exact motion
            for the time $<<time>>$. Let $q$ and $q^*$ be successive draws of the wider coordinate,
            measured from its mean. Derive the correlation between $q$ and $q^*$, and that between
            their squares, to three decimal places. (A standard normal $Z$ has
            $\mathrm{E}(Z^4) = 3$.) Why is the time $\pi s$ a poor choice for estimating this
            coordinate's variance?
            """,
            "$<<rho:.3f>>$ and $<<rho_squares:.3f>>$. At $\\pi s$ the square never changes.",
            [
                (
                    "M1",
                    r"""
                    Scale to $s = 1$. With $c = \cos(<<angle>>)$, in radians,
                    $q^* = cq + p \sin(<<angle>>)$, for independent standard normals $q$ and $p$.
                    """,
                ),
                ("A1", r"So the correlation is $\mathrm{E}(q q^*) = c = <<rho:.3f>>$."),
                (
                    "M1",
                    r"$\mathrm{E}(q^2 (q^*)^2) = 3c^2 + (1 - c^2)$. Each square has variance 2.",
                ),
                (
                    "A1",
                    "The covariance is $2c^2$, and the correlation $c^2 = <<rho_squares:.3f>>$.",
                ),
                ("B1", r"At $\pi s$, $q^* = -q$: every draw has the same square as the start."),
            ],
        ),
    ],
)
