"""A whole file of a rarer kind is read or named, and never called damaged."""

import io
import shutil

import anndata
import pandas as pd
import pyarrow as pa
import pytest

import vpos
from tests.reading.formats import cells


def written(write, **options):
    write(file := io.BytesIO(), **options)
    return file.getvalue()


FRAME = pd.DataFrame(cells.COUNTS, cells.CELLS, cells.NAMES)


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"FCS3.1         256    1023" + bytes(99), "FCS"),
        (b"\x0b\x0e\x0a\xc1" + bytes(99), "saveRDS"),
        (written(FRAME.to_stata, version=118), "Stata"),
        (pa.compress(FRAME.to_csv().encode(), "zstd", asbytes=True), "zstd"),
        (b'{\n "attributes": {},\n "zarr_format": 3}', "Zarr"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_kind_is_named(load, content, kind):
    with pytest.raises(vpos.DataError, match=kind) as refusal:
        load(content)
    assert "damaged" not in str(refusal.value)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
def test_a_zipped_zarr_store(tmp_path):
    anndata.AnnData(FRAME).write_zarr(tmp_path / "a.zarr")
    with pytest.raises(vpos.DataError, match=r"Zarr.*write_h5ad"):
        vpos.load(shutil.make_archive(tmp_path / "a", "zip", tmp_path / "a.zarr"))


@pytest.mark.parametrize("compression", ["lz4", "zstd", "uncompressed"])
def test_feather_is_read(load, compression):
    cells.check(load(written(FRAME.to_feather, compression=compression, chunksize=25)))
