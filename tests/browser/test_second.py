"""A second data set on the panel page: tested, steered by, kept, named and forgotten."""

import io

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from tests.panel.conftest import planted


def written(path, data, labels, without=()):
    table = pd.DataFrame(data.X, data.sample_names, data.feature_names).assign(group=labels)
    table.drop(columns=list(without)).to_csv(path, index_label="sample")
    return path


def test_a_second_file_tests_the_panel_and_is_named(visit, tmp_path):
    first, new = planted(), planted(1)
    visitor = visit("/panel").upload(written(tmp_path / "first.csv", first, first.labels))
    labels = np.where(new.labels == "d", "<u>delta</u>", np.char.upper(new.labels))
    visitor.click("New data", "tab")
    visitor.upload(written(tmp_path / "new.csv", new, labels, ["g1"]), within=visitor.main)
    expect(visitor.main).to_contain_text("new.csv lacks 1 of the panel's")
    visitor.click("Choose only among the 23")
    expect(visitor.main).to_contain_text("on average over 3 groups")
    visitor.choose("delta", "d")
    expect(visitor.main).to_contain_text("on average over 4 groups")
    expect(visitor.main).not_to_contain_text("lacks")
    expect(visitor.main).not_to_contain_text("steered")
    visitor.main.get_by_role("button", name="Swap", exact=True).first.click()
    expect(visitor.main).to_contain_text("no longer a test")

    visitor.settle().reload().click("New data", "tab")
    expect(visitor.main).to_contain_text("no longer a test")
    visitor.choose("Its labels", "No labels")
    expect(visitor.chart("second_map")).to_be_visible()
    calls = pd.read_csv(io.BytesIO(visitor.download("Calls (CSV)")))
    assert calls["sample"].tolist() == new.sample_names
    assert (calls.group == new.labels).mean() > 0.7
    visitor.click("Forget my file").reload().click("New data", "tab")
    expect(visitor.page.locator("body")).not_to_contain_text("new.csv")
