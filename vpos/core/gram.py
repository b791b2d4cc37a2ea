"""The product of a centred table with itself, summed over blocks. Most time is spent here.

Single precision is twice as fast, and is used only where it is exact. Pixels and counts are
whole numbers of some step, and float32 adds whole numbers without error below 2^24. No partial
sum exceeds the largest diagonal entry (Cauchy-Schwarz), so one look at a block's squares proves
it exact. Any other block is done in double precision.
"""

from collections.abc import Sequence
from functools import partial
from itertools import combinations, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from vpos.core.arrays import Floats
from vpos.core.centred import BLOCK_VALUES, Centred
from vpos.core.whole_numbers import EXACT, WholeNumbers
from vpos.threads import LARGE_SIDE, blas_alone, on_all_cores

WORTH_THREADS = 5e8  # multiplications
TILE, STRIP = 800, 64  # the most columns that are multiplied, and mirrored, at a time


def sample_gram(Z: Centred) -> Floats:
    """ZZ'."""
    return _summed(Z, 1, None, _block_size(Z, 1))[0]


def feature_gram(Z: Centred, sample: Floats) -> tuple[Floats, Floats, Floats]:
    """(X - origin)'(X - origin), the column sums of X - origin, and the origin.

    The origin is Z's mean, or a point near it. `sample` is a few rows of Z.
    """
    (n, width), size, whole = Z.shape, _block_size(Z, 0), None
    if n * width**2 > WORTH_THREADS:
        whole = WholeNumbers.of(Z, sample, with_rare=width < LARGE_SIDE)
    if whole:
        Z, size = whole.Z, min(whole.most_rows, max(size, min(4 * size, n // 5)))
    return *_summed(Z, 0, whole, size), Z.mean


def _block_size(Z: Centred, axis: int) -> int:
    side = Z.shape[1 - axis]
    return max(256, min(max(BLOCK_VALUES // side, side // 2), Z.shape[axis] // 16))


def _summed(Z: Centred, axis: int, whole: WholeNumbers | None, size: int) -> tuple[Floats, Floats]:
    """The cores share the blocks or, where a square for each would be too much, its tiles."""
    parts, side = list(Z.slices(axis, size)), Z.shape[1 - axis]
    # Each worker holds a block and two squares. Together they stay under a third of Z.
    room = Z.shape[axis] // (3 * (size + 2 * side))
    if Z.shape[axis] * side**2 < WORTH_THREADS:
        return _accumulate(Z, axis, whole, 1, parts)
    with blas_alone() as threads:
        if room < 2 or side >= LARGE_SIDE:
            return _accumulate(Z, axis, whole, threads, parts)
        workers = min(threads, room, 16)
        shares = [parts[i::workers] for i in range(workers)]
        done = list(on_all_cores(partial(_accumulate, Z, axis, whole, 1), shares))
    for total, sums in done[1:]:
        np.add(done[0][0], total, done[0][0])
        np.add(done[0][1], sums, done[0][1])
    return done[0]


def _accumulate(
    Z: Centred, axis: int, whole: WholeNumbers | None, threads: int, parts: Sequence[slice]
) -> tuple[Floats, Floats]:
    side = Z.shape[1 - axis]
    total, sums, rest = np.zeros((side, side)), np.zeros(side), list(parts)
    if whole:
        for part in _add_exactly(whole, parts, total, sums, threads):
            rest.remove(part)
    for double in Z.blocks(axis, parts=rest):
        _add_product(double.T if axis else double, total, threads)
        if axis == 0:
            sums += double.sum(axis=0)
    return _mirrored(total), sums


def _add_exactly(
    whole: WholeNumbers, parts: Sequence[slice], total: Floats, sums: Floats, threads: int
) -> list[slice]:
    """Fill `total` and `sums` from the parts that single precision gets right, and name those."""
    common, rare, done = np.flatnonzero(~whole.rare), np.flatnonzero(whole.rare), []
    of_common = np.zeros((len(common),) * 2) if len(rare) else total
    across, fews = np.zeros((len(rare), len(common))), []
    for part, block, few in whole.blocks(parts, threads):
        of_few = np.bincount(few.indices, np.square(few.data, dtype=np.float64))
        if np.append(np.einsum("ij,ij->j", block, block), of_few).max() < EXACT:
            _add_product(block, of_common, threads)
            across += few @ block
            sums[common] += np.ones(len(block), np.float32) @ block
            done.append(part)
            fews.append(few)
    if len(rare) and done:
        few = sparse.hstack(fews, dtype=np.float64)
        total[np.ix_(common, common)], sums[rare] = _mirrored(of_common), few.sum(axis=1)
        total[np.ix_(rare, rare)] = (few @ few.T).toarray()
        total[np.ix_(rare, common)], total[np.ix_(common, rare)] = across, across.T
    if whole.step != 1:
        total *= whole.step**2
        sums *= whole.step
    return done


def _add_product(block: NDArray[Any], total: Floats, threads: int) -> None:
    """Add block' block to the upper triangle of `total`."""

    def add(tile: tuple[slice, slice]) -> None:
        total[tile] += block[:, tile[0]].T @ block[:, tile[1]]

    count = max(-(-len(total) // TILE), min(threads, len(total) // 128))
    edges = np.linspace(0, len(total), count + 1).astype(int)
    strips = [slice(*ends) for ends in pairwise(edges)]
    # Those on the diagonal cost half, and come last so that the cores finish together.
    tiles = [*combinations(strips, 2), *zip(strips, strips, strict=True)]
    list(on_all_cores(add, tiles, threads))


def _mirrored(upper: Floats) -> Floats:
    """Fill the lower triangle from the upper one, a cache-sized strip at a time."""
    for start in range(0, len(upper), STRIP):
        stop = start + STRIP
        corner = upper[start:stop, start:stop]
        corner[:] = np.triu(corner) + np.triu(corner, 1).T
        upper[stop:, start:stop] = upper[start:stop, stop:].T
    return upper
