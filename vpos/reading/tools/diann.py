"""DIA-NN's matrices of protein groups, genes, precursors or sites, and its main report."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from vpos.reading.tables.grid import Grid
from vpos.reading.tables.run_names import is_run
from vpos.reading.tables.table import Table
from vpos.reading.tools.long_report import LongReport
from vpos.reading.tools.report import Level, Mark, Measure, header_with
from vpos.reading.tools.wide_report import WideReport

FALSE_DISCOVERY_RATE = 0.01
_PRECURSOR = Level("precursor", ("Precursor.Id",))
_PROTEIN = Level("protein", ("Protein.Group",))
_GENE = Level("protein", ("Genes",))


class Matrix(WideReport):
    def recognise(self, grid: Grid) -> bool:
        """A column “Genes” alone says too little."""
        if not (header := self.header(grid)):
            return False
        return bool(header_with(grid, self.signatures[:-1])) or is_run(header.names[-1])


class MainReport(LongReport):
    def marked(self, table: Table, sample: int) -> Iterator[tuple[str, NDArray[np.bool_], str]]:
        """The matrices come filtered over the whole experiment; the report does not."""
        yield from super().marked(table, sample)
        for title in ("Global.PG.Q.Value", "Global.Q.Value"):
            if (j := table.column_of(title)) is not None:
                why = f"with a q-value over {FALSE_DISCOVERY_RATE} in “{table.titles[j]}”"
                yield "doubtful identification", table.values[j] > FALSE_DISCOVERY_RATE, why


MATRIX = Matrix(
    "DIA-NN",
    signatures=(
        ("Protein.Group", "Protein.Ids"),
        ("Protein.Group", "Protein.Names"),
        ("Protein.Group", "Genes"),
        ("Genes",),
    ),
    levels=(_PRECURSOR, _PROTEIN, _GENE),
    measures=(Measure("*"),),
    not_data=r"n (all |proteotypic )?sequences|proteotypic|precursor charge",
)
SITES = WideReport(
    "DIA-NN",
    signatures=(("Protein", "Residue", "Site", "Sequence"),),
    levels=(Level("site", ("Sequence",)),),
    measures=(Measure("*", zero_is_missing=True),),
    not_data="site",
)
REPORT = MainReport(
    "DIA-NN",
    signatures=(("Run", "Protein.Group"), ("File.Name", "Protein.Group")),
    samples=("Run", "File.Name"),
    levels=(_PROTEIN,),
    measures=(
        *(Measure(f"PG.{m}", zero_is_missing=True) for m in ("MaxLFQ", "Normalised", "Quantity")),
        Measure("PG.TopN", zero_is_missing=True),
        Measure("Genes.MaxLFQ", zero_is_missing=True, levels=(_GENE,)),
        Measure("Genes.MaxLFQ.Unique", zero_is_missing=True, levels=(_GENE,)),
        Measure("Precursor.Normalised", zero_is_missing=True, levels=(_PRECURSOR,)),
        Measure("Precursor.Quantity", zero_is_missing=True, levels=(_PRECURSOR,)),
    ),
    marks=(Mark("decoy", {"Decoy": "1|true"}),),
    channel="Channel",
    runs=True,
)
