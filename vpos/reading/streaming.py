"""Opening a file that is too large for memory: its rows stay on disk, and a sample is read."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from vpos.data.dataset import Dataset, Reading
from vpos.data.limits import TooLarge
from vpos.errors import DataError
from vpos.reading.blocks import Stored, needs_rows, spread_rows
from vpos.reading.formats.known import format_of
from vpos.reading.load import interpret, read
from vpos.reading.measurements import Axis, Measurements
from vpos.reading.sample_sheet import with_sample_sheet
from vpos.reading.sources.file import File, reading_as
from vpos.reading.sources.file_set import file_set
from vpos.reading.sources.named import is_named
from vpos.reading.sources.paths import files_at, on_disk
from vpos.reading.tables import labels
from vpos.reading.to_dataset import to_dataset

SHARE_OF_MEMORY = 1 / 8  # reading, preparing and splitting each make a copy, often a wider one


@dataclass(frozen=True)
class Opened:
    data: Dataset  # the whole table or, beside `stored`, a sample of its rows
    stored: Stored | None = None
    added: dict[str, list[str]] = field(default_factory=dict)  # by a sample sheet, for every row

    def labelled(self, *titles: str | None) -> Dataset:
        """`data` with the label and these annotations of every row. X stays as it is."""
        if self.stored is None:
            return self.data
        label, known = self.data.reading.label, self.data.annotations or {}
        annotations = {title: [""] for title in known}  # the others are only there to be named
        for title in filter(None, {label, *titles} & known.keys()):
            annotations[title] = labels.classes(self._annotation(self.stored, title))
        classes = np.array(annotations[label], dtype=object) if label else None
        return replace(self.data, labels=classes, annotations=annotations)

    def _annotation(self, stored: Stored, title: str) -> list[str]:
        with reading_as(on_disk(stored.path), "a table with labels"):
            if title in self.added:
                return self.added[title]
            if title == labels.FROM_NAMES and (names := stored.names()):
                return labels.without_replicates(names)
            with suppress(KeyError):
                return stored.annotation(title)
        raise DataError(
            f"“{title}” cannot be read for every sample of a file that is read block by block. "
            "Save it as a column of the file."
        )


def open_any_size(
    source: Any,
    reading: Reading,
    sample_sheet: File | None = None,
    *,
    stream: bool = False,
    progress: Callable[[str], None] = lambda message: None,
) -> Opened:
    """In memory if it fits, and otherwise, or with `stream`, as a sample."""
    if stream:
        return _sampled(source, reading, sample_sheet)
    file = _streamable(source)
    if file and file.total_size > SHARE_OF_MEMORY * memory_limit():
        with suppress(DataError):  # it may fit after all
            return _sampled(source, reading, sample_sheet)
    try:
        return Opened(read(source, reading, sample_sheet, progress))
    except (TooLarge, MemoryError):
        if not file:
            raise
    return _sampled(source, reading, sample_sheet)


def memory_limit() -> float:
    """The machine's memory in bytes, or a lower cap on this process or its container."""
    try:
        import resource
    except ImportError:  # Windows
        return float("inf")
    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")]
    limits += [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    container = Path("/sys/fs/cgroup/memory.max")
    if container.is_file() and (text := container.read_text().strip()).isdigit():
        limits.append(int(text))
    return min(limit for limit in limits if limit > 0)


def _streamable(source: str) -> File | None:
    """The file, or a folder's first part of Parquet with the others beside it."""
    if not isinstance(source, str | os.PathLike) or is_named(source):
        return None
    files, name = files_at(source)
    given = file_set(files, None, name)
    return given.main if len(given.tables) == 1 and format_of(given.main).stream else None


def _sampled(source: str, reading: Reading, sample_sheet: File | None) -> Opened:
    file = _streamable(source)
    if file is None or (known := format_of(file)).stream is None:
        raise DataError(
            "Only .h5ad, 10x .h5, Loom, Parquet and .npy files can be read block by block."
        )
    with reading_as(file, known.title):
        stored, content = known.stream(file, reading)
        found = interpret(content, reading)
    as_stored = content.features_in if isinstance(content, Measurements) else "columns"
    needs_rows(found.features_in == as_stored, "has its samples in columns")
    if not isinstance(content, Measurements) and (found.tool or reading.fix):
        raise DataError(
            f"Reading this table {'in the layout of its tool' if found.tool else 'with --fix'} may "
            "set rows aside, which cannot be done block by block. Save only the samples and one "
            "measure, and read that with --plain."
        )
    stored = stored.only(found.features)
    added: dict[str, list[str]] = {}
    if sample_sheet:
        found, added = _with_sheet(found, stored, sample_sheet)
    sample = to_dataset(found, reading, Path(source).expanduser().absolute().name, whole=False)
    note = (
        f"The file has {stored.shape[0]:,} samples. The dashboard shows a random "
        f"{sample.X.shape[0]:,} of them, and the notes on reading it count only those. "
        "vpos select reads all of them block by block."
    )
    sample = replace(sample, sampled_from=stored.shape[0], notes=[note, *sample.notes])
    return Opened(sample, stored, added)


def _with_sheet(
    found: Measurements, stored: Stored, sheet: File
) -> tuple[Measurements, dict[str, list[str]]]:
    """The sheet is matched to every row of the file, and the sample takes its share of that."""
    if (names := stored.names()) is None and found.samples.names:
        raise DataError(
            "A sample sheet cannot be matched to a Parquet table that is read block by block. "
            "Save the labels as a column of the table."
        )
    everyone = replace(found, X=np.broadcast_to(0, stored.shape), samples=Axis(names))
    everyone = with_sample_sheet(everyone, sheet)
    own = everyone.samples.take(spread_rows(stored.shape[0], found.X.shape[0])).annotations
    samples = Axis(found.samples.names, found.samples.annotations | own)
    return replace(everyone, X=found.X, samples=samples), everyone.samples.annotations
