import re

import numpy as np
from scipy import optimize, special, stats

from coursekit.exams.families.read_a_program import DRAWS, FAMILY
from tests.exams.keys import versions

# What each function of the two languages means. A distribution gives its log density.
WORDS = {"exp": np.exp, "ilogit": special.expit, "inv_logit": special.expit}
WORDS["dnorm"] = lambda mean, precision: lambda x: stats.norm.logpdf(x, mean, precision**-0.5)
WORDS["normal"] = lambda mean, sd: lambda x: stats.norm.logpdf(x, mean, sd)
WORDS["dpois"] = WORDS["poisson"] = lambda mean: lambda y: stats.poisson.logpmf(y, mean)
WORDS["dbern"] = WORDS["bernoulli"] = lambda p: lambda y: stats.bernoulli.logpmf(y, p)
WORDS["dexp"] = WORDS["exponential"] = lambda rate: lambda y: stats.expon.logpdf(y, 0, 1 / rate)


def statements(text):
    return dict(re.findall(r"(\w) ~ (.*\))", text.replace("[i]", "")))


def posterior(key):
    """Run the printed program on a grid, with data that have the family's totals."""
    lines = statements(key.question.text)
    a, b = np.meshgrid(*(np.linspace(m - 6 * s, m + 6 * s, 61) for m, s in key.summary[:2, :2]))
    log_density = eval(lines["a"], WORDS)(a) + eval(lines["b"], WORDS)(b)
    for x, total in enumerate(key.totals):
        likelihood = eval(lines["y"], WORDS, {"a": a, "b": b, "x": x})
        y = np.bincount(np.arange(total) % key.size, minlength=key.size)
        y = np.full(key.size, y.mean()) if key.law == "exponential" else y
        log_density += sum(n * likelihood(v) for v, n in np.transpose(np.unique_counts(y)))
    return a, b, special.softmax(log_density)


def test_the_key():
    for key in versions(FAMILY):
        a, b, mass = posterior(key)
        values = np.array([a, b, a + b]).reshape(3, -1)
        covariance = np.cov(values, aweights=mass.ravel(), bias=True)
        sd, error = np.sqrt(np.diag(covariance)), 4.5 / np.sqrt(DRAWS)
        assert np.all(abs(key.summary[:, 0] - values @ mass.ravel()) < error * sd)
        key.prove(sd=sd, within=error * sd / np.sqrt(2) + 0.0005)
        levels = np.array([0.025, 0.5, 0.975])
        below = np.interp(key.summary[1, 2:], b[:, 0], mass.sum(1).cumsum() - mass.sum(1) / 2)
        assert np.all(abs(below - levels) < error * np.sqrt(levels * (1 - levels)))

        lines = statements(key.question.text)
        priors = [eval(lines[name], WORDS) for name in "ab"]
        key.prove(variances=[1 / (2 * (prior(0) - prior(1))) for prior in priors])
        translated = eval(statements(key.question.parts[1].answer)["b"], WORDS)
        assert np.isclose(translated(1), priors[1](1))
        key.proved.add("translated")

        ratios = np.e ** key.summary[1, 2:]
        key.prove(ratio=ratios[1], interval=ratios[::2], ends=np.log(ratios[::2]))
        key.prove(verdict="includes" if ratios[0] < 1 < ratios[2] else "excludes")
        errors = [stats.sem(key.sd[1] * stats.zscore(np.arange(n), ddof=1)) for n in (2500, 10_000)]
        key.prove(mcse=errors[0], longer_mcse=errors[1], halved=key.sd[1] * errors[1] / errors[0])

        def mismatch(r, sd=key.sd):
            return np.sum(np.outer(sd[:2], sd[:2]) * [[1, r], [r, 1]]) - sd[2] ** 2

        key.prove(correlation=optimize.brentq(mismatch, -1, 0))
        exact = covariance[0, 1] / (sd[0] * sd[1])
        assert abs(key.correlation - exact) < error * (1 - exact**2) + 0.005
        centred = np.cov([(a + b / 2).ravel(), b.ravel()], aweights=mass.ravel())
        assert abs(centred[0, 1]) / np.sqrt(centred[0, 0] * centred[1, 1]) < abs(exact)
