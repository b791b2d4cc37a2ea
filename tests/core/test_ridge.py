import numpy as np
import pytest
from scipy import sparse

from tests.methods.marker_oracle import grouped
from vpos.core import ridge
from vpos.core.covariance import covariance_of, held_out
from vpos.core.ridge import PENALTIES, row_squares, shares_predicted


def weights(Z, columns, penalty):
    """Of every feature on these columns; the shortest if not unique."""
    padded = np.vstack([Z[:, columns], np.sqrt(penalty) * np.eye(len(columns))])
    return np.linalg.lstsq(padded, np.pad(Z, [(0, len(columns)), (0, 0)]), rcond=1e-9)[0]


def best_penalty(Z, columns):
    def error(penalty, i):
        rest = np.delete(Z, i, axis=0)
        row, rest = Z[i] - rest.mean(axis=0), rest - rest.mean(axis=0)
        return np.square(row - row[columns] @ weights(rest, columns, penalty)).sum()

    tried = PENALTIES[int(len(columns) >= len(Z) - 1) :] * np.square(Z[:, columns]).sum(0).mean()
    return min(tried, key=lambda penalty: sum(error(penalty, i) for i in range(len(Z))))


def compared(n, width, form, sizes, tuned_at, base=0):
    """The shares, and those of a plain fit whose penalty is tuned on `tuned_at` picks."""
    X = grouped(0, n + 15, width, 3)[0]
    picks = np.random.default_rng(0).permutation(width)[: max(sizes)]
    X[:, picks[2]], X[:, picks[-2]], X[:, picks[-3]] = X[:, picks[0]], X[:, picks[1]], 5
    train = covariance_of(form(X), np.arange(15, n + 15), scale=False)
    test = held_out(train.scaling, form(X), np.arange(15))
    unseen, Z = np.split(X - X[15:].mean(axis=0), [15])
    penalties = {size: best_penalty(Z, picks[:size]) for size in set(tuned_at)}
    expected = []
    for size, at in zip(sizes, tuned_at, strict=True):
        guess = unseen[:, picks[:size]] @ weights(Z, picks[:size], penalties[at])
        expected.append(1 - np.square(unseen - guess).sum() / np.square(unseen).sum())
    return shares_predicted(train, test, picks, sizes, row_squares(train), base), expected


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("shape", [(12, 50), (24, 50), (36, 30)])
def test_a_large_base_lends_its_penalty_to_what_is_added(shape, form, monkeypatch):
    monkeypatch.setattr(ridge, "LARGE_BASE", 10)
    found, expected = compared(*shape, form, [16, 17, 20, 23, 24], [16] * 5, base=16)
    assert found == pytest.approx(expected, abs=1e-5)
    alone, expected = compared(*shape, form, [16], [16], base=16)
    assert alone == pytest.approx(expected)


@pytest.mark.parametrize("shape", [(12, 50), (36, 30)])
def test_large_sizes_that_are_near_share_a_penalty(shape, monkeypatch):
    monkeypatch.setattr(ridge, "OWN_PENALTY", 8)
    sizes = [7, 8, 9, 10, 16, 19, 20]
    found, expected = compared(*shape, np.asarray, sizes, [7, 8, 10, 10, 20, 20, 20])
    assert found == pytest.approx(expected)
