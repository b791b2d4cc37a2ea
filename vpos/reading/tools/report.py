"""What the tools for assays declare about their tables, and how such a table is found.

Column names are compared by their letters and digits alone, so that they are still known after
R or a spreadsheet has changed their case and punctuation.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from vpos.data.dataset import Reading, ValueKind
from vpos.data.naming import listed
from vpos.reading.measurements import Measurements, chosen_measure
from vpos.reading.tables.grid import Grid, Header
from vpos.reading.tables.table import Table
from vpos.reading.tables.vocabulary import spelt
from vpos.reading.tools.tool import Tool


@dataclass(frozen=True)
class Level:
    """What a row or a key stands for, and the columns that may name it, the best first."""

    noun: str
    columns: tuple[str, ...]


@dataclass(frozen=True)
class Measure:
    column: str  # in a wide table, with * where the sample's name goes
    kind: ValueKind = "intensities"
    zero_is_missing: bool = False
    levels: tuple[Level, ...] = ()  # if they are not those of the table

    @property
    def title(self) -> str:
        return " ".join(self.column.replace("*", " ").split()).strip(".:") or "Quantity"


@dataclass(frozen=True)
class Mark:
    """Rows that are not data. Of the columns, the first that the table has decides."""

    noun: str
    patterns: Mapping[str, str]  # by column

    def find(self, table: Table) -> tuple[NDArray[np.bool_], str]:
        """Which rows, and why."""
        for name, pattern in self.patterns.items():
            if (j := table.column_of(name)) is not None:
                rows = table.rows_where(j, re.compile(pattern, re.I).fullmatch)
                return rows, f"by “{table.titles[j]}”"
        return np.zeros(table.n_rows, dtype=bool), ""


@dataclass(frozen=True)
class Report(Tool):
    """A table that is declared, and not parsed."""

    title: str
    signatures: tuple[tuple[str, ...], ...]  # a header with all of any one gives it away
    levels: tuple[Level, ...]
    measures: tuple[Measure, ...]  # the best first
    marks: tuple[Mark, ...] = ()

    def header(self, grid: Grid) -> Header | None:
        return header_with(grid, self.signatures)

    def level(self, table: Table, measure: Measure) -> tuple[str, int] | None:
        """The noun and the column of the first level that the table has."""
        for level in measure.levels or self.levels:
            if (j := table.column_of(*level.columns)) is not None:
                return level.noun, j
        return None


def header_with(grid: Grid, signatures: Iterable[Sequence[str]]) -> Header | None:
    """The first row that has all the columns of any one signature."""
    wanted = [set(map(spelt, names)) for names in signatures]
    for i, names in grid.title_rows.items():
        if any(signature <= names for signature in wanted):
            header = grid.header_at(i)
            short = not grid.typed and len(header.names) == grid.width - 1  # as R writes it
            return replace(header, names=["", *header.names]) if short else header
    return None


def choose(reading: Reading, measures: Sequence[Measure]) -> Measure:
    titles = [measure.title for measure in measures]
    return measures[titles.index(chosen_measure(reading, titles))]


def as_measured(found: Measurements, measure: Measure, offered: Sequence[Measure]) -> Measurements:
    """With the measure recorded, its zeros dealt with, and a note on both."""
    X, note = found.X, f"The values are “{measure.title}”"
    if measure.zero_is_missing and (zeros := X == 0).any():
        X, note = np.where(zeros, np.nan, X), f"{note}, in which 0 means not measured"
    if others := [f"“{other.title}”" for other in offered if other != measure]:
        note += f". Other measures on offer: {listed(others, 8)}"
    found = replace(found, X=X, measure=measure.title, kind=measure.kind)
    found = found.offering(measures=tuple(each.title for each in offered))
    is_plain = measure.column == "*" and not measure.zero_is_missing
    return found if is_plain else found.noted([f"{note}."])
