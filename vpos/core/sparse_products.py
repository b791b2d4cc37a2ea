"""Work on a large sparse matrix in bands of rows, on all cores. SciPy's own products use one."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from vpos.core.arrays import Floats, Indices
from vpos.core.krylov import BLOCK
from vpos.threads import on_all_cores

# Both are fixed, so that the order of the sums does not depend on the cores.
BAND_VALUES = 2**20
CACHED_ROWS = 2048  # this many rows of a block of vectors fit in one core's cache
BISECTED = 2**13  # rows at a time, whose last steps then meet only what is cached
FEW_VECTORS = 4  # below this, SciPy is faster with one vector at a time


def times(X: sparse.csr_array, V: Floats) -> Floats:
    """X V."""
    V = np.ascontiguousarray(V)
    return np.vstack(list(on_all_cores(lambda rows: _product(_band(X, rows), V), _bands(X))))


def transposed_times(X: sparse.csr_array, U: Floats) -> Floats:
    """X' U. Rows where U is zero cost nothing."""

    def part(rows: slice) -> Floats:
        band, some = _band(X, rows), U[rows]
        used = np.flatnonzero(some.any(axis=1))
        if 2 * len(used) < len(some):
            band, some = band[used], some[used]
        return _product(_transposed(band), some)

    return sum(on_all_cores(part, _bands(X)), np.zeros((X.shape[1], U.shape[1])))


def column_sums(X: sparse.csr_array, rows: Indices | None, centre: Floats, power: int) -> Floats:
    """The sum of (X[rows] - centre) ** power down each column."""
    counts = np.ones(X.shape[0]) if rows is None else np.bincount(rows, minlength=X.shape[0]) * 1.0

    def part(some: slice) -> Floats:
        band = _transposed(_band(X, some))
        band.data = band.data - centre.take(band.indices)
        band.data **= power
        stored = band @ counts[some]
        band.data[:] = 1
        return stored + (counts[some].sum() - band @ counts[some]) * (-centre) ** power

    if rows is not None and 4 * len(rows) < X.shape[0]:
        return column_sums(X[rows], None, centre, power)
    return sum(on_all_cores(part, _bands(X)), np.zeros(X.shape[1]))


def columns(X: sparse.csr_array, wanted: Indices) -> NDArray[Any]:
    """X[:, wanted], dense. A few are found by bisecting each row, and not by reading all of X."""
    if 50 * len(wanted) * X.shape[0] >= X.nnz or not X.has_canonical_format:
        return X[:, wanted].toarray()
    step = max(1, BISECTED // max(len(wanted), 1))
    pieces = (X.indptr[start : start + step + 1] for start in range(0, X.shape[0], step))
    return np.vstack(list(on_all_cores(partial(_bisected, X, wanted), pieces)))


def _bisected(X: sparse.csr_array, wanted: Indices, starts: NDArray[Any]) -> NDArray[Any]:
    ends = starts[1:, None].astype(np.intp)
    place = np.repeat(starts[:-1, None].astype(np.intp), len(wanted), axis=1)
    for bit in reversed(range(int(np.diff(starts).max()).bit_length())):
        last = place + ((1 << bit) - 1)
        place += ((last < ends) & (X.indices.take(last, mode="clip") < wanted)) << bit
    found = (place < ends) & (X.indices.take(place, mode="clip") == wanted)
    return np.where(found, X.data.take(place, mode="clip"), 0)


def scatter_times(
    X: sparse.csr_array, rows: Indices | None, mean: Floats
) -> Callable[[NDArray[Any]], Floats]:
    """V to (X[rows] - mean)'(X[rows] - mean) V, in the precision of V, for use many times over.

    It holds a copy of X with each band stored by columns. A product then reads V in order, and
    jumps only among the band's own rows, which stay in the cache. That is twice as fast.
    """
    n = X.shape[0] if rows is None else len(rows)
    height = max(CACHED_ROWS, 16 * X.shape[1] * X.shape[0] // max(X.nnz, 1))
    edges = np.linspace(0, n, min(n, 2 * -(-n // (2 * height))) + 1).astype(int).tolist()

    def by_columns(ends: tuple[int, int]) -> Any:
        return (_band(X, slice(*ends)) if rows is None else X[rows[slice(*ends)]]).tocsc()

    stored = list(on_all_cores(by_columns, pairwise(edges)))

    def multiply(V: NDArray[Any]) -> Floats:
        blocks = [np.ascontiguousarray(V[:, i : i + BLOCK]) for i in range(0, V.shape[1], BLOCK)]
        shifts = [(mean @ block).astype(V.dtype) for block in blocks]

        def part(band: Any) -> tuple[NDArray[Any], Floats]:
            band = _sharing(
                sparse.csc_array, band.shape, band, band.data.astype(V.dtype, copy=False)
            )
            scores = [band @ block - shift for block, shift in zip(blocks, shifts, strict=True)]
            product = np.hstack([_transposed(band) @ some for some in scores])
            return product, np.hstack(scores).sum(axis=0, dtype=np.float64)

        total, sums = np.zeros(V.shape), np.zeros(V.shape[1])
        for product, some in on_all_cores(part, stored):
            total += product
            sums += some
        return total - np.outer(mean, sums)

    return multiply


def _product(band: Any, V: Floats) -> Floats:
    band.data = band.data.astype(np.float64, copy=False)
    if 1 < V.shape[1] < FEW_VECTORS:
        return np.column_stack([band @ vector for vector in V.T])
    return band @ V


def _bands(X: sparse.csr_array) -> list[slice]:
    size = BAND_VALUES * (1 + X.shape[1] // 2**16)  # each band's result is as long as a row
    starts = np.searchsorted(X.indptr, np.arange(0, X.nnz, size, dtype=X.indptr.dtype))
    return [slice(*ends) for ends in pairwise(np.unique([0, *starts, X.shape[0]]).tolist())]


def _band(X: sparse.csr_array, rows: slice) -> Any:
    """Some rows, sharing X's memory. SciPy's slices, constructor and transpose would copy."""
    starts = X.indptr[rows.start : rows.stop + 1]
    band, held = sparse.csr_array((len(starts) - 1, X.shape[1])), slice(starts[0], starts[-1])
    band.data, band.indices, band.indptr = X.data[held], X.indices[held], starts - starts[0]
    return band


def _transposed(band: Any) -> Any:
    form = sparse.csc_array if band.format == "csr" else sparse.csr_array
    return _sharing(form, band.shape[::-1], band, band.data)


def _sharing(form: Any, shape: tuple[int, int], pattern: Any, values: NDArray[Any]) -> Any:
    band = form(shape)
    band.data, band.indices, band.indptr = values, pattern.indices, pattern.indptr
    return band
