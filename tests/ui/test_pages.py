"""The pages without a browser: every set, the ends of every slider, and addresses of any kind."""

import io

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

from tests import oracles
from tests.conftest import ROOT
from tests.openml_server import openml_server
from vpos.reading.sources.builtin import BUILTIN
from vpos.ui.lesson.trap import DIALS

pytestmark = pytest.mark.slow
OFFLINE = [name for name, known in BUILTIN.items() if known.make]
TABS = {
    "explore": ("detail", ["The groups", "Side by side"]),
    "panel": (
        "more",
        [
            "Where it fails",
            "Maps",
            "How many",
            "Why not top markers",
            "Lists and limits",
            "New data",
            "Take it away",
        ],
    ),
    "compare": (
        "question",
        [
            "Fold by fold",
            "How many picks (k)",
            "How many components (d)",
            "What helps",
            "Shared picks",
        ],
    ),
    "data": ("", []),
}


def visit(page="explore", **query):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=300)
    if page != "explore":
        app.switch_page(f"pages/{page}.py")
    app.query_params.update({name: str(value) for name, value in query.items()})
    return sound(app.run())


def sound(app):
    assert [problem.value for problem in [*app.exception, *app.error]] == []
    return app


def said(app):
    kinds = (app.header, app.markdown, app.caption, app.warning, app.info, app.error)
    return (
        " ".join(element.value for kind in kinds for element in kind)
        .replace("\\", "")
        .replace("\u2060", "")
    )


def workspace(app):
    session = app.session_state["session"]
    return session.workspaces[session.active]


def tab(app, key, title):
    app.session_state[key] = title
    return sound(app.run())


def press(app, label, **open_tab):
    for key, title in open_tab.items():
        app.session_state[key] = title
    return next(button for button in app.button if button.label.startswith(label)).click().run()


def upload(app, name, content, label="Or use your own table"):
    box = next(box for box in app.file_uploader if box.label.startswith(label))
    return box.upload(name, content).run()


def npy(X):
    np.save(content := io.BytesIO(), X)
    return content.getvalue()


def walk(app, page):
    key, titles = TABS[page]
    sound(app.switch_page(f"pages/{page}.py").run())
    for title in titles:
        tab(app, key, title)
    return [own.label for own in app.tabs]


@pytest.mark.parametrize("name", OFFLINE)
def test_explore_at_both_ends_of_both_sliders(name):
    app = visit(data=name)
    most = int(app.select_slider("k_slider").options[-1])
    for slider, value, expected in (
        ("k", most, (most, most)),
        ("k", 1, (1, most)),
        ("d", 1, (1, 1)),
    ):
        sound(app.number_input(slider).set_value(int(value)).run())
        assert (app.number_input("k").value, app.number_input("d").value) == expected


@pytest.mark.parametrize("k", [1, 13])
def test_every_tab_of_every_page(k):
    app = visit(data="wine", k=k)
    for page in TABS:
        assert walk(app, page)[1:] == TABS[page][1]
        assert app.number_input("k").value == k


def test_what_stands_at_the_top_outlasts_the_wait_for_pfa_but_not_a_click():
    app = sound(upload(visit(), "mine.npy", npy(oracles.correlated(0, 40, 8))))
    assert workspace(app).plain_panel("pfa").is_scored
    assert [box.value.startswith("Read 40 samples") for box in app.success] == [True]
    assert not app.run().success
    assert "names no built-in data set" in said(visit(data="other", k=11))


@pytest.mark.parametrize("shape", [(2, 5), (6, 300), (12, 40), (30, 1)])
def test_tiny_tables_work_on_every_page(shape):
    app = sound(upload(visit(), "tiny.npy", npy(oracles.correlated(0, *shape))))
    assert ("too few to estimate the error" in said(app)) == (shape[0] < 10)
    for page in TABS:
        walk(app, page)


@pytest.mark.parametrize(
    ("query", "ranks"),
    [
        ({"k": 9, "d": 2}, (9, 9)),
        ({"k": -3, "d": 10**9}, (1, 30)),
        ({"k": "many", "d": "²"}, (6, 6)),
        ({"data": "wine", "k": 4, "d": "auto"}, (4, 4)),
        ({"data": "pyproject.toml"}, (6, 6)),
    ],
)
def test_any_address_gives_valid_sliders(query, ranks):
    app = visit(**query)
    assert (app.number_input("k").value, app.number_input("d").value) == ranks
    assert workspace(app).data.name in BUILTIN


