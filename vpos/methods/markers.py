"""The paper's loop, applied to what separates the groups."""

import numpy as np

from vpos.core.arrays import Indices
from vpos.core.covariance import Covariance
from vpos.core.separation import separate
from vpos.methods.interface import Task

NARROW = 2048  # features, all of whose products a contrast can keep


def markers(covariance: Covariance, task: Task) -> Indices:
    if (width := len(task.allowed)) <= min(NARROW, 8 * task.k):
        task.groups.rows(np.arange(width))  # one product, which is kept, in place of one a pick
    weight = task.settings.structure
    found = separate(task.groups, task.k, task.include, task.allowed, weight, task.base)
    return np.array(found.picks, dtype=np.intp)
