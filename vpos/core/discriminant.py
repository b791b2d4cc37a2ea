"""The linear classifier: a sample goes to the group c of least (x - M_c)' W^-1 (x - M_c)."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, cg

from vpos.core.arrays import Floats, Indices
from vpos.core.centred import Centred
from vpos.core.contrast import Contrast
from vpos.core.covariance import LARGEST_GRAM

BLOCK_ROWS = 1024
RIDGES_FOR_ALL = 5
DIRECT_FEATURES_A_GROUP = 25  # with more, forming W costs more than iterating


class Discriminant:
    """With W = LL', a distance is a sum of squares of L^-1 (x - M_c).

    L is triangular, so the first m terms of that sum are the distance on the first m features.
    `values` are rows x features, centred and scaled as the training rows were.
    """

    def __init__(
        self, groups: Indices, means: Floats, within: Floats, used: Indices | None = None
    ) -> None:
        """Takes over `within`. It and `means` describe the `used` columns of the values, or all."""
        self.groups = groups
        self._used = np.arange(len(within)) if used is None else used
        np.fill_diagonal(within, np.where(within.diagonal() > 0, within.diagonal(), 1))
        self._factor = linalg.cholesky(within.T, lower=True, overwrite_a=True, check_finite=False)
        self._means = self._whitened(means)

    @classmethod
    def of(cls, contrast: Contrast, features: Sequence[int] | Indices) -> "Discriminant":
        """`features` are positions, in the order picked. One that comes again adds nothing."""
        used, once = _first_places(np.asarray(features, dtype=np.intp))
        return cls(contrast.groups, contrast.means[:, once], _within(contrast, once), used)

    def solve(self, columns: Floats) -> Floats:
        """W^-1 times these."""
        return linalg.cho_solve((self._factor, True), columns, check_finite=False)

    def distances(self, values: NDArray[Any]) -> Floats:
        """Squared, as rows x `groups`."""
        distances = np.empty((len(values), len(self.groups)))
        of_means = np.square(self._means).sum(axis=1)
        for part, block in self._blocks(values):
            squares = np.einsum("ij,ij->i", block, block)[:, None] + of_means
            distances[part] = np.maximum(squares - block @ (2 * self._means.T), 0)
        return distances

    def named(
        self, values: NDArray[Any], sizes: Sequence[int] | Indices, start: Floats | None = None
    ) -> Indices:
        """Sizes x rows: each row's group by the first so many features. `sizes` ascend.

        `start` is what other features have said already: rows x groups of minus half a distance.
        """
        ends = np.searchsorted(self._used, sizes)
        steps = list(map(slice, [0, *ends], ends))
        halves = [np.square(self._means[:, step]).sum(axis=1) / 2 for step in steps]
        named = np.empty((len(steps), len(values)), np.intp)
        for part, block in self._blocks(values):
            nearness = np.zeros((len(block), len(self.groups)))
            if start is not None:
                nearness += start[part]
            for i, step in enumerate(steps):
                nearness += block[:, step] @ self._means[:, step].T - halves[i]
                named[i, part] = self.groups[nearness.argmax(axis=1)]
        return named

    def _blocks(self, values: NDArray[Any]) -> Iterator[tuple[slice, Floats]]:
        for start in range(0, len(values), BLOCK_ROWS):
            part = slice(start, start + BLOCK_ROWS)
            yield part, self._whitened(values[part].take(self._used, axis=1))

    def _whitened(self, rows: NDArray[Any]) -> Floats:
        return linalg.solve_triangular(self._factor, rows.T, lower=True, check_finite=False).T


def named_on_base(
    contrast: Contrast,
    rows: Centred,
    base: Indices,
    panels: Sequence[Indices],
    sizes: Sequence[int],
) -> Iterator[Indices]:
    """For each panel, sizes x rows: the group by the base and the first so many features.

    The panels share the work on the base, and its factor is kept with the contrast.
    """
    new, start = np.unique(np.concatenate(panels)), None
    means, within, values = contrast.means[:, new], _within(contrast, new), rows.take(new)
    if len(base):  # take from the new features their regression on it, within groups
        key = Discriminant, base.tobytes()
        alone = contrast.bases.get(key, lambda: Discriminant.of(contrast, base))
        own, border = contrast.means[:, base], contrast.within_between(base, new)
        to_groups, to_new = alone.solve(own.T), alone.solve(border)
        means, within = means - own @ to_new, within - border.T @ to_new
        start = np.tile(-np.einsum("ij,ji->i", own, to_groups) / 2, (len(values), 1))
        for part, block in zip(rows.slices(0, BLOCK_ROWS), rows.blocks(0, BLOCK_ROWS), strict=True):
            start[part] += block[:, base] @ to_groups
            values[part] -= block[:, base] @ to_new
    for panel in panels:
        places = np.searchsorted(new, panel)
        used, once = _first_places(places)
        added = Discriminant(contrast.groups, means[:, once], within[np.ix_(once, once)], used)
        yield added.named(values[:, places], sizes, start)


def _first_places(features: Indices) -> tuple[Indices, Indices]:
    """Where each feature first comes, and the features there."""
    places = np.sort(np.unique(features, return_index=True)[1])
    return places, features[places]


def _within(contrast: Contrast, features: Indices) -> Floats:
    return contrast.within_block(features) if len(features) else np.empty((0, 0))


def named_with_all(contrast: Contrast, rows: Centred) -> Indices:
    """Each row's group by all the features, which take a larger ridge."""
    means, ridge = contrast.means, contrast.ridge or 1.0
    width = means.shape[1]
    most = min(contrast.plain.n, LARGEST_GRAM, DIRECT_FEATURES_A_GROUP * len(means))
    if width <= most or contrast.plain.rows is None:
        within = contrast.within_block(np.arange(width))
        within[np.diag_indices(width)] += (RIDGES_FOR_ALL - 1) * ridge
        weights = linalg.solve(within.T, means.T, assume_a="pos", overwrite_a=True)
    else:
        weights = _solved_by_products(contrast, RIDGES_FOR_ALL * ridge)
    nearness = rows.times(weights) - np.einsum("ij,ji->i", means, weights) / 2
    return contrast.groups[nearness.argmax(axis=1)]


def _solved_by_products(contrast: Contrast, ridge: float) -> Floats:
    """(R'R + ridge I)^-1 M' by conjugate gradients. The large ridge keeps their steps few."""
    rows, design, means = contrast.plain.rows, contrast.design, contrast.means
    assert rows is not None
    assert design is not None
    member = sparse.csr_array(design.groups[:, None] == contrast.groups)
    weights = design.weights[:, None]

    def times(flat: Floats) -> Floats:
        V = flat.reshape(means.T.shape)
        spread = weights * (rows.times(V) - member @ (means @ V))
        return (rows.transposed_times(spread) - means.T @ (member.T @ spread) + ridge * V).ravel()

    operator = LinearOperator((means.size, means.size), times, dtype=np.float64)
    return cg(operator, means.T.ravel(), rtol=1e-5)[0].reshape(means.T.shape)
