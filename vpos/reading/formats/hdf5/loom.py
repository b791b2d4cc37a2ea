"""Loom: genes x cells written out in full, with attributes of the rows and of the columns."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from vpos.data.dataset import Embedding, Reading
from vpos.reading.formats.annotations import as_labels, best_map, embedding, may_be_classes
from vpos.reading.formats.hdf5.matrix import Asked, Held, Located, Rows, native
from vpos.reading.formats.hdf5.opening import entries, is_array
from vpos.reading.measurements import Axis, Measurements, chosen_sheet
from vpos.reading.tables.vocabulary import label_rank, spelt

# The format leaves these open. They are what loompy, velocyto, scanpy and Seurat write.
_GENE_NAMES = r"gene|var_names|gene_?names?|(gene_?)?symbols?|name|rownames|accession|gene_?ids?"
_CELL_NAMES = r"cell_?id|obs_names|cell_?names?|barcodes?|cells?|colnames"
_TITLES = {"Accession": "gene id", "ensembl_ids": "gene id", "feature_types": "feature type"}


def held(store: Any, reading: Reading) -> Held | None:
    if not is_array(store.get("matrix")) or not {"row_attrs", "col_attrs"} & set(store):
        return None
    keys = {"matrix": "matrix"} | {name: f"layers/{name}" for name in store.get("layers", ())}
    name = chosen_sheet(reading, tuple(keys))
    width, n = store[keys[name]].shape
    of_cells, of_genes = store.get("col_attrs", {}), store.get("row_attrs", {})

    def described(X: Any, rows: Rows) -> Measurements:
        cells = _axis(of_cells, _CELL_NAMES, n, rows, asked=reading.named)
        genes = _axis(of_genes, _GENE_NAMES, width, slice(None))
        found = Measurements.of_cells(X, cells, genes, "rows", "that is the layout of Loom")
        found = replace(found, label=_clusters(cells.annotations))
        found = replace(found, embedding=_map(of_cells, n, rows))
        return found.from_sheet(name, tuple(keys), "layer")

    matrix = Located(keys[name], (n, width), "dense by feature")
    return Held(matrix, described, partial(_axis, of_cells, _CELL_NAMES, n, slice(None)))


def _clusters(annotations: dict[str, list[str]]) -> str | None:
    """By Loom's conventions these are the labels. Mere numbers yield to any other labels."""
    ranked = {spelt(title) for title in annotations if label_rank(title) in (0, 1, 2)}
    if ranked & {"celltype", "celltypes"}:
        return None
    titles = ["ClusterName"]
    if ranked <= {"clustername", "clusterid"}:
        titles.append("ClusterID")
    return next((title for title in titles if len(set(annotations.get(title, ()))) > 1), None)


def _axis(
    attributes: Any, naming: str, count: int, rows: Rows, only: str | None = None, asked: Asked = ()
) -> Axis:
    lists = {k: node for k, node in attributes.items() if _is_list(node) and len(node) == count}
    titles = (k for usual in naming.split("|") for k in lists if re.fullmatch(usual, k, re.I))
    named_by = next(titles, None)
    annotations = {}
    for title, node in lists.items():
        if only is not None and title not in (named_by, only):
            continue
        values = native(entries(node, count).ravel()[rows])
        is_wanted = title in (named_by, only, *asked) or values.dtype.kind not in "fiu"
        if is_wanted or may_be_classes(title, values):
            annotations[title] = as_labels(values, _unescaped)
    names = annotations.pop(named_by) if named_by else None
    return Axis(names, {_TITLES.get(title, title): cells for title, cells in annotations.items()})


def _is_list(node: Any) -> bool:
    return is_array(node) and node.ndim > 0 and node.size == len(node) and not node.dtype.names


def _unescaped(text: str) -> str:
    """Before version 3, text is ASCII with XML's numbered characters."""
    return re.sub(r"&#(\d{1,6});", lambda code: chr(int(code[1])), text) if "&#" in text else text


def _map(attributes: Any, n: int, rows: Rows) -> Embedding | None:
    """One attribute of two columns, or a pair such as _tSNE1 and _tSNE2."""
    maps = {}
    for title, node in attributes.items():
        if not is_array(node) or node.shape[:1] != (n,) or node.size > 10 * n:
            continue
        second = title[:-1] + {"1": "2", "x": "y", "X": "Y"}.get(title[-1], "?")
        if node.size > n:
            maps[title] = [node]
        elif second in attributes and attributes[second].shape == node.shape:
            maps[title] = [node, attributes[second]]
    name = best_map(maps)
    if name is None:
        return None
    return embedding(name, np.column_stack([node[()] for node in maps[name]])[rows])
