import re

import numpy as np

import coursekit as ck
from coursekit.exams.families.read_the_traces import FAMILY
from tests.exams.keys import versions

REMEDIES = {"starts": "discard", "small": "increase", "large": "reduce", "modes": "cross"}


def seen_in(run):
    """The last word of each description that the picture supports."""
    moves, settled = np.abs(np.diff(run)), run[:, 150:]
    ordered = np.sort(run[:, -300:].ravel())[30:-30]  # a lone outlier is not a mode
    signs = {
        "starts": np.ptp(run[:, 0]) > 5 * np.ptp(settled),
        "small": moves.max() < np.ptp(settled) / 4 and np.mean(moves > 0) > 0.9,
        "large": np.mean(moves == 0) > 0.9,
        "modes": np.diff(ordered).max() > np.ptp(ordered) / 4 and 0.3 < np.mean(moves > 0) < 0.7,
    }
    return [word for word, seen in signs.items() if seen] or ["fault"]


def described_by(rate, r_hat, size):
    """The same word, from a row of the table alone."""
    if not 0.1 < rate < 0.9:
        return "small" if rate > 0.5 else "large"
    if r_hat < 1.01 and size > 400:
        return "fault"
    assert not 1.3 < r_hat < 3
    return "modes" if r_hat > 3 else "starts"


def test_the_key():
    for key in versions(FAMILY, 12):
        words = [each.split()[-1] for each in key.diagnoses]
        assert [seen_in(run) for run in key.runs] == [[word] for word in words]
        rows = np.array(re.findall(r"\$([\d.]+)\$", key.table), float).reshape(4, 4)[:, 1:]
        found = [words.index(described_by(*row)) for row in rows]
        key.prove(matches=["ABCD"[i] for i in found])
        for (_, r_hat, _), i in zip(rows, found, strict=True):
            halves = key.runs[i, :, 1:].reshape(8, -1)
            assert abs(ck.rhat(halves, "classic") - r_hat) < 0.00051
        for remedy in key.remedies:
            assert REMEDIES[words["ABCD".index(remedy[0])]] in remedy
        key.proved |= {"diagnoses", "remedies"}

        errors = key.start * np.cumprod(np.full(2000, key.phi))
        biases = np.convolve(errors, np.ones(key.n) / key.n, "valid")
        key.prove(bias=biases[0], discard=np.argmax(biases < 0.01))
        key.prove(single=np.argmax(errors < 0.01) + 1)
