"""R's .rds, .rda and .RData. No R is needed, and nothing in a file is run."""

from contextlib import AbstractContextManager, suppress
from typing import IO

from vpos.data.dataset import Reading
from vpos.reading.sources.archives import decompressed, is_r_data
from vpos.reading.sources.file import File
from vpos.reading.sources.zstandard import is_zstandard, unpacking
from vpos.reading.tables.grid import Grid, Workbook


def recognise(file: File) -> bool:
    if is_zstandard(file):  # since R 4.5
        with suppress(OSError), unpacking(file) as stream:
            return is_r_data(File(file.name, stream.read(32)))
    return is_r_data(file)


def _opened(file: File) -> AbstractContextManager[IO[bytes]]:
    return unpacking(file) if is_zstandard(file) else decompressed(file)


def read(file: File, reading: Reading) -> Workbook:
    from vpos.reading.formats.r import tables  # rdata takes a while to import

    with _opened(file) as stream:
        return tables.read(stream, file.base_name, reading)


def first_frame(file: File) -> Grid:
    """For a file that is given as a sample sheet."""
    from vpos.reading.formats.r import tables

    with _opened(file) as stream:
        return tables.first_frame(stream, file.name)
