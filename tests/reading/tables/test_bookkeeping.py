"""Ids, counters, clusters, patients, times and places are annotation, and never features."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

N = 60
RANDOM = np.random.default_rng(0)
GENES = ["CD3D", "MS4A1", "LYZ", "NKG7", "PPBP", "GNLY", "CST3", "CD14"]
CELLS = pd.DataFrame(RANDOM.poisson(RANDOM.uniform(2, 30, 8), (N, 8)), columns=GENES)
PLAIN = pd.DataFrame(RANDOM.normal(50, 9, (N, 5)).round(2), columns=list("klmno"))
FEW, AMOUNTS = RANDOM.integers(1, 5, N), RANDOM.uniform(1, 900, (3, N)).round(1)


def csv(*frames, **columns):
    return pd.concat([*frames, pd.DataFrame(columns)], axis=1).to_csv(index=False)


def aside(data, frame=PLAIN):
    assert data.feature_names == list(frame)
    assert_allclose(data.X, frame)
    assert not [note for note in data.notes if note.startswith("Warning")]


SERIALS = {
    "fov": FEW,
    "file_number": FEW,
    "Event #": RANDOM.permutation(N * 9)[:N],
    **dict.fromkeys(["MRN", "studyid", "ID_paciente", "Probe-Nr"], 7000 - 9 * np.arange(N)),
    "FieldOfView": FEW,
    "ObjectNumber": np.arange(N) % 7 + 1,
    "laufende": np.arange(N) + 501,
    "within": np.arange(N) % 20 + 1,
    "Time (s)": np.cumsum(AMOUNTS[0]),
}


@pytest.mark.parametrize("title", SERIALS)
def test_a_serial_number_is_neither_a_feature_nor_the_labels(load, title):
    text = csv(PLAIN, **{title: SERIALS[title]})
    data = load(text)
    aside(data)
    assert (list(data.annotations), data.labels) == ([title], None)
    assert load(text, keep=[title]).feature_names[-1] == title


@pytest.mark.parametrize(
    "first",
    [
        {"cell": 3865613400020100045 + RANDOM.permutation(N)},
        {"Akte": np.cumsum(FEW) + 70_000},
        {"t0": np.arange(N) * 0.25},
    ],
)
def test_a_first_column_of_ids(load, first):
    aside(load(csv(pd.DataFrame(first), PLAIN)))


def test_a_counter_among_samples_in_columns(load):
    genes = pd.DataFrame({"gene": [f"g{i}" for i in range(N)], "Site": FEW * 31})
    data = load(csv(genes, PLAIN, order=np.arange(N)))
    assert data.sample_names == list(PLAIN)


@pytest.mark.parametrize(
    "title",
    [
        *("RNA_snn_res.0.5", "wsnn_res.0.8", "leiden_0.8", "res.0.6", "Cluster ID"),
        *("kmeans", "graphclust", "FlowSOM", "DEATH_EVENT"),
    ],
)
def test_cluster_numbers_and_named_outcomes_are_the_labels(load, title):
    data = load(csv(CELLS, donor=FEW[::-1], **{title: FEW % 2}))
    aside(data, CELLS)
    assert data.reading.label == title


@pytest.mark.parametrize("title", ["patient", "subject#", "Animal No", "MouseID", "USUBJID", "rat"])
def test_numbered_patients_are_annotation(load, title):
    patients = np.arange(N) // 4 + 101
    data = load(csv(PLAIN, **{title: patients}, arm=np.where(patients % 2, "a", "b")))
    aside(data)
    assert data.annotations[title] == list(map(str, patients))
    assert data.reading.label == "arm"
    assert load(csv(PLAIN, **{title: patients})).labels is None


def test_what_is_counted_for_a_whole_cell_is_no_gene(load):
    unknown = pd.DataFrame(RANDOM.poisson(9, (N, 24))).add_prefix("Xyz")
    aside(load(csv(unknown, nCount_RNA=FEW, cell_area=AMOUNTS[0], total_counts=FEW)), unknown)


def test_patients_in_a_row_or_as_the_names(load):
    data = load(pd.concat([CELLS[:8].T, pd.DataFrame({"donor": [7, 7, 8, 9] * 2}).T]).to_csv())
    assert (data.feature_names, data.annotations["donor"]) == (GENES, list("77897789"))
    patients = [f"p{min(i, 54)}" for i in range(N)]
    assert load(csv(PLAIN, patient=patients)).annotations["patient"] == patients


@pytest.mark.parametrize("name", ["type {}", "{}"])
def test_hundreds_of_cell_types_are_the_labels(load, name):
    types = [name.format(i) for i in RANDOM.permutation(1200) % 300]
    cells = pd.DataFrame(RANDOM.random((1200, 8)), columns=GENES)
    data = load(csv(cells, donor=list("ab") * 600, cell_type=types))
    assert (data.feature_names, data.labels.tolist()) == (GENES, types)


def test_dates_and_times_are_not_the_labels(load):
    days, hours = np.divmod(np.arange(N), 12)
    written = {"Date": [f"1{d}/03/2004" for d in days], "Time": [f"{h}.00.00" for h in hours]}
    for when in (written, {"year": 2003 + days // 3, "month": hours + 1}):
        data = load(csv(pd.DataFrame(when), PLAIN))
        aside(data)
        assert (list(data.annotations), data.labels) == (list(when), None)


@pytest.mark.parametrize(
    ("x", "y", "name"),
    [
        ("x", "y", "spatial map"),
        ("x_centroid", "y_centroid", "spatial map"),
        ("CenterX_local_px", "CenterY_local_px", "spatial map"),
        ("Centroid X µm", "Centroid Y µm", "spatial map"),
        ("imagecol", "imagerow", "spatial map"),
        ("UMAP_1", "UMAP_2", "UMAP"),
    ],
)
def test_the_places_of_cells_become_their_map(load, x, y, name):
    data = load(csv(CELLS, **{x: AMOUNTS[0], y: AMOUNTS[1], "nCount_RNA": AMOUNTS[2]}))
    aside(data, CELLS)
    assert (data.embedding.name, data.labels) == (name, None)
    assert_allclose(data.embedding.points, AMOUNTS[:2].T)
    assert {x, y} <= set(data.annotations)


def test_a_cytometer_s_own_channels(load):
    own = pd.DataFrame({"Time": AMOUNTS[0], "Event_length": FEW + 20, "Ir191Di": AMOUNTS[1]})
    aside(load(csv(own, PLAIN, Viability=AMOUNTS[2])))


@pytest.mark.parametrize(
    "columns",
    [
        {"x": AMOUNTS[0], "y": AMOUNTS[1], "z": AMOUNTS[2]},
        {"time": np.sort(FEW * 30), "width": AMOUNTS[0], "area": AMOUNTS[1]},
        {"patients": FEW * 40, "cells": FEW[::-1] * 70, "copy_number": FEW, "v": AMOUNTS[0]},
        {"age": np.arange(N) % 6 + FEW[0] + 30, "Viability": AMOUNTS[0]},
        {"upper": np.where(FEW > 2, np.inf, AMOUNTS[0])},
    ],
)
def test_measurements_with_such_names_stay(load, columns):
    assert load(csv(PLAIN, **columns)).feature_names == [*PLAIN, *columns]


def test_a_row_count_before_the_genes_does_not_name_them_once_the_side_is_recorded(load):
    genes = [f"g{i}x" for i in range(N)]
    text = csv(pd.DataFrame({"n": np.arange(N), "gene": genes}), PLAIN)
    assert load(text).feature_names == load(text, features_in="rows").feature_names == genes