def test_wishes_survive_pages_sliders_and_the_lesson_and_never_leak():
    app = visit("panel", data="wine", pin="ash", ban="proline,nonsense")
    assert "names nonsense" in said(app)
    wishes = workspace(app).settings
    assert (wishes.include, wishes.exclude) == ((2,), (12,))
    app.number_input("k").set_value(6).run().switch_page("pages/trap.py").run()
    app.switch_page("pages/panel.py").run().sidebar.selectbox[0].select("multi_sector").run()
    assert "0 pinned" in said(app)
    app.sidebar.selectbox[0].select("wine").run()
    assert workspace(app).settings == wishes


def test_results_for_other_settings_are_never_shown():
    app = visit("compare", data="breast_cancer")
    table = app.dataframe[0].value.set_index("Method")
    assert table.loc["VPOS", "NRE"].startswith(table.loc["VPOS", "Paper's NRE"])
    table = app.number_input("k").set_value(3).run().dataframe[0].value.set_index("Method")
    assert "Paper's NRE" not in table
    assert not table.loc["VPOS", "NRE"].startswith("0.2022")


def test_raw_counts_are_prepared_visibly_and_a_bad_step_changes_nothing():
    random = np.random.default_rng(0)
    counts = random.poisson(random.lognormal(2, 2, 200), (12, 200))
    app = sound(upload(visit("data"), "counts.npy", npy(counts)))
    assert [app.toggle(step).value for step in ("normalise", "log", "scale")] == [True, True, False]
    app = visit("data", data="highdim").toggle("log").set_value(True).run()
    assert "negative values" in said(app)
    assert not app.toggle("log").value


def test_a_streamed_recipe_opens_on_a_sample_of_the_rows(tmp_path):
    from typer.testing import CliRunner

    from vpos.cli import app as command

    np.save(big := tmp_path / "big.npy", X := oracles.correlated(0, 600, 30))
    line = ["select", str(big), "-k5", "--stream", "--save-recipe", str(tmp_path / "r.json")]
    panel = CliRunner().invoke(command, line).stdout.splitlines()
    app = tab(upload(visit("panel"), "few.npy", npy(X[:40])), "more", "Take it away")
    app.session_state["more"] = "Take it away"
    own = workspace(
        sound(upload(app, "r.json", (tmp_path / "r.json").read_bytes(), "Open a recipe"))
    )
    assert [own.data.feature_names[j] for j in own.panel().picks] == panel


def test_openml_is_asked_only_on_a_click_and_a_failure_keeps_the_data(tmp_path, monkeypatch):
    with openml_server(tmp_path) as (environment, requests):
        for name, value in environment.items():
            monkeypatch.setenv(name, value)
        app = visit("data", data="cifar10")
        assert requests == []
        assert "has no data set" in said(press(app, "Download from OpenML"))
        assert workspace(app).data.name == "breast_cancer"
        app.text_input("openml_name").set_value("1")
        assert "openml:1: 3 samples × 2 features" in said(sound(press(app, "Fetch")))


EXTREMES = [{dial.name: end} for dial in DIALS for end in (dial.lowest, dial.highest)]
EXTREMES += [{dial.name: end for dial in DIALS} for end in (-5, 99, "nan", "x")]


@pytest.mark.parametrize("dials", EXTREMES, ids=str)
def test_every_extreme_of_the_trap(dials):
    app = visit("trap", step=2, guess=1, **dials)
    assert len(app.get("plotly_chart")) == 1
    assert "It covers" in said(app)


@pytest.mark.parametrize(
    "query",
    [
        {"step": 0, "picks": "V1,V2,V6,V7,zzz"},
        {"step": 3, "pivots": "A1,A2,A3"},
        {"step": 6, "guess": "Falls", "d": 1000},
        {"step": 99, "guess": "Falls"},
    ],
)
def test_odd_addresses_of_the_lesson(query):
    assert visit("trap", **query).get("plotly_chart")


@pytest.mark.parametrize(
    ("query", "answer"),
    [
        ({"picks": "V1,V3,V5"}, "rebuild **98%**"),
        ({"picks": "V1,V2,V6"}, "rebuild **33%**"),
        ({"step": 2, "size": 1, "guess": 3}, "It covers 2 sectors"),
        ({"step": 2, "size": 1, "others": 1, "guess": 3}, "It covers 3 sectors"),
        ({"step": 4, "guess": "Rarely"}, "**32 of 300** draws"),
        ({"step": 6, "guess": "Rises"}, "**5 of the 20** picks"),
        ({"step": 7, "guess": 1}, "**Right.** They mark 1 type, and recognise a type **72%**"),
    ],
)
def test_the_answers_that_teachers_are_given(query, answer):
    assert answer in said(visit("trap", **query))
