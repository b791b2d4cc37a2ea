"""Ranking by the F statistic of a one-way analysis of variance."""

import numpy as np

from vpos.core.arrays import Floats, Indices
from vpos.core.covariance import Covariance
from vpos.core.group_sums import GroupSums
from vpos.methods.interface import Task

LARGEST_RATIO = 1e10  # features with no spread within groups tie here, whatever the rounding


def anova(covariance: Covariance, task: Task) -> Indices:
    return task.ranked(f_statistics(task.groups.sums))


def f_statistics(sums: GroupSums) -> Floats:
    n, groups = int(sums.sizes.sum()), int(np.count_nonzero(sums.sizes))
    between = sums.sizes @ np.square(sums.means - sums.by_group.sum(axis=0) / n)
    squares = sums.squares.sum(axis=0)
    within = squares - sums.sizes @ np.square(sums.means)
    ratio = between / np.maximum(within, squares / LARGEST_RATIO + np.finfo(np.float64).tiny)
    return np.where(within * LARGEST_RATIO < between, LARGEST_RATIO, ratio) * (
        max(n - groups, 1) / max(groups - 1, 1)
    )
