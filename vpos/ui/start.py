"""What `vpos app SOURCE` was given, already read. Every visitor begins with it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from vpos.data.dataset import Dataset
    from vpos.reading.sources.file import File


@dataclass(frozen=True)
class Start:
    source: str
    sample_sheet: "File | None"
    data: "Dataset"


given: Start | None = None
