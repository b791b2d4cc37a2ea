"""Markers that a filter on variance drops, because the group that they mark is small."""

import numpy as np

from vpos.core.arrays import Indices, Matrix
from vpos.core.centred import Centred
from vpos.core.group_sums import Design, GroupSums, group_weights

PER_GROUP = 3
FEWEST_SAMPLES = 3
LEAST_GAP = 2.0  # in standard deviations within groups, ridge included
BETTER = 2.0  # times the gap of the group's best marker that the filter kept
CHANCE = 0.01


def group_sums(values: Matrix, design: Design) -> GroupSums:
    """Of some rows' prepared values, with every feature. Those of two blocks of rows add up."""
    return GroupSums.of(Centred(values, None, np.zeros(values.shape[1])), design)


def rescued(sums: GroupSums, kept: Indices) -> Indices:
    """The columns outside `kept` that mark a group far better than any inside it does.

    A feature marks the group where its mean is highest, by its gap to the second highest.
    """
    from scipy.special import stdtr

    present = sums.sizes >= FEWEST_SAMPLES
    if present.sum() < 2:
        return np.empty(0, dtype=np.intp)
    sizes, means = sums.sizes[present], sums.means[present]
    squares = np.maximum(sums.squares[present] - sizes[:, None] * means**2, 0)
    within, every = group_weights(sizes) @ squares, np.arange(means.shape[1])
    second, top = np.argpartition(means, -2, axis=0)[-2:]
    gaps = means[top, every] - means[second, every]
    ridge = max(within[kept].mean(), 1e-9 * np.square(gaps).max(), np.finfo(float).tiny)
    strength = gaps / np.sqrt(within + ridge)

    needed = np.full(len(sizes), LEAST_GAP)
    np.maximum.at(needed, top[kept], BETTER * strength[kept])
    found = np.flatnonzero(strength >= needed[top])
    # A t test of the gap. A small group's own variance may be low by chance, so it has a floor.
    own = np.maximum(squares[top[found], found] / (sizes[top[found]] - 1), within[found])
    errors = np.sqrt(own / sizes[top[found]] + (within[found] + ridge) / sizes[second[found]])
    chance = stdtr(sizes.sum() - len(sizes), -gaps[found] / errors) * means.size
    found = found[chance < CHANCE]
    found = found[np.argsort(-strength[found], kind="stable")]
    best = [found[top[found] == group][:PER_GROUP] for group in range(len(sizes))]
    return np.sort(np.concatenate(best))
