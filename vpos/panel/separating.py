"""What a panel's members, and other features, are worth in telling the groups apart.

All of it is measured on the samples that the panel was chosen from. The confusion is that of
docs/methods.md; a pair's distance is the root of its separation, in standard deviations.
"""

from dataclasses import dataclass, replace

import numpy as np

from vpos.core.arrays import Floats, Indices
from vpos.core.separation import Separation, confusion
from vpos.panel.panel import Candidate, Panel
from vpos.panel.selection import select
from vpos.study.study import Study

RANKING = "anova"


@dataclass(frozen=True)
class Loss:
    """What happens without one member."""

    share: float  # by which the confusion rises
    pair: tuple[int, int]  # the groups that suffer most
    with_it: float  # their distance
    without: float


@dataclass(frozen=True)
class Wedge:
    """A feature that would push two groups apart."""

    column: int
    higher_in: int
    distance: float  # of the two, once it is added


@dataclass(frozen=True, eq=False)
class Run:
    """A selection, pick by pick."""

    picks: Indices
    apart: Floats  # (picks + 1) x pairs: each pair's separation, from before the first pick


def pairs(panel: Panel) -> Indices:
    """Every two groups, one pair a row."""
    contrast = panel.prepared.contrast(panel.settings.grouping)
    return contrast.groups[np.column_stack(contrast.pairs)]


def losses(panel: Panel) -> Floats:
    """`Loss.share` for every member."""
    whole = _state(panel).apart
    return np.array([_loss(panel, place, whole).share for place in range(len(panel.picks))])


def loss(panel: Panel, place: int) -> Loss:
    return _loss(panel, place, _state(panel).apart)


def _loss(panel: Panel, place: int, whole: Floats) -> Loss:
    less = _state(panel, place).apart
    worst = int(np.argmax(1 / (2 + less) - 1 / (2 + whole)))
    first, second = pairs(panel)[worst].tolist()
    share = max(confusion(less) / confusion(whole) - 1, 0)
    return Loss(share, (first, second), float(whole[worst] ** 0.5), float(less[worst] ** 0.5))


def substitutes(panel: Panel, place: int, count: int) -> list[Candidate]:
    """The best replacements for one member. `change` is the confusion's, as a share of it."""
    less = _state(panel, place)
    changes = (1 - _relief(less)) * confusion(less.apart) / confusion(_state(panel).apart) - 1
    member = panel.prepared.positions(panel.picks[[place]])
    return panel.best(changes, panel.prepared.covariance.correlations_with(member)[:, 0], count)


def additions(panel: Panel, count: int) -> list[Candidate]:
    relief = gains(panel)
    return [c for c in panel.best(-relief, np.zeros(len(relief)), count) if c.change < 0]


def gains(panel: Panel) -> Floats:
    """For each feature of the panel's part, the share by which it would lower the confusion."""
    return _relief(_state(panel))


def wedges(panel: Panel, pair: tuple[int, int], count: int) -> tuple[float, list[Wedge]]:
    """The distance of two groups, and the candidates that would add most to it."""
    state, every = _state(panel), pairs(panel)
    index = int(np.flatnonzero((every == sorted(pair)).all(axis=1))[0])
    added = np.where(state.useful, np.square(state.gaps(index)), 0)
    first, second = (state.contrast.means[side[index]] for side in state.contrast.pairs)
    found = []
    for candidate in panel.best(-added, np.zeros(len(added)), count):
        j = panel.prepared.positions([candidate.column])[0]
        if added[j] > 0:
            higher = int(every[index, int(second[j] > first[j])])
            found.append(Wedge(candidate.column, higher, (state.apart[index] + added[j]) ** 0.5))
    return float(state.apart[index] ** 0.5), found


def race(study: Study, panel: Panel) -> dict[str, Run]:
    """The panel beside the top of a ranking that has the same pins, bans and size, by method."""
    ranked = select(study, replace(panel.settings, method=RANKING, k=len(panel.picks))).picks
    runs = {}
    for method, picks in (("markers", panel.picks), (RANKING, ranked)):
        history = _state(replace(panel, picks=picks)).history
        runs[method] = Run(picks, np.array([np.zeros_like(history[0]), *history]))
    return runs


def _state(panel: Panel, without: int | None = None) -> Separation:
    picks = panel.picks if without is None else np.delete(panel.picks, without)
    contrast = panel.prepared.contrast(panel.settings.grouping)
    return Separation(contrast, 0).extend(panel.prepared.positions(picks))


def _relief(state: Separation) -> Floats:
    relief, useful = np.zeros(len(state.useful)), np.flatnonzero(state.useful)
    relief[useful] = state.relief(useful)
    return relief
