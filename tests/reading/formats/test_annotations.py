"""Columns of numbers that describe the cells of a matrix."""

import anndata
import h5py
import numpy as np
import pandas as pd
import pytest

import vpos
from vpos.data.units import usual_hold_out

N = 1200
COUNTS = np.random.default_rng(0).poisson(3, (N, 5)).astype(np.float32)
COLUMNS = {
    "cell_type": np.arange(N) % 150,
    "donor_id": np.arange(N) * 7 // 10,
    "depth": np.arange(N) % 151,
    "response": np.arange(N) % 152 / 7,
}


def write(kind, path):
    if kind == "loom":
        with h5py.File(path, "w") as store:
            store["matrix"] = COUNTS.T
            for title, values in COLUMNS.items():
                store[f"col_attrs/{title}"] = values
        return path
    cells = anndata.AnnData(COUNTS, pd.DataFrame(COLUMNS, [f"c{i}" for i in range(N)]))
    if kind == "memory":
        return cells
    cells.write_h5ad(path)
    return path


@pytest.mark.parametrize("kind", ["h5ad", "loom", "memory"])
def test_many_numbered_types_and_donors_are_kept(tmp_path, kind):
    data = vpos.load(write(kind, tmp_path / f"cells.{kind}"))
    assert data.labels.tolist() == list(map(str, COLUMNS["cell_type"]))
    assert data.annotations["donor_id"] == list(map(str, COLUMNS["donor_id"]))
    assert usual_hold_out(data) == "donor_id"
    assert not {"depth", "response"} & set(data.annotations)
