"""Rows as whole numbers of some step, in single precision: the form in which pixels multiply."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from vpos.core.arrays import Floats, Mask
from vpos.core.centred import Centred
from vpos.threads import on_all_cores

EXACT = 2.0**24  # float32 adds whole numbers below this without error
RARE = 0.04  # a column with fewer values than this that are not 0 multiplies faster as sparse
PIECE_VALUES = 2**18  # converted at a time; with fewer, threads queue for the interpreter

Singles: TypeAlias = NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class WholeNumbers:
    Z: Centred  # about a whole number of steps, which is 0 in a rare column
    step: float
    rare: Mask  # the columns that are nearly all 0, as at the edge of an image
    most_rows: int  # whose squares should add up to less than EXACT

    @classmethod
    def of(cls, Z: Centred, sample: Floats, *, with_rare: bool) -> "WholeNumbers | None":
        """None unless `sample`, a few rows of Z, is small whole numbers of 1 or of 1/255."""
        raw = sample + Z.mean
        for step in (1.0, 1 / 255):
            whole = np.rint(raw / step)
            if np.abs(whole).max() < EXACT / 4 and np.abs(whole * step - raw).max() < 1e-12:
                break
        else:
            return None
        rare = np.count_nonzero(whole, axis=0) < RARE * len(whole)
        rare &= with_rare and 0.15 < rare.mean() < 1
        origin = np.where(rare, 0, np.rint(Z.mean / step))
        most_rows = int(0.8 * EXACT / max(np.square(whole - origin).mean(axis=0).max(), 1))
        if most_rows < 256:
            return None
        return cls(replace(Z, mean=origin * step), step, rare, most_rows)

    def blocks(self, parts: Iterable[slice], threads: int) -> Iterator[tuple[slice, Singles, Any]]:
        """For each part, up to the first that is not whole: its common and its rare columns.

        The rare ones come transposed and sparse.
        """
        common, width = np.flatnonzero(~self.rare), len(self.rare)
        rank = np.cumsum(self.rare) - 1
        origin = np.rint(self.Z.mean[common] / self.step).astype(np.float32)
        height, buffer = max(1, PIECE_VALUES // width), np.empty((0, len(common)), np.float32)

        def fill(start: int) -> NDArray[np.intp] | None:
            given, made = raw[start : start + height], block[start : start + height]
            places = np.empty(0, np.intp)
            if len(common) < width:
                places = np.flatnonzero((given != 0) & self.rare) + start * width
                given = given.take(common, axis=1, mode="clip")
            if not self._convert(given, made):
                return None
            made -= origin
            return places

        for part in parts:
            raw = self.Z.raw(0, part)
            raw = raw.toarray() if sparse.issparse(raw) else raw
            if len(raw) > len(buffer):
                buffer = np.empty((len(raw), len(common)), np.float32)
            block = buffer[: len(raw)]
            pieces = range(0, len(raw), height)
            found = [places for places in on_all_cores(fill, pieces, threads) if places is not None]
            if len(found) < len(pieces):
                return
            rows, columns = np.divmod(np.concatenate(found), width)
            values = np.empty(len(rows), np.float32)
            if not self._convert(raw[rows, columns], values):
                return
            starts = np.searchsorted(rows, np.arange(len(raw) + 1))
            few = sparse.csc_array((values, rank[columns], starts), (rank[-1] + 1, len(raw)))
            yield part, block, few

    def _convert(self, given: NDArray[Any], made: Singles) -> bool:
        """Write `given` into `made`, in steps. Whether that lost nothing."""
        with np.errstate(over="ignore"):
            made[...] = given
            if self.step == 1 and given.dtype.kind in "iu" and given.dtype.itemsize <= 2:
                return True
            if self.step != 1:
                made *= 1 / self.step
        np.rint(made, made)
        back = made if self.step == 1 else np.divide(made, 1 / self.step, dtype=np.float64)
        return bool((back == given).all())
