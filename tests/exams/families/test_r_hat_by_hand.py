import re

import numpy as np
from scipy import stats

import coursekit as ck
from coursekit.diagnostics.rhat import classic
from coursekit.exams.families.r_hat_by_hand import FAMILY
from tests.exams.keys import versions


def chains_with(means, variances, n):
    noise = stats.zscore(np.random.default_rng(0).normal(size=(len(means), n)), axis=1, ddof=1)
    return np.asarray(means)[:, None] + np.sqrt(variances)[:, None] * noise


def analysis_of_variance(chains):
    W = np.var(chains, axis=1, ddof=1).mean()
    return W, stats.f_oneway(*chains).statistic * W


def limit(key, count):
    """R-hat squared is linear in 1/n, so two short runs give its limit."""
    means, variances = np.eye(count)[0] * key.distance, np.full(count, key.sd**2)
    short, long = (classic(chains_with(means, variances, n)) for n in (50, 100))
    return np.sqrt(2 * long**2 - short**2)


def test_the_key():
    for key in versions(FAMILY):
        printed = np.array(re.findall(r"\$([\d.]+)\$", key.table), float).reshape(3, 7)
        whole = chains_with(printed[:, 1], printed[:, 2], key.n)
        halves = chains_with(printed[:, 3:5].ravel(), printed[:, 5:].ravel(), key.n // 2)
        joined = halves.reshape(3, -1)
        assert np.allclose(joined.mean(axis=1), printed[:, 1])
        assert np.allclose(joined.var(axis=1, ddof=1), printed[:, 2], rtol=0, atol=0.00501)

        (W, B), (split_W, split_B) = analysis_of_variance(whole), analysis_of_variance(halves)
        R, split_R = ck.rhat(whole, "classic"), ck.rhat(joined, "split")
        key.prove(W=W, B=B, R=R, split_W=split_W, split_B=split_B, split_R=split_R)
        key.prove(low_B=key.n * printed[:, 1].var(), no_n=printed[:, 1].var(ddof=1))
        key.prove(split_double_B=key.n * printed[:, 3:5].var(ddof=1))

        warnings = {(0, 0): "Neither", (0, 1): "Only the split", (1, 1): "Both"}
        assert key.warning.startswith(warnings[R > 1.01, split_R > 1.01])
        away = np.abs(printed[:, 1] - np.median(printed[:, 1])) > np.sqrt(W)
        narrow = printed[:, 2] < W / 5
        drift = abs(np.sum(printed[:, 4] - printed[:, 3])) > 4
        assert [drift, away.any(), narrow.any()] == [
            word in key.finding for word in ("drifting", "different region", "smaller variance")
        ]
        key.prove(odd=key.odd if drift else np.argmax(away | narrow) + 1)

        assert np.isclose(limit(key, 4) ** 2, 1 + key.distance**2 / (4 * key.sd**2))
        assert limit(key, key.least) < 1.1 < limit(key, key.least - 1)
        assert np.isclose(limit(key, key.unsquared - 1) ** 2, 1.1)
        key.proved |= {"least", "unsquared"}
