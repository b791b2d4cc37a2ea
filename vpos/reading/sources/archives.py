"""Unpacking gzip, bzip2, xz, zip and tar, within the limits and without touching the disk."""

import bz2
import gzip
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from io import BufferedReader
from typing import IO, Any

from vpos.data.limits import check_unpacked, check_values
from vpos.errors import DataError
from vpos.reading.sources.file import File, reading_as
from vpos.reading.sources.zstandard import Zstandard, is_zstandard

_COMPRESSIONS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_CLUTTER = re.compile(
    r"(^|/)(__MACOSX/|\.[^./]|~\$|Thumbs\.db$|desktop\.ini$|readme)"
    # What the tools write beside their counts. Much of it is far larger than they are.
    r"|(\.(bam|bai|cram|sam|fastq|fq|bowtie2(out)?(\.txt)?|rlf|vzg2?|cloupe|log|summary)"
    r"|SJ\.out\.tab"
    r"|Log\.(\w+\.)?out|(detected_transcripts|_tx_file|[-_]polygons|fov_positions_file)\.csv"
    r"|cell_boundaries\.parquet)(\.(gz|bz2))?$",
    re.I,
)
_R_DATA = re.compile(
    rb"RD[XAB][23]\r?\n[XAB]\r?\n|X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\r?\n[23](\r?\n\d{6}){2}"
)
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
CHUNK = 2**22
HELD_UNCHECKED = 2**27
DEEPEST = 4


def is_clutter(name: str) -> bool:
    return bool(_CLUTTER.search(name))


def unpacked_name(name: str) -> str:
    return re.sub(r"\.(gz|bz2|xz)$", "", name, flags=re.I)


def zip_kind(file: File) -> str | None:
    """Workbooks and .npz files are zip files too: "workbook", "npz", "archive" or None."""
    if not file.head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    with reading_as(file, "a zip or Excel file"), file.open() as stream:
        members = zipfile.ZipFile(stream).infolist()
    check_unpacked(sum(member.file_size for member in members))
    names = {member.filename for member in members}
    if names & _WORKBOOK_PARTS:
        return "workbook"
    return "npz" if names and all(name.endswith(".npy") for name in names) else "archive"


@contextmanager
def decompressed(file: File) -> Iterator[IO[bytes]]:
    """The file's bytes, unpacked on the way if it is compressed."""
    with file.open() as stream:
        if is_zstandard(file):  # as R can write since 4.5
            yield BufferedReader(Zstandard(file), 2**16)
        elif decompress := _decompressor(file):
            yield BufferedReader(decompress(stream), 2**16)
        else:
            yield stream


def _decompressor(file: File) -> Callable[[IO[bytes]], Any] | None:
    return next((way for magic, way in _COMPRESSIONS.items() if re.match(magic, file.head)), None)


def is_r_data(file: File) -> bool:
    """R compresses its own files. They stay packed, as most of what they hold is not needed."""
    try:
        with decompressed(file) as stream:
            return bool(_R_DATA.match(stream.read(32)))
    except (OSError, EOFError, zlib.error, lzma.LZMAError):
        return False


def unpack(files: Iterable[File]) -> list[File]:
    """The files with each compressed one or archive replaced by what it holds."""
    unpacker = _Unpacker()
    return [member for file in files for member in unpacker.members(file, 0)]


class _Unpacker:
    def __init__(self) -> None:
        self._total = 0

    def members(self, file: File, depth: int) -> list[File]:
        with reading_as(file, "a compressed file"):
            inside = self._inside(file)
        if inside is None:
            return [file]
        if depth == DEEPEST:
            raise DataError(f"{file.name} is packed too many times over. Unpack it first.")
        return [member for each in inside for member in self.members(each, depth + 1)]

    def _inside(self, file: File) -> list[File] | None:
        if is_r_data(file):
            return None
        with file.open() as stream:
            if decompress := _decompressor(file):
                return [File(unpacked_name(file.name), self._drain(decompress(stream)))]
            if zip_kind(file) == "archive":
                archive = zipfile.ZipFile(stream)
                if any(member.flag_bits & 1 for member in archive.infolist()):
                    raise DataError(f"{file.name} is protected by a password. Unpack it first.")
                names = [n for n in archive.namelist() if not (n.endswith("/") or is_clutter(n))]
                return [File(name, self._drain(archive.open(name))) for name in names]
            if file.head[257:262] == b"ustar":
                with tarfile.open(fileobj=stream) as tar:
                    wanted = [m for m in tar if m.isfile() and not is_clutter(m.name)]
                    return [File(m.name, self._drain(tar.extractfile(m))) for m in wanted]
        return None

    def _drain(self, stream: Any) -> bytes:
        """Large content is measured first and only then held, since a tiny file can be huge."""
        chunks = [stream.read(CHUNK)]
        size, density = len(chunks[0]), _values_per_byte(chunks[0])
        is_text = density > 0 and not chunks[0].startswith(b"%%")
        while chunk := stream.read(CHUNK):
            size += len(chunk)
            check_unpacked(size, is_text)
            check_unpacked(self._total + size)
            check_values(int(0.8 * density * size))
            if size <= HELD_UNCHECKED:
                chunks.append(chunk)
        self._total += size
        check_unpacked(self._total)
        if size <= HELD_UNCHECKED:
            return b"".join(chunks)
        stream.seek(0)
        return bytes(BufferedReader(stream).read(size))  # with its size known, it is held once


def _values_per_byte(start: bytes) -> float:
    """For delimited text. A Matrix Market file has one value a line."""
    if not start or b"\0" in start:
        return 0
    marks = b"\n" if start.startswith(b"%%") else b",;\t\n"
    return max(start.count(mark) for mark in marks) / len(start)
