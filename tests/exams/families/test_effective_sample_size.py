import numpy as np

from coursekit.exams.families.effective_sample_size import FAMILY
from tests.exams.keys import versions


def chain(key):
    """A chain on four states, and a function of it with the autocorrelations on the paper."""
    slow, fast = (np.array([[1 + r, 1 - r], [1 - r, 1 + r]]) / 2 for r in (key.a, key.b))
    P = np.kron(slow, fast)
    h = np.add.outer(key.w**0.5 * np.array([1, -1]), key.rest**0.5 * np.array([1, -1])).ravel()
    printed = key.question.text.split(r"\rho_k = ")[1].split(r"\qquad")[0]
    for k in (1, 2, 3):
        rho = eval(printed.replace(r"\times", "*").replace("^k", f"**{k}"))
        assert np.isclose(h @ np.linalg.matrix_power(P, k) @ h / 4, rho)
    return P, key.sd * h


def long_run_variance(P, h):
    """N times the variance of a mean, from the solution of Poisson's equation."""
    g = np.linalg.solve(np.eye(4) - P + 1 / 4, h)
    return np.mean(g**2 - (P @ g) ** 2)


def test_the_key():
    for key in versions(FAMILY):
        P, h = chain(key)
        variance, plain = long_run_variance(P, h), h.var()
        tau = variance / plain
        key.prove(tau=tau, ess=plain / (variance / key.N), mcse=np.sqrt(variance / key.N))
        key.prove(needed=variance / key.goal**2, needed_ess=plain / key.goal**2)
        key.prove(naive_mcse=np.sqrt(plain / key.N), one_sided=(tau + 1) / 2)
        key.prove(unsquared=np.sqrt(key.N * variance) / key.goal)
        key.prove(from_zero=tau + 2 * (key.w + key.rest * (key.b != 0)))

        weights = np.zeros(key.N)
        weights[: key.N // 10], weights[key.N // 2 :] = 10 / key.N, -2 / key.N
        z, naive = (key.first - key.last) / np.sqrt(np.array([variance, plain]) * sum(weights**2))
        key.prove(z=z, naive_z=naive, verdict="is evidence" if abs(z) > 1.96 else "is no evidence")
        assert not 1.8 < abs(z) < 2.3

        kept = key.N / key.m
        thinned = kept * plain / long_run_variance(np.linalg.matrix_power(P, key.m), h)
        prices = [(key.N + key.N * key.cost) / key.ess, (key.N + kept * key.cost) / thinned]
        key.prove(thin_ess=thinned, same_tau_ess=kept / tau, prices=prices)
        key.prove(better=["Keeping every draw", "Thinning"][np.argmin(prices)])
