import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from vpos.data.preparation import Steps
from vpos.panel.expression import profile
from vpos.study.grouping import Grouping
from vpos.study.study import Study
from vpos.text.remarks import marks


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
def test_means_and_shares_are_those_of_pandas_even_for_filtered_columns(data, form):
    study = Study(form(data.X), Steps(log=True, top=3), data.labels)
    seen = profile(study, study.grouping(), [9, 0, 3])
    table = pd.DataFrame(data.X[:, [9, 0, 3]])
    assert seen.means == pytest.approx(np.log2(1 + table).groupby(data.labels).mean().to_numpy())
    assert seen.shares == pytest.approx((table > 0).groupby(data.labels).mean().to_numpy())


def test_marks_are_the_planted_ones_and_order_the_plot(data):
    study = Study(data.X, Steps(log=True), data.labels)
    seen = profile(study, study.grouping(), [9, 3, 1, 0])
    assert [set(mark.groups) for mark in seen.marks] == [set(), {2}, {1, 2}, {0}]
    assert marks(seen)[:2] == ["No group clearly", "c"]
    assert seen.columns[seen.order][[0, -1]].tolist() == [0, 9]


def test_a_feature_that_most_groups_have_is_low_in_the_rest():
    labels = np.repeat(list("abcdef"), 10)
    X = np.random.default_rng(0).normal(5, 1, (60, 2)) - 9 * (labels == "e")[:, None]
    seen = profile(Study(X, Steps()), Grouping.of(labels), [0])
    assert (marks(seen), seen.counts_zeros) == (["Low in e"], False)


def test_groups_that_do_not_matter_are_left_out(data):
    seen = profile(Study(data.X, Steps()), Grouping.of(data.labels, only=("c", "d")), [1, 0])
    assert (marks(seen), len(seen.rows)) == (["c", "No group clearly"], 80)


def test_many_groups_are_ordered_by_likeness_and_those_without_a_marker_are_known():
    random, groups = np.random.default_rng(0), np.arange(12).repeat(20)
    X = random.normal(size=(240, 16))
    X[:, :3] += 6 * (groups[:, None] % 3 == np.arange(3))  # three families, named in turn
    X[:, 3:13] += 5 * (groups[:, None] == np.arange(10))
    study = Study(X, Steps(scale=False), groups)
    seen = profile(study, study.grouping(), range(16))
    assert np.count_nonzero(np.diff(seen.shown % 3)) == 2
    assert sorted(seen.unmarked) == [10, 11]
    assert marks(seen)[3:5] == ["0", "1"]
