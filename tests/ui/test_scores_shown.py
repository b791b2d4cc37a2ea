"""The figures on Explore and Compare come from unseen samples, at the sidebar's settings."""

import numpy as np
import pandas as pd
import pytest

from tests.ui.test_pages import npy, said, sound, upload, visit, workspace
from vpos.evaluation.protocol import held_out_errors
from vpos.settings import Settings
from vpos.ui.compare.running import Comparison


@pytest.fixture(scope="module")
def noise():
    return npy(np.random.default_rng(0).normal(size=(24, 60)))


def test_explore_claims_nothing_for_noise(noise):
    app = sound(upload(visit(), "noise.npy", noise).number_input("k").set_value(12).run())
    assert app.header[0].value.startswith("12 of 60 features predict none of the variation")
    assert "clearly more than random" not in said(app)
    assert app.dataframe[0].value["Variance covered"].iloc[-1] > 0.5  # of the fitted rows


def test_compare_without_labels_has_no_empty_column(noise):
    app = upload(visit(), "noise.npy", noise).number_input("k").set_value(2).run()
    sound(app.switch_page("pages/compare.py").run())
    assert list(app.table[0].value) == ["Predicted", "NRE"]
    assert list(app.dataframe[0].value)[:4] == ["Method", "NRE", "Against VPOS", "Coverage"]
    assert "†" not in "".join(app.table[0].value.index)


def test_compare_takes_the_sidebars_d_or_tunes_it():
    app = visit("compare", data="wine", k=4, d=9)
    assert {"Markers †", "ANOVA ranking †", "**PFA**"} <= set(app.table[0].value.index)
    fixed = held_out_errors(workspace(app).study, Settings(4, 9)).mean()
    assert app.table[0].value.loc["**VPOS**", "NRE"] == f"{fixed:.4f}" != "0.4020"
    sound(app.button_group("way_9").set_value("tuned").run())
    assert app.table[0].value.loc["**VPOS**", "NRE"] == "0.4020"  # the paper's
    assert app.toggle("auto").value


def test_a_method_that_cannot_run_says_why_and_the_others_carry_on():
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(20, 4)), columns=list("wxyz"))
    table["class"] = ["a"] * 19 + ["b"]
    app = upload(visit("data"), "lopsided.csv", table.to_csv(index=False).encode())
    sound(app.switch_page("pages/compare.py").run())
    assert "Markers, ANOVA ranking and Wilcoxon markers cannot run" in said(app)
    assert "**PFA**" in app.table[0].value.index


def test_pfa_is_compared_on_pbmc_though_the_graph_methods_wait():
    methods = Comparison(workspace(visit("data", data="pbmc"))).methods
    assert "pfa" in methods
    assert "mcfs" not in methods
