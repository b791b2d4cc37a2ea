"""Whether two tables hold the same kind of values, so that one preparation suits both."""

from typing import Any

import numpy as np

from vpos.data.dataset import Dataset
from vpos.data.preparation import LARGEST_LOG
from vpos.data.proposal import propose
from vpos.data.scanning import dense
from vpos.data.summaries import Floats

COMPARED_ROWS, RUN_ROWS = 2000, 50  # of each table, and of them at a time


def same_kind(first: Dataset, second: Dataset) -> bool:
    """Whether `second` holds values like those of `first`, and so can take the steps learnt on it.

    A few values have no kind of their own. So they are held against runs of as many rows of
    `first`, in the features that both have, and need only resemble some of those runs.
    """
    places = {name: j for j, name in enumerate(first.feature_names)}
    pairs = [(places[name], j) for j, name in enumerate(second.feature_names) if name in places]
    columns = (
        np.array(pairs).T if pairs else (np.arange(each.X.shape[1]) for each in (first, second))
    )
    known, new = map(_some_values, (first, second), columns)
    if not len(known) or not len(new):
        return True
    if (new < 0).any() and propose(first).steps.takes_logarithm:
        return False
    (whole, _, top), (new_whole, new_negative, new_top) = _traits(known), _traits(new)
    if whole > 0.999:  # counts, however deep; estimated ones are partly fractions
        return bool(new_whole > (0.5 if new_top > LARGEST_LOG else 0.999))
    runs = np.array_split(known, max(1, len(known) // min(len(new), RUN_ROWS)))
    wholes, negatives, tops = np.array([_traits(run) for run in runs]).T
    # Logarithms stay within a small factor of each other. Raw values vary with the instrument.
    factors = np.where(np.minimum(tops, new_top) > LARGEST_LOG, 100, 4)
    alike = (np.maximum(tops / new_top, new_top / tops) < factors) & (
        np.abs(negatives - new_negative) < 0.25
    )
    if new_whole > 0.999:
        alike &= wholes > (0.5 if top > LARGEST_LOG else 0.999)
    return bool(alike.mean() > 0.01)


def _some_values(data: Dataset, columns: Any) -> Floats:
    """Evenly spaced rows that are not empty, in the order of their labels, with 0 for a gap."""
    rows = np.arange(0, data.X.shape[0], -(-data.X.shape[0] // COMPARED_ROWS))
    if data.labels is not None:
        rows = rows[np.argsort(data.labels[rows].astype(str), kind="stable")]
    values = dense(data.X[rows][:, columns[:: 1 + len(columns) // 500]]).astype(np.float64)
    return values[np.nan_to_num(values, copy=False).any(axis=1)]


def _traits(values: Floats) -> tuple[float, float, float]:
    """Of the values other than 0: the shares that are whole and negative, and a high one's size."""
    values = values[values != 0]
    place = int(0.99 * len(values))
    high = np.partition(np.abs(values), place)[place]
    return float(np.mean(values == np.rint(values))), float(np.mean(values < 0)), high
