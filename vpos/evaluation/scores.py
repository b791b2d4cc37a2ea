"""What a user is told of a panel: figures from unseen samples, between a floor and a ceiling.

Preparation and selection are repeated inside each fold. A smaller size is the first picks.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vpos.core.arrays import Floats, Indices
from vpos.core.reconstruction import pca_errors
from vpos.core.ridge import row_squares, shares_predicted
from vpos.evaluation.neighbours import (
    balanced,
    balanced_from,
    confusion_with_all,
    confusions,
    exam,
    tallies,
)
from vpos.evaluation.protocol import in_each_fold, select_in_fold
from vpos.evaluation.significance import Gap, gap
from vpos.study.grouping import Grouping
from vpos.study.settings import Settings
from vpos.study.study import Prepared, Study, cached

RANDOM_PANELS = 10
# Random panels are scored at these sizes and at the largest asked for, and joined by lines.
LADDER = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512)
POINT = 0.01


@dataclass(frozen=True, eq=False)
class Score:
    """From 0 to 1, higher is better. The last axis of each curve follows `sizes`."""

    sizes: tuple[int, ...]
    curve: Floats
    random_curves: Floats  # one row a random panel
    ceiling_curve: Floats
    # At the last size:
    folds: Floats
    random_folds: Floats
    confusion: Indices | None = None  # true x named groups, over all folds; of an accuracy

    @property
    def value(self) -> float:
        return float(self.curve[-1])

    @property
    def floor(self) -> float:
        return float(self.random_curves[:, -1].mean())

    @property
    def ceiling(self) -> float:
        return float(self.ceiling_curve[-1])

    @property
    def lead(self) -> Gap:
        """Over random panels, in the same folds."""
        scored = ~np.isnan(self.folds)
        if scored.sum() < 2:
            return Gap(self.value - self.floor, np.inf)
        return gap(self.folds[scored], self.random_folds[scored])

    @property
    def enough(self) -> int:
        """The smallest size within a point of the best."""
        return self.sizes[int(np.argmax(self.curve >= self.curve.max() - POINT))]

    @property
    def levels_off(self) -> bool:
        """Whether `enough` is more than where the sizes happen to end."""
        return self.enough <= 0.9 * self.sizes[-1]


def every_size(k: int) -> tuple[int, ...]:
    return tuple(range(1, k + 1))


@cached
def predicted(study: Study, settings: Settings, sizes: tuple[int, ...] = ()) -> Score:
    """The share of all variance that the panel predicts; at size k unless `sizes` are given."""
    sizes = sizes or (settings.k,)

    def scored(fold: int) -> tuple[Floats, Floats, Floats]:
        picks = select_in_fold(study, settings, fold).picks
        extra = tuple(np.setdiff1d(settings.keep, study.training(fold).kept).astype(int).tolist())
        split, squares = study.outer(fold, extra), _row_squares(study, fold, extra)
        train, positions = split.train.covariance, split.train.positions(picks)
        return (
            shares_predicted(train, split.test, positions, sizes, squares),
            _random_shares(study, fold, extra, _rungs(sizes)),
            _ceilings(study, fold, extra, sizes[-1])[np.array(sizes) - 1],
        )

    ours, random, ceiling = zip(*in_each_fold(study, scored), strict=True)
    return Score(
        sizes,
        np.mean(ours, axis=0),
        _joined(np.mean(random, axis=0), sizes),
        np.mean(ceiling, axis=0),
        np.array(ours)[:, -1],
        np.array(random)[:, :, -1].mean(axis=1),
    )


@cached
def accuracy(study: Study, settings: Settings, sizes: tuple[int, ...] = ()) -> Score:
    """Balanced accuracy of nearest neighbours, for the groups of `settings` or else the study's."""
    sizes, grouping = sizes or (settings.k,), settings.grouping or study.grouping

    def scored(fold: int) -> tuple[Indices, Indices, Indices]:
        picks = select_in_fold(study, settings, fold).picks
        prepared, paper = study.training(fold, settings.keep), exam(study, grouping, fold)
        return (
            confusions(study, prepared, paper, [prepared.positions(picks)], sizes)[0],
            _random_tallies(study, grouping.without_batches(), fold, _rungs(sizes)),
            confusion_with_all(study, grouping, fold),
        )

    ours, random, with_all = zip(*in_each_fold(study, scored), strict=True)
    pooled = np.sum(ours, axis=0)
    return Score(
        sizes,
        balanced(pooled),
        _joined(balanced_from(np.sum(random, axis=0)), sizes),
        np.full(len(sizes), balanced(np.sum(with_all, axis=0))),
        balanced(np.array([own[-1] for own in ours])),
        np.array([balanced_from(own[:, -1]).mean() for own in random]),
        pooled[-1],
    )


@cached
def _row_squares(study: Study, fold: int, extra: tuple[int, ...]) -> Floats:
    return row_squares(study.training(fold, extra).covariance)


@cached
def _random_shares(
    study: Study, fold: int, extra: tuple[int, ...], sizes: tuple[int, ...]
) -> Floats:
    split, squares = study.outer(fold, extra), _row_squares(study, fold, extra)
    panels = _random_panels(split.train, fold, sizes[-1])
    train = split.train.covariance
    return np.array([shares_predicted(train, split.test, own, sizes, squares) for own in panels])


@cached
def _ceilings(study: Study, fold: int, extra: tuple[int, ...], most: int) -> Floats:
    split = study.outer(fold, extra)
    return 1 - pca_errors(split.train.covariance, split.test, most)


@cached
def _random_tallies(study: Study, grouping: Grouping, fold: int, sizes: tuple[int, ...]) -> Indices:
    """Panels x sizes x `tallies`, which take far less room than the confusions."""
    prepared, paper = study.training(fold), exam(study, grouping, fold)
    return tallies(
        confusions(study, prepared, paper, _random_panels(prepared, fold, sizes[-1]), sizes)
    )


def _random_panels(prepared: Prepared, fold: int, size: int) -> list[Indices]:
    """Positions among the features that vary. A larger panel begins with the smaller one."""
    rng, varying = np.random.default_rng([42, fold]), prepared.covariance.scaling.varying
    candidates = np.flatnonzero(varying if varying.any() else ~varying)
    return [rng.permutation(candidates)[:size] for _ in range(RANDOM_PANELS)]


def _rungs(sizes: Sequence[int]) -> tuple[int, ...]:
    return tuple(sorted({sizes[0], *(m for m in LADDER if sizes[0] < m < sizes[-1]), sizes[-1]}))


def _joined(curves: Floats, sizes: Sequence[int]) -> Floats:
    return np.array([np.interp(sizes, _rungs(sizes), curve) for curve in curves])
