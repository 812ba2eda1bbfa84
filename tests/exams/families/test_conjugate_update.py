import numpy as np
from scipy import optimize, stats

from coursekit.exams.families.conjugate_update import FAMILY
from tests.exams.keys import versions

NODES, WEIGHTS = np.polynomial.legendre.leggauss(200)


def density(key, theta, a, b):
    return stats.beta.pdf(theta, a, b) if key.law == "Beta" else stats.gamma.pdf(theta, a, 0, 1 / b)


def likelihood_and_event(key, theta):
    if key.model == "binomial":
        return stats.binom.pmf(key.x, key.m, theta), stats.binom.pmf(key.k, key.k, theta)
    if key.model == "Poisson":
        return stats.poisson.pmf(key.x, key.m * theta), stats.poisson.pmf(0, theta) ** key.k
    return stats.gamma.pdf(key.m, key.x, 0, 1 / theta), stats.expon.sf(key.k, 0, 1 / theta)


def peak(key, prior, top):
    def depth(theta):
        return -np.log(likelihood_and_event(key, theta)[0] * density(key, theta, *prior))

    return optimize.fminbound(depth, 0, top, xtol=1e-6)


def test_the_key():
    for key in versions(FAMILY):
        top = 1 if key.law == "Beta" else 12
        theta, widths = top * (NODES + 1) / 2, top * WEIGHTS / 2
        likelihood, event = likelihood_and_event(key, theta)
        prior, vague = density(key, theta, *key.prior), density(key, theta, *key.vague_prior)
        first, second = prior * likelihood * widths, vague * likelihood * widths
        for mass, claimed in [(first, key.new), (second, key.vague)]:
            assert np.allclose(mass / mass.sum(), density(key, theta, *claimed) * widths)

        mean = np.average(theta, weights=first)
        estimate = peak(key, (1, 1 if key.law == "Beta" else 1e-9), top)
        prior_mean = np.average(theta, weights=prior * widths)
        weight = (mean - estimate) / (prior_mean - estimate)
        key.prove(estimate=estimate, mode=peak(key, key.prior, top), within=1e-5)
        key.prove(weight=weight, data_weight=1 - weight, within=1e-4)
        key.prove(mean=mean, prediction=np.average(event, weights=first))
        key.prove(plug_in=likelihood_and_event(key, mean)[1])

        key.prove(share=first.sum() / (first + second).sum(), odds=first.sum() / second.sum())
        key.prove(mixed=np.average(theta, weights=first + second))
        key.prove(halves=theta @ (first / first.sum() + second / second.sum()) / 2)
        areas = []
        for a, b in [key.prior, key.vague_prior]:
            rest = (1 - theta) ** (b - 1) if key.law == "Beta" else np.exp(-b * theta)
            areas.append(theta ** (a - 1) * rest * likelihood @ widths)
        key.prove(unscaled=areas[0] / sum(areas))
