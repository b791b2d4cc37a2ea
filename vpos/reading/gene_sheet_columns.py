"""A gene sheet's columns, and which of them hold symbols, descriptions and ids."""

import csv
import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from typing import NamedTuple

from vpos.data.gene_ids import SEVERAL, ensembl_genes, loosely, parts_of
from vpos.data.naming import listed
from vpos.errors import DataError
from vpos.reading.formats import excel
from vpos.reading.sources.archives import unpack
from vpos.reading.sources.decoding import decoded
from vpos.reading.sources.file import File, reading_as

MOST_BYTES = 400_000_000  # of text; the platform tables of exon arrays come near it
MOST_CELLS = 30_000_000
MOST_COLUMNS = 200

# Titles in lower case and without punctuation, the surest first.
_SYMBOL = ("(gene)?symbols?", "(?!unigene|alias|prev).*symbols?", "externalgenename|ilmngene")
_MAYBE_SYMBOL = ("genenames?", "genes?", "(feature|short)?names?")
_DESCRIPTION = ("genetitle", "(gene)?desc(ription)?", "definition|title|.*description")
_MAYBE_DESCRIPTION = ("(gene|approved|full|protein)?name",)
_ID = "id|idref|(gene|probe|probeset|feature|ensembl|ensemblgene|genestable)(id)?"
_ASSIGNMENT = "geneassignment"  # accession // symbol // description // ... /// the next gene
_TITLE = "|".join([*_SYMBOL, *_MAYBE_SYMBOL, *_DESCRIPTION, _ID, _ASSIGNMENT])
_EMPTY = {"-", "--", "---", "NA", "N/A", "#N/A", "NULL", "null"}
_PLATFORM = re.compile(r"^!platform_table_(?:begin|end).*\n?", re.I | re.M)
_ADVICE = "A gene sheet has a column of the data's ids, and one titled Symbol or Description."


