import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from sklearn.datasets import load_breast_cancer, load_wine
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import check_estimator

import vpos
from tests import oracles
from vpos import VPOS, DataError
from vpos.core import covariance

seeds = st.integers(0, 10**6)
shapes = st.sampled_from([(60, 14), (14, 60), (25, 25)])


def test_the_public_names():
    assert sorted(vpos.__all__) == [
        "DataError",
        "Markers",
        "Panel",
        "Preparation",
        "VPOS",
        "load",
        "nre",
        "select",
    ]
    assert all(getattr(vpos, name) for name in vpos.__all__)
    assert issubclass(DataError, ValueError)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("estimator", [VPOS(), VPOS(2, refine=True), vpos.Preparation(top=2)])
def test_scikit_learn_accepts_it(estimator):
    results = check_estimator(estimator, on_fail=None)
    assert [result["check_name"] for result in results if result["status"] == "failed"] == []


def test_breast_cancer_gives_the_papers_picks():
    X = load_breast_cancer(as_frame=True).data
    selector = VPOS(6, 6).fit(X)
    assert X.columns[selector.selected_].tolist() == [
        "worst perimeter",
        "worst smoothness",
        "symmetry error",
        "worst texture",
        "concavity error",
        "worst symmetry",
    ]
    assert selector.pivot_residuals_[0] == pytest.approx(0.98005, abs=5e-6)
    assert selector.iov_ == pytest.approx(selector.pivot_residuals_.sum())
    kept = selector.set_output(transform="pandas").transform(X)
    pd.testing.assert_frame_equal(kept, X.iloc[:, sorted(selector.selected_)])


def test_it_works_in_a_grid_search():
    X, y = load_wine(return_X_y=True)
    pipeline = make_pipeline(VPOS(), LogisticRegression(max_iter=5000))
    assert GridSearchCV(pipeline, {"vpos__k": [1, 4]}).fit(X, y).best_params_ == {"vpos__k": 4}


@given(seeds, shapes, st.booleans(), st.integers(1, 8), st.integers(0, 4))
def test_picks_are_the_pivots_of_qr(seed, shape, scale, k, more):
    X = oracles.correlated(seed, *shape)
    expected = oracles.pivots(oracles.loadings(X, k + more, scale), k)
    assert VPOS(k, k + more, scale=scale).fit(X).selected_.tolist() == expected


@given(seeds, shapes)
def test_picks_survive_ten_orders_of_magnitude(seed, shape):
    random, (n, width) = np.random.default_rng(seed), shape
    left = np.linalg.qr(oracles.prepared(random.normal(size=(n, 12))))[0]
    right = np.linalg.qr(random.normal(size=(width, 12)))[0]
    X = left * np.logspace(0, -5, 12) @ right.T
    expected = oracles.pivots(oracles.loadings(X, 12, False), 12)
    assert VPOS(12, 12, scale=False).fit(X).selected_.tolist() == expected


@given(seeds, st.sampled_from([(400, 14), (14, 60)]), st.booleans(), st.booleans())
def test_picks_survive_a_large_offset(seed, shape, scale, as_sparse):
    X = oracles.correlated(seed, *shape) + 1e9
    found = VPOS(6, 8, scale=scale).fit(sparse.csr_array(X) if as_sparse else X)
    assert found.selected_.tolist() == oracles.pivots(oracles.loadings(X, 8, scale), 6)


@given(seeds, shapes)
def test_of_two_copies_the_first_is_picked_and_the_second_never(seed, shape):
    X = oracles.correlated(seed, *shape)
    found = VPOS(6, 8).fit(np.hstack([X, X]))
    assert found.selected_.tolist() == oracles.pivots(oracles.loadings(X, 8), 6)


@given(seeds, shapes)
def test_it_stops_at_the_rank_and_says_why(seed, shape):
    X = oracles.correlated(seed, *shape, factors=4, noise=0)
    with pytest.warns(UserWarning, match="rank is 4"):
        found = VPOS(7, 7, scale=False).fit(X)
    assert found.selected_.tolist() == oracles.pivots(oracles.loadings(X, 4, False), 4)


def test_six_samples_hold_five_directions():
    with pytest.warns(UserWarning, match="6 samples hold at most 5 independent directions"):
        assert len(VPOS(10).fit(oracles.correlated(0, 6, 50)).selected_) == 5


