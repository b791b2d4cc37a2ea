"""`vpos.select` and its Panel, as a notebook uses them."""

import inspect
import pickle
import subprocess
import sys
import threading
from html.parser import HTMLParser
from pathlib import Path

import anndata
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import vpos
from tests.evaluation.test_hold_out import patients
from vpos.cli import BUILDING
from vpos.notebook import display

MARKERS = {"k": 3, "method": "markers"}


def types_marked(panel):
    return {int(name[1:]) // 2 for name in panel.features}


def test_the_surface_is_small_and_documented():
    methods = ["evaluate", "features", "plot", "predict", "report", "save", "to_frame"]
    assert [name for name in dir(vpos.select("wine", 2, d=2)) if name[0] != "_"] == methods
    keywords = list(inspect.signature(vpos.select).parameters)
    assert set(keywords) == {"source", "keep", "drop", *BUILDING}
    described = " ".join(
        row for row in inspect.getdoc(vpos.select).split("\n") if row[:1].isalpha()
    )
    assert set(keywords) <= set(described.replace(",", " ").split())
    assert all(">>>" in getattr(vpos, name).__doc__ for name in vpos.__all__)


def test_any_anndata_gives_the_picks_of_its_file_and_stays_as_it_was(cells, tmp_path):
    cells[:60].write_h5ad(tmp_path / "part.h5ad")
    wanted = vpos.select(tmp_path / "part.h5ad", **MARKERS)
    assert len(types_marked(wanted) & {0, 1, 2}) > 1
    cells.write_h5ad(tmp_path / "all.h5ad")
    other = cells.copy()
    other.raw, other.layers["counts"], other.X = cells, cells.X, cells.X[::-1]
    view, before = cells[:60], cells.X.copy()
    for source, sheet in [
        (view, None),
        (anndata.read_h5ad(tmp_path / "all.h5ad", backed="r")[:60], None),
        (other[:60], "counts"),
        (other[:60, :20], "raw"),
        (vpos.load(view), None),
    ]:
        panel = vpos.select(source, sheet=sheet, **MARKERS)
        assert panel.features == wanted.features
        assert sparse.issparse(panel._panel.data.X)
    assert view.is_view
    assert (before != cells.X).nnz == 0


def test_values_stand_for_a_column():
    table = patients(effect=1.5, title="who")
    by_name = vpos.select(table, label="diagnosis", hold_out="who", **MARKERS).evaluate()
    bare = table.drop(columns=["diagnosis", "who"])
    shuffled = table.diagnosis.sample(frac=1, random_state=0)
    by_values = vpos.select(bare, label=shuffled, hold_out=list(table.who), **MARKERS).evaluate()
    assert (by_values.features, by_values.recall) == (by_name.features, by_name.recall)
    assert by_values.held_out == "unit"
    assert vpos.select(table, hold_out=table.who.to_numpy(), **MARKERS).evaluate().held_out == "who"
    assert vpos.select(patients(), hold_out="none", **MARKERS).evaluate().held_out is None


def test_a_column_that_is_given_as_values_is_no_feature():
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(60, 8))).add_prefix("x")
    table["dose"] = np.arange(60) % 3 * 2.5
    for values in (table.dose, table.dose.to_numpy()):
        assert "dose" not in vpos.select(table, label=values, **MARKERS).features


def test_a_recipe_made_with_values_opens_with_them(cells, tmp_path):
    labels, runs = list(cells.obs.pop("cell_type")), cells.obs.pop("run")
    panel = vpos.select(cells, label=labels, batch=runs, leave_out="AAAC0", **MARKERS)
    panel.save(tmp_path / "panel.json")
    again = vpos.select(cells, recipe=tmp_path / "panel.json", label=labels, batch=runs)
    assert again.evaluate().confusion == panel.evaluate().confusion


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"k": None}, "Give either a size"),
        ({"panel": ["G1"]}, "Give either a size"),
        ({"label": ["a", "b"]}, "90 values"),
        ({"label": pd.Series("a", [f"AAAC{i + 1}" for i in range(90)])}, "lacks “AAAC0”"),
        ({"batch": "run"}, 'Add method="markers"'),
        ({"scale": "no"}, "True or False"),
        ({"faint": "1"}, "takes a number"),
        ({"top": -1}, "whole number"),
        ({"include": 3}, "“3” is not a"),
    ],
)
def test_bad_options_are_explained(cells, options, message):
    with pytest.raises(vpos.DataError, match=message):
        vpos.select(cells, **{"k": 2} | options)


def test_an_unknown_keyword_gets_a_suggestion():
    with pytest.raises(TypeError, match="Did you mean 'hold_out'"):
        vpos.select("wine", 2, holdout="x")


