"""SomaScan's .adat files, and the tables that SomaDataIO makes of them."""

import re
from dataclasses import replace

import numpy as np

from vpos.data.dataset import Reading
from vpos.data.naming import counted, listed
from vpos.errors import DataError
from vpos.reading.measurements import Axis, Measurements
from vpos.reading.tables import labels
from vpos.reading.tables.grid import Grid, Header
from vpos.reading.tables.layout import Layout
from vpos.reading.tables.table import Table, padded
from vpos.reading.tools.protein_names import named_by_gene
from vpos.reading.tools.report import Mark, Measure, as_measured, choose, header_with
from vpos.reading.tools.tool import Tool

_RFU = Measure("RFU")
_CONTROLS = Mark("control", {"SampleType": r"(?!sample$).+"})
_SEQ = re.compile(r"seq[._]\d+[._]\d+", re.I)
Described = dict[str, list[str]]  # for each field of the reagents, a cell for each column


class SomaScan(Tool):
    title = "SomaScan"

    def header(self, grid: Grid) -> Header | None:
        """Of a table that SomaDataIO has exported."""
        header = header_with(grid, [("SampleId",)])
        return header if header and sum(map(bool, map(_SEQ.fullmatch, header.names))) > 1 else None

    def recognise(self, grid: Grid) -> bool:
        is_adat = any(row and row[0].strip().upper() == "^HEADER" for row in grid.top[:10])
        return is_adat or super().recognise(grid)

    def read(self, grid: Grid, reading: Reading) -> Measurements:
        if header := self.header(grid):
            table = grid.table(header, reading.decimal)
            described = {"SeqId": [name if _SEQ.fullmatch(name) else "" for name in table.header]}
        else:
            table, described = _adat(grid, reading)
        reagents = [j for j, name in enumerate(described.pop("SeqId")) if name]
        controls, why = _CONTROLS.find(table)
        name = table.column_of("SampleId", "SampleName")
        layout = Layout(table, "columns", self.reason, reagents, name).overruled(reading)
        found = layout.leaving_out("control", np.flatnonzero(controls), why).measurements()
        features = Axis(table.header, described).take(layout.data_columns)
        label = labels.among(found.samples.annotations, ["SampleGroup"])
        notes = [*found.notes, *_flagged(found.samples), *_not_proteins(features)]
        found = replace(found, features=features, label=label, notes=notes)
        found = named_by_gene(found, "protein", "SeqId")
        return as_measured(found, choose(reading, [_RFU]), [_RFU])


TOOL = SomaScan()


def _adat(grid: Grid, reading: Reading) -> tuple[Table, Described]:
    """The reagents' fields stand above the values, and are named in the column before them."""
    rows = [row for row in grid.all_rows() if "".join(row).strip()]
    begin = next((i for i, row in enumerate(rows) if row[0].startswith("^TABLE_BEGIN")), len(rows))
    rows = rows[begin + 1 :]
    top = next((i for i, row in enumerate(rows) if row[0]), len(rows))
    seq_ids = next((row for row in rows[:top] if "SeqId" in row), [])
    width = max((j + 1 for j, cell in enumerate(seq_ids) if cell), default=0)
    if not seq_ids or len(rows) < top + 2 or any(len(row) < width for row in rows[top + 1 :]):
        raise DataError(
            f"{grid.name} starts like a SomaScan file, but its table is missing or cut off. "
            "Download it again."
        )
    at = seq_ids.index("SeqId")
    described = {
        row[at]: padded([""] * (at + 1) + row[at + 1 :], width) for row in rows[:top] if row[at:]
    }
    if genes := described.get("EntrezGeneSymbol"):
        described["EntrezGeneSymbol"] = [re.sub(r"[ |,]+", ";", cell) for cell in genes]
    header = padded(rows[top], at) + described["SeqId"][at:]
    return Table.of_rows(header, rows[top + 1 :], reading.decimal), described


def _flagged(samples: Axis) -> list[str]:
    checks = zip(samples.names or [], samples.annotations.get("RowCheck", []), strict=False)
    names = [name for name, check in checks if check.upper() == "FLAG"]
    return [f"Kept, though flagged under “RowCheck”: {listed(names, 6)}."] if names else []


def _not_proteins(features: Axis) -> list[str]:
    kinds = [kind for kind in features.annotations.get("Type", []) if kind not in ("Protein", "")]
    said = f"Kept {counted(len(kinds), 'reagent')} whose “Type” is not Protein"
    return [f"{said}: {listed(list(dict.fromkeys(kinds)), 6)}."] if kinds else []
