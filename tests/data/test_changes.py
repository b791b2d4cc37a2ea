"""Changes from row to row, against plain calculations."""

import numpy as np
import pytest
from scipy import sparse

import vpos
from vpos.data.changes import with_changes
from vpos.data.learning import learn
from vpos.data.preparation import Steps
from vpos.data.scanning import scan_rows
from vpos.settings import Settings
from vpos.study.passes import InProcess, Partitions
from vpos.study.streamed import StreamedStudy

RETURNS = np.random.default_rng(0).normal(0.01, 0.02, (60, 5))
PRICES = 50 * 2 ** RETURNS.cumsum(axis=0)
nan = np.nan


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
def test_prices_become_their_log_returns(form):
    changes, left = with_changes(form(PRICES), Steps(log2=True, changes=True, top=3, scale=False))
    np.testing.assert_allclose(changes, [np.zeros(5), *RETURNS[1:]], atol=1e-12)
    assert vars(left) == vars(Steps(top=3, scale=False))


def test_without_the_step_nothing_is_touched():
    X, steps = with_changes(PRICES, Steps(log=True))
    assert X is PRICES
    assert steps == Steps(log=True)


def test_a_gap_is_no_change_and_a_late_start_is_no_jump():
    X = [[nan, 1, nan], [nan, 2, nan], [64, 0, nan], [128, nan, nan], [256, 16, 3], [512, 32, 4]]
    changes, left = with_changes(np.array(X), Steps(log2=True, changes=True))
    found = learn(scan_rows(changes), 3, left, missing=True).transform(changes)
    assert found.T.tolist() == [[0, 0, 0, 1, 1, 1], [0, 1, 0, 0, 3, 1]]  # the third is mostly gaps


@pytest.mark.parametrize("on", ["", "log2", "asinh", "normalise log", "median log2", "clr"])
def test_no_change_depends_on_a_later_row(on):
    steps = Steps(changes=True, **dict.fromkeys(on.split(), True))
    X = np.where(RETURNS < -0.01, 0, PRICES)
    X[5, 1] = nan
    other = np.vstack([X[:20], X[20:] ** 3])
    before = X.copy()
    np.testing.assert_array_equal(
        with_changes(X, steps)[0][:20], with_changes(other, steps)[0][:20]
    )
    np.testing.assert_array_equal(X, before)


def test_a_negative_value_in_any_row_refuses_the_logarithm():
    with pytest.raises(vpos.DataError, match="negative values"):
        with_changes(np.vstack([PRICES, -PRICES[:1]]), Steps(log2=True, changes=True))


def test_a_streamed_table_refuses_the_step():
    parts = Partitions([lambda: [PRICES]], [0, 60], 5, InProcess())
    with pytest.raises(vpos.DataError, match="--no-changes"):
        StreamedStudy(parts, Steps(changes=True), Settings(2))
