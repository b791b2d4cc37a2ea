"""qPCR results with a row for each well, as QuantStudio, StepOne, SDS and CFX export them."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from vpos.data.dataset import Reading
from vpos.data.naming import counted
from vpos.errors import DataError
from vpos.reading.measurements import Measurements
from vpos.reading.tables.beyond_range import LAST_CYCLES, UNDETERMINED, last_cycle
from vpos.reading.tables.grid import Grid
from vpos.reading.tables.table import Table
from vpos.reading.tables.vocabulary import spelt
from vpos.reading.tools.long_report import LongReport
from vpos.reading.tools.report import Level, Mark, Measure

_SAMPLES = ("Sample Name", "Sample", "Sample ID")
_TARGETS = ("Target Name", "Target", "Detector Name", "Detector", "Gene Name", "Gene", "Assay")
_CYCLES = ("Ct", "Cq", "Crt", "Cp", "Ct Value", "Cq Value", "Ct Mean", "Cq Mean", "Mean Cq")
_RUN_FIELDS = re.compile(r"(blocktype|experimentfilename|instrumenttype|passivereference).*")
_WELL = re.compile(r"\d+(\.0)?|[A-Z]{1,2}\d+\w*", re.I)
_UNDETERMINED = "Undetermined"
NO_CALL = 999  # as some instruments write a well that never rose


class Qpcr(LongReport):
    def recognise(self, grid: Grid) -> bool:
        """Also by the description of the run, since the results may come far below it."""
        fields = sum(bool(row and _RUN_FIELDS.fullmatch(spelt(row[0]))) for row in grid.top[:60])
        headers = [i for i, names in grid.title_rows.items() if _has_results(names)]
        return fields > 1 or any(_lists_wells(grid.top[i:]) for i in headers[:1])

    def table(self, grid: Grid, reading: Reading) -> Table:
        rows = grid.all_rows()
        wide = (row for row in rows if len(row) > 2 and not row[0].isdigit())
        header = next((row for row in wide if _has_results(set(map(_spelt, row)))), None)
        if header is None:
            raise DataError(
                "This qPCR export has no table of samples, targets and their Ct or Cq. "
                "Export the Results from the instrument's software."
            )
        header = [_latin(name.strip()) for name in header]
        keys = list(map(spelt, header))
        well, wells = keys.index("well") if "well" in keys else None, []
        for row in rows:
            if row and re.match(r"\[.*\]$|Summary Data", row[0]):
                break
            if _is_well(row, well) and row != header:
                wells.append([_UNDETERMINED if UNDETERMINED.fullmatch(c) else c for c in row])
        cycles = next(keys.index(name) for name in map(spelt, _CYCLES) if name in keys)
        commas = any("," in "".join(row[cycles : cycles + 1]) for row in wells)
        table = Table.of_rows(header, wells, reading.decimal or ("," if commas else "."))
        return replace(table, notes=[], decimal=reading.decimal)  # no Ct reaches a thousand

    def values(self, table: Table, j: int, measure: Measure) -> NDArray[np.floating]:
        values = table.values[j]
        failed = ((values <= 0) | (values >= NO_CALL)) & (measure.column in _CYCLES)
        return np.where(failed, np.nan, values)

    def limits(self, table: Table, j: int, measure: Measure) -> NDArray[np.float64] | None:
        """A well that never rose would have taken more cycles than were run."""
        if measure.column not in _CYCLES:
            return None
        values = self.values(table, j, measure)
        flat = table.rows_where(j, lambda text: text == _UNDETERMINED) | table.present[j]
        flat |= "fluor" in table.by_spelling  # CFX leaves such a cell empty, or writes NaN
        last = last_cycle(np.append(values, LAST_CYCLES[0]))
        return np.where(flat & np.isnan(values), last, np.nan)[None]

    def repeats(self, averaged: int, pair: str) -> str:
        note = f"Replicate wells were averaged for {counted(averaged, 'pair')} of {pair}"
        return f"{note}, without those that are undetermined."

    def named(self, found: Measurements, noun: str, id_title: str) -> Measurements:
        return replace(found, genes=True)


def _latin(name: str) -> str:
    """Applied Biosystems writes the t of Ct in Cyrillic, which some encodings turn into "?"."""
    return re.sub(r"(?<=\bC)(т|\?|Ñ.)", "t", name)


def _spelt(name: str) -> str:
    return spelt(_latin(name))


def _has_results(names: set[str]) -> bool:
    kinds = (_SAMPLES, _TARGETS, (*_CYCLES, "Cт"))
    return all(any(spelt(name) in names for name in kind) for kind in kinds)


def _lists_wells(rows: Sequence[Sequence[str]]) -> bool:
    """A table of patients may have a “CT” and a “target” too, but has each sample once."""
    keys = list(map(spelt, rows[0]))
    sample = next(keys.index(name) for name in map(spelt, _SAMPLES) if name in keys)
    names = [row[sample] for row in rows[1:] if len(row) > sample]
    return "well" in keys or len(keys) == 3 or len(set(names)) < 0.75 * len(names)


def _is_well(row: Sequence[str], well: int | None) -> bool:
    if well is None:
        return sum(map(bool, row)) > 1
    return len(row) > max(well, 2) and bool(_WELL.fullmatch(row[well].strip()))


_NO_TEMPLATE = r"(ntc|nrt|no.?template.*|neg(ative)?[ _]?(ctrl|control))([\W_]*\d+)?"
_KNOWN_AMOUNT = r"(standard|std|pos(itive)?[ _]?(ctrl|control))([\W_]*\d+)?"
TOOL = Qpcr(
    "qPCR",
    signatures=(),
    samples=_SAMPLES,
    levels=(Level("gene", _TARGETS),),
    measures=(
        *(Measure(name, "logged") for name in (*_CYCLES, "Delta Ct", "Delta Ct Mean")),
        Measure("RQ"),
    ),
    marks=(
        Mark("well", dict.fromkeys(("Omit", "Omitted"), "true|yes")),
        Mark("no-template control", dict.fromkeys(("Task", "Content"), _NO_TEMPLATE)),
        Mark("no-template control", dict.fromkeys(_SAMPLES, r"ntc([\W_]*\d+)?")),
        Mark("standard", dict.fromkeys(("Task", "Content"), _KNOWN_AMOUNT)),
    ),
    groups=("Biological Set Name", "Biological Group Name", "Biogroup Name"),
)
