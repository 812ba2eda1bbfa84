"""The Gibbs sampler on a bivariate normal, which is given in one of three forms."""

from fractions import Fraction
from math import ceil, log, sqrt
from typing import Any

from numpy.random import Generator

from coursekit.exams.family import Family, Part, WrongAnswer, require
from coursekit.exams.notation import linear, matrix

FORMS = {
    "covariance": r"""
        The target $\pi(x, y)$ is bivariate normal, with the means $<<given[0]>>$ for $x$ and
        $<<given[1]>>$ for $y$, and the covariance matrix $\Sigma = <<shown>>$. Its density is
        proportional to $\exp(-\frac{1}{2} d^\top \Sigma^{-1} d)$, where the vector $d$ is $(x, y)$
        minus its mean.
        """,
    "density": r"""
        The target is the bivariate normal density
        $\pi(x, y) \propto \exp(-\frac{1}{2}(<<quadratic>>))$.
        """,
    "posterior": r"""
        Two parameters have the independent priors $x \sim N(0, <<given[0]>>)$ and
        $y \sim N(0, <<given[1]>>)$. Suppose that one observation from $N(<<shown>>, 1)$ has the
        value $<<given[2]>>$. The target $\pi(x, y)$ is the posterior, which is bivariate normal.
        """,
}


def draw(rng: Generator) -> dict[str, Any]:
    """Return a target, its two conditionals, and one sweep from given normal draws."""
    form, sign = str(rng.choice(list(FORMS), p=[0.5, 0.4, 0.1])), int(rng.choice([-1, 1]))
    first, second, cross = (Fraction(int(x)) for x in rng.integers(1, [10, 10, 7]))
    mx, my = (int(x) for x in rng.choice([-3, -2, -1, 1, 2, 3], 2))
    cross, given, shown = sign * cross, [mx, my], ""
    # The log density is -(xx x^2 + 2 xy x y + yy y^2) / 2 + hx x + hy y.
    if form == "posterior":
        given = [int(first), int(second), int(rng.integers(2, 9))]
        xx, yy, xy = 1 + 1 / first, 1 + 1 / second, Fraction(sign)
        hx, hy, shown = Fraction(given[2]), xy * given[2], linear((1, "x"), (sign, "y"))
    else:
        xx, yy, xy, determinant = first, second, cross, first * second - cross**2
        require(determinant > 0)
        if form == "covariance":
            xx, yy, xy = second / determinant, first / determinant, -cross / determinant
            shown = matrix([[first, cross], [cross, second]])
        hx, hy = xx * mx + xy * my, xy * mx + yy * my
    ax, bx, vx, ay, by, vy = hx / xx, -xy / xx, 1 / xx, hy / yy, -xy / yy, 1 / yy
    phi = bx * by
    require(0.45 < phi < 0.93 and xx != yy and 1 not in (vx, vy) and ax and ay)
    lag = log(0.05) / log(phi)
    require(0.08 < lag % 1 < 0.92)
    start = [int(x) for x in rng.choice([-4, -3, -2, 2, 3, 4], 2)]
    z = rng.choice([-1, 1], 2) * rng.integers(4, 19, 2) / 10

    def sweep(exponent: float, stale: bool = False) -> list[float]:
        """Return the next point, with this power of each variance as the step's size."""
        x = float(ax + bx * start[1] + z[0] * vx**exponent)
        return [x, float(ay + by * (start[0] if stale else x) + z[1] * vy**exponent)]

    point, unrooted, stale = sweep(0.5), sweep(1), sweep(0.5, stale=True)
    require(abs(point[0] - unrooted[0]) > 0.03 and abs(point[1] - stale[1]) > 0.1)
    terms = (xx, "x^2"), (2 * xy, "xy"), (yy, "y^2"), (-2 * hx, "x"), (-2 * hy, "y")
    return {
        "form": form,
        "target": FORMS[form],
        "given": given,
        "shown": shown,
        "quadratic": linear(*terms),
        "in_x": linear(terms[0], terms[1], terms[3]),
        "in_y": linear(terms[2], terms[1], terms[4]),
        "mean_x": linear((ax, ""), (bx, "y")),
        "mean_y": linear((ay, ""), (by, "x")),
        "ay": ay,
        "slopes": [bx, by],
        "variances": [vx, vy],
        "precision": yy,
        "start": start,
        "z": z,
        "centres": [ax + bx * start[1], ay + by * point[0]],
        "sds": [sqrt(vx), sqrt(vy)],
        "point": point,
        "unrooted": unrooted,
        "stale": stale,
        "constant": ax + bx * ay,
        "phi": phi,
        "crossing": lag,
        "lag": ceil(lag),
        "rho": sqrt(phi),
        "wrong_lag": ceil(2 * lag),
        "marginal": vy / (1 - phi),
    }


