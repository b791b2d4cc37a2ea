"""The deflation, step by step, for the features that there is room to show."""

from dataclasses import dataclass

import numpy as np

from vpos.core.arrays import Floats, Indices
from vpos.core.deflation import deflate
from vpos.core.elimination import explained
from vpos.evaluation.modules import ALONE, CUT, Modules
from vpos.study.study import Prepared

MOST_NAMED = 40  # up to this many features, all are shown
MOST_GROUPS = 9
MOST_MEMBERS = 10  # of one group, unless more are picked


@dataclass(frozen=True, eq=False)
class Block:
    """Features that are shown side by side."""

    group: int  # ALONE for the last block, whose features are in no group that is shown
    columns: Indices


@dataclass(frozen=True, eq=False)
class Story:
    """Arrays have one row a step and one column a shown feature."""

    picks: Indices
    blocks: list[Block]
    shown: Indices  # the blocks' columns, one block after another
    n_features: int  # that could have been shown
    lengths: Floats  # residual loading norms after 0, 1, ... picks
    longest_folded: Floats  # the largest of those norms among the features that are not shown
    along: Floats  # each residual loading's part along the pick, just before it is removed
    side: Floats  # +1 or -1 for each shown feature: which half of the plane its arrow lies in
    accounted: list[Indices]  # the columns of which each pick newly explains a large share
    first_is_tie: bool

    @property
    def n_folded(self) -> int:
        return self.n_features - len(self.shown)


def tell(prepared: Prepared, groups: Modules, picks: Indices, d: int, rivals: Indices) -> Story:
    """Replay `picks` at rank d. `rivals` are other columns that must be shown."""
    covariance, positions = prepared.covariance, prepared.positions(picks)
    B = covariance.spectrum(d).loadings
    deflation = deflate(B, len(picks), positions.tolist())
    lengths = np.sqrt(deflation.norms(B))
    newly = explained(covariance, positions) / covariance.spread**2
    newly[:, positions] = 0

    by_length = prepared.kept[_largest(lengths[0], 0)]
    blocks = _blocks(groups, by_length, np.concatenate([picks, rivals]))
    shown = np.concatenate([block.columns for block in blocks])
    places = prepared.positions(shown)
    return Story(
        picks,
        blocks,
        shown,
        len(prepared.kept),
        lengths[:, places],
        np.delete(lengths, places, axis=1).max(axis=1, initial=0),
        deflation.directions @ B[places].T,
        np.where(B[places, min(1, B.shape[1] - 1)] < 0, -1.0, 1.0),
        [prepared.kept[_largest(share, CUT**2)] for share in newly],
        bool(np.count_nonzero(lengths[0] > (1 - 5e-10) * lengths[0].max()) > 1),
    )


def _blocks(groups: Modules, by_length: Indices, picked: Indices) -> list[Block]:
    """The groups that matter are those that were picked from first, and then the largest."""
    everything = len(by_length) <= MOST_NAMED
    wanted = dict.fromkeys([*groups.of[picked].tolist(), *range(len(groups.leaders))])
    matter = [group for group in wanted if group != ALONE][: None if everything else MOST_GROUPS]

    def block(group: int, members: Indices, room: int) -> Block:
        is_picked = np.isin(members, picked)
        fillers = members[~is_picked][: max(0, room - int(is_picked.sum()))]
        chosen = np.concatenate([members[is_picked], fillers])
        return Block(group, groups.order[np.isin(groups.order, chosen)])

    room = MOST_NAMED if everything else max(MOST_MEMBERS, MOST_NAMED // max(1, len(matter)))
    blocks = [block(g, by_length[groups.of[by_length] == g], room) for g in sorted(matter)]
    rest = by_length[~np.isin(groups.of[by_length], matter)]
    blocks.append(block(ALONE, rest, MOST_NAMED - sum(len(own.columns) for own in blocks)))
    return [own for own in blocks if len(own.columns)]


def _largest(scores: Floats, lowest: float) -> Indices:
    passing = np.flatnonzero(scores >= lowest)
    return passing[np.argsort(-scores[passing].round(9), kind="stable")]
