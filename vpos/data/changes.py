"""Changes from row to row, for series whose levels drift and so correlate by accident."""

from dataclasses import replace

import numpy as np
import pandas as pd

from vpos.data import learning, limits
from vpos.data.dataset import Dataset, Matrix
from vpos.data.preparation import Steps
from vpos.data.scanning import dense
from vpos.data.summaries import Floats, totals
from vpos.errors import DataError

FEWEST_ROWS, MOST_ROWS = 20, 200  # from which drift is judged


class _AfterChanges(Steps):
    """What is left to learn. A gap is filled with 0, which is no change."""

    fills_with_zero = True


def with_changes(X: Matrix, steps: Steps) -> tuple[Matrix, Steps]:
    """Each value less the last known one above it, after any logarithm; and the steps left.

    A series starts with a change of 0. A gap stays a gap, and a 0 under log2 becomes one. Samples
    are levelled to the first one, so no change depends on a later row.

    >>> with_changes(np.array([[8, np.nan], [16, 4], [4, 8]]), Steps(log2=True, changes=True))[0]
    array([[ 0., nan],
           [ 1.,  0.],
           [-2.,  1.]])
    """
    if not steps.changes:
        return X, steps
    if X.shape[0] * X.shape[1] > limits.MOST_VALUES:
        raise DataError(
            f"Changes from row to row leave few zeros, and {X.shape[0]:,} × {X.shape[1]:,} values "
            "are too many to hold without them. Switch changes off, or use fewer features."
        )
    first, whole = int(np.argmax(totals(X) != 0)), learning.survey(steps, X)
    found = learning.survey(steps, X[first : first + 1])
    found = replace(found, lowest=whole.lowest, highest=whole.highest)
    levels = dense(learning.for_samples(found, X.shape[1], steps).unfilled(X))
    levels[np.isinf(levels)] = np.nan
    return _differences(levels), _AfterChanges(top=steps.top, scale=steps.scale)


def levels_drift(data: Dataset) -> bool:
    """Whether most features wander down the rows, as random walks do.

    The squared changes of n independent values sum to about 2n times their variance. Those of a
    random walk seldom reach 30 times, whatever n is.
    """
    rows = np.arange(0, data.X.shape[0], -(-data.X.shape[0] // MOST_ROWS))
    levels = pd.DataFrame(dense(data.X[rows][:, :: 1 + data.X.shape[1] // 1000]), dtype=float)
    levels = levels.loc[:, (levels.count() >= FEWEST_ROWS) & (levels.nunique() > 1)]
    drifting = _roughness(levels) < np.minimum(30, levels.count() / 2)
    labels = None if data.labels is None else data.labels[rows]
    if labels is not None and (labels[1:] != labels[:-1]).sum() <= len(rows) / 20:
        # A shift from one run of a label to the next is what tells them apart, and is no drift.
        drifting &= _roughness(levels - levels.groupby(labels).transform("mean")) < levels.count()
    return bool(drifting.mean() > 0.5)


def _roughness(levels: pd.DataFrame) -> pd.Series:
    return np.nansum(_differences(levels.to_numpy()) ** 2, axis=0) / levels.var()


def _differences(levels: Floats) -> Floats:
    changes = pd.DataFrame(levels).ffill().diff().fillna(0).to_numpy()
    return np.ascontiguousarray(np.where(np.isnan(levels), np.nan, changes))
