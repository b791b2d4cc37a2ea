"""A panel that completes itself around a user's wishes, and the price of changing it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vpos.core.arrays import Floats, Indices
from vpos.core.exchange import Exchange
from vpos.evaluation.coverage import StandIn, share_explained, stands_for
from vpos.panel.selection import select
from vpos.panel.wishes import Wishes
from vpos.study.grouping import Grouping
from vpos.study.settings import Settings, fixed_list
from vpos.study.study import Prepared, Study


@dataclass(frozen=True)
class Candidate:
    column: int
    change: float  # in the variance left unexplained, or in the confusion; negative is better
    correlation: float  # with the member that it would replace; for an addition, the nearest one


@dataclass(frozen=True, eq=False)
class Panel:
    """Every figure here is measured on the samples that the panel was chosen from."""

    prepared: Prepared
    picks: Indices
    settings: Settings
    held: bool = False  # whether the picks were set by the user rather than by `settings`
    notes: tuple[str, ...] = ()
    idle: tuple[int, ...] = ()
    tuned: bool = False  # whether validation chose d

    @property
    def for_groups(self) -> bool:
        return self.settings.method == "markers"

    @property
    def is_fixed(self) -> bool:
        """Whether it can only be scored as a list. An addition or a swap leaves a pin to redo."""
        return self.held and not 0 < len(self.settings.include) < len(self.picks)

    @property
    def scored_as(self) -> Settings:
        """What each fold repeats: the selection around the pins, or else the list itself."""
        if self.is_fixed:
            return fixed_list(self.picks, self.settings.grouping)
        return self.afresh(len(self.picks) if self.held else self.settings.k)

    def afresh(self, k: int) -> Settings:
        """The selection at another size, as a fold would make it."""
        d = None if self.tuned else self.settings.d
        return replace(self.settings, k=k, d=d and max(k, d))

    @cached_property
    def explained(self) -> Floats:
        """The share of each prepared feature's variance that the panel rebuilds."""
        return share_explained(self.prepared, self.picks)

    @property
    def variance_covered(self) -> float:
        return float(np.average(self.explained, weights=self.prepared.covariance.variances))

    @cached_property
    def followers(self) -> list[StandIn]:
        return stands_for(self.prepared, self.picks)

    @cached_property
    def losses(self) -> Floats:
        """For each member, the share of all variance that is lost without it."""
        positions = self._exchange.picks
        return np.array([self._gains(place)[j] for place, j in enumerate(positions)])

    def substitutes(self, place: int, count: int) -> list[Candidate]:
        """The best replacements for one member, with the rest left alone."""
        member, gains = self._exchange.picks[place], self._gains(place)
        r = self.prepared.covariance.correlations_with(np.array([member]))[:, 0]
        return self.best(gains[member] - gains, r, count)

    def additions(self, count: int) -> list[Candidate]:
        r = self.prepared.covariance.correlations_with(self._exchange.picks)
        nearest = np.take_along_axis(r, np.abs(r).argmax(axis=1)[:, None], axis=1)[:, 0]
        return [c for c in self.best(-self._gains(None), nearest, count) if c.change < 0]

    def repetition(self) -> Floats:
        """For each member, the share of its variance that the other members rebuild."""
        r = self.prepared.covariance.correlations_among(self._exchange.picks)
        inverse = np.linalg.inv(r + 1e-10 * np.eye(len(r)))
        return np.clip(1 - 1 / inverse.diagonal(), 0, 1)

    @cached_property
    def _exchange(self) -> Exchange:
        return Exchange(self.prepared.covariance, self.prepared.positions(self.picks))

    def _gains(self, without: int | None) -> Floats:
        return self._exchange.gains(without) / self.prepared.covariance.variances.sum()

    def best(self, changes: Floats, r: Floats, count: int) -> list[Candidate]:
        """The candidates of lowest change, given one for each feature of the part."""
        allowed = self.settings.task(self.prepared, 0).allowed
        allowed[self.prepared.positions(self.picks)] = False
        order = np.lexsort((-np.abs(r).round(9), changes.round(9)))
        return [
            Candidate(int(self.prepared.kept[j]), float(changes[j]), float(r[j]))
            for j in order[allowed[order]][:count]
        ]


def build_panel(
    study: Study, wishes: Wishes, k: int, d: int, grouping: Grouping | None = None
) -> Panel:
    settings = wishes.settings(k, d, grouping)
    if wishes.held is not None:
        return Panel(
            study.whole(settings.keep + wishes.held), np.array(wishes.held), settings, True
        )
    found = select(study, settings)
    return Panel(study.whole(settings.keep), found.picks, settings, False, found.notes, found.idle)


def own_panel(
    study: Study, columns: tuple[int, ...], wishes: Wishes, grouping: Grouping | None = None
) -> Panel:
    """A user's list as it stands. Its bans and candidates limit only what may be suggested."""
    pinned = replace(wishes.clear(columns), pins=columns)
    settings = pinned.settings(len(columns), len(columns), grouping)
    return Panel(study.whole(settings.keep), np.array(columns), settings, held=True)
