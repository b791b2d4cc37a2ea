"""The values of a few features in each group, and the groups that each one marks."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vpos.core.arrays import Floats, Indices
from vpos.core.group_sums import UNLABELLED
from vpos.data.scanning import dense
from vpos.study.grouping import Grouping, thinned
from vpos.study.study import Samples, Study, cached

MOST_ROWS = 10_000
LEAST_EFFECT = 0.5  # in standard deviations within groups
FEW_GROUPS = 8  # which are shown in their natural order
FEWEST_ZEROS = 0.05  # with fewer, "above 0" says nothing


@dataclass(frozen=True)
class Mark:
    """Where a feature stands out. With no `groups`, it stands out nowhere."""

    groups: tuple[int, ...]  # the most extreme first
    high: bool
    top: int  # the group of its highest mean


@dataclass(frozen=True, eq=False)
class Profile:
    """Of the labelled rows, or of a subsample that keeps the rare groups."""

    columns: Indices
    grouping: Grouping
    shown: Indices  # the groups that are present, in the order to show them
    rows: Indices
    values: Floats  # rows x columns: prepared, but neither centred nor standardised
    on: Floats  # rows x columns: whether a value is above 0 or, lacking zeros, above the mean
    counts_zeros: bool  # which of the two

    @property
    def groups(self) -> Indices:
        """Of each row."""
        return self.grouping.design.groups[self.rows]

    @cached_property
    def means(self) -> Floats:
        """`shown` x columns."""
        return self._by_group(self.values)

    @cached_property
    def shares(self) -> Floats:
        return self._by_group(self.on)

    @cached_property
    def marks(self) -> list[Mark]:
        present, place = self.shown, self._places[self.groups]
        squares = np.square(self.values - self.means[place]).sum(axis=0)
        spreads = np.sqrt(squares / max(len(self.rows) - len(present), 1))
        sizes = np.bincount(place)
        return [_mark(m, s, sizes, present) for m, s in zip(self.means.T, spreads, strict=True)]

    @property
    def order(self) -> Indices:
        """Places in `columns`, by the group that each marks. Those that mark none come last."""
        keys = [(not m.groups, self._places[m.top], not m.high, len(m.groups)) for m in self.marks]
        return np.array(sorted(range(len(keys)), key=keys.__getitem__))

    @property
    def unmarked(self) -> list[int]:
        """The groups in which no feature stands out alone."""
        alone = {mark.groups[0] for mark in self.marks if mark.high and len(mark.groups) == 1}
        return [group for group in self.shown.tolist() if group not in alone]

    @cached_property
    def _places(self) -> Indices:
        places = np.zeros(len(self.grouping.names), np.intp)
        places[self.shown] = np.arange(len(self.shown))
        return places

    def _by_group(self, values: Floats) -> Floats:
        groups = self.groups
        return np.array([values[groups == g].mean(axis=0) for g in self.shown])


def profile(study: Study, grouping: Grouping, columns: Sequence[int] | Indices) -> Profile:
    columns, groups = np.asarray(columns, np.intp), grouping.design.groups
    rows = np.flatnonzero(groups != UNLABELLED)
    rows = rows[thinned(groups[rows], MOST_ROWS, fewest=200)]
    values = values_of(study, columns, rows)
    read = np.nan_to_num(dense(study.X[:, columns])[rows], nan=np.inf)
    counts_zeros = bool(read.min() == 0 and (read == 0).mean() >= FEWEST_ZEROS)
    on = np.isfinite(read) & (read > 0) if counts_zeros else values > values.mean(axis=0)
    shown = by_likeness(study, grouping)
    return Profile(columns, grouping, shown, rows, values, on.astype(np.float32), counts_zeros)


@cached
def by_likeness(study: Study, grouping: Grouping) -> Indices:
    """The groups that are present, with like ones side by side, whatever the panel."""
    if len(grouping.present) <= FEW_GROUPS:
        return grouping.present
    from scipy.cluster.hierarchy import leaves_list, linkage

    contrast = study.whole().contrast(grouping)
    means = (contrast.means - contrast.means.mean(axis=0)) / np.sqrt(contrast.within)
    means /= np.maximum(np.linalg.norm(means, axis=1, keepdims=True), 1e-12)
    return contrast.groups[leaves_list(linkage(means, "average", optimal_ordering=True))]


def values_of(study: Study, columns: Indices, rows: Indices) -> Floats:
    """As all the rows prepare them."""
    return Samples(study, rows).values(study.whole().learnt, columns)


def _mark(means: Floats, spread: float, sizes: Indices, groups: Indices) -> Mark:
    """Cut the groups in two where their means are furthest apart."""
    order = np.argsort(-means, kind="stable")
    cut = int(np.argmax(-np.diff(means[order]))) + 1
    upper, lower, top = order[:cut], order[cut:][::-1], int(groups[order[0]])
    gap = np.average(means[upper], weights=sizes[upper]) - np.average(
        means[lower], weights=sizes[lower]
    )
    chance = 2 * np.sqrt(1 / sizes[upper].sum() + 1 / sizes[lower].sum())
    if gap <= max(LEAST_EFFECT, chance) * spread + 1e-12 * np.abs(means).max():
        return Mark((), True, top)
    high = len(upper) <= max(3, len(lower))
    return Mark(tuple(groups[upper if high else lower].tolist()), high, top)
