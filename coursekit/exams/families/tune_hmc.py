"""Tune HMC for a normal target with one narrow direction and one wide."""

from math import ceil, cos, pi
from typing import Any

from numpy.random import Generator

from coursekit.exams.family import Family, Part, WrongAnswer, require
from coursekit.exams.notation import linear, matrix

TARGETS = {  # the target, and how the standard deviations follow from it
    "density": (
        r"The target for $x$ and $y$ has a density proportional to $\exp(<<exponent>>)$.",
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
    fraction = float(rng.choice([0.1, 0.15, 0.2, 0.3]))
    step, angle = 2 * narrow * fraction, float(rng.choice([0.4, 0.6, 0.8, 1.2, 2, 2.2, 2.4, 2.6]))
    count, new_count = pi * wide / 2 / step, pi / 4 / fraction
    require(0.1 < count % 1 < 0.9 and wide > 5 * narrow - 0.1 and narrow * wide != 1)
    require(ceil(round(pi * wide / 2, 2) / step - 1e-9) == ceil(count))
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
    exact motion from $(q_0, p_0)$, with angles in radians, is

    $$q(t) = q_0 \cos(t/s) + s\, p_0 \sin(t/s).$$
    """,
    parts=[
        Part(
            "bookwork",
            r"""
            What is a *divergent* trajectory? On a target that is not normal, why should even a few
            of them not be ignored? State one disadvantage of a very small $L$, and one of a very
            large $L$, when $\varepsilon$ is fixed.
            """,
            "A divergence is a very large error in the energy.",
            [
                ("B1", "The simulation becomes unstable, and the error in the energy is huge."),
                ("B1", "They mark a narrow region that the chain may miss, which biases results."),
                ("B1", "Small $L$: the moves are short, and the chain acts like a random walk."),
                ("B1", "Large $L$: each iteration is costly, or the path turns back on itself."),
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
                ("M1", "The smaller one sets the limit."),
                ("A1", r"It is $2 \times <<narrow>> = <<limit>>$, so the step is <<verdict>>."),
            ],
            [
                WrongAnswer("A limit of $<<wide_limit>>$", "uses the wider coordinate", 2),
                WrongAnswer("A limit of $<<variance_limit>>$", "uses $2s^2$", 3),
            ],
        ),
        Part(
            "calculation",
            r"""
            In the exact motion, let $t_1$ be the least positive time at which the narrower
            coordinate is back at its start, whatever the momentum. Let $t_2$ be the least positive
            time at which the wider one does not depend on its starting position. Find both, to two
            decimal places. If $\varepsilon$ is $<<fraction>>$ times the stability limit, find the
            least $L$ with $L\varepsilon \ge t_2$.
            """,
            "$<<lap:.2f>>$ and $<<quarter:.2f>>$; $L = <<steps>>$.",
            [
                ("B1", r"One period is $t_1 = 2\pi \times <<narrow>> = <<lap:.2f>>$."),
                ("M1", "The start has no effect when the cosine is zero."),
                ("A1", r"So $t_2 = (\pi/2) \times <<wide>> = <<quarter:.2f>>$."),
                ("A1", "$t_2/<<step>> = <<count:.1f>>$, which must be rounded up, to $<<steps>>$."),
            ],
            [WrongAnswer("$L = <<lap_steps>>$", "takes a whole period for $t_2$", 2)],
        ),
        Part(
            "calculation",
            r"""
            Give the masses that make each coordinate, divided by its standard deviation, move like
            a standard normal coordinate of mass 1. With these masses, find the new stability limit
            and $t_2$, and hence the new $L$ by the rule in (c).
            """,
            r"Masses $<<masses[0]>>$ and $<<masses[1]>>$; limit 2; $\pi/2$; $L = <<new_steps>>$.",
            [
                ("B1", "Each is $1/s^2$: $<<masses[0]>>$ for $x$ and $<<masses[1]>>$ for $y$."),
                ("M1", r"Both act as if $s = 1$, so the limit is 2, and $t_2 = \pi/2$."),
                ("A1", "$t_2/<<new_step>> = <<new_count:.2f>>$, so $L = <<new_steps>>$."),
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
            for a time $T$. Consider the wider coordinate, with standard deviation $s$. For
            $T = <<time>>$, derive the correlation between successive draws, to three decimal
            places. For $T = \pi s$, how well does a long run estimate this coordinate's mean, and
            how well its variance? Give reasons.
            """,
            "$<<rho:.3f>>$. The mean is estimated very well, and the variance very badly.",
            [
                (
                    "M1",
                    r"""
                    The draw after $q$ is $q \cos(<<angle>>) + s\, p \sin(<<angle>>)$, where $p$ is
                    independent of $q$.
                    """,
                ),
                ("M1", r"The covariance is $s^2 \cos(<<angle>>)$, and both variances are $s^2$."),
                ("A1", r"So the correlation is $\cos(<<angle>>) = <<rho:.3f>>$."),
                ("B1", r"At $\pi s$, $q$ becomes $-q$, so each pair averages to the exact mean."),
                ("B1", "But $q^2$ never changes, so the variance's estimate depends on the start."),
            ],
        ),
    ],
)
