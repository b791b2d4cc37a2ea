"""Principal Feature Analysis (Lu et al.): one feature from each k-means cluster of loadings."""

import numpy as np

from vpos.core.arrays import Floats, Indices
from vpos.core.covariance import Covariance
from vpos.core.ties import first_best
from vpos.methods.interface import Task
from vpos.threads import single_threaded

STARTS = 10


def pfa(covariance: Covariance, task: Task) -> Indices:
    """PFA has no order of its own, so the largest cluster's feature comes first."""
    candidates = np.flatnonzero(task.allowed)
    points = covariance.spectrum(task.d).vectors[candidates]
    picks = list(task.include)
    count = task.k - len(picks)
    if len(np.unique(points[:, :1].round(9))) < count:
        count = min(count, len(np.unique(points.round(9), axis=0)))
    if count > 0:
        labels, centres = _k_means(points, count)
        distances = np.linalg.norm(points - centres[labels], axis=1)
        clusters, sizes = np.unique(labels, return_counts=True)
        nearest = [first_best(-distances, labels == c, slack=1e-10) for c in clusters]
        picks += [candidates[j] for _, j in sorted(zip(-sizes, nearest, strict=True))]
    return np.array(picks, dtype=np.intp)


def _k_means(points: Floats, count: int) -> tuple[Indices, Floats]:
    from vpos.core.scikit import KMeans

    # k-means magnifies rounding, and the order of its sums depends on the thread count.
    with single_threaded():
        found = KMeans(count, n_init=STARTS, random_state=42).fit(points)
    return found.labels_, found.cluster_centers_
