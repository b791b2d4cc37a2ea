"""The group that most of a point's nearest neighbours belong to."""

import numpy as np

from vpos.core.arrays import Floats, Indices
from vpos.threads import single_threaded


def voted(known: Floats, groups: Indices, asked: Floats, neighbours: int) -> Indices:
    """A group for each row of `asked`, by the rows of `known`. A draw goes to the lowest."""
    from vpos.core.scikit import NearestNeighbors, config_context

    # Which of several equally near rows it takes depends on its number of threads.
    with single_threaded(), config_context(assume_finite=True, skip_parameter_validation=True):
        search = NearestNeighbors(n_neighbors=neighbours, algorithm="brute").fit(known)
        nearest = search.kneighbors(asked, return_distance=False)
    votes = np.zeros((len(asked), groups.max() + 1), np.intp)
    np.add.at(votes, (np.arange(len(asked))[:, None], groups[nearest]), 1)
    return votes.argmax(axis=1)
