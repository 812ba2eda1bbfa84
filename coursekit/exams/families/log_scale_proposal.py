"""Metropolis-Hastings for a positive parameter, with a proposal that multiplies it."""

from fractions import Fraction
from math import exp, sqrt
from typing import Any

from numpy.random import Generator

from coursekit.exams.family import Family, Part, WrongAnswer, require
from coursekit.exams.notation import linear, power

GAMMA = r"The $\mathrm{Gamma}(a, b)$ density, with rate $b$, is proportional to "
GAMMA += r"$\theta^{a-1} e^{-b\theta}$, and has mean $a/b$."
INVERSE = r"The $\mathrm{InvGamma}(a, b)$ density is proportional to "
INVERSE += r"$\theta^{-a-1} e^{-b/\theta}$, and has mean $b/(a-1)$."


def draw(rng: Generator) -> dict[str, Any]:
    """Return a gamma or inverse-gamma target, two iterations on it, and a run's summary."""
    inverse = bool(rng.integers(2))
    a, b = int(rng.integers(3, 7)), int(rng.choice([4, 6, 8, 12] if inverse else [1, 2]))
    exponent, sign = (-a - 1, -1) if inverse else (a - 1, 1)
    start, *proposals = map(float, rng.choice([0.5, 1, 1.5, 2, 2.5, 3, 4, 5], 3, replace=False))
    uniforms = rng.integers(5, 96, 2) / 100

    def run(correction: int) -> tuple[list[float], list[float]]:
        """Return the states and acceptance probabilities, with this power of the Hastings ratio."""
        states, chances = [start], []
        for new, u in zip(proposals, uniforms, strict=True):
            old = states[-1]
            ratio = (new / old) ** (exponent + correction) * exp(b * (old**sign - new**sign))
            require(abs(ratio - u) > 0.03)
            chances.append(min(1, ratio))
            states.append(new if u < ratio else old)
        return states[1:], chances

    (states, chances), (wrong_states, wrong_chances) = run(1), run(0)
    moves = [state == new for state, new in zip(states, proposals, strict=True)]
    require(all(0.1 < x < 0.97 for x in chances) and sum(moves) == 1 and states != wrong_states)
    mean = Fraction(b, a - 1) if inverse else Fraction(a, b)
    sd = round(mean / sqrt(a - 2 if inverse else a), 2)
    ess = int(rng.choice([400, 625, 900, 1600]))
    require(0.012 < sd / sqrt(ess) < 0.08)
    exponential = f"-{b}/\\theta" if inverse else linear((-b, r"\theta"))
    return {
        "law": "InvGamma" if inverse else "Gamma",
        "fact": INVERSE if inverse else GAMMA,
        "a": a,
        "b": b,
        "kernel": power(r"\theta", exponent) + f" e^{{{exponential}}}",
        "exponent": exponent + 1,
        "change": linear((b, r"(1/\theta - 1/\theta')" if inverse else r"(\theta - \theta')")),
        "start": start,
        "proposals": proposals,
        "uniforms": uniforms,
        "chances": chances,
        "decisions": ["accepted" if move else "rejected" for move in moves],
        "states": states,
        "wrong_chances": wrong_chances,
        "wrong_states": wrong_states,
        "mean": mean,
        "wrong_a": a - sign,
        "wrong_mean": Fraction(b, a) if inverse else Fraction(a - 1, b),
        "sd": sd,
        "ess": ess,
        "mcse": sd / sqrt(ess),
        "naive_mcse": sd / sqrt(10_000),
        "needed_ess": (sd / 0.005) ** 2,
        "needed": round(10_000 * (sd / sqrt(ess) / 0.005) ** 2, -3),
    }


