import numpy as np
from scipy import stats

from coursekit.exams.families.regression_centring import FAMILY
from tests.exams.keys import versions


def data(key):
    """Make a data set that has the printed sums."""
    sx, sxx, sy, sxy = key.sums
    x = sx / key.n + stats.zscore(np.arange(key.n)) * np.sqrt(sxx / key.n - (sx / key.n) ** 2)
    y = np.linalg.lstsq(np.array([np.ones(key.n), x]), [sy, sxy])[0]
    assert np.allclose([x.sum(), x @ x, y.sum(), x @ y], key.sums)
    return x, y


def check(key):
    x, y = data(key)

    def log_posterior(alpha, beta, *missing):
        xs, ys = np.append(x, key.missing[: len(missing)]), np.append(y, missing)
        prior = beta**2 / key.v if key.kind == "normal" else 0
        return -(np.sum((ys - alpha - beta * xs) ** 2) / key.sigma2 + prior) / 2

    def moments(f, size):
        """The mean and covariance of a normal log density, by differences, which are exact."""
        units = np.eye(size)
        precision = [[f(*u) + f(*v) - f(*u + v) - f(*0 * u) for u in units] for v in units]
        cov = np.linalg.inv(precision)
        return cov @ [(f(*u) - f(*-u)) / 2 for u in units], cov

    def centred(gamma, beta, *missing):
        return log_posterior(gamma - beta * x.mean(), beta, *missing)

    mean, cov = moments(lambda beta: log_posterior(1.5, beta), 1)
    assert np.allclose(mean, cov * (x @ (y - 1.5)) / key.sigma2)
    key.prove(raw_variance=cov.item())
    mean, cov = moments(lambda alpha: log_posterior(alpha, 1.5), 1)
    assert np.allclose([mean.item(), cov.item()], [np.mean(y - 1.5 * x), key.sigma2 / key.n])

    _, cov = moments(log_posterior, 2)
    rho = cov[0, 1] / np.sqrt(cov[0, 0] * cov[1, 1])
    key.prove(rho=rho, wrong_rho=-rho, direction="lower" if rho < 0 else "higher")

    # With and without the missing responses as unknowns.
    for size in (2, 4):
        mean, cov = moments(centred, size)
        assert abs(cov[0, 1]) < 1e-8
        key.prove(gamma=[mean[0], cov[0, 0]], beta=[mean[1], cov[1, 1]])
    key.prove(spread=cov[2, 2], covariance=cov[2, 3], line_spread=cov[2, 2] - key.sigma2)

    mean, cov = (each.item() for each in moments(lambda w: centred(*key.state, w), 1))
    key.prove(line=mean, imputed=mean + key.z * cov**0.5, unrooted=mean + key.z * cov)
    mean, _ = moments(lambda w: log_posterior(*key.state, w), 1)
    key.prove(uncentred=mean.item() + key.z * cov**0.5)


def test_the_key():
    for key in versions(FAMILY):
        check(key)
