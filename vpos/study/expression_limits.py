"""Limits on how faint or how bright a pick may be, judged on training rows."""

import numpy as np

from vpos.core.arrays import Floats, Mask
from vpos.settings import Settings
from vpos.study.grouping import Grouping
from vpos.study.study import Prepared


def peaks(prepared: Prepared, grouping: Grouping | None) -> Floats:
    """Each feature's prepared mean in the group where it is highest; without groups, its mean."""
    scaling = prepared.covariance.scaling
    if grouping is None:
        return scaling.mean
    sums = prepared.contrast(grouping).sums
    return (sums.means[sums.sizes > 0] * scaling.scale + scaling.mean).max(axis=0)


def too_faint(settings: Settings, levels: Floats) -> Mask:
    return levels < (-np.inf if settings.faint is None else settings.faint)


def too_bright(settings: Settings, levels: Floats) -> Mask:
    return levels > (np.inf if settings.bright is None else settings.bright)


def within_limits(settings: Settings, levels: Floats) -> Mask:
    return ~(too_faint(settings, levels) | too_bright(settings, levels))
