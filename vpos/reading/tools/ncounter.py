"""nCounter's RCC files: one lane each, which is one sample, or eight with PlexSet."""

import re
from collections import defaultdict
from itertools import dropwhile, takewhile

import numpy as np

from vpos.data.dataset import Reading
from vpos.errors import DataError
from vpos.reading.measurements import Axis, Measurements
from vpos.reading.tables.grid import Grid
from vpos.reading.tables.table import Table
from vpos.reading.tools.tool import Tool

_PLEX_SET = re.compile(r"(?<=[a-z])[1-8](?=s$)")  # as in Endogenous3s


class NCounter(Tool):
    title = "nCounter"

    def recognise(self, grid: Grid) -> bool:
        return {"<Header>", "<Sample_Attributes>"} <= {row[0].strip() for row in grid.top if row}

    def read(self, grid: Grid, reading: Reading) -> Measurements:
        table = _code_summary(grid, reading)
        classes, accessions = table.column(0), table.column(2)
        names = [name.partition("|")[0] for name in table.column(1)]  # a correction, or a locus
        sets = defaultdict(list)
        for i, code_class in enumerate(classes):
            sets[match[0] if (match := _PLEX_SET.search(code_class)) else ""].append(i)
        if len(sets) > 1:  # the sets share the controls, and each lists the genes in its own order
            sets.pop("", None)
        rows = [sorted(sets[n], key=names.__getitem__) if n else sets[n] for n in sorted(sets)]
        if len({tuple(names[i] for i in each) for each in rows}) > 1:
            raise DataError(f"The sets of {grid.name} list different genes. Export it again.")
        probes = Axis(names, {"CodeClass": classes, "description": accessions}).take(rows[0])
        samples = Axis([f"set {n}" for n in sorted(sets)] if len(rows) > 1 else None)
        X = table.values[3][np.array(rows)]
        return Measurements(X, samples, probes, "rows", self.reason, genes=True, kind="counts")


def _code_summary(grid: Grid, reading: Reading) -> Table:
    filled = (row for row in grid.all_rows() if "".join(row).strip())
    rows = list(dropwhile(lambda row: row[0].strip() != "CodeClass", filled))
    probes = list(takewhile(lambda row: row[0].strip() != "</Code_Summary>", rows))
    if len(probes) == len(rows):
        raise DataError(f"{grid.name} is cut off before its counts end. Copy it again.")
    table = Table.of_rows(["CodeClass", "Name", "Accession", "Count"], probes[1:], reading.decimal)
    if len(odd := np.flatnonzero(np.modf(table.values[3])[0] != 0)):
        raise DataError(
            f"{grid.name} has no whole count for {table.cell(1, odd[0])}. Copy it again."
        )
    return table


TOOL = NCounter()
