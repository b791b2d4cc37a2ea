"""Annotation of the samples from a second file: a table matched by name, or a .cls file."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from os.path import commonprefix

from vpos.data.dataset import Reading
from vpos.data.naming import counted, listed, unique
from vpos.errors import DataError
from vpos.reading.formats import delimited, excel, parquet, r
from vpos.reading.measurements import Axis, Measurements
from vpos.reading.sources.archives import unpack
from vpos.reading.sources.file import File, reading_as
from vpos.reading.sources.file_set import FileSet, is_cls
from vpos.reading.tables.grid import Grid
from vpos.reading.tables.labels import choose_label
from vpos.reading.tables.run_names import AS_IN_FILE
from vpos.reading.tools.cls import read_cls

MOST_SHEETS = 10  # other files that are tried as sample sheets


def with_sample_sheets(
    found: Measurements, given: FileSet, used: list[File], sample_sheet: File | None
) -> Measurements:
    """Files that came with the table may describe its samples. If not, they are on offer."""
    unused = len(given.tables) > 1 + len(given.others)  # other samples' Matrix Market files
    for file in [file for file in given.others if file not in used][:MOST_SHEETS]:
        try:
            found = _annotate(found, file)
        except DataError as problem:
            unused = True
            found = replace(found, notes=[*found.notes, f"Not used: {file.name}. {problem}"])
    several = len(given.tables) > 1 and not found.choices.sheets and len(used) < 4
    if several and (unused or given.chosen):
        choices = replace(found.choices, sheets=tuple(file.name for file in given.tables))
        found = replace(found, sheet=given.main.name, choices=choices)
        found = found.noted([f"Read {given.main.name}."])
    return with_sample_sheet(found, sample_sheet) if sample_sheet else found


def with_sample_sheet(found: Measurements, file: File) -> Measurements:
    if not (inside := unpack([file])):
        raise DataError(f"{file.name} is empty. Give the sample sheet itself.")
    return _annotate(found, inside[0])


def with_own_sheets(found: Measurements, grids: Sequence[Grid]) -> Measurements:
    """The first of a file's other tables that describes most samples, if nothing else does."""
    for grid in () if found.samples.annotations else grids:
        with suppress(DataError):
            added, notes = _sheet(grid, found.samples)
            if any(sum(map(bool, cells)) > len(cells) / 2 for cells in added.values()):
                return _with_annotations(found, added, notes)
    return found


def _annotate(found: Measurements, file: File) -> Measurements:
    with reading_as(file, "a sample sheet"):
        if is_cls(file):
            return _with_annotations(found, *read_cls(file, found.X.shape[0]))
        grid = _grid(file)
        added, notes = _sheet(grid, found.samples)
    return _with_annotations(found, added, [*notes, *(f"{file.name}: {n}" for n in grid.notes)])


def _with_annotations(
    found: Measurements, added: dict[str, list[str]], notes: list[str]
) -> Measurements:
    samples = Axis(found.samples.names, found.samples.annotations | added)
    label = choose_label(added, None, None) or next(iter(added))
    return replace(found, samples=samples, label=label, notes=found.notes + notes)


def _sheet(grid: Grid, samples: Axis) -> tuple[dict[str, list[str]], list[str]]:
    names = samples.names
    if not names or not any(names):
        raise DataError(f"The samples have no names, so {grid.name} cannot be matched to them.")
    table = grid.table(grid.first_header(), None)
    header, columns = table.header, [table.column(j) for j in range(len(table.header))]
    spellings = [names, *filter(None, [samples.annotations.get(AS_IN_FILE)])]
    if any(set(header) & set(each) for each in spellings):  # it has no header
        columns = [[first, *rest] for first, rest in zip(header, columns, strict=True)]
        header = [""] * len(header)
    titles = unique([title or f"column {j + 1}" for j, title in enumerate(header)])[0]

    matches = [max((_match(each, column) for each in spellings), key=len) for column in columns]
    best = max(range(len(columns)), key=lambda j: len(matches[j]))
    rows, keys = matches[best], columns[best]
    if not rows or len(columns) < 2:
        raise DataError(
            f"{grid.name} needs a column of sample names, such as {listed(names, 2, 2)}, and a "
            "column of labels. Check that its names are spelt as in the table."
        )
    added = {
        titles[j]: [column[rows[i]] if i in rows else "" for i in range(len(names))]
        for j, column in enumerate(columns)
        if j != best
    }
    notes = [f"{grid.name} describes {len(rows):,} of the {counted(len(names), 'sample')}."]
    if loose := [i for i in rows if names[i] != keys[rows[i]]]:
        example = f"{names[loose[0]]} with {keys[rows[loose[0]]]}"
        notes.append(
            f"{len(loose):,} of its names differ slightly, and were matched like {example}."
        )
    if absent := [name for i, name in enumerate(names) if i not in rows]:
        notes.append(f"Not in the sample sheet exactly once, so unlabelled: {listed(absent, 8)}.")
    used = set(rows.values())
    if spare := [key for row, key in enumerate(keys) if key and row not in used]:
        notes.append(f"In the sample sheet, but matched to no sample: {listed(spare, 8)}.")
    return added, notes


def _grid(file: File) -> Grid:
    if excel.recognise(file):
        return excel.first_sheet(file)
    if r.recognise(file):
        return r.first_frame(file)
    return (parquet if parquet.recognise(file) else delimited).read(file, Reading())


def _match(names: Sequence[str], keys: Sequence[str]) -> dict[int, int]:
    """For each sample, its row: by the strictest spelling that matches the most."""
    spellings: list[tuple[Callable[[Sequence[str]], list[str]], ...]] = [
        (list, list),
        (_loose, _loose),
        (_loose, _without_affixes),
        (_without_affixes, _loose),
    ]
    found = []
    for ours, theirs in spellings:
        spelt, wanted = theirs(keys), ours(names)
        counts = Counter(spelt)
        row = {key: i for i, key in enumerate(spelt) if key and counts[key] == 1}
        distinct = Counter(dict(zip(names, wanted, strict=True)).values())
        found.append({i: row[w] for i, w in enumerate(wanted) if w in row and distinct[w] == 1})
    return max(found, key=len)


def _loose(names: Sequence[str]) -> list[str]:
    """Without folders, case, the kind of punctuation, or the X that R puts before a digit."""
    bare = (re.sub(r"^.*[/\\]|^X(?=\d)", "", name) for name in names)
    return [re.sub(r"[\W_]+", "_", name.casefold()).strip("_") for name in bare]


def _without_affixes(names: Sequence[str]) -> list[str]:
    """Without an ending that all share, such as ".bam". Digits stay, as they tell samples apart."""
    loose = _loose(names)
    shared = commonprefix([name[::-1] for name in loose if name])[::-1].lstrip("0123456789")
    return [name.removesuffix(shared) for name in loose] if len(loose) > 1 else loose
