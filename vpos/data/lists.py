"""Finding the features that a person names: in any case, by symbol or id, however separated."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import count, takewhile

from vpos.cache import Cache
from vpos.data.dataset import Dataset
from vpos.data.gene_ids import SEVERAL, loosely, parts_of
from vpos.data.naming import counted, listed, plural
from vpos.errors import DataError

# Human, mouse and fly symbols. RPS6KA1 and its like are kinases, and MTOR is not mitochondrial.
FAMILIES = {
    "mitochondrial": re.compile(r"MT[-:._]", re.IGNORECASE),
    "ribosomal protein": re.compile(r"RP(?:[LS]\d+[ABLXY]{0,2}\d?|LP\d|SA)$", re.IGNORECASE),
}
MOST_SUGGESTED = 15  # more unknown names than this are not slips of the pen
_KIND = "(gene|feature|probe|marker|target|protein)"
# The headings of a column of names, by their letters alone. The most readable kind comes first.
_HEADINGS = (
    re.compile(rf"(hgnc|mgi|hugo|official|approved|human|mouse)?{_KIND}?symbols?"),
    re.compile(rf"(human|mouse)?{_KIND}s?"),
    re.compile(rf"(external|display)?{_KIND}?names?"),
    re.compile(rf"(ensembl|entrez)e?(gene)?(ids?)?|{_KIND}?ids?"),
)
# What Xenium, MERSCOPE and CosMx list among their genes, to measure the background.
_CONTROL = re.compile(r"(neg(control\w*|prb|ative)|blank|systemcontrol|falsecode)[-_ ]?\d+", re.I)
_SEPARATORS = (r"\t", r"[,;|]", r"\s+", r"[/+]")
_SEPARATOR = re.compile("|".join(_SEPARATORS))
_TABLE = "The list is a table, so only its column of names was read."
_INDEXES = Cache(8)


@dataclass(frozen=True)
class Matches:
    columns: tuple[int, ...]  # in the order named
    unknown: dict[str, list[str]]  # each name that matched nothing, with near matches
    notes: tuple[str, ...]


def split_list(text: str, data: Dataset | None = None) -> tuple[list[str], list[str]]:
    """The names in a list or a table, once each, and notes on what was passed over.

    The data tells which names hold a space, and whether to take a row's symbol or its id.
    """
    index = _Index((), (), ()) if data is None else _index(data)
    lines = [line for line in text.lstrip("\ufeff").splitlines() if line.strip()]
    cells, notes = _under_heading(lines, index) or _best_column(lines, index) or (lines, [])
    names = list(dict.fromkeys(name for cell in cells for name in _split(cell, index)))
    if len(names) > 1 and not index.find(names[0]) and _heading_rank(names[0]) is not None:
        notes.append(f"“{names.pop(0)}” was taken for a heading.")
    if controls := {name for name in names if _CONTROL.fullmatch(name) and not index.find(name)}:
        notes.append(f"Left out {counted(len(controls), 'negative control')}.")
    return [name for name in names if name not in controls], notes


def match_names(
    data: Dataset, names: Iterable[str], *, copies: bool = False
) -> tuple[tuple[int, ...], list[str]]:
    """The columns in the order named, and the names that the data lacks.

    With `copies`, as a ban needs, a name that the file repeats stands for all of its columns.
    """
    found = _found(data, names, copies)
    columns = dict.fromkeys(j for own in found.values() for j in own)
    return tuple(columns), [name for name, own in found.items() if not own]


def match_list(data: Dataset, text: str, *, copies: bool = False) -> Matches:
    names, notes = split_list(text, data)
    found, index = _found(data, names, copies), _index(data)
    if len(several := [name for name in names if len(found[name]) > 1]) > 5:
        notes.append(f"{listed(several, 5)} each name several {plural(data.noun)}. All were taken.")
    else:
        for name in several:
            many = counted(len(found[name]), data.noun)
            notes.append(f"{name} names {many}, and all of them were taken.")
    absent = [name for name in names if not found[name]]
    notes += _in_raw(data, absent)
    unknown = {name: index.near(name) if len(absent) <= MOST_SUGGESTED else [] for name in absent}
    columns = dict.fromkeys(j for own in found.values() for j in own)
    return Matches(tuple(columns), unknown, tuple(notes))


def require_all(data: Dataset, texts: Sequence[str], *, copies: bool = False) -> tuple[int, ...]:
    """The columns that these lists name. Unknown names are an error, which names them all."""
    matches = [match_list(data, text, copies=copies) for text in texts]
    if unknown := {name: near for found in matches for name, near in found.unknown.items()}:
        raise DataError(_absence(data, unknown))
    return tuple(dict.fromkeys(j for found in matches for j in found.columns))


def _in_raw(data: Dataset, absent: Iterable[str]) -> list[str]:
    """A note on those that the file does have, if there are any."""
    raw = set(map(loosely, data.choices.only_in_raw)) if absent else set()
    if not (names := [f"“{name}”" for name in absent if loosely(name) in raw]):
        return []
    return [
        f"The matrix “raw” has {listed(names, 50)}, but “{data.reading.sheet}” was read. "
        'Read “raw” instead: on the Data page, with --sheet raw, or with sheet="raw".'
    ]


def _absence(data: Dataset, unknown: dict[str, list[str]]) -> str:
    names = listed([f"“{name}”" for name in unknown], 50)
    is_one = len(unknown) == 1
    what = f"is not a {data.noun}" if is_one else f"are not {plural(data.noun)}"
    guesses = [
        " or ".join(near) if is_one else f"{near[0]} for “{name}”"
        for name, near in unknown.items()
        if near
    ]
    advice = f"Did you mean {listed(guesses, 15)}?" if guesses else "Check the spelling."
    return f"{names} {what} of this data. {(_in_raw(data, unknown) or [advice])[0]}"


def _found(data: Dataset, names: Iterable[str], copies: bool) -> dict[str, list[int]]:
    index = _index(data)
    found = {name: index.find(name) for name in names}
    if not copies:
        return found
    # The reader numbers a repeat as A_2. Before it, scanpy may have written A-1, or R A.1.
    numberings = [("-", 1), (".", 1)] if data.genes else []
    if any("repeated feature name" in note for note in data.notes):
        numberings.append(("_", 2))
    return {
        name: list(dict.fromkeys([*own, *index.copies(name, numberings)])) if own else []
        for name, own in found.items()
    }


def search(data: Dataset, text: str) -> list[int]:
    """Names that hold the text, shortest first; then descriptions; or else near spellings."""
    wanted, index = loosely(text), _index(data)
    keys = sorted(
        (key for key in index.loose if wanted in key), key=lambda k: (k.find(wanted), len(k))
    )
    found = [j for key in keys for j in index.loose[key]]
    found += [j for j, about in enumerate(data.descriptions or []) if wanted in about.casefold()]
    found = found or [j for name in index.near(text) for j in index.find(name)]
    return list(dict.fromkeys(found))


def match_pattern(data: Dataset, pattern: re.Pattern[str]) -> tuple[int, ...]:
    """The columns whose name or symbol starts with the pattern."""
    symbols = data.symbols or data.feature_names
    pairs = enumerate(zip(data.feature_names, symbols, strict=True))
    return tuple(
        j for j, (name, symbol) in pairs if any(map(pattern.match, [name, *_spellings(symbol)]))
    )


def match_prefix(data: Dataset, prefix: str) -> tuple[int, ...]:
    return match_pattern(data, re.compile(re.escape(prefix), re.IGNORECASE))


class _Index:
    def __init__(self, names: Sequence[str], symbols: Sequence[str], ids: Sequence[str]) -> None:
        self._names, self._symbols = names, symbols
        self._exact = {name: j for j, name in enumerate(names)}
        self.loose: dict[str, dict[int, None]] = defaultdict(dict)  # each an ordered set
        self._spelling: dict[str, str] = {}
        for cells in (names, symbols, ids):
            for j, name in ((j, each) for j, cell in enumerate(cells) for each in _spellings(cell)):
                if key := loosely(name):
                    self.loose[key][j] = None
                    self._spelling.setdefault(key, name)

    def find(self, name: str) -> list[int]:
        if name in self._exact:
            return [self._exact[name]]
        return list(self.loose.get(loosely(name), ()))

    def copies(self, name: str, numberings: list[tuple[str, int]]) -> Iterator[int]:
        """Those with exactly this symbol (in the fly, dl is not Dl), or numbered after it."""
        if self._symbols:
            yield from (j for j in self.loose.get(loosely(name), ()) if self._symbols[j] == name)
        for j in self.find(name):
            for mark, first in numberings:
                numbered = (f"{self._names[j]}{mark}{number}" for number in count(first))
                yield from (self._exact[n] for n in takewhile(self._exact.__contains__, numbered))

    def near(self, name: str) -> list[str]:
        return [
            self._spelling[key] for key in get_close_matches(loosely(name), self._spelling, 3, 0.7)
        ]


def _index(data: Dataset) -> _Index:
    """Kept by its names, so that it keeps no table alive."""
    names = tuple(data.feature_names), tuple(data.symbols or ()), tuple(data.ids or ())
    return _INDEXES.get(names, lambda: _Index(*names))


def _spellings(name: str) -> list[str]:
    """A probe that measures several genes answers to each of them."""
    return [name, *parts_of(name)] if SEVERAL in name else [name]


def _split(text: str, index: _Index, level: int = 0) -> list[str]:
    """Split only as far as needed, because a name may itself hold a space or a comma."""
    bare = text.strip().strip("\"'“”‘’[]()").strip()
    for whole in (text.strip(), text.strip().strip("\"'"), bare):
        if index.find(whole):
            return [whole]
    if level == len(_SEPARATORS) or not _SEPARATOR.search(bare) or _heading_rank(bare) is not None:
        return [bare] if bare else []
    pieces = [
        n for piece in re.split(_SEPARATORS[level], text) for n in _split(piece, index, level + 1)
    ]
    # Words that match nothing are more likely one misspelt name than several.
    is_list = level < 2 or any(map(index.find, pieces)) or (level == 2 and len(pieces) > 5)
    return pieces if is_list else [bare]


def _heading_rank(cell: str) -> int | None:
    letters = re.sub(r"[\s_.()#-]", "", cell[:60].lower())
    return next((i for i, heading in enumerate(_HEADINGS) if heading.fullmatch(letters)), None)


def _tables(lines: list[str]) -> Iterator[list[list[str]]]:
    """The lines as rows, by each delimiter."""
    for delimiter in "\t,;":
        with suppress(csv.Error):  # a cell that is far too long
            yield [[cell.strip() for cell in row] for row in csv.reader(lines, delimiter=delimiter)]


def _under_heading(lines: list[str], index: _Index) -> tuple[list[str], list[str]] | None:
    """A vendor's table: perhaps a title, then a header, and in each row a symbol and an id."""
    for rows in _tables(lines):
        if (at := _header_row(rows, index)) is None:
            continue
        header, body = rows[at], rows[at + 1 :]
        notes = [f"Skipped {counted(at, 'line')} above the heading."] if at else []
        if len(header) == 1:
            return lines[at + 1 :], [*notes, f"“{header[0]}” was taken for a heading."]
        if any(any(row[len(header) :]) for row in body):
            return None
        ranks = {j: rank for j, c in enumerate(header) if (rank := _heading_rank(c)) is not None}
        places = sorted(ranks, key=ranks.__getitem__)
        if len(blocks := [j for j in places if header[j] == header[places[0]]]) > 1:  # side by side
            names = [row[j] for j in blocks for row in body if j < len(row)]
        else:
            names = [_surest([row[j] for j in places if j < len(row)], index) for row in body]
        is_elsewhere = not any(map(index.find, names)) and _best_column(lines, index)
        return None if is_elsewhere else (names, [*notes, _TABLE])
    return None


