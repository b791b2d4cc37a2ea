"""R's .rds, .rda and .RData. No R is needed, and nothing in a file is run."""

from vpos.data.dataset import Reading
from vpos.reading.sources.archives import decompressed, is_r_data
from vpos.reading.sources.file import File
from vpos.reading.tables.grid import Grid, Workbook

recognise = is_r_data


def read(file: File, reading: Reading) -> Workbook:
    from vpos.reading.formats.r import tables  # rdata takes a while to import

    with decompressed(file) as stream:
        return tables.read(stream, file.base_name, reading)


def first_frame(file: File) -> Grid:
    """For a file that is given as a sample sheet."""
    from vpos.reading.formats.r import tables

    with decompressed(file) as stream:
        return tables.first_frame(stream, file.name)
