import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse

import vpos
from vpos.data.dataset import Reading
from vpos.data.lists import match_list, require_all
from vpos.reading.in_memory import content_of, is_in_memory
from vpos.reading.load import interpret
from vpos.reading.to_dataset import to_dataset

GENES = ["TP53", "EGFR", "MYC", "KRAS"]
COUNTS = np.random.default_rng(0).poisson(1.5, (12, 4)).astype(float)
TYPES = ["B", "T", "NK"] * 4
SPARSE = pd.SparseDtype(float, 0)
NAMES = [f"{letter}{letter}" for letter in "abcdefghijkl"]


def read(source, **options):
    reading = Reading(**options)
    return to_dataset(interpret(content_of(source, reading), reading), reading, "")


def assert_same(ours, theirs):
    assert ours.digest == theirs.digest
    for field in ("sample_names", "annotations", "symbols", "ids", "genes", "reading"):
        assert getattr(ours, field) == getattr(theirs, field)
    assert_array_equal(ours.labels, theirs.labels)


@pytest.fixture
def frame():
    return pd.DataFrame(COUNTS.copy(), NAMES, GENES)


def cells_of(form):
    import anndata

    obs = pd.DataFrame({"cell_type": TYPES, "depth": np.arange(12) / 7}, NAMES)
    obs["plate"] = pd.array([1, 2, None] * 4, "Int64")
    var = pd.DataFrame({"gene_symbols": GENES}, [f"ENSG0000000000{j}" for j in range(4)])
    cells = anndata.AnnData(form(COUNTS.copy()), obs, var)
    cells.raw = cells.copy()
    cells = cells[:, :3].copy()
    cells.layers["twice"], cells.layers["half"] = cells.X * 2, cells.X / 2
    cells.obsm["X_umap"], cells.obsm["spatial"] = COUNTS[:, :2].copy(), COUNTS[:, 2:].copy()
    return cells


@pytest.mark.slow
@pytest.mark.parametrize("form", [np.array, sparse.csr_matrix, sparse.csc_matrix])
@pytest.mark.parametrize("sheet", [None, "raw", "half"])
def test_an_anndata_is_read_as_its_file_is(tmp_path, form, sheet):
    import anndata

    cells, some = cells_of(form), [0, 1, 2, 4, 5, 7, 9]
    cells.copy().write_h5ad(tmp_path / "all.h5ad")
    cells[some].copy().write_h5ad(tmp_path / "some.h5ad")
    backed = anndata.read_h5ad(tmp_path / "all.h5ad", backed="r")
    for name, source in [
        ("all", cells),
        ("all", backed),
        ("some", cells[some]),
        ("some", backed[some]),
    ]:
        ours, theirs = read(source, sheet=sheet), vpos.load(tmp_path / f"{name}.h5ad", sheet=sheet)
        assert_same(ours, theirs)
        assert (ours.notes, ours.choices) == (theirs.notes, theirs.choices)
        assert sparse.issparse(ours.X) == (form is not np.array)
        assert_array_equal(ours.embedding.points, theirs.embedding.points)
        assert source.is_view == (name == "some")


@pytest.mark.slow
@pytest.mark.parametrize("form", [np.array, sparse.csr_matrix])
def test_an_anndata_is_not_changed(form):
    cells = cells_of(form)
    values = cells.X.data if sparse.issparse(cells.X) else cells.X.reshape(-1)
    values[0] = np.inf
    assert "1 infinite value count" in " ".join(read(cells).notes)
    assert values[0] == np.inf
    assert cells.obs.cell_type.dtype != "category"


@pytest.mark.slow
def test_places_on_the_slide_serve_where_there_is_no_other_map(tmp_path):
    cells = cells_of(np.array)
    cells.obs["x_centroid"], cells.obs["y_centroid"] = COUNTS[:, 3], COUNTS[:, 0]
    for gone, name, columns in [
        ("X_umap", "UMAP", [0, 1]),
        ("spatial", "spatial map", [2, 3]),
        (None, "spatial map", [3, 0]),
    ]:
        cells.write_h5ad(tmp_path / "a.h5ad")
        for data in (read(cells), vpos.load(tmp_path / "a.h5ad")):
            assert data.embedding.name == name
            assert_array_equal(data.embedding.points, COUNTS[:, columns])
        cells.obsm.pop(gone, None)


@pytest.mark.slow
def test_a_gene_that_only_raw_has_says_where_it_is(tmp_path):
    (cells := cells_of(np.array)).write_h5ad(tmp_path / "a.h5ad")
    for data in (read(cells), vpos.load(tmp_path / "a.h5ad")):
        with pytest.raises(vpos.DataError, match=r"“raw” has “ensg00000000003”, but “X”"):
            require_all(data, ["ensg00000000003,ZZZ"])
        assert match_list(data, "ZZZ").notes == ()


