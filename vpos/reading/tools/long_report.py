"""Tools whose table has a row for each sample and feature."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from vpos.data.dataset import Reading
from vpos.data.naming import counted, listed
from vpos.errors import DataError
from vpos.reading.measurements import Measurements
from vpos.reading.tables import labels, run_names
from vpos.reading.tables.beyond_range import limits_of
from vpos.reading.tables.grid import Grid
from vpos.reading.tables.layout import stray_notes
from vpos.reading.tables.numbers import is_missing
from vpos.reading.tables.pivot import Side, pivot
from vpos.reading.tables.table import Table
from vpos.reading.tools.protein_names import named_by_gene
from vpos.reading.tools.report import Measure, Report, as_measured, choose

MOST_DESCRIBING = 120  # columns that are tried as annotation
_NO_NAME = re.compile("|NA|NaN").fullmatch


@dataclass(frozen=True, kw_only=True)
class LongReport(Report):
    samples: tuple[str, ...]  # the columns that may name them, the best first
    channel: str = ""  # a column that tells apart the samples of one run
    groups: tuple[str, ...] = ()  # columns that hold the labels
    runs: bool = False  # whether the samples are named after their runs

    def read(self, grid: Grid, reading: Reading) -> Measurements:
        table = self.table(grid, reading)
        if reading.keep or reading.drop:
            raise DataError(
                f"This {self.title} table is in long form, so it has no columns to keep or drop. "
                "Choose a measure instead."
            )
        offered = self._offered(table)
        sample = table.column_of(*self.samples)
        if not offered or sample is None:
            wanted = listed([f"“{measure.title}”" for measure in self.measures[:2]], 2)
            raise DataError(
                f"This {self.title} table lacks the samples' names or their quantities, such as "
                f"{wanted}. Export it again with those columns."
            )
        measure = choose(reading, list(offered))
        value, noun, feature = offered[measure]
        rows, notes = self._data_rows(table, sample, feature)
        channel = table.column_of(self.channel) if self.channel else None
        samples = Side(table, rows, [sample] if channel is None else [sample, channel])
        features = Side(table, rows, [feature])
        X, averaged = pivot(samples, features, self.values(table, value, measure)[rows])
        beyond, limits = self.limits(table, value, measure), None
        if beyond is not None:  # where no replicate has a value
            limits = np.where(np.isnan(X), pivot(samples, features, beyond[0, rows])[0], np.nan)
        pair = f"“{table.titles[sample]}” and “{table.titles[feature]}”"
        described = [j for j in np.flatnonzero(~table.empty)[:MOST_DESCRIBING] if j != value]
        notes = [*table.notes, *notes]
        if averaged:
            notes.append(self.repeats(averaged, pair))
        notes += stray_notes(table, [value], rows, (), beyond)
        axes = samples.axis(described), features.axis(j for j in described if table.words[j].any())
        found = Measurements(
            X, *axes, "rows", "", notes, decimal=table.decimal, assay_limits=limits
        )
        note = f"This {self.title} table has a row for each {pair}, and was pivoted."
        found = found.offering(flippable=False).noted([note])
        label = labels.among(found.samples.annotations, self.groups)
        found = self.named(replace(found, label=label), noun, table.titles[feature])
        return as_measured(found, measure, list(offered))

    def values(self, table: Table, j: int, measure: Measure) -> NDArray[np.floating]:
        values = table.values[j]
        return np.where(values == 0, np.nan, values) if measure.zero_is_missing else values

    def limits(self, table: Table, j: int, measure: Measure) -> NDArray[np.float64] | None:
        return limits_of(table, [j])

    def marked(self, table: Table, sample: int) -> Iterator[tuple[str, NDArray[np.bool_], str]]:
        """For each kind of row that is not data: its noun, which rows, and why."""
        return ((mark.noun, *mark.find(table)) for mark in self.marks)

    def repeats(self, averaged: int, pair: str) -> str:
        said = f"Warning: {counted(averaged, 'pair')} of {pair} came with different values"
        return f"{said}, which were averaged. Rename samples that differ."

    def named(self, found: Measurements, noun: str, id_title: str) -> Measurements:
        if self.runs:
            found = replace(found, samples=run_names.shortened(found.samples))
        return named_by_gene(found, noun, id_title)

    def _offered(self, table: Table) -> dict[Measure, tuple[int, str, int]]:
        """Each with its column, and the noun and the column of its features."""
        offered = {}
        for measure in self.measures:
            j, level = table.column_of(measure.column), self.level(table, measure)
            if j is not None and table.present[j].any() and level:
                offered[measure] = j, *level
        return offered

    def _data_rows(
        self, table: Table, sample: int, feature: int
    ) -> tuple[NDArray[np.intp], list[str]]:
        gone, notes = np.zeros(table.n_rows, dtype=bool), []
        for noun, rows, why in self.marked(table, sample):
            if (rows := rows & ~gone).any():
                said = _which(table, rows, ~gone & ~rows, (sample, feature), noun)
                notes.append(f"Left out {said[0]}, {why}{said[1]}.")
            gone |= rows
        unnamed = table.rows_where(sample, _NO_NAME) | table.rows_where(feature, _NO_NAME)
        if count := int((unnamed & ~gone).sum()):
            lacking = f"“{table.titles[sample]}” or “{table.titles[feature]}”"
            notes.append(f"Left out {counted(count, 'row')} with no {lacking}.")
        if (gone | unnamed).all():
            raise DataError(
                f"Every row of this {self.title} table is a control or has no name. Name the "
                "samples in the tool, and export it again."
            )
        return np.flatnonzero(~(gone | unnamed)), notes


def _which(
    table: Table, rows: NDArray[np.bool_], kept: NDArray[np.bool_], keys: tuple[int, int], noun: str
) -> tuple[str, str]:
    """By name, if these rows are all that there is of some samples or features; else by count."""
    for j in keys:
        codes, names = table.coded(j)
        own = np.unique(codes[rows])
        if not np.isin(own, codes[kept]).any():
            shown = [names[code] for code in own if not is_missing(names[code])]
            return counted(len(own), noun), f": {listed(shown, 6)}" if shown else ""
    return counted(int(rows.sum()), noun), ""
