"""Whether a difference between two methods is more than the folds' own scatter."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from vpos.core.arrays import Floats


@dataclass(frozen=True)
class Gap:
    mean: float  # first minus second, so negative when the first has the lower error
    margin: float  # half the width of its 95% interval

    @property
    def clear(self) -> bool:
        return abs(self.mean) > max(self.margin, 5e-5)  # and visible in four decimals


def gap(first: Floats, second: Floats) -> Gap:
    """A paired t interval, widened because folds share training rows (Nadeau and Bengio)."""
    differences, n = np.asarray(first) - np.asarray(second), len(first)
    error = differences.std(ddof=1) * np.sqrt(1 / n + 1 / (n - 1))
    return Gap(float(differences.mean()), float(stdtrit(n - 1, 0.975) * error))
