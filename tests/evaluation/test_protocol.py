from functools import cache

import numpy as np
import pytest
from sklearn.decomposition import PCA
from sklearn.model_selection import StratifiedKFold, train_test_split
from sklearn.preprocessing import StandardScaler

import vpos
from tests import oracles
from vpos.core import covariance
from vpos.data.preparation import Steps
from vpos.evaluation import comparison
from vpos.evaluation.protocol import held_out_error, held_out_errors, obstacle, pca_floor
from vpos.evaluation.published import RANKS
from vpos.evaluation.selection import select, select_from
from vpos.methods.table import METHODS
from vpos.reading.sources.builtin import BUILTIN
from vpos.settings import Settings
from vpos.study.study import Study

COLUMNS = ("vpos", "pca", "variance", "pvs", "pfa", "cssp_v", "laplacian")
PAPER = {
    "wine": (0.4020, 0.4817, 0.4817, 0.4055, 0.4033, 0.4556, 0.4836),
    "breast_cancer": (0.2022, 0.3834, 0.4523, 0.2324, 0.2347, 0.2274, 0.4093),
    "digits": (0.5155, 0.5994, 0.5532, 0.4829, None, 0.5436, None),
    "highdim": (0.7659, 0.7748, 0.7783, 0.7638, None, None, 0.7844),
}
CELLS = [(n, m, v) for n, row in PAPER.items() for m, v in zip(COLUMNS, row, strict=True) if v]


@cache
def study(name):
    data = vpos.load(name)
    return Study(data.X, Steps(), data.labels)


@pytest.mark.parametrize(("name", "method", "expected"), CELLS)
def test_the_papers_errors_to_four_decimals(name, method, expected):
    scores = comparison.cross_validate(
        study(name), Settings(BUILTIN[name].k, None, method), tuple(RANKS[name])
    )
    assert scores.nre.mean() == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize(
    ("name", "expected"),
    [("wine", 0.4020), ("breast_cancer", 0.2022), ("digits", 0.5157), ("highdim", 0.7647)],
)
def test_the_search_for_d_and_refinement(name, expected):
    plain, refined = (
        held_out_errors(study(name), Settings(BUILTIN[name].k, None, method)).mean()
        for method in ("vpos", "vpos_refined")
    )
    assert plain == pytest.approx(expected, abs=5e-5)
    assert refined < min(filter(None, PAPER[name]))


def test_the_papers_accuracy():
    scores = comparison.cross_validate(study("breast_cancer"), Settings(6, 6))
    assert scores.accuracy.mean() == pytest.approx(0.953, abs=5e-4)


@pytest.mark.parametrize(
    ("method", "sectors", "expected"),
    [("vpos", 3, 0.0147), ("pca", 2, 0.3347), ("variance", 1, 0.6695)],
)
def test_multi_sector(method, sectors, expected):
    data = vpos.load("multi_sector")
    train, test = train_test_split(data.X, test_size=0.2, random_state=42)
    picks = select(Study(train, Steps()), Settings(3, 3, method)).picks
    scaled = StandardScaler().fit(train).transform
    assert len(set(data.groups[picks])) == sectors
    assert vpos.nre(scaled(train), scaled(test), picks) == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize("method", METHODS)
def test_held_out_rows_change_none_of_their_folds_picks(method):
    random = np.random.default_rng(0)
    X = random.poisson(np.exp(oracles.correlated(0, 50, 60) / 3) * 20).astype(float)
    X[random.random(X.shape) < 0.05] = np.nan
    labels, steps = np.arange(50) % 2, Steps(normalise=True, log=True, top=30)
    before = Study(X, steps, labels)
    changed, held_out = X.copy(), before.folds()[0].test.rows
    changed[held_out] = random.poisson(random.uniform(1, 5000, 60), (len(held_out), 60))
    splits, settings = (
        [s.folds()[0] for s in (before, Study(changed, steps, labels))],
        Settings(4, None, method),
    )
    first, second = (select_from(split.train, settings) for split in splits)
    assert (first.picks.tolist(), first.d) == (second.picks.tolist(), second.d)
    assert len({held_out_error(split, settings) for split in splits}) == 2


def test_the_floor_is_the_error_of_pca():
    data, expected = vpos.load("wine"), []
    for train, test in StratifiedKFold(5, shuffle=True, random_state=42).split(data.X, data.labels):
        Z = StandardScaler().fit(data.X[train]).transform(data.X)
        pca = PCA(4).fit(Z[train])
        left = Z[test] - pca.inverse_transform(pca.transform(Z[test]))
        expected.append(np.sum(left**2) / np.sum(Z[test] ** 2))
    assert pca_floor(study("wine"), 4)[:, -1] == pytest.approx(expected)


def test_moving_k_and_d_repeats_no_decomposition(monkeypatch):
    calls, eigenpairs = [], covariance.eigenpairs
    monkeypatch.setattr(covariance, "eigenpairs", lambda *a: calls.append(1) or eigenpairs(*a))
    own = Study(oracles.correlated(0, 80, 30), Steps(), depth=30)
    for k, d in ((3, 3), (9, 25), (5, 6)):
        select(own, Settings(k, d))
        held_out_errors(own, Settings(k, d, "pfa"))
    assert len(calls) == 1 + 5


def test_too_few_samples_are_explained():
    assert "6 samples are too few" in obstacle(Study(np.eye(6), Steps()), Settings(2))
    assert "Lower k to 8" in obstacle(Study(np.eye(12), Steps()), Settings(9))
    assert obstacle(Study(np.eye(12), Steps()), Settings(8)) is None


def test_the_smallest_k_that_reaches_a_target():
    errors = {k: comparison.error_at(study("wine"), Settings(4), k) for k in range(1, 11)}
    coarse = {k: errors[k] for k in (1, 10)}
    found = comparison.smallest_k(study("wine"), Settings(4), coarse, 0.3)
    assert found == min(k for k in errors if errors[k] <= 0.3)
    assert comparison.smallest_k(study("wine"), Settings(4), coarse, 0.0) is None
