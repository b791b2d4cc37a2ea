"""A study of a table that is never in memory at once. Only its moments are."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from vpos.cache import Cache
from vpos.core.arrays import Indices, Matrix
from vpos.core.contrast import Contrast
from vpos.core.covariance import from_moments
from vpos.core.group_moments import GroupMoments
from vpos.data.numeric import usable
from vpos.data.preparation import Steps
from vpos.errors import DataError
from vpos.methods.table import METHODS
from vpos.reading.blocks import Stored
from vpos.study.grouping import Grouping
from vpos.study.passes import Partitions, Runner
from vpos.study.settings import Settings
from vpos.study.splits import inner_split
from vpos.study.study import Prepared, Split, Study
from vpos.study.summarising import Plan, Summary, summarise

MOST_FEATURES = 10_000  # their moments take 800 MB
FEWEST_TO_SPLIT = 4
NEED_ROWS = ("laplacian", "mcfs", "wilcoxon")


class StreamedStudy(Study):
    """Selects as a `Study` does, with the same validation split. It has no rows to offer."""

    def __init__(
        self,
        parts: Partitions,
        steps: Steps,
        settings: Settings,
        sample: Matrix | None = None,
        seed: object = 42,
    ) -> None:
        """Reads all that `settings` will need. A `sample` of the rows saves passes and memory."""
        check_streamable(parts.n_features, steps, settings)
        super().__init__(np.broadcast_to(0.0, parts.shape), steps, seed=seed, missing=False)
        n, method = self.n_samples, METHODS[settings.method]
        self._grouping = settings.grouping if method.uses_labels or settings.limits else None
        tunes = method.uses_d and settings.d is None and n >= FEWEST_TO_SPLIT
        split = inner_split(np.arange(n), None, seed) if tunes else None
        plan = Plan(steps, settings.keep, self._grouping.design if self._grouping else None, split)
        self._summaries = summarise(parts, plan, sample)
        self._made = Cache(4)

    def inner(self, fold: int, keep: Sequence[int] = ()) -> Split:
        assert fold == 0, "a streamed table has no folds"
        summary = self._summaries[1]
        prepared = self._part_of(summary, keep)
        moments = summary.held_out.only(np.searchsorted(summary.columns, prepared.kept))
        scaling = prepared.covariance.scaling
        return Split(prepared, from_moments(moments, scale=self.steps.scale, training=scaling))

    def _part(self, key: Hashable, rows: Indices | None, keep: Sequence[int]) -> Prepared:
        assert rows is None, "a streamed table has no folds"
        return self._part_of(self._summaries[0], keep)

    def _part_of(self, summary: Summary, keep: Sequence[int]) -> Prepared:
        kept = np.union1d(summary.learnt.kept, keep).astype(np.intp)
        assert np.isin(kept, summary.columns).all(), "the settings name all that is to be kept"
        return self._made.get((summary, kept.tobytes()), partial(self._new_part, summary, kept))

    def _new_part(self, summary: Summary, kept: Indices) -> Prepared:
        features = np.searchsorted(summary.columns, kept)
        covariance = from_moments(summary.plain.only(features), scale=self.steps.scale)

        def contrast(grouping: Grouping | None) -> Contrast:
            assert grouping == self._grouping, "only the settings' groups were summed"
            moments: GroupMoments = summary.moments
            return self.results.get(covariance, partial(moments.contrast, features, covariance))

        return Prepared(replace(summary.learnt, kept=kept), covariance, contrast)


def most_kept(n_features: int, steps: Steps, settings: Settings) -> int:
    return min(n_features, (steps.top or n_features) + len(settings.keep))


def check_streamable(n_features: int, steps: Steps, settings: Settings) -> None:
    if settings.method in NEED_ROWS:
        raise DataError(
            f"{METHODS[settings.method].title} needs the whole table in memory, so it cannot read "
            "a file block by block. Use another method, such as markers or vpos."
        )
    kept = most_kept(n_features, steps, settings)
    if kept > MOST_FEATURES + len(settings.include):
        raise DataError(
            f"Reading block by block holds features × features in memory, so it takes at most "
            f"{MOST_FEATURES:,} features, not {kept:,}. Keep the most variable, with --top."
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
