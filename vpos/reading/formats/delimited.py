"""Splitting text into cells, whatever separates them."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import pyarrow as pa
from pyarrow import csv as arrow_csv

from vpos.data.dataset import Reading
from vpos.data.limits import MOST_FEATURES, check_shape
from vpos.data.naming import counted
from vpos.errors import DataError
from vpos.reading.sources.decoding import decoded
from vpos.reading.sources.file import File
from vpos.reading.tables.grid import Grid, Header, is_comment
from vpos.reading.tables.numbers import is_number
from vpos.reading.tables.table import Table, padded

DELIMITERS = "\t;,| "  # a space stands for any run of spaces and tabs
_PADDING = re.compile(r"[,;|]\t|\t[,;|]|(^|\t)[\d.-]+ +[\d.-]+(\s|$)")
csv.field_size_limit(2**31 - 1)


def read(file: File, reading: Reading) -> Grid:
    text = decoded(file, reading.encoding)
    grid = TextGrid(file.name, text.content, text.notes)
    grid.encodings = text.encodings
    return grid


class TextGrid(Grid):
    def __init__(self, name: str, text: bytes, notes: Sequence[str] = ()) -> None:
        self.name, self.notes, self._whole = name, notes, text
        self._delimiter, self.width = _sniff(text)
        self._text = _single_spaced(text) if self._delimiter == " " else text
        self.top, self._ends = _first_rows(self._text, self._delimiter)
        last = (line[:200].decode(errors="ignore") for line in text[-(2**20) :].split(b"\n")[-10:])
        self.bottom = [next(csv.reader([line], delimiter=self._delimiter), []) for line in last]

    def table(self, header: Header, decimal: str | None) -> Table:
        start = self._ends[header.body - 1] if header.body else 0
        line = self._text.count(b"\n", 0, start) + 1 - len(header.above)
        text = self._text
        if header.above:
            text, start = _written(header.above, self._delimiter) + memoryview(text)[start:], 0
        cells, notes = split(text, len(header.names), self._delimiter, line, start=start)
        return Table.of_text(header.names, cells, header.notes + notes, decimal, self._delimiter)

    def all_rows(self) -> Iterator[list[str]]:
        lines = (raw.decode() for raw in io.BytesIO(self._text))
        return (next(csv.reader([line], delimiter=self._delimiter), []) for line in lines)

    def around(self, marker: str) -> tuple[Grid, Grid] | None:
        if not (line := re.search(f'(?im)^[ "]*(?:{marker}).*\n?'.encode(), self._whole)):
            return None
        above, below = self._whole[: line.start()], self._whole[line.end() :]
        return TextGrid(self.name, above), TextGrid(self.name, below)


def split(
    text: bytes, width: int, delimiter: str, line: int = 1, quote: str = '"', start: int = 0
) -> tuple[list[Any], list[str]]:
    """Columns of the text from `start` on, and notes. `line` is that line's number."""
    if not re.compile(rb"\S").search(text, start):
        raise DataError("The table has a header but no rows. Check that it was saved in full.")
    check_shape(min(text.count(b"\n", start), (len(text) - start) // width + 1), width)
    if width > MOST_FEATURES + 100:
        raise DataError(
            f"The table has {width:,} columns, and the limit is {MOST_FEATURES:,}. Keep fewer."
        )
    try:
        return _columns(text, width, delimiter, quote, start), []
    except pa.ArrowInvalid:
        even, notes = _evened(text[start:], width, delimiter, line, quote)
        return _columns(even, width, delimiter, '"'), notes


def _columns(text: bytes, width: int, delimiter: str, quote: str, start: int = 0) -> list[Any]:
    names = [str(j) for j in range(width)]
    quoted = text.find(quote.encode(), start) >= 0
    table = arrow_csv.read_csv(
        pa.BufferReader(memoryview(text)[start:]),
        # A block costs something for each column, so a wide table gets few, large ones.
        arrow_csv.ReadOptions(column_names=names, block_size=min(max(2**22, width * 2**11), 2**29)),
        arrow_csv.ParseOptions(delimiter=delimiter, quote_char=quote, newlines_in_values=quoted),
        arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
    )
    if quoted and text.count(quote.encode(), start) % 2 and "\n" in table[-1][-1].as_py():
        raise pa.ArrowInvalid("an open quotation mark swallowed the rest")
    return list(table.columns)


def _evened(
    body: bytes, width: int, delimiter: str, line: int, quote: str
) -> tuple[bytes, list[str]]:
    """The same text with `width` fields in every row, if that can be done without guessing."""
    out, skipped, short, last = io.StringIO(), [], [], 0
    writer = csv.writer(out, delimiter=delimiter, lineterminator="\n")
    lines = (raw.decode() for raw in io.BytesIO(body))
    reader = csv.reader(lines, delimiter=delimiter, quotechar=quote, skipinitialspace=True)
    number = line
    for row in reader:
        at, number = number, line + reader.line_num
        if (len(row) != width and number - at > 1) or (row and row[-1].count("\n") > 1):
            raise DataError(
                f"Line {at:,} opens a quotation mark that is not closed. Remove it, or check "
                "that the file is not cut off."
            )
        if not any(cell.strip() for cell in row):
            continue
        if len(row) != width and (is_comment(row) or _is_prose(row)):
            is_word = len(row) == 1 and not is_comment(row) and " " not in row[0]
            if is_word and body.endswith(row[0].encode()):
                raise _cut_off(at, width)
            skipped.append(at)
            continue
        if any(cell.strip() for cell in row[width:]) or (len(row) < width and delimiter == " "):
            raise DataError(
                f"Line {at:,} has {len(row):,} fields where {width:,} are expected, so its values "
                "cannot be matched to columns. Look there for a missing or extra separator, "
                "or check that the file is not cut off."
            )
        if len(row) < width:
            short.append(at)
        writer.writerow(padded(row, width))
        last = at
    if short == [last]:
        raise _cut_off(last, width)
    if not last:
        raise DataError("No rows of values follow the header. Check that the file is a table.")
    notes = []
    if skipped:
        notes.append(f"Skipped {counted(len(skipped), 'line')} of text, from line {skipped[0]:,}.")
    if short:
        notes.append(
            f"{counted(len(short), 'line')} ended early, from line {short[0]:,}. "
            "The last columns count as missing there."
        )
    return out.getvalue().encode(), notes


def _cut_off(line: int, width: int) -> DataError:
    return DataError(
        f"The file seems cut off: its last line ({line:,}) has fewer than {width:,} fields. "
        "Download or save it again, or remove that line."
    )


def _is_prose(row: list[str]) -> bool:
    """A footnote, and not a row of values."""
    return sum(map(is_number, row)) < max(1, (len(row) - 1) / 3)


def _lines(text: bytes) -> Iterator[bytes]:
    """The first lines: enough to get past a long preamble, and few if they are very long."""
    size = data_lines = 0
    for line in islice(io.BytesIO(text), 5000):
        yield line
        size += len(line)
        data_lines += not line.startswith((b"#", b"!", b'"!')) and not line.isspace()
        if data_lines >= 200 or (data_lines >= 12 and size > 2**18):
            return


def _sniff(text: bytes) -> tuple[str, int]:
    """The delimiter under which most cells are numbers, in rows of one width; and that width."""
    lines = [line.decode().rstrip("\n") for line in _lines(text)]
    lines = [line for line in lines if line.strip() and not is_comment([line])] or lines
    scores, widths = {}, {}
    # Nothing but a separator puts tabs between the words of most lines, however few are numbers.
    tabbed = [line for line in lines if line.strip().count("\t") > 1]
    is_tabbed = 2 * sum(map(len, tabbed)) > sum(map(len, lines)) and not _is_aligned(tabbed)
    delimiters = "\t" if is_tabbed else DELIMITERS
    for delimiter in delimiters:
        shares: dict[int, float] = defaultdict(float)
        for line in lines:
            if delimiter == " ":
                line = " ".join(line.split())
            row = next(csv.reader([line], delimiter=delimiter), [])
            share = sum(map(is_number, row[:60])) / max(len(row[:60]), 1) + 1e-3
            shares[len(row)] += share
        width = widths[delimiter] = max(shares, key=lambda n: (shares[n] * n, n), default=0)
        scores[delimiter] = shares[width] if width > 1 else 0
        if delimiter == " ":  # spaces also split names such as "Sample 1", so they need a margin
            scores[delimiter] *= 0.7
    best = max(delimiters, key=scores.__getitem__)
    return best, widths[best]


def _is_aligned(lines: list[str]) -> bool:
    """Whether tabs are mere padding: around another separator, or mixed with spaces."""
    tabs, words = {line.count("\t") for line in lines}, {len(line.split()) for line in lines}
    if len(tabs) > 1 and len(words) == 1:
        return True
    return sum(bool(_PADDING.search(line)) for line in lines) > len(lines) / 2


def _first_rows(text: bytes, delimiter: str) -> tuple[list[list[str]], list[int]]:
    """The first rows, and the offset at which each ends."""
    rows: list[list[str]] = []
    ends, end, pending = [], 0, ""
    for raw in _lines(text):
        end += len(raw)
        pending += raw.decode()
        row = next(csv.reader([pending], delimiter=delimiter, skipinitialspace=True), [])
        # A quoted cell may run over a few lines. A stray quotation mark in a title may not.
        if row and row[-1].endswith("\n") and b'"' in text[end : end + 200] and not is_comment(row):
            continue
        rows.append(row)
        ends.append(end)
        pending = ""
    return rows, ends


def _single_spaced(text: bytes) -> bytes:
    text = text.replace(b"\t", b" ")
    if b'"' in text and b"  " in text:
        text = re.sub(rb'("[^"\n]*")|( ) +', rb"\1\2", text)
    while b'"' not in text and b"  " in text:
        text = text.replace(b"    ", b" ").replace(b"  ", b" ")
    return text.replace(b"\n ", b"\n").replace(b" \n", b"\n").strip(b" ")


def _written(rows: list[list[str]], delimiter: str) -> bytes:
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return out.getvalue().encode()
