"""Workbooks: .xlsx, .xls, .xlsb and .ods."""

import re
import zipfile
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import pyarrow as pa

from vpos.data.dataset import Reading
from vpos.data.limits import check_cells
from vpos.data.naming import counted
from vpos.errors import DataError
from vpos.reading.formats.merged_cells import Range, fill_merged
from vpos.reading.formats.open_document import merged_ranges
from vpos.reading.formats.sheet_extent import check_extent
from vpos.reading.measurements import chosen_sheet
from vpos.reading.sources.archives import zip_kind
from vpos.reading.sources.file import File
from vpos.reading.tables.grid import Grid, Header, Workbook
from vpos.reading.tables.table import Table, as_text

_EMPTY = "It is empty, or has a header but no rows. Choose another sheet or file."


def recognise(file: File) -> bool:
    return file.head.startswith(b"\xd0\xcf\x11\xe0") or zip_kind(file) == "workbook"


def read(file: File, reading: Reading) -> Workbook:
    book, merges = _open(file)
    names = tuple(book.sheet_names)
    visible = [s.name for s in book.sheets_metadata if str(s.visible).endswith(".Visible")]
    wanted = [chosen_sheet(reading, names)] if reading.sheet else visible or names
    grids = (_grid(file, book.get_sheet_by_name(name), merges) for name in wanted)
    return Workbook(names, len(wanted), zip(wanted, grids, strict=True))


def first_sheet(file: File) -> "SheetGrid":
    book, merges = _open(file)
    return _grid(file, book.get_sheet_by_index(0), merges)


def _grid(file: File, sheet: Any, merges: dict[str, list[Range]]) -> "SheetGrid":
    check_cells(sheet.height, sheet.width)
    rows, ranges = sheet.to_python(), sheet.merged_cell_ranges or merges.get(sheet.name, [])
    filled = fill_merged(rows, ranges, sheet.start) if rows else 0
    notes = [f"Filled in {counted(filled, 'merged cell')}."] if filled else []
    return SheetGrid(file.name, rows, notes)


class SheetGrid(Grid):
    def __init__(self, name: str, typed: list[list[Any]], notes: Sequence[str] = ()) -> None:
        self.notes = notes
        self.name, self._typed = name, [row for row in typed if any(cell != "" for cell in row)]
        self.rows = [[as_text(cell) for cell in row] for row in self._typed]
        self.top, self.bottom = self.rows[:200], self.rows[-10:]
        self.width = len(self.rows[0]) if self.rows else 0

    def table(self, header: Header, decimal: str | None) -> Table:
        if len(self.rows) < 2:
            raise DataError(_EMPTY)
        if not (body := header.above + self.rows[header.body :]):
            raise DataError("It has a header but no rows. Choose another sheet or file.")
        cells = [pa.chunked_array([column], pa.string()) for column in zip(*body, strict=True)]
        fractions = any(isinstance(c, float) and c % 1 for row in self._typed[:500] for c in row)
        return Table.of_text(header.names, cells, header.notes, decimal, typed=fractions)

    def all_rows(self) -> Iterator[list[str]]:
        return iter(self.rows)

    def around(self, marker: str) -> tuple[Grid, Grid] | None:
        for i, row in enumerate(self.rows):
            if re.match(marker, row[0], re.I):
                above, below = self._typed[:i], self._typed[i + 1 :]
                return SheetGrid(self.name, above), SheetGrid(self.name, below)
        return None

    def first_header(self) -> Header:
        """The first row that is as full as most are."""
        filled = [sum(map(bool, row)) for row in self.rows]
        if not filled:
            raise DataError(_EMPTY)
        usual = Counter(filled).most_common(1)[0][0]
        return self.header_at(next(i for i, count in enumerate(filled) if count >= usual - 1))


def _open(file: File) -> tuple[Any, dict[str, list[Range]]]:
    """The workbook, and the merged cells that it will not give itself."""
    from python_calamine import CalamineWorkbook, PasswordError

    merges = {}
    with file.open() as stream:
        if zip_kind(file):
            check_extent(archive := zipfile.ZipFile(stream))
            merges = merged_ranges(archive) if "content.xml" in archive.namelist() else {}
            stream.seek(0)
        try:
            return CalamineWorkbook.from_filelike(stream), merges
        except PasswordError:
            raise DataError(f"{file.name} has a password. Save a copy without one.") from None
