"""What to select, in the table's own column numbers."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from vpos.core.arrays import Indices
from vpos.core.separation import STRUCTURE
from vpos.errors import DataError
from vpos.methods.interface import Task
from vpos.methods.table import method_named
from vpos.study.expression_limits import Limits, peaks
from vpos.study.grouping import Grouping
from vpos.study.study import Prepared


@dataclass(frozen=True)
class Settings:
    k: int
    d: int | None = None  # None chooses it on validation rows
    method: str = "vpos"
    include: tuple[int, ...] = ()
    exclude: tuple[int, ...] = ()
    only: tuple[int, ...] | None = None  # if given, the only candidates besides `include`
    grouping: Grouping | None = None  # None for that of the study's own labels
    structure: float = STRUCTURE  # the weight that Markers gives to the overall variation
    limits: Limits = Limits()  # by the groups of `grouping`, if it is given

    def __post_init__(self) -> None:
        method_named(self.method)
        if self.k < 1:
            raise DataError(f"k is {self.k}, but at least one feature must be picked.")
        if not 0 <= self.structure <= 1:
            raise DataError(f"structure is a weight from 0 to 1; got {self.structure}.")
        if self.d is not None and self.k > self.d:
            raise DataError(
                f"k = {self.k} is above d = {self.d}. Each pick uses up one of the d principal "
                f"components, so raise d to at least {self.k}, or lower k."
            )
        if len(self.include) > self.k:
            raise DataError(
                f"{len(self.include)} features are included, but k is {self.k}. "
                f"Raise k to at least {len(self.include)}, or include fewer."
            )
        if both := sorted(set(self.include) & set(self.exclude)):
            raise DataError(
                f"Column {both[0]} (counting from 0) is both included and excluded. "
                "Take it off one of the two lists."
            )

    @property
    def keep(self) -> tuple[int, ...]:
        """The columns that no preparation filter may drop."""
        return self.include + (self.only or ())

    def task(self, prepared: Prepared, d: int, tuning: float = 0) -> Task:
        allowed = prepared.covariance.scaling.varying & ~np.isin(
            prepared.kept, self.include + self.exclude
        )
        if self.only is not None:
            allowed &= np.isin(prepared.kept, self.only)
        if self.limits:
            allowed &= self.limits.allow(peaks(prepared, self.grouping))
        return Task(self.k, d, tuple(prepared.positions(self.include).tolist()), allowed, tuning)

    def run(self, prepared: Prepared, d: int, tuning: float = 0) -> Indices:
        """The method's picks on these rows, as positions in `prepared`."""
        method, task = method_named(self.method), self.task(prepared, d, tuning)
        if method.uses_labels:
            contrast = prepared.contrast(self.grouping)
            task = replace(task, contrast=contrast, structure=self.structure)
        return method.select(prepared.covariance, task)


def fixed_list(columns: Iterable[int], grouping: Grouping | None = None) -> Settings:
    """Settings that give these columns in every fold."""
    include = tuple(int(j) for j in columns)
    return Settings(len(include), None, "variance", include, grouping=grouping)
