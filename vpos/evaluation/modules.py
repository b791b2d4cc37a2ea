"""Groups of correlated features. They come from the data, never from a selector's output."""

from dataclasses import dataclass

import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from vpos.core.arrays import Indices
from vpos.core.covariance import Covariance
from vpos.study.study import Study, cached

CUT = 0.5  # the average |r| that joins two groups
MOST_CLUSTERED = 2000
ALONE = -1


@dataclass(frozen=True, eq=False)
class Modules:
    """Indexed by the table's columns. Group 0 is the largest."""

    of: Indices  # each column's group, or ALONE
    order: Indices  # the prepared columns, with related ones side by side and loners last
    leaders: Indices  # each group's most typical column

    @property
    def sizes(self) -> Indices:
        return np.bincount(self.of[self.of != ALONE], minlength=len(self.leaders))

    def hits(self, picks: Indices) -> Indices:
        """How many of the picks fall in each group."""
        groups = self.of[picks]
        return np.bincount(groups[groups != ALONE], minlength=len(self.leaders))


@cached
def find_modules(study: Study, known: tuple[int, ...] | None = None) -> Modules:
    """Average-linkage clusters of 1 - |r|, unless each column's true group is `known`."""
    prepared = study.whole()
    covariance = prepared.covariance
    core = _most_structured(covariance)
    r = covariance.correlations_among(core)
    clusters, leaves = np.zeros(1, dtype=np.intp), np.zeros(1, dtype=np.intp)
    if len(core) > 1:
        tree = hierarchy.linkage(squareform(1 - np.abs(r), checks=False), "average")
        clusters = hierarchy.fcluster(tree, 1 - CUT, "distance") - 1
        leaves = hierarchy.leaves_list(tree)
    if known is not None:
        clusters = np.unique(np.array(known)[prepared.kept[core]], return_inverse=True)[1]

    members = [np.flatnonzero(clusters == c) for c in range(clusters.max() + 1)]
    leaders = [m[np.abs(r[np.ix_(m, m)]).sum(axis=0).round(9).argmax()] for m in members]
    cluster_of = np.full(len(prepared.kept), ALONE)
    if len(core) < covariance.scaling.varying.sum():
        signs = np.sign(r[np.arange(len(core)), np.array(leaders)[clusters]])
        cluster_of = _nearest_cluster(covariance, core, clusters, signs)
    cluster_of[core] = clusters

    sizes = np.bincount(cluster_of[cluster_of != ALONE])
    by_size = np.lexsort((leaders, -sizes))[: np.count_nonzero(sizes > 1)]
    number = np.full(len(sizes) + 1, ALONE)  # the extra entry is the one that ALONE indexes
    number[by_size] = np.arange(len(by_size))
    group = number[cluster_of]

    place = np.full(len(group), len(core))
    place[core[leaves]] = np.arange(len(core))
    order = np.lexsort((place, np.where(group == ALONE, len(by_size), group)))
    of = np.full(study.n_features, ALONE)
    of[prepared.kept] = group
    return Modules(of, prepared.kept[order], prepared.kept[core[np.array(leaders)[by_size]]])


def _most_structured(covariance: Covariance) -> Indices:
    """The features whose variance lies most in the leading components."""
    varying = np.flatnonzero(covariance.scaling.varying)
    if len(varying) <= MOST_CLUSTERED:
        return varying
    leading = covariance.spectrum(min(50, max(1, covariance.n // 3))).loadings
    shared = np.square(leading).sum(axis=1)[varying] / covariance.variances[varying]
    return np.sort(varying[np.argsort(-shared.round(9), kind="stable")[:MOST_CLUSTERED]])


def _nearest_cluster(
    covariance: Covariance, core: Indices, clusters: Indices, signs: np.ndarray
) -> Indices:
    """For every feature, the cluster with which its average |r| is highest, if that passes CUT."""
    sizes = np.bincount(clusters)
    weights = signs / covariance.spread[core] / sizes[clusters]
    best = np.full(len(covariance.variances), CUT)
    nearest = np.full(len(best), ALONE)
    joinable = np.flatnonzero(sizes > 1)
    for batch in np.split(joinable, np.arange(128, len(joinable), 128)) if len(joinable) else []:
        means = np.zeros((len(best), len(batch)))
        means[core] = weights[:, None] * (clusters[:, None] == batch)
        closeness = np.abs(covariance.times(means)) / covariance.spread[:, None]
        closer = closeness.max(axis=1) > best
        nearest[closer] = batch[closeness[closer].argmax(axis=1)]
        best[closer] = closeness[closer].max(axis=1)
    return nearest
