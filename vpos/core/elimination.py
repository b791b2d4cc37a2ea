"""Projecting picked columns out of the data itself, as a pivoted Cholesky factor of C."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular

from vpos.core.arrays import Floats, Indices, Mask
from vpos.core.covariance import Covariance
from vpos.core.ties import first_best

NOTHING_LEFT = 1e-11  # of a feature's own variance
AT_ONCE = 128  # features that share one matrix product


def cholesky(block: Floats, floors: Floats, most: float = np.inf) -> tuple[Floats, Indices]:
    """U such that U'U is `block` among the features used, and those. It overwrites `block`.

    They are taken in order, `most` of them, less any that has no more than its floor left.
    Below its diagonal, U is undefined.
    """
    used: list[int] = []
    for start in range(0, len(block), AT_ONCE):
        done, later = len(used), block[:, start:]
        some = later[start : start + AT_ONCE] - later[:done, :AT_ONCE].T @ later[:done]
        for t, row in enumerate(some):
            row -= later[done : len(used), t] @ later[done : len(used)]
            if row[t] > floors[start + t] and len(used) < most:
                later[len(used)] = row / np.sqrt(row[t])
                used.append(start + t)
    return block if len(used) == len(block) else block[: len(used), used], np.array(used, np.intp)


@dataclass(frozen=True, eq=False)
class Block:
    """The rows of a Cholesky factor for features that were eliminated together."""

    rest: Indices  # the other features, in order
    rows: Floats  # a column for each of `rest`

    @classmethod
    def of(cls, upper: Floats, rest: Indices, border: Floats) -> "Block":
        """`border` is the matrix between `rest` (rows) and the features of `upper`."""
        return cls(rest, solve_triangular(upper.T, border.T, lower=True, overwrite_b=True))

    def deflate(self, features: Indices, rows: Floats) -> Floats:
        """These rows of the matrix, less what the block accounts for."""
        left, (inside, own) = np.zeros(rows.shape), self._of(features)
        left[np.ix_(inside, self.rest)] = rows[np.ix_(inside, self.rest)] - own.T @ self.rows
        return left

    def among(self, features: Indices, block: Floats) -> Floats:
        """The same for the matrix among these features."""
        left, (inside, own) = np.zeros(block.shape), self._of(features)
        left[np.ix_(inside, inside)] = block[np.ix_(inside, inside)] - own.T @ own
        return left

    def _of(self, features: Indices) -> tuple[Mask, Floats]:
        inside = np.isin(features, self.rest)
        return inside, self.rows[:, np.searchsorted(self.rest, features[inside])]

    def diagonal(self, whole: Floats) -> Floats:
        left = np.zeros(len(whole))
        left[self.rest] = whole[self.rest] - np.einsum("ij,ij->j", self.rows, self.rows)
        return left


class Factor:
    """A pivoted Cholesky factor, which gains a row with each pick."""

    def __init__(self, width: int) -> None:
        self._room, self._count = np.empty((0, width)), 0

    @property
    def rows(self) -> Floats:
        return self._room[: self._count]

    def deflated(self, j: int | Indices, column: Floats, since: int = 0) -> Floats:
        """Column j of the matrix (or several, as rows), less what picks `since` on account for."""
        return column - self.rows[since:, j].T @ self.rows[since:]

    def append(self, row: Floats) -> None:
        if self._count == len(self._room):
            held, self._room = self._room, np.empty((2 * self._count + 64, len(row)))
            self._room[: self._count] = held
        self._room[self._count] = row
        self._count += 1


class Elimination:
    """What is left of each feature after least squares on the picks so far."""

    def __init__(self, covariance: Covariance) -> None:
        self.covariance = covariance
        self.left = covariance.variances.copy()
        self._floors = NOTHING_LEFT * covariance.spread**2
        self.cholesky = Factor(len(self.left))

    @property
    def factor(self) -> Floats:
        """Row t is every feature's covariance with the new, unit-variance part of pick t."""
        return self.cholesky.rows

    @property
    def alive(self) -> Mask:
        return self.left > self._floors

    def add(self, j: int, column: Floats, since: int = 0) -> None:
        """Take in feature j, given C[:, j]. One that adds nothing gives a row of zeros."""
        row = np.zeros_like(self.left)
        if self.left[j] > self._floors[j]:
            row = self.cholesky.deflated(j, column, since) / np.sqrt(self.left[j])
        self.cholesky.append(row)
        self.left = np.maximum(self.left - row**2, 0)


def whitening(block: Floats, floors: Floats, ridge: float = 0.0) -> Floats:
    """Row t mixes the picks into the new, unit-variance part of pick t. `block` is C among them.

    The row is 0 for a pick that has no more than its floor left.
    """
    upper, used = cholesky(block + ridge * np.eye(len(block)), floors + ridge)
    mixes = np.zeros(block.shape)
    mixes[np.ix_(used, used)] = solve_triangular(upper.T, np.eye(len(used)), lower=True)
    return mixes


def explained(covariance: Covariance, picks: Indices, columns: Floats | None = None) -> Floats:
    """The variance of each feature (columns) that each pick (rows) adds to those before it."""
    columns = covariance.columns(picks) if columns is None else columns
    floors = NOTHING_LEFT * covariance.spread[picks] ** 2
    return np.square(whitening(columns[picks], floors) @ columns.T)


def greedy(
    covariance: Covariance,
    score: Callable[[Elimination], Floats],
    k: int,
    include: Sequence[int],
    allowed: Mask,
) -> Indices:
    """Score, pick, eliminate. `score` is called once before each pick, pins too."""
    elimination = Elimination(covariance)
    picks: list[int] = []
    for t in range(k):
        scores, candidates = score(elimination), allowed & elimination.alive
        if t >= len(include) and not candidates.any():
            break
        picks.append(include[t] if t < len(include) else first_best(scores, candidates))
        elimination.add(picks[-1], covariance.columns(np.array(picks[-1:]))[:, 0])
    return np.array(picks, dtype=np.intp)
