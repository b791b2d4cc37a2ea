"""Several methods under the paper's protocol: scores by fold, ablations, and error against k."""

from collections.abc import Mapping
from dataclasses import replace
from math import ceil
from time import perf_counter

import numpy as np
import pandas as pd

from vpos.core.arrays import Floats
from vpos.core.elimination import explained
from vpos.errors import DataError
from vpos.evaluation.protocol import (
    folds_for,
    held_out_error,
    held_out_errors,
    most_k,
    plain_accuracy,
)
from vpos.evaluation.selection import select_from
from vpos.evaluation.significance import Gap, gap
from vpos.evaluation.tuning import choose_d, rank_limit, validation_errors
from vpos.methods.table import METHODS
from vpos.settings import Settings
from vpos.study.study import Samples, Study, cached

LARGE_VALUES = 2e6
QUICK_K_MEANS = 7e7  # features x k x d; PBMC at the end of both sliders, a few seconds
# Each ingredient of VPOS, and the method that lacks only that.
ABLATIONS = {"Deflation": "pca", "Weighting": "cssp_v", "Truncation": "cssp_x"}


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


@cached
def cross_validate(
    study: Study, settings: Settings, ranks: tuple[int, ...] | None = None
) -> pd.DataFrame:
    """One row a fold. `ranks` gives each its own d, in place of that in `settings`.

    The accuracy is the paper's, and the variance covered is that of the fold's training rows.
    """
    splits, rows = folds_for(study, settings), []
    if ranks and len(ranks) != len(splits):
        raise DataError(
            f"This data is split into {len(splits)} folds, so give {len(splits)} ranks, "
            f"not {len(ranks)}."
        )
    for split, d in zip(splits, ranks or [settings.d] * len(splits), strict=True):
        found = select_from(split.train, own := replace(settings, d=d))
        covariance = found.prepared.covariance
        covered = explained(covariance, found.prepared.positions(found.picks)).sum()
        rows.append(
            {
                "picks": found.picks,
                "d": found.d,
                "nre": held_out_error(split, own),
                "accuracy": plain_accuracy(split, tuple(found.picks.tolist())),
                "variance_covered": covered / (covariance.variances.sum() or 1),
                "seconds": found.seconds,
            }
        )
    table = pd.DataFrame(rows).astype({"d": "Int64"})
    if METHODS[settings.method].uses_d:
        table["seconds"] += _pca_seconds(splits[0].train, int(table["d"].max()))
    return table


@cached
def _pca_seconds(train: Samples, d: int) -> float:
    """Methods share a fold's PCA, so it is timed once, apart from them."""
    covariance, start = train.study.prepare(train.rows).covariance, perf_counter()
    covariance.spectrum(d)
    return perf_counter() - start


def ablations(study: Study, settings: Settings) -> dict[str, Gap]:
    """How much each ingredient changes the error; negative where it helps."""
    ours = held_out_errors(study, replace(settings, method="vpos"))
    return {
        ingredient: gap(ours, held_out_errors(study, replace(settings, method=method)))
        for ingredient, method in ABLATIONS.items()
    }


def shared_picks(scores: Mapping[str, pd.DataFrame]) -> Floats:
    """How many picks each two methods have in common, averaged over folds."""

    def common(first: pd.DataFrame, second: pd.DataFrame) -> float:
        pairs = zip(first.picks, second.picks, strict=True)
        return float(np.mean([len(np.intersect1d(a, b)) for a, b in pairs]))

    return np.array([[common(a, b) for b in scores.values()] for a in scores.values()])


def sizes(study: Study, settings: Settings, rank: int) -> list[int]:
    """The values of k to plot: about ten, up to twice the current one."""
    k = settings.k
    largest = min(max(2 * k, 10), rank, most_k(study, settings.hold_out))
    step = ceil(largest / 12)
    return sorted({1, k, *range(step, largest + 1, step), largest})


def error_at(study: Study, settings: Settings, k: int) -> float:
    """The mean held-out error at another k. A fixed d is raised where it has to be."""
    return float(held_out_errors(study, settings.sized(k, settings.d)).mean())


def validation_curve(study: Study, settings: Settings) -> dict[int, float]:
    """VPOS's validation error at each candidate for d, and at a dozen more to show the shape."""
    limit = rank_limit(study.all, settings.hold_out)
    last = min(limit - 1, max(4 * settings.k, 30), study.depth or study.n_features)
    more = np.linspace(settings.k, last, 12 if last >= settings.k else 0).round().astype(int)
    if not (ranks := tuple(sorted({*choose_d(study.all, settings).candidates, *more.tolist()}))):
        return {}
    return dict(zip(ranks, validation_errors(study.all, settings, ranks), strict=True))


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
