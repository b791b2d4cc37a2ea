"""Cell Ranger's .h5. Version 3 on has one group, and earlier ones a group for each genome."""

from typing import Any

from vpos.data.dataset import Reading
from vpos.reading.formats.annotations import as_texts
from vpos.reading.formats.hdf5.matrix import Held, Located, Rows
from vpos.reading.formats.hdf5.opening import entries, is_array
from vpos.reading.measurements import Axis, Measurements, chosen_sheet

_PARTS = {"barcodes", "data", "indices", "indptr", "shape"}
_NAMES = ("features/name", "gene_names", "features/id", "genes")
_ANNOTATIONS = {
    "features/id": "gene id",
    "genes": "gene id",
    "features/feature_type": "feature type",
}


def held(store: Any, reading: Reading) -> Held | None:
    groups = [k for k, node in store.items() if not is_array(node) and set(node) >= _PARTS]
    if not groups:
        return None
    genomes = tuple(sorted(groups, key=lambda key: -store[key]["data"].size))
    key = chosen_sheet(reading, genomes) if len(genomes) > 1 else genomes[0]
    group = store[key]
    width, n = map(int, entries(group["shape"], 2))  # R writes doubles

    def barcodes(rows: Rows) -> Axis:
        return Axis(as_texts(entries(group["barcodes"], n)[rows]))

    def described(X: Any, rows: Rows) -> Measurements:
        def texts(name: str) -> list[str]:
            return as_texts(entries(group[name], width))

        names = next((texts(name) for name in _NAMES if name in group), None)
        about = {title: texts(name) for name, title in _ANNOTATIONS.items() if name in group}
        cells, genes = barcodes(rows), Axis(names, about)
        found = Measurements.of_cells(X, cells, genes, "rows", "that is the layout of 10x")
        return found.from_sheet(key, genomes, "genome") if len(genomes) > 1 else found

    return Held(Located(key, (n, width), "sparse"), described, lambda _: barcodes(slice(None)))
