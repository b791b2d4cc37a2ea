"""Weka's ARFF, dense and sparse. The libraries for it refuse repeated names, which are common."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from vpos.data.dataset import Reading
from vpos.data.limits import check_cells, check_features, check_shape
from vpos.data.naming import counted, listed
from vpos.errors import DataError
from vpos.reading.formats.arff_rows import QUOTED, Rows, bare
from vpos.reading.measurements import Axis, Measurements, check_columns, not_data
from vpos.reading.sources.decoding import decoded, opening
from vpos.reading.sources.file import File
from vpos.reading.tables.grid import Declared, TypedGrid
from vpos.reading.tables.numbers import parse_numbers
from vpos.reading.tables.table import Table, is_whole
from vpos.reading.tables.vocabulary import ID_HEADER, key, label_rank

_ATTRIBUTE = re.compile(rf"^[ \t]*@attribute\s+({QUOTED}|[^\s{{]+)\s*(.*)", re.I | re.M)
_DATA = re.compile(rb"^[ \t]*@data.*\n?", re.I | re.M)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


@dataclass(frozen=True)
class _Attribute:
    name: str
    kind: str

    @cached_property
    def classes(self) -> list[str]:
        """The values that a nominal attribute may take."""
        inside = re.match(rf"{{((?:{QUOTED}|[^}}])*+)", self.kind)
        return list(map(bare, re.findall(rf"{QUOTED}|[^,\s]+", inside[1]))) if inside else []

    @property
    def is_numeric(self) -> bool:
        return self.kind.lower().startswith(("numeric", "real", "integer"))

    @property
    def is_coded(self) -> bool:
        """Nominal with numbers for values, as genotypes and the words of a text are."""
        coded = bool(self.classes) and all(map(_NUMBER.fullmatch, self.classes))
        return coded and label_rank(self.name) is None

    @property
    def is_id(self) -> bool:
        return bool(ID_HEADER.fullmatch(key(self.name)))

    @property
    def unstated(self) -> str:
        """What a sparse row means by leaving it out."""
        return self.classes[0] if self.classes else "0" if self.is_numeric else ""


def recognise(file: File) -> bool:
    return bool(re.match(r"(?:\s*%.*\n)*+\s*@relation", opening(file).replace("\r", "\n"), re.I))


def read(file: File, reading: Reading) -> TypedGrid | Measurements:
    text = decoded(file, reading.encoding)
    start = _DATA.search(text.content)
    declared = _ATTRIBUTE.findall(text.content[: start.start()].decode()) if start else []
    if not start or not declared:
        raise DataError(f"{file.name} is cut off before its @data line. Download it again.")
    check_features(len(declared) - 100)
    attributes = [_Attribute(bare(name), kind) for name, kind in declared]
    if any(attribute.kind.lower().startswith("relational") for attribute in attributes):
        raise DataError(
            f"{file.name} has a relational attribute: a table inside each row. "
            "In Weka, flatten it with the filter MultiInstanceToPropositional."
        )
    rows = Rows(text.content[start.end() :], text.content.count(b"\n", 0, start.end()) + 1)
    label = _class(attributes)
    data = {j for j, a in enumerate(attributes) if a.is_numeric or (a.is_coded and a is not label)}
    coded = [attributes[j].name for j in sorted(data) if attributes[j].is_coded]
    notes = list(text.notes)
    if rows.has_weights:
        notes.append("The weights of the rows were not used.")
    if coded:
        count = counted(len(coded), "nominal attribute")
        notes.append(f"Read as numbers: {count} ({listed(coded, 4)}).")
    name = label.name if label else None
    if rows.is_sparse:
        found = _sparse(rows, attributes, data, label, reading).noted(notes)
        return replace(found, label=name).offering(encodings=text.encodings)
    titles = [attribute.name for attribute in attributes]
    table = Table.of_text(titles, rows.columns(len(titles)), [], typed=True)
    others = {
        j for j, a in enumerate(attributes) if j not in data or a.is_id or label_rank(a.name) == 0
    }
    grid = TypedGrid(file.name, table, notes, Declared("ARFF", others, name))
    grid.encodings = text.encodings
    return grid


def _class(attributes: list[_Attribute]) -> _Attribute | None:
    """Weka takes the last for the class. Not so here if it merely ends a series: snp8, snp9."""
    last, before = attributes[-1], attributes[-2:][0]
    stems = {attribute.name.rstrip("0123456789") for attribute in (last, before)}
    if last.is_coded and last.classes == before.classes:
        named = [a for a in attributes if a.classes and label_rank(a.name) == 0]
        if named or len(stems) == 1:
            return named[0] if named else None
    return last if last.classes else None


def _sparse(
    rows: Rows, attributes: list[_Attribute], data: set[int], label: Any, reading: Reading
) -> Measurements:
    """A name says little here: the words of a text may well be id, name and class."""
    titles, width = [a.name for a in attributes], len(attributes)
    n, down, across, cells = rows.entries(width)
    check_shape(n, width, len(cells))
    values, words = parse_numbers(cells, ".")
    ids = [j for j in data if attributes[j].is_id and _identify(values[across == j], n)]
    classes = [] if label else [j for j in data if label_rank(titles[j]) == 0][-1:]
    aside = {*ids, *(j for j in classes if j in (0, width - 1))}
    check_columns(titles, reading)
    wanted = {*reading.keep, *(titles[j] for j in data - aside)}
    is_data = np.isin(titles, list(wanted - {*reading.named, *reading.drop}))
    if (words := words & is_data[across]).any():
        raise ValueError(f"“{cells[np.argmax(words)].as_py()}” is not a number")
    kept, others = np.flatnonzero(is_data), np.flatnonzero(~is_data)
    unstated = np.array([float(attributes[j].unstated) if j in data else 0 for j in kept])
    check_cells(n, len(others) + int(np.count_nonzero(unstated)))
    X = _matrix(values, down, across, (n, width), kept, unstated)
    annotations = {}
    for j in others:
        texts = annotations[titles[j]] = [attributes[j].unstated] * n
        at = np.flatnonzero(across == j)
        for i, cell in zip(down[at], cells.take(at).to_pylist(), strict=True):
            texts[i] = cell
    named_by = next((titles[j] for j in sorted(ids) if not is_data[j]), None)
    names, notes = tuple(titles[j] for j in kept), not_data([titles[j] for j in others])
    samples = Axis(annotations.pop(named_by) if named_by else None, annotations)
    reason, numeric = "that is the layout of ARFF", tuple(titles[j] for j in others if j in data)
    found = Measurements(X, samples, Axis(list(names)), "columns", reason, notes)
    return found.offering(data_columns=names, other_columns=numeric)


def _identify(stated: Any, n: int) -> bool:
    """Whether no two rows share a value. A few may differ by chance, so those must count up."""
    values = np.unique(np.concatenate([stated, np.zeros(max(n - len(stated), 0))]))
    return len(values) == n and is_whole(values) and (n >= 8 or np.ptp(values) == n - 1)


def _matrix(values: Any, down: Any, across: Any, shape: Any, kept: Any, unstated: Any) -> Any:
    X = sparse.csr_array((values, (down, across)), shape)[:, kept]
    if not len(filled := np.flatnonzero(unstated)):
        return X
    stated = sparse.csr_array((np.ones(len(down), bool), (down, across)), shape)[:, kept[filled]]
    rows, columns = np.nonzero(~stated.toarray())
    return X + sparse.csr_array((unstated[filled[columns]], (rows, filled[columns])), X.shape)
