import numpy as np
from scipy import optimize, special, stats

from coursekit.exams.families.importance_sampling import FAMILY
from tests.exams.keys import versions


def log_densities(key, rate, x):
    """The normalised target and proposal."""
    if key.kind == "gamma":
        target = stats.gamma.logpdf(x, key.a + 1, scale=1 / key.b)
        return target, stats.expon.logpdf(x, scale=1 / rate)
    if key.kind == "normal":
        target = stats.norm.logpdf(x, key.a / 2, (2 * key.b) ** -0.5)
        return target, stats.norm.logpdf(x, 0, (2 * rate) ** -0.5)
    return stats.pareto.logpdf(x, key.b - 1), stats.pareto.logpdf(x, rate - 1)


def growth(rate, key, order=2):
    """How the area under target^order / proposal^(order - 1) changes far out, in logs."""
    x = np.array([1e8, 1e9])
    target, proposal = log_densities(key, rate, x)
    return np.diff(order * target - (order - 1) * proposal + np.log(x))[0]


def test_the_key():
    for key in versions(FAMILY):
        target, proposal = log_densities(key, key.rate, key.x)
        assert key.kind == "normal" or min(key.x) > key.least
        shares = special.softmax(target - proposal)
        key.prove(shares=shares, estimate=np.average(key.x, weights=shares))
        key.prove(without_q=special.softmax(target) @ key.x)
        key.prove(not_normalised=key.estimate * key.total / 4)
        key.prove(ess=4 / (1 + stats.variation(shares) ** 2))
        limit = optimize.brentq(growth, key.least + 0.01, 20, args=(key,))
        key.prove(limit=limit, verdict="finite" if growth(key.rate, key) < 0 else "infinite")
        # Bounded weights have moments of every order.
        key.prove(b=optimize.brentq(growth, key.least + 0.01, 20, args=(key, 1e8)))

        # The worst case on two states: the target is all on the first, which q never proposes.
        def second_moment(q, target, key=key):
            r = target / key.bound + (1 - 1 / key.bound) * np.array([0, 1])
            return np.sum(target**2 / (key.rest * q + key.part * r))

        points = [np.array([p, 1 - p]) for p in np.linspace(0, 1, 6)]
        worst = max(second_moment(q, target) for q in points for target in points[1:])
        key.prove(largest=worst, needed=key.wanted * worst)
