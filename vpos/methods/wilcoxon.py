"""Each group's top features by the rank-sum test against all other groups, in turn."""

from itertools import cycle, islice
from weakref import ref

import numpy as np

from vpos.core.arrays import Floats, Indices
from vpos.core.contrast import Contrast
from vpos.core.covariance import Covariance
from vpos.core.group_sums import UNLABELLED
from vpos.core.ties import first_best
from vpos.errors import DataError
from vpos.methods.interface import Task


def wilcoxon(covariance: Covariance, task: Task) -> Indices:
    by_group = covariance.shared.get(("z scores", ref(task.groups)), lambda: z_scores(task.groups))
    picks, allowed = list(task.include), task.allowed.copy()
    count = min(task.k - len(picks), int(allowed.sum()))
    for scores in islice(cycle(by_group), count):
        picks.append(first_best(scores, allowed))
        allowed[picks[-1]] = False
    return np.array(picks, dtype=np.intp)


def z_scores(contrast: Contrast) -> Floats:
    """Groups x features, positive where the group is higher.

    Ties share their mean rank and leave the variance as it is, as in scanpy's default and in
    `scipy.stats.ranksums`. Correcting it would favour genes that few cells express.
    """
    from scipy.stats import rankdata

    rows, design = contrast.plain.rows, contrast.design
    if rows is None or design is None:
        raise DataError(
            "The Wilcoxon test ranks all samples at once, so it cannot read a file block by "
            "block. Use markers or anova."
        )
    known = design.groups != UNLABELLED
    members = (design.groups[known] == contrast.groups[:, None]).astype(np.float64)
    n, sizes, parts = known.sum(), members.sum(axis=1), []
    for block in rows.blocks(1):
        ranks = rankdata(np.ascontiguousarray(block[known].T), axis=1).T - (n + 1) / 2
        parts.append(members @ ranks)
    return np.hstack(parts) / np.sqrt(sizes * (n - sizes) * (n + 1) / 12)[:, None]
