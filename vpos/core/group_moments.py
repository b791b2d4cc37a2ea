"""All that Markers needs of rows that are not kept. Those of two blocks add up."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from vpos.core.arrays import Floats, Indices, Mask, Matrix
from vpos.core.centred import Centred
from vpos.core.contrast import Contrast
from vpos.core.covariance import Tall
from vpos.core.group_sums import Design, GroupSums
from vpos.core.moments import Moments

BLOCK_VALUES = 2**22
MANY_ROWS = 200  # the product of fewer costs less than adding it up


@dataclass(frozen=True, eq=False)
class GroupMoments:
    """The sums and the weighted products are about `plain.mean`, and are not scaled."""

    plain: Moments
    sums: GroupSums
    weighted: Floats  # the sum over rows of w (x - mean)(x - mean)'
    weights: Floats  # w for a row of each group, which depends on the sizes in the whole table

    @classmethod
    def of(cls, X: Matrix, design: Design, weights: Floats) -> "GroupMoments":
        """Where many rows have one weight, one product of them serves both sums."""
        rows, of_row = Centred.of(X), np.append(weights, 0)[design.groups]
        scatter, weighted, product = (np.zeros((X.shape[1],) * 2) for _ in range(3))
        distinct, counts = np.unique(of_row, return_counts=True)
        shared = distinct[counts >= MANY_ROWS]
        for weight in shared:
            for _, block in _blocks(rows, of_row == weight):
                scatter += np.matmul(block.T, block, out=product)
                weighted += np.multiply(product, weight, out=product)
        for own, block in _blocks(rows, ~np.isin(of_row, shared)):
            scatter += np.matmul(block.T, block, out=product)
            block *= np.sqrt(of_row[own, None])
            weighted += np.matmul(block.T, block, out=product)
        plain = Moments(X.shape[0], rows.mean, scatter)
        return cls(plain, GroupSums.of(rows, design), weighted, weights)

    def __add__(self, other: "GroupMoments") -> "GroupMoments":
        plain = self.plain + other.plain
        (sums, one), (others, two) = (each._about(plain.mean) for each in (self, other))
        weighted = np.vstack([one, two]).T @ np.vstack([one[::-1], two[::-1]])
        weighted += self.weighted
        weighted += other.weighted
        return GroupMoments(plain, sums + others, weighted, self.weights)

    def contrast(self, features: Indices, covariance: Tall) -> Contrast:
        """Of some of the features, whose covariance this is."""
        scale = covariance.scaling.scale

        def products(j: int) -> tuple[Floats, Floats]:
            weighted = self.weighted[features[j], features] / scale / scale[j]
            return weighted, covariance.matrix[:, j]

        def blocks(first: Indices, second: Indices) -> Floats:
            weighted = self.weighted[np.ix_(features[first], features[second])]
            return weighted / scale[first, None] / scale[second]

        return Contrast(covariance, self.sums.scaled(features, scale), products, blocks)

    def _about(self, mean: Floats) -> tuple[GroupSums, Floats]:
        """The sums about another mean, and a and b such that the products gain ab' + ba'."""
        shift = mean - self.plain.mean
        half = (self.weights @ self.sums.sizes) * shift / 2 - self.weights @ self.sums.by_group
        return self.sums.shifted(shift), np.array([shift, half])


def _blocks(rows: Centred, chosen: Mask) -> Iterator[tuple[Indices, Floats]]:
    """The chosen rows' numbers and values, some at a time."""
    numbers, size = np.flatnonzero(chosen), max(1, BLOCK_VALUES // rows.shape[1])
    some = replace(rows, rows=numbers)
    return zip((numbers[part] for part in some.slices(0, size)), some.blocks(0, size), strict=True)
