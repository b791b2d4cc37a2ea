"""A damaged file gives a DataError, or a table. It never gives another error, or no answer."""

import random
import struct

import h5py
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse

import vpos
from tests.reading.formats.cells import COUNTS, dense, write_loom
from tests.reading.formats.samples import sound_files
from vpos.reading.load import read
from vpos.reading.sources.file import File

TEXT = ("ascii.rds", "matrix.mtx", "sparse.arff")  # a cut between two lines may leave a table
UNCHECKED = ("unpacked_", "version6", "version73", ".h5", ".loom", ".parquet", ".npy", *TEXT)
UNCHECKED += (".feather", "zstd")


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return sound_files(tmp_path_factory.mktemp("sound"))


def values(name, content):
    """None if the file is refused."""
    try:
        return dense(read((File(name, bytes(content)),)).X)
    except vpos.DataError:
        return None


@pytest.mark.parametrize("seed", range(6))
def test_a_file_that_is_cut_off_is_refused(files, seed):
    for name, content in files.items():
        kept = random.Random(f"{name} {seed}").randrange(len(content))
        assert values(name, content[:kept]) is None or name in TEXT, (name, kept)


@pytest.mark.parametrize("seed", range(8))
def test_changed_bytes_are_caught_wherever_there_is_a_checksum(files, seed):
    for name, content in files.items():
        chance, damaged = random.Random(f"{name} {seed}"), bytearray(content)
        for at in chance.choices(np.flatnonzero(np.frombuffer(content, "u1")), k=1 + seed % 3):
            damaged[at] = chance.choice([0, 1, 127, 255, chance.randrange(256)])
        found = values(name, damaged)
        if found is not None and not any(kind in name for kind in UNCHECKED):
            assert_array_equal(found, values(name, content), name)


def test_every_sample_is_sound(files):
    assert [name for name, content in files.items() if values(name, content) is None] == []


def test_a_heap_of_texts_that_hdf5_would_read_for_ever(tmp_path, load):
    content = bytearray(write_loom(tmp_path / "a.loom").read_bytes())
    first_entry = content.index(b"GCOL") + 16
    content[first_entry : first_entry + 16] = bytes(16)
    with pytest.raises(vpos.DataError, match="heap of texts"):
        load(bytes(content))


def test_a_sparse_index_that_ends_at_zero(files, load, tmp_path):
    starts = sparse.csr_array(COUNTS).indptr
    broken = np.append(starts[:-1], 0)
    np.savez(tmp_path / "a.npz", format="csr", shape=[60, 7], data=[], indices=[], indptr=broken)
    (tmp_path / "a.h5ad").write_bytes(files["csr.h5ad"])
    with h5py.File(tmp_path / "a.h5ad", "r+") as store:
        store["X/indptr"][...] = broken
    in_r = files["unpacked_sparse.rds"]
    last = in_r.index(struct.pack(">3i", 13, 9, 0)) + 40
    (tmp_path / "a.rds").write_bytes(in_r[:last] + bytes(4) + in_r[last + 4 :])
    for name in ("a.npz", "a.h5ad", "a.rds"):
        with pytest.raises(vpos.DataError, match="not in order"):
            vpos.load(tmp_path / name)
