"""A straight line by Gibbs sampling: the ridge, centring, and missing responses."""

from math import sqrt
from typing import Any

from numpy.random import Generator

from coursekit.exams.family import Family, Part, WrongAnswer, require

PRIORS = {
    "flat": {
        "prior": r"The prior is flat: $p(\alpha, \beta) \propto 1$.",
        "log_prior": "",
        "precision": r"\sum x_i^2/\sigma^2",
        "centred": r"S_{xx}/\sigma^2",
    },
    "normal": {
        "prior": r"The prior of $\alpha$ is flat and, independently, $\beta \sim N(0, v)$ with "
        "$v = <<v>>$.",
        "log_prior": r" + \beta^2/v",
        "precision": r"\sum x_i^2/\sigma^2 + 1/v",
        "centred": r"S_{xx}/\sigma^2 + 1/v",
    },
}


def draw(rng: Generator) -> dict[str, Any]:
    """Return a prior, the sums of a data set, a state of the chain, and two missing cases."""
    kind = str(rng.choice(list(PRIORS)))
    n, sigma2 = int(rng.choice([5, 8, 10])), int(rng.choice([2, 4, 5]))
    v = float(rng.choice([0.25, 0.5, 1]))
    xbar, ybar = int(rng.choice([-8, -6, -5, -4, 4, 5, 6, 8])), int(rng.integers(6, 16))
    sxx, sxy = 4 * int(rng.integers(4, 11)), int(rng.choice([-1, 1]) * rng.integers(12, 41))
    extra = 1 / v if kind == "normal" else 0
    squares = sxx + n * xbar**2
    entries = [n / sigma2, n * xbar / sigma2, squares / sigma2 + extra]
    rho = -entries[1] / sqrt(entries[0] * entries[2])
    variance = 1 / (sxx / sigma2 + extra)
    slope = variance * sxy / sigma2
    offsets = [int(x) for x in rng.choice([-4, -3, -2, 2, 3, 4], 2, replace=False)]
    state = [
        ybar + int(rng.choice([-6, -4, -2, 2, 4, 6])) / 10,
        round(slope + rng.normal(0, 0.2), 1),
    ]
    z = int(rng.choice([-1, 1]) * rng.integers(4, 18)) / 10
    line = state[0] + state[1] * offsets[0]
    covariance = sigma2 / n + offsets[0] * offsets[1] * variance
    require(0.9 < abs(rho) < 0.99 and abs(covariance) > 0.1 and abs(state[1]) > 0.2)
    require(all(xbar + each for each in offsets))
    require(all(abs(1000 * x % 1 - 0.5) > 0.01 for x in (slope, variance, covariance)))  # no ties
    return PRIORS[kind] | {
        "kind": kind,
        "n": n,
        "sigma2": sigma2,
        "v": v,
        "sums": [n * xbar, squares, n * ybar, sxy + n * xbar * ybar],
        "entries": entries,
        "rho": rho,
        "wrong_rho": -rho,
        "direction": "lower" if xbar > 0 else "higher",
        "xbar": xbar,
        "sxx": sxx,
        "sxy": sxy,
        "gamma": [ybar, sigma2 / n],
        "beta": [slope, variance],
        "raw_variance": 1 / entries[2],
        "missing": [xbar + each for each in offsets],
        "offsets": offsets,
        "state": state,
        "z": z,
        "line": line,
        "imputed": line + z * sqrt(sigma2),
        "unrooted": line + z * sigma2,
        "uncentred": line + state[1] * xbar + z * sqrt(sigma2),
        "spread": sigma2 + sigma2 / n + offsets[0] ** 2 * variance,
        "line_spread": sigma2 / n + offsets[0] ** 2 * variance,
        "covariance": covariance,
    }


