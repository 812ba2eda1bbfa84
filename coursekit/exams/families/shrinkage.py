"""Partial pooling in a normal or gamma-Poisson hierarchy, and the choice of its form."""

from typing import Any

import numpy as np
from numpy.random import Generator

from coursekit.exams.family import Family, Part, WrongAnswer, require
from coursekit.exams.notation import table

NORMAL = {
    "model": r"""
    Suppose that trial $j$ of a treatment gives an estimate $y_j \sim N(\theta_j, s_j^2)$, where the
    standard error $s_j$ is known. Given $\mu$, the effects are independent, with
    $\theta_j \sim N(\mu, \tau^2)$ and $\tau = <<spread>>$.
    """,
    "unit": "trial",
    "weakest": "the largest $s_j$",
    "raw_symbol": "y_j",
    "factor": r"s_j^2/(s_j^2 + \tau^2)",
    "kernel": r"\exp(-(y_j - \theta_j)^2/(2s_j^2) - (\theta_j - \mu)^2/(2\tau^2))",
    "law": r"""
    It is normal, with precision $1/s_j^2 + 1/\tau^2$ and mean
    $(y_j/s_j^2 + \mu/\tau^2)/(1/s_j^2 + 1/\tau^2)$
    """,
    "within_formula": r"(1/s_1^2 + 1/\tau^2)^{-1}",
}
POISSON = {
    "model": r"""
    Suppose that factory $j$ has $y_j \sim \mathrm{Poisson}(t_j \theta_j)$ faults in $t_j$ months.
    Given $\mu$, the rates are independent, with $\theta_j \sim \mathrm{Gamma}(\beta\mu, \beta)$ and
    $\beta = <<spread>>$. The $\mathrm{Gamma}(a, b)$ density is proportional to
    $\theta^{a-1} e^{-b\theta}$, with mean $a/b$ and variance $a/b^2$. A Poisson count with mean
    $\lambda$ has $P(y) = \lambda^y e^{-\lambda}/y!$.
    """,
    "unit": "factory",
    "weakest": "the smallest $t_j$",
    "raw_symbol": "y_j/t_j",
    "factor": r"\beta/(\beta + t_j)",
    "kernel": r"\theta_j^{y_j} e^{-t_j\theta_j}\, \theta_j^{\beta\mu - 1} e^{-\beta\theta_j}",
    "law": r"""
    It is $\mathrm{Gamma}(\beta\mu + y_j, \beta + t_j)$, with mean $(\beta\mu + y_j)/(\beta + t_j)$
    """,
    "within_formula": r"(\beta\, E(\mu \mid y) + y_1)/(\beta + t_1)^2",
}
FORMS = {
    "non-centred": r"The data say little about each effect, and $\omega$ may be near 0: a funnel",
    "centred": r"The data fix each $\alpha_j$, so $z_j$ would depend strongly on $m$ and $\omega$",
}


def draw(rng: Generator) -> dict[str, Any]:
    """Return three groups of a hierarchical model, and the summary of a second study."""
    normal, mu, spread = bool(rng.integers(2)), int(rng.integers(3, 9)), int(rng.integers(2, 5))
    sizes = rng.choice([1, 2, 3, 4, 5, 6, 8], 3, replace=False)  # Standard errors, or months.
    if normal:
        kappa = sizes**2 / (sizes**2 + spread**2)
        y = raw = np.round(rng.normal(mu + 2, np.hypot(sizes, spread)))
        within = kappa[0] * spread**2
    else:
        kappa = spread / (spread + sizes)
        y = rng.poisson(sizes * rng.gamma(spread * (mu + 1), 1 / spread, 3))
        raw, within = y / sizes, (spread * mu + y[0]) / (spread + sizes[0]) ** 2
    means, swapped = kappa * mu + (1 - kappa) * raw, (1 - kappa) * mu + kappa * raw
    require(all(np.diff(np.sort(x)).min() > 0.1 for x in (raw, means)) and all(raw != mu))
    require(abs(means - swapped).max() > 0.3 and min(kappa[:2]) > 0.25)
    # Left alone, the largest raw estimate would nearly always stay the largest.
    require(means.argmax() != raw.argmax() or rng.random() < 0.2)
    mu_sd = float(rng.choice([1, 1.5, 2] if normal else [0.5, 0.6, 0.8]))
    form, error = str(rng.choice(list(FORMS))), int(rng.integers(5, 13))
    scatter = error + 1 if form == "non-centred" else error * int(rng.integers(4, 8))
    rows = [["$y_j$", *y], ["$s_j$" if normal else "$t_j$", *sizes]]
    return (NORMAL if normal else POISSON) | {
        "data": table(["$j$", "1", "2", "3"], rows),
        "y": y,
        "sizes": sizes,
        "mu": mu,
        "spread": spread,
        "raw": raw,
        "kappa": kappa,
        "means": means,
        "swapped": swapped,
        "best": means.argmax() + 1,
        "noisiest": kappa.argmax() + 1,
        "error": error,
        "scatter": scatter,
        "tau": np.sqrt(scatter**2 - error**2),
        "form": form,
        "reason": FORMS[form],
        "mu_sd": mu_sd,
        "given_mu": within,
        "variance": within + (kappa[0] * mu_sd) ** 2,
        "covariance": kappa[0] * kappa[1] * mu_sd**2,
    }


