"""Algorithm 1 of the paper: pick the longest loading, project it out of the rest, repeat."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vpos.core.arrays import Floats, Indices, Mask
from vpos.core.covariance import Covariance
from vpos.core.ties import first_best, is_clear_win
from vpos.threads import blas_alone


@dataclass(frozen=True, eq=False)
class Deflation:
    picks: Indices
    residuals: Floats  # each pick's squared norm when picked; 0 for a pin that adds nothing
    directions: Floats  # the unit vector that each pick projected out; 0 for such a pin

    def norms(self, B: Floats) -> Floats:
        """The squared norm of each row of B (columns) after 0, 1, ... picks (rows)."""
        drained = np.cumsum(np.square(self.directions @ B.T), axis=0)
        start = _squared_norms(B)
        return np.vstack([start, np.maximum(start - drained, 0)])


@blas_alone()
def deflate(
    B: Floats, k: int, include: Sequence[int] = (), allowed: Mask | None = None
) -> Deflation:
    """Pick up to k rows of B: `include` in order, then the longest of the `allowed` rows.

    Stops early when no allowed row has anything left.

    >>> deflate(np.array([[3.0, 0.0], [2.9, 0.1], [0.0, 1.0]]), 2).picks
    array([0, 2])
    """
    residual = _Residual(B)
    candidates = np.ones(len(B), dtype=bool) if allowed is None else allowed.copy()
    picks, norms, directions = [], [], []
    for t in range(k):
        i = include[t] if t < len(include) else residual.longest(candidates)  # lines 7 and 8
        if i is None:
            break
        picks.append(i)  # line 9
        candidates[i] = False
        u = residual.row(i)  # line 10
        norms.append(u @ u)
        directions.append(residual.project_out(u))  # line 11
    shape = (len(picks), B.shape[1])
    return Deflation(np.array(picks, dtype=np.intp), np.array(norms), np.reshape(directions, shape))


def deflate_components(
    covariance: Covariance, d: int, k: int, include: Sequence[int], allowed: Mask
) -> Deflation:
    """`deflate` the loadings of d components: estimated ones, unless there is a near-tie."""
    spectrum = covariance.estimate(d)
    found = deflate(spectrum.loadings, k, include, allowed)
    if spectrum.errors is None:
        return found
    complete = len(found.picks) == k and found.residuals.all()
    if complete and _is_clear(found, spectrum.loadings, spectrum.errors, len(include), allowed):
        return found
    return deflate(covariance.spectrum(d).loadings, k, include, allowed)


def _is_clear(found: Deflation, B: Floats, errors: Floats, pinned: int, allowed: Mask) -> bool:
    """Whether every pick wins by more than the errors of B, which a pick hands on to the rest."""
    norms, squared_errors, rivals = _squared_norms(B), _squared_norms(errors), allowed.copy()
    for t, i in enumerate(found.picks):
        doubts = 2 * np.sqrt(norms * squared_errors) + squared_errors
        if t >= pinned and not is_clear_win(i, norms, doubts, rivals):
            return False
        drained = np.square(B @ found.directions[t])
        squared_errors += drained * (squared_errors[i] / found.residuals[t])
        norms, rivals[i] = np.maximum(norms - drained, 0), False
    return True


class _Residual:
    """B(t), updated lazily: a pick costs one matrix-vector product, not a pass that rewrites B."""

    def __init__(self, B: Floats) -> None:
        self._B = np.ascontiguousarray(B)
        self._pending = np.empty((0, B.shape[1]))  # directions not yet taken out of _B
        self._downdated = 0  # how many of them _norms has lost
        self._exact = _squared_norms(self._B)
        self._norms = self._exact.copy()
        components = _squared_norms(B.T) if B.size else np.zeros(1)
        self._largest = components.max()
        # While any rank is left, some row holds at least (smallest eigenvalue) / (rows).
        self._nothing = np.maximum(
            np.minimum(1e-6 * components.min() / len(B), 1e-12 * self._exact),
            1e-26 * self._largest,
        )

    def longest(self, candidates: Mask) -> int | None:
        if not candidates.any():
            return None
        for direction in self._pending[self._downdated :]:
            self._norms -= np.square(self._B @ direction)
        self._downdated = len(self._pending)
        if self._norms[candidates].max() < 1e-4 * self._exact[candidates].max():
            self._catch_up()  # subtraction has cancelled four digits
        alive = candidates & (self._norms > self._nothing)
        if not alive.any():
            return None
        # An eigensolver's error follows the largest eigenvalue, however small the residuals are.
        slack = min(1e-13 * self._largest, 1e-7 * self._norms[alive].max())
        return first_best(self._norms, alive, slack)

    def row(self, i: int) -> Floats:
        u = self._B[i]
        for _ in range(2):  # the second pass removes the rounding of the first
            u = u - (self._pending @ u) @ self._pending
        return u if u @ u > self._nothing[i] else np.zeros_like(u)

    def project_out(self, u: Floats) -> Floats:
        if not u.any():
            return u
        direction = u / np.linalg.norm(u)
        self._pending = np.vstack([self._pending, direction])
        return direction

    def _catch_up(self) -> None:
        for _ in range(2):
            self._B = self._B - (self._B @ self._pending.T) @ self._pending
        self._pending, self._downdated = self._pending[:0], 0
        self._exact = _squared_norms(self._B)
        self._norms = self._exact.copy()


def _squared_norms(B: Floats) -> Floats:
    return np.einsum("ij,ij->i", B, B)
