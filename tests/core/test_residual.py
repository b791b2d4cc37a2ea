import numpy as np
import pytest
from scipy import sparse

from tests.methods.marker_oracle import grouped
from vpos.core.covariance import covariance_of
from vpos.core.residual import Residual
from vpos.methods.interface import Task
from vpos.methods.table import METHODS
from vpos.settings import Settings

BASE = [9, 2, 14, 5]


def left_over(X, base):
    Z = (X - X.mean(axis=0)) / X.std(axis=0)
    left = Z - Z[:, base] @ np.linalg.lstsq(Z[:, base], Z)[0]
    return np.where(left.std(axis=0) > 1e-8, left, 0)


def table(shape):
    X = grouped(0, *shape, 3)[0]
    X[:, 5], X[:, 7] = X[:, 2] + X[:, 9], X[:, 14] - X[:, 2]
    return X


@pytest.mark.parametrize("shape", [(80, 25), (30, 50), (15, 300)])
@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_it_is_the_covariance_of_what_least_squares_leaves(shape, form):
    X = table(shape)
    residual, C = Residual(covariance_of(form(X), scale=True), BASE), np.cov(left_over(X, BASE).T)
    some, V = np.array([1, 9, 7, 20]), np.random.default_rng(0).normal(size=(shape[1], 3))
    assert not residual.is_empty
    assert np.flatnonzero(residual.variances == 0).tolist() == [2, 5, 7, 9, 14]
    assert residual.variances == pytest.approx(C.diagonal())
    assert residual.columns(some) == pytest.approx(C[:, some])
    assert residual.block(some) == pytest.approx(C[np.ix_(some, some)])
    assert residual.times(V) == pytest.approx(C @ V)
    values = residual.spectrum(100).values
    assert values == pytest.approx(np.linalg.eigvalsh(C)[::-1][: np.linalg.matrix_rank(C)])


@pytest.mark.parametrize("name", [name for name in METHODS if not METHODS[name].uses_labels])
def test_each_method_picks_as_it_would_from_the_table_of_what_is_left(name):
    X = table((80, 25))
    residual = Residual(covariance_of(X / X.std(axis=0), scale=True), BASE)
    direct = covariance_of(left_over(X, BASE), scale=False)
    method = METHODS[name]
    task = Task(
        Settings(k=4), 6, (), residual.scaling.varying, method.grid[0] if method.grid else 0
    )
    assert method.select(residual, task).tolist() == method.select(direct, task).tolist()


def test_nothing_is_left_by_a_base_that_spans_the_data():
    rng = np.random.default_rng(0)
    for X in (rng.normal(size=(12, 40)), rng.normal(size=(90, 3)) @ rng.normal(size=(3, 40))):
        residual = Residual(covariance_of(X, scale=False), range(20))
        assert residual.is_empty
        assert not residual.variances.any()
        assert len(residual.spectrum(5)) == 0
