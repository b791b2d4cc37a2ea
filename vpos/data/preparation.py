"""Preparation: which steps there are, and how each treats a row once it has been learnt.

Samples are levelled, values are logged, changes are taken, gaps are filled and features are
filtered, in that order. Centring and standardising belong to the covariance. `learning.py` learns
the steps, and `changes.py` takes the one that needs neighbouring rows.
"""

from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from vpos.data import limits
from vpos.data.dataset import Matrix
from vpos.data.scanning import dense, scan_rows, small_pieces, stored_values, with_values
from vpos.data.summaries import Floats, sample_medians, totals
from vpos.errors import DataError

LARGEST_LOG = 45  # no logarithm of a measurement is larger, nor is a qPCR cycle
COFACTOR = 5  # of asinh, as is usual in mass cytometry
# Each set of steps does one job in different ways. The centred log ratio does both jobs.
RIVALS = (("normalise", "median", "clr"), ("log", "log2", "clr", "asinh"))


@dataclass(frozen=True)
class Steps:
    """Which steps to take. Recipes store these fields by name."""

    normalise: bool = False  # scale each sample to the median library size
    log: bool = False  # log2(1 + x)
    top: int | None = None  # keep this many features, those of largest variance
    scale: bool = True  # standardise; otherwise only centre
    median: bool = False  # give each sample the same median
    log2: bool = False  # log2(x), with half of the feature's smallest value in place of 0
    clr: bool = False  # the centred log ratio
    low_fill: bool = False  # fill in missing values with a low one, and not with the median
    asinh: bool = False  # asinh(x / 5), which is like a logarithm but takes negative values too
    changes: bool = False  # from row to row, after any logarithm

    fills_with_zero: ClassVar[bool] = False

    def __post_init__(self) -> None:
        for rivals in RIVALS:
            if len(on := [step for step in rivals if getattr(self, step)]) > 1:
                raise DataError(
                    f"The steps {on[0]} and {on[1]} do one job in two ways. Choose one of them."
                )

    @property
    def takes_logarithm(self) -> bool:
        return self.log or self.log2 or self.clr

    @property
    def levels_samples(self) -> bool:
        return self.normalise or self.median or self.clr

    def changed(self, **fields: Any) -> "Steps":
        """As `replace`, but a step that is switched on switches its rivals off."""
        beaten = [step for rivals in RIVALS if any(map(fields.get, rivals)) for step in rivals]
        return replace(self, **(dict.fromkeys(beaten, False) | fields))


@dataclass(frozen=True, eq=False)
class Learnt:
    """The steps, with the values that they took from the training rows.

    The arrays cover every feature, so `replace(learnt, kept=...)` prepares any others alike.
    """

    n_features: int
    kept: NDArray[np.intp]  # ascending
    library_size: float | None = None
    log: bool = False
    medians: Floats | None = None  # None if nothing is missing, or with `low_fill`
    n_mostly_missing: int = 0
    # Older pickles lack the fields below, so each needs a plain default.
    sample_median: float | None = None
    shifts: bool = False  # the values are logarithms, so a sample is shifted and not scaled
    log2: bool = False
    zero_share: float | None = None  # what the centred log ratio takes in place of 0
    lows: Floats | None = None  # for the zeros under `log2`, and for `low_fill`
    low_fill: bool = False
    asinh: bool = False

    @property
    def fill(self) -> Floats | None:
        """What each feature's missing values become."""
        return self.lows if self.low_fill else self.medians

    @property
    def makes_dense(self) -> bool:
        """Whether a 0 becomes something else."""
        return self.log2 or self.shifts or self.zero_share is not None

    @property
    def changes_nothing(self) -> bool:
        levels = (self.library_size, self.sample_median, self.zero_share)
        untouched = levels == (None, None, None) and not (self.log or self.log2 or self.asinh)
        return untouched and self.fill is None and len(self.kept) == self.n_features

    def apply(self, block: Matrix) -> Matrix:
        """Prepare some rows. The input is left as it is, and stays sparse if it can."""
        if self.changes_nothing:
            return block
        out: Any = self.unfilled(block)
        values = stored_values(out)
        if self.log2 and self.lows is not None:
            np.copyto(values, self.lows[self.kept], where=np.isneginf(values))
        if self.fill is not None and (absent := np.isnan(values)).any():
            fill = self.fill[self.kept]
            np.copyto(values, fill[out.indices] if sparse.issparse(out) else fill, where=absent)
        return out

    def transform(self, X: Matrix, rows: NDArray[np.intp] | None = None) -> Matrix:
        """`apply` over a whole table, or some of its rows, without copying all of it at once."""
        n = X.shape[0] if rows is None else len(rows)
        if sparse.issparse(X) and self.makes_dense and n * len(self.kept) > limits.MOST_VALUES:
            raise DataError(
                f"This preparation leaves no zeros, and {n:,} × {len(self.kept):,} values are too "
                "many to hold without them. Keep only the most variable features, or use "
                "log2(1 + x)."
            )
        parts = list(scan_rows(X, rows)(self.apply))
        return sparse.vstack(parts, "csr") if sparse.issparse(parts[0]) else np.vstack(parts)

    def unfilled(self, block: Matrix) -> Matrix:
        """The kept columns, levelled and logged. Missing values are NaN, and log2(0) is -inf."""
        if self.zero_share is not None:
            ratios = (_log_ratios(piece, self.zero_share) for piece in small_pieces(block))
            return np.vstack([piece[:, self.kept] for piece in ratios])
        out: Any = block if len(self.kept) == self.n_features else block[:, self.kept]
        if sparse.issparse(out) and not self.makes_dense:
            out = with_values(out, out.data.astype(np.float64))
        else:
            out = dense(out).astype(np.float64)
        values = stored_values(out)
        if self.shifts and self.sample_median is not None:
            values += np.nan_to_num(self.sample_median - sample_medians(block))[:, None]
        elif (target := self.library_size or self.sample_median) is not None:
            levels = totals(block) if self.library_size else sample_medians(block)
            factors = target / np.where(levels > 0, levels, target)
            values *= factors[:, None] if out is values else factors.repeat(np.diff(out.indptr))
        if self.log:
            np.log1p(values, out=values)
            values /= np.log(2)
        if self.log2:
            with np.errstate(divide="ignore"):
                np.log2(values, out=values)
        if self.asinh:
            np.arcsinh(values / COFACTOR, out=values)
        return out


def has_missing(X: Matrix) -> bool:
    values = stored_values(X)
    return values.dtype.kind == "f" and values.size > 0 and bool(np.isnan(values.min()))


def _log_ratios(block: Matrix, zero_share: float) -> Floats:
    """The natural logarithm of each value over its sample's geometric mean."""
    sums = totals(block)
    shares = dense(block) / np.where(sums > 0, sums, 1)[:, None]
    logs = np.log(np.where(shares == 0, zero_share, shares))
    known = np.maximum((~np.isnan(logs)).sum(axis=1), 1)
    return logs - (np.nansum(logs, axis=1) / known)[:, None]
