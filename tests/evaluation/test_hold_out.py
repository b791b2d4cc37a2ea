"""Scores where rows are not independent: samples of one patient, and neighbours in time."""

import json

import numpy as np
import pandas as pd
import pytest
from sklearn.model_selection import StratifiedKFold

import vpos
from vpos.data.preparation import Steps
from vpos.evaluation.scoring import accuracy
from vpos.panel.stability import resampled_picks
from vpos.settings import Settings
from vpos.study.study import Study
from vpos.text.goals import headline
from vpos.text.methods import methods_paragraph

MARKERS = "-k 5 --method markers --label diagnosis --json"


def patients(seed=0, count=24, effect=0.0, title="patient", each=8):
    """Each has a fingerprint, and a tossed diagnosis that adds `effect` to five features."""
    random = np.random.default_rng(seed)
    who, ill = np.arange(count).repeat(each), random.permutation(np.arange(count) % 2)
    X = random.normal(size=(count, 40))[who] + random.normal(0, 0.3, (len(who), 40))
    X[:, :5] += effect * ill[who, None]
    table = pd.DataFrame(X.round(3)).add_prefix("protein ")
    return table.assign(
        **{title: [f"P{n}" for n in who], "diagnosis": np.where(ill[who], "ill", "well")}
    )


def test_a_tossed_diagnosis_scores_chance_with_no_option(run):
    patients().to_csv("visits.csv", index=False)
    fair, flattered = (
        run(f"evaluate visits.csv {MARKERS} {more}")[0] for more in ("", "--hold-out none")
    )
    assert (fair["held_out"], flattered["held_out"]) == ("patient", None)
    assert fair["accuracy_interval"][0] < 0.5 < fair["accuracy_interval"][1]
    assert fair["accuracy"] < 0.7 < 0.8 < flattered["accuracy"]
    assert any("may flatter" in note and "“patient”" in note for note in flattered["notes"])
    said = " ".join(run(f"evaluate visits.csv {MARKERS.removesuffix(' --json')}")[0].split())
    assert "have not been shown to work" in said
    assert "in samples of unseen patients, and chance is 50%." in said


def test_a_real_effect_under_the_same_design_scores_high():
    panel = vpos.select(patients(effect=2.5), 5, method="markers", label="diagnosis")._panel
    assert panel.accuracy.value > 0.9
    assert headline(panel).finding.startswith("These 5 features recognise a diagnosis ")
    assert "All samples of one patient (“patient”) were in the same fold" in methods_paragraph(
        panel
    )


def test_numeric_ids_of_any_title_can_be_held_out_and_are_no_feature(run):
    table = patients(title="rig").assign(rig=lambda own: own.rig.str[1:].astype(int) * 100)
    table.to_csv("visits.csv", index=False)
    found = run("evaluate visits.csv -k 3 --method variance --hold-out rig --json")[0]
    assert (found["held_out"], "rig" in found["features"]) == ("rig", False)


def test_no_unit_lies_on_both_sides_of_any_split(monkeypatch):
    data = vpos.load(patients(), label="diagnosis")
    study, who = Study.of(data, Steps()), np.array(data.annotations["patient"])
    splits = study.folds("patient")
    splits = splits + [study.validation(own, "patient") for own in (study.all, splits[0].train)]
    assert not any(set(who[split.train.rows]) & set(who[split.test.rows]) for split in splits)

    drawn = []
    monkeypatch.setattr("vpos.panel.stability.run", lambda samples, *_: drawn.append(samples.rows))
    list(resampled_picks(study, Settings(2, 2, hold_out="patient")))
    assert {count for rows in drawn for count in np.unique(who[rows], return_counts=True)[1]} == {8}


def test_one_patient_for_each_diagnosis_has_no_fair_score(run):
    patients(count=2, each=20).to_csv("two.csv", index=False)
    assert "No fair score exists" in run(f"evaluate two.csv {MARKERS}", 2)[1]
    found = run("evaluate two.csv -k 3 --label diagnosis --json")[0]
    assert "accuracy" not in found
    assert any("No fair score exists" in note for note in found["notes"])
    assert run("evaluate two.csv -k 3 --label patient --json")[0]["held_out"] is None
    assert "is the label" in run("evaluate two.csv -k 3 --label patient --hold-out patient", 2)[1]


