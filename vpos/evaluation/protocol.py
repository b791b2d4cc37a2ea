"""Cross-validation: whether it is possible, and the paper's own measures in each fold."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from vpos.core.arrays import Floats
from vpos.core.reconstruction import pca_errors
from vpos.errors import DataError
from vpos.evaluation.selection import select_from
from vpos.evaluation.tuning import reconstruction_error
from vpos.methods.table import METHODS
from vpos.settings import Settings
from vpos.study.study import Split, Study, cached
from vpos.threads import blas_alone, on_all_cores

FEWEST_SAMPLES = 10
NEIGHBOURS = 5
MOST_SIDE_BY_SIDE = 2**24  # stored values

T = TypeVar("T")


def folds_for(study: Study, settings: Settings) -> list[Split]:
    """Raises a DataError where the samples are too few to hold some out."""
    if (n := study.n_samples) < FEWEST_SAMPLES:
        raise DataError(
            f"{n} samples are too few to estimate the error on unseen samples: "
            f"that takes at least {FEWEST_SAMPLES}."
        )
    # Only a method that works within the training rows' rank is limited by it.
    chosen = settings.fixed or len(settings.include) == settings.k
    most = most_k(study, settings.hold_out) - len(settings.base)
    if settings.k > most and not (chosen or METHODS[settings.method].uses_labels):
        if most < 1:
            raise DataError(
                f"Of {n} samples, those left after holding some out are too few to show what a "
                f"base of {len(settings.base):,} leaves. Use a smaller base, or more samples."
            )
        raise DataError(
            f"With {n} samples, those left after holding some out support at most {most} picks. "
            f"Lower k to {most} to estimate the error on unseen samples."
        )
    return study.folds(settings.hold_out)


def obstacle(
    study: Study, settings: Settings, check: Callable[[Study, Settings], object] = folds_for
) -> str | None:
    """Why there can be no score on unseen samples, if there cannot."""
    try:
        check(study, settings)
    except DataError as problem:
        return str(problem)
    return None


def most_k(study: Study, hold_out: str | None) -> int:
    return min(len(split.train) for split in study.folds(hold_out)) - 1


def in_each(splits: Sequence[Split], work: Callable[[Split], T]) -> list[T]:
    """A split a core, unless the table is so large that each one's own work fills the cores."""
    if splits[0].train.study.X.size > MOST_SIDE_BY_SIDE:
        return [work(split) for split in splits]
    with blas_alone() as threads:
        return list(on_all_cores(work, splits, threads))


@cached
def held_out_error(split: Split, settings: Settings) -> float:
    """The NRE of the test rows, with the selection redone on the training rows."""
    return reconstruction_error(split, settings, select_from(split.train, settings).picks)


def held_out_errors(study: Study, settings: Settings) -> Floats:
    return np.array([held_out_error(split, settings) for split in folds_for(study, settings)])


@cached
def pca_floor(study: Study, k: int, hold_out: str | None = None) -> Floats:
    """The NRE of 1 to k principal components (columns) in each fold (rows)."""
    splits = study.folds(hold_out)
    return np.array([pca_errors(s.train.prepared().covariance, s.held_out(), k) for s in splits])


@cached
def plain_accuracy(split: Split, columns: tuple[int, ...]) -> float:
    """The paper's: the share of test rows that 5 neighbours name rightly. NaN without classes."""
    from vpos.core.scikit import KNeighborsClassifier

    study = split.train.study
    if (known := _labelled(study.labels)) is None or not columns:
        return np.nan
    train, test = (own.indices[known[own.indices]] for own in (split.train, split.test))
    if len(train) < NEIGHBOURS or not len(test):
        return np.nan
    prepared = split.train.prepared(columns)
    values = study.rows(prepared).take(prepared.positions(columns))
    classes = np.unique(np.asarray(study.labels), return_inverse=True)[1]
    with blas_alone():
        model = KNeighborsClassifier(NEIGHBOURS).fit(values[train], classes[train])
        return float(model.score(values[test], classes[test]))


def _labelled(labels: Any) -> NDArray[np.bool_] | None:
    """Which samples have a class, or None if there are no classes to predict."""
    if labels is None:
        return None
    known = labels.astype(str) != ""
    return known if 2 <= len(np.unique(labels[known])) <= known.sum() / 2 else None
