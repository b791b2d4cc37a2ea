"""A DataFrame or an AnnData, handed on as its file would be. The object itself is never changed."""

import sys
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
from scipy import sparse

from vpos.data.dataset import Reading
from vpos.data.limits import check_shape
from vpos.errors import DataError
from vpos.reading.formats.annotations import may_be_classes
from vpos.reading.formats.hdf5 import anndata
from vpos.reading.formats.known import Content
from vpos.reading.formats.typed_columns import typed_table
from vpos.reading.measurements import Axis, Measurements, check_columns, chosen_sheet, not_data
from vpos.reading.tables import vocabulary as words
from vpos.reading.tables.grid import TypedGrid
from vpos.reading.tables.guess import guess
from vpos.reading.tables.identifiers import look_like_genes
from vpos.reading.tables.table import as_text
from vpos.reading.tools.known import tool_of

_REASON = "that is the layout of a DataFrame"


def is_in_memory(source: object) -> bool:
    return _is_a(source, "pandas", "DataFrame") or _is_a(source, "anndata", "AnnData")


def content_of(source: Any, reading: Reading) -> Content:
    if _is_a(source, "anndata", "AnnData"):
        return _of_anndata(source, reading)
    if source.empty:
        raise DataError("The DataFrame is empty. Give one with a row for each sample.")
    if reading.sheet:
        raise DataError(f"A DataFrame has no sheet or matrix “{reading.sheet}”. Leave that out.")
    fills = [kind.fill_value for kind in source.dtypes if _is_a(kind, "pandas", "SparseDtype")]
    is_sparse = any(as_text(fill) in ("0", "False") for fill in fills)
    found = _of_sparse_frame(source, reading) if is_sparse else _of_frame(source, reading)
    return found.noted(list(_cautions(found, reading, fills)))


def _is_a(value: object, library: str, kind: str) -> bool:
    """There is no object of a library that has not been imported."""
    return isinstance(value, getattr(sys.modules.get(library), kind, ()))


def _of_anndata(cells: Any, reading: Reading) -> Measurements:
    """A matrix of a view or of a backed object is made on request, so only one is asked for."""
    has_x = "X" in cells.file if cells.isbacked else cells.X is not None
    names = ["X"] if has_x else []
    if cells.raw is not None:
        names.append("raw")
    layers = {
        f"layers/{key}" if key in names else key: key for key in sorted(filter(None, cells.layers))
    }
    if not (matrices := (*names, *layers)):
        raise DataError("The AnnData holds no matrix. Put the values in its X, or in a layer.")
    name = chosen_sheet(reading, matrices)
    owner = cells.raw if name == "raw" and name not in layers else cells
    X = _copied(cells.layers[layers[name]] if name in layers else owner.X)
    maps = {
        key: np.asarray(points)
        for key, points in sorted(cells.obsm.items())
        if isinstance(points, np.ndarray) and anndata.is_points(points, cells.n_obs)
    }
    obs, var = _with_index(cells.obs), _with_index(owner.var)
    found = anndata.measurements(X, obs, var, maps, matrices, reading)
    return found if cells.raw is None else anndata.with_raw(found, _names(cells.raw.var_names))


def _copied(X: Any) -> Any:
    """Later stages sort a sparse index, and replace infinite values, in place."""
    if hasattr(X, "to_memory"):  # sparse, and still in its file
        check_shape(X.shape[0], X.shape[1], X.group["data"].size)
        return X.to_memory()
    if hasattr(X, "compute"):  # Dask
        X = X.compute()
    check_shape(X.shape[0], X.shape[1], X.nnz if sparse.issparse(X) else None)
    return sparse.csr_array(X, copy=True) if sparse.issparse(X) else np.array(X, order="C")


def _with_index(frame: Any) -> Iterator[anndata.Column]:
    yield "", frame.index.to_series()
    for title, column in frame.items():
        yield _name(title), column.map(str, na_action="ignore") if column.dtype == "O" else column


def _of_frame(frame: Any, reading: Reading) -> Measurements:
    check_shape(*frame.shape)
    index = _index_columns(frame.index)
    columns = [*index, *((_name(title), _arrow(column)) for title, column in frame.items())]
    header, cells = map(list, zip(*columns, strict=True))
    grid = TypedGrid("The DataFrame", typed_table(header, cells, range(len(index))))
    if not reading.plain and (tool := tool_of(grid)):
        found = replace(tool.read(grid, reading), tool=tool.name)
        if found.features_in == "rows" and found.choices.flippable and not reading.features_in:
            raise DataError(
                f"The DataFrame has the layout of {tool.title}, whose rows are no samples. "
                'Pass features_in="rows" to read it so, or plain=True if they are samples.'
            )
        return found
    found = guess(grid, replace(reading, features_in=reading.features_in or "columns"))
    if reading.features_in or found.features_in == "rows" or not found.choices.flippable:
        return found
    if not found.samples.names and found.X.shape[0] == len(frame):
        found = replace(found, samples=replace(found.samples, names=_names(frame.index)))
    return replace(found, reason=_REASON)


