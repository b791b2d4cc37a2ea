"""R's matrices, dense and sparse, and its data frames."""

from typing import Any

import numpy as np
import pyarrow as pa
from scipy import sparse

from vpos.data.limits import check_shape
from vpos.errors import DataError
from vpos.reading.formats.annotations import may_be_classes
from vpos.reading.formats.r.parser import INTEGER_NA
from vpos.reading.formats.r.values import Value
from vpos.reading.formats.sparse_check import checked
from vpos.reading.formats.typed_columns import typed_table
from vpos.reading.measurements import Axis
from vpos.reading.tables.table import Table

Names = list[str] | None


def is_matrix(value: Value) -> bool:
    if value.is_numeric:
        return len(value.dim) == 2
    return len(value.slot("Dim")) == 2 and any(map(value.slot, "xijp"))


def is_frame(value: Value) -> bool:
    return value.inherits("data.frame") or bool(value.slot("nrows") and value.slot("listData"))


def shape(value: Value) -> tuple[int, int]:
    """Of a matrix or a data frame; (0, 0) for anything else."""
    if is_matrix(value):
        return value.dim[0], value.dim[1]
    if not is_frame(value) or not value.members:
        return 0, 0
    shapes = [_column_shape(column) for _, column in value.members]
    return max(rows for rows, _ in shapes), sum(width for _, width in shapes)


def _column_shape(column: Value) -> tuple[int, int]:
    if is_matrix(column) or is_frame(column):
        return shape(column)
    return column.dim[0] if column.dim else len(column), 1


def matrix(value: Value) -> tuple[Any, Names, Names]:
    """Its numbers, with the names of its rows and of its columns."""
    if is_frame(value):  # an assay may be one
        check_shape(*shape(value))
        held = {name: column for name, column in _columns(value) if _is_numbers(column)}
        return np.array(list(held.values())).T, _row_names(value), list(held)
    value = _realised(value)
    rows, columns = value.dim
    given = (value.slot("Dimnames") or value.slot("dimnames")).members
    names = [each.texts() or None for _, each in given] or [None, None]
    if value.is_numeric or not any(map(value.slot, "ijp")):
        check_shape(rows, columns)
        X = (value if value.is_numeric else value.slot("x")).numbers().reshape(columns, rows).T
    else:
        X = _sparse(value, rows, columns)
    if value.slot("uplo"):
        X = _from_triangle(X, value)
    return X, names[0], names[1]


def _realised(value: Value) -> Value:
    """A DelayedArray may merely wrap a matrix. Otherwise it is a recipe, which only R can run."""
    seed = value.slot("seed") or value
    if not is_matrix(seed):
        kind = (value.classes or ["object"])[0]
        raise DataError(
            f"The values are an R {kind}: they are not numbers, or are kept in another file or as "
            'steps for R to run. In R, turn them into a matrix, as with as(x, "dgCMatrix"), '
            "and save again."
        )
    return seed


def _sparse(value: Value, rows: int, columns: int) -> Any:
    count = max(len(value.slot("i")), len(value.slot("j")))
    check_shape(rows, columns, count)
    i, j, p = (value.slot(name).stored() for name in "ijp")
    x = value.slot("x").numbers() if value.slot("x") else np.ones(count, np.uint8)
    if not value.slot("p"):
        return sparse.csc_array((x, (i, j)), (rows, columns))
    by_columns = bool(value.slot("i"))
    form = sparse.csc_array if by_columns else sparse.csr_array
    return checked(form((x, i if by_columns else j, p), (rows, columns)))


def _from_triangle(X: Any, value: Value) -> Any:
    """Matrix stores half of a square matrix that happens to be symmetric or triangular."""
    half = (sparse.triu if value.slot("uplo").texts() == ["U"] else sparse.tril)(X, format="csc")
    diagonal = sparse.diags_array(half.diagonal(), dtype=half.dtype)
    if not value.slot("diag"):
        return half + half.T - diagonal
    is_unit = value.slot("diag").texts() == ["U"]
    return half - diagonal + sparse.eye_array(half.shape[0]) if is_unit else half


def table(frame: Value) -> Table:
    check_shape(*shape(frame))
    names, columns = _row_names(frame), _columns(frame)
    # Whole numbers are what is left of 1, 2, 3… when rows are taken out or sorted.
    left_over = frame.slot("row.names").is_numeric and not all(_is_numbers(c) for _, c in columns)
    columns = [("", names), *columns] if names and not left_over else columns
    flags = {name for name, column in frame.members if column.is_logical}
    cells = [_arrow(cells, name in flags) for name, cells in columns]
    return typed_table([name for name, _ in columns], cells)


def axis(frame: Value) -> Axis:
    """A data frame that describes samples or features, one in each row."""
    rows, annotations = shape(frame)[0], {}
    for name, column in frame.members:
        if column.dim or (_measures(column) and not may_be_classes(name, column.numbers())):
            continue
        if len(texts := column.texts()) == rows:
            annotations[name] = texts
    return Axis(_row_names(frame), annotations)


def _columns(frame: Value) -> list[tuple[str, Any]]:
    """Each as an array of numbers or a list of texts. A column may itself be a table."""
    rows = shape(frame)[0]
    columns: list[tuple[str, Any]] = []
    for name, column in frame.members:
        if column.is_packed:
            raise DataError(
                f"The column “{name}” was saved in a form that only its R package can read. "
                "In R, save the table with write.csv, or with saveRDS(x, file, version = 2)."
            )
        if column.is_numeric and is_matrix(column) and column.dim[1] != 1:
            X, _, inner = matrix(column)
            titles = inner or [f"{name}.{j + 1}" for j in range(X.shape[1])]
            columns += zip(titles, X.T, strict=True)
        elif column.inherits("data.frame"):
            columns += [(f"{name}.{title}", cells) for title, cells in _columns(column)]
        else:
            cells = column.numbers() if _measures(column) else column.texts()
            is_plain = (column.is_vector and not column.dim) or len(cells) == rows
            # Any other, such as a list, stays as text, so that the notes name it as not data.
            columns.append((name, cells if is_plain else ["not read"] * rows))
    if any(len(cells) != rows for _, cells in columns):
        raise ValueError("its columns differ in length")
    return columns


def _measures(column: Value) -> bool:
    return column.is_numeric and not column.inherits("Date", "POSIXct")


def _is_numbers(cells: Any) -> bool:
    return isinstance(cells, np.ndarray)


def _arrow(cells: Any, is_logical: bool) -> pa.ChunkedArray:
    if not _is_numbers(cells):
        return pa.chunked_array([[cell or None for cell in cells]], pa.string())
    column = pa.chunked_array([pa.array(cells, from_pandas=True)])
    return column.cast(pa.bool_()) if is_logical else column


def _row_names(frame: Value) -> Names:
    names = frame.slot("row.names") or frame.slot("rownames")
    if names.is_numeric and len(names) <= 2 and INTEGER_NA in names.stored():
        return None  # R's short form of 1, 2, 3…
    texts = names.texts()
    counts_rows = all(text == str(i) for i, text in enumerate(texts, 1))
    return None if counts_rows else texts
