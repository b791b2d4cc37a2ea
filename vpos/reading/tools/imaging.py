"""MERSCOPE's and CosMx's tables of cells by genes."""

import re
from dataclasses import replace

import numpy as np

from vpos.data.dataset import Reading
from vpos.data.naming import listed
from vpos.reading.measurements import Axis, Measurements
from vpos.reading.tables import labels
from vpos.reading.tables.columns import Columns
from vpos.reading.tables.grid import Grid, Header
from vpos.reading.tables.guess import summary_rows
from vpos.reading.tables.layout import Layout
from vpos.reading.tables.run_names import AS_IN_FILE
from vpos.reading.tables.table import Table, is_whole
from vpos.reading.tables.vocabulary import label_rank, spelt
from vpos.reading.tools.report import header_with
from vpos.reading.tools.tool import Tool

_CENTRES = (("centerx", "centery"), ("centerxglobalpx", "centeryglobalpx"))
# What the instruments say of a cell, besides its counts.
_ABOUT = re.compile(
    r"|cell(id)?|entityid|fov|slide(id)?|volume|area|(center|min|max)[xy]|.*(local|global)px"
)


class CellByGene(Tool):
    def read(self, grid: Grid, reading: Reading) -> Measurements:
        columns = Columns(table := self.table(grid, reading), reading)
        genes = [
            j
            for j, title in enumerate(table.header)
            if columns.numeric[j]
            and not _ABOUT.fullmatch(spelt(title))
            and label_rank(title) is None
        ]
        layout = Layout(table, "columns", self.reason, genes, genes=True).overruled(reading)
        if (ids := _cell_numbers(table)) is not None:
            outside = np.flatnonzero(table.values[ids] == 0).tolist()
            layout = replace(layout, name_column=None)
            layout = layout.leaving_out("row", outside, "of transcripts outside any cell")
        layout = replace(layout, annotation_rows=columns.text_rows.tolist())
        layout = layout.leaving_out("summary row", summary_rows(columns))
        found = layout.measurements()
        if names := cell_names(table):
            described = dict(found.samples.annotations)
            if "cell" in described:  # a longer name, which a sample sheet may use instead
                described[AS_IN_FILE] = described.pop("cell")
            names = [names[i] for i in layout.data_rows]
            note = f"Cells are named by “fov” and “cell_ID”, such as {listed(names, 1, 1)}."
            found = replace(found, samples=Axis(names, described)).noted([note])
        found = replace(found, label=labels.among(found.samples.annotations), sample_noun="cell")
        return replace(found, kind="counts") if is_whole(found.X[:200]) else found


class CosMx(CellByGene):
    title = "CosMx"

    def header(self, grid: Grid) -> Header | None:
        """Its files of metadata, transcripts and outlines have the same ids, and coordinates."""
        header = header_with(grid, [("fov", "cell_ID")])
        placed = header and any(spelt(name).endswith("px") and "_" in name for name in header.names)
        return None if placed else header


class Merscope(CellByGene):
    title = "MERSCOPE"

    def header(self, grid: Grid) -> Header | None:
        """Blanks are samples in a table of metabolites, but that is not mostly 0 or 1."""
        header = header_with(grid, [("Blank-1",), ("Blank-2",), ("Blank-10",)])
        if not header or spelt(header.names[0]) not in ("", "cell", "cellid", "entityid"):
            return None
        cells = [cell for row in grid.top[header.body :][:20] for cell in row[1:]]
        faint = sum(cell in ("0", "1", "0.0", "1.0", "0,0", "1,0") for cell in cells)
        numbered = all(row[0].isdigit() for row in grid.top[header.body :][:20] if any(row))
        return header if header.names[0] or (numbered and faint > len(cells) / 2) else None


COSMX, MERSCOPE = CosMx(), Merscope()


def cell_names(table: Table) -> list[str]:
    """CosMx numbers its cells afresh in each field of view. Empty for any other table."""
    if (ids := _cell_numbers(table)) is None:
        return []
    pairs = table.values[[table.by_spelling["fov"], ids]].T.tolist()
    return [f"{fov:.0f}_{cell:.0f}" for fov, cell in pairs]


def _cell_numbers(table: Table) -> int | None:
    named = (j for j, name in enumerate(table.header) if spelt(name) == "cellid")
    numbers = (j for j in named if table.present[j].any() and np.nanmax(table.values[j]) < 1e9)
    fov = table.by_spelling.get("fov")
    return next(numbers, None) if fov is not None and table.present[fov].any() else None


def centres(titles: list[str]) -> list[str]:
    """Of these columns, the two that say where each cell lies; or none."""
    known = {spelt(title): title for title in titles}
    return next(([known[x], known[y]] for x, y in _CENTRES if {x, y} <= set(known)), [])
