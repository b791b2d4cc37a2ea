"""What each row and column of a table is, whether a tool said so or it was guessed."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from vpos.data.dataset import Choices, Reading
from vpos.data.naming import counted, listed, unique
from vpos.data.units import names_units
from vpos.errors import DataError
from vpos.reading.measurements import Axis, Measurements, Orientation, check_columns, not_data
from vpos.reading.tables import dates
from vpos.reading.tables.beyond_range import limits_of
from vpos.reading.tables.identifiers import look_like_genes
from vpos.reading.tables.nouns import feature_noun
from vpos.reading.tables.table import Table


@dataclass(frozen=True, eq=False)
class Layout:
    table: Table
    features_in: Orientation
    reason: str
    data_columns: list[int]
    name_column: int | None = 0
    genes: bool = False
    annotation_rows: Sequence[int] = ()
    left_out: Mapping[str, Sequence[int]] = field(default_factory=dict)  # rows, by what one is
    why: Mapping[str, str] = field(default_factory=dict)  # for some of those, as a phrase
    renamed: bool = False  # whether a tool gives the rows other names, and says so
    column_names: list[str] | None = None  # of the data, if they are not the header's
    measure: str | None = None
    measures: tuple[str, ...] = ()
    label: str | None = None

    def overruled(self, reading: Reading) -> "Layout":
        """Once the user has had a say in which columns are data."""
        titles = self.table.titles
        check_columns(titles, reading)
        wanted = {*reading.keep, *(titles[j] for j in self.data_columns)} - set(reading.drop)
        if self.features_in == "columns":
            wanted -= set(reading.named)
        return replace(self, data_columns=[j for j, title in enumerate(titles) if title in wanted])

    def without(self, columns: Collection[int]) -> "Layout":
        return replace(self, data_columns=[j for j in self.data_columns if j not in columns])

    def leaving_out(self, noun: str, rows: Iterable[int], why: str = "") -> "Layout":
        """`noun` is what one of these rows is, and `why` a phrase for the note."""
        left_out = {**self.left_out, noun: [*self.left_out.get(noun, ()), *rows]}
        return replace(self, left_out=left_out, why={**self.why, noun: why})

    def measurements(self) -> Measurements:
        """The cells that are data, with notes on all the others."""
        table, columns, name = self.table, self.data_columns, self.name_column
        if not columns:
            raise DataError(
                "No column of measurements was found: every column is text, an id or a label. "
                "VPOS needs a table of numbers. A sample sheet goes beside such a table."
            )
        rows = self.data_rows
        annotations = {table.titles[j]: table.column(j) for j in self._other_columns if j != name}
        named = name is not None and name not in columns
        repeats = named and len(set(self.row_names)) < len(self.row_names)
        if name is not None and repeats and names_units(table.header[name]):
            annotations[table.titles[name]] = self.row_names
        down = Axis(self.row_names if named else None, annotations).take(rows)
        across = Axis(self.column_names or [table.header[j] for j in columns], self._described)
        X = table.values[columns]
        X = X if len(rows) == table.n_rows else X[:, rows]
        in_rows = self.features_in == "rows"
        X, samples, features = (X, across, down) if in_rows else (X.T, down, across)
        title = table.header[name] if name is not None and in_rows else ""
        genes = self.genes or look_like_genes(features.names or [])
        limits = limits_of(table, columns)
        strays = stray_notes(table, columns, rows, () if name is None else self.row_names, limits)
        if limits is not None:
            limits = limits[:, rows] if in_rows else limits[:, rows].T
        return Measurements(
            np.ascontiguousarray(X),
            samples,
            features,
            self.features_in,
            self.reason,
            [*table.notes, *self._column_notes(genes), *self._row_notes(), *strays],
            genes,
            label=self.label,
            decimal=table.decimal,
            feature_noun=feature_noun(features.names or [], title),
            measure=self.measure,
            choices=self._choices(),
            assay_limits=limits,
        )

    @cached_property
    def row_names(self) -> list[str]:
        name = self.name_column
        return [""] * self.table.n_rows if name is None else self.table.column(name)

    @cached_property
    def _other_columns(self) -> list[int]:
        return sorted({*np.flatnonzero(~self.table.empty).tolist()} - {*self.data_columns})

    @cached_property
    def data_rows(self) -> list[int]:
        data = self.table.present.any(axis=0) | self.table.words.any(axis=0)
        data |= np.array(list(map(bool, self.row_names)), dtype=bool)
        for rows in (self.annotation_rows, *self.left_out.values()):
            data[list(rows)] = False
        return np.flatnonzero(data).tolist()

    @cached_property
    def _annotation_titles(self) -> list[str]:
        return unique([self.row_names[i] or f"row {i + 1}" for i in self.annotation_rows])[0]

    @property
    def _described(self) -> dict[str, list[str]]:
        rows = zip(self._annotation_titles[:200], self.annotation_rows, strict=False)
        return {title: [self.table.cell(j, i) for j in self.data_columns] for title, i in rows}

    def _column_notes(self, genes: bool) -> list[str]:
        name, table, notes = self.name_column, self.table, []
        if name is not None and name in self._other_columns and not self.renamed:
            what = "Samples" if self.features_in == "columns" else "Genes" if genes else "Features"
            where = f"“{table.header[name]}”" if table.header[name] else table.titles[name]
            notes.append(f"{what} are named by {where}.")
        notes += not_data([table.titles[j] for j in self._other_columns if j != name])
        dated = [(table.titles[j], table.values[j]) for j in self._other_columns if j != name]
        dated += [
            (title, table.values[self.data_columns, i])
            for title, i in zip(self._annotation_titles, self.annotation_rows, strict=True)
        ]
        for title, values in dated:
            if dates.are_dates(title, values):
                notes.append(f"“{title}” holds dates saved as numbers ({dates.example(values)}).")
        return notes

    def _row_notes(self) -> list[str]:
        notes = []
        if titles := self._annotation_titles:
            count = counted(len(titles), "row")
            notes.append(f"Not data: {count} of annotation ({listed(titles, 5)}).")
        for noun, rows in self.left_out.items():
            if names := [brief(self.row_names[i]) or self._unnamed(i) for i in rows]:
                what = ", ".join(filter(None, [counted(len(names), noun), self.why.get(noun)]))
                shown = listed(names, 3 if self.why.get(noun) else 6).removesuffix(".")
                notes.append(f"Left out {what}: {shown}.")
        return notes

    def _unnamed(self, i: int) -> str:
        return "Total" if i in self.left_out.get("summary row", ()) else f"row {i + 1}"

    def _choices(self) -> Choices:
        table, columns, titles = self.table, self.data_columns, self.table.titles
        narrow = self.features_in == "columns" and len(columns) <= 200
        return Choices(
            labels=tuple(titles[j] for j in columns if narrow and table.is_classes(j)),
            measures=self.measures,
            data_columns=tuple(titles[j] for j in columns),
            other_columns=tuple(titles[j] for j in self._other_columns if table.present[j].any()),
        )


def brief(name: str) -> str:
    return name if len(name) <= 40 else f"{name[:18]}…{name[-18:]}"


def stray_notes(
    table: Table,
    columns: Sequence[int],
    rows: Any,
    row_names: Sequence[str] = (),
    limits: Any = None,
) -> list[str]:
    """A warning of words among the cells that are data, but for those that have `limits`."""
    wordy = np.intersect1d(np.flatnonzero(table.words.any(axis=1)), columns).astype(np.intp)
    words = table.words[wordy]
    if limits is not None:
        words &= np.isnan(limits[[list(columns).index(j) for j in wordy]])
    strays = np.argwhere(words[:, rows])
    examples = []
    for j, i in ((wordy[a], rows[b]) for a, b in strays[:3]):
        row = row_names[i] if row_names else i + 1
        examples.append(f"“{table.cell(j, i)[:30]}” in row {row}, column {table.titles[j]}")
    if not examples:
        return []
    more = f"; and {len(strays) - 3:,} more" if len(strays) > 3 else ""
    return [f"Warning: read as missing, because it is not a number: {'; '.join(examples)}{more}."]
