"""The estimators take an AnnData as its X, with its names."""

import anndata
import numpy as np
import pytest
from sklearn.pipeline import make_pipeline

import vpos


@pytest.mark.parametrize("dense", [False, True])
def test_an_anndata_is_its_x(cells, dense, tmp_path):
    X, y = cells.X.toarray()[:60], cells.obs.cell_type[:60]
    cells.X = cells.X.toarray() if dense else cells.X
    cells.write_h5ad(tmp_path / "cells.h5ad")
    backed = anndata.read_h5ad(tmp_path / "cells.h5ad", backed="r")
    for steps in ([vpos.VPOS(3, 3)], [vpos.Preparation(log=True, top=50), vpos.Markers(3)]):
        pipeline = make_pipeline(*steps)
        wanted, names = pipeline.fit_transform(X, y), pipeline.get_feature_names_out()
        for source in (cells[:60], backed[:60], cells[:60].copy()):
            found = pipeline.fit_transform(source, y)
            np.testing.assert_allclose(found if dense else found.toarray(), wanted, rtol=1e-6)
            assert [f"G{name[1:]}" for name in names] == list(pipeline.get_feature_names_out())


def test_its_names_are_used_and_checked(cells):
    selector = vpos.Markers(2, include=["G77"]).fit(cells, cells.obs.cell_type)
    assert selector.selected_[0] == 77
    with pytest.raises(ValueError, match="feature names should match"):
        selector.transform(cells[:, ::-1])
    assert vpos.nre(cells[:60], cells[60:], ["G3"]) == vpos.nre(cells.X[:60], cells.X[60:], [3])


@pytest.mark.parametrize("X", ["cells.h5ad", {"a": [1, 2]}, None, vpos.load("wine")], ids=repr)
@pytest.mark.parametrize("estimator", [vpos.VPOS(), vpos.Markers(), vpos.Preparation()], ids=str)
def test_what_is_no_table_is_refused_by_name(estimator, X):
    with pytest.raises(vpos.DataError, match=f"type {type(X).__name__}, and is no table"):
        estimator.fit(X, [0, 1])
