"""DIC or WAIC from a small table, leave-one-out by reweighting, and why it agrees with WAIC."""

from math import lgamma
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from coursekit.exams.family import Family, Part, WrongAnswer, require
from coursekit.exams.notation import table

DIC = {
    "criterion": "DIC",
    "task": r"""
    The DIC is $\bar D + p_D$, where $\bar D$ is the posterior mean of the deviance $D$. Find it
    twice: with $p_D = \bar D - D(\bar\theta)$, and with $p_D$ equal to half the posterior variance
    of $D$.
    """,
    "first": r"The four deviances are $<<terms:.1f>>$, so $\bar D = <<fit:.2f>>$",
    "second": r"$D(\bar\theta) = <<plug_in:.1f>>$ and $\mathrm{Var}(D) = <<variances:.3f>>$",
    "third": "So $p_D$ is $<<penalty:.3f>>$, and the DIC is $<<score:.2f>>$: one mark each",
}
WAIC = {
    "criterion": "WAIC",
    "task": r"""
    Find $\mathrm{WAIC} = -2 \sum_i (\log E[p(y_i \mid \theta)] -
    \mathrm{Var}[\log p(y_i \mid \theta)])$, where the mean and variance are over the posterior.
    """,
    "first": "The logs of the mean likelihoods are $<<terms:.3f>>$, with sum $<<fit:.3f>>$",
    "second": "The rows have variances $<<variances:.3f>>$, with sum $<<penalty:.3f>>$",
    "third": "Subtract the second sum from the first, and multiply by $-2$: $<<score:.2f>>$",
}


def log_likelihoods(rng: Generator) -> NDArray[np.float64]:
    """Return a row for each of three Poisson counts: at four posterior draws, and at their mean."""
    y = rng.choice(np.arange(1, 12), (3, 1), replace=False)
    rates = rng.gamma(1 + y.sum(), 1 / 3, 4)
    rates = np.append(rates, rates.mean())
    return np.round(y * np.log(rates) - rates - np.vectorize(lgamma)(y + 1), 1)


def draw(rng: Generator) -> dict[str, Any]:
    """Return a table of log likelihoods, two models' differences, and a normal log likelihood."""
    dic, printed = bool(rng.integers(2)), log_likelihoods(rng)
    logs, plug_in = printed[:, :4], -2 * printed[:, 4].sum()
    deviances, spreads = -2 * logs.sum(axis=0), logs.var(axis=1, ddof=1)
    fitted, left_out = np.log(np.exp(logs).mean(axis=1)), int(spreads.argmax())
    penalties = np.array([deviances.mean() - plug_in, deviances.var(ddof=1) / 2])
    require(penalties.min() > 0.3 and np.ptp(penalties) > 0.1 and 0.2 < spreads.max() < 1.2)
    if dic:
        values = DIC | {"terms": deviances, "fit": deviances.mean(), "penalty": penalties}
        values |= {"variances": 2 * penalties[1], "score": deviances.mean() + penalties}
        values |= {"subtracted": deviances.mean() - penalties}
    else:
        values = WAIC | {"terms": fitted, "fit": fitted.sum(), "penalty": spreads.sum()}
        values |= {"variances": spreads, "score": -2 * (fitted - spreads).sum()}
        values |= {"subtracted": -2 * (fitted + spreads).sum()}
    shown = printed if dic else logs
    headings = ["$i$", *(rf"$\theta^{{({t})}}$" for t in range(1, 5)), r"$\bar\theta$"]
    rows = [[str(i), *(f"${x:.1f}$" for x in row)] for i, row in enumerate(shown, 1)]

    n, sd = int(rng.choice([100, 144, 225, 400])), rng.integers(15, 46) / 100
    lead, se = int(rng.integers(2, 20) * rng.choice([-1, 1])), sd * np.sqrt(n)
    require(not 1.6 < abs(lead) / se < 2.5)
    totals = -int(rng.integers(2 * n, 3 * n)) + np.array([lead, 0])
    winner = "neither model" if abs(lead) < 2 * se else f"model {'A' if lead > 0 else 'B'}"
    m, v = -rng.integers(15, 46) / 10, rng.integers(2, 10) / 10
    return values | {
        "data": table(headings[: shown.shape[1] + 1], rows),
        "note": r" The last column is at the posterior mean $\bar\theta$." * dic,
        "printed": printed,
        "plug_in": plug_in,
        "i": left_out + 1,
        "weights": np.exp(-logs[left_out]),
        "loo": -np.log(np.exp(-logs[left_out]).mean()),
        "unweighted": fitted[left_out],
        "n": n,
        "totals": totals,
        "sd": sd,
        "lead": lead,
        "se": se,
        "se_of_mean": se / n,
        "winner": winner,
        "m": m,
        "v": v,
        "limit": m - v / 2,
        "in_sample": m + v / 2,
    }


