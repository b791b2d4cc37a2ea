"""Recipes saved from the page, and opened on it."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.conftest import ROOT
from tests.ui.test_pages import said, sound, tab, upload, visit, workspace
from vpos.data.dataset import Reading
from vpos.export.recipe import Origin, Recipe
from vpos.reading.load import read
from vpos.reading.sources.file import File
from vpos.settings import Settings


@pytest.fixture(scope="module")
def table():
    """Its labels are “class” unless the user says otherwise."""
    random, rows = np.random.default_rng(0), np.arange(48)
    X = random.normal(3, 1, (48, 12)) + 2 * (rows[:, None] % 4 == np.arange(12))
    notes = {"class": rows // 24, "tissue": rows % 4, "run": rows % 3}
    named = {title: [f"{title} {n}" for n in column] for title, column in notes.items()}
    return pd.DataFrame(X.round(2)).add_prefix("g").assign(**named)


def on_page(table):
    return sound(upload(visit("panel"), "table.csv", table.to_csv(index=False).encode()))


def opened(app, recipe):
    tab(app, "more", "Take it away").session_state["more"] = "Take it away"
    return sound(upload(app, "recipe.json", recipe, "Open a recipe"))


def saved(own):
    return Recipe.of(own.panel()).to_json().encode()


def names(own):
    return [own.data.feature_names[j] for j in own.panel().picks]


def test_a_recipe_brings_back_the_goal_and_all_that_goes_with_it(table):
    app = on_page(table)
    next(box for box in app.selectbox if box.label == "Label").select("tissue").run()
    first = workspace(app)
    groups, limits = ("tissue 0", "tissue 2", "tissue 3"), {"faint": 3.1, "bright": 9.0}
    wishes = Settings(1, None, "markers", (7,), (2,), batch="run", groups=groups, **limits)
    first.change(replace(wishes, structure=0.1), k=3)

    later = on_page(table)
    assert workspace(later).data.reading.label == "class"
    second = workspace(opened(later, saved(first)))
    assert (second.data.reading.label, second.settings, second.k) == ("tissue", first.settings, 3)
    assert names(second) == names(first)

    first.change(Settings(**limits))
    third = workspace(opened(later, saved(first)))
    assert (third.settings, names(third)) == (first.settings, names(first))

    first.change(wishes)
    without_labels = opened(on_page(table.iloc[:, :12]), saved(first))
    assert "“tissue”, which are missing" in said(without_labels)
    assert names(workspace(without_labels)) == names(first)


def test_a_recipe_of_version_1_gives_its_panel_and_not_markers():
    recipe = (ROOT / "tests" / "export" / "recipe_v1.json").read_bytes()
    own = workspace(opened(visit("panel", data="wine"), recipe))
    assert (own.goal.name, own.settings.fixed) == ("variation", None)
    assert names(own) == json.loads(recipe)["panel"]


def test_a_recipe_from_before_a_correction_opens_and_names_what_is_no_longer_a_feature(table):
    table = table.assign(fov=np.arange(48) % 5)
    then = read((File("table.csv", table.to_csv(index=False).encode()),), Reading(keep=("fov",)))
    app = on_page(table)
    recipe = json.loads(saved(workspace(app))) | {"data": vars(Origin.of(then))}
    recipe["panel"][0] = "fov"
    app = opened(app, json.dumps(recipe).encode())
    assert names(workspace(app)) == recipe["panel"]
    assert any("as the file is read today" in each.value for each in (*app.info, *app.warning))
