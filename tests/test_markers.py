import pickle
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from sklearn.utils.estimator_checks import check_estimator

from tests.methods.marker_oracle import grouped, many_types, markers
from vpos import DataError, Markers, load


@pytest.mark.filterwarnings("ignore")
def test_it_is_a_scikit_learn_selector():
    results = check_estimator(Markers(2), on_fail=None)
    assert [result["check_name"] for result in results if result["status"] == "failed"] == []


@pytest.mark.filterwarnings("ignore:Left out")
@given(
    seed=st.integers(0, 999),
    shape=st.sampled_from([(150, 20), (60, 140), (130, 110)]),
    groups=st.integers(2, 7),
    structure=st.sampled_from([0, 0.3, 1]),
    options=st.sets(st.sampled_from(["scale", "batch", "sparse", "unlabelled", "wishes"])),
)
def test_it_matches_the_formulas(seed, shape, groups, structure, options):
    X, y, batch = grouped(seed, *shape, groups, 3 if "batch" in options else 1)
    X = np.maximum(X, 0)
    X[0] += 1  # so that no column is constant
    if "unlabelled" in options:
        y[-10:] = -1
    batch = batch if "batch" in options else None
    given = {"structure": structure, "scale": "scale" in options}
    given |= {"include": [7, 3], "exclude": [0, 1, 2]} if "wishes" in options else {}
    picks, history = markers(X, y, 8, batch=batch, **given)
    found = Markers(8, **given).fit(
        sparse.csr_matrix(X) if "sparse" in options else X, np.where(y < 0, np.nan, y), batch
    )
    assert found.selected_.tolist() == picks
    assert found.separations_ == pytest.approx(history, rel=1e-7)


def test_a_smaller_panel_is_the_start_of_a_larger_one_whatever_the_groups_are_called():
    X, y, _ = grouped(0, 120, 50, 4)
    frame = pd.DataFrame(X).add_prefix("g")
    small = Markers(4, include=["g9"]).fit(frame, pd.Series(list("zyxw"), dtype="category")[y])
    assert small.selected_.tolist() == Markers(9, include=[9]).fit(X, y).selected_[:4].tolist()
    assert small.pairs_[0] == ("w", "x")
    again = pickle.loads(pickle.dumps(small))
    assert again.get_feature_names_out().tolist() == [f"g{j}" for j in sorted(small.selected_)]


def test_it_turns_to_the_pair_that_is_still_confused():
    rng = np.random.default_rng(0)
    y = np.arange(300) % 3
    X = rng.normal(size=(300, 12))
    X[:, :10] += 8 * (y == 0)[:, None]
    X[:, 11] += 2 * (y == 1)
    assert Markers(2).fit(X, y).selected_[1] == 11


def test_copies_and_constants_are_not_picked_but_may_be_pinned():
    X, y, _ = grouped(1, 90, 4, 3)
    X = np.column_stack([np.full(90, 3.0), X, X])
    with pytest.warns(UserWarning, match="Stopped at 4 of the 6"):
        assert sorted(Markers(6).fit(X, y).selected_) == [1, 2, 3, 4]
    with pytest.warns(UserWarning, match="Column 5 is included, but adds nothing"):
        found = Markers(3, include=[1, 5]).fit(X, y)
    assert found.separations_[1].tolist() == found.separations_[0].tolist()


def test_six_samples_give_more_than_five_markers():
    X = np.random.default_rng(0).normal(size=(6, 200))
    X[:3, :20] += 30
    assert set(Markers(12, structure=0).fit(X, list("aaabbb")).selected_) <= set(range(20))


def test_a_feature_that_is_the_label_in_disguise_comes_first():
    X, y, _ = grouped(2, 60, 5, 2)
    assert Markers(1).fit(np.column_stack([X, y]), y).selected_.tolist() == [5]


def test_a_batch_keeps_features_that_move_with_it_out():
    rng = np.random.default_rng(0)
    batch = np.arange(400) % 2
    y = np.where(rng.random(400) < 0.1, 1 - batch, batch)
    X = rng.normal(size=(400, 6))
    X[:, 0] += 6 * batch
    X[:, 1] += y
    assert Markers(1).fit(X, y).selected_[0] == 0
    assert Markers(1).fit(X, y, batch).selected_[0] == 1


