import warnings
from contextlib import ExitStack

import anndata
import h5py
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse

import vpos
from tests.reading.formats import cells
from tests.reading.small_table import GENES, LABELS, SAMPLES, X, check
from vpos.data.dataset import Reading
from vpos.reading.formats.hdf5.opening import opened
from vpos.reading.sources.file import File
from vpos.reading.streaming import open_any_size


@pytest.mark.parametrize("form", [np.array, sparse.csr_matrix, sparse.csc_matrix])
def test_anndata(tmp_path, form):
    obs = pd.DataFrame({"batch": list("xyxy"), "cell_type": LABELS}, SAMPLES)
    stored = anndata.AnnData(form(X), obs, pd.DataFrame(index=GENES), layers={"twice": form(2 * X)})
    stored.raw = stored
    stored[:, :2].copy().write_h5ad(path := tmp_path / "cells.h5ad")
    raw = vpos.load(path, sheet="raw")
    check(raw, labels=LABELS)
    assert sparse.issparse(raw.X) == (form is not np.array)
    assert vpos.load(path).feature_names == GENES[:2]
    assert vpos.load(path, sheet="twice").X.sum() == 2 * X[:, :2].sum()
    assert vpos.load(path, label="batch").labels.tolist() == list("xyxy")


def test_hdf5_that_points_to_another_file_is_refused(tmp_path):
    with h5py.File(tmp_path / "link.h5ad", "w") as store:
        store["X"] = h5py.ExternalLink(str(tmp_path / "other.h5"), "X")
    with pytest.raises(vpos.DataError, match="refers to other files"):
        vpos.load(tmp_path / "link.h5ad")


@pytest.mark.parametrize("write", [cells.write_h5ad, cells.write_10x])
def test_antibodies_are_set_aside_and_on_offer(tmp_path, write):
    data = vpos.load(path := write(tmp_path / "cite"))
    cells.check(data, cells.GENES)
    assert data.ids == [cells.IDS[j] for j in cells.GENES]
    assert "2 Antibody Capture" in " ".join(data.notes)
    cells.check(vpos.load(path, measure="Antibody Capture"), cells.ANTIBODIES)
    cells.check(vpos.load(path, measure="All kinds"))


def test_biotypes_are_not_kinds_of_feature(tmp_path):
    kinds = ["protein_coding"] * 5 + ["lncRNA"] * 2
    cells.check(vpos.load(cells.write_h5ad(tmp_path / "atlas.h5ad", kinds=kinds)))


def test_cell_ranger_1_and_2_have_a_group_for_each_genome(tmp_path):
    cells.check(data := vpos.load(cells.write_10x(tmp_path / "one.h5", 2)))
    assert data.ids == cells.IDS
    cells.check(
        data := vpos.load(path := cells.write_10x(tmp_path / "two.h5", 2, ("mm10", "hg19")))
    )
    assert data.choices.sheets == ("mm10", "hg19")
    assert vpos.load(path, sheet="hg19").X.sum() == cells.COUNTS[0].sum()


@pytest.mark.parametrize(
    ("maps", "name"),
    [(("X_pca", "X_tsne", "X_umap"), "UMAP"), (("X_pca", "X_tsne"), "t-SNE"), (("X_pca",), None)],
)
def test_the_files_own_map_and_annotations(tmp_path, maps, name):
    data = vpos.load(cells.write_h5ad(tmp_path / "a.h5ad", maps=maps))
    assert data.annotations["cell_type"] == cells.TYPES
    assert data.annotations["donor"] == list(map(str, cells.DONORS))
    assert "depth" not in data.annotations
    assert (data.embedding and data.embedding.name) == name
    if name:
        assert_array_equal(data.embedding.points, cells.MAP)


def test_each_kind_of_column_in_obs(tmp_path):
    columns = {
        "category": (pd.Categorical(["é", None, "b", "b"]), ["é", "", "b", "b"]),
        "numbered": (pd.Categorical([10, 10, 2, None]), ["10", "10", "2", ""]),
        "integer": (pd.array([1, None, 2, 2], "Int64"), ["1", "", "2", "2"]),
        "flag": (pd.array([True, None, False, True], "boolean"), ["True", "", "False", "True"]),
        "text": (pd.array(["w", None, "y", "z"], "string"), ["w", "", "y", "z"]),
        "plain": ([True, True, False, False], ["True", "True", "False", "False"]),
    }
    obs = pd.DataFrame({title: stored for title, (stored, _) in columns.items()}, SAMPLES)
    with anndata.settings.override(allow_write_nullable_strings=True):
        anndata.AnnData(X, obs).write_h5ad(
            tmp_path / "a.h5ad", convert_strings_to_categoricals=False
        )
    found = vpos.load(tmp_path / "a.h5ad").annotations
    assert found == {title: texts for title, (_, texts) in columns.items()}


