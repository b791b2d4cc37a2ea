"""The shape that search engines share: a row a protein, a column for each sample and measure."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from vpos.data.dataset import Reading
from vpos.errors import DataError
from vpos.reading.measurements import Axis, Measurements
from vpos.reading.tables import run_names
from vpos.reading.tables import vocabulary as words
from vpos.reading.tables.columns import Columns
from vpos.reading.tables.doubts import checked_for_tool
from vpos.reading.tables.grid import Grid
from vpos.reading.tables.guess import summary_rows
from vpos.reading.tables.layout import Layout
from vpos.reading.tools.protein_names import named_by_gene
from vpos.reading.tools.report import Measure, Report, as_measured, choose

Family = dict[int, str]  # the sample of each column


@dataclass(frozen=True)
class WideReport(Report):
    """A measure of "*" alone is every column that is left."""

    not_data: str = ""  # a pattern for columns that a measure would take, in words as `key` gives

    def recognise(self, grid: Grid) -> bool:
        header = self.header(grid)
        return bool(header and self.families(header.names))

    def read(self, grid: Grid, reading: Reading) -> Measurements:
        columns = Columns(table := self.table(grid, reading), reading)
        families = self._usable(columns)
        measure = choose(reading, list(families))
        if not (level := self.level(table, measure)):
            raise DataError(f"No column of this {self.title} table names its rows. Add one.")
        (noun, name), family = level, families[measure]
        layout = Layout(table, "rows", self.reason, list(family), name, renamed=True)
        layout = self._without_marked(layout.overruled(reading), name if measure.levels else None)
        layout = layout.leaving_out("summary row", summary_rows(columns))
        groups = [i for i in range(table.n_rows)[:20] if table.cell(0, i)[:2] == "#!"]
        layout = replace(layout, annotation_rows=groups)
        found = checked_for_tool(layout, columns, any_column=measure.column == "*")
        samples = {table.header[j]: sample for j, sample in family.items()}
        found = self.with_samples(found, [samples.get(n, n) for n in found.samples.names or []])
        found = named_by_gene(found, noun, table.titles[name])
        return as_measured(found, measure, list(families))

    def with_samples(self, found: Measurements, names: list[str]) -> Measurements:
        """Perseus keeps the samples' groups in rows that start with #!{C:title}."""
        groups = {}
        for i, cells in enumerate(found.samples.annotations.values()):
            title = re.match(r"#!\{C:(.*?)\}", cells[0])
            groups[title[1] if title else f"row {i + 1}"] = [cells[0].partition("}")[2], *cells[1:]]
        described = {title: cells for title, cells in groups.items() if title[:4] != "row "}
        return replace(found, samples=run_names.shortened(Axis(names, described)))

    def families(self, header: Sequence[str]) -> dict[Measure, Family]:
        """Each column goes to the measure that spells out the most of it."""
        found: dict[Measure, Family] = {measure: {} for measure in self.measures}
        longest_first = sorted(self.measures, key=lambda measure: -len(measure.column))
        for j, title in enumerate(header):
            if self.not_data and re.fullmatch(self.not_data, words.key(title)):
                continue
            for measure in longest_first:
                if match := _pattern(measure.column).fullmatch(title):
                    found[measure][j] = match["sample"]
                    break
        return {measure: family for measure, family in found.items() if family}

    def _usable(self, columns: Columns) -> dict[Measure, Family]:
        """Without measures that were switched off, and are 0 throughout."""
        table, usable = columns.table, {}
        for measure, family in self.families(table.header).items():
            if measure.column == "*":
                family = {j: title for j, title in family.items() if _may_be_sample(columns, j)}
            if any(np.nan_to_num(table.values[j]).any() for j in family):
                usable[measure] = family
        if not usable:
            raise DataError(
                f"This {self.title} table holds no quantities. Export it again with a column of "
                "intensities for each sample."
            )
        return dict(sorted(usable.items(), key=lambda item: len(item[1]) < 2))

    def _without_marked(self, layout: Layout, repeating: int | None) -> Layout:
        """A row with several marks counts under the first."""
        table = layout.table
        gone = np.zeros(table.n_rows, dtype=bool)
        for mark in self.marks:
            rows, why = mark.find(table)
            layout = layout.leaving_out(mark.noun, np.flatnonzero(rows & ~gone), why)
            gone |= rows
        if repeating is not None:  # a protein's quantity, beside each of its peptides
            gone[np.unique(table.coded(repeating)[0], return_index=True)[1]] = True
            why = f"by “{table.titles[repeating]}”"
            layout = layout.leaving_out("repeated row", np.flatnonzero(~gone), why)
        return layout


def _may_be_sample(columns: Columns, j: int) -> bool:
    table = columns.table
    if not (columns.numeric[j] or table.empty[j]):
        return False
    known = (words.ANNOTATION_HEADER, words.SUMMARY_NAME, words.FEATURE_HEADER, words.ID_HEADER)
    described = table.empty[j] or words.is_any(table.keys[j], *known)
    return run_names.is_run(table.header[j]) or not described


@cache
def _pattern(template: str) -> re.Pattern[str]:
    before, after = (r"[\W_]*".join(words.key(side).split()) for side in template.split("*"))
    before, after = before and rf"{before}[\W_]+", after and rf"[\W_]+{after}\W*"
    return re.compile(rf"{before}(?P<sample>.+?){after}", re.I)
