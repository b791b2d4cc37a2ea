"""Principal Variable Selection (Skogholt et al.), from moments."""

import numpy as np

from vpos.core.arrays import Floats, Indices
from vpos.core.covariance import Covariance
from vpos.core.elimination import Elimination, greedy
from vpos.methods.interface import Task


def pvs(covariance: Covariance, task: Task) -> Indices:
    """Pick the residual column e with the largest |T'e|^2 / |e|^2, T being the PCA scores.

    T'X is proportional to (V Lambda)'. Projecting out a pick whose factor row is f takes V'f f'
    from it, so the rows of X are never needed.
    """
    spectrum = covariance.spectrum(task.d)
    vectors = spectrum.vectors
    overlaps = vectors * spectrum.values

    def score(state: Elimination) -> Floats:
        nonlocal overlaps
        for newest in state.factor[-1:]:
            overlaps -= np.outer(newest, newest @ vectors)
        return np.einsum("ij,ij->i", overlaps, overlaps) / np.where(state.alive, state.left, np.inf)

    return greedy(covariance, score, task.k, task.include, task.allowed)
