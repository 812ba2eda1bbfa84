from types import SimpleNamespace

import numpy as np
from scipy import optimize, stats

from coursekit.exams.families.metropolis_bug import FAMILY
from tests.exams.keys import versions


def programs(key):
    """The printed sampler, and the same with the scheme's correction."""
    printed = [line[4:] for line in key.question.text.split("```")[1].strip("\n").splitlines()]
    repaired, wrong = printed.copy(), printed[key.line - 1]
    repaired[key.line - 1] = wrong.replace(wrong.strip(), key.repair)
    for lines in (printed, repaired):
        names = {"np": np}
        exec("\n".join(lines), names)
        yield names["sample"]


def acceptance(sample, x, y):
    """The uniform number at which the code stops accepting y."""

    def moves(u):
        rng = SimpleNamespace(normal=lambda mean, sd: y - x, random=lambda: u)
        return (sample(x, 1, 1, rng) != [x]) - 0.5

    low, high = 1e-12, 1 - 1e-12
    return moves(low) + 0.5 if moves(low) == moves(high) else optimize.bisect(moves, low, high)


def density(key, x, v):
    if key.target == "normal":
        return stats.norm.pdf(x, key.m, np.sqrt(v))
    return stats.laplace.pdf(x, key.m, v)


def test_the_key():
    seen = set()
    for key in versions(FAMILY):
        printed, repaired = programs(key)
        ratios = density(key, key.proposals, key.v) / density(key, key.x, key.v)
        key.prove(ratios=ratios, changes=np.log(ratios), upside_down=np.minimum(1, 1 / ratios))
        key.prove(chances=np.minimum(1, ratios))
        key.prove(chances=[acceptance(repaired, key.x, y) for y in key.proposals])
        key.prove(accepts=[acceptance(printed, key.x, y) for y in key.proposals])
        assert not np.allclose(key.accepts, key.chances, atol=0.05)

        draws = np.array(printed(key.x, 2000, 3, np.random.default_rng(0)))
        distances = np.abs(draws - key.m)
        if key.bug == "no log":
            assert np.all(np.diff(distances) <= 0) and distances[-1] < abs(key.x - key.m)
        elif key.bug == "inverted":
            assert distances[1000:].min() > 100
        elif key.bug == "divided":
            assert np.all(np.diff(draws) != 0)
        else:
            narrow = density(key, key.proposals, 1 / key.v) / density(key, key.x, 1 / key.v)
            key.prove(accepts=np.minimum(1, narrow))

        # The chain that never updates c, as a matrix whose stationary distribution is solved for.
        grid = key.m + np.arange(-40, 41) / 4
        target = density(key, grid, key.v)
        for start in (key.m, key.start):
            c = density(key, start, key.v)
            moves = np.exp(-((grid - grid[:, None]) ** 2) / 8) * np.minimum(1, target / c)
            balance = (moves - np.diag(moves.sum(axis=1))).T
            balance[0] = 1
            shares = np.linalg.solve(balance, np.eye(len(grid))[0])
            assert np.allclose(shares, np.minimum(target, c) / np.minimum(target, c).sum())
            assert np.allclose(shares, target / target.sum()) == (start == key.m)
        key.prove(flat=grid[np.isclose(shares, shares.max())][[0, -1]])
        key.prove(m=grid[target.argmax()])
        key.prove(line=key.line)  # Changing that line alone gave the correct probabilities above.
        seen.add(key.bug)
    assert len(seen) == 4
