"""Naming samples from another platform, where each feature has another gain."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import linalg
from scipy.special import softmax

from vpos.core.arrays import Floats, Indices
from vpos.core.centred import Centred
from vpos.core.contrast import Contrast
from vpos.core.covariance import covariance_of
from vpos.core.discriminant import BLOCK_ROWS, Discriminant
from vpos.core.group_sums import Design
from vpos.core.scaling import Scaling

RIDGE = 0.3  # times the mean spread within groups
PRIOR_SAMPLES = 30  # what a group's mean in the first set counts for
ROUNDS = 10


def aligned_distances(
    first: NDArray[Any], groups: Indices, second: NDArray[Any]
) -> tuple[Floats, Indices, Floats]:
    """The squared distances of the second set's rows to each group; those groups' numbers; and
    each row of the first set's squared distance to its nearest group.

    Both sets hold the panel's features alone. Each group's mean moves towards the new samples that
    resemble it, which assumes that the two sets have a similar mix of groups.
    """
    design = Design(groups, np.zeros_like(groups), int(groups.max()) + 1, 1)
    covariance = covariance_of(first, scale=True)
    contrast = Contrast.of(covariance, design)
    within = contrast.within_block(np.arange(first.shape[1]))
    within[np.diag_indices_from(within)] += RIDGE * (contrast.ridge or 1) - contrast.ridge
    factor = linalg.cho_factor(within)
    known = (first - covariance.scaling.mean) / covariance.scaling.scale
    usual = Discriminant(contrast.groups, contrast.means, within.copy()).distances(known)

    centred = Centred.of(second)
    rows = Scaling(centred.mean, centred.sums_of_squares / len(second), True).apply(second)
    means = contrast.means
    for _ in range(ROUNDS):
        weights = linalg.cho_solve(factor, means.T)
        halves = np.einsum("ij,ji->i", means, weights) / 2
        sums, counts = PRIOR_SAMPLES * contrast.means, np.full(len(means), float(PRIOR_SAMPLES))
        for block in rows.blocks(0, BLOCK_ROWS):
            # Minus half the squared distance, less a term that all groups have in common.
            shares = softmax(block @ weights - halves, axis=1)
            sums += shares.T @ block
            counts += shares.sum(axis=0)
        means = sums / counts[:, None]

    classifier = Discriminant(contrast.groups, means, within)
    distances = np.empty((len(second), len(means)))
    for part, block in zip(rows.slices(0, BLOCK_ROWS), rows.blocks(0, BLOCK_ROWS), strict=True):
        distances[part] = classifier.distances(block)
    return distances, contrast.groups, usual.min(axis=1)