FAMILY = Family(
    "log-scale-proposal",
    lesson=4,
    covers="detailed balance; the Hastings ratio; Monte Carlo error",
    draw=draw,
    text=r"""
    A parameter $\theta > 0$ has the target density $\pi(\theta) \propto <<kernel>>$. From the
    current value $\theta$, a Metropolis–Hastings sampler proposes $\theta' = \theta e^{sZ}$, where
    $Z$ is standard normal and $s > 0$ is fixed.

    <<fact>>
    """,
    parts=[
        Part(
            "bookwork",
            r"""
            For a general target $\pi$ and proposal density $q(\theta' \mid \theta)$, state the
            acceptance probability, and prove that the chain satisfies detailed balance.
            """,
            r"""
            $\alpha(\theta, \theta') = \min\left(1, \frac{\pi(\theta')\, q(\theta \mid \theta')}
            {\pi(\theta)\, q(\theta' \mid \theta)}\right)$.
            """,
            [
                ("B2", "The acceptance probability, with each $q$ in its place."),
                (
                    "M1",
                    r"""
                    For $\theta' \ne \theta$, the transition density is
                    $q(\theta' \mid \theta)\, \alpha(\theta, \theta')$.
                    """,
                ),
                (
                    "A2",
                    r"""
                    Times $\pi(\theta)$, this is $\min(\pi(\theta)\, q(\theta' \mid \theta),\,
                    \pi(\theta')\, q(\theta \mid \theta'))$, which is symmetric in $\theta$ and
                    $\theta'$.
                    """,
                ),
            ],
            [WrongAnswer("No $q$ in the ratio", "proves only the symmetric case", 3)],
        ),
        Part(
            "calculation",
            r"""
            Show that, for this proposal,
            $q(\theta \mid \theta') / q(\theta' \mid \theta) = \theta'/\theta$.
            """,
            "The normal densities cancel, and the Jacobians remain.",
            [
                ("M1", r"$\log\theta'$ is normal, with mean $\log\theta$ and variance $s^2$."),
                (
                    "M1",
                    r"""
                    So $q(\theta' \mid \theta) = \phi((\log\theta' - \log\theta)/s) / (s\theta')$,
                    where $\phi$ is the standard normal density.
                    """,
                ),
                ("A1", r"$\phi$ is even, so only $(1/\theta)/(1/\theta')$ remains in the ratio."),
            ],
        ),
        Part(
            "calculation",
            r"""
            The chain starts at $\theta^{(0)} = <<start>>$. Its first two proposals are
            $<<proposals[0]>>$ and $<<proposals[1]>>$, and the uniform numbers for those iterations
            are $<<uniforms[0]>>$ and $<<uniforms[1]>>$. A proposal is accepted if its uniform
            number is below its acceptance probability. Find both acceptance probabilities, to
            three decimal places, and give $\theta^{(1)}$ and $\theta^{(2)}$.
            """,
            r"Probabilities $<<chances:.3f>>$; states $<<states>>$.",
            [
                ("M1", r"Finds $\pi(\theta')/\pi(\theta)$, where $\theta$ is the current value."),
                (
                    "M1",
                    r"With (b), the ratio is $(\theta'/\theta)^{<<exponent>>} \exp(<<change>>)$.",
                ),
                ("A1", "From $<<start>>$ it is $<<chances[0]:.3f>>$: <<decisions[0]>>."),
                ("A1", "From $<<states[0]>>$ it is $<<chances[1]:.3f>>$: <<decisions[1]>>."),
                ("B1", "A rejection repeats the current value, so the states are $<<states>>$."),
            ],
            [
                WrongAnswer(
                    r"Probabilities $<<wrong_chances:.3f>>$; states $<<wrong_states>>$",
                    "leaves out the ratio in (b)",
                    2,
                )
            ],
        ),
        Part(
            "calculation",
            r"""
            A run of 10,000 draws has standard deviation $<<sd>>$ and effective sample size
            $<<ess>>$. Find the Monte Carlo standard error of its mean, to four decimal places.
            About how many draws in all would bring that error down to 0.005?
            """,
            r"$<<mcse:.4f>>$; about $<<needed:.0f>>$ draws.",
            [
                ("B1", r"The error is $<<sd>>/\sqrt{<<ess>>} = <<mcse:.4f>>$."),
                (
                    "M1",
                    "It is inversely proportional to the square root of the ESS, or of the draws.",
                ),
                ("A1", r"$10000 \times (<<mcse:.4f>>/0.005)^2 \approx <<needed:.0f>>$, to 1%."),
            ],
            [
                WrongAnswer(
                    r"An error of $<<naive_mcse:.4f>>$", "takes the draws as independent", 2
                ),
                WrongAnswer("$<<needed_ess:.0f>>$ draws", "gives the ESS that is needed", 2),
            ],
        ),
        Part(
            "unseen",
            r"""
            A programmer treats this proposal as symmetric, and so leaves out the ratio in (b). Find
            the stationary distribution of their chain, giving a reason. Compare its mean with that
            of $\pi$.
            """,
            r"""
            $\mathrm{<<law>>}(<<wrong_a>>, <<b>>)$, with mean $<<wrong_mean>>$ in place of
            $<<mean>>$.
            """,
            [
                (
                    "M1",
                    r"""
                    The chain is a correct sampler for a density $g$ if
                    $(g(\theta')/g(\theta)) \times (\theta'/\theta) = \pi(\theta')/\pi(\theta)$.
                    """,
                ),
                ("M1", r"So $g(\theta) \propto \pi(\theta)/\theta$."),
                ("A1", r"That is $\mathrm{<<law>>}(<<wrong_a>>, <<b>>)$."),
                ("B1", r"Its mean is $<<wrong_mean>>$, which is below the target's $<<mean>>$."),
            ],
            [
                WrongAnswer(
                    r"A density proportional to $\theta\,\pi(\theta)$", "inverts the factor", 2
                )
            ],
        ),
    ],
)
