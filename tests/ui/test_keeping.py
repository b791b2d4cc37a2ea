"""Keeping an upload, without a browser: the store's bounds, and what a new session gets."""

import gc
import time
import weakref
from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as s
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager

from tests import oracles
from tests.ui.test_pages import npy, said, sound, tab, upload, visit, workspace
from vpos.export.recipe import Recipe
from vpos.ui import keeping, state
from vpos.ui.expiring_store import ExpiringStore
from vpos.ui.snapshot import Snapshot

TABLE = npy(oracles.correlated(0, 9, 12))


@pytest.fixture(autouse=True)
def empty_store():
    keeping.upload_store.clear()
    yield
    keeping.upload_store.clear()


@pytest.fixture
def reload(monkeypatch):
    def reload(app):
        with monkeypatch.context() as patch:
            patch.setattr(keeping, "_cookie", lambda: app.session_state["tab"].cookie or "")
            return visit("data", **app.session_state["published"])

    return reload


def uploaded():
    return sound(upload(visit("data", data="wine"), "mine.npy", TABLE))


def test_time_runs_from_the_last_put():
    now = [0.0]
    store = ExpiringStore(100, 10, lambda: now[0])
    for now[0], token in ((0, "a"), (0, "b"), (90, "a")):
        store.put(token, token, {})
    now[0] = 150
    assert (store.get("a"), store.get("b"), store.get("")) == ("a", None, None)


def test_what_ran_out_leaves_the_memory_without_a_visitor():
    store, value = ExpiringStore(0.02, 10), np.zeros(1)
    store.put("a", value, {})
    alive, deadline = weakref.ref(value), time.monotonic() + 30
    del value
    while alive() is not None and time.monotonic() < deadline:
        time.sleep(0.01)
    assert alive() is None


@given(s.lists(s.tuples(s.sampled_from("abcde"), s.sets(s.integers(1, 8), max_size=3))))
def test_the_store_holds_the_newest_that_fit_and_counts_shared_parts_once(puts):
    store, expected = ExpiringStore(1000, 14), {}
    for token, sizes in puts:
        expected.pop(token, None)
        assert store.put(token, sizes, {size: size for size in sizes}) == (sum(sizes) <= 14)
        expected |= {token: sizes} if sum(sizes) <= 14 else {}
        while sum(set().union(*expected.values())) > 14:
            del expected[next(iter(expected))]
        assert {t: store.get(t) for t in "abcde" if store.get(t) is not None} == expected


def test_a_reload_gets_every_field_and_shares_none_that_can_change(reload):
    first = uploaded()
    old = workspace(first)
    old.set_steps(replace(old.study.steps, top=10))
    old.auto = True
    old.change(old.settings.pin([3]).ban([5]))
    sound(first.run())
    old.change(old.settings.fix(old.panel().picks))
    new = workspace(reload(sound(first.run())))
    for field in fields(old):
        if field.name != "page_state":
            assert getattr(new, field.name) == getattr(old, field.name), field.name
    new.undo()
    assert old.settings.fixed
    assert len(old.earlier) == len(new.earlier) + 1 == 2


def test_a_snapshot_holds_no_results_and_knows_its_size():
    mine = workspace(uploaded())
    mine = replace(mine, data=replace(mine.data, X=np.random.default_rng(0).random((9000, 12))))
    mine.set_steps(replace(mine.study.steps, scale=False))
    snapshot, picks, size = Snapshot.of(mine), mine.panel().picks.tolist(), mine.data.X.nbytes
    del mine
    gc.collect()
    assert snapshot.study() is None
    assert snapshot.workspace().panel().picks.tolist() == picks
    assert size + len(TABLE) < sum(snapshot.parts().values()) < size + len(TABLE) + 20_000


@pytest.mark.parametrize(
    ("variable", "value", "terms"),
    [
        ("VPOS_KEEP_MB", "0.001", "Too large to keep (over 0.001 MB)"),
        ("VPOS_KEEP_MINUTES", "0", "keeps no uploads"),
        ("VPOS_KEEP_MINUTES", "an hour", "keeps no uploads"),
    ],
)
def test_the_visitor_is_told_what_is_not_kept(reload, monkeypatch, variable, value, terms):
    monkeypatch.setenv(variable, value)
    app = uploaded()
    assert terms in said(app)
    assert "Upload it again" in said(reload(app))


def test_forgetting_ends_it_in_every_tab_and_for_no_one_else(reload):
    first, stranger = uploaded(), uploaded()
    second = reload(first)
    assert "until 2 hours after" in said(second)
    sound(next(b for b in second.button if b.label == "Forget my file").click().run())
    assert list(second.session_state["session"].workspaces) == ["breast_cancer"]
    assert "Upload it again" not in said(second)
    assert len(keeping.upload_store()) == 1
    assert "Upload it again" in said(reload(first))
    assert "forgotten in another tab" in said(sound(first.run()))
    assert "own" not in first.session_state["session"].workspaces
    assert workspace(reload(stranger)).data.name == "mine.npy"


def test_a_gene_sheet_keeps_the_wishes_and_outlives_readings_recipes_and_reloads(reload):
    app = uploaded()
    mine = workspace(app)
    mine.change(mine.settings.pin([1]).ban([2]))
    wishes, study, name = mine.settings, mine.study, mine.data.feature_names[1]
    recipe = Recipe.of(mine.panel())

    def send(content, label):
        tab(app, "more", "Take it away").session_state["more"] = "Take it away"
        return upload(app, "sent", content, label)

    app.switch_page("pages/panel.py").run()
    sound(send(f"id,symbol\n{name},=1+1\n".encode(), "Gene sheet"))
    assert (mine.data.symbols[1], mine.settings, mine.study) == ("=1+1", wishes, study)
    assert "names none of" in said(send(b"id,symbol\nother,A\n", "Gene sheet"))
    sound(send(recipe.to_json().encode(), "Open a recipe"))
    mine = workspace(reload(app))
    wishes = replace(wishes, method="vpos_refined")  # in force, as there are no labels
    assert (mine.data.symbols[1], mine.settings) == ("=1+1", wishes)

    fewer = replace(mine.data.reading, leave_out=tuple(mine.data.sample_names[:1]))
    mine = state.read_again(mine, fewer, None)
    assert (len(mine.data.X), mine.data.symbols[1], mine.settings) == (8, "=1+1", wishes)
    mine.use_gene_sheet(None)
    assert (len(mine.data.X), mine.data.symbols, mine.settings) == (8, None, wishes)


def test_an_upload_is_released_and_needs_no_private_method(monkeypatch, caplog):
    released = []
    monkeypatch.setattr(MemoryUploadedFileManager, "remove_file", lambda *a: released.append(a))
    uploaded()
    assert len(released) == 1
    monkeypatch.delattr(MemoryUploadedFileManager, "remove_file")
    assert workspace(uploaded()).data.name == "mine.npy"
    assert "holds each upload" in caplog.text
