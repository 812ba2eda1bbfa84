import re
from itertools import product

import numpy as np
from scipy import linalg

from coursekit.exams.families.spectral_gap import FAMILY
from tests.exams.keys import versions

SETS = np.array(list(product([0, 1], repeat=3)))


def distances(P, shares, t):
    """From each start, the largest error in the probability of a set."""
    return np.abs((np.linalg.matrix_power(P, t) - shares) @ SETS.T).max(axis=1)


def worst_tau(P, shares):
    """The largest ratio of long-run variance to variance, from the fundamental matrix."""
    centred = (np.eye(3) - shares)[:, :2]
    fundamental = np.linalg.inv(np.eye(3) - P + shares)
    weighted = centred.T * shares
    return linalg.eigh(weighted @ (2 * fundamental - np.eye(3)) @ centred, weighted @ centred)[0][
        -1
    ]


def test_the_key():
    for key in versions(FAMILY):
        P = np.array(re.findall(r"-?[\d.]+", key.matrix), float).reshape(3, 3)
        shares = np.linalg.matrix_power(P, 1000)[0]
        assert P.min() >= 0 and np.allclose(P.sum(axis=1), 1)
        assert np.allclose(shares[:, None] * P, shares * P.T)
        lazy = np.mean([np.eye(3), P], axis=0)
        values, lazy_values = (np.sort(np.linalg.eigvals(x).real)[1::-1] for x in (P, lazy))
        gap, lazy_gap = 1 - np.abs(values).max(), 1 - np.abs(lazy_values).max()
        key.prove(shares=shares, determinant=np.linalg.det(P), values=values, gap=gap)
        key.prove(other_gap=1 - np.abs(values).min())
        distance = distances(P, shares, 2)[key.start - 1]
        key.prove(distance=distance, doubled=np.abs((P @ P)[key.start - 1] - shares).sum())

        bounds = np.outer(np.sqrt(1 / shares - 1) / 2, (1 - gap) ** np.arange(200))
        times = np.argmax(bounds < key.level, axis=1)
        key.prove(time=times.max(), best_time=times.min())
        assert np.allclose(shares[times == key.time], shares.min())
        assert np.all(distances(P, shares, key.time) <= bounds[:, key.time] + 1e-12)

        key.prove(lazy_values=lazy_values, lazy_gap=lazy_gap)
        key.prove(speed="faster" if lazy_gap > gap else "more slowly")
        key.prove(tau=worst_tau(P, shares), lazy_tau=worst_tau(lazy, shares))
        assert key.tau < key.lazy_tau and abs(lazy_gap - gap) > 0.04
