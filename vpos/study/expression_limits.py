"""Limits on how faint or how bright a pick may be, judged on training rows."""

from dataclasses import dataclass

import numpy as np

from vpos.core.arrays import Floats, Mask
from vpos.study.grouping import Grouping
from vpos.study.study import Prepared


@dataclass(frozen=True)
class Limits:
    """On a feature's `peaks`. None is no limit."""

    faint: float | None = None
    bright: float | None = None

    def __bool__(self) -> bool:
        return self.faint is not None or self.bright is not None

    def too_faint(self, levels: Floats) -> Mask:
        return levels < (-np.inf if self.faint is None else self.faint)

    def too_bright(self, levels: Floats) -> Mask:
        return levels > (np.inf if self.bright is None else self.bright)

    def allow(self, levels: Floats) -> Mask:
        return ~(self.too_faint(levels) | self.too_bright(levels))


def group_means(prepared: Prepared, grouping: Grouping) -> Floats:
    """Groups x features, prepared but neither centred nor standardised. NaN for an absent group."""
    sums, scaling = prepared.contrast(grouping).sums, prepared.covariance.scaling
    return np.where(sums.sizes[:, None] > 0, sums.means * scaling.scale + scaling.mean, np.nan)


def peaks(prepared: Prepared, grouping: Grouping | None) -> Floats:
    """Each feature's mean in the group where it is highest; without groups, its mean."""
    if grouping is None:
        return prepared.covariance.scaling.mean
    return np.nanmax(group_means(prepared, grouping), axis=0)
