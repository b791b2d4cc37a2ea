"""Tables of fold changes and p-values, which have no samples to pick features from."""

from vpos.data.naming import listed
from vpos.errors import DataError
from vpos.reading.tables import vocabulary as words
from vpos.reading.tables.columns import Columns


def refuse_test_results(columns: Columns) -> None:
    """Unless the samples' own columns stand beside them, or the user insists."""
    table = columns.table
    if columns.reading.keep or len(table.header) > 200:
        return
    keys = {j: table.keys[j] for j in columns.of_numbers if not columns.is_id(j)}
    tests = [j for j, key in keys.items() if words.P_VALUE_HEADER.fullmatch(key)]
    changes = [j for j, key in keys.items() if words.FOLD_CHANGE_HEADER.fullmatch(key)]
    known = (words.RESULT_HEADER, words.ANNOTATION_HEADER, words.FEATURE_HEADER)
    others = [key for key in keys.values() if not words.is_any(key, *known)]
    if tests and changes and len(others) < 2 and others != ["a"]:  # A and B are samples
        titles = listed([f"“{table.titles[j]}”" for j in (changes[0], tests[0])], 2)
        raise DataError(
            f"These are test results, not samples: the table holds {titles}, but no column for "
            "each sample. Use the table of counts or intensities that the test was run on."
        )
