"""Waiting times for panels of the size that labs order, each as a ratio to a lighter task."""

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from playwright.sync_api import sync_playwright

import vpos
from benchmarks.common import ROOT, best, machine, table
from benchmarks.dashboard import candidates
from tests.browser.driver import VIEWPORT, Dashboard, launch, serve

K, BASE = 100, 3000
Row = tuple[str, float, float]  # what is compared, and the seconds of the two sides

# By the browser's clock: from a key press until the page is done and shows `wanted`.
WATCH = """wanted => {
    const state = () => document.querySelector('[data-testid=stApp]').dataset.testScriptState;
    window.waited = null;
    const start = event => {
        let busyAt = null;
        const look = () => {
            const now = performance.now();
            if (state() !== 'notRunning' || !document.querySelector(wanted)) busyAt = now;
            if (busyAt && now - busyAt > 500) window.waited = (busyAt - event.timeStamp) / 1000;
            else setTimeout(look, 10);
        };
        look();
    };
    addEventListener('keydown', start, {once: true, capture: true});
}"""


def command(turns: int, *arguments: object) -> float:
    line = [sys.executable, "-m", "vpos", *map(str, arguments), "--method", "markers", "-k", str(K)]
    return best(lambda: subprocess.run(line, check=True, capture_output=True, cwd=ROOT), turns)


def commands(cortex: Path, pancreas: Path, turns: int) -> Iterator[Row]:
    scoring, picking = (command(turns, verb, cortex) for verb in ("evaluate", "select"))
    yield "`evaluate` on motor_cortex, against `select`", scoring, picking
    with tempfile.TemporaryDirectory() as folder:
        names = np.random.default_rng(0).choice(vpos.load(pancreas).feature_names, BASE, False)
        (base := Path(folder, "base.txt")).write_text("\n".join(names))
        on_base, plain = (
            command(turns, "select", pancreas, *own) for own in (["--base", base], [])
        )
    yield f"`select` on a base of {BASE:,} in pancreas_baron, against none", on_base, plain


def waited(visitor: Dashboard, control: Any, chart: str = "expression") -> float:
    """After Enter on a control, until the headline and that chart are there."""
    control.focus()
    visitor.page.evaluate(WATCH, f".st-key-{chart} .js-plotly-plot")
    visitor.page.keyboard.press("Enter")
    return float(visitor.page.wait_for_function("window.waited", polling=100).json_value())


def move(visitor: Dashboard, k: int) -> float:
    box = visitor.page.get_by_role("spinbutton", name="to pick (k)")
    box.fill(str(k))
    return waited(visitor, box)


def pin(visitor: Dashboard, name: str) -> float:
    card = visitor.search(name).page.get_by_role("dialog")
    return waited(visitor, card.get_by_role("button", name="Pin", exact=True).first)


@contextmanager
def visit(browser: Any, source: Any, k: int) -> Iterator[Dashboard]:
    with serve(source) as server, browser.new_page(viewport=VIEWPORT) as page:
        visitor = Dashboard(page, server.url)
        page.set_default_timeout(300_000)
        yield visitor.open(f"/panel?k={k}&goal=groups")


def in_browser(browser: Any, cortex: Path, pancreas: Path, turns: int) -> Iterator[Row]:
    with visit(browser, cortex, K - turns) as visitor:
        moved = median(move(visitor, k) for k in range(K - turns + 1, K + 1))
        curve = waited(visitor, visitor.page.get_by_role("tab", name="How many"), "sizes")
    yield "“How many” on motor_cortex, against a move of k", curve, moved
    with visit(browser, "pbmc", 16) as visitor:
        light = median(pin(visitor, name) for name in candidates("pbmc")[0][:turns])
    with visit(browser, pancreas, K) as visitor:
        for what, names in zip(("", " that the filter drops"), candidates(pancreas), strict=True):
            heavy = median(pin(visitor, name) for name in names[:turns])
            yield f"a pin{what} in pancreas_baron, against one in PBMC at k = 16", heavy, light


def show(rows: Iterator[Row]) -> None:
    for what, heavy, light in rows:
        print(f"| {what} | {heavy:.2f} | {light:.2f} | {heavy / light:.1f}x |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "studies", type=Path, help="holds motor_cortex and pancreas_baron, as .h5ad"
    )
    parser.add_argument("--turns", type=int, default=3)
    parser.add_argument("--only", choices=["commands", "browser"])
    asked = parser.parse_args()
    folder = asked.studies.resolve()
    cortex, pancreas = folder / "motor_cortex.h5ad", folder / "pancreas_baron.h5ad"
    print(
        f"{machine()}. Markers, k = {K}.\n{table(['what', 's', 'against, s', 'ratio'], [])}", end=""
    )
    if asked.only != "browser":
        show(commands(cortex, pancreas, asked.turns))
    if asked.only != "commands":
        with sync_playwright() as playwright:
            show(in_browser(launch(playwright), cortex, pancreas, asked.turns))


if __name__ == "__main__":
    main()
