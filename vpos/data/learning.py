"""Learning the preparation steps from training rows, a block at a time.

`learn` takes the stages in turn. A streamed study takes the same ones, several in one pass.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial, reduce
from operator import add

import numpy as np
from numpy.typing import NDArray

from vpos.data import summaries
from vpos.data.dataset import Matrix
from vpos.data.preparation import LARGEST_LOG, Learnt, Steps
from vpos.data.scanning import Scan, dense, small_pieces, stored_values
from vpos.data.summaries import Floats, Spread, Survey
from vpos.errors import DataError

MEDIAN_VALUES = 2**25  # values gathered at once to take exact medians


def learn(
    scan: Scan, n_features: int, steps: Steps, *, missing: bool, keep: Sequence[int] = ()
) -> Learnt:
    """Learn the steps from training rows. Features in `keep` pass both filters.

    `missing` says whether any row that will be prepared, training or not, may hold NaN.
    """
    learnt = unlevelled(n_features, steps)
    if steps.levels_samples or steps.takes_logarithm:
        learnt = for_samples(reduce(add, scan(partial(survey, steps))), n_features, steps)
    if not needs_spread(steps, n_features, missing):
        return learnt
    columns = reduce(add, scan(partial(spread, steps, learnt)))
    middles = None
    if missing and steps.fills_with_zero:
        middles = np.zeros((2, n_features))
    elif missing and not steps.low_fill:
        middles = _middles(scan, learnt, columns.n)
    return for_features(learnt, steps, columns, missing, middles, keep)


def unlevelled(n_features: int, steps: Steps) -> Learnt:
    """The steps that take nothing from the rows."""
    kept = np.arange(n_features)
    return Learnt(n_features, kept, log=steps.log, log2=steps.log2, asinh=steps.asinh)


def survey(steps: Steps, block: Matrix) -> Survey:
    values, levels = stored_values(block), []
    if steps.normalise:
        levels.append(summaries.totals(block))
    if steps.median:
        levels.append(summaries.sample_medians(block))
    return Survey(
        summaries.lowest(block),
        float(np.fmax.reduce(values, axis=None, initial=0)) if steps.median else np.inf,
        summaries.smallest_share(block) if steps.clr else np.inf,
        tuple(levels),
    )


def for_samples(found: Survey, n_features: int, steps: Steps) -> Learnt:
    """The steps that treat each sample on its own, with every feature kept."""
    if found.lowest < 0 and (steps.normalise or steps.takes_logarithm):
        raise DataError(
            f"The data holds negative values (down to {found.lowest:g}), so it is not counts or "
            "intensities, and may be logged already. Switch off library-size normalisation and "
            "the logarithm."
        )
    learnt = unlevelled(n_features, steps)
    if steps.clr:
        return replace(learnt, zero_share=min(found.smallest_share, 1.0) / 2)
    if not found.levels:
        return learnt
    levels = np.concatenate(found.levels)
    levels = levels[levels > 0 if steps.normalise or steps.asinh else ~np.isnan(levels)]
    level = float(np.median(levels)) if len(levels) else 1.0
    if steps.normalise:
        return replace(learnt, library_size=level)
    as_read = not (steps.takes_logarithm or steps.asinh)
    logged = as_read and (found.lowest < 0 or found.highest <= LARGEST_LOG)
    return replace(learnt, sample_median=level, shifts=logged)


def needs_spread(steps: Steps, n_features: int, missing: bool) -> bool:
    return missing or steps.log2 or (steps.top or n_features) < n_features


def spread(steps: Steps, learnt: Learnt, block: Matrix) -> Spread:
    pieces = small_pieces(block) if learnt.makes_dense else [block]
    lowest = steps.log2 or steps.low_fill
    return reduce(add, (Spread.of(learnt.unfilled(piece), lowest=lowest) for piece in pieces))


def for_features(
    learnt: Learnt,
    steps: Steps,
    columns: Spread,
    missing: bool,
    middles: Floats | None = None,
    keep: Sequence[int] = (),
) -> Learnt:
    """Adds the fills and the filters. `middles` has the two middle values of each feature."""
    if steps.log2 or (missing and steps.low_fill):
        learnt = replace(learnt, lows=_lows(columns, steps), low_fill=missing and steps.low_fill)
    if middles is not None:
        middles = middles if learnt.lows is None else np.maximum(middles, learnt.lows)
        learnt = replace(learnt, medians=np.nan_to_num(middles.mean(axis=0)))
    kept = np.flatnonzero(2 * columns.missing <= columns.n)
    learnt = replace(learnt, n_mostly_missing=learnt.n_features - len(kept))
    if steps.top is not None and steps.top < len(kept):
        kept = kept[most_variable(columns.variances(learnt.fill, learnt.lows)[kept], steps.top)]
    kept = np.union1d(kept, keep).astype(np.intp)
    if not len(kept):
        raise DataError(
            "Every feature is missing in more than half of the samples. "
            "Remove the emptiest samples, or check that the table is read the right way round."
        )
    return replace(learnt, kept=kept)


def most_variable(variances: Floats, count: int) -> NDArray[np.intp]:
    # Rounded to single precision, so that rounding error cannot break a tie.
    return np.argsort(-(variances / (variances.max() or 1)).astype("f4"), kind="stable")[:count]


def _lows(columns: Spread, steps: Steps) -> Floats:
    """Each feature's lowest value, or half of it under log2. One with none takes the table's."""
    known = np.isfinite(columns.lowest)
    lowest = np.where(known, columns.lowest, columns.lowest.min() if known.any() else 0)
    return lowest - 1 if steps.log2 else lowest


def _middles(scan: Scan, learnt: Learnt, n: int) -> Floats:
    step, pairs = max(1, MEDIAN_VALUES // n), []
    for start in range(0, learnt.n_features, step):
        some = replace(learnt, kept=learnt.kept[start : start + step])
        pairs.append(summaries.middle_pairs(np.vstack(list(map(dense, scan(some.unfilled))))))
    return np.hstack(pairs)