def test_a_frame_is_read_as_its_file_is(frame, tmp_path):
    frame = frame.assign(patient_id=np.arange(12) * 7, group=pd.Categorical(TYPES))
    frame["MYC"] = pd.array([None, *COUNTS[1:, 2]], "Int64")
    frame.to_csv(tmp_path / "a.csv")
    frame.to_parquet(tmp_path / "a.parquet")
    before = frame.copy()
    for name in ("a.csv", "a.parquet"):
        assert_same(read(frame), vpos.load(tmp_path / name))
    assert (read(frame).feature_names, read(frame).labels.tolist()) == (GENES, TYPES)
    pd.testing.assert_frame_equal(frame, before)


def test_a_frame_is_turned_only_when_asked(frame):
    data = read(frame.T)
    assert data.sample_names == GENES
    assert any(note.startswith("Warning") and 'features_in="rows"' in note for note in data.notes)
    assert read(frame.T, features_in="rows").digest == read(frame).digest
    assert not any(note.startswith("Warning") for note in read(frame).notes)


def test_a_tools_table_with_genes_in_rows_asks_to_be_turned(frame):
    table = frame.T.rename_axis("Hugo_Symbol").reset_index()
    table.insert(1, "Entrez_Gene_Id", [7157, 1956, 4609, 3845])
    with pytest.raises(vpos.DataError, match='features_in="rows"'):
        read(table)
    assert_array_equal(read(table, features_in="rows").X, COUNTS)


@pytest.mark.parametrize("kind", [float, object, "Float64", "float16", SPARSE])
@pytest.mark.parametrize(
    ("columns", "names"),
    [
        (range(4), ["0", "1", "2", "3"]),
        (["a", "a", 1.5, "b"], ["a", "a_2", "1.5", "b"]),
        (pd.MultiIndex.from_product([["u", "v"], [1, 2]]), ["u 1", "u 2", "v 1", "v 2"]),
    ],
)
def test_columns_of_any_name_and_type(columns, names, kind):
    data = read(pd.DataFrame(COUNTS, columns=columns).astype(kind))
    assert (data.feature_names, data.sample_names[:2]) == (names, ["0", "1"])
    assert_array_equal(sparse.csr_array(data.X).toarray(), COUNTS)


@pytest.mark.parametrize("kind", [float, SPARSE])
def test_an_index_names_and_describes_the_rows(frame, kind):
    frame = frame.astype(kind)
    data = read(frame.set_axis(pd.date_range("2024-01-30", periods=12)))
    assert data.sample_names[:2] == data.annotations["date"][:2] == ["2024-01-30", "2024-01-31"]
    levels = pd.MultiIndex.from_arrays([TYPES, np.arange(12) // 3], names=["group", "donor"])
    data = read(frame.set_axis(levels))
    assert (data.sample_names[3], data.labels.tolist()) == ("B 1", TYPES)
    assert (data.feature_names, data.annotations["donor"][3]) == (GENES, "1")
    assert read(frame.set_axis([*range(6), *range(6)])).labels is None
    assert read(frame.set_axis(range(100, 112))).sample_names[0] == "100"


def test_numbered_categories_and_dates_are_no_features(frame):
    frame["arm"] = pd.Categorical([1, 2] * 6)
    frame["seen"] = pd.date_range("2024-01-01", periods=12, tz="UTC")
    frame["odd"] = [[1], "a", 2.5] * 4
    data = read(frame, label="arm")
    assert (data.feature_names, data.labels.tolist()) == (GENES, ["1", "2"] * 6)


def test_a_sparse_frame_stays_sparse(frame):
    frame = frame.astype(dict.fromkeys(GENES[1:], SPARSE))
    data = read(frame.assign(id=range(12), cluster=[0, 1] * 6, donor=TYPES), drop=("KRAS",))
    assert (data.feature_names, data.reading.label) == (GENES[:3], "cluster")
    assert_array_equal(data.X.toarray(), COUNTS[:, :3])


def test_a_fill_of_nan_is_missing_and_says_so(frame):
    data = read(frame.where(frame > 0).astype("Sparse[float]"))
    assert np.isnan(data.X).sum() == (COUNTS == 0).sum()
    assert any("fillna(0)" in note for note in data.notes)


def test_what_is_no_table_is_refused(frame):
    assert [is_in_memory(each) for each in (frame, COUNTS, "wine")] == [True, False, False]
    with pytest.raises(vpos.DataError, match="is empty"):
        read(frame.iloc[:0])


@pytest.mark.slow
def test_asking_does_not_import_anndata():
    code = "import sys, vpos.reading.in_memory as m; m.is_in_memory(1); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"anndata", "h5py"} & set(modules)
