"""Ten methods on the paper's eight data sets, and refinement elsewhere, for docs/results.md."""

import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import vpos
from benchmarks.common import best, genes, machine, named, options, table
from benchmarks.results_page import write_section
from vpos.data.dataset import Dataset
from vpos.data.preparation import Steps
from vpos.data.proposal import propose
from vpos.evaluation.comparison import cross_validate
from vpos.evaluation.protocol import held_out_errors
from vpos.evaluation.published import RANKS, published
from vpos.methods.table import METHODS
from vpos.reading.sources.builtin import BUILTIN
from vpos.settings import Settings
from vpos.study.study import Study

SETS = ("wine", "breast_cancer", "digits", "highdim", "multi_sector", "colon", "mnist", "cifar10")
OTHER_FILES = ("golub.csv", "srbct.csv")
OTHER_SEEDS = range(1, 6)
DIFFERENT = 0.00015  # more than rounding to four decimals accounts for

# Why a figure differs from the paper's: by set and method, else by method, else by set.
CAUSES: dict[Any, str] = {
    ("digits", "laplacian"): "constants",
    ("mnist", "laplacian"): "constants",
    ("mnist", "cssp_x"): "unknown",
    ("cifar10", "cssp_x"): "copy",
    ("multi_sector", "cssp_x"): "split",
    ("multi_sector", "pfa"): "split",
    ("colon", "pfa"): "targets",
    ("cifar10", "pfa"): "copy",
    "mcfs": "settings",
    "cssp_x": "tie",
    "pfa": "k-means",
    "multi_sector": "split",
    "colon": "targets",
    "cifar10": "copy",
    "mnist": "solver",
}


def figure(value: float | None) -> str:
    return "" if value is None or np.isnan(value) else f"{value:.4f}"


def against_paper(data: Dataset) -> dict[str, Any]:
    """Every method at the paper's k and ranks, and refinement also with d chosen by us."""
    name, known = data.name, BUILTIN[data.name]
    study, theirs = Study(data.X, propose(data).steps, data.labels), published(name)
    ranks, rows, means = RANKS.get(name, (known.k,) * 5), [], {}
    for method in (name for name, row in METHODS.items() if not row.uses_labels):
        print(name, method, file=sys.stderr)
        scores = cross_validate(study, Settings(known.k, None, method), ranks and tuple(ranks))
        paper = theirs.reindex([method]).iloc[0]
        means[method], cause = scores.nre.mean(), ""
        if abs(means[method] - paper.nre) > DIFFERENT:
            cause = CAUSES.get((name, method)) or CAUSES.get(method) or CAUSES.get(name, "unknown")
        ours = f"{figure(means[method])} ± {figure(scores.nre.std(ddof=1))}"
        accuracies = figure(scores.accuracy.mean()), figure(paper.accuracy)
        seconds = f"{scores.seconds.mean():.3f}"
        rows.append([METHODS[method].title, ours, figure(paper.nre), cause, *accuracies, seconds])
    header = ["method", "NRE", "published", "differs by", "accuracy", "published", "seconds"]
    rivals = {method: mean for method, mean in means.items() if not method.startswith("vpos_")}
    leader = min(rivals, key=rivals.__getitem__)
    tuned = held_out_errors(study, Settings(known.k, None, "vpos_refined")).mean()
    return {
        "title": known.title,
        "about": f"{len(data.sample_names):,} × {len(data.feature_names):,}, k = {known.k}, "
        f"d by fold {', '.join(map(str, ranks))}",
        "table": table(header, rows),
        "summary": [
            known.title,
            figure(means["vpos"]),
            figure(means["vpos_refined"]),
            figure(tuned),
            f"{figure(rivals[leader])} ({METHODS[leader].title})",
            figure(theirs.nre.min()),
        ],
    }


def other_folds(title: str, data: Dataset, k: int) -> list[str]:
    """Refinement against plain VPOS and PVS, with fresh folds and d chosen in each."""
    means: dict[str, list[float]] = {"vpos": [], "pvs": [], "vpos_refined": []}
    for seed in OTHER_SEEDS:
        study = Study(data.X, Steps(), data.labels, seed=seed)
        for method, found in means.items():
            found.append(held_out_errors(study, Settings(k, None, method)).mean())
    refined = np.array(means["vpos_refined"])
    lost = [f"{(refined > means[rival]).sum()} of {len(refined)}" for rival in ("vpos", "pvs")]
    return [title, str(k), *(figure(np.mean(found)) for found in means.values()), *lost]


def elsewhere(folder: Path | None) -> Iterator[list[str]]:
    for name in ("wine", "breast_cancer", "digits", "highdim", "colon", "pbmc"):
        yield other_folds(BUILTIN[name].title, named(name, folder), BUILTIN[name].k)
    for path in (folder / name for name in OTHER_FILES if folder and (folder / name).exists()):
        yield other_folds(path.stem, vpos.load(path), 20)


def refining_seconds(X: Any, selector: vpos.VPOS) -> str:
    return f"{best(partial(selector.fit, X), 3):.1f}"


def main() -> None:
    folder = options(__doc__).parse_args().data
    sets = [against_paper(named(name, folder)) for name in SETS]
    summary = ["data", "VPOS", "refined", "refined, our d", "best of the rest", "best published"]
    seeds = ["data", "k", "VPOS", "PVS", "refined", "seeds lost to VPOS", "seeds lost to PVS"]
    write_section(
        "results.md.jinja",
        machine=machine(),
        from_folder=folder is not None,
        sets=sets,
        summary=table(summary, [found["summary"] for found in sets]),
        other_seeds=table(seeds, elsewhere(folder)),
        genes_seconds=refining_seconds(genes(), vpos.VPOS(50, 60, refine=True)),
        cifar_seconds=refining_seconds(
            named("cifar10", folder).X, vpos.VPOS(100, 120, scale=False, refine=True)
        ),
    )


if __name__ == "__main__":
    main()
