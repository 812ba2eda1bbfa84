"""A two-group regression in JAGS or Stan, with a summary of exact draws from its posterior."""

from typing import Any

import numpy as np
from numpy.random import Generator

from coursekit.exams.family import Family, Part, WrongAnswer, require
from coursekit.exams.notation import table

DRAWS = 2500
PROGRAMS = {
    "JAGS": """model {
  for (i in 1:n) {
    y[i] ~ <<JAGS>>(a + b * x[i]))
  }
  a ~ dnorm(0, <<written[0]>>)
  b ~ dnorm(0, <<written[1]>>)
  c <- a + b
}""",
    "Stan": """data {
  int<lower=1> n;
  vector[n] x;
  <<declaration>> y;
}
parameters { real a; real b; }
transformed parameters { real c = a + b; }
model {
  a ~ normal(0, <<written[0]>>);
  b ~ normal(0, <<written[1]>>);
  y ~ <<Stan>>(a + b * x));
}""",
}
LOGISTIC = "The inverse logit of $u$ is $e^u/(1 + e^u)$."
RATE = "The argument of the exponential distribution is its rate."
FIELDS = ("law", "JAGS", "Stan", "declaration", "outcome", "note", "parameter", "measure")
MODELS = [
    (
        "Poisson", "dpois(exp", "poisson(exp", "array[n] int<lower=0>",
        "its number of faults in a year", "", "mean $e^{a + b x_i}$", "mean number of faults",
    ),
    (
        "Bernoulli", "dbern(ilogit", "bernoulli(inv_logit", "array[n] int<lower=0, upper=1>",
        "1 if it fails a test, and 0 if not", LOGISTIC, "log odds $a + b x_i$", "odds of failure",
    ),
    (
        "exponential", "dexp(exp", "exponential(exp", "vector<lower=0>[n]",
        "its time to failure, in years", RATE, "rate $e^{a + b x_i}$", "failure rate",
    ),
]  # fmt: skip


def posterior_draws(law: str, size: int, totals: Any, sds: Any, rng: Generator) -> Any:
    """Return rows of exact draws of a, b and c, by rejection from a flat prior's posterior."""
    shape = (2 * DRAWS, 2)
    if law == "Poisson":
        levels = rng.gamma(totals, 1 / size, shape)
    elif law == "Bernoulli":
        levels = rng.gamma(totals, 1, shape) / rng.gamma(size - totals, 1, shape)
    else:
        levels = rng.gamma(size, 1 / totals, shape)
    a, c = np.log(levels).T
    kept = rng.random(len(a)) < np.exp(-((a / sds[0]) ** 2 + ((c - a) / sds[1]) ** 2) / 2)
    require(kept.sum() >= DRAWS)
    return np.array([a, c - a, c])[:, kept][:, :DRAWS]


def draw(rng: Generator) -> dict[str, Any]:
    """Return a program in one of two languages, and a summary of its posterior."""
    model = dict(zip(FIELDS, MODELS[rng.integers(3)], strict=True))
    language, other = map(str, rng.permutation(list(PROGRAMS)))
    sds, size = np.array([rng.choice([5, 10]), rng.choice([2, 4, 5])]), 10 * int(rng.integers(4, 9))
    low, high = (0.2, 0.7) if model["law"] == "Bernoulli" else (0.8, 1.8)
    totals = rng.integers(int(low * size), int(high * size), 2)
    draws = posterior_draws(model["law"], size, totals, sds, rng)
    quantiles = np.quantile(draws, [0.025, 0.5, 0.975], axis=1)
    summary = np.round([draws.mean(axis=1), draws.std(axis=1, ddof=1), *quantiles], 3).T
    sd, (lower, median, upper) = summary[:, 1], summary[1, 2:]
    require(min(abs(lower), abs(median), abs(upper)) > 0.05)
    arguments = {"JAGS": 1 / sds**2, "Stan": sds}
    lines = [f"{i:2}  {line}" for i, line in enumerate(PROGRAMS[language].splitlines(), 1)]
    rows = [
        [f"`{name}`", *(f"${x:z.3f}$" for x in row)]
        for name, row in zip("abc", summary, strict=True)
    ]
    covariance = (sd[2] ** 2 - sd[0] ** 2 - sd[1] ** 2) / 2
    return model | {
        "language": language,
        "other": other,
        "program": "\n".join(["```", *lines, "```"]),
        "output": table(["", "Mean", "SD", "2.5%", "50%", "97.5%"], rows),
        "size": size,
        "totals": totals,
        "summary": summary,
        "written": arguments[language],
        "convention": "precision" if language == "JAGS" else "standard deviation",
        "variances": sds**2,
        "normal": "dnorm" if other == "JAGS" else "normal",
        "translated": arguments[other][1],
        "ends": [lower, upper],
        "ratio": np.exp(median),
        "interval": np.exp([lower, upper]),
        "verdict": "includes" if lower < 0 < upper else "excludes",
        "sd": sd,
        "mcse": sd[1] / np.sqrt(DRAWS),
        "longer_mcse": sd[1] / np.sqrt(4 * DRAWS),
        "halved": sd[1] / 2,
        "covariance": covariance,
        "correlation": covariance / (sd[0] * sd[1]),
    }


