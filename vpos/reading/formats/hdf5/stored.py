"""Blocks of rows from an HDF5 file that stays on disk."""

import shutil
import tempfile
import weakref
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from vpos.data.dataset import Matrix, Reading
from vpos.reading.blocks import Stored, block_slices
from vpos.reading.formats.hdf5.kinds import held_in
from vpos.reading.formats.hdf5.matrix import Located, native
from vpos.reading.formats.hdf5.opening import opened
from vpos.reading.measurements import Axis
from vpos.reading.sources.file import File, reading_as

PLACE = "place in the file"  # an annotation of the features, which follows those that are kept


@dataclass(frozen=True)
class StoredRows(Stored):
    matrix: Located
    sheet: str | None
    columns: tuple[int, ...] | None = None  # if not all
    copy: "_CopyByRows | None" = None

    def only(self, features: Axis) -> Stored:
        columns = tuple(map(int, features.annotations[PLACE]))
        if len(columns) == self.shape[1]:
            return self
        return replace(self, shape=(self.shape[0], len(columns)), columns=columns)

    def for_passes(self) -> Stored:
        if self.matrix.layout != "sparse by feature" or len(self.bounds) <= 2:
            return self
        try:
            with self._open() as store:
                step = next(block_slices(self, 0)).stop
                return replace(self, copy=_CopyByRows(self.matrix, store, step))
        except OSError:  # no room for it
            return self

    def blocks(self, part: int) -> Iterator[Matrix]:
        with reading_as(self._file, "HDF5"):
            for block in self._all_columns(part):
                yield block if self.columns is None else block[:, list(self.columns)]

    def annotation(self, title: str) -> list[str]:
        return self._samples(title).annotations[title]

    def names(self) -> list[str] | None:
        return self._samples("").names

    @property
    def _file(self) -> File:
        return File(self.path.name, self.path)

    def _samples(self, title: str) -> Axis:
        with reading_as(self._file, "HDF5"), opened(self._file) as store:
            return held_in(store, Reading(sheet=self.sheet)).samples(title)

    def _all_columns(self, part: int) -> Iterator[Matrix]:
        slices = list(block_slices(self, part))
        if self.copy and self.copy.folder.is_dir():  # a worker on another machine cannot see it
            yield from map(self.copy.rows, slices)
            return
        with self._open() as store:
            if self.matrix.layout == "sparse by feature":  # each request reads all of it
                yield self.matrix.rows(store, slice(slices[0].start, slices[-1].stop))
            else:
                yield from (self.matrix.rows(store, rows) for rows in slices)

    def _open(self) -> Any:
        import h5py

        return h5py.File(self.path, locking=False)


class _CopyByRows:
    """A matrix that is stored gene by gene, dealt out in one reading to a file for each block.

    The files go when this object does. A pickled copy of it reads them and leaves them alone.
    """

    def __init__(self, matrix: Located, store: Any, step: int) -> None:
        self._width, self._step = matrix.shape[1], step
        row, column = np.min_scalar_type(step), np.min_scalar_type(self._width)
        value = native(store[matrix.key]["data"][:0]).dtype
        self._record = np.dtype([("row", row), ("column", column), ("value", value)])
        needed = matrix.count(store) * self._record.itemsize
        if needed > 0.9 * shutil.disk_usage(tempfile.gettempdir()).free:
            raise OSError("the folder for temporary files is too small")
        self.folder = Path(tempfile.mkdtemp(prefix="vpos-rows-"))
        weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)
        for piece in matrix.pieces(store):
            self._deal(*piece)

    def rows(self, rows: slice) -> Matrix:
        """One block. Parts and blocks both start at multiples of the step."""
        path = self.folder / str(rows.start // self._step)
        held = np.fromfile(path, self._record) if path.exists() else np.empty(0, self._record)
        places = (held["row"].astype(np.int32), held["column"].astype(np.int32))
        shape = rows.stop - rows.start, self._width
        return sparse.csr_array((held["value"].copy(), places), shape)

    def _deal(self, rows: Any, columns: Any, values: Any) -> None:
        blocks = rows // self._step
        blocks = blocks.astype(np.min_scalar_type(blocks.max()))  # narrow integers sort fastest
        order, counts = np.argsort(blocks, kind="stable"), np.bincount(blocks)
        records = np.empty(len(rows), self._record)
        records["row"], records["column"] = rows[order] % self._step, columns[order]
        records["value"] = values[order]
        for block, own in enumerate(np.split(records, np.cumsum(counts)[:-1])):
            if len(own):
                with (self.folder / str(block)).open("ab") as file:
                    file.write(own.data)
