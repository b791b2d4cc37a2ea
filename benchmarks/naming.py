"""Naming a million cells from 100 genes, against reading them."""

import tempfile
import time
from pathlib import Path

import anndata
import numpy as np
import pandas as pd
from scipy import sparse

import vpos
from benchmarks.common import machine, table
from benchmarks.reading import write
from vpos.data.dataset import Dataset
from vpos.workflow.building import build
from vpos.workflow.second import named

CELLS, GENES, TYPES = 1_000_000, 100, 30


def main() -> None:
    random = np.random.default_rng(0)
    rates = np.where(random.random((TYPES, GENES)) < 0.1, 4, 0.2)
    types, genes = random.integers(TYPES, size=CELLS), [f"GENE{j}" for j in range(GENES)]
    X = np.vstack([random.poisson(rates[some]).astype("f4") for some in np.split(types, 100)])
    frame = pd.DataFrame(X, [f"cell{i}" for i in range(CELLS)], genes[::-1])

    known = np.arange(6000) % TYPES
    first = Dataset(random.poisson(rates[known])[:, ::-1], genes, [""] * 6000, known, genes=True)
    options = {"panel": genes, "normalise": True, "log": True, "scale": False}
    panel, rows = build(first, options, lambda note: None)[0], []
    for name in ("table.csv", "dense.h5ad", "sparse.h5ad"):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, name)
            if name == "table.csv":
                write(frame, "cell", path)
            else:
                values = sparse.csr_matrix(X) if name == "sparse.h5ad" else X
                anndata.AnnData(values, frame[[]], frame[:0].T[[]]).write_h5ad(path)
            start = time.process_time()
            data = vpos.load(path)
            reading = time.process_time() - start
        calls = named(panel, data, lambda note: None)
        naming = time.process_time() - start - reading
        right = (calls.group.to_numpy().astype(int) == types).mean()
        rows.append([name, *(f"{s:.2f}" for s in (reading, naming, naming / reading, right))])
    print(machine())
    print(table(["file", "reading, CPU s", "naming, CPU s", "ratio", "named rightly"], rows))


if __name__ == "__main__":
    main()