def test_a_group_in_one_unit_is_named():
    table = patients(effect=3)
    table.loc[table.patient == "P3", "diagnosis"] = "odd"
    panel = vpos.select(table, 5, method="markers", label="diagnosis")._panel
    assert "Found in one patient only" in headline(panel).warnings[0]
    assert headline(panel).warnings[0].endswith("odd.")


def test_a_streamed_file_holds_out_the_same_units(run):
    patients().to_parquet("visits.parquet")
    whole, streamed = (
        run(f"evaluate visits.parquet {MARKERS} {how}")[0] for how in ("", "--stream")
    )
    assert streamed["held_out"] == "patient"
    assert streamed["accuracy"] == pytest.approx(whole["accuracy"])
    whole, streamed = (
        run(f"select visits.parquet -k 6 --json {how}")[0] for how in ("", "--stream")
    )
    assert (streamed["features"], streamed["d"]) == (whole["features"], whole["d"])


def test_five_of_twenty_random_walks_predict_a_quarter_of_the_changes(run):
    steps = np.random.default_rng(0).normal(0, 0.02, (600, 20))
    prices = pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), pd.date_range("2020", periods=600))
    prices.add_prefix("stock ").to_csv("walks.csv", index_label="date")
    found = run("evaluate walks.csv -k 5 --json --save-recipe walks.json")[0]
    assert found["held_out"] == "time"
    assert found["predicted"] == pytest.approx(0.25, abs=0.03)
    assert run("evaluate walks.csv -k 5 --json --no-changes --hold-out none")[0]["predicted"] > 0.6
    with open("walks.json") as file:
        stored = json.load(file)
    assert (stored["hold_out"], stored["preparation"]["changes"]) == ("time", True)
    assert run("select walks.csv --recipe walks.json --json")[0]["features"] == found["features"]


def test_the_linear_accuracy_is_that_of_a_plain_calculation_at_every_size():
    random = np.random.default_rng(0)
    y = np.repeat([0, 1, 2], [90, 40, 20])
    X = random.normal(size=(150, 12)) + random.normal(0, 0.7, (3, 12))[y]
    panel, right = [4, 0, 9, 2], np.zeros((4, 150))
    for train, test in StratifiedKFold(5, shuffle=True, random_state=42).split(X, y):
        Z = (X - X[train].mean(axis=0)) / X[train].std(axis=0)
        means = np.array([Z[train][y[train] == group].mean(axis=0) for group in range(3)])
        weights = 1 / np.maximum(np.bincount(y[train]), 30)[y[train]]
        R = (Z[train] - means[y[train]]) * np.sqrt(weights / weights.sum())[:, None]
        W = R.T @ R + np.square(R).sum(axis=0).mean() * np.eye(12)
        for m in range(1, 5):
            gaps = (Z[test, None] - means)[:, :, panel[:m]]
            distances = (gaps @ np.linalg.inv(W[np.ix_(panel[:m], panel[:m])]) * gaps).sum(axis=2)
            right[m - 1, test] = distances.argmin(axis=1) == y[test]
    found = accuracy(Study(X, Steps(), y), Settings().fix(panel), (1, 2, 3, 4))
    assert found.curve == pytest.approx(
        np.mean([right[:, y == g].mean(axis=1) for g in range(3)], 0)
    )
    assert found.calls.share_correct == pytest.approx(right[-1].mean())


def test_only_the_built_in_images_keep_neighbours():
    found = [vpos.select(name, 2, d=2)._panel.settings.classifier for name in ("digits", "wine")]
    assert found == ["neighbours", "linear"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "low", "high"),
    [
        (
            "studies/gut_taxa.tsv --sample-sheet {}/studies/gut_samples.csv -k 10",
            0.36,
            0.46,
        ),
        ("studies/melanoma.h5ad --label response -k 16 --scale", 0.48, 0.6),
        ("inputs/designs/repeated_patients.csv -k 10", 0.4, 0.66),
    ],
)
def test_the_reference_values_by_unit(run, shared, line, low, high):
    found = run(f"evaluate {shared}/{line.format(shared)} --method markers --json")[0]
    assert found["held_out"]
    assert low < found["accuracy"] < high
