"""The share of unseen rows' variance that a ridge regression on a panel predicts."""

from collections.abc import Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from vpos.cache import Cache
from vpos.core.arrays import Floats, Indices
from vpos.core.centred import BLOCK_VALUES
from vpos.core.contrast import between
from vpos.core.covariance import GRAM_NOISE, Covariance, Implicit, Wide
from vpos.core.elimination import NOTHING_LEFT, whitening
from vpos.core.products import MANY_ROWS

# Times the mean squared singular value of the panel's training columns.
PENALTIES = np.append(0, np.logspace(-3, 2, 11))
OWN_PENALTY = 100  # up to this size, each size has its own
NEAR = 0.75  # past that, a penalty also serves sizes down to this share of its own
LARGE_BASE = 200  # from this size on, the base's penalty serves whatever is added to it
LEFT_OUT = 400  # rows that choose the penalty of a large base
SINGLE_NOISE = 1e-5  # of a feature's variance, in single precision

_fits: WeakKeyDictionary[Covariance, Cache] = WeakKeyDictionary()  # by held-out rows


def is_tall(n: int, size: int) -> bool:
    """Whether least squares overfits too little for a penalty to matter."""
    return n >= 100 * size or n >= max(2000, 20 * size)


def row_squares(train: Covariance) -> Floats:
    if isinstance(train, Wide):
        return train.gram.diagonal() * (train.n - 1)
    assert train.rows is not None
    return np.concatenate([np.einsum("ij,ij->i", block, block) for block in train.rows.blocks(0)])


def shares_predicted(
    train: Covariance,
    test: Covariance,
    picks: Indices,
    sizes: Sequence[int],
    squares: Floats,
    base: int = 0,
) -> Floats:
    """For the first m picks, for each m in `sizes`. `squares` are the `row_squares`.

    The first `base` picks are in every size. If they are many, their fit is kept for the next call.
    """
    lengths = np.minimum(sizes, len(picks))
    if base < LARGE_BASE:
        removed = _removed(train, test, picks, lengths, squares)
    else:
        fits, given = _fits.setdefault(test, Cache(1)), picks[:base]
        fit = fits.get(given.tobytes(), lambda: _BaseFit(train, test, given, squares))
        removed = fit.removed(train, test, picks[base:])[lengths - base]
    return removed / (test.variances.sum() or 1)


def _removed(
    train: Covariance, test: Covariance, picks: Indices, sizes: Indices, squares: Floats
) -> Floats:
    """The variance of the held-out rows that each size predicts."""
    n = train.n
    if isinstance(train, Wide) and test.rows is not None:  # among samples, which are fewer
        panel, others = train.rows.take(picks), test.rows.take(picks)
        echo, tested = train.gram @ panel, max(test.n - 1, 1)
        block, unseen = panel.T @ panel / (n - 1), others.T @ others / tested
        own, shared = panel.T @ echo / (n - 1), panel.T @ train.gram_with(test.rows) @ others
        shared /= tested
    else:
        columns, others = train.columns(picks), test.columns(picks)
        block, unseen = columns[picks], others[picks]
        own, shared = columns.T @ columns, columns.T @ others
        if train.rows is not None and not is_tall(n, len(picks)):
            panel, echo = train.rows.take(picks), train.rows.times(columns)

    removed, waiting = np.zeros(len(sizes)), np.ones(len(sizes), dtype=bool)
    while waiting.any():
        size = sizes[waiting].max()
        first, waiting = slice(size), waiting & (sizes < size)
        values, vectors = np.linalg.eigh(block[first, first])
        real = values > GRAM_NOISE * values.max(initial=0)
        if not real.any():
            continue
        penalties, values, vectors = PENALTIES * values.mean(), values[real], vectors[:, real]
        within, penalty = vectors.T @ own[first, first] @ vectors, 0.0
        if train.rows is not None and not is_tall(n, size):
            scores, echoes = panel[:, first] @ vectors, echo[:, first] @ vectors
            errors = _left_out(n, scores, echoes, within, squares, values + penalties[:, None])
            penalty = penalties[np.argmin(errors)]
        half = vectors / (values + penalty)
        gained = np.sum(half * (shared[first, first] @ vectors))
        removed[sizes == size] = 2 * gained - np.sum(half.T @ unseen[first, first] @ half * within)
        if (near := waiting & (sizes > max(OWN_PENALTY, NEAR * size))).any():
            mixes = whitening(block[first, first], NOTHING_LEFT * block.diagonal(), penalty)
            parts = (mixes @ each[first, first] @ mixes.T for each in (shared, unseen, own))
            removed[near], waiting = np.cumsum(_steps(*parts))[sizes[near] - 1], waiting & ~near
    return removed


