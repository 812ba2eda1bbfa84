import numpy as np
from scipy import stats

from coursekit.exams.families.clipped_proposal import FAMILY
from tests.exams.keys import versions


def check(key):
    bounded = key.variant == "interval"
    target = stats.beta(key.a + 1, key.b + 1) if bounded else stats.gamma(key.a + 1, 0, 1 / key.b)
    step = stats.laplace(0, key.s) if key.variant == "laplace" else stats.uniform(-key.s, 2 * key.s)
    top = 1 if bounded else np.inf
    # A target on the negative numbers is checked through its mirror image.
    sign = -1 if r"\theta < 0" in key.question.text else 1
    points, jump = sign * np.array(key.points), sign * key.jump

    def inside(x):
        return step.cdf(top - x) - step.cdf(-x)

    def proposal(new, old):
        return step.pdf(new - old) / inside(old)

    def walk(q):
        states, chances = [points[0]], []
        for new, u in zip(points[1:], key.uniforms, strict=True):
            old = states[-1]
            chances.append(min(1, target.pdf(new) * q(old, new) / target.pdf(old) / q(new, old)))
            states.append(new if u < chances[-1] else old)
        return chances, sign * np.array(states[1:])

    chances, states = walk(proposal)
    key.prove(inside=inside(points), outside=step.cdf(-points) + step.sf(top - points))
    key.prove(chances=chances, states=states, omitted=walk(lambda new, old: 1)[0])
    key.prove(inverted=walk(lambda new, old: proposal(old, new))[0])

    # The faulty chain on cells, whose stationary distribution is solved for.
    edges = np.linspace(0, 1 if bounded else 12, 121)
    grid = (edges[1:] + edges[:-1]) / 2
    moves = np.diff(step.cdf(edges - grid[:, None])) / inside(grid)[:, None]
    density = target.pdf(grid)
    moves *= np.minimum(1, density / density[:, None])
    balance = (moves - np.diag(moves.sum(axis=1))).T
    balance[0] = 1
    shares = np.linalg.solve(balance, np.eye(len(grid))[0])
    claimed = density * inside(grid)
    assert np.allclose(shares, claimed / claimed.sum())
    shift = sign * (shares @ grid - np.average(grid, weights=density))
    key.prove(bias="above" if shift > 0 else "below")

    # The reflected proposal's density, from the share of evenly spread steps that land nearby.
    def reflect(w):
        return np.where(w > top, 2 - w, abs(w))

    start = points[0]
    end = float(reflect(start + jump))
    assert not 0 < start + jump < top and step.pdf(jump) > 0
    steps = step.ppf((np.arange(20_000) + 0.5) / 20_000)
    out, back = (
        np.sum(abs(reflect(old + steps) - new) < 0.009) for old, new in [(start, end), (end, start)]
    )
    assert abs(out - back) <= 2 < out / 20, "each of two branches can miscount by one"
    bounce = target.pdf(end) / target.pdf(start)
    key.prove(reflected=sign * end, bounce=bounce)
    key.prove(corrected_bounce=min(1, bounce * proposal(start, end) / proposal(end, start)))


def test_the_key():
    seen = set()
    for key in versions(FAMILY):
        check(key)
        seen.add((key.variant == "interval", key.bias))
    assert len(seen) == 4
