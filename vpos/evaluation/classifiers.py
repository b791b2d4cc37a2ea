"""Naming the group of each labelled test row, by what the training rows teach."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

import numpy as np

from vpos.core.arrays import Floats, Indices
from vpos.core.centred import Centred
from vpos.core.discriminant import named_on_base, named_with_all
from vpos.core.group_sums import UNLABELLED
from vpos.core.separation import COMPONENTS
from vpos.core.vote import voted
from vpos.study.grouping import Grouping, thinned
from vpos.study.study import Prepared, Samples, Split, cached

NEIGHBOURS, FEWER_NEIGHBOURS, FEW_ROWS = 15, 5, 200
MOST_TRAINING, MOST_TESTED = 10_000, 2500  # of one split, for neighbours


class Classifier(ABC):
    def __init__(self, split: Split, grouping: Grouping) -> None:
        self.split, self.grouping = split, grouping
        self.tested = self._labelled(split.test, MOST_TESTED)
        self.truth = grouping.design.groups[self.tested.indices]

    @abstractmethod
    def named(
        self, prepared: Prepared, base: Indices, panels: Sequence[Indices], sizes: Sequence[int]
    ) -> Iterator[Indices]:
        """For each panel, sizes x `tested`: the group by the base and the first m positions."""

    @abstractmethod
    def named_with_all(self, prepared: Prepared) -> Indices: ...

    def _labelled(self, samples: Samples, most: int) -> Samples:
        rows = samples.indices
        return Samples(samples.study, rows[self.grouping.design.groups[rows] != UNLABELLED])


class Linear(Classifier):
    """The nearest group mean, in units of the spread within groups."""

    def named(
        self, prepared: Prepared, base: Indices, panels: Sequence[Indices], sizes: Sequence[int]
    ) -> Iterator[Indices]:
        contrast, rows = prepared.contrast(self.grouping), _rows(self.tested, prepared)
        return named_on_base(contrast, rows, base, panels, sizes)

    def named_with_all(self, prepared: Prepared) -> Indices:
        return named_with_all(prepared.contrast(self.grouping), _rows(self.tested, prepared))


class Neighbours(Classifier):
    """A vote of the nearest training rows, on a subsample that keeps the rare groups."""

    def __init__(self, split: Split, grouping: Grouping) -> None:
        self.is_thinned = False
        super().__init__(split, grouping)
        self.known = self._labelled(split.train, MOST_TRAINING)
        self.count = min(len(self.known), neighbours_among(len(self.known)))

    def named(
        self, prepared: Prepared, base: Indices, panels: Sequence[Indices], sizes: Sequence[int]
    ) -> Iterator[Indices]:
        needed, sizes = np.unique(np.concatenate([base, *panels])), [len(base) + m for m in sizes]
        known, asked = (_scaled(own, prepared, needed) for own in (self.known, self.tested))
        centre = known.mean(axis=0)  # its rounding settles ties, and so must stay as it is
        known, asked = known - centre, asked - centre
        for panel in panels:
            places = np.searchsorted(needed, np.append(base, panel))
            yield np.array([self._vote(known[:, places[:m]], asked[:, places[:m]]) for m in sizes])

    def named_with_all(self, prepared: Prepared) -> Indices:
        """By way of the leading training components."""
        vectors = prepared.covariance.spectrum(COMPONENTS).vectors
        return self._vote(
            *(_rows(own, prepared).times(vectors) for own in (self.known, self.tested))
        )

    def _vote(self, known: Floats, asked: Floats) -> Indices:
        return voted(known, self.grouping.design.groups[self.known.indices], asked, self.count)

    def _labelled(self, samples: Samples, most: int) -> Samples:
        rows = super()._labelled(samples, most).indices
        fewer = rows[thinned(self.grouping.design.groups[rows], most)]
        self.is_thinned |= len(fewer) < len(rows)
        return Samples(samples.study, fewer)


@cached
def classifier_on(split: Split, grouping: Grouping, name: str) -> Classifier:
    return {"linear": Linear, "neighbours": Neighbours}[name](split, grouping)


def neighbours_among(training_rows: float) -> int:
    return NEIGHBOURS if training_rows >= FEW_ROWS else FEWER_NEIGHBOURS


def _rows(samples: Samples, prepared: Prepared) -> Centred:
    return samples.study.rows(prepared, samples.rows)


def _scaled(samples: Samples, prepared: Prepared, positions: Indices) -> Floats:
    values = samples.values(prepared.learnt, prepared.kept[positions])
    return values / prepared.covariance.scaling.scale[positions]