def _index_columns(index: Any) -> list[tuple[str, Any]]:
    """The rows' names, and what else the index says of them. A mere row number says nothing."""
    is_numbered = index.dtype.kind in "iu" and index.name is None
    if is_numbered and (not index.is_unique or list(index) == list(range(len(index)))):
        return []
    names = pa.chunked_array([_names(index)], pa.string())
    if not (levels := _levels(index)):
        return [(_name(index.name), names)]
    described = [(title, pa.chunked_array([cells], pa.string())) for title, cells in levels.items()]
    return [("", names), *described] if index.is_unique else described


def _levels(index: Any) -> dict[str, list[str]]:
    """Dates, and the levels of a MultiIndex, describe the rows as well as naming them."""
    if index.nlevels == 1:
        is_dated = index.inferred_type in ("datetime64", "datetime", "date", "period")
        return {_name(index.name) or "date": _names(index)} if is_dated else {}
    return {
        _name(title) or f"level {i}": _names(index.get_level_values(i))
        for i, title in enumerate(index.names)
    }


def _arrow(column: Any) -> Any:
    """Numbers as numbers, and all else as text: categories too, even if they are numbered."""
    if column.dtype == "O":
        column = column.convert_dtypes()
    if column.dtype.kind not in "biuf":
        return pa.chunked_array([[text or None for text in _names(column)]], pa.string())
    if isinstance(column.dtype, np.dtype) and column.dtype != np.float16:
        return pa.chunked_array([pa.array(column.to_numpy(), from_pandas=True)])
    values = column.to_numpy(np.float64, na_value=np.nan)  # nullable or sparse
    return pa.chunked_array([pa.array(values, from_pandas=True)])


def _of_sparse_frame(frame: Any, reading: Reading) -> Measurements:
    """Its columns never become a table of cells, which would be dense."""
    columns = [(_name(title), column) for title, column in frame.items()]
    check_columns([title for title, _ in columns], reading)
    names, parts, others = [], [], {}
    for title, column in columns:
        if _is_data(title, column, reading):
            names.append(title)
            parts.append(_stored(column))
        else:
            others[title] = _names(column)
    starts = np.cumsum([0, *(len(rows) for rows, _ in parts)])
    check_shape(len(frame), len(names), int(starts[-1]))
    rows, values = map(np.concatenate, zip(*parts, strict=True)) if parts else ([], [])
    X = sparse.csc_array((values, rows, starts), (len(frame), len(names)))
    samples = Axis(_names(frame.index), _levels(frame.index) | others)
    return Measurements(X, samples, Axis(names), "columns", _REASON, not_data(list(others)))


def _is_data(title: str, column: Any, reading: Reading) -> bool:
    if column.dtype.kind not in "biuf" or title in (*reading.drop, *reading.named):
        return False
    if title in reading.keep or hasattr(column.array, "sp_values"):
        return True
    if words.label_rank(title) is not None:
        return not may_be_classes(title, column.to_numpy(np.float64, na_value=np.nan))
    return not words.ID_HEADER.fullmatch(words.key(title))


def _stored(column: Any) -> tuple[Any, Any]:
    """The rows that are not 0, and their values."""
    array = column.array
    if as_text(getattr(array, "fill_value", None)) in ("0", "False"):
        return array.sp_index.indices, array.sp_values
    values = column.to_numpy(np.float64, na_value=np.nan)
    return np.flatnonzero(values), values[values != 0]


def _cautions(found: Measurements, reading: Reading, fills: list[Any]) -> Iterator[str]:
    rows, columns = found.samples.names or [], found.features.names or []
    if not reading.features_in and look_like_genes(rows) and not look_like_genes(columns):
        yield (
            "Warning: the rows are named like genes, but the rows of a DataFrame are read as "
            'samples. If they are genes, pass features_in="rows".'
        )
    if any(isinstance(fill, float) and np.isnan(fill) for fill in fills):
        yield (
            "Warning: the sparse columns are filled with NaN, so all that they do not store counts "
            "as missing. If those values are zeros, use frame.fillna(0)."
        )


def _names(values: Any) -> list[str]:
    """For an index or a column, with "" where it has no value."""
    if getattr(values, "nlevels", 1) > 1:
        return list(map(_name, values))
    pairs = zip(values, values.isna(), strict=True)
    return ["" if is_missing else _name(value) for value, is_missing in pairs]


def _name(label: Any) -> str:
    parts = label if isinstance(label, tuple) else (label,)
    return " ".join(filter(None, map(as_text, parts)))
