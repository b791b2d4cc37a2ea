"""What a panel's members, and other features, are worth in the samples that it was chosen from."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vpos.core.arrays import Floats, Indices, Mask
from vpos.core.elimination import explained
from vpos.core.exchange import Exchange
from vpos.evaluation.selection import Selection
from vpos.study.tasks import beyond_base, candidates


@dataclass(frozen=True)
class Candidate:
    column: int
    change: float  # in what the goal minimises, as a share; negative is better
    correlation: float  # with the member that it would replace; for an addition, the nearest one


class Prices(ABC):
    """An array over features follows the positions in `prepared`. A `place` is one in the picks."""

    def __init__(self, selection: Selection) -> None:
        self.selection, self.prepared = selection, selection.prepared
        self.base = self.prepared.positions(selection.settings.base)
        self.members = self.prepared.positions(selection.picks)

    @property
    @abstractmethod
    def losses(self) -> Floats:
        """For each member, what is lost without it."""

    @property
    @abstractmethod
    def gains(self) -> Floats:
        """For each feature, what adding it would gain."""

    @property
    @abstractmethod
    def lacking(self) -> Floats:
        """For each feature, a share that says how much the panel lacks it."""

    @abstractmethod
    def changes(self, place: int) -> Floats:
        """For each feature, the change if it takes that member's place."""

    @abstractmethod
    def _backups(self) -> Indices:
        """As `backups`, in positions."""

    @cached_property
    def backups(self) -> Indices:
        """For each member, the column of its best substitute, or -1. None serves two."""
        found = self._backups()
        return np.where(found < 0, -1, self.prepared.kept[found])

    @cached_property
    def allowed(self) -> Mask:
        allowed = candidates(self.selection.samples, self.selection.settings)
        allowed[self.members] = False
        return allowed

    def substitutes(self, place: int, count: int) -> list[Candidate]:
        """The best replacements for one member, with the rest left alone."""
        r = self.prepared.covariance.correlations_with(self.members[[place]])[:, 0]
        return self.best(self.changes(place), r, count)

    def additions(self, count: int) -> list[Candidate]:
        r = self.prepared.covariance.correlations_with(self.members)
        nearest = np.take_along_axis(r, np.abs(r).argmax(axis=1)[:, None], axis=1)[:, 0]
        return [c for c in self.best(-self.gains, nearest, count) if c.change < 0]

    def best(self, changes: Floats, r: Floats, count: int) -> list[Candidate]:
        """The candidates of lowest change, given one for each feature."""
        order = np.lexsort((-np.abs(r).round(9), changes.round(9)))
        return [
            Candidate(int(self.prepared.kept[j]), float(changes[j]), float(r[j]))
            for j in order[self.allowed[order]][:count]
        ]


class VariancePrices(Prices):
    """In shares of all variance."""

    @cached_property
    def losses(self) -> Floats:
        return np.array([self._gains(place)[j] for place, j in enumerate(self.members)])

    @property
    def gains(self) -> Floats:
        return self._gains(None)

    @cached_property
    def lacking(self) -> Floats:
        """The share of its variance that the panel does not rebuild."""
        return 1 - share_rebuilt(self.selection)

    def changes(self, place: int) -> Floats:
        gains = self._gains(place)
        return gains[self.members[place]] - gains

    def _backups(self) -> Indices:
        return self._exchange.backups(self.allowed)

    @cached_property
    def _exchange(self) -> Exchange:
        return Exchange(self.selection.covariance, self.members)

    def _gains(self, without: int | None) -> Floats:
        return self._exchange.gains(without) / self.prepared.covariance.variances.sum()


def share_rebuilt(selection: Selection) -> Floats:
    """For each prepared feature, the R squared of least squares on the base and the picks."""
    prepared = selection.prepared
    plain, left = prepared.covariance, beyond_base(prepared, selection.settings.base)
    by_picks = explained(left, prepared.positions(selection.picks)).sum(axis=0)
    return np.minimum((plain.variances - left.variances + by_picks) / plain.spread**2, 1)
