"""How often the picks come back when some samples are left out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from vpos.core.arrays import Floats, Indices
from vpos.errors import DataError
from vpos.evaluation.modules import ALONE, Modules
from vpos.settings import Settings
from vpos.study.splits import resample
from vpos.study.study import Samples, Study
from vpos.study.tasks import run

RESAMPLES = 30
SHARE = 0.8
FEWEST_SAMPLES = 5


@dataclass(frozen=True, eq=False)
class Stability:
    itself: Floats  # for each pick, the share of resamples that picked it
    group: Floats  # ... that picked it or another member of its group
    index: float | None  # Nogueira et al.; None if there was no choice to make
    group_index: float | None


def resampled_picks(study: Study, settings: Settings) -> Iterator[Indices]:
    """The selection, with its preparation, redone on each of RESAMPLES subsets of the rows."""
    n = study.n_samples
    if n < FEWEST_SAMPLES:
        raise DataError(f"{n} samples are too few to resample: that takes {FEWEST_SAMPLES}.")
    random = np.random.default_rng(42)
    for _ in range(RESAMPLES):
        rows = resample(n, SHARE, random, **study.blocks(settings.hold_out))
        apart = Study.of(study.data, study.steps, missing=study.missing)  # so that nothing is kept
        yield run(Samples(apart, rows), settings.released(), settings.d or settings.k)


def stability(
    picks: Indices, resamples: Sequence[Indices], groups: Modules, pins: Sequence[int] = ()
) -> Stability:
    """Pins always come back, so the two indices leave them out."""
    n_features = len(groups.of)
    chosen = np.array([np.isin(np.arange(n_features), found) for found in resamples])
    # A feature in no group counts as a group of its own.
    unit = np.where(groups.of == ALONE, len(groups.leaders) + np.arange(n_features), groups.of)
    hit = np.array([np.bincount(unit[row], minlength=unit.max() + 1) > 0 for row in chosen])
    pool = np.setdiff1d(np.union1d(groups.order, np.concatenate(resamples)), pins)
    free_units = np.setdiff1d(unit[pool], unit[list(pins)])
    return Stability(
        chosen[:, picks].mean(axis=0),
        hit[:, unit[picks]].mean(axis=0),
        stability_index(chosen[:, pool]),
        stability_index(hit[:, free_units]),
    )


def stability_index(chosen: np.ndarray) -> float | None:
    """1 if every resample (row) picks the same columns, and about 0 for picks at random."""
    if not chosen.any() or chosen.all():
        return None
    share = chosen.mean()
    return float(1 - chosen.var(axis=0, ddof=1).mean() / (share * (1 - share)))
