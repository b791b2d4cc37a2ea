import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

import vpos
from tests.panel.conftest import MARKERS, REFINED, panel_of
from vpos.data.preparation import Steps
from vpos.export.recipe import Recipe, parse
from vpos.export.snippet import snippet
from vpos.export.spreadsheets import to_csv, to_excel
from vpos.export.tables import value_table
from vpos.settings import Settings

NAMES = ["SEPT2", "=1+1", "@SUM(A1)", "-x", "007", "</script><b>é</b>"]
SCORES = "print(panel.evaluate())\n"
V1 = Path(__file__).with_name("recipe_v1.json").read_bytes()


@pytest.fixture
def counts(tmp_path, monkeypatch):
    random = np.random.default_rng(0)
    X = random.poisson(random.lognormal(2, 1.5, (60, 1)) * random.lognormal(0, 0.5, (60, 20)))
    table = pd.DataFrame(X, NAMES + [f"g{j}" for j in range(54)]).add_prefix("s").astype(float)
    table.iloc[9, 3] = np.nan
    table.to_csv(tmp_path / "counts.csv", index_label="gene")
    monkeypatch.chdir(tmp_path)
    return vpos.load("counts.csv", drop=["s19"])


def test_text_stays_text_in_excel():
    content = to_excel({"Panel": pd.DataFrame({"=name": NAMES, "value": 0.5})})
    rows = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
    assert rows == [["=name", "value"], *([name, 0.5] for name in NAMES)]
    assert b"<f>" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")


def test_no_cell_of_a_csv_is_a_formula():
    content = to_csv(pd.DataFrame({"=name": NAMES, "label": "-1", "value": -0.5}))
    table = pd.read_csv(io.BytesIO(content), dtype=str)
    assert table["'=name"].tolist() == ["SEPT2", "'=1+1", "'@SUM(A1)", "'-x", "007", NAMES[-1]]
    assert table.iloc[0, 1:].tolist() == ["-1", "-0.5"]


def test_reduced_data_reads_back(counts):
    Path("reduced.csv").write_bytes(to_csv(value_table(counts, np.array([9, 0, 20]))))
    again = vpos.load("reduced.csv")
    assert again.sample_names == counts.sample_names
    np.testing.assert_array_equal(again.X, counts.X[:, [9, 0, 20]])


@pytest.mark.parametrize("steps", [Steps(), Steps(True, True, 25, False)])
@pytest.mark.parametrize(
    "settings",
    [
        REFINED,
        Settings().pin([5, 1]).ban(range(10, 30)),
        REFINED.pin([2]).restrict(range(30, 50)).ban([31]),
        REFINED.pin([7]).fix([40, 7, 3, 22, 18]),
    ],
)
def test_the_snippet_gives_the_same_panel(counts, steps, settings):
    panel, scope = panel_of(counts, settings, 5, 7, steps), {}
    exec(snippet(panel, "counts.csv", None).removesuffix(SCORES), scope)
    assert scope["panel"].features == panel.features


@pytest.mark.parametrize(
    "settings",
    [
        MARKERS,
        MARKERS.pin([5]).ban([7]).changed(batch="run", groups=("a", "c"), structure=0.0),
        MARKERS.pin([2]).changed(faint=2.5, bright=5.0),
        MARKERS.changed(hold_out="run", classifier="neighbours"),
        REFINED.changed(bright=4.0),
    ],
)
def test_the_snippet_and_the_recipe_take_labels_batches_and_limits(counts, settings):
    sheet = {
        "sample": counts.sample_names,
        "kind": list("abc" * 7)[:19],
        "run": ["x", "y"] * 9 + ["x"],
    }
    pd.DataFrame(sheet).to_csv("sheet.csv", index=False)
    data = vpos.load("counts.csv", drop=["s19"], sample_sheet="sheet.csv", label="kind")
    steps, scope = Steps(True, True, 40, False), {}
    panel = panel_of(data, settings, 5, 7, steps)
    exec(snippet(panel, "counts.csv", "sheet.csv").removesuffix(SCORES), scope)
    assert scope["panel"].features == panel.features
    recipe = parse(Recipe.of(panel).to_json().encode())
    assert recipe.restore(data) == (panel.settings.fix(panel.picks), [])


def test_the_snippet_can_repeat_any_reading(counts):
    data, scope = vpos.load("counts.csv", leave_out=["s2", "s3"]), {}
    panel = panel_of(data, REFINED, 3, 3)
    exec(snippet(panel, "counts.csv", None).removesuffix(SCORES), scope)
    assert scope["panel"]._panel.data.sample_names == data.sample_names
    assert scope["panel"].features == panel.features


@pytest.mark.parametrize("version", [2, 3])
def test_a_recipe_of_a_later_version_opens_for_good(run, version):
    stored = Path(__file__).with_name(f"recipe_v{version}.json")
    result, err = run(f"select pbmc --recipe {stored} --json")
    assert result["features"] == json.loads(stored.read_bytes())["panel"]
    assert "recipe's panel" not in err  # so the settings gave it


def test_a_recipe_of_version_1_opens_for_good():
    data, recipe = vpos.load("pbmc"), parse(V1)
    settings, _ = recipe.restore(data)
    assert (settings.k, settings.d, settings.method) == (6, 8, "vpos_refined")
    assert [data.feature_names[j] for j in settings.include + settings.exclude] == ["CD3D", "CST3"]
    assert (
        tuple(panel_of(data, settings.released(), 6, 8, recipe.preparation).picks) == settings.fixed
    )


def test_a_recipe_round_trips_and_knows_its_data(counts):
    panel = panel_of(counts, REFINED.pin([1]).ban([2]).restrict([3, 4, 5, 6]), 3, 4)
    recipe = parse(Recipe.of(panel).to_json().encode())
    assert recipe.restore(counts) == (panel.settings.fix(panel.picks), [])
    assert recipe.reading == counts.reading
    edited = counts.X.copy()
    edited[7, 7] += 1
    with pytest.raises(vpos.DataError, match="same features but other values"):
        recipe.restore(replace(counts, X=edited))
    with pytest.raises(vpos.DataError, match="other features"):
        recipe.restore(vpos.load("wine"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (V1[:200], "damaged"),
        (b"\xff\xfe\x00", "damaged"),
        (b"[1]", "not a VPOS recipe"),
        ({"version": 4}, "Update VPOS Explorer"),
        ({"k": "six"}, "“k” is missing or not valid"),
        ({"pins": [3]}, "“pins”"),
        ({"panel": []}, "panel is empty"),
        ({"bans": ["CD3D"]}, "does not agree"),
        ({"method": "magic"}, "damaged"),
        ({"d": 2}, "damaged"),
    ],
)
def test_a_bad_recipe_is_explained(content, message):
    content = content if isinstance(content, bytes) else json.dumps(json.loads(V1) | content)
    with pytest.raises(vpos.DataError, match=message):
        parse(content).restore(vpos.load("pbmc"))


def test_a_recipe_with_a_tuned_d_scores_as_its_panel_did(run):
    first = run("evaluate wine -k 4 --save-recipe wine.json --json")[0]
    assert first["nre"] == pytest.approx(0.4020, abs=5e-5)
    assert run("evaluate wine --recipe wine.json --json")[0]["by_size"] == first["by_size"]
