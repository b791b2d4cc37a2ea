"""A table as it was read, with the record of how it was read."""

import hashlib
import json
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from vpos.errors import DataError

Matrix: TypeAlias = NDArray[Any] | sparse.csr_array
# "abundances" are normalised and not logged (TPM), "proportions" share a total in each sample,
# and "logged" is anything on a logarithmic scale already (NPX, Ct).
ValueKind: TypeAlias = Literal["counts", "abundances", "intensities", "proportions", "logged"]


@dataclass(frozen=True)
class Reading:
    """How to read a source. `None` leaves the decision to the reader.

    Recipes store these fields by name, so each is plain JSON and none may be renamed.
    """

    features_in: Literal["rows", "columns"] | None = None
    sheet: str | None = None  # a workbook's sheet, an AnnData matrix or an archive's member
    label: str | None = None  # the column or sample annotation that holds labels; "" for none
    keep: tuple[str, ...] = ()  # columns of the file that are data, whatever they look like
    drop: tuple[str, ...] = ()  # columns of the file that are not data
    decimal: str | None = None  # "." or ","; stays None where the numbers leave no doubt
    batch: str | None = None  # the column or sample annotation that holds the batches
    leave_out: tuple[str, ...] = ()  # samples, by the names that the Dataset would give them
    measure: str | None = None  # one of the file's kinds of value, such as "LFQ intensity"
    plain: bool = False  # whether to guess the layout even of a tool's table
    fix: bool = False  # whether to mend a guessed table that is not one measure on many samples
    encoding: str | None = None  # of text that is not Unicode, such as "cp1251"
    unit: str | None = None  # the column or sample annotation to hold out; or "time" or "none"

    def __post_init__(self) -> None:
        if self.features_in not in ("rows", "columns", None):
            raise DataError(f'features_in is "rows" or "columns"; got {self.features_in!r}.')
        if self.decimal not in (".", ",", None):
            raise DataError(f'The decimal mark is "." or ","; got {self.decimal!r}.')

    @property
    def named(self) -> tuple[str, ...]:
        """What the user names as the labels, the batches or the units, and so is not data."""
        unit = None if self.unit in ("time", "none") else self.unit
        return tuple(filter(None, (self.label, self.batch, unit)))


@dataclass(frozen=True)
class Choices:
    """What a user may overrule in a reading."""

    sheets: tuple[str, ...] = ()
    labels: tuple[str, ...] = ()
    data_columns: tuple[str, ...] = ()  # columns of the file that were read as data
    other_columns: tuple[str, ...] = ()  # numeric columns that were set aside
    measures: tuple[str, ...] = ()
    encodings: tuple[str, ...] = ()  # of text that is not Unicode; the one in use comes first
    doubts: tuple[str, ...] = ()  # the warnings that `Reading.fix` would answer
    flippable: bool = True  # a tool's table in long form has no other way round
    only_in_raw: tuple[str, ...] = ()  # genes of an AnnData's raw that the matrix in use lacks


@dataclass(frozen=True)
class Preset:
    """Where a built-in set starts."""

    k: int
    scale: bool


@dataclass(frozen=True, eq=False)
class Embedding:
    """A map of the samples that came with the file."""

    name: str  # such as "UMAP"
    points: NDArray[Any]  # samples x 2


@dataclass(frozen=True, eq=False, repr=False)
class Dataset:
    """Samples x features as read, before preparation.

    `X`, `feature_names`, `sample_names`, `labels` and `notes` are public. The other fields
    serve the dashboard and may change.
    """

    X: Matrix  # NaN is missing
    feature_names: list[str]  # unique
    sample_names: list[str]
    labels: NDArray[Any] | None = None
    notes: list[str] = field(default_factory=list)

    name: str = ""  # a built-in name, "openml:554", or a file's name without its folder
    genes: bool = False  # whether the features are known to be genes
    symbols: list[str] | None = None  # gene symbols, where feature_names are ids; "" if unknown
    ids: list[str] | None = None  # ids, where feature_names are symbols; "" if unknown
    descriptions: list[str] | None = None
    image_shape: tuple[int, ...] | None = None  # (height, width) or (channels, height, width)
    groups: NDArray[np.intp] | None = None  # each feature's true group, where that is known
    sampled_from: int | None = None  # the samples in the file, if these are only some of them
    reading: Reading = Reading()  # with every decision filled in
    choices: Choices = Choices()
    # Older pickles lack the fields below, so each needs a plain default.
    annotations: dict[str, list[str]] | None = None  # the samples', by title; "" where unknown
    embedding: Embedding | None = None
    kind: ValueKind | None = None  # where the tool that wrote the file says so
    feature_noun: str = ""  # such as "protein"; its plural must be made by adding an s
    tool: str = ""  # the one that wrote the file, if it was recognised
    sample_noun: str = "sample"  # or "cell", "image"
    preset: Preset | None = None
    # As X, with the assay's limit for each missing value that lies beyond it; NaN elsewhere.
    assay_limits: NDArray[Any] | None = None

    def __repr__(self) -> str:
        return f"Dataset({self.name!r}, {self.X.shape[0]} samples x {self.X.shape[1]} features)"

    @property
    def noun(self) -> str:
        """What to call one feature in a sentence."""
        guess = "gene" if self.genes else "pixel" if self.image_shape else "feature"
        return self.feature_noun or guess

    @cached_property
    def within_limits(self) -> Matrix:
        """What preparation starts from: X, with the assay's limit for a value beyond it."""
        limits = self.assay_limits
        return self.X if limits is None else np.where(np.isnan(limits), self.X, limits)

    @cached_property
    def digest(self) -> str:
        """SHA-256 of every value and of the feature names. Recipes store it: keep it stable."""
        digest = hashlib.sha256(json.dumps([self.X.shape, self.feature_names]).encode())
        X: Any = self.X
        if sparse.issparse(X):
            parts = [(X.indptr, "<i8"), (X.indices, "<i8"), (X.data, "<f8")]
        else:
            parts = [(X, "<f8")]
        for values, dtype in parts:
            step = max(1, 2**20 * len(values) // max(1, values.size))
            for start in range(0, len(values), step):
                digest.update(np.ascontiguousarray(values[start : start + step], dtype=dtype).data)
        return digest.hexdigest()
