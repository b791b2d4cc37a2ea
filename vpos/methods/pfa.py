"""Principal Feature Analysis (Lu et al.): one feature from each k-means cluster of loadings."""

import numpy as np

from vpos.core.arrays import Floats, Indices
from vpos.core.aside import aside
from vpos.core.covariance import Covariance
from vpos.core.seeding import spread_out
from vpos.core.ties import first_best
from vpos.methods.interface import Task
from vpos.threads import openmp_alone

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
        labels, centres = aside.run(k_means, points, count)
        distances = np.linalg.norm(points - centres[labels], axis=1)
        clusters, sizes = np.unique(labels, return_counts=True)
        nearest = [first_best(-distances, labels == c, slack=1e-10) for c in clusters]
        picks += [candidates[j] for _, j in sorted(zip(-sizes, nearest, strict=True))]
    return np.array(picks, dtype=np.intp)


def k_means(points: Floats, count: int) -> tuple[Indices, Floats]:
    """The labels and centres of `KMeans(count, n_init=10, random_state=42)`, found sooner."""
    from vpos.core.scikit import KMeans, config_context

    waiting: list[Indices] = []

    def start(centred: Floats, _: int, random_state: np.random.RandomState) -> Floats:
        if not waiting:
            waiting.extend(spread_out(centred, count, STARTS, random_state))
        return centred[waiting.pop(0)]

    # k-means magnifies rounding, and the order of its sums depends on the thread count.
    with openmp_alone(), config_context(assume_finite=True, skip_parameter_validation=True):
        found = KMeans(count, init=start, n_init=STARTS, random_state=42).fit(points)
    return found.labels_, found.cluster_centers_
