"""How much of the data a panel covers, measured on the data and alike for every method."""

from dataclasses import dataclass

import numpy as np

from vpos.core.arrays import Floats, Indices
from vpos.core.elimination import explained
from vpos.evaluation.modules import CUT, Modules
from vpos.study.study import Prepared


@dataclass(frozen=True, eq=False)
class Coverage:
    picks: Indices
    hits: Indices  # picks in each group
    curve: Floats  # the share of all variance that 0, 1, ... picks reproduce
    correlations: Floats  # among the picks

    @property
    def groups_covered(self) -> int:
        return int(np.count_nonzero(self.hits))

    @property
    def variance_covered(self) -> float:
        return float(self.curve[-1])

    @property
    def redundancy(self) -> float:
        """Each pick's largest |r| with another pick, averaged."""
        others = np.abs(self.correlations) * (1 - np.eye(len(self.picks)))
        return float(others.max(axis=1).mean())


@dataclass(frozen=True)
class StandIn:
    """The columns that follow one pick more closely than any other, closest first."""

    columns: tuple[int, ...]
    correlations: tuple[float, ...]


def coverage(prepared: Prepared, groups: Modules, picks: Indices) -> Coverage:
    covariance, positions = prepared.covariance, prepared.positions(picks)
    gains = explained(covariance, positions).sum(axis=1) / covariance.variances.sum()
    curve = np.minimum(np.concatenate([[0], np.cumsum(gains)]), 1)
    return Coverage(picks, groups.hits(picks), curve, covariance.correlations_among(positions))


def share_explained(prepared: Prepared, picks: Indices) -> Floats:
    """For each prepared feature, the R squared of least squares on the picks."""
    covariance = prepared.covariance
    covered = explained(covariance, prepared.positions(picks)).sum(axis=0)
    return np.minimum(covered / covariance.spread**2, 1)


def stands_for(prepared: Prepared, picks: Indices) -> list[StandIn]:
    """For each pick, the other features that it stands for: those with |r| of at least CUT."""
    positions = prepared.positions(picks)
    r = prepared.covariance.correlations_with(positions)
    r[positions] = 0
    closest = np.abs(r).round(9).argmax(axis=1)
    result = []
    for place in range(len(picks)):
        mine = np.flatnonzero((closest == place) & (np.abs(r[:, place]) >= CUT))
        mine = mine[np.argsort(-np.abs(r[mine, place]).round(9), kind="stable")]
        result.append(StandIn(tuple(prepared.kept[mine].tolist()), tuple(r[mine, place].tolist())))
    return result
