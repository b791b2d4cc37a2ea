"""What a panel is for. All that differs between goals is here, and its words in text/goals.py."""

from collections.abc import Callable
from dataclasses import dataclass

from vpos.evaluation.protocol import folds_for
from vpos.evaluation.scoring import LADDER, Scorer, accuracy, fair_folds, predicted
from vpos.methods.table import method_named
from vpos.panel.prices import Prices, VariancePrices
from vpos.panel.separating import GroupPrices
from vpos.settings import Settings
from vpos.study.study import Split, Study

MOST_PICKS = 500


@dataclass(frozen=True, eq=False)
class Goal:
    name: str  # in a page's address
    method: str  # its selector
    score: Scorer
    folds: Callable[[Study, Settings], list[Split]]  # or a DataError on why there is no score
    prices: type[Prices]
    largest_k: Callable[[Study], int]
    sizes: tuple[int, ...]  # at which a curve of its score is drawn


def _most_markers(study: Study) -> int:
    return min(MOST_PICKS, int(study.whole().covariance.scaling.varying.sum()))


def _rank(study: Study) -> int:
    return len(study.whole().covariance.spectrum(study.depth or MOST_PICKS))


GROUPS = Goal(
    "groups",
    "markers",
    accuracy,
    fair_folds,
    GroupPrices,
    _most_markers,
    (*range(1, 31), *range(35, 61, 5), 70, 80, 90, *range(100, MOST_PICKS + 1, 25)),
)
VARIATION = Goal("variation", "vpos_refined", predicted, folds_for, VariancePrices, _rank, LADDER)
GOALS = {goal.name: goal for goal in (GROUPS, VARIATION)}


def goal_of(settings: Settings) -> Goal:
    return GROUPS if method_named(settings.method).uses_labels else VARIATION