FAMILY = Family(
    "read-a-program",
    lesson=14,
    covers="reading a JAGS or Stan program; interpreting a posterior summary",
    draw=draw,
    text=r"""
    Suppose that $<<size>>$ machines have an old design ($x_i = 0$), and $<<size>>$ have a new one
    ($x_i = 1$). For machine $i$, $y_i$ is <<outcome>>. This <<language>> program states the
    model. <<note>>

    <<program>>

    The table summarises 2500 independent draws from the posterior of this model.

    <<output>>
    """,
    parts=[
        Part(
            "bookwork",
            """
            Say briefly how JAGS and Stan each sample a posterior. Which of them cannot sample a
            discrete parameter, and why? How can it still fit a model that has one?
            """,
            "Stan cannot, as it needs a gradient; the parameter is summed out.",
            [
                ("B1", "JAGS uses Gibbs sampling: it updates each unknown, or block, in turn."),
                ("B1", "Stan uses Hamiltonian Monte Carlo (NUTS)."),
                ("B1", "Stan needs the gradient, which a discrete parameter does not have."),
                ("B1", "Sum the joint density over that parameter's values, and sample the rest."),
            ],
        ),
        Part(
            "calculation",
            """
            Write the distributions of $y_i$, $a$ and $b$ in mathematical notation, giving the
            *variance* of each prior. Write the line for the prior of `b` in <<other>>.
            """,
            "Variances $<<variances>>$; `b ~ <<normal>>(0, <<translated>>)`.",
            [
                ("B1", "$y_i$ is <<law>>, with <<parameter>>."),
                ("M1", "Read the second argument of each normal as its <<convention>>."),
                ("A1", r"$a \sim N(0, <<variances[0]>>)$ and $b \sim N(0, <<variances[1]>>)$."),
                (
                    "B1",
                    "`b ~ <<normal>>(0, <<translated>>)`, or an equal "
                    "expression. Ignore semicolons.",
                ),
            ],
            [WrongAnswer("Variances $<<written>>$", "reads the argument as a variance", 2)],
        ),
        Part(
            "calculation",
            """
            Say what $e^b$ means for the machines. Give its posterior median and a 95% credible
            interval, to two decimal places. Does the interval include the value that means no
            difference between the designs?
            """,
            "Median $<<ratio:.2f>>$; interval $(<<interval:.2f>>)$, which <<verdict>> 1.",
            [
                ("B1", "The ratio of the <<measure>>, new design to old, or an equivalent."),
                ("M1", "Take the exponential of the 2.5%, 50% and 97.5% quantiles of $b$."),
                ("A1", "The median is $<<ratio:.2f>>$, and the interval is $(<<interval:.2f>>)$."),
                ("B1", "No difference means $e^b = 1$, which the interval <<verdict>>."),
            ],
            [
                WrongAnswer(
                    "$(<<ends:.2f>>)$", "gives the interval for $b$, and compares it with 0", 2
                )
            ],
        ),
        Part(
            "calculation",
            """
            Find the Monte Carlo standard error of the table's mean of `b`, to four decimal places.
            Estimate this error, and the SD of `b`, for a run of 10,000 independent draws.
            """,
            "$<<mcse:.4f>>$; then $<<longer_mcse:.4f>>$, with the SD still about $<<sd[1]:.3f>>$.",
            [
                ("B1", r"$<<sd[1]:.3f>>/\sqrt{2500} = <<mcse:.4f>>$."),
                ("B1", "Four times the draws halve it, to $<<longer_mcse:.4f>>$."),
                ("B1", "The SD stays about the same."),
            ],
            [WrongAnswer("An SD of $<<halved:.3f>>$", "treats more draws as more data", 2)],
        ),
        Part(
            "unseen",
            """
            Use the table to estimate the posterior correlation of `a` and `b`, to two decimal
            places. Use the model to explain its sign. Suggest a change to the values of $x_i$ that
            would bring the correlation closer to 0, and keep the meaning of `b`.
            """,
            "$<<correlation:.2f>>$; centre $x$.",
            [
                (
                    "M1",
                    r"$\mathrm{Var}(c) = \mathrm{Var}(a) + "
                    r"\mathrm{Var}(b) + 2\,\mathrm{Cov}(a, b)$.",
                ),
                (
                    "A1",
                    "The covariance is $(<<sd[2]:.3f>>^2 - <<sd[0]:.3f>>^2 - "
                    "<<sd[1]:.3f>>^2)/2 = <<covariance:.5f>>$.",
                ),
                (
                    "A1",
                    r"Divided by $<<sd[0]:.3f>> \times <<sd[1]:.3f>>$, "
                    "it is $<<correlation:.2f>>$.",
                ),
                ("B1", "The new machines' data fix $a + b$, so a higher $a$ needs a lower $b$."),
                ("B1", "Subtract $1/2$, or a similar constant, from every $x_i$. Do not rescale."),
            ],
        ),
    ],
)
