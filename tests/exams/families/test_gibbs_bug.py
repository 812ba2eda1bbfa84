import numpy as np
from scipy import stats

from coursekit.exams.families.gibbs_bug import FAMILY
from tests.exams.keys import versions


class Recorder:
    """Stands for a generator. It returns the given mu, and notes what it was asked to draw."""

    def __init__(self, mu):
        self.mu = mu

    def normal(self, mean, sd):
        self.moments = [mean, sd]
        return self.mu

    def gamma(self, shape, scale):
        self.law = shape, 0, scale
        return 1.0


def compiled(lines):
    names = {"np": np}
    exec("\n".join(lines), names)
    return names["sweep"]


def check(key):
    y = stats.zscore(np.arange(key.n)) * np.sqrt(key.spread / key.n) + key.ybar
    inverse = key.name == "sigma2"
    law = stats.invgamma if inverse else stats.gamma

    def log_prior(mu, p, m, v, a, b):
        return stats.norm.logpdf(mu, m, v**0.5) + law.logpdf(p, a, scale=b if inverse else 1 / b)

    def joint(mu, p):
        sd = p**0.5 if inverse else p**-0.5
        return np.exp(stats.norm.logpdf(y[:, None], mu, sd).sum(0) + log_prior(mu, p, *key.prior))

    mus, ps = np.linspace(-5, 15, 200), np.geomspace(1e-4, 1e4, 200)
    weights = joint(mus, key.current)
    correct = [np.average(mus, weights=weights), np.cov(mus, aweights=weights, ddof=0) ** 0.5]
    correct += [np.average(ps, weights=joint(key.mu, ps) * ps)]
    key.prove(correct=correct, v_star=correct[1] ** 2)
    key.prove(uncentred=np.average(ps, weights=joint(key.ybar, ps) * ps))

    def moments(sweep):
        rng = Recorder(key.mu)
        sweep(key.current, y, *key.prior, rng)
        shape, _, scale = rng.law
        return [*rng.moments, law.mean(shape, scale=1 / scale if inverse else scale)]

    lines = [line[4:] for line in key.code.splitlines()[1:-1]]
    faulty = compiled(lines)
    lines[key.line - 1] = "    " + key.repair
    repaired = compiled(lines)
    key.prove(faulty=moments(faulty), correct=moments(repaired), line=key.line)
    (changed,) = np.array(moments(faulty))[~np.isclose(key.faulty, key.correct, rtol=0.015)]
    key.prove(changed=changed)

    # The new prior is the old one, up to a constant Jacobian.
    units = np.array([key.k, key.k ** (2.0 if inverse else -2.0)])
    points = np.random.default_rng(0).uniform(1, 5, (2, 8))
    change = log_prior(*points * units[:, None], *key.rescaled) - log_prior(*points, *key.prior)
    assert np.ptp(change) < 1e-8
    m, v, a, b = key.rescaled
    key.prove(rescaled=[m, v, a, b], unsquared=[m, v / key.k, a, b / key.k])

    def agrees(sweep):
        old = sweep(key.current, y, *key.prior, np.random.default_rng(0))
        new = sweep(key.current * units[1], y * key.k, *key.rescaled, np.random.default_rng(0))
        return np.allclose(old, new / units)

    assert agrees(repaired)
    key.prove(verdict="does not reveal" if agrees(faulty) else "reveals")


def test_the_key():
    for key in versions(FAMILY):
        check(key)
