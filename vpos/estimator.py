"""VPOS and Markers as scikit-learn selectors, and the error by which a selection is judged."""

import warnings
from collections.abc import Sequence
from functools import partial
from numbers import Integral, Real
from typing import Any, Literal, Self

import numpy as np
from scipy import sparse
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted, validate_data

from vpos.core.arrays import Indices, Mask, Matrix
from vpos.core.covariance import covariance_of, held_out
from vpos.core.reconstruction import error
from vpos.core.separation import Separation
from vpos.data.columns import find_columns
from vpos.data.dataset import Dataset
from vpos.data.estimator_input import names_and_values, validated
from vpos.data.preparation import Steps
from vpos.errors import DataError
from vpos.evaluation.selection import Selection, select
from vpos.settings import STRUCTURE, Settings
from vpos.study.dask_runner import is_dask_array, numbers_in, partitions_of_array, with_known_shape
from vpos.study.matrix_free import MatrixFreeStudy
from vpos.study.passes import Partitions
from vpos.study.streamed import StreamedStudy
from vpos.study.study import Study
from vpos.text.remarks import selection_notes

_NOT_FINITE = (
    "X holds NaN or infinite values. Remove infinite ones, and fill in missing ones first, "
    "for example with vpos.Preparation()."
)


class _Selector(SelectorMixin, BaseEstimator):
    k: int
    include: Sequence[int | str] | None
    exclude: Sequence[int | str] | None
    selected_: Indices

    def transform(self, X: Any) -> Any:
        """The selected columns, in the order of X. A Dask array stays lazy."""
        named, values = names_and_values(X)
        if named is values and not is_dask_array(X):
            return super().transform(X)
        columns = self.get_support(indices=True)
        validate_data(self, named, skip_check_array=True, reset=False)
        return values[:, columns]

    def _table(self, X: Any) -> Matrix | Partitions:
        """A Dask array stays where it is, unless its Gram matrix is smaller than its moments."""
        checked = partial(_checked, estimator=self, ensure_min_samples=2)
        if not is_dask_array(X):
            return checked(X)
        X = with_known_shape(X)
        if X.ndim != 2 or X.shape[0] < max(X.shape[1], 2) or not X.shape[1]:
            return numbers_in(X.compute(), checked)
        validate_data(self, X, skip_check_array=True)
        return partitions_of_array(X, _checked)

    def _settings(self, **options: Any) -> Settings:
        if not _is_whole(self.k):
            raise DataError(f"k must be a whole number; got {self.k!r}.")
        names = getattr(self, "feature_names_in_", None)
        include = find_columns(self.include, self.n_features_in_, names, "include")
        exclude = find_columns(self.exclude, self.n_features_in_, names, "exclude")
        return Settings(int(self.k), include=include, exclude=exclude, **options)

    def _select(self, study: Study, settings: Settings, notes: Sequence[str] = ()) -> Selection:
        """Warns of whatever did not go as asked."""
        found, names = select(study, settings), getattr(self, "feature_names_in_", None)
        own = selection_notes(found, lambda j: f"Column {j}" if names is None else names[j])
        for note in (*notes, *own):
            warnings.warn(note, stacklevel=3)
        return found

    def _get_support_mask(self) -> Mask:
        check_is_fitted(self, "selected_")
        return np.isin(np.arange(self.n_features_in_), self.selected_)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags


class VPOS(_Selector):
    """Variance-Preserving Orthogonal Selection.

    Picks the feature with the longest PCA loading, projects that direction out of all the
    others, and repeats. X is samples x features with no missing values: dense, sparse, a
    DataFrame, an AnnData or a Dask array. Raw counts should go through `Preparation` first, as
    they do in `select`. `y` is ignored.

    Parameters
    ----------
    k : int, default 6
        The number of features to pick. Fewer come back, with a warning, if the rank is lower.
    d : int or "auto", default "auto"
        The number of principal components, at least k. "auto" takes the best of a few
        candidates on a validation quarter of the rows.
    scale : bool, default True
        Standardise each feature. If False, features are only centred.
    refine : bool, default False
        After VPOS, swap picks for as long as that lowers the reconstruction error.
    include, exclude : sequence of int or str, optional
        Features to pick first, in this order; and never to pick, though they still shape the PCA.
    random_state : int, RandomState or None, default 42
        Seeds the validation split of d="auto", and nothing else.

    Attributes
    ----------
    selected_ : column indices in the order picked. `transform` keeps the order of X instead.
    d_ : the rank used.
    pivot_residuals_ : each pick's squared loading norm, after those before it are projected out.
    iov_ : their sum.

    Examples
    --------
    >>> from sklearn.datasets import load_breast_cancer
    >>> X = load_breast_cancer(as_frame=True).data
    >>> selector = VPOS(k=3, d=6).fit(X)
    >>> X.columns[selector.selected_].tolist()
    ['worst perimeter', 'worst smoothness', 'symmetry error']
    """

    def __init__(
        self,
        k: int = 6,
        d: int | Literal["auto"] = "auto",
        *,
        scale: bool = True,
        refine: bool = False,
        include: Sequence[int | str] | None = None,
        exclude: Sequence[int | str] | None = None,
        random_state: int | np.random.RandomState | None = 42,
    ) -> None:
        self.k = k
        self.d = d
        self.scale = scale
        self.refine = refine
        self.include = include
        self.exclude = exclude
        self.random_state = random_state

    def fit(self, X: Any, y: Any = None) -> Self:
        table = self._table(X)
        if not (_is_whole(self.d) or self.d == "auto"):
            raise DataError(f'd must be a whole number or "auto"; got {self.d!r}.')
        d = None if self.d == "auto" else int(self.d)
        settings = self._settings(d=d, method="vpos_refined" if self.refine else "vpos")
        selection = self._select(self._study(table, settings), settings)
        self.selected_ = selection.picks
        self.d_ = selection.d
        self.pivot_residuals_ = selection.residuals
        self.iov_ = float(self.pivot_residuals_.sum())
        return self

    def _study(self, table: Matrix | Partitions, settings: Settings) -> Study:
        steps = Steps(scale=self.scale)
        if isinstance(table, Partitions):
            return StreamedStudy(table, steps, settings, seed=self.random_state)
        return Study(table, steps, seed=self.random_state, missing=False)


