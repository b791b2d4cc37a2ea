"""The steps for intensities and relative abundances, against plain calculations."""

import itertools
import pickle

import numpy as np
import pytest
from scipy import sparse, stats

import vpos
from vpos.data import limits, scanning
from vpos.data.preparation import Steps
from vpos.data.scanning import dense
from vpos.data.summaries import Spread
from vpos.study.study import Study

TRAINING = 24


def intensities(seed, zeros=0.1, missing=0.1):
    random = np.random.default_rng(seed)
    X = random.lognormal(random.normal(3, 2, 40), random.uniform(0.2, 1.5, 40), (36, 40))
    X *= random.lognormal(0, 0.5, (36, 1))
    X[random.random(X.shape) < zeros] = 0
    X[random.random(X.shape) < missing] = np.nan
    return X


def plainly(
    X, median=False, normalise=False, log=False, log2=False, clr=False, low_fill=False, asinh=False
):
    """Every row, prepared with what the first rows teach."""
    if median:
        medians = np.array([np.median(row[row > 0]) for row in X])
        X = X / medians[:, None] * np.median(medians[:TRAINING])
    if normalise:
        X = X / np.nansum(X, axis=1)[:, None] * np.median(np.nansum(X[:TRAINING], axis=1))
    if clr:
        shares = X / np.nansum(X, axis=1)[:, None]
        shares[X == 0] = shares[:TRAINING][X[:TRAINING] > 0].min() / 2
        X = np.log(shares / stats.gmean(shares, axis=1, nan_policy="omit")[:, None])
    if log:
        X = np.log2(1 + X)
    if asinh:
        X = np.log(X / 5 + np.sqrt(X**2 / 25 + 1))
    low = np.nanmin(X[:TRAINING], axis=0)
    if log2:
        half = np.array([column[column > 0].min() / 2 for column in X[:TRAINING].T])
        X, low = np.log2(np.where(X == 0, half, X)), np.log2(half)
    return np.where(np.isnan(X), low if low_fill else np.nanmedian(X[:TRAINING], axis=0), X)


CHOICES = [
    {step: True for step in steps if step}
    for steps in itertools.product(
        ("", "median", "normalise"), ("", "log", "log2", "asinh"), ("", "low_fill")
    )
] + [{"clr": True}, {"clr": True, "low_fill": True}]


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
@pytest.mark.parametrize("steps", CHOICES, ids="+".join)
def test_every_combination_is_learnt_from_the_training_rows(monkeypatch, steps, form):
    monkeypatch.setattr(scanning, "BLOCK_VALUES", 100)
    X = intensities(len(str(steps)))
    given, expected = form(X), plainly(X, **steps)
    kept = np.sort(np.argsort(-expected[:TRAINING].var(axis=0))[:15])
    fitted = vpos.Preparation(top=15, **steps).fit(given[:TRAINING])
    np.testing.assert_allclose(dense(fitted.transform(given)), expected[:, kept], atol=1e-9)
    np.testing.assert_array_equal(dense(given), X)


def test_log2_does_not_depend_on_the_unit():
    X = intensities(0)
    large, small = (vpos.Preparation(log2=True).fit_transform(X * unit) for unit in (1, 2**-30))
    np.testing.assert_allclose(large - 30, small)


@pytest.mark.parametrize("offset", [10, -10])
def test_logged_values_are_shifted_to_one_median(offset):
    X = np.log2(intensities(1, zeros=0, missing=0)) + offset
    medians = np.median(X, axis=1, keepdims=True)
    found = vpos.Preparation(median=True).fit_transform(X)
    np.testing.assert_allclose(found, X - medians + np.median(medians))


@pytest.mark.parametrize("steps", CHOICES, ids="+".join)
def test_empty_samples_and_features_stay_finite(steps):
    X = intensities(2)
    X[0], X[1], X[:, 0], X[:TRAINING, 1], X[:TRAINING, 2] = 0, np.nan, 0, 0, np.nan
    fitted = vpos.Preparation(keep=[2], **steps).fit(X[:TRAINING])
    assert np.isfinite(fitted.transform(X)).all()


@pytest.mark.parametrize("steps", [{"log2": True, "median": True, "low_fill": True}, {"clr": True}])
def test_held_out_rows_change_nothing_that_a_fold_learns(steps):
    X = intensities(3)
    study = Study(X, Steps(top=10, **steps))
    other = X.copy()
    other[study.folds()[0].test.rows] **= 3
    one, two = (
        study.folds()[0].train.prepared(),
        Study(other, study.steps).folds()[0].train.prepared(),
    )
    np.testing.assert_array_equal(one.learnt.apply(X), two.learnt.apply(X))


def test_a_large_offset_costs_a_sparse_variance_no_digits():
    X = np.random.default_rng(0).normal(size=(50, 3)) + np.array([1e9, 0, 0])
    X[::2, 1], X[3, 0] = 0, np.nan
    found = Spread.of(sparse.csr_array(X), lowest=False)
    np.testing.assert_allclose(found.squares / found.present, np.nanvar(X, axis=0), rtol=1e-6)


def test_rival_steps():
    with pytest.raises(vpos.DataError, match="log and log2"):
        vpos.Preparation(log=True, log2=True).fit([[1, 2], [3, 4]])
    assert Steps(normalise=True, log=True).changed(clr=True) == Steps(clr=True)
    assert Steps(median=True, log2=True).changed(log=True) == Steps(median=True, log=True)


@pytest.mark.parametrize("step", ["log", "log2", "clr"])
def test_negative_values_are_refused_in_new_rows_too(step):
    with pytest.raises(vpos.DataError, match="may be logged already"):
        vpos.Preparation(**{step: True}).fit([[1, -1], [2, 3]])
    with pytest.raises(vpos.DataError, match="Negative values"):
        vpos.Preparation(**{step: True}).fit([[1, 1], [2, 3]]).transform([[np.nan, -1]])


def test_asinh_takes_negative_values():
    X = np.array([[-0.4, 300], [20, -80]])
    np.testing.assert_allclose(5 * np.sinh(vpos.Preparation(asinh=True).fit_transform(X)), X)


def test_a_sparse_table_is_not_made_dense_past_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "MOST_VALUES", 1000)
    with pytest.raises(vpos.DataError, match="most variable"):
        vpos.Preparation(log2=True).fit_transform(sparse.csr_array(intensities(0)))


def test_a_pickle_without_the_newer_steps_works():
    X = intensities(4)
    fitted = vpos.Preparation(normalise=True, log=True, top=5).fit(X)
    expected = fitted.transform(X)
    for name in ("median", "log2", "clr", "low_fill", "asinh"):
        del vars(fitted)[name]
    for name in ("sample_median", "shifts", "log2", "zero_share", "lows", "low_fill", "asinh"):
        del vars(fitted._learnt)[name]
    old = pickle.loads(pickle.dumps(fitted))
    np.testing.assert_array_equal(old.transform(X), expected)
    np.testing.assert_array_equal(old.fit_transform(X), expected)
