"""MetaboAnalyst's two layouts: the classes stand in the second row, or in the second column."""

from dataclasses import replace

from vpos.data.dataset import Reading
from vpos.reading.measurements import Measurements
from vpos.reading.tables import identifiers
from vpos.reading.tables import vocabulary as words
from vpos.reading.tables.columns import Columns
from vpos.reading.tables.doubts import checked_for_tool
from vpos.reading.tables.grid import Grid
from vpos.reading.tables.guess import guess
from vpos.reading.tables.labels import forms_groups
from vpos.reading.tables.layout import Layout
from vpos.reading.tables.numbers import is_number
from vpos.reading.tools.tool import Tool


class MetaboAnalyst(Tool):
    title = "MetaboAnalyst"

    def recognise(self, grid: Grid) -> bool:
        return _samples_in_columns(grid) or _samples_in_rows(grid)

    def read(self, grid: Grid, reading: Reading) -> Measurements:
        in_columns = _samples_in_columns(grid)
        if in_columns and reading.features_in != "columns":
            table = grid.table(grid.header_at(_start(grid)), reading.decimal)
            columns = Columns(table, reading)
            data = [j for j, name in enumerate(table.header) if j and name]
            described = sorted({0, *columns.text_rows.tolist()})
            layout = Layout(table, "rows", self.reason, data, annotation_rows=described)
            layout = replace(layout, renamed=True).overruled(reading)
            found = checked_for_tool(layout, columns, any_column=True)
        else:
            found = guess(grid, replace(reading, features_in=reading.features_in or "columns"))
        if reading.features_in not in (None, "rows" if in_columns else "columns"):
            return found
        label = next(iter(found.samples.annotations), None)
        found = replace(found, reason=self.reason, label=label, kind="intensities")
        return replace(found, feature_noun=found.feature_noun or "metabolite")


TOOL = MetaboAnalyst()


def _start(grid: Grid) -> int:
    """Below any title."""
    return next((i for i, row in enumerate(grid.top[:10]) if all(row[1:4]) and len(row) > 3), 0)


def _samples_in_columns(grid: Grid) -> bool:
    """The corner says “Sample” although the rows are not samples, which misleads a guess."""
    top = grid.top[_start(grid) :]
    if len(top) < 4 or min(map(len, top[:2])) < 4:
        return False
    names, classes, down = top[0], top[1], [row[0] for row in top[2:] if row]
    corner = words.key(names[0])
    says_samples = words.SAMPLE_HEADER.fullmatch(corner) or corner in ("name", "filename")
    titled, worded = words.label_rank(classes[0]) in (0, 1), not any(map(is_number, classes[:50]))
    if not (titled or worded) or not forms_groups(classes[1:]):
        return False
    if identifiers.look_like_genes(down) or identifiers.look_like_samples(down):
        return False
    if identifiers.look_like_genes(names) or identifiers.other_than_genes(names):
        return False  # the second row holds classes of lipids, say
    return bool(says_samples and titled) or identifiers.other_than_genes(down) == "metabolite"


def _samples_in_rows(grid: Grid) -> bool:
    top = grid.top[_start(grid) :]
    if len(top) < 4 or len(names := top[0]) < 7:
        return False
    second = [row[1] for row in top[1:] if len(row) > 2]
    classes = words.label_rank(names[1]) is not None or not any(map(is_number, second))
    fits = classes and words.names_rows(names[0]) and len(set(second)) <= len(second) / 2
    return fits and identifiers.other_than_genes(names[2:]) == "metabolite"
