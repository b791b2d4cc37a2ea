"""One sign that a table was misread, with its remedy."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from vpos.data.naming import counted, listed
from vpos.reading.measurements import Measurements
from vpos.reading.tables.layout import Layout, brief


@dataclass(frozen=True)
class Doubt:
    seen: str  # sentences
    fix: str  # a command, to go on a sentence
    mended: Layout | Callable[[], Measurements]


def quoted(names: Sequence[str], most: int = 5) -> str:
    return listed([f"“{brief(name)}”" for name in names[:most]], most, len(names))


def set_aside(seen: str, layout: Layout, columns: Collection[int]) -> Doubt:
    return Doubt(seen, f"set {counted(len(columns), 'column')} aside", layout.without(columns))
