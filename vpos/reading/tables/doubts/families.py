"""Families of columns that repeat the same samples under different measures."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np

from vpos.reading.measurements import chosen_measure
from vpos.reading.tables.columns import Columns
from vpos.reading.tables.doubts.doubt import Doubt, quoted
from vpos.reading.tables.layout import Layout
from vpos.reading.tables.table import Table
from vpos.reading.tables.vocabulary import key

MOST_COLUMNS = 5000
MANY_COLUMNS = 500  # beyond which a word must speak of a measure, to spare the search
APART = 20  # times, between the levels of two families that no word shows to be measures
NO_NAME = "values"  # for the family that has only the samples' names

Families = dict[str, dict[str, int]]  # by measure and sample, a column

# The most wanted first.
AMOUNTS = (
    r"(max ?)?lfq",
    r"intensit(y|ies)|abundances?|areas?|quantity|signal|concentration|npx",
    r"counts?|reads",
    r"tpm|[fr]pkm|cpm|i?baq|height|expression",
)
_ABOUT_AMOUNTS = (
    r"scores?|coverage|peptides|psms?|spectra|spectral|ratios?|[pq] ?val(ue)?s?|detection|snr|cv"
    r"|sd|stdev|stderr|rt|mz|fwhm|probability|length"
)
_STRONG = re.compile(rf"\b({'|'.join(AMOUNTS)}|{_ABOUT_AMOUNTS})\b")
# Words such as "Total" and "Norm" also name groups of samples.
_WEAK = re.compile(r"((raw|norm|normali[sz]ed|log ?\d*|scaled|corrected|imputed|unique|total) ?)*")
_BREAK = re.compile(r"[\s_.:,|-]+")


def several_measures(layout: Layout, columns: Columns) -> Doubt | None:
    table, reading = layout.table, columns.reading
    if layout.features_in != "rows" or reading.keep:
        return None
    if not (families := _blocks(layout) or find_families(table, layout.data_columns)):
        return None
    measures = tuple(sorted(families, key=lambda name: _wanted(name, table, families[name])))
    measure = chosen_measure(reading, measures)
    samples = families[measure]
    mended = replace(
        layout,
        data_columns=list(samples.values()),
        column_names=list(samples),
        measure=measure,
        measures=measures,
    )
    seen = (
        f"The columns repeat the same {len(samples):,} samples under different measures: "
        f"{quoted(measures)}. Each column was taken for a sample."
    )
    return Doubt(seen, f"use only “{measure}”", mended)


def _blocks(layout: Layout) -> Families:
    """The same names again, under a row that says at each block's start what it measures."""
    table, data = layout.table, layout.data_columns
    for i in layout.annotation_rows[:4] if len(data) <= MOST_COLUMNS else ():
        blocks: Families = defaultdict(dict)
        title = ""
        for j in data:
            title = table.cell(j, i) or title
            blocks[title][table.header[j]] = j
        named = {name: block for name, block in blocks.items() if _STRONG.search(key(name))}
        if len(named) > 1 and len({frozenset(block) for block in named.values()}) == 1:
            return named
    # Where that row has only a few cells, it was skipped as a title.
    if len(_STRONG.findall(key(" ".join(table.notes)))) < 2:
        return {}
    blocks, seen = defaultdict(dict), Counter[str]()
    times = Counter(table.header[j] for j in data)
    for j in (j for j in data if times[table.header[j]] > 1):
        seen[table.header[j]] += 1
        blocks[f"block {seen[table.header[j]]}"][table.header[j]] = j
    return dict(blocks) if len({frozenset(block) for block in blocks.values()}) == 1 else {}


def find_families(table: Table, data: list[int]) -> Families:
    """Of the ways to split the names, that which accounts for the most columns."""
    if not 4 <= len(data) <= MOST_COLUMNS:
        return {}
    if len(data) > MANY_COLUMNS and not _STRONG.search(" ".join(table.keys)):
        return {}
    ways = [way for leading in (True, False) for way in _ways(table, data, leading)]

    def merit(way: Families) -> tuple[int, int]:
        covered = {j for samples in way.values() for j in samples.values()}
        return len(covered), len(next(iter(way.values())))

    best_first = sorted(ways, key=merit, reverse=True)
    return next((way for way in best_first[:20] if _are_measures(way, table)), {})


def _ways(table: Table, data: list[int], leading: bool) -> Iterator[Families]:
    """For each set of samples, the measures that come with all of them."""
    families: Families = defaultdict(dict)
    for j in data:
        for measure, sample in _splits(table.header[j], leading):
            families[measure][sample] = j
    families = {measure: samples for measure, samples in families.items() if len(samples) > 1}
    sets = sorted(dict.fromkeys(map(tuple, families.values())), key=len, reverse=True)
    families[NO_NAME] = {table.header[j]: j for j in data}
    for samples in sets[:40]:
        wanted = set(samples)
        way = {
            m: {s: own[s] for s in samples} for m, own in families.items() if wanted <= own.keys()
        }
        if len(way) > 1:
            yield way


def _splits(title: str, leading: bool) -> Iterator[tuple[str, str]]:
    for gap in list(_BREAK.finditer(title[:200]))[:20]:
        before, after = title[: gap.start()], title[gap.end() :]
        if before and after:
            yield (before, after) if leading else (after, before)


def _are_measures(families: Families, table: Table) -> bool:
    """WT_1, WT_2, KO_1 and KO_2 split just as well, but by the design of the study."""
    spelt = {name: "" if name == NO_NAME else key(name) for name in list(families)[:30]}
    for one, other in combinations(spelt.values(), 2):
        shared = set(one.split()) & set(other.split())
        differing = " ".join(word for word in f"{one} {other}".split() if word not in shared)
        if _STRONG.search(differing) or (differing and _WEAK.fullmatch(differing)):
            return True
    if all(sample.isdigit() or len(sample) < 2 for sample in next(iter(families.values()))):
        return False
    levels = sorted(sorted(level(table, j) for j in families[name].values()) for name in spelt)
    return bool(levels[-1][0] > APART * levels[0][-1] > 0)


def level(table: Table, j: int) -> float:
    """The size of a column's usual value, zeros aside."""
    sizes = np.abs(table.values[j, :: max(1, table.n_rows // 2000)])
    return float(np.median(sizes[sizes > 0])) if (sizes > 0).any() else 0.0


def _wanted(name: str, table: Table, samples: dict[str, int]) -> tuple[bool, int, float]:
    spelt = key(name)
    named = (i for i, words in enumerate(AMOUNTS) if re.search(rf"\b({words})\b", spelt))
    about = bool(re.search(rf"\b({_ABOUT_AMOUNTS}|intensity count)\b", spelt))
    rank = 1 if name == NO_NAME else next(named, len(AMOUNTS))
    return about, rank, 0 if name[:6] == "block " else -level(table, next(iter(samples.values())))
