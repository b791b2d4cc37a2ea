"""Sources that are a name and no file: a built-in set, or one from OpenML."""

import os
from dataclasses import replace
from typing import TypeAlias

from vpos.data.dataset import Dataset, Preset, Reading
from vpos.errors import DataError
from vpos.reading.sources.builtin import BUILTIN
from vpos.reading.sources.file import File

# A built-in name, "openml:...", a path, or uploaded files.
Source: TypeAlias = str | os.PathLike[str] | tuple[File, ...]
OPENML = "openml:"


def is_named(source: Source) -> bool:
    return isinstance(source, str) and (source in BUILTIN or source.lower().startswith(OPENML))


def refuse_options(name: str, reading: Reading, sample_sheet: File | None) -> None:
    columns = (reading.label, reading.batch, reading.keep, reading.drop)
    options = (*columns, reading.sheet, reading.leave_out, reading.measure, sample_sheet)
    if reading.features_in == "rows" or any(options):
        raise DataError(f"{name} has a fixed layout and labels. Leave out the options for files.")


def offline(name: str) -> Dataset | None:
    return make() if name in BUILTIN and (make := BUILTIN[name].make) else None


def with_preset(data: Dataset, reading: Reading) -> Dataset:
    if known := BUILTIN.get(data.name):
        data = replace(data, preset=Preset(known.k, known.scale), sample_noun=known.sample_noun)
    return replace(data, labels=None, reading=Reading(label="")) if reading.label == "" else data
