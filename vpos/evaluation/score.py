"""A score: a figure from unseen samples at each size, between a floor and a ceiling."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vpos.core.arrays import Floats, Indices
from vpos.evaluation.interval import accuracy_interval
from vpos.evaluation.significance import Gap, gap

POINT = 0.01


@dataclass(frozen=True, eq=False)
class Calls:
    """The true and the named group of every sample that was tested."""

    truth: Indices
    named: Indices
    n_groups: int
    units: Indices | None = None  # where samples were held out together

    @cached_property
    def confusion(self) -> Indices:
        """True groups x named groups."""
        counts = np.bincount(self.truth * self.n_groups + self.named, minlength=self.n_groups**2)
        return counts.reshape(self.n_groups, self.n_groups)

    @cached_property
    def recall(self) -> Floats:
        """The share of each group that is named rightly; NaN for a group with no sample."""
        sizes = self.confusion.sum(axis=1)
        return self.confusion.diagonal() / np.where(sizes > 0, sizes, np.nan)

    @property
    def tested(self) -> Indices:
        """The groups that have samples."""
        return np.flatnonzero(self.confusion.sum(axis=1))

    @property
    def share_correct(self) -> float:
        return float(np.mean(self.truth == self.named))

    @property
    def chance(self) -> float:
        """The mean recall of any rule that ignores the data."""
        return 1 / len(self.tested)

    @cached_property
    def interval(self) -> tuple[float, float]:
        """Of the mean recall, at 95%."""
        return accuracy_interval(self.truth, self.named, self.units)

    @property
    def confused_pairs(self) -> list[tuple[int, int, float]]:
        """A group, one that it is taken for, and the share of the first that is; the worst first.

        Each pair comes once, in its worse direction.
        """
        shares = self.confusion / np.maximum(self.confusion.sum(axis=1, keepdims=True), 1)
        worse = (shares > shares.T) | np.triu(shares == shares.T, 1)
        pairs = [
            (int(a), int(b), float(shares[a, b])) for a, b in np.argwhere(worse & (shares > 0))
        ]
        return sorted(pairs, key=lambda pair: -pair[2])


@dataclass(frozen=True, eq=False)
class Score:
    """From 0 to 1, higher is better. The last axis of each curve follows `sizes`."""

    sizes: tuple[int, ...]  # picks, besides any base
    curve: Floats
    random_curves: Floats  # one row a random panel
    ceiling_curve: Floats
    # At the last size:
    folds: Floats
    random_folds: Floats
    calls: Calls | None = None  # of an accuracy

    @classmethod
    def joined(cls, parts: Sequence["Score"]) -> "Score":
        """One curve from those of ascending sizes."""
        return replace(
            parts[-1],
            sizes=tuple(size for part in parts for size in part.sizes),
            curve=np.hstack([part.curve for part in parts]),
            random_curves=np.hstack([part.random_curves for part in parts]),
            ceiling_curve=np.hstack([part.ceiling_curve for part in parts]),
        )

    @property
    def value(self) -> float:
        return float(self.curve[-1])

    @property
    def floor(self) -> float:
        return float(self.random_curves[:, -1].mean())

    @property
    def ceiling(self) -> float:
        return float(self.ceiling_curve[-1])

    @property
    def lead(self) -> Gap:
        """Over random panels, in the same folds."""
        scored = ~np.isnan(self.folds)
        if scored.sum() < 2:
            return Gap(self.value - self.floor, np.inf)
        return gap(self.folds[scored], self.random_folds[scored])

    @property
    def enough(self) -> int:
        """The smallest size within a point of the best."""
        return self.sizes[int(np.argmax(self.curve >= self.curve.max() - POINT))]

    @property
    def levels_off(self) -> bool:
        """Whether `enough` is more than where the sizes happen to end."""
        return self.enough <= 0.9 * self.sizes[-1]
