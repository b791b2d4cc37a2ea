"""Synthetic data whose truth is known: a few signals, each measured several times."""

from dataclasses import dataclass
from string import ascii_uppercase

import numpy as np

from vpos.data.dataset import Dataset

SAMPLES = 1000


@dataclass(frozen=True)
class Sectors:
    """The defaults are the paper's Multi-Sector design. Sector A is the loudest."""

    count: int = 3
    first_size: int = 4
    other_size: int = 4
    loudness: float = 1.0  # the standard deviation of A's signal; that of the others is 1
    noise: float = 0.1
    between: float = 0.0  # the correlation of any two sectors' signals

    def draw(self, seed: int) -> Dataset:
        # The order of the draws is part of the paper's design: signals, then each column's noise.
        random = np.random.RandomState(seed)
        sizes = [self.first_size] + [self.other_size] * (self.count - 1)
        groups = np.repeat(np.arange(self.count), sizes)
        signals = random.randn(self.count, SAMPLES)
        noise = self.noise * random.randn(len(groups), SAMPLES)
        shared = random.randn(SAMPLES)
        signals = np.sqrt(1 - self.between) * signals + np.sqrt(self.between) * shared
        signals[0] *= self.loudness
        names = [
            f"{ascii_uppercase[g]}{i + 1}" for g, size in enumerate(sizes) for i in range(size)
        ]
        samples = [f"sample {i + 1}" for i in range(SAMPLES)]
        return Dataset((signals[groups] + noise).T.copy(), names, samples, groups=groups)
