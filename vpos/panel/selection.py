"""A selection on all the rows: what the estimator, the command line and the pages return."""

from dataclasses import dataclass

import numpy as np

from vpos.core.arrays import Floats, Indices
from vpos.core.deflation import deflate
from vpos.core.separation import Separation
from vpos.errors import DataError
from vpos.evaluation.tuning import choose_d, choose_tuning
from vpos.methods.table import METHODS
from vpos.study.settings import Settings
from vpos.study.study import Prepared, Study, cached


@dataclass(frozen=True, eq=False)
class Selection:
    picks: Indices  # columns of the table, in the order picked
    d: int | None  # the rank used; None for a method that uses no PCA
    residuals: Floats  # each pick's squared loading norm after those before it; empty without d
    notes: tuple[str, ...]  # sentences on whatever did not go as asked
    idle: tuple[int, ...] = ()  # included columns that add nothing to those before them


@cached
def select(study: Study, settings: Settings) -> Selection:
    prepared, notes = study.whole(settings.keep), []
    if not settings.include and not settings.task(prepared, 0).allowed.any():
        raise DataError(
            "No feature is left to pick: each is excluded or has the same value in every sample. "
            "Exclude fewer."
        )
    if not METHODS[settings.method].uses_d:
        picks = settings.run(prepared, 0, choose_tuning(study, settings))
        notes += _shortfall(prepared, settings, len(picks))
        idle: tuple[int, ...] = ()
        if settings.method == "markers":
            pins = Separation(prepared.contrast(settings.grouping), 0)
            idle = tuple(prepared.kept[pins.extend(picks[: len(settings.include)]).idle].tolist())
        return Selection(prepared.kept[picks], None, np.empty(0), tuple(notes), idle)

    d = settings.d
    if d is None:
        search = choose_d(study, settings)
        d = search.d
        if not search.candidates:
            notes.append("The data is too small to compare values of d at this k, so d = k.")
    loadings = prepared.covariance.estimate(d).loadings
    rank = loadings.shape[1]
    picks = settings.run(prepared, rank)
    if short := _shortfall(prepared, settings, len(picks)):
        notes = short
    elif rank < d:
        notes.append(f"d is {rank} and not {d}: {rank_reason(prepared, rank)}.")
    residuals = deflate(loadings, len(picks), picks.tolist()).residuals
    pinned = len(settings.include)
    idle = tuple(j for j, r in zip(settings.include, residuals[:pinned], strict=True) if r == 0)
    return Selection(prepared.kept[picks], rank, residuals, tuple(notes), idle)


def rank_reason(prepared: Prepared, rank: int) -> str:
    """Why the data has no more than `rank` independent directions, as a clause."""
    n, varying = prepared.covariance.n, int(prepared.covariance.scaling.varying.sum())
    directions = f"{rank:,} independent direction{'s' * (rank != 1)}"
    if rank == n - 1 < varying:
        return f"{n:,} samples hold at most {directions}"
    if rank == varying:
        return f"only {varying:,} feature{' varies' if varying == 1 else 's vary'}"
    return f"the data's rank is {rank:,}, as the other features are combinations of these"


def idle_note(name: str) -> str:
    return f"{name} is included, but adds nothing: it is constant, or earlier picks account for it."


def _shortfall(prepared: Prepared, settings: Settings, found: int) -> list[str]:
    if found == settings.k:
        return []
    rank = len(prepared.covariance.spectrum(settings.k))
    reason = "the remaining candidates add nothing, or there are none"
    if rank < settings.k and found >= rank:
        reason = rank_reason(prepared, rank)
    return [f"Stopped at {found} of the {settings.k} features asked for: {reason}."]
