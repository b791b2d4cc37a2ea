import io
import json
import zipfile
from dataclasses import fields, replace
from inspect import signature
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

import vpos
from vpos.data.dataset import Reading
from vpos.data.preparation import Steps
from vpos.export.recipe import Recipe, parse
from vpos.export.snippet import snippet
from vpos.export.spreadsheets import to_csv, to_excel
from vpos.export.tables import value_table
from vpos.panel.panel import build_panel
from vpos.panel.wishes import Wishes
from vpos.study.expression_limits import Limits
from vpos.study.grouping import grouping_of
from vpos.study.study import Study

NAMES = ["SEPT2", "=1+1", "@SUM(A1)", "-x", "007", "</script><b>é</b>"]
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
    "wishes",
    [
        Wishes(),
        Wishes(pins=(5, 1), bans=tuple(range(10, 30)), refine=False),
        Wishes(pins=(2,), only=tuple(range(30, 50)), bans=(31,)),
        Wishes(pins=(7,), held=(40, 7, 3, 22, 18)),
    ],
)
def test_the_snippet_gives_the_same_panel(counts, steps, wishes):
    panel, scope = build_panel(Study(counts.X, steps), wishes, 5, 7), {}
    exec(snippet(counts, steps, panel, "counts.csv", None), scope)
    assert scope["panel"] == [counts.feature_names[j] for j in panel.picks]


@pytest.mark.parametrize(
    "wishes",
    [
        Wishes(goal="groups"),
        Wishes(goal="groups", pins=(5,), bans=(7,), batch="run", groups=("a", "c"), structure=0.0),
        Wishes(goal="groups", pins=(2,), limits=Limits(2.5, 5.0)),
        Wishes(limits=Limits(bright=4.0)),
    ],
)
def test_the_snippet_and_the_recipe_take_labels_batches_and_limits(counts, wishes):
    sheet = {
        "sample": counts.sample_names,
        "kind": list("abc" * 7)[:19],
        "run": ["x", "y"] * 9 + ["x"],
    }
    pd.DataFrame(sheet).to_csv("sheet.csv", index=False)
    data = vpos.load("counts.csv", drop=["s19"], sample_sheet="sheet.csv", label="kind")
    steps, scope = Steps(True, True, 40, False), {}
    grouping = grouping_of(data, wishes.batch, wishes.groups)
    panel = build_panel(Study(data.X, steps), wishes, 5, 7, grouping)
    exec(snippet(data, steps, panel, "counts.csv", "sheet.csv"), scope)
    assert scope["panel"] == [data.feature_names[j] for j in panel.picks]
    recipe = parse(Recipe.of(data, steps, panel.settings, panel.picks).to_json().encode())
    assert replace(recipe.restore(data)[0], grouping=recipe.grouping(data)) == panel.settings


def test_the_snippet_can_repeat_any_reading(counts):
    assert {field.name for field in fields(Reading)} <= set(signature(vpos.load).parameters)
    data, scope = vpos.load("counts.csv", leave_out=["s2", "s3"]), {}
    panel = build_panel(Study(data.X, Steps()), Wishes(), 3, 3)
    exec(snippet(data, Steps(), panel, "counts.csv", None), scope)
    assert scope["data"].sample_names == data.sample_names
    assert scope["panel"] == [data.feature_names[j] for j in panel.picks]


def test_a_recipe_of_version_2_opens_for_good(run):
    stored = Path(__file__).with_name("recipe_v2.json")
    result, err = run(f"select pbmc --recipe {stored} --json")
    assert result["features"] == json.loads(stored.read_bytes())["panel"]
    assert "recipe's panel" not in err  # so the settings gave it


def test_a_recipe_of_version_1_opens_for_good():
    data, recipe = vpos.load("pbmc"), parse(V1)
    settings, panel = recipe.restore(data)
    assert (settings.k, settings.d, settings.method) == (6, 8, "vpos_refined")
    assert [data.feature_names[j] for j in settings.include + settings.exclude] == ["CD3D", "CST3"]
    wishes = Wishes(settings.include, settings.exclude)
    assert tuple(build_panel(Study(data.X, recipe.preparation), wishes, 6, 8).picks) == panel


def test_a_recipe_round_trips_and_knows_its_data(counts):
    panel = build_panel(Study(counts.X, Steps()), Wishes((1,), (2,), (3, 4, 5, 6)), 3, 4)
    recipe = parse(Recipe.of(counts, Steps(), panel.settings, panel.picks).to_json().encode())
    assert recipe.restore(counts) == (panel.settings, tuple(panel.picks))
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
        ({"version": 3}, "Update VPOS Explorer"),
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
