"""A small atlas in the order of its cell types: one is rare, and some cells have none."""

import anndata
import numpy as np
import pandas as pd
from scipy import sparse

from vpos.data.dataset import Dataset

_random = np.random.default_rng(0)
_codes = np.repeat(np.arange(6), [300, 200, 120, 60, 8, 12])
_batches = _random.integers(3, size=700)
_levels = np.linspace(2, -1.5, 140) + _random.normal(0, 0.7, (6, 140))[_codes]
_levels += _random.normal(0, 0.4, (3, 140))[_batches] + _random.normal(0, 0.4, (700, 1))

COUNTS = _random.poisson(np.exp(_levels)).astype(np.float32)
TYPES = np.array(["T", "B", "NK", "mono", "rare", ""])[_codes]
BATCHES = np.array(["one", "two", "three"])[_batches]

ANNOTATED = Dataset(COUNTS, [], [], TYPES, annotations={"run": BATCHES})


def with_gaps(X):
    """One value in fifty, and most of one column."""
    values = X.toarray() if sparse.issparse(X) else X.copy()
    values[np.random.default_rng(1).random(X.shape) < 0.02] = np.nan
    values[200:, 1] = np.nan
    return sparse.csr_array(values) if sparse.issparse(X) else values


def written(folder, kind, X=COUNTS):
    path = folder / f"cells.{kind.split()[0]}"
    about = pd.DataFrame({"cell_type": np.where(TYPES == "", None, TYPES), "run": _batches})
    about.index = about.index.map("cell{}".format)
    if kind == "npy":
        np.save(path, X)
    elif kind == "parquet":
        table = pd.DataFrame(X, about.index).add_prefix("g")
        table.join(about).to_parquet(path, row_group_size=150)
    else:
        form = {"h5ad": np.asarray, "h5ad csr": sparse.csr_matrix, "h5ad csc": sparse.csc_matrix}
        anndata.AnnData(form[kind](X), about).write_h5ad(path)
    return path
