import numpy as np
from numpy.linalg import matrix_power

import coursekit as ck
from coursekit.exams.families.metropolis_on_a_graph import FAMILY
from tests.exams.keys import versions


def enumerated(key, accepts):
    """The transition matrix, from every proposal and both of its outcomes."""
    p = np.zeros((4, 4))
    for i in range(4):
        steps = {"line": [-1, 1], "ring": [-1, 1], "complete": [1, 2, 3]}[key.graph]
        for step in steps:
            j = i + step if key.graph == "line" else (i + step) % 4
            chance = accepts(key.w[i], key.w[j]) if j in range(4) else 0
            p[i, j % 4] += chance / len(steps)
            p[i, i] += (1 - chance) / len(steps)
    return p


def long_run(p):
    return matrix_power((p + np.eye(4)) / 2, 4096)[0]


def test_the_key():
    for key in versions(FAMILY):
        p, top = enumerated(key, lambda old, new: min(1, new / old)), key.top - 1
        if key.graph != "complete":
            key.prove(rows=ck.models.Islands(key.w, ring=key.graph == "ring").transition_matrix())
        key.prove(rows=p, stay=p[top, top], pi=long_run(p))

        moves = p * (1 - np.eye(4))
        leave, arrivals = moves.sum(axis=1), long_run(p) @ moves
        key.prove(rate=arrivals.sum(), stay_rate=long_run(p) @ p.diagonal(), flows=arrivals)
        key.prove(plain_rate=leave.mean(), unweighted=leave / leave.sum(), leave=leave)
        key.prove(moves=long_run(moves / leave[:, None]))

        barker = enumerated(key, lambda old, new: new / (old + new))
        key.prove(pi=long_run(barker), barker=barker[top, top], barker_leave=1 - barker[top, top])
        assert np.all(barker.diagonal() > p.diagonal())
