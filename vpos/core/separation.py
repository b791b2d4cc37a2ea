"""How far a growing panel pulls each pair of groups apart, and what any feature would add."""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from typing import Self

import numpy as np
from scipy import sparse

from vpos.core.arrays import Floats, Indices, Mask
from vpos.core.base import Base, is_spanned
from vpos.core.contrast import Contrast
from vpos.core.elimination import AT_ONCE, Elimination, Factor
from vpos.core.ties import ROUNDING, first_best, is_clear_win
from vpos.threads import blas_alone

COMPONENTS = 30
CLOSE = 16  # the separation of two groups that are four standard deviations apart
BATCH_VALUES = 2**16  # small enough to stay in the processor's cache


class Separation:
    """A panel, with the gaps between groups and the principal scores deflated by its members."""

    def __init__(
        self,
        contrast: Contrast,
        structure: float,
        base: Sequence[int] | Indices = (),
        *,
        estimate: bool = False,
    ) -> None:
        """The `base` is measured anyway: it counts in `apart`, and is not among the `picks`.

        With `estimate` and no base, the components may have small errors: see `is_clear`.
        """
        self.is_clear = True  # whether each `best` so far won by more than those errors
        self._errors: Floats | None = None  # the square of each feature's error in T
        self._unexplained_error = 0.0
        self.contrast, self.structure = contrast, structure
        self.picks: list[int] = []
        self.idle: list[int] = []  # members that add nothing to those before them
        self.apart = np.zeros(len(contrast.pairs[0]))  # D, for each pair
        self.history: list[Floats] = []  # D after each pick
        self._means, self._within = contrast.means.copy(), contrast.within.copy()
        self._factor = Factor(len(self._within))  # of W
        self._overall = Elimination(contrast.covariance)
        self.base = np.array(list(dict.fromkeys(base)), dtype=np.intp)
        self._given: Base | None = None
        self._directions = 0  # that the members span
        if len(self.base):
            given = contrast.bases.get(self.base.tobytes(), lambda: Base(contrast, self.base))
            self._given, self._directions = given, len(given.overall.members)
            self._means, self._within = given.means.copy(), given.within
            self.apart, self._overall.left = given.apart, given.overall.variances
        self._scores, self._unexplained = np.empty((0, len(self._within))), 0.0  # T and L
        self._least_unexplained = 0.0
        if structure:
            covariance, roughly = contrast.covariance, estimate and not self._given
            spectrum = (covariance.estimate if roughly else covariance.spectrum)(COMPONENTS)
            if spectrum.errors is not None:
                self._errors = np.square(spectrum.errors) @ spectrum.values
            self._scores = (spectrum.loadings * np.sqrt(spectrum.values)).T.copy()
            self._unexplained = float(spectrum.values.sum())
            self._least_unexplained = 1e-10 * self._unexplained
            if self._given:
                self._scores = self._given.overall.times(spectrum.vectors).T.copy()
                self._unexplained = float(np.sum(self._scores.T * spectrum.vectors))

    @property
    def useful(self) -> Mask:
        """Features that the members do not account for.

        Once the members span the samples, that is true of none. A short table then goes on by
        the gaps alone, which the ridge in W keeps meaningful.
        """
        alive = self._overall.alive
        if not is_spanned(self.contrast, self._directions, not alive.any()):
            return alive
        useful = self.contrast.covariance.scaling.varying.copy()
        useful[self.picks] = useful[self.base] = False
        return useful

    def extend(self, features: Sequence[int] | Indices) -> Self:
        """Add these in order. What earlier members account for is taken from many at a time."""
        for start in range(0, len(features), AT_ONCE):
            some = np.array(features[start : start + AT_ONCE], dtype=np.intp)
            within, overall = self.contrast.rows(some)
            if self._given:
                within = self._given.given.deflate(some, within)
                overall = self._given.overall.given.deflate(some, overall)
            of_within, of_overall = self._factor, self._overall.cholesky
            within, overall = of_within.deflated(some, within), of_overall.deflated(some, overall)
            since = len(of_within.rows), len(of_overall.rows)
            for place, j in enumerate(some.tolist()):
                if self.useful[j]:
                    self._deflate_gaps(j, within[place], since[0])
                    self._deflate_scores(j, overall[place], since[1])
                    self._directions += 1
                else:
                    self.idle.append(j)
                self.picks.append(j)
                self.history.append(self.apart)
        return self

    def gaps(self, pair: int) -> Floats:
        """What is left of each feature's gap, signed. Its square is what it would add to D."""
        first, second = (groups[pair] for groups in self.contrast.pairs)
        return (self._means[first] - self._means[second]) / np.sqrt(self._within)

    def relief(self, features: Indices) -> Floats:
        """The share by which each of these features would lower the confusion."""
        base = 2 + self.apart
        relief = [np.divide(g, g + base, out=g) @ (2 / base) for g in self._gains(features)]
        return np.concatenate([[], *relief]) / confusion(self.apart)

    def best(self, allowed: Mask) -> int:
        """The next pick. Noise waits while a true marker could part some pair of groups."""
        best, differing = self._highest(allowed), self.contrast.differing
        if differing[best] or self.structure == 1:
            return best
        left = self._overall.left
        real = differing | (self._explained() > 2 * (left + left.sum() / self.contrast.plain.n))
        if real[best] or not self._could_part(np.flatnonzero(allowed & differing)):
            return best
        return self._highest(allowed & real)

    def _could_part(self, features: Indices) -> bool:
        """Whether one of these would halve the confusion of a pair that is still close."""
        needed = np.where(self.apart < CLOSE, 2 + self.apart, np.inf)
        return any((gains >= needed).any() for gains in self._gains(features))

    def _gains(self, features: Indices) -> Iterator[Floats]:
        """What each feature (rows) would add to each D, for a few features at a time."""
        first, second = self.contrast.pairs
        step = max(1, BATCH_VALUES // len(first))
        for start in range(0, len(features), step):
            some = features[start : start + step]
            means = (self._means[:, some] / np.sqrt(self._within[some])).T
            gaps = means.take(first, axis=1)
            gaps -= means.take(second, axis=1)
            yield np.square(gaps, out=gaps)

    def _highest(self, allowed: Mask) -> int:
        """The feature of the largest score. Only those that a bound cannot rule out are scored."""
        terms, scores = self._structure_terms(), np.full(len(allowed), -np.inf)
        bounds = (1 - self.structure) * self._most_relief() + terms
        waiting, count = np.flatnonzero(allowed), 32
        while len(waiting):
            order = np.argpartition(-bounds[waiting], min(count, len(waiting) - 1))
            some, waiting = waiting[order[:count]], waiting[order[count:]]
            scores[some] = (1 - self.structure) * self.relief(some) + terms[some]
            waiting = waiting[bounds[waiting] >= scores.max() * (1 - 100 * ROUNDING)]
            count *= 2
        best = first_best(scores, allowed)
        if self._errors is not None:
            at_most = np.where(np.isfinite(scores), scores, bounds)
            self.is_clear &= is_clear_win(best, at_most, self._doubts(self._errors), allowed)
        return best

    def _doubts(self, errors: Floats) -> Floats:
        """How far each score may be off, through the errors of T and of L."""
        left = np.where(self._overall.alive, self._overall.left, np.inf)
        lengths = np.linalg.norm(self._scores, axis=0)
        unexplained = max(self._unexplained, self._least_unexplained)
        of_scores = self.structure * (2 * lengths * np.sqrt(errors) + errors) / left / unexplained
        return of_scores + self._structure_terms() * self._unexplained_error / unexplained

    def _most_relief(self) -> Floats:
        """The confusion is convex in D, so its tangent bounds `relief` from above."""
        count = len(self._means)
        slopes = np.zeros((count, count))
        slopes[self.contrast.pairs] = 2 / (2 + self.apart) ** 2
        slopes += slopes.T
        laplacian = np.diag(slopes.sum(axis=0)) - slopes
        tangent = np.einsum("ij,ij->j", self._means, laplacian @ self._means) / self._within
        return tangent / confusion(self.apart)

    def _explained(self) -> Floats:
        left = np.where(self._overall.alive, self._overall.left, np.inf)
        return np.einsum("ij,ij->j", self._scores, self._scores) / left

    def _structure_terms(self) -> Floats:
        if self._unexplained <= self._least_unexplained:
            return np.zeros(len(self._within))
        return self.structure * self._explained() / self._unexplained

    def _deflate_gaps(self, j: int, column: Floats, since: int) -> None:
        spread, (first, second) = np.sqrt(self._within[j]), self.contrast.pairs
        row, means = self._factor.deflated(j, column, since) / spread, self._means[:, j] / spread
        self.apart = self.apart + np.square(means[first] - means[second])
        _subtract_outer(self._means, means, row)
        self._within = np.maximum(self._within - row**2, self.contrast.ridge)
        self._factor.append(row)

    def _deflate_scores(self, j: int, column: Floats, since: int) -> None:
        if self._overall.alive[j]:
            left = self._overall.left[j]
            part = self._scores[:, j] / np.sqrt(left)
            self._overall.add(j, column, since)
            if self._errors is not None:
                handed_on = self._errors[j] / left
                self._unexplained_error += 2 * float(np.sqrt(handed_on * (part @ part)))
                self._errors += handed_on * np.square(self._overall.factor[-1])
            _subtract_outer(self._scores, part, self._overall.factor[-1])
            self._unexplained -= float(part @ part)


def _subtract_outer(matrix: Floats, column: Floats, row: Floats) -> None:
    """A few rows at a time, so that the product stays in the cache."""
    step = max(1, BATCH_VALUES // len(row))
    for start in range(0, len(matrix), step):
        matrix[start : start + step] -= column[start : start + step, None] * row


def confusion(apart: Floats) -> float:
    """A pair that is apart already counts for little."""
    return float((1 / (1 + apart / 2)).sum())


def separate(
    contrast: Contrast,
    k: int,
    include: Sequence[int],
    allowed: Mask,
    structure: float,
    base: Sequence[int] | Indices = (),
) -> Separation:
    """Score, pick, deflate: on estimated components, unless a pick is too close to call."""
    rows = contrast.plain.rows
    # Sparse products have threads of their own, which BLAS's idle ones would slow down.
    picking = blas_alone if rows is not None and sparse.issparse(rows.X) else nullcontext
    for estimate in (True, False):
        state = Separation(contrast, structure, base, estimate=estimate).extend(include)
        with picking():
            while (
                state.is_clear and len(state.picks) < k and (left := allowed & state.useful).any()
            ):
                state.extend([state.best(left)])
        if state.is_clear:
            break
    return state
