"""The posterior of a difference between two groups, before and after adjusting for a stratum."""

from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.random import Generator

from coursekit.exams.family import Family, Part, WrongAnswer, require
from coursekit.exams.notation import table

# A story, the names of its two strata, a typical outcome, and the part that the stratum plays.
STORIES = [
    (
        "the blood pressure of adults who drink tea daily (group A) and who do not (group B). "
        "Age affects both tea drinking and blood pressure",
        ["Younger", "Older"], 120, "confounder",
    ),
    (
        "the test scores of pupils who have a tutor (group A) and who do not (group B). "
        "Family income affects both the chance of having a tutor and the score",
        ["Lower income", "Higher income"], 90, "confounder",
    ),
    (
        "the blood pressure of adults who work at night (group A) and by day (group B). "
        "Night work affects weight, and weight affects blood pressure",
        ["No weight gain", "Weight gain"], 120, "mediator",
    ),
    (
        "the test scores of pupils who were given a textbook (group A) and who were not (group B). "
        "Having the book affects the time spent on study, which affects the score",
        ["Less study", "More study"], 90, "mediator",
    ),
]  # fmt: skip
REPORTS = {
    "confounder": ("2", "it is a common cause"),
    "mediator": ("1", "it carries part of the effect"),
}
SIZES = [(200, 200), (150, 300), (300, 150)]  # Each gives 1/n_A + 1/n_B = 1/100.
Z = np.arange(1, 10) / 5
PHI = table(
    ["$z$", *(f"{z:.1f}" for z in Z)], [[r"$\Phi(z)$", *(f"{NormalDist().cdf(z):.3f}" for z in Z)]]
)


def draw(rng: Generator) -> dict[str, Any]:
    """Return a story, the sizes and means of two groups in two strata, and both posteriors."""
    story, strata, base, role = STORIES[rng.integers(len(STORIES))]
    sizes, sigma = np.array(SIZES[rng.integers(3)]), int(rng.choice([10, 15, 20]))
    tenths = np.array([rng.integers(6, 10), rng.integers(1, 5)])
    counts = np.array([10 - tenths, tenths]) * sizes // 10  # Rows are strata, columns groups.
    gaps = rng.integers(-5, 6) + np.array([0, rng.choice([-2, -1, 1, 2])])
    others = base + rng.integers(8) + np.array([0, rng.integers(8, 15)])
    means = np.column_stack([others + gaps, others])
    pooled = (counts * means).sum(axis=0) / sizes
    crude, crude_sd, threshold = pooled[0] - pooled[1], sigma / 10, int(rng.integers(2, 9))
    z = (threshold - crude) / crude_sd
    require(crude > 1 and np.isclose(abs(z), Z).any())
    variances = sigma**2 * (1 / counts).sum(axis=1)
    adjusted, sd = np.average(gaps, weights=1 / variances), (1 / variances).sum() ** -0.5
    require(abs(adjusted - gaps.mean()) > 0.1 and abs(crude - gaps.mean()) > 1)
    excess, effect, doubt = rng.choice([0.2, 0.3, 0.4]), rng.integers(4, 11), rng.integers(3, 6)
    adjusted, sd = round(adjusted, 2), round(sd, 2)
    rows = [
        [name, *np.column_stack([n, y]).ravel()]
        for name, n, y in zip(strata, counts, means, strict=True)
    ]
    return {
        "story": story,
        "role": role,
        "report": REPORTS[role][0],
        "reason": REPORTS[role][1],
        "data": table(["Stratum", "Size of A", "Mean of A", "Size of B", "Mean of B"], rows),
        "phi": PHI,
        "counts": counts,
        "means": means,
        "sizes": sizes,
        "sigma": sigma,
        "pooled": pooled,
        "crude": crude,
        "crude_sd": crude_sd,
        "added_sds": (sigma / np.sqrt(sizes)).sum(),
        "threshold": threshold,
        "z": z,
        "chance": NormalDist().cdf(-z),
        "other_tail": NormalDist().cdf(z),
        "gaps": gaps,
        "plain": gaps.mean(),
        "variances": variances,
        "adjusted": adjusted,
        "sd": sd,
        "excess": excess,
        "effect": effect,
        "doubt": doubt,
        "corrected": adjusted - excess * effect,
        "unsquared_sd": np.sqrt(sd**2 + excess * doubt**2),
        "corrected_sd": np.hypot(sd, excess * doubt),
    }


