"""The preparation's controls on the Data page."""

import numpy as np
import pandas as pd
import pytest

from tests.ui.test_pages import said, sound, visit
from vpos.data.preparation import Steps


def workspace(app):
    session = app.session_state["session"]
    return session.workspaces[session.active]


def test_steps_travel_in_the_address():
    app = visit("data", data="wine", log2=1, median=1)
    assert workspace(app).study.steps == Steps(log2=True, median=True)
    sound(app.button_group("logarithm").set_value("clr").run())
    assert workspace(app).study.steps == Steps(clr=True)
    assert "clr" in app.query_params
    assert "log2" not in app.query_params


def test_intensities_are_logged_and_a_far_sample_can_be_left_out():
    random = np.random.default_rng(0)
    logged = random.normal(random.normal(20, 2.5, 80), 0.5, (24, 80))
    logged[5] += random.normal(0, 2, 80)
    table = pd.DataFrame(np.where(logged < 17, np.nan, 2**logged)).add_prefix("P")
    content = table.rename("run_{}".format).rename_axis("sample").to_csv().encode()
    app = visit("data")
    sound(app.sidebar.file_uploader[0].upload("proteins.csv", content).run())
    assert workspace(app).study.steps == Steps(log2=True, low_fill=True)
    assert "run_5 lies far from all the others" in said(app)

    sound(app.toggle("median").set_value(True).run())
    sound(app.button("leave_out_5").click().run())
    assert "run_5" not in workspace(app).data.sample_names
    assert workspace(app).study.steps == Steps(log2=True, low_fill=True, median=True)
    assert "lies far" not in said(app)

    sound(app.button("take_back").click().run())
    assert "run_5 lies far" in said(app)
    assert workspace(app).study.steps.median


@pytest.mark.slow
def test_prices_get_their_changes_which_can_be_switched_off():
    walks = np.random.default_rng(0).normal(0, 0.02, (120, 6)).cumsum(axis=0)
    days = pd.date_range("2021-03-01", periods=120, name="date")
    content = pd.DataFrame(80 * np.exp(walks), days).add_prefix("price of ").to_csv().encode()
    app = visit("data")
    sound(app.sidebar.file_uploader[0].upload("prices.csv", content).run())
    assert workspace(app).study.steps == Steps(log2=True, changes=True)
    assert "log returns" in said(app)

    sound(app.toggle("changes").set_value(False).run())
    sound(app.button_group("logarithm").set_value("asinh").run())
    assert workspace(app).study.steps == Steps(asinh=True)
    assert not app.toggle("changes").value
