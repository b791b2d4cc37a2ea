"""Whether a table has its features in rows or in columns, by weighing the evidence."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from vpos.data.dataset import Reading
from vpos.reading.measurements import ASKED, Orientation
from vpos.reading.tables import vocabulary as words
from vpos.reading.tables.columns import Columns
from vpos.reading.tables.doubts.families import find_families
from vpos.reading.tables.identifiers import (
    are_numbered,
    look_like_genes,
    look_like_samples,
    other_than_genes,
)

Guess = tuple[Orientation, str]  # where the features are, and why
USUAL = "nothing in the names says otherwise, and that is the usual layout"


def orient(columns: Columns) -> Guess:
    """The side with more weight, and its best reasons as a clause."""
    clues = sorted(_clues(columns), key=lambda clue: -abs(clue[0]))
    in_rows = sum(weight for weight, _ in clues) > 0
    reasons = [reason for weight, reason in clues if (weight > 0) == in_rows]
    return "rows" if in_rows else "columns", ", and ".join(reasons[:2]) or USUAL


def unless_asked(guess: Guess, reading: Reading) -> Guess:
    asked = reading.features_in
    return (asked, ASKED) if asked and asked != guess[0] else guess


def _clues(columns: Columns) -> Iterator[tuple[int, str]]:
    """Positive weights speak for features in rows."""
    table, name, row_names = columns.table, columns.name_column, columns.row_names
    numeric = [j for j in columns.of_numbers if j != name]
    headers = [table.header[j] for j in numeric]
    others = [table.header[j] for j in np.flatnonzero(~columns.numeric)]
    others += [header for header in headers[:10] if words.GENE_HEADER.fullmatch(words.key(header))]
    some = table.values[numeric[:: max(1, len(numeric) // 20)], :: max(1, table.n_rows // 2000)]
    corner = "" if name is None else table.header[name]
    if columns.spectral_axis is not None:
        yield 10, f"“{corner}” is the axis of a spectrum"
    elif words.FEATURE_HEADER.fullmatch(words.key(corner)):
        yield 5, f"the rows are named under “{corner}”"
    elif words.SAMPLE_HEADER.fullmatch(words.key(corner)):
        yield -3, f"the rows are named under “{corner}”"
    for names, side, sign in ((row_names, "row", 1), (headers, "column", -1)):
        if look_like_genes(names):
            yield 6 * sign, f"the {side} names look like genes"
        elif look_like_samples(names):
            yield -4 * sign, f"the {side} names look like samples"
    if (noun := other_than_genes(row_names)) and not other_than_genes(headers):
        # Patients are numbered P10001 too, and chemicals can be what is studied.
        is_plain = noun == "microbe" or (noun == "protein" and not are_numbered(row_names))
        if find_families(table, numeric):
            yield 5, f"the row names look like {noun}s, and the columns repeat for each sample"
        elif is_plain:
            yield 2, f"the row names look like {noun}s"
    for header in [*others, *headers[:3], *headers[-3:]]:
        if words.label_rank(header) in (0, 1):
            yield -2, f"“{header}” looks like a column of labels"
            break
    for header in others:
        if header != corner and words.GENE_HEADER.fullmatch(words.key(header)):
            yield 3, f"“{header}” describes genes"
            break
    if not row_names:
        yield -3, "the rows have no names"
    elif _rows_set_the_level(some) and not _are_serial(row_names):
        yield 1, "the values differ far more between rows than between columns, as genes do"


def _are_serial(names: Sequence[str]) -> bool:
    """Dates or a count: what measurements are indexed by, and features are not."""
    dates = sum(name[:4].isdigit() and name[4:5] in ("-", "/") for name in names[:50])
    return dates > len(names[:50]) / 2 or list(names[:3]) in (["0", "1", "2"], ["1", "2", "3"])


def _rows_set_the_level(values: NDArray[np.floating]) -> bool:
    """Genes span orders of magnitude, while samples of one experiment share a scale."""
    values = values[:, np.isfinite(values).all(axis=0)]
    if values.shape[0] < 2 or values.shape[1] < max(50, 2 * values.shape[0]) or values.min() < 0:
        return False
    _, places, ties = np.unique(values, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - (ties - 1) / 2)[places].reshape(values.shape)
    by_row, by_column = ranks.mean(axis=0).var(), ranks.mean(axis=1).var()
    graded = len(ties) > 20  # survey scores are not
    return bool(graded and by_row > 0.75 * ranks.var() and by_row > 10 * by_column)
