"""Pickle what users store, and note what it gives. Run it with a release first on the path:

    git archive RELEASE vpos | tar -x -C FOLDER
    PYTHONPATH=FOLDER python tests/pickles/make.py RELEASE

The pickles hold NumPy, SciPy and scikit-learn objects but none of pandas, whose own pickles do not
pass between its versions.
"""

import json
import pickle
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.pipeline import make_pipeline

import vpos

GENES = [f"CD{j}A" for j in range(12)]


def counts(start: int, n: int) -> pd.DataFrame:
    """By arithmetic, since a seeded generator may draw other values in another NumPy."""
    i, j = np.ogrid[start : start + n, : len(GENES)]
    values = ((i + 2) ** 2 * (j + 3) ** 3 % 97 * (1 + j % 4)).astype(float)
    values[(i * 5 + j) % 41 == 0] = np.nan
    return pd.DataFrame(values, [f"s{row}" for row in range(start, start + n)], GENES)


def groups(n: int) -> list[str]:
    return ["abc"[row % 3] for row in range(n)]


def pipelines() -> dict:
    """Those that the release on the path can make."""
    later = {}
    if hasattr(vpos, "Markers"):
        later["markers"] = make_pipeline(
            vpos.Preparation(median=True, log2=True, low_fill=True, top=10),
            vpos.Markers(4, structure=0.2, include=[1]),
        )
    return later | {
        "pinned": make_pipeline(
            vpos.Preparation(normalise=True, log=True, top=8, keep=["CD0A"]),
            vpos.VPOS(4, 5, scale=False, include=["CD0A"], exclude=["CD3A"]),
        ).set_output(transform="pandas"),
        "refined": make_pipeline(vpos.Preparation(), vpos.VPOS(3, refine=True, include=[2])),
    }


def results(pipeline) -> dict:
    selector = pipeline[-1]
    return {
        "names": pipeline.get_feature_names_out().tolist(),
        "selected": selector.selected_.tolist(),
        **(
            {"pairs": [list(pair) for pair in selector.pairs_]}
            if hasattr(selector, "pairs_")
            else {"d": int(selector.d_)}
        ),
        "values": np.asarray(pipeline.transform(counts(100, 3))).ravel().tolist(),
    }


def datasets(folder: Path) -> dict:
    table = counts(0, 10).fillna(0)
    table.assign(group=["a", "b"] * 5).to_csv(folder / "counts.csv", index_label="sample")
    sparse.save_npz(folder / "counts.npz", sparse.csr_array(table.where(table > 90, 0).to_numpy()))
    return {name: vpos.load(folder / name) for name in ("counts.csv", "counts.npz")}


def contents(data) -> dict:
    return {
        "X": (data.X.toarray() if sparse.issparse(data.X) else data.X).tolist(),
        "features": data.feature_names,
        "samples": data.sample_names,
        "labels": None if data.labels is None else data.labels.tolist(),
        "notes": data.notes,
    }


def main(release: str) -> None:
    fitted = {
        name: pipeline.fit(counts(0, 40), groups(40)) for name, pipeline in pipelines().items()
    }
    with tempfile.TemporaryDirectory() as folder:
        loaded = datasets(Path(folder))
    gave = {name: contents(data) for name, data in loaded.items()}
    for name, pipeline in pipelines().items():
        gave[name] = {
            "fit": results(fitted[name]),
            "refit": results(pipeline.fit(counts(40, 40), groups(40))),
        }
    path = Path(__file__).with_name(release)
    path.with_suffix(".pickle").write_bytes(pickle.dumps(fitted | loaded, protocol=4))
    path.with_suffix(".json").write_text(json.dumps(gave) + "\n")


if __name__ == "__main__":
    main(sys.argv[1])