def test_categories_as_anndata_0_7_keeps_them(tmp_path):
    with h5py.File(tmp_path / "old.h5ad", "w") as store:
        store.update({"X": X, "obs/_index": SAMPLES, "var/_index": GENES, "obs/kind": [1, 1, 0, 0]})
        store["obs/__categories/kind"] = ["b", "a"]
        store["obs/kind"].attrs["categories"] = store["obs/__categories/kind"].ref
        for key, order in (("obs", ["kind"]), ("var", [])):
            store[key].attrs.update({"_index": "_index", "column-order": order})
    check(vpos.load(tmp_path / "old.h5ad"), labels=LABELS)


def test_a_count_of_genes_is_a_label_only_if_asked_for(tmp_path):
    obs = pd.DataFrame({"n_genes": [2, 2, 3, 3]}, SAMPLES)
    anndata.AnnData(X, obs).write_h5ad(path := tmp_path / "a.h5ad")
    assert vpos.load(path).labels is None
    assert vpos.load(path, label="n_genes").labels.tolist() == list("2233")


def test_overlapping_reads_leave_the_warning_filters_alone(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as store:
        store["values"] = [1]
    file, before = File("a.h5", tmp_path / "a.h5"), list(warnings.filters)
    with ExitStack() as first, ExitStack() as second:
        first.enter_context(opened(file))
        second.enter_context(opened(file))
        assert warnings.filters == before
        first.close()  # as two threads may, they end in the order in which they began
    assert warnings.filters == before


def test_10x_with_its_index_in_doubles(tmp_path):
    with h5py.File(path := cells.write_10x(tmp_path / "a.h5"), "r+") as store:
        for name in ("matrix/indices", "matrix/indptr", "matrix/shape"):
            store[name] = store.pop(name)[()].astype(float)
    cells.check(vpos.load(path), cells.GENES)
    cells.check(open_any_size(str(path), Reading(), stream=True).data, cells.GENES)


def test_a_compression_that_needs_a_plugin_is_named(tmp_path):
    with h5py.File(path := cells.write_h5ad(tmp_path / "a.h5ad"), "r+") as store:
        del store["X"]
        options = {"chunks": (60, 7), "compression": 32015, "allow_unknown_filter": True}
        packed = store.create_dataset("X", (60, 7), "f4", **options)
        packed.id.write_direct_chunk((0, 0), pa.compress(cells.COUNTS, "zstd", asbytes=True))
    with pytest.raises(vpos.DataError, match=r"compressed with zstd.*gzip"):
        vpos.load(path)


def test_mudata_gives_its_genes_with_the_labels_of_all_modalities(tmp_path):
    order = np.random.default_rng(0).permutation(60)[:50]
    names = np.array(cells.CELLS)
    with h5py.File(path := tmp_path / "a.h5mu", "w", userblock_size=512) as store:
        for name, rows, columns in (("prot", range(60), range(7)), ("rna", order, cells.GENES)):
            own = anndata.AnnData(cells.COUNTS[rows][:, columns], pd.DataFrame(index=names[rows]))
            anndata.io.write_elem(store.require_group("mod"), name, own)
            places = np.zeros(60, "u4")
            places[rows] = np.arange(len(rows)) + 1
            store[f"obsmap/{name}"] = places
        anndata.io.write_elem(store, "obs", pd.DataFrame({"cell_type": cells.TYPES}, names))
    with path.open("r+b") as file:
        file.write(b"MuData (format-version=0.1.0;creator=mudata)")
    for data in (vpos.load(path), open_any_size(str(path), Reading(), stream=True).labelled()):
        assert_array_equal(data.X, cells.COUNTS[order][:, cells.GENES])
        assert data.labels.tolist() == [cells.TYPES[i] for i in order]
        assert data.choices.sheets == ("rna/X", "prot/X")
    proteins = vpos.load(path, sheet="prot/X")
    assert (proteins.X.shape, proteins.noun) == ((60, 7), "protein")