def test_a_batch_that_is_the_label_is_not_corrected_for():
    X, y, _ = grouped(3, 90, 20, 4)
    for batch in (y, y // 2):
        with pytest.warns(UserWarning, match="cannot be told apart"):
            found = Markers(5).fit(X, y, batch)
        assert found.selected_.tolist() == markers(X, y, 5)[0]


def test_a_group_of_one_and_unlabelled_samples_are_named():
    X, y, _ = grouped(4, 60, 20, 3)
    y[-3:] = [9, -1, -1]
    with pytest.warns(UserWarning) as caught:  # noqa: PT030
        found = Markers(4).fit(X, [*map(str, y[:-2]), None, ""])
    assert found.selected_.tolist() == markers(X, y, 4)[0]
    assert "2 samples with no label" in str(caught[0].message)
    assert "Only one sample in 9" in str(caught[1].message)


@pytest.mark.filterwarnings("ignore:The labels are numbers")
def test_two_hundred_groups():
    X, y, _ = grouped(5, 900, 60, 200)
    assert Markers(4).fit(X, y).selected_.tolist() == markers(X, y, 4)[0]


@pytest.mark.filterwarnings("ignore:The labels are numbers")
@pytest.mark.parametrize("structure", [0, 0.3])
@pytest.mark.parametrize("seed", [0, 1])
def test_each_of_many_small_groups_gets_a_marker_before_noise_is_picked(seed, structure):
    X, y = many_types(seed, 60, 5, 80)
    picks = Markers(60, structure, scale=False).fit(X, y).selected_
    assert len(set(picks[picks < 120] // 2)) >= 58
    assert picks[:12].tolist() == markers(X, y, 12, structure, scale=False)[0]


@pytest.mark.filterwarnings("ignore:The labels are numbers")
def test_a_module_that_ignores_the_groups_is_not_taken_for_noise():
    X, y = many_types(0, 60, 5, 80)
    X[:, -20:] += 2 * np.random.default_rng(0).normal(size=(len(y), 1))
    picks = Markers(12, scale=False).fit(X, y).selected_
    assert picks[0] >= 180
    assert picks.tolist() == markers(X, y, 12, scale=False)[0]


@pytest.mark.slow
def test_120_types_of_eight_cells_get_a_marker_each():
    path = Path(__file__).parents[2] / "shared/inputs/designs/types_120x8.h5ad"
    if not path.exists():
        pytest.skip("the shared inputs are absent")
    data = load(path, label="cell_type")
    counts = sparse.csr_array(data.X).toarray()
    totals = counts.sum(axis=1, keepdims=True)
    X = np.log2(1 + counts / totals * np.median(totals))
    names = np.array(data.feature_names)[Markers(120, scale=False).fit(X, data.labels).selected_]
    assert len({name[:-1] for name in names if name.startswith("MK")}) >= 118


@pytest.mark.parametrize(
    ("y", "message"),
    [
        (None, "requires y"),
        (["a"] * 40, "one class"),
        ([None] * 40, "No sample has a label"),
        (np.linspace(0, 1, 40), "continuous"),
        ([f"s{i}" for i in range(40)], "Every sample has a different label"),
        ([0, 1] * 10, "one value for each of the 40"),
    ],
)
def test_labels_that_form_no_groups_get_a_sentence(y, message):
    with pytest.raises(DataError, match=message):
        Markers(2).fit(grouped(0, 40, 5, 2)[0], y)


@pytest.mark.parametrize("structure", [-0.1, 1.5, "high", np.nan])
def test_structure_is_a_weight(structure):
    with pytest.raises(DataError, match="from 0 to 1"):
        Markers(2, structure).fit(*grouped(0, 40, 5, 2)[:2])


def test_neither_features_by_features_nor_a_dense_copy_is_formed():
    n, width = 4000, 3000
    rng = np.random.default_rng(0)
    X = sparse.random_array((n, width), density=0.01, format="csr", rng=rng)
    X.data *= 0.99**X.indices
    tracemalloc.start()
    Markers(3, scale=False).fit(X, np.arange(n) % 3, np.arange(n) % 2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * width**2 / 2
