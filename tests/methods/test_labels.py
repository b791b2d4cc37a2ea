import numpy as np
import pytest
from scipy import sparse, stats

from tests.methods.marker_oracle import grouped
from vpos.data.preparation import Steps
from vpos.evaluation.selection import select, select_from
from vpos.methods.anova import f_statistics
from vpos.methods.table import METHODS
from vpos.methods.wilcoxon import z_scores
from vpos.settings import Settings
from vpos.study.study import Samples, Study

SEEING = [name for name, method in METHODS.items() if method.uses_labels]


@pytest.fixture(params=[np.asarray, sparse.csr_array], ids=["dense", "sparse"])
def tied(request):
    """Whole numbers, half of them zero, and five samples with no label."""
    X, y, _ = grouped(0, 80, 25, 3)
    X, labels = np.maximum(X.round(), 0), np.array([*map(str, y[:-5]), *[""] * 5])
    return X[:-5], y[:-5], Study(request.param(X), Steps(), labels)


def test_anova_is_scipys_f(tied):
    X, y, study = tied
    F = stats.f_oneway(*(X[y == group] for group in range(3))).statistic
    assert f_statistics(study.whole().contrast(study.grouping()).sums) == pytest.approx(F)
    assert select(study, Settings(6, None, "anova")).picks.tolist() == np.argsort(-F)[:6].tolist()


def test_wilcoxon_is_scipys_rank_sum_taken_in_turn(tied):
    X, y, study = tied
    z = np.array([stats.ranksums(X[y == g], X[y != g]).statistic for g in range(3)])
    assert z_scores(study.whole().contrast(study.grouping())) == pytest.approx(z)
    expected = []
    for turn in range(8):
        expected.append(next(j for j in np.argsort(-z[turn % 3], stable=True) if j not in expected))
    assert select(study, Settings(8, None, "wilcoxon")).picks.tolist() == expected


def test_only_three_methods_say_that_they_see_labels():
    assert SEEING == ["markers", "anova", "wilcoxon"]


@pytest.mark.parametrize("method", METHODS)
def test_shuffled_labels_change_the_picks_of_those_methods_alone(method):
    X, y, _ = grouped(1, 60, 30, 3)
    first, second = (
        select(Study(X, Steps(), labels), Settings(5, None, method)).picks.tolist()
        for labels in (y, np.random.default_rng(0).permutation(y))
    )
    assert (first != second) == (method in SEEING)


@pytest.mark.parametrize("method", SEEING)
def test_held_out_labels_reach_no_selector(method):
    X, y, _ = grouped(2, 90, 30, 3)
    before, changed = Study(X, Steps(), y), y.copy()
    split = before.folds()[0]
    changed[split.test.rows] = 7
    after = Samples(Study(X, Steps(), changed), split.train.rows)
    first, second = (select_from(own, Settings(6, None, method)) for own in (split.train, after))
    assert first.picks.tolist() == second.picks.tolist()
