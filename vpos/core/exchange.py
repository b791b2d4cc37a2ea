"""The exact effect on reconstruction of exchanging one member of a panel for any feature.

With S the panel, the residual covariance is E = C - C[:,S] (C[S,S] + ridge I)^-1 C[S,:], and
adding feature j removes |E[:,j]|^2 / (E[j,j] + ridge) of the variance. Taking a member out or
putting one in changes E by rank one, so only those two vectors are kept, never E.
"""

from collections.abc import Sequence

import numpy as np

from vpos.core.arrays import Floats, Indices, Mask
from vpos.core.covariance import Covariance
from vpos.core.elimination import whitening
from vpos.core.ties import first_best

NOTHING_LEFT = 1e-7  # of a feature's variance; below it, the gain is a ratio of rounding errors
MOST_ROUNDS = 50

State = tuple[Floats, Floats, Floats]  # |E[:,j]|^2, E[j,j], and the inverse of C[S,S] + ridge I


class Exchange:
    """A panel, and what every feature would add to it.

    A member that is a combination of earlier ones stays in `picks` but takes no part.
    """

    def __init__(self, covariance: Covariance, picks: Indices, ridge: float = 0.0) -> None:
        self._covariance, self._ridge = covariance, ridge
        self.picks = np.array(picks, dtype=np.intp)
        self._places = np.arange(len(self.picks))
        self._floors = NOTHING_LEFT * covariance.spread**2
        self._both = covariance.powers(self.picks)
        self._first, self._second = self._both  # rows of C and of C squared, one a member
        mixes = whitening(self._first[:, self.picks], self._floors[self.picks], ridge)
        factor, overlaps = mixes @ self._first, mixes @ self._second[:, self.picks] @ mixes.T
        rest = 2 * mixes @ self._second
        rest -= overlaps @ factor
        self._norms = covariance.squared_norms - np.einsum("ij,ij->j", factor, rest)
        self._left = covariance.variances - np.einsum("ij,ij->j", factor, factor)
        self._inverse = mixes.T @ mixes
        self._last: tuple[int, State] | None = None  # a swap follows the gains of its place

    def gains(self, without: int | None = None) -> Floats:
        """The variance that each feature would add to the panel less its member at `without`."""
        if without is not None and self._has_understudy():
            return Exchange(self._covariance, np.delete(self.picks, without), self._ridge).gains()
        norms, left = (self._norms, self._left) if without is None else self._removal(without)[:2]
        useful = (left > self._floors) & (norms > 0)
        useful[self.picks if without is None else self.picks[self._places != without]] = False
        return np.divide(norms, left + self._ridge, np.zeros(len(left)), where=useful)

    def backups(self, allowed: Mask) -> Indices:
        """Each member's best substitute, or -1. No feature serves two: the dearer member has it."""
        free, backups = allowed.copy(), np.full(len(self.picks), -1)
        free[self.picks] = False
        gains = [self.gains(place) for place in range(len(self.picks))]
        losses = np.array([own[j] for own, j in zip(gains, self.picks, strict=True)])
        for place in np.argsort(-losses.astype("f4"), kind="stable"):
            if (candidates := free & (gains[place] > 0)).any():
                backups[place] = first_best(gains[place], candidates)
                free[backups[place]] = False
        return backups

    def swap(self, place: int, j: int) -> None:
        self._norms, self._left, self._inverse = self._removal(place)
        self.picks[place], self._last = j, None
        self._both[:, place] = self._covariance.powers(np.array([j]))[:, 0]
        self._enter(place)

    def _has_understudy(self) -> bool:
        """Whether a member that takes no part could step in for one that leaves."""
        idle = self._inverse.diagonal() == 0
        return bool((idle & self._covariance.scaling.varying[self.picks]).any())

    def _enter(self, place: int) -> None:
        j = self.picks[place]
        if self._left[j] <= self._floors[j]:
            return
        mix = -self._inverse @ self._first[:, j]
        mix[place] = 1
        mix /= np.sqrt(self._left[j] + self._ridge)
        self._norms, self._left, self._inverse = self._updated(mix, -1)

    def _removal(self, place: int) -> State:
        pivot = self._inverse[place, place]
        if pivot == 0:
            return self._norms, self._left, self._inverse
        if (last := self._last) and last[0] == place:
            return last[1]
        norms, left, inverse = self._updated(self._inverse[place] / np.sqrt(pivot), 1)
        inverse[place] = inverse[:, place] = 0
        self._last = place, (norms, left, inverse)
        return norms, left, inverse

    def _updated(self, mix: Floats, sign: int) -> State:
        """The state for E + sign u u', where u = C[:,S] mix."""
        overlap = self._second[:, self.picks] @ mix  # C[S,:] u
        u = mix @ self._first
        # 2 sign E u + |u|^2 u
        change = ((mix @ overlap) * mix - 2 * sign * self._inverse @ overlap) @ self._first
        change += (2 * sign * mix) @ self._second
        norms = self._norms + u * change
        return norms, self._left + sign * u**2, self._inverse - sign * np.outer(mix, mix)


def refine(
    covariance: Covariance, picks: Indices, ridge: float, pinned: Sequence[int], allowed: Mask
) -> Indices:
    """Give each place that is not pinned to its best candidate, until a whole round stands."""
    exchange = Exchange(covariance, picks, ridge)
    places = [place for place, j in enumerate(picks) if j not in pinned]
    slack = 1e-9 * covariance.variances.sum()
    unchanged = 0
    for turn in range(MOST_ROUNDS * len(places)):
        if unchanged == len(places):
            break
        place = places[turn % len(places)]
        gains = exchange.gains(place)
        best = first_best(gains, allowed, slack / 2)
        unchanged += 1
        if gains[best] > gains[exchange.picks[place]] + slack:  # the incumbent wins ties
            exchange.swap(place, best)
            unchanged = 1
    return exchange.picks
