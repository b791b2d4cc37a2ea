"""Objects that keep matrices together with what is known of their rows and columns."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from vpos.data.dataset import Embedding
from vpos.data.limits import check_shape
from vpos.data.naming import listed
from vpos.reading.formats.annotations import assay_noun, best_map, embedding
from vpos.reading.formats.r import matrices
from vpos.reading.formats.r.matrices import Names, is_frame, is_matrix
from vpos.reading.formats.r.values import NULL, Value
from vpos.reading.measurements import Axis, Measurements
from vpos.reading.tables.vocabulary import label_rank

# A matrix's name, the number of its cells, and how to read it. The usual one comes first.
Assay = tuple[str, int, Callable[[], Measurements]]
IDENTITIES = "active.ident"
_CORRECTED = re.compile(r"integrat|mnn|corrected", re.I)  # such values are not meant for markers


def assays(value: Value) -> list[Assay]:
    """Nothing, for an object of another kind. Slots tell the kind, so subclasses are read too."""
    if value.slot("assays") and value.slot("meta.data"):
        return list(_seurat(value))
    if value.slot("assays") and value.slot("colData"):
        return list(_experiment(value))
    if value.slot("assayData") and value.slot("phenoData"):
        return list(_expression_set(value))
    if value.slot("raw.data") and value.slot("cell.names"):
        return list(_seurat_2(value))
    return list(_limma(value)) if value.inherits("DGEList", "EList") else []


def _experiment(value: Value, parent: Value = NULL, title: str = "") -> Iterator[Assay]:
    """A SummarizedExperiment. One with `int_colData` is a SingleCellExperiment."""
    outer = parent or value
    inner = outer.slot("int_colData")

    def read(assay: Value) -> Measurements:
        ranges = value.slot("rowRanges")
        described = ranges.slot("elementMetadata") or value.slot("elementMetadata")
        parts = ranges.slot("partitioning") or ranges.slot("ranges")
        names = value.slot("NAMES") or parts.slot("NAMES")
        samples = matrices.axis(outer.slot("colData"))
        X, rows, columns = matrices.matrix(assay)
        found = _in_rows(X, names.texts() or rows, samples.names or columns, value)
        found = _described(found, _in_order(samples), _in_order(matrices.axis(described)))
        if not inner and not outer.slot("reducedDims"):
            return replace(found, genes=False)  # these hold proteins and microbes as well
        maps = inner.member("reducedDims") or outer.slot("reducedDims")
        drawn = _map(dict(maps.members), found.samples.names, by_name=False)
        found = replace(found, genes=not parent, feature_noun=assay_noun(title))
        return replace(found, sample_noun="cell", embedding=drawn)

    stored = value.slot("assays")
    held = (stored.slot("data") or stored.member(".->data") or stored.member("data")).members
    named = [(name or f"assay {i + 1}", assay) for i, (name, assay) in enumerate(held)]
    yield from _offered(named, ("counts",), read)
    for name, other in [] if parent else inner.member("altExps").members:
        for assay, size, reader in _experiment(other.slot("se"), value, name):
            yield f"{name}/{assay}", size, reader


def _expression_set(value: Value) -> Iterator[Assay]:
    def read(assay: Value) -> Measurements:
        found = _in_rows(*matrices.matrix(assay), value)
        samples, features = (value.slot(name, "data") for name in ("phenoData", "featureData"))
        found = _described(found, matrices.axis(samples), matrices.axis(features))
        return replace(found, genes=value.inherits("ExpressionSet"))

    return _offered(value.slot("assayData").members, ("exprs",), read)


def _limma(value: Value) -> Iterator[Assay]:
    """edgeR's DGEList and limma's EList."""

    def read(assay: Value) -> Measurements:
        samples = matrices.axis(value.member("samples") or value.member("targets"))
        features = matrices.axis(value.member("genes"))
        found = _in_rows(*matrices.matrix(assay), value)
        return _described(found, _in_order(samples), _in_order(features))

    return _offered([pair for pair in value.members if pair[0] in ("counts", "E")], (), read)


def _seurat(value: Value) -> Iterator[Assay]:
    active = value.slot("active.assay").texts()
    held = sorted(value.slot("assays").members, key=lambda pair: [pair[0]] != active)
    found = [
        (f"{name}/{layer}", size, partial(_with_cells, value, name, read))
        for name, assay in held
        for layer, size, read in (_layers if assay.slot("layers") else _slots)(assay)
    ]
    cells = matrices.shape(value.slot("meta.data"))[0]
    unfit = {name for name, assay in held if _CORRECTED.search(name) or _cells(assay) < cells}

    def rank(offer: Assay) -> tuple[bool, ...]:
        """The active assay, unless it is a sketch of some cells, is corrected, or lacks counts."""
        name, _, layer = offer[0].rpartition("/")
        if held[0][0] not in unfit:
            return (not found[0][0].endswith("/counts") and offer[0] != "RNA/counts",)
        is_fit = name not in unfit and not assay_noun(name) and offer[1] >= cells  # not on disk
        return (False, layer != "counts", layer != "data", name != "RNA") if is_fit else (True,)

    return iter(sorted(found, key=rank))


def _cells(assay: Value) -> int:
    if assay.slot("layers"):
        return matrices.shape(assay.slot("cells"))[0]
    return max(matrices.shape(assay.slot(name))[1] for name in ("counts", "data", "scale.data"))


def _seurat_2(value: Value) -> Iterator[Assay]:
    """Its raw.data keeps the cells that were filtered out, so `data` comes first."""
    for layer, size, read in _slots(value, ("data", "raw.data")):
        yield layer, size, partial(_with_cells, value, "RNA", read)


def _slots(assay: Value, slots: tuple[str, ...] = ("counts", "data", "scale.data")) -> list[Assay]:
    """An assay of Seurat 3 or 4."""

    def read(layer: Value) -> Measurements:
        found = _in_rows(*matrices.matrix(layer), NULL)
        return _described(found, Axis(), matrices.axis(assay.slot("meta.features")))

    return list(_offered([(name, assay.slot(name)) for name in slots], (), read))


def _layers(assay: Value) -> Iterator[Assay]:
    """An assay of Seurat 5. It may split its cells over counts.1, counts.2 and so on."""
    families: dict[str, list[tuple[str, Value]]] = {"counts": [], "data": []}
    for name, layer in assay.slot("layers").members:
        family = re.match(r"(counts|data|scale\.data)\.", name)
        families.setdefault(family[1] if family else name, []).append((name, layer))
    for family_name, layers in families.items():
        if size := sum(_size(layer) for _, layer in layers):
            whole = [pair for pair in layers if pair[0] == family_name]
            yield family_name, size, partial(_joined, assay, whole or layers)


def _joined(assay: Value, layers: list[tuple[str, Value]]) -> Measurements:
    """Layers have no names of their own. Two logical matrices say who is in which."""
    has_cell, cells, cell_layers = matrices.matrix(assay.slot("cells"))
    has_gene, genes, gene_layers = matrices.matrix(assay.slot("features"))
    parts, cell_places, gene_places = [], [], []
    stored = sum(len(layer.slot("x") or layer) for _, layer in layers)
    check_shape(len(has_cell), len(has_gene), stored)
    for name, layer in layers:
        cell_places.append(np.flatnonzero(has_cell[:, (cell_layers or []).index(name)]))
        gene_places.append(np.flatnonzero(has_gene[:, (gene_layers or []).index(name)]))
        X = matrices.matrix(layer)[0]
        parts.append(X if assay.inherits("Assay5T") else X.T)
        if parts[-1].shape != (len(cell_places[-1]), len(gene_places[-1])):
            raise ValueError(f"the layer {name} does not fit the lists of cells and features")
    rows, columns = np.concatenate(cell_places), np.unique(np.concatenate(gene_places))
    if len(np.unique(rows)) < len(rows):  # not a split, but several kinds, as from Read10X
        others = listed([name for name, _ in layers[1:]], 4)
        note = f"Read the layer {layers[0][0]}, and not {others}, which hold the same cells."
        return _joined(assay, layers[:1]).noted([note])
    X, notes = parts[0], []
    if len(parts) > 1:
        widened = [_widened(p, at, columns) for p, at in zip(parts, gene_places, strict=True)]
        X = sparse.vstack(widened, "csr")
        X, rows = (X, rows) if (np.diff(rows) > 0).all() else (X[np.argsort(rows)], np.sort(rows))
        notes.append(f"Joined the layers {listed([name for name, _ in layers], 4)}.")
        if lacking := len(columns) - min(map(len, gene_places)):
            notes.append(f"Genes that a layer lacks (up to {lacking:,}) count as 0 in its cells.")
    features = Axis(genes, matrices.axis(assay.slot("meta.data")).annotations).take(columns)
    found = _in_rows(X.T, features.names, Axis(cells).take(rows).names, NULL)
    return replace(found, features=features, notes=notes)


def _widened(part: Any, places: Any, columns: Any) -> Any:
    part = sparse.csr_array(part)
    indices = np.searchsorted(columns, places).astype(part.indices.dtype)[part.indices]
    return sparse.csr_array((part.data, indices, part.indptr), (part.shape[0], len(columns)))


def _with_cells(seurat: Value, assay: str, read: Callable[[], Measurements]) -> Measurements:
    found = _described(read(), matrices.axis(seurat.slot("meta.data")), Axis())
    n, total = found.X.shape[0], matrices.shape(seurat.slot("meta.data"))[0]
    if n < total:
        held = f"the assay “{assay}” has values for only {n:,} of the object's {total:,} cells"
        found = found.noted([f"Warning: {held}, so the other {total - n:,} are left out."])
    known = found.samples.annotations
    identities = seurat.slot(IDENTITIES) or seurat.slot("ident")
    given = Axis(identities.slot("names").texts() or None, {IDENTITIES: identities.texts()})
    current = _aligned(given, found.samples.names, found.X.shape[0]).get(IDENTITIES, [])
    label = None
    if len(set(current)) > 1:  # what the analyst last called the cells
        same = [name for name, cells in known.items() if cells == current]
        known = known if same else known | {IDENTITIES: current}
        typed = any(label_rank(name) in (0, 1) and len(set(known[name])) > 1 for name in known)
        label = None if typed or same == ["orig.ident"] else (*same, IDENTITIES)[0]
    reductions = (seurat.slot("reductions") or seurat.slot("dr")).members
    maps = {name: reduction.slot("cell.embeddings") for name, reduction in reductions}
    return replace(
        found,
        samples=Axis(found.samples.names, known),
        reason="that is the layout of Seurat",
        genes=not assay_noun(assay),
        feature_noun=assay_noun(assay),
        label=label,
        sample_noun="cell",
        embedding=_map(maps, found.samples.names, by_name=True),
    )


def _offered(
    held: list[tuple[str, Value]], usual: tuple[str, ...], read: Callable[[Value], Measurements]
) -> Iterator[Assay]:
    for name, assay in sorted(held, key=lambda pair: pair[0] not in usual):
        if size := _size(assay):
            yield name, size, partial(read, assay)


def _size(assay: Value) -> int:
    """A matrix that cannot be read here still counts, so that the reason is given."""
    if is_matrix(assay) or is_frame(assay):
        rows, columns = matrices.shape(assay)
        return rows * columns
    return 1 if assay.classes else 0


def _in_rows(X: Any, features: Names, samples: Names, value: Value) -> Measurements:
    reason = f"that is the layout of {(value.classes or ['R'])[0]}"
    return Measurements(X.T, Axis(samples), Axis(features), "rows", reason, genes=True)


def _described(found: Measurements, samples: Axis, features: Axis) -> Measurements:
    def joined(own: Axis, other: Axis, count: int) -> Axis:
        return Axis(own.names, own.annotations | _aligned(other, own.names, count))

    n, width = found.X.shape
    samples, features = joined(found.samples, samples, n), joined(found.features, features, width)
    return replace(found, samples=samples, features=features)


def _in_order(axis: Axis) -> Axis:
    """Without its names, so that it is not matched by them."""
    return Axis(None, axis.annotations)


def _aligned(axis: Axis, names: Names, count: int) -> dict[str, list[str]]:
    """The annotations in the order of `names`: by name where both sides have names."""
    if not names or not axis.names or names == axis.names:
        return {title: cells for title, cells in axis.annotations.items() if len(cells) == count}
    place = {name: i for i, name in enumerate(axis.names)}
    return {
        title: [cells[place[name]] if name in place else "" for name in names]
        for title, cells in axis.annotations.items()
    }


def _map(maps: dict[str, Value], cells: Names, by_name: bool) -> Embedding | None:
    name = best_map([name for name, points in maps.items() if is_matrix(points)])
    if name is None:
        return None
    points, rows, _ = matrices.matrix(maps[name])
    if by_name and rows and cells and rows != cells:
        place = {cell: i for i, cell in enumerate(rows)}
        if not place.keys() >= set(cells):
            return None
        points = points[[place[cell] for cell in cells]]
    return embedding(name, points)
