"""From measurements to a Dataset, saying what was dropped, renamed or looks wrong."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from vpos.data.dataset import Dataset, Matrix, Reading
from vpos.data.limits import check_features
from vpos.data.naming import counted, listed, unique
from vpos.data.numeric import usable
from vpos.data.preparation import has_missing
from vpos.data.value_statistics import square_image
from vpos.errors import DataError
from vpos.reading import cautions
from vpos.reading.measurements import Axis, Measurements, chosen_measure
from vpos.reading.tables import identifiers, labels, nouns
from vpos.reading.tables import vocabulary as words
from vpos.reading.tables.bookkeeping import map_among
from vpos.reading.tables.numbers import is_missing
from vpos.reading.tables.run_names import AS_IN_FILE
from vpos.reading.tables.table import as_text

FEWEST_SAMPLES = 2


def to_dataset(found: Measurements, reading: Reading, name: str, *, whole: bool = True) -> Dataset:
    """`whole` is False for a sample of a larger file, which must keep every feature."""
    check_features(found.X.shape[1])
    if reading.measure and not found.measure:
        chosen_measure(reading, ())
    notes, has_names = list(found.notes), bool(found.samples.names)
    found = _tidied(found, reading, notes, whole)
    X, samples, features, genes = found.X, found.samples, found.features, found.genes
    sample_names, feature_names = samples.names or [], features.names or []
    notes += cautions.names_turned_into_dates(feature_names) if genes else []
    limits = _assay_limits(found, notes)
    notes += cautions.identical_samples(X, sample_names)

    annotations = dict(samples.annotations)
    if has_names and labels.forms_groups(stems := labels.without_replicates(sample_names)):
        annotations[labels.FROM_NAMES] = stems
    labels.check_annotation(annotations, reading.batch)
    label = labels.choose_label(
        annotations, reading.label, found.label, reading.batch, reading.unit
    )
    classes = np.array(labels.classes(annotations[label])) if label else None
    if classes is not None:
        kinds = [kind for kind in dict.fromkeys(classes.tolist()) if kind]
        notes.append(f"Labels come from “{label}”: {listed(kinds, 6) or 'none'}.")
        notes += cautions.labels_spelt_twice(kinds)
    offered = [
        title
        for title, cells in annotations.items()
        if (len(set(cells)) > 1 and title != AS_IN_FILE) or title in (label, *reading.named)
    ]
    symbols = _annotation(features, words.SYMBOL_HEADER) if genes else None
    image_shape = _image_shape(found, X, genes)
    if (sample_noun := found.sample_noun) == "sample":
        sample_noun = "image" if image_shape else nouns.sample_noun(sample_names, offered, genes)
    return Dataset(
        X,
        feature_names,
        sample_names,
        classes,
        notes,
        name=name,
        genes=genes,
        symbols=symbols,
        ids=_annotation(features, words.GENE_ID_HEADER),
        descriptions=_annotation(features, words.DESCRIPTION_HEADER),
        image_shape=image_shape,
        annotations={title: labels.classes(annotations[title]) for title in offered},
        embedding=found.embedding or map_among(annotations),
        kind=found.kind,
        feature_noun=found.feature_noun or nouns.feature_noun(feature_names),
        sample_noun=sample_noun,
        tool=found.tool,
        assay_limits=limits,
        reading=replace(
            reading,
            features_in=found.features_in,
            sheet=found.sheet,
            label=label,
            decimal=found.decimal,
            measure=found.measure,
        ),
        choices=replace(
            found.choices, labels=tuple(dict.fromkeys([*offered, *found.choices.labels]))
        ),
    )


def _tidied(found: Measurements, reading: Reading, notes: list[str], whole: bool) -> Measurements:
    """With unique names, and without the samples and features that are empty or unwanted."""
    X, infinite = usable(found.X)
    if infinite:
        notes.append(f"{counted(infinite, 'infinite value')} count as missing.")
    samples = _named(found.samples, X.shape[0], "sample", notes)
    features = _named(found.features, X.shape[1], "feature", notes)
    genes = found.genes or identifiers.look_like_genes(features.names or [])
    found = replace(found, X=X, samples=samples, features=features, genes=genes)
    for title in reading.named if whole else ():
        found = _as_annotation(found, title)
    gaps = whole and has_missing(found.X) and not sparse.issparse(X)
    if gaps and (rows := _filled(found.samples, found.X, "sample", notes)) is not None:
        found = found.with_samples(rows)
    found = replace(found, samples=_unique(found.samples, "sample", notes))
    if reading.leave_out:
        found = found.with_samples(_remaining(found.samples, reading.leave_out, notes, whole))
    noun = found.feature_noun or "feature"
    if gaps and (columns := _filled(found.features, found.X.T, noun, notes)) is not None:
        found = found.with_features(columns)
    _check_size(found.X, found)
    return replace(found, features=_unique(found.features, "feature", notes))


def _assay_limits(found: Measurements, notes: list[str]) -> Any:
    if (limits := found.assay_limits) is None or not (beyond := ~np.isnan(limits)).any():
        return None
    columns, names = np.flatnonzero(beyond.any(axis=0)), found.features.names or []
    some = [f"{limits[beyond[:, j], j][0]:g} for {names[j]}" for j in columns[:3]]
    notes.append(
        f"Beyond the assay's range, and so filled in with its limit at that end: "
        f"{counted(int(beyond.sum()), 'missing value')} ({listed(some, 3, len(columns))})."
    )
    return limits


def _as_annotation(found: Measurements, title: str) -> Measurements:
    """A feature that the user names as the labels, batches or units is a feature no longer."""
    names = found.features.names or []
    if title in found.samples.annotations or title not in names:
        return found
    column = found.with_features([names.index(title)]).X
    values = (column.toarray() if sparse.issparse(column) else column).ravel().tolist()
    annotations = found.samples.annotations | {title: list(map(as_text, values))}
    found = found.with_features([j for j, name in enumerate(names) if name != title])
    return replace(found, samples=replace(found.samples, annotations=annotations))


def _remaining(samples: Axis, leave_out: Sequence[str], notes: list[str], whole: bool) -> list[int]:
    names, unwanted = samples.names or [], set(leave_out)
    if not whole:
        raise DataError("Samples cannot be left out of a file that is read block by block.")
    if unknown := unwanted - set(names):
        raise DataError(f"There is no sample “{min(unknown)}” to leave out. Check its spelling.")
    if len(names) - len(unwanted) < FEWEST_SAMPLES:
        raise DataError(f"That would leave fewer than {FEWEST_SAMPLES} samples. Leave out fewer.")
    gone = [name for name in names if name in unwanted]
    notes.append(f"Left out {counted(len(gone), 'sample')}, as asked: {listed(gone, 6)}.")
    return [i for i, name in enumerate(names) if name not in unwanted]


def _named(axis: Axis, count: int, noun: str, notes: list[str]) -> Axis:
    names = axis.names or [""] * count
    if len(names) != count:
        raise DataError(
            f"The file has {count:,} {noun}s but {len(names):,} names for them. Save it again."
        )
    ids = _annotation(axis, words.GENE_ID_HEADER) or [""] * count
    filled = [name or ids[i] or f"{noun} {i + 1}" for i, name in enumerate(names)]
    if any(names) and (new := [filled[i] for i, name in enumerate(names) if not name]):
        notes.append(f"Named {counted(len(new), noun)} that had no name: {listed(new, 4)}.")
    return Axis(filled, axis.annotations)


def _filled(axis: Axis, rows: Any, noun: str, notes: list[str]) -> Any:
    """The places of those with a value, or None if all have one."""
    blank = np.isnan(rows).all(axis=1)
    if not (empty := axis.take(np.flatnonzero(blank)).names):
        return None
    notes.append(f"Dropped {counted(len(empty), noun)} with no value at all: {listed(empty, 6)}.")
    return np.flatnonzero(~blank)


def _check_size(X: Matrix, found: Measurements) -> None:
    n, width = X.shape
    if not n * width:
        raise DataError("The table holds no numbers. Check that it is the right file, and whole.")
    if n < FEWEST_SAMPLES:
        raise DataError(
            f"One sample is too few: the minimum is {FEWEST_SAMPLES}. The table was read with "
            f"{counted(width, 'feature')} in its {found.features_in}. Use a table of several "
            "samples, or give the files of all samples together."
        )


def _unique(axis: Axis, noun: str, notes: list[str]) -> Axis:
    names, renamed = unique(axis.names or [])
    if renamed:
        pairs = listed([f"{old} to {new}" for old, new in renamed[:4]], 4, len(renamed))
        notes.append(f"Renamed {counted(len(renamed), f'repeated {noun} name')}: {pairs}.")
    return replace(axis, names=names)


def _annotation(axis: Axis, header: re.Pattern[str]) -> list[str] | None:
    for title, cells in axis.annotations.items():
        if header.fullmatch(words.key(title)) and cells != axis.names:
            return ["" if is_missing(cell) else cell for cell in cells]
    return None


def _image_shape(found: Measurements, X: Matrix, genes: bool) -> tuple[int, ...] | None:
    if found.image_shape:
        return found.image_shape if X.shape[1] == np.prod(found.image_shape) else None
    return None if genes else square_image(X)
