"""The net under a guessed table: signs that it is not one measure on many samples.

A sign never changes a reading by itself. It gives a warning, and the layout that `Reading.fix`
takes instead.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from vpos.data.dataset import Reading
from vpos.reading.measurements import Measurements
from vpos.reading.tables.columns import Columns
from vpos.reading.tables.doubts import columns as across
from vpos.reading.tables.doubts import rows as down
from vpos.reading.tables.doubts.crossed_ids import crossed_ids
from vpos.reading.tables.doubts.doubt import Doubt
from vpos.reading.tables.doubts.families import several_measures
from vpos.reading.tables.doubts.missing_codes import missing_codes
from vpos.reading.tables.doubts.outcomes import outcomes
from vpos.reading.tables.doubts.second_header import second_header
from vpos.reading.tables.layout import Layout

# Each is asked about the layout that the fixes before it would leave.
ROW_SIGNS = (down.footer, down.decoys, down.nested_names, down.sums)
SIGNS = (several_measures, across.statistics, *ROW_SIGNS)
GUESS_SIGNS = (*SIGNS, outcomes, missing_codes)


def checked(
    layout: Layout, columns: Columns, turned: Callable[[], Layout] | None = None
) -> Measurements:
    """`turned` gives the layout with features in rows, where a guess put them in columns."""
    if doubt := second_header(columns) or crossed_ids(columns):
        return _answered([doubt], layout, columns.reading)
    if turned and (seen := across.wrong_way_round(layout, columns)):
        turn = Doubt(seen, "take the rows as the features", other := turned())
        return _answered([turn, *_doubts(GUESS_SIGNS, other, columns)], layout, columns.reading)
    return _answered(_doubts(GUESS_SIGNS, layout, columns), layout, columns.reading)


def checked_for_tool(layout: Layout, columns: Columns, any_column: bool) -> Measurements:
    """People add rows to a tool's table; and columns, which matters if it takes `any_column`."""
    reading = replace(columns.reading, measure=None)
    signs = SIGNS if any_column else (several_measures, *ROW_SIGNS)
    return _answered(_doubts(signs, layout, replace(columns, reading=reading)), layout, reading)


def _answered(doubts: list[Doubt], layout: Layout, reading: Reading) -> Measurements:
    """To choose one of the measures that a warning names is to ask for its fix."""
    if not doubts:
        return layout.measurements()
    if reading.fix or reading.measure:
        mended = doubts[-1].mended
        found = mended.measurements() if isinstance(mended, Layout) else mended()
        return found.noted([f"{doubt.seen} Fixed as asked: {doubt.fix}." for doubt in doubts])
    warnings = tuple(f"Warning: {d.seen[0].lower()}{d.seen[1:]} To fix: {d.fix}." for d in doubts)
    found = layout.measurements()
    return found.offering(doubts=warnings).noted(warnings)


def _doubts(
    signs: Sequence[Callable[[Layout, Columns], Doubt | None]], layout: Layout, columns: Columns
) -> list[Doubt]:
    doubts = []
    for sign in signs:
        if layout.data_columns and (doubt := sign(layout, columns)):
            assert isinstance(doubt.mended, Layout)
            layout = doubt.mended
            doubts.append(doubt)
    return doubts