FAMILY = Family(
    "regression-centring",
    lesson=12,
    covers="Gibbs for a straight line; centring; missing responses",
    draw=draw,
    text=r"""
    Responses $y_i \sim N(\alpha + \beta x_i, \sigma^2)$ are independent, with the known variance
    $\sigma^2 = <<sigma2>>$. A normal's second number is its variance. <<prior>> Suppose that
    $n = <<n>>$ cases give

    $$\sum x_i = <<sums[0]>>, \quad \sum x_i^2 = <<sums[1]>>, \quad \sum y_i = <<sums[2]>>, \quad
    \sum x_i y_i = <<sums[3]>>.$$

    Give numerical answers to three decimal places.
    """,
    parts=[
        Part(
            "bookwork",
            r"""
            Derive the full conditional distribution of $\beta$ given $\alpha$, and state that of
            $\alpha$ given $\beta$. Give both in symbols.
            """,
            r"""
            $\beta \mid \alpha \sim N(v_* \sum x_i (y_i - \alpha)/\sigma^2,\, v_*)$, where
            $1/v_* = <<precision>>$;
            $\alpha \mid \beta \sim N(\bar y - \beta \bar x,\, \sigma^2/n)$.
            """,
            [
                (
                    "M1",
                    r"""
                    Up to a constant, $-2$ times the log posterior is
                    $\sum (y_i - \alpha - \beta x_i)^2/\sigma^2<<log_prior>>$.
                    """,
                ),
                ("M1", r"Collect the terms in $\beta^2$ and $\beta$, and complete the square."),
                ("A1", r"The conditional of $\beta$, as in the answer or in an equivalent form."),
                ("B1", r"The conditional of $\alpha$."),
            ],
        ),
        Part(
            "calculation",
            r"""
            If a log density is $-\frac{1}{2}(A\alpha^2 + 2B\alpha\beta + C\beta^2)$ plus linear
            and constant terms, then $\alpha$ and $\beta$ have correlation $-B/\sqrt{AC}$. Find
            their posterior correlation, and explain its sign in terms of the line. What does it
            mean for a Gibbs sampler that updates one parameter at a time?
            """,
            "$<<rho:.3f>>$; the sampler mixes slowly.",
            [
                ("M1", r"$(A, B, C) = (n/\sigma^2, \sum x_i/\sigma^2, 1/v_*) = (<<entries>>)$."),
                ("A1", "The correlation is $<<rho:.3f>>$."),
                (
                    "B1",
                    r"""
                    The line must pass near the data, at $\bar x = <<xbar>>$. So a larger $\beta$
                    needs a <<direction>> value at $x = 0$.
                    """,
                ),
                (
                    "B1",
                    "It mixes slowly (or: its steps are short, or its autocorrelation is high).",
                ),
            ],
            [WrongAnswer("$<<wrong_rho:.3f>>$", "loses the sign, so cannot explain it", 2)],
        ),
        Part(
            "calculation",
            r"""
            Write the line as $\gamma + \beta(x - \bar x)$, where $\bar x$ is the mean of these
            $x_i$. The prior of $\gamma$ is then flat. Show that $\gamma$ and $\beta$ are
            independent in the posterior, and find the distribution of each.
            """,
            r"$\gamma \sim N(<<gamma>>)$ and $\beta \sim N(<<beta:.3f>>)$.",
            [
                ("M1", r"The term in $\gamma\beta$ is a multiple of $\sum (x_i - \bar x)$."),
                ("A1", "That sum is 0, so the density has a separate factor for each parameter."),
                ("B1", r"$\gamma \sim N(\bar y, \sigma^2/n) = N(<<gamma>>)$."),
                (
                    "M1",
                    r"""
                    Use (a), with $S_{xx} = \sum x_i^2 - n \bar x^2 = <<sxx>>$ and
                    $S_{xy} = \sum x_i y_i - n \bar x \bar y = <<sxy>>$.
                    """,
                ),
                (
                    "A1",
                    r"""
                    $\beta$ has variance $1/(<<centred>>) = <<beta[1]:.4f>>$. Its mean is that times
                    $S_{xy}/\sigma^2$, or $<<beta[0]:.3f>>$.
                    """,
                ),
            ],
            [
                WrongAnswer(
                    r"A variance of $<<raw_variance:.3f>>$ for $\beta$", r"keeps $\sum x_i^2$", 3
                )
            ],
        ),
        Part(
            "calculation",
            r"""
            Two more responses are missing at random: $w_1$ at $x = <<missing[0]>>$, and $w_2$ at
            $x = <<missing[1]>>$. Each Gibbs sweep draws $\gamma$, $\beta$, $w_1$ and $w_2$, with
            $\bar x$ unchanged. When $(\gamma, \beta) = (<<state>>)$, state the full conditional
            of $w_1$, and turn the standard normal draw $<<z>>$ into a draw of $w_1$.
            """,
            "$N(<<line>>, <<sigma2>>)$; $<<imputed:.3f>>$.",
            [
                (
                    "M1",
                    r"The mean is $\gamma + \beta(x - \bar x)$, at $x - \bar x = <<offsets[0]>>$.",
                ),
                ("A1", "The conditional is $N(<<line>>, <<sigma2>>)$."),
                ("A1", r"$<<line>> <<z:+g>> \times \sqrt{<<sigma2>>} = <<imputed:.3f>>$."),
            ],
            [
                WrongAnswer("$<<unrooted:.3f>>$", "multiplies by the variance", 2),
                WrongAnswer(
                    "$<<uncentred:.3f>>$", "does not centre $x$, but then follows through", 1
                ),
            ],
        ),
        Part(
            "unseen",
            r"""
            The missing responses do not change the posterior in (c). Over a long run, find the
            variance of the draws of $w_1$, and their covariance with $w_2$ from the same sweep.
            """,
            "Variance $<<spread:.3f>>$; covariance $<<covariance:.3f>>$.",
            [
                (
                    "M1",
                    r"""
                    $w_j = \gamma + \beta(x - \bar x) + e_j$, where $\gamma$, $\beta$, $e_1$ and
                    $e_2$ are independent, and each $e_j$ has variance $\sigma^2$.
                    """,
                ),
                (
                    "A1",
                    r"""
                    $<<gamma[1]>> + (<<offsets[0]>>)^2 \times <<beta[1]:.4f>> + <<sigma2>> =
                    <<spread:.3f>>$. Allow for rounding in (c), here and below.
                    """,
                ),
                ("M1", r"The two share $\gamma$ and $\beta$, so only these add to the covariance."),
                (
                    "A1",
                    r"""
                    $<<gamma[1]>> + (<<offsets[0]>>)(<<offsets[1]>>) \times <<beta[1]:.4f>> =
                    <<covariance:.3f>>$.
                    """,
                ),
            ],
            [
                WrongAnswer("Variance $<<sigma2>>$; covariance 0", "holds the line fixed", 0),
                WrongAnswer(
                    "Variance $<<line_spread:.3f>>$", "leaves out the noise; covariance correct", 2
                ),
            ],
        ),
    ],
)
