"""Several methods under the paper's protocol: scores by fold, ablations, and error against k."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from vpos.core.arrays import Floats, Indices
from vpos.core.elimination import explained
from vpos.errors import DataError
from vpos.evaluation.protocol import accuracy, evaluate_fold, fold_numbers, held_out_errors, most_k
from vpos.evaluation.scores import Score, predicted
from vpos.evaluation.scores import accuracy as balanced_accuracy
from vpos.evaluation.significance import Gap, gap
from vpos.evaluation.tuning import choose_d, rank_limit, validation_errors
from vpos.methods.table import METHODS
from vpos.study.settings import Settings
from vpos.study.study import Study

LARGE_VALUES = 2e6
QUICK_K_MEANS = 7e7  # features x k x d; PBMC at the end of both sliders, a few seconds
# Each ingredient of VPOS, and the method that lacks only that.
ABLATIONS = {"Deflation": "pca", "Weighting": "cssp_v", "Truncation": "cssp_x"}


@dataclass(frozen=True, eq=False)
class Scores:
    """One method. Every field has one entry a fold."""

    picks: list[Indices]
    d: list[int | None]
    nre: Floats
    accuracy: list[float | None]
    variance_covered: Floats  # on the fold's training rows
    seconds: Floats

    @property
    def accuracies(self) -> Floats:
        """Of the folds that have one."""
        return np.array([value for value in self.accuracy if value is not None])

    @property
    def mean_accuracy(self) -> float | None:
        return float(self.accuracies.mean()) if len(self.accuracies) else None


@dataclass(frozen=True, eq=False)
class Entry:
    """One method by every measure."""

    paper: Scores
    share: Score
    named: Score | None  # the balanced accuracy, where there are groups


def usual_methods(study: Study) -> list[str]:
    """Every method that sees no labels, but for the slow ones on a large table."""
    large = (
        study.n_samples * min(study.n_features, study.steps.top or study.n_features) > LARGE_VALUES
    )
    return [
        name
        for name, method in METHODS.items()
        if not (method.uses_labels or (large and method.slow))
    ]


def k_means_work(study: Study, k: int, d: int) -> int:
    return len(study.whole().kept) * k * d


def pfa_is_quick(study: Study, k: int, d: int) -> bool:
    """It clusters loadings, so the number of samples does not matter to it."""
    return k_means_work(study, k, d) <= QUICK_K_MEANS


def score(study: Study, settings: Settings, ranks: Sequence[int] | None = None) -> Scores:
    """`ranks` gives each fold its own d, in place of that in `settings`."""
    results, accuracies, covered = [], [], []
    for fold, in_fold in _by_fold(study, settings, ranks).items():
        results.append(evaluate_fold(study, in_fold, fold))
        picks, prepared = results[-1].picks, study.outer(fold, settings.keep).train
        accuracies.append(accuracy(study, tuple(picks.tolist()), fold))
        total = prepared.covariance.variances.sum() or 1
        covered.append(explained(prepared.covariance, prepared.positions(picks)).sum() / total)
    return Scores(
        [result.picks for result in results],
        [result.d for result in results],
        np.array([result.nre for result in results]),
        accuracies,
        np.array(covered),
        np.array([result.seconds for result in results]),
    )


def enter(study: Study, settings: Settings, has_groups: bool) -> Entry:
    named = balanced_accuracy(study, settings) if has_groups else None
    return Entry(score(study, settings), predicted(study, settings), named)


def ablations(study: Study, settings: Settings) -> dict[str, Gap]:
    """How much each ingredient changes the error; negative where it helps."""
    ours = held_out_errors(study, replace(settings, method="vpos"))
    return {
        ingredient: gap(ours, held_out_errors(study, replace(settings, method=method)))
        for ingredient, method in ABLATIONS.items()
    }


def shared_picks(scores: Mapping[str, Scores]) -> Floats:
    """How many picks each two methods have in common, averaged over folds."""

    def common(first: Scores, second: Scores) -> float:
        pairs = zip(first.picks, second.picks, strict=True)
        return float(np.mean([len(np.intersect1d(a, b)) for a, b in pairs]))

    return np.array([[common(a, b) for b in scores.values()] for a in scores.values()])


def sizes(study: Study, k: int, rank: int) -> list[int]:
    """The values of k to plot: about ten, up to twice the current one."""
    largest = min(max(2 * k, 10), rank, most_k(study))
    step = ceil(largest / 12)
    return sorted({1, k, *range(step, largest + 1, step), largest})


def error_at(study: Study, settings: Settings, k: int) -> float:
    """The mean held-out error at another k. A fixed d is raised where it has to be."""
    d = None if settings.d is None else max(settings.d, k)
    return float(held_out_errors(study, replace(settings, k=k, d=d)).mean())


def validation_curve(study: Study, settings: Settings) -> dict[int, float]:
    """VPOS's validation error at each candidate for d, and at a dozen more to show the shape."""
    last = min(rank_limit(study) - 1, max(4 * settings.k, 30), study.depth or study.n_features)
    more = np.linspace(settings.k, last, 12).round().astype(int).tolist() * (last >= settings.k)
    ranks = tuple(sorted({*choose_d(study, settings).candidates, *more}))
    return dict(zip(ranks, validation_errors(study, settings, ranks), strict=True)) if ranks else {}


def smallest_k(
    study: Study, settings: Settings, curve: Mapping[int, float], target: float
) -> int | None:
    """The first k on `curve` that reaches the target, narrowed down by bisection."""
    high = min((k for k, error in curve.items() if error <= target), default=None)
    if high is None:
        return None
    low = max((k for k in curve if k < high), default=0)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if error_at(study, settings, middle) <= target else (middle, high)
    return high


def _by_fold(study: Study, settings: Settings, ranks: Sequence[int] | None) -> dict[int, Settings]:
    folds = fold_numbers(study)
    if ranks is None:
        return dict.fromkeys(folds, settings)
    if len(ranks) != len(folds):
        raise DataError(
            f"This data is split into {len(folds)} folds, so give {len(folds)} ranks, "
            f"not {len(ranks)}."
        )
    return {fold: replace(settings, d=d) for fold, d in zip(folds, ranks, strict=True)}
