"""The panel page without a browser."""

import numpy as np
import pandas as pd
import pytest

from tests.evaluation.test_hold_out import patients
from tests.panel.conftest import planted
from tests.ui.test_pages import npy, press, said, sound, tab, upload, visit, workspace

LISTS = {"more": "Lists and limits"}


def names(app):
    own = workspace(app)
    return [own.data.feature_names[j] for j in own.panel().picks]


def with_table(**columns):
    data = planted()
    table = pd.DataFrame(data.X, data.sample_names, data.feature_names).assign(**columns)
    app = sound(upload(visit("panel"), "cells.csv", table.to_csv(index_label="sample").encode()))
    return sound(app.number_input("k").set_value(3).run())


def test_the_page_shows_the_figures_of_the_command(run):
    found = run("evaluate pbmc -k 16 --method markers --json")[0]
    app = visit("panel", data="pbmc", goal="groups", k=16)
    assert names(app) == found["features"]
    assert f"These 16 genes recognise a cell type {found['accuracy']:.0%} of the time" in said(app)
    bounds = f"Random genes: {found['accuracy_random']:.0%}. All genes: {found['accuracy_all']:.0%}"
    assert bounds in said(app)


def test_a_link_without_a_goal_gives_the_panel_that_it_always_gave():
    app = visit("panel", data="pbmc", k=12, d=20, pin="CD3D,MS4A1", ban="CST3")
    assert names(app)[:5] == ["CD3D", "MS4A1", "LYZ", "FCGR3A", "GZMB"]
    assert workspace(app).goal.name == workspace(visit("data", data="wine", pin="ash")).goal.name
    assert workspace(app).goal.name == "variation"
    assert (
        workspace(visit("panel")).goal.name
        == workspace(visit("data", data="wine")).goal.name
        == "groups"
    )


def test_the_address_carries_the_goal_and_all_that_goes_with_it():
    query = {"data": "wine", "k": "3", "d": "3", "goal": "groups", "groups": "class_1,class_2"}
    app = visit("panel", **query | {"structure": "0.1", "faint": "0.5", "bright": "600.0"})
    own, address = workspace(app), app.session_state["published"]
    assert (own.grouping.only, own.settings.structure) == (("class_1", "class_2"), 0.1)
    assert address == query | {"structure": "0.1", "faint": "0.5", "bright": "600.0"}
    odd = visit("panel", **query | {"groups": "class_1,x", "structure": "9", "faint": "nan"})
    assert "names x" in said(odd)
    assert (workspace(odd).grouping.only, workspace(odd).settings.has_limits) == (None, False)


def test_adding_for_a_pair_keeps_the_rest_and_undo_takes_back_the_size():
    app = tab(with_table(group=planted().labels), "more", "Where it fails")
    before = names(app)
    assert "The worst pair is" in said(app)
    sound(press(app, "Add", more="Where it fails"))
    assert (names(app)[:3], workspace(app).k) == (before, 4)
    assert "This very list scores" in said(app)
    assert (names(press(app, "Undo")), workspace(app).k) == (before, 3)


def test_a_card_opens_without_changing_the_panel_and_its_buttons_do():
    app = visit("panel", data="wine", goal="groups", k=3)
    before = names(app)
    sound(press(app, "**"))
    assert "Without it, the groups overlap" in said(app)
    assert (names(app), workspace(app).earlier) == (before, [])
    sound(press(app, "Swap in"))
    assert [a == b for a, b in zip(names(app), before, strict=True)] == [False, True, True]
    app.text_input("search").set_value(before[0])
    assert "It is not in the panel" in said(sound(press(app, "Find")))
    assert "1 pinned (★), 1 banned" in said(sound(press(app, "Ban")))


def test_the_label_and_the_batch_can_be_changed():
    app = with_table(group=planted().labels, run=["x", "y"] * 80)
    label, batch = app.main.selectbox
    assert workspace(sound(batch.select("run").run())).grouping.design.n_batches == 2
    own = workspace(sound(app.selectbox(label.key).select("run").run()))
    assert (own.grouping.names, own.grouping.design.n_batches) == (("x", "y"), 1)
    assert "no better than random" in said(app)


def test_without_groups_the_goal_is_the_variation_and_the_page_says_why():
    app = with_table()
    assert "add their labels" in said(app)
    assert "of the variation in unseen" in said(app)


