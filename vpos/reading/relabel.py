"""A Dataset as a source. Its values are settled, but its labels and samples can be chosen anew."""

from dataclasses import replace
from typing import Any

from vpos.data.dataset import Dataset, Reading
from vpos.errors import DataError
from vpos.reading.measurements import Axis, Measurements
from vpos.reading.sample_sheet import with_sample_sheet
from vpos.reading.sources.file import File
from vpos.reading.tables.labels import check_annotation
from vpos.reading.to_dataset import to_dataset

_OPEN = ("label", "batch", "unit", "leave_out")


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
    found = replace(found, embedding=data.embedding)
    found = with_sample_sheet(found, sample_sheet) if sample_sheet else found
    gone = tuple(name for name in reading.leave_out if name not in data.reading.leave_out)
    wanted = Reading(batch=data.reading.batch, unit=data.reading.unit)
    wanted = replace(replace(wanted, **asked), leave_out=gone)
    for title in wanted.named:
        check_annotation(found.samples.annotations, title)
    new = to_dataset(found, wanted, data.name)

    # A feature goes with the only samples that had a value of it.
    left = set(new.feature_names)
    kept = [j for j, name in enumerate(data.feature_names) if name in left]
    lists = {key: getattr(data, key) for key in ("symbols", "ids", "descriptions")}
    about: dict[str, Any] = {
        key: cells and [cells[j] for j in kept] for key, cells in lists.items()
    }
    decided = {key: getattr(new.reading, key) for key in _OPEN}
    decided["leave_out"] = (*data.reading.leave_out, *gone)
    notes = [note for note in data.notes if not note.startswith("Labels come from")]
    return replace(
        data,
        **about,
        **{key: getattr(new, key) for key in ("X", "feature_names", "sample_names", "labels")},
        notes=list(dict.fromkeys([*notes, *new.notes])),
        annotations=new.annotations,
        embedding=new.embedding,
        reading=replace(data.reading, **decided),
        choices=replace(data.choices, labels=new.choices.labels),
    )
