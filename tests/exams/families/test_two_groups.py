import numpy as np
from scipy import stats

from coursekit.exams.families.two_groups import FAMILY
from tests.exams.keys import versions

IN_A, SECOND, ONES = np.array([1, 0, 1, 0]), np.array([0, 0, 1, 1]), np.ones(4)


def first_effect(key, columns, counts=None, prior=None):
    """Regress on a row for each person. `prior` is the mean and sd of the last effect."""
    counts = key.counts.ravel() if counts is None else counts
    design = np.repeat(np.column_stack(columns), counts, axis=0) / key.sigma
    precision, pull = design.T @ design, design.T @ np.repeat(key.means.ravel(), counts) / key.sigma
    if prior:
        precision[-1, -1] += prior[1] ** -2.0
        pull[-1] += prior[0] / prior[1] ** 2
    covariance = np.linalg.inv(precision)
    return stats.norm((covariance @ pull)[0], np.sqrt(covariance[0, 0]))


def test_the_key():
    for key in versions(FAMILY):
        crude = first_effect(key, [IN_A, ONES])
        key.prove(crude=crude.mean(), crude_sd=crude.std())
        key.prove(chance=crude.sf(key.threshold), other_tail=crude.cdf(key.threshold))
        assert f"{max(key.chance, key.other_tail):.3f}" in key.phi
        key.prove(plain=first_effect(key, [IN_A, ONES], counts=1).mean())
        key.prove(added_sds=sum(first_effect(key, [x]).std() for x in (IN_A, 1 - IN_A)))

        adjusted = first_effect(key, [IN_A, ONES, SECOND])
        key.prove(adjusted=adjusted.mean(), sd=adjusted.std(), within=0.00501)
        with_trait = 0.1 + 0.3 * SECOND + key.excess * IN_A
        critic = first_effect(key, [IN_A, ONES, SECOND, with_trait], prior=(key.effect, key.doubt))
        key.prove(corrected=critic.mean(), corrected_sd=critic.std(), within=0.00501)
        wide = (key.effect, key.doubt / np.sqrt(key.excess))
        unsquared = first_effect(key, [IN_A, ONES, SECOND, with_trait], prior=wide)
        key.prove(unsquared_sd=unsquared.std(), within=0.00501)
        key.prove(report="2" if "affects both" in key.story else "1")
