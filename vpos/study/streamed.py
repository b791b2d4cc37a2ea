"""A study of a table that is never in memory at once. Only its moments are."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from vpos.core.arrays import Indices, Matrix
from vpos.core.contrast import Contrast
from vpos.core.covariance import Covariance, from_moments
from vpos.core.group_moments import GroupMoments
from vpos.data.dataset import Dataset
from vpos.data.numeric import usable
from vpos.data.preparation import Steps
from vpos.errors import DataError
from vpos.methods.table import METHODS
from vpos.reading.blocks import Stored
from vpos.settings import Settings
from vpos.study.grouping import Grouping
from vpos.study.passes import Partitions, Runner
from vpos.study.study import Prepared, Samples, Split, Study
from vpos.study.summarising import Plan, Summary, summarise

MOST_FEATURES = 10_000  # their moments take 800 MB
FEWEST_TO_SPLIT = 4
NEED_ROWS = ("laplacian", "mcfs", "wilcoxon")


class StreamedStudy(Study):
    """Selects as a `Study` does, with the same validation split. Its X is read in passes."""

    def __init__(
        self,
        parts: Partitions,
        steps: Steps,
        settings: Settings,
        sample: Matrix | None = None,
        *,
        data: Dataset | None = None,
        seed: object = 42,
    ) -> None:
        """Reads all that `settings` will need. A `sample` of the rows saves passes and memory."""
        check_streamable(parts.n_features, steps, settings)
        super().__init__(parts, steps, data=data, seed=seed, missing=False)
        method, groups, split = METHODS[settings.method], None, None
        if method.uses_labels:
            groups = self.grouping(settings)
        elif settings.has_limits:
            groups = self.grouping_or_none(settings)
        if method.uses_d and settings.d is None and self.n_samples >= FEWEST_TO_SPLIT:
            pair = self.validation(self.all, settings.hold_out)
            split = pair.train.indices, pair.test.indices
        plan = Plan(
            steps, settings.keep, groups.design if groups else None, split, method.uses_labels
        )
        self._summed, self._summaries = groups, summarise(parts, plan, sample)
        self.rescued = self._summaries[0].rescued

    def prepared(self, samples: Samples, keep: Sequence[int]) -> Prepared:
        """Of all the rows, or else of those that the validation split fits on."""
        summary = self._summaries[samples is not self.all]
        kept = np.union1d(summary.learnt.kept, keep).astype(np.intp)
        assert np.isin(kept, summary.columns).all(), "the settings name all that is to be kept"
        return self._prepared.get((summary, kept.tobytes()), partial(self._cut, summary, kept))

    def held_out(self, split: Split, keep: Sequence[int]) -> Covariance:
        summary, prepared = self._summaries[1], split.train.prepared(keep)
        moments = summary.held_out.only(np.searchsorted(summary.columns, prepared.kept))
        return from_moments(moments, scale=self.steps.scale, training=prepared.covariance.scaling)

    def _cut(self, summary: Summary, kept: Indices) -> Prepared:
        features = np.searchsorted(summary.columns, kept)
        covariance = from_moments(summary.plain.only(features), scale=self.steps.scale)

        def contrast(grouping: Grouping) -> Contrast:
            assert grouping == self._summed, "only the settings' groups were summed"
            moments: GroupMoments = summary.moments
            return self.results.get(covariance, partial(moments.contrast, features, covariance))

        return Prepared(replace(summary.learnt, kept=kept), covariance, contrast)


def most_kept(n_features: int, steps: Steps, settings: Settings) -> int:
    return min(n_features, (steps.top or n_features) + len(set(settings.keep)))


def check_streamable(n_features: int, steps: Steps, settings: Settings) -> None:
    if settings.method in NEED_ROWS:
        raise DataError(
            f"{METHODS[settings.method].title} needs the whole table in memory, so it cannot read "
            "a file block by block. Use another method, such as markers or vpos."
        )
    if steps.changes:
        raise DataError(
            "Changes from row to row cannot be taken while a file is read block by block. "
            "Add --no-changes, or save the changes in the file."
        )
    kept = most_kept(n_features, steps, settings)
    if kept > MOST_FEATURES + len(settings.include):
        lists = " A base and a list count too." if settings.base or settings.only else ""
        raise DataError(
            f"Reading block by block holds features × features in memory, so it takes at most "
            f"{MOST_FEATURES:,} features, not {kept:,}. Keep the most variable, with --top.{lists}"
        )


def parts_of(stored: Stored, runner: Runner) -> Partitions:
    sources = [partial(_read, stored, i) for i in range(len(stored.bounds) - 1)]
    return Partitions(sources, stored.bounds, stored.shape[1], runner)


def _read(stored: Stored, partition: int) -> Iterator[Matrix]:
    try:
        for block in stored.blocks(partition):
            yield usable(block)[0]
    except (OSError, ValueError) as problem:
        raise DataError(
            f"{stored.path} could not be read from row {stored.bounds[partition] + 1:,} "
            f"({problem}). Check that it is whole, and that every worker sees it at that path."
        ) from None