FAMILY = Family(
    "two-groups",
    lesson=10,
    covers="the posterior of a difference; adjusting for a stratum; confounders and mediators",
    draw=draw,
    text=r"""
    Suppose that a study compares <<story>>. The table gives each group's size and sample mean
    in two strata.

    <<data>>

    In Models 1 and 2 below, the observations are independent and normal, with the known standard
    deviation $<<sigma>>$, and the priors are flat. The standard normal distribution function is:

    <<phi>>
    """,
    parts=[
        Part(
            "bookwork",
            r"""
            Define a *confounder* and a *mediator*. From joint posterior draws of two means, $\mu_A$
            and $\mu_B$, how would you estimate the probability that $\left|\mu_A - \mu_B\right|$
            exceeds a given number $c$?
            """,
            "A common cause; a step on the causal path; a proportion of the draws.",
            [
                ("B1", "A confounder is a cause of both the group and the outcome."),
                ("B1", "A mediator is affected by the group, and in turn affects the outcome."),
                ("B1", r"Compute $\mu_A - \mu_B$ within each draw."),
                ("B1", "Take the proportion of draws in which its absolute value exceeds $c$."),
            ],
            [WrongAnswer("Compares the difference of the averages with $c$", "averages first", 2)],
        ),
        Part(
            "calculation",
            r"""
            Model 1 ignores the strata: each group has one true mean, and $\delta$ is that of A
            minus that of B. Find the posterior distribution of $\delta$, and the posterior
            probability that $\delta > <<threshold>>$, to three decimal places.
            """,
            r"Normal: mean $<<crude>>$, standard deviation $<<crude_sd>>$; $<<chance:.3f>>$.",
            [
                ("M1", "Weighted by size, the means are $<<pooled[0]>>$ and $<<pooled[1]>>$."),
                ("A1", r"So $\delta$ is normal, with mean $<<crude>>$."),
                ("M1", "The two means are independent, so their variances add."),
                ("A1", r"$<<sigma>>^2 (1/<<sizes[0]>> + 1/<<sizes[1]>>) = <<crude_sd>>^2$."),
                ("M1", "Standardise: $z = (<<threshold>> - <<crude>>)/<<crude_sd>> = <<z>>$."),
                (
                    "A1",
                    r"$1 - \Phi(<<z>>) = <<chance:.3f>>$. After a slip, accept $\Phi$ unevaluated.",
                ),
            ],
            [
                WrongAnswer("A mean of $<<plain>>$", "does not weight the strata by size", 4),
                WrongAnswer(
                    "A standard deviation of $<<added_sds:.2f>>$", "adds the standard errors", 4
                ),
                WrongAnswer("$<<other_tail:.3f>>$", "takes the other tail", 5),
            ],
        ),
        Part(
            "calculation",
            r"""
            In Model 2, the true means depend on the stratum, but $\delta$ (A's minus B's) does
            not. Each stratum's difference of sample means is then an independent normal
            observation of $\delta$, and you may base the posterior on these two alone. Find the
            posterior mean and standard deviation of $\delta$, to two decimal places.
            """,
            "Mean $<<adjusted:.2f>>$; standard deviation $<<sd:.2f>>$.",
            [
                (
                    "M1",
                    "The differences $<<gaps>>$ have variances "
                    "$<<sigma>>^2 (1/n_A + 1/n_B)$: $<<variances:.3f>>$.",
                ),
                ("M1", "Weight them by their precisions."),
                ("A1", "The mean is $<<adjusted:.2f>>$."),
                ("A1", "$(1/<<variances[0]:.3f>> + 1/<<variances[1]:.3f>>)^{-1/2} = <<sd:.2f>>$."),
            ],
            [WrongAnswer("A mean of $<<plain>>$", "weights the strata equally", 2)],
        ),
        Part(
            "calculation",
            """
            Which model estimates the total causal effect of being in group A? Give a reason. In
            this part, assume that no unrecorded variable biases the comparison.
            """,
            "Model <<report>>.",
            [
                ("B1", "The stratum is a <<role>> (or: <<reason>>)."),
                ("B1", "So use Model <<report>>. This mark needs a reason."),
            ],
        ),
        Part(
            "unseen",
            r"""
            A critic says that an unrecorded trait adds $\gamma$ to a person's mean, and that in
            each stratum the proportion with the trait is $<<excess>>$ higher in A than in B. The
            critic's prior for $\gamma$ is normal, with mean $<<effect>>$ and standard deviation
            $<<doubt>>$. Let $\delta_0$ be the difference between A and B with both the stratum and
            the trait held fixed. Its prior is flat, and independent of $\gamma$. Write Model 2's
            $\delta$ in terms of $\delta_0$ and $\gamma$. With the same likelihood, find the
            posterior mean and standard deviation of $\delta_0$, to two decimal places.
            """,
            "Mean $<<corrected:.2f>>$; standard deviation $<<corrected_sd:.2f>>$.",
            [
                ("M1", r"The difference in Model 2 is $\delta = \delta_0 + <<excess>>\gamma$."),
                (
                    "M1",
                    r"The data inform only $\delta$, so $\gamma$ keeps its prior "
                    r"and is independent of $\delta$.",
                ),
                (
                    "A1",
                    "The mean is "
                    r"$<<adjusted:.2f>> - <<excess>> \times <<effect>> = <<corrected:.2f>>$.",
                ),
                (
                    "A1",
                    r"$\sqrt{<<sd:.2f>>^2 + (<<excess>> \times <<doubt>>)^2} = "
                    "<<corrected_sd:.2f>>$. Allow 0.01 either way.",
                ),
            ],
            [
                WrongAnswer("A standard deviation of $<<sd:.2f>>$", r"treats $\gamma$ as known", 2),
                WrongAnswer(
                    "A standard deviation of $<<unsquared_sd:.2f>>$",
                    "does not square $<<excess>>$",
                    3,
                ),
            ],
        ),
    ],
)
