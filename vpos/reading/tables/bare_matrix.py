"""Which way round a matrix is, where its file does not say."""

import numpy as np
import pyarrow as pa
from scipy import sparse

from vpos.data.dataset import Reading
from vpos.reading.measurements import Axis, Measurements, Unoriented
from vpos.reading.tables.columns import Columns
from vpos.reading.tables.identifiers import look_like_genes, look_like_samples
from vpos.reading.tables.labels import forms_groups
from vpos.reading.tables.orientation import USUAL, Guess, orient, unless_asked
from vpos.reading.tables.table import Table

MOST_ROWS, MOST_COLUMNS = 2000, 500  # that are looked at


def settled(matrix: Unoriented, reading: Reading) -> Measurements:
    side, reason = unless_asked(_guessed(matrix), reading)
    X, samples, features = matrix.X, matrix.rows, matrix.columns
    if side == "rows":
        X, samples, features = X.T, features, samples
    genes = look_like_genes(features.names or [])
    label = matrix.label if matrix.label in samples.annotations else None
    return Measurements(X, samples, features, side, reason, matrix.notes, genes, label=label)


def _guessed(matrix: Unoriented) -> Guess:
    """By its labels, or else as if it had been saved as text."""
    down, across = _is_labelled(matrix.rows), _is_labelled(matrix.columns)
    if down != across:
        side = "row" if down else "column"
        return "columns" if down else "rows", f"the file has a label for each {side}"
    names = [axis.names or [] for axis in (matrix.rows, matrix.columns)]
    if matrix.usual and not any(look_like_genes(n) or look_like_samples(n) for n in names):
        return matrix.usual, USUAL
    return orient(Columns(_thumbnail(matrix), Reading()))


def _is_labelled(axis: Axis) -> bool:
    groups = any(map(forms_groups, axis.annotations.values()))
    return groups and not look_like_genes(axis.names or [])


def _thumbnail(matrix: Unoriented) -> Table:
    """The top left corner, as a table whose first column holds the rows' names."""
    X = matrix.X[:MOST_ROWS, :MOST_COLUMNS]
    values = np.array(X.toarray() if sparse.issparse(X) else X, dtype=np.float64).T
    width, n = values.shape
    header = (matrix.columns.names or [f"V{j}" for j in range(width)])[:width]
    cells, words = [pa.array(column) for column in values], np.zeros(values.shape, dtype=bool)
    if not matrix.rows.names:
        return Table(header, cells, values, words)
    return Table(
        ["", *header],
        [pa.array(matrix.rows.names[:n]), *cells],
        np.vstack([np.full(n, np.nan), values]),
        np.vstack([np.ones(n, dtype=bool), words]),
    )
