"""Whether a difference between two methods is more than the folds' own scatter."""

from dataclasses import dataclass
from enum import Enum

import numpy as np
from scipy.special import stdtrit

from vpos.core.arrays import Floats

TIE = 5e-5  # not visible in four decimals


@dataclass(frozen=True)
class Gap:
    mean: float  # first minus second, so negative when the first has the lower error
    margin: float  # half the width of its 95% interval

    @property
    def clear(self) -> bool:
        return abs(self.mean) > max(self.margin, TIE)


def gap(first: Floats, second: Floats) -> Gap:
    """A paired t interval, widened because folds share training rows (Nadeau and Bengio)."""
    differences, n = np.asarray(first) - np.asarray(second), len(first)
    error = differences.std(ddof=1) * np.sqrt(1 / n + 1 / (n - 1))
    return Gap(float(differences.mean()), float(stdtrit(n - 1, 0.975) * error))


class Outcome(Enum):
    """How one method did against another. Only the first two pass the corrected paired t-test."""

    BETTER = "better"
    WORSE = "worse"
    AHEAD = "ahead in every fold"
    BEHIND = "behind in every fold"
    SAME = "the same"
    UNCLEAR = "could be chance"


def outcome(ours: Floats, theirs: Floats) -> Outcome:
    """Both are by fold, and higher is better. A fold with no score is left out."""
    scored = ~np.isnan(ours - theirs)
    leads = (ours - theirs)[scored]
    if len(leads) < 2:
        return Outcome.UNCLEAR
    if gap(ours[scored], theirs[scored]).clear:
        return Outcome.BETTER if leads.mean() > 0 else Outcome.WORSE
    if np.abs(leads).max() <= TIE:
        return Outcome.SAME
    if leads.min() > TIE:
        return Outcome.AHEAD
    return Outcome.BEHIND if leads.max() < -TIE else Outcome.UNCLEAR
