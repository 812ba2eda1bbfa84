"""The full conditionals of a model for two groups, whose parameters differ by a factor."""

from typing import Any

import numpy as np
from numpy.random import Generator

from coursekit.exams.family import Family, Part, WrongAnswer, require
from coursekit.exams.notation import linear, power

MODELS = {
    "Poisson": {
        "parameter": "mean",
        "law": "Poisson",
        "fact": r"A Poisson count with mean $r$ has the probabilities $r^y e^{-r}/y!$.",
    },
    "exponential": {
        "parameter": "rate",
        "law": "exponential",
        "fact": r"The exponential density with rate $r$ is $r e^{-ry}$, for $y > 0$.",
    },
    "normal": {
        "parameter": "precision",
        "law": "normal, with mean 0",
        "fact": r"With mean 0 and precision $r$, the normal density is proportional to "
        r"$r^{1/2} e^{-r y^2/2}$.",
    },
}


def draw(rng: Generator) -> dict[str, Any]:
    """Return a likelihood, two small samples, gamma priors, and draws for one sweep."""
    model = str(rng.choice(list(MODELS), p=[0.23, 0.37, 0.4]))
    values = [-3, -2, -1, 1, 2, 3] if model == "normal" else [1, 2, 3, 4, 5]
    y, z = (rng.choice(values, size) for size in rng.permutation([3, 4]))
    a, b, c, d = map(int, rng.integers([2, 1, 2, 1], [6, 5, 6, 5]))

    def factor(data: np.ndarray) -> tuple[float, float]:
        """Return the p and q with which a group's likelihood is r^p exp(-q r)."""
        if model == "normal":
            return len(data) / 2, float(data @ data) / 2
        return (data.sum(), len(data)) if model == "Poisson" else (len(data), data.sum())

    (py, qy), (pz, qz) = factor(y), factor(z)
    shapes = np.array([a + py + pz, c + pz], dtype=float)
    gammas = np.round(shapes + np.sqrt(shapes) * rng.uniform(-1, 1, 2), 1)
    old = [float(rng.choice([0.5, 1.5, 2, 3])) for _ in range(2)]
    rate = b + qy + qz * old[1]
    new = gammas[0] / rate
    require(abs(new - old[0]) > 0.2)
    thetas = rng.choice([0.4, 0.5, 0.8, 1, 1.2, 1.5, 2, 2.5], 3, replace=False)
    means = shapes[0] / (b + qy + qz * thetas)
    plug_in = shapes[0] / (b + qy + qz * thetas.mean())
    require(means.mean() - plug_in > 0.01)
    both = r"\lambda\theta"
    return MODELS[model] | {
        "model": model,
        "y": y,
        "z": z,
        "prior": [a, b, c, d],
        "from_y": power(r"\lambda", py) + " e^{" + linear((-qy, r"\lambda")) + "}",
        "from_z": power(f"({both})", pz) + " e^{" + linear((-qz, both)) + "}",
        "from_lambda": power(r"\lambda", a - 1) + " e^{" + linear((-b, r"\lambda")) + "}",
        "from_theta": power(r"\theta", c - 1) + " e^{" + linear((-d, r"\theta")) + "}",
        "free": power(r"\theta", shapes[1] - 1) + " e^{" + linear((-d, r"\theta")) + "}",
        "shapes": shapes,
        "powers": shapes - 1,
        "lambda_rate": linear((b + qy, ""), (qz, r"\theta")),
        "theta_rate": linear((d, ""), (qz, r"\lambda")),
        "old": old,
        "gammas": gammas,
        "rates": [rate, d + qz * new],
        "new": [new, gammas[1] / (d + qz * new)],
        "stale": gammas[1] / (d + qz * old[0]),
        "scaled": gammas[0] * rate,
        "thetas": thetas,
        "means": means,
        "estimate": means.mean(),
        "plug_in": plug_in,
    }


