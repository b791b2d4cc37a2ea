"""Which cells are data, where no tool says so."""

import re
from dataclasses import dataclass, replace
from functools import partial

from vpos.data.dataset import Reading
from vpos.errors import DataError
from vpos.reading.measurements import ASKED, Measurements, Orientation
from vpos.reading.tables import vocabulary as words
from vpos.reading.tables.bookkeeping import bookkeeping, counters, is_code
from vpos.reading.tables.columns import Columns
from vpos.reading.tables.dates import are_dates
from vpos.reading.tables.doubts import checked
from vpos.reading.tables.doubts.crossed_ids import crossed_ids
from vpos.reading.tables.grid import Declared, Grid
from vpos.reading.tables.header import table_of
from vpos.reading.tables.layout import Layout
from vpos.reading.tables.long_form import pivoted
from vpos.reading.tables.orientation import orient, unless_asked
from vpos.reading.tables.results import refuse_test_results
from vpos.reading.tables.table import MOST_NAMED_CLASSES, is_whole


@dataclass(frozen=True)
class Hints:
    """What a tool with a gene in each row settles beforehand."""

    tool: str = ""
    summary_rows: str = ""  # a pattern
    value: str = ""  # the only column of data


def guess(grid: Grid, reading: Reading, hints: Hints = Hints()) -> Measurements:
    columns = Columns(table_of(grid, reading.decimal), reading)
    if grid.declared:
        return _as_declared(columns, grid.declared)
    refuse_test_results(columns)
    try:
        if found := pivoted(columns):
            return found
    except DataError:  # its pairs repeat, or it has several values
        if not ((reading.fix or reading.measure) and crossed_ids(columns)):
            raise
    layout = _layout(columns, hints)
    turned = partial(_layout, Columns(columns.table, replace(reading, features_in="rows")), hints)
    guessed = layout.features_in == "columns" and layout.reason != ASKED
    return checked(layout, columns, turned if guessed else None)


def _as_declared(columns: Columns, declared: Declared) -> Measurements:
    table, name = columns.table, columns.name_column
    others = {*declared.other_columns, name}
    data = [j for j, title in enumerate(table.header) if title and j not in others]
    reason = f"that is the layout of {declared.title}"
    found = Layout(table, "columns", reason, data, name).overruled(columns.reading).measurements()
    label = declared.label if declared.label in found.samples.annotations else None
    return replace(found, label=label)


def _layout(columns: Columns, hints: Hints) -> Layout:
    table, reading, name = columns.table, columns.reading, columns.name_column
    if hints.tool:
        side, reason = unless_asked(("rows", f"this is the layout of {hints.tool}"), reading)
    else:
        side, reason = unless_asked(orient(columns), reading)
    data = [j for j in range(len(table.header)) if _is_data(columns, j, side, hints)]
    if side == "rows":  # a Boolean column among numbers is a flag, such as highly_variable
        data = [j for j in data if table.cells[j].type != "bool"] or data
    aside = counters(table, data) if side == "rows" else bookkeeping(table, data)
    data = [j for j in data if j not in aside] or data
    named = name is not None and words.GENE_HEADER.fullmatch(table.keys[name])
    genes = side == "rows" and bool(hints.tool or named)
    layout = Layout(table, side, reason, data, name, genes).overruled(reading)
    described = set(columns.text_rows.tolist())
    if side == "rows":
        described.update(_label_rows(columns, layout.data_columns))
    summaries = {"summary row": summary_rows(columns, hints.summary_rows)}
    return replace(layout, annotation_rows=sorted(described), left_out=summaries)


def _is_data(columns: Columns, j: int, features_in: Orientation, hints: Hints) -> bool:
    table, key = columns.table, columns.table.keys[j]
    if j == columns.name_column or not (columns.numeric[j] or (table.empty[j] and key)):
        return False
    if are_dates(table.header[j], table.values[j]):
        return False
    if hints.value:
        return key == hints.value
    if features_in == "rows":
        described = (words.ANNOTATION_HEADER, words.SUMMARY_NAME, words.FEATURE_HEADER)
        is_id = columns.is_id(j) and not words.SAMPLE_HEADER.fullmatch(key)
        return not is_id and not words.is_any(key, *described)
    rank = words.label_rank(table.header[j])
    is_label = rank == 0 or (rank is not None and table.is_classes(j, MOST_NAMED_CLASSES))
    return not (columns.is_id(j) or is_label)


def _label_rows(columns: Columns, data: list[int]) -> list[int]:
    """Classes, patients and dates that are written as numbers, among the first or last rows."""
    names, found = columns.row_names, []
    for i in {*range(len(names))[:8], *range(len(names))[-8:]}:
        values = columns.table.values[data, i]
        named = names[i] in columns.reading.named or words.label_rank(names[i]) is not None
        classes = is_whole(values) and len(set(values)) <= max(2, len(values) / 2)
        is_unit = is_code(names[i], values) and len(set(values)) < len(values) > 3
        is_label = named and classes and names[i].lower() != "y"
        if is_label or is_unit or are_dates(names[i], values):
            found.append(i)
    return found


def summary_rows(columns: Columns, pattern: str = "") -> list[int]:
    table, names = columns.table, columns.row_names
    rows = {i for i, name in enumerate(names) if re.fullmatch(pattern, name)} if pattern else set()
    for i in range(table.n_rows)[-4:]:
        name = (names and names[i]) or table.cell(0, i)
        may_be_a_gene = name.isupper() and len(name) < 5
        if not may_be_a_gene and words.SUMMARY_NAME.fullmatch(words.key(name)):
            rows.add(i)
    return sorted(rows)