FAMILY = Family(
    "shrinkage",
    lesson=11,
    covers="hierarchical models; partial pooling; the funnel and the non-centred form",
    draw=draw,
    text=r"""
    <<model>> The table shows three of many results, which are independent given the $\theta_j$. In
    this question, the second argument of a normal distribution is its variance.

    <<data>>
    """,
    parts=[
        Part(
            "bookwork",
            r"""
            A general hierarchical model has effects $\alpha_j \sim N(m, \omega^2)$, with $m$ and
            $\omega$ unknown. Say what it means for the effects to be *exchangeable*. Explain why
            Hamiltonian Monte Carlo may have divergences on this model, and write down the
            non-centred form.
            """,
            r"The posterior can be a funnel; $\alpha_j = m + \omega z_j$, with $z_j \sim N(0, 1)$.",
            [
                ("B1", "Their joint prior does not change when their labels are permuted."),
                ("B1", r"When $\omega$ is small, all the effects must be very close to $m$."),
                ("B1", "A step size that suits the wide region is unstable in that narrow one."),
                (
                    "B2",
                    r"Sample independent $z_j \sim N(0, 1)$, and set $\alpha_j = m + \omega z_j$.",
                ),
            ],
            [
                WrongAnswer(r"$\alpha_j = m + \omega^2 z_j$", "scales by the variance", 4),
                WrongAnswer(
                    "Independent, with one distribution", "is not what exchangeable means", 4
                ),
            ],
        ),
        Part(
            "calculation",
            r"""
            Derive the distribution of $\theta_j$ given $\mu$ and the data. Show that its mean is
            $\kappa_j \mu + (1 - \kappa_j)\, <<raw_symbol>>$, where $\kappa_j = <<factor>>$.
            """,
            "<<law>>.",
            [
                ("M1", "Its density is proportional to $<<kernel>>$."),
                ("A2", "<<law>>."),
                (
                    "A1",
                    r"In that mean, $\mu$ has the coefficient $\kappa_j$, and "
                    r"$<<raw_symbol>>$ has $1 - \kappa_j$.",
                ),
            ],
        ),
        Part(
            "calculation",
            r"""
            Take $\mu = <<mu>>$. Find the three posterior means, to two decimal places. Which
            <<unit>> has the highest? Say which has the largest $\kappa_j$, and why.
            """,
            "$<<means:.2f>>$; <<unit>> <<best>> has the highest.",
            [
                ("M1", r"The factors $\kappa_j$ are $<<kappa:.3f>>$. They may be implicit."),
                (
                    "A1",
                    "From the raw estimates $<<raw:.2f>>$, the means are $<<means:.2f>>$, "
                    "so <<unit>> <<best>> has the highest.",
                ),
                (
                    "B1",
                    r"$\kappa_{<<noisiest>>}$ is the largest, as that <<unit>> "
                    "has <<weakest>>, or the least information.",
                ),
            ],
            [WrongAnswer("$<<swapped:.2f>>$", "exchanges the two weights", 2)],
        ),
        Part(
            "calculation",
            r"""
            Another study uses the model in (a). Each of its 15 effects has an independent, unbiased
            estimate with standard error $<<error>>$. The estimates have sample standard deviation
            $<<scatter>>$. Estimate $\omega$ by matching variances, to one decimal place. Should the
            centred or the non-centred form sample better here? Give a reason.
            """,
            r"$\omega \approx <<tau:.1f>>$; the <<form>> form.",
            [
                (
                    "M1",
                    r"Given $m$ and $\omega$, each estimate has variance $\omega^2 + <<error>>^2$.",
                ),
                ("A1", r"$\omega \approx \sqrt{<<scatter>>^2 - <<error>>^2} = <<tau:.1f>>$."),
                ("M1", r"Compares $\omega$ with the standard error, $<<error>>$."),
                ("A1", "<<reason>>. So use the <<form>> form."),
            ],
            [
                WrongAnswer(
                    r"$\omega \approx <<scatter>>$", "ignores the errors of the estimates", 2
                )
            ],
        ),
        Part(
            "unseen",
            r"""
            Return to the table, and let $\mu$ be unknown. Given all the data $y$, $\mu$ has mean
            $<<mu>>$ and standard deviation $<<mu_sd>>$. By conditioning on $\mu$, find
            $\mathrm{Var}(\theta_1 \mid y)$ and $\mathrm{Cov}(\theta_1, \theta_2 \mid y)$, to three
            decimal places.
            """,
            "Variance $<<variance:.3f>>$; covariance $<<covariance:.3f>>$.",
            [
                (
                    "B1",
                    "The conditional variance has mean $<<within_formula>> = <<given_mu:.3f>>$.",
                ),
                (
                    "B1",
                    r"Adding the conditional mean's variance, $\kappa_1^2 \times <<mu_sd>>^2$, "
                    "gives $<<variance:.3f>>$.",
                ),
                (
                    "M1",
                    r"Given $\mu$ they are independent, so only their conditional means covary.",
                ),
                ("A1", r"$\kappa_1 \kappa_2 \times <<mu_sd>>^2 = <<covariance:.3f>>$."),
            ],
            [WrongAnswer("Variance $<<given_mu:.3f>>$; covariance 0", r"treats $\mu$ as known", 1)],
        ),
    ],
)
