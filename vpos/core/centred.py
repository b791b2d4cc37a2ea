"""A table less its column means, over its column scales, without a copy of the table."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from vpos.core import sparse_products
from vpos.core.arrays import Floats, Indices, Matrix
from vpos.core.krylov import Times

BLOCK_VALUES = 2**20
CACHED_VALUES = 2**16  # so many stay in one core's cache
# Subtracting the mean after a product, not before it, loses mean / spread times the precision.
SAFE_OFFSET = 1e3


@dataclass(frozen=True, eq=False)
class Centred:
    """Z = (X[rows] - mean) / scale. Only a block of Z exists at any time."""

    X: Any
    rows: Indices | None  # None for all
    mean: Floats
    scale: Floats | None = None

    @classmethod
    def of(cls, X: Matrix, rows: Indices | None = None) -> "Centred":
        """Centred on its own mean, which is exact for a constant column."""
        first: Any = X[[0 if rows is None else rows[0]]]
        origin = (first.toarray() if sparse.issparse(X) else first)[0].astype(np.float64)
        shifted = cls(X, rows, origin)
        return replace(shifted, mean=origin + shifted.column_sums(1) / shifted.shape[0])

    @property
    def shape(self) -> tuple[int, int]:
        return self.X.shape[0] if self.rows is None else len(self.rows), self.X.shape[1]

    def column_sums(self, power: int) -> Floats:
        """The sum of Z, or of its squares, down each column."""
        if sparse.issparse(self.X):
            total = sparse_products.column_sums(self.X, self.rows, self.mean, power)
            return total if self.scale is None else total / self.scale**power
        total = np.zeros(self.shape[1])
        for block in self.blocks(0, max(1, CACHED_VALUES // self.shape[1])):
            total += block.sum(axis=0) if power == 1 else np.einsum("ij,ij->j", block, block)
        return total

    def blocks(
        self, axis: int, size: int | None = None, parts: Iterable[slice] | None = None
    ) -> Iterator[Floats]:
        """Z in dense blocks of rows (axis 0) or of columns. Each overwrites the one before."""
        buffer = np.empty(0)
        size = size or max(1, min(BLOCK_VALUES // self.shape[1 - axis], -(-self.shape[axis] // 8)))
        for part in self.slices(axis, size) if parts is None else parts:
            raw = self.raw(axis, part)
            columns, count = part if axis else slice(None), raw.shape[0] * raw.shape[1]
            buffer = buffer if count <= len(buffer) else np.empty(count)
            block = buffer[:count].reshape(raw.shape)
            np.subtract(raw.toarray() if sparse.issparse(raw) else raw, self.mean[columns], block)
            if self.scale is not None:
                block /= self.scale[columns]
            yield block

    def take(self, columns: Indices) -> Floats:
        """Some columns of Z."""
        raw = (
            sparse_products.columns(self.X, columns)
            if sparse.issparse(self.X)
            else self.X[:, columns]
        )
        centred = (raw if self.rows is None else raw[self.rows]) - self.mean[columns]
        return centred if self.scale is None else centred / self.scale[columns]

    def times(self, V: Floats) -> Floats:
        """Z V."""
        if self._operand is None:
            return np.vstack([block @ V for block in self.blocks(0)])
        X, mean = self._operand
        V = V if self.scale is None else V / self.scale[:, None]
        product = (sparse_products.times(X, V) if sparse.issparse(X) else _dense(X, V)) - mean @ V
        return product if self.rows is None else product[self.rows]

    def transposed_times(self, U: Floats) -> Floats:
        """Z' U."""
        if self._operand is None:
            return np.vstack([block.T @ U for block in self.blocks(1)])
        X, mean = self._operand
        if self.rows is not None:
            padded = np.zeros((X.shape[0], U.shape[1]))
            np.add.at(padded, self.rows, U)
            U = padded
        product = sparse_products.transposed_times(X, U) if sparse.issparse(X) else _dense(X.T, U)
        product = product - np.outer(mean, U.sum(axis=0))
        return product if self.scale is None else product / self.scale[:, None]

    def scatter_times(self) -> Times:
        """V to Z'Z V, in the precision of V, for use many times over. It may copy the table."""
        if not sparse.issparse(self.X):
            return partial(self._dense_scatter_times, cache(self._in_single_precision))
        assert self._operand is not None
        X, mean = self._operand
        unscaled = sparse_products.scatter_times(X, self.rows, mean)
        scale = 1.0 if self.scale is None else self.scale[:, None]
        return lambda V: unscaled((V / scale).astype(V.dtype)) / scale

    def _dense_scatter_times(self, single: Callable[[], NDArray[Any]], V: Floats) -> Floats:
        if V.dtype == np.float32:
            return _dense(single().T, _dense(single(), V))
        if self._operand is None:
            return sum((block.T @ (block @ V) for block in self.blocks(0)), 0 * V)
        return self.transposed_times(self.times(V))

    def _in_single_precision(self) -> NDArray[np.float32]:
        Z, size = np.empty(self.shape, np.float32), max(1, CACHED_VALUES // self.shape[1])
        for part, block in zip(self.slices(0, size), self.blocks(0, size), strict=True):
            Z[part] = block
        return Z

    @cached_property
    def sums_of_squares(self) -> Floats:
        return self.column_sums(2)

    def scaled(self, scale: Floats) -> "Centred":
        result = replace(self, scale=scale)
        if "sums_of_squares" in vars(self):
            vars(result)["sums_of_squares"] = self.sums_of_squares / scale**2
        return result

    @cached_property
    def _operand(self) -> tuple[Any, Floats] | None:
        """X and a mean that can be subtracted after a product; None if blocks must be used."""
        spread = np.sqrt(self.sums_of_squares / self.shape[0])
        offset = np.abs(self.mean) > SAFE_OFFSET * spread * (
            1 if self.scale is None else self.scale
        )
        if not sparse.issparse(self.X):
            return None if offset.any() or self.X.dtype != np.float64 else (self.X, self.mean)
        if not offset.any():
            return self.X, self.mean
        # A column that is far from zero has an entry in every row, so it can be shifted in place.
        shift = np.where(offset, self.mean, 0)
        values = self.X.data - shift[self.X.indices]
        X = sparse.csr_array((values, self.X.indices, self.X.indptr), self.X.shape)
        return X, self.mean - shift

    def slices(self, axis: int, size: int) -> Iterator[slice]:
        return (slice(start, start + size) for start in range(0, self.shape[axis], size))

    def raw(self, axis: int, part: slice) -> Any:
        if axis == 0:
            return self.X[part if self.rows is None else self.rows[part]]
        return self.X[:, part] if self.rows is None else self.X[:, part][self.rows]


def _dense(X: NDArray[Any], V: Floats) -> Floats:
    """X V. For several vectors BLAS first repacks X, which costs as much as three products."""
    if 0 < V.shape[1] < sparse_products.FEW_VECTORS:
        return np.column_stack([X @ np.ascontiguousarray(vector) for vector in V.T])
    return (V.T @ X.T).T
