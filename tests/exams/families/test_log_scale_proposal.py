import numpy as np
from scipy import integrate, optimize, stats

from coursekit.exams.families.log_scale_proposal import FAMILY
from tests.exams.keys import versions


def law(key, shape):
    if key.law == "Gamma":
        return stats.gamma(shape, scale=1 / key.b)
    return stats.invgamma(shape, scale=key.b)


def proposal(new, old):
    return stats.lognorm.pdf(new, 0.7, scale=old)


def walk(key, q):
    target, states, ratios = law(key, key.a).pdf, [key.start], []
    for new, u in zip(key.proposals, key.uniforms, strict=True):
        old = states[-1]
        ratios.append(min(1, target(new) * q(old, new) / (target(old) * q(new, old))))
        states.append(new if u < ratios[-1] else old)
    return ratios, states[1:]


def test_the_key():
    grid = np.geomspace(1e-4, 1e5, 200)
    for key in versions(FAMILY):
        ratios, states = walk(key, proposal)
        wrong_ratios, wrong_states = walk(key, lambda new, old: 1)
        key.prove(chances=ratios, states=states)
        key.prove(wrong_chances=wrong_ratios, wrong_states=wrong_states)
        steps = np.diff([key.start, *states])
        key.prove(decisions=["accepted" if step else "rejected" for step in steps])
        assert states != wrong_states

        # The faulty chain as a transition matrix, whose stationary distribution is solved for.
        log_target = law(key, key.a).logpdf(grid)
        moves = proposal(grid, grid[:, None]) * np.gradient(grid)
        moves *= np.exp(np.minimum(0, log_target - log_target[:, None]))
        balance = (moves - np.diag(moves.sum(axis=1))).T
        balance[0] = 1
        shares = np.linalg.solve(balance, np.eye(len(grid))[0])
        sign, likely = (1 if key.law == "Gamma" else -1), shares > 1e-6
        terms = np.column_stack([sign * np.log(grid), -(grid**sign), np.ones_like(grid)])
        shape, b, _ = np.linalg.lstsq(terms[likely], np.log(shares[likely]))[0]
        key.prove(wrong_mean=shares @ grid, wrong_a=shape, b=b, within=1e-3)
        target = law(key, key.a).pdf(grid)
        key.prove(mean=integrate.trapezoid(target * grid**2, np.log(grid)), within=1e-4)

        # Draws that repeat in blocks have as many independent values as there are blocks.
        def error(draws, key=key):
            blocks = draws * key.ess / 10_000
            return np.sqrt(blocks * (key.sd / blocks) ** 2)

        needed = optimize.brentq(lambda draws: error(draws) - 0.005, 1, 1e9)
        key.prove(mcse=error(10_000), naive_mcse=error(10_000**2 / key.ess))
        key.prove(needed=needed, within=500.01)  # the key has it to the nearest 1,000
        key.prove(needed_ess=needed * key.ess / 10_000, within=0.01)
