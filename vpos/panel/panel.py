"""The result, with its evidence on demand. The commands, the pages and the report all read it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from vpos.core.arrays import Floats, Indices
from vpos.data.dataset import Dataset
from vpos.data.units import usual_hold_out
from vpos.evaluation import scoring
from vpos.evaluation.comparison import cross_validate
from vpos.evaluation.coverage import StandIn, stands_for
from vpos.evaluation.protocol import held_out_errors, most_k, obstacle
from vpos.evaluation.score import Score
from vpos.evaluation.selection import Selection, select
from vpos.methods.table import METHODS
from vpos.panel.goals import Goal, goal_of
from vpos.panel.prices import Prices, share_rebuilt
from vpos.panel.separating import GroupPrices
from vpos.reading.sources.builtin import BUILTIN
from vpos.settings import Settings
from vpos.study.grouping import Grouping
from vpos.study.study import Prepared, Study, is_cached
from vpos.study.tasks import candidates

HORIZONS = (50, 100, 200)  # of the size curve; few, so that it stays as it is while k moves


def usual_settings(data: Dataset) -> Settings:
    """What holds for this data where the user says nothing."""
    of_images = data.name in BUILTIN and data.image_shape  # a digit is not one cloud
    return Settings(
        hold_out=usual_hold_out(data), classifier="neighbours" if of_images else "linear"
    )


@dataclass(frozen=True, eq=False)
class Panel:
    """Nothing is computed until it is asked for, and the study keeps what has been."""

    data: Dataset
    study: Study
    settings: Settings
    tuned: bool = False  # whether validation chose the settings' d, so that each fold does too

    @property
    def goal(self) -> Goal:
        return goal_of(self.settings)

    @cached_property
    def selection(self) -> Selection:
        return select(self.study, self.settings)

    @property
    def picks(self) -> Indices:
        return self.selection.picks

    @property
    def features(self) -> list[str]:
        return [self.data.feature_names[j] for j in self.picks]

    @property
    def prepared(self) -> Prepared:
        return self.selection.prepared

    @property
    def grouping(self) -> Grouping | None:
        return self.study.grouping_or_none(self.settings)

    @property
    def targets(self) -> Grouping | None:
        """The groups that the method sets out to tell apart, if it sees labels."""
        return (
            self.study.grouping(self.settings)
            if METHODS[self.settings.method].uses_labels
            else None
        )

    def by(self, method: str) -> Self:
        """What another method picks at this size, with the same pins and bans."""
        return replace(self, settings=self.afresh(len(self.picks)).changed(method=method))

    def released_if_same(self) -> Self:
        """A fixed panel that its other settings give too need not be fixed."""
        free = replace(self, settings=self.settings.released())
        return free if np.array_equal(free.picks, self.picks) else self

    # On unseen samples.

    @property
    def is_a_list(self) -> bool:
        """Whether it can only be scored as it stands. A swap leaves a pin to select around."""
        fixed = self.settings.fixed
        return fixed is not None and not 0 < len(self.settings.include) < len(fixed)

    @property
    def scored_as(self) -> Settings:
        """What each fold repeats: the selection around the pins, or else the list itself."""
        if self.is_a_list:
            return self.as_list
        return self.afresh(len(self.settings.fixed or ()) or self.settings.k)

    @property
    def as_list(self) -> Settings:
        method = "markers" if self.targets else "vpos"  # which then only names the goal
        return replace(self.settings.reset(), d=None, method=method).fix(self.picks)

    def afresh(self, k: int) -> Settings:
        """The selection at another size, as a fold would make it."""
        return self.settings.released().sized(k, None if self.tuned else self.settings.d)

    def obstacle(self, check: Callable[[Study, Settings], Any] | None = None) -> str | None:
        """Why there is no score for the goal, or for another that needs `check`."""
        return obstacle(self.study, self.scored_as, check or self.goal.folds)

    @property
    def why_no_accuracy(self) -> str | None:
        return self.obstacle(scoring.fair_folds)

    @property
    def is_scored(self) -> bool:
        return not self.settings.fixed and is_cached(self.goal.score, self.study, self.scored_as)

    @property
    def score(self) -> Score:
        return self.goal.score(self.study, self.scored_as)

    @cached_property
    def predicted(self) -> Score:
        return scoring.predicted(self.study, self.scored_as)

    @cached_property
    def accuracy(self) -> Score:
        return scoring.accuracy(self.study, self.scored_as)

    @property
    def base_score(self) -> Score | None:
        return scoring.of_base(self.goal.score, self.study, self.as_list)

    @property
    def base_accuracy(self) -> Score | None:
        return scoring.of_base(scoring.accuracy, self.study, self.as_list)

    @property
    def gains_over_base(self) -> list[tuple[int, float, float]]:
        """Each group that gains, with its recall on the base alone and now; the best first."""
        if not (alone := self.base_accuracy):
            return []
        assert alone.calls
        assert self.accuracy.calls
        before, after = alone.calls.recall, self.accuracy.calls.recall
        order = np.argsort(before - after, kind="stable").tolist()
        return [(g, float(before[g]), float(after[g])) for g in order if after[g] > before[g]]

    @property
    def errors(self) -> Floats:
        """The paper's NRE, by fold."""
        return held_out_errors(self.study, self.scored_as)

    @cached_property
    def by_fold(self) -> pd.DataFrame:
        """All of the paper's measures."""
        return cross_validate(self.study, self.scored_as)

    def size_curve(
        self, most: int | None = None, progress: Callable[[float], object] = lambda share: None
    ) -> Score:
        """The goal's score at other sizes, each picked afresh with the panel's pins and bans.

        With a base it starts at size 0.
        """
        k, least, settings = len(self.picks), max(1, len(self.settings.include)), self.settings
        most = most or self.goal.largest_k(self.study)
        horizon = next((size for size in HORIZONS if k <= 0.8 * size), most)
        offered = int(candidates(self.study.all, settings).sum()) + len(settings.include)
        if not self.targets:
            offered = min(offered, most_k(self.study, settings.hold_out) - len(settings.base))
        top = max(least, min(horizon, most, offered))
        # A size just short of the largest would only crowd it.
        sizes = {least, *(m for m in (*self.goal.sizes, k) if least < m < 0.95 * top), top}
        curve = scoring.size_curve(
            self.goal.score, self.study, self.afresh(k), sorted(sizes), progress
        )
        return Score.joined([alone, curve]) if (alone := self.base_score) else curve

    # In the samples that it was chosen from.

    @cached_property
    def prices(self) -> Prices:
        return self.goal.prices(self.selection)

    @cached_property
    def separation(self) -> GroupPrices:
        """For any goal, where there are groups."""
        return self.prices if isinstance(self.prices, GroupPrices) else GroupPrices(self.selection)

    @property
    def variance_covered(self) -> float:
        explained = share_rebuilt(self.selection)
        return float(np.average(explained, weights=self.prepared.covariance.variances))

    @cached_property
    def followers(self) -> list[StandIn]:
        return stands_for(self.prepared, self.picks)

    @property
    def repetition(self) -> Floats:
        """For each member, the share of its variance that the other members rebuild."""
        r = self.prepared.covariance.correlations_among(self.prepared.positions(self.picks))
        return np.clip(1 - 1 / np.linalg.inv(r + 1e-10 * np.eye(len(r))).diagonal(), 0, 1)
