"""What separates the groups of some training rows: their means, and the spread about them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, cached_property, partial
from typing import TypeAlias

import numpy as np
from scipy import sparse

from vpos.cache import Cache
from vpos.core.arrays import Floats, Indices, Mask
from vpos.core.covariance import GRAM_NOISE, Covariance, Implicit, Tall
from vpos.core.group_sums import Design, GroupSums, group_weights
from vpos.core.krylov import Times
from vpos.core.products import weighted_products
from vpos.errors import DataError

CHANCE = 0.05
REMEMBERED_VALUES = 2**22
MANY_COLUMNS = 16  # from so many on, one matrix product is quicker than a product for each

# For feature j, column j of Z' diag(Design.weights) Z and of the covariance.
Products: TypeAlias = Callable[[int], tuple[Floats, Floats]]
# The block of Z' diag(Design.weights) Z that has these rows and these columns.
Blocks: TypeAlias = Callable[[Indices, Indices], Floats]


class Contrast:
    """M, W and C of docs/methods.md. Of W and C it gives only the parts that are asked for."""

    def __init__(
        self,
        covariance: Covariance,
        sums: GroupSums,
        products: Products,
        blocks: Blocks,
        design: Design | None = None,
    ) -> None:
        """`design` describes `covariance.rows`, where the rows are at hand."""
        self.sums, self.design, self.plain = sums, design, covariance
        self.groups = np.flatnonzero(sums.sizes)  # those that these rows have
        if len(self.groups) < 2:
            raise DataError(
                "Once some samples are held out, only one group is left to learn from. "
                "Label more samples of the other groups."
            )
        self.bases = Cache(2)  # see core.base
        self._remembered = Cache(max(64, REMEMBERED_VALUES // len(covariance.variances)))
        self._compute, self._blocks = products, blocks
        sizes, totals = sums.sizes[self.groups, None], sums.by_group[self.groups]
        effects = sums.batch_effects()
        self.covariance = covariance if effects is None else Corrected(covariance, sums, effects)
        shifted = 0 if effects is None else sums.counts[self.groups] @ effects
        self.means = (totals - shifted) / sizes

        weights = group_weights(sums.sizes)[self.groups, None]
        # R'R is the weighted products less M'A + A'M.
        self._about_means = weights * (totals - sizes * self.means / 2)
        within = weights * sums.squares[self.groups] - 2 * self.means * self._about_means
        within = np.maximum(within.sum(axis=0), 0)
        self.ridge = max(float(within.mean()), 1e-9 * float(covariance.variances.mean()))
        self.within = within + self.ridge

    @classmethod
    def of(
        cls, covariance: Covariance, design: Design, products: Products | None = None
    ) -> "Contrast":
        rows = covariance.rows
        assert rows is not None
        products = products or _products(covariance, design)
        blocks = partial(weighted_products, rows, design.weights)
        return cls(covariance, GroupSums.of(rows, design), products, blocks, design)

    def widened(self, covariance: Covariance, new: Indices) -> "Contrast":
        """`of` a covariance that has the `new` features besides these, whose products it reuses."""
        assert self.design is not None
        places, afresh = new - np.arange(len(new)), _products(covariance, self.design)
        border = np.stack([afresh(j) for j in new.tolist()], axis=-1)

        def products(j: int) -> tuple[Floats, Floats]:
            before = int(np.searchsorted(new, j))
            if j in new:
                weighted, plain = border[:, :, before]
            else:
                weighted, plain = np.insert(self._products(j - before), places, border[:, j], 1)
            return weighted, plain

        return Contrast.of(covariance, self.design, products)

    @cached_property
    def pairs(self) -> tuple[Indices, Indices]:
        """Every two groups, as rows of `means`."""
        first, second = np.triu_indices(len(self.groups), 1)
        return first, second

    @property
    def most_directions(self) -> int:
        """The rank that the number of rows allows C."""
        corrected = self.covariance is not self.plain
        return self.plain.n - (int(self.sums.counts.any(axis=0).sum()) if corrected else 1)

    @cached_property
    def differing(self) -> Mask:
        """Features whose means differ by more than chance: an F test, with Bonferroni's bound."""
        from scipy.special import fdtri

        sizes = self.sums.sizes[self.groups]
        among, within = len(sizes) - 1, sizes.sum() - len(sizes)  # degrees of freedom
        squares = sizes @ np.square(self.means - sizes @ self.means / sizes.sum())
        unbiased = 1 - group_weights(sizes).sum()
        least = fdtri(among, within, 1 - CHANCE / len(self.within))  # NaN if no group has two
        return squares / among * unbiased > least * (self.within - self.ridge)

    def rows(self, features: Indices) -> tuple[Floats, Floats]:
        """W[features] and C[features]."""
        missing = np.array([j for j in features.tolist() if j not in self._remembered], np.intp)
        made = {}
        if len(missing) >= MANY_COLUMNS:
            width = len(self.within)  # one array for both sides halves the work
            every = missing if np.array_equal(missing, np.arange(width)) else np.arange(width)
            both = [self._blocks(every, missing).T, between(self.plain, every, missing).T]
            made = dict(zip(missing.tolist(), np.stack(both, axis=1), strict=True))
        found = [self._products(j, made.get(j)) for j in features.tolist()]
        within, plain = np.stack(found, axis=1)
        within -= self.means[:, features].T @ self._about_means
        within -= self._about_means[:, features].T @ self.means
        within[np.arange(len(features)), features] = self.within[features]
        if isinstance(self.covariance, Corrected):
            plain -= self.covariance.removed(features).T
        return within, plain

    def _products(self, j: int, made: Floats | None = None) -> Floats:
        return self._remembered.get(j, lambda: np.array(self._compute(j) if made is None else made))

    def within_block(self, features: Indices) -> Floats:
        """W[features][:, features]."""
        return self.within_between(features, features)

    def within_between(self, first: Indices, second: Indices) -> Floats:
        """W[first][:, second]."""
        halves = np.vstack([self.means, self._about_means])
        within = self._blocks(first, second)
        within -= halves[:, first].T @ np.roll(halves[:, second], len(self.means), axis=0)
        rows, columns = np.nonzero(first[:, None] == second)
        within[rows, columns] = self.within[first[rows]]
        return within


