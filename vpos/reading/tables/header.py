"""Finding the header among the first rows of a sheet or a text file."""

from collections.abc import Callable, Sequence

import numpy as np
import pyarrow as pa

from vpos.data.naming import counted
from vpos.reading.tables.grid import Grid, Header, is_comment
from vpos.reading.tables.numbers import is_missing, is_number, parse_numbers
from vpos.reading.tables.table import Table, padded, rises_or_falls
from vpos.reading.tables.vocabulary import label_rank, names_rows

MOST_INSPECTED = 300  # columns


def table_of(grid: Grid, decimal: str | None) -> Table:
    """The table under whichever row looks most like its header."""
    known = grid.typed or not grid.top
    return grid.table(grid.first_header() if known else _find_header(grid.top, grid.width), decimal)


def _find_header(rows: Sequence[Sequence[str]], width: int) -> Header:
    """`width` is the number of fields in a row of data."""
    full = [row for row in rows if len(row) == width and _extent(row)]
    body = full[len(full) // 2 :]
    numeric = [
        j
        for j in range(0, width, max(1, width // MOST_INSPECTED))
        if sum(is_number(row[j]) for row in body) > sum(_is_word(row[j]) for row in body)
    ] or list(range(width))
    extent = max(map(_extent, body), default=width)

    def aligned(row: Sequence[str]) -> list[str]:
        return padded(["", *row] if len(row) == extent - 1 else row, width)

    def count(i: int, test: Callable[[str], bool]) -> int:
        cells = aligned(rows[i])
        return sum(map(test, (cells[j] for j in numeric)))

    def merit(i: int) -> tuple[int, bool, bool]:
        cells = aligned(rows[i])
        distinct = {cells[j] for j in numeric if cells[j].strip()}
        return len(distinct), not is_comment(rows[i]), len(rows[i]) >= extent

    fitting = [i for i, row in enumerate(rows) if len(row) >= extent - 1 and _extent(row)]
    titles, first = [], None
    for i in fitting:
        numbers, words = count(i, is_number), count(i, _is_word)
        if numbers >= len(numeric) / 2 and numbers > words:
            first = i
            break
        if words + numbers > len(numeric) / 2 and words:
            titles.append(i)
    # Names that are numbers lose to a row of words that names as many columns.
    if (
        first is not None
        and all(merit(i) < merit(first) for i in titles)
        and _is_numeric_header(rows[first], aligned(rows[first]), body, numeric)
    ):
        titles.append(first)
    if not titles:
        start = next((i for i in fitting if count(i, is_number) and not is_comment(rows[i])), 0)
        notes = ["No header was found, so the first row was read as values."]
        return Header([""] * width, start, [], _skipped(rows[:start]) + notes)

    at = max(titles, key=merit)
    if merit(at)[0] < 2 < len(numeric) or not merit(at)[1]:
        at = max(titles[::-1], key=merit)  # of several comment lines, the header is the last
    above = [i for i in titles if i < at and len(rows[i]) == width and not is_comment(rows[i])]
    notes = _skipped([row for i, row in enumerate(rows[:at]) if i not in above])
    names = [name.strip() for name in rows[at]]
    if names[0] == "#" and len(names) > width:  # "# a b c", where spaces separate the names
        names = names[1:]
    if len(names) == extent - 1 or _slipped_left(names, extent, numeric):
        notes.append("The header is one name short, as R writes it: the first column holds names.")
        names = ["", *names]
    names[0] = names[0].removeprefix("#").strip()
    names = padded(names, max(width, _extent(names)))
    return Header(names, at + 1, [list(rows[i]) for i in above], notes)


def _is_word(cell: str) -> bool:
    return not is_number(cell) and not is_missing(cell)


def _extent(row: Sequence[str]) -> int:
    """The length without empty cells at the end."""
    return next((j for j in range(len(row), 0, -1) if row[j - 1].strip()), 0)


def _slipped_left(names: list[str], extent: int, numeric: list[int]) -> bool:
    """R's short header after a spreadsheet has padded it at the wrong end."""
    short = _extent(names) == extent - 1 and bool(names[0]) and not names_rows(names[0])
    return short and 0 not in numeric and 1 in numeric and label_rank(names[0]) is None


def _is_numeric_header(
    row: Sequence[str], cells: list[str], body: list[Sequence[str]], numeric: list[int]
) -> bool:
    """Whether the first row of numbers is names all the same, such as years or Entrez ids."""
    below = [other for other in body if other is not row]
    if not below or any(_is_word(cells[j]) for j in numeric):
        return True
    if not cells[0].strip() and all(other[0].strip() for other in below):
        return True
    for j in {0, len(cells) - 1} - set(numeric):
        known = names_rows(cells[j]) or label_rank(cells[j]) is not None
        if cells[j].strip() and known and all(other[j] != cells[j] for other in below):
            return True

    def values(of: Sequence[str]) -> np.ndarray:
        return parse_numbers(pa.array([of[j] for j in numeric], pa.string()), ".")[0]

    if any(rises_or_falls(values(other)) for other in below[:20]):
        return False
    ours = values(cells)
    counts_up = (np.diff(ours) == 1).all() and (ours[0] in (0, 1) or ours[0] > 1800)
    return bool((len(ours) >= 3 and counts_up) or (len(ours) >= 10 and rises_or_falls(ours)))


def _skipped(rows: Sequence[Sequence[str]]) -> list[str]:
    lines = [" ".join(filter(None, row)).strip() for row in rows if _extent(row)]
    if not lines:
        return []
    return [f"Skipped {counted(len(lines), 'line')} above the table, from “{lines[0][:50]}”."]
