"""A table with one row for each pair of sample and feature, turned into a matrix."""

from itertools import combinations

import numpy as np

from vpos.errors import DataError
from vpos.reading.measurements import Measurements
from vpos.reading.tables import identifiers
from vpos.reading.tables import vocabulary as words
from vpos.reading.tables.columns import Columns
from vpos.reading.tables.pivot import Side, pivot

MOST_COLUMNS = 12


def pivoted(kinds: Columns) -> Measurements | None:
    """None unless the table is in long form."""
    table, keys, titles = kinds.table, kinds.table.keys, kinds.table.titles
    if not 3 <= len(keys) <= MOST_COLUMNS or table.n_rows < 4:
        return None
    columns = [j for j in range(len(keys)) if not table.empty[j]]
    ids = [j for j in columns if not kinds.numeric[j] or words.names_rows(table.header[j])]
    ids = [j for j in ids if j != 0 or keys[0] or not kinds.numeric[0]]
    may_be_keys, ids = ids, sorted({*ids, *filter(kinds.is_asked_for, columns)})
    measured = [j for j in columns if j not in ids and (j or keys[0] or not any(keys))]
    named = [j for j in measured if words.VALUE_HEADER.fullmatch(keys[j])]
    says_features = [j for j in ids if words.FEATURE_HEADER.fullmatch(keys[j])]
    if not measured or (len(measured) > 1 and not says_features):
        return None

    coded = {j: table.coded(j) for j in ids}
    repeating = [j for j in may_be_keys if 2 <= len(coded[j][1]) <= 0.6 * table.n_rows]

    # The two keys cross each other, where a gene's id and its symbol only repeat each other.
    crossing = [
        pair
        for pair in combinations(repeating, 2)
        if table.n_pairs(*pair) >= 1.5 * max(len(coded[j][1]) for j in pair)
        and (len(measured) == 1 or set(pair) & set(says_features))
    ]
    if not crossing:
        return None
    first, second = max(crossing, key=lambda pair: table.n_pairs(*pair))
    shape = (
        f"The table is in long form, with a row for each “{titles[first]}” and “{titles[second]}”"
    )
    repeats = table.n_rows - table.n_pairs(first, second)
    if repeats and (says_features or named):
        raise DataError(
            f"{shape}, but {repeats:,} of its rows repeat a pair. Average or remove those, "
            "or save the table with one column for each sample."
        )
    if repeats:
        return None
    if len(measured) > 1 and not named:
        raise DataError(
            f"{shape}, but it is not clear which column holds the values. Name that one “value”."
        )

    def feature_score(j: int) -> int:
        names = coded[j][1]
        sample = bool(words.SAMPLE_HEADER.fullmatch(keys[j])) + identifiers.look_like_samples(names)
        return (j in says_features) + identifiers.look_like_genes(names) - sample

    feature, sample = sorted((second, first), key=feature_score, reverse=True)
    value = (named or measured)[0]
    sides = [Side(table, np.arange(table.n_rows), [j]) for j in (sample, feature)]
    X = pivot(sides[0], sides[1], table.values[value])[0]
    samples, features = (side.axis(ids) for side in sides)
    notes = [*table.notes, f"{shape}. It was pivoted, with values from “{titles[value]}”."]
    if absent := int(np.isnan(X).sum()):
        notes.append(f"{absent:,} pairs have no number, and count as missing.")
    genes = words.GENE_HEADER.fullmatch(keys[feature]) is not None
    genes |= identifiers.look_like_genes(features.names or [])
    reason = f"“{titles[feature]}” names them"
    return Measurements(X, samples, features, "rows", reason, notes, genes, decimal=table.decimal)
