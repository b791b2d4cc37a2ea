"""The paper's nested cross-validation: prepare, tune and select inside each fold, then score."""

from collections.abc import Callable
from dataclasses import dataclass
from time import perf_counter
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from vpos.core.arrays import Floats, Indices
from vpos.core.reconstruction import error, pca_errors
from vpos.errors import DataError
from vpos.evaluation.tuning import choose_d, choose_tuning
from vpos.methods.table import METHODS
from vpos.study.settings import Settings
from vpos.study.study import Study, cached
from vpos.threads import blas_alone, on_all_cores

FEWEST_SAMPLES = 10
NEIGHBOURS = 5
MOST_SIDE_BY_SIDE = 2**24  # stored values

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class FoldPicks:
    picks: Indices  # columns of the table
    d: int | None
    seconds: float  # selection with the shared work that it needs; not preparation or tuning


@dataclass(frozen=True, eq=False)
class FoldResult(FoldPicks):
    nre: float


def obstacle(study: Study, k: int) -> str | None:
    """Why the error on unseen samples cannot be estimated, if it cannot."""
    n = study.n_samples
    if n < FEWEST_SAMPLES:
        return (
            f"{n} samples are too few to estimate the error on unseen samples: "
            f"that takes at least {FEWEST_SAMPLES}."
        )
    if k > (most := most_k(study)):
        return (
            f"With {n} samples, those left after holding some out support at most {most} picks. "
            f"Lower k to {most} to estimate the error on unseen samples."
        )
    return None


def most_k(study: Study) -> int:
    return min(len(train) for train, _ in study.folds) - 1


def fold_numbers(study: Study) -> range:
    return range(1, len(study.folds) + 1)


def obstacle_to(study: Study, settings: Settings) -> str | None:
    """Only a method that works within the training rows' rank is limited by it."""
    unlimited = METHODS[settings.method].uses_labels or len(settings.include) == settings.k
    return obstacle(study, 1 if unlimited else settings.k)


@cached
def select_in_fold(study: Study, settings: Settings, fold: int) -> FoldPicks:
    if reason := obstacle_to(study, settings):
        raise DataError(reason)
    method, prepared = METHODS[settings.method], study.training(fold, settings.keep)
    train, d = prepared.covariance, None
    if method.uses_d:
        d = len(train.spectrum(settings.d or choose_d(study, settings, fold).d))
    tuning = choose_tuning(study, settings, fold)

    shared_before, start = sum(train.seconds.values()), perf_counter()
    picks = settings.run(prepared, d or 0, tuning)
    own = perf_counter() - start - (sum(train.seconds.values()) - shared_before)
    seconds = max(own, 0) + sum(train.seconds.get(name, 0) for name in method.needs)
    return FoldPicks(prepared.kept[picks], d, seconds)


@cached
def evaluate_fold(study: Study, settings: Settings, fold: int) -> FoldResult:
    found, split = select_in_fold(study, settings, fold), study.outer(fold, settings.keep)
    nre = error(split.train.covariance, split.test, split.train.positions(found.picks))
    return FoldResult(**vars(found), nre=nre)


def in_each_fold(study: Study, work: Callable[[int], T]) -> list[T]:
    """A fold a core, unless the table is so large that each fold's own work fills the cores."""
    folds = fold_numbers(study)
    if study.X.size > MOST_SIDE_BY_SIDE:
        return [work(fold) for fold in folds]
    with blas_alone() as threads:
        return list(on_all_cores(work, folds, threads))


def held_out_errors(study: Study, settings: Settings) -> Floats:
    """The NRE in each fold, with the selection redone there."""
    return np.array([evaluate_fold(study, settings, fold).nre for fold in fold_numbers(study)])


@cached
def pca_floor(study: Study, k: int) -> Floats:
    """The NRE of 1 to k principal components (columns) in each fold (rows)."""
    splits = (study.outer(fold) for fold in fold_numbers(study))
    return np.array([pca_errors(split.train.covariance, split.test, k) for split in splits])


def labelled(study: Study) -> NDArray[np.bool_] | None:
    """Which samples have a class, or None if there are no classes to predict."""
    labels: Any = study.labels
    if labels is None:
        return None
    known = labels.astype(str) != ""
    return known if 2 <= len(np.unique(labels[known])) <= known.sum() / 2 else None


@cached
def accuracy(study: Study, columns: tuple[int, ...], fold: int) -> float | None:
    """The share of the fold's held-out samples that 5-NN on these columns classifies rightly."""
    from vpos.core.scikit import KNeighborsClassifier

    known = labelled(study)
    if known is None or study.labels is None or not columns:
        return None
    train, test = (rows[known[rows]] for rows in study.folds[fold - 1])
    if len(train) < NEIGHBOURS or not len(test):
        return None
    prepared = study.training(fold, columns)
    values = study.rows(prepared).take(prepared.positions(columns))
    classes = np.unique(study.labels, return_inverse=True)[1]
    model = KNeighborsClassifier(NEIGHBOURS).fit(values[train], classes[train])
    return float(model.score(values[test], classes[test]))
