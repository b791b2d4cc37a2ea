"""A 95% interval for the mean of the groups' recall, from a bootstrap of the held-out units."""

import numpy as np
from scipy.special import stdtrit

from vpos.core.arrays import Floats, Indices

TAIL = 0.025
RESAMPLES = 1000
MOST_BUNDLES = 500  # more units than this are resampled in random bundles, which scatter alike
# Across folds, each of two units helps to name the other. So their luck counts twice, which
# doubles the variance of a score at chance, and a bootstrap of the calls cannot see it.
FOLDS_WIDEN = np.sqrt(2)


def accuracy_interval(
    truth: Indices, named: Indices, units: Indices | None = None, *, in_folds: bool = True
) -> tuple[float, float]:
    """The score ± Student's t times its bootstrap error. Without `units`, each row is one.

    `in_folds` is False where none of these rows ever trained, as in a second data set.
    """
    groups, right = np.unique(truth, return_inverse=True)[1], np.equal(truth, named)
    rows = np.arange(len(groups))
    units = rows if units is None else np.unique(units, return_inverse=True)[1]
    if not units.any():
        return 0.0, 1.0
    sizes = np.bincount(groups)
    shares = 1 / (len(sizes) * sizes[groups])  # each row's part in the score
    score = float(np.mean(np.bincount(groups, right) / sizes))

    freedom = max(_effective_count(units, shares) - 1, 1)
    error = _resampled_scores(groups, right, units).std() * np.sqrt(1 + 1 / freedom)
    margin = stdtrit(freedom, 1 - TAIL) * error

    # A few trials that all agree show no scatter, so the exact binomial margin of a perfect score
    # is the least. A unit of one group can be right by one toss, and so is one trial.
    a_group = np.empty(units.max() + 1, np.intp)
    a_group[units] = groups
    is_mixed = np.bincount(units, groups != a_group[units]) > 0
    trials = np.where(is_mixed[units], len(a_group) + rows, units)
    least = 1 - TAIL ** (1 / _effective_count(trials, shares))

    widen = FOLDS_WIDEN if in_folds else 1
    below, above = widen * max(margin, least * score), widen * max(margin, least * (1 - score))
    return float(max(score - below, 0)), float(min(score + above, 1))


def _effective_count(units: Indices, shares: Floats) -> float:
    """Kish's: so many units of equal weight would give as steady a mean."""
    return float(1 / np.square(np.bincount(units, shares)).sum())


def _resampled_scores(groups: Indices, right: Floats, units: Indices) -> Floats:
    """Each is the mean over the groups that its resample has."""
    rng, count = np.random.default_rng(0), units.max() + 1
    bundles, width = min(count, MOST_BUNDLES), groups.max() + 1
    cells = (rng.permutation(count) % bundles)[units] * width + groups
    drawn = rng.multinomial(bundles, np.full(bundles, 1 / bundles), RESAMPLES).astype(np.float64)
    hits, sizes = (
        drawn @ np.bincount(cells, weights, bundles * width).reshape(bundles, width)
        for weights in (right, None)
    )
    return (hits / np.maximum(sizes, 1)).sum(axis=1) / np.count_nonzero(sizes, axis=1)
