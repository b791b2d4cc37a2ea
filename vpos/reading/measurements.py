"""A matrix with both of its axes described, not yet tidied or labelled."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias

import numpy as np
from scipy import sparse

from vpos.data.dataset import Choices, Embedding, Reading, ValueKind
from vpos.data.naming import counted, listed
from vpos.errors import DataError

Orientation: TypeAlias = Literal["rows", "columns"]
ASKED = "that was asked for"


@dataclass(frozen=True)
class Axis:
    names: list[str] | None = None
    annotations: dict[str, list[str]] = field(default_factory=dict)

    def take(self, places: Iterable[int]) -> "Axis":
        places = list(places)
        return Axis(
            self.names and [self.names[i] for i in places],
            {name: [cells[i] for i in places] for name, cells in self.annotations.items()},
        )


@dataclass(frozen=True, eq=False)
class Measurements:
    X: Any  # samples x features, dense or sparse
    samples: Axis
    features: Axis
    features_in: Orientation  # of the file
    reason: str  # why the features are taken to be there, as a clause; "" once it is noted
    notes: list[str] = field(default_factory=list)
    genes: bool = False
    image_shape: tuple[int, ...] | None = None
    label: str | None = None  # the annotation that the format itself marks as the labels
    sheet: str | None = None
    decimal: str | None = None
    choices: Choices = Choices()
    measure: str | None = None  # which of `choices.measures` this is
    tool: str = ""
    kind: ValueKind | None = None
    feature_noun: str = ""
    sample_noun: str = "sample"
    embedding: Embedding | None = None
    absent: float | None = None  # the value of a feature that a sample's own file does not list
    assay_limits: Any = None  # as a Dataset's

    @classmethod
    def of_cells(
        cls, X: Any, cells: Axis, genes: Axis, features_in: Orientation, reason: str
    ) -> "Measurements":
        return cls(X, cells, genes, features_in, reason, genes=True, sample_noun="cell")

    @property
    def noun(self) -> str:
        return self.feature_noun or ("gene" if self.genes else "feature")

    def with_samples(self, places: Any) -> "Measurements":
        X = self.X if isinstance(self.X, np.ndarray) else sparse.csr_array(self.X)
        embedding = self.embedding and replace(self.embedding, points=self.embedding.points[places])
        limits = None if self.assay_limits is None else self.assay_limits[places]
        found = replace(self, X=X[places], samples=self.samples.take(places))
        return replace(found, embedding=embedding, assay_limits=limits)

    def with_features(self, places: Any) -> "Measurements":
        dense = isinstance(self.X, np.ndarray)
        X = self.X.take(places, axis=1) if dense else sparse.csr_array(self.X)[:, places]
        limits = None if self.assay_limits is None else self.assay_limits.take(places, axis=1)
        return replace(self, X=X, features=self.features.take(places), assay_limits=limits)

    def noted(self, notes: Sequence[str]) -> "Measurements":
        """With these notes ahead of its own."""
        return replace(self, notes=[*notes, *self.notes])

    def noted_last(self, notes: Sequence[str]) -> "Measurements":
        return replace(self, notes=[*self.notes, *notes])

    def offering(self, **choices: Any) -> "Measurements":
        """With these fields of its `Choices`."""
        return replace(self, choices=replace(self.choices, **choices))

    def oriented(self, reading: Reading) -> "Measurements":
        """Say which way round the file is, or flip it if the user insists."""
        if not (found := self).reason:
            return self
        if reading.features_in and reading.features_in != self.features_in:
            X = np.ascontiguousarray(self.X.T) if isinstance(self.X, np.ndarray) else self.X.T
            flipped = Measurements(X, self.features, self.samples, reading.features_in, ASKED)
            chosen = {name: getattr(self, name) for name in ("sheet", "measure", "choices", "tool")}
            found = replace(flipped, notes=self.notes, **chosen)
        what = f"{found.noun.capitalize()}s"
        other = "columns" if found.features_in == "rows" else "rows"
        note = f"{what} are in {found.features_in} and samples in {other}: {found.reason}."
        return replace(found, reason="").noted([note])

    def from_sheet(
        self, sheet: str, sheets: tuple[str, ...], noun: str = "sheet"
    ) -> "Measurements":
        found = replace(self, sheet=sheet).offering(sheets=sheets)
        others = listed([name for name in sheets if name != sheet], 3)
        return found.noted([f"Read the {noun} “{sheet}”, and not {others}."] if others else [])


@dataclass(frozen=True, eq=False)
class Unoriented:
    """A matrix from a file that does not say which of its sides are the samples."""

    X: Any
    rows: Axis
    columns: Axis
    usual: Orientation | None = None  # where the features are if nothing else tells
    label: str | None = None
    notes: list[str] = field(default_factory=list)


def chosen_measure(reading: Reading, measures: Sequence[str]) -> str:
    """The first, unless the user names another."""
    spelt = {name.casefold(): name for name in measures}
    if reading.measure and reading.measure.casefold() not in spelt:
        known = f"Choose from {', '.join(measures)}." if measures else "Leave that out."
        raise DataError(f"The file has no measure “{reading.measure}”. {known}")
    return spelt[(reading.measure or measures[0]).casefold()]


def chosen_sheet(reading: Reading, sheets: tuple[str, ...]) -> str:
    if reading.sheet and reading.sheet not in sheets:
        raise DataError(
            f"The file has no sheet or matrix “{reading.sheet}”. Choose from {', '.join(sheets)}."
        )
    return reading.sheet or sheets[0]


def check_columns(titles: Iterable[str], reading: Reading) -> None:
    if unknown := {*reading.keep, *reading.drop} - set(titles):
        raise DataError(f"The table has no column “{min(unknown)}”. Check its spelling.")


def not_data(titles: list[str]) -> list[str]:
    """The note on the columns that were set aside."""
    if not titles:
        return []
    return [f"Not data: {counted(len(titles), 'column')} ({listed(titles, 12)})."]
