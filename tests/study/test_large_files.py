"""The commands on a file that stays on disk."""

import numpy as np
import pandas as pd
import pytest

from tests.study.atlas import COUNTS, TYPES, with_gaps, written
from vpos.data import limits
from vpos.data.dataset import Reading
from vpos.data.preparation import Steps
from vpos.reading.streaming import open_any_size
from vpos.settings import Settings
from vpos.workflow import large

pytestmark = pytest.mark.usefixtures("small_blocks")
STEPS = "--normalise --log --top 40 --no-scale --json"
MARKERS = f"-k 6 --method markers {STEPS}"


def agree(run, line):
    streamed, said = run(f"{line} --stream")
    in_memory = run(line)[0]
    assert streamed | {"notes": None} == in_memory | {"notes": None}
    return streamed, said


@pytest.mark.parametrize("kind", ["npy", "parquet", "h5ad", "h5ad csr"])
def test_streaming_gives_the_picks_that_memory_gives(run, tmp_path, kind):
    said = agree(run, f"select {written(tmp_path, kind, with_gaps(COUNTS))} -k 6 {STEPS}")[1]
    assert "700 samples. The dashboard shows a random 200" in said
    assert "Pass 1 over the file: 100%" in said


@pytest.mark.parametrize("kind", ["parquet", "h5ad csr", "h5ad csc"])
def test_markers_take_every_cells_label_and_batch_in_three_passes(run, tmp_path, kind):
    line = f"select {written(tmp_path, kind)} {MARKERS} --label cell_type"
    found, said = agree(run, f"{line} --batch run --save-recipe r.json")
    assert "12 cells with no label" in said.replace("samples", "cells")
    assert "Pass 3 over" in said
    assert "Pass 4 over" not in said
    assert found["features"] != agree(run, f"{line} --groups rare,NK")[0]["features"]
    again, said = run(f"select {line.split()[1]} --recipe r.json --json --stream")
    assert again["features"] == found["features"]
    assert "recipe's panel" not in said


def test_a_sample_sheet_labels_every_row(run, tmp_path):
    sheet = pd.DataFrame({"cell": [f"cell{i}" for i in range(700)], "kind": np.roll(TYPES, 90)})
    sheet[::-1].to_csv(tmp_path / "sheet.csv", index=False)
    agree(run, f"select {written(tmp_path, 'h5ad csr')} {MARKERS} --sample-sheet sheet.csv")
    line = f"select {written(tmp_path, 'parquet')} {MARKERS} --sample-sheet sheet.csv --stream"
    assert "as a column" in run(line, 2)[1]

    (tmp_path / "t.cls").write_text("700 2 1\n# a b\n" + "a " * 300 + "b " * 400)
    agree(run, f"select {written(tmp_path, 'npy')} {MARKERS} --sample-sheet t.cls")
    line = f"select {written(tmp_path, 'npy')} {MARKERS} --stream"
    assert "needs labels" in run(line, 2)[1]


def test_a_tools_table_is_not_streamed_with_the_rows_that_it_sets_aside(run, tmp_path):
    table = pd.DataFrame(COUNTS[:, :20] + 1, columns=[f"seq.{1000 + j}.5" for j in range(20)])
    table.insert(0, "SampleType", ["Sample"] * 690 + ["Buffer"] * 10)
    table.insert(0, "SampleId", [f"s{i}" for i in range(700)])
    table.to_parquet(tmp_path / "soma.parquet")
    assert "may set rows aside" in run("select soma.parquet -k 2 --stream", 2)[1]
    agree(run, "select soma.parquet -k 2 --plain --features-in columns --json")


def test_a_table_past_the_limit_is_streamed_unasked(tmp_path, monkeypatch):
    path = str(written(tmp_path, "npy"))
    assert open_any_size(path, Reading()).stored is None
    monkeypatch.setattr(limits, "MOST_VALUES", 50_000)
    assert open_any_size(path, Reading()).stored.shape == (700, 140)


def test_the_subsample_keeps_the_rare_groups_with_their_own_rows(tmp_path, monkeypatch):
    monkeypatch.setattr(large, "MOST_ROWS", 200)
    X = np.column_stack([np.arange(700), COUNTS])
    opened = open_any_size(str(written(tmp_path, "h5ad csr", X)), Reading(), stream=True)
    asked = opened, Steps(), Settings(batch="run"), None, print, True
    data, again = (large.study_for(*asked)[0].data for _ in range(2))
    rows = data.X[:, [0]].toarray().ravel().astype(int)
    np.testing.assert_array_equal(data.X.toarray(), X[rows])
    assert data.labels.tolist() == TYPES[rows].tolist()
    assert len(data.annotations["run"]) == len(rows)
    assert pd.Series(data.labels).value_counts()[["T", "mono", "rare"]].tolist() == [86, 50, 8]
    assert again.digest == data.digest


def test_evaluate_says_when_it_scores_a_subsample(run, tmp_path, monkeypatch):
    line = f"evaluate {written(tmp_path, 'h5ad csr')} -k 2 --method markers --batch run {STEPS}"
    assert "subsample" not in agree(run, line)[1]
    monkeypatch.setattr(large, "MOST_ROWS", 200)
    found, said = run(f"{line} --stream")
    assert set(found["recall"]) == set(TYPES) - {""}
    assert "subsample of 263 of the 700 cells. It keeps the rare groups" in " ".join(found["notes"])
    assert "Pass 2" not in said
