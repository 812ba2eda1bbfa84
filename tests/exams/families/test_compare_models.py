import warnings

import numpy as np
from scipy import special, stats

import coursekit as ck
from coursekit.exams.families.compare_models import FAMILY
from tests.exams.keys import versions


def criterion(key):
    """The library's fit and penalty. The draws are column numbers, whose mean is column 4."""
    columns = dict(zip([0, 1, 2, 13, 4], key.printed.T, strict=True))
    draws = {"t": np.array([[0.0, 1, 2, 13]])}
    if key.criterion == "DIC":
        result = ck.dic(draws, lambda t: columns[round(float(t))])
        return result["mean_deviance"].to_numpy(), result["pD"].to_numpy()
    with warnings.catch_warnings(action="ignore"):  # It warns of a large penalty.
        result = ck.waic(draws, lambda t: columns[round(float(t))])
    return result["WAIC"] - 2 * result["pWAIC"], 2 * result["pWAIC"] * 4 / 3  # It divides by 4.


def test_the_key():
    for key in versions(FAMILY):
        fit, penalty = criterion(key)
        key.prove(score=fit + penalty, subtracted=fit - penalty)

        # A prior on four points that makes them equally likely given all the data.
        logs = key.printed[:, :4]
        others = np.delete(logs, key.i - 1, axis=0).sum(axis=0)
        refitted = special.softmax(-logs.sum(axis=0) + others)
        likelihood = np.exp(logs[key.i - 1])
        key.prove(loo=np.log(refitted @ likelihood), unweighted=np.log(likelihood.mean()))

        differences = key.sd * stats.zscore(np.arange(key.n), ddof=1)
        differences += (key.totals[0] - key.totals[1]) / key.n
        error = stats.sem(differences)
        key.prove(lead=differences.sum(), se=key.n * error, se_of_mean=error)
        t = stats.ttest_1samp(differences, 0).statistic
        key.prove(winner="model A" if t > 2 else "model B" if t < -2 else "neither model")

        grid = np.linspace(-15, 10, 501)
        mass = special.softmax(stats.norm.logpdf(grid, key.m, np.sqrt(key.v)))
        key.prove(limit=np.log(np.average(np.exp(grid), weights=mass / np.exp(grid))))
        key.prove(in_sample=np.log(mass @ np.exp(grid)))
        key.prove(limit=key.in_sample - np.cov(grid, aweights=mass, bias=True))
