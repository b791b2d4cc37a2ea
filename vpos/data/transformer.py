"""Preparation as a scikit-learn transformer, to stand before VPOS in a pipeline."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, OneToOneFeatureMixin, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from vpos.data.columns import find_columns
from vpos.data.dataset import Matrix
from vpos.data.estimator_input import validated
from vpos.data.learning import learn
from vpos.data.preparation import Steps
from vpos.data.scanning import scan_rows
from vpos.data.summaries import lowest
from vpos.errors import DataError


class Preparation(OneToOneFeatureMixin, TransformerMixin, BaseEstimator):
    """The dashboard's preparation steps, learnt from the rows given to `fit`.

    Missing values are always filled in, and a feature that is missing in more
    than half of the rows is dropped. Standardising is left to `VPOS(scale=...)`.

    Parameters
    ----------
    normalise, median : bool, default False
        Give each sample the same total (for counts), or the same median (for intensities).
    log, log2, asinh : bool, default False
        Take log2(1 + x); log2(x), with half of the feature's smallest value for 0; or
        asinh(x / 5), for cytometry.
    clr : bool, default False
        In place of all of those, take the centred log ratio. For relative abundances.
    low_fill : bool, default False
        Fill in missing values with a low one, and not with the feature's median.
    top : int, optional
        Keep this many features, those of largest variance after the steps above.
    keep : sequence of int or str, optional
        Columns that no filter drops. Names need a DataFrame or an AnnData.

    Examples
    --------
    >>> Preparation(log=True, top=1).fit_transform([[1, 0], [1, 3], [1, 7]])
    array([[0.],
           [2.],
           [3.]])
    """

    median = log2 = clr = low_fill = asinh = False  # for pickles that were made without them

    def __init__(
        self,
        *,
        normalise: bool = False,
        log: bool = False,
        top: int | None = None,
        keep: Sequence[int | str] | None = None,
        median: bool = False,
        log2: bool = False,
        clr: bool = False,
        low_fill: bool = False,
        asinh: bool = False,
    ) -> None:
        self.normalise = normalise
        self.log = log
        self.top = top
        self.keep = keep
        self.median = median
        self.log2 = log2
        self.clr = clr
        self.low_fill = low_fill
        self.asinh = asinh

    def fit(self, X: Any, y: Any = None) -> Self:
        if self.top is not None and not (isinstance(self.top, Integral) and self.top >= 1):
            raise DataError(f"top must be a whole number of at least 1, or None; got {self.top!r}.")
        X = validated(X, self, ensure_all_finite="allow-nan")
        keep = find_columns(self.keep, X.shape[1], getattr(self, "feature_names_in_", None), "keep")
        self._learnt = learn(scan_rows(X), X.shape[1], self._steps(), missing=True, keep=keep)
        return self

    def transform(self, X: Any) -> Matrix:
        check_is_fitted(self)
        X = validated(X, self, reset=False, ensure_all_finite="allow-nan")
        if (self.normalise or self._steps().takes_logarithm) and lowest(X) < 0:
            raise DataError(
                "Negative values in data passed to Preparation, which normalises it or takes its "
                "logarithm. Give it values on the scale that it was fitted on."
            )
        return self._learnt.transform(X)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        return super().get_feature_names_out(input_features)[self._learnt.kept]

    def _steps(self) -> Steps:
        return Steps(**{name: value for name, value in self.get_params().items() if name != "keep"})

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = tags.input_tags.allow_nan = True
        return tags
