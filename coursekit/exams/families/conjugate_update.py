"""A conjugate pair: the posterior, its mean as a compromise, a prediction and a mixture prior."""

from math import exp, factorial
from typing import Any

from numpy.random import Generator

from coursekit.exams.family import Family, Part, WrongAnswer, require
from coursekit.exams.notation import power

BETA = r"""For whole numbers $a$ and $b$, the $\mathrm{Beta}(a, b)$ density is
$\theta^{a-1} (1-\theta)^{b-1} / C(a, b)$ for $0 < \theta < 1$, where
$C(a, b) = (a-1)!\,(b-1)!/(a+b-1)!$. Its mean is $a/(a+b)$."""
GAMMA = r"""For a whole number $a$, the $\mathrm{Gamma}(a, b)$ density, with rate $b$, is
$\theta^{a-1} e^{-b\theta} / C(a, b)$ for $\theta > 0$, where $C(a, b) = (a-1)!/b^a$.
Its mean is $a/b$."""
MODELS = {
    "binomial": {
        "data": r"""<<m>> trials give <<x>> successes. Given $\theta$, all trials are independent,
        and each succeeds with probability $\theta$.""",
        "event": "the next <<k>> trials are <<every>> successes",
        "chance": r"\theta^{<<k>>}",
    },
    "Poisson": {
        "data": r"""<<m>> counts add up to <<x>>. Given $\theta$, all counts are independent, and
        each equals $y$ with the Poisson probability $\theta^y e^{-\theta}/y!$.""",
        "event": "the next <<k>> counts are <<every>> zero",
        "chance": r"e^{-<<k>>\theta}",
    },
    "exponential": {
        "data": r"""<<x>> waiting times add up to <<m>> hours. Given $\theta$, all waiting times
        are independent, and each has the density $\theta e^{-\theta y}$ for $y > 0$.""",
        "event": "the next waiting time is longer than <<k>> hours",
        "chance": r"e^{-<<k>>\theta}",
    },
}


def draw(rng: Generator) -> dict[str, Any]:
    """Return a model whose likelihood peaks at x/m, with a conjugate prior and a vaguer one."""
    model = str(rng.choice(list(MODELS)))
    beta = model == "binomial"
    a, b, x, m, k = map(int, rng.integers([2, 2, 2, 6, 2], [8, 9, 12, 15, 4]))
    m = x + int(rng.integers(2, 7)) if beta else m
    extra, vague_b = (m - x, 1) if beta else (m, int(rng.integers(1, 3)))
    require(x != m)

    def area(a: int, b: int) -> float:
        return factorial(a - 1) * (factorial(b - 1) / factorial(a + b - 1) if beta else b**-a)

    def mean_of(a: int, b: int) -> float:
        return a / (a + b if beta else b)

    def kernel(first: int, second: int) -> str:
        rest = power(r"(1-\theta)", second) if beta else rf"e^{{-{second}\theta}}"
        return power(r"\theta", first) + " " + rest

    new, vague = (a + x, b + extra), (1 + x, vague_b + extra)
    mean, size = mean_of(*new), a + b if beta else b
    ahead = (new[0] + k, new[1]) if beta else (new[0], new[1] + k)
    prediction, plug_in = area(*ahead) / area(*new), mean**k if beta else exp(-k * mean)
    evidence = [area(*new) / area(a, b), area(*vague) / area(1, vague_b)]
    share, vague_mean = evidence[0] / sum(evidence), mean_of(*vague)
    unscaled = area(*new) / (area(*new) + area(*vague))
    require(prediction > 0.05 and prediction - plug_in > 0.008 and size != m)
    require(0.15 < share < 0.85 and abs(share - 0.5) > 0.07 and abs(mean - vague_mean) > 0.04)
    require(abs(unscaled - share) > 0.02 and abs(mean_of(a, b) - x / m) > 0.08)
    require(abs(share - size / (size + m)) > 0.03)  # or the weight in (c) would answer (e)
    return {
        **{name: " ".join(text.split()) for name, text in MODELS[model].items()},
        "model": model,
        "law": "Beta" if beta else "Gamma",
        "fact": BETA if beta else GAMMA,
        "x": x,
        "m": m,
        "k": k,
        "every": "both" if k == 2 else "all",
        "prior": (a, b),
        "new": new,
        "ahead": ahead,
        "vague_prior": (1, vague_b),
        "vague": vague,
        "likelihood": kernel(x, extra),
        "kernel": kernel(new[0] - 1, new[1] - beta),
        "size": size,
        "total": size + m,
        "mean": mean,
        "mode": mean_of(new[0] - 1, new[1] - beta),
        "estimate": x / m,
        "weight": size / (size + m),
        "data_weight": m / (size + m),
        "prediction": prediction,
        "plug_in": plug_in,
        "odds": evidence[0] / evidence[1],
        "share": share,
        "vague_mean": vague_mean,
        "mixed": share * mean + (1 - share) * vague_mean,
        "unscaled": unscaled,
        "halves": (mean + vague_mean) / 2,
    }


