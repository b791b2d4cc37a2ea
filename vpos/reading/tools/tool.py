"""What every tool offers."""

from abc import ABC, abstractmethod

from vpos.data.dataset import Reading
from vpos.errors import DataError
from vpos.reading.measurements import Measurements
from vpos.reading.tables.grid import Grid, Header
from vpos.reading.tables.table import Table


class NothingFound(DataError):
    """The file is whole, but the tool found nothing in its sample."""


class Tool(ABC):
    title: str  # as it stands in a sentence

    @property
    def name(self) -> str:
        return self.title

    @property
    def reason(self) -> str:
        return f"this is the layout of {self.title}"

    def header(self, grid: Grid) -> Header | None:
        """For a tool that its header gives away."""
        return None

    def recognise(self, grid: Grid) -> bool:
        """By the first and last rows alone, since every tool is asked about every table."""
        return self.header(grid) is not None

    def table(self, grid: Grid, reading: Reading) -> Table:
        return grid.table(self.header(grid) or grid.first_header(), reading.decimal)

    @abstractmethod
    def read(self, grid: Grid, reading: Reading) -> Measurements: ...
