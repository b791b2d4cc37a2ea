"""One table with its preparation: sets of its rows, and their covariances, each computed once."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial, wraps
from typing import Any, Concatenate, ParamSpec, Protocol, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from vpos.cache import Cache
from vpos.core.arrays import Floats, Indices, Matrix
from vpos.core.centred import Centred
from vpos.core.contrast import Contrast
from vpos.core.covariance import Covariance, Tall, Wide, covariance_of, held_out
from vpos.core.widening import widened, widened_held_out
from vpos.data.changes import with_changes
from vpos.data.dataset import Dataset
from vpos.data.learning import learn
from vpos.data.preparation import Learnt, Steps, has_missing
from vpos.data.scanning import dense, scan_rows
from vpos.data.units import units_of
from vpos.errors import DataError
from vpos.settings import TIME, Settings
from vpos.study.grouping import Grouping, grouping_of
from vpos.study.splits import inner_split, outer_folds

MOST_ADDED = 32  # columns that overrule a filter; with more, starting afresh is as quick


class _Owner(Protocol):
    @property
    def results(self) -> Cache: ...

    def __hash__(self) -> int: ...


P = ParamSpec("P")
T = TypeVar("T")
Owner = TypeVar("Owner", bound=_Owner)


def cached(function: Callable[Concatenate[Owner, P], T]) -> Callable[Concatenate[Owner, P], T]:
    """Keep a function's results with the study that its first argument is, or is part of."""

    @wraps(function)
    def lookup(owner: Owner, /, *args: P.args, **kwargs: P.kwargs) -> T:
        key = (lookup, owner, args, tuple(kwargs.items()))
        return owner.results.get(key, lambda: function(owner, *args, **kwargs))

    return lookup


def is_cached(function: Callable[..., Any], owner: _Owner, *args: Hashable) -> bool:
    """Whether `function(owner, *args)` would return at once."""
    return (function, owner, args, ()) in owner.results


@dataclass(frozen=True, eq=False)
class Prepared:
    """Some training rows, prepared on their own.

    Preparation may drop features, so a *position* in the covariance is not a *column* of the
    table. `kept[position]` is the column, and `positions(columns)` goes the other way.
    """

    learnt: Learnt
    covariance: Covariance
    contrast: Callable[[Grouping], Contrast]  # of the groups among these rows alone

    @property
    def kept(self) -> Indices:
        return self.learnt.kept

    def positions(self, columns: Sequence[int] | Indices) -> Indices:
        """Where these columns are, all of which must have been kept."""
        return np.searchsorted(self.kept, np.asarray(columns, dtype=np.intp))

    def holds(self, columns: Sequence[int] | Indices) -> bool:
        return bool((self.kept.take(self.positions(columns), mode="clip") == columns).all())


@dataclass(frozen=True, eq=False)
class Samples:
    """Some rows of a study, or with None all of them.

    `keep` names columns that must survive the filters, such as pins. It costs nothing unless a
    filter would have dropped one of them.
    """

    study: "Study"
    rows: Indices | None = None
    seed: int = 0  # sets what is drawn at random for these rows apart from that for others

    @property
    def results(self) -> Cache:
        return self.study.results

    @property
    def indices(self) -> Indices:
        return np.arange(self.study.n_samples) if self.rows is None else self.rows

    def __len__(self) -> int:
        return self.study.n_samples if self.rows is None else len(self.rows)

    def prepared(self, keep: Sequence[int] = ()) -> Prepared:
        return self.study.prepared(self, keep)

    def beyond_filters(self, keep: Sequence[int]) -> tuple[int, ...]:
        """Those of `keep` that a filter drops from these rows."""
        return tuple(np.setdiff1d(np.asarray(keep, np.intp), self.prepared().kept).tolist())

    def values(self, learnt: Learnt, columns: Indices) -> Floats:
        """Any columns, even filtered ones, after the learnt steps: not centred or standardised."""
        needed, back = np.unique(columns, return_inverse=True)
        values = replace(learnt, kept=needed).transform(self.study.X, self.rows)
        return np.asarray(dense(values), np.float64)[:, back]


@dataclass(frozen=True, eq=False)
class Split:
    """Rows to learn from, and rows to test on. The two tables have the same columns."""

    train: Samples
    test: Samples

    @property
    def results(self) -> Cache:
        return self.train.results

    def held_out(self, keep: Sequence[int] = ()) -> Covariance:
        """Of the test rows, prepared with what `train.prepared(keep)` learnt."""
        return self.test.study.held_out(self, keep)


