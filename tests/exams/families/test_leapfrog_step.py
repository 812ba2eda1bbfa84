import re

import numpy as np

import coursekit as ck
from coursekit.exams.families.leapfrog_step import FAMILY
from coursekit.exams.template import fill
from coursekit.sampling.warmup.tunable import Point, fixed
from tests.exams.keys import versions


def printed(formula, key):
    """A formula in LaTeX, as a function of the position."""
    code = fill(formula, key.question.values).replace(r"e^\theta", "exp(x)")
    for old, new in [(r"\theta", "x"), ("\\", ""), ("^", "**"), ("{", "("), ("}", ")")]:
        code = code.replace(old, new)
    code = re.sub(r"(\d) ?(?=[xl(])", r"\1*", code)
    return lambda x: eval(code, {"x": x, "exp": np.exp, "log": np.log})


def derivative(f, x):
    return (f(x + 1e-4) - f(x - 1e-4)) / 2e-4


def check(key):
    density, (x, p), step = printed(key.density, key), key.start, key.step
    metric = fixed(np.zeros((1, 1))).metric

    def U(x):
        return -np.log(density(x))

    def evaluate(x):
        return Point(x, -U(x[:, 0]), -derivative(U, x))

    def leap(x, p):
        here, momentum = evaluate(np.array([[x]])), np.array([[p]])
        there, after = ck.HMC.leapfrog(here, momentum, step, metric, evaluate)
        rise = ck.HMC.energy(there, after, metric) - ck.HMC.energy(here, momentum, metric)
        return there.x.item(), after.item(), rise.item()

    assert np.isclose(printed(key.U, key)(x), U(x))
    assert np.isclose(printed(key.dU, key)(x), derivative(U, x))
    key.proved.add("twice_a")  # it is part of that formula
    assert np.isclose(printed(key.ddU, key)(x), derivative(printed(key.dU, key), x))

    new_x, new_p, rise = leap(x, p)
    accepted = np.log(key.u) < -rise
    key.prove(end=[new_x, new_p], rise=rise, alpha=np.exp(-rise), next=new_x if accepted else x)
    key.prove(decision="accepted" if accepted else "rejected")
    key.prove(no_kinetic=min(1, density(new_x) / density(x)))
    key.prove(unfinished=[new_x, (new_x - x) / step], stale=[new_x, 2 * (new_x - x) / step - p])
    *back, fall = leap(new_x, -new_p)
    key.prove(back=back)
    assert fall < 0

    def other(x, p):
        share = 0.5 if "frac" in key.other else "U'" in key.other
        push = step * derivative(U, x)
        return np.array([x + step * (p - share * push), p - push])

    def jacobian(x):
        return np.array([derivative(lambda y: other(y, p), x), other(x, 1) - other(x, 0)]).T

    key.prove(entries=jacobian(x), determinant=np.linalg.det(jacobian(x)), within=1e-5)
    kept = [abs(np.linalg.det(jacobian(y)) - 1) < 1e-3 for y in (x, -0.3, 1.7)]
    assert kept == [key.area == "preserves area"] * 3


def test_the_key():
    for key in versions(FAMILY):
        check(key)