FAMILY = Family(
    "compare-models",
    lesson=13,
    covers="DIC or WAIC; leave-one-out; the error of a difference",
    draw=draw,
    text=r"""
    Suppose that a model is fitted to three observations, which are independent given $\theta$. The
    table gives $\log p(y_i \mid \theta)$ at four posterior draws. (A real analysis would use
    thousands.) <<note>> All logarithms are natural. Give answers to two decimal places.

    <<data>>
    """,
    parts=[
        Part(
            "bookwork",
            """
            Define the deviance. Explain why an information criterion adds a penalty to a measure
            of fit, and why leave-one-out cross-validation needs no penalty.
            """,
            r"$D(\theta) = -2 \log p(y \mid \theta)$; a fit to the same data is too optimistic.",
            [
                (
                    "B1",
                    r"$D(\theta) = -2 \log p(y \mid \theta)$. Accept one "
                    "measured from a saturated model.",
                ),
                (
                    "B1",
                    "The same data fit the model and score it, which "
                    "overstates how well it predicts.",
                ),
                ("B1", "Without a penalty, this favours the more flexible model."),
                ("B1", "In cross-validation, no observation is used in its own prediction."),
            ],
        ),
        Part(
            "calculation",
            "<<task>> Use the four draws, and the sample variance (divisor $4 - 1$).",
            "<<criterion>>: $<<score:.2f>>$.",
            [
                ("M2", "<<first>>."),
                ("M1", "<<second>>."),
                ("A2", "<<third>>. Allow 0.02 either way."),
            ],
            [WrongAnswer("$<<subtracted:.2f>>$", "gives the penalty the wrong sign", 3)],
        ),
        Part(
            "calculation",
            r"""
            Let $y_{-i}$ be the data without $y_i$. Derive a formula for the importance weights that
            turn draws from $p(\theta \mid y)$ into a weighted sample from $p(\theta \mid y_{-i})$.
            Use it to estimate $\log p(y_i \mid y_{-i})$ for $i = <<i>>$.
            """,
            r"$w_t \propto 1/p(y_i \mid \theta^{(t)})$; $<<loo:.2f>>$.",
            [
                ("M1", r"$p(\theta \mid y_{-i}) \propto p(\theta \mid y)/p(y_i \mid \theta)$."),
                ("A1", r"So $w_t = 1/p(y_i \mid \theta^{(t)})$, or any multiple."),
                ("M1", r"$\sum_t w_t\, p(y_i \mid \theta^{(t)}) / \sum_t w_t = 4/\sum_t w_t$."),
                ("A1", "The weights $<<weights:.2f>>$ give the logarithm $<<loo:.2f>>$."),
            ],
            [WrongAnswer("$<<unweighted:.2f>>$", "has the weights, but averages without them", 2)],
        ),
        Part(
            "calculation",
            r"""
            In a larger study, the values of $\log p(y_i \mid y_{-i})$ for $<<n>>$ observations add
            up to $<<totals[0]>>$ under model A, and to $<<totals[1]>>$ under model B. The $<<n>>$
            differences between the models have standard deviation $<<sd>>$. Find the difference of
            the totals and its standard error. Is either model better by over two standard errors,
            and if so which?
            """,
            "A minus B is $<<lead>>$, with standard error $<<se:.2f>>$; <<winner>>.",
            [
                (
                    "M1",
                    "The difference, $<<lead>>$ (either sign), is a sum of $<<n>>$ terms, so its "
                    r"error is $\sqrt{<<n>>} \times <<sd>>$.",
                ),
                ("A1", "That is $<<se:.2f>>$."),
                ("B1", "Higher is better: <<winner>> leads by over two errors. Follow through."),
            ],
            [
                WrongAnswer(
                    "An error of $<<se_of_mean:.3f>>$", "finds the error of the mean difference", 1
                )
            ],
        ),
        Part(
            "unseen",
            r"""
            In another model, suppose that the posterior distribution of
            $L = \log p(y_i \mid \theta)$ is normal, with mean $m = <<m>>$ and variance $v = <<v>>$.
            Then $E[e^{kL}] = \exp(km + k^2 v/2)$ for every $k$. Find the limit of an estimate
            made as in (c), as the number of draws grows. Compare it with $\log E[e^L] - v$, which
            is the score that WAIC gives this observation.
            """,
            "Both are $m - v/2 = <<limit:.2f>>$.",
            [
                ("M1", "The weights are $e^{-L}$, so the weighted average tends to $1/E[e^{-L}]$."),
                ("A1", "With $k = -1$, its logarithm is $m - v/2 = <<limit:.2f>>$."),
                ("M1", r"With $k = 1$, $\log E[e^L] = m + v/2 = <<in_sample:.2f>>$."),
                ("A1", "Subtracting $v$ gives $<<limit:.2f>>$ too, so the two methods agree."),
            ],
            [WrongAnswer("A limit of $<<in_sample:.2f>>$", "drops the weights used in (c)", 2)],
        ),
    ],
)
