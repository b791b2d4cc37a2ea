"""Choose a few real columns out of thousands, and see why.

Only the names here are public. The subpackages serve the dashboard and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from vpos.errors import DataError

if TYPE_CHECKING:
    from vpos.data.transformer import Preparation
    from vpos.estimator import VPOS, Markers, nre
    from vpos.notebook.panel import Panel
    from vpos.notebook.selecting import select
    from vpos.reading.load import load

__version__ = "0.1.0"
__all__ = ["VPOS", "DataError", "Markers", "Panel", "Preparation", "load", "nre", "select"]

# Loaded at first use, so that the `vpos` command can start its server before scikit-learn is in.
_HOMES = {
    "VPOS": "estimator",
    "Markers": "estimator",
    "nre": "estimator",
    "Preparation": "data.transformer",
    "load": "reading.load",
    "select": "notebook.selecting",
    "Panel": "notebook.panel",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'vpos' has no attribute {name!r}")
    return getattr(import_module(f"vpos.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
