"""Where Markers starts when some features, the base, are measured anyway."""

import numpy as np
from scipy.linalg import solve_triangular

from vpos.core.arrays import Indices
from vpos.core.contrast import Contrast
from vpos.core.elimination import Block, cholesky
from vpos.core.residual import Residual


class Base:
    """A contrast deflated by all of the base at once, as it would be by one member at a time."""

    def __init__(self, contrast: Contrast, features: Indices) -> None:
        self.overall = Residual(contrast.covariance, features, contrast.most_directions)
        members, varying = self.overall.members, contrast.covariance.scaling.varying
        if len(members) and is_spanned(contrast, len(members), self.overall.is_empty):
            later = features[np.argmax(features == members[-1]) + 1 :]
            members = np.append(members, later[varying[later]])
        upper, _ = cholesky(contrast.within_block(members), np.zeros(len(members)))
        rest = np.setdiff1d(np.arange(len(varying)), features)
        self.given = Block.of(upper, rest, contrast.within_between(rest, members))
        whitened = solve_triangular(upper.T, contrast.means[:, members].T, lower=True).T
        self.means = np.zeros(contrast.means.shape)
        self.means[:, rest] = contrast.means[:, rest] - whitened @ self.given.rows
        self.within = np.maximum(self.given.diagonal(contrast.within), contrast.ridge)
        squares = [
            np.square(whitened[a + 1 :] - mean).sum(axis=1) for a, mean in enumerate(whitened)
        ]
        self.apart = np.concatenate(squares)


def is_spanned(contrast: Contrast, members: int, nothing_left: bool) -> bool:
    """Whether so many independent members leave nothing of a table only because it is short."""
    most = contrast.most_directions
    return members >= most or (nothing_left and contrast.covariance.scaling.varying.sum() > most)