@pytest.mark.filterwarnings("error")
def test_only_doubts_are_warnings(cells, capsys, monkeypatch):
    monkeypatch.setattr(display, "PATIENCE", 600)
    vpos.select(cells, **MARKERS)
    assert capsys.readouterr() == ("", "")
    table = patients()
    with pytest.warns(UserWarning, match="identical") as caught:
        vpos.select(pd.concat([table, table[:1]], ignore_index=True), 2)
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="Stopped at 13 of the 20"):
        vpos.select("wine", 20, method="markers")


def test_long_work_shows_progress(monkeypatch):
    shown = threading.Event()

    def heard(text="", **options):
        if "Pass 1" in text:
            shown.set()

    monkeypatch.setattr(display, "PATIENCE", 0.01)
    monkeypatch.setattr(display, "print", heard, raising=False)
    with display.working("Picking…") as tell:
        tell("Pass 1")
        assert shown.wait(60)


def test_names_stay_text_and_the_headline_follows_the_scores(cells):
    names = ["<script>a</script>", "$b$ & <i>", "c\x1b[2J"]
    cells.var_names = [*names, *cells.var_names[3:]]
    cells.obs["cell_type"] = cells.obs.cell_type.cat.rename_categories({"T": "<img src=x>"})
    panel = vpos.select(cells, panel=names, method="markers")
    assert "recognise" not in repr(panel)
    scores = panel.evaluate()
    for result in (panel, scores):
        parser, texts = HTMLParser(), []
        parser.handle_data = texts.append
        parser.feed(result._repr_html_())
        for text in (repr(result), "".join(texts)):
            assert all(part in text for part in (*names[:2], "<img src=x>", "recognise"))
        assert "\x1b" not in repr(result)
    assert repr(pickle.loads(pickle.dumps(scores))) == repr(scores)


def test_the_figures(cells):
    panel = vpos.select(cells, **MARKERS)
    assert all(name in panel.plot("dots").to_json() for name in panel.features)
    scores = panel.evaluate()
    assert sorted(panel.plot("confusion").data[2].x) == pytest.approx(
        sorted(scores.recall.values())
    )
    assert panel.plot("sizes").data[-1].y[2] == pytest.approx(scores.accuracy)
    assert "differ from this panel's" in panel.plot("deflation").layout.title.text
    with pytest.raises(vpos.DataError, match="needs labels"):
        vpos.select(cells, 2, label="").plot("dots")


def test_the_deflation_plays_the_picks():
    panel = vpos.select("wine", 3, d=5)
    film = panel.plot("deflation")
    assert "differ" not in film.layout.title.text
    for step, name in enumerate(panel.features):
        before, after = (np.array(frame.data[0].y) for frame in film.frames[step : step + 2])
        place = before.argmax()
        assert (film.layout.xaxis.ticktext[place], after[place]) == (name, 0)
        assert f"Pick {step + 1}: {name}" in film.frames[step + 1].layout.title.subtitle.text


def test_a_second_set_is_scored_and_named_as_by_the_commands(cells, run):
    first, new = cells[:60], cells[60:]
    first.write_h5ad("first.h5ad")
    new.write_h5ad("new.h5ad")
    panel, options = vpos.select(first, **MARKERS), "-k 3 --method markers"
    theirs = run(f"evaluate first.h5ad {options} --test new.h5ad --json")[0]
    assert panel.evaluate(test=new).test == theirs["test"]
    run(f"predict first.h5ad new.h5ad {options} -o calls.csv")
    calls = panel.predict(new)
    pd.testing.assert_frame_equal(calls, pd.read_csv("calls.csv", index_col=0), atol=0.01)
    assert calls.group.to_dict() == new.obs.cell_type.to_dict()


def test_calls_line_up_with_a_numbered_dataframe():
    table = patients(effect=6)
    new = table.iloc[::-5]
    calls = vpos.select(table, label="diagnosis", **MARKERS).predict(new)
    assert (calls.group == new.diagnosis).all()


@pytest.mark.slow
def test_a_file_on_disk_is_scored_as_by_the_command(cells, run):
    cells.write_h5ad("cells.h5ad")
    panel = vpos.select("cells.h5ad", stream=True, **MARKERS)
    assert panel.features[0] in repr(panel)
    theirs = run("evaluate cells.h5ad -k 3 --method markers --stream --json")[0]
    assert vars(panel.evaluate()) == theirs
    assert panel.to_frame().Name.tolist() == panel.features
    assert panel.predict(cells).group.to_dict() == cells.obs.cell_type.to_dict()
    panel.report("panel.html")
    assert "vpos.select(" in Path("panel.html").read_text("utf-8")


@pytest.mark.slow
def test_streamlit_is_never_imported(tmp_path):
    program = """
import sys, vpos
assert "numpy" not in sys.modules
panel = vpos.select("wine", 2, method="markers")
repr(panel.evaluate(test="wine")), panel.to_frame(), panel.save("a.json"), panel.report("a.html")
[panel.plot(kind) for kind in ("dots", "confusion", "sizes", "deflation")]
assert "streamlit" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
