import numpy as np
from scipy import stats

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


def variance_of_mean(rho, iterations, every):
    """The sum of the covariances of all pairs of kept draws."""
    count = round(iterations / every)
    lags = np.arange(1, 400)
    return (count + 2 * (count - lags) @ rho ** (every * lags)) / count**2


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
        key.prove(origin=states[key.times[1] - 1])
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

        n, k = 1e9, key.k
        plain = variance_of_mean(key.rho, n, 1)
        timed = variance_of_mean(key.rho, k * n * (1 + key.cost) / (k + key.cost), k) / plain
        key.prove(loss=variance_of_mean(key.rho, n, k) / plain, timed=timed)
        key.prove(same_count=variance_of_mean(key.rho, n * k, k) / plain)
        assert key.verdict.startswith("thinning") == (timed < 1)
