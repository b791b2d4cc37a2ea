import numpy as np
import pytest
from scipy.special import softmax

from tests.core.test_discriminant import squared_distances, written_out
from tests.methods.marker_oracle import grouped
from vpos.core.alignment import aligned_distances


def test_it_is_the_written_out_method():
    X, y, _ = grouped(0, 1300, 6, 3)
    first, second = X[:150], (X[150:] * np.arange(1, 7) + 3).astype(np.float32)
    y = np.append(np.where(y > 0, y + 1, 0)[:147], [-1] * 3)
    A, B = ((Z - Z.mean(axis=0)) / Z.std(axis=0) for Z in (first, second.astype(float)))
    groups, M, W = written_out(A, y, 0 * y, ridges=0.3)
    moved = M
    for _ in range(10):
        shares = softmax(-squared_distances(B, moved, W) / 2, axis=1)
        moved = (shares.T @ B + 30 * M) / (shares.sum(axis=0) + 30)[:, None]
    distances, found, _ = aligned_distances(first, y, second)
    assert found.tolist() == groups.tolist() == [0, 2, 3]
    assert distances == pytest.approx(squared_distances(B, moved, W))


@pytest.mark.parametrize("count", [1, 90])
def test_constant_features_and_a_single_sample_give_finite_distances(count):
    y = np.arange(90) % 3
    first = 8 * np.eye(3, 5)[y] + np.random.default_rng(0).normal(size=(90, 5))
    first[:, 3] = 1
    distances, _, _ = aligned_distances(first, y, first[:count] * [9, 0.1, 2, 1, 0] + 5)
    assert np.isfinite(distances).all()
    assert count == 1 or (distances.argmin(axis=1) == y).all()
