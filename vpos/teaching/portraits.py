"""Names for groups of correlated features: their leading members, and where they are highest."""

from dataclasses import dataclass

import numpy as np

from vpos.core.arrays import Floats, Indices
from vpos.evaluation.modules import Modules
from vpos.study.grouping import thinned
from vpos.study.study import Prepared, Study, cached

NOWHERE = -1
LEADING = 3
MOST_ROWS = 5000
SMALLEST_LEAD = 0.5  # standard deviations above the other samples
SURE = 3.5  # standard errors, so that chance seldom earns a name


@dataclass(frozen=True, eq=False)
class Homes:
    """How high each feature is in each labelled group of samples."""

    names: tuple[str, ...]
    sizes: Indices
    means: Floats  # groups of samples x the table's columns, in standard deviations

    def of(self, columns: Indices | list[int]) -> int:
        """The group of samples in which these columns are highest, if they are clearly high."""
        if not self.names:
            return NOWHERE
        means, others = self.means[:, columns].mean(axis=1), self.sizes.sum() - self.sizes
        lead = means - (means @ self.sizes - means * self.sizes) / others
        clear = lead >= np.maximum(SMALLEST_LEAD, SURE * np.sqrt(1 / self.sizes + 1 / others))
        best = int(means.argmax())
        return best if clear[best] else NOWHERE


@dataclass(frozen=True, eq=False)
class Portrait:
    size: int
    leading: Indices  # columns: the most typical member, then those that follow it most closely
    home: int  # a place in `Homes.names`, or NOWHERE


@cached
def homes(study: Study) -> Homes:
    grouping = study.grouping_or_none()
    if grouping is None:
        return Homes((), np.empty(0, np.intp), np.empty((0, study.n_features)))
    prepared, rows = study.whole(), thinned(grouping.design.groups, MOST_ROWS)
    members = grouping.design.groups[rows, None] == np.arange(len(grouping.names))
    sizes = members.sum(axis=0)
    means = np.zeros((len(sizes), study.n_features))
    centred = study.rows(prepared, rows).transposed_times(members / sizes)
    means[:, prepared.kept] = centred.T / prepared.covariance.spread
    return Homes(grouping.names, sizes, means)


def portrait(prepared: Prepared, groups: Modules, group: int, where: Homes) -> Portrait:
    """Members that move against the leader belong to its group, but do not name it."""
    members, leader = np.flatnonzero(groups.of == group), groups.leaders[group]
    r = prepared.covariance.correlations_with(prepared.positions([leader]))[
        prepared.positions(members), 0
    ]
    order = np.lexsort((-r.round(9), members != leader))[:LEADING]
    leading = members[order[r[order] > 0]]
    return Portrait(len(members), leading, where.of(leading))
