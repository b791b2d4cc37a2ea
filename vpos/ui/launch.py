"""Starting the dashboard's server in this process."""

import gc
import os
import sys
import time
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from threading import Thread

from vpos.errors import DataError
from vpos.ui import start

AFTER_THE_FIRST_CHART = 5  # seconds; the chart needs no scikit-learn, which is slow to import


def serve(first: start.Start | None, port: int | None, headless: bool) -> None:
    # Idle BLAS threads spin for a while by default, which takes a core from other visitors.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "16")
    # NumPy lets go of the interpreter at every call, and would wait 5 ms each time to get it back.
    sys.setswitchinterval(0.0005)
    from streamlit.web.cli import main

    start.given = first
    # The libraries load while the server starts and the browser fetches its scripts.
    Thread(target=_warm_up, daemon=True).start()
    flags = [] if port is None else [f"--server.port={port}"]
    if headless:
        flags.append("--server.headless=true")
    main(["run", str(_script()), *flags], prog_name="streamlit")


def _warm_up() -> None:
    """What the first visitor needs, in the order needed. They wait for it, and do not repeat it."""
    from streamlit import runtime

    while not (start.given or runtime.exists()):  # the server first, so that the browser can begin
        time.sleep(0.02)
    import_module("vpos.ui.shell")
    from vpos.figures.style import figure
    from vpos.reading.load import read
    from vpos.ui import state
    from vpos.ui.workspace import Workspace

    with suppress(DataError, MemoryError):  # the page meets the same, and says so
        data = start.given.data if start.given else read(state.DEFAULT)
        Workspace.open(data, "").modules  # noqa: B018
    for module in ("rivals", "picks", "modules", "validation"):
        import_module(f"vpos.ui.explore.{module}")
    figure([{"type": "bar"}, {"type": "scatter"}], "", 100).to_json()
    # Streamlit collects garbage after each run. This spares it the libraries' own objects.
    gc.freeze()
    time.sleep(AFTER_THE_FIRST_CHART)
    import_module("vpos.core.scikit")
    gc.collect()
    gc.freeze()


def _script() -> Path:
    """A wheel carries the app inside the package, and a checkout has it beside."""
    package = Path(__file__).parents[1]
    packaged = package / "_app" / "app.py"
    return packaged if packaged.is_file() else package.parent / "app.py"
