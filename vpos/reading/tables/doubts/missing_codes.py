"""Numbers such as -999 that stand for a missing value."""

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from vpos.data.naming import counted, listed
from vpos.reading.tables.columns import Columns
from vpos.reading.tables.doubts.doubt import Doubt, quoted
from vpos.reading.tables.layout import Layout

MOST_LOOKED_AT = 200  # columns, for each code
_CODE = re.compile(
    r"-[19]|-9\.9+|-?99+(\.9+)?|-666+|-77+|-88+|-?99+[78]|-[1-9]00+|-3276[78]|-999\.25"
    r"|.*e\+3[0-8]"  # near the end of single precision, as netCDF and rasters fill their gaps
)


def missing_codes(layout: Layout, columns: Columns) -> Doubt | None:
    """A code lies far from the other values. A floor of detection has them right beside it."""
    table, data = layout.table, np.array(layout.data_columns)
    ends = np.array([end.reduce(table.values, axis=1)[data] for end in (np.fmin, np.fmax)])
    codes = [end for end in np.unique(ends).tolist() if _CODE.fullmatch(f"{end:.10g}")]
    found = {}
    for code in codes:
        within = data[ends[int(code > 0)] == code]
        some = within[:: len(within) // MOST_LOOKED_AT + 1]
        apart = [j for j in some if _stands_apart(code, table.finite(j))]
        # Where the number is also an ordinary value in many other columns, it is one here too.
        elsewhere = (table.values == code).any(axis=1)[data].sum() - len(within)
        is_usual = elsewhere > max(3, len(within)) or len(apart) < len(some) / 2
        is_floor = code == -9 and (table.values[some] == code).mean() > 0.25  # log10(0 + 1e-9)
        if not (is_usual or is_floor) and (code < -9 or (table.values[apart] == code).sum() > 1):
            found[code] = within if code < -9 or len(some) < len(within) else np.array(apart)
    if not found:
        return None
    values, count = table.values.copy(), 0
    for code, within in found.items():
        kin = [v for v in np.unique(values[within]) if v <= -77 and _CODE.fullmatch(f"{v:.10g}")]
        count += int((coded := np.isin(values[within], [code, *kin])).sum())
        values[within] = np.where(coded, np.nan, values[within])
    spelt = listed([f"{code:.10g}" for code in found], 4)
    titles = quoted([table.titles[j] for j in np.unique(np.concatenate([*found.values()]))], 3)
    seen = f"Far from all other values, {spelt} may be a code for “missing” in {titles}."
    fix = f"read {counted(count, 'such value')} as missing"
    return Doubt(seen, fix, replace(layout, table=replace(table, values=values)))


def _stands_apart(code: float, values: NDArray[np.floating]) -> bool:
    others = np.unique(values[values != code])
    # -999 may have -998 or -888 beside it, for another cause.
    while abs(code) > 9 and len(others) and abs(next_in := others[-int(code > 0)]) > 9:
        if next_in * code < 0 or not _CODE.fullmatch(f"{next_in:.10g}"):
            break
        others = others[others != next_in]
    if len(others) < 2:
        return False
    low, high = others[0], others[-1]
    if code > 0:
        return bool(code - high > high - low and code > 1.5 * high)
    if code == -1:  # also the logarithm of a half, one end of a scale, and a mild frost
        return bool(len(others) >= 10 and low >= 3 and low + 1 > (high - low) / 4)
    return bool(low >= 0 or low - code > high - low or (code < -90 and low > code / 2))