@given(seeds, shapes, st.booleans())
def test_shuffling_rows_changes_nothing(seed, shape, refine):
    X = oracles.correlated(seed, *shape)
    shuffled = np.random.default_rng(seed).permutation(X)
    first, second = (VPOS(5, 7, refine=refine).fit(rows).selected_ for rows in (X, shuffled))
    assert first.tolist() == second.tolist()


@given(seeds, shapes, st.permutations(range(14)), st.booleans())
def test_included_come_first_and_excluded_never(seed, shape, columns, refine):
    include, exclude = columns[:2], columns[2:8]
    selector = VPOS(6, refine=refine, include=include, exclude=exclude)
    picks = selector.fit(oracles.correlated(seed, *shape)).selected_.tolist()
    assert picks[:2] == include
    assert len(set(picks)) == 6
    assert not set(picks) & set(exclude)


def test_an_included_copy_stays_adds_nothing_and_deflates_nothing():
    X = pd.DataFrame(oracles.correlated(0, 50, 10)).add_prefix("x").assign(copy=lambda t: t.x0)
    with pytest.warns(UserWarning, match="copy is included, but adds nothing"):
        both = VPOS(5, 6, include=["x0", "copy"]).fit(X)
    assert both.pivot_residuals_[1] == 0
    assert both.selected_[2:].tolist() == VPOS(4, 6, include=["x0"]).fit(X).selected_[1:].tolist()


@pytest.mark.parametrize("n", [20, 600])
def test_a_constant_is_never_picked(n):
    X = np.column_stack([np.full(n, 0.1), oracles.correlated(0, n, 3), np.full(n, 1e9 / 3)])
    with pytest.warns(UserWarning, match="only 3 features vary"):
        assert sorted(VPOS(5, 5).fit(X).selected_) == [1, 2, 3]


@pytest.mark.parametrize("refine", [False, True])
def test_a_table_too_large_for_any_gram_matrix_gives_the_same_picks(monkeypatch, refine):
    X = np.maximum(oracles.correlated(0, 150, 120) - 2, 0)
    expected = VPOS(8, 10, refine=refine).fit(X).selected_.tolist()
    monkeypatch.setattr(covariance, "LARGEST_GRAM", 10)
    assert VPOS(8, 10, refine=refine).fit(sparse.csr_matrix(X)).selected_.tolist() == expected


def test_a_large_matrix_is_decomposed_to_convergence_whatever_the_seed():
    X = oracles.correlated(0, 1500, 900, factors=100, noise=5)
    expected = oracles.pivots(oracles.loadings(X, 60), 50)
    for seed in (0, 1):
        assert VPOS(50, 60, random_state=seed).fit(X).selected_.tolist() == expected


def test_fit_leaves_its_input_alone_and_ignores_labels():
    X = oracles.correlated(0, 40, 12)
    X.flags.writeable = False
    with warnings.catch_warnings(action="error"):
        with_labels = VPOS(4).fit(X, np.arange(40) % 2)
    assert with_labels.selected_.tolist() == VPOS(4).fit(X).selected_.tolist()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": 5, "d": 4}, "k = 5 is above d = 4"),
        ({"k": 0}, "at least one"),
        ({"k": 2.5}, "whole number"),
        ({"d": "best"}, "auto"),
        ({"include": [1], "exclude": [1]}, "both included and excluded"),
        ({"k": 1, "include": [0, 1]}, "Raise k"),
        ({"include": [99]}, "run from 0 to 9"),
        ({"include": ["a"]}, "no column names"),
        ({"exclude": range(10)}, "No feature is left"),
    ],
)
def test_bad_settings_are_explained(options, message):
    with pytest.raises(DataError, match=message):
        VPOS(**options).fit(oracles.correlated(0, 30, 10))


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_missing_values_point_to_preparation(bad):
    with pytest.raises(DataError, match="Preparation"):
        VPOS(1).fit([[1, 2], [bad, 1], [3, 5]])


@given(seeds, st.sampled_from([(60, 14), (14, 60)]), st.lists(st.integers(0, 13), max_size=6))
def test_nre_is_least_squares_with_an_intercept(seed, shape, picks):
    train, test = np.split(oracles.correlated(seed, 2 * shape[0], shape[1]) + 5, 2)
    assert vpos.nre(train, test, picks) == pytest.approx(oracles.error(train, test, set(picks)))
