import h5py
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse

import vpos
from tests.reading.formats.cells import COUNTS, DONORS, IDS, MAP, TYPES, check, dense, write_loom
from vpos.reading import blocks


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize(("cells", "genes"), [("CellID", "Gene"), ("obs_names", "var_names")])
def test_names_labels_and_layers(tmp_path, version, cells, genes):
    check(data := vpos.load(path := write_loom(tmp_path / "a.loom", version, cells, genes)))
    assert (data.labels.tolist(), data.ids, data.embedding) == (TYPES, IDS, None)
    assert data.annotations["donor"] == list(map(str, DONORS))
    assert "depth" not in data.annotations
    assert_array_equal(dense(vpos.load(path, sheet="spliced").X), 2 * COUNTS)


@pytest.mark.parametrize(
    ("maps", "name"),
    [
        ({"X_pca": 3 * MAP, "X_umap": MAP, "X_tsne": 2 * MAP}, "UMAP"),
        ({"_tSNE1": MAP[:, 0], "_tSNE2": MAP[:, 1]}, "t-SNE"),
        ({"UMAP_X": MAP[:, 0], "UMAP_Y": MAP[:, 1]}, "UMAP"),
    ],
)
def test_its_own_map(tmp_path, maps, name):
    found = vpos.load(write_loom(tmp_path / "a.loom", maps=maps)).embedding
    assert found.name == name
    assert_array_equal(found.points, MAP)


def test_a_large_one_is_held_without_its_zeros(tmp_path, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_VALUES", 50)
    values = np.where(COUNTS > 1, COUNTS, 0)
    with h5py.File(write_loom(tmp_path / "a.loom"), "r+") as store:
        store["matrix"][...] = values.T
    data = vpos.load(tmp_path / "a.loom")
    assert sparse.issparse(data.X)
    assert_array_equal(data.X.toarray(), values)


@pytest.mark.parametrize(
    ("titles", "label"),
    [
        (["Age", "ClusterID", "ClusterName", "Tissue"], "ClusterName"),
        (["Age", "ClusterID"], "ClusterID"),
        (["ClusterID", "Subtype"], "Subtype"),
        (["ClusterName", "cell_type"], "cell_type"),
    ],
)
def test_the_labels_by_looms_conventions(tmp_path, titles, label):
    with h5py.File(path := write_loom(tmp_path / "a.loom"), "r+") as store:
        del store["col_attrs/cell_type"]
        store["col_attrs"].update(dict.fromkeys(titles, np.array(["a", "b"] * 30, "S")))
    assert vpos.load(path).reading.label == label
