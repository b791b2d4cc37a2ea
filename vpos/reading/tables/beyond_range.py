"""Cells such as “> ULOQ”, which hold no value but say at which end of the assay's range it lies.

What stands in for one is a limit of the assay, and never a figure of the samples, so held-out rows
do not reach it.
"""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from vpos.reading.tables.numbers import is_number, parse_numbers
from vpos.reading.tables.table import Table, as_text
from vpos.reading.tables.vocabulary import spelt

FIRST_CYCLE = 3  # before which nothing rises
LAST_CYCLES = (40, 45, 50, 55)  # at which qPCR runs end
UNDETERMINED = re.compile(r"undet\w*\.?|no ?(c[tq]|amp\w*)|n\. ?def\.|neun", re.I)
_BEYOND = re.compile(r"(?P<side>[<>≤≥]|below |above )[= ]*(?P<limit>.+)", re.I)
_BELOW_LIMIT = re.compile(r"bl?oq|blq|bql|bdl|< ?m?dl|oor ?<", re.I)
_LOWER = ("lloq", "loq", "lowestquantifiablelevel", "lql", "platelql", "lod", "platelod", "llod")


def limits_of(table: Table, columns: Sequence[int]) -> NDArray[np.float64] | None:
    """Columns x rows: the limit that each such cell lies beyond, and NaN for all other cells."""
    is_full = np.asarray(table.present.all(axis=1))
    if not (gaps := [(k, j) for k, j in enumerate(columns) if not is_full[j]]):
        return None
    low = np.fmin.reduce(table.values, axis=1)[columns]
    cycle = last_cycle(np.fmax.reduce(table.values, axis=1)[columns])
    cycle = np.nan if (low < FIRST_CYCLE).any() else cycle
    floor, limits = np.nan if (low < 0).any() else 0, None
    for k, j in gaps:
        rows = np.flatnonzero(table.words[j] if np.isnan(cycle) else ~table.present[j])
        if not len(rows):
            continue
        texts = np.array([as_text(cell) for cell in table.cells[j].take(rows).to_pylist()], object)
        for text in dict.fromkeys(texts):
            if UNDETERMINED.fullmatch(text):
                limit = np.full(table.n_rows, cycle)
            elif match := _BEYOND.fullmatch("< LOQ" if _BELOW_LIMIT.fullmatch(text) else text):
                limit = _limit(table, j, match, floor)
            else:
                continue
            limits = np.full((len(columns), table.n_rows), np.nan) if limits is None else limits
            limits[k, rows[texts == text]] = limit[rows[texts == text]]
    return limits


def last_cycle(values: NDArray[np.floating]) -> float:
    """NaN if these cannot be cycles."""
    highest = np.fmax.reduce(values, initial=0)
    return next((last for last in LAST_CYCLES if 20 < highest <= last), np.nan)


def _limit(table: Table, j: int, match: re.Match[str], floor: float) -> NDArray[np.floating]:
    """For each row: from the cell, or from the column or the footer row that has the limits."""
    text, is_low = match["limit"], match["side"].lower() in ("<", "≤", "below ")
    if is_number(text):
        mark = "," if re.fullmatch(r"\d+,(\d\d?|\d{4,})|0,\d+", text) else table.decimal or "."
        return np.full(table.n_rows, parse_numbers(pa.array([text]), mark)[0][0])
    titles = _LOWER if is_low else ("uloq",)
    if spelt(text) not in titles:
        return np.full(table.n_rows, np.nan)
    footer = {spelt(table.cell(0, i)): i for i in range(table.n_rows)[-30:]}
    for title in (spelt(text), *titles):
        if title in table.by_spelling:
            return np.asarray(table.values[table.by_spelling[title]])
        if title in footer and table.present[j, footer[title]]:
            return np.full(table.n_rows, table.values[j, footer[title]])
    return np.full(table.n_rows, floor if is_low else np.nan)
