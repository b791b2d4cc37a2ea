"""A matrix in an HDF5 file, in any of its four layouts, read as samples x features."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from vpos.data import limits
from vpos.data.limits import check_shape, check_values
from vpos.errors import DataError
from vpos.reading.blocks import BLOCK_VALUES, block_rows
from vpos.reading.formats.sparse_check import checked
from vpos.reading.measurements import Axis, Measurements

# Real counts take more room than this. A file that claims more merely declares a large table.
MOST_VALUES_A_BYTE = 100

Rows = NDArray[np.intp] | slice
Asked = tuple[str, ...]  # annotations that the user named, which are kept whatever they hold


@dataclass(frozen=True)
class Located:
    """Where a matrix is. The methods take the open file, so that this can be sent elsewhere."""

    key: str
    shape: tuple[int, int]
    layout: Literal["dense", "dense by feature", "sparse", "sparse by feature"]

    def count(self, store: Any) -> int:
        """How many values are stored."""
        if self.layout.startswith("dense"):
            return self.shape[0] * self.shape[1]
        return int(max(store[self.key][name].size for name in ("data", "indices")))

    def check_filled(self, store: Any) -> None:
        """HDF5 gives zeros for all that was never written, so a tiny file can be any size."""
        node, count = store[self.key], self.count(store)
        size = (node if self.layout.startswith("dense") else node["indices"]).id.get_storage_size()
        if count > limits.MOST_VALUES and count > MOST_VALUES_A_BYTE * size:
            raise DataError(
                f"The file declares {count:,} values in {size:,} bytes, and the limit is "
                f"{limits.MOST_VALUES:,} for a table so empty. Save it as a sparse matrix, or "
                "check that it was written in full."
            )

    def whole(self, store: Any) -> Any:
        node = store[self.key]
        self.check_filled(store)
        if self.layout == "dense by feature":
            return self._without_zeros(store)
        check_shape(*self.shape, self.count(store))
        if self.layout == "sparse by feature":
            return _compressed(node, slice(0, self.shape[1]), self.shape[0]).T
        return self.rows(store, slice(0, self.shape[0]))

    def rows(self, store: Any, rows: slice) -> Any:
        node = store[self.key]
        if self.layout == "sparse by feature":
            return self._gathered(store, np.arange(rows.start, rows.stop))
        if self.layout == "sparse":
            return _compressed(node, rows, self.shape[1])
        return node[rows] if self.layout == "dense" else node[:, rows].T

    def sample(self, store: Any, rows: NDArray[np.intp]) -> Any:
        if self.layout == "sparse by feature":
            return self._gathered(store, rows)
        node = store[self.key]
        if self.layout == "dense":
            return np.vstack([node[i] for i in rows])
        if self.layout == "dense by feature":  # a chunk holds many samples, so each is read once
            chunks = rows // (node.chunks[1] if node.chunks else block_rows(self.shape[1]))
            groups = np.split(rows, np.flatnonzero(np.diff(chunks)) + 1)
            return np.vstack([node[:, own[0] : own[-1] + 1].T[own - own[0]] for own in groups])
        starts = _starts(node, slice(0, self.shape[0]))
        spans = [slice(starts[i], starts[i + 1]) for i in rows]
        own_starts = np.cumsum([0, *(span.stop - span.start for span in spans)])
        check_values(int(own_starts[-1]))
        values, indices = (
            native(np.concatenate([stored[span] for span in spans]))
            for stored in (node["data"], node["indices"])
        )
        parts = (values, indices.astype(np.int32), own_starts.astype(np.int32))
        return checked(sparse.csr_array(parts, (len(rows), self.shape[1])))

    def pieces(self, store: Any) -> Iterator[tuple[NDArray[Any], NDArray[Any], NDArray[Any]]]:
        """One reading of a matrix that is sparse by feature, as rows, columns and values."""
        node = store[self.key]
        starts = _starts(node, slice(0, self.shape[1]))
        indices, values = node["indices"], node["data"]
        for start in range(int(starts[0]), int(starts[-1]), BLOCK_VALUES):
            stop = min(start + BLOCK_VALUES, int(starts[-1]))
            rows = indices.astype(np.int32)[start:stop]
            if rows.min() < 0 or rows.max() >= self.shape[0]:
                raise ValueError("a value lies outside the matrix")
            lengths = np.diff(starts.clip(start, stop))
            columns = np.repeat(np.arange(self.shape[1], dtype=np.int32), lengths)
            yield rows, columns, native(values[start:stop])

    def _gathered(self, store: Any, wanted: NDArray[np.intp]) -> Any:
        """Some rows of a matrix that is sparse by feature. All of it has to be read for them."""
        place = np.full(self.shape[0], -1, np.int32)
        place[wanted] = np.arange(len(wanted))
        kept = [(place[:0], place[:0], native(store[self.key]["data"][:0]))]
        for rows, columns, values in self.pieces(store):
            places = place[rows]
            hits = np.flatnonzero(places >= 0)
            kept.append((places[hits], columns[hits], values[hits]))
        rows, columns, values = map(np.concatenate, zip(*kept, strict=True))
        return sparse.csr_array((values, (rows, columns)), (len(wanted), self.shape[1]))

    def _without_zeros(self, store: Any) -> Any:
        """Loom writes out every zero of a table that would fit in memory only without them."""
        node, (n, width) = store[self.key], self.shape
        check_shape(n, width, 0)
        chunk = node.chunks[1] if node.chunks else 1
        step = -(-block_rows(width) // chunk) * chunk
        if n <= step or not node.chunks or np.count_nonzero(node[:, :64]) > width * 64 / 3:
            check_shape(n, width)
            return node[()].T
        check_values(step * width)
        parts, count = [], 0
        for start in range(0, n, step):
            parts.append(sparse.csr_array(native(node[:, start : start + step].T)))
            count += parts[-1].nnz
            check_values(count)
        return sparse.vstack(parts, "csr")


@dataclass(frozen=True)
class Held:
    """What one kind of file holds: the matrix that is wanted, and how to describe it."""

    matrix: Located
    described: Callable[[Any, Rows], Measurements]  # given some rows' values, and which they are
    samples: Callable[[str], Axis]  # all their names, with just the annotation of this title


def _starts(node: Any, lines: slice) -> NDArray[np.int64]:
    starts = node["indptr"][lines.start : lines.stop + 1].astype(np.int64)
    whole = len(starts) == lines.stop - lines.start + 1 and (np.diff(starts) >= 0).all()
    if not whole or starts[0] < 0 or starts[-1] > min(len(node["data"]), len(node["indices"])):
        raise ValueError("the index of its sparse matrix is not in order")
    return starts


def _compressed(node: Any, lines: slice, length: int) -> Any:
    starts = _starts(node, lines)
    held = slice(starts[0], starts[-1])
    narrow = np.int32 if held.stop - held.start < 2**31 else np.int64
    indices = node["indices"].astype(narrow)[held]
    parts = (native(node["data"][held]), indices, (starts - starts[0]).astype(narrow))
    return checked(sparse.csr_array(parts, (len(starts) - 1, length)))


def native(values: NDArray[Any]) -> NDArray[Any]:
    """SciPy and pandas take neither half precision nor another machine's order of bytes."""
    own = values.dtype.newbyteorder("=")
    return values.astype(np.float32 if own == np.float16 else own, copy=False)
