"""A workspace at one moment, without what was computed from it."""

import sys
import weakref
from copy import copy
from dataclasses import dataclass, fields, is_dataclass
from typing import Any, Self

import numpy as np
from scipy import sparse

from vpos.data.preparation import Steps
from vpos.study.study import Study
from vpos.ui.studies import study_of
from vpos.ui.workspace import Workspace

_COMPUTED = ("study", "page_state")
_SAMPLED = 200  # items, from which the size of a long list is estimated


@dataclass(frozen=True)
class Snapshot:
    """Later changes to the workspace, or to one that is made from this, do not reach it."""

    values: dict[str, Any]  # every field of Workspace that is not computed
    steps: Steps
    study: "weakref.ref[Study]"  # saves work for as long as the old session still holds it

    @classmethod
    def of(cls, workspace: Workspace) -> Self:
        names = [f.name for f in fields(workspace) if f.init and f.name not in _COMPUTED]
        values = {name: _detached(getattr(workspace, name)) for name in names}
        return cls(values, workspace.study.steps, weakref.ref(workspace.study))

    def workspace(self) -> Workspace:
        study = self.study() or study_of(self.values["data"], self.steps)
        return Workspace(study=study, **{name: _detached(v) for name, v in self.values.items()})

    def parts(self) -> dict[int, int]:
        """The bytes that this holds on to, by the id of each array, file and list."""
        parts: dict[int, int] = {}
        for name, value in self.values.items():
            if name != "earlier":  # small, and a new list at each look
                _measure(value, parts)
        return parts


def _detached(value: Any) -> Any:
    return copy(value) if isinstance(value, list | dict | set) else value


def _measure(value: Any, parts: dict[int, int]) -> None:
    if isinstance(value, np.ndarray):
        parts[id(value)] = value.nbytes
    elif isinstance(value, bytes):
        parts[id(value)] = len(value)
    elif sparse.issparse(value):
        parts[id(value)] = value.data.nbytes + value.indices.nbytes + value.indptr.nbytes
    elif isinstance(value, list | tuple) and value and isinstance(value[0], str | int):
        some = value[:: 1 + len(value) // _SAMPLED]
        each = sum(map(sys.getsizeof, some)) // len(some)
        parts[id(value)] = sys.getsizeof(value) + each * len(value)
    elif isinstance(value, list | tuple | dict):
        for item in value.values() if isinstance(value, dict) else value:
            _measure(item, parts)
    elif is_dataclass(value):
        for field in fields(value):
            _measure(getattr(value, field.name), parts)
