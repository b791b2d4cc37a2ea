"""The covariance of what is left of each feature after least squares on a base panel."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from vpos.core.arrays import Floats, Indices
from vpos.core.centred import Centred
from vpos.core.contrast import between
from vpos.core.covariance import LARGEST_GRAM, Covariance
from vpos.core.elimination import NOTHING_LEFT, Block, cholesky
from vpos.core.reconstruction import coefficients
from vpos.core.scaling import Scaling
from vpos.core.spectrum import Spectrum, eigenpairs


class Residual(Covariance):
    """Positions are those of `plain`. A feature with nothing left counts as constant."""

    def __init__(
        self, plain: Covariance, base: Sequence[int] | Indices, rank: int | None = None
    ) -> None:
        """`rank` is the most that `plain` can have, where that is less than its rows allow."""
        base, floors = np.asarray(base, dtype=np.intp), NOTHING_LEFT * plain.spread**2
        rank = plain.n - 1 if rank is None else rank
        upper, used = cholesky(between(plain, base, base), floors[base], rank)
        self.plain, self.members = plain, base[used]  # those that add to the ones before them
        self._directions = rank - len(used)
        rest = np.setdiff1d(np.flatnonzero(plain.scaling.varying), base)
        rest = rest if self._directions else rest[:0]
        block = Block.of(upper, rest, between(plain, rest, self.members))
        left = block.diagonal(plain.variances)
        alive = left > floors
        self.given = Block(rest[alive[rest]], block.rows[:, alive[rest]])
        left = np.where(alive, left, 0)
        unscaled = plain.scaling.variances * left / plain.spread**2
        super().__init__(plain.n, left, Scaling(np.zeros(len(left)), unscaled, False), None)
        del self.rows  # which leaves the property below

    @property
    def is_empty(self) -> bool:
        """Whether the base accounts for every feature."""
        return not len(self.given.rest)

    @property
    def most_components(self) -> int:
        return min(self._directions, len(self.given.rest))

    @cached_property
    def rows(self) -> Centred | None:  # type: ignore[override]
        """A dense table, which only the methods that work on samples ask for."""
        if self.plain.rows is None:
            return None
        weights = coefficients(self.plain, self.members)
        left = np.vstack([Z - Z[:, self.members] @ weights for Z in self.plain.rows.blocks(0)])
        return Centred(left * self.scaling.varying, None, np.zeros(left.shape[1]))

    def columns(self, features: Indices) -> Floats:
        return self.given.deflate(features, self.plain.columns(features).T).T

    def block(self, features: Indices) -> Floats:
        return self.given.among(features, between(self.plain, features, features))

    def times(self, V: Floats) -> Floats:
        rest, rows, alive = self.given.rest, self.given.rows, self.scaling.varying[:, None]
        product = self.plain.times(V * alive) * alive
        product[rest] -= rows.T @ (rows @ V[rest])
        return product

    def _decompose(self, count: int) -> Spectrum:
        rest = self.given.rest
        if len(rest) > min(LARGEST_GRAM, 4 * self.n):
            found = super()._decompose(count)
        else:
            values, vectors = eigenpairs(self.block(rest), count)
            found = Spectrum(values, np.zeros((len(self.variances), count)))
            found.loadings[rest] = vectors * np.sqrt(np.maximum(values, 0))
        return found.leading(
            np.sum(found.values > NOTHING_LEFT * self.plain.variances[rest].mean())
        )
