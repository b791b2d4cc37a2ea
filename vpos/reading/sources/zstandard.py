"""Zstandard, unpacked by Arrow as it is read."""

import io
from typing import Any

import pyarrow as pa

from vpos.reading.sources.file import File


def is_zstandard(file: File) -> bool:
    return file.head.startswith(b"\x28\xb5\x2f\xfd")


class Zstandard(io.RawIOBase):
    """Arrow's stream cannot seek, so this goes back as gzip does: by starting again."""

    def __init__(self, file: File) -> None:
        self._source = pa.py_buffer(file.content) if isinstance(file.content, bytes) else file.path
        self._rewind()

    def _rewind(self) -> None:
        self._stream, self._at = pa.input_stream(self._source, "zstd"), 0

    def readable(self) -> bool:
        return True

    seekable = readable

    def readinto(self, buffer: Any) -> int:
        count: int = self._stream.readinto(buffer)
        self._at += count
        return count

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        wanted = offset if whence == io.SEEK_SET else self._at + offset
        if wanted < self._at:
            self._rewind()
        while self._at < wanted and self.read(min(wanted - self._at, 2**22)):
            pass
        return self._at
