"""The group that most of a point's nearest neighbours belong to.

A vote needs no order among the neighbours, only who is near enough, and single precision nearly
always settles that. Where rounding or a tie could change the winner, scikit-learn's search decides.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from vpos.core.arrays import Floats, Indices, Mask
from vpos.threads import openmp_alone

DISTANCES = 2**17  # at a time, so that they stay in the cache
LANES = 256
EPSILON = float(np.finfo(np.float32).eps)


def voted(known: Floats, groups: Indices, asked: Floats, neighbours: int) -> Indices:
    """A group for each row of `asked`, by the rows of `known`. A draw goes to the lowest."""
    # On a small panel of counts, most cells are copies of one point. Later ones are never heard.
    heard = _copies(known)[1] < neighbours
    firsts, earlier = _copies(asked)
    known, groups, distinct = known[heard], groups[heard], np.flatnonzero(earlier == 0)
    winners = np.empty(len(asked), np.intp)
    winners[distinct], certain = _in_single_precision(known, groups, asked[distinct], neighbours)
    if len(doubtful := distinct[~certain]):
        winners[doubtful] = _by_search(known, groups, asked[doubtful], neighbours)
    return winners[firsts]


def _copies(rows: Floats) -> tuple[Indices, Indices]:
    """For each row, the first that equals it, and how many equal ones come before it."""
    keys, places = rows @ np.sqrt(np.arange(rows.shape[1]) + np.pi), np.arange(len(rows))
    order = np.argsort(keys, kind="stable")
    is_new = np.append(True, np.diff(keys[order]) != 0)
    alike = np.flatnonzero(~is_new)
    is_new[alike] = (rows[order[alike]] != rows[order[alike - 1]]).any(axis=1)
    starts = np.maximum.accumulate(places * is_new)
    firsts, earlier = np.empty_like(order), np.empty_like(order)
    firsts[order], earlier[order] = order[starts], places - starts
    return firsts, earlier


def _in_single_precision(
    known: Floats, groups: Indices, asked: Floats, neighbours: int
) -> tuple[Indices, Mask]:
    """The winners, and whether each is certain."""
    count, unit = int(groups.max()) + 1, max(np.abs(known).max(), np.abs(asked).max()) or 1
    known, asked = known / unit, asked / unit
    # Their product is the squared distance, less the asked row's own square.
    left = np.ones((len(asked), known.shape[1] + 1), np.float32)
    right = np.zeros((left.shape[1], -(-len(known) // LANES) * LANES), np.float32)
    left[:, :-1], right[:-1, : len(known)], right[-1] = asked, -2 * known.T, 1e30
    right[-1, : len(known)] = np.einsum("ij,ij->i", known, known)
    squares, step = np.einsum("ij,ij->i", asked, asked), max(16, DISTANCES // right.shape[1])

    def tally(distances: NDArray[Any], among: NDArray[Any], squares: Floats) -> Indices:
        """The votes of all who may be as near as the last neighbour `among` some distances."""
        last = np.partition(among, neighbours - 1, axis=1)[:, neighbours - 1]
        reach = 2 * np.sqrt(squares) + np.sqrt(np.abs(last + squares))
        limit = last + (2 * (len(right) + 4) * EPSILON * reach**2 + 1e-30).astype(np.float32)
        rows, voters = np.divmod(np.flatnonzero(distances <= limit[:, None]), right.shape[1])
        votes = np.bincount(rows * count + groups[voters], minlength=len(last) * count)
        return votes.reshape(len(last), count)

    votes = np.empty((len(asked), count), np.intp)
    for start in range(0, len(asked), step):
        some = slice(start, start + step)
        distances = left[some] @ right
        # Few neighbours share a lane, so the lanes' nearest stand in for all.
        nearest = distances.reshape(len(distances), -1, LANES).min(axis=1)
        votes[some] = tally(distances, nearest, squares[some])
    again = np.flatnonzero(~_is_certain(votes, neighbours))
    for start in range(0, len(again), step):
        rows = again[start : start + step]
        distances = left[rows] @ right
        votes[rows] = tally(distances, distances, squares[rows])
    return votes.argmax(axis=1), _is_certain(votes, neighbours)


def _is_certain(votes: Indices, neighbours: int) -> Mask:
    """More than `neighbours` may have voted. The lead must outlast losing any of those."""
    surplus, ranked = votes.sum(axis=1) - neighbours, np.sort(votes, axis=1)
    return (surplus == 0) | (ranked[:, -1] - ranked[:, -2:-1].sum(axis=1) > surplus)


def _by_search(known: Floats, groups: Indices, asked: Floats, neighbours: int) -> Indices:
    from vpos.core.scikit import NearestNeighbors, config_context

    # Which of several equally near rows it takes depends on its number of threads.
    with openmp_alone(), config_context(assume_finite=True, skip_parameter_validation=True):
        search = NearestNeighbors(n_neighbors=neighbours, algorithm="brute").fit(known)
        nearest = search.kneighbors(asked, return_distance=False)
    votes = np.zeros((len(asked), groups.max() + 1), np.intp)
    np.add.at(votes, (np.arange(len(asked))[:, None], groups[nearest]), 1)
    return votes.argmax(axis=1)
