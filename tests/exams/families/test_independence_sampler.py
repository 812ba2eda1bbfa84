import numpy as np
from scipy import integrate, stats

import coursekit as ck
from coursekit.exams.families.independence_sampler import FAMILY
from tests.exams.keys import versions


def law(key, parameter, shape=1):
    if key.model == "gamma":
        return stats.gamma(shape, scale=1 / parameter)
    return stats.norm(0, parameter**-0.5) if key.model == "normal" else stats.pareto(parameter)


def walk(key, target, log_hastings):
    states, chances = [key.start], []
    for new, u in zip(key.proposals, key.uniforms, strict=True):
        old = states[-1]
        hastings = np.exp(log_hastings(np.array([[old]]), np.array([[new]]))).item()
        chances.append(min(1, target.pdf(new) / target.pdf(old) * hastings))
        states.append(new if u < chances[-1] else old)
    return states[1:], chances


def printed(shape, x):
    """The value of a printed formula, such as x e^{-2 x}."""
    for latex, python in [("^", "**"), ("{", "("), ("}", ")"), (" ", "*")]:
        shape = shape.replace(latex, python)
    return eval(shape, {"x": x, "e": np.e})


def test_the_key():
    for key in versions(FAMILY):
        target, proposals = law(key, key.a, 2), {"A": law(key, key.b[0]), "B": law(key, key.b[1])}
        states, chances = walk(key, target, ck.proposals.Independence(proposals["A"]).log_hastings)
        plain_states, plain_chances = walk(key, target, lambda old, new: 0)
        key.prove(states=states, chances=chances)
        key.prove(plain_states=plain_states, plain_chances=plain_chances)

        key.prove(heights=printed(key.shape, np.array([key.start, *key.proposals])))

        x = np.array([1.5, 2, 3, 5, 8])
        weights = {name: target.pdf(x) / q.pdf(x) for name, q in proposals.items()}
        shapes = [("A", key.shape), (key.good, key.wide_shape), (key.bad, key.narrow_shape)]
        for name, shape in shapes:
            constant = weights[name] / printed(shape, x)
            assert np.allclose(constant, constant[0])
        assert np.all(np.diff(weights[key.good]) < 0) and np.all(np.diff(weights[key.bad]) > 0)

        q = proposals[key.bad]
        wait = target.pdf(key.far) / q.pdf(key.far)
        key.prove(wait=wait, unscaled=printed(key.narrow_shape, key.far))
        y = np.linspace(max(target.support()[0], -8), 8 if key.model == "normal" else 60, 20_001)
        leaves = integrate.simpson(np.minimum(q.pdf(y), target.pdf(y) / wait), x=y)
        assert 0.9 < leaves * wait < 1 + 1e-6  # The bound holds, and is nearly attained.
