"""Views of the samples: their values before and after preparation, and their PCA."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from vpos.core.arrays import Floats, Indices
from vpos.core.covariance import Covariance
from vpos.study.study import Study, cached

MOST_POINTS = 3000


@dataclass(frozen=True, eq=False)
class Projection:
    rows: Indices
    scores: Floats  # rows x 2
    shares: tuple[float, float]  # of the variance, along each axis


def some_rows(n: int, most: int = MOST_POINTS) -> Indices:
    return np.sort(np.random.default_rng(0).choice(n, min(n, most), replace=False))


@cached
def projection(study: Study) -> Projection:
    prepared, rows = study.whole(), some_rows(study.n_samples)
    return _projected(prepared.covariance, rows, study.rows(prepared, rows))


@cached
def before_and_after(study: Study) -> tuple[Floats, Floats]:
    """Up to a million values as read, and the same samples as the methods see them."""
    rows = some_rows(study.n_samples, max(2, 10**6 // study.n_features))
    read: Any = study.data.X[rows]
    before = (read.toarray() if sparse.issparse(read) else read).ravel().astype(np.float64)
    prepared = study.whole()
    after = study.rows(prepared, rows).take(np.arange(len(prepared.kept)))
    return before[~np.isnan(before)], after.ravel()


def _projected(covariance: Covariance, rows: Indices, centred: Any) -> Projection:
    scores, shares = np.zeros((len(rows), 2)), np.zeros(2)
    if covariance.scaling.varying.any():
        spectrum = covariance.spectrum(2)
        scores[:, : len(spectrum)] = centred.times(spectrum.vectors)
        shares[: len(spectrum)] = spectrum.values / covariance.variances.sum()
    return Projection(rows, scores, (shares[0], shares[1]))
