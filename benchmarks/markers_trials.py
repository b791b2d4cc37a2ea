"""The marker benchmark's smaller trials: speed, batches, noise, and the share predicted."""

import json
import subprocess
import sys
import tempfile
import time
import timeit
from functools import partial
from itertools import permutations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

import vpos
from benchmarks.markers_split import Cells, Split

TYPES = 30
CELLS = (10_000, 100_000)
SHORT_TABLES = {"golub": "Golub", "colon_raw": "Colon, log2", "srbct": "SRBCT"}


def simulated(cells: int, genes: int = 2000) -> tuple[Any, Any]:
    """Logged counts, a tenth of them above zero. Each type raises a twentieth of the genes."""
    random = np.random.default_rng(0)
    base = random.gamma(0.5, 0.2, genes)
    rates = base * np.where(random.random((TYPES, genes)) < 0.05, 6, 1)
    labels = random.integers(TYPES, size=cells)
    blocks = [
        sparse.csr_array(np.log2(1 + random.poisson(rates[some])))
        for some in np.array_split(labels, max(1, cells // 2000))
    ]
    return sparse.vstack(blocks, "csr"), np.char.add("type ", labels.astype(str))


def fit_times() -> dict[str, float]:
    """By the number of cells, the least processor time of three fits."""

    def seconds(X: Any, labels: Any) -> float:
        fit = partial(vpos.Markers(50, scale=False).fit, X, labels)
        return min(timeit.repeat(fit, timer=time.process_time, repeat=3, number=1))

    return {f"{cells:,}": seconds(*simulated(cells)) for cells in CELLS}


def across_batches(path: Path, seeds: range, k: int = 16) -> dict[str, list[float]]:
    """The panel comes from all training rows. Its classifier learns one batch, and meets the other.

    Each figure is one split's, as the mean of both directions.
    """
    cells, found = Cells.read(path), {"without": [], "with": []}
    for split in (Split.of(cells, seed) for seed in seeds):
        train, test = split.train, split.test
        crossed = [
            Split(train.where(train.batch == learnt), test.where(test.batch == met))
            for learnt, met in permutations(np.unique(cells.batch), 2)
        ]
        for name, batch in (("without", None), ("with", train.batch)):
            picks = vpos.Markers(k, scale=False).fit(train.X, train.labels, batch).selected_
            found[name].append(float(np.mean([each.accuracy(picks) for each in crossed])))
    return found


def share_predicted(folder: Path, k: int = 20, d: int = 30) -> dict[str, dict[str, float]]:
    found = {}
    for name, title in SHORT_TABLES.items():
        X: Any = vpos.load(folder / f"{name}.csv").X
        frame = pd.DataFrame(np.log2(X) if name == "colon_raw" else X)
        plain, refined = (
            _evaluated(frame, "-k", k, "-d", d, "--method", method)
            for method in ("vpos", "vpos_refined")
        )
        found[title] = {
            "random genes": plain["predicted_random"],
            "VPOS": plain["predicted"],
            "refined": refined["predicted"],
            "ceiling": plain["predicted_ceiling"],
        }
    return found


def on_noise(seeds: range, k: int = 10) -> dict[str, list[float]]:
    """There is nothing to find, so whatever is above chance has leaked."""
    found: dict[str, list[float]] = {"inside": [], "outside": [], "predicted": []}
    for random in map(np.random.default_rng, seeds):
        X, labels = random.normal(size=(60, 5000)), random.permutation(np.repeat(["a", "b"], 30))
        frame = pd.DataFrame(X).assign(label=labels)
        peeked = ",".join(f"x{j}" for j in vpos.Markers(k).fit(X, labels).selected_)
        inside = _evaluated(frame, "-k", k, "--method", "markers")
        found["inside"].append(inside["accuracy"])
        found["outside"].append(_evaluated(frame, "--panel", peeked)["accuracy"])
        found["predicted"].append(inside["predicted"])
    return found


def _evaluated(frame: pd.DataFrame, *options: Any) -> dict[str, Any]:
    """What `vpos evaluate` says of the table, only standardised. Column j is named xj."""
    label = "xlabel" if "label" in frame else ""
    options += ("--label", label, "--features-in", "columns", "--json")
    options += ("--scale", "--no-log", "--no-normalise", "--top", 0)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        frame.add_prefix("x").to_csv(path, index=False)
        command = [sys.executable, "-m", "vpos", "evaluate", path, *map(str, options)]
        return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
