"""Whether a panel does its job on unseen samples, and how that depends on its size."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from vpos.data.dataset import Dataset
from vpos.data.naming import plural
from vpos.evaluation import findings
from vpos.evaluation.protocol import fold_numbers, most_k, obstacle_to, select_in_fold
from vpos.evaluation.scores import LADDER, POINT, Score, accuracy, predicted
from vpos.panel.panel import Panel
from vpos.study.settings import fixed_list
from vpos.study.study import Study, is_cached

RANKINGS = {"anova": "the ANOVA ranking", "wilcoxon": "each group's top Wilcoxon markers"}
HORIZONS = (50, 100, 200)  # few, so that the curve stays as it is while k moves along it
SIZES = (*range(1, 31), *range(35, 61, 5), 70, 80, 90, *range(100, 501, 25))


@dataclass(frozen=True, eq=False)
class Judgement:
    score: Score
    finding: str
    bounds: str  # the floor and the ceiling
    warnings: list[str]  # what changes the meaning of the figure


def obstacle(study: Study, panel: Panel) -> str | None:
    """Why the panel cannot be judged, if it cannot."""
    return obstacle_to(study, panel.scored_as)


def is_judged(study: Study, panel: Panel) -> bool:
    score = accuracy if panel.for_groups else predicted
    return not panel.held and is_cached(score, study, panel.scored_as)


def judge(data: Dataset, study: Study, panel: Panel) -> Judgement:
    """By the score of the panel's goal."""
    settings, k = panel.scored_as, len(panel.picks)
    if panel.for_groups:
        score = accuracy(study, settings)
        finding, bounds = findings.accuracy_sentences(data, k, score)
    else:
        score = predicted(study, settings)
        finding, bounds = findings.predicted_sentences(data, k, score)
    bias = _held_caveat(data, study, panel) or findings.bias_caveat(data, settings)
    warnings = [findings.against_random(data, score), bias]
    return Judgement(score, finding, bounds, [text for text in warnings if text])


def _held_caveat(data: Dataset, study: Study, panel: Panel) -> str | None:
    """A held panel has a fair figure and a flattering one. This gives the one that is not shown."""
    k, samples = len(panel.picks), plural(data.sample_noun)
    if not panel.held or len(panel.settings.include) >= k or obstacle_to(study, panel.afresh(k)):
        return None
    other = panel.afresh(k) if panel.is_fixed else fixed_list(panel.picks, panel.settings.grouping)
    figure = findings.percent((accuracy if panel.for_groups else predicted)(study, other).value)
    if panel.is_fixed:
        return (
            f"This list is the same in every fold. If it was chosen from these {samples}, that is "
            f"optimistic: a panel picked afresh in each fold reaches {figure}."
        )
    return (
        f"The figure is for panels picked afresh around your pins, in each fold. This very list "
        f"scores {figure}, but on {samples} that helped to choose it."
    )


def against_rankings(data: Dataset, study: Study, panel: Panel) -> str:
    """Each method picks afresh in every fold, so that a held panel has no advantage."""
    settings = replace(panel.settings, k=len(panel.picks))
    ours, *theirs = (accuracy(study, replace(settings, method=m)) for m in ("markers", *RANKINGS))
    figures = [
        f"{title} {findings.percent(s.value)}"
        for title, s in zip(RANKINGS.values(), theirs, strict=True)
    ]
    ahead = " Here a ranking does better." * any(s.value > ours.value + POINT for s in theirs)
    return (
        f"Accuracy on unseen {plural(data.sample_noun)}: Markers {findings.percent(ours.value)}, "
        f"{', '.join(figures)}.{ahead}"
    )


def size_curve(
    study: Study, panel: Panel, most: int, progress: Callable[[float], object] = lambda share: None
) -> Score:
    """The score that each size up to `most` would have, with the panel's pins and bans."""
    settings, k = panel.settings, len(panel.picks)
    offered = int(settings.task(panel.prepared, 0).allowed.sum()) + len(settings.include)
    least = max(1, len(settings.include))
    horizon = next((size for size in HORIZONS if k <= 0.8 * size), most)
    top = min(horizon, most, offered, most if panel.for_groups else most_k(study))
    top = max(top, least)
    if panel.for_groups:
        settings = panel.afresh(top)
        for fold in fold_numbers(study):
            select_in_fold(study, settings, fold)
            progress(fold / len(study.folds) / 2)
        return accuracy(study, settings, _between(least, SIZES, top))
    sizes, scores = _between(least, (*LADDER, k), top), []
    for size in sizes:
        scores.append(predicted(study, panel.afresh(size)))
        progress(sum(sizes[: len(scores)]) / sum(sizes))
    return Score(
        sizes,
        np.array([score.value for score in scores]),
        np.hstack([score.random_curves for score in scores]),
        np.array([score.ceiling for score in scores]),
        scores[-1].folds,
        scores[-1].random_folds,
    )


def _between(least: int, sizes: tuple[int, ...], most: int) -> tuple[int, ...]:
    """A size just short of the largest would only crowd it."""
    return tuple(sorted({least, *(m for m in sizes if least < m < 0.95 * most), most}))
