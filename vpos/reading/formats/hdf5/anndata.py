"""AnnData's .h5ad, of every version, and MuData's .h5mu."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from vpos.data.dataset import Embedding, Reading
from vpos.data.limits import check_unpacked
from vpos.data.naming import listed
from vpos.reading.formats.annotations import (
    as_labels,
    assay_noun,
    best_map,
    embedding,
    may_be_classes,
)
from vpos.reading.formats.hdf5.matrix import Asked, Held, Located, Rows, native
from vpos.reading.formats.hdf5.opening import entries, is_array
from vpos.reading.measurements import Axis, Measurements, chosen_sheet
from vpos.reading.tables.table import as_text
from vpos.reading.tables.vocabulary import spelt

_RAW = ("raw/X", "raw.X")
# A cell's place on its slide, as Xenium, MERSCOPE, CosMx and others name it.
_POSITIONS = (
    ("xcentroid", "ycentroid"),
    ("centerx", "centery"),
    ("centerxglobalpx", "centeryglobalpx"),
    ("centroidx", "centroidy"),
    ("x", "y"),
)
_KINDS = ("feature_types", "feature_type", "modality")  # as Cell Ranger's kinds are kept

Column: TypeAlias = tuple[str, "pd.Series[Any]"]


def held(store: Any, reading: Reading) -> Held | None:
    keys = _modalities(store["mod"]) if "mod" in store else _matrices(store)
    if not keys or "obs" not in store:
        return None
    key = keys[chosen_sheet(reading, tuple(keys))]
    matrix = _located(store, key)
    n, width = matrix.shape
    modality = key.split("/")[2] if "mod" in store else ""
    own = store["mod"][modality] if modality else store
    var = key[:-1] + "var" if key.endswith(_RAW) else f"{own.name}/var"

    def obs(only: str | None = None) -> Iterator[Column]:
        yield from _columns(own, "obs", n, only)
        if modality:
            yield from _shared_columns(store, modality, n, only)

    def described(X: Any, rows: Rows) -> Measurements:
        features = _columns(store, var, width)
        found = measurements(X, obs(), features, _maps(own, n), tuple(keys), reading, rows)
        if (raw := keys.get(f"{modality}/raw".lstrip("/"), "")).endswith(_RAW):
            index = _columns(store, raw[:-1] + "var", _located(store, raw).shape[1], "")
            found = with_raw(found, _axis(index).names or [])
        return replace(found, genes=not assay_noun(modality), feature_noun=assay_noun(modality))

    return Held(matrix, described, lambda title: _axis(obs(title), asked=(title,)))


def measurements(
    X: Any,
    obs: Iterable[Column],
    var: Iterable[Column],
    obsm: Mapping[str, Any],
    matrices: tuple[str, ...],
    reading: Reading,
    rows: Rows = slice(None),
) -> Measurements:
    """From the parts of an AnnData, on disk or in memory. Each frame starts with its index."""
    name = chosen_sheet(reading, matrices)
    others = [other for other in matrices if other != name]
    positions: dict[str, Any] = {}
    cells = _axis(_keeping_positions(obs, positions), rows, reading.named)
    genes = _with_kinds(_axis(var))
    found = Measurements.of_cells(X, cells, genes, "columns", "that is the layout of AnnData")
    if others:
        found = found.noted([f"Read the matrix {name}, and not {listed(others, 5)}."])
    found = replace(found, sheet=name, embedding=_map(obsm, positions, rows))
    return found.offering(sheets=matrices)


def with_raw(found: Measurements, names: Iterable[str]) -> Measurements:
    """So that a list can be told where a gene is, if the matrix that was read lacks it."""
    own = set(found.features.names or ())
    lacking = tuple(name for name in names if name not in own)
    return found.offering(only_in_raw=lacking)


def _matrices(store: Any) -> dict[str, str]:
    """Where each matrix is, by its name."""
    places = [("X", "X"), *(("raw", key) for key in _RAW)]
    places += [(layer, f"layers/{layer}") for layer in store.get("layers", ())]
    keys: dict[str, str] = {}
    for name, key in places:
        if key in store and store[key].attrs.get("encoding-type") != "null":
            keys[key if name in keys else name] = store[key].name
    return keys


def _modalities(group: Any) -> dict[str, str]:
    """The matrices of a MuData, which is an AnnData for each modality. That of genes is first."""

    def rank(modality: str) -> tuple[bool, bool, int]:
        keys = list(_matrices(group[modality]).values())
        width = _located(group, keys[0]).shape[1] if keys else 0
        return modality.lower() not in ("rna", "gex"), bool(assay_noun(modality)), -width

    return {
        f"{modality}/{name}": key
        for modality in sorted(group, key=rank)
        for name, key in _matrices(group[modality]).items()
    }


def _shared_columns(store: Any, modality: str, n: int, only: str | None) -> Iterator[Column]:
    """What a MuData knows of the cells of all modalities, in the order of one of them."""
    if (node := store.get(f"obsmap/{modality}")) is None:
        return
    check_unpacked(node.nbytes)
    places = node[()].ravel()  # counted from 1, with 0 for a cell that the modality lacks
    order = np.argsort(places)[-n:]
    if np.array_equal(places[order], np.arange(1, n + 1)):
        own = set(map(as_text, store["mod"][modality]["obs"].attrs["column-order"]))
        for title, column in islice(_columns(store, "obs", len(places), only), 1, None):
            if title.removeprefix(f"{modality}:") not in own:
                yield title, column.iloc[order]


def _located(store: Any, key: str) -> Located:
    node = store[key]
    if is_array(node):
        n, width = node.shape
        return Located(key, (n, width), "dense")
    n, width = node.attrs.get("shape", node.attrs.get("h5sparse_shape"))
    form = as_text(node.attrs.get("encoding-type", node.attrs.get("h5sparse_format")))
    return Located(key, (int(n), int(width)), "sparse by feature" if "csc" in form else "sparse")


def _with_kinds(features: Axis) -> Axis:
    known = features.annotations
    # Merging data sets leaves feature_types-0, feature_types-1 and so on.
    titles = [title for kind in _KINDS for title in known if title.split("-")[0] == kind]
    if not titles:
        return features
    return replace(features, annotations={"feature type": known[titles[0]]} | known)


def _axis(columns: Iterable[Column], rows: Rows = slice(None), asked: Asked = ()) -> Axis:
    names, annotations = None, {}
    for title, whole in columns:
        column = whole.iloc[rows]
        if names is None:
            names = [as_text(name) for name in column]
        elif title in asked or not _measures(title, column):
            annotations[title] = as_labels(column)
    return Axis(names, annotations)


def _measures(title: str, column: "pd.Series[Any]") -> bool:
    is_numeric = column.dtype.kind in "fiu"
    return is_numeric and not may_be_classes(title, column.to_numpy(np.float64, na_value=np.nan))


def _columns(store: Any, key: str, count: int, only: str | None = None) -> Iterator[Column]:
    """The index and then the columns, one at a time where the file allows: an atlas has many."""
    node = store[key]
    if is_array(node):  # before anndata 0.7: records, with categories in uns
        records = entries(node, count)
        for title in records.dtype.names:
            column: Any = list(records[title])
            if (categories := store.get(f"uns/{title}_categories")) is not None:
                check_unpacked(4 * categories.nbytes)
                column = pd.Categorical.from_codes(column, list(categories[()]))
            yield title, pd.Series(column)
        return
    node.visititems(lambda _, inner: check_unpacked(16 * getattr(inner, "nbytes", 0)))
    titles = [title for title in node.attrs["column-order"] if only in (None, as_text(title))]
    for title in (node.attrs["_index"], *titles):
        if len(column := _column(node[title])) != count:
            raise ValueError(f"{key} has {len(column):,} rows where the matrix has {count:,}")
        yield as_text(title), pd.Series(column)


def _column(node: Any) -> Any:
    """The usual kinds are read here: importing anndata takes longer than reading most files."""
    if is_array(node):
        values = node.asstr(errors="replace")[()] if node.dtype.kind in "OS" else native(node[()])
        if (categories := node.attrs.get("categories")) is None:
            return values
        return _decoded(values, node.file[categories])  # as anndata 0.7 keeps them
    if {"codes", "categories"} <= set(node):
        return _decoded(node["codes"][()], node["categories"])
    if {"values", "mask"} <= set(node):
        values, mask = _column(node["values"]), node["mask"][()].astype(bool)
        if values.dtype.kind in "iu":
            return pd.arrays.IntegerArray(values, mask)
        return np.where(mask, None, values)
    from anndata.io import read_elem

    return read_elem(node)


def _decoded(codes: Any, categories: Any) -> Any:
    return pd.Categorical.from_codes(codes, pd.Index(_column(categories)))


def _maps(store: Any, n: int) -> dict[str, Any]:
    node = store.get("obsm", {})
    if is_array(node):  # before anndata 0.7
        return {name: node.fields(name) for name in node.dtype.names or () if len(node) == n}
    return {name: each for name, each in node.items() if is_array(each) and is_points(each, n)}


def is_points(array: Any, n: int) -> bool:
    return bool(array.ndim == 2 and array.shape[0] == n and array.shape[1] <= 10)


def _keeping_positions(obs: Iterable[Column], kept: dict[str, Any]) -> Iterator[Column]:
    """The columns pass by only once, so those that place a cell on its slide are put in `kept`."""
    for title, column in obs:
        if column.dtype.kind in "fiu" and any(spelt(title) in pair for pair in _POSITIONS):
            kept[spelt(title)] = column.to_numpy(np.float64, na_value=np.nan)
        yield title, column


def _map(obsm: Mapping[str, Any], positions: dict[str, Any], rows: Rows) -> Embedding | None:
    if name := best_map(obsm):
        return embedding(name, obsm[name][()][rows])
    for x, y in _POSITIONS:
        if x in positions and y in positions:
            return embedding("spatial", np.column_stack([positions[x], positions[y]])[rows])
    return None
