"""One table with its preparation: its splits and their covariances, each computed once."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np
from numpy.typing import NDArray

from vpos.cache import Cache
from vpos.core.arrays import Indices, Matrix
from vpos.core.centred import Centred
from vpos.core.contrast import Contrast
from vpos.core.covariance import Covariance, Scaling, Tall, Wide, covariance_of, held_out
from vpos.core.widening import widened, widened_held_out
from vpos.data.learning import learn
from vpos.data.preparation import Learnt, Steps, has_missing
from vpos.data.scanning import Scan, scan_rows
from vpos.errors import DataError
from vpos.study.grouping import Grouping
from vpos.study.splits import inner_split, outer_folds

MOST_ADDED = 32  # columns that overrule a filter; with more, starting afresh is as quick

P = ParamSpec("P")
T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Prepared:
    """Some training rows, prepared on their own.

    Preparation may drop features, so a *position* in the covariance is not a *column* of the
    table. `kept[position]` is the column, and `positions(columns)` goes the other way.
    """

    learnt: Learnt
    covariance: Covariance
    # The groups among these rows alone. None stands for those of the study's labels.
    contrast: Callable[[Grouping | None], Contrast]

    @property
    def kept(self) -> Indices:
        return self.learnt.kept

    def positions(self, columns: Sequence[int] | Indices) -> Indices:
        """Where these columns are, all of which must have been kept."""
        return np.searchsorted(self.kept, np.asarray(columns, dtype=np.intp))

    def holds(self, columns: Sequence[int] | Indices) -> bool:
        return bool((self.kept.take(self.positions(columns), mode="clip") == columns).all())


@dataclass(frozen=True, eq=False)
class Split:
    train: Prepared
    test: Covariance  # of the held-out rows, prepared with what `train` learnt


class Study:
    """Folds are numbered from 1; fold 0 stands for all the rows.

    `keep` names columns that must survive the filters, such as pins. It costs nothing unless a
    filter would have dropped one of them.
    """

    def __init__(
        self,
        X: Matrix,
        steps: Steps,
        labels: NDArray[Any] | None = None,
        *,
        seed: Any = 42,
        depth: int = 0,
        missing: bool | None = None,
    ) -> None:
        """`depth` is the largest d that will be asked of all the rows, which are solved once.

        With a depth, a fold finds more components than it is asked for, but not that many.
        """
        self.X, self.steps, self.labels, self.seed, self.depth = X, steps, labels, seed, depth
        self.n_samples, self.n_features = X.shape
        self.results = Cache(1024)
        self.missing = has_missing(X) if missing is None else missing
        self._parts = Cache(14)
        self._parts_with_keep = Cache(14)
        self._tests = Cache(14)

    def whole(self, keep: Sequence[int] = ()) -> Prepared:
        prepared = self._part("whole", None, keep)
        if not prepared.covariance.scaling.varying.any():
            raise DataError(
                "Every feature has the same value in all samples, so there is nothing to choose "
                "between. Check that the right columns were read as data."
            )
        return prepared

    @cached_property
    def folds(self) -> list[tuple[Indices, Indices]]:
        return outer_folds(self.n_samples, self.labels, self.seed)

    @cached_property
    def grouping(self) -> Grouping:
        """Raises a DataError where the labels form no groups."""
        return Grouping.of(self.labels)

    def training(self, fold: int, keep: Sequence[int] = ()) -> Prepared:
        """`outer(fold, keep).train`, with no work on the held-out rows."""
        return self._part(("outer", fold), self.folds[fold - 1][0], keep)

    def outer(self, fold: int, keep: Sequence[int] = ()) -> Split:
        return self._split(("outer", fold), *self.folds[fold - 1], keep)

    def inner(self, fold: int, keep: Sequence[int] = ()) -> Split:
        """A validation split of the fold's training rows."""
        if fold == 0:  # as `VPOS.fit` splits, which has no labels
            rows = inner_split(np.arange(self.n_samples), None, self.seed)
        else:
            rows = inner_split(self.folds[fold - 1][0], self.labels, self.seed + fold)
        return self._split(("inner", fold), *rows, keep)

    def prepare(self, rows: Indices | None, keep: Sequence[int] = ()) -> Prepared:
        """Prepare any rows afresh, such as a resample."""
        scan = self._scan(rows)
        learnt = learn(scan, self.n_features, self.steps, missing=self.missing, keep=keep)
        covariance = self._covariance(learnt, rows)
        covariance.depth = self.depth if rows is None else 0
        covariance.looks_ahead = rows is not None and self.depth > 0
        return self._with_groups(learnt, covariance, partial(self._contrast, covariance, rows))

    def _widened(self, prepared: Prepared, rows: Indices | None, extra: Sequence[int]) -> Prepared:
        """As `prepare(rows, extra)`, from what `prepared` has learnt of the same rows."""
        if len(extra) > MOST_ADDED or not isinstance(prepared.covariance, Tall | Wide):
            return self.prepare(rows, extra)
        learnt = replace(prepared.learnt, kept=np.union1d(prepared.kept, extra).astype(np.intp))
        new = np.searchsorted(learnt.kept, extra)
        covariance = widened(prepared.covariance, *self._prepared(learnt, rows), new)
        return self._with_groups(
            learnt,
            covariance,
            lambda grouping: prepared.contrast(grouping).widened(covariance, new),
        )

    def _with_groups(
        self, learnt: Learnt, covariance: Covariance, make: Callable[[Grouping], Contrast]
    ) -> Prepared:
        contrasts = Cache(4)

        def contrast(grouping: Grouping | None) -> Contrast:
            grouping = grouping or self.grouping
            return contrasts.get(grouping, partial(make, grouping))

        return Prepared(learnt, covariance, contrast)

    def rows(self, prepared: Prepared, rows: Indices | None = None) -> Centred:
        """Any rows of the table, prepared and scaled as `prepared` was."""
        return prepared.covariance.scaling.apply(*self._prepared(prepared.learnt, rows))

    def _scan(self, rows: Indices | None) -> Scan:
        return scan_rows(self.X, rows)

    def _covariance(
        self, learnt: Learnt, rows: Indices | None, training: Scaling | None = None
    ) -> Covariance:
        """Of training rows or, given the scaling that those learnt, of held-out rows."""
        if training is None:
            return covariance_of(*self._prepared(learnt, rows), scale=self.steps.scale)
        return held_out(training, *self._prepared(learnt, rows))

    def _contrast(self, covariance: Covariance, rows: Indices | None, groups: Grouping) -> Contrast:
        return Contrast.of(covariance, groups.design.take(rows))

    def _prepared(self, learnt: Learnt, rows: Indices | None) -> tuple[Matrix, Indices | None]:
        return (self.X, rows) if learnt.changes_nothing else (learnt.transform(self.X, rows), None)

    def _part(self, key: Hashable, rows: Indices | None, keep: Sequence[int]) -> Prepared:
        prepared = self._parts.get(key, lambda: self.prepare(rows))
        if prepared.holds(keep):
            return prepared
        extra = tuple(np.setdiff1d(keep, prepared.kept).tolist())
        return self._parts_with_keep.get((key, extra), lambda: self._widened(prepared, rows, extra))

    def _split(self, key: Hashable, train: Indices, test: Indices, keep: Sequence[int]) -> Split:
        usual, prepared = self._part(key, train, ()), self._part(key, train, keep)

        def moments() -> Covariance:
            scaling = prepared.covariance.scaling
            if prepared is not usual and (key, usual.kept.tobytes()) in self._tests:
                known = self._split(key, train, test, ()).test
                new = np.flatnonzero(~np.isin(prepared.kept, usual.kept))
                if isinstance(known, Tall) and len(new) <= MOST_ADDED:
                    return widened_held_out(
                        known, scaling, *self._prepared(prepared.learnt, test), new
                    )
            return self._covariance(prepared.learnt, test, scaling)

        return Split(prepared, self._tests.get((key, prepared.kept.tobytes()), moments))


def cached(
    function: Callable[Concatenate[Study, P], T],
) -> Callable[Concatenate[Study, P], T]:
    """Keep a function's results with the study that it was given. Arguments must be hashable."""

    @wraps(function)
    def lookup(study: Study, /, *args: P.args, **kwargs: P.kwargs) -> T:
        key = (lookup, args, tuple(kwargs.items()))
        return study.results.get(key, lambda: function(study, *args, **kwargs))

    return lookup


def is_cached(function: Callable[..., Any], study: Study, *args: Hashable) -> bool:
    """Whether `function(study, *args)` would return at once."""
    return (function, args, ()) in study.results
