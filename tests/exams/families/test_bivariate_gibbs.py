import re

import numpy as np

from coursekit.exams.families.bivariate_gibbs import FAMILY
from tests.exams.keys import versions


def value(latex, x=0.0, y=0.0):
    """Evaluate a printed polynomial."""
    text = re.sub(r"\\frac\{(\d+)\}\{(\d+)\}", r"(\1/\2)", latex).replace("xy", "x y")
    return eval(re.sub(r"(?<=[\d)x]) (?=[xy])", "*", text).replace("^", "**"), {"x": x, "y": y})


def moments(key):
    """The target's mean and covariance, from what the paper prints."""
    if key.form == "covariance":
        entries = np.array(re.findall(r"-?\d+", key.shown), float)
        return np.array(key.given, float), entries.reshape(2, 2)
    if key.form == "posterior":
        prior = np.diag(key.given[:2])
        row = np.array([value(key.shown, x=1), value(key.shown, y=1)])
        gain = prior @ row / (row @ prior @ row + 1)
        return gain * key.given[2], prior - np.outer(gain, row @ prior)
    points = np.array(np.meshgrid(*[np.arange(-28, 28, 0.25)] * 2)).reshape(2, -1)
    weights = np.exp(-value(key.quadratic, *points) / 2)
    return np.average(points, axis=1, weights=weights), np.cov(points, aweights=weights, ddof=0)


def check(key):
    mean, cov = moments(key)
    slopes = cov[0, 1] / np.diag(cov)[::-1]
    variances = np.diag(cov) - slopes * cov[0, 1]
    constants = mean - slopes * mean[::-1]
    key.prove(slopes=slopes, variances=variances, ay=constants[1])
    key.prove(precision=np.linalg.inv(cov)[1, 1], marginal=cov[1, 1])
    for t in (0, 1):
        printed = [value(key.mean_x, y=t), value(key.mean_y, x=t)]
        assert np.allclose(printed, constants + slopes * t)
    points = np.random.default_rng(0).normal(size=(2, 8))
    form = np.sum((points.T - mean) @ np.linalg.inv(cov) * (points.T - mean), axis=1)
    assert np.ptp(value(key.quadratic, *points) - form) < 1e-5

    def sweep(start, noise, stale=False):
        state = np.array(start, float)
        for i in range(2):
            state[i] = constants[i] + slopes[i] * (start if stale else state)[1 - i] + noise[i]
        return state

    noise = key.z * np.sqrt(variances)
    key.prove(point=sweep(key.start, noise), stale=sweep(key.start, noise, stale=True))
    key.prove(unrooted=sweep(key.start, key.z * variances))

    # A sweep is a linear map plus noise, so its powers give the autocovariances.
    step = np.column_stack([sweep(unit, [0, 0]) - sweep([0, 0], [0, 0]) for unit in np.eye(2)])
    lags = np.array([(np.linalg.matrix_power(step, k) @ cov)[0, 0] for k in range(60)]) / cov[0, 0]
    rho = abs(cov[0, 1]) / np.sqrt(cov[0, 0] * cov[1, 1])
    key.prove(phi=lags[1], lag=np.argmax(lags < 0.05))
    key.prove(rho=rho, wrong_lag=np.argmax(rho ** np.arange(200) < 0.05))

    shear = np.array([[1, 0], [-float(key.slopes[1]), 1]])
    assert np.allclose(shear @ cov @ shear.T, np.diag([cov[0, 0], variances[1]]), atol=1e-6)
    key.prove(ay=(shear @ mean)[1])


def test_the_key():
    for key in versions(FAMILY):
        check(key)
