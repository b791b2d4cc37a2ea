"""Annotation of the samples from a second file: a table matched by name, or a .cls file."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from vpos.data.naming import counted, listed
from vpos.errors import DataError
from vpos.reading import sheet_cells
from vpos.reading.measurements import Axis, Measurements
from vpos.reading.sheet_cells import loose
from vpos.reading.sources.archives import unpack
from vpos.reading.sources.file import File, naming, reading_as
from vpos.reading.sources.file_set import FileSet, is_cls
from vpos.reading.tables.grid import Grid
from vpos.reading.tables.labels import among, choose_label
from vpos.reading.tables.run_names import AS_IN_FILE, common_suffix
from vpos.reading.tables.table import titled
from vpos.reading.tools import imaging
from vpos.reading.tools.cls import read_cls

MOST_SHEETS = 10  # other files that are tried as sample sheets


def with_sample_sheets(
    found: Measurements, given: FileSet, used: list[File], sample_sheet: File | None
) -> Measurements:
    """Files that came with the table may describe its samples. If not, they are on offer."""
    unused = [file for file in given.tables if file not in used]
    others = [file for file in (given.main, *given.others) if file not in used]
    endings = Counter(file.name[-8:] for file in others)  # a sheet is named unlike the rest
    for file in sorted(others, key=lambda file: endings[file.name[-8:]])[:MOST_SHEETS]:
        try:
            found = _annotate(found, file)
            unused = [other for other in unused if other is not file]
        except DataError as problem:
            found = found.noted_last([f"Not used: {file.name}. {problem}"])
    one_of_several = len(used) == 1 < len(given.tables) and not found.choices.sheets
    if one_of_several and (unused or given.chosen):
        found = found.offering(sheets=tuple(file.name for file in given.tables))
        found = replace(found, sheet=given.main.name).noted([f"Read {given.main.name}."])
    merged = tuple(name + mark for name in (found.samples.names or [])[:2000] for mark in "._/")
    unused = [file for file in unused if not file.name.startswith(merged)]  # samples' own files
    if not given.chosen and _size(unused) > _size(used):
        names = listed([file.name for file in unused], 3)
        warning = (
            f"Warning: most of what was given is left out: {names}. If that is data too, join it "
            "all into one table, or choose another file."
        )
        found = found.noted([warning])
    return with_sample_sheet(found, sample_sheet) if sample_sheet else found


def _size(files: Sequence[File]) -> int:
    return sum(file.total_size for file in files)


def with_sample_sheet(found: Measurements, file: File) -> Measurements:
    if not (inside := unpack([file])):
        raise DataError(f"{file.name} is empty. Give the sample sheet itself.")
    return _annotate(found, inside[0])


def is_sheet(found: Measurements, file: File) -> bool:
    with suppress(DataError):
        return bool(_annotate(found, file))
    return False


def with_own_sheets(found: Measurements, grids: Sequence[Grid]) -> Measurements:
    """The first of a file's other tables that describes most samples, if nothing else does."""
    for grid in () if found.samples.annotations else grids:
        with suppress(DataError):
            added, notes = _sheet(grid, found.samples)
            if any(sum(map(bool, cells)) > len(cells) / 2 for cells in added.values()):
                return _with_annotations(found, added, notes)
    return found


def _annotate(found: Measurements, file: File) -> Measurements:
    """From the first of its sheets that names the samples."""
    with naming(file), reading_as(file, "a sample sheet"):
        if is_cls(file):
            return _with_annotations(found, *read_cls(file, found.X.shape[0]))
        problems = []
        for grid in sheet_cells.grids(file):
            try:
                added, notes = _sheet(grid, found.samples)
            except DataError as problem:
                problems.append(problem)
            else:
                notes += [f"{file.name}: {note}" for note in grid.notes]
                return _with_annotations(found, added, notes)
        raise problems[0]


def _with_annotations(
    found: Measurements, added: dict[str, list[str]], notes: list[str]
) -> Measurements:
    samples = Axis(found.samples.names, found.samples.annotations | added)
    if imaging.centres(list(added)):  # most of the rest is about the instrument
        label = among(added) or found.label or ""
    else:
        label = choose_label(added, None, None) or next(iter(added))
    return replace(found, samples=samples, label=label).noted_last(notes)


def _sheet(grid: Grid, samples: Axis) -> tuple[dict[str, list[str]], list[str]]:
    names = samples.names
    if not names or not any(names):
        raise DataError(f"The samples have no names, so {grid.name} cannot be matched to them.")
    spellings = [names, *filter(None, [samples.annotations.get(AS_IN_FILE)])]
    header, columns = sheet_cells.columns(grid, set(chain(*spellings)) - {""})
    titles = titled(header)

    best, rows = _best_column(spellings, columns)
    keys = columns[best]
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
    if unlike := [i for i in rows if names[i] != keys[rows[i]]]:
        example = f"{names[unlike[0]]} with {keys[rows[unlike[0]]]}"
        notes.append(
            f"{len(unlike):,} of its names differ slightly, and were matched like {example}."
        )
    if absent := [name for i, name in enumerate(names) if i not in rows]:
        notes.append(f"Not in the sample sheet exactly once, so unlabelled: {listed(absent, 8)}.")
    used = set(rows.values())
    if spare := [key for row, key in enumerate(keys) if key and row not in used]:
        notes.append(f"In the sample sheet, but matched to no sample: {listed(spare, 8)}.")
    return added, notes


def _best_column(
    spellings: list[list[str]], columns: list[list[str]]
) -> tuple[int, dict[int, int]]:
    """The one that names the most samples, and each sample's row."""
    matches = []
    for j, column in enumerate(columns):
        matches.append(max((_match(each, column) for each in spellings), key=len))
        if len(matches[j]) == min(len(column), len(spellings[0])):
            break
    best = max(range(len(matches)), key=lambda j: len(matches[j]))
    return best, matches[best]


def _match(names: Sequence[str], keys: Sequence[str]) -> dict[int, int]:
    """For each sample, its row: by the strictest spelling that matches the most."""
    spellings: list[tuple[Callable[[Sequence[str]], list[str]], ...]] = [
        (list, list),
        (loose, loose),
        (loose, _without_affixes),
        (_without_affixes, loose),
    ]
    found = []
    for ours, theirs in spellings:
        spelt, wanted = theirs(keys), ours(names)
        counts = Counter(spelt)
        row = {key: i for i, key in enumerate(spelt) if key and counts[key] == 1}
        distinct = Counter(dict(zip(names, wanted, strict=True)).values())
        found.append({i: row[w] for i, w in enumerate(wanted) if w in row and distinct[w] == 1})
        if len(found[-1]) == min(len(names), len(keys)):
            break
    return max(found, key=len)


def _without_affixes(names: Sequence[str]) -> list[str]:
    """Without an ending that all share, such as ".bam". Digits stay, as they tell samples apart."""
    bare = loose(names)
    shared = common_suffix(filter(None, bare)).lstrip("0123456789")
    return [name.removesuffix(shared) for name in bare] if len(bare) > 1 else bare
