"""MATLAB's .mat: a matrix among named variables, with the vectors that name and label it."""

import re
from collections.abc import Iterable
from itertools import islice
from math import prod

import numpy as np

from vpos.data.dataset import Reading
from vpos.data.naming import listed
from vpos.errors import DataError
from vpos.reading.formats.annotations import LABEL_NAMES, as_texts
from vpos.reading.formats.hdf5.opening import opened
from vpos.reading.formats.matlab import version5, version73
from vpos.reading.formats.matlab.variable import MOST_VARIABLES, Variable
from vpos.reading.measurements import Axis, Unoriented, chosen_sheet
from vpos.reading.sources.file import File
from vpos.reading.tables.grid import Workbook

_VERSION_5, _VERSION_73 = (b"\x00\x01IM", b"\x01\x00MI"), (b"\x00\x02IM", b"\x02\x00MI")
_OBJECTS = (
    "MATLAB's own objects (table, string, categorical) cannot be read: {}. Convert them with "
    "table2array or cellstr, and save again."
)


def recognise(file: File) -> bool:
    is_titled = re.match(rb"MATLAB \d\.\d MAT", file.head)
    return file.head[124:128] in (*_VERSION_5, *_VERSION_73) or bool(is_titled) or _is_other(file)


def _is_other(file: File) -> bool:
    """Octave's own formats, whose variables would run together as text; or version 4."""
    head = file.head
    if re.match(rb"Octave-1-[LB]", head) or len(re.findall(rb"(?m)^# (?:name|type): ", head)) > 1:
        return head.startswith((b"Octave", b"# Created by Octave", b"# name: "))
    return file.name.lower().endswith(".mat") and head[:4].count(0) > 1 and head[12:15] == bytes(3)


def read(file: File, reading: Reading) -> Workbook:
    if file.head[124:128] in _VERSION_73:
        with opened(file) as store:
            return _chosen(version73.variables(store), file.name, reading)
    if file.head[124:128] not in _VERSION_5:
        if _is_other(file):
            raise DataError(
                f"{file.name} is in Octave's own format or that of MATLAB 4. "
                "Save it again with the option -v7."
            )
        raise ValueError("its header is not whole")
    with file.open() as stream:
        return _chosen(version5.variables(stream), file.name, reading)


def _chosen(found: Iterable[Variable], file_name: str, reading: Reading) -> Workbook:
    """Without a choice, the matrix called X, or else the largest."""
    variables = list(islice(found, MOST_VARIABLES))
    objects = [variable.name for variable in variables if variable.kind == "object"]
    notes = [_OBJECTS.format(listed(objects, 4))] if objects else []
    tables = {v.name: v for v in variables if v.kind == "numbers" and not _is_vector(v)}
    if not tables:
        advice = notes[0] if notes else "Save one, with a sample in each row."
        raise DataError(f"{file_name} holds no matrix of real numbers. {advice}")
    names = tuple(sorted(tables, key=lambda name: (name != "X", -prod(tables[name].shape))))
    matrix = tables[chosen_sheet(reading, names)]
    X = matrix.read()
    if X.ndim > 2:
        raise DataError(
            f"{matrix.name} is {' × '.join(map(str, X.shape))}. Reshape it to a matrix with a "
            f"sample in each row{', or choose ' + listed(list(names), 4) if names[1:] else ''}."
        )
    rows, columns = _axes(matrix, variables)
    titles = (*rows.annotations, *columns.annotations)
    label = next((title for title in titles if LABEL_NAMES.fullmatch(title)), None)
    content = Unoriented(X, rows, columns, label=label, notes=notes)
    return Workbook(names, 1, iter([(matrix.name, content)]), "matrix")


def _axes(matrix: Variable, variables: list[Variable]) -> tuple[Axis, Axis]:
    """A vector belongs to the side that is as long as it is."""
    names: list[list[str] | None] = [None, None]
    annotations: list[dict[str, list[str]]] = [{}, {}]
    for variable in sorted(variables, key=lambda other: -_likeness(matrix.name, other.name)):
        title = variable.name.rpartition("/")[2]
        is_labels = bool(LABEL_NAMES.fullmatch(title))
        if variable is matrix or not (is_labels or variable.kind == "texts"):
            continue
        side = _side(variable, matrix.shape)
        if side is None or title in annotations[side]:
            continue
        if len(cells := _cells(variable)) != matrix.shape[side]:
            continue
        if not is_labels and names[side] is None and len(set(cells)) > 0.75 * len(cells):
            names[side] = cells
        else:
            annotations[side][title] = cells
    return Axis(names[0], annotations[0]), Axis(names[1], annotations[1])


def _likeness(matrix: str, other: str) -> int:
    """X_train goes with y_train, and a field with the others of its struct."""
    ours, theirs = (set(re.findall(r"train|test|.*/", name.lower())) for name in (matrix, other))
    return -len(ours ^ theirs)


def _is_vector(variable: Variable) -> bool:
    return sum(length > 1 for length in variable.shape) < 2


def _side(variable: Variable, shape: tuple[int, ...]) -> int | None:
    if not _is_vector(variable):  # perhaps labels, with a column for each class
        fits = [side for side in (0, 1) if variable.shape[side] == shape[side]]
        is_narrow = variable.kind == "numbers" and min(variable.shape) < 100
        return fits[0] if fits and is_narrow else None
    fits = [side for side in (0, 1) if prod(variable.shape) == shape[side]]
    if len(fits) == 2:  # the matrix is square, so only the name can tell
        return int(bool(re.search("gene|feat|var|col", variable.name, re.I)))
    return fits[0] if fits else None


def _cells(variable: Variable) -> list[str]:
    values = variable.read()
    if variable.kind == "texts":
        return list(values)
    values = values if isinstance(values, np.ndarray) else values.toarray()
    if _is_vector(variable):
        return as_texts(values.ravel())
    values = values if values.shape[0] >= values.shape[1] else values.T
    one_each = values.ndim == 2 and ((values == 1).sum(axis=1) == 1).all()
    return as_texts(values.argmax(axis=1) + 1) if one_each and values.max() == 1 else []
