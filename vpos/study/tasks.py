"""Running a method on some rows: the one place where settings become what a selector is handed."""

from dataclasses import replace

import numpy as np

from vpos.core.arrays import Indices, Mask
from vpos.core.covariance import Covariance
from vpos.core.residual import Residual
from vpos.methods.interface import Task
from vpos.methods.table import method_named
from vpos.settings import Settings
from vpos.study.expression_limits import peaks, within_limits
from vpos.study.grouping import Grouping
from vpos.study.rare_markers import rare_markers
from vpos.study.streamed import StreamedStudy
from vpos.study.study import Prepared, Samples, cached


def kept_for(samples: Samples, settings: Settings) -> tuple[int, ...]:
    """The columns that these settings keep among these rows, although a filter drops them."""
    return samples.beyond_filters(settings.keep + rescued_for(samples, settings))


def rescued_for(samples: Samples, settings: Settings) -> tuple[int, ...]:
    """Markers of rare groups that the variance filter drops. Only for a method that sees labels."""
    if not method_named(settings.method).uses_labels:
        return ()
    if isinstance(samples.study, StreamedStudy):
        return samples.study.rescued
    return _rescued(samples, samples.study.grouping(settings))


@cached
def _rescued(samples: Samples, grouping: Grouping) -> tuple[int, ...]:
    return rare_markers(samples.study.X, samples.rows, samples.prepared().learnt, grouping.design)


def beyond_base(prepared: Prepared, base: tuple[int, ...]) -> Covariance:
    """The covariance of what the base leaves of each feature."""
    plain = prepared.covariance
    if not base:
        return plain
    return plain.shared.get(("base", base), lambda: Residual(plain, prepared.positions(base)))


def covariance_for(samples: Samples, settings: Settings) -> Covariance:
    """What the method works on. One that uses labels deals with the base itself."""
    base = () if method_named(settings.method).uses_labels else settings.base
    return beyond_base(samples.prepared(kept_for(samples, settings)), base)


def candidates(samples: Samples, settings: Settings) -> Mask:
    """Which of the prepared features the method may add to the base and the pins."""
    prepared = samples.prepared(kept_for(samples, settings))
    taken = settings.base + settings.include + settings.exclude
    allowed = covariance_for(samples, settings).scaling.varying & ~np.isin(prepared.kept, taken)
    if settings.only is not None:
        allowed &= np.isin(prepared.kept, settings.only)
    if settings.has_limits:
        levels = peaks(prepared, samples.study.grouping_or_none(settings))
        allowed &= within_limits(settings, levels)
    return allowed


def run(samples: Samples, settings: Settings, d: int = 0, tuning: float = 0) -> Indices:
    """The method's picks on these rows, as columns. Labels reach it only if its row says so."""
    method, prepared = method_named(settings.method), samples.prepared(kept_for(samples, settings))
    pins, base = (
        tuple(prepared.positions(own).tolist()) for own in (settings.include, settings.base)
    )
    task = Task(settings, d, pins, candidates(samples, settings), tuning, base=base)
    if method.uses_labels:
        task = replace(task, contrast=prepared.contrast(samples.study.grouping(settings)))
    if base and not task.allowed.any():
        return np.array(settings.include, np.intp)
    return prepared.kept[method.select(covariance_for(samples, settings), task)]
