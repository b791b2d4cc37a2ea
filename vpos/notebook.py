"""`vpos.select`: the whole product from Python."""

from typing import Any

from vpos.panel.panel import Panel
from vpos.workflow.building import build


def select(source: Any, k: int | None = None, **options: Any) -> Panel:
    """Pick k features. The keywords are the options of `vpos select`."""
    given = {name: value for name, value in (options | {"k": k}).items() if value is not None}
    return build(source, given, lambda note: None)[0]
