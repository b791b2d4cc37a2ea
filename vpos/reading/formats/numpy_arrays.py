"""NumPy's .npy and .npz, and SciPy's sparse .npz. Nothing is ever unpickled."""

import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import prod
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from scipy import sparse

from vpos.data.dataset import Matrix, Reading
from vpos.data.limits import check_shape, check_values
from vpos.errors import DataError
from vpos.reading.blocks import Stored, block_slices, even_bounds, needs_rows, sample_rows
from vpos.reading.formats.annotations import as_texts
from vpos.reading.formats.sparse_check import checked
from vpos.reading.measurements import Axis, Measurements, chosen_sheet
from vpos.reading.sources.archives import zip_kind
from vpos.reading.sources.file import File

_REASON = "that is how arrays are usually saved"
_FEATURE_NAMES = ("feature_names", "features", "genes", "columns", "var_names")
_SAMPLE_NAMES = ("sample_names", "samples", "cells", "index", "obs_names")
_LABELS = ("y", "Y", "labels", "label", "target")


@dataclass(frozen=True)
class _Described:
    shape: tuple[int, ...]
    by_columns: bool
    dtype: np.dtype[Any]

    @property
    def flat(self) -> tuple[int, int]:
        return self.shape[0], prod(self.shape[1:])


def is_npy(file: File) -> bool:
    return file.head.startswith(npy.MAGIC_PREFIX)


def is_npz(file: File) -> bool:
    return zip_kind(file) == "npz"


def read_npy(file: File, reading: Reading) -> Measurements:
    with file.open() as stream:
        check_shape(*_as_table(_describe(stream)).flat)
        stream.seek(0)
        return _found(npy.read_array(stream, allow_pickle=False))


def read_npz(file: File, reading: Reading) -> Measurements:
    with file.open() as stream:
        archive = zipfile.ZipFile(stream)
        arrays = {name[:-4]: _describe(archive.open(name)) for name in archive.namelist()}
        stream.seek(0)
        stored = np.load(stream, allow_pickle=False)
        if {"format", "shape", "data"} <= arrays.keys():
            check_values(max(prod(array.shape) for array in arrays.values()))
            n, width = stored["shape"].tolist()
            check_shape(n, width, prod(arrays["data"].shape))
            stream.seek(0)
            X = checked(sparse.load_npz(stream))
            return Measurements(X, Axis(), Axis(), "columns", _REASON)
        tables = tuple(n for n, a in arrays.items() if len(a.shape) > 1 and n not in _LABELS)
        usual = next((name for name in ("X", "x", "data", *tables, *arrays) if name in arrays), "")
        name = chosen_sheet(reading, tables) if reading.sheet else usual
        n, width = _as_table(arrays[name]).flat
        check_shape(n, width)
        found = _found(stored[name])
        notes = [f"Read the array {name}."] if len(tables) > 1 else []

        def texts(names: tuple[str, ...], count: int) -> list[str] | None:
            for other in (other for other in names if other in arrays):
                is_pickled = arrays[other].dtype.hasobject
                if prod(arrays[other].shape) == count and not is_pickled:
                    return as_texts(stored[other].ravel())
                why = "is pickled" if is_pickled else f"has not {count:,} entries"
                notes.append(f"The array {other} was not used, because it {why}.")
            return None

        own = (name.replace("x", "y").replace("X", "y"),) if "x_" in name.lower() else ()
        labels = texts(own + _LABELS, n)
        samples = Axis(texts(_SAMPLE_NAMES, n), {"y": labels} if labels else {})
        found = replace(found, samples=samples, features=Axis(texts(_FEATURE_NAMES, width)))
    found = replace(found, label="y" if labels else None, sheet=name)
    return found.offering(sheets=tables).noted(notes)


def stream_npy(file: File, reading: Reading) -> tuple[Stored, Measurements]:
    path = file.path
    with path.open("rb") as stream:
        array, offset = _as_table(_describe(stream)), stream.tell()
    needs_rows(reading.features_in != "rows", "has its samples in columns")
    needs_rows(not array.by_columns, "is stored column by column (Fortran order)")
    if path.stat().st_size < offset + prod(array.shape) * array.dtype.itemsize:
        raise EOFError("it is shorter than its header says")
    stored = _Rows(path, array.flat, even_bounds(*array.flat), array.dtype, offset)
    sample = np.vstack([stored.rows(slice(i, i + 1)) for i in sample_rows(*array.flat)])
    return stored, _found(sample.reshape(-1, *array.shape[1:]))


@dataclass(frozen=True)
class _Rows(Stored):
    dtype: np.dtype[Any]
    offset: int

    def blocks(self, part: int) -> Iterator[Matrix]:
        return map(self.rows, block_slices(self, part))

    def rows(self, rows: slice) -> Matrix:
        """Read and not mapped, since mapped pages count against a limit on memory."""
        width = self.shape[1]
        start = self.offset + int(rows.start) * width * self.dtype.itemsize
        count = (rows.stop - rows.start) * width
        return np.fromfile(self.path, self.dtype, count, offset=start).reshape(-1, width)


def _describe(stream: IO[bytes]) -> _Described:
    first = npy.read_magic(stream) == (1, 0)
    return _Described(*(npy.read_array_header_1_0 if first else npy.read_array_header_2_0)(stream))


def _as_table(array: _Described) -> _Described:
    if array.dtype.hasobject:
        raise DataError(
            "The array holds pickled Python objects, which are never opened because they can "
            "run code. Save it as numbers, with X.astype(float)."
        )
    if array.dtype.kind not in "biuf" or len(array.shape) < 2:
        raise DataError(
            f"The array has the shape {array.shape} and the type {array.dtype}. "
            "Save a table of real numbers, samples × features."
        )
    return array


def _found(array: Any) -> Measurements:
    """A stack of images becomes one row an image, channel by channel."""
    has_channels_last = array.ndim == 4 and array.shape[3] <= 4 < array.shape[1]
    image = array.shape[1:] if array.ndim in (3, 4) and not has_channels_last else None
    sides = " × ".join(map(str, array.shape[1:]))
    notes = [f"Each sample's {sides} values were laid out in one row."] if array.ndim > 2 else []
    flat = array.reshape(len(array), prod(array.shape[1:]))
    return Measurements(flat, Axis(), Axis(), "columns", _REASON, notes, image_shape=image)
