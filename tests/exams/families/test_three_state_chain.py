from itertools import product

import numpy as np
from numpy.linalg import matrix_power

from coursekit.exams.families.three_state_chain import FAMILY
from tests.exams.keys import versions


def two_steps(p, start, end):
    paths = [path for path in product(range(3), repeat=3) if path[::2] == (start - 1, end - 1)]
    return sum(p[a, b] * p[b, c] for a, b, c in paths)


def mean_time_to_first_state(p, start):
    """Sum the probabilities of not having arrived, one step after another."""
    mass, total = np.eye(3)[start], 0
    while mass.sum() > 1e-10:
        total += mass.sum()
        mass = mass @ p * [0, 1, 1]
    return total


def test_the_key():
    seen = set()
    for key in versions(FAMILY):
        p, q = key.first, key.second
        assert np.allclose([p.sum(axis=1), q.sum(axis=1)], 1)
        key.prove(two_steps=two_steps(p, key.i, key.j), backwards=two_steps(p.T, key.i, key.j))
        key.prove(squared=(p * p)[key.i - 1, key.j - 1])
        pi = matrix_power((p + np.eye(3)) / 2, 1024)[0]
        flow = np.diag(pi) @ p
        key.prove(pi=pi, verdict="It does" if np.allclose(flow, flow.T) else "It does not")

        connected = np.all(matrix_power(q + np.eye(3), 2) > 0)
        key.prove(irreducible="Irreducible" if connected else "Not irreducible")
        key.prove(period=np.gcd.reduce([t for t in range(1, 9) if matrix_power(q, t)[0, 0] > 0]))
        late = matrix_power(q, 4096)
        key.prove(limit="one limit" if np.allclose(late, late[0]) else "no common limit")
        if key.kind != "ergodic":
            assert np.isclose(late[key.hub - 1, key.hub - 1], 1)

        back, *hitting = (mean_time_to_first_state(p, start) for start in range(3))
        key.prove(hitting=hitting, back=back, short=back - 1)
        assert np.isclose(back, 1 / pi[0])
        seen |= {key.kind, key.verdict}
    assert len(seen) == 5
