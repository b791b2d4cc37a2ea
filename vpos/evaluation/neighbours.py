"""Naming each held-out sample's group by its nearest training samples."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from vpos.core.arrays import Floats, Indices
from vpos.core.group_sums import UNLABELLED
from vpos.core.separation import COMPONENTS
from vpos.core.vote import voted
from vpos.study.grouping import Grouping, thinned
from vpos.study.study import Prepared, Study, cached

NEIGHBOURS, FEWER_NEIGHBOURS, FEW_ROWS = 15, 5, 200
MOST_TRAINING, MOST_TESTED = 10_000, 2500  # in one fold


@dataclass(frozen=True, eq=False)
class Exam:
    """One fold's labelled rows: first those to learn from, then those to name."""

    rows: Indices
    groups: Indices  # of `rows`
    learnt: int
    n_groups: int
    is_thinned: bool

    @property
    def neighbours(self) -> int:
        return min(self.learnt, neighbours_among(self.learnt))

    def confusion(self, values: Floats) -> Indices:
        """True groups x named groups, given the values of `rows`."""
        counts, truth = np.zeros((self.n_groups,) * 2, np.intp), self.groups[self.learnt :]
        if len(truth) and self.learnt:
            known, asked = np.split(values, [self.learnt])
            named = voted(known, self.groups[: self.learnt], asked, self.neighbours)
            np.add.at(counts, (truth, named), 1)
        return counts


def neighbours_among(training_rows: float) -> int:
    return NEIGHBOURS if training_rows >= FEW_ROWS else FEWER_NEIGHBOURS


@cached
def exam(study: Study, grouping: Grouping, fold: int) -> Exam:
    groups = grouping.design.groups
    train, test = (rows[groups[rows] != UNLABELLED] for rows in study.folds[fold - 1])
    fewer = train[thinned(groups[train], MOST_TRAINING)]
    rows = np.append(fewer, test[thinned(groups[test], MOST_TESTED)])
    return Exam(
        rows, groups[rows], len(fewer), len(grouping.names), len(rows) < len(train) + len(test)
    )


def confusions(
    study: Study, prepared: Prepared, paper: Exam, panels: Sequence[Indices], sizes: Sequence[int]
) -> Indices:
    """Panels x sizes x groups x groups, for the first m of each panel's positions in `prepared`."""
    needed = np.unique(np.concatenate(panels))
    values = (
        prepared_values(study, prepared, prepared.kept[needed], paper.rows)
        / prepared.covariance.scaling.scale[needed]
    )
    values -= values[: paper.learnt].mean(axis=0) if paper.learnt else 0
    places = [np.searchsorted(needed, panel) for panel in panels]
    return np.array([[paper.confusion(values[:, own[:m]]) for m in sizes] for own in places])


@cached
def confusion_with_all(study: Study, grouping: Grouping, fold: int) -> Indices:
    """With every feature, by way of the leading training components."""
    prepared, paper = study.training(fold), exam(study, grouping, fold)
    vectors = prepared.covariance.spectrum(COMPONENTS).vectors
    return paper.confusion(study.rows(prepared, paper.rows).times(vectors))


def prepared_values(
    study: Study, prepared: Prepared, columns: Indices, rows: Indices | None
) -> Floats:
    """Any columns, even filtered ones, as `prepared` prepares them: not centred or standardised."""
    needed, back = np.unique(columns, return_inverse=True)
    values: Any = replace(prepared.learnt, kept=needed).transform(study.X, rows)
    return np.asarray(values.toarray() if sparse.issparse(values) else values, np.float64)[:, back]


def recall(confusion: Indices) -> Floats:
    """The share of each group that is named rightly; NaN for a group with no sample."""
    sizes = confusion.sum(axis=-1)
    return confusion.diagonal(axis1=-2, axis2=-1) / np.where(sizes > 0, sizes, np.nan)


def balanced(confusion: Indices) -> Floats:
    """The mean recall over groups, for any stack of confusion matrices."""
    return balanced_from(tallies(confusion))


def tallies(confusion: Indices) -> Indices:
    """For each group, how many were named rightly and how many there were."""
    return np.stack([confusion.diagonal(axis1=-2, axis2=-1), confusion.sum(axis=-1)], axis=-1)


def balanced_from(tallied: Indices) -> Floats:
    right, sizes = tallied[..., 0], tallied[..., 1]
    present = (sizes > 0).sum(axis=-1)
    return (right / np.maximum(sizes, 1)).sum(axis=-1) / np.where(present > 0, present, np.nan)
