import numpy as np
import pytest
from sklearn.model_selection import StratifiedGroupKFold, StratifiedKFold, train_test_split

from vpos.errors import DataError
from vpos.study.splits import inner_split, outer_folds, resample


def as_lists(pairs):
    return [[list(rows) for rows in pair] for pair in pairs]


def test_samples_are_split_as_in_the_paper():
    labels = np.random.default_rng(0).choice(["2", "10", "7"], 60)
    folds = outer_folds(60, labels, 42)
    expected = StratifiedKFold(5, shuffle=True, random_state=42).split(labels, labels)
    assert as_lists(folds) == as_lists(expected)
    rows = folds[0][0]
    pair = train_test_split(
        rows, test_size=0.25, stratify=labels[rows].astype(int), random_state=43
    )
    assert as_lists([inner_split(rows, labels, 43)]) == as_lists([map(sorted, pair)])


@pytest.mark.parametrize("blank", ["", " ", None, np.nan])
@pytest.mark.parametrize("count", [1, 4, 8])
def test_unlabelled_samples_leave_the_splits_stratified(blank, count):
    labels = np.array(["rare"] * 20 + ["common"] * 80 + [blank] * count, dtype=object)
    for seed in range(5):
        assert [(held < 20).sum() for _, held in outer_folds(len(labels), labels, seed)] == [4] * 5
        assert (inner_split(np.arange(len(labels)), labels, seed)[1] < 20).sum() == 5


def test_units_are_split_as_scikit_learn_does():
    rng = np.random.default_rng(0)
    units = rng.integers(24, size=200)
    labels = rng.integers(3, size=24)[units]
    expected = StratifiedGroupKFold(5, shuffle=True, random_state=1).split(units, labels, units)
    assert as_lists(outer_folds(200, labels, 1, units=units)) == as_lists(expected)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("count", [2, 3, 5, 6, 7, 30, 600])
@pytest.mark.parametrize("classes", [0, 2, 40])
def test_no_unit_is_on_both_sides_and_no_side_is_empty(count, classes):
    rng = np.random.default_rng(count)
    units = rng.permutation(np.repeat(3 * np.arange(count), rng.geometric(0.2, count) + 3))
    n = len(units)
    labels = rng.integers(classes, size=n) if classes else None
    folds = outer_folds(n, labels, 0, units=units)
    assert len(folds) == min(count, 5)
    assert sorted(np.concatenate([held for _, held in folds])) == list(range(n))
    inner = inner_split(folds[0][0], labels, 0, units=units)
    assert sorted(np.concatenate(inner)) == list(folds[0][0])
    some = resample(n, 0.8, rng, units)
    pairs = [*folds, (some, np.setdiff1d(np.arange(n), some))]
    for train, held in pairs if count == 2 else [*pairs, inner]:
        assert min(len(train), len(held)) > 0
        assert not set(units[train]) & set(units[held])


def test_many_units_are_still_stratified():
    units = np.repeat(np.arange(1000), 2)
    folds = outer_folds(2000, np.where(units % 100 == 0, "rare", "common"), 0, units=units)
    assert [(units[held] % 100 == 0).sum() for _, held in folds] == [4] * 5


def test_one_unit_cannot_be_held_out():
    with pytest.raises(DataError, match="one unit"):
        outer_folds(20, None, 0, units=np.zeros(20, np.intp))


def test_rows_in_order_are_split_into_stretches():
    labels = np.arange(100) % 2
    folds = outer_folds(100, labels, 0, in_order=True)
    assert [held.tolist() for _, held in folds] == np.arange(100).reshape(5, 20).tolist()
    assert inner_split(folds[0][0], labels, 0, in_order=True)[1].tolist() == list(range(80, 100))
    rng = np.random.default_rng(0)
    drawn = [resample(100, 0.8, rng, in_order=True) for _ in range(10)]
    assert all(len(set(rows)) == 80 and (np.diff(rows) > 1).sum() <= 1 for rows in drawn)
    assert len({tuple(rows) for rows in drawn}) > 5


def test_a_resample_of_samples_is_a_seeded_choice():
    expected = np.random.default_rng(3).choice(50, 40, replace=False)
    assert resample(50, 0.8, np.random.default_rng(3)).tolist() == sorted(expected)
