"""Matrix Market, alone or with the barcodes and features that 10x writes beside it."""

import csv
import re
from dataclasses import dataclass
from io import BytesIO
from itertools import product, zip_longest

from vpos.data.dataset import Reading
from vpos.data.limits import check_names, check_shape
from vpos.errors import DataError
from vpos.reading.measurements import Axis, Measurements
from vpos.reading.sources.decoding import decoded
from vpos.reading.sources.file import File
from vpos.reading.sources.matrix_lists import role
from vpos.reading.tables.table import titled
from vpos.reading.tables.vocabulary import GENE_ID_HEADER, SYMBOL_HEADER, key

_WHOLE_NUMBERS = b"0123456789+- \t\r\n"
_NO_TITLE = re.compile(r"\d\d|[ACGT]{8}")  # ids and barcodes have these, and titles do not


@dataclass(frozen=True)
class _List:
    name: str
    header: list[str]  # empty if it has none
    rows: list[list[str]]

    def columns(self) -> list[tuple[str, list[str]]]:
        """By title, without the count of rows that R and pandas put first."""
        width = max(map(len, self.rows))
        titles = ([""] * width + self.header)[-width:]
        columns = list(map(list, zip_longest(*self.rows, fillvalue="")))
        counts = [[str(i) for i, _ in enumerate(self.rows, start)] for start in (0, 1)]
        first = int(width > 1 and not titles[0] and columns[0] in counts)
        return list(zip(titles, columns, strict=True))[first:]


def read(file: File, reading: Reading) -> Measurements:
    from scipy import io

    is_plain = file.head.startswith(b"%%") and b"\n" in file.head
    content = _sound(file.read() if is_plain else decoded(file).content)
    rows, columns, entries, form, field, _ = io.mminfo(BytesIO(content))
    check_shape(rows, columns, entries if form == "coordinate" else None)
    if field == "complex":
        raise DataError(f"{file.name} holds complex numbers. Save a matrix of real ones.")
    if entries > len(content) and form == "coordinate":
        raise EOFError(f"it declares {entries:,} entries")
    X = io.mmread(BytesIO(content), spmatrix=False)
    if not file.beside:
        notes = ["No barcodes.tsv or features.tsv came with the matrix, so nothing has a name."]
        return Measurements(X.T, Axis(), Axis(), "rows", "10x writes them so", notes)

    barcodes, features, in_rows = _fitting(file, rows, columns, reading.encoding)
    notes = [
        f"The first line of {each.name} (“{' '.join(each.header).strip()[:40]}”) is a header."
        for each in (barcodes, features)
        if each.header
    ]
    if not re.fullmatch(r"(.*/)?matrix\.mtx", file.name):
        notes.insert(0, f"Cells are named by {barcodes.name}, and genes by {features.name}.")
    axes = _cells(barcodes), _features(features)
    reason = "the lists of features and barcodes say so"
    if in_rows:
        return Measurements.of_cells(X.T, *axes, "rows", reason).noted(notes)
    return Measurements.of_cells(X, *axes, "columns", reason).noted(notes)


def _sound(content: bytes) -> bytes:
    """SciPy reads a number as far as it can, so that 2,5 is 2, and crashes on some endings."""
    top = re.match(rb"(?:[ \t]*(?:%.*)?\r?\n)*+", content)
    header = top[0] if top else b""
    unusual = content.translate(None, _WHOLE_NUMBERS)[len(header.translate(None, _WHOLE_NUMBERS)) :]
    if stray := re.sub(rb"(?i)nan|inf(inity)?", b"", unusual.translate(None, b".eE"))[:1]:
        line = content.count(b"\n", 0, content.index(stray, len(header))) + 1
        raise ValueError(f"line {line:,} holds something that is not a number")
    if unusual and (field := re.match(rb"(?i)(.*\s)integer", header)):
        content = field[1] + b"real" + content[field.end() :]
    return content if content.endswith(b"\n") else content + b"\n"


def _fitting(
    file: File, rows: int, columns: int, encoding: str | None
) -> tuple[_List, _List, bool]:
    """The first lists that are as long as the matrix's sides, and whether features are in rows."""
    cells, genes = (
        [way for other in file.beside if role(other) in roles for way in _readings(other, encoding)]
        for roles in (("barcodes", "cells"), ("features",))
    )
    if not cells or not genes:
        absent = "features.tsv (or genes.tsv)" if cells else "barcodes.tsv"
        raise DataError(f"{absent} is missing. Give all three 10x files together, or their folder.")
    for barcodes, features in product(cells, genes):
        lengths = len(features.rows), len(barcodes.rows)
        if lengths in ((rows, columns), (columns, rows)):
            return barcodes, features, lengths == (rows, columns)
    raise DataError(
        f"The matrix is {rows:,} × {columns:,}, but {len(genes[0].rows):,} features and "
        f"{len(cells[0].rows):,} barcodes are listed, in {genes[0].name} and {cells[0].name}. "
        "Use three whole files from the same run."
    )


def _readings(file: File, encoding: str | None) -> list[_List]:
    """Without a header, and with one if its first line could be that."""
    text = decoded(file, encoding).content
    check_names(text.count(b"\n"))
    lines = [line for line in text.decode().split("\n") if line.strip()]
    last, middle = lines[-1].strip(), lines[len(lines) // 2]
    marks = (mark for mark in ("\t", ",", ";", '" "') if mark in last and mark in middle)
    delimiter = next(marks, "\t").strip('"')
    rows = [
        [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter))] for line in lines
    ]
    if len(rows) < 2 or any(map(_NO_TITLE.search, rows[0])):
        return [_List(file.name, [], rows)]
    return [_List(file.name, [], rows), _List(file.name, rows[0], rows[1:])]


def _cells(barcodes: _List) -> Axis:
    (_, names), *others = barcodes.columns()
    titles = titled([title for title, _ in others], first=2)
    return Axis(names, {title: cells for title, (_, cells) in zip(titles, others, strict=True)})


def _features(features: _List) -> Axis:
    """As 10x has them, id, name and kind, unless a header says otherwise."""
    columns = features.columns()
    cells = [column for _, column in columns]

    def under(pattern: re.Pattern[str]) -> list[list[str]]:
        return [column for title, column in columns if pattern.fullmatch(key(title))]

    if features.name.lower().endswith(".bed") and len(cells) >= 3:
        peaks = [f"{a}:{b}-{c}" for a, b, c in zip(*cells[:3], strict=True)]
        return Axis(peaks, {"feature type": ["Peaks"] * len(peaks)})
    distinct = [column for column in cells[:2] if len(set(column)) > len(column) / 2] or cells[:1]
    distinct.sort(key=lambda column: not re.match(r"ENS[A-Z]*\d{6}", column[0]))
    ids = (under(GENE_ID_HEADER) or distinct)[0]
    names = next((column for column in under(SYMBOL_HEADER) if column != ids), distinct[-1])
    kinds = under(re.compile("(feature )?types?")) or ([] if features.header else cells[2:3])
    kinds = kinds or [column for column in cells if "Gene Expression" in column]
    return Axis(names, {"gene id": ids, **({"feature type": kinds[0]} if kinds else {})})
