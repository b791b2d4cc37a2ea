"""Columns of numbers that say which, where or when a sample is, and so measure nothing."""

import re
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from vpos.data.dataset import Embedding
from vpos.data.units import names_units
from vpos.reading.tables import vocabulary as words
from vpos.reading.tables.identifiers import look_like_genes
from vpos.reading.tables.table import Table, is_whole

EDGE = 60  # columns at each end of a table; those between them are taken for data
FEWEST_COUNTED = 20  # rows; fewer may rise by chance


def at_the_edges(count: int) -> list[int]:
    return sorted({*range(count)[:EDGE], *range(count)[-EDGE:]})


def bookkeeping(table: Table, data: list[int]) -> set[int]:
    """Those among the `data` of a table that has a sample in each row."""
    keys = {data[at]: table.keys[data[at]] for at in at_the_edges(len(data))}
    values = {j: table.finite(j) for j in keys}

    def named(header: re.Pattern[str]) -> set[int]:
        return {j for j, key in keys.items() if header.fullmatch(key)}

    found = counters(table, data) | {j for j in keys if is_code(table.header[j], values[j])}
    times = (j for j in named(words.TIME_HEADER) if len(values[j]) >= 8)
    found |= {j for j in times if (np.diff(values[j]) > 0).all()}
    dated = calendar(table.header[j] for j in keys)
    found |= {j for j in keys if table.header[j] in dated}
    if named(words.CYTOMETER_HEADER):
        found |= named(words.GATING_HEADER)
    about_cells = named(words.PLACE_HEADER) | named(words.MAP_HEADER) | named(words.TALLY_HEADER)
    of_cells = any(map(words.CELL_HEADER.fullmatch, table.keys[:EDGE]))
    is_wide = len(data) > 20 and sum(len(key) == 1 for key in keys.values()) <= 3
    if (genes := look_like_genes(table.header)) or (is_wide and (of_cells or about_cells)):
        about_cells |= named(words.SIZE_HEADER)
    if (genes or of_cells or is_wide) and {"x", "y"} <= set(keys.values()):
        about_cells |= named(re.compile("[xyz]"))
    return found | about_cells if len(about_cells) < len(data) / 2 else found


def is_code(title: str, values: NDArray[np.floating]) -> bool:
    """Whether the numbers stand for things, as “Patient” does. “Patients” would count them."""
    key = words.key(title.replace("#", " number"))
    named = words.SERIAL_HEADER.fullmatch(key) or words.DESIGN_HEADER.fullmatch(key)
    if not (named or (names_units(title) and not key.endswith("s") and (values > 1).any())):
        return False
    return is_whole(values) and bool((values > 0).sum() >= len(values) / 4)


def counters(table: Table, data: list[int]) -> set[int]:
    """Whatever their names. Where most columns rise, that is what the data does."""
    edges = [data[at] for at in at_the_edges(len(data))]
    found = {j for j in edges if counts(table.finite(j), is_first=j == 0)}
    rising = sum(bool((np.diff(table.finite(j)) > 0).all()) for j in edges if j not in found)
    return found if len(found) + rising <= len(edges) / 2 else set()


def counts(values: NDArray[np.floating], is_first: bool = False) -> bool:
    """A counter may skip, or start again. A first column need only rise, or be too long to read."""
    if len(values) < FEWEST_COUNTED:
        return False
    steps = np.diff(values)
    if not is_whole(values):
        return is_first and bool(steps[0] > 0 and np.allclose(steps, steps[0], rtol=1e-3, atol=0))
    if is_first and ((steps > 0).all() or values.min() > max(1e14, values.max() / 10)):
        return True
    starts_again = (values[1:][steps < 0] <= 1).all() and values.min() >= 0
    return bool((steps == 1).mean() >= 0.9 and starts_again)


def calendar(titles: Iterable[str]) -> list[str]:
    """The parts of a date that is spread over several columns."""
    parts = [title for title in titles if words.CALENDAR_HEADER.fullmatch(words.key(title))]
    return parts if len(parts) > 1 and {"month", "mnth"} & set(map(words.key, parts)) else []


def map_among(annotations: Mapping[str, list[str]]) -> Embedding | None:
    """A UMAP, a t-SNE or the places on a slide, from two annotations of the samples."""
    if not (pair := _pair(annotations)):
        return None
    points = np.column_stack([pd.to_numeric(annotations[t], errors="coerce") for t in pair])
    if not np.isfinite(points).all() or min(len(np.unique(axis)) for axis in points.T) < 3:
        return None
    spelt = words.spelt(pair[0])
    name = "UMAP" if "umap" in spelt else "t-SNE" if "tsne" in spelt else "spatial map"
    return Embedding(name, points.astype(np.float64))


def _pair(titles: Iterable[str]) -> tuple[str, str] | None:
    """The titles of a map's two axes. Places within one field of view come last."""
    keys = {words.key(title): title for title in titles}
    for header in (words.MAP_HEADER, words.PLACE_HEADER, re.compile("x")):
        for key in sorted(filter(header.fullmatch, keys), key=lambda key: "local" in key):
            second = re.sub(r"1$", "2", re.sub(r"\bx\b", "y", key)).replace("col", "row")
            if second != key and second in keys:
                return keys[key], keys[second]
    return None
