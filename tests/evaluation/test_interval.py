import numpy as np
import pytest
from scipy import stats

import vpos
from vpos.core.contrast import Contrast
from vpos.core.covariance import covariance_of
from vpos.core.discriminant import Discriminant
from vpos.core.group_sums import Design
from vpos.evaluation.interval import accuracy_interval
from vpos.study.splits import outer_folds


def test_many_samples_give_the_binomial_interval_of_the_mean_recall():
    truth = np.repeat([0, 7], [3000, 500])
    named = np.repeat([0, 7, 7, 0], [2700, 300, 300, 200])
    margin = 1.96 * np.sqrt(0.9 * 0.1 / 3000 + 0.6 * 0.4 / 500) / 2
    for in_folds, widen in (False, 1), (True, np.sqrt(2)):
        low, high = accuracy_interval(truth, named, in_folds=in_folds)
        assert (low + high) / 2 == pytest.approx(0.75)
        assert (high - low) / 2 == pytest.approx(widen * margin, rel=0.1)
    assert accuracy_interval(truth, named) == (low, high)


def test_a_few_donors_give_students_interval_of_their_scores():
    scores = np.array([0.8, 0.85, 0.9, 0.75])
    donors, truth = np.repeat([3, 9, 4, 0], 200), np.arange(800) % 2
    right = np.arange(800) % 200 < np.repeat(np.round(200 * scores), 200)
    found = accuracy_interval(truth, np.where(right, truth, 2), donors, in_folds=False)
    expected = stats.t.interval(0.95, 3, scores.mean(), stats.sem(scores))
    assert found == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(("patients", "is_shown"), [(2, False), (6, False), (12, True)])
def test_a_perfect_score_takes_enough_patients_however_many_visits(patients, is_shown):
    units = np.repeat(np.arange(patients), 100)
    low, high = accuracy_interval(units % 2, units % 2, units)
    assert (low > 0.5, high) == (is_shown, 1)
    assert accuracy_interval(units % 2, units % 2, 0 * units) == (0, 1)
    assert accuracy_interval(units % 2, units % 2)[0] > 0.95


def interval_by_patient(seed, effect):
    rng = np.random.default_rng(seed)
    units = np.repeat(np.arange(24), 4)
    y = rng.permutation(np.arange(24) % 2)[units]
    X = 2 * rng.normal(size=(24, 20))[units] + rng.normal(size=(96, 20))
    X[:, :2] += effect * y[:, None]
    named = np.empty_like(y)
    for train, held in outer_folds(96, y, seed, units=units):
        picks = vpos.Markers(4).fit(X[train], y[train]).selected_
        covariance = covariance_of(X, train, scale=True)
        contrast = Contrast.of(covariance, Design(y[train], 0 * train, 2, 1))
        values = covariance.scaling.apply(X, held).take(picks)
        named[held] = Discriminant.of(contrast, picks).named(values, [4])[0]
    return np.mean(named == y), *accuracy_interval(y, named, units)


@pytest.mark.slow
def test_a_label_tossed_for_each_patient_scores_chance_and_a_real_effect_does_not():
    scores, low, high = np.transpose([interval_by_patient(seed, 0) for seed in range(30)])
    assert scores.mean() == pytest.approx(0.5, abs=0.05)
    assert np.mean((low <= 0.5) & (high >= 0.5)) >= 0.9
    assert all(interval_by_patient(seed, 8)[1] > 0.6 for seed in range(3))
