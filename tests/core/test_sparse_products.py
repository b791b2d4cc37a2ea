import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

from vpos.core import sparse_products

tables = given(st.integers(0, 999), st.integers(1, 60), st.sampled_from([0, 0.02, 0.3, 1]))


def table(seed, density, shape=(23, 9)):
    random = np.random.default_rng(seed)
    dense = (5 * random.normal(size=shape) * (random.random(shape) < density)).astype(
        random.choice(["float64", "float32", "int16"])
    )
    rows = np.sort(random.choice(shape[0], random.integers(1, shape[0]))) if seed % 2 else None
    return random, dense, rows


@tables
def test_products_by_bands_are_the_dense_products(seed, band_values, density):
    random, dense, _ = table(seed, density)
    V, U = random.normal(size=(9, 1 + seed % 5)), random.normal(size=(23, 1 + seed % 5))
    U[random.random(23) < random.random()] = 0
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sparse_products, "BAND_VALUES", band_values)
        assert_allclose(sparse_products.times(sparse.csr_array(dense), V), dense @ V, atol=1e-12)
        assert_allclose(
            sparse_products.transposed_times(sparse.csr_array(dense), U), dense.T @ U, atol=1e-12
        )


@tables
def test_sums_and_scatter_of_any_rows_are_those_of_the_dense_table(seed, band_values, density):
    random, dense, rows = table(seed, density)
    X, centre, V = sparse.csr_array(dense), random.normal(size=9), random.normal(size=(9, 19))
    Z = (dense if rows is None else dense[rows]) - centre
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sparse_products, "BAND_VALUES", band_values)
        patch.setattr(sparse_products, "CACHED_ROWS", band_values)
        for power in (1, 2):
            found = sparse_products.column_sums(X, rows, centre, power)
            assert_allclose(found, (Z**power).sum(axis=0), atol=1e-10)
        multiply = sparse_products.scatter_times(X, rows, centre)
        assert_allclose(multiply(V), Z.T @ Z @ V, atol=1e-9)
        assert_allclose(multiply(V.astype(np.float32)), Z.T @ Z @ V, atol=1e-2)
    assert_array_equal(X.toarray(), dense)


@pytest.mark.parametrize("seed", range(6))
def test_columns_found_by_bisection_are_the_dense_columns(seed):
    random, dense, _ = table(seed, 0.9, (12, 700))
    dense[[0, 5, -1]] = 0
    wanted = np.array([699, 0, *random.integers(700, size=4)])
    assert_array_equal(sparse_products.columns(sparse.csr_array(dense), wanted), dense[:, wanted])
