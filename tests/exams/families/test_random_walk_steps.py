import numpy as np
from scipy import optimize, stats

from coursekit.exams.families.random_walk_steps import FAMILY
from tests.exams.keys import versions


def log_posterior(key, theta):
    """From SciPy's distributions, with data that have the printed summary."""
    inside = (theta > 0) & (theta < (1 if key.model == "binomial" else np.inf))
    t = np.where(inside, theta, 0.5)
    if key.model == "Poisson":
        logs = stats.poisson.logpmf(key.x, key.n * t) + stats.norm.logpdf(t, 0, np.sqrt(key.c / 2))
    elif key.model == "binomial":
        logs = stats.binom.logpmf(key.x, key.n, t) + stats.expon.logpdf(t, 0, 1 / key.c)
    else:
        logs = key.n * stats.norm.logpdf(np.sqrt(key.squares / key.n), 0, t)
        logs += stats.expon.logpdf(t, 0, key.c)
    return np.where(inside, logs, -np.inf)


def accepted_on_a_flat_target(width, steps):
    """Each step's Metropolis probability, averaged over a grid of states."""
    states = width * (np.arange(1000)[:, None] + 0.5) / 1000
    return stats.uniform.pdf(states + steps, 0, width).mean(axis=0) * width


def check_the_flat_target(key):
    nodes, weights = np.polynomial.legendre.leggauss(4)
    steps = key.width * np.arange(-10, 11) / 10
    chances = accepted_on_a_flat_target(key.width, steps)
    assert np.allclose(chances, 1 - abs(steps) / key.width)

    def squared_move(h):
        sizes = h * (nodes + 1) / 2
        return weights @ (sizes**2 * np.interp(sizes, steps, chances)) / 2

    key.prove(divisor=1.5**3 / (1.5**2 / 3 - squared_move(1.5)))
    best = optimize.minimize_scalar(lambda h: -squared_move(h), bounds=(0, key.width))
    key.prove(best_half=best.x, within=1e-4)


def test_the_key():
    for key in versions(FAMILY):
        states, drops = [key.start], []
        for step, u in zip(key.steps, key.uniforms, strict=True):
            old, new = log_posterior(key, states[-1] + np.array([0, step]))
            drops.append(new - old)
            states.append(states[-1] + step * (u < np.exp(new - old)))
        drops, proposals = np.array([drops, states[:-1] + key.steps])[:, key.times - 1]
        assert drops[2] == -np.inf and drops.max() < 0
        key.prove(states=states[1:], drops=drops[:2], proposals=proposals)
        key.prove(origin=states[key.times[1] - 1], chances=np.exp(drops[:2]))
        moved = [each.endswith("accept") for each in key.decisions]
        assert moved == list(np.diff(states) != 0)
        gaps = key.heights - log_posterior(key, np.array([key.start, *proposals[:2]]))
        assert np.ptp(gaps) < 1e-9

        # Each run's acceptance rate and mean squared move, by quadrature over state and step.
        theta = (np.arange(120)[:, None] + 0.5) / (120 if key.model == "binomial" else 40)
        mass, rates, moves = np.exp(log_posterior(key, theta)), [], []
        fine = np.linspace(0, 1 if key.model == "binomial" else 6, 3000)
        heights = np.exp(log_posterior(key, fine))
        for size in key.sizes:
            steps = np.linspace(-1, 1, 240) * min(5 * size, theta.max())
            flows = np.minimum(mass, np.interp(theta + steps, fine, heights))
            chances = flows.sum(axis=0) / mass.sum()
            chances *= stats.norm.pdf(steps, 0, size) * (steps[1] - steps[0])
            rates.append(chances.sum())
            moves.append(chances @ steps**2)
        key.prove(rates=rates, within=0.006)  # 0.005 is the rounding, and the rest is the grids'.
        key.prove(sizes=np.array(key.sorted_sizes)[np.argsort(np.argsort(-np.array(rates)))])
        key.prove(best="ABC"[np.argmax(moves)])
        assert 0.3 < rates[np.argmax(moves)] < 0.5
        check_the_flat_target(key)
