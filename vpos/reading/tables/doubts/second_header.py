"""A header in two parts: one block describes the columns, and a row below it the samples."""

from dataclasses import replace

import numpy as np

from vpos.reading.tables import vocabulary as words
from vpos.reading.tables.columns import Columns
from vpos.reading.tables.doubts.doubt import Doubt, quoted
from vpos.reading.tables.layout import Layout
from vpos.reading.tables.numbers import is_number
from vpos.reading.tables.table import Table

DEEPEST = 100  # rows


def second_header(columns: Columns) -> Doubt | None:
    table = columns.table
    blank = next((j for j, name in enumerate(table.header) if name), 0)
    filled = table.present[:, :DEEPEST] | table.words[:, :DEEPEST]
    if blank < 2 or not filled[:blank].any():
        return None
    row = int(np.argmax(filled[:blank].any(axis=0)))
    if not table.words[:blank, row].all():
        return None
    if filled[blank:, row].any():
        return _numbers_as_header(table, blank, row)
    titles = [table.cell(j, row) for j in range(blank)]
    whole = replace(table, header=[*titles, *table.header[blank:]])
    data = [j for j in range(blank, len(table.header)) if table.present[j, row + 1 :].any()]
    name = next((j for j in range(blank) if words.SAMPLE_HEADER.fullmatch(whole.keys[j])), None)
    reason, above = "a second header describes the rows", {"header row": range(row + 1)}
    mended = Layout(whole, "columns", reason, data, name, left_out=above)
    seen = (
        f"A second header, {quoted(titles, 3)}, names columns that the first leaves blank. "
        "Those columns, and the rows above it, were taken for data."
    )
    return Doubt(seen, "read only the block below and beside it", mended)


def _numbers_as_header(table: Table, blank: int, row: int) -> Doubt | None:
    """Above the names of the samples stand their order or their batch, and that was taken."""
    data = [j for j in range(blank, len(table.header)) if is_number(table.header[j])]
    titles = [table.cell(j, row) for j in range(len(table.header))]
    if len({titles[j] for j in data if table.words[j, row]}) < max(3, len(data)):
        return None
    whole = replace(table, header=titles)
    name = next((j for j in range(blank) if words.FEATURE_HEADER.fullmatch(whole.keys[j])), 0)
    reason, above = "the rows above the header describe samples", {"header row": range(row + 1)}
    mended = Layout(whole, "rows", reason, data, name, left_out=above)
    seen = f"The row {quoted(titles, 3)} looks like the header, but numbers above it were taken."
    return Doubt(seen, "take that row as the header", mended)
