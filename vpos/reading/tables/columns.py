"""What kind each column of an unknown table is: numbers, ids, or the names of its rows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from vpos.data.dataset import Reading
from vpos.reading.tables import vocabulary as words
from vpos.reading.tables.bookkeeping import is_code
from vpos.reading.tables.table import Table, is_whole, rises_or_falls


@dataclass(frozen=True, eq=False)
class Columns:
    table: Table
    reading: Reading

    @cached_property
    def text_rows(self) -> NDArray[np.intp]:
        """Rows of words among the numbers: classes, units or a repeated header."""
        numbers, wordy = self.table.present.sum(axis=1), self.table.words.sum(axis=1)
        columns = (numbers > 0) & (numbers >= wordy)
        if not wordy[columns].any():
            return np.arange(0)
        in_row = self.table.words[columns].sum(axis=0)
        most = in_row > np.maximum(columns.sum() / 2, 4 * self.table.present[columns].sum(axis=0))
        return np.flatnonzero(most)

    @cached_property
    def numeric(self) -> NDArray[np.bool_]:
        """Columns of numbers, give or take a stray word."""
        table, aside = self.table, self.text_rows
        numbers = table.present.sum(axis=1) - table.present[:, aside].sum(axis=1)
        wordy = table.words.sum(axis=1) - table.words[:, aside].sum(axis=1)
        numeric = (numbers >= wordy) & (wordy <= np.maximum(1, numbers / 4)) & (numbers > 0)
        for j in np.flatnonzero(~numeric & (numbers > 0)):  # one word many times, such as "<LOD"
            spellings = {table.cell(j, i) for i in np.flatnonzero(table.words[j])[:50]}
            numeric[j] = len(spellings) == 1 or (len(spellings) == 2 and numbers[j] > wordy[j])
        return numeric

    @cached_property
    def of_numbers(self) -> list[int]:
        return np.flatnonzero(self.numeric).tolist()

    @cached_property
    def name_column(self) -> int | None:
        """The first column that tells the rows apart. A mere row count comes last."""
        table, fallback = self.table, None
        if self.spectral_axis is not None:
            return self.spectral_axis
        for j, key in enumerate(table.keys):
            if table.empty[j] or (self.numeric[j] and not (j < 30 and self.is_id(j))):
                continue
            is_label = self.is_asked_for(j) or words.label_rank(key) == 0
            if is_label or words.POSITION_HEADER.fullmatch(key):
                continue
            cells = list(filter(None, table.column(j)))
            share = 0.3 if words.FEATURE_HEADER.fullmatch(key) else 0.75
            if len(set(cells)) > len(cells) * share and len(cells) > table.n_rows / 3:
                if not self._counts_rows(j):
                    return j
                fallback = j if fallback is None else fallback
        return fallback

    @cached_property
    def spectral_axis(self) -> int | None:
        """A column of wavelengths or the like, in order, with nothing but a row count before it."""
        for j, key in enumerate(self.table.keys[:3]):
            steps = np.diff(self.table.finite(j))
            is_even = len(steps) >= 49 and np.ptp(steps) < abs(np.median(steps))
            is_asked = j == 0 and self.reading.features_in == "rows" and is_even
            is_named = words.AXIS_HEADER.fullmatch(key) and len(steps) >= 8
            if is_named or (is_asked and not is_whole(steps)):
                return j if rises_or_falls(self.table.finite(j)) else None
            if not (self.table.empty[j] or self._counts_rows(j)):
                break
        return None

    @cached_property
    def row_names(self) -> list[str]:
        return [] if self.name_column is None else self.table.column(self.name_column)

    def is_asked_for(self, j: int) -> bool:
        return self.table.titles[j] in self.reading.named

    def is_id(self, j: int) -> bool:
        """For a column of numbers."""
        named = words.ID_HEADER.fullmatch(self.table.keys[j])
        if j > 0 and not named:
            return False
        values = self.table.finite(j)
        whole = is_whole(values)
        if j == 0 and is_code(self.table.header[j], values):
            return True
        if named or words.GENE_HEADER.fullmatch(self.table.keys[j]):
            return whole or not named or self.table.keys[j].endswith("id")
        if not self.table.header[j] and any(self.table.header):
            return True
        if self.reading.features_in == "rows" and whole and len(set(values)) == len(values) > 20:
            return not is_whole(self.table.values[1:3]) or self._counts_rows(j)
        return self._counts_rows(j) and len(values) >= 8

    def _counts_rows(self, j: int) -> bool:
        values = self.table.finite(j)
        starts = self.numeric[j] and len(values) and values[0] in (0, 1)
        return bool(starts and (np.diff(values) == 1).all())
