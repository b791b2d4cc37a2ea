"""Whether a source is the one that a recipe was made from, though it is read otherwise today.

No misreading is kept. What a user can overrule is tried until the recipe's digest fits.
"""

import hashlib
import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, combinations, islice, product

from vpos.data.dataset import Dataset, Reading
from vpos.reading.tools.cell_ranger import ALL

MOST_READINGS, MOST_SUBSETS = 30, 5000  # of one kind, that are tried
Reader = Callable[[Reading], Dataset | None]  # None where the source is refused


@dataclass(frozen=True)
class Origin:
    """The data that a recipe was made from."""

    name: str
    n_samples: int
    n_features: int
    features_digest: str
    digest: str | None  # None for a streamed table, whose recipe suits any sample of its rows

    @classmethod
    def of(cls, data: Dataset) -> "Origin":
        (n, width), names = data.X.shape, _digest(data.feature_names)
        digest = None if data.sampled_from else data.digest
        return cls(data.name, data.sampled_from or n, width, names, digest)

    def has_features(self, names: Sequence[str]) -> bool:
        return len(names) == self.n_features and _digest(names) == self.features_digest

    def difference(self, data: Dataset) -> str:
        """As a predicate, or "" for none."""
        if not self.has_features(data.feature_names):
            return "has other features"
        if self.digest not in (None, data.digest) and data.sampled_from != self.n_samples:
            return "has the same features but other values"
        return ""


def earlier_reading(made: Origin, stored: Reading, read: Reader) -> Reading | None:
    """The one that gives the recipe's data again, value for value."""
    for reading in _overruled(stored, read):
        if data := read(reading):
            for each in (reading, *islice(_with_other_columns(made, data, read), MOST_READINGS)):
                if (again := read(each)) and not made.difference(again):
                    return each
    return None


def _overruled(stored: Reading, read: Reader) -> Iterator[Reading]:
    """Without a fix or a tool, in the encoding that was once assumed, or one file of a folder."""
    today = read(stored)
    if today and ALL in today.choices.measures:
        yield replace(stored, measure=ALL)
    encodings = [stored.encoding]
    if today and today.choices.encodings:
        encodings.append("cp1252")
    unfixed = replace(stored, fix=False, measure=None)
    ways = product((stored, unfixed), (stored.plain, True), encodings)
    yield from dict.fromkeys(replace(way, plain=plain, encoding=code) for way, plain, code in ways)
    if stored.sheet or (today and not today.tool):
        return
    if first := read(Reading(sheet="*", plain=True)):
        for sheet in sorted(first.choices.sheets, key=lambda name: "/" in name)[:MOST_READINGS]:
            yield replace(stored, sheet=sheet)


def _with_other_columns(made: Origin, data: Dataset, read: Reader) -> Iterator[Reading]:
    """With as many of the columns that are now set aside as the recipe had."""
    reading, aside = data.reading, data.choices.other_columns
    if data.name.lower().endswith((".rds", ".rda", ".rdata")):
        for lost in _once_lost(made, data):
            yield replace(reading, drop=(*reading.drop, *lost))
    aside = tuple(title for title in aside if title not in (*reading.named, *reading.drop))
    if not aside or not (whole := read(replace(reading, keep=(*reading.keep, *aside)))):
        return
    if (spare := _spare(made, whole)) < 0:
        return
    for left in islice(combinations(aside, spare), MOST_SUBSETS):
        blank = [title.replace("column", "feature") for title in left]  # a column with no name
        if _fits_without({*left, *blank}, made, whole):
            yield replace(reading, keep=(*reading.keep, *(t for t in aside if t not in left)))


def _once_lost(made: Origin, data: Dataset) -> Iterator[tuple[str, ...]]:
    """R's columns that were nested, or saved through arrow. Most often they stand together."""
    titles, spare = data.choices.data_columns, _spare(made, data)
    if not 0 < spare < len(titles):
        return
    starts = sorted(range(len(titles)), key=lambda at: at not in (0, len(titles) - spare))
    runs = ((titles + titles)[at : at + spare] for at in starts)
    for lost in islice(chain(runs, combinations(titles, spare)), MOST_SUBSETS):
        if _fits_without(set(lost), made, data):
            yield lost


def _fits_without(columns: set[str], made: Origin, data: Dataset) -> bool:
    """As far as names can tell. Where the columns are samples, only reading can."""
    if data.reading.features_in == "rows":
        return True
    return made.has_features([name for name in data.feature_names if name not in columns])


def _spare(made: Origin, data: Dataset) -> int:
    """How many more columns of the file are data than in the recipe."""
    n, width = data.X.shape
    return n - made.n_samples if data.reading.features_in == "rows" else width - made.n_features


def seems_the_same(made: Origin, stored: Reading, today: Dataset, read: Reader) -> bool:
    """For a tool's table whose old values no reading gives again: by its names and its size."""
    if not today.tool or today.name != made.name:
        return False
    n, width = today.X.shape
    if not made.has_features(today.feature_names):  # some are now left out for their q-values
        left_out = f"Left out {made.n_features - width:,} doubtful"
        return n == made.n_samples and any(note.startswith(left_out) for note in today.notes)
    if stored.sheet and stored.sheet != today.reading.sheet:  # one file stood for its folder
        return read(Reading(sheet=stored.sheet, plain=True)) is not None
    return today.noun == "site" and n < made.n_samples  # other columns passed for samples


def _digest(names: Sequence[str]) -> str:
    return hashlib.sha256(json.dumps(list(names)).encode()).hexdigest()
