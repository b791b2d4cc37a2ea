"""The titles and cells of a sample sheet. It may hold only words, so the samples' names lead."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from vpos.data.dataset import Reading
from vpos.errors import DataError
from vpos.reading.formats import delimited, excel, parquet, r
from vpos.reading.sources.decoding import decoded
from vpos.reading.sources.file import File
from vpos.reading.tables.grid import Grid, Header, is_comment
from vpos.reading.tables.numbers import is_number
from vpos.reading.tables.table import Table, is_whole, padded
from vpos.reading.tables.vocabulary import names_rows
from vpos.reading.tools import imaging

LARGEST_TEXT = 2**20  # bytes, of a sheet that a person has typed
MOST_ROWS = 50  # of a sheet that has a column for each sample


def grids(file: File) -> Iterator[Grid]:
    if excel.recognise(file):
        sheets = excel.read(file, Reading()).sheets
        yield from (grid for _, grid in sheets if isinstance(grid, Grid))
    elif r.recognise(file):
        yield r.first_frame(file)
    elif parquet.recognise(file):
        yield parquet.read(file, Reading())
    else:
        yield _of_text(file)


def _of_text(file: File) -> Grid:
    """A table is split where that gives the most numbers, but “day 1” in a sheet is one label."""
    grid = delimited.read(file, Reading())
    if file.size > LARGEST_TEXT or file.read().count(b'"') % 2:
        return grid
    text = decoded(file).content.decode()
    for mark in "\t;,":
        rows = [row for row in csv.reader(io.StringIO(text), delimiter=mark) if any(row)]
        if rows and sum(len(row) > 1 for row in rows) >= 0.75 * len(rows):
            if all(row in grid.top for row in rows[1:4]):
                break
            width = max(map(len, rows))
            return excel.SheetGrid(file.name, [padded(row, width) for row in rows], grid.notes)
    return grid


def columns(grid: Grid, names: set[str]) -> tuple[list[str], list[list[str]]]:
    """The titles, and the cells under each, with a row for each sample."""
    header = grid.first_header() if grid.typed else _header(grid, names)
    table = grid.table(header, None)
    if any(note.startswith("Skipped") for note in table.notes):  # short rows of words, as if prose
        table = Table.of_rows(header.names, _ragged(grid, header), None)
    places = list(range(len(table.header)))
    if centres := imaging.centres(table.header):  # of a cell's many measurements, only its place
        places = [j for j in places if table.header[j] in centres or is_whole(table.values[j])]
    titles, cells = [table.header[j] for j in places], [table.column(j) for j in places]
    if keys := imaging.cell_names(table):
        return ["fov and cell_ID", *titles], [keys, *cells]
    rows = [titles, *([table.cell(j, i) for j in places] for i in range(table.n_rows)[:MOST_ROWS])]
    across, down = (
        max(len(names.intersection(each)) for each in side) for side in (rows[:2], cells)
    )
    if across <= max(1, down):
        return titles, cells
    worded = sum(not any(map(is_number, row[1:])) for row in rows if any(row))
    if table.n_rows > MOST_ROWS or worded < 2:
        raise DataError(f"{grid.name} is a table of values, and no sample sheet.")
    return [row[0] for row in rows if any(row)], [row[1:] for row in rows if any(row)]


def _ragged(grid: Grid, header: Header) -> list[list[str]]:
    rows = [row for row in islice(grid.all_rows(), header.body, None) if not is_comment(row)]
    for row in rows:
        if any(row[len(header.names) :]) and " " not in row[0]:  # a footnote has spaces
            raise DataError(
                f"The row of “{row[0]}” is longer than the header. Look for a stray separator."
            )
    return rows


def _header(grid: Grid, names: set[str]) -> Header:
    top, width = grid.top, grid.width
    counts = {i: sum(map(bool, row)) for i, row in enumerate(top) if any(row)}
    if not counts:
        raise DataError(f"{grid.name} is empty. Give a table with a row for each sample.")
    least = min(max(2, width / 2), max(counts.values()))
    full = [i for i in counts if counts[i] >= least and len(top[i]) >= width - 1] or list(counts)
    # A title is not full, and a comment is no header unless it starts like #SampleID.
    at = next((i for i in full if not is_comment(top[i]) or names_rows(top[i][0])), full[0])
    if set(loose(top[at])) & set(loose(names)) - {""}:  # this is a sample's row already
        above = max((i for i in counts if i < at), default=None)
        if above is None or not (above in full or (width == 2 and not is_comment(top[above]))):
            return Header([""] * width, at)
        at = above
    titles = [title.strip() for title in top[at]]
    # R leaves out the first title, and a spreadsheet then pads the row at its other end.
    slipped = titles[0] and not titles[-1] and not names_rows(titles[0])
    if len(titles) == width - 1 or (slipped and all(top[i][-1] for i in full if i > at)):
        titles = ["", *titles][:width]
    return Header(titles + [""] * (width - len(titles)), at + 1)


def loose(names: Iterable[str]) -> list[str]:
    """Without folders, case, the kind of punctuation, or the X that R puts before a digit."""
    bare = (re.sub(r"^.*[/\\]|^X(?=\d)", "", name) for name in names)
    return [re.sub(r"[\W_]+", "_", name.casefold()).strip("_") for name in bare]
