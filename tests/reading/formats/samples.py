"""One small, sound file of each format, to be damaged."""

import bz2
import gzip
import io
import lzma
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy import sparse
from scipy.io import mmwrite

from tests.reading.formats import cells
from tests.reading.formats.mat_files import version5, version73
from tests.reading.formats.test_arff import ARFF
from tests.reading.formats.test_merged_cells import BY_GENE, ods, xlsx
from tests.reading.small_table import SAMPLES

R_FILES = Path(__file__).parent / "r_files"


def sound_files(folder):
    """By name. R's are there unpacked too, or the checksum would catch every change."""

    def written(write, *values):
        write(file := io.BytesIO(), *values)
        return file.getvalue()

    variables = {"X": cells.COUNTS, "s": {"S": sparse.csc_array(cells.COUNTS)}, "Y": cells.TYPES}
    sheet = [[None, "a", None, "b"], ["gene", *SAMPLES], *BY_GENE], [(0, 1, 0, 2), (0, 3, 0, 4)], 0
    cells.write_h5ad(folder / "csr.h5ad")
    cells.write_h5ad(folder / "csc.h5ad", sparse.csc_matrix)
    cells.write_10x(folder / "version2.h5", 2)
    cells.write_10x(folder / "version3.h5")
    cells.write_loom(folder / "cells.loom", maps={"umap": cells.MAP})
    files = {path.name: path.read_bytes() for path in sorted(folder.iterdir())}
    for name, unpack in {
        "frame.rds": gzip,
        "sparse.rds": gzip,
        "single_cell.rds": gzip,
        "expression_set.rds": gzip,
        "seurat5_split.rds": gzip,
        "matrix_bzip2.rda": bz2,
        "matrix_version2_xz.rds": lzma,
    }.items():
        files[name] = (R_FILES / name).read_bytes()
        files[f"unpacked_{name}"] = unpack.decompress(files[name])
    return files | {
        "ascii.rds": (R_FILES / "matrix_ascii.rds").read_bytes(),
        "version6.mat": version5(variables, packed=False),
        "version7.mat": version5(variables),
        "version73.mat": version73(variables),
        "table.parquet": pd.DataFrame(cells.COUNTS, cells.CELLS, cells.NAMES).to_parquet(),
        "table.feather": written(pd.DataFrame(cells.COUNTS, cells.CELLS, cells.NAMES).to_feather),
        "zstd.rds": pa.compress(files["unpacked_sparse.rds"], "zstd", asbytes=True),
        "book.xlsx": xlsx(*sheet),
        "book.ods": ods(*sheet),
        "array.npy": written(np.save, cells.COUNTS),
        "sparse.npz": written(sparse.save_npz, sparse.csr_array(cells.COUNTS)),
        "matrix.mtx": written(mmwrite, sparse.coo_array(cells.COUNTS)),
        "sparse.arff": (ARFF + "{0 1, 2 2.5}\n{1 3,2 4},{2}\n{0 5,3 'b'}\n7,8,0,b\n").encode(),
    }
