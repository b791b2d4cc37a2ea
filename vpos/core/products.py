"""Blocks of Z' diag(w) Z, by dense products of some rows at a time."""

import numpy as np
from scipy import sparse

from vpos.core.arrays import Floats, Indices
from vpos.core.centred import BLOCK_VALUES, Centred

MANY_ROWS = 1024  # the product of fewer costs little more than adding it up
SPARSE_COST = 16  # of a stored value in a product, in dense values
UNPACKING = 100  # making a value dense costs as much as using it in so many products


def weighted_products(rows: Centred, weights: Floats, first: Indices, second: Indices) -> Floats:
    """Z[:, first]' diag(weights) Z[:, second]. Half the work if `first is second`."""
    count, stored = len(second), rows.X.nnz if sparse.issparse(rows.X) else np.inf
    is_thin = SPARSE_COST * stored * count < rows.shape[0] * len(first) * (UNPACKING + count)
    if is_thin and rows.shape[0] * count <= 16 * BLOCK_VALUES:
        return rows.transposed_times(weights[:, None] * rows.take(second))[first]

    both = first if first is second else np.append(first, second)
    product, size = np.zeros((len(first), count)), max(MANY_ROWS, BLOCK_VALUES // (len(both) or 1))
    for part in rows.slices(0, size):
        raw = rows.raw(0, part)[:, both]
        block = (raw.toarray() if sparse.issparse(raw) else raw) - rows.mean[both]
        if rows.scale is not None:
            block /= rows.scale[both]
        block *= np.sqrt(weights[part, None])
        product += block[:, : len(first)].T @ block[:, len(both) - count :]
    return product
