"""Which program's layout an HDF5 file has."""

from typing import Any

from vpos.data.dataset import Reading
from vpos.errors import DataError
from vpos.reading.formats.hdf5 import anndata, cell_ranger, loom
from vpos.reading.formats.hdf5.matrix import Held


def held_in(store: Any, reading: Reading) -> Held:
    for kind in (cell_ranger, loom, anndata):
        if held := kind.held(store, reading):
            return held
    if {"umi", "gem_group"} <= set(store):
        raise DataError(
            "This is Cell Ranger's list of molecules. Use filtered_feature_bc_matrix.h5 instead."
        )
    if {"assays", "cell.names"} <= set(store):
        raise DataError("This is an .h5Seurat file. In R, load it and save it with saveRDS.")
    raise DataError(
        "This HDF5 file holds no AnnData, Loom or Cell Ranger matrix. "
        "Save the table as .h5ad or CSV."
    )
