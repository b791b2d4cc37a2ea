"""From labels as users have them to numbered groups and batches, or to the reason why not."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from hashlib import blake2b
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vpos.core.arrays import Indices
from vpos.core.group_sums import UNLABELLED, Design, is_confounded
from vpos.data.dataset import Dataset
from vpos.data.naming import counted, listed
from vpos.errors import DataError

MOST_GROUPS = 500
MOST_BATCHES = 1000
MOST_LEVELS = 20  # numbers with more distinct values than this look like a measurement


@dataclass(frozen=True)
class Grouping:
    """The groups and batches of all of a table's samples. Equal when they are the same."""

    names: tuple[str, ...]  # in natural order, which also gives each group its colour
    digest: bytes
    design: Design = field(compare=False, repr=False)
    notes: tuple[str, ...] = field(compare=False)

    @classmethod
    def of(
        cls,
        labels: Any,
        batch: Any = None,
        only: Collection[str] | None = None,
        noun: str = "sample",
    ) -> "Grouping":
        """None, NaN and "" are unlabelled, as are the groups that `only` leaves out."""
        if labels is None:
            raise DataError(
                "Telling groups apart needs labels, and there are none. Name the column that "
                "holds them, or add a sample sheet."
            )
        groups, names = numbered(labels)
        sizes = np.bincount(groups[groups != UNLABELLED], minlength=len(names))
        _check(names, sizes, noun)
        notes = []
        if unlabelled := int((groups == UNLABELLED).sum()):
            notes.append(f"Left out of the groups: {counted(unlabelled, noun)} with no label.")
        if only is not None:
            matters = _matters(names, only)
            groups = np.where(np.append(matters, False)[groups], groups, UNLABELLED)
            sizes = sizes * matters
        if alone := [name for name, size in zip(names, sizes, strict=True) if size == 1]:
            notes.append(
                f"Only one {noun} in {listed(alone, 4)}: its markers may be chance, and cannot "
                "be checked. It can be left out of the groups that matter."
            )
        if len(names) > MOST_LEVELS and _numbers(names) is not None:
            notes.append(f"The labels are numbers. Each of the {len(names)} is taken as a group.")
        design, remarks = _with_batches(groups, len(names), batch, noun)
        return cls(tuple(names), _digest(design), design, (*notes, *remarks))

    @property
    def sizes(self) -> Indices:
        """0 for a group that is left out."""
        return self.design.counts[:-1].sum(axis=1)

    @property
    def present(self) -> Indices:
        return np.flatnonzero(self.sizes)

    @property
    def only(self) -> tuple[str, ...] | None:
        """The groups that matter, unless all do."""
        return None if self.sizes.all() else tuple(self.names[g] for g in self.present)


def grouping_of(
    data: Dataset, batch: str | None = None, only: Collection[str] | None = None
) -> Grouping:
    """By the data's labels. `batch` is the title of one of its annotations."""
    annotations = dict(data.annotations or {})
    if batch and batch not in annotations:
        others = [title for title in annotations if title != data.reading.label]
        raise DataError(
            f"There is no annotation “{batch}” to use as the batch. "
            + (f"Choose from {listed(others, 12)}." if others else "Add it with a sample sheet.")
        )
    return Grouping.of(data.labels, annotations.get(batch or ""), only, data.sample_noun)


def numbered(labels: Any) -> tuple[Indices, list[str]]:
    """Each label's place among the distinct ones, and those as text."""
    codes, values = pd.factorize(np.asarray(labels, dtype=object))
    texts = [str(value) for value in values]
    names = [text for text in dict.fromkeys(texts) if text.strip()]
    numbers = _numbers(names)
    names = (
        sorted(names, key=_natural) if numbers is None else [names[i] for i in numbers.argsort()]
    )
    place = {name: i for i, name in enumerate(names)}
    places = np.array([*(place.get(text, UNLABELLED) for text in texts), UNLABELLED], np.intp)
    return places[codes], names


def thinned(groups: Indices, most: int, seed: int = 0, fewest: int = 50) -> Indices:
    """About `most` of the rows, in order. Groups keep their shares, and rare ones `fewest`."""
    if len(groups) <= most:
        return np.arange(len(groups))
    rng, kept = np.random.default_rng(seed), []
    for group in np.unique(groups):
        rows = np.flatnonzero(groups == group)
        kept.append(rng.permutation(rows)[: max(fewest, round(most * len(rows) / len(groups)))])
    return np.sort(np.concatenate(kept))


def _digest(design: Design) -> bytes:
    return blake2b(design.groups.tobytes() + design.batches.tobytes(), digest_size=16).digest()


def _natural(name: str) -> tuple[list[Any], str]:
    parts = re.split(r"([0-9]{1,18})", name.casefold())
    return [int(part) if i % 2 else part for i, part in enumerate(parts)], name


def _numbers(names: list[str]) -> NDArray[np.float64] | None:
    numbers = np.asarray(pd.to_numeric(np.array(names, dtype=object), errors="coerce"), np.float64)
    return numbers if np.isfinite(numbers).all() else None


def _check(names: list[str], sizes: Indices, noun: str) -> None:
    other = "Choose a column that names groups, such as cell type or diagnosis."
    if len(names) < 2:
        found = f"All labelled {noun}s are “{names[0]}”" if names else f"No {noun} has a label"
        raise DataError(f"{found}. With one class or none, there is nothing to separate. {other}")
    numbers, mostly_alone = _numbers(names), (sizes == 1).sum() > sizes.sum() / 2
    if numbers is not None and (numbers % 1).any() and (mostly_alone or len(names) > MOST_LEVELS):
        raise DataError(
            f"The labels look like a continuous measurement, with {len(names):,} different "
            f"values. Cut it into a few ranges first. Or else: {other[0].lower()}{other[1:]}"
        )
    if mostly_alone:
        every = "Every" if sizes.max() == 1 else "Nearly every"
        raise DataError(f"{every} {noun} has a different label, so they form no groups. {other}")
    if len(names) > MOST_GROUPS:
        raise DataError(
            f"The labels form {len(names):,} groups, and the most is {MOST_GROUPS}. "
            "Use a coarser annotation."
        )


def _matters(names: list[str], only: Collection[str]) -> NDArray[np.bool_]:
    if unknown := [name for name in only if name not in names]:
        raise DataError(f"There is no group “{unknown[0]}”. Choose from {listed(names, 12)}.")
    if len(set(only)) < 2:
        raise DataError("It takes two groups to tell them apart. Choose at least two.")
    return np.array([name in only for name in names])


def _with_batches(groups: Indices, count: int, batch: Any, noun: str) -> tuple[Design, list[str]]:
    plain = Design(groups, np.zeros(len(groups), np.intp), count, 1)
    if batch is None:
        return plain, []
    batches, names = numbered(batch)
    notes = []
    if unknown := int((batches == UNLABELLED).sum()):
        batches, names = np.where(batches == UNLABELLED, len(names), batches), [*names, ""]
        notes.append(f"Taken as one more batch: {counted(unknown, noun)} with none.")
    if len(names) < 2:
        return plain, ["There is only one batch, so there is nothing to correct."]
    if len(names) > min(MOST_BATCHES, len(groups) / 2):
        raise DataError(
            f"{len(names):,} batches are too many to correct for in {counted(len(groups), noun)}. "
            "Choose a column with a few values, such as the run or the donor."
        )
    design = Design(groups, batches, count, len(names))
    if is_confounded(design.counts[:-1]):
        return plain, [
            "Batch and group cannot be told apart, as some batches share no group with the "
            "others. No batch correction is used, so a marker may mark the batch."
        ]
    return design, notes