def test_limits_are_counted_obeyed_and_overruled_by_pins():
    X = np.random.default_rng(0).normal(size=(40, 5)) + np.array([1, 10, 100, 110, 1000])
    app = tab(sound(upload(visit("panel"), "levels.npy", npy(X))), "more", LISTS["more"])
    own = workspace(app)
    own.change(own.settings.pin([0]), k=3)
    for kind, value in (("faint", 50.0), ("bright", 130.0)):
        tab(app.toggle(f"{kind}_on").set_value(True).run(), "more", LISTS["more"])
        tab(app.number_input(kind).set_value(value).run(), "more", LISTS["more"])
    assert sorted(own.panel().picks) == [0, 2, 3]
    first, _, _, near, _ = own.data.feature_names
    for text in ("removes 2 of 5", "removes 1 of 5", f"kept: {first}.", near + "."):
        assert text in said(app)
    assert "Near the bright limit" in said(app)


def test_lists_conflicts_and_undo():
    app = tab(visit("panel", data="wine", k=2), "more", LISTS["more"])
    app.text_area[0].set_value("ASH; hue\nprolin  magnesium")
    press(app, "Pin these", **LISTS)
    assert "prolin (did you mean proline?)" in said(app)
    assert "You have 3 pins and k is 2" in said(app)
    assert "Pinned before, and now banned instead: ash" in said(press(app, "Ban these", **LISTS))
    assert "No feature is left" in said(press(app, "Choose only", **LISTS))
    press(press(app, "Undo"), "Undo")
    assert workspace(sound(app)).settings.include == (2, 10, 4)
    assert "0 pinned (★), 0 banned" in said(press(app, "Reset", more="The panel"))


@pytest.mark.parametrize("goal", ["groups", "variation"])
def test_scoring_a_list_and_resampling(goal):
    app = tab(visit("panel", data="breast_cancer", goal=goal), "own_list", True)
    app.text_area[0].set_value("mean radius, mean area, mean texture")
    sound(press(app, "Score my list", own_list=True))
    assert "largely rebuilds mean" in said(app)
    assert "optimistic" in said(app)
    sound(press(tab(app, "sure", True), "Resample", sure=True))
    assert [0 < float(metric.value) <= 1 for metric in app.metric] == [True, True]


def test_a_base_is_pasted_shown_apart_from_the_pins_and_removed():
    app = tab(with_table(group=planted().labels), "base_open", True)
    app.text_area("base_names").set_value("g0, G2\nnosuch")
    sound(press(app, "Use as the base", base_open=True))
    assert (workspace(app).settings.base, names(app)[:2]) == ((0, 2), ["g1", "g3"])
    for text in ("with the base of 2", "Base alone: ", "nosuch", "0 pinned", "Recall rises most"):
        assert text in said(app)
    sound(press(tab(app, "base_open", True), "Remove the base", base_open=True))
    assert "base of" not in said(app)


def test_a_large_panel_has_a_search_and_passes_the_rank():
    random = np.random.default_rng(0)
    table = pd.DataFrame(random.normal(size=(20, 60))).add_prefix("g").assign(kind=["a", "b"] * 10)
    app = sound(upload(visit("panel"), "short.csv", table.to_csv(index=False).encode()))
    sound(app.number_input("k").set_value(45).run())
    assert (len(names(app)), workspace(app).k) == (45, 19)
    wanted = next(name for name in names(app) if len(name) == 3)
    sound(app.text_input("among_members").set_value(wanted.upper()).run())
    assert [b.label.split()[0] for b in app.button if b.label.startswith("**")] == [f"**{wanted}**"]
    assert workspace(app.number_input("k").set_value(5).run()).d == 5


def test_patients_are_held_out_on_every_page_and_another_column_is_offered():
    table = patients().to_csv(index=False).encode()
    app = sound(upload(visit("panel"), "visits.csv", table))
    assert "have not been shown to work" in said(app)
    for page in ("explore", "compare"):
        assert "samples of unseen patients" in said(
            sound(app.switch_page(f"pages/{page}.py").run())
        )

    app = sound(upload(visit("panel"), "runs.csv", table.replace(b"patient", b"plate")))
    assert "The score may flatter" in said(app)
    assert "samples of unseen plates" in said(sound(press(app, "Hold out")))
    control = next(box for box in app.sidebar.selectbox if box.label.startswith("Hold out"))
    assert "in unseen samples" in said(sound(control.set_value("").run()))


def test_a_slow_report_is_made_before_it_is_offered(monkeypatch):
    def offered():
        return "Report (HTML)" in [button.label for button in app.get("download_button")]

    monkeypatch.setattr("vpos.ui.panel.downloads.QUICK_REPORT", 0)
    app = tab(with_table(group=planted().labels), "more", "Take it away")
    assert not offered()
    sound(press(app, "Make the report", more="Take it away"))
    assert offered()
    assert "A panel of 3 features" in workspace(app).page_state["report"][1]
    tab(app.number_input("k").set_value(4).run(), "more", "Take it away")
    assert not offered()