def _header_row(rows: list[list[str]], index: _Index) -> int | None:
    for at, row in enumerate(rows[:20]):
        known = sum(bool(index.find(name)) for cell in row[:50] for name in _split(cell, index))
        headings = sum(_heading_rank(cell) is not None for cell in row[:50])
        if known < len(row[:50]) / 2 and headings >= (1 if at + 1 < len(rows) else 2):
            return at
        if known:  # the names have begun
            return None
    return None


def _surest(spellings: list[str], index: _Index) -> str:
    """Of one gene's spellings, that which names the fewest columns, but not none."""
    known = [name for name in spellings if index.find(name)]
    first = next(filter(None, spellings), "")
    return min(known, key=lambda name: len(index.find(name)), default=first)


def _best_column(lines: list[str], index: _Index) -> tuple[list[str], list[str]] | None:
    """The names in a table whose header does not tell where they are."""
    for rows in _tables(lines):
        if len(rows) < 3 or len(rows[0]) < 2 or any(len(row) != len(rows[0]) for row in rows):
            continue
        columns = list(zip(*rows, strict=True))
        found = [sum(bool(index.find(cell)) for cell in column) for column in columns]
        if max(found) >= len(rows) / 2 and min(found) == 0:
            return list(columns[found.index(max(found))]), [_TABLE]
    return None
