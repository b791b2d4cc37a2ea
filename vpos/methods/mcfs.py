"""Multi-Cluster Feature Selection (Cai et al.): sparse regressions onto a spectral embedding."""

import numpy as np
from scipy import sparse

from vpos.core.arrays import Floats, Indices
from vpos.core.covariance import Covariance, Tall
from vpos.core.spectrum import eigenpairs, lanczos
from vpos.methods.graph import affinity, points, rows_of
from vpos.methods.interface import Task
from vpos.threads import muted

NEIGHBOURS = 5
EIGENVECTORS = 5  # fixed, because the number of classes would come from the labels
PENALTIES = (0.3, 0.1, 0.03, 0.01)  # shares of the penalty that leaves no coefficient


def mcfs(covariance: Covariance, task: Task) -> Indices:
    from vpos.core.scikit import ConvergenceWarning, Lasso

    rows = rows_of(covariance)
    targets = covariance.shared.get("embedding", lambda: _embedding(covariance))
    X, n = points(rows), covariance.n
    X = X.tocsc() if sparse.issparse(X) else np.asfortranarray(X)
    use_gram = isinstance(covariance, Tall) and not sparse.issparse(X)
    gram = covariance.block(np.arange(X.shape[1])) * (n - 1) if use_gram else False
    overlaps = np.abs(rows.transposed_times(targets)) / n
    largest = np.zeros(X.shape[1])
    for target, overlap in zip(targets.T, overlaps.T, strict=True):
        penalty = max(task.tuning * overlap.max(), np.finfo(float).tiny)
        lasso = Lasso(penalty, fit_intercept=sparse.issparse(X), precompute=gram, copy_X=False)
        # Near-copies of a feature trade weight slowly; the ranking has settled long before.
        with muted(ConvergenceWarning):
            largest = np.maximum(largest, np.abs(lasso.fit(X, target).coef_))
    # Features without a coefficient follow the others, the closest to earning one first.
    return task.ranked(np.where(largest > 0, largest, overlaps.max(axis=1) - 2 * overlaps.max()))


def _embedding(covariance: Covariance) -> Floats:
    """The leading non-trivial eigenvectors of the normalised affinity, centred."""
    W, n = affinity(covariance, NEIGHBOURS), covariance.n
    root = np.sqrt(W.sum(axis=1))
    trivial = root / np.linalg.norm(root)
    # Adding the identity makes every eigenvalue positive; the trivial one is then 2.
    shifted = sparse.csr_array(W / root / root[:, None] + sparse.eye_array(n))
    count = min(EIGENVECTORS, n - 1)
    if n <= 600:
        _, vectors = eigenpairs(shifted.toarray() - 2 * np.outer(trivial, trivial), count)
    else:
        _, vectors = lanczos(lambda v: shifted @ v - 2 * trivial * np.sum(trivial * v), n, count)
    return vectors - vectors.mean(axis=0)
