import anndata
import numpy as np
import pandas as pd
import pytest
from scipy import sparse


@pytest.fixture
def cells():
    """Counts of three types in two runs. Type t has the markers G(2t) and G(2t + 1)."""
    random, rows = np.random.default_rng(0), np.arange(90)
    means = random.lognormal(0, 1, 240) * random.lognormal(0, 0.3, (90, 1))
    means[:, :6] = np.where(rows[:, None] % 3 == np.arange(6) // 2, 30, 0.5)
    means[rows % 2 == 0, 6:12] *= 8
    obs = {"cell_type": np.array(["T", "B", "NK"])[rows % 3], "run": [f"r{i % 2}" for i in rows]}
    return anndata.AnnData(
        sparse.csr_matrix(random.poisson(means).astype(np.float32)),
        pd.DataFrame(obs, [f"AAAC{i}" for i in rows], dtype="category"),
        pd.DataFrame(index=[f"G{j}" for j in range(240)]),
    )
