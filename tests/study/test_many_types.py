"""Many types, and rare ones: small tables of our own, and the shared designs."""

from dataclasses import replace

import anndata
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import vpos
from vpos.data.preparation import Steps
from vpos.evaluation.scoring import accuracy
from vpos.evaluation.selection import select
from vpos.settings import Settings
from vpos.study.study import Study
from vpos.study.tasks import kept_for

MARKERS = Settings(3, method="markers")
FILTER = Steps(top=20, scale=False)
RARE = 39  # the column that marks the rare type


def rare_type(seed=0):
    """Columns 0 and 1 mark common types. The filter keeps those, and the noise up to column 19."""
    random, groups = np.random.default_rng(seed), np.repeat(np.arange(4), [130, 130, 130, 10])
    X = random.normal(size=(400, 40)) * np.where(np.arange(40) < 20, 1, 0.2)
    for group, column, gap in ((0, 0, 6), (1, 1, 6), (3, RARE, 4)):
        X[groups == group, column] += gap
    return X + 10, np.array(list("abcd"))[groups]


def write(path, X, **columns):
    obs = pd.DataFrame(columns, [f"c{i}" for i in range(len(X))]).astype("category")
    var = pd.DataFrame(index=[f"G{j}" for j in range(X.shape[1])])
    anndata.AnnData(sparse.csr_matrix(X), obs, var).write_h5ad(path)
    return path


def test_a_rare_type_keeps_its_marker_only_for_methods_that_see_labels():
    X, labels = rare_type()
    study = Study(X, FILTER, labels)
    assert set(select(study, MARKERS).picks) == {0, 1, RARE}
    assert RARE in select(study, replace(MARKERS, method="anova")).picks
    assert RARE not in select(study, Settings(3)).prepared.kept
    score = accuracy(study, MARKERS)
    assert min(score.value, score.ceiling) > 0.95


def test_the_rescue_learns_from_training_rows_alone():
    X, labels = rare_type()
    tested = np.isin(np.arange(400), Study(X, FILTER, labels).folds()[0].test.rows)
    X[tested & (labels == "d"), 38] += 9
    X[tested, RARE] = 10
    assert kept_for(Study(X, FILTER, labels).folds()[0].train, MARKERS) == (RARE,)


def test_nothing_is_rescued_from_noise_or_from_gaps():
    X, labels = rare_type()
    assert (
        kept_for(Study(X, FILTER, np.random.default_rng(0).permutation(labels)).all, MARKERS) == ()
    )
    X[:300, RARE] = np.nan
    assert kept_for(Study(X, FILTER, labels).all, MARKERS) == ()


@pytest.mark.parametrize("base", ["", "--base G0,G30"])
def test_a_streamed_file_gives_the_same_picks_and_note(run, tmp_path, base):
    X, labels = rare_type()
    write(tmp_path / "cells.h5ad", X, cell_type=labels)
    line = f"select cells.h5ad -k 3 --top 20 --no-scale --no-log --no-normalise {base} --json"
    for method in ("vpos_refined", "markers"):
        whole, streamed = (run(f"{line} --method {method} {way}")[0] for way in ("", "--stream"))
        assert whole["features"] == streamed["features"]
    assert f"G{RARE}" in streamed["features"]
    assert any(note.endswith(f"most variable: G{RARE}.") for note in streamed["notes"])


def test_each_of_many_small_types_gets_a_marker():
    random, groups = np.random.default_rng(0), np.repeat(np.arange(60), 8)
    rates = np.hstack([np.where(groups[:, None] == np.arange(60), 12, 0.1), np.ones((480, 150))])
    study = Study(random.poisson(rates).astype(float), Steps(log=True, scale=False), groups)
    assert np.sum(select(study, replace(MARKERS, k=59)).picks < 60) >= 57


def test_many_types_are_the_label_beside_a_donor(tmp_path):
    X = np.random.default_rng(0).poisson(1.0, (480, 12)).astype(float)
    types, donors = ([f"{name}{i % n}" for i in range(480)] for name, n in (("t", 120), ("d", 7)))
    path = write(tmp_path / "cells.h5ad", X, donor=donors, cell_type=types)
    assert vpos.load(path).reading.label == "cell_type"


@pytest.mark.slow
def test_the_shared_designs(run, shared):
    designs = shared / "inputs" / "designs"
    rare, _ = run(f"evaluate {designs / 'rare_types.h5ad'} --method markers -k 6 --json")
    assert {"MK3", "MK4", "MK5"} <= {name[:3] for name in rare["features"]}
    assert rare["accuracy"] > 0.99
    many, _ = run(f"select {designs / 'types_120x8.h5ad'} --method markers -k 120 --json")
    assert len({name[:-1] for name in many["features"] if name.startswith("MK")}) >= 115
    assert vpos.load(designs / "many_types_and_donor.h5ad").reading.label == "cell_type"
