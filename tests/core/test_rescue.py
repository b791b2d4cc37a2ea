import numpy as np
import pytest
from scipy import sparse

from vpos.core.group_sums import Design
from vpos.core.rescue import group_sums, rescued


def cells(seed, sizes):
    rng = np.random.default_rng(seed)
    y = np.repeat(np.arange(len(sizes)), sizes)
    X = np.log2(1 + rng.poisson(rng.gamma(0.7, 1.5, 600), (len(y), 600)))
    return X, Design(y, 0 * y, len(sizes), 1)


@pytest.mark.parametrize("sizes", [(3, 3), (200, 100, 4, 3, 1), (5,) * 40, (50, 2)])
@pytest.mark.parametrize("seed", range(5))
def test_nothing_is_rescued_from_noise(seed, sizes):
    X, design = cells(seed, sizes)
    assert not len(rescued(group_sums(X, design), np.argsort(-X.var(axis=0))[:100]))


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_only_a_group_with_no_kept_marker_gets_any_and_only_its_best(form):
    X, design = cells(0, (200, 100, 8, 8))
    X[:, [0, 500]] += 4 * (design.groups == 2)[:, None]
    X[:, 510:515] = X[:, [510]] + np.outer(design.groups == 3, [4, 7, 6, 4, 5])
    halves = [group_sums(form(X[rows]), design.take(rows)) for rows in (slice(99), slice(99, None))]
    assert rescued(halves[0] + halves[1], np.arange(100)).tolist() == [511, 512, 514]
