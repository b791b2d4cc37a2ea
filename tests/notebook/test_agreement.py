"""Python, the command and the page agree on picks and scores, and open each other's recipes."""

import json
from pathlib import Path

import pytest

import vpos
from tests.evaluation.test_hold_out import patients
from tests.ui.test_pages import said, sound, tab, upload, visit, workspace
from tests.ui.test_restoring import opened, saved
from vpos.export.scorecard import Scorecard

CASES = {
    "counts.h5ad": {"method": "markers", "batch": "run"},
    "donors.csv": {"method": "markers"},
    "unlabelled.csv": {"method": "vpos_refined", "d": 4},
}


def figures(scores):
    """Without the notes, and without the last digits, which depend on what was computed before."""
    return json.loads(json.dumps(scores | {"notes": []}), parse_float=lambda x: round(float(x), 8))


@pytest.mark.slow
def test_the_program_tunes_d_where_the_page_does():
    app = tab(visit("panel", data="wine", k=3, d="auto", goal="variation"), "more", "Take it away")
    own, theirs = workspace(app).panel(), vpos.select("wine", k=3, method="vpos_refined")
    assert "vpos.select('wine', k=3, method='vpos_refined')" in app.code[0].value
    assert figures(Scorecard(own).as_json()) == figures(vars(theirs.evaluate()))


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_the_three_agree(name, cells, run):
    options, table = {"k": 4} | CASES[name], patients(effect=1.5)
    source = {"counts.h5ad": cells, "donors.csv": table}.get(name, table.iloc[:, :40])
    source.write_h5ad(name) if source is cells else source.to_csv(name, index=False)

    panel = vpos.select(source, **options)
    panel.save("python.json")
    wanted = figures(vars(panel.evaluate()))
    assert wanted["held_out"] == ("patient" if name == "donors.csv" else None)

    flags = " ".join(f"{'-' if len(key) == 1 else '--'}{key} {v}" for key, v in options.items())
    command = run(f"evaluate {name} {flags} --json --save-recipe command.json")[0]
    assert figures(command) == wanted
    assert command["notes"] == vpos.select(name, **options).evaluate().notes

    app = sound(upload(visit("panel"), name, Path(name).read_bytes()))
    sound(app.number_input("k").set_value(4).run())
    if "d" in options:
        sound(app.number_input("d").set_value(4).run())
    if "batch" in options:
        sound(next(box for box in app.selectbox if box.label == "Batch").select("run").run())
    assert figures(Scorecard(workspace(app).panel()).as_json()) == wanted
    assert said(app).split(".")[0] in " ".join(repr(panel).split())
    Path("page.json").write_bytes(saved(workspace(app)))
    program, scope = tab(app, "more", "Take it away").code[0].value, {}
    exec(program.removesuffix("print(panel.features)\nprint(panel.evaluate())"), scope)
    assert figures(vars(scope["panel"].evaluate())) == wanted

    for recipe in ("command.json", "page.json"):
        assert figures(vars(vpos.select(source, recipe=recipe).evaluate())) == wanted
    for recipe in ("python.json", "page.json"):
        assert figures(run(f"evaluate {name} --recipe {recipe} --json")[0]) == wanted
    for recipe in ("python.json", "command.json"):
        workspace(app).change(workspace(app).settings.changed(batch=None, hold_out=None), k=2)
        own = workspace(opened(app, Path(recipe).read_bytes()))
        assert figures(Scorecard(own.panel()).as_json()) == wanted
