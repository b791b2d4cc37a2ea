"""A selection on some rows, tuned on those rows alone: all of a table's, or a fold's."""

from dataclasses import dataclass, replace
from time import perf_counter

import numpy as np

from vpos.core.arrays import Floats, Indices
from vpos.core.covariance import Covariance
from vpos.core.deflation import deflate
from vpos.core.separation import Separation
from vpos.errors import DataError
from vpos.evaluation.tuning import choose_d, choose_tuning
from vpos.methods.table import method_named
from vpos.settings import Settings
from vpos.study.study import Prepared, Samples, Study, cached
from vpos.study.tasks import candidates, covariance_for, kept_for, run


@dataclass(frozen=True, eq=False)
class Selection:
    samples: Samples
    settings: Settings
    picks: Indices  # columns of the table, in the order picked
    d: int | None = None  # the rank used; None for a method that uses no PCA, or a fixed list
    seconds: float = 0.0  # without preparation, tuning and the PCA

    @property
    def prepared(self) -> Prepared:
        return self.samples.prepared(kept_for(self.samples, self.settings))

    @property
    def covariance(self) -> Covariance:
        """The one that the method worked on."""
        return covariance_for(self.samples, self.settings)

    @property
    def residuals(self) -> Floats:
        """Each pick's squared loading norm after those before it; empty without d."""
        if self.d is None:
            return np.empty(0)
        loadings = self.covariance.estimate(self.d).loadings
        return deflate(
            loadings, len(self.picks), self.prepared.positions(self.picks).tolist()
        ).residuals

    @property
    def idle(self) -> tuple[int, ...]:
        """The pins that add nothing to those before them."""
        pins, prepared = self.settings.include, self.prepared
        if not pins or self.settings.fixed:
            return ()
        if self.settings.method != "markers":
            return tuple(j for j, left in zip(pins, self.residuals, strict=False) if left == 0)
        contrast = prepared.contrast(self.samples.study.grouping(self.settings))
        state = Separation(contrast, 0, prepared.positions(self.settings.base))
        return tuple(prepared.kept[state.extend(prepared.positions(pins)).idle].tolist())


def select(study: Study, settings: Settings) -> Selection:
    """On all the rows: what the estimators, the commands and the pages return."""
    study.whole(kept_for(study.all, settings))
    if settings.include or settings.fixed or candidates(study.all, settings).any():
        if len((found := select_from(study.all, settings)).picks):
            return found
    elif not settings.base or candidates(study.all, replace(settings, base=())).sum() == 0:
        raise DataError(
            "No feature is left to pick: each is excluded, filtered out or has the same value in "
            "every sample. Exclude fewer."
        )
    raise DataError(
        f"Nothing is left to add: in these {study.n_samples:,} samples, the base of "
        f"{len(settings.base):,} accounts for all the variation of every candidate. Use a smaller "
        "base, more samples or more candidates."
    )


@cached
def select_from(samples: Samples, settings: Settings) -> Selection:
    if settings.fixed:
        return Selection(samples, settings, np.array(settings.fixed, np.intp))
    rank = None
    if method_named(settings.method).uses_d:
        covariance = covariance_for(samples, settings)
        # A fold's scores need the exact components in any case.
        decompose = covariance.estimate if samples.rows is None else covariance.spectrum
        rank = len(decompose(settings.d or choose_d(samples, settings).d))
    tuning, start = choose_tuning(samples, settings), perf_counter()
    picks = run(samples, settings, rank or 0, tuning)
    return Selection(samples, settings, picks, rank, perf_counter() - start)
