"""Rows that are no measurements: statistics, decoys, and sums of other rows."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from vpos.data.naming import counted
from vpos.reading.tables.columns import Columns
from vpos.reading.tables.doubts.doubt import Doubt, quoted, set_aside
from vpos.reading.tables.layout import Layout
from vpos.reading.tables.vocabulary import key

MOST_ROWS, MOST_COLUMNS, FOOTER = 100_000, 12, 10  # that are looked at
_STATISTIC = re.compile(
    r"(plate |max )?(lod|lloq|uloq|loq)|limit of .*|missing( data)?( freq\w*| values)?"
    r"|mean|average|median|minimum|maximum|variance|st(an)?d(ard)? ?(dev|deviation|error)"
    r"|(grand |sub ?)?totals?( counts?| reads| intensity)?|library size"
)
_ALSO_A_GENE = re.compile(r"min|max|sd|se|sem|cv|std|var|n|count|sum|avg|rsd|iqr|range")
_DECOY = re.compile(r"REV__|CON__|(rev|contam|decoy|DECOY)_(sp\||tr\||[A-Z])")


def footer(layout: Layout, columns: Columns) -> Doubt | None:
    names, last = layout.row_names, layout.data_rows[2:][-FOOTER:]
    named = [i for i in last if _STATISTIC.fullmatch(key(names[i]))]
    short = [i for i in last if _ALSO_A_GENE.fullmatch(key(names[i]))]
    found = {*named, *short} if named or len(short) > 1 else set()
    if layout.left_out.get("summary row"):
        found |= {*short}
    values = _values(layout)
    found |= {i for n, i in enumerate(last[::-1]) if _is_mean(values, len(values) - 1 - n)}
    trailing = [i for n, i in enumerate(last) if found >= set(last[n:])]
    return _without(layout, trailing, "footer row", "The last rows seem to be statistics")


def decoys(layout: Layout, columns: Columns) -> Doubt | None:
    rows = layout.data_rows if layout.features_in == "rows" else []
    found = [i for i in rows if _DECOY.match(layout.row_names[i])]
    return _without(layout, found, "marked row", "Some rows are named as decoys or contaminants")


def nested_names(layout: Layout, columns: Columns) -> Doubt | None:
    """A lineage such as Bacteria|Firmicutes counts again what Bacteria has counted."""
    seen = "hold the sums of others, whose names go on from theirs"
    if layout.features_in == "rows":
        rows = layout.data_rows
        found = [rows[i] for i in _parents([layout.row_names[i] for i in rows])]
        return _without(layout, found, "summed row", f"Some rows {seen}")
    data, header = layout.data_columns, layout.table.header
    if not (parents := {data[j] for j in _parents([header[j] for j in data])}):
        return None
    titles = quoted([header[j] for j in sorted(parents)], 3)
    return set_aside(f"Some columns {seen}: {titles}.", layout, parents)


def sums(layout: Layout, columns: Columns) -> Doubt | None:
    """Totals and subtotals by their values: the sum of the rows just above, or just below."""
    values, rows = np.nan_to_num(_values(layout), posinf=0, neginf=0), layout.data_rows
    if not (4 <= len(values) <= MOST_ROWS and values.shape[1] >= 3) or values.min() < 0:
        return None
    spans = _sums_of_those_above(values)
    spans |= {len(rows) - 1 - i: n for i, n in _sums_of_those_above(values[::-1]).items()}
    # Among thousands of genes, an odd one is the sum of its neighbours, such as its isoforms.
    found = [i for i, n in spans.items() if n >= len(rows) / 2 or len(spans) > len(rows) / 30]
    seen = "Some rows are sums of other rows"
    return _without(layout, sorted(rows[i] for i in found), "summed row", seen)


def _without(layout: Layout, rows: Sequence[int], noun: str, seen: str) -> Doubt | None:
    if not rows or len(layout.data_rows) - len(rows) < 2:
        return None
    names = quoted([layout.row_names[i] or f"row {i + 1}" for i in rows], 4)
    fix = f"leave out {counted(len(rows), 'row')}"
    return Doubt(f"{seen}: {names}.", fix, layout.leaving_out(noun, rows))


def _values(layout: Layout) -> NDArray[np.float64]:
    """Rows x some of the columns."""
    some = layout.data_columns[:: max(1, len(layout.data_columns) // MOST_COLUMNS)]
    return np.asarray(layout.table.values[some[:MOST_COLUMNS]].T[layout.data_rows], np.float64)


def _is_mean(values: NDArray[np.float64], i: int) -> bool:
    """Of all the rows above, to within rounding, and far closer than chance would bring it."""
    if i < 4 or values.shape[1] < 3 or not np.isfinite(values[: i + 1]).all():
        return False
    with np.errstate(all="ignore"):
        return bool((np.abs(values[i] - values[:i].mean(0)) < 2e-3 * values[:i].std(0)).all())


def _parents(names: Sequence[str]) -> list[int]:
    above = {name[: max(name.rfind("|"), name.rfind(";"), 0)].strip() for name in names}
    found = [i for i, name in enumerate(names) if name and name in above]
    return found if len(found) >= max(3, len(names) / 10) else []


def _sums_of_those_above(values: NDArray[np.float64]) -> dict[int, int]:
    """For each such row, how many it sums. Small whole numbers add up by chance, and are passed."""
    with np.errstate(all="ignore"):
        running = np.vstack([np.zeros(values.shape[1]), values.cumsum(axis=0)])
        size, ends = values.sum(axis=1), running.sum(axis=1)
        starts = np.searchsorted(ends, ends[:-1] - size * (1 + 1e-4)).clip(max=len(values))
        above = running[:-1] - running[starts]
        close = (np.abs(above - values) <= 1e-4 * values).all(axis=1)
        digits = np.where(values % 1 == 0, np.log10(1 + values), 3.0).sum(axis=1)
    found = {}
    for i in np.flatnonzero(close & (digits >= 6) & (starts < np.arange(len(values)) - 1))[:5000]:
        if size[starts[i] : i].max() < 0.99 * size[i]:  # and not a mere copy of one
            found[int(i)] = int(i - starts[i])
    return found
