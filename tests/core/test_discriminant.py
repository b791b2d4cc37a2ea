import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist

from tests.methods.marker_oracle import grouped
from vpos.core.contrast import Contrast
from vpos.core.covariance import covariance_of
from vpos.core.discriminant import Discriminant, named_with_all
from vpos.core.group_sums import Design


def written_out(Z, y, batch, ridges=1):
    """M and W of docs/methods.md. A label of -1 is none."""
    known, groups = y >= 0, np.unique(y[y >= 0])
    member, in_batch = y[:, None] == groups, batch[:, None] == np.unique(batch)
    fit = np.linalg.lstsq(np.hstack([member, in_batch])[known] * 1.0, Z[known])[0]
    effects = in_batch @ fit[len(groups) :]
    corrected = Z - (effects - effects[known].mean(axis=0))
    M = np.array([corrected[y == group].mean(axis=0) for group in groups])
    w = member @ (1 / np.maximum(member.sum(axis=0), 30))
    R = (Z - member @ M) * np.sqrt(w / w.sum())[:, None]
    return groups, M, R.T @ R + ridges * np.square(R).sum(axis=0).mean() * np.eye(Z.shape[1])


def squared_distances(Z, M, W):
    return cdist(Z, M, "mahalanobis", VI=np.linalg.inv(W)) ** 2


def trained(n, width, batches, form=np.asarray, scale=True):
    """Group 1 has no training row, three rows have no label, and 1,100 more are to be named."""
    X, y, batch = grouped(width, n + 1100, width, 4, batches)
    X = np.maximum(X + 4 * np.random.default_rng(0).normal(size=X.shape), 0)
    y, batch = np.where(y > 0, y + 1, 0)[:n], batch[:n]
    y[-3:] = -1
    covariance = covariance_of(form(X), np.arange(n), scale=scale)
    contrast = Contrast.of(covariance, Design(y, batch, 5, batches))
    Z = (X - X[:n].mean(axis=0)) / (X[:n].std(axis=0) if scale else 1)
    return contrast, covariance.scaling.apply(form(X[n:])), Z[:n], y, batch, Z[n:]


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("batches", [1, 3])
@pytest.mark.parametrize(("n", "width", "scale"), [(150, 20, True), (40, 60, False)])
def test_every_size_is_the_written_out_classifier(n, width, scale, batches, form):
    contrast, rows, Z, y, batch, new = trained(n, width, batches, form, scale)
    groups, M, W = written_out(Z, y, batch)
    picks = np.random.default_rng(0).permutation(width)[:12]
    classifier, values = Discriminant.of(contrast, picks), rows.take(picks)
    named = classifier.named(values, range(14))
    assert classifier.groups.tolist() == [0, 2, 3, 4]
    assert not named[0].any()
    for size in range(1, 14):
        some = picks[:size]
        expected = squared_distances(new[:, some], M[:, some], W[np.ix_(some, some)])
        assert (named[size] == groups[expected.argmin(axis=1)]).all()
    assert classifier.distances(values) == pytest.approx(expected)
    assert (classifier.named(values, [3, 3, 9]) == named[[3, 3, 9]]).all()


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("batches", [1, 3])
@pytest.mark.parametrize(("n", "width"), [(150, 20), (40, 90)], ids=["direct", "by products"])
def test_all_features_take_five_times_the_ridge(n, width, batches, form):
    contrast, rows, Z, y, batch, new = trained(n, width, batches, form)
    groups, M, W = written_out(Z, y, batch, ridges=5)
    expected = groups[squared_distances(new, M, W).argmin(axis=1)]
    assert (named_with_all(contrast, rows) == expected).all()


def test_constant_and_repeated_features_change_no_call():
    X, y, batch = grouped(0, 90, 6, 3)
    X[:, 4:] = 7
    covariance = covariance_of(X, scale=True)
    contrast = Contrast.of(covariance, Design(y, batch, 3, 1))

    def named(picks, sizes):
        picks = np.array(picks, np.intp)
        return Discriminant.of(contrast, picks).named(covariance.rows.take(picks), sizes).tolist()

    assert named([4, 0, 4, 5, 0, 1], [1, 5, 6]) == named([0, 1], [0, 1, 2])
    assert named([], [0]) == [[0] * 90]


def test_a_table_of_constants_gives_one_answer():
    covariance = covariance_of(np.ones((10, 3)), scale=True)
    contrast = Contrast.of(covariance, Design(np.arange(10) % 2, np.zeros(10, np.intp), 2, 1))
    assert not Discriminant.of(contrast, [0, 1]).named(np.ones((4, 2)), [2]).any()
    assert not named_with_all(contrast, covariance.rows).any()
