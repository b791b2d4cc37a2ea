"""One matrix from many files of one sample each, as HTSeq, STAR, salmon and nCounter write them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from os.path import commonprefix
from typing import Any

import numpy as np

from vpos.data.dataset import Choices, Reading
from vpos.data.limits import check_shape
from vpos.data.naming import listed
from vpos.errors import DataError
from vpos.reading.measurements import Axis, Measurements, chosen_measure
from vpos.reading.sources.file import File, naming
from vpos.reading.tables.run_names import common_suffix
from vpos.reading.tables.vocabulary import key
from vpos.reading.tools import ncounter
from vpos.reading.tools.tool import NothingFound

_MEASURE = re.compile(
    r"((raw|read|unique|expected|est|normali[sz]ed) )?(counts?|reads)|tpm|[fr]pkm|cpm|coverage"
    r"|reads per million.*|scaled estimate"
)


@dataclass(eq=False)
class _Series:
    """The files that list the same features. Only the first is kept whole."""

    first: Measurements
    files: list[File] = field(default_factory=list)
    rows: list[Any] = field(default_factory=list)
    measures: dict[str | None, tuple[str, ...]] = field(default_factory=dict)  # used, and offered
    places: dict[str, int] = field(default_factory=dict)  # for profiles, which list only finds

    def add(self, file: File, one: Measurements) -> None:
        names = one.features.names or []
        if one.absent is None:
            rows = np.empty(one.X.shape)
            ours = np.argsort(self.first.features.names or [], kind="stable")
            rows[:, ours] = one.X[:, np.argsort(names, kind="stable")]
        else:
            places = [self.places.setdefault(name, len(self.places)) for name in names]
            rows = np.bincount(places, one.X[0], len(self.places))[None]
        check_shape(len(rows) * (len(self.rows) + 1), rows.shape[1])
        self.files.append(file)
        self.rows.append(rows)
        self.measures[one.measure] = one.choices.measures

    @property
    def ending(self) -> str:
        shared = common_suffix(file.name for file in self.files)
        return re.sub(r"^[^./_]*?(?=[./_]|ReadsPerGene|$)", "", shared, count=1)

    @property
    def stems(self) -> list[str]:
        ending = self.ending
        return [file.name.removesuffix(ending) for file in self.files]

    def joined(self) -> Measurements:
        first, width = self.first, self.rows[-1].shape[1]
        folder = re.sub(r"[^/]*$", "", commonprefix([file.name for file in self.files]))
        names = [re.sub(r"^(.+)/\1$", r"\1", stem.removeprefix(folder)) for stem in self.stems]
        note = f"Each of {len(names):,} files is one sample, named after it."
        if len(self.rows[0]) > 1:
            note = f"Each of {len(names):,} files holds {len(self.rows[0])} samples."
            names = [f"{name} {part}" for name in names for part in first.samples.names or []]
        if self.places:
            first = replace(first, features=Axis(list(self.places)), notes=[])
        X = np.vstack([np.pad(rows, ((0, 0), (0, width - rows.shape[1]))) for rows in self.rows])
        choices = Choices(measures=first.choices.measures)
        found = replace(first, X=X, samples=Axis(names), choices=choices, assay_limits=None)
        return found.noted([note])


def one_sample(found: Measurements, reading: Reading) -> Measurements | None:
    """The file as one sample, if that is what it holds: also under columns such as TPM and FPKM."""
    if not found.features.names or not isinstance(found.X, np.ndarray):
        return None
    if found.X.shape[0] == 1 or found.tool == ncounter.TOOL.name:
        return found
    names = found.samples.names or []
    if found.features_in != "rows" or len(names) > 10:
        return None
    filled = [name for name, row in zip(names, found.X, strict=False) if not np.isnan(row).all()]
    measures = [name for name in filled if _MEASURE.fullmatch(key(name))]
    if not measures:
        return None
    measures.sort(key=lambda name: ("count" not in name.lower(), "tpm" not in name.lower()))
    measure = chosen_measure(reading, measures)
    found = found.with_samples([names.index(measure)])
    notes, choices = [f"The values are “{measure}”."], Choices(measures=tuple(measures))
    return replace(found, measure=measure, notes=notes, choices=choices)


def side_by_side(
    files: Sequence[File],
    chosen: File | None,
    read: Callable[[File, Reading], Measurements],
    is_sheet: Callable[[Measurements, File], bool],
    reading: Reading,
) -> tuple[Measurements, list[File]] | None:
    """The matrix and the files that it accounts for; None unless several hold one sample each."""
    kinds: dict[object, _Series] = {}
    problems: dict[File, DataError] = {}
    for file in sorted(files, key=lambda file: file.name):
        try:
            with naming(file):
                one = one_sample(read(file, reading), reading)
        except DataError as problem:  # perhaps a sample sheet
            problems[file] = problem
            continue
        if one:
            listing = tuple(sorted(one.features.names or [])) if one.absent is None else ()
            kinds.setdefault((one.X.shape[0], listing), _Series(one)).add(file, one)
    if sum(len(each.files) for each in kinds.values()) < 2:
        return None

    def merit(each: _Series) -> tuple[bool, bool, int]:
        of_genes = not re.search("isoform|transcript", each.ending, re.I)
        return chosen in each.files, of_genes, sum(rows.size for rows in each.rows)

    series, *others = sorted(kinds.values(), key=merit, reverse=True)
    if len(series.measures) > 1 and not reading.measure:
        measure = max(series.measures.values(), key=len)[0]
        again = side_by_side(files, chosen, read, is_sheet, replace(reading, measure=measure))
        note = f"The files differ in the measure that suits them, so all are read as “{measure}”."
        return again and (again[0].noted([note]), again[1])
    found, used = series.joined(), list(series.files)
    for other in others:
        _check_same_samples(other, series)
        used += other.files
    if others:
        sheets = tuple(f"*{each.ending}" for each in sorted(kinds.values(), key=lambda s: s.ending))
        found = found.from_sheet(f"*{series.ending}", sheets, "files")
    lost = [file for file in problems if file.name.endswith(series.ending)]
    empty = [file for file in lost if isinstance(problems[file], NothingFound)]
    notes = [f"Left out a sample: {problems[file]}" for file in empty]
    if faulty := [file for file in lost if file not in empty and not is_sheet(found, file)]:
        names = listed([file.name for file in faulty], 4)
        notes.insert(0, f"Warning: left out {names}. {problems[faulty[0]]}")
    return found.noted(notes), used + empty + faulty


def _check_same_samples(other: _Series, series: _Series) -> None:
    """A sample may have a file of genes and one of isoforms. Any other difference is a fault."""
    stems = tuple(stem + mark for stem in series.stems for mark in "._/")
    for file in other.files:
        if len(series.files) < 2 or not file.name.startswith(stems):
            theirs, ours = other.first.X.shape[1], series.first.X.shape[1]
            raise DataError(
                f"{file.name} lists other genes than the other files do ({theirs:,} against "
                f"{ours:,}). Use whole files that were counted against the same annotation."
            )
