import re

import numpy as np
from scipy import stats

from coursekit.exams.families.full_conditionals import FAMILY
from tests.exams.keys import versions

GRID = np.geomspace(1e-4, 300, 300)
LIKELIHOODS = {
    "Poisson": lambda y, r: stats.poisson.logpmf(y, r),
    "exponential": lambda y, r: stats.expon.logpdf(y, scale=1 / r),
    "normal": lambda y, r: stats.norm.logpdf(y, scale=r**-0.5),
}


def value(latex, lam=0.0, theta=0.0):
    """Evaluate a printed formula."""
    text = latex.replace(r"\lambda\theta", "L T").replace(r"\lambda", "L").replace(r"\theta", "T")
    text = text.replace("^", "**").replace("{", "(").replace("}", ")")
    text = re.sub(r"(?<=[\d)LT]) (?=[LTe])", "*", text)
    return eval(text, {"L": lam, "T": theta, "e": np.e})


def check(key):
    a, b, c, d = key.prior

    def joint(lam, theta):
        like = LIKELIHOODS[key.model]
        total = stats.gamma.logpdf(lam, a, scale=1 / b) + stats.gamma.logpdf(theta, c, scale=1 / d)
        total += like(key.y[:, None], lam).sum(axis=0) + like(key.z[:, None], lam * theta).sum(
            axis=0
        )
        return np.exp(total)

    def gamma(density):
        """The shape and rate, from the moments, of a density on the grid that must be a gamma."""
        weights = density * GRID / (density @ GRID)
        mean = weights @ GRID
        rate = mean / (weights @ (GRID - mean) ** 2)
        fitted = stats.gamma.pdf(GRID, mean * rate, scale=1 / rate) * GRID
        assert np.allclose(weights, fitted / fitted.sum())
        return mean * rate, rate

    shape, rate = gamma(joint(GRID, key.old[1]))
    lam = key.gammas[0] / rate
    other_shape, other_rate = gamma(joint(lam, GRID))
    old_rate = gamma(joint(key.old[0], GRID))[1]
    key.prove(shapes=[shape, other_shape], powers=[shape - 1, other_shape - 1])
    key.prove(new=[lam, key.gammas[1] / other_rate], stale=key.gammas[1] / old_rate)
    key.prove(scaled=key.gammas[0] * rate, within=1e-4)
    assert np.allclose(value(key.theta_rate, np.array([lam, key.old[0]])), [other_rate, old_rate])

    thetas = np.append(key.thetas, key.thetas.mean())
    slices = [joint(GRID, theta) for theta in thetas]
    shapes, rates = np.transpose([gamma(each) for each in slices])
    assert np.allclose(value(key.lambda_rate, theta=thetas), rates)
    key.prove(estimate=np.mean((shapes / rates)[:3]), plug_in=shapes[3] / rates[3])
    marginal = value(key.free, theta=thetas) * rates**-shape
    assert np.ptp(np.log(slices @ GRID / marginal)) < 1e-5

    lams = np.array([0.3, 0.7, 1.1, 2])
    factors = [key.from_y, key.from_z, key.from_lambda, key.from_theta]
    printed = np.prod([value(each, lams, thetas) for each in factors], axis=0)
    assert np.ptp(np.log(joint(lams, thetas) / printed)) < 1e-9


def test_the_key():
    for key in versions(FAMILY):
        check(key)
