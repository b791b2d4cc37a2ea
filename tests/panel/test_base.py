"""Picks that are added to a base panel, and lists that may name what the data lacks."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.panel.conftest import MARKERS, REFINED, panel_of, planted
from vpos.core.discriminant import Discriminant, named_on_base
from vpos.data.dataset import Dataset
from vpos.data.preparation import Steps
from vpos.errors import DataError
from vpos.evaluation.scoring import accuracy, predicted
from vpos.export.tables import panel_table
from vpos.methods.table import METHODS
from vpos.panel.lists import with_base, with_only
from vpos.settings import LARGEST_BASE, Settings
from vpos.text.findings import enough_sentence, gain_sentence
from vpos.text.goals import headline
from vpos.text.remarks import remarks
from vpos.workflow.options import settings_for


def correlated(n=80, width=20, seed=0):
    random = np.random.default_rng(seed)
    factors = random.normal(size=(n, 6)) @ random.normal(size=(6, width))
    return factors + random.normal(size=(n, width))


def left_by(X, columns):
    Z = X - X.mean(axis=0)
    return Z - Z[:, columns] @ np.linalg.lstsq(Z[:, columns], Z, rcond=None)[0]


def wide(width):
    X = np.random.default_rng(0).normal(size=(12, width)) * np.linspace(3, 0.1, width) ** 9
    return Dataset(X, [f"g{j}" for j in range(width)], [f"s{i}" for i in range(12)])


@pytest.fixture
def cells(tmp_path):
    data = planted()
    table = pd.DataFrame(data.X, data.sample_names, data.feature_names)
    table.assign(cell_type=data.labels).to_csv(tmp_path / "cells.csv", index_label="cell")


def test_a_base_comes_from_names_or_a_file_in_any_form(data, tmp_path):
    (path := tmp_path / "vendor.csv").write_text("Gene,Annotation\ng3,T\nNOPE,B\nG1,NK\n")
    for given in ("g3,NOPE,G1", ["g3", "NOPE", "G1"], path, str(path), [str(path), "g3"]):
        settings = settings_for(data, {"k": 2, "base": given})
        assert (settings.base, settings.base_missing) == ((3, 1), ("NOPE",))
        settings = settings_for(data, {"k": 2, "only": given})
        assert (settings.only, settings.only_missing) == ((1, 3), ("NOPE",))
    assert with_base(data, settings, []).base == ()
    assert with_only(data, settings, []) == replace(settings, only=None, only_missing=())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"base": "Cd4,Cd8a"}, "No name in the base.*Cd4 and Cd8a"),
        ({"only": "Cd4"}, "No name in the list"),
        ({"base": "lost.txt"}, "There is no file lost.txt"),
        ({"base": ","}, "--base names nothing"),
        ({"base": "g1,g2", "panel": "g2"}, "All of this list is in the base"),
        ({"method": "markers", "k": 501}, "k is 501, but this data has only 24"),
    ],
)
def test_refusals_give_their_cause(data, options, message):
    with pytest.raises(DataError, match=message):
        settings_for(data, options)


def test_a_base_has_a_limit_and_k_has_none_where_the_features_suffice():
    data = wide(LARGEST_BASE + 1)
    assert len(with_base(data, Settings(), data.feature_names[1:]).base) == LARGEST_BASE
    with pytest.raises(DataError, match="the limit is 6,000"):
        with_base(data, Settings(), data.feature_names)
    assert settings_for(data, {"method": "markers", "k": 600}).k == 600


def test_what_is_in_the_base_is_no_pin_and_no_member(data):
    options = {"k": 1, "base": "g0,g1", "include": "g0,g5", "exclude": "g1"}
    settings = settings_for(data, options)
    assert (settings.base, settings.include, settings.k) == ((0, 1), (5,), 1)
    assert settings.pin([1]).include == (5,)
    assert settings.fix([4, 0, 5]).fixed == (4, 5)
    assert with_base(data, MARKERS.pin([2, 3]), ["g2"]).include == (3,)


@pytest.mark.parametrize("method", [name for name, own in METHODS.items() if not own.uses_labels])
def test_a_method_for_variation_picks_from_what_the_base_leaves(method):
    X, base, steps = correlated(), [2, 7, 11], Steps(scale=False)
    rest = np.delete(np.arange(X.shape[1]), base)
    ours = panel_of(X, Settings(method=method, base=tuple(base)), 3, 4, steps).picks
    assert len(ours) == 3
    assert not set(ours) & set(base)
    if not METHODS[method].grid:  # whose tuning counts the base in
        plain = panel_of(left_by(X, base)[:, rest], Settings(method=method), 3, 4, steps)
        assert ours.tolist() == rest[plain.picks].tolist()


def test_prices_for_variation_are_given_the_base():
    X = correlated()
    panel = panel_of(X, replace(REFINED, base=(2, 7)), 3, steps=Steps(scale=False))
    picks, total = panel.picks.tolist(), X.var(axis=0).sum() * len(X)

    def missed(columns):
        return np.square(left_by(X, [2, 7, *columns])).sum() / total

    assert panel.variance_covered == pytest.approx(1 - missed(picks))
    assert panel.prices.losses[0] == pytest.approx(missed(picks[1:]) - missed(picks))
    dearest = int(panel.prices.losses.argmax())
    others = [j for j in picks if j != picks[dearest]]
    outside = set(range(20)) - {2, 7, *picks}
    assert panel.prices.backups[dearest] == min(outside, key=lambda j: missed([*others, j]))


def test_a_base_that_leaves_nothing_says_so():
    X = correlated(n=12)
    for method in ("vpos", "vpos_refined", "variance"):
        with pytest.raises(DataError, match="Nothing is left to add"):
            panel_of(X, Settings(method=method, base=tuple(range(11))), 2).picks  # noqa: B018
    nearly = panel_of(X, Settings(base=tuple(range(10))), 2)
    assert "the base leaves only 1 independent direction" in remarks(nearly)[0]
    assert "too few to show what a base of 10 leaves" in headline(nearly).bounds


def test_the_shared_base_names_rows_as_one_discriminant_does(data):
    panel = panel_of(data, MARKERS, 2)
    contrast, rows = panel.prepared.contrast(panel.grouping), panel.study.rows(panel.prepared)
    base, panels = np.array([9, 1, 14]), [np.array([3, 0, 3, 2]), np.array([20, 2])]
    sizes = np.array([0, 1, 3, 4])
    for new, named in zip(panels, named_on_base(contrast, rows, base, panels, sizes), strict=True):
        whole = np.append(base, new)
        assert (named == Discriminant.of(contrast, whole).named(rows.take(whole), 3 + sizes)).all()


@pytest.mark.parametrize("classifier", ["linear", "neighbours"])
def test_scores_start_at_the_base_alone(data, classifier):
    plain = replace(MARKERS, classifier=classifier)
    panel = panel_of(data, with_base(data, plain, ["g0", "g9", "NOPE"]), 2)
    alone, both = (accuracy(panel.study, plain.fix(own)) for own in ([0, 9], [0, 9, *panel.picks]))
    assert panel.base_score.value == pytest.approx(alone.value)
    assert accuracy(panel.study, panel.as_list).value == pytest.approx(both.value)
    curve = panel.size_curve()
    assert (curve.sizes[:2], curve.curve[0]) == ((0, 1), panel.base_score.value)
    assert f"Base alone: {alone.value:.0%}. With as many at random:" in headline(panel).bounds
    assert remarks(panel) == ["The data lacks 1 name of the base: NOPE."]

    gains = panel.accuracy.calls.recall - alone.calls.recall
    assert panel.gains_over_base[0][0] == gains.argmax() != 0  # the base marks group a already
    assert f"for {'abcd'[gains.argmax()]} (" in gain_sentence(panel)
    backups = panel_table(panel)["Backup"].tolist()
    assert len({*backups, *panel.features, "g0", "g9"}) == 6


def test_a_base_that_is_enough_is_called_so():
    X = np.random.default_rng(0).normal(size=(60, 8))
    X[30:, 0] += 20
    data = Dataset(X, list("abcdefgh"), [""] * 60, np.repeat(["low", "high"], 30))
    panel = panel_of(data, replace(MARKERS, base=(0,)), 2)
    assert gain_sentence(panel) == "No group gains a point of recall over the base alone."
    assert enough_sentence(data, panel.size_curve()).startswith("The base alone comes within")
    assert "no better than the base with random" in headline(panel).warnings[0]


def test_the_share_predicted_starts_at_the_base_alone():
    panel = panel_of(correlated(), replace(REFINED, base=(2, 7)), 2)
    alone = predicted(panel.study, Settings().fix([2, 7])).value
    assert panel.base_score.value == pytest.approx(alone)
    assert alone < panel.score.floor < panel.score.value < panel.score.ceiling


def test_a_short_list_overrules_the_filter_and_a_long_one_does_not():
    data, steps = wide(LARGEST_BASE + 100), Steps(top=50)
    short = panel_of(data, Settings().restrict(range(6000, 6010)), 2, steps=steps)
    assert len(short.prepared.kept) == 60
    long = panel_of(data, Settings().restrict(range(40, 6100)), 2, steps=steps)
    assert len(long.prepared.kept) == 50
    assert long.picks.min() >= 40
    assert f"{(long.prepared.kept >= 40).sum()} of its 6,060 pass them" in remarks(long)[0]


def test_the_commands_and_a_recipe_keep_the_base(run, cells, tmp_path):
    asked = "cells.csv --method markers -k 2 --base g0,NOPE,g9"
    chosen, _ = run(f"select {asked} --json --save-recipe r.json")
    assert (chosen["base"], chosen["base_missing"]) == (["g0", "g9"], ["NOPE"])
    assert json.loads((tmp_path / "r.json").read_text())["base_missing"] == ["NOPE"]
    again, _ = run("select cells.csv --recipe r.json --json")
    assert all(again[key] == chosen[key] for key in ("features", "base", "base_missing"))

    scored, _ = run(f"evaluate {asked} --json")
    assert (scored["base"], scored["by_size"]["k"]) == (["g0", "g9"], [1, 2])
    assert scored["accuracy_base"] < scored["accuracy"]
    assert scored["predicted_base"] < scored["predicted"]
    row = [line for line in run(f"evaluate {asked}")[0].splitlines() if "Accuracy  " in line][-1]
    expected = scored["accuracy_base"], scored["accuracy"]
    assert row.split()[1:] == [f"{share:.0%}" for share in expected]
    assert "base" not in run("select cells.csv -k 2 --json")[0]
