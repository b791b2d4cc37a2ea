import numpy as np
import pytest
from scipy import sparse
from sklearn.cluster import KMeans
from sklearn.neighbors import kneighbors_graph

from tests import oracles
from vpos.data.preparation import Steps
from vpos.evaluation.selection import select
from vpos.methods.table import METHODS
from vpos.settings import Settings
from vpos.study.study import Study
from vpos.study.tasks import run as run_method

K, D = 5, 7


@pytest.fixture(params=[(80, 20), (30, 90)], ids=["tall", "wide"])
def X(request):
    return oracles.correlated(3, *request.param)


def picks(X, method, tuning=0):
    return run_method(Study(X, Steps(scale=False)).all, Settings(K, D, method), D, tuning).tolist()


def test_the_rankings(X):
    B = oracles.loadings(X, D, False)
    assert picks(X, "pca") == np.argsort(-np.square(B).sum(axis=1))[:K].tolist()
    assert picks(X, "variance") == np.argsort(-X.var(axis=0))[:K].tolist()


def test_cssp(X):
    B = oracles.loadings(X, D, False)
    assert picks(X, "cssp_v") == oracles.pivots(B / np.linalg.norm(B, axis=0), K)
    assert picks(X, "cssp_x") == oracles.pivots(oracles.prepared(X, False).T, K)


def test_pvs(X):
    E = oracles.prepared(X, False)
    U, S, _ = np.linalg.svd(E, full_matrices=False)
    T, expected = U[:, :D] * S[:D], []
    for _ in range(K):
        norms = np.square(E).sum(axis=0)
        expected.append(int(np.argmax(np.square(T.T @ E).sum(axis=0) / np.maximum(norms, 1e-9))))
        e = E[:, expected[-1]]
        E = E - np.outer(e, e @ E) / (e @ e)
    assert picks(X, "pvs") == expected


def test_pfa(X):
    B = oracles.loadings(X, D, False)
    V = B / np.linalg.norm(B, axis=0)
    means = KMeans(K, n_init=10, random_state=42).fit(V)
    distances = np.where(means.labels_[:, None] == np.arange(K), means.transform(V), np.inf)
    assert set(picks(X, "pfa")) == set(distances.round(9).argmin(axis=0))


def test_laplacian_score(X):
    A = kneighbors_graph(X, 5).toarray()
    W = (A + A.T) / 2
    G = np.diag(W.sum(axis=1))
    F = X - np.average(X, axis=0, weights=G.diagonal())
    scores = 1 - np.diag(F.T @ W @ F) / np.diag(F.T @ G @ F)
    assert picks(X, "laplacian", 5) == np.argsort(scores)[:K].tolist()


def test_mcfs_finds_the_features_that_make_the_clusters():
    random = np.random.default_rng(0)
    X = random.normal(size=(300, 30))
    X[:, 10:15] += 6 * np.eye(6)[np.arange(300) % 6][:, :5]
    assert sorted(picks(X, "mcfs", 0.1)) == [10, 11, 12, 13, 14]


def test_refinement_ends_where_no_single_swap_helps(X):
    C = np.cov(X.T)
    start = picks(X, "vpos")
    ridge = K / len(X) * oracles.error(X, X, start) * np.trace(C) / len(C)

    def explained(S):
        return np.trace(C[:, S] @ np.linalg.solve(C[np.ix_(S, S)] + ridge * np.eye(K), C[S]))

    final = picks(X, "vpos_refined")
    swaps = [
        [*final[:i], j, *final[i + 1 :]] for i in range(K) for j in set(range(len(C))) - set(final)
    ]
    assert explained(final) > explained(start)
    assert explained(final) >= max(map(explained, swaps))


@pytest.mark.parametrize("method", METHODS)
def test_every_method_honours_pins_and_bans_and_skips_constants(X, method):
    X[:, 0] = 7
    study = Study(X, Steps(), np.arange(len(X)) % 3)
    free = select(study, Settings(K, D, method)).picks.tolist()
    pin = next(j for j in range(1, 20) if j not in free)
    found = select(study, Settings(K, D, method, (pin,), tuple(free))).picks.tolist()
    assert found[0] == pin
    assert len(set(found)) == K
    assert not {0} & {*free, *found}
    assert not set(free) & set(found)


@pytest.mark.parametrize("method", METHODS)
def test_sparse_and_dense_agree(X, method):
    X = np.maximum(X, 0)
    dense, thin = (
        select(Study(M, Steps(), np.arange(len(X)) % 3), Settings(K, D, method))
        for M in (X, sparse.csr_array(X))
    )
    assert set(dense.picks) == set(thin.picks)
