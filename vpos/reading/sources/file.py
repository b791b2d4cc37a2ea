"""A file on disk or an upload, behind one interface."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from io import BytesIO
from pathlib import Path, PurePosixPath
from typing import BinaryIO

from vpos.errors import DataError


@dataclass(frozen=True, eq=False)
class File:
    name: str  # inside an archive or a folder, with the folders that lead to it
    content: bytes | Path = field(repr=False)
    beside: "tuple[File, ...]" = ()  # the other files of the same table, such as its row names

    @property
    def base_name(self) -> str:
        return PurePosixPath(self.name).name

    @property
    def path(self) -> Path:
        """Of a file on disk, in a form that holds in any process."""
        assert isinstance(self.content, Path)
        return self.content.resolve()

    @property
    def size(self) -> int:
        return len(self.content) if isinstance(self.content, bytes) else self.content.stat().st_size

    @property
    def total_size(self) -> int:
        return sum(file.size for file in (self, *self.beside))

    @cached_property
    def head(self) -> bytes:
        with self.open() as stream:
            return stream.read(2**16)

    def open(self) -> BinaryIO:
        return BytesIO(self.content) if isinstance(self.content, bytes) else self.content.open("rb")

    def read(self) -> bytes:
        return self.content if isinstance(self.content, bytes) else self.content.read_bytes()


@contextmanager
def naming(file: File) -> Iterator[None]:
    """Where there are several files, a message must say which one it means."""
    try:
        yield
    except DataError as problem:
        if file.name in str(problem):
            raise
        raise DataError(f"{file.name}: {problem}") from problem


@contextmanager
def reading_as(file: File, kind: str) -> Iterator[None]:
    """Libraries raise all manner of errors on a damaged file. Turn each into a DataError."""
    try:
        yield
    except (DataError, MemoryError):
        raise
    except PermissionError:
        raise DataError(
            f"{file.name} may not be read. Close it in other programs, or check its permissions."
        ) from None
    except BaseException as problem:
        # A library in Rust raises this, which is no Exception, where Python's would raise one.
        if not isinstance(problem, Exception) and type(problem).__name__ != "PanicException":
            raise
        detail = (str(problem).strip().splitlines() or [type(problem).__name__])[0][:160]
        raise DataError(
            f"{file.name} cannot be read as {kind}: it is damaged or cut off ({detail}). "
            "Download or save it again."
        ) from problem
