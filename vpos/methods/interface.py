"""What every selector is given and what it returns."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from vpos.core.arrays import Floats, Indices, Mask
from vpos.core.contrast import Contrast
from vpos.core.covariance import Covariance
from vpos.core.ties import top
from vpos.settings import Settings


@dataclass(frozen=True, eq=False)
class Task:
    """The settings on some prepared rows. Features are positions among those that were kept."""

    settings: Settings
    d: int  # the settings' own, or the one that validation chose
    include: tuple[int, ...]  # these come first, in this order, and count towards k
    allowed: Mask  # the other candidates: not included, not excluded, not constant
    tuning: float = 0  # a value from the method's grid
    contrast: Contrast | None = None  # only for a method whose row says that it uses labels
    base: tuple[int, ...] = ()

    @property
    def k(self) -> int:
        return self.settings.k

    @property
    def groups(self) -> Contrast:
        assert self.contrast is not None, "only a method that uses labels is given them"
        return self.contrast

    def ranked(self, scores: Floats) -> Indices:
        """The included features, then the best scores."""
        rest = top(scores, self.allowed, self.k - len(self.include))
        return np.concatenate([np.array(self.include, dtype=np.intp), rest])


@dataclass(frozen=True)
class Look:
    colour: str
    symbol: str  # Plotly's name for a marker, so that colour is never the only cue


@dataclass(frozen=True)
class Method:
    title: str
    look: Look
    about: str
    select: Callable[[Covariance, Task], Indices]  # up to k columns, in the order picked
    uses_d: bool = False  # whether it works on d principal components
    grid: tuple[float, ...] = ()  # candidates for `Task.tuning`, chosen on validation rows
    slow: bool = False  # on large data
    uses_labels: bool = False
