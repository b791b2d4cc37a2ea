"""The one way in for data: the dashboard, the command line and `vpos.load` all come through."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Literal

from vpos.data.dataset import Dataset, Reading
from vpos.data.naming import listed
from vpos.errors import DataError
from vpos.reading.formats.known import FORMATS, Content, format_of
from vpos.reading.in_memory import content_of, is_in_memory
from vpos.reading.measurements import Measurements, Unoriented
from vpos.reading.one_file_a_sample import one_sample, side_by_side
from vpos.reading.relabel import relabelled
from vpos.reading.sample_sheet import (
    is_sheet,
    with_own_sheets,
    with_sample_sheet,
    with_sample_sheets,
)
from vpos.reading.sources import named, openml_source
from vpos.reading.sources.archives import unpack
from vpos.reading.sources.file import File, reading_as
from vpos.reading.sources.file_set import FileSet, file_set
from vpos.reading.sources.named import Source, is_named
from vpos.reading.sources.paths import files_at, on_disk
from vpos.reading.tables.bare_matrix import settled
from vpos.reading.tables.grid import Workbook
from vpos.reading.tables.guess import guess
from vpos.reading.to_dataset import to_dataset
from vpos.reading.tools.cell_ranger import one_kind
from vpos.reading.tools.control_probes import without_control_probes
from vpos.reading.tools.counting_summaries import without_summaries
from vpos.reading.tools.known import tool_of

if TYPE_CHECKING:
    from anndata import AnnData
    from pandas import DataFrame

LARGEST_SHEET = 2**20  # bytes, of a sample sheet that is larger than each sample's own file


def read_files(
    files: Sequence[File], reading: Reading, sample_sheet: File | None = None, name: str = ""
) -> Dataset:
    """The whole way: which bytes, which format, which tool or which guesses, the Dataset."""
    given = file_set(unpack(files), reading.sheet, name or files[0].name)
    found, used = _main_table(given, reading)
    found = with_sample_sheets(found, given, used, sample_sheet)
    first = used[0] if found.sheet and found.sheet.startswith("*") else given.main
    name = name or (files[0] if len(files) == 1 else first).base_name
    return to_dataset(found, reading, name)


def _main_table(given: FileSet, reading: Reading) -> tuple[Measurements, list[File]]:
    """From the main file, or from a file for each sample; and the files that went into it."""
    main, reading = given.main, replace(reading, sheet=None) if given.chosen else reading
    if len(given.tables) == 1:
        return _read_file(main, reading), [main]
    chosen = main if given.chosen else None
    joined = partial(side_by_side, given.tables, chosen, _read_file, is_sheet, reading)
    try:
        found = _read_file(main, reading)
    except DataError:  # the largest file may be a sample sheet, or a log
        if not given.chosen and (several := joined()):
            return several
        if reading.sheet and format_of(main) is FORMATS[-1]:
            names = listed([file.name for file in given.tables], 4)
            raise DataError(
                f"There is no file “{reading.sheet}”. Choose from {names}; * stands for any text."
            ) from None
        raise
    if one_sample(found, reading):
        return joined() or (found, [main])
    if not given.chosen and main.size < LARGEST_SHEET:
        with suppress(DataError):
            if (several := joined()) and is_sheet(several[0], main):
                return several
    return found, [main]


def _read_file(file: File, reading: Reading) -> Measurements:
    known = format_of(file)
    with reading_as(file, known.title):
        found = interpret(known.read(file, reading), reading)
    if reading.sheet and not found.sheet:
        raise DataError(f"{file.name} has no sheet or matrix “{reading.sheet}”. Leave that out.")
    return found


def interpret(content: Content, reading: Reading) -> Measurements:
    """A format gives a matrix, which says what it holds, or cells, which do not."""
    if isinstance(content, Unoriented):
        content = settled(content, reading)
    if isinstance(content, Measurements):
        return _without_controls(one_kind(content, reading), reading)
    if isinstance(content, Workbook):
        return _first_table(content, reading)
    if (tool := tool_of(content)) and not reading.plain:
        found = replace(tool.read(content, reading), tool=tool.name)
    else:
        found = guess(content, reading)
        if tool:
            note = f"This has the layout of {tool.title}, but is read as a plain table."
            found = found.noted([note])
    found = _without_controls(found, reading).noted(content.notes)
    return found.offering(encodings=content.encodings)


def _without_controls(found: Measurements, reading: Reading) -> Measurements:
    found = found.oriented(reading)
    return found if reading.plain else without_control_probes(without_summaries(found), reading)


def _first_table(book: Workbook, reading: Reading) -> Measurements:
    """Journals often lead with a sheet that holds only a legend."""
    problems = []
    for name, grid in book.sheets:
        try:
            found = interpret(grid, reading)
            if min(found.X.shape) < 2 and book.candidates > 1:
                raise DataError("It holds fewer than two samples or features.")
            found = with_own_sheets(found, book.sample_sheets)
            return found.from_sheet(name, book.names, book.noun)
        except DataError as problem:
            problems.append(f"{book.noun.capitalize()} “{name}”: {problem}")
    raise DataError(problems[0])


def read(
    source: "Source | DataFrame | AnnData | Dataset",
    reading: Reading = Reading(),
    sample_sheet: File | None = None,
    progress: Callable[[str], None] = lambda message: None,
) -> Dataset:
    if isinstance(source, Dataset):
        return relabelled(source, reading, sample_sheet)
    if is_in_memory(source):
        found = interpret(content_of(source, reading), reading)
        found = with_sample_sheet(found, sample_sheet) if sample_sheet else found
        return to_dataset(found, reading, type(source).__name__)
    is_upload = isinstance(source, tuple) and source and all(isinstance(f, File) for f in source)
    if not (is_upload or isinstance(source, str | os.PathLike)):
        raise DataError(
            f"A source of the type {type(source).__name__} cannot be read. Give a path, an "
            "AnnData, or a DataFrame with a row for each sample, as pandas.DataFrame(values) makes."
        )
    if not is_named(source):
        files, name = (source, "") if isinstance(source, tuple) else files_at(source)
        data = read_files(files, reading, sample_sheet, name)
        return replace(data, name=f"{data.name} (file)") if is_named(data.name) else data
    name = str(source)
    named.refuse_options(name, reading, sample_sheet)
    if made := named.offline(name):
        return named.with_preset(made, reading)
    download = openml_source.fetch(name, progress)
    with openml_source.deleted_if_corrupt(download.path, name):
        data = read_files([on_disk(download.path)], download.reading)
    return named.with_preset(download.described(data), reading)


def load(
    source: "str | os.PathLike[str] | DataFrame | AnnData | Dataset",
    *,
    features_in: Literal["rows", "columns"] | None = None,
    sheet: str | None = None,
    label: str | None = None,
    sample_sheet: str | os.PathLike[str] | None = None,
    decimal: Literal[".", ","] | None = None,
    keep: Sequence[str] = (),
    drop: Sequence[str] = (),
    batch: str | None = None,
    leave_out: Sequence[str] = (),
    measure: str | None = None,
    encoding: str | None = None,
    fix: bool = False,
    plain: bool = False,
) -> Dataset:
    """Read a built-in set, "openml:554", a file, a folder or a table in memory.

    Whatever is left out is detected, and `notes` on the result says what was decided.

    Parameters
    ----------
    source : str, path, DataFrame, AnnData or Dataset
        A DataFrame has a row for each sample. Of a Dataset, only the labels, batches and
        samples can be chosen anew. The source itself is never changed.
    features_in : {"rows", "columns"}, optional
        Where the file has its features.
    sheet : str, optional
        A workbook's sheet; "X", "raw" or a layer of an AnnData; an object or assay of an R file,
        as "RNA/data"; a MATLAB variable; an archive's member, or several, as "*.isoforms.results".
    label : str, optional
        The column or sample annotation that holds the labels; "" for none.
    sample_sheet : str or path, optional
        A table of annotation with a column of sample names, or a .cls file.
    decimal : {".", ","}, optional
        The decimal mark, for text in which 1,234 could be read either way.
    keep, drop : sequence of str
        Columns of the file that are, or are not, data, whatever they look like.
    batch : str, optional
        The column or sample annotation that holds the batches, and so is not data.
    leave_out : sequence of str
        Samples, by name.
    measure : str, optional
        One of several kinds of value in a tool's table, such as "iBAQ" or "genus".
    encoding : str, optional
        Of text that is not Unicode, such as "cp1251".
    fix : bool, default False
        Do what a warning proposes for a table that is not one measure on many samples.
    plain : bool, default False
        Guess the layout even if the table looks like that of a known tool.

    Returns
    -------
    Dataset
        `X` as samples x features, with `feature_names`, `sample_names`, `labels` and `notes`.

    Examples
    --------
    >>> data = load("wine")
    >>> data.X.shape, data.feature_names[0]
    ((178, 13), 'alcohol')
    """
    reading = Reading(features_in, sheet, label, tuple(keep), tuple(drop), decimal, batch)
    reading = replace(reading, leave_out=tuple(leave_out))
    reading = replace(reading, measure=measure, encoding=encoding, fix=fix, plain=plain)
    return read(source, reading, None if sample_sheet is None else on_disk(sample_sheet))
