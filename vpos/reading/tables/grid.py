"""What a format of cells hands on: rows, before it is known which of them is the header."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from vpos.reading.measurements import Measurements, Unoriented
from vpos.reading.tables.numbers import is_number
from vpos.reading.tables.table import Table
from vpos.reading.tables.vocabulary import key, spelt


@dataclass(frozen=True)
class Header:
    names: list[str]  # one a column; "" for none
    body: int  # the first row after it
    above: list[list[str]] = field(default_factory=list)  # rows of annotation that stand over it
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Declared:
    """What a format says of its own columns, where each row is a sample."""

    title: str
    other_columns: Collection[int]  # those that are not data
    label: str | None


class Grid(ABC):
    """Text, a sheet or typed columns behind one interface, so that no tool knows its format."""

    name: str  # of the file
    notes: Sequence[str] = ()
    encodings: tuple[str, ...] = ()  # that its text could be in, if it is not Unicode
    top: list[list[str]]  # the first rows, as text
    bottom: list[list[str]]  # the last few; of long rows, perhaps only the first cells
    width: int  # the number of cells in a row of data
    typed = False  # whether the format itself says that the first row is the header
    declared: Declared | None = None

    @abstractmethod
    def table(self, header: Header, decimal: str | None) -> Table:
        """All the rows below the header."""

    def around(self, marker: str) -> "tuple[Grid, Grid] | None":
        """The rows above and below the first whose first cell starts with this pattern."""
        return None

    @abstractmethod
    def all_rows(self) -> Iterator[list[str]]:
        """As text, and as ragged as they are: for a file of several blocks."""

    def header_at(self, row: int) -> Header:
        return Header([name.strip() for name in self.top[row]], row + 1)

    def first_header(self) -> Header:
        """For a table that is known to start with its header."""
        return self.header_at(next(i for i, row in enumerate(self.top) if row))

    @cached_property
    def first_cell(self) -> str:
        return next((row[0].strip() for row in self.top if row and row[0].strip()), "")

    @cached_property
    def keys(self) -> list[set[str]]:
        """For each of the first rows that is full enough to be a header, how its cells spell."""
        full = (sum(map(bool, row)) >= min(self.width, 30) / 2 for row in self.top)
        return [
            set(map(key, row[:30] if ok else ())) for row, ok in zip(self.top, full, strict=True)
        ]

    @cached_property
    def title_rows(self) -> dict[int, set[str]]:
        """The first rows that could be a tool's header, with the names at both of their ends."""
        rows = enumerate(self.top[: 1 if self.typed else 80])
        worded = ((i, row) for i, row in rows if len(row) > 2 and not any(map(is_number, row[:3])))
        return {i: set(map(spelt, row[:150] + row[150:][-150:])) for i, row in worded}


@dataclass(frozen=True)
class Workbook:
    names: tuple[str, ...]  # of all its sheets
    candidates: int  # how many `sheets` will give
    sheets: Iterator[tuple[str, Grid | Measurements | Unoriented]]  # each is read in its turn
    noun: str = "sheet"  # or "matrix", in a file of R or MATLAB
    sample_sheets: tuple[Grid, ...] = ()  # other tables, which may describe the samples


def is_comment(row: Sequence[str]) -> bool:
    return bool(row) and row[0].lstrip().startswith(("#", "!", "//"))


class TypedGrid(Grid):
    """Columns that come with their names and types."""

    typed = True

    def __init__(
        self, name: str, table: Table, notes: Sequence[str] = (), declared: Declared | None = None
    ) -> None:
        self.name, self._table, self.notes, self.declared = name, table, notes, declared
        self.width, rows = len(table.header), range(table.n_rows)
        first, last = (
            [[table.cell(j, i) for j in range(min(30, self.width))] for i in some]
            for some in (rows[:10], rows[-10:])
        )
        self.top, self.bottom = [table.header, *first], last

    def table(self, header: Header, decimal: str | None) -> Table:
        return self._table

    def all_rows(self) -> Iterator[list[str]]:
        yield self._table.header
        yield from map(list, zip(*map(self._table.column, range(self.width)), strict=True))
