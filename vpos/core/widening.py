"""A covariance with a few more features than one that is known, as when a pin overrules a filter.

Only the new features are multiplied out, and the known components start the search for the new.
"""

import numpy as np

from vpos.core.arrays import Floats, Indices, Matrix
from vpos.core.centred import Centred
from vpos.core.covariance import Covariance, Tall, Wide
from vpos.core.scaling import Scaling


def widened(known: Tall | Wide, X: Matrix, rows: Indices | None, new: Indices) -> Covariance:
    """`covariance_of` X[rows], given that of all its columns but the `new` ones."""
    added = Centred.of(X[:, new], rows)
    places = new - np.arange(len(new))
    scaling = Scaling(
        np.insert(known.scaling.mean, places, added.mean),
        np.insert(known.scaling.variances, places, added.sums_of_squares / known.n),
        known.scaling.standardise,
    )
    Z, divisor = scaling.apply(X, rows), max(known.n - 1, 1)
    result: Covariance
    if isinstance(known, Tall):
        result = Tall(known.n, _bordered(known.matrix, Z, new), scaling, Z, is_ready=True)
        seeds = (np.arange(X.shape[1])[:, None] == new).astype(np.float64)
        result.head_start = lambda: (np.insert(known.eigenvectors, places, 0, axis=0), seeds)
    else:
        seeds = Z.take(new)
        squares = np.insert(known.rows.sums_of_squares, places, np.square(seeds).sum(axis=0))
        vars(Z)["sums_of_squares"] = squares
        result = Wide(Z, scaling)
        result.gram = known.gram + seeds @ seeds.T / divisor
        result.head_start = lambda: (known.eigenvectors, seeds)
    return result


def widened_held_out(
    known: Tall, scaling: Scaling, X: Matrix, rows: Indices | None, new: Indices
) -> Covariance:
    """`held_out` X[rows], given that of all its columns but the `new` ones."""
    matrix = _bordered(known.matrix, scaling.apply(X, rows), new)
    return Tall(known.n, matrix, scaling, None, is_ready=True)


def _bordered(known: Floats, Z: Centred, new: Indices) -> Floats:
    n, width = Z.shape
    old, matrix = np.delete(np.arange(width), new), np.empty((width, width))
    # Runs of columns copy several times faster than single ones.
    for shift, (start, stop) in enumerate(zip([0, *(new + 1)], [*new, width], strict=True)):
        matrix[old, start:stop] = known[:, start - shift : stop - shift]
    border = Z.transposed_times(Z.take(new)) / max(n - 1, 1)
    border[new] = (border[new] + border[new].T) / 2
    matrix[:, new], matrix[new] = border, border.T
    return matrix
