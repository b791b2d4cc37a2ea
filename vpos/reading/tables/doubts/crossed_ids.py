"""A table in long form that was not pivoted, for its many columns or its repeated pairs."""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from vpos.data.dataset import Choices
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
    """Patients by visits cross too, so one of the two must name features, or many things."""
    table = columns.table
    if len(table.header) > MOST_COLUMNS or table.n_rows < 8:
        return None
    numeric = np.flatnonzero(columns.numeric).tolist()
    ids = [j for j in np.flatnonzero(~table.empty).tolist() if j not in numeric or _is_id(table, j)]
    ids = [j for j in ids if 2 <= len(table.coded(j)[1]) <= table.n_rows / 2][:25]
    measured = [j for j in numeric if j not in ids and not columns.is_id(j)]
    valued = any(_value_rank(table, j) < len(_VALUES) for j in measured)
    if not measured or (len(measured) > 10 and not valued):
        return None
    best: tuple[tuple[int, bool, int], int, int] | None = None
    for feature in ids:
        for sample in (j for j in ids if j != feature and not _PARTS.search(table.keys[j])):
            said = _names_features(table, feature), _names_samples(table, sample)
            fewest = min(len(table.coded(j)[1]) for j in (sample, feature))
            kinds = len(table.coded(feature)[1])
            named = said[0] or _MAYBE_FEATURES.fullmatch(table.keys[feature])
            plain = named and (kinds >= 5 or (valued and said[1]))
            size = kinds * len(table.coded(sample)[1])
            grid = size == table.n_rows and kinds >= max(20, size / kinds) and fewest >= 4
            worded = not (columns.numeric[sample] or columns.numeric[feature])
            likely = (grid and worded) or (valued and fewest >= 6 and said[1])
            if not (plain or (likely and len(measured) <= 4)):
                continue
            pairs = _pairs(table, sample, feature)
            in_parts = plain and valued and len(measured) <= 4  # as a protein comes in fragments
            if pairs and (pairs * MOST_REPLICATES >= table.n_rows or in_parts):
                merit = (sum(said), pairs * MOST_REPLICATES >= table.n_rows, pairs)
                best = max(best, (merit, -sample, -feature)) if best else (merit, -sample, -feature)
    if best is None:
        return None
    sample, feature = -best[1], -best[2]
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


def _pairs(table: Table, sample: int, feature: int) -> int:
    """How many there are, if they fill most of a grid; else 0."""
    (down, samples), (across, features) = table.coded(sample), table.coded(feature)
    pairs = len(np.unique(down * len(features) + across))
    filled = pairs >= max(0.4 * len(samples) * len(features), 1.5 * len(samples))
    return pairs if filled and pairs >= 1.5 * len(features) else 0


def _pivoted(
    table: Table, sample: int, feature: int, measure: str, measures: tuple[str, ...]
) -> Measurements:
    named = [
        np.array(list(map(bool, table.coded(j)[1])))[table.coded(j)[0]] for j in (sample, feature)
    ]
    rows = np.flatnonzero(named[0] & named[1])
    samples, features = Side(table, rows, [sample]), Side(table, rows, [feature])
    values = table.values[table.titles.index(measure), rows]
    X, averaged = pivot(samples, features, values)
    worded = np.flatnonzero(table.words.any(axis=1)).tolist()
    notes = [f"Repeated values were averaged for {counted(averaged, 'pair')}."] if averaged else []
    if len(rows) > MOST_REPLICATES * X.size and _ADDS_UP.search(words.key(measure)):
        X[~np.isnan(X)] = 0
        np.add.at(X, (samples.places, features.places), np.nan_to_num(values))
        notes = ["Each pair has many rows, as a protein has fragments. Their values were summed."]
    found = Measurements(
        X,
        samples.axis(worded),
        features.axis(worded),
        "rows",
        "",
        [*table.notes, *notes],
        decimal=table.decimal,
        choices=Choices(measures=measures, flippable=False),
        measure=measure,
    )
    noun = feature_noun(found.features.names or [], table.header[feature])
    return replace(found, feature_noun=noun, label=labels.among(found.samples.annotations))
