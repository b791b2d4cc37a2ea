"""A Dataset as a source. Its values are settled, but its labels and samples can be chosen anew."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from vpos.data.dataset import Dataset, Reading
from vpos.data.naming import counted, unique
from vpos.errors import DataError
from vpos.reading.measurements import Axis, Measurements
from vpos.reading.sample_sheet import with_sample_sheet
from vpos.reading.sources.file import File
from vpos.reading.tables.labels import check_annotation, classes
from vpos.reading.tables.table import as_text
from vpos.reading.to_dataset import to_dataset

_OPEN = ("label", "batch", "unit", "leave_out")
_WRITTEN_AGAIN = ("Labels come from", "Warning: the labels", "Beyond the")  # notes, by their start


def relabelled(data: Dataset, reading: Reading, sample_sheet: File | None) -> Dataset:
    usual, own = vars(Reading()), vars(data.reading)
    asked = {
        key: value for key, value in vars(reading).items() if value not in (usual[key], own[key])
    }
    if settled := [key for key in asked if key not in _OPEN]:
        raise DataError(
            f"A Dataset is read already, so {settled[0]} is settled. Load its file again."
        )
    if not asked and not sample_sheet:
        return data

    annotations, label = dict(data.annotations or {}), data.reading.label or ""
    if data.labels is not None:
        label = label or "label"
        annotations.setdefault(label, [str(each) for each in data.labels.tolist()])
    samples, features = Axis(data.sample_names, annotations), Axis(data.feature_names)
    found = Measurements(data.X, samples, features, "columns", "", label=label)
    found = replace(found, embedding=data.embedding, assay_limits=data.assay_limits)
    found = with_sample_sheet(found, sample_sheet) if sample_sheet else found
    gone = tuple(name for name in reading.leave_out if name not in data.reading.leave_out)
    wanted = Reading(batch=data.reading.batch, unit=data.reading.unit)
    wanted = replace(replace(wanted, **asked), leave_out=gone)
    for title in sorted(set(wanted.named) - set(data.feature_names)):
        check_annotation(found.samples.annotations, title)
    new = to_dataset(found, wanted, data.name)

    # A feature goes if it is named as the labels, or with the only samples that had a value.
    left = set(new.feature_names)
    kept = [j for j, name in enumerate(data.feature_names) if name in left]
    about: dict[str, Any] = {}
    for key in ("symbols", "ids", "descriptions"):
        if cells := getattr(data, key):
            about[key] = [cells[j] for j in kept]
    if len(kept) < len(data.feature_names):
        about |= {"image_shape": None, "groups": None}
    decided = {key: getattr(new.reading, key) for key in _OPEN}
    decided["leave_out"] = (*data.reading.leave_out, *gone)
    notes = [note for note in data.notes if not note.startswith(_WRITTEN_AGAIN)]
    return replace(
        data,
        **about,
        **{key: getattr(new, key) for key in ("X", "feature_names", "sample_names", "labels")},
        notes=list(dict.fromkeys([*notes, *new.notes])),
        annotations=new.annotations,
        embedding=new.embedding,
        assay_limits=new.assay_limits,
        reading=replace(data.reading, **decided),
        choices=replace(data.choices, labels=new.choices.labels),
    )


def with_values(data: Dataset, reading: Reading, values: Mapping[str, Any]) -> Dataset:
    """With labels, batches or units, by their fields in a Reading, that name no column."""
    if data.sampled_from:
        raise DataError("A file that is read block by block takes no values. Name its column.")
    annotations = dict(data.annotations or {})
    titles: dict[str, Any] = {}
    for role, given in values.items():
        cells = _one_each(given, data, "hold_out" if role == "unit" else role)
        name = getattr(reading, role) or as_text(getattr(given, "name", None)) or role
        same = _columns_with(cells, data)
        if same:  # known by its title to a recipe, and no longer a feature
            titles[role] = name if name in same else same[0]
        else:
            titles[role] = unique([*annotations, "time", "none", name])[0][-1]
            annotations[titles[role]] = cells
    wanted = replace(data.reading, leave_out=reading.leave_out, **titles)
    return relabelled(replace(data, annotations=annotations), wanted, None)


def _one_each(values: Any, data: Dataset, keyword: str) -> list[str]:
    """A Series that names the samples is put in their order."""
    names, is_list = data.sample_names, isinstance(values, list | tuple | range)
    shape = np.shape(values) if is_list or hasattr(values, "__array__") else ()
    if isinstance(values, pd.Series) and values.index.is_unique:
        places = pd.Index(map(as_text, values.index)).get_indexer(names)
        if places.min() >= 0:
            values, shape = values.iloc[places], (len(names),)
        elif places.max() >= 0 and values.index.dtype.kind == "O":
            raise DataError(f"The index of {keyword} lacks “{names[places.argmin()]}”. Add it.")
    if shape not in ((len(names),), (len(names), 1)):
        raise DataError(
            f"{keyword} takes a column's name, or {counted(len(names), 'value')}, one a "
            f"{data.sample_noun}. This {type(values).__name__} has the shape {shape}."
        )
    cells = np.asarray(values, dtype=object).ravel()
    return classes(["" if pd.isna(cell) else as_text(cell) for cell in cells])


def _columns_with(cells: list[str], data: Dataset) -> list[str]:
    """The annotations, and then the features, that hold just these values."""
    titles = [title for title, own in (data.annotations or {}).items() if own == cells]
    numbers = pd.to_numeric(cells, errors="coerce").astype(float)
    if np.isnan(numbers).all():
        return titles
    top, X = int(np.nanargmax(numbers)), data.X
    dense = (lambda part: part.toarray()) if sparse.issparse(X) else np.asarray
    for j in np.flatnonzero(dense(X[[top]]).ravel() == numbers[top]):
        if np.array_equal(dense(X[:, [j]]).ravel(), numbers, equal_nan=True):
            titles.append(data.feature_names[j])
    return titles
