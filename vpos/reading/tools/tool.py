"""What every tool offers."""

from abc import ABC, abstractmethod

from vpos.data.dataset import Reading
from vpos.errors import DataError
from vpos.reading.measurements import Measurements
from vpos.reading.tables.grid import Grid


class NothingFound(DataError):
    """The file is whole, but the tool found nothing in its sample."""


class Tool(ABC):
    title: str  # as it stands in a sentence

    @property
    def name(self) -> str:
        return self.title

    @abstractmethod
    def recognise(self, grid: Grid) -> bool:
        """By the first and last rows alone, since every tool is asked about every table."""

    @abstractmethod
    def read(self, grid: Grid, reading: Reading) -> Measurements: ...
