"""The marker benchmark's smaller trials: speed, batches, noise, and the share predicted."""

import time
from functools import partial
from itertools import permutations
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from scipy import sparse

import vpos
from benchmarks.markers_split import Cells, Split
from vpos.data.preparation import Steps
from vpos.evaluation.protocol import held_out_errors
from vpos.evaluation.scores import accuracy, predicted
from vpos.study.settings import Settings, fixed_list
from vpos.study.study import Study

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


def fit_times(paths: list[Path]) -> list[dict[str, Any]]:
    def timed(name: str, X: Any, labels: Any) -> dict[str, Any]:
        fit = partial(vpos.Markers(50, scale=False).fit, X, labels)
        runs = []
        for _ in range(3):
            clock, processor = time.perf_counter(), time.process_time()
            fit()
            runs.append((time.perf_counter() - clock, time.process_time() - processor))
        sizes = {"shape": X.shape, "types": len(set(labels)), "filled": X.nnz / np.prod(X.shape)}
        seconds = np.min(runs, axis=0).tolist()
        return {"name": name, **sizes, "seconds": seconds, "load": psutil.getloadavg()[0]}

    trains = ((path.stem, Split.of(Cells.read(path), 0).train) for path in paths)
    real = [timed(name, sparse.csr_array(rows.X), rows.labels) for name, rows in trains]
    return real + [timed("simulated", *simulated(cells)) for cells in CELLS]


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
        study = Study(np.log2(X) if name == "colon_raw" else X, Steps())
        plain, refined = Settings(k, d, "vpos"), Settings(k, d, "vpos_refined")
        score = predicted(study, plain)
        found[title] = {
            "random genes": score.floor,
            "VPOS": score.value,
            "refined": predicted(study, refined).value,
            "ceiling": score.ceiling,
            "refined, by least squares": float(1 - held_out_errors(study, refined).mean()),
        }
    return found


def on_noise(seeds: range, k: int = 10) -> dict[str, list[float]]:
    """There is nothing to find, so whatever is above chance has leaked."""
    found: dict[str, list[float]] = {"inside": [], "outside": [], "predicted": []}
    for random in map(np.random.default_rng, seeds):
        X, labels = random.normal(size=(60, 5000)), random.permutation(np.repeat(["a", "b"], 30))
        study, settings = Study(X, Steps(), labels), Settings(k, None, "markers")
        peeked = fixed_list(vpos.Markers(k).fit(X, labels).selected_)
        found["inside"].append(accuracy(study, settings).value)
        found["outside"].append(accuracy(study, peeked).value)
        found["predicted"].append(predicted(study, settings).value)
    return found
