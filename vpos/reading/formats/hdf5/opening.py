"""Opening an HDF5 file, and reading its lists, without trusting it."""

import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

from vpos.data.limits import check_unpacked
from vpos.errors import DataError
from vpos.reading.sources.file import File

_HEAP, _ENTRY = b"GCOL\1\0\0\0", struct.Struct("<H6xQ")
_PLUGINS = {307: "bzip2", 32001: "Blosc", 32004: "LZ4", 32015: "zstd", 32026: "Blosc2"}


class _Watched:
    """Hands HDF5 its bytes, but not a damaged heap of texts, on which it would never return."""

    def __init__(self, stream: BinaryIO) -> None:
        self.read, self.seek, self.tell = stream.read, stream.seek, stream.tell
        self._stream: Any = stream

    def readinto(self, buffer: Any) -> int:
        count: int = self._stream.readinto(buffer)
        if bytes(memoryview(buffer)[:8]) == _HEAP:
            end = self.tell()
            self._check_heap(end - count)
            self.seek(end)
        return count

    def _check_heap(self, start: int) -> None:
        """Each entry says how long it is. Entry 0 is the free room, and counts its own header."""
        self.seek(start + 8)
        size = int.from_bytes(self.read(8), "little")
        heap, at = self.read(min(max(size - 16, 0), 2**26)), 0
        while at + 16 <= len(heap):
            number, length = _ENTRY.unpack_from(heap, at)
            step = 16 + (length + 7) // 8 * 8 if number else length
            if not 0 < step <= size - 16 - at:
                raise ValueError("a heap of texts is not in order")
            at += step


@contextmanager
def opened(file: File) -> Iterator[Any]:
    import h5py

    def points_outside(name: str, link: Any) -> bool | None:
        if isinstance(link, h5py.ExternalLink):
            return True
        node = store.get(name)
        return bool(isinstance(node, h5py.Dataset) and (node.external or node.is_virtual)) or None

    with file.open() as stream, h5py.File(_Watched(stream)) as store:
        if store.visititems_links(points_outside):
            raise DataError(f"{file.name} refers to other files. Save it as one whole file.")
        try:
            yield store
        except OSError:
            if lacking := store.visititems(_lacking_filter):
                raise DataError(
                    f"{file.name} is compressed with {lacking}, which HDF5 reads only with a "
                    "plugin. Save it again with gzip: in Python, import hdf5plugin, read the file, "
                    'and write it with compression="gzip".'
                ) from None
            raise


def _lacking_filter(name: str, node: Any) -> str | None:
    from h5py import h5z

    if is_array(node):
        settings = node.id.get_create_plist()
        for number, *_ in map(settings.get_filter, range(settings.get_nfilters())):
            if not h5z.filter_avail(number):
                return _PLUGINS.get(number, f"the filter {number}")
    return None


def is_array(node: Any) -> bool:
    return hasattr(node, "dtype")


def entries(node: Any, count: int) -> Any:
    """An array that has one entry for each of `count` samples or features."""
    if node.shape[:1] != (count,):
        raise ValueError(f"{node.name} has not {count:,} entries, as the matrix has")
    check_unpacked(4 * node.nbytes)  # as text they take more room
    return node[()]
