"""Columns that were taken for what they are not."""

import re

import numpy as np

from vpos.reading.tables import identifiers
from vpos.reading.tables import vocabulary as words
from vpos.reading.tables.columns import Columns
from vpos.reading.tables.doubts.doubt import Doubt, quoted, set_aside
from vpos.reading.tables.doubts.families import MOST_COLUMNS, find_families, level
from vpos.reading.tables.labels import forms_groups
from vpos.reading.tables.layout import Layout
from vpos.reading.tables.table import Table, is_whole, rises_or_falls

_ASSAYED = re.compile(r"\b(lfq|intensity|abundances?|peak area|tpm|fpkm|spectral count|ibaq)\b")
_MASS = re.compile(r"(row |average |precursor )?(m ?z|mass)( ?(med|min|max))?")
_TIME = re.compile(r"(row |average )?(rt|ri|retention (time|index))( ?(med|min|max|s|sec))?")
_OF_MOLECULES = re.compile(
    r"(row |average )?m ?z( ?med)?|(metabolite|compound|molecule|lipid|protein|peptide)s?"
    r"( (names?|ids?|groups?))?|biochemical|accession|adduct( type)?|taxonomy( id)?"
)
_STATISTIC = re.compile(
    r"\b(scores?|coverage|peptides|psms|probability|sequences|kda|mol weight|molecular weight"
    r"|calc mw|ratios?|fold|significance|number of|npeaks|spectral count|p ?value|pval"
    r"|mean|average|avg|median|stdev|anova|pubchem|confidence)\b|(area|intensity) max$"
    r"|^(aas|charge|(neutral |exact |avg |monoisotopic )?mass|calc p ?i|variance|std ?dev)$"
)


def statistics(layout: Layout, columns: Columns) -> Doubt | None:
    """Scores, counts and p-values among the samples: by their names, or by their sizes."""
    table, data = layout.table, layout.data_columns
    if layout.features_in != "rows" or layout.measure or len(data) > MOST_COLUMNS:
        return None
    odd = {*_named(table, data)}
    odd |= {*_out_of_scale(table, [j for j in data if j not in odd])}
    odd = {j for j in odd if table.titles[j] not in columns.reading.keep}
    if not odd or len(data) - len(odd) < 2:
        return None
    titles = quoted([table.titles[j] for j in sorted(odd)], 8)
    seen = f"Scores, counts or statistics seem to stand among the samples: {titles}."
    return set_aside(seen, layout, odd)


def _named(table: Table, data: list[int]) -> list[int]:
    """A word that most columns share is their measure. “B”, “T” and “RT” can be samples."""
    said = {j: match[0] for j in data if (match := _STATISTIC.search(table.keys[j]))}
    each = list(said.values())
    shared = {word for word in set(each) if each.count(word) > max(1, len(data) / 2)}
    found = [j for j, word in said.items() if word not in shared]
    if any(map(words.P_VALUE_HEADER.fullmatch, table.keys)):
        found += [j for j in data if words.RESULT_HEADER.fullmatch(table.keys[j])]
    if any(map(_MASS.fullmatch, table.keys)):
        found += [j for j in data if words.is_any(table.keys[j], _MASS, _TIME)]
    return found


def _out_of_scale(table: Table, data: list[int]) -> list[int]:
    """Columns that stay far below the others' usual value, or that alone hold whole numbers."""
    if len(data) < 3 or table.n_rows < 8:
        return []
    usual, found = float(np.median([level(table, j) for j in data[:: len(data) // 50 + 1]])), []
    first = table.values[data[:: len(data) // 50 + 1], :2000]
    fractions = np.median(((first != np.rint(first)) & ~np.isnan(first)).mean(axis=1)) > 0.6
    for j in data if usual > 5 else ():
        values = table.values[j, table.present[j]]
        if len(values) >= 8 and (largest := np.abs(values).max()) > 0:
            share = values.min() >= 0 and largest <= 1 and len(np.unique(values)) > 2
            count = fractions and len(values) >= 20 and is_whole(values) and largest < 1000
            if share or count or (usual > 5000 and largest < usual / 20):
                found.append(j)
    return found


def wrong_way_round(layout: Layout, columns: Columns) -> str:
    """What shows that the columns are samples, though they were taken for features."""
    table, data = layout.table, layout.data_columns
    headers = [table.header[j] for j in data]
    if len(data) < 3 or identifiers.look_like_genes(headers):
        return ""
    if identifiers.other_than_genes(headers) or identifiers.look_like_samples(columns.row_names):
        return ""
    but = "but the columns were taken for features"
    for i in layout.annotation_rows[:3] if columns.row_names else ():
        name = columns.row_names[i]
        if words.label_rank(name) in (0, 1) and forms_groups([table.cell(j, i) for j in data]):
            return f"The row “{name}” gives each column a class, {but}."
    if len(data) > MOST_COLUMNS:
        return ""
    families = find_families(table, data)
    assayed = any(_ASSAYED.search(words.key(name)) for name in families)
    noun = identifiers.other_than_genes(columns.row_names)
    samples = next(iter(families.values()), {})
    if (assayed and noun) or identifiers.look_like_samples(list(samples)):
        return f"Columns such as {quoted(list(families), 3)} come once for each sample, {but}."
    if _are_spectra(table, data):
        return f"Each column runs smoothly along “{table.titles[0]}”, as a spectrum does, {but}."
    about = [title for j, title in enumerate(table.header) if _names_molecules(table, j)]
    if (noun or about) and _rise_together(table, data):
        clue = f"The rows look like {noun}s" if noun else f"“{about[0]}” describes the rows"
        return f"{clue}, {but}."
    return ""


def _names_molecules(table: Table, j: int) -> bool:
    """Fractions under “Protein” are an amount of it, as beside the spectra of grain."""
    if not _OF_MOLECULES.fullmatch(key := table.keys[j]):
        return False
    return is_whole(table.values[j]) or bool(_MASS.fullmatch(key))


def _are_spectra(table: Table, data: list[int]) -> bool:
    """Under an axis that has no telling name, and that neither counts rows nor tells the time."""
    if len(axis := table.finite(0)) < 50 or not rises_or_falls(axis):
        return False
    is_axis = 100 <= axis.min() < axis.max() < 20_000 and not 1800 < axis.max() < 2040
    if not is_axis or words.TIME_HEADER.fullmatch(table.keys[0]) or not _rise_together(table, data):
        return False
    return bool(np.diff(last := table.finite(data[-1])).var() < 0.1 * last.var())


def _rise_together(table: Table, data: list[int]) -> bool:
    """As the samples of one assay do, since some features are abundant in all of them."""
    last = table.values[data[-6:], :: max(1, table.n_rows // 2000)]
    last = last[:, (last > 0).all(axis=0) & np.isfinite(last).all(axis=0)]
    logs = np.log(last)
    if last.shape[1] < 8 or not np.ptp(logs, axis=1).all():
        return False
    alike = np.median(np.corrcoef(logs)[np.triu_indices(len(logs), 1)]) > 0.6
    return bool(alike and np.median(np.abs(np.diff(np.median(logs, axis=1)))) < 0.7)
