from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse
from typer.testing import CliRunner

import vpos
from tests.reading.tools import assays
from vpos.cli import app
from vpos.data.dataset import Embedding, Reading
from vpos.reading.load import read
from vpos.reading.measurements import Axis, Measurements
from vpos.reading.sources.file import File
from vpos.reading.to_dataset import to_dataset

WIDE = "sample,u,v,day\na,1,5,0.5\nb,2,7,0.5\nc,4,6,1.5\nd,3,9,1.5\n"
TALL = "gene,a,b,c,d\nu,1,2,4,3\nv,5,7,6,9\nday,0.5,0.5,1.5,1.5\n"
LONG = "sample,gene,day,value\n" + "".join(
    f"{s},u,{day},{u}\n{s},v,{day},{v}\n"
    for s, u, v, day in (r.split(",") for r in WIDE.split()[1:])
)


def opened(text, **options):
    return read((File("table.csv", text.encode()),), Reading(**options))


@pytest.mark.parametrize("text", [WIDE, TALL, LONG])
@pytest.mark.parametrize("role", ["label", "batch", "unit"])
def test_numbers_named_as_labels_or_batches_leave_the_features(text, role):
    data = opened(text, **{role: "day"})
    assert data.feature_names == ["u", "v"]
    assert_array_equal(data.X, [[1, 5], [2, 7], [4, 6], [3, 9]])
    assert data.annotations["day"] == ["0.5", "0.5", "1.5", "1.5"]
    assert (data.labels is None) == (role != "label")


@pytest.mark.parametrize("unit", ["time", "none", "week"])
def test_a_unit_that_names_no_column_changes_nothing(unit):
    text = WIDE.replace("u,v", "time,none")
    assert opened(text, unit=unit).digest == opened(text).digest


def test_a_batch_or_a_measure_that_is_not_there():
    with pytest.raises(vpos.DataError, match="“week” is not among"):
        opened(WIDE, batch="week")
    with pytest.raises(vpos.DataError, match="no measure “iBAQ”"):
        opened(WIDE, measure="iBAQ")


@pytest.mark.parametrize("form", [np.array, sparse.coo_array])
def test_all_that_belongs_to_a_sample_is_left_out_with_it(form):
    X = np.arange(8.0).reshape(4, 2)
    samples = Axis(list("aabc"), {"group": list("wxyz")})
    found = Measurements(form(X), samples, Axis(), "columns", "", embedding=Embedding("UMAP", -X))
    reading = Reading(label="group", leave_out=("a_2",))
    data = to_dataset(found, reading, "cells")
    assert (data.sample_names, data.labels.tolist()) == (list("abc"), list("wyz"))
    assert_array_equal(sparse.csr_array(data.X).toarray(), X[[0, 2, 3]])
    assert_array_equal(data.embedding.points, -X[[0, 2, 3]])
    for names, cause in ((("q",), "no sample “q”"), (("a", "b", "c"), "fewer than 2")):
        with pytest.raises(vpos.DataError, match=cause):
            to_dataset(found, replace(reading, leave_out=names), "cells")


def test_a_feature_that_only_a_left_out_sample_has_is_dropped():
    assert opened("sample,u,v\na,1,\nb,2,\nc,3,4\n", leave_out=("c",)).feature_names == ["u"]


def test_the_command_line_leaves_samples_out_and_its_recipe_remembers(tmp_path):
    (path := tmp_path / "a.tsv").write_text(assays.tsv(assays.maxquant()))
    select, recipe = ["select", str(path)], str(tmp_path / "r.json")
    gone = ["--leave-out", "ctrl_1", "--leave-out", "drug_3"]
    for options in (["-k", "2", *gone, "--save-recipe", recipe], ["--recipe", recipe]):
        said = CliRunner().invoke(app, [*select, *options]).stderr
        assert "Left out 2 samples, as asked: ctrl_1 and drug_3." in said


@pytest.mark.parametrize(
    ("one", "other", "warned"),
    [
        ("ctrl", "Ctrl", True),
        ("ctrl", "ctrl.", True),
        ("séc", "se\u0301c", True),
        ("Aa", "aa", False),
        ("CD4+", "CD4-", False),
    ],
)
def test_one_label_in_two_spellings_is_warned_of(load, one, other, warned):
    data = load(f"sample,u,v,group\na,1,5,{one}\nb,2,7,{other}\nc,4,6,{one}\nd,3,9,{other}\n")
    assert ("count as two groups" in " ".join(data.notes)) == warned
    assert "count as two groups" not in " ".join(vpos.load(data, label="").notes)
