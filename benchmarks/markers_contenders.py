"""Each method's panel on a split's training rows, and its scores on the test rows."""

import json
import os
import subprocess
import tempfile
import time
import venv
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from scipy.stats import rankdata
from sklearn.ensemble import RandomForestClassifier
from sklearn.feature_selection import f_classif

import vpos
from benchmarks.common import ROOT
from benchmarks.markers_split import RIDGES_FOR_ALL, Rows, Split

Scores: TypeAlias = dict[str, float]  # accuracy, vote, neighbours and seconds

SIZES = (16, 50, 100)
RANDOM_PANELS = 10
TREES = 200


def _markers(structure: float, rows: Rows, k: int) -> Any:
    return vpos.Markers(k, structure, scale=False).fit(rows.X, rows.labels).selected_


def _vpos(refine: bool, rows: Rows, k: int) -> Any:
    return vpos.VPOS(k, scale=False, refine=refine).fit(rows.X).selected_


def _anova(rows: Rows, k: int) -> Any:
    return np.argsort(-f_classif(rows.X, rows.labels)[0], kind="stable")[:k]


def _wilcoxon(rows: Rows, k: int) -> Any:
    """Each type in turn takes the free gene that ranks highest in its cells."""
    ranks, picks = rankdata(rows.X, axis=0), []
    sums = np.array([ranks[rows.labels == name].sum(axis=0) for name in np.unique(rows.labels)])
    for turn in range(k):
        picks.append(sums[turn % len(sums)].argmax())
        sums[:, picks[-1]] = 0
    return np.array(picks)


def _forest(rows: Rows, k: int) -> Any:
    forest = RandomForestClassifier(TREES, class_weight="balanced", random_state=0)
    forest.fit(rows.X, rows.labels)
    return np.argsort(-forest.feature_importances_)[:k]


SELECTORS: dict[str, Callable[[Rows, int], Any]] = {
    "anova": _anova,
    "vpos": partial(_vpos, False),
    "vpos_refined": partial(_vpos, True),
    "forest": _forest,
    "wilcoxon": _wilcoxon,
    "markers_0": partial(_markers, 0),
    "markers": partial(_markers, 0.3),
}
NOT_NESTED = {"vpos", "vpos_refined"}  # the others' smaller panel is the start of the larger


def ours(split: Split) -> dict[str, Scores]:
    """By "method k". Random genes and all genes are the floor and the yardstick."""
    scores, random = {}, np.random.default_rng(0)
    for name, selector in SELECTORS.items():
        for k in sorted(SIZES, reverse=True):
            if k == max(SIZES) or name in NOT_NESTED:
                start = time.process_time()
                picks = selector(split.train, k)
                seconds = time.process_time() - start
            scores[f"{name} {k}"] = _scored(split, picks[:k], seconds)
    with_all = split.accuracy(ridges=RIDGES_FOR_ALL)
    for k in SIZES:
        panels = [random.choice(split.train.X.shape[1], k, False) for _ in range(RANDOM_PANELS)]
        each = [_scored(split, panel, 0) for panel in panels]
        scores[f"random {k}"] = {key: float(np.mean([s[key] for s in each])) for key in each[0]}
        scores[f"all {k}"] = {"accuracy": with_all}
    return scores


def peers_python() -> Path:
    """Apart from the other peers, whose versions of scikit-learn these need not suit."""
    folder = ROOT / ".venv-marker-peers"
    python = folder / ("Scripts" if os.name == "nt" else "bin") / "python"
    if not folder.exists():
        venv.create(folder, with_pip=True)
    install = [python, "-m", "pip", "install", "-q"]
    subprocess.run([*install, "spapros==0.1.6", "numpy<2.4"], check=True)  # it calls np.in1d
    # It asks for "sklearn", which pip refuses. What it really needs came with Spapros.
    subprocess.run([*install, "--no-deps", "scGeneFit==1.0.2"], check=True)
    return python


def peer(python: Path, name: str, split: Split, k: int) -> Scores:
    with tempfile.TemporaryDirectory() as folder:
        rows, result = Path(folder, "rows.npz"), Path(folder, "result.json")
        np.savez(rows, X=split.train.X, y=split.train.labels)
        script = Path(__file__).with_name("markers_peer.py")
        one_thread = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "NUMBA")}
        command = [python, script, name, rows, str(k), result]
        subprocess.run(command, check=True, env=os.environ | one_thread)
        found = json.loads(result.read_text())
    if len(set(found["picks"])) != k:
        raise RuntimeError(f"{name} gave {len(set(found['picks']))} genes, and not {k}.")
    return _scored(split, found["picks"], found["seconds"])


def _scored(split: Split, picks: Any, seconds: float) -> Scores:
    return {
        "accuracy": split.accuracy(picks),
        "vote": split.by_vote(picks),
        "neighbours": split.neighbours(picks),
        "seconds": seconds,
    }
