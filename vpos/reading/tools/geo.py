"""GEO series matrix files, whose !Sample_ lines describe the samples."""

import itertools
import re
from dataclasses import replace

from vpos.data.dataset import Reading
from vpos.data.naming import unique
from vpos.errors import DataError
from vpos.reading.measurements import Axis, Measurements
from vpos.reading.tables.grid import Grid
from vpos.reading.tables.labels import without_replicates
from vpos.reading.tables.layout import Layout
from vpos.reading.tables.table import padded
from vpos.reading.tools.tool import Tool

_NEXT_KEY = re.compile(r"[;,]\s*(?=[A-Za-z][^:;,]{0,60}:(?!//)(?![^(]*\)))")


class Geo(Tool):
    title, name = "a GEO series matrix", "GEO"
    reason = "that is the layout of a GEO series matrix"

    def recognise(self, grid: Grid) -> bool:
        return bool(re.match("!(Series|Sample)_", grid.first_cell, re.I))

    def read(self, grid: Grid, reading: Reading) -> Measurements:
        begun = grid.around("!series_matrix_table_begin")
        ended = begun and begun[1].around("!series_matrix_table_end")
        if not ended:
            raise DataError(
                f"{grid.name} is cut off: the line that ends its table is not there. "
                "Download the series matrix from GEO again."
            )
        if sum(map(any, ended[0].top)) < 2:
            raise DataError(
                "This GEO series holds no values: its table is empty, as is usual for sequencing "
                "studies. Download the counts from “Supplementary file” on its GEO page instead."
            )
        table = self.table(ended[0], reading)
        data = [j for j, name in enumerate(table.header) if j and name]
        layout = Layout(table, "rows", self.reason, data, genes=True).overruled(reading)
        lines = [row for row in grid.top if row and row[0].startswith("!Sample_")]
        described = Axis(table.header[1:], _annotations(lines, len(table.header) - 1))
        samples = described.take(j - 1 for j in layout.data_columns)
        return replace(layout.measurements(), samples=samples)


TOOL = Geo()


def _annotations(lines: list[list[str]], count: int) -> dict[str, list[str]]:
    """Characteristics are "key: value", and one line may hold different keys for each sample."""
    characteristics: dict[tuple[str, str, int], list[str]] = {}  # by key, channel and repeat
    others: dict[str, list[str]] = {}
    blank = [""] * count
    for name, *cells in lines:
        cells = [cell.strip() for cell in padded(cells, count)]
        channel = " (ch2)" if name.endswith("_ch2") else ""
        if name.startswith("!Sample_characteristics"):
            for i, cell in enumerate(cells):
                for key, value in _pairs(cell):
                    each = ((key, channel, n) for n in itertools.count())
                    free = next(k for k in each if not characteristics.get(k, blank)[i])
                    if free not in characteristics:
                        characteristics[free] = blank.copy()
                    characteristics[free][i] = value
        elif name == "!Sample_title":
            others |= {"title without replicate": without_replicates(cells), "title": cells}
        elif name.startswith("!Sample_source_name"):
            others.setdefault(f"source{channel}", cells)
    first = {key for key, channel, _ in characteristics if not channel}
    titles = [key + channel if key in first else key for key, channel, _ in characteristics]
    found = dict(zip(unique(titles)[0], characteristics.values(), strict=True))
    return found | {title: cells for title, cells in others.items() if title not in found}


def _pairs(cell: str) -> list[tuple[str, str]]:
    """Older series put several in one cell, as in "Age: 40; Status: a"."""
    pieces = _NEXT_KEY.split(cell) if ":" in re.split("[;,]", cell)[0] else [cell]
    pairs = [
        piece.split(":", 1) if ":" in piece else ("characteristics", piece) for piece in pieces
    ]
    return [(key.strip(), text) for key, value in pairs if (text := value.strip(" ;"))]
