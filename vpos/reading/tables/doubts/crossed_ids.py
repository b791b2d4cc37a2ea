"""A table in long form that was not pivoted, for its many columns or its repeated pairs."""

import re
from dataclasses import replace
from functools import partial
from itertools import permutations

import numpy as np

from vpos.data.naming import counted
from vpos.reading.measurements import Measurements, chosen_measure
from vpos.reading.tables import identifiers, labels
from vpos.reading.tables import vocabulary as words
from vpos.reading.tables.columns import Columns
from vpos.reading.tables.doubts.doubt import Doubt
from vpos.reading.tables.nouns import feature_noun
from vpos.reading.tables.pivot import Side, pivot
from vpos.reading.tables.table import Table

MOST_COLUMNS = 150
MOST_REPLICATES = 6  # rows for one pair, on average
_FEATURES = re.compile(
    rf"{words.FEATURE_HEADER.pattern}|(.* )?(assay|detector|compound|molecule|lipid|biomarker"
    r"|uni ?prot|olink|seq|target|protein groups?|accessions?|clade)( (ids?|names?))?"
)
_MAYBE_FEATURES = re.compile(
    r"(.* )?(precursor|marker|antibody|cytokine|ticker|indicator|parameter|pollutant)"
    rf"( (ids?|names?))?|{words.AXIS_HEADER.pattern}"
)
_SAMPLES = re.compile(
    rf"(.* )?({words.SAMPLE_HEADER.pattern}|file ?name|raw file|replicate( name)?|injection)"
)
_PARTS = re.compile(r"\b(ion|frg|fragment|charge|sequence|transition)\b")  # of a molecule
_ADDS_UP = re.compile(r"^(?!.*log).*(area|intensity|counts?)$")
# The most telling first.
_VALUES = (
    re.compile(r"npx|c[tq]|rfu|(.* )?max lfq"),
    re.compile(r"(.* )?(intensity|abundance|quantity|area|concentration|conc|expression|signal)"),
    re.compile(rf"(?!(.* )?[pq] value)({words.VALUE_HEADER.pattern}|result|response|amount)"),
)


def crossed_ids(columns: Columns) -> Doubt | None:
    table = columns.table
    if len(table.header) > MOST_COLUMNS or table.n_rows < 8:
        return None
    numeric = columns.of_numbers
    ids = [j for j in np.flatnonzero(~table.empty).tolist() if j not in numeric or _is_id(table, j)]
    ids = [j for j in ids if 2 <= len(table.coded(j)[1]) <= table.n_rows / 2][:25]
    measured = [j for j in numeric if j not in ids and not columns.is_id(j)]
    valued = any(_value_rank(table, j) < len(_VALUES) for j in measured)
    if not measured or (len(measured) > 10 and not valued):
        return None
    merits = {
        (sample, feature): merit
        for sample, feature in permutations(ids, 2)
        if (merit := _merit(columns, sample, feature, valued, few_measures=len(measured) <= 4))
    }
    if not merits:
        return None
    sample, feature = max(merits, key=merits.__getitem__)
    sides = [Side(table, np.arange(table.n_rows), [j]) for j in (sample, feature)]
    varying = [j for j in measured if not any(side.decides(j) for side in sides)]
    if not varying:
        return None
    varying.sort(key=lambda j: _value_rank(table, j))
    measures = tuple(table.titles[j] for j in varying)
    measure = chosen_measure(columns.reading, measures)
    seen = (
        f"The table seems to be in long form, with a row for each “{table.titles[sample]}” and "
        f"“{table.titles[feature]}”. It was not pivoted."
    )
    mended = partial(_pivoted, table, sample, feature, measure, measures)
    return Doubt(seen, f"pivot it, with values from “{measure}”", mended)


def _merit(
    columns: Columns, sample: int, feature: int, valued: bool, few_measures: bool
) -> tuple[int, bool, int] | None:
    """Patients by visits cross too, so one of the two must name features, or many things."""
    table = columns.table
    if _PARTS.search(table.keys[sample]):
        return None
    n, width = len(table.coded(sample)[1]), len(table.coded(feature)[1])
    says_samples, says_features = _names_samples(table, sample), _names_features(table, feature)
    named = says_features or _MAYBE_FEATURES.fullmatch(table.keys[feature])
    is_plain = named and (width >= 5 or (valued and says_samples))
    is_grid = n * width == table.n_rows and width >= max(20, n) and n >= 4
    is_worded = not (columns.numeric[sample] or columns.numeric[feature])
    is_likely = (is_grid and is_worded) or (valued and says_samples and min(n, width) >= 6)
    if not (is_plain or (is_likely and few_measures)):
        return None
    pairs = table.n_pairs(sample, feature)
    fills_grid = pairs >= max(0.4 * n * width, 1.5 * n, 1.5 * width)
    few_repeats = pairs * MOST_REPLICATES >= table.n_rows
    in_parts = is_plain and valued and few_measures  # as a protein comes in fragments
    if not (fills_grid and (few_repeats or in_parts)):
        return None
    return says_features + says_samples, few_repeats, pairs


def _is_id(table: Table, j: int) -> bool:
    return words.names_rows(table.header[j]) or bool(words.AXIS_HEADER.fullmatch(table.keys[j]))


def _value_rank(table: Table, j: int) -> int:
    return next((i for i, p in enumerate(_VALUES) if p.fullmatch(table.keys[j])), len(_VALUES))


def _names_features(table: Table, j: int) -> bool:
    names = table.coded(j)[1]
    if table.keys[j] == "target" and all(name.isdigit() for name in names):
        return False
    known = _FEATURES.fullmatch(table.keys[j]) or identifiers.look_like_genes(names)
    return bool(known or identifiers.other_than_genes(names))


def _names_samples(table: Table, j: int) -> bool:
    names = table.coded(j)[1]
    return bool(_SAMPLES.fullmatch(table.keys[j])) or identifiers.look_like_samples(names)


def _pivoted(
    table: Table, sample: int, feature: int, measure: str, measures: tuple[str, ...]
) -> Measurements:
    rows = np.flatnonzero(table.rows_where(sample, bool) & table.rows_where(feature, bool))
    samples, features = Side(table, rows, [sample]), Side(table, rows, [feature])
    values = table.values[table.titles.index(measure), rows]
    X, averaged = pivot(samples, features, values)
    worded = np.flatnonzero(table.words.any(axis=1)).tolist()
    notes = [f"Repeated values were averaged for {counted(averaged, 'pair')}."] if averaged else []
    if len(rows) > MOST_REPLICATES * X.size and _ADDS_UP.search(words.key(measure)):
        X[~np.isnan(X)] = 0
        np.add.at(X, (samples.places, features.places), np.nan_to_num(values))
        notes = ["Each pair has many rows, as a protein has fragments. Their values were summed."]
    axes = samples.axis(worded), features.axis(worded)
    found = Measurements(X, *axes, "rows", "", [*table.notes, *notes], decimal=table.decimal)
    found = replace(found, measure=measure).offering(measures=measures, flippable=False)
    noun = feature_noun(found.features.names or [], table.header[feature])
    return replace(found, feature_noun=noun, label=labels.among(found.samples.annotations))
