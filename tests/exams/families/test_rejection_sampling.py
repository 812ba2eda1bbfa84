import numpy as np
from scipy import integrate, optimize, stats

from coursekit.exams.families.rejection_sampling import FAMILY
from tests.exams.keys import versions


def log_target(key, x):
    if key.kind == "logarithmic":
        return (key.b - 1) * np.log(x) + key.a * np.log(-np.log(x))
    return key.a * np.log(x) - key.b * x if key.kind == "gamma" else -(x**2) / key.b


def check(key):
    on_unit = key.kind == "logarithmic"
    grid = np.geomspace(1e-3, 300, 8000)
    grid = np.exp(-grid) if on_unit else grid
    law, heights = stats.powerlaw if on_unit else stats.expon, log_target(key, grid)

    def given(rate):
        return {"a": rate} if on_unit else {"scale": 1 / rate}

    def log_ratios(rate):
        return heights - law.logpdf(grid, **given(rate))

    proposal = law(**given(key.rate))
    key.prove(inverted=proposal.ppf(key.u), from_above=proposal.isf(key.u))
    ratios = np.exp(log_ratios(key.rate))
    area = integrate.quad(lambda x: np.exp(log_target(key, x)), 0, 1 if on_unit else np.inf)[0]
    key.prove(c=ratios.max(), area=area, within=6e-5)
    key.prove(peak=grid[ratios.argmax()], within=0.01)
    accepted = abs(np.trapezoid(ratios / key.c * proposal.pdf(grid), grid))
    key.prove(acceptance=accepted, one_over_c=1 / key.c, within=1.5e-3)

    g, q = np.exp(log_target(key, key.x)), proposal.pdf(key.x)
    key.prove(chances=g / q / ratios.max(), within=5e-4)
    key.prove(without_q=g / key.c, without_c=g / q)
    key.prove(decisions=np.where(key.uniforms * key.c * q < g, "accept", "reject"))

    best = optimize.minimize_scalar(lambda rate: log_ratios(rate).max(), bounds=(0.1, 3))
    key.prove(best=best.x, within=2e-3)
    # An unbounded ratio is still rising at the far end of the grid.
    bounded = [log_ratios(x * key.b).argmax() < len(grid) - 1 for x in (0.95, 1, 2)]
    assert bounded == [True, *[key.allowed == r"\lambda > 0"] * 2]
    key.proved.add("b")


def test_the_key():
    for key in versions(FAMILY):
        check(key)
