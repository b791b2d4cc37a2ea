"""Naming the group of each new sample, as measured or aligned."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from vpos.core.alignment import aligned_distances
from vpos.core.arrays import Floats, Indices, Mask, Matrix
from vpos.core.discriminant import Discriminant
from vpos.data.scanning import scan_rows
from vpos.threads import blas_alone, single_threaded

NEARLY_ALL = 0.99
FAR = 2  # times the first set's median squared distance to the nearest group


@dataclass(frozen=True, eq=False)
class Naming:
    """A group for each new sample."""

    group: Indices
    runner_up: Indices
    margin: Floats  # the runner-up's squared distance less the group's; or the lead in votes
    distance: Floats  # squared, to the nearest group
    usual: Floats  # the same for the first set's own samples

    @property
    def unlike(self) -> Mask:
        return self.distance > np.quantile(self.usual, NEARLY_ALL)

    @property
    def remoteness(self) -> float:
        return float(np.median(self.distance) / (np.median(self.usual) or self.usual.mean() or 1))


def as_measured(
    X: Matrix, values_of: Callable[[Matrix], Floats], linear: Discriminant, vote: Any, known: Floats
) -> Naming:
    """`vote`, if given, is a fitted vote of neighbours. `known` is the first set's values."""

    def named(block: Matrix) -> tuple[Any, ...]:
        distances = costs = linear.distances(values := values_of(block))
        nearest = distances.min(axis=1)
        if vote:
            with single_threaded():
                costs = -vote.n_neighbors * vote.predict_proba(values)
        return *_best_two(costs, linear.groups), nearest

    with blas_alone():  # the blocks share the cores
        blocks = list(scan_rows(X)(named))
    group, runner_up, margin, nearest = map(np.concatenate, zip(*blocks, strict=True))
    return Naming(group, runner_up, margin, nearest, linear.distances(known).min(axis=1))


def aligned(known: Floats, groups: Indices, new: Floats) -> Naming:
    with blas_alone():  # its products are many and small
        distances, groups, usual = aligned_distances(known, groups, new)
    nearest = distances.min(axis=1)
    return Naming(*_best_two(distances, groups), nearest, usual)


def _best_two(costs: Floats, groups: Indices) -> tuple[Indices, Indices, Floats]:
    """Overwrites `costs`."""
    rows, best = np.arange(len(costs)), costs.argmin(axis=1)
    lowest, costs[rows, best] = costs[rows, best], np.inf
    second = costs.argmin(axis=1)
    return groups[best], groups[second], costs[rows, second] - lowest