FAMILY = Family(
    "full-conditionals",
    lesson=6,
    covers="deriving full conditionals; a Gibbs sweep; averaging conditional means",
    draw=draw,
    text=r"""
    Suppose that the observations in two groups are $y = (<<y>>)$ and $z = (<<z>>)$. Given
    $\lambda$ and $\theta$, they are all independent and <<law>>. The <<parameter>> is $\lambda$
    for each $y_i$, and $\lambda\theta$ for each $z_j$. The priors are independent:
    $\lambda \sim \mathrm{Gamma}(<<prior[0]>>, <<prior[1]>>)$ and
    $\theta \sim \mathrm{Gamma}(<<prior[2]>>, <<prior[3]>>)$.

    <<fact>> The $\mathrm{Gamma}(a, b)$ density, with shape $a$ and rate $b$, is
    $b^a x^{a-1} e^{-bx}/\Gamma(a)$, and has mean $a/b$. Give decimals to three places.
    """,
    parts=[
        Part(
            "bookwork",
            r"""
            Define the full conditional distribution of a parameter, and explain why its density is
            proportional to the joint posterior density. What does it mean to say that a prior is
            conditionally conjugate, and why does that help a Gibbs sampler?
            """,
            "Its distribution given the data and all the other parameters.",
            [
                ("B1", "The definition, with both the data and the other parameters."),
                ("B1", "It is the joint density over a marginal that is free of this parameter."),
                ("B1", "The full conditional is in the same family as the prior."),
                ("B1", "So it is a standard distribution, from which we can draw directly."),
            ],
        ),
        Part(
            "calculation",
            r"""
            Write down the joint posterior density, up to a constant. Show that the full
            conditional of $\lambda$ is $\mathrm{Gamma}(<<shapes[0]>>,\, <<lambda_rate>>)$.
            """,
            r"$<<from_y>> \times <<from_z>> \times <<from_lambda>> \times <<from_theta>>$.",
            [
                ("M1", "Multiply the likelihoods of both groups by both priors."),
                ("A2", "One for the first two factors, from $y$ and $z$; one for the priors."),
                (
                    "A1",
                    r"""
                    The factors with $\lambda$ make
                    $\lambda^{<<powers[0]>>} e^{-(<<lambda_rate>>)\lambda}$.
                    """,
                ),
            ],
        ),
        Part(
            "calculation",
            r"Find the full conditional of $\theta$.",
            r"$\mathrm{Gamma}(<<shapes[1]>>,\, <<theta_rate>>)$.",
            [
                ("M1", r"Keep $\theta^{<<powers[1]>>} e^{-(<<theta_rate>>)\theta}$."),
                ("A2", "One for a gamma with the correct shape, and one for the rate."),
            ],
            [WrongAnswer("A shape of $<<powers[1]>>$", "takes the power for the shape", 2)],
        ),
        Part(
            "calculation",
            r"""
            A Gibbs sampler is at $(\lambda, \theta) = (<<old>>)$, and updates $\lambda$ first.
            For each update it draws from a gamma distribution with the required shape and with
            rate 1, and rescales the draw. These two draws are $<<gammas[0]>>$ and
            $<<gammas[1]>>$, in that order. Find the state after the sweep.
            """,
            "$(<<new:.3f>>)$.",
            [
                ("M1", r"Divides by the rate: $\lambda = <<gammas[0]>>/<<rates[0]>>$."),
                ("M1", r"With the new $\lambda$, the rate for $\theta$ is $<<rates[1]:.4f>>$."),
                ("A1", r"$\lambda = <<new[0]:.3f>>$ and $\theta = <<new[1]:.3f>>$."),
            ],
            [
                WrongAnswer(r"$\theta = <<stale:.3f>>$", r"uses the old $\lambda$", 1),
                WrongAnswer(
                    r"$\lambda = <<scaled>>$",
                    r"multiplies by each rate, with the new $\lambda$",
                    1,
                ),
            ],
        ),
        Part(
            "unseen",
            r"""
            In another run, only the draws of $\theta$ were saved. Explain how they can be used to
            estimate the posterior mean of $\lambda$, with no more random numbers and with an error
            that tends to 0 as the run grows. Apply your method to the three draws $<<thetas[0]>>$,
            $<<thetas[1]>>$ and $<<thetas[2]>>$.
            """,
            "$<<estimate:.3f>>$.",
            [
                ("M1", r"Uses $E(\lambda \mid \theta) = <<shapes[0]>>/(<<lambda_rate>>)$."),
                ("M1", r"Averages it over the draws, as $E(\lambda) = E(E(\lambda \mid \theta))$."),
                ("A1", "The average of $<<means:.4f>>$ is $<<estimate:.3f>>$."),
            ],
            [WrongAnswer("$<<plug_in:.3f>>$", r"puts the average of $\theta$ into the mean", 1)],
        ),
        Part(
            "unseen",
            r"Find the marginal posterior density of $\theta$, up to a constant.",
            r"$<<free>>\, (<<lambda_rate>>)^{-<<shapes[0]>>}$.",
            [
                ("M1", r"Integrate the joint density over $\lambda$."),
                (
                    "M1",
                    r"""
                    The gamma density integrates to 1, so the factors with $\lambda$ give
                    $\Gamma(<<shapes[0]>>)/(<<lambda_rate>>)^{<<shapes[0]>>}$.
                    """,
                ),
                ("A1", "Multiply by the remaining factors, $<<free>>$."),
            ],
            [WrongAnswer("$<<free>>$", r"takes the integral to be free of $\theta$", 1)],
        ),
    ],
)
