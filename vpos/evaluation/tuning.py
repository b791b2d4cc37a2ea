"""Choosing d, and a method's own parameter, by the error on validation rows."""

from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from vpos.core.arrays import Indices
from vpos.core.reconstruction import error
from vpos.core.ties import first_best
from vpos.methods.table import METHODS
from vpos.study.settings import Settings
from vpos.study.splits import VALIDATION_SHARE
from vpos.study.study import Split, Study, cached

MULTIPLES = (1, 1.25, 1.5, 2, 2.5, 3)
FEWEST_TO_SPLIT = 4


@dataclass(frozen=True)
class RankSearch:
    candidates: tuple[int, ...]
    errors: tuple[float, ...]  # validation NRE of each; empty if there was nothing to compare
    d: int


def choose_d(study: Study, settings: Settings, fold: int = 0) -> RankSearch:
    """The d at which plain VPOS does best. Other methods are matched to it, as in the paper."""
    return _search(study, replace(settings, d=None, method="vpos"), fold)


def validation_errors(
    study: Study, settings: Settings, ranks: tuple[int, ...], fold: int = 0
) -> tuple[float, ...]:
    split = study.inner(fold, settings.keep)
    split.train.covariance.estimate(max(ranks))
    return tuple(_error(split, settings.run(split.train, d)) for d in ranks)


def rank_limit(study: Study, fold: int = 0) -> int:
    """Candidates for d stay below the smaller side of the rows that the search fits on."""
    n = _training_size(study, fold)
    width = min(study.n_features, study.steps.top or study.n_features)
    return min(n - ceil(VALIDATION_SHARE * n), width) if n >= FEWEST_TO_SPLIT else 0


@cached
def _search(study: Study, settings: Settings, fold: int) -> RankSearch:
    wanted = {ceil(settings.k * multiple) for multiple in MULTIPLES}
    candidates = tuple(sorted(d for d in wanted if d < rank_limit(study, fold)))
    if len(candidates) < 2:
        return RankSearch(candidates, (), settings.k)
    errors = validation_errors(study, settings, candidates, fold)
    return RankSearch(candidates, errors, candidates[_lowest(errors)])


@cached
def choose_tuning(study: Study, settings: Settings, fold: int = 0) -> float:
    """The best value in the method's grid; 0 for a method that has none."""
    grid = METHODS[settings.method].grid
    if not grid or _training_size(study, fold) < FEWEST_TO_SPLIT:
        return grid[0] if grid else 0
    split = study.inner(fold, settings.keep)
    errors = tuple(_error(split, settings.run(split.train, settings.k, value)) for value in grid)
    return grid[_lowest(errors)]


def _training_size(study: Study, fold: int) -> int:
    return study.n_samples if fold == 0 else len(study.folds[fold - 1][0])


def _error(split: Split, picks: Indices) -> float:
    if not split.test.variances.any():
        return 0.0  # rows that all equal the mean cannot tell candidates apart
    return error(split.train.covariance, split.test, picks)


def _lowest(errors: tuple[float, ...]) -> int:
    return first_best(-np.array(errors), np.ones(len(errors), dtype=bool), slack=1e-10)
