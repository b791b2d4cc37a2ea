"""Laplacian Score (He et al.): the features that differ least between neighbouring samples."""

import numpy as np

from vpos.core.arrays import Indices
from vpos.core.covariance import Covariance
from vpos.methods.graph import affinity, rows_of
from vpos.methods.interface import Task

NEIGHBOURS = (3, 5, 10, 15, 20)


def laplacian(covariance: Covariance, task: Task) -> Indices:
    W = affinity(covariance, int(task.tuning))
    degrees = W.sum(axis=1)
    smoothness = []  # f'Wf / f'Gf, which is one minus the score
    for block in rows_of(covariance).blocks(1):
        block -= degrees @ block / degrees.sum()
        spread = degrees @ block**2
        smoothness.append(np.einsum("ij,ij->j", block, W @ block) / np.where(spread, spread, 1))
    return task.ranked(np.concatenate(smoothness))
