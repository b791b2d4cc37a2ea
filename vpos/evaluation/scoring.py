"""The two scores, the share predicted and the accuracy, on any pairs of training and test rows.

Preparation and selection are repeated on each pair's training rows. A size m is the base with
the first m picks.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from vpos.core.arrays import Floats, Indices
from vpos.core.group_sums import UNLABELLED
from vpos.core.reconstruction import pca_errors
from vpos.core.ridge import row_squares, shares_predicted
from vpos.data.units import groups_in_one_unit
from vpos.errors import DataError
from vpos.evaluation.classifiers import Classifier, classifier_on
from vpos.evaluation.protocol import folds_for, in_each
from vpos.evaluation.score import Calls, Score
from vpos.evaluation.selection import select_from
from vpos.methods.table import METHODS
from vpos.settings import TIME, Settings
from vpos.study.grouping import Grouping
from vpos.study.study import Samples, Split, Study, cached
from vpos.study.tasks import kept_for

RANDOM_PANELS = 10
# Random panels are scored at these sizes and at the largest asked for, and joined by lines.
LADDER = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512)

Sizes: TypeAlias = tuple[int, ...]
Columns: TypeAlias = tuple[int, ...]
Scorer: TypeAlias = Callable[..., Score]  # `predicted` or `accuracy`


@cached
def predicted(study: Study, settings: Settings, sizes: Sizes = ()) -> Score:
    """By cross-validation; at size k unless `sizes` are given."""
    return predicted_on(folds_for(study, settings), settings, sizes or (settings.k,))


@cached
def accuracy(study: Study, settings: Settings, sizes: Sizes = ()) -> Score:
    """By cross-validation; at size k unless `sizes` are given."""
    splits = fair_folds(study, settings)
    return accuracy_on(splits, settings, sizes or (settings.k,), _blocks(study, settings.hold_out))


def of_base(scorer: Scorer, study: Study, settings: Settings) -> Score | None:
    """The score at size 0, where there is a base."""
    return scorer(study, settings.base_alone(), (0,)) if settings.base else None


def size_curve(
    scorer: Scorer,
    study: Study,
    settings: Settings,
    sizes: Sequence[int],
    progress: Callable[[float], object] = lambda share: None,
) -> Score:
    """The score that each size would have.

    The first picks of most methods are their smaller panels. One that uses d picks afresh at each
    step of the LADDER and at k, and a size between two steps is the first picks of the larger.
    """
    top, least = sizes[-1], len(settings.include)
    if settings.fixed:
        return scorer(study, settings, tuple(sizes))
    steps = [top]
    if METHODS[settings.method].uses_d:
        steps = sorted(
            {top, *(m for m in (least, *LADDER, settings.k) if max(least, 1) <= m < top)}
        )
    parts: list[Score] = []
    for below, step in reversed(list(zip([-1, *steps], steps, strict=False))):
        if own := tuple(m for m in sizes if below < m <= step):
            sized = settings.sized(step, settings.d)
            parts.insert(0, scorer(study, sized) if own == (step,) else scorer(study, sized, own))
        progress(1 - sum(m for m in steps if m < step) / sum(steps))
    return Score.joined(parts)


def predicted_on(splits: Sequence[Split], settings: Settings, sizes: Sizes) -> Score:
    """The share of the test rows' variance that the panel predicts."""

    def scored(split: Split) -> tuple[Floats, Floats, Floats]:
        picks, keep = _picks(split, settings, sizes), kept_for(split.train, settings)
        ceilings = np.append(0, _ceilings(split, keep, len(settings.base) + sizes[-1]))
        return (
            _shares(split, keep, settings.base, picks, sizes),
            _random_shares(split, keep, settings.base, _rungs(sizes)),
            ceilings[len(settings.base) + np.array(sizes)],
        )

    ours, random, ceiling = map(np.array, zip(*in_each(splits, scored), strict=True))
    return Score(
        sizes,
        ours.mean(axis=0),
        _between_rungs(random.mean(axis=0), sizes),
        ceiling.mean(axis=0),
        ours[:, -1],
        random[:, :, -1].mean(axis=1),
    )


def accuracy_on(
    splits: Sequence[Split], settings: Settings, sizes: Sizes, units: Indices | None = None
) -> Score:
    """The mean of the groups' recall in the test rows. `units` are those of the test table."""
    grouping = splits[0].train.study.grouping(settings)
    each = {split: classifier_on(split, grouping, settings.classifier) for split in splits}

    def scored(split: Split) -> tuple[Indices, Indices, Indices, Indices, Indices]:
        own, base = each[split], settings.base
        picks, keep = _picks(split, settings, sizes), kept_for(split.train, settings)
        (named,) = _named(own, keep, base, [picks], sizes)
        lasting = kept_for(split.train, settings.base_alone())  # whatever is pinned or listed
        random = _random_hits(split, grouping, settings.classifier, lasting, base, _rungs(sizes))
        with_all = _all_hits(split, grouping, settings.classifier, lasting)
        counts = np.bincount(own.truth, minlength=len(grouping.names))
        return named[-1], _hits(own, named), random, with_all, counts

    tested = [split for split in splits if len(each[split].truth)]
    named, *tallies = zip(*in_each(tested, scored), strict=True)
    ours, random, with_all, counts = map(np.array, tallies)
    total, rows = counts.sum(axis=0), np.concatenate([each[s].tested.indices for s in tested])
    by_split = np.full((2, len(splits)), np.nan)
    by_split[:, [split in tested for split in splits]] = (
        _mean_recall(ours[:, -1], counts),
        _mean_recall(random[:, :, -1].mean(axis=1), counts),
    )
    truth = np.concatenate([each[split].truth for split in tested])
    return Score(
        sizes,
        _mean_recall(ours.sum(axis=0), total),
        _between_rungs(_mean_recall(random.sum(axis=0), total), sizes),
        _mean_recall(with_all.sum(axis=0), total).repeat(len(sizes)),
        by_split[0],
        by_split[1],
        Calls(truth, np.concatenate(named), len(total), None if units is None else units[rows]),
    )


