"""A pin that overrules the filter reuses what is known, and must give what a fresh start gives."""

import numpy as np
import pytest
from scipy import sparse

from vpos.core.krylov import extended
from vpos.data.preparation import Steps
from vpos.evaluation.scoring import predicted
from vpos.settings import Settings
from vpos.study.study import Study
from vpos.study.tasks import run


def counts(n, width):
    random = np.random.default_rng(0)
    labels = random.integers(4, size=n)
    rates = random.gamma(1, 1, width) * random.lognormal(0, 0.5, (4, width))
    X = random.poisson(rates[labels]).astype(float)
    X[:, [0, width - 1]] = random.random((n, 2)) < 0.05  # the filter drops both ends
    X[:, 5] = 0
    return X, labels


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize(
    ("n", "top", "scale"), [(500, 450, True), (450, 520, False), (300, 40, True)]
)
def test_a_widened_part_is_the_part_prepared_afresh(form, n, top, scale, monkeypatch):
    X, labels = counts(n, 600)
    study = Study(form(X), Steps(True, True, top, scale), labels, depth=60)
    study.whole().covariance.spectrum(1)
    for pins in ((599,), (0, 5, 599)):
        part, fresh = study.whole(pins), study.prepare(None, pins)
        assert part.covariance.head_start
        assert part.kept.tolist() == fresh.kept.tolist()
        loadings = (each.covariance.spectrum(12).loadings for each in (part, fresh))
        np.testing.assert_allclose(*loadings, atol=1e-8)
        for j in (0, 3, len(part.kept) - 1):
            columns = (
                each.contrast(study.grouping()).rows(np.array([j])) for each in (part, fresh)
            )
            np.testing.assert_allclose(*columns, atol=1e-12)
        for method in ("vpos", "vpos_refined", "markers"):
            settings = Settings(8, 12, method, pins)
            widened = run(study.all, settings, 12).tolist()
            with monkeypatch.context() as patch:
                patch.setattr(study, "prepared", lambda *_, own=fresh: own)
                assert run(study.all, settings, 12).tolist() == widened


@pytest.mark.parametrize("n", [30, 300])
def test_its_score_is_that_of_a_fresh_start(n, monkeypatch):
    X, labels = counts(n, 100)
    scores = []
    for most in (32, 0):
        monkeypatch.setattr("vpos.study.study.MOST_ADDED", most)
        study = Study(X, Steps(True, True, 40), labels, depth=20)
        predicted(study, Settings(4, 5))
        scores.append(predicted(study, Settings(4, 5, include=(99, 0))))
    for name in ("folds", "random_curves", "ceiling_curve"):
        np.testing.assert_allclose(*(getattr(score, name) for score in scores), atol=1e-10)


@pytest.mark.parametrize("strength", [0, 0.01, 1, 30])
def test_known_vectors_lead_to_those_of_a_nearby_matrix(strength):
    random = np.random.default_rng(1)
    rows, seeds = random.normal(size=(500, 700)), strength * random.normal(size=(500, 2))
    known = np.linalg.eigh(rows @ rows.T)[1][:, ::-1][:, :48]
    matrix = rows @ rows.T + seeds @ seeds.T
    values, vectors = np.linalg.eigh(matrix)
    found = extended(matrix, 10, known, seeds)
    np.testing.assert_allclose(found.values, values[:-11:-1], rtol=1e-12)
    np.testing.assert_allclose(np.abs(found.vectors), np.abs(vectors[:, :-11:-1]), atol=1e-9)
