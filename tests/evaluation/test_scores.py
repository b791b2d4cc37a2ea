import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.decomposition import PCA
from sklearn.linear_model import Ridge
from sklearn.metrics import balanced_accuracy_score, confusion_matrix
from sklearn.model_selection import KFold, StratifiedKFold, cross_val_predict
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import vpos
from tests.methods.marker_oracle import grouped
from vpos.data.preparation import Steps
from vpos.evaluation.score import Calls
from vpos.evaluation.scoring import accuracy, predicted
from vpos.settings import Settings
from vpos.study.grouping import thinned
from vpos.study.study import Study
from vpos.study.tasks import candidates


def ridge_share(train, test, columns):
    """Leaves each row out in earnest."""
    train, test = map(StandardScaler().fit(train).transform, (train, test))
    unit = np.square(np.linalg.svd(train[:, columns], compute_uv=False)).mean()

    def rebuilt(rows, others, penalty):
        P, Y = (A - A.mean(axis=0) for A in (rows[:, columns], rows))
        weights = np.linalg.solve(P.T @ P + penalty * np.eye(len(columns)), P.T @ Y)
        return (others[:, columns] - rows[:, columns].mean(axis=0)) @ weights + rows.mean(axis=0)

    def left_out(penalty):
        each = (rebuilt(np.delete(train, i, 0), train[[i]], penalty) for i in range(len(train)))
        return np.square(np.vstack(list(each)) - train).sum()

    best = min(unit * np.append(0, 10 ** np.arange(-3, 2.1, 0.5)), key=left_out)
    guess = Ridge(best).fit(train[:, columns], train).predict(test[:, columns])
    return 1 - np.square(guess - test).sum() / np.square(test).sum()


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("shape", [(25, 60), (40, 14)])
def test_the_share_predicted_is_a_ridge_rebuild_of_unseen_rows(shape, form):
    X, columns = grouped(0, *shape, 3)[0], [3, 1, 4, 5, 9, 2, 6, 8, 7]
    found = predicted(Study(form(X), Steps()), Settings().fix(columns), (2, 9))
    folds = [(X[a], X[b]) for a, b in KFold(5, shuffle=True, random_state=42).split(X)]
    expected = [np.mean([ridge_share(*fold, columns[:m]) for fold in folds]) for m in (2, 9)]
    assert found.curve == pytest.approx(expected)
    assert found.floor < found.ceiling > found.value


@pytest.mark.parametrize(("n", "neighbours"), [(120, 5), (300, 15)])
def test_accuracy_is_that_of_a_scikit_learn_pipeline(n, neighbours):
    X, y, _ = grouped(1, n, 45, 4)
    X += np.random.default_rng(0).normal(scale=4, size=X.shape)
    folds = StratifiedKFold(5, shuffle=True, random_state=42)

    def named(step):
        model = make_pipeline(StandardScaler(), step, KNeighborsClassifier(neighbours))
        return cross_val_predict(model, X, y, cv=folds)

    settings = Settings(5, None, "markers", classifier="neighbours")
    found = accuracy(Study(X, Steps(), y), settings, (1, 2, 3, 4, 5))
    assert found.calls.confusion.tolist() == confusion_matrix(y, named(vpos.Markers(5))).tolist()
    assert found.curve[1] == pytest.approx(balanced_accuracy_score(y, named(vpos.Markers(2))))
    everything = named(PCA(30, svd_solver="full"))
    assert found.ceiling == pytest.approx(balanced_accuracy_score(y, everything))
    assert 0.2 < found.floor < found.value


def test_noise_scores_as_noise(run, tmp_path):
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(size=(60, 5000))).add_prefix("f")
    table.assign(label=rng.permutation(list("ab" * 30))).to_parquet(tmp_path / "noise.parquet")
    result, _ = run("evaluate noise.parquet -k 10 --method markers --label label --json")
    assert abs(result["accuracy"] - 0.5) < 0.17
    assert abs(result["predicted"]) < 0.02
    assert sum("no better than random" in note for note in result["notes"]) == 2


def test_the_command_gives_every_size_and_says_when_a_list_is_fixed(run):
    result, _ = run("evaluate wine -k 3 --method markers --json")
    assert result["by_size"]["k"] == [1, 2, 3]
    assert result["by_size"]["accuracy"][-1] == result["accuracy"] > result["accuracy_random"]
    assert np.mean(list(result["recall"].values())) == pytest.approx(result["accuracy"])
    assert sum(result["confusion"]["class_1"].values()) == 71
    assert not any("optimistic" in note for note in result["notes"])
    assert "optimistic" in run(f"evaluate wine --panel {','.join(result['features'])}")[0]
    assert "accuracy" not in run("evaluate wine -k 3 --label= --json")[0]


def test_limits_on_expression_are_judged_on_training_rows():
    X, y, _ = grouped(2, 60, 12, 2)
    before, changed = Study(X, Steps(), y), X.copy()
    changed[before.folds()[0].test.rows] += 1000
    settings = Settings(3, None, "markers", faint=0.5, bright=20.0)
    first, second = (
        candidates(study.folds()[0].train, settings).tolist()
        for study in (before, Study(changed, Steps(), y))
    )
    train = before.folds()[0].train.rows
    peaks = pd.DataFrame(X[train]).groupby(y[train]).mean().max()
    assert first == second == (peaks >= 0.5).tolist()
    assert 0 < sum(first) < 12


def test_the_worst_pair_is_by_share_and_comes_once():
    confusion = np.array([[90, 10, 0], [2, 6, 2], [0, 3, 1]])
    truth, named = np.indices((3, 3)).reshape(2, -1).repeat(confusion.ravel(), axis=1)
    assert Calls(truth, named, 3).confused_pairs == [(2, 1, 0.75), (1, 0, 0.2)]


def test_a_subsample_keeps_the_rare_groups():
    groups = np.repeat([0, 1, 2], [9000, 980, 20])
    assert np.bincount(groups[thinned(groups, 1000)]).tolist() == [900, 98, 20]


@pytest.mark.parametrize(
    ("name", "expected", "within"),
    [
        ("golub", (0.077, 0.091, 0.140, 0.235), 0.01),
        ("colon_raw", (0.610, 0.571, 0.661, 0.755), 0.01),
        # A few wild values make SRBCT's scores swing: one random panel scores -1.04 in one fold.
        ("srbct", (0.168, 0.173, 0.232, 0.391), 0.025),
    ],
)
def test_the_reference_values(shared, name, expected, within):
    X = vpos.load(shared / "data" / f"{name}.csv").X
    study = Study(np.log2(X) if name == "colon_raw" else X, Steps())
    plain, refined = (predicted(study, Settings(20, 30, m)) for m in ("vpos", "vpos_refined"))
    found = (plain.floor, plain.value, refined.value, plain.ceiling)
    assert found == pytest.approx(expected, abs=within)
    assert plain.ceiling == pytest.approx(expected[-1], abs=0.001)