def fair_folds(study: Study, settings: Settings) -> list[Split]:
    """Raises a DataError where no group, or only one, can be both learnt and tested."""
    splits, grouping = folds_for(study, settings), study.grouping(settings)
    if len(grouping.present) - len(groups_never_learnt(study, settings)) < 2:
        unit = "stretch of time" if settings.hold_out == TIME else f"“{settings.hold_out}”"
        raise DataError(
            f"No fair score exists: fewer than two groups occur in more than one {unit}, so a "
            f"difference between groups cannot be told from one between those. More of them are "
            "needed. Holding out none gives a figure, but only for these very ones."
        )
    if settings.classifier == "linear":
        for split in splits:
            if len(np.setdiff1d(grouping.design.groups[split.train.indices], UNLABELLED)) < 2:
                raise DataError(
                    "Once some samples are held out, only one group is left to learn from. "
                    "Label more samples of the other groups."
                )
    return splits


def groups_never_learnt(study: Study, settings: Settings) -> Indices:
    """Those that occur in one unit only, so that they are never in training when tested."""
    if (blocks := _blocks(study, settings.hold_out)) is None:
        return np.empty(0, np.intp)
    return groups_in_one_unit(study.grouping(settings).design.groups, blocks)


def _blocks(study: Study, hold_out: str | None) -> Indices | None:
    """Each row's unit or, in time, its stretch."""
    if hold_out != TIME:
        return study.units(hold_out)
    sizes = [len(split.test) for split in study.folds(hold_out)]
    return np.arange(len(sizes)).repeat(sizes)


def _picks(split: Split, settings: Settings, sizes: Sizes) -> Indices:
    return select_from(split.train, settings).picks if sizes[-1] else np.empty(0, np.intp)


def _shares(split: Split, keep: Columns, base: Columns, picks: Indices, sizes: Sizes) -> Floats:
    train = split.train.prepared(keep)
    positions, lengths = train.positions([*base, *picks]), [len(base) + m for m in sizes]
    test, squares = split.held_out(keep), _row_squares(split.train, keep)
    return shares_predicted(train.covariance, test, positions, lengths, squares, len(base))


def _named(
    classifier: Classifier, keep: Columns, base: Columns, panels: Sequence[Indices], sizes: Sizes
) -> list[Indices]:
    train = classifier.split.train.prepared(keep)
    positions = [train.positions(picks) for picks in panels]
    return list(classifier.named(train, train.positions(base), positions, sizes))


def _hits(classifier: Classifier, named: Indices) -> Indices:
    """For each row of `named`, how many of each group are named rightly."""
    truth, count = classifier.truth, len(classifier.grouping.names)
    return np.array([np.bincount(truth[own == truth], minlength=count) for own in named])


def _mean_recall(hits: Floats, counts: Indices) -> Floats:
    return (hits / np.maximum(counts, 1)).sum(axis=-1) / (counts > 0).sum(axis=-1)


@cached
def _row_squares(train: Samples, keep: Columns) -> Floats:
    return row_squares(train.prepared(keep).covariance)


@cached
def _ceilings(split: Split, keep: Columns, most: int) -> Floats:
    return 1 - pca_errors(split.train.prepared(keep).covariance, split.held_out(keep), most)


@cached
def _random_shares(split: Split, keep: Columns, base: Columns, sizes: Sizes) -> Floats:
    panels = _random_panels(split.train, keep, base, sizes[-1])
    return np.array([_shares(split, keep, base, picks, sizes) for picks in panels])


@cached
def _all_hits(split: Split, groups: Grouping, name: str, keep: Columns) -> Indices:
    own = classifier_on(split, groups, name)
    return _hits(own, own.named_with_all(split.train.prepared(keep))[None])


@cached
def _random_hits(
    split: Split, groups: Grouping, name: str, keep: Columns, base: Columns, sizes: Sizes
) -> Indices:
    """Panels x sizes x groups."""
    own, panels = (
        classifier_on(split, groups, name),
        _random_panels(split.train, (), base, sizes[-1]),
    )
    return np.array([_hits(own, named) for named in _named(own, keep, base, panels, sizes)])


def _random_panels(train: Samples, keep: Columns, base: Columns, size: int) -> list[Indices]:
    """Among the features that vary. A larger panel begins with the smaller one."""
    rng, prepared = np.random.default_rng([42, train.seed]), train.prepared(keep)
    varying = prepared.covariance.scaling.varying
    columns = np.setdiff1d(
        prepared.kept[varying if varying.any() else ~varying], np.array(base, np.intp)
    )
    return [rng.permutation(columns)[:size] for _ in range(RANDOM_PANELS)]


def _rungs(sizes: Sizes) -> Sizes:
    return tuple(sorted({sizes[0], *(m for m in LADDER if sizes[0] < m < sizes[-1]), sizes[-1]}))


def _between_rungs(curves: Floats, sizes: Sizes) -> Floats:
    return np.array([np.interp(sizes, _rungs(sizes), curve) for curve in curves])