@dataclass(frozen=True, eq=False)
class Column:
    title: str  # "" in a sheet without titles
    place: int
    cells: list[str]

    @property
    def called(self) -> str:
        return f"“{self.title}”" if self.title else f"column {self.place + 1}"

    @property
    def is_id(self) -> bool:
        return self.is_titled(_ID)

    @property
    def is_of_genes(self) -> bool:
        return self.is_titled(".*(gene|symbol).*")

    @cached_property
    def keys(self) -> list[str]:
        """Names are short, which spares the work on long annotation."""
        return [loosely(cell) if len(cell) < 200 else "" for cell in self.cells]

    def is_titled(self, pattern: str) -> bool:
        return _is_title(self.title, pattern)

    def mostly(self, holds: Callable[[str], object]) -> bool:
        filled = [cell for cell in self.cells if cell]
        some = filled[:: 1 + len(filled) // 500]
        return sum(bool(holds(cell)) for cell in some) > len(some) / 2


class Roles(NamedTuple):
    symbol: Column | None
    description: Column | None
    id: Column | None


def columns_of(file: File) -> list[Column]:
    rows = [row for row in _rows(file) if any(row)]
    width = max(map(len, rows), default=0)
    if width > MOST_COLUMNS or width * len(rows) > MOST_CELLS:
        raise _too_large(file)
    if width < 2:
        raise DataError(f"{file.name} has fewer than two columns. {_ADVICE}")
    start = next((i for i, row in enumerate(rows[:20]) if _is_header(row)), None)
    titles, body = ([], rows) if start is None else (rows[start], rows[start + 1 :])
    if body and len(body[0]) == len(titles) + 1 == width:  # R gives its row names no title
        titles = ["", *titles]
    pairs = zip_longest(titles, zip_longest(*body, fillvalue=""), fillvalue="")
    return [
        Column(title.strip("# "), place, [_cleaned(cell) for cell in cells])
        for place, (title, cells) in enumerate(pairs)
    ]


def roles_of(columns: list[Column], key: Column, name: str) -> Roles:
    """`key` is the column that holds the data's own names."""
    others = [column for column in columns if column is not key and any(column.cells)]
    ids = next((column for column in others if column.mostly(ensembl_genes)), None)
    if any(column.title for column in columns):
        symbol, about = _by_title([c for c in columns if c is not ids and any(c.cells)], key)
        if symbol is key:
            ids = ids or next((column for column in others if column.is_id), None)
    else:
        rest = [column for column in others if column is not ids]
        symbol = key if key.place == 1 and ids else _first(rest[:1], _looks_like_symbol)
        # The third column of a 10x features file says "Gene Expression" all the way down.
        varied = [c for c in rest if c is not symbol and len(set(c.cells)) > len(c.cells) / 100 + 1]
        about = _first(varied[:1], lambda cell: " " in cell)
    if symbol in (None, key) and not (about or ids):
        titles = listed([column.called for column in columns], 6)
        raise DataError(f"{name} has no symbols or descriptions to add in {titles}. {_ADVICE}")
    return Roles(symbol, about, ids)


def _by_title(columns: list[Column], key: Column) -> tuple[Column | None, Column | None]:
    def titled(patterns: tuple[str, ...]) -> list[Column]:
        return [c for pattern in patterns for c in columns if c.is_titled(pattern)]

    packed = titled((_ASSIGNMENT,))
    maybe = sorted(titled(_MAYBE_SYMBOL), key=lambda column: column is key)
    symbols = [*titled(_SYMBOL), *(_unpacked(column, 1) for column in packed)]
    symbol = symbols[0] if symbols else _first(maybe, _looks_like_symbol)
    abouts = [*titled(_DESCRIPTION), *(_unpacked(column, 2) for column in packed)]
    names = [column for column in titled(_MAYBE_DESCRIPTION) if column not in (symbol, key)]
    return symbol, abouts[0] if abouts else _first(names, lambda cell: " " in cell)


def _unpacked(column: Column, field: int) -> Column:
    def of(cell: str) -> str:
        records = (record.split("//") for record in parts_of(cell))
        return SEVERAL.join(_cleaned(fields[field]) for fields in records if len(fields) > field)

    return Column(column.title, column.place, [of(cell) for cell in column.cells])


def _first(columns: list[Column], holds: Callable[[str], object]) -> Column | None:
    return next((column for column in columns if column.mostly(holds)), None)


def _looks_like_symbol(cell: str) -> bool:
    is_number = re.fullmatch(r"[-+.,\d]+([eE][-+]?\d+)?", cell)
    return not (is_number or ensembl_genes(cell) or any(" " in part for part in parts_of(cell)))


def _is_title(text: str, pattern: str) -> bool:
    return len(text) < 60 and bool(re.fullmatch(pattern, re.sub("[^a-z]", "", text.lower())))


def _is_header(row: list[str]) -> bool:
    """A name such as ID1 or gene_7 is no title."""
    words = [cell for cell in row if not re.search(r"\d", cell)]
    return sum(map(bool, row)) > 1 and any(_is_title(cell, _TITLE) for cell in words)


def _cleaned(cell: str) -> str:
    cell = " ".join(cell.split())
    return "" if cell in _EMPTY else cell


def _rows(file: File) -> list[list[str]]:
    members = unpack([file])
    if len(members) != 1:
        raise DataError(f"{file.name} holds {len(members)} files. Upload the gene sheet alone.")
    if members[0].size > MOST_BYTES:
        raise _too_large(file)
    with reading_as(file, "a gene sheet"):
        if excel.recognise(members[0]):
            return excel.first_sheet(members[0]).rows
        text = _without_comments(decoded(members[0]).content.decode())
        start = text[:20_000].split("\n")[:20]
        lines_with = {mark: sum(mark in line for line in start) for mark in "\t;, "}
        marks = [mark for mark, count in lines_with.items() if count > 0.6 * (len(start) - 1)]
        mark = max(marks[:1] if "\t" in marks else marks[:-1] or marks or ",", key=start[0].count)
        if text.count(mark) + text.count("\n") > MOST_CELLS:
            raise _too_large(file)
        if mark == "\t":  # GEO quotes nothing, and a stray quote must not swallow later lines
            return [[_unquoted(cell) for cell in line.split("\t")] for line in text.split("\n")]
        return list(csv.reader(io.StringIO(text), delimiter=mark, strict=True))


def _without_comments(text: str) -> str:
    if len(pieces := _PLATFORM.split(text, 2)) > 1:
        return pieces[1]
    lead = re.match(r"(?:(?:\"?[#!^].*|sep=.|\s*)\n)*+", text)
    comments = lead[0].splitlines() if lead else []
    # NCBI's gene_info and others start their line of titles with # as well.
    titles = [line for line in comments[-1:] if _is_header(line.split("\t"))]
    return "\n".join([*titles, text[lead.end() if lead else 0 :]])


def _unquoted(cell: str) -> str:
    quoted = len(cell) > 1 and cell[0] == cell[-1] == '"'
    return cell[1:-1].replace('""', '"') if quoted else cell


def _too_large(file: File) -> DataError:
    return DataError(
        f"{file.name} is too large for a gene sheet: the limits are {MOST_BYTES / 1e6:g} MB, "
        f"{MOST_COLUMNS} columns and {MOST_CELLS:,} cells. Keep only its ids, symbols and "
        "descriptions. A table of values goes in the sidebar."
    )
