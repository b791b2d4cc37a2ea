"""Olink's NPX files: the long one of Explore, Reveal and Flex, and the wide one of Target."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from vpos.data.dataset import Reading
from vpos.errors import DataError
from vpos.reading.measurements import Axis, Measurements
from vpos.reading.tables import labels
from vpos.reading.tables.grid import Grid
from vpos.reading.tables.layout import Layout
from vpos.reading.tables.table import Table
from vpos.reading.tables.vocabulary import key, spelt
from vpos.reading.tools.long_report import LongReport
from vpos.reading.tools.protein_names import named_by_gene
from vpos.reading.tools.report import Level, Mark, Measure, as_measured, choose
from vpos.reading.tools.tool import Tool

_CONTROL_ASSAY = r"(inc|ext|det|amp)\w*[ _](ctrl|control).*"
_CONTROL = re.compile(
    r"(.* )?((control|ctrl) ?sample|(neg(ative)?|pos(itive)?|plate|sample) ?(control|ctrl)|empty"
    r"|blank|ipc|calibrator)( ?\d+)?( .*)?"
)
_PERHAPS_CONTROL = re.compile(r"(control|ctrl)( ?\d+)?( .*)?")
_ABOVE = re.compile(r"panel( version)?|assay|uni ?prot( id)?|olink ?id|unit|gene( name)?")
_BELOW = re.compile(
    r"(max |plate )?lod|(max|plate)lod|missing data freq.*|missing freq|normali[sz]ation"
    r"|assay warning|[lu]loq|lowest quantifiable level|(plate )?lql"
)


def _controls(names: Sequence[str]) -> NDArray[np.bool_]:
    """A “Control 1” is Olink's own, unless there are enough like it to be a group of the study."""
    keys = [key(name) for name in names]
    sure = np.array([bool(_CONTROL.fullmatch(each)) for each in keys], dtype=bool)
    likely = np.array([bool(_PERHAPS_CONTROL.fullmatch(each)) for each in keys], dtype=bool) & ~sure
    return sure | (likely & (likely.sum() <= 0.3 * (~sure).sum()))


class Long(LongReport):
    def marked(self, table: Table, sample: int) -> Iterator[tuple[str, NDArray[np.bool_], str]]:
        typed, why = Mark("", {"SampleType": "sample"}).find(table)
        if typed.any():
            yield "control", ~typed, why
        else:
            codes, names = table.coded(sample)
            yield "control", _controls(names)[codes], "by name"
        yield from super().marked(table, sample)


LONG = Long(
    "Olink",
    signatures=(("SampleID", "OlinkID"), ("SampleID", "Assay", "NPX")),
    samples=("SampleID",),
    levels=(Level("protein", ("OlinkID", "Assay")),),
    measures=(
        Measure("NPX", "logged"),
        Measure("Quantified_value"),
        *(Measure(name, "logged") for name in ("PCNormalizedNPX", "ExtNPX", "Ct")),
        Measure("Count", "counts"),
    ),
    marks=(Mark("control assay", {"AssayType": ".*ctrl.*", "Assay": _CONTROL_ASSAY}),),
)


class Wide(Tool):
    title = "Olink"

    def recognise(self, grid: Grid) -> bool:
        first = {spelt(row[0]) for row in grid.top[:20] if row}
        return "assay" in first and bool(first & {"olinkid", "uniprotid"})

    def read(self, grid: Grid, reading: Reading) -> Measurements:
        rows = [row for row in grid.all_rows() if any(cell.strip() for cell in row)]
        block = [i for i, row in enumerate(rows[:20]) if _ABOVE.fullmatch(key(row[0]))]
        above = {spelt(rows[i][0]): rows[i] for i in block}
        header = [name.strip() for name in above["assay"]]
        table = Table.of_rows(header, rows[block[-1] + 1 :], reading.decimal)
        id_row = above.get("olinkid") or above["uniprotid"]
        ids, uniprot = (row + [""] * len(header) for row in (id_row, above.get("uniprotid", [])))
        assays = [
            j
            for j, name in enumerate(header)
            if j and re.search(r"\d{3}", ids[j]) and not re.fullmatch(_CONTROL_ASSAY, name, re.I)
        ]
        names = table.column(0)
        footer = [i for i, name in enumerate(names) if _BELOW.fullmatch(key(name))]
        if not footer and len(rows[-1]) < len(header):
            raise DataError(f"{grid.name} seems cut off in its last row. Export it again.")
        layout = Layout(table, "columns", self.reason, assays, renamed=True).overruled(reading)
        layout = layout.leaving_out("control", np.flatnonzero(_controls(names)), "by name")
        found, data = layout.leaving_out("footer row", footer).measurements(), layout.data_columns
        described = {"Assay": [header[j] for j in data], "UniProt": [uniprot[j] for j in data]}
        features = Axis([ids[j].strip() or header[j] for j in data], described)
        label = labels.among(found.samples.annotations)
        found = named_by_gene(replace(found, features=features, label=label), "protein", id_row[0])
        measure = Measure("Quantified_value") if "unit" in above else Measure("NPX", "logged")
        return as_measured(found, choose(reading, [measure]), [measure])


WIDE = Wide()
