"""A rectangle of cells under a header, before it is known what any row or column means."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from vpos.data.limits import check_shape
from vpos.data.naming import unique
from vpos.errors import DataError
from vpos.reading.tables.numbers import Decimal, accounted, find_decimal, parse_numbers
from vpos.reading.tables.vocabulary import key, spelt
from vpos.threads import on_all_cores

BATCH_CELLS = 2**17
MOST_CLASSES = 100
MOST_NAMED_CLASSES = 500  # under a title that says what they are


@dataclass(frozen=True, eq=False)
class Table:
    header: list[str]  # "" for a column without a name
    cells: Sequence[Any]  # one Arrow array a column, as typed
    values: NDArray[np.floating[Any]]  # columns x rows; NaN where a cell is no number
    words: NDArray[np.bool_]  # columns x rows; a cell that is neither a number nor missing
    notes: list[str] = field(default_factory=list)
    decimal: str | None = None  # the mark that was used, if another was possible
    _coded: dict[int, tuple[NDArray[np.intp], list[str]]] = field(default_factory=dict, init=False)

    @classmethod
    def of_text(
        cls,
        header: list[str],
        cells: Sequence[Any],
        notes: list[str],
        decimal: str | None = None,
        delimiter: str = "",
        typed: bool = False,
    ) -> "Table":
        """`typed` says that a program wrote the numbers, so their decimal mark is a point."""
        n = len(cells[0])
        step = max(1, BATCH_CELLS // max(n, 1))
        starts = range(0, len(cells), step)

        def batch(start: int) -> pa.Array:
            columns = cells[start : start + step]
            return pa.concat_arrays([part for column in columns for part in column.chunks])

        some = map(batch, starts[:: max(1, len(starts) // 24)])
        found = Decimal(".") if typed else find_decimal(some, delimiter)
        mark = decimal or found.mark
        values, words = np.empty((len(cells), n)), np.empty((len(cells), n), dtype=bool)

        def parse(start: int) -> str:
            part, some = slice(start, start + step), batch(start)
            values[part], words[part] = (a.reshape(-1, n) for a in parse_numbers(some, mark))
            return accounted(some, values[part].ravel())

        notes = list(notes)
        if odd := list(filter(None, on_all_cores(parse, starts, most=4))):
            notes.append(f"Numbers written like “{odd[0]}” were read as negative.")
        if found.doubtful:
            value = parse_numbers(pa.array([found.doubtful]), mark)[0][0]
            notes.append(
                f"Warning: “{found.doubtful}” could have a decimal mark or a thousands separator, "
                f"and was read as {value:.10g}. If that is wrong, choose the other decimal mark."
            )
        elif mark == ",":
            notes.append("Commas in numbers were read as decimal marks.")
        return cls(header, cells, values, words, notes, mark if found.doubtful or decimal else None)

    @classmethod
    def of_rows(cls, header: list[str], rows: Sequence[list[str]], decimal: str | None) -> "Table":
        """From rows of text, which are cut or filled to the header's length."""
        if not rows:
            raise DataError("The table has a header but no rows. Check that it was saved in full.")
        check_shape(len(rows), width := len(header))
        if len(rows) * width > max(10**6, 10 * sum(map(len, rows))):
            raise DataError("Most rows are far shorter than the header. Export the table again.")
        even = (padded(row, width) for row in rows)
        cells = [pa.chunked_array([column], pa.string()) for column in zip(*even, strict=True)]
        return cls.of_text(header, cells, [], decimal)

    @property
    def n_rows(self) -> int:
        return int(self.values.shape[1])

    @cached_property
    def keys(self) -> list[str]:
        return [key(name) for name in self.header]

    @cached_property
    def by_spelling(self) -> dict[str, int]:
        """The first column under each name, as `spelt` gives it."""
        return {spelt(name): j for j, name in reversed(list(enumerate(self.header)))}

    @cached_property
    def titles(self) -> list[str]:
        return titled(self.header)

    @cached_property
    def present(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.values)

    @cached_property
    def empty(self) -> NDArray[np.bool_]:
        return np.asarray(~self.present.any(axis=1) & ~self.words.any(axis=1))

    def column_of(self, *names: str) -> int | None:
        """The first of these that the table has, by its letters and digits alone."""
        return next((self.by_spelling[s] for s in map(spelt, names) if s in self.by_spelling), None)

    def rows_where(self, j: int, holds: Callable[[str], object]) -> NDArray[np.bool_]:
        codes, texts = self.coded(j)
        return np.array([bool(holds(text)) for text in texts], dtype=bool)[codes]

    def finite(self, j: int) -> NDArray[np.floating[Any]]:
        return np.compress(np.isfinite(self.values[j]), self.values[j])

    def is_classes(self, j: int, most: int = MOST_CLASSES) -> bool:
        values = self.values[j, self.present[j]]
        return is_whole(values) and len(np.unique(values)) <= min(most, len(values) / 2)

    def column(self, j: int) -> list[str]:
        return [as_text(cell) for cell in self.cells[j].to_pylist()]

    def coded(self, j: int) -> tuple[NDArray[np.intp], list[str]]:
        if j not in self._coded:
            self._coded[j] = coded(self.cells[j])
        return self._coded[j]

    def n_pairs(self, one: int, other: int) -> int:
        """How many distinct ones the two columns form."""
        return len(np.unique(self.coded(one)[0] * self.n_rows + self.coded(other)[0]))

    def cell(self, j: Any, i: Any) -> str:
        return as_text(self.cells[j][int(i)].as_py())


def coded(column: Any) -> tuple[NDArray[np.intp], list[str]]:
    """Each cell as a place among the column's distinct texts, in order of appearance."""
    column = column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_nested(column.type):
        column = pa.array(map(as_text, column.to_pylist()), pa.string())
    encoded, places = column.dictionary_encode(null_encoding="encode"), dict[str, int]()
    texts = map(as_text, encoded.dictionary.to_pylist())
    merged = np.array([places.setdefault(text, len(places)) for text in texts], np.intp)
    return merged[np.asarray(encoded.indices)], list(places)


def titled(header: Sequence[str], first: int = 1) -> list[str]:
    """With no name blank or repeated. `first` is the number of the first column."""
    return unique([name or f"column {j}" for j, name in enumerate(header, first)])[0]


def padded(row: Sequence[str], width: int) -> list[str]:
    """Cut or filled to this width."""
    return [*row[:width], *[""] * (width - len(row))]


def rises_or_falls(values: NDArray[np.floating]) -> bool:
    steps = np.diff(values)
    return bool((steps > 0).all() or (steps < 0).all())


def is_whole(values: NDArray[np.floating]) -> bool:
    return bool((np.isnan(values) | (values == np.rint(values))).all())


def as_text(value: object) -> str:
    """A typed value as a person would have typed it: 7157 and not 7157.0."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bytes):
        return value.decode(errors="replace").strip()
    if isinstance(value, float):
        return "" if value != value else repr(float(value)).removesuffix(".0")
    return "" if value is None else str(value).removesuffix(" 00:00:00")