class Markers(_Selector):
    """Features that tell the groups in `y` apart.

    Picks the feature that best separates the pairs of groups that are still confused, projects
    it out of all the others, and repeats. X is as for `VPOS`. A sample whose label is None, NaN
    or "" is left out of the groups.

    Parameters
    ----------
    k : int, default 6
        The number of features to pick. The first m of them are the panel of size m.
    structure : float, default 0.3
        From 0 to 1, the weight of keeping the overall variation beside separating groups.
    scale : bool, default True
        Standardise each feature. If False, features are only centred.
    include, exclude : sequence of int or str, optional
        Features to pick first, in this order; and never to pick.

    Attributes
    ----------
    selected_ : column indices in the order picked. `transform` keeps the order of X instead.
    pairs_ : every two groups, by their names as text.
    separations_ : picks x pairs, each pair's squared distance in units of the spread within
        groups after each pick. The step from one row to the next is what that pick separated.

    Examples
    --------
    >>> from sklearn.datasets import load_wine
    >>> X, y = load_wine(return_X_y=True, as_frame=True)
    >>> X.columns[Markers(k=2).fit(X, y).selected_].tolist()
    ['flavanoids', 'alcohol']
    """

    def __init__(
        self,
        k: int = 6,
        structure: float = STRUCTURE,
        scale: bool = True,
        include: Sequence[int | str] | None = None,
        exclude: Sequence[int | str] | None = None,
    ) -> None:
        self.k = k
        self.structure = structure
        self.scale = scale
        self.include = include
        self.exclude = exclude

    def fit(self, X: Any, y: Any, batch: Any = None) -> Self:
        """`batch` names each sample's batch. Features that move with it are then avoided."""
        if y is None:
            raise DataError("Markers requires y to be passed, but the target y is None.")
        if not isinstance(self.structure, Real):
            raise DataError(f"structure is a weight from 0 to 1; got {self.structure!r}.")
        table = self._table(X)
        n = table.shape[0]
        batches = {} if batch is None else {"batch": _one_each(batch, n, "batch")}
        data = Dataset(np.empty((n, 0)), [], [], _one_each(y, n, "y"), annotations=batches)
        weight, title = float(self.structure), "batch" if batches else None
        settings = self._settings(method="markers", batch=title, structure=weight)
        study = self._study(table, settings, data)
        grouping = study.grouping(settings)
        self.selected_ = self._select(study, settings, grouping.notes).picks
        trace = Separation(study.whole().contrast(grouping), 0).extend(self.selected_)
        names = [grouping.names[group] for group in trace.contrast.groups]
        self.pairs_ = [(names[a], names[b]) for a, b in zip(*trace.contrast.pairs, strict=True)]
        self.separations_ = np.array(trace.history)
        return self

    def _study(self, table: Matrix | Partitions, settings: Settings, data: Dataset) -> Study:
        steps = Steps(scale=self.scale)
        if isinstance(table, Partitions):
            return StreamedStudy(table, steps, settings, data=data)
        return MatrixFreeStudy(table, steps, data=data, missing=False)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags


def nre(train: Any, test: Any, selected: Sequence[int | str]) -> float:
    """The normalised reconstruction error of `test` from its `selected` columns.

    Least squares with an intercept, fitted on `train`, rebuilds every column. 0 is exact, and 1
    is no better than the training mean. The arrays are used as given, so scale them first.

    Parameters
    ----------
    train, test : array, sparse matrix, DataFrame or AnnData
    selected : sequence of int or str

    Examples
    --------
    >>> nre([[0, 0], [1, 2], [2, 4]], [[3, 6], [4, 8]], [0]) < 1e-12
    True
    """
    (first, train), (second, test) = names_and_values(train), names_and_values(test)
    names, others = getattr(first, "columns", None), getattr(second, "columns", None)
    train, test = _checked(train, ensure_min_samples=2), _checked(test)
    renamed = names is not None and others is not None and list(names) != list(others)
    if train.shape[1] != test.shape[1] or renamed:
        raise DataError("train and test have different columns. Give both the same, in one order.")
    picks = np.array(find_columns(selected, train.shape[1], names, "selected"), dtype=np.intp)
    covariance = covariance_of(train, scale=False)
    return error(covariance, held_out(covariance.scaling, test), picks)


def _one_each(values: Any, n: int, name: str) -> Any:
    if hasattr(type(values), "var_names"):
        raise DataError(f"{name} is an AnnData. Pass a column of its obs.")
    values = np.asarray(values, dtype=object)
    if values.shape not in ((n,), (n, 1)):
        raise DataError(
            f"{name} must have one value for each of the {n:,} samples of X, but its shape is "
            f"{values.shape}."
        )
    return values.ravel()


def _is_whole(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def _checked(X: Any, estimator: BaseEstimator | None = None, **limits: int) -> Matrix:
    try:
        X = validated(X, estimator, True, ensure_all_finite=False, **limits)
    except ValueError as problem:
        raise DataError(str(problem)) from None
    with np.errstate(all="ignore"):
        total = (X.data if sparse.issparse(X) else X).sum(dtype=np.float64)
    if not np.isfinite(total):
        raise DataError(_NOT_FINITE)
    return X
