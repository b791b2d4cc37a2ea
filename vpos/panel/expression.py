"""The values of a few features in each group, and the groups that each one marks."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vpos.core.arrays import Floats, Indices
from vpos.core.group_sums import UNLABELLED
from vpos.data.scanning import dense
from vpos.study.grouping import Grouping, thinned
from vpos.study.study import Samples, Study

MOST_ROWS = 10_000
LEAST_EFFECT = 0.5  # in standard deviations within groups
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
        """The groups that are present x columns."""
        return self._by_group(self.values)

    @cached_property
    def shares(self) -> Floats:
        return self._by_group(self.on)

    @cached_property
    def marks(self) -> list[Mark]:
        present, place = self.grouping.present, np.searchsorted(self.grouping.present, self.groups)
        squares = np.square(self.values - self.means[place]).sum(axis=0)
        spreads = np.sqrt(squares / max(len(self.rows) - len(present), 1))
        sizes = np.bincount(place)
        return [_mark(m, s, sizes, present) for m, s in zip(self.means.T, spreads, strict=True)]

    @property
    def order(self) -> Indices:
        """Places in `columns`, by the group that each marks. Those that mark none come last."""
        keys = [(not m.groups, m.top, not m.high, len(m.groups)) for m in self.marks]
        return np.array(sorted(range(len(keys)), key=keys.__getitem__))

    def _by_group(self, values: Floats) -> Floats:
        groups = self.groups
        return np.array([values[groups == g].mean(axis=0) for g in self.grouping.present])


def profile(study: Study, grouping: Grouping, columns: Sequence[int] | Indices) -> Profile:
    columns, groups = np.asarray(columns, np.intp), grouping.design.groups
    rows = np.flatnonzero(groups != UNLABELLED)
    rows = rows[thinned(groups[rows], MOST_ROWS, fewest=200)]
    values = values_of(study, columns, rows)
    read = np.nan_to_num(dense(study.X[:, columns])[rows], nan=np.inf)
    counts_zeros = bool(read.min() == 0 and (read == 0).mean() >= FEWEST_ZEROS)
    on = np.isfinite(read) & (read > 0) if counts_zeros else values > values.mean(axis=0)
    return Profile(columns, grouping, rows, values, on.astype(np.float32), counts_zeros)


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
