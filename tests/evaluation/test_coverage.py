import numpy as np
import pytest

import vpos
from tests import oracles
from vpos.data.preparation import Steps
from vpos.evaluation import modules
from vpos.evaluation.coverage import coverage
from vpos.evaluation.modules import ALONE, find_modules
from vpos.evaluation.selection import select
from vpos.panel.feature_embedding import feature_embedding
from vpos.settings import Settings
from vpos.study.study import Study
from vpos.teaching import lesson
from vpos.teaching.story import tell


def blocks(count=6, size=50, loners=100):
    random = np.random.default_rng(0)
    signal = np.repeat(random.normal(size=(120, count)), size, axis=1)
    signal *= random.choice([-1, 1], count * size)
    X = np.hstack([signal, np.zeros((120, loners))])
    return X + 0.4 * random.normal(size=X.shape)


@pytest.mark.parametrize(
    ("method", "expected"),
    [("vpos", (5, 0.813, 0.40)), ("pca", (2, 0.668, 0.89)), ("pfa", (5, 0.799, 0.54))],
)
def test_the_three_measures_on_breast_cancer(method, expected):
    study = Study(vpos.load("breast_cancer").X, Steps())
    found = coverage(
        study.whole(), find_modules(study), select(study, Settings(6, 6, method)).picks
    )
    assert len(found.hits) == 5
    rounded = found.groups_covered, round(found.variance_covered, 3), round(found.redundancy, 2)
    assert rounded == expected


@pytest.mark.parametrize("most", [2000, 120], ids=["all clustered", "the rest attached"])
def test_true_groups_are_found(monkeypatch, most):
    monkeypatch.setattr(modules, "MOST_CLUSTERED", most)
    found = find_modules(Study(blocks(), Steps()))
    assert [len(set(own)) for own in found.of[:300].reshape(6, 50)] == [1] * 6
    assert found.sizes.tolist() == [50] * 6
    assert (found.of[300:] == ALONE).all()


def test_the_animation_shows_algorithm_1_and_every_pick():
    X = blocks()
    study = Study(X, Steps())
    picks, ranked = (select(study, Settings(6, 8, m)).picks for m in ("vpos", "pca"))
    story = tell(study.whole(), find_modules(study), picks, 8, ranked)
    assert {*picks, *ranked} <= set(story.shown)
    assert len(story.shown) < story.n_features == 400
    B = oracles.loadings(X, 8)
    for t, pick in enumerate(picks, start=1):
        B = B - np.outer(B @ B[pick], B[pick]) / (B[pick] @ B[pick])
        assert story.lengths[t] == pytest.approx(np.linalg.norm(B[story.shown], axis=1), abs=1e-6)
        assert set(story.accounted[t - 1] // 50) == {pick // 50}


def test_related_features_lie_together_on_the_map():
    study = Study(blocks(loners=0), Steps())
    places = feature_embedding(study, study.whole())
    distances = np.linalg.norm(places[:, None] - places, axis=2) + np.eye(300)
    assert (distances.argmin(axis=1) // 50 == np.arange(300) // 50).mean() > 0.95


def test_ranking_is_trapped_as_a_rule_and_the_others_never():
    full = dict(zip(lesson.TALLIED, (lesson.tally(0) + lesson.tally(1))[:, -1], strict=True))
    assert full["vpos"] == full["pfa"] == full["pvs"] == 50
    assert full["pca"] < 12


def test_highdims_noise_is_known():
    noise, X = lesson.noise_in_highdim(), vpos.load("highdim").X
    assert noise.sum() == 270
    assert np.linalg.matrix_rank(X[:, ~noise]) == 30
