"""Selectors that score each feature once and take the top k."""

import numpy as np

from vpos.core.arrays import Indices
from vpos.core.covariance import Covariance
from vpos.methods.interface import Task


def pca(covariance: Covariance, task: Task) -> Indices:
    return task.ranked(np.square(covariance.spectrum(task.d).loadings).sum(axis=1))


def variance(covariance: Covariance, task: Task) -> Indices:
    return task.ranked(covariance.scaling.variances)
