"""What users pickled with a release still opens, whole, and gives what it gave then."""

import json
import pickle
from dataclasses import fields, is_dataclass, replace
from pathlib import Path

import pytest
from sklearn.base import clone

import vpos
from tests.pickles.make import contents, counts, groups, results

pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
RELEASES = sorted(Path(__file__).parent.glob("*.pickle"))


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def release(request):
    path = request.param
    return pickle.loads(path.read_bytes()), json.loads(path.with_suffix(".json").read_text())


def assert_gives(pipeline, then):
    assert results(pipeline) == then | {"values": pytest.approx(then["values"], rel=1e-12)}


@pytest.mark.parametrize(
    ("release", "name"),
    [(path, name) for path in RELEASES for name in ("pinned", "refined")]
    + [(Path(__file__).with_name("849d8cf.pickle"), "markers")],
    indirect=["release"],
)
def test_a_pipeline_transforms_and_refits_as_it_did(release, name):
    pipeline, then = release[0][name], release[1][name]
    assert_gives(pipeline, then["fit"])
    assert_gives(pickle.loads(pickle.dumps(pipeline)), then["fit"])
    assert f"{type(pipeline[-1]).__name__}(" in repr(pipeline)
    assert_gives(clone(pipeline).fit(counts(0, 40), groups(40)), then["fit"])
    assert_gives(pipeline.fit(counts(40, 40), groups(40)), then["refit"])


@pytest.mark.parametrize("name", ["counts.csv", "counts.npz"])
def test_a_loaded_table_is_whole(release, name):
    data, then = release[0][name], release[1][name]
    assert contents(data) == contents(replace(data)) == then
    assert repr(data).endswith("10 samples x 12 features)")
    picks = [vpos.VPOS(3, 3).fit(X).selected_.tolist() for X in (data.X, then["X"])]
    assert picks[0] == picks[1]


def test_every_field_added_since_has_a_default(release):
    def missing(value):
        if not is_dataclass(value):
            return []
        absent = [field.name for field in fields(value) if not hasattr(value, field.name)]
        return absent + [name for inner in vars(value).values() for name in missing(inner)]

    stored = release[0]
    learnt = [value for step in stored["pinned"] for value in vars(step).values()]
    assert any(map(is_dataclass, learnt))
    assert [name for value in (*learnt, stored["counts.csv"]) for name in missing(value)] == []
