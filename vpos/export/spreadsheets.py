"""Tables as CSV and Excel files in which text stays text."""

from io import BytesIO
from typing import Any

import pandas as pd

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
MOST_EXCEL_ROWS = 2**20


def to_csv(table: pd.DataFrame) -> bytes:
    """CSV has no cell types, so text that a spreadsheet would run gets a leading apostrophe."""
    safe = table.copy()
    for place, (_, column) in enumerate(table.items()):
        if not pd.api.types.is_numeric_dtype(column):
            safe.isetitem(place, column.map(_inert))
    text = safe.to_csv(index=False, header=[_inert(name) for name in table.columns])
    # Excel needs the byte-order mark to see UTF-8; other readers are better off without it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def to_excel(sheets: dict[str, pd.DataFrame]) -> bytes:
    """Text cells are typed and formatted as text, so SEPT2 survives being edited too."""
    import xlsxwriter

    file = BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "num_format": "@"})
        text = book.add_format({"num_format": "@"})
        for title, table in sheets.items():
            sheet = book.add_worksheet(title)
            for column, (name, values) in enumerate(table.items()):
                sheet.write_string(0, column, str(name), heading)
                for row, value in enumerate(values, start=1):
                    if isinstance(value, str):
                        sheet.write_string(row, column, value, text)
                    elif isinstance(value, bool):
                        sheet.write_boolean(row, column, value)
                    elif not pd.isna(value):
                        sheet.write_number(row, column, value)
            sheet.freeze_panes(1, 0)
            sheet.autofit()
    return file.getvalue()


def _inert(value: Any) -> Any:
    if not (isinstance(value, str) and value.lstrip(" ").startswith(FORMULA_STARTS)):
        return value
    return f"'{value}" if pd.isna(pd.to_numeric(value, errors="coerce")) else value
