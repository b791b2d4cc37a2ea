"""What a user has asked of a panel, beyond its size. All in the table's column numbers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from vpos.core.separation import STRUCTURE
from vpos.study.expression_limits import Limits
from vpos.study.grouping import Grouping
from vpos.study.settings import Settings

GROUPS, VARIATION = "groups", "variation"  # what a panel is for


@dataclass(frozen=True)
class Wishes:
    """No column is ever both pinned and banned: the later wish wins."""

    pins: tuple[int, ...] = ()  # in the order given
    bans: tuple[int, ...] = ()
    only: tuple[int, ...] | None = None  # the only candidates, besides the pins
    refine: bool = True
    held: tuple[int, ...] | None = None  # a whole panel that stands until the next change
    goal: str = VARIATION
    batch: str | None = None  # one of the samples' annotations
    groups: tuple[str, ...] | None = None  # those that matter, unless all do
    structure: float = STRUCTURE
    limits: Limits = Limits()

    def pin(self, columns: Iterable[int]) -> Self:
        pins = tuple(dict.fromkeys([*self.pins, *columns]))
        return replace(self, pins=pins, bans=_without(self.bans, pins), held=None)

    def ban(self, columns: Iterable[int]) -> Self:
        bans = tuple(sorted({*self.bans, *columns}))
        return replace(self, pins=_without(self.pins, bans), bans=bans, held=None)

    def clear(self, columns: Sequence[int]) -> Self:
        pins, bans = _without(self.pins, columns), _without(self.bans, columns)
        return replace(self, pins=pins, bans=bans, held=None)

    def restrict(self, columns: Iterable[int] | None) -> Self:
        return replace(self, only=None if columns is None else tuple(sorted(columns)), held=None)

    def swap(self, panel: Sequence[int], out: int, into: int) -> Self:
        """Exchange one member and hold the rest. The newcomer is pinned, so it outlasts that."""
        return self.clear([out]).pin([into]).hold([into if j == out else j for j in panel])

    def hold(self, panel: Iterable[int]) -> Self:
        return replace(self, held=tuple(int(j) for j in panel))

    def reset(self) -> Self:
        """With the same goal, and nothing asked of any feature."""
        return replace(self, pins=(), bans=(), only=None, held=None, limits=Limits())

    def reopened(self) -> Self:
        return replace(self, held=None)

    def admits(self, panel: Sequence[int]) -> bool:
        """Whether `panel` has every pin and nothing that is ruled out."""
        free = set(panel) - set(self.pins)
        candidates = free if self.only is None else set(self.only)
        return bool(panel) and set(self.pins) <= set(panel) and free <= candidates - set(self.bans)

    def settings(self, k: int, d: int, grouping: Grouping | None = None) -> Settings:
        """Pins beyond k enlarge the panel, since dropping one would lose a wish."""
        k, lists = max(k, len(self.pins)), (self.pins, self.bans, self.only)
        if self.goal == GROUPS:
            return Settings(k, None, "markers", *lists, grouping, self.structure, self.limits)
        method = "vpos_refined" if self.refine else "vpos"
        return Settings(k, max(k, d), method, *lists, grouping, limits=self.limits)


def _without(columns: tuple[int, ...], others: Iterable[int]) -> tuple[int, ...]:
    unwanted = set(others)
    return tuple(j for j in columns if j not in unwanted)
