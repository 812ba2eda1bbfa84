import re

import numpy as np
from scipy import linalg, optimize

import coursekit as ck
from coursekit.exams.families.tune_hmc import FAMILY
from coursekit.sampling.warmup.tunable import Point, fixed
from tests.exams.keys import versions


def precision_of(key):
    """The precision matrix of (x, y), from the numbers on the paper."""
    if key.target == "density":
        return np.diag([2 * float(x) for x in re.findall(r"([\d.]+) [xy]", key.exponent)])
    if key.target == "groups":
        design = np.repeat(np.diag(1 / np.array(key.sigmas)), key.sizes, axis=0)
        return design.T @ design
    covariance = np.array(re.findall(r"-?[\d.]+", key.covariance), float).reshape(2, 2)
    turn = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
    return np.linalg.inv(turn @ covariance @ turn.T)


def is_stable(precision, step, masses):
    """Whether the library's leapfrog step, which is linear here, has no growing direction."""

    def evaluate(x):
        return Point(x, None, -x @ precision)

    x, p = np.hsplit(np.eye(4), 2)
    metric = fixed(x, sds=1 / np.sqrt(masses)).metric
    there, p = ck.HMC.leapfrog(evaluate(x), p, step, metric, evaluate)
    return np.abs(np.linalg.eigvals(np.hstack([there.x, p]))).max() < 1 + 1e-7


def flow(sd, time, mass=1):
    """The new position's coefficients on the old position and momentum."""
    return linalg.expm(time * np.array([[0, 1 / mass], [-1 / sd**2, 0]]))[0]


def forgets(sd, mass=1):
    return optimize.brentq(lambda t: flow(sd, t, mass)[0], 0, 3 * sd * mass**0.5)


def test_the_key():
    nodes, weights = np.polynomial.hermite_e.hermegauss(5)
    z, p = (each.ravel() for each in np.meshgrid(nodes, nodes))
    weights = np.outer(weights, weights).ravel()
    for key in versions(FAMILY):
        precision, ones = precision_of(key), np.ones(2)
        variances = np.diag(np.linalg.inv(precision))
        assert abs(precision[0, 1]) < 1e-8
        narrow, wide = np.sort(np.sqrt(variances))
        key.prove(sds=np.sqrt(variances), variances=variances, masses=np.diag(precision))
        for limit, masses in [(key.limit, ones), (2, np.array(key.masses))]:
            assert is_stable(precision, 0.9999 * limit, masses)
            assert not is_stable(precision, 1.0001 * limit, masses)
        key.proved.add("limit")
        key.prove(verdict="stable" if is_stable(precision, key.trial, ones) else "unstable")
        key.prove(wide_limit=2 * wide, variance_limit=2 * variances.min())

        lap, quarter = 4 * forgets(narrow), forgets(wide)
        assert np.allclose(flow(narrow, lap), [1, 0])
        times = key.fraction * key.limit * np.arange(5000)
        key.prove(lap=lap, quarter=quarter, steps=np.searchsorted(times, quarter))
        key.prove(lap_steps=np.searchsorted(times, 4 * quarter))
        new_time = forgets(wide, min(key.masses))
        assert np.isclose(new_time, np.pi / 2)
        key.prove(new_steps=np.searchsorted(key.fraction * 2 * np.arange(99), new_time))

        pair = np.array([wide * z, flow(wide, key.time) @ [wide * z, p]])
        covariance = np.cov(pair, aweights=weights, ddof=0)
        key.prove(rho=covariance[0, 1] / covariance[1, 1])
        assert np.allclose(flow(wide, np.pi * wide), [-1, 0])
