"""Whether each feature has the same pattern across the groups in two data sets."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from vpos.core.arrays import Floats, Indices
from vpos.core.group_sums import UNLABELLED


@dataclass(frozen=True, eq=False)
class Patterns:
    """Each feature's mean by group, in its own set's standard deviations. The worst is first."""

    columns: Indices
    groups: Indices
    first: Floats  # columns x groups
    second: Floats
    agreement: Floats  # Lin's concordance: 1 is the same pattern, as strong; 0 is none of it

    @classmethod
    def of(
        cls, columns: Indices, first: Floats, groups: Indices, second: Floats, truth: Indices
    ) -> Self:
        """From each set's values of these columns and its samples' groups, over the second's."""
        both = np.setdiff1d(truth, UNLABELLED)
        a, b = _pattern(first, groups, both), _pattern(second, truth, both)
        agreement = 2 * (a * b).sum(axis=0) / np.maximum((a**2 + b**2).sum(axis=0), 1e-12)
        order = np.argsort(agreement, kind="stable")
        return cls(columns[order], both, a.T[order], b.T[order], agreement[order])


def _pattern(values: Floats, groups: Indices, shown: Indices) -> Floats:
    """Groups x features. Each group counts the same, so the mix of groups does not matter."""
    means = np.array([values[groups == g].mean(axis=0) for g in shown])
    within = np.mean([values[groups == g].var(axis=0) for g in shown], axis=0)
    return (means - means.mean(axis=0)) / np.sqrt(means.var(axis=0) + within + 1e-12)
