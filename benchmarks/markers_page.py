"""The marker benchmark's results as tables: the main ones for the page, the rest printed."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from benchmarks.common import machine, table
from benchmarks.markers_contenders import SIZES
from benchmarks.results_page import write_section

SETS = ("kang_ifnb", "pbmc3k", "pbmc_facs", "baron_mouse", "pancreas_dev", "mixology")
# Markers' constants were chosen without these.
NEW_SETS = ("motor_cortex", "cortex_reference", "pancreas_baron", "pancreas_xin", "melanoma")
MEASURES = ("accuracy", "vote", "neighbours")
TITLES = {
    "random": "random genes",
    "anova": "ANOVA ranking",
    "vpos": "VPOS",
    "vpos_refined": "VPOS refined",
    "wilcoxon": "Wilcoxon",
    "forest": "random forest",
    "markers_0": "Markers, structure 0",
    "markers": "Markers",
}
RIVALS = ("anova", "vpos", "vpos_refined", "wilcoxon", "forest")
SPAPROS_SIZE = 50


class Results:
    def __init__(self, jobs: dict[str, Any]) -> None:
        self.jobs = jobs

    def of(self, method: str, k: int, measure: str, sets: Sequence[str]) -> Any:
        """One figure a split, as the mean of the sets. The peers have only the first split."""
        splits = [
            [self.jobs[job]] if (job := f"{method}-{name}") in self.jobs else self.jobs[name]
            for name in sets
        ]
        return np.mean([[one[f"{method} {k}"][measure] for one in own] for own in splits], axis=0)

    def means(self, measure: str) -> str:
        """Methods x sizes, for each collection of sets, with the best of each column in bold."""
        header, columns = ["method"], []
        for title, sets in ("new", NEW_SETS), ("seen", SETS):
            for k in SIZES:
                means = [f"{self.of(method, k, measure, sets).mean():.3f}" for method in TITLES]
                header.append(f"{title}, {k}")
                columns.append([f"**{mean}**" if mean == max(means) else mean for mean in means])
        return table(header, zip(TITLES.values(), *columns, strict=True))

    def against_best_rival(self, k: int, sets: Sequence[str]) -> str:
        ours = self.of("markers", k, "accuracy", sets).mean()
        rivals = {method: self.of(method, k, "accuracy", sets).mean() for method in RIVALS}
        leader = max(rivals, key=rivals.__getitem__)
        theirs = f"{rivals[leader]:.3f} {TITLES[leader]}"
        is_ahead = round(rivals[leader], 3) > round(ours, 3)
        return f"{ours:.3f} / **{theirs}**" if is_ahead else f"{ours:.3f} / {theirs}"

    def leads(self, sets: Sequence[str]) -> str:
        def lead(k: int) -> float:
            ours, *rivals = (self.of(m, k, "accuracy", sets).mean() for m in ("markers", *RIVALS))
            return float(ours - max(rivals))

        return ", ".join(f"{lead(k):+.3f} at {k} genes" for k in SIZES)

    def beside_peer(self, peer: str, k: int, sets: Sequence[str]) -> list[str]:
        """The peer's accuracy / neighbours on the first split, and then Markers'."""
        return [
            " / ".join(f"{self.of(method, k, m, sets)[0]:.3f}" for m in ("accuracy", "neighbours"))
            for method in (peer, "markers")
        ]

    def in_full(self, name: str) -> str:
        columns = [(k, measure) for measure in (*MEASURES, "seconds") for k in SIZES]
        return table(
            [name, *(f"{measure}, {k}" for k, measure in columns)],
            ([TITLES[m], *(spread(self.of(m, *c, [name])) for c in columns)] for m in TITLES),
        )


def spread(values: Any) -> str:
    return f"{np.mean(values):.3f} ± {np.std(values, ddof=1):.3f}"


def write_page(jobs: dict[str, Any]) -> None:
    found = Results(jobs)
    print(*map(found.in_full, NEW_SETS + SETS), sep="\n")
    slow = [name for name in SETS if f"spapros-{name}" in jobs]
    peers = [["scGeneFit", "all six", k, *found.beside_peer("scgenefit", k, SETS)] for k in SIZES]
    peers += [
        ["Spapros", name, SPAPROS_SIZE, *found.beside_peer("spapros", SPAPROS_SIZE, [name])]
        for name in slow
    ]
    write_section(
        "markers.md.jinja",
        machine=machine(),
        mean=lambda *which: f"{found.of(*which).mean():.3f}",
        first=lambda *which: found.of(*which)[0],
        new=NEW_SETS,
        seen=SETS,
        accuracy=found.means("accuracy"),
        leads=[found.leads(NEW_SETS), found.leads(SETS)],
        scatter=max(
            found.of(method, k, "accuracy", sets).std(ddof=1)
            for method in list(TITLES)[-4:]
            for k in SIZES
            for sets in (SETS, NEW_SETS)
        ),
        by_set=table(
            ["set", *(f"{k} genes" for k in SIZES), "all genes"],
            (
                [
                    name,
                    *(found.against_best_rival(k, [name]) for k in SIZES),
                    f"{found.of('all', SIZES[0], 'accuracy', [name]).mean():.3f}",
                ]
                for name in NEW_SETS + SETS
            ),
        ),
        slow=slow,
        peers=table(["peer", "sets", "genes", "its figures", "Markers"], peers),
        times=jobs["times"],
        batches={name: spread(values) for name, values in jobs["batches"].items()},
        noise={name: spread(values) for name, values in jobs["noise"].items()},
        predicted=table(
            ["data", *next(iter(jobs["predicted"].values()))],
            ([n, *(f"{v:.3f}" for v in row.values())] for n, row in jobs["predicted"].items()),
        ),
        below_random=[n for n, r in jobs["predicted"].items() if r["VPOS"] < r["random genes"]],
    )
    print(*(f"{measure}\n{found.means(measure)}" for measure in MEASURES), sep="\n")
