"""What a table's features are meant to predict, standing among them under no telling name."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from vpos.reading.tables import vocabulary as words
from vpos.reading.tables.bookkeeping import at_the_edges
from vpos.reading.tables.columns import Columns
from vpos.reading.tables.doubts.doubt import Doubt, quoted, set_aside
from vpos.reading.tables.identifiers import look_like_genes
from vpos.reading.tables.layout import Layout
from vpos.reading.tables.table import Table, is_whole

FEWEST_IN_SERIES, MOST_CLASSES = 30, 10
_AMOUNT = re.compile(
    r"y|(.* )?(outcome|response|target|output)( var(iable)?| value)?|(sale )?price|yield|quality"
)
_OF_PATIENTS = re.compile(
    r"(age|survival|follow ?up|os|pfs|dfs|rfs)( .*)?|sex|gender|bmi|stage|grade|dose|(fu)?time"
)


def outcomes(layout: Layout, columns: Columns) -> Doubt | None:
    table, data = layout.table, layout.data_columns
    if layout.features_in != "columns" or len(data) < 3:
        return None
    odd, seen = _beside_a_series(table, data), "The features are all of one kind, except for {}."
    if not odd:
        odd, seen = _at_an_end(table, data), "The column {} looks like an outcome, not a feature."
    if not (odd := [j for j in odd if table.titles[j] not in columns.reading.keep]):
        return None
    titles = [table.titles[j] for j in odd]
    seen = seen.format(quoted(titles))
    if len(odd) == 1 and _levels(table, odd[0]) and not _has_labels(table):
        return Doubt(seen, "take it as the labels", replace(layout.without(odd), label=titles[0]))
    return set_aside(seen, layout, odd)


def _beside_a_series(table: Table, data: list[int]) -> list[int]:
    """“Brix” beside wl1 to wl600, or “age” beside genes."""
    if len(data) < FEWEST_IN_SERIES:
        return []
    if look_like_genes(table.header):
        edges = (data[at] for at in at_the_edges(len(data)))
        return [j for j in edges if _OF_PATIENTS.fullmatch(table.keys[j])]
    stems = {j: _stem(table.header[j]) for j in data}
    sizes = Counter(stems.values())
    series = [j for j in data if sizes[stems[j]] >= 10]
    odd = [j for j in data if sizes[stems[j]] < 10]
    if len(series) < max(FEWEST_IN_SERIES, 4 * len(odd)) or len(odd) > 30:
        return []
    # A name alone says little: their values must set them apart too.
    rows = slice(None, None, table.n_rows // 500 + 1)
    usual = np.nan_to_num(table.values[series, rows], posinf=0, neginf=0)
    with np.errstate(all="ignore"):
        is_smooth = np.diff(usual, axis=0).var(axis=1).mean() < 0.2 * usual.var(axis=1).mean()
        means, is_counted = usual.mean(axis=1), is_whole(usual)
        low, high = means.min() - np.ptp(means) / 2, means.max() + np.ptp(means) / 2
    own = {j: table.finite(j) for j in odd if len(table.finite(j))}
    return [
        j
        for j, values in own.items()
        if not series[0] < j < series[-1]
        if is_smooth or is_whole(values) != is_counted or not low <= values.mean() <= high
    ]


def _at_an_end(table: Table, data: list[int]) -> list[int]:
    """Outcomes come last, or now and then first. Most are classes, where few features are."""
    if _has_labels(table) or table.n_rows < 12:
        return []
    last = int(np.flatnonzero(~table.empty)[-1])
    others = data[1:-1][:: len(data) // 200 + 1]
    levels = np.array([_levels(table, j) for j in others])
    for j, beside in ((last, data[-2]), (data[0], data[1])):
        if j not in data or table.keys[j] in ("sex", "gender", "male", "female"):
            continue
        if _AMOUNT.fullmatch(table.keys[j]) and "x" not in table.keys and j == last:
            return [j]
        stem = _stem(table.header[j])
        if not (own := _levels(table, j)) or (stem != "" and stem == _stem(table.header[beside])):
            continue
        if j == last and own == 2:
            is_rare_gene = (levels > 0).any() and _are_counts(table.values[others])
            if (levels == 2).mean() < 0.75 and not (is_rare_gene or _is_dummy(table, beside, j)):
                return [j]
        elif len(others) >= 3 and (levels > 0).mean() <= (0.1 if j == last else 0):
            is_sorted = np.count_nonzero(np.diff(table.finite(j))) < 2 * own
            if own == 2 or is_sorted or not table.header[j]:
                return [j]
    return []


def _has_labels(table: Table) -> bool:
    edges = (table.header[j] for j in at_the_edges(len(table.header)))
    return any(words.label_rank(title) in (0, 1, 2) for title in edges)


def _levels(table: Table, j: int) -> int:
    """How many, if the column could be classes; else 0."""
    values = table.finite(j)
    count = len(np.unique(values))
    return count if is_whole(values) and 2 <= count <= min(MOST_CLASSES, len(values) / 4) else 0


def _are_counts(values: NDArray[np.floating]) -> bool:
    return is_whole(values) and bool((values == 0).any(axis=1).mean() >= 0.5)


def _is_dummy(table: Table, one: int, other: int) -> bool:
    """As city_Oslo and city_Rome are, which are never both 1."""
    is_kin = table.keys[one].split()[:1] == table.keys[other].split()[:1]
    return is_kin and bool(np.isin(table.values[one] + table.values[other], (0, 1)).all())


def _stem(title: str) -> str:
    return re.sub(r"\d+([.,]\d+)?", "0", title)