def _steps(shared: Floats, unseen: Floats, own: Floats) -> Floats:
    """What each of some whitened predictors removes, given those before it."""
    overlaps = unseen * own
    return 2 * (shared.diagonal() - np.tril(overlaps).sum(axis=1)) + overlaps.diagonal()


class _BaseFit:
    """The ridge regression on a base, as each feature's covariance with its whitened components."""

    def __init__(self, train: Covariance, test: Covariance, base: Indices, squares: Floats) -> None:
        n, rows = train.n, train.rows
        if rows is not None and n < len(base):  # among samples, which are fewer
            panel = rows.take(base)
            values, vectors = np.linalg.eigh(panel @ panel.T / (n - 1))
            vectors = panel.T @ vectors / np.sqrt(np.maximum(values, 1e-300) * (n - 1))
        else:
            values, vectors = np.linalg.eigh(between(train, base, base))
        real = values > GRAM_NOISE * values.max()
        values, vectors = values[real], vectors[:, real]
        seen, unseen = (_covariances(each, base, vectors) for each in (train, test))
        within, self.penalty = seen.T @ seen, 0.0
        if rows is not None and real.any() and not is_tall(n, len(base)):
            some = np.sort(np.random.default_rng(0).permutation(n)[:LEFT_OUT])
            Z = replace(rows, rows=some if rows.rows is None else rows.rows[some])
            taken, penalties = Z.take(np.arange(len(seen))), PENALTIES * values.sum() / len(base)
            scores, tried = taken[:, base] @ vectors, values + penalties[:, None]
            errors = _left_out(n, scores, taken @ seen, within, squares[some], tried)
            self.penalty = penalties[np.argmin(errors)]
        root = np.sqrt(values + self.penalty)
        seen, unseen, outer = seen / root, unseen / root, np.outer(root, root)
        among = vectors.T @ unseen[base] / root[:, None]
        self.alone = 2 * np.vdot(seen, unseen) - np.vdot(among, within / outer)
        self.seen, self.unseen, self.among = (part.astype("f4") for part in (seen, unseen, among))

    def removed(self, train: Covariance, test: Covariance, new: Indices) -> Floats:
        """The held-out variance that is predicted with the first 0, 1, ... of the new features."""
        every, on_base = np.arange(len(self.seen)), self.seen[new].T
        seen = between(train, every, new) - self.seen @ on_base
        unseen = between(test, every, new) - self.unseen @ on_base
        mixes = whitening(seen[new], SINGLE_NOISE * train.spread[new] ** 2, self.penalty)
        across = self.unseen[new].T - self.among @ on_base
        among = mixes @ (unseen[new] - on_base.T @ across) @ mixes.T
        seen, unseen = seen @ mixes.T, unseen @ mixes.T
        steps = _steps(seen.T @ unseen, among, seen.T @ seen)
        steps -= 2 * np.sum((across @ mixes.T) * (self.seen.T @ seen.astype("f4")), axis=0)
        return np.cumsum([self.alone, *steps])


def _covariances(covariance: Covariance, features: Indices, mixes: Floats) -> Floats:
    """C[:, features] @ mixes."""
    if not isinstance(covariance, Implicit):
        return covariance.columns(features) @ mixes
    product = np.zeros((len(covariance.variances), mixes.shape[1]))
    for block in covariance.rows.blocks(0, MANY_ROWS):
        product += block.T @ (block[:, features] @ mixes)
    return product / max(covariance.n - 1, 1)


def _left_out(
    n: int, scores: Floats, echoes: Floats, within: Floats, squares: Floats, values: Floats
) -> Floats:
    """The leave-one-out error of some of n rows, for each row of `values`, with no prediction."""
    shrink = 1 / values
    room = 1 - 1 / n - shrink @ np.square(scores).T / (n - 1)
    residuals = squares - 2 * shrink @ (scores * echoes).T
    step = max(1, BLOCK_VALUES // 8 // scores.size)
    for start in range(0, len(shrink), step):
        some = shrink[start : start + step]
        mixed = scores @ (some[:, :, None] * within * some[:, None, :])
        residuals[start : start + step] += np.einsum("pij,ij->pi", mixed, scores)
    errors = np.sum(residuals / np.maximum(room, 1e-6) ** 2, axis=1)
    return np.where(room.min(axis=1) < 1e-6, np.inf, errors)
