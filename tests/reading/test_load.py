import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import vpos
from tests.reading.tools.assays import GENES, GROUPS, SAMPLES, X

FRAME = pd.DataFrame(X, SAMPLES, GENES).assign(condition=GROUPS, site=list("xyxyxy"))


def test_a_data_frame_is_read_as_its_file_is(load, tmp_path):
    (sheet := tmp_path / "sheet.csv").write_text(FRAME["site"].rename("class").to_csv())
    for options in ({}, {"label": "site", "leave_out": ["ctrl_2"]}, {"sample_sheet": sheet}):
        ours, theirs = vpos.load(FRAME, **options), load(FRAME.to_csv(), **options)
        assert (ours.digest, ours.annotations) == (theirs.digest, theirs.annotations)
        assert_array_equal(ours.labels, theirs.labels)


@pytest.mark.parametrize(
    "options", [{"label": "site"}, {"label": ""}, {"batch": "site"}, {"leave_out": ["drug_3"]}]
)
def test_a_dataset_changes_as_if_its_source_were_read_again(options):
    frame = FRAME.assign(C3=[np.nan] * 5 + [7.0])
    data = vpos.load(frame)
    ours, theirs = vpos.load(data, **options), vpos.load(frame, **options)
    for field in ("digest", "sample_names", "annotations", "reading"):
        assert getattr(ours, field) == getattr(theirs, field)
    assert_array_equal(ours.labels, theirs.labels)
    assert vpos.load(ours, **options) is ours
    assert (data.labels.tolist(), data.X.shape) == (GROUPS, X.shape)


def test_a_feature_of_a_dataset_can_become_its_labels():
    ours, theirs = vpos.load(vpos.load(FRAME), label="MYC"), vpos.load(FRAME, label="MYC")
    assert "MYC" not in ours.feature_names
    assert ours.digest == theirs.digest
    assert_array_equal(ours.labels, theirs.labels)


def test_a_built_in_dataset_keeps_its_labels_when_a_sample_is_left_out():
    data = vpos.load("wine")
    assert vpos.load(data) is data
    fewer = vpos.load(data, leave_out=data.sample_names[:1])
    assert_array_equal(fewer.labels, data.labels[1:].astype(str))


@pytest.mark.parametrize(
    ("options", "cause"), [({"sheet": "raw"}, "sheet is settled"), ({"label": "age"}, "not among")]
)
def test_a_dataset_cannot_be_read_another_way(options, cause):
    with pytest.raises(vpos.DataError, match=cause):
        vpos.load(vpos.load(FRAME), **options)


@pytest.mark.parametrize("source", [X, X.tolist(), (1, 2), (), None, FRAME["MYC"]])
def test_anything_else_is_refused_by_its_type(source):
    with pytest.raises(vpos.DataError, match=f"of the type {type(source).__name__} "):
        vpos.load(source)


def test_a_zarr_store_is_refused_by_name(tmp_path):
    (tmp_path / ".zgroup").write_text('{"zarr_format": 2}')
    with pytest.raises(vpos.DataError, match="Zarr"):
        vpos.load(tmp_path)
