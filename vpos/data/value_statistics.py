"""What kind of measurement a table's values look like, judged from some of its rows."""

from dataclasses import dataclass
from functools import cached_property
from math import isqrt

import numpy as np

from vpos.data.dataset import Matrix
from vpos.data.preparation import LARGEST_LOG
from vpos.data.scanning import dense
from vpos.data.summaries import Floats, sample_medians

MOST_VALUES = 2_000_000
MANY_FEATURES = 50  # with fewer, a sample's total says little about its sequencing depth
SOME_FEATURES = 10


@dataclass(frozen=True, eq=False)
class ValueStatistics:
    values: Floats  # NaN is missing

    @classmethod
    def of(cls, X: Matrix) -> "ValueStatistics":
        """From evenly spaced rows."""
        count = min(X.shape[0], max(10, MOST_VALUES // X.shape[1]))
        return cls(dense(X[np.linspace(0, X.shape[0] - 1, count).astype(int)]).astype(np.float64))

    @property
    def width(self) -> int:
        return self.values.shape[1]

    @cached_property
    def positive(self) -> Floats:
        """In ascending order."""
        return np.sort(self.values[self.values > 0])

    @cached_property
    def negative(self) -> bool:
        return bool((self.values < 0).any())

    @cached_property
    def share_whole(self) -> float:
        return float(np.mean(self.positive == np.rint(self.positive)))

    @cached_property
    def share_zero(self) -> float:
        return float(np.mean(self.values == 0))

    @property
    def like_pixels(self) -> bool:
        square = any(isqrt(self.width // c) ** 2 * c == self.width for c in (1, 3))
        if not square or self.width < 64 or self.negative or not self.positive.size:
            return False
        return bool(self.positive[-1] == 255 and self.share_whole == 1)

    @property
    def like_proportions(self) -> bool:
        """Each sample adds up to 1 or to 100, and a few features take most of it."""
        if self.width < SOME_FEATURES or self.share_whole > 0.5 or self._times_median(1) < 3:
            return False
        sums = np.nansum(self.values, axis=1)
        return any(np.mean(np.abs(sums[sums > 0] / total - 1) < 0.02) > 0.9 for total in (1, 100))

    def like_abundances(self, genes: bool) -> bool:
        """With a long tail and no ceiling. Scores and pixels pile up at a ceiling."""
        at_the_top = (self.values == self.positive[-1]).any(axis=0).sum()
        no_ceiling = at_the_top <= max(2, self.width // 100)
        long_tail = self._times_median(1) >= (3 if genes else 10)
        return bool(self.width >= MANY_FEATURES and no_ceiling and long_tail)

    @property
    def like_tpm(self) -> bool:
        return bool(self.positive[-1] > 2 * LARGEST_LOG and self.share_zero > 0.01)

    @property
    def far_above_zero(self) -> bool:
        """Counts run all the way down to 1. An instrument detects nothing below its floor."""
        return self._quantile(0.001) >= 100

    @property
    def skewed(self) -> bool:
        """In the bulk, so that a few codes such as 999 do not count."""
        return self._times_median(0.9) >= 2 and self._times_median(0.99) >= 4

    @property
    def could_be_logarithms(self) -> bool:
        """Logged expression is skewed too, near zero; but it never has so long a tail."""
        return bool(self.positive[-1] <= LARGEST_LOG and self._times_median(1) < 100)

    @property
    def in_doubt(self) -> bool:
        """Whether these could as well be small intensities as logarithms."""
        all_positive = not self.negative and not self.share_zero and self.positive.size > 0
        return all_positive and self.skewed and self.could_be_logarithms

    def like_intensities(self, genes: bool) -> bool:
        """Columns in different units make a table skewed too, but not each of its columns."""
        if self.width < SOME_FEATURES or self.share_zero > 0.8 or not self.skewed:
            return False
        if self.could_be_logarithms or (self.share_whole > 0.5 and not self.far_above_zero):
            return False
        if genes or self.width >= max(MANY_FEATURES, 2 * len(self.values)):
            return True
        low, middle, high = self._quantiles_by_feature(0.05, 0.5, 0.95)
        leaning = np.mean(high - middle > 1.25 * (middle - low)) > 2 / 3
        return bool(leaning and (self.width >= MANY_FEATURES or np.median(high / low) >= 5))

    def like_expected_counts(self, genes: bool) -> bool:
        """A feature that reaches 1 also runs down to almost nothing, as no intensity does."""
        if self.width < SOME_FEATURES or self.positive[-1] <= 1:
            return False
        lowest, highest = self._quantiles_by_feature(0, 1)
        lowest = lowest[highest > 1]
        vanishing = (lowest < 1e-6).sum() >= max(2, len(lowest) * (0.01 if genes else 0.25))
        rounded = self.share_zero > 0.2 and (lowest < 0.01).sum() >= max(5, len(lowest) / 2)
        # Their logarithms run down as far, but have no long tail.
        top, usual = self.positive[-1], np.median(self.positive[self.positive > 0.5])
        return bool((vanishing or rounded) and top > min(LARGEST_LOG, 12 * usual))

    @property
    def like_ratios(self) -> bool:
        """Most features lie about 1, and reach further above it than below."""
        if self.width < SOME_FEATURES or self.share_zero > 0.01:
            return False
        middles = self._quantiles_by_feature(0.5)[0]
        low, middle, high = map(self._quantile, (0.02, 0.5, 0.98))
        about_one = np.mean(np.abs(np.log2(middles)) < 1) > 0.7 and 0.8 < middle < 1.25
        return bool(about_one and high - middle > 1.25 * (middle - low))

    @property
    def like_channels(self) -> bool:
        """Many events of few features, a good part of which have a tail that no logarithm has."""
        if not 4 <= self.width <= min(150, len(self.values) / 2) or not self.positive.size:
            return False
        middle, high = self._quantiles_by_feature(0.5, 0.99)
        return bool(np.mean((high > LARGEST_LOG) & (high > 3 * middle)) >= 0.2)

    @property
    def has_jittered_zeros(self) -> bool:
        """A mass cytometer counts ions, and then spreads each 0 at random between -1 and 0."""
        below = self.values[self.values < 0]
        many = self.width >= SOME_FEATURES and below.size > 0.02 * self.values.size
        return bool(many and below.min() >= -1.5 and np.median(below) > -1)

    @property
    def missing_where_low(self) -> bool:
        """Whether the features that have gaps are the fainter ones, as at a detection limit."""
        detected = self.values > 0
        count, seen = detected.sum(axis=0), detected.any(axis=0)
        level = np.log(np.where(detected, self.values, 1)).sum(axis=0)[seen] / count[seen]
        gaps = np.isnan(self.values).mean(axis=0)[seen]
        if len(level) < SOME_FEATURES or not np.ptp(level) or not np.ptp(gaps):
            return False
        return bool(np.corrcoef(level, gaps)[0, 1] < -max(0.15, 2 / np.sqrt(len(level))))

    @cached_property
    def unevenness(self) -> float:
        """The highest of the samples' medians over the lowest; 1 if the features are few."""
        medians = sample_medians(self.values)
        medians = medians[medians > 0]
        enough = self.width >= MANY_FEATURES and medians.size
        return float(medians.max() / medians.min()) if enough else 1.0

    def _quantile(self, share: float) -> float:
        return float(self.positive[round(share * (len(self.positive) - 1))])

    def _times_median(self, share: float) -> float:
        middle = len(self.positive) // 2
        median = (self.positive[middle] + self.positive[-middle - 1]) / 2
        return float(self._quantile(share) / median)

    def _quantiles_by_feature(self, *shares: float) -> list[Floats]:
        """Of the positive values, for the features that have any."""
        detected = self.values > 0
        ordered = np.sort(np.where(detected, self.values, np.nan)[:, detected.any(axis=0)], axis=0)
        last, columns = (~np.isnan(ordered)).sum(axis=0) - 1, np.arange(ordered.shape[1])
        return [ordered[np.rint(share * last).astype(int), columns] for share in shares]


def square_image(X: Matrix) -> tuple[int, int] | None:
    """The height and width, if each row looks like a square grey image."""
    side = isqrt(X.shape[1])
    return (side, side) if side**2 == X.shape[1] and ValueStatistics.of(X).like_pixels else None
