"""The samples' nearest-neighbour graph, which Laplacian Score and MCFS share."""

from typing import Any

import numpy as np
from scipy import sparse

from vpos.core.arrays import Indices
from vpos.core.centred import Centred
from vpos.core.covariance import Covariance
from vpos.errors import DataError
from vpos.threads import blas_alone

MOST_NEIGHBOURS = 20


def rows_of(covariance: Covariance) -> Centred:
    if covariance.rows is None:
        raise DataError(
            "Laplacian Score and MCFS compare samples with each other, so they need the whole "
            "table in memory. Choose another method, or use a smaller file."
        )
    return covariance.rows


def points(rows: Centred) -> Any:
    """The prepared rows as one matrix. A sparse one stays uncentred, which moves no distance."""
    if not sparse.issparse(rows.X):
        return rows.take(np.arange(rows.shape[1]))
    X = (rows.X if rows.rows is None else rows.X[rows.rows]).astype(np.float64)
    if rows.scale is not None:
        X.data /= rows.scale[X.indices]
    return X


def affinity(covariance: Covariance, neighbours: int) -> sparse.csr_array:
    """W = (A + A') / 2, where A links each sample to its nearest others."""
    n = covariance.n
    nearest = covariance.shared.get("neighbours", lambda: _nearest(covariance))[:, :neighbours]
    starts = np.arange(n + 1) * nearest.shape[1]
    half = sparse.csr_array((np.full(nearest.size, 0.5), nearest.flatten(), starts), (n, n))
    return half + half.T


def _nearest(covariance: Covariance) -> Indices:
    from vpos.core.scikit import NearestNeighbors

    search = NearestNeighbors(n_neighbors=min(MOST_NEIGHBOURS, covariance.n - 1), algorithm="brute")
    with blas_alone():
        return search.fit(points(rows_of(covariance))).kneighbors(return_distance=False)
