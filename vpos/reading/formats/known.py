"""Every file format. A file is recognised by its content, whatever its name says."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from vpos.data.dataset import Reading
from vpos.reading.blocks import Stored
from vpos.reading.formats import (
    arff,
    delimited,
    excel,
    hdf5,
    matlab,
    matrix_market,
    numpy_arrays,
    parquet,
    r,
)
from vpos.reading.measurements import Measurements, Unoriented
from vpos.reading.sources.file import File
from vpos.reading.sources.file_set import is_matrix_market
from vpos.reading.tables.grid import Grid, Workbook

Content: TypeAlias = Grid | Workbook | Measurements | Unoriented


@dataclass(frozen=True)
class Format:
    title: str
    recognise: Callable[[File], bool]
    read: Callable[[File, Reading], Content]
    # The table left on disk, with a sample of its rows.
    stream: Callable[[File, Reading], tuple[Stored, Content]] | None = None


FORMATS = (
    Format("an Excel workbook", excel.recognise, excel.read),
    Format("Parquet", parquet.recognise, parquet.read, parquet.stream),
    Format("Feather", parquet.is_feather, parquet.read_feather),
    Format("AnnData, Loom or 10x HDF5", hdf5.recognise, hdf5.read, hdf5.stream),
    Format("R data", r.recognise, r.read),
    Format("MATLAB data", matlab.recognise, matlab.read),
    Format("a NumPy array", numpy_arrays.is_npy, numpy_arrays.read_npy, numpy_arrays.stream_npy),
    Format("NumPy arrays", numpy_arrays.is_npz, numpy_arrays.read_npz),
    Format("Matrix Market", is_matrix_market, matrix_market.read),
    Format("ARFF", arff.recognise, arff.read),
    Format("a table of text", lambda file: True, delimited.read),
)


def format_of(file: File) -> Format:
    return next(known for known in FORMATS if known.recognise(file))
