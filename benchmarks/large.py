"""Large data: an atlas under a cap of half its size, in one process and on Dask; dense fits.

Linux only. A million cells take 8 GB on disk, and the check in memory takes 12 GB.
"""

import argparse
import json
import os
import re
import resource
import signal
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import vpos
from benchmarks.atlas import GENES, TYPES, prepared, write_atlas
from benchmarks.common import best, machine, table

K = 50
LEAST_CAP = 1_500_000_000  # bytes, for a trial with few cells
MARKERS = ("--method", "markers", "--label", "cell_type", "--batch", "batch")
CASES = ("markers", "dask", "ended", "evaluate", "dense")
HEADER = ["case", "seconds", "of those, each pass", "core-seconds", "peak memory", "outcome"]


@dataclass(frozen=True)
class Run:
    result: dict[str, Any]
    seconds: float
    passes: list[float]
    used: list[tuple[float, int]]  # core-seconds and peak bytes: the command, then any workers

    def row(self, title: str, outcome: str) -> list[str]:
        return [
            title,
            f"{self.seconds:.0f}",
            " + ".join(f"{seconds:.0f}" for seconds in self.passes),
            f"{sum(seconds for seconds, _ in self.used):.0f}",
            " + ".join(f"{peak / 1e9:.1f}" for _, peak in self.used) + " GB",
            outcome,
        ]


def cap(path: Path) -> int:
    return max(path.stat().st_size // 2, LEAST_CAP)


def capping(path: Path) -> Callable[[], None]:
    """Holds the address space of the process that calls it."""
    return partial(resource.setrlimit, resource.RLIMIT_AS, (cap(path),) * 2)


def usage() -> tuple[float, int]:
    status = Path("/proc/self/status").read_text()
    return time.process_time(), 1024 * int(status.split("VmHWM:")[1].split()[0])


def run(verb: str, path: Path, *options: str, on_line: Callable[[str], None] = str) -> Run:
    """A `vpos` command under the cap. It is not told to stream."""
    command = [sys.executable, "-m", "vpos", verb, str(path), f"-k{K}", "--json", *options]
    start, said = time.perf_counter(), []
    moments: dict[str, list[float]] = {}
    with tempfile.TemporaryFile() as printed:
        process = subprocess.Popen(
            command, stdout=printed, stderr=subprocess.PIPE, text=True, preexec_fn=capping(path)
        )
        for line in process.stderr or ():
            said.append(line)
            on_line(line)
            if found := re.match(r"Pass (\d)", line):
                moments.setdefault(found[1], []).append(time.perf_counter())
        _, status, used = os.wait4(process.pid, 0)
        if status:
            sys.exit("".join(said))
        printed.seek(0)
        return Run(
            json.load(printed),
            time.perf_counter() - start,
            [times[-1] - times[0] for times in moments.values()],
            [(used.ru_utime + used.ru_stime, 1024 * used.ru_maxrss)],
        )


def on_dask(path: Path, end_a_worker: bool) -> Run:
    from distributed import Client, LocalCluster

    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, silence_logs=50, **options) as cluster,
        Client(cluster) as client,
    ):
        client.run(capping(path))
        doomed = list(client.run(os.getpid).values())[:end_a_worker]

        def end_midway(line: str) -> None:
            if doomed and re.match(r"Pass 3 .* 5\d%", line):
                os.kill(doomed.pop(), signal.SIGKILL)

        address = cluster.scheduler_address
        done = run("select", path, *MARKERS, "--scheduler", address, on_line=end_midway)
        assert not doomed, "the last pass was too short to end a worker in"
        done.used.extend(client.run(usage).values())
    return done


def in_memory(path: Path) -> list[str]:
    """The picks of `Markers.fit` on the whole matrix, which SciPy alone has prepared."""
    if not (saved := path.with_suffix(".txt")).exists():
        X, genes, about = prepared(path)
        markers = vpos.Markers(K, scale=False).fit(X, about["cell_type"], about["batch"])
        saved.write_text("\n".join(genes[markers.selected_]))
    return saved.read_text().split()


def atlas_rows(path: Path, cases: list[str]) -> Iterator[list[str]]:
    def compared(title: str, done: Run) -> list[str]:
        with ProcessPoolExecutor(1) as apart:  # or the next command would inherit its peak memory
            same = done.result["features"] == apart.submit(in_memory, path).result()
        return done.row(title, "the picks of the fit in memory" if same else "OTHER PICKS")

    if "markers" in cases:
        yield compared("`select`, Markers with batch", run("select", path, *MARKERS))
    if "dask" in cases:
        yield compared("The same on two Dask workers", on_dask(path, False))
    if "ended" in cases:
        yield compared("The same, with one ended in the last pass", on_dask(path, True))
    if "evaluate" in cases:
        done = run("evaluate", path, *MARKERS)
        scores = (done.result[f"accuracy{of}"] for of in ("", "_random", "_all"))
        outcome = "accuracy {:.0%}; random genes {:.0%}, all genes {:.0%}".format(*scores)
        yield done.row("`evaluate`, Markers", f"{len(done.result['recall'])} types, {outcome}")


def dense_blocks(n: int, width: int) -> Iterator[Any]:
    random = np.random.default_rng(0)
    mixing = random.normal(size=(40, width)) / np.arange(1, 41)[:, None] ** 0.5
    for _ in range(n // 10_000):
        yield random.normal(size=(10_000, 40)) @ mixing + random.normal(size=(10_000, width))


def dense_rows() -> Iterator[list[str]]:
    for n, width in ((20_000, 1000), (200_000, 1000), (10_000, 3000)):
        X = np.vstack(list(dense_blocks(n, width)))
        seconds = best(partial(vpos.VPOS(30, 40).fit, X), 3)
        tracemalloc.start()
        vpos.VPOS(30, 40).fit(X)
        extra = tracemalloc.get_traced_memory()[1] - 8 * width**2
        tracemalloc.stop()
        yield [f"{n:,} × {width:,}", f"{seconds:.2f}", f"{extra / X.nbytes:.0%} of the input"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--cells", type=int, default=1_000_000)
    parser.add_argument("--keep", type=Path, help="a folder that keeps the atlas for another run")
    asked = parser.parse_args()
    print(machine())
    if "dense" in asked.cases:
        print(table(["dense", "seconds", "memory beyond the Gram matrix"], dense_rows()))
    if asked.cases == ["dense"]:
        return
    with tempfile.TemporaryDirectory() as folder:
        path = (asked.keep or Path(folder)) / f"atlas-{asked.cells}.h5ad"
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atlas(path.with_suffix(".part"), asked.cells)
            path.with_suffix(".part").rename(path)
        size, most = path.stat().st_size / 1e9, cap(path) / 1e9
        print(f"{asked.cells:,} × {GENES:,}, {TYPES} types, {size:.1f} GB, cap {most:.1f} GB")
        print(table(HEADER, []), end="", flush=True)
        for row in atlas_rows(path, asked.cases):
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
