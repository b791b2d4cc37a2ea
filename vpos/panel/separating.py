"""What features are worth in telling the groups apart, in the samples that were fitted.

The overlap is that of docs/methods.md. A pair's distance is the root of its separation, in
standard deviations.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vpos.core import prices
from vpos.core.arrays import Floats, Indices
from vpos.core.separation import Separation, confusion
from vpos.evaluation.selection import Selection
from vpos.panel.prices import Prices


@dataclass(frozen=True)
class Loss:
    """What happens without one member."""

    share: float  # by which the overlap rises
    pair: tuple[int, int]  # the groups that suffer most
    with_it: float  # their distance
    without: float


@dataclass(frozen=True)
class Wedge:
    """A feature that would push two groups apart."""

    column: int
    higher_in: int
    distance: float  # of the two, once it is added


class GroupPrices(Prices):
    """In shares of the overlap between groups."""

    def __init__(self, selection: Selection) -> None:
        super().__init__(selection)
        grouping = selection.samples.study.grouping(selection.settings)
        self.contrast = self.prepared.contrast(grouping)
        self.pairs: Indices = self.contrast.groups[
            np.column_stack(self.contrast.pairs)
        ]  # a row each

    @cached_property
    def losses(self) -> Floats:
        return np.array([self.loss(place).share for place in range(len(self.members))])

    @cached_property
    def gains(self) -> Floats:
        return _relief(self._whole)

    @property
    def lacking(self) -> Floats:
        return self.gains

    @cached_property
    def history(self) -> Floats:
        """(picks + 1) x pairs: each pair's separation, from before the first pick."""
        return np.array([Separation(self.contrast, 0, self.base).apart, *self._whole.history])

    def changes(self, place: int) -> Floats:
        less = self._whole.without(place)
        return (1 - _relief(less)) * confusion(less.apart) / confusion(self._whole.apart) - 1

    def loss(self, place: int) -> Loss:
        whole, less = self._whole.apart, self._whole.without(place).apart
        worst = int(np.argmax(1 / (2 + less) - 1 / (2 + whole)))
        first, second = self.pairs[worst].tolist()
        share = max(confusion(less) / confusion(whole) - 1, 0)
        return Loss(share, (first, second), float(whole[worst] ** 0.5), float(less[worst] ** 0.5))

    def wedges(self, pair: tuple[int, int], count: int) -> tuple[float, list[Wedge]]:
        """The distance of two groups, and the candidates that would add most to it."""
        state = self._whole
        index = int(np.flatnonzero((self.pairs == sorted(pair)).all(axis=1))[0])
        added = np.where(state.useful, np.square(state.gaps(index)), 0)
        first, second = (self.contrast.means[side[index]] for side in self.contrast.pairs)
        found = []
        for candidate in self.best(-added, np.zeros(len(added)), count):
            j = self.prepared.positions([candidate.column])[0]
            if added[j] > 0:
                higher = int(self.pairs[index, int(second[j] > first[j])])
                found.append(
                    Wedge(candidate.column, higher, (state.apart[index] + added[j]) ** 0.5)
                )
        return float(state.apart[index] ** 0.5), found

    def _backups(self) -> Indices:
        return self._whole.backups(self.allowed)

    @cached_property
    def _whole(self) -> prices.Prices:
        return prices.Prices(self.contrast, self.members, self.base)


def _relief(state: Separation) -> Floats:
    relief, useful = np.zeros(len(state.useful)), np.flatnonzero(state.useful)
    relief[useful] = state.relief(useful)
    return relief
