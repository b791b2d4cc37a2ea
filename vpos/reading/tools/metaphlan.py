"""MetaPhlAn's profiles, merged or one a sample. Each rank holds the whole community again."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from vpos.data.dataset import Reading
from vpos.data.naming import counted, listed
from vpos.reading.measurements import Axis, Measurements, chosen_measure
from vpos.reading.tables import run_names
from vpos.reading.tables.columns import Columns
from vpos.reading.tables.grid import Grid
from vpos.reading.tables.header import table_of
from vpos.reading.tables.layout import Layout
from vpos.reading.tables.table import is_whole
from vpos.reading.tools.tool import NothingFound, Tool

# In the order in which they are preferred.
_RANKS = {"s": "species", "g": "genus", "f": "family", "o": "order", "c": "class", "p": "phylum"}
_RANKS |= {"t": "strain", "k": "kingdom", "d": "kingdom"}
_LINEAGE = re.compile(r"[kd]__[^|;]*\|[a-z]__")
_GTDB_LINEAGE = re.compile(r"d__[^|;]*;p__")
_ABOUT = re.compile(r"(ncbi|clade) tax ?id|additional species")


class MetaPhlAn(Tool):
    title = "MetaPhlAn"

    def recognise(self, grid: Grid) -> bool:
        return _clade_column(grid) is not None or _is_unclassified(grid)

    def read(self, grid: Grid, reading: Reading) -> Measurements:
        if (name := _clade_column(grid)) is None:
            raise NothingFound(f"{grid.name} is whole, but its reads are 100% UNCLASSIFIED.")
        columns = Columns(table := table_of(grid, reading.decimal), reading)
        by_rank: dict[str, list[int]] = defaultdict(list)
        described = columns.text_rows.tolist()
        for i, clade in enumerate(table.column(name)):
            last = re.split("[|;]", clade)[-1]
            if i not in described:
                by_rank[_RANKS.get(last[:1], "") if last[1:3] == "__" else ""].append(i)
        ranks = tuple(rank for rank in dict.fromkeys(_RANKS.values()) if rank in by_rank)
        rank = chosen_measure(reading, ranks)
        data = [j for j in columns.of_numbers if j > name and not _ABOUT.fullmatch(table.keys[j])]
        if (only := table.column_of("relative_abundance")) is not None:
            data = [only]
        others = [i for other in ranks if other != rank for i in by_rank[other]]
        layout = Layout(table, "rows", self.reason, data, name, annotation_rows=described)
        why = "since they count the same microbes again"
        layout = replace(layout, renamed=True).leaving_out("higher or lower clade", others, why)
        layout = layout.leaving_out("unclassified row", by_rank[""])
        found = layout.overruled(reading).measurements()
        lineages = found.features.names or []
        short = [_short_name(lineage, rank) for lineage in lineages]
        note = f"The {counted(len(short), 'microbe')} are the rows of the rank “{rank}”."
        if offered := [other for other in ranks if other != rank]:
            note += f" Other ranks on offer: {listed(offered, 8)}."
        return replace(
            found.offering(measures=ranks),
            samples=run_names.shortened(found.samples),
            features=Axis(short, {"description": lineages}),
            genes=False,
            feature_noun="microbe",
            kind="counts" if is_whole(found.X) and np.nanmax(found.X) > 100 else "proportions",
            measure=rank,
            absent=0.0,
        ).noted([note])


TOOL = MetaPhlAn()


def _short_name(lineage: str, rank: str) -> str:
    names = [part[3:] for part in re.split("[|;]", lineage)]
    if not names[-1]:  # GTDB has clades without a name
        return f"unnamed {rank} of {next(filter(None, names[::-1]), 'any kingdom')}"
    return " ".join(names[-2:]) if rank == "strain" else names[-1]  # an SGB's number says little


def _clade_column(grid: Grid) -> int | None:
    """A table of OTUs has lineages too, but beside the names of its rows, or of one rank only."""
    nested = any(re.fullmatch(r"d__\w+", cell) for row in grid.top[:40] for cell in row[:2])
    nested = nested or grid.first_cell.startswith("#mpa_")
    for row in grid.top[1:40]:
        for j, cell in enumerate(row[:2]):
            is_lineage = _LINEAGE.match(cell) or (nested and _GTDB_LINEAGE.match(cell))
            if is_lineage and (j == 0 or (row[0].isdigit() and not grid.top[0][0])):
                return j
    return None


def _is_unclassified(grid: Grid) -> bool:
    clades = [row[0].lower() for row in grid.top if row and not row[0].startswith("#")]
    is_profile = grid.first_cell.startswith(("#mpa_", "#SampleID"))
    return is_profile and clades in (["unclassified"], ["unknown"])
