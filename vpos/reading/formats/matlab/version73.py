"""MAT-files of version 7.3, which are HDF5 with every array's axes reversed."""

from collections.abc import Iterator
from functools import partial
from math import prod
from typing import Any

import numpy as np
from scipy import sparse

from vpos.data.limits import check_names, check_shape, check_values
from vpos.reading.formats.annotations import as_texts
from vpos.reading.formats.hdf5.opening import is_array
from vpos.reading.formats.matlab.variable import DEEPEST, MOST_VARIABLES, Variable, rows_of_text
from vpos.reading.formats.sparse_check import checked
from vpos.reading.tables.table import as_text


def variables(store: Any) -> Iterator[Variable]:
    for name, node in store.items():
        if not name.startswith("#"):  # "#refs#" holds what cells point to
            yield from _inside(node, name, 0)


def _inside(node: Any, name: str, depth: int) -> Iterator[Variable]:
    kind = _class(node)
    if "MATLAB_object_decode" in node.attrs:
        yield Variable(name, "object")
    elif "MATLAB_empty" in node.attrs or depth > DEEPEST:
        return
    elif "MATLAB_sparse" in node.attrs:
        shape = int(node.attrs["MATLAB_sparse"]), len(node["jc"]) - 1
        if "data" in node and node["data"].dtype.kind in "fiu":
            yield Variable(name, "numbers", shape, partial(_sparse, node, shape))
    elif kind == "struct":
        for field, inner in node.items():
            yield from _inside(inner, f"{name}/{field}", depth + 1)
    elif kind == "char":
        yield Variable(name, "texts", (node.shape[-1], 1), partial(_characters, node))
    elif kind == "cell":
        first = node.file[node[(0,) * node.ndim]]
        if node.size > 1 and (_is_one_value(first) or "MATLAB_empty" in first.attrs):
            yield Variable(name, "texts", node.shape[::-1], partial(_cells, node))
        elif node.size <= MOST_VARIABLES:
            for i, reference in enumerate(node[()].ravel(), 1):
                yield from _inside(node.file[reference], f"{name}/{i}", depth + 1)
    elif is_array(node) and node.dtype.kind in "fiu":
        yield Variable(name, "numbers", node.shape[::-1], partial(_dense, node))


def _class(node: Any) -> str:
    return as_text(node.attrs.get("MATLAB_class"))


def _is_one_value(node: Any) -> bool:
    if not is_array(node) or node.dtype.kind not in "fiu" or "MATLAB_empty" in node.attrs:
        return False
    return bool(node.size <= (2**16 if _class(node) == "char" else 1))


def _dense(node: Any) -> Any:
    check_shape(node.shape[-1], prod(node.shape[:-1]))
    return node[()].T


def _sparse(node: Any, shape: tuple[int, int]) -> Any:
    check_shape(*shape, max(node["data"].size, node["ir"].size))
    rows, starts = (node[key].astype(np.int32)[()] for key in ("ir", "jc"))
    return checked(sparse.csc_array((node["data"][()], rows, starts), shape))


def _characters(node: Any) -> list[str]:
    check_names(node.shape[-1])
    check_values(node.size)
    return rows_of_text(node[()].T)


def _cells(node: Any) -> list[str]:
    def text(cell: Any) -> str:
        if not _is_one_value(cell):
            return ""
        return " ".join(_characters(cell) if _class(cell) == "char" else as_texts(cell[()].ravel()))

    check_names(node.size)
    store = node.file
    return [text(store[reference]) for reference in node[()].ravel()]
