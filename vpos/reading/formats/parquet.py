"""Parquet: one file, or the parts that Dask, Spark and Arrow write into a folder. And Feather."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
import pyarrow as pa

from vpos.data.dataset import Matrix, Reading
from vpos.data.limits import check_shape, check_unpacked, check_values
from vpos.errors import DataError
from vpos.reading.blocks import Stored, block_rows, sample_rows
from vpos.reading.formats.typed_columns import numbers, typed_table
from vpos.reading.measurements import Axis
from vpos.reading.sources.file import File, reading_as
from vpos.reading.sources.file_set import is_parquet
from vpos.reading.tables.grid import Grid, TypedGrid
from vpos.reading.tables.table import coded

_DASK_INDEX = "__null_dask_index__"  # it may start again in every part

recognise = is_parquet


def read(file: File, reading: Reading) -> Grid:
    from pyarrow.parquet import ParquetFile

    parts = _parts(file)
    check_shape(sum(about.num_rows for _, about in parts), parts[0][1].num_columns)
    _check_contents([about for _, about in parts])
    tables = []
    for part, _ in parts:
        with reading_as(part, "Parquet"), part.open() as stream:
            table = ParquetFile(stream, pre_buffer=False).read()
            tables.append(_completed(table, part, np.arange(len(table))))
    grid = _grid(file, tables)
    del tables, table
    pa.default_memory_pool().release_unused()
    return grid


def is_feather(file: File) -> bool:
    return file.head.startswith(b"ARROW1\0\0")


def read_feather(file: File, reading: Reading) -> Grid:
    with file.open() as stream:
        reader, batches = pa.ipc.open_file(stream), []
        rows = size = 0
        for batch in map(reader.get_batch, range(reader.num_record_batches)):
            batch.validate(full=True)  # Arrow trusts its offsets
            check_shape(rows := rows + len(batch), batch.num_columns)
            check_unpacked(size := size + batch.nbytes)
            batches.append(batch)
    table = pa.Table.from_batches(batches, reader.schema)
    return _grid(file, [_completed(table, file, np.arange(rows))])


def stream(file: File, reading: Reading) -> tuple[Stored, Grid]:
    parts = _parts(file)
    n, width = sum(about.num_rows for _, about in parts), parts[0][1].num_columns
    wanted, start, tables, groups, bounds = sample_rows(n, width), 0, [], [], [0]
    for part, about in parts:
        first, batches = start, []
        with _on_disk(part) as stored:
            for batch in stored.iter_batches(block_rows(width)):
                batches.append(batch.take(_between(wanted, start, start + len(batch))))
                start += len(batch)
            table = pa.Table.from_batches(batches, stored.schema_arrow)
        tables.append(_completed(table, part, _between(wanted, first, start)))
        for group in range(about.num_row_groups):
            if size := about.row_group(group).num_rows:
                groups.append((part.path, group))
                bounds.append(bounds[-1] + size)
    files = tuple((part.name, part.path) for part, _ in parts)
    return _Groups(file.path, (n, width), tuple(bounds), tuple(groups), files), _grid(file, tables)


@dataclass(frozen=True)
class _Groups(Stored):
    """A row group is the least that Parquet can find by itself, so each is one part."""

    groups: tuple[tuple[Path, int], ...]
    parts: tuple[tuple[str, Path], ...]  # each file, by its name within the folder
    columns: tuple[str, ...] = ()

    def only(self, features: Axis) -> Stored:
        names = tuple(features.names or ())
        return replace(self, shape=(self.shape[0], len(names)), columns=names)

    def blocks(self, part: int) -> Iterator[Matrix]:
        path, group = self.groups[part]
        with _on_disk(File(path.name, path), buffer_size=2**16) as stored:
            for batch in stored.iter_batches(block_rows(self.shape[1]), [group], self.columns):
                yield np.column_stack([numbers(batch[name]) for name in self.columns])

    def annotation(self, title: str) -> list[str]:
        texts: list[str] = []
        for part in (File(*each) for each in self.parts):
            with _on_disk(part) as stored:
                table = stored.read([name for name in stored.schema_arrow.names if name == title])
                table = _completed(table, part, np.arange(stored.metadata.num_rows))
            codes, distinct = coded(table[title])
            texts += np.array(distinct, dtype=object)[codes].tolist()
        return texts


@contextmanager
def _on_disk(part: File, buffer_size: int = 0) -> Iterator[Any]:
    from pyarrow.parquet import ParquetFile

    options = {"pre_buffer": False, "buffer_size": buffer_size}
    with reading_as(part, "Parquet"), ParquetFile(part.path, **options) as stored:
        yield stored


def _check_contents(footers: list[Any]) -> None:
    """One cell may hold a long text, or a list of any length."""
    groups = [about.row_group(i) for about in footers for i in range(about.num_row_groups)]
    check_unpacked(sum(group.total_byte_size for group in groups))
    schema = footers[0].schema
    lists = [j for j in range(len(schema)) if schema.column(j).max_repetition_level]
    check_values(sum(group.column(j).num_values for group in groups for j in lists))


def _between(rows: Any, start: int, stop: int) -> Any:
    return rows[(rows >= start) & (rows < stop)] - start


def _parts(file: File) -> list[tuple[File, Any]]:
    """Each with what its footer says."""
    from pyarrow.parquet import read_metadata

    parts = []
    for part in (file, *file.beside):
        with reading_as(part, "Parquet"), part.open() as stream:
            parts.append((part, read_metadata(stream)))
        if sorted(parts[-1][1].schema.names) != sorted(parts[0][1].schema.names):
            raise DataError(
                f"{part.name} has other columns than {file.name}, so they are not parts of one "
                "table. Give one of them, or a folder that holds one table."
            )
    return parts


def _completed(table: pa.Table, part: File, rows: Any) -> pa.Table:
    """With the columns that are kept elsewhere: a named range of rows, and group=a in the path."""
    for index in _indexes(table):
        if isinstance(index, dict) and (name := index.get("name")) and name != _DASK_INDEX:
            steps = pa.array(index["start"] + index["step"] * rows)
            table = table if name in table.column_names else table.append_column(str(name), steps)
    for name, value in re.findall(r"([^/=]+)=([^/]*)/", part.name):
        text = None if value == "__HIVE_DEFAULT_PARTITION__" else unquote(value)
        if unquote(name) not in table.column_names:
            table = table.append_column(unquote(name), pa.array([text] * len(table), pa.string()))
    return table


def _indexes(table: pa.Table) -> list[Any]:
    return list((table.schema.pandas_metadata or {}).get("index_columns", []))


def _grid(file: File, tables: list[pa.Table]) -> Grid:
    whole = pa.concat_tables(tables, promote_options="permissive") if tables[1:] else tables[0]
    indexes = [str(i.get("name")) if isinstance(i, dict) else i for i in _indexes(tables[0])]
    columns = list(zip(whole.column_names, whole.columns, strict=True))
    # pandas writes its index last, though it names the rows.
    columns.sort(key=lambda column: column[0] not in indexes)
    columns = [(n, c) for n, c in columns if n != _DASK_INDEX or not pa.types.is_integer(c.type)]
    header = ["" if name == _DASK_INDEX else name for name, _ in columns]
    named = [j for j, name in enumerate(header) if name in indexes and not name.startswith("__")]
    notes = [f"Read all {len(tables):,} parts of the table, in order."] if tables[1:] else []
    return TypedGrid(file.name, typed_table(header, [c for _, c in columns], named), notes)