FAMILY = Family(
    "conjugate-update",
    lesson=1,
    covers="Bayes' rule; a conjugate prior; prediction; a mixture prior",
    draw=draw,
    text=r"""
    Suppose that <<data>> The prior for $\theta$ is $\mathrm{<<law>>}(<<prior>>)$.

    <<fact>>

    Give final answers to three decimal places.
    """,
    parts=[
        Part(
            "bookwork",
            r"""
            State Bayes' rule for a continuous parameter $\theta$ and data $y$, with a formula for
            its normalising constant. What does it mean that a family of priors is conjugate to a
            likelihood? What does it mean that an interval is a 95% credible interval?
            """,
            r"$p(\theta \mid y) = p(y \mid \theta)\, p(\theta) / p(y)$, and two definitions.",
            [
                ("B1", "The posterior is proportional to the likelihood times the prior."),
                ("B1", r"$p(y) = \int p(y \mid \theta)\, p(\theta)\, d\theta$."),
                ("B1", "Each prior in the family gives a posterior in the same family."),
                ("B1", r"Given the data, $\theta$ lies in the interval with probability 0.95."),
            ],
            [WrongAnswer("95% of repeated experiments", "defines a confidence interval", 3)],
        ),
        Part(
            "calculation",
            r"Show that the posterior is $\mathrm{<<law>>}(<<new>>)$.",
            r"The posterior is proportional to $<<kernel>>$.",
            [
                ("M1", r"The likelihood is proportional to $<<likelihood>>$."),
                ("M1", r"Times the prior, this is proportional to $<<kernel>>$."),
                ("A1", r"That is the form of the $\mathrm{<<law>>}(<<new>>)$ density."),
            ],
        ),
        Part(
            "calculation",
            r"""
            Find the posterior mean and the maximum-likelihood estimate of $\theta$. Write the
            posterior mean as a weighted average of the prior mean and that estimate, and give the
            weight of the prior mean.
            """,
            r"Mean $<<mean:.3f>>$; estimate $<<estimate:.3f>>$; weight $<<weight:.3f>>$.",
            [
                ("B1", r"The mean is $<<new[0]>>/<<total>> = <<mean:.3f>>$."),
                ("B1", r"The likelihood is largest at $<<x>>/<<m>> = <<estimate:.3f>>$."),
                (
                    "M1",
                    r"""
                    $\frac{<<new[0]>>}{<<total>>} = \frac{<<size>>}{<<total>>} \times
                    \frac{<<prior[0]>>}{<<size>>} + \frac{<<m>>}{<<total>>} \times
                    \frac{<<x>>}{<<m>>}$, or an equation that is solved for the weight.
                    """,
                ),
                ("A1", r"The weight of the prior mean is $<<size>>/<<total>> = <<weight:.3f>>$."),
            ],
            [
                WrongAnswer(r"A mean of $<<mode:.3f>>$", "gives the mode", 3),
                WrongAnswer(r"A weight of $<<data_weight:.3f>>$", "gives that of the data", 3),
            ],
        ),
        Part(
            "calculation",
            "Find the probability, given the data, that <<event>>.",
            r"$<<prediction:.3f>>$.",
            [
                ("B1", r"Given $\theta$, the probability is $<<chance>>$."),
                (
                    "M1",
                    r"Average it over the posterior: integrate $<<chance>>\, p(\theta \mid y)$.",
                ),
                ("M1", r"The integral is $C(<<ahead>>)/C(<<new>>)$."),
                ("A1", r"That is $<<prediction:.3f>>$."),
            ],
            [WrongAnswer(r"$<<plug_in:.3f>>$", r"puts the posterior mean in place of $\theta$", 1)],
        ),
        Part(
            "unseen",
            r"""
            A second analyst has the same data. Their prior density is a mixture: half the
            $\mathrm{<<law>>}(<<prior>>)$ density plus half the $\mathrm{<<law>>}(<<vague_prior>>)$
            density. Show that their posterior is a mixture of $\mathrm{<<law>>}(<<new>>)$ and one
            other distribution. Find the weight of $\mathrm{<<law>>}(<<new>>)$ in it, and their
            posterior mean.
            """,
            r"Weight $<<share:.3f>>$; mean $<<mixed:.3f>>$.",
            [
                (
                    "M1",
                    r"""
                    The likelihood multiplies each term, which gives multiples of the
                    $\mathrm{<<law>>}(<<new>>)$ and $\mathrm{<<law>>}(<<vague>>)$ densities.
                    """,
                ),
                (
                    "M2",
                    r"""
                    The multiples are proportional to $C(<<new>>)/C(<<prior>>)$ and
                    $C(<<vague>>)/C(<<vague_prior>>)$. (One mark for the numerators alone.)
                    """,
                ),
                ("A1", r"Their ratio is $r = <<odds:.4f>>$, and $r/(1 + r) = <<share:.3f>>$."),
                (
                    "A1",
                    r"""
                    With these weights, the means $<<mean:.4f>>$ and $<<vague_mean:.4f>>$ average to
                    $<<mixed:.3f>>$. Follow through any weight that was updated by the data.
                    """,
                ),
            ],
            [
                WrongAnswer(r"Weight $0.5$; mean $<<halves:.3f>>$", "keeps the prior weights", 1),
                WrongAnswer(r"Weight $<<unscaled:.3f>>$", "leaves out the priors' constants", 3),
            ],
        ),
    ],
)
