"""Going through a table in memory a block of rows at a time."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from vpos.data.dataset import Matrix
from vpos.threads import on_all_cores

# Applies a function to each block of rows, wherever the blocks are, and yields the results.
Scan: TypeAlias = Callable[[Callable[[Matrix], Any]], Iterable[Any]]

BLOCK_VALUES = 2**20
FEWEST_FOR_THREADS = 8  # blocks
MOST_THREADS = 8


def scan_rows(X: Matrix, rows: NDArray[np.intp] | None = None) -> Scan:
    """A `Scan` over a table, or some of its rows. The blocks do not depend on the cores."""
    step = max(1, BLOCK_VALUES * X.shape[0] // max(1, X.size))
    starts = range(0, X.shape[0] if rows is None else len(rows), step)

    def scan(function: Callable[[Matrix], Any]) -> Iterator[Any]:
        def on_block(start: int) -> Any:
            stop = start + step
            return function(_band(X, start, stop) if rows is None else X[rows[start:stop]])

        threads = 1 if len(starts) < FEWEST_FOR_THREADS else MOST_THREADS
        return on_all_cores(on_block, starts, threads)

    return scan


def small_pieces(block: Matrix) -> Iterator[Matrix]:
    """Runs of rows that can be made dense, however sparse the block is."""
    step = max(1, BLOCK_VALUES // block.shape[1])
    return (_band(block, start, start + step) for start in range(0, block.shape[0], step))


def dense(block: Any) -> NDArray[Any]:
    return block.toarray() if sparse.issparse(block) else block


def stored_values(block: Any) -> NDArray[Any]:
    return block.data if sparse.issparse(block) else block


def with_values(block: Any, values: NDArray[Any]) -> sparse.csr_array:
    """A sparse block with other values in the same places, which it shares with `block`."""
    other = sparse.csr_array(block.shape)
    other.data, other.indices, other.indptr = values, block.indices, block.indptr
    return other


def _band(X: Any, start: int, stop: int) -> Matrix:
    """Some rows, sharing X's memory. SciPy's slices and constructor would copy them."""
    if not sparse.issparse(X):
        return X[start:stop]
    ends = X.indptr[start : stop + 1]
    band, held = sparse.csr_array((len(ends) - 1, X.shape[1])), slice(ends[0], ends[-1])
    band.data, band.indices, band.indptr = X.data[held], X.indices[held], ends - ends[0]
    return band
