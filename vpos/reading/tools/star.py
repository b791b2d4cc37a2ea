"""STAR's counts: one sample's ReadsPerGene.out.tab, the GDC's form of it, or a merged table."""

from dataclasses import replace

import numpy as np

from vpos.data.dataset import Reading
from vpos.reading.measurements import Measurements
from vpos.reading.tables.columns import Columns
from vpos.reading.tables.grid import Grid, Header
from vpos.reading.tables.guess import summary_rows
from vpos.reading.tables.layout import Layout
from vpos.reading.tools.gene_table import GeneTable
from vpos.reading.tools.report import Measure, as_measured, choose, header_with
from vpos.reading.tools.tool import Tool

ONE_STRAND = 0.8  # of the reads of a stranded library, at least; an unstranded one has half
_STRANDS = [Measure(name, "counts") for name in ("unstranded", "forward", "reverse")]
_GDC_SIGNATURE = [("gene_id", "unstranded", "stranded_first", "stranded_second")]
_GDC = [Measure(name, "counts") for name in _GDC_SIGNATURE[0][1:]]
_GDC += [Measure(f"{unit}_unstranded", "abundances") for unit in ("tpm", "fpkm", "fpkm_uq")]


class OneSample(Tool):
    """Its columns are one library, counted in several ways."""

    title = "STAR"

    def header(self, grid: Grid) -> Header | None:
        return header_with(grid, _GDC_SIGNATURE) or _own_header(grid)

    def read(self, grid: Grid, reading: Reading) -> Measurements:
        table, notes = self.table(grid, reading), []
        columns = dict(zip(_STRANDS, (1, 2, 3), strict=True))
        if gdc := header_with(grid, _GDC_SIGNATURE):
            columns = {m: j for m in _GDC if (j := table.column_of(m.column))}
        measure = choose(reading, list(columns))
        totals = {"summary row": summary_rows(Columns(table, reading))}
        if not gdc and not reading.measure:
            genes = np.array([not name.startswith("N_") for name in table.column(0)])
            genes[totals["summary row"]] = False
            forward, reverse = np.nansum(table.values[2:4, genes], axis=1)
            if max(forward, reverse) > ONE_STRAND * (forward + reverse):
                measure = _STRANDS[1 if forward > reverse else 2]
                notes = [f"The library is stranded: most reads count as “{measure.title}”."]
        name, data = table.column_of("gene_id") or 0, [columns[measure]]
        layout = Layout(table, "rows", self.reason, data, name, genes=True, left_out=totals)
        found = layout.measurements()
        found = replace(found, notes=[n for n in found.notes if not n.startswith("Not data")])
        return as_measured(found.noted(notes), measure, list(columns))


def _own_header(grid: Grid) -> Header | None:
    """Unmapped reads have no strand, so their three counts agree. Three samples' would not."""
    rows = [[cell.strip() for cell in row if cell] for row in grid.top[:10]]
    totals = [i for i, row in enumerate(rows) if row[:1] in (["N_unmapped"], ["N_multimapping"])]
    if not any(len(rows[i]) == 4 and len(set(rows[i][1:])) == 1 for i in totals):
        return None
    names = ["gene_id", *(measure.column for measure in _STRANDS)]
    return Header(names + [""] * (grid.width - 4), totals[0])


ONE_SAMPLE = OneSample()
MERGED = GeneTable("STAR", summary_rows="N_(unmapped|multimapping|noFeature|ambiguous)")
