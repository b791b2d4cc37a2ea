"""GCT 1.2 and 1.3. Their second line declares the sizes, and is sometimes wrong."""

import re
from dataclasses import replace

import numpy as np

from vpos.data.dataset import Reading
from vpos.data.limits import check_shape
from vpos.data.naming import counted
from vpos.errors import DataError
from vpos.reading.measurements import Axis, Measurements
from vpos.reading.tables.grid import Grid
from vpos.reading.tables.layout import Layout
from vpos.reading.tables.numbers import is_missing
from vpos.reading.tables.table import Table
from vpos.reading.tools.tool import Tool


class Gct(Tool):
    title, name = "a GCT file", "GCT"
    reason = "that is the layout of a GCT file"

    def recognise(self, grid: Grid) -> bool:
        return bool(re.match(r"#1\.[23]\b", grid.first_cell))

    def read(self, grid: Grid, reading: Reading) -> Measurements:
        sizes, body = _sizes_and_body(grid)
        genes, samples, columns, rows = [*sizes, 1, 0][:4]
        check_shape(genes, samples)
        table = self.table(body, reading)
        notes = []
        width = max(j for j, name in enumerate(table.header) if name) + 1
        if width != 1 + columns + samples:
            if len(sizes) == 4 or not table.header[1].lower().startswith("desc"):
                columns = max(0, width - 1 - samples)
            notes.append(
                f"Line 2 does not agree with the {width:,} columns of the table. The first "
                f"{columns + 1} were read as names and annotation, and the rest as samples."
            )
        if table.n_rows != rows + genes:
            seen = _annotation_rows(table, columns, max(rows, table.n_rows - genes))
            if table.n_rows - seen < genes:
                raise DataError(
                    f"{grid.name} seems cut off: line 2 declares {genes:,} rows of values, and "
                    f"there are {table.n_rows - seen:,}. Download it again, or correct line 2."
                )
            notes.append(
                f"Line 2 declares {genes:,} features and {counted(rows, 'row')} of sample "
                f"annotation. The file has {table.n_rows - seen:,} and {seen}, "
                "and was read as it is."
            )
            rows = seen
        data = [j for j, name in enumerate(table.header) if j > columns and name]
        layout = Layout(table, "rows", self.reason, data, genes=True, annotation_rows=range(rows))
        found = layout.overruled(reading).measurements()
        found = replace(found, samples=_known(found.samples), features=_known(found.features))
        return found.oriented(reading).noted(notes)


TOOL = Gct()


def _known(axis: Axis) -> Axis:
    """The Connectivity Map writes -666 for an annotation that is missing."""
    blanked = {
        title: ["" if cell in ("-666", "-666.0") else cell for cell in cells]
        for title, cells in axis.annotations.items()
    }
    return Axis(axis.names, blanked)


def _sizes_and_body(grid: Grid) -> tuple[list[int], Grid]:
    lines = [" ".join(row) for row in grid.top[:20] if row]
    sizes = [int(size) for size in re.findall(r"\d+", "".join(lines[1:2]))]
    if len(sizes) not in (2, 4) or len(lines) < 3 or not (parts := grid.around(r"\d")):
        raise DataError(
            f"{grid.name} starts like a GCT file, but is cut off or lacks the sizes on line 2. "
            "Download it again, or remove its first lines and read it as a plain table."
        )
    return sizes, parts[1]


def _annotation_rows(table: Table, columns: int, most: int) -> int:
    """Such a row holds words, or nothing under the columns that describe features."""
    count = 0
    while count < table.n_rows:
        corner = [table.cell(j, count) for j in range(1, columns + 1)]
        blank = bool(corner) and all(is_missing(cell) or cell == "-666" for cell in corner)
        wordy = np.mean(table.words[columns + 1 :, count]) > 0.5
        if not (wordy or (blank and count < most)):
            break
        count += 1
    return count