class Study:
    def __init__(
        self,
        X: Any,
        steps: Steps,
        labels: NDArray[Any] | None = None,
        *,
        data: Dataset | None = None,
        seed: Any = 42,
        depth: int = 0,
        missing: bool | None = None,
    ) -> None:
        """`data` gives the samples' labels and annotations, where there is more than `labels`.

        `depth` is the largest d that will be asked of all the rows, which are solved once. With
        a depth, a fold finds more components than it is asked for, but not that many.
        """
        self.steps, self.seed, self.depth = steps, seed, depth
        self.X: Any
        self.X, self._to_learn = with_changes(X, steps)
        self.data = data or Dataset(X, [], [], labels)
        self.labels = self.data.labels
        self.n_samples, self.n_features = X.shape
        self.missing = has_missing(self.X) if missing is None else missing
        self.all = Samples(self)
        self.results = Cache(1024)
        self._splits = Cache(32)
        self._prepared = Cache(14)
        self._widened = Cache(14)
        self._held_out = Cache(14)

    @classmethod
    def of(cls, data: Dataset, steps: Steps, **options: Any) -> Self:
        return cls(data.within_limits, steps, data=data, **options)

    def whole(self, keep: Sequence[int] = ()) -> Prepared:
        prepared = self.all.prepared(keep)
        if not prepared.covariance.scaling.varying.any():
            raise DataError(
                "Every feature has the same value in all samples, so there is nothing to choose "
                "between. Check that the right columns were read as data."
            )
        return prepared

    def grouping(self, settings: Settings = Settings()) -> Grouping:
        """Raises a DataError where the labels form no groups."""
        found = _grouping(self, settings.batch, settings.groups)
        if isinstance(found, DataError):
            raise DataError(*found.args)
        return found

    def grouping_or_none(self, settings: Settings = Settings()) -> Grouping | None:
        found = _grouping(self, settings.batch, settings.groups)
        return None if isinstance(found, DataError) else found

    def units(self, hold_out: str | None) -> Indices | None:
        """A number for each row's unit, where whole units are held out."""
        return None if hold_out is None or hold_out == TIME else _units(self, hold_out)

    def blocks(self, hold_out: str | None) -> dict[str, Any]:
        """Which rows belong together, as the splitters take it."""
        return {"units": self.units(hold_out), "in_order": hold_out == TIME}

    def folds(self, hold_out: str | None = None) -> list[Split]:
        def split() -> list[Split]:
            pairs = outer_folds(self.n_samples, self.labels, self.seed, **self.blocks(hold_out))
            return [
                Split(Samples(self, train, number), Samples(self, test))
                for number, (train, test) in enumerate(pairs, 1)
            ]

        return self._splits.get(hold_out, split)

    def validation(self, samples: Samples, hold_out: str | None = None) -> Split:
        """All the rows are split as `VPOS.fit` splits them, which has no labels."""

        def split() -> Split:
            labels, seed = None, self.seed
            if samples is not self.all:
                labels, seed = self.labels, self.seed + samples.seed
            fit, check = inner_split(samples.indices, labels, seed, **self.blocks(hold_out))
            return Split(Samples(self, fit), Samples(self, check))

        return self._splits.get((samples, hold_out), split)

    def prepared(self, samples: Samples, keep: Sequence[int]) -> Prepared:
        usual = self._prepared.get(samples, lambda: self.prepare(samples.rows))
        if usual.holds(keep):
            return usual
        extra = samples.beyond_filters(keep)
        return self._widened.get((samples, extra), lambda: self._widen(usual, samples.rows, extra))

    def held_out(self, split: Split, keep: Sequence[int]) -> Covariance:
        usual, prepared = split.train.prepared(), split.train.prepared(keep)

        def moments() -> Covariance:
            scaling, table = (
                prepared.covariance.scaling,
                self._table(prepared.learnt, split.test.rows),
            )
            if prepared is not usual and (split, usual.kept.tobytes()) in self._held_out:
                known, new = split.held_out(), np.flatnonzero(~np.isin(prepared.kept, usual.kept))
                if isinstance(known, Tall) and len(new) <= MOST_ADDED:
                    return widened_held_out(known, scaling, *table, new)
            return held_out(scaling, *table)

        return self._held_out.get((split, prepared.kept.tobytes()), moments)

    def prepare(self, rows: Indices | None, keep: Sequence[int] = ()) -> Prepared:
        """Prepare any rows afresh, and keep nothing."""
        scan = scan_rows(self.X, rows)
        learnt = learn(scan, self.n_features, self._to_learn, missing=self.missing, keep=keep)
        covariance = self._covariance(learnt, rows)
        covariance.depth = self.depth if rows is None else 0
        covariance.looks_ahead = rows is not None and self.depth > 0
        return _with_groups(
            learnt, covariance, lambda groups: Contrast.of(covariance, groups.design.take(rows))
        )

    def rows(self, prepared: Prepared, rows: Indices | None = None) -> Centred:
        """Any rows of the table, prepared and scaled as `prepared` was."""
        return prepared.covariance.scaling.apply(*self._table(prepared.learnt, rows))

    def _widen(self, prepared: Prepared, rows: Indices | None, extra: Sequence[int]) -> Prepared:
        """As `prepare(rows, extra)`, from what `prepared` has learnt of the same rows."""
        if len(extra) > MOST_ADDED or not isinstance(prepared.covariance, Tall | Wide):
            return self.prepare(rows, extra)
        learnt = replace(prepared.learnt, kept=np.union1d(prepared.kept, extra).astype(np.intp))
        new = np.searchsorted(learnt.kept, extra)
        covariance = widened(prepared.covariance, *self._table(learnt, rows), new)
        return _with_groups(
            learnt, covariance, lambda groups: prepared.contrast(groups).widened(covariance, new)
        )

    def _covariance(self, learnt: Learnt, rows: Indices | None) -> Covariance:
        return covariance_of(*self._table(learnt, rows), scale=self.steps.scale)

    def _table(self, learnt: Learnt, rows: Indices | None) -> tuple[Matrix, Indices | None]:
        return (self.X, rows) if learnt.changes_nothing else (learnt.transform(self.X, rows), None)


def _with_groups(
    learnt: Learnt, covariance: Covariance, make: Callable[[Grouping], Contrast]
) -> Prepared:
    contrasts = Cache(4)
    return Prepared(learnt, covariance, lambda groups: contrasts.get(groups, partial(make, groups)))


@cached
def _grouping(
    study: Study, batch: str | None, only: tuple[str, ...] | None
) -> Grouping | DataError:
    try:
        return grouping_of(study.data, batch, only)
    except DataError as problem:
        return problem


@cached
def _units(study: Study, title: str) -> Indices:
    return units_of(study.data, title)
