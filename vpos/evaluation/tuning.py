"""Choosing d, and a method's own parameter, by the error on validation rows."""

from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from vpos.core.arrays import Indices
from vpos.core.reconstruction import error
from vpos.core.ties import first_best
from vpos.methods.table import METHODS
from vpos.settings import Settings
from vpos.study.splits import VALIDATION_SHARE
from vpos.study.study import Samples, Split, cached
from vpos.study.tasks import covariance_for, kept_for, run

MULTIPLES = (1, 1.25, 1.5, 2, 2.5, 3)
FEWEST_TO_SPLIT = 4


@dataclass(frozen=True)
class RankSearch:
    candidates: tuple[int, ...]
    errors: tuple[float, ...]  # validation NRE of each; empty if there was nothing to compare
    d: int


def choose_d(samples: Samples, settings: Settings) -> RankSearch:
    """The d at which plain VPOS does best. Other methods are matched to it, as in the paper."""
    return _search(samples, replace(settings, d=None, method="vpos", fixed=None))


def validation_errors(
    samples: Samples, settings: Settings, ranks: tuple[int, ...]
) -> tuple[float, ...]:
    split = samples.study.validation(samples, settings.hold_out)
    covariance_for(split.train, settings).estimate(max(ranks))
    return tuple(_error(split, settings, run(split.train, settings, d)) for d in ranks)


def rank_limit(samples: Samples, hold_out: str | None) -> int:
    """Candidates for d stay below the smaller side of the rows that the search fits on."""
    study, n = samples.study, len(samples)
    if n < FEWEST_TO_SPLIT:
        return 0
    fitted = (
        len(study.validation(samples, hold_out).train)
        if hold_out
        else n - ceil(VALIDATION_SHARE * n)
    )
    return min(fitted, study.n_features, study.steps.top or study.n_features)


@cached
def _search(samples: Samples, settings: Settings) -> RankSearch:
    wanted = {ceil(settings.k * multiple) for multiple in MULTIPLES}
    candidates = tuple(sorted(d for d in wanted if d < rank_limit(samples, settings.hold_out)))
    if len(candidates) < 2:
        return RankSearch(candidates, (), settings.k)
    errors = validation_errors(samples, settings, candidates)
    return RankSearch(candidates, errors, candidates[_lowest(errors)])


@cached
def choose_tuning(samples: Samples, settings: Settings) -> float:
    """The best value in the method's grid; 0 for a method that has none."""
    grid = METHODS[settings.method].grid
    if not grid or len(samples) < FEWEST_TO_SPLIT:
        return grid[0] if grid else 0
    split = samples.study.validation(samples, settings.hold_out)
    panels = [run(split.train, settings, settings.k, value) for value in grid]
    return grid[_lowest(tuple(_error(split, settings, picks) for picks in panels))]


def reconstruction_error(split: Split, settings: Settings, picks: Indices) -> float:
    """The paper's NRE of the test rows, from the base and the picks."""
    keep = kept_for(split.train, settings)
    train = split.train.prepared(keep)
    return error(train.covariance, split.held_out(keep), train.positions([*settings.base, *picks]))


def _error(split: Split, settings: Settings, picks: Indices) -> float:
    if not split.held_out(kept_for(split.train, settings)).variances.any():
        return 0.0  # rows that all equal the mean cannot tell candidates apart
    return reconstruction_error(split, settings, picks)


def _lowest(errors: tuple[float, ...]) -> int:
    return first_best(-np.array(errors), np.ones(len(errors), dtype=bool), slack=1e-10)
