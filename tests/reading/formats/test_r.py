"""The files in r_files were written by R itself, from the values in r_files/values.R."""

import gzip
from pathlib import Path

import numpy as np
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import vpos
from tests.reading.formats import r_objects as r
from tests.reading.formats.cells import dense
from vpos.reading.formats.r import parser

FILES = Path(__file__).parent / "r_files"
GENES = "CD3E CD4 CD8A MS4A1 CD79A NKG7 GNLY LYZ CD14 PPBP ACTB GAPDH".split()  # noqa: SIM905
CELLS = [f"c{letter}" for letter in "abcdefgh"]
COUNTS = np.array(
    [[(g * c + g) % 11 * ((g + c) % 3 > 0) for g in range(1, 13)] for c in range(1, 9)], float
)
KINDS, DONORS = ["T", "B"] * 4, ["d1"] * 4 + ["d2"] * 4
IDS = [f"ENSG{j:011}" for j in range(1, 13)]
MAP = np.column_stack([np.arange(1, 9) / 2, -np.arange(1, 9)])
ANTIBODIES = np.arange(101, 117).reshape(8, 2)
SINGLE_CELL = ["single_cell", "seurat4", "seurat5", "seurat5_split"]


def read(name, **options):
    return vpos.load(FILES / (name if "." in name else f"{name}.rds"), **options)


def check(data, values=COUNTS, genes=GENES, cells=CELLS):
    assert_allclose(dense(data.X), values, rtol=1e-15)
    assert (data.feature_names, data.sample_names) == (genes, cells)


@pytest.mark.parametrize(
    "name",
    [
        *("matrix", "matrix_turned", "matrix_ascii", "matrix_native", "matrix_version2_xz"),
        *("matrix_bzip2.rda", "tibble", "long"),
    ],
)
def test_a_table_however_it_was_saved(load, name):
    check(read(name))
    content = next(FILES.glob(f"{name.removesuffix('.rda')}.rd?")).read_bytes()
    check(load(gzip.compress(content), "as_geo_packs_it.rds.gz"))


def test_missing_integers_and_names_in_two_encodings():
    values = COUNTS.copy()
    values[2, 1] = np.nan
    check(read("gaps"), values, cells=["réf", "对照", *CELLS[2:]])


@pytest.mark.parametrize(
    ("sheet", "values"),
    [
        *((name, COUNTS) for name in ("C", "R", "T", "dense")),
        ("pattern", COUNTS > 0),
        ("logical", COUNTS > 3),
    ],
)
def test_each_class_of_the_matrix_package(sheet, values):
    data = read("sparse", sheet=sheet)
    check(data, values)
    assert sparse.issparse(data.X) == (sheet != "dense")


def test_a_symmetric_matrix_gets_its_other_half():
    upper = np.triu(COUNTS.T[:8])
    assert_array_equal(dense(read("sparse", sheet="symmetric").X), upper + np.triu(upper, 1).T)


def test_a_data_frame_with_factors_dates_and_flags():
    data = read("frame")
    values = np.column_stack([COUNTS, np.arange(8) >= 4])
    values[2, 1] = np.nan
    check(data, values, [*GENES, "treated"])
    assert data.labels.tolist() == KINDS
    assert data.annotations["visit"][1:3] == ["2024-01-31", "2024-02-01"]


@pytest.mark.parametrize("name", ["matrix_column", "x_and_y", "dge_list", "summarized"])
def test_labels_come_with_the_matrix(name):
    data = read(name)
    assert_array_equal(data.X, COUNTS)
    assert data.labels.tolist() == KINDS


def test_a_workspace_gives_its_largest_table_and_runs_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data = read("workspace.RData")
    check(data)
    assert data.labels.tolist() == KINDS  # from a sheet in the opposite order
    assert read("workspace.RData", sheet="small").X.sum() == COUNTS[:4, :3].sum()
    assert not list(tmp_path.iterdir())


def test_an_expression_set_has_probes_with_symbols():
    data = read("expression_set")
    check(data, genes=[f"{j}_at" for j in range(1001, 1013)])
    assert (data.symbols, data.labels.tolist()) == (GENES, KINDS)


@pytest.mark.parametrize("name", SINGLE_CELL)
def test_single_cells_with_their_labels_and_map(name):
    data = read(name)
    check(data)
    assert sparse.issparse(data.X)
    assert (data.labels.tolist(), data.annotations["donor"]) == (KINDS, DONORS)
    assert not {"depth", "nFeature_RNA"} & set(data.annotations)
    assert data.ids == (None if name == "seurat4" else IDS)
    assert data.embedding.name == "UMAP"
    assert_array_equal(data.embedding.points, MAP)
    assert read(name, label="donor").labels.tolist() == DONORS