FAMILY = Family(
    "bivariate-gibbs",
    lesson=5,
    covers="normal conditionals; a Gibbs sweep; autocorrelation; reparameterising",
    draw=draw,
    text=r"""
    <<target>>

    A Gibbs sampler updates $x$ first, and then $y$. In $N(m, v)$, the number $v$ is the variance.
    Give exact fractions or three decimal places, unless a part says otherwise.
    """,
    parts=[
        Part(
            "bookwork",
            r"""
            For a general target $\pi(x, y)$, describe one sweep of this sampler from
            $(x^{(t)}, y^{(t)})$. Explain how the chain can mix slowly, although it never rejects.
            """,
            "Draw from each full conditional in turn. Strong dependence makes the steps short.",
            [
                ("B1", r"Draw $x^{(t+1)}$ from $\pi(x \mid y^{(t)})$."),
                ("B1", r"Draw $y^{(t+1)}$ from $\pi(y \mid x^{(t+1)})$. It must be the *new* $x$."),
                ("B1", "It is slow if $x$ and $y$ are strongly dependent (a ridge, or two modes)."),
                ("B1", "Each conditional is then much narrower than the marginal."),
            ],
        ),
        Part(
            "calculation",
            r"""
            Show that $x \mid y \sim N(<<mean_x>>,\, <<variances[0]>>)$, and find the distribution
            of $y$ given $x$.
            """,
            r"$y \mid x \sim N(<<mean_y>>,\, <<variances[1]>>)$.",
            [
                ("M1", r"The terms of $-2 \log \pi(x, y)$ that involve $x$ are $<<in_x>>$."),
                (
                    "M1",
                    r"""
                    Complete the square in $x$. Correct use of the standard formula for a normal's
                    conditionals also earns both M marks.
                    """,
                ),
                ("A1", "The given mean and variance."),
                ("A2", "In the same way from $<<in_y>>$: one for the mean, one for the variance."),
            ],
            [WrongAnswer("A variance of $<<precision>>$", "gives the precision of $y$", 4)],
        ),
        Part(
            "calculation",
            r"""
            The chain is at $(x, y) = (<<start>>)$. Each update is its conditional mean, plus its
            conditional standard deviation times a standard normal draw. The draws are $<<z[0]>>$
            for $x$ and $<<z[1]>>$ for $y$. Find the state after one sweep, to two decimal places.
            """,
            "$(<<point:.2f>>)$.",
            [
                (
                    "M1",
                    r"""
                    $x$ has mean $<<centres[0]:.3f>>$ and standard deviation $<<sds[0]:.3f>>$, so
                    it becomes $<<point[0]:.3f>>$.
                    """,
                ),
                ("M1", "With the new $x$, the mean of $y$ is $<<centres[1]:.3f>>$."),
                ("A1", "Its standard deviation is $<<sds[1]:.3f>>$, giving $<<point[1]:.3f>>$."),
            ],
            [
                WrongAnswer("$(<<unrooted:.2f>>)$", "multiplies by the variances", 1),
                WrongAnswer("$(<<stale:.2f>>)$", "updates $y$ from the old $x$", 1),
            ],
        ),
        Part(
            "calculation",
            r"""
            Show that $x^{(t+1)} = c + \phi\, x^{(t)} + e_t$ for $t \ge 1$, where $c$ is some
            constant, and $e_t$ has mean 0 and is independent of $x^{(t)}$. Find $\phi$. For the
            stationary chain, find the smallest lag at which the autocorrelation of $x$ is below
            0.05.
            """,
            r"$\phi = <<phi>>$, or $<<phi:.3f>>$; lag $<<lag>>$.",
            [
                ("M1", r"Put $y^{(t)}$, as its mean plus noise, into the update of $x$."),
                (
                    "A1",
                    r"""
                    $\phi = (<<slopes[0]>>)(<<slopes[1]>>) = <<phi:.4f>>$, and $e_t$ combines the
                    two new noises. The constant, $c = <<constant>>$, is not required.
                    """,
                ),
                ("M1", r"The autocorrelation at lag $h$ is $\phi^h$, which may be quoted."),
                ("A1", r"$\log 0.05 / \log\phi = <<crossing:.2f>>$, which is rounded up."),
            ],
            [
                WrongAnswer(
                    r"$\phi = <<rho:.3f>>$; lag $<<wrong_lag>>$",
                    "quotes the size of the correlation of $x$ and $y$, not its square",
                    2,
                )
            ],
        ),
        Part(
            "unseen",
            r"""
            Let $u = y - kx$. Find the constant $k$ for which $u$ and $x$ are independent under
            $\pi$, and the distribution of $u$. With this $k$, a Gibbs sampler is run on $(x, u)$,
            and $y$ is computed after each sweep. Find the lag-1 autocorrelation of $y$, giving a
            reason.
            """,
            r"$k = <<slopes[1]>>$; $u \sim N(<<ay>>,\, <<variances[1]>>)$; autocorrelation 0.",
            [
                (
                    "M1",
                    r"""
                    The distribution of $u$ given $x$ must not depend on $x$. Or solve
                    $\mathrm{Cov}(x, y) - k\, \mathrm{Var}(x) = 0$.
                    """,
                ),
                ("A1", r"$k$ is the coefficient of $x$ in the mean of $y \mid x$, from (b)."),
                ("A1", r"$u$ keeps the constant term and the variance of $y \mid x$."),
                ("B1", "It is 0: each conditional is a marginal, so the sweeps are independent."),
            ],
            [WrongAnswer("A variance of $<<marginal>>$", "uses the marginal variance of $y$", 3)],
        ),
    ],
)
