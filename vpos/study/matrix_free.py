"""A study that never holds features x features, for a method that needs few of C's columns."""

import numpy as np

from vpos.core.arrays import Indices
from vpos.core.centred import Centred
from vpos.core.covariance import LARGEST_COPY, Covariance, Implicit
from vpos.core.scaling import Scaling
from vpos.data.preparation import Learnt
from vpos.study.study import Study

FEW = 100  # features or samples, whose square is too small to matter


class MatrixFreeStudy(Study):
    def _covariance(self, learnt: Learnt, rows: Indices | None) -> Covariance:
        n, width = self.n_samples if rows is None else len(rows), len(learnt.kept)
        if width <= FEW or n < min(width, max(FEW, width // 2)):
            return super()._covariance(learnt, rows)
        X, own = self._table(learnt, rows)
        if isinstance(X, np.ndarray) and X.size <= LARGEST_COPY // 2:
            X = X.astype(np.float64, copy=False)  # once, and not again for each pick
        centred = Centred.of(X, own)
        scaling = Scaling(centred.mean, centred.sums_of_squares / n, self.steps.scale)
        return Implicit(centred.scaled(scaling.scale) if scaling.standardise else centred, scaling)
