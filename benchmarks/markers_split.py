"""The marker benchmark's protocol. It uses nothing of vpos, which is what it judges."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import anndata
import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse
from sklearn.decomposition import PCA
from sklearn.metrics import balanced_accuracy_score
from sklearn.model_selection import train_test_split
from sklearn.neighbors import KNeighborsClassifier, NearestNeighbors

SMALLEST_GROUP = 10
GENES = 2000
COMPONENTS = 30
NEIGHBOURS = 15
FULL_WEIGHT = 30
RIDGES_FOR_ALL = 5
LOGGED_ALREADY = {"pbmc3k", "pancreas_xin", "melanoma"}


@dataclass(frozen=True)
class Cells:
    X: Any
    labels: NDArray[np.str_]
    batch: NDArray[np.str_] | None
    logged: bool

    @classmethod
    def read(cls, path: Path) -> Self:
        data = anndata.read_h5ad(path)
        labels = data.obs["cell_type"].to_numpy(str)
        _, group, sizes = np.unique(labels, return_inverse=True, return_counts=True)
        kept = sizes[group] >= SMALLEST_GROUP
        batch = data.obs["batch"].to_numpy(str)[kept] if "batch" in data.obs else None
        X = sparse.csr_array(data.X, dtype=np.float64)[kept]
        return cls(X, labels[kept], batch, path.stem in LOGGED_ALREADY)


@dataclass(frozen=True)
class Rows:
    X: NDArray[np.float64]  # logged, and not centred
    labels: NDArray[np.str_]
    batch: NDArray[np.str_] | None

    def where(self, mask: NDArray[np.bool_]) -> "Rows":
        return Rows(self.X[mask], self.labels[mask], None)


@dataclass(frozen=True)
class Split:
    train: Rows
    test: Rows

    @classmethod
    def of(cls, cells: Cells, seed: int) -> Self:
        X, labels = cells.X.copy(), cells.labels
        parts = train_test_split(
            np.arange(len(labels)), test_size=0.3, stratify=labels, random_state=seed
        )
        if not cells.logged:
            totals = X.sum(axis=1)
            factors = np.median(totals[parts[0]]) / np.where(totals > 0, totals, 1)
            X.data = np.log2(1 + X.data * np.repeat(factors, np.diff(X.indptr)))
        train = X[parts[0]]
        variances = train.power(2).mean(axis=0) - train.mean(axis=0) ** 2
        X = X[:, np.sort(np.argsort(-variances, kind="stable")[:GENES])].toarray()
        batch = cells.batch
        return cls(*(Rows(X[i], labels[i], None if batch is None else batch[i]) for i in parts))

    @cached_property
    def _true_neighbours(self) -> NDArray[np.intp]:
        pca = PCA(COMPONENTS, svd_solver="arpack", random_state=0).fit(self.train.X)
        return _nearest(pca.transform(self.test.X))

    @cached_property
    def _groups(self) -> tuple[NDArray[np.str_], NDArray[np.float64], NDArray[np.float64], float]:
        """Their names, and M, R and the ridge of docs/methods.md."""
        names, group, sizes = np.unique(self.train.labels, return_inverse=True, return_counts=True)
        means = np.array([self.train.X[group == g].mean(axis=0) for g in range(len(names))])
        weights = 1 / np.maximum(sizes, FULL_WEIGHT)[group]
        spread = (self.train.X - means[group]) * np.sqrt(weights / weights.sum())[:, None]
        return names, means, spread, float(np.square(spread).sum(axis=0).mean())

    def accuracy(self, picks: Any = slice(None), ridges: int = 1) -> float:
        """The mean recall of the linear classifier."""
        names, means, spread, ridge = self._groups
        means, spread = means[:, picks], spread[:, picks]
        within = spread.T @ spread + ridges * ridge * np.eye(spread.shape[1])
        weights = linalg.solve(within, means.T, assume_a="pos")
        nearness = self.test.X[:, picks] @ weights - np.diag(means @ weights) / 2
        return float(balanced_accuracy_score(self.test.labels, names[nearness.argmax(axis=1)]))

    def by_vote(self, picks: Any) -> float:
        """The mean recall of the nearest neighbours' vote."""
        model = KNeighborsClassifier(NEIGHBOURS, algorithm="brute")
        named = model.fit(self.train.X[:, picks], self.train.labels).predict(self.test.X[:, picks])
        return float(balanced_accuracy_score(self.test.labels, named))

    def neighbours(self, picks: Any) -> float:
        found = _nearest(self.test.X[:, picks])
        return float((found[:, :, None] == self._true_neighbours[:, None, :]).any(axis=2).mean())


def _nearest(X: NDArray[np.float64]) -> NDArray[np.intp]:
    search = NearestNeighbors(n_neighbors=NEIGHBOURS, algorithm="brute").fit(X)
    return search.kneighbors(return_distance=False)
