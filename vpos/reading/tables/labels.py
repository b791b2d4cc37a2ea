"""Which annotation of the samples serves as their labels."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from vpos.data.naming import listed
from vpos.data.units import names_units
from vpos.errors import DataError
from vpos.reading.tables import vocabulary as words
from vpos.reading.tables.bookkeeping import calendar, counts
from vpos.reading.tables.dates import says_date
from vpos.reading.tables.numbers import is_missing, is_number
from vpos.reading.tables.table import MOST_CLASSES, MOST_NAMED_CLASSES

FROM_NAMES = "groups in the sample names"
_DATE_OR_CLOCK = re.compile(r"\d+([-/.:])\d\d?\1\d+([T ]\d.*)?|\d\d?:\d\d")
_FOLDER_OR_ENDING = re.compile(r".*/(?=[^/]*\.)|(\.sorted)?\.(bam|sam|cel|txt)$", re.I)
_REPLICATE = re.compile(
    r"[\s_.,#-]*((bio\w*[\s_]*)?rep(licate)?[\s_.#-]*(\d+|[a-z])|\d+)\s*$", re.I
)


def without_replicates(names: Sequence[str]) -> list[str]:
    """Both "control rep2" and "bams/control_3.bam" become "control"."""
    bare = (_FOLDER_OR_ENDING.sub("", name) for name in names)
    return [_REPLICATE.sub("", name) or name for name in bare]


def classes(cells: Sequence[str]) -> list[str]:
    """With "" for a label that is missing. "None" and "unknown" may well be classes."""
    blank = {c for c in set(cells) if is_missing(c) and c.lower() not in ("none", "unknown", "-")}
    return ["" if cell in blank else cell for cell in cells]


def forms_groups(cells: Sequence[str], most: int = MOST_CLASSES) -> bool:
    return 2 <= len(set(classes(cells)) - {""}) <= min(most, max(2, len(cells) * 2 / 3))


def among(annotations: Mapping[str, list[str]], titles: Sequence[str] = ()) -> str:
    """The labels in a tool's table, where most annotation is about plates and quality."""
    own = set(map(words.spelt, titles))
    fitting = [name for name in annotations if words.spelt(name) in own]
    fitting += [name for name in annotations if words.label_rank(name) in (0, 1)]
    return next((name for name in fitting if forms_groups(annotations[name])), "")


def check_annotation(annotations: Mapping[str, list[str]], asked: str | None) -> None:
    if asked and asked not in annotations:
        known = f"Choose from {listed(list(annotations), 12)}." if annotations else "It has none."
        raise DataError(f"“{asked}” is not among this table's sample annotations. {known}")


def choose_label(
    annotations: Mapping[str, list[str]],
    asked: str | None,
    marked: str | None,
    batch: str | None = None,
    unit: str | None = None,
) -> str:
    """The annotation's name, or "" for none. `marked` is the one that the file itself marks."""
    check_annotation(annotations, asked)
    if asked is not None:
        return asked
    if marked is not None and (marked != batch or not batch):
        return marked

    aside = {FROM_NAMES, batch, unit, *calendar(annotations)}
    usable = [
        name for name in annotations if name not in aside and _serves(name, annotations[name])
    ]
    return min(usable, key=lambda name: _rank(name, annotations[name]), default="")


def _serves(title: str, cells: list[str]) -> bool:
    """Dates, serial numbers and amounts form groups only by accident."""
    named = words.label_rank(title) in (0, 1, 2)
    if not forms_groups(cells, MOST_NAMED_CLASSES if named else MOST_CLASSES):
        return False
    levels = set(classes(cells)) - {""}
    if not all(map(is_number, levels)):
        are_many_units = names_units(title) and len(levels) > 10  # to hold out, not to tell apart
        return not (are_many_units or all(map(_DATE_OR_CLOCK.fullmatch, levels)))
    if named and not names_units(title):
        return len(levels) <= max(MOST_CLASSES, len(cells) / 4)
    is_amount = len(levels) > len(cells) / 5 or not all(map(str.isdecimal, levels))
    headers = (words.SERIAL_HEADER, words.PLACE_HEADER, words.TALLY_HEADER, words.GATING_HEADER)
    is_serial = title.lower() != "time" and words.is_any(words.key(title), *headers)
    is_serial |= counts(np.array([float(cell) for cell in cells if cell.isdecimal()]))
    return not (
        says_date(title) or names_units(title) or is_serial or (is_amount and len(levels) > 10)
    )


def _rank(title: str, cells: list[str]) -> float:
    """Patients, numbered sites, batches and replicates serve only if nothing else does."""
    last, rank = len(words.LABEL_HEADERS) - 1, words.label_rank(title)
    is_numbered = words.DESIGN_HEADER.fullmatch(words.key(title)) and is_number(cells[0])
    if names_units(title) or is_numbered:
        return last if rank == last else last - 0.25
    return last - 0.5 if rank is None else rank
