"""The formats that HDF5 carries: AnnData's .h5ad, MuData's .h5mu, Cell Ranger's .h5 and Loom."""

from dataclasses import replace

from vpos.data.dataset import Reading
from vpos.data.limits import check_features, check_names
from vpos.reading.blocks import Stored, even_bounds, sample_rows
from vpos.reading.formats.hdf5.kinds import held_in
from vpos.reading.formats.hdf5.opening import opened
from vpos.reading.formats.hdf5.stored import PLACE, StoredRows
from vpos.reading.measurements import Axis, Measurements
from vpos.reading.sources.file import File


def recognise(file: File) -> bool:
    return file.head.startswith((b"\x89HDF\r\n", b"MuData ("))


def read(file: File, reading: Reading) -> Measurements:
    with opened(file) as store:
        held = held_in(store, reading)
        return held.described(held.matrix.whole(store), slice(None))


def stream(file: File, reading: Reading) -> tuple[Stored, Measurements]:
    with opened(file) as store:
        held = held_in(store, reading)
        n, width = held.matrix.shape
        check_features(width)
        check_names(n)
        held.matrix.check_filled(store)
        row_values = held.matrix.count(store) // max(n, 1)
        rows = sample_rows(n, row_values)
        found = held.described(held.matrix.sample(store, rows), rows)
    places = {PLACE: [str(j) for j in range(width)]}
    found = replace(found, features=Axis(found.features.names, found.features.annotations | places))
    bounds = even_bounds(n, row_values)
    return StoredRows(file.path, (n, width), bounds, held.matrix, found.sheet), found
