"""A panel for groups without each of its members in turn, from one factorisation."""

from collections.abc import Sequence
from copy import copy

import numpy as np
from scipy.linalg import solve_triangular

from vpos.core.arrays import Floats, Indices, Mask
from vpos.core.contrast import Contrast
from vpos.core.separation import Separation, confusion


class Prices(Separation):
    """The whole panel, without the structure term. A place is an index into `picks`."""

    def __init__(
        self, contrast: Contrast, picks: Indices, base: Sequence[int] | Indices = ()
    ) -> None:
        super().__init__(contrast, 0, base)
        means = self._means.copy()
        self.extend(picks)
        self._members = [j for j in self.picks if j not in self.idle]
        rows, overall = self._factor.rows, self._overall.factor
        inverse = _inverse(rows[:, self._members])
        # What each member would add to the factor, and to the whitened means, if it came last.
        self._own_rows = _unit(inverse) @ rows
        self._own_means = _unit(inverse) @ (means[:, self._members] @ inverse).T
        # Where the members more than span the samples, they span them without any one.
        self._own_overall = np.zeros((len(rows), 1))
        if len(overall) == len(rows) and self._directions <= contrast.most_directions:
            self._own_overall = _unit(_inverse(overall[:, self._members])) @ overall

    def without(self, place: int) -> Separation:
        """To be read (`apart`, `useful`, `relief`, `gaps`, `best`), and not extended."""
        less, j = copy(self), self.picks[place]
        less.picks = self.picks[:place] + self.picks[place + 1 :]
        if j in self.idle:
            return less
        own, (first, second) = self._members.index(j), self.contrast.pairs
        means, row = self._own_means[own], self._own_rows[own]
        less.apart = np.maximum(self.apart - np.square(means[first] - means[second]), 0)
        less._means, less._within = self._means + np.outer(means, row), self._within + row**2
        less._within[j] = row[j] ** 2  # it had nothing left, not even the ridge
        less._overall, less._directions = copy(self._overall), self._directions - 1
        less._overall.left = self._overall.left + self._own_overall[own] ** 2
        if less._overall.alive[self.idle].any():  # a member that added nothing steps in
            return Separation(self.contrast, 0, self.base).extend(less.picks)
        return less

    def separations(self) -> Floats:
        """D of each pair (columns) without each member (rows)."""
        each = [self.without(place).apart for place in range(len(self.picks))]
        return np.reshape(each, (len(self.picks), len(self.apart)))

    def backups(self, allowed: Mask) -> Indices:
        """Each member's best substitute, or -1. No feature serves two: the dearer member has it."""
        free, backups = allowed.copy(), np.full(len(self.picks), -1)
        free[self.picks] = False
        losses = np.array([confusion(apart) for apart in self.separations()])
        for place in np.argsort(-losses.astype("f4"), kind="stable"):
            less = self.without(place)
            if (candidates := free & less.useful).any():
                backups[place] = less.best(candidates)
                free[backups[place]] = False
        return backups


def _inverse(upper: Floats) -> Floats:
    return solve_triangular(upper, np.eye(len(upper)))


def _unit(rows: Floats) -> Floats:
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)
