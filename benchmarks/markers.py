"""Markers against other ways to choose marker genes. Writes its section of docs/results.md."""

import argparse
import json
import sys
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

from benchmarks import markers_trials as trials
from benchmarks.common import ROOT
from benchmarks.markers_contenders import SIZES, ours, peer, peers_python
from benchmarks.markers_page import NEW_SETS, SETS, SPAPROS_SIZE, write_page
from benchmarks.markers_split import Cells, Split

SEEDS = range(5)
RESULTS = ROOT / "build" / "markers"


def jobs(options: argparse.Namespace) -> dict[str, Callable[[], Any]]:
    paths = {name: options.cells / f"{name}.h5ad" for name in SETS}
    paths |= {name: options.studies / f"{name}.h5ad" for name in NEW_SETS}
    python = cache(lambda: options.peers or peers_python())

    def on_five_splits(name: str) -> list[Any]:
        cells = Cells.read(paths[name])
        return [ours(Split.of(cells, seed)) for seed in SEEDS]

    def by_peer(method: str, name: str, sizes: tuple[int, ...]) -> dict[str, Any]:
        split = Split.of(Cells.read(paths[name]), SEEDS[0])
        return {f"{method} {k}": peer(python(), method, split, k) for k in sizes}

    slow = SETS if options.spapros == [] else options.spapros or ()
    return {
        **{name: partial(on_five_splits, name) for name in paths},
        **{f"scgenefit-{name}": partial(by_peer, "scgenefit", name, SIZES) for name in SETS},
        **{f"spapros-{name}": partial(by_peer, "spapros", name, (SPAPROS_SIZE,)) for name in slow},
        "times": trials.fit_times,
        "batches": partial(trials.across_batches, paths["kang_ifnb"], SEEDS),
        "predicted": lambda: trials.share_predicted(options.data),
        "noise": lambda: trials.on_noise(SEEDS),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--cells", type=Path, required=True, help=f"a folder with {', '.join(SETS)} as .h5ad")
    add("--studies", type=Path, required=True, help=f"likewise, with {', '.join(NEW_SETS)}")
    add("--data", type=Path, required=True, help="a folder with golub, colon_raw and srbct as .csv")
    add("--spapros", nargs="*", choices=SETS, help="also run Spapros, on these sets or on all")
    add("--peers", type=Path, help="a Python that has the peers; else one is set up")
    add("--only", nargs="*", metavar="JOB", help="run these, and take the rest from earlier runs")
    options = parser.parse_args()

    known = jobs(options)
    if unknown := set(options.only or ()) - set(known):
        parser.error(f"there is no job {unknown.pop()}; choose from {', '.join(known)}")
    RESULTS.mkdir(parents=True, exist_ok=True)
    for name in known if options.only is None else options.only:
        print(name, file=sys.stderr)
        (RESULTS / f"{name}.json").write_text(json.dumps(known[name]()))
    results = {path.stem: json.loads(path.read_text()) for path in RESULTS.glob("*.json")}
    if lacking := [name for name in known if name not in results]:
        print(f"The page waits for {', '.join(lacking)}.", file=sys.stderr)
    else:
        write_page(results)


if __name__ == "__main__":
    main()
