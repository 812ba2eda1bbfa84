import re

import numpy as np

from coursekit.exams.families.gibbs_on_a_table import FAMILY
from tests.exams.keys import versions


def read(table):
    cells = np.array([re.findall(r"\$([\d.]+)\$", x) for x in table.splitlines()[2:]], float)
    return cells / cells.sum(), cells


def kernels(target, scan):
    """The states, and the transition matrices of each update and of an iteration."""
    states = np.argwhere(target > 0)
    x, y = ((states[:, [i]] == states[:, i]) * target[target > 0] for i in (1, 0))
    x, y = (each / each.sum(axis=1, keepdims=True) for each in (x, y))
    iteration = {"x first": x @ y, "y first": y @ x, "random": (x + y) / 2}[scan]
    return (states + 1).tolist(), x, y, iteration


def test_the_key():
    for key in versions(FAMILY):
        target, printed = read(key.table)
        assert np.allclose(target, printed)
        states, x, y, moves = kernels(target, key.scan)
        a, b, shares = states.index([1, key.j]), states.index([2, key.j]), target.ravel()
        assert np.allclose(shares @ moves, shares)
        key.prove(down=x[a, [a, b]], across=y[a, :3], joint=shares[[a, b]], row=target[0])
        key.prove(moves=moves[[a, b], [b, a]], stay=moves[a, a], one_update=x[[a, b], [b, a]])
        flows = shares[[a, b]] * moves[[a, b], [b, a]]
        key.prove(flows=flows, balance="holds" if np.isclose(*flows) else "fails")

        together = np.array(
            [
                [x[i, 3 * (j // 3) + i % 3] * y[i, 3 * (i // 3) + j % 3] for j in range(6)]
                for i in range(6)
            ]
        )
        limit = np.linalg.matrix_power(together, 2**12)[0]
        assert np.allclose(limit, np.outer(target.sum(axis=1), target.sum(axis=0)).ravel())
        key.prove(product=limit[a])

        target, _ = read(key.sparse)
        states, x, y, moves = kernels(target, key.scan)
        start, limit = states.index(key.start), np.linalg.matrix_power(moves, 2**14)
        linked = np.all(limit > 0)
        key.prove(irreducible="Irreducible" if linked else "Not irreducible")
        assert linked or moves[(states.index(key.lone),) * 2] == 1
        counted = target[target > 0] * ((x + y)[start] > 0 if linked else 1)
        key.prove(share=limit[start, start], wrong_share=counted[start] / counted.sum())