class Corrected(Covariance):
    """The covariance once each batch's effect is subtracted, which is a change of low rank."""

    def __init__(self, plain: Covariance, sums: GroupSums, effects: Floats) -> None:
        counts = sums.counts.sum(axis=0)
        effects = effects - counts @ effects / plain.n
        half = (sums.by_batch + sums.unlabelled - counts[:, None] * effects / 2) / (plain.n - 1)
        self.plain = plain
        self._left, self._right = np.vstack([effects, half]), np.vstack([half, effects])
        variances = plain.variances - np.einsum("ij,ij->j", self._left, self._right)
        real = variances > 1e3 * GRAM_NOISE * plain.variances
        super().__init__(plain.n, np.where(real, variances, 0), plain.scaling, None)

    def removed(self, features: Indices, of: Indices | slice = slice(None)) -> Floats:
        return self._left[:, of].T @ self._right[:, features]

    def columns(self, features: Indices) -> Floats:
        return self.plain.columns(features) - self.removed(features)

    def block(self, features: Indices) -> Floats:
        return between(self, features, features)

    def times(self, V: Floats) -> Floats:
        return self.plain.times(V) - self._left.T @ (self._right @ V)

    @contextmanager
    def multiplying(self) -> Iterator[Times]:
        with self.plain.multiplying() as times:
            yield lambda V: times(V) - self._left.T @ (self._right @ V)

    @property
    def is_worth_estimating(self) -> bool:
        return self.plain.is_worth_estimating


def between(covariance: Covariance, first: Indices, second: Indices) -> Floats:
    """C[first][:, second], without the rest of those columns."""
    if isinstance(covariance, Corrected):
        return between(covariance.plain, first, second) - covariance.removed(second, first)
    if isinstance(covariance, Tall):
        return covariance.matrix[np.ix_(first, second)]
    if isinstance(covariance, Implicit):
        weights = np.full(covariance.n, 1 / max(covariance.n - 1, 1))
        return weighted_products(covariance.rows, weights, first, second)
    return covariance.columns(second)[first]


def _products(covariance: Covariance, design: Design) -> Products:
    """A column is taken as its zeros' value plus the rest, since sparse rows skip the zeros."""
    rows, weights = covariance.rows, design.weights[:, None]
    assert rows is not None
    if not isinstance(covariance, Tall):  # which has the other column already
        weights = np.column_stack([weights, np.full(covariance.n, 1 / (covariance.n - 1))])
    of_ones = cache(lambda: rows.transposed_times(weights))

    def products(j: int) -> tuple[Floats, Floats]:
        column = rows.take(np.array([j]))
        zero = -rows.mean[j] / (1 if rows.scale is None else rows.scale[j])
        if sparse.issparse(rows.X) and np.mean(column == zero) > 0.5:
            both = rows.transposed_times(weights * (column - zero)) + zero * of_ones()
        else:
            both = rows.transposed_times(weights * column)
        return both[:, 0], covariance.matrix[j] if isinstance(covariance, Tall) else both[:, 1]

    return products
