import numpy as np
from scipy import linalg, optimize, stats

from coursekit.exams.families.shrinkage import FAMILY
from tests.exams.keys import versions


def moments(key, mu):
    """Each effect's mean and variance given mu, by quadrature of prior times likelihood."""
    y, sizes = key.y[:, None], key.sizes[:, None]
    if key.unit == "trial":
        grid = np.linspace(-40, 60, 1001)
        mass = stats.norm.pdf(grid, mu, key.spread) * stats.norm.pdf(y, grid, sizes)
    else:
        grid = np.geomspace(1e-4, 60, 1001)
        mass = grid * stats.gamma.pdf(grid, key.spread * mu, scale=1 / key.spread)
        mass = mass * stats.poisson.pmf(y, grid * sizes)
    mass /= mass.sum(axis=1, keepdims=True)
    return mass @ grid, mass @ grid**2 - (mass @ grid) ** 2


def conditioning(key, form):
    """The condition number of the posterior correlations of m and the 15 effects, given tau."""
    to_effects = np.column_stack([np.ones(15), key.tau * np.eye(15)])  # From m and z.
    precision = to_effects.T @ to_effects / key.error**2 + linalg.block_diag(0, np.eye(15))
    covariance = np.linalg.inv(precision)
    if form == "centred":
        change = np.vstack([np.eye(16)[0], to_effects])
        covariance = change @ covariance @ change.T
    sds = np.sqrt(np.diag(covariance))
    return np.linalg.cond(covariance / np.outer(sds, sds))


def test_the_key():
    for key in versions(FAMILY):
        means, variances = moments(key, key.mu)
        key.prove(means=means, best=means.argmax() + 1, within=1e-5)
        key.prove(swapped=key.mu + key.raw - means, within=1e-5)
        key.prove(given_mu=variances[0], within=1e-5)

        # Two equally likely values give mu its stated mean and standard deviation.
        (low, low_var), (high, high_var) = (moments(key, key.mu + x * key.mu_sd) for x in (-1, 1))
        products = (np.outer(low, low) + np.outer(high, high) + np.diag(low_var + high_var)) / 2
        covariance = products - np.outer(low + high, low + high) / 4
        key.prove(variance=covariance[0, 0], covariance=covariance[0, 1], within=1e-5)
        key.prove(kappa=(high - low) / (2 * key.mu_sd), within=1e-5)
        key.prove(noisiest=np.argmax(high - low) + 1)

        def misfit(tau, key=key):
            sd = np.hypot(tau, key.error)
            return np.log(sd) + (key.scatter / sd) ** 2 / 2

        key.prove(tau=optimize.minimize_scalar(misfit, bounds=(0, 200)).x, within=1e-3)
        key.prove(form=min(["centred", "non-centred"], key=lambda x, k=key: conditioning(k, x)))