@pytest.mark.parametrize("name", SINGLE_CELL)
def test_other_assays_are_on_offer(name):
    check(read(name, sheet="RNA/data" if "seurat" in name else "logcounts"), np.log1p(COUNTS))
    proteins = read(name, sheet="ADT/counts")
    check(proteins, ANTIBODIES, ["CD3", "CD19"])
    assert (proteins.noun, proteins.labels.tolist()) == ("protein", KINDS)
    with pytest.raises(vpos.DataError, match=r"Choose from .*ADT/counts"):
        read(name, sheet="absent")


def test_a_layer_of_some_genes():
    check(read("seurat5", sheet="RNA/scale.data"), COUNTS[:, 1:4] - 1, GENES[1:4])


def test_merged_layers_are_joined_by_gene():
    values = COUNTS.copy()
    values[4:, 0] = 0
    check(data := read("seurat5_merged"), values)
    assert "count as 0" in " ".join(data.notes)


def test_counts_come_before_integrated_values():
    check(data := read("seurat5_integrated"), COUNTS[2:], cells=CELLS[2:])
    assert_array_equal(data.embedding.points, MAP[2:])
    corrected = read("seurat5_integrated", sheet="integrated/data")
    check(corrected, COUNTS[2:, :5] - 0.5, GENES[:5], CELLS[2:])


@pytest.mark.parametrize("name", ["matrix_version2_xz", "matrix_native", "seurat5_split"])
def test_vectors_that_are_left_in_the_file_until_wanted(monkeypatch, name):
    monkeypatch.setattr(parser, "HELD", 0)
    check(read(name))


def test_a_data_frame_serves_as_a_sample_sheet():
    assert read("matrix", sample_sheet=FILES / "frame.rds", label="kind").labels.tolist() == KINDS


@pytest.mark.parametrize(
    ("name", "message"),
    [("no_table", "holds no matrix"), ("delayed", "DelayedMatrix"), ("endless", "the limit is")],
)
def test_what_cannot_be_read_is_named(name, message):
    with pytest.raises(vpos.DataError, match=message):
        read(name)


@pytest.mark.parametrize("held", [0, 2**27])
def test_zstd(load, monkeypatch, held):
    monkeypatch.setattr(parser, "HELD", held)
    plain = gzip.decompress((FILES / "seurat5_split.rds").read_bytes())
    check(load(pa.compress(plain, "zstd", asbytes=True), "cells.rds"))


def test_columns_saved_through_arrow(load):
    columns = {gene: r.numbers(COUNTS[:, j]) for j, gene in enumerate(GENES)}
    columns["CD4"] = r.altrep("arrow::array_dbl_vector", columns["CD4"])
    columns["group"] = r.altrep("arrow::array_string_vector", r.texts(KINDS))
    check(data := load(r.rds(r.frame(columns, CELLS))))
    assert data.labels.tolist() == KINDS
    columns["LYZ"] = r.altrep("other_real", r.texts(["a file elsewhere"]))
    with pytest.raises(vpos.DataError, match=r"“LYZ”.*only its R package"):
        load(r.rds(r.frame(columns, CELLS)))


def test_no_column_is_lost_in_silence(load):
    a, b, c = (r.numbers(column) for column in COUNTS.T[:3])
    columns = {"a": a, "in": r.frame({"b": b, "c": c}, CELLS), "each": r.items([a] * 8)}
    check(data := load(r.rds(r.frame(columns, CELLS))), COUNTS[:, :3], ["a", "in.b", "in.c"])
    assert "Not data: 1 column (each)." in data.notes


@pytest.mark.parametrize(
    ("assays", "expected"),
    [
        ({"sketch": {"counts": COUNTS[:3]}, "RNA": {"counts": COUNTS}}, "RNA/counts"),
        ({"sketch": {"counts": COUNTS[:3]}, "Spatial": {"data": COUNTS}}, "Spatial/data"),
        ({"integrated": {"data": -COUNTS}, "RNA": {"data": COUNTS}}, "RNA/data"),
        (
            {"integrated": {"data": -COUNTS}, "ADT": {"counts": -COUNTS}, "SCT": {"data": COUNTS}},
            "SCT/data",
        ),
        ({"SCT": {"data": COUNTS}, "RNA": {"data": -COUNTS}}, "SCT/data"),
    ],
)
def test_the_assay_with_all_cells_as_they_were_measured(load, assays, expected):
    check(data := load(r.rds(r.seurat(assays, CELLS, GENES))))
    assert data.reading.sheet == expected
    assert not any("left out" in note for note in data.notes)


def test_a_sketch_says_how_many_cells_it_lacks(load):
    data = load(r.rds(r.seurat({"sketch": {"counts": COUNTS[:3]}}, CELLS, GENES)))
    assert any(note.startswith("Warning") and "other 5 are left out" in note for note in data.notes)
